//! The shape of plans: each grammar gets the cheapest technique that resolves it, and no other.

use std::path::Path;

use rd_grammar::plan::{Decision, Plan, Refusal, Rewrite, Step};
use rd_grammar::source::Source;
use rd_grammar::{lower, plan, syntax};

fn try_plan(text: &str) -> Result<Plan, Refusal> {
    let text = if text.contains("mod g;") { text.to_owned() } else { format!("mod g; {text}") };
    let parsed = syntax::parse_text(Source::new("test.rd", &text), Path::new("."));
    assert!(parsed.diagnostics.is_empty(), "{:?}", parsed.diagnostics);
    plan::plan(&lower::lower(&parsed.file.unwrap()).unwrap().grammar)
}

fn resolved(text: &str) -> Plan {
    let plan = try_plan(text).unwrap();
    assert!(plan.conflicts.is_empty(), "{text}: {:?}", plan.conflicts);
    plan
}

fn has_conflict(text: &str) -> bool {
    !try_plan(text).unwrap().conflicts.is_empty()
}

fn functions(plan: &Plan) -> Vec<String> {
    plan.functions.iter().map(|it| plan.grammar.spell_all(&it.goals, " | ")).collect()
}

fn lookahead(plan: &Plan) -> usize {
    fn of(decision: &Decision) -> usize {
        match decision {
            Decision::Peek { depth, arms, otherwise } => {
                arms.iter().map(|(_, arm)| of(arm)).fold(of(otherwise).max(depth + 1), usize::max)
            }
            Decision::Guard { then, otherwise, .. } => of(then).max(of(otherwise)),
            _ => 0,
        }
    }
    plan.states.iter().map(|state| of(&state.decision)).max().unwrap()
}

fn rewrites(plan: &Plan) -> Vec<String> {
    let spell = |rewrite: &Rewrite| match *rewrite {
        Rewrite::Split(rule) => format!("split {}", plan.grammar.rules[rule].name),
        Rewrite::Inlined(rule) => format!("inline {}", plan.grammar.rules[rule].name),
        Rewrite::Backtracked(rule) => format!("backtrack {}", plan.grammar.rules[rule].name),
    };
    plan.rewrites.iter().map(spell).collect()
}

fn loops(plan: &Plan) -> usize {
    let moves = plan.states.iter().flat_map(|state| &state.moves);
    moves.filter(|it| matches!(&it.step, Step::Call(call) if call.loops)).count()
}

const EXPRESSIONS: &str = r#"E -> E "+" T | T; T -> T "*" F | F; F -> "(" E ")" | "id";"#;

#[test]
fn the_textbook_grammar_gets_the_textbook_parser() {
    for header in ["", "#[ll1] mod g;"] {
        let plan = resolved(&format!("{header} {EXPRESSIONS}"));
        assert_eq!(functions(&plan), ["E", "T", "F"]);
        assert_eq!((lookahead(&plan), plan.rewrites.len()), (1, 0));
    }
}

#[test]
fn one_function_on_a_cycle_counts_the_nesting() {
    let plan = resolved(EXPRESSIONS);
    assert_eq!(plan.functions.iter().filter(|it| it.counts_depth).count(), 1);
}

