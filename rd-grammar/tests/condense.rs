//! A condensed plan has fewer copies, and does just what the full plan does on every input.

use std::borrow::Cow;
use std::path::Path;

use rd_grammar::grammar::{Level, ProductionId, TokenId};
use rd_grammar::plan::{Call, Decision, Plan, Step, condense};
use rd_grammar::source::Source;
use rd_grammar::syntax;

/// The most inputs that are tried for one grammar, shortest first.
const INPUTS: usize = 3000;

fn planned(rules: &str) -> Option<Plan> {
    let source = Source::new("test.rd", &format!("mod g; {rules}"));
    rd_grammar::plan_quietly(syntax::parse_text(source, Path::new(".")))
        .filter(|plan| plan.conflicts.is_empty())
}

/// All that a parse shows of itself.
#[derive(Debug, Default, PartialEq)]
struct Run {
    /// Each production, with the number of tokens taken when it was finished.
    finished: Vec<(ProductionId, usize)>,
    taken: usize,
    has_returned: bool,
}

fn pick(decision: &Decision, rest: &[TokenId], min_precedence: Level) -> Option<usize> {
    let next = match decision {
        Decision::Take(at) => return Some(*at),
        Decision::Fail => return None,
        Decision::Peek { depth, arms, otherwise } => {
            let token = rest.get(*depth).copied().unwrap_or(TokenId::END);
            arms.iter()
                .find(|(tokens, _)| tokens.contains(token))
                .map_or(&**otherwise, |arm| &arm.1)
        }
        Decision::Climb { level, then, .. } if *level >= min_precedence => then,
        Decision::Climb { otherwise, .. } => otherwise,
        Decision::Guard { .. } | Decision::Predict(_) => {
            unreachable!("no grammar here reads ahead")
        }
    };
    pick(next, rest, min_precedence)
}

fn run(plan: &Plan, input: &[TokenId]) -> Run {
    let (mut run, mut calls) = (Run::default(), Vec::<&Call>::new());
    let mut state = &plan.states[plan.functions[plan.entries[0]].start];
    while let Some(at) = pick(
        &state.decision,
        &input[run.taken..],
        calls.last().map_or(0, |call| call.min_precedence),
    ) {
        let next = match &state.moves[at].step {
            Step::Match { token, next } if input.get(run.taken) == Some(token) => {
                run.taken += 1;
                *next
            }
            Step::Match { .. } | Step::Check { .. } => break,
            Step::Call(call) => {
                calls.push(call);
                plan.functions[call.function].start
            }
            Step::Reduce { production, next } => {
                run.finished.push((*production, run.taken));
                *next
            }
            Step::Return { goal } => match calls.pop() {
                Some(call) => call.next[*goal],
                None => return Run { has_returned: true, ..run },
            },
        };
        state = &plan.states[next];
    }
    run
}

/// Compares the two on every way to go on, rightly or not, from the beginnings of sentences.
fn compare(full: &Plan, condensed: &Plan, rules: &str) {
    let tokens = &full.grammar.vocabulary.tokens;
    let mut inputs = vec![Vec::new()];
    for at in 0..INPUTS {
        let Some(input) = inputs.get(at).cloned() else { break };
        let expected = run(full, &input);
        assert_eq!(run(condensed, &input), expected, "{rules}\non {input:?}");
        if expected.taken == input.len() && inputs.len() < INPUTS {
            let onward =
                tokens.ids().chain([tokens.next_id()]).filter(|&token| token != TokenId::END);
            inputs.extend(onward.map(|token| [&input[..], &[token]].concat()));
        }
    }
}

