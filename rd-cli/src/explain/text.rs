//! An explanation as text.

use std::fmt::{self, Display, Formatter};

use rd_grammar::Example;
use unicode_width::UnicodeWidthStr;

use super::report::{Cell, Choice, Explanation, Means, Prediction, Row, Rule};

/// The width within which lines are kept, where their words allow. It is rustfmt's default.
const WIDTH: usize = 100;
/// Names are aligned with each other up to this width. A longer one stands out, so that it does not push all
/// productions to the right.
const NAME_WIDTH: usize = 20;
/// The most cases shown of one decision, about a screenful. `--format json` lists all.
const MAX_CASES: usize = 24;

impl Display for Explanation {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let stage = |rules: &[Rule], before: &[Rule], same: &str| match rules {
            [] => vec!["Nothing: no entry rule uses it.".to_owned()],
            _ if rules == before => vec![format!("Nothing changes: {same}.")],
            _ => grammar(rules),
        };
        let (written, unfactored) = (&self.written, &self.without_left_recursion);
        let sections = [
            ("As written", grammar(written)),
            ("After removal of left recursion", stage(unfactored, written, "there is none")),
            ("After factoring", stage(&self.factored, unfactored, "no productions begin alike")),
            ("Further rewriting", self.rewrites()),
            ("Nullable, FIRST and FOLLOW", self.sets()),
            ("Prediction table", self.table()),
            ("Decisions that need more than the next token", self.choices()),
            ("Choices left to run time", self.predictions()),
        ];
        for (title, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
            writeln!(formatter, "{title}\n")?;
            for line in lines {
                writeln!(formatter, "{}", format!("  {}", line.replace('\n', "\\n")).trim_end())?;
            }
            writeln!(formatter)?;
        }
        writeln!(formatter, "{}", self.verdict())
    }
}

impl Explanation {
    fn rewrites(&self) -> Vec<String> {
        let lines = self.rewrites.iter().flat_map(|rewrite| {
            let why: Vec<&str> = rewrite.why.split(' ').collect();
            wrapped(&format!("{} is {}:", rewrite.rule, rewrite.kind), &why, 4)
        });
        lines.collect()
    }

    fn sets(&self) -> Vec<String> {
        let header = ["rule", "nullable", "FIRST", "FOLLOW"].map(String::from).to_vec();
        let rows = self.sets.iter().map(|sets| {
            let nullable = if sets.nullable { "yes" } else { "no" };
            vec![
                sets.rule.clone(),
                nullable.to_owned(),
                sets.first.join(" "),
                sets.follow.join(" "),
            ]
        });
        grid([header].into_iter().chain(rows).collect()).unwrap_or_else(|| {
            let lines = self.sets.iter().flat_map(|sets| {
                let name = sets.rule.clone() + if sets.nullable { "  (nullable)" } else { "" };
                [
                    vec![name],
                    wrapped("  FIRST ", &sets.first, 9),
                    wrapped("  FOLLOW", &sets.follow, 9),
                ]
            });
            lines.flatten().collect()
        })
    }

    fn table(&self) -> Vec<String> {
        let (tokens, rows) = (&self.table.tokens, &self.table.rows);
        if rows.is_empty() {
            return Vec::new();
        }
        let header = [String::new()].into_iter().chain(tokens.iter().cloned()).collect();
        let line = |row: &Row| {
            let cell = |token| row.cells.iter().find(|cell| cell.tokens.contains(token));
            let text = |cell: &Cell| cell.productions.join(" / ") + &self.mark(cell);
            let cells = tokens.iter().map(|token| cell(token).map_or_else(String::new, text));
            [row.rule.clone()].into_iter().chain(cells).collect()
        };
        grid([header].into_iter().chain(rows.iter().map(line)).collect())
            .unwrap_or_else(|| rows.iter().flat_map(|row| self.row_as_list(row)).collect())
    }

    fn row_as_list(&self, row: &Row) -> Vec<String> {
        /// The column of tokens: about a quarter of a line, which leaves the rest to the
        /// production.
        const TOKENS_WIDTH: usize = 24;
        let mut lines = vec![row.rule.clone()];
        for cell in &row.cells {
            let mut tokens = wrapped("  on", &cell.tokens, 5);
            let mut before = tokens.pop_if(|line| line.width() <= TOKENS_WIDTH).unwrap_or_default();
            lines.extend(tokens);
            for production in &cell.productions {
                let before = padded(&std::mem::take(&mut before), TOKENS_WIDTH);
                lines.push(format!("{before} -> {production}{}", self.mark(cell)));
            }
        }
        lines
    }

    fn mark(&self, cell: &Cell) -> String {
        match cell.choice {
            Some(at) if self.choices[at].means == Means::Conflict => {
                format!(" [{}: CONFLICT]", at + 1)
            }
            Some(at) => format!(" [{}]", at + 1),
            None => String::new(),
        }
    }

    fn choices(&self) -> Vec<String> {
        let choices: Vec<_> =
            (1..).zip(&self.choices).map(|(at, decision)| choice(at, decision)).collect();
        choices.join(&String::new())
    }

