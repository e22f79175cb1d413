//! The passes of `plan`, each from a grammar to what it finds, written as text.
//!
//! A state is named by its function and its value stack: `term after "n"`. Only states that have a
//! choice are shown, in alphabetical order.

use std::path::Path;

use rd_grammar::grammar::{Symbol, TokenId, TokenSet};
use rd_grammar::plan::{Conflict, Decision, Plan, State, StateKind, Step, Style};
use rd_grammar::source::Source;
use rd_grammar::{lexer, lower, plan, syntax};

fn plan_of(rules: &str) -> Plan {
    let source = Source::new("test.rd", &format!("mod g; {rules}"));
    let parsed = syntax::parse_text(source, Path::new("."));
    assert!(parsed.diagnostics.is_empty(), "{:?}", parsed.diagnostics);
    let mut lowered = lower::lower(&parsed.file.unwrap()).unwrap();
    // The lexer finds what a `soft` or `split` token can be read as.
    assert!(lexer::build(&mut lowered.grammar.vocabulary, &lowered.soft, &lowered.split).is_ok());
    plan::plan(&lowered.grammar).unwrap()
}

#[track_caller]
fn assert_lines(mut found: Vec<String>, expected: &str) {
    found.sort();
    let expected: Vec<&str> =
        expected.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    assert!(found == expected, "found:\n{}\nexpected:\n{}", found.join("\n"), expected.join("\n"));
}

fn spell_tokens(plan: &Plan, tokens: &TokenSet) -> String {
    let spell = |token| match token {
        TokenId::END => "$".to_owned(),
        _ => plan.grammar.spell(Symbol::Token(token)),
    };
    let mut words: Vec<String> = tokens.iter().map(spell).collect();
    words.sort();
    words.join(" ")
}

fn spell_state(plan: &Plan, state: &State) -> String {
    let grammar = &plan.grammar;
    let function = grammar.spell_all(&plan.functions[state.function].goals, " | ");
    let stack = match state.kind {
        StateKind::Start => return function,
        StateKind::Have(symbol) => grammar.spell(symbol),
        StateKind::Within => {
            let item = state.items[0];
            grammar.spell_sequence(&grammar.productions[item.production].symbols[..item.dot])
        }
    };
    format!("{function} after {stack}")
}

fn spell_move(plan: &Plan, state: &State, index: usize) -> String {
    let grammar = &plan.grammar;
    match &state.moves[index].step {
        Step::Match { token, .. } => format!("match {}", grammar.spell(Symbol::Token(*token))),
        Step::Check { guard, .. } => format!("check {}", grammar.spell(Symbol::Guard(*guard))),
        Step::Call(call) => {
            format!("call {}", grammar.spell_all(&plan.functions[call.function].goals, " | "))
        }
        Step::Reduce { production, .. } => {
            format!("reduce {}", grammar.rules[grammar.productions[*production].rule].name)
        }
        Step::Return { .. } => "return".to_owned(),
    }
}

/// A peek at the next token is `{ tokens => …, _ => … }`. One at the second is `#2 { … }`, and so on.
/// Past the next token, the default is the arm of the end of the input, or else the last of the widest.
fn spell_decision(plan: &Plan, state: &State, decision: &Decision) -> String {
    let spell = |inner: &Decision| spell_decision(plan, state, inner);
    match decision {
        Decision::Take(index) => spell_move(plan, state, *index),
        Decision::Fail => "fail".to_owned(),
        Decision::Peek { depth, arms, otherwise } => {
            let spell_arm = |(tokens, arm): &(TokenSet, Decision)| {
                format!("{} => {}", spell_tokens(plan, tokens), spell(arm))
            };
            let mut arms: Vec<String> = arms.iter().map(spell_arm).collect();
            arms.sort();
            let token = if *depth == 0 { String::new() } else { format!("#{} ", depth + 1) };
            format!("{token}{{ {}, _ => {} }}", arms.join(", "), spell(otherwise))
        }
        Decision::Guard { guard, then, otherwise } => {
            let guard = plan.grammar.spell(Symbol::Guard(*guard));
            format!("if {guard} then {} else {}", spell(then), spell(otherwise))
        }
        Decision::Climb { level, then, otherwise } => {
            format!("if min <= {level} then {} else {}", spell(then), spell(otherwise))
        }
        Decision::Predict(arms) => {
            format!("predict({})", arms.iter().map(spell).collect::<Vec<_>>().join(", "))
        }
    }
}

fn lookahead_sets(rules: &str) -> Vec<String> {
    let (plan, mut lines) = (plan_of(rules), Vec::new());
    for state in plan.states.iter().filter(|state| state.moves.len() > 1) {
        for index in 0..state.moves.len() {
            let (name, step) = (spell_state(&plan, state), spell_move(&plan, state, index));
            let tokens = spell_tokens(&plan, &state.moves[index].lookahead);
            lines.push(format!("{name}: {step} on {tokens}"));
        }
    }
    lines
}

