//! The passes of `transform`, each alone: a grammar goes in, and rules or functions come out.

use std::path::Path;

use rd_grammar::grammar::{Grammar, RuleKind, Symbol};
use rd_grammar::source::Source;
use rd_grammar::transform::{self, Effort, Refusal, Step, Use};
use rd_grammar::{lower, syntax};

fn lowered(rules: &str) -> Grammar {
    let source = Source::new("test.rd", &format!("mod g; {rules}"));
    let parsed = syntax::parse_text(source, Path::new("."));
    assert!(parsed.diagnostics.is_empty(), "{:?}", parsed.diagnostics);
    lower::lower(&parsed.file.unwrap()).unwrap().grammar
}

/// The written rules that the entry reaches, with the productions that they have now.
fn spelled(grammar: &Grammar) -> String {
    let reachable = grammar.reachable_rules();
    let written = reachable.iter().filter(|&rule| grammar.rules[rule].kind == RuleKind::Written);
    let rules = written.map(|rule| {
        let productions = grammar.productions_of(rule);
        let bodies: Vec<_> =
            productions.map(|body| grammar.spell_sequence(&body.symbols)).collect();
        format!("{} ::= {};", grammar.rules[rule].name, bodies.join(" | "))
    });
    rules.collect::<Vec<_>>().join(" ").replace('"', "'")
}

fn prepared(rules: &str) -> Result<String, Refusal> {
    let mut grammar = lowered(rules);
    transform::prepare(&mut grammar, false).map(|_| spelled(&grammar))
}

/// Expands the use at `position` in the first production of the first rule.
fn expanded(rules: &str, position: usize, split: bool) -> String {
    let mut grammar = lowered(rules);
    let production = grammar.rules[grammar.entries[0].rule].productions[0];
    transform::expand_uses(&mut grammar, &[Use { production, position, split }]);
    spelled(&grammar)
}

/// For each function, `goals: what it takes and calls`, with a minimum precedence after `@`.
fn constructed(rules: &str, prepare: impl Fn(&mut Grammar, &mut Effort)) -> Vec<String> {
    let (mut grammar, mut effort) = (lowered(rules), Effort::default());
    prepare(&mut grammar, &mut effort);
    let (automaton, _) = transform::construct(&mut grammar, &effort).unwrap();
    let goals = |function| grammar.spell_all(&automaton.functions[function].goals, "|");
    let functions = automaton.functions.ids().map(|function| {
        let places = automaton.places.iter().filter(|place| place.function == function);
        let steps = places.flat_map(|place| &place.edges).filter_map(|edge| match &edge.step {
            Step::Match { token, .. } => Some(grammar.spell(Symbol::Token(*token))),
            Step::Call(call) if call.min_precedence > 0 => {
                Some(format!("{}@{}", goals(call.function), call.min_precedence))
            }
            Step::Call(call) => Some(goals(call.function)),
            _ => None,
        });
        let mut steps: Vec<_> = steps.collect();
        steps.sort();
        format!("{}: {}", goals(function), steps.join(" ")).replace('"', "'")
    });
    functions.collect()
}

fn functions(rules: &str) -> Vec<String> {
    constructed(rules, |_, _| {})
}

#[test]
fn prepare_leaves_open_recursion_as_it_is() {
    let rules = "sum ::= sum '+' term | term; term ::= '(' sum ')' | 'x';";
    assert_eq!(prepared(rules).unwrap(), rules);
}

#[test]
fn prepare_opens_the_option_that_ends_a_list() {
    assert_eq!(prepared("list ::= 'x' (',' list)?;").unwrap(), "list ::= 'x' ',' list | 'x';");
}

#[test]
fn prepare_brings_left_recursion_out_from_behind_an_option() {
    assert_eq!(prepared("s ::= '-'? s '!' | 'x';").unwrap(), "s ::= '-' s '!' | s '!' | 'x';");
}

#[test]
fn prepare_refuses_left_recursion_behind_an_action_or_a_guard() {
    let acting = "s: u8 ::= mark s '!' => { 1 } | 'x' => { 0 }; mark ::= empty => { () };";
    assert!(matches!(prepared(acting), Err(Refusal::HiddenRecursion(_))));
    assert!(matches!(prepared("s ::= &'x' s '!' | 'x';"), Err(Refusal::GuardedRecursion(_))));
}