    fn predictions(&self) -> Vec<String> {
        self.predictions.iter().map(prediction).collect::<Vec<_>>().join(&String::new())
    }

    fn verdict(&self) -> String {
        let subject = if self.whole { "The grammar" } else { "This part of the grammar" };
        match self.choices.iter().filter(|choice| choice.means == Means::Conflict).count() {
            0 if self.is_ll1() => format!("{subject} is LL(1) after these steps."),
            0 => match self.predictions.len() {
                0 => format!("{subject} has no conflict."),
                1 => format!("{subject} has no conflict, and leaves 1 choice to run time."),
                count => {
                    format!("{subject} has no conflict, and leaves {count} choices to run time.")
                }
            },
            1 => format!("{subject} has 1 conflict. `rd check` shows how to resolve it."),
            count => {
                format!("{subject} has {count} conflicts. `rd check` shows how to resolve them.")
            }
        }
    }
}

fn choice(number: usize, choice: &Choice) -> Vec<String> {
    let mark = if choice.means == Means::Conflict { "CONFLICT in " } else { "" };
    let mut lines = wrapped(&format!("[{number}] {mark}{} on", choice.rule), &choice.tokens, 4);
    lines.push(format!("    Why: {}.", choice.means.why()));
    let shown = &choice.cases[..choice.cases.len().min(MAX_CASES)];
    let widths = shown.iter().map(|case| case.when.width());
    let width = widths.filter(|&width| width <= WIDTH * 2 / 3).max().unwrap_or(0);
    for case in shown {
        let outcome = case
            .production
            .as_ref()
            .map_or("error".to_owned(), |production| format!("-> {production}"));
        lines.push(format!("      {}  {outcome}", padded(&case.when, width)));
    }
    if choice.cases.len() > shown.len() {
        let more = choice.cases.len() - shown.len();
        lines.push(format!("      and {more} more, which `--format json` lists"));
    }
    lines
}

fn prediction(Prediction { rule, tokens, example }: &Prediction) -> Vec<String> {
    let mut lines = wrapped(&format!("{rule} on"), tokens, 4);
    match example {
        Some(Example::Ambiguity { input, trees, winner }) => {
            lines.push(format!("    This input has two trees: {input}"));
            for (side, tree) in trees.iter().enumerate() {
                let mark = if *winner == Some(side) { "  wins" } else { "" };
                lines.push(format!("      {tree}{mark}"));
            }
        }
        Some(Example::LookAlikes(inputs)) => {
            lines.push("    What tells these inputs apart comes too late:".to_owned());
            lines.extend(inputs.iter().map(|input| format!("      {input}")));
        }
        None => lines.push("    No short input was found that needs it.".to_owned()),
    }
    lines
}

/// Each rule on a line if it fits, or else each production.
fn grammar(rules: &[Rule]) -> Vec<String> {
    let widths = rules.iter().map(|rule| rule.name.width());
    let width = widths.filter(|&width| width <= NAME_WIDTH).max().unwrap_or(0);
    let mut lines = Vec::new();
    for Rule { name, productions, note } in rules {
        let head = padded(name, width);
        let line = format!("{head} -> {}", productions.join(" | "));
        if let Some(note) = note {
            lines.push(format!("{head}    ({note})"));
        } else if line.width() + 2 <= WIDTH {
            lines.push(line);
        } else if productions.iter().all(|production| !production.contains(' ')) {
            let rest: Vec<String> =
                productions[1..].iter().map(|production| format!("| {production}")).collect();
            lines.extend(wrapped(&format!("{head} -> {}", productions[0]), &rest, width + 2));
        } else {
            let mut lead = if name.width() > width {
                lines.push(head);
                padded("", width) + " ->"
            } else {
                head + " ->"
            };
            for production in productions {
                lines.extend(wrapped(&lead, &production.split(' ').collect::<Vec<_>>(), width + 6));
                lead = padded("", width) + "  |";
            }
        }
    }
    lines
}

/// Rows in aligned columns, unless they would be too wide.
fn grid(rows: Vec<Vec<String>>) -> Option<Vec<String>> {
    let column_width = |at: usize| rows.iter().map(|row| row[at].width()).max().unwrap_or(0) + 2;
    let widths: Vec<usize> = (0..rows[0].len()).map(column_width).collect();
    let line =
        |row: &Vec<String>| row.iter().zip(&widths).map(|(cell, &to)| padded(cell, to)).collect();
    (widths.iter().sum::<usize>() <= WIDTH).then(|| rows.iter().map(line).collect())
}

/// `lead` and then the words, with later lines indented.
fn wrapped(lead: &str, words: &[impl AsRef<str>], indent: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), lead.to_owned());
    for word in words.iter().map(AsRef::as_ref) {
        if line.width() + word.width() + 3 > WIDTH && line.width() > indent {
            lines.push(std::mem::replace(&mut line, " ".repeat(indent - 1)));
        }
        line = line + " " + word;
    }
    lines.push(line);
    lines
}

fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &" ".repeat(width.saturating_sub(text.width()))
}