/// The decisions of one function, in a grammar that has no conflict.
fn decisions(rules: &str, function: &str) -> Vec<String> {
    let plan = plan_of(rules);
    assert!(plan.conflicts.is_empty(), "{:?}", plan.conflicts);
    let is_shown = |state: &&State| {
        plan.grammar.spell_all(&plan.functions[state.function].goals, " | ") == function
            && !matches!(state.decision, Decision::Take(_))
    };
    let spell = |state| {
        format!("{}: {}", spell_state(&plan, state), spell_decision(&plan, state, &state.decision))
    };
    plan.states.iter().filter(is_shown).map(spell).collect()
}

fn spell_choice(plan: &Plan, choice: &Conflict) -> String {
    let state = &plan.states[choice.state];
    let mut moves: Vec<String> =
        choice.moves.iter().map(|&index| spell_move(plan, state, index)).collect();
    moves.sort();
    let tokens = spell_tokens(plan, &choice.tokens);
    format!("{}: {} on {tokens}", spell_state(plan, state), moves.join(" or "))
}

/// The choices that are not proved: conflicts, predictions, and what `#[greedy]` commits to.
fn unproved(rules: &str) -> Vec<String> {
    let plan = plan_of(rules);
    let conflicts = plan.conflicts.iter().map(|choice| ("conflict", choice));
    let predictions = plan.predictions.iter().map(|choice| ("prediction", choice));
    let commitments = plan.commitments.iter().map(|commitment| ("commitment", &commitment.choice));
    let all = conflicts.chain(predictions).chain(commitments);
    all.map(|(kind, choice)| format!("{kind} in {}", spell_choice(&plan, choice))).collect()
}

/// The productions of the first rule, after the remedies.
fn rewritten(rules: &str) -> Vec<String> {
    let Plan { grammar, conflicts, .. } = plan_of(rules);
    assert!(conflicts.is_empty(), "{conflicts:?}");
    let productions = grammar.productions_of(grammar.entries[0].rule);
    productions.map(|production| grammar.spell_sequence(&production.symbols)).collect()
}

const DANGLING_ELSE: &str = r#"stat ::= "if" stat | "if" stat "else" stat | "x";"#;
const OPERATORS: &str = r#"precedence { nonassoc "<"; left "+"; } e ::= e "<" e | e "+" e | "n";"#;
/// Only the token after the `)` tells which action each `N` needs.
const LISTS: &str = r#"stat ::= "(" name* ")" "=" N | "(" value* ")";
    name ::= N => {}; value ::= N => {}; token N = r"[a-z]+";"#;