#[test]
fn a_common_prefix_needs_no_lookahead() {
    let plan = resolved(r#"S -> "c" A "d"; A -> "a" "b" | "a";"#);
    assert_eq!((functions(&plan), lookahead(&plan)), (vec!["S".into(), "A".into()], 1));
}

#[test]
fn indirect_left_recursion_stays_in_one_function() {
    assert_eq!(functions(&resolved(r#"value ::= call | "n"; call ::= value "(" ")";"#)), ["value"]);
}

#[test]
fn rules_that_start_alike_share_a_merged_function() {
    let text = r#"pred ::= sum "<" sum | "(" pred ")";
        sum ::= sum "+" atom | atom; atom ::= "n" | "(" sum ")";"#;
    let plan = resolved(text);
    assert_eq!(functions(&plan), ["pred", "sum", "pred | sum", "atom"]);
    assert_eq!(lookahead(&plan), 1);
    assert!(has_conflict(&format!("#[ll1] mod g; {text}")));
}

#[test]
fn a_second_token_is_preferred_to_a_rewrite() {
    let text = r#"params ::= names | names "," "..."; names ::= "n" | names "," "n";"#;
    let plan = resolved(text);
    assert_eq!((functions(&plan).len(), lookahead(&plan), plan.rewrites.len()), (2, 2, 0));
    assert!(has_conflict(&format!("#[ll1] mod g; {text}")));
}

#[test]
fn lookahead_ends_at_four_tokens() {
    // Each action must run before the next, so the choice between them cannot be put off.
    let grammar = |count| {
        let between = r#"t "#.repeat(count);
        format!(
            r#"s ::= a {between} "x" | b {between} "y";
            a ::= "a" => {{}}; b ::= "a" => {{}}; t ::= "t" => {{}};"#
        )
    };
    assert_eq!(lookahead(&resolved(&grammar(3))), 4);
    assert!(has_conflict(&grammar(4)));
}

#[test]
fn an_optional_item_is_split_when_the_evidence_is_far_away() {
    let plan =
        resolved(r#"s ::= sign? body "x" | body "y"; sign ::= "-"; body ::= "(" body ")" | "n";"#);
    assert_eq!(rewrites(&plan), ["split sign?"]);
}

#[test]
fn a_callee_that_cannot_tell_where_it_ends_is_opened() {
    let plan = resolved(r#"sum ::= (item "+")* item; item ::= "n" | "[" sum "]";"#);
    assert_eq!(lookahead(&plan), 1);
    assert!(plan.functions.iter().any(|it| it.goals.len() > 1));
}

#[test]
fn callers_that_go_on_differently_are_told_apart() {
    resolved(
        r#"s ::= "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d";
        e ::= "e" | "(" e; f ::= "e" | "(" f;"#,
    );
}

#[test]
fn hidden_left_recursion_is_uncovered_unless_it_runs_an_action() {
    assert_eq!(rewrites(&resolved(r#"a ::= b a "x" | "y"; b ::= empty;"#)), ["split b"]);
    let acting = try_plan(r#"a ::= b a "x" => {} | "y"; b ::= empty => {};"#);
    assert!(matches!(acting, Err(Refusal::HiddenRecursion(_))));
    assert!(has_conflict(r#"a ::= "b"? a "x" | "y";"#));
}

#[test]
fn a_list_that_ends_in_itself_is_a_loop_but_nesting_is_not() {
    assert_eq!(loops(&resolved(r#"list ::= "x" ";" list | empty;"#)), 1);
    assert_eq!(loops(&resolved(r#"list ::= "x" ("," list)?;"#)), 1);
    assert_eq!(loops(&resolved(r#"tree ::= "(" tree ")" tree | empty;"#)), 0);
}

#[test]
fn only_the_colliding_rule_backtracks() {
    let rules = r#"s ::= a "x" | b "y"; a ::= a "a" | "a"; b ::= b "a" | "a";"#;
    assert!(has_conflict(rules));
    assert_eq!(rewrites(&resolved(&format!("#[backtrack] {rules}"))), ["backtrack s"]);
    assert!(resolved(&format!("#[backtrack] {EXPRESSIONS}")).rewrites.is_empty());
}

#[test]
fn backtracking_resolves_a_collision_between_the_goals_of_a_merged_function() {
    for rule in [r#"t ::= "n" "a" | "n" "a"*;"#, r#"t ::= "n" a | "n" b; a ::= "a"; b ::= "a"+;"#] {
        assert_eq!(rewrites(&resolved(&format!("#[backtrack] {rule}"))), ["backtrack t"]);
    }
}

#[test]
fn an_operator_outside_the_table_is_a_conflict() {
    let rule = r#"e ::= e "+" e | e "*" e | "n";"#;
    assert!(has_conflict(&format!(r#"precedence {{ left "+"; }} {rule}"#)));
    let plan = resolved(&format!(r#"precedence {{ left "+"; left "*"; }} {rule}"#));
    assert_eq!(functions(&plan), ["e"]);
}

#[test]
fn a_spent_budget_names_the_rules() {
    // The merged functions are the subsets of these rules, and there are 2^18.
    let mut text = String::from(r#"r0 ::= "a" r0 | "b" r0 | "a" r1;"#);
    for at in 1..18 {
        text += &format!(r#"r{at} ::= "a" r{next} | "b" r{next};"#, next = at + 1);
    }
    text += r#"r18 ::= "end";"#;
    assert!(matches!(try_plan(&text), Err(Refusal::TooLarge(rules)) if !rules.is_empty()));
}

#[test]
fn an_alternative_that_serves_both_readings_still_backtracks() {
    let text = r#"#[backtrack] s ::= "(" s ")" | "(" t ")"; t ::= "n" | "(" t ")";"#;
    assert_eq!(rewrites(&resolved(text)), ["backtrack s"]);
}

#[test]
fn an_attempt_does_not_resolve_the_choice_of_a_caller() {
    let callee = r#"#[backtrack] t ::= a | b; a ::= "n"; b ::= "n";"#;
    assert_eq!(lookahead(&resolved(&format!(r#"s ::= t "x" "1" | "n" "x" "2"; {callee}"#))), 3);
    assert!(has_conflict(&format!(r#"s ::= t "x" | "n" "x"; {callee}"#)));
}

#[test]
fn an_ambiguous_grammar_is_given_up_early() {
    let plan = try_plan(
        r#"a ::= b a | a (b "a" | "a" "b") a a | "a" "a" "b";
        b ::= "a" ("b"? | "b" a) "a" | "b"* b b | a b "b"?;"#,
    );
    let plan = plan.unwrap();
    assert!(!plan.conflicts.is_empty() && plan.work < 5_000, "{}", plan.work);
}
