//! The prediction table, and the decisions in it that one token does not resolve.

use std::collections::BTreeSet;

use rd_grammar::grammar::{Grammar, Symbol, Test, TokenId, TokenSet};
use rd_grammar::plan::{Decision, StateId, Step, Style};
use rd_grammar::views::Nonterminal;

use super::Subject;
use super::report::{Case, Cell, Choice, Means, Row, Table};
use crate::written;

/// Tokens on which a rule does the same.
struct Column<'a> {
    tokens: TokenSet,
    /// The moves that can be right.
    candidates: Vec<usize>,
    /// What is left to decide once the token is known.
    rest: &'a Decision,
    means: Option<Means>,
}

pub(super) fn table(subject: &Subject<'_>) -> (Table, Vec<Choice>) {
    let grammar = &subject.plan.grammar;
    let (mut rows, mut choices, mut used) = (Vec::new(), Vec::new(), TokenSet::new());
    for (_, rule) in subject.nonterminals() {
        let (productions, mut cells) = (subject.productions(rule), Vec::new());
        let (order, mut columns) = (subject.written_order(rule), columns(subject, rule.state));
        columns.sort_by_key(|column| order.iter().position(|at| column.candidates.contains(at)));
        for column in columns {
            used.add_all(&column.tokens);
            let tokens = written::terminals(grammar, &column.tokens);
            let choice = column.means.map(|means| {
                let cases = cases(grammar, &column, means, &productions);
                add_choice(
                    &mut choices,
                    Choice { rule: rule.name.clone(), tokens: tokens.clone(), means, cases },
                )
            });
            let productions = column.candidates.iter().map(|&at| productions[at].clone()).collect();
            cells.push(Cell { tokens, productions, choice });
        }
        rows.push(Row { rule: rule.name.clone(), cells });
    }
    for (id, rule) in subject.nonterminals() {
        let function = subject.plan.states[rule.state].function;
        if subject.textbook.functions[function] == id {
            choices.extend(inside_productions(subject, rule));
        }
    }
    let mut tokens = written::tokens(grammar, &used);
    if grammar.vocabulary.ascii_atoms.is_some() {
        let mut seen = BTreeSet::new();
        let names = rows.iter().flat_map(|row| &row.cells).flat_map(|cell| &cell.tokens);
        tokens = names.filter(|&name| seen.insert(name)).cloned().collect();
    }
    (Table { tokens, rows }, choices)
}

/// Adds a choice and returns its position. The choices that precedence makes in one rule are merged into one, with a
/// case for each level.
fn add_choice(choices: &mut Vec<Choice>, choice: Choice) -> usize {
    let is_alike = |other: &Choice| other.rule == choice.rule && other.means == choice.means;
    match choices.iter().position(is_alike).filter(|_| choice.means == Means::Precedence) {
        Some(at) => {
            let otherwise = choices[at].cases.pop_if(|case| case.when == OTHERWISE);
            choices[at].tokens.extend(choice.tokens);
            choices[at]
                .cases
                .extend(choice.cases.into_iter().filter(|case| case.when != OTHERWISE));
            choices[at].cases.extend(otherwise);
            at
        }
        None => {
            choices.push(choice);
            choices.len() - 1
        }
    }
}

