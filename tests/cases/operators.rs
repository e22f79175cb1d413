//! The `precedence` table reaches operators wherever the grammar puts them.

use rd_cli::Interpreter;
use rd_grammar::diagnostics::Code;
use rd_runtime::grammar;

use crate::compiler::{compile, try_compile};
use crate::sentences::after_the_help;

/// Operands are `n`. Two equal alternatives there make every rule choose by `#[ordered]`.
fn both_ways(rules: &str) -> [String; 2] {
    [("", "N"), ("#[ordered]", "N | N")]
        .map(|(mark, n)| format!(r#"{mark} mod g; token N = r"[a-z]"; {rules} n ::= {n};"#))
}

/// A tree with brackets around each node that has several children.
fn grouping(tree: &str) -> String {
    let mut open = vec![Vec::new()];
    for word in tree.replace(')', " )").split(' ') {
        if word.starts_with('(') {
            open.push(Vec::new());
        } else if word == ")" {
            let children: Vec<String> = open.pop().unwrap();
            let text = children.join(" ");
            open.last_mut().unwrap().push(if children.len() > 1 {
                format!("({text})")
            } else {
                text
            });
        } else {
            open.last_mut().unwrap().push(word.trim_matches('"').to_owned());
        }
    }
    open.concat().concat()
}

/// Each case is a grouping, whose input is the same without brackets, or `✗` and an input to reject.
#[track_caller]
fn check(rules: &str, cases: &[&str]) {
    for grammar in both_ways(rules) {
        let found = try_compile(&grammar).diagnostics;
        assert!(found.is_empty(), "{grammar}\n{found:#?}");
        let compiled = compile(&grammar);
        let interpreter = Interpreter::new(&compiled).unwrap();
        for &case in cases {
            let src = case.replace(['(', ')', '✗'], "");
            let tree = interpreter.first().tree(&src);
            let got = match interpreter.first().parse(&src) {
                Ok(()) => grouping(&tree.to_string()),
                Err(_) => format!("✗{src}"),
            };
            assert_eq!(got, case, "{grammar}");
        }
    }
}

fn codes(grammar: &str) -> Vec<Code> {
    try_compile(grammar).diagnostics.iter().map(|it| it.code).collect()
}

const SUMS: [&str; 4] = ["((a * b) + c)", "(a + (b * c))", "((a + b) + c)", "((a + (b * c)) + d)"];

#[test]
fn the_table_reaches_through_rules_parameters_groups_and_wrappers() {
    for rules in [
        r#"e ::= n | sum | product; sum ::= e "+" e; product ::= e "*" e;"#,
        r#"e ::= n | binary<"*"> | binary<"+">; binary<O> ::= e O e;"#,
        r#"e ::= n | binary; binary ::= e op e; op ::= "+" | "*";"#,
        r#"e ::= spanned<raw>; raw ::= n | e "+" e | e "*" e; spanned<T> ::= T;"#,
        r#"e ::= n | spanned<e> "+" spanned<e> | spanned<e> "*" spanned<e>; spanned<T> ::= T;"#,
        r#"e ::= n | spanned<e> "+" e | e "*" spanned<spanned<e>>; spanned<T> ::= T;"#,
        r#"e ::= n | e ("+" e | "*" e);"#,
        r#"e ::= n | (e "+" e | e "*" e);"#,
    ] {
        check(&format!(r#"precedence {{ left "+"; left "*"; }} {rules}"#), &SUMS);
    }
}

#[test]
fn an_operator_in_a_rule_of_its_own_keeps_its_level_where_that_rule_is_used() {
    check(
        r#"precedence { left "="; left "+"; left "*"; }
        s ::= sum ";"; e ::= n | sum | e "*" e | e "=" e; sum ::= e "+" e;"#,
        &[
            "(((a * b) + (c * d)) ;)",
            "(((a + b) + c) ;)",
            "✗a * b ;",
            "✗a = b + c ;",
            "✗a + b = c ;",
        ],
    );
}

#[test]
fn prefix_postfix_and_nonassoc_operators_may_stand_further_down() {
    check(
        r#"precedence { prefix "not"; nonassoc "<"; left "-"; prefix "-"; postfix "!"; }
        e ::= t | less | e "-" e | bang; less ::= e "<" e; bang ::= e "!"; t ::= n | "-" e | "not" e;"#,
        &[
            "((- a) - b)",
            "(- (a !))",
            "(not (a < (b - c)))",
            "(a - (not (b < c)))",
            "✗a < b < c",
            "✗a < b - c < d",
        ],
    );
}

#[test]
fn a_form_that_begins_another_keeps_its_level() {
    let cases = [
        "((if a then b) ; c)",
        "((if a then b else c) ; d)",
        "(if (a ; b) then (if c then d else e))",
    ];
    for forms in [r#""if" e "then" e | "if" e "then" e "else" e"#, r#""if" e "then" e ("else" e)?"#]
    {
        let table = r#"precedence { left ";"; prefix "if"; }"#;
        check(&format!(r#"{table} #[greedy] e ::= n | e ";" e | {forms};"#), &cases);
    }
    check(
        r#"precedence { left "like"; } e ::= n | e "like" e ["escape" e];"#,
        &["((a like b) like c escape d)"],
    );
    check(
        r#"precedence { left "and"; nonassoc "like"; left "+"; }
        e ::= n | e "and" e | e "+" e | e "like" e | e "like" e "escape" e;"#,
        &["((a like b) and c)", "((a like (b + c) escape (d + e)) and f)", "✗a like b like c"],
    );
}

#[test]
fn the_token_that_closes_an_inner_operand_closes_it_if_it_can() {
    for rules in [
        r#"e ::= n | e "or" e | e "and" e | e "+" e | e "between" e "and" e;"#,
        r#"e ::= n | e "or" e | w<e> "and" w<e> | e "+" e | e "between" e "and" e; w<T> ::= T;"#,
        r#"e ::= n | binary | range; binary ::= e ("or" | "and" | "+") e; range ::= e "between" e "and" e;"#,
    ] {
        check(
            &format!(
                r#"precedence {{ left "or"; left "and"; nonassoc "between"; left "+"; }} {rules}"#
            ),
            &[
                "(a between b and c)",
                "((a between b and c) and d)",
                "(a between (b + c) and (d + e))",
                "(a between (b or c) and d)",
                "(a and (b between (c between d and e) and f))",
            ],
        );
    }
}

#[test]
fn an_operator_of_two_tokens_wins_over_a_prefix_operator() {
    check(
        r#"precedence { prefix "not"; nonassoc "is" "not"; left "+"; }
        e ::= e "is" e | e "is" "not" e | e "not" "in" e | "not" e | e "+" e | n;"#,
        &["(a is not b)", "(a is not (not b))", "(not (a not in (b + c)))", "(a is b)"],
    );
}

#[test]
fn one_token_may_be_an_infix_and_a_postfix_operator() {
    check(
        r#"precedence { left "+"; left "%"; left "*"; postfix "%"; }
        e ::= n | e "+" e | e "%" e | e "*" e | e "%";"#,
        &["((a * b) % c)", "(a * (b %))", "((a %) % b)", "(a + ((b %) * c))"],
    );
}

#[test]
fn an_operator_is_taken_by_its_first_token_and_bounded_by_its_level() {
    check(
        r#"precedence { right "="; right "?"; left "+"; }
        e ::= n | e "=" e | e "+" e | #[level("=")] e "?" e ":" e;"#,
        &["(a = (b ? c : (d = e)))", "((a + b) ? c : d)"],
    );
    check(
        r#"precedence { left "+"; left call; left "*"; left "@"; }
        e ::= n | e "+" e | e "*" e | #[level(call)] e sign e; sign ::= "@" | "{" n "}";"#,
        &["(a * (b @ (c * d)))", "((a * b) ({ c }) (d * e))", "((a @ b) + c)"],
    );
}

#[test]
fn an_entry_that_another_rule_goes_by_does_not_overrule_a_level() {
    check(
        r#"precedence { left "|"; left "+"; left tight; }
        p ::= "e" e | n | p "+" p | #[level(tight)] p "|" p; e ::= "[" t "]"; t ::= n | t "|" t;"#,
        &["(a + (b | c))"],
    );
}

#[test]
fn operators_ask_for_a_table_and_an_annotation_alone_draws_a_warning() {
    let rules = r#"e ::= e "-" e | e "*" e | "if" e "then" e ("else" e)? | n;"#;
    let [plain, ordered] = both_ways(rules);
    for grammar in [&plain, &ordered] {
        assert!(
            after_the_help(grammar).contains(r#"precedence { prefix "if"; left "-"; left "*"; }"#)
        );
    }
    for mark in ["#[greedy]", "#[backtrack]"] {
        let grammar = plain.replace("e ::=", &format!("{mark} e ::="));
        let warning = try_compile(&grammar).diagnostics.remove(0);
        assert_eq!(warning.message, r#"no `precedence` table says how `e "-" e "-" e` groups"#);
        assert!(!codes(&after_the_help(&grammar)).contains(&Code::UngroupedOperators));
    }
    for grammar in both_ways(r#"e ::= n | sum; sum ::= e "+" e;"#) {
        assert_eq!(codes(&grammar), [Code::Ambiguity]);
        assert_eq!(codes(&after_the_help(&grammar)), []);
    }
}

#[test]
fn actions_and_spans_stay_as_written() {
    grammar! {
        mod g(log: &mut Vec<String>);
        precedence { left "and"; nonassoc "between"; left "+"; left "*"; prefix "-"; postfix "!"; }
        #[greedy]
        pub e: i32 ::= sum | range
            | l:noted<e> "*" r:noted<e> => { log.push("*".into()); l * r }
            | l:e "and" r:e => { l & r }
            | "-" x:e y:("/" e)? => { -x / y.unwrap_or(1) }
            | x:e "!" => { (1..=x).product() }
            | n:r"[0-9]" => { log.push(n.into()); n.parse().unwrap() };
        sum: i32 ::= l:e "+" r:e => { log.push(format!("[{}]", text!())); l + r };
        range: i32 ::= x:e "between" low:e "and" high:e => { (low..=high).contains(&x).into() };
        noted<T>: i32 ::= x:T => { log.push(format!("<{}>", text!())); x };
    }
    let mut log = Vec::new();
    assert_eq!(g::e("1 + 2 * 3! + 4", &mut log), Ok(17));
    assert_eq!(log.join(" "), "1 2 <2> 3 <3!> * [1 + 2 * 3!] 4 [1 + 2 * 3! + 4]");
    assert_eq!(g::e("5 between 1 + 2 * 1 and 2 * 3 and 3", &mut log), Ok(1));
    assert_eq!(g::e("- 8 / 2 + 1", &mut log), Ok(-3));
}

#[test]
fn a_sign_may_have_two_tokens_in_a_rule_or_an_option() {
    let table = r#"precedence { left "or"; prefix "not"; left "<" "not" "is"; left "+"; }"#;
    let rest = r#"e ::= n | "not" e | e "or" e | e "+" e"#;
    check(
        &format!(r#"{table} {rest} | e sign e; sign ::= "<" | "not" "in" | "is" | "is" "not";"#),
        &["(a (is not) b)", "((a (not in) (b + c)) or d)", "(a < (not b))"],
    );
    check(
        &format!(r#"{table} {rest} | e "is" "not"? e | e "<" e | e "not" "in" e;"#),
        &["((a is not b) or c)"],
    );
}

#[test]
fn both_operands_may_be_optional() {
    check(
        r#"precedence { nonassoc ".."; left "+"; } #[greedy] #[allow(loses_input)] e ::= n | e "+" e | e? ".." e?;"#,
        &["((a + b) .. (c + d))", "((a + b) ..)", "(.. (a + b))", "✗a .. b .. c"],
    );
}

#[test]
fn a_postfix_entry_takes_the_operators_that_begin_with_its_token() {
    check(
        r#"precedence { right "<-"; left "+"; postfix "."; }
        e ::= n | e "+" e | e "." N | #[level("<-")] e "." N "<-" e;"#,
        &["(a + (b . c <- (d + e)))"],
    );
}

#[test]
fn an_operand_that_the_table_cannot_reach_draws_a_warning() {
    for form in [
        r#"e "*" e "!"*;"#,
        r#"e "*" e ++ "*";"#,
        r#"e ("*" e)+;"#,
        r#"e "*" rest; rest ::= "&"? e;"#,
        r#"e "*" rest; rest ::= e | "{" N "}";"#,
        r#"e rest; rest ::= "*" e;"#,
        r#""*" e other?; other ::= "else" e;"#,
    ] {
        let table = r#"#[ordered] mod g; token N = r"[a-z]"; precedence { left "+"; left "*"; }"#;
        let found = codes(&format!(r#"{table} e ::= N | e "+" e | {form}"#));
        assert!(found.contains(&Code::UngroupedOperators), "{form} {found:?}");
    }
}

#[test]
fn a_soft_or_split_operator_is_itself_after_a_tighter_operand_too() {
    check(
        r#"soft "o"; precedence { left "o"; left apply; } e ::= n | e "o" e | #[level(apply)] e e;"#,
        &["((a o b) o c)", "((a b) o c)", "(a o)"],
    );
    check(
        r#"split ">>"; precedence { left ">>"; left "+"; left ">"; prefix ">"; }
        e ::= n | e ">>" e | e "+" e | e ">" e | ">" e;"#,
        &["((a + b) >> c)", "(a > (> b))"],
    );
}

#[test]
fn an_operand_in_a_group_with_an_action_is_one_too() {
    for operator in [r#"(e => { 1 }) "+" e"#, r#"e "+" (e => { 1 })"#] {
        let bare = format!(r#"#[ordered] mod g; e ::= "x" | {operator};"#);
        assert_eq!(crate::compiler::refusals(&bare), ["ambiguity"]);
        let grouped =
            crate::sentences::tree(&format!(r#"{bare} precedence {{ left "+"; }}"#), "x + x + x");
        assert_eq!(grouped, "(e (e (e x) + (e x)) + (e x))");
    }
}

#[test]
fn a_left_operand_that_the_table_cannot_reach_draws_a_warning() {
    for operator in [r#"left "+" e; left ::= e | "y""#, r#"(e => { 1 } | "y" => { 2 }) "+" e"#] {
        let grammar =
            format!(r#"#[ordered] mod g; precedence {{ left "+"; }} e ::= "x" | {operator};"#);
        let messages: Vec<_> = crate::compiler::try_compile(&grammar)
            .diagnostics
            .into_iter()
            .map(|it| it.message)
            .collect();
        assert_eq!(
            messages,
            ["a `precedence` table cannot reach the first `e` of this alternative"]
        );
    }
}

#[test]
fn a_prediction_does_not_end_an_operand_early_to_get_round_nonassoc() {
    let grammar = r#"#[ordered] mod g; precedence { nonassoc "a"; left "y"; }
        e ::= e "y" | e "a" | "x" | "a" e | open e "y"; open ::= empty;"#;
    let tree = crate::sentences::tree(grammar, "a x y a y");
    assert_eq!(tree, "(e a (e (open) (e (e (e x) y) a) y))");
}

#[test]
fn a_chain_of_an_operator_of_two_tokens_is_refused_at_the_first() {
    let compiled = crate::compiler::compile(
        r#"mod g; precedence { nonassoc "not"; } s ::= "not" s s | e; e ::= e "not" "in" e | "a";"#,
    );
    let interpreter = rd_cli::Interpreter::new(&compiled).unwrap();
    let error = interpreter.first().parse("a not in a not in a").unwrap_err();
    assert_eq!(error.to_string(), r#"1:12: expected end of input, found "not""#);
    assert_eq!(interpreter.first().parse("not a not in a not a a"), Ok(()));
}