#[test]
fn a_use_is_replaced_by_each_production_of_its_rule() {
    let rules = "s ::= '(' sign 'x'; sign ::= '+' | '-' '-';";
    assert_eq!(expanded(rules, 1, false), "s ::= '(' '+' 'x' | '(' '-' '-' 'x';");
}

#[test]
fn a_split_use_tells_only_the_empty_case_from_the_rest() {
    let rules = "s ::= sign 'x'; sign ::= '+' | '-' | empty;";
    assert_eq!(expanded(rules, 0, true), "s ::= sign 'x' | 'x'; sign ::= '+' | '-';");
}

#[test]
fn a_use_stays_if_its_action_would_then_run_after_a_later_one() {
    let rules = "s ::= first second; first ::= 'a' => { () }; second ::= 'b' => { () };";
    assert_eq!(expanded(rules, 0, false), "s ::= first second; first ::= 'a'; second ::= 'b';");
    assert_eq!(expanded(rules, 1, false), "s ::= first 'b'; first ::= 'a';");
}

#[test]
fn a_colliding_alternative_tries_the_rest_of_itself_unless_it_is_the_last() {
    let mut grammar = lowered("#[backtrack] s ::= x 'a' | x 'b' | 'c'; x ::= 'x';");
    let owner = grammar.entries[0].node;
    let colliding = grammar.alternatives.ids().take(2).map(|id| (id, owner)).collect();
    transform::add_attempts(&mut grammar, &colliding);
    let tried = grammar.guards.iter().flat_map(|guard| &guard.tests).filter_map(|test| test.rule());
    let tried: Vec<_> = tried.map(|rule| &grammar.rules[rule].name).collect();
    assert_eq!(tried, [r#"(x "a")"#]);
}

#[test]
fn left_recursion_is_no_call() {
    let rules = "sum ::= sum '+' term | term; term ::= '(' sum ')' | 'x';";
    assert_eq!(functions(rules), ["sum: '+' term term", "term: '(' ')' 'x' sum"]);
}

#[test]
fn a_function_calls_the_highest_rule_that_alone_begins_with_a_token() {
    let rules = "s ::= 'n' '=' | value; value ::= 'n' | number; number ::= '1';";
    assert_eq!(functions(rules), ["s: '=' 'n' value", "value: 'n' number", "number: '1'"]);
}

#[test]
fn a_common_prefix_is_taken_once_and_rules_that_begin_alike_are_merged() {
    let rules = "s ::= '(' a '!' | '(' b '?'; a ::= 'x' 'a'; b ::= 'x' 'b';";
    assert_eq!(functions(rules), ["s: '!' '(' '?' a|b", "a|b: 'a' 'b' 'x'"]);
}

#[test]
fn an_operand_is_called_with_the_min_precedence_of_its_operator() {
    let rules = "precedence { left '+'; right '^'; } e ::= e '+' e | e '^' e | 'x';";
    assert_eq!(functions(rules), ["e: '+' '^' 'x' e@2 e@2"]);
}

#[test]
fn a_top_down_rule_factors_nothing() {
    let rules = "s ::= x 'q' | x 'p'; x ::= 't';";
    assert_eq!(functions(rules), ["s: 'p' 'q' x", "x: 't'"]);
    let top_down =
        constructed(rules, |grammar, _| grammar.top_down = grammar.nodes.ids().collect());
    assert_eq!(top_down, ["s: 'p' 'q' x x", "x: 't'"]);
}

#[test]
fn an_opened_rule_is_called_with_the_rest_of_its_alternative() {
    let open = |grammar: &mut Grammar, effort: &mut Effort| {
        let body = &grammar.productions_of(grammar.entries[0].rule).next().unwrap().symbols;
        let Symbol::Token(comma) = body[2] else { panic!() };
        effort.opened.insert(body[1], [comma].into_iter().collect());
    };
    let rules = "s ::= '[' list ',' ']'; list ::= 'x' | list ',' 'x';";
    assert_eq!(
        constructed(rules, open),
        ["s: '[' (list ',' ']')", "(list ',' ']'): ',' ']' 'x' 'x'"]
    );
}
