//! Choices that the user resolves.

use rd_runtime::grammar;

use crate::compiler::refusals;
use crate::complaint;

#[test]
fn a_greedy_else_belongs_to_the_nearest_if() {
    grammar! {
        mod g;
        #[greedy]
        stat: String ::= "if" then:stat => { format!("if({then})") }
                       | "if" then:stat "else" other:stat => { format!("if({then}, {other})") }
                       | "x" => { "x".into() };
    }
    assert_eq!(g::stat("if if x else x").unwrap(), "if(if(x, x))");
    assert_eq!(g::stat("if if x else x else x").unwrap(), "if(if(x, x), x)");
    assert_eq!(refusals(r#"mod g; s ::= "if" s ["else" s] | "x";"#), ["ambiguity"]);
}

#[test]
fn a_guard_looks_through_recursion_and_runs_no_action() {
    grammar! {
        mod g(log: &mut String);
        token NAME = r"[a-z]+";
        exp ::= &(params "=>") params "=>" exp => { log.push_str("lambda ") }
              | "(" exp ** "," ")" => { log.push_str("tuple ") }
              | NAME => { log.push_str("name ") };
        params ::= "(" param ** "," ")";
        param ::= NAME ["=" exp] => { log.push_str("param ") };
    }
    let run = |src| {
        let mut log = String::new();
        g::exp(src, &mut log).map(|()| log)
    };
    assert_eq!(run("(a, b, c)").unwrap(), "name name name tuple ");
    assert_eq!(run("(a = (b) => c) => ()").unwrap(), "param name lambda param tuple lambda ");
}

#[test]
fn a_condition_sees_what_earlier_actions_did() {
    grammar! {
        mod g(types: &mut Vec<String>);
        token NAME = r"[a-z]+";
        program: Vec<&'static str> ::= stat ** ";";
        stat: &'static str ::=
              "typedef" name:NAME => { types.push(name.into()); "typedef" }
            | &{ types.iter().any(|it| it == peek!()) } NAME "*" NAME => { "pointer" }
            | NAME "*" NAME => { "product" };
    }
    let kinds = g::program("a * b; typedef a; a * b; b * a", &mut Vec::new()).unwrap();
    assert_eq!(kinds, ["product", "typedef", "pointer", "product"]);
}

#[test]
fn backtracking_takes_the_first_alternative_that_matches() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        #[backtrack]
        stat: &'static str ::= NAME declarator ";" => { "declaration" } | exp ";" => { "expression" };
        declarator ::= NAME | "(" declarator ")";
        exp ::= NAME | "0" | exp "(" exp ")";
    }
    assert_eq!(g::stat("t(x);"), Ok("declaration"));
    assert_eq!(g::stat("t(x)(y);"), Ok("expression"));
    assert_eq!(g::stat("t(x(0));"), Ok("expression"));
    assert_eq!(complaint(g::stat("t((x;")), r#"1:5 ")""#);
    assert_eq!(complaint(g::stat("t(;")), r#"1:3 "(" "0" NAME"#);
}

#[test]
fn an_option_or_a_list_gives_back_what_the_rest_of_its_alternative_needs() {
    grammar! {
        mod g;
        token N = r"[a-z]";
        #[backtrack]
        pub line: bool ::= label:N? (N e? | e "!")? => { label.is_some() };
        e ::= "(" e ")" | N;
        #[backtrack]
        pub split: (usize, usize) ::= head:e ++ "," "," e "," e "," e "," tail:e+
            => { (head.len(), tail.len()) };
    }
    assert_eq!(g::line("a b"), Ok(true));
    assert_eq!(g::line("a (((x)))"), Ok(false));
    assert_eq!(g::split("a, (b), c, d, (e), f, g h"), Ok((3, 2)));
}

#[test]
fn the_guard_of_a_callee_resolves_only_what_its_caller_leaves_open() {
    grammar! {
        mod g;
        token N = r"[a-zA-Z]";
        pub near: u8 ::= name "=" => { 1 } | filled ";" => { 2 };
        #[backtrack]
        pub far: u8 ::= "(" N* ")" "=" => { 1 } | filled ";" => { 2 };
        name ::= "(" N ")";
        filled ::= !("(" ")") "(" N* ")";

        pub stat: &'static str ::= N "*" N => { "product" } | ty "*" N => { "pointer" };
        ty ::= &{ peek!() == "T" } N;
    }
    assert_eq!((g::near("(a) ="), g::near("(a) ;")), (Ok(1), Ok(2)));
    assert_eq!((g::far("(a b c d) ="), g::far("(a b c d) ;")), (Ok(1), Ok(2)));
    assert_eq!((g::stat("T * x"), g::stat("a * x")), (Ok("pointer"), Ok("product")));
}

rd_runtime::grammar! {
    mod guarded_group;
    pub bracketed: &'src str ::= "(" inner:(!("n" "n") "n") ")" => { inner };
}

#[test]
fn a_group_of_a_guard_and_one_token_has_that_token_as_its_value() {
    assert_eq!(guarded_group::bracketed("(n)"), Ok("n"));
}

rd_runtime::grammar! {
    mod followed;
    #[backtrack] #[allow(loses_input)]
    pub s: u8 ::= one list s c => { 1 } | two => { 0 };
    #[backtrack] #[allow(loses_input)]
    list ::= one c => {} | list two c => {};
    one ::= empty => {};
    two ::= empty => {};
    c ::= "c" "." "." "." => {};
}

/// The end can follow the empty `s`, but not the `list` before it.
#[test]
fn an_attempt_fails_before_a_token_that_cannot_follow_its_rule() {
    assert_eq!(followed::s("c... c..."), Ok(1));
}
