//! Random Yacc grammars, against the parsers that Bison makes of them.
//!
//! `RD_SEED` is the first seed and `RD_COUNT` the number of grammars of each kind.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use rd_cli::Interpreter;
use rd_cli::import::{Format, import};
use rd_grammar::diagnostics::Code;
use rd_grammar::source::Source;

use crate::random::Random;
use crate::run::Folder;

/// Rules are the letters from `e` on. All other characters are tokens.
struct Grammar {
    table: String,
    /// Each has a rule, symbols and perhaps a `%prec`.
    alternatives: Vec<(char, String, Option<char>)>,
}

const RULES: &str = "efgh";
const SIGNS: [char; 7] = ['+', '-', '*', '<', '!', '?', ':'];

/// It prints a tree for each line that it accepts, and an empty line for the others.
const PROGRAM: &str = r#"%%
static char line[4096], *input;
int yylex(void) { return *input == '\n' ? 0 : *input++; }
void yyerror(const char *message) {}
int main(void) { while ((input = fgets(line, sizeof line, stdin))) puts(yyparse() ? "" : tree); }
"#;

fn table(random: &mut Random, tokens: &[char], share_without: usize) -> String {
    let mut lines = vec![String::new(); 2 + random.below(4)];
    for token in tokens.iter().chain(&['P', 'Q']) {
        let line = random.below(lines.len());
        if token.is_uppercase() || random.below(100) >= share_without {
            lines[line] += &format!(" '{token}'");
        }
    }
    let kinds = ["left", "left", "left", "right", "right", "nonassoc", "precedence"];
    let line = |tokens| format!("%{}{tokens}\n", random.pick(&kinds));
    lines.iter().filter(|it| !it.is_empty()).map(line).collect()
}

/// Infix, prefix, postfix, ternary and two-token forms that share their tokens. Some are a rule further down.
fn operators(random: &mut Random) -> Grammar {
    let mut alternatives = vec![('e', "x".to_owned(), None), ('e', "(e)".to_owned(), None)];
    for _ in 0..2 + random.below(5) {
        let shapes =
            ["eAe", "eAe", "eAe", "Ae", "Ae", "eA", "eAeBe", "eABe", "AeBe", "eAB", "ehe", "he"];
        let [a, b] = [(); 2].map(|()| random.pick(&SIGNS).to_string());
        let body = random.pick(&shapes).replace('A', &a).replace('B', &b);
        let level = (random.below(4) == 0).then(|| random.pick(&['P', 'Q', '+', '*']));
        let rule = random.pick(&['e', 'e', 'e', 'e', 'f', 'g']);
        if alternatives.iter().any(|it| it.1 == body) {
            continue;
        }
        if rule != 'e' && alternatives.iter().all(|it| it.0 != rule) {
            alternatives.push(('e', rule.to_string(), None));
        }
        alternatives.push((rule, body, level));
    }
    if alternatives.iter().any(|it| it.1.contains('h')) {
        let first = random.below(SIGNS.len() - 1);
        alternatives.extend(SIGNS[first..first + 2].iter().map(|it| ('h', it.to_string(), None)));
    }
    Grammar { table: table(random, &SIGNS, 3), alternatives }
}

/// Any rules at all, so that most have conflicts.
fn anything(random: &mut Random) -> Grammar {
    let rules: Vec<char> = RULES.chars().take(2 + random.below(3)).collect();
    let (tokens, mut alternatives) = (&SIGNS[..4], Vec::new());
    for &rule in &rules {
        alternatives.push((rule, random.pick(tokens).to_string(), None));
        for _ in 0..1 + random.below(2) {
            let length = random.below(4);
            let mut symbol =
                || if random.below(5) < 2 { random.pick(&rules) } else { random.pick(tokens) };
            let mut body: String = (0..length).map(|_| symbol()).collect();
            // Each rule leads to the next.
            let next = rules.iter().find(|&&it| {
                it > rule
                    && alternatives.iter().all(|(_, body, _): &(_, String, _)| !body.contains(it))
            });
            if let Some(&next) = next {
                body.insert(random.below(length + 1), next);
            }
            alternatives.push((
                rule,
                body,
                (random.below(6) == 0).then(|| random.pick(&['P', 'Q'])),
            ));
        }
    }
    Grammar { table: table(random, tokens, 50), alternatives }
}

impl Grammar {
    fn text(&self) -> String {
        let mut text = format!(
            "%{{\n#include <stdio.h>\nstatic char *tree; int yylex(void); void yyerror(const char *);\n\
             int asprintf(char **, const char *, ...);\n%}}\n%define api.value.type {{char *}}\n{}%%\n",
            self.table
        );
        for (rule, body, level) in &self.alternatives {
            let (mut symbols, mut format, mut values) =
                (String::new(), String::new(), String::new());
            for (at, symbol) in body.chars().enumerate() {
                if RULES.contains(symbol) {
                    (symbols, format) = (format!("{symbols} {symbol}"), format + " %s");
                    values += &format!(", ${}", at + 1);
                } else {
                    (symbols, format) =
                        (format!("{symbols} '{symbol}'"), format!("{format} {symbol}"));
                }
            }
            let level = level.map(|it| format!(" %prec '{it}'")).unwrap_or_default();
            text += &format!(
                "{rule}:{symbols}{level} {{ asprintf(&tree, \"({rule}{format})\"{values}); $$ = tree; }};\n"
            );
        }
        text + PROGRAM
    }