/// The functions that peek at a second token only once condensed, and the goals of the new ones.
fn changes(rules: &str) -> Option<Vec<String>> {
    let full = planned(rules)?;
    let Cow::Owned(condensed) = condense(&full) else { return Some(Vec::new()) };
    compare(&full, &condensed, rules);
    let peeks = |plan: &Plan, start| {
        plan.states[start].decision.any(&|part| matches!(part, Decision::Peek { depth: 1, .. }))
    };
    let changes = condensed.functions.entries().filter_map(|(id, function)| {
        let goals = full.grammar.spell_all(&function.goals, " | ");
        if id >= full.functions.next_id() {
            return Some(format!("share {goals}"));
        }
        (peeks(&condensed, function.start) && !peeks(&full, function.start))
            .then(|| format!("peek in {goals}"))
    });
    Some(changes.collect())
}

const CHAINS: &str = r#"
    prefix ::= var | call | "(" exp ")";
    var ::= "n" | prefix "." "n" | prefix "[" exp "]";
    call ::= prefix "(" exp? ")";
"#;
const OPERATORS: &str = r#"
    precedence { left "+"; right "^"; }
    exp ::= exp "+" exp | exp "^" exp | "1" | prefix;
"#;

#[test]
fn a_second_token_spares_a_copy_of_a_long_rule() {
    let rules = format!(r#"field ::= "n" "=" exp | exp; {OPERATORS} {CHAINS}"#);
    assert_eq!(changes(&rules).unwrap(), ["peek in field"]);
}

#[test]
fn a_copy_stays_if_it_is_short_or_needs_a_third_token() {
    let short = r#"field ::= "n" "=" exp | exp; exp ::= "n" | "1";"#;
    let far = format!(r#"field ::= "n" "." "n" "=" exp | exp; {OPERATORS} {CHAINS}"#);
    let proved = format!(r#"#[ll1] mod h; field ::= "n" "=" exp | exp; {OPERATORS} {CHAINS}"#);
    assert_eq!(changes(short).unwrap(), [""; 0]);
    assert!(!changes(&far).unwrap().contains(&"peek in field".to_owned()));
    let source = Source::new("test.rd", &proved);
    let plan = rd_grammar::plan_quietly(syntax::parse_text(source, Path::new("."))).unwrap();
    assert!(matches!(condense(&plan), Cow::Borrowed(_)));
}

#[test]
fn a_cycle_that_several_functions_run_is_shared() {
    let rules = format!(r#"stat ::= var "=" exp | call; {OPERATORS} {CHAINS}"#);
    assert_eq!(changes(&rules).unwrap(), ["share var | prefix | call"]);
}

#[test]
fn a_cycle_that_one_function_runs_stays_there() {
    assert_eq!(changes(&format!("{OPERATORS} {CHAINS}")).unwrap(), [""; 0]);
}

#[test]
fn every_pair_of_alternatives_over_a_cycle_parses_alike() {
    const ALTERNATIVES: [&str; 14] = [
        "exp",
        "call",
        "prefix '!'",
        "var '=' exp",
        "var ++ ',' '?'",
        "'n' ':' s",
        "'n' '.' '1'",
        "'(' ')'",
        "call '.' '!'",
        "var '[' '!'",
        "'{' s ** ',' '}'",
        "'!' (var ';' | call ':')",
        "'!' ('n' '=' | exp ';')",
        "exp '+' '!'",
    ];
    let grouped = CHAINS.replace(r#"prefix "(" exp? ")""#, r#"(var | call) "(" ")" | "@" var ";""#);
    let mut all = Vec::new();
    for (third, chains) in [("", CHAINS), ("| exp", CHAINS), ("", &grouped), ("| exp", &grouped)] {
        for (at, first) in ALTERNATIVES.iter().enumerate() {
            for second in &ALTERNATIVES[at + 1..] {
                let rules = format!("s ::= {first} | {second} {third}; {OPERATORS} {chains}");
                all.extend(changes(&rules).into_iter().flatten());
            }
        }
    }
    for kind in ["peek", "share"] {
        let count = all.iter().filter(|change| change.starts_with(kind)).count();
        assert!(count >= 10, "only {count} grammars {kind}");
    }
}