fn columns<'a>(subject: &Subject<'a>, id: StateId) -> Vec<Column<'a>> {
    let (plan, state) = (subject.plan, &subject.plan.states[id]);
    let (mut columns, mut all): (Vec<Column<'_>>, _) = (Vec::new(), TokenSet::new());
    for choice in &state.moves {
        all.add_all(&choice.lookahead);
    }
    for token in written::in_order(&plan.grammar, &all) {
        let rest = given(&state.decision, token);
        let soft = plan.grammar.vocabulary.tokens[token].soft;
        let takes = |at: usize, token| state.moves[at].lookahead.contains(token);
        let moves = || 0..state.moves.len();
        let candidates: Vec<usize> = moves()
            .filter(|&at| takes(at, token) || soft.is_some_and(|name| takes(at, name)))
            .collect();
        let collides = plan
            .conflicts
            .iter()
            .any(|conflict| conflict.state == id && conflict.tokens.contains(token));
        let means = match means_of(&plan.grammar, rest) {
            _ if collides => Some(Means::Conflict),
            None if *rest == Decision::Fail => Some(Means::Precedence),
            None if moves().filter(|&at| takes(at, token)).count() > 1 => {
                let is_greedy = plan.greedy_used.contains(plan.functions[state.function].owner);
                let is_factored = plan.functions[state.function].style == Style::LeftCorner;
                Some(if is_greedy || is_factored { Means::Greedy } else { Means::Order })
            }
            None if candidates.len() > 1 => Some(Means::Keyword),
            means => means,
        };
        let is_same = |column: &&mut Column<'_>| {
            (&column.candidates, column.rest, column.means) == (&candidates, rest, means)
        };
        match columns.iter_mut().find(is_same) {
            Some(column) => drop(column.tokens.insert(token)),
            None => columns.push(Column { tokens: TokenSet::of(token), candidates, rest, means }),
        }
    }
    columns
}

/// What remains of a decision when the next token is known.
fn given(mut decision: &Decision, token: TokenId) -> &Decision {
    while let Decision::Peek { depth: 0, arms, otherwise } = decision {
        decision = arms.iter().find(|arm| arm.0.contains(token)).map_or(otherwise, |arm| &arm.1);
    }
    decision
}

/// The most powerful means that a decision uses, in the order of [`Means`].
fn means_of(grammar: &Grammar, decision: &Decision) -> Option<Means> {
    match decision {
        Decision::Take(_) | Decision::Fail => None,
        Decision::Climb { .. } => Some(Means::Precedence),
        Decision::Predict(_) => Some(Means::Prediction),
        Decision::Peek { depth, arms, otherwise } => {
            let inner = arms.iter().map(|arm| &arm.1).chain([&**otherwise]);
            inner
                .filter_map(|arm| means_of(grammar, arm))
                .chain([Means::Lookahead(depth + 1)])
                .max()
        }
        Decision::Guard { .. } if decision.predicts() => Some(Means::Prediction),
        Decision::Guard { guard, .. } => {
            let tries =
                grammar.guards[*guard].tests.iter().any(|test| matches!(test, Test::Attempt(..)));
            Some(if tries { Means::Backtrack } else { Means::Guard })
        }
    }
}

const OTHERWISE: &str = "otherwise";

fn cases(
    grammar: &Grammar,
    column: &Column<'_>,
    means: Means,
    productions: &[String],
) -> Vec<Case> {
    let case = |when: &str, at: usize| Case {
        when: when.to_owned(),
        production: Some(productions[at].clone()),
    };
    match (means, column.rest) {
        (Means::Conflict, _) => {
            let words = ["either"].into_iter().chain(std::iter::repeat("or"));
            words.zip(&column.candidates).map(|(word, &at)| case(word, at)).collect()
        }
        (Means::Greedy | Means::Order | Means::Keyword, &Decision::Take(taken)) => {
            let others = column.candidates.iter().filter(|&&at| at != taken);
            [case("always", taken)].into_iter().chain(others.map(|&at| case("never", at))).collect()
        }
        _ => {
            let mut cases = Cases { grammar, productions, found: Vec::new() };
            cases.add(column.rest, &one_of(grammar, &column.tokens), 1, true);
            cases.found
        }
    }
}

struct Cases<'a> {
    grammar: &'a Grammar,
    productions: &'a [String],
    found: Vec<Case>,
}