    /// A sentence of the rules, heedless of precedence. The first alternative of each ends it.
    fn derive(&self, random: &mut Random, symbol: char, depth: usize) -> String {
        let bodies: Vec<&str> =
            self.alternatives.iter().filter(|it| it.0 == symbol).map(|it| it.1.as_str()).collect();
        let Some(&first) = bodies.first() else { return symbol.to_string() };
        let body = if depth == 0 { first } else { random.pick(&bodies) };
        body.chars().map(|it| self.derive(random, it, depth.saturating_sub(1))).collect()
    }

    /// Sentences, and near misses.
    fn inputs(&self, random: &mut Random) -> BTreeSet<String> {
        let input = |at: usize| {
            let mut input = self.derive(random, 'e', 2 + at % 4);
            if at.is_multiple_of(4) && !input.is_empty() {
                let place = random.below(input.len());
                input.replace_range(
                    place..place + random.below(2),
                    random.pick(&["", "+", "-", "*", "<"]),
                );
            }
            input
        };
        (0..400).map(input).filter(|it| it.len() < 40).collect()
    }
}

#[derive(Debug, PartialEq)]
enum Outcome {
    /// Bison finds a conflict where none is wanted, or a rule can be just itself, which is an error here.
    Unfit,
    Agrees,
    /// It differs or is refused, and the import has said that it may.
    Warned,
}

fn judge(grammar: &Grammar, random: &mut Random, may_conflict: bool) -> Outcome {
    let (text, inputs) = (grammar.text(), grammar.inputs(random));
    let folder = Folder::with(&[("g.y", &text)]);
    let command = |program: &str, arguments: &[&str]| {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(folder.path());
        command
    };
    let bison = command("bison", &["g.y"]).output().unwrap();
    assert!(bison.status.success(), "{text}");
    if !may_conflict && String::from_utf8_lossy(&bison.stderr).contains("reduce conflict") {
        return Outcome::Unfit;
    }
    assert!(command("cc", &["-w", "g.tab.c"]).status().unwrap().success());
    // The parser of a rule that can be just itself may go round for ever.
    let mut parser = command("timeout", &["1", "./a.out"]);
    let mut parser = parser.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let lines: String = inputs.iter().map(|it| format!("{it}\n")).collect();
    parser.stdin.take().unwrap().write_all(lines.as_bytes()).unwrap();
    let trees = parser.wait_with_output().unwrap();
    if !trees.status.success() {
        return Outcome::Unfit;
    }
    let trees = String::from_utf8(trees.stdout).unwrap();

    let imported = import(Format::Yacc, Source::new("g.y", &text), None, &|_| Ok(None));
    let has_warned = imported.losses.iter().any(|it| it.message.contains("may differ"));
    let Ok(printed) = imported.result else {
        assert!(trees.trim().is_empty(), "{text}");
        return Outcome::Agrees;
    };
    let story = format!(
        "{}\n{}",
        text.split("{char *}").nth(1).unwrap().split("%%\nstatic").next().unwrap(),
        printed.text
    );
    let outcome = rd_grammar::compile(rd_grammar::syntax::parse_text(
        Source::new("", &printed.text),
        Path::new(""),
    ));
    if may_conflict && outcome.diagnostics.iter().any(|it| it.code == Code::Cycle) {
        return Outcome::Unfit;
    }
    let Some(compiled) = outcome.compiled() else {
        assert!(has_warned && may_conflict, "{story}\n{}", outcome.diagnostics[0].message);
        return Outcome::Warned;
    };
    let interpreter = Interpreter::new(compiled).unwrap();
    for (input, expected) in inputs.iter().zip(trees.lines()) {
        let tree =
            interpreter.first().parse(input).map(|()| interpreter.first().tree(input).to_string());
        let tree = tree.unwrap_or_default().replace('"', "");
        if tree != expected {
            println!("{story}\n{input}\nBison: {expected}\nrd:    {tree}");
            assert!(has_warned, "it differs in silence");
            return Outcome::Warned;
        }
    }
    Outcome::Agrees
}

/// How many grammars agree, and how many were judged. None may differ in silence.
fn batch(make: fn(&mut Random) -> Grammar, may_conflict: bool) -> (usize, usize) {
    let setting =
        |name: &str, default: u64| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, mut outcomes, mut failed) = (setting("RD_SEED", 1), Vec::new(), Vec::new());
    for seed in first..first + setting("RD_COUNT", 60) {
        let judged = std::panic::catch_unwind(|| {
            let random = &mut Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            judge(&make(random), random, may_conflict)
        });
        judged.map_or_else(|_| failed.push(seed), |it| outcomes.push(it));
    }
    outcomes.retain(|it| *it != Outcome::Unfit);
    let agreeing = outcomes.iter().filter(|it| **it == Outcome::Agrees).count();
    println!("{agreeing} of {} agree", outcomes.len() + failed.len());
    assert_eq!(failed, [0_u64; 0], "these seeds fail");
    (agreeing, outcomes.len())
}

#[test]
#[ignore = "needs bison and cc"]
fn grammars_without_a_conflict_compile_and_parse_as_in_bison() {
    for make in [operators, anything] {
        let (agreeing, judged) = batch(make, false);
        assert!(judged > 0 && agreeing * 10 >= judged * 9);
    }
}

#[test]
#[ignore = "needs bison and cc"]
fn conflicts_are_resolved_as_in_bison_or_reported() {
    for make in [operators, anything] {
        let (agreeing, judged) = batch(make, true);
        assert!(judged > 0 && agreeing * 3 >= judged * 2);
    }
}