#[test]
fn a_return_has_the_lookahead_of_its_call_sites() {
    assert_lines(
        lookahead_sets(r#"sum ::= sum "+" term | term; term ::= "n" | "n" "(" sum ")";"#),
        r#"sum after sum: match "+" on "+"
        sum after sum: return on ")" $
        term after "n": match "(" on "("
        term after "n": reduce term on ")" "+" $"#,
    );
}

#[test]
fn lookahead_passes_through_what_can_be_empty() {
    assert_lines(
        lookahead_sets(r#"s ::= "(" a b ")"; a ::= "a" | empty; b ::= "b" | empty;"#),
        r#"a: match "a" on "a"
        a: reduce a on ")" "b"
        b: match "b" on "b"
        b: reduce b on ")""#,
    );
}

#[test]
fn operators_of_the_table_are_no_lookahead_of_the_return() {
    assert_lines(
        lookahead_sets(OPERATORS),
        r#"e after e: match "+" on "+"
        e after e: match "<" on "<"
        e after e: return on $"#,
    );
}

#[test]
fn a_negative_guard_takes_its_token_out_of_the_lookahead() {
    assert_lines(
        lookahead_sets(r#"s ::= !"a" t | "a" "a"; t ::= "a" | "b";"#),
        r#"s: check !("a") on "b"
        s: match "a" on "a"
        t: match "a" on "a"
        t: match "b" on "b""#,
    );
}

#[test]
fn the_default_arm_is_that_of_the_end_of_the_input_or_else_fails() {
    let rules = r#"list ::= list "," item | item; item ::= "a" | "b";"#;
    assert_lines(decisions(rules, "list"), r#"list after list: { "," => match ",", _ => return }"#);
    assert_lines(
        decisions(rules, "item"),
        r#"item: { "a" => match "a", "b" => match "b", _ => fail }"#,
    );
}

#[test]
fn a_second_token_is_found_in_the_caller() {
    assert_lines(
        decisions(r#"params ::= names | names "," "..."; names ::= "n" | names "," "n";"#, "names"),
        r#"names after names: { "," => #2 { "..." => return, _ => match "," }, _ => return }"#,
    );
}

#[test]
fn a_peek_chooses_between_two_actions() {
    assert_lines(
        decisions(r#"s ::= a "t" "x" | b "t" "y"; a ::= "n" => {}; b ::= "n" => {};"#, "s"),
        r#"s after "n": { "t" => #2 { "x" => reduce a, _ => reduce b }, _ => fail }"#,
    );
}

#[test]
fn a_soft_keyword_is_a_name_only_where_the_keyword_cannot_go_on() {
    // `print a` fits the first alternative and the last, and the keyword wins.
    let rules = r#"token N = r"[a-z]+"; soft "print"; s ::= "print" N | N "=" N | N N;"#;
    assert_lines(
        decisions(rules, "s"),
        r#"s after N: { "=" => match "=", "print" N => match N, _ => fail }
        s: { "print" => #2 { "=" => match N, _ => match "print" }, N => match N, _ => fail }"#,
    );
}

#[test]
fn a_guard_is_tested_only_on_the_tokens_that_it_decides() {
    let rules = r#"s ::= "do" s | &("n" "=") set | get; set ::= "n" "=" "n"; get ::= "n";"#;
    assert_lines(
        decisions(rules, "s"),
        r#"s: { "do" => match "do", "n" => if &("n" "=") then check &("n" "=") else call get, _ => fail }"#,
    );
}

#[test]
fn a_guard_does_not_commit_the_choice_of_a_caller() {
    // The guard holds for `n = ?` too, so the third token has to decide.
    let rules = r#"line ::= stat | "n" "=" "?"; stat ::= &("n" "=") "n" "=" "n";"#;
    assert_lines(
        decisions(rules, "line"),
        r#"line: { "n" => if &("n" "=") then #3 { "n" => call stat, _ => match "n" } else match "n", _ => fail }"#,
    );
}

#[test]
fn operators_wait_for_the_minimum_precedence_and_nonassoc_ones_do_not_chain() {
    assert_lines(
        decisions(OPERATORS, "e"),
        r#"e after e "<" e: { "<" => fail, _ => reduce e }
        e after e: { "+" => if min <= 2 then match "+" else return, "<" => if min <= 1 then match "<" else return, _ => return }"#,
    );
}

#[test]
fn the_dangling_else_is_a_conflict_until_greedy_takes_it() {
    assert_lines(
        unproved(DANGLING_ELSE),
        r#"conflict in stat after "if" stat: match "else" or reduce stat on "else""#,
    );
    assert_lines(
        decisions(&format!("#[greedy] {DANGLING_ELSE}"), "stat"),
        r#"stat after "if" stat: { "else" => match "else", _ => reduce stat }
        stat: { "if" => match "if", "x" => match "x", _ => fail }"#,
    );
}

#[test]
fn taking_the_dangling_else_is_proved_to_lose_nothing() {
    let with_option = r#"stat ::= "if" stat ("else" stat)? | "x";"#;
    let in_a_loop = r#"stat ::= "if" stat ("else" stat)? | "while" stat | "{" stat* "}" | "x";"#;
    for rules in [DANGLING_ELSE, with_option, in_a_loop] {
        assert_lines(unproved(&format!("#[greedy] {rules}")), "");
    }
    assert_lines(unproved(&format!("#[ordered] {with_option}")), "");
}

#[test]
fn the_proof_fails_where_another_rule_needs_the_else() {
    // In `try if x else x`, the `else` must be left to `try`.
    let rules =
        r#"#[greedy] stat ::= "if" stat | "if" stat "else" stat | "try" stat "else" stat | "x";"#;
    assert_lines(
        unproved(rules),
        r#"commitment in stat after "if" stat: match "else" or reduce stat on "else""#,
    );
}

#[test]
fn an_option_is_split_so_that_its_alternative_can_be_factored() {
    assert_lines(
        rewritten(r#"s ::= sign? body "x" | body "y"; sign ::= "-"; body ::= "(" body ")" | "n";"#),
        r#"body "x"
        body "y"
        sign body "x""#,
    );
}

#[test]
fn rules_that_would_end_before_the_evidence_are_inlined() {
    let rules =
        r#"s ::= a body "x" | b body "y"; a ::= "n"; b ::= "n"; body ::= "(" body ")" | "-";"#;
    assert_lines(
        rewritten(rules),
        r#""n" body "x"
        "n" body "y""#,
    );
}

#[test]
fn ordered_moves_a_conflict_up_to_where_the_alternatives_part() {
    assert_lines(unproved(LISTS), "conflict in name* | value*: call name* or call value* on N");
    assert_lines(
        unproved(&format!("#[ordered] {LISTS}")),
        r#"prediction in stat: match "(" or match "(" on "(""#,
    );
}

#[test]
fn only_the_rules_that_lead_to_a_prediction_are_top_down() {
    let plan = plan_of(&format!(r#"block ::= "{{" stat end; end ::= "}}"; #[ordered] {LISTS}"#));
    let top_down = plan.functions.iter().filter(|function| function.style == Style::TopDown);
    assert_lines(
        top_down.map(|function| plan.grammar.spell_all(&function.goals, " | ")).collect(),
        "block
        name*
        stat
        value*",
    );
}

#[test]
fn ordered_does_not_group_operators() {
    assert_lines(
        unproved(r#"#[ordered] e ::= e "+" e | "n";"#),
        r#"conflict in e after e: match "+" or return on "+""#,
    );
}