impl Cases<'_> {
    /// Adds a case for each outcome of a decision. `seen` spells the next `known` tokens, on which it is reached.
    /// `is_top` says that it is reached whenever all earlier cases fail, so that its default can be called "otherwise".
    fn add(&mut self, decision: &Decision, seen: &str, known: usize, is_top: bool) {
        match decision {
            Decision::Take(at) => self.push(seen.to_owned(), Some(*at)),
            Decision::Fail => self.push(seen.to_owned(), None),
            Decision::Peek { depth, arms, otherwise } => {
                let gap = " …".repeat(depth.saturating_sub(known));
                for (tokens, arm) in arms {
                    let seen = format!("{seen}{gap} {}", one_of(self.grammar, tokens));
                    self.add(arm, &seen, depth + 1, false);
                }
                self.otherwise(otherwise, seen, known, is_top);
            }
            Decision::Guard { guard, then, otherwise } => {
                let condition = format!("{seen} if {}", self.grammar.spell(Symbol::Guard(*guard)));
                self.add(then, &condition, known, false);
                self.otherwise(otherwise, seen, known, is_top);
            }
            Decision::Climb { level, then, otherwise } => {
                if **then != Decision::Fail {
                    self.add(then, &format!("{seen} if level {level} is allowed"), known, false);
                }
                self.otherwise(otherwise, seen, known, is_top);
            }
            Decision::Predict(arms) => {
                let (last, earlier) = arms.split_last().expect("a prediction has arms");
                for arm in earlier {
                    self.add(arm, &format!("{seen} if the rest then parses"), known, false);
                }
                self.otherwise(last, seen, known, is_top);
            }
        }
    }

    fn otherwise(&mut self, decision: &Decision, seen: &str, known: usize, is_top: bool) {
        match decision {
            Decision::Fail => {}
            Decision::Take(at) if is_top => self.push(OTHERWISE.to_owned(), Some(*at)),
            _ => self.add(decision, seen, known, is_top),
        }
    }

    fn push(&mut self, when: String, taken: Option<usize>) {
        self.found.push(Case { when, production: taken.map(|at| self.productions[at].clone()) });
    }
}

fn one_of(grammar: &Grammar, set: &TokenSet) -> String {
    match &written::terminals(grammar, set)[..] {
        [only] => only.clone(),
        tokens => format!("({})", tokens.join(" | ")),
    }
}

/// The choices in the middle of a production, which have no cell in the table: where `nonassoc` refuses a chain, and
/// where `#[ll1]` refuses a merged function. `first` is the first rule of the function to search.
fn inside_productions(subject: &Subject<'_>, first: &Nonterminal) -> Vec<Choice> {
    let (plan, grammar) = (subject.plan, &subject.plan.grammar);
    let function = plan.states[first.state].function;
    let mut choices = Vec::new();
    for (id, state) in plan.states.entries().filter(|(_, state)| state.function == function) {
        let [only] = &state.moves[..] else { continue };
        if subject.textbook.nonterminals.iter().any(|rule| rule.state == id) {
            continue;
        }
        let mut add = |tokens: &TokenSet, means: Means, cases: Vec<Case>| {
            let (rule, tokens) = (first.name.clone(), written::terminals(grammar, tokens));
            choices.push(Choice { rule, tokens, means, cases });
        };
        match (&only.step, &state.decision) {
            (Step::Reduce { production, .. }, Decision::Peek { arms, .. }) => {
                let symbols = grammar.spell_sequence(&grammar.productions[*production].symbols);
                for (tokens, _) in arms {
                    let when =
                        format!("{} after {symbols}, as it is nonassoc", one_of(grammar, tokens));
                    add(tokens, Means::Precedence, vec![Case { when, production: None }]);
                }
            }
            (Step::Call(call), _) if plan.conflicts.iter().any(|conflict| conflict.state == id) => {
                let words = ["either"].into_iter().chain(std::iter::repeat("or"));
                let case = |(when, &goal): (&str, _)| Case {
                    when: when.to_owned(),
                    production: Some(format!("… {} …", grammar.spell(goal))),
                };
                let cases = words.zip(&plan.functions[call.function].goals).map(case).collect();
                add(&only.lookahead, Means::Conflict, cases);
            }
            _ => {}
        }
    }
    choices
}
