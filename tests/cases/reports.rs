//! What users of other generators report as faults.

use rd_runtime::grammar;

use crate::complaint;

#[test]
fn indirect_left_recursion_works_from_either_entry() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        pub value: String ::= call | name:NAME => { name.into() };
        pub call: String ::= callee:value "(" ")" => { format!("call({callee})") };
    }
    assert_eq!(g::value("f()()").unwrap(), "call(call(f))");
    assert_eq!(g::call("f()()").unwrap(), "call(call(f))");
    assert_eq!(g::value("f").unwrap(), "f");
    assert_eq!(complaint(g::call("f")), r#"1:2 "(""#);
}

#[test]
fn left_recursion_works_within_a_group() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        path: String ::= parent:(path ".") name:NAME => { format!("({parent}.{name})") }
                       | name:NAME => { name.into() };
    }
    assert_eq!(g::path("a.b.c").unwrap(), "((a.b).c)");
}

#[test]
fn a_list_may_end_with_its_element() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        sum: String ::= terms:(item "+")* last:item => { format!("{}|{last}", terms.join(",")) };
        item: String ::= name:NAME => { name.into() } | "[" sum:sum "]" => { format!("[{sum}]") };
    }
    assert_eq!(g::sum("a + [b] + [c + d]").unwrap(), "a,[|b]|[c|d]");
}

#[test]
fn an_error_after_an_optional_separator_lists_both_ways_on() {
    grammar! { mod g; token NAME = r"[a-z]+"; list ::= cmd (";" cmd)* ";"?; cmd ::= "go" NAME; }
    g::list("go north; go south;").unwrap();
    let error = g::list("go north; oops").unwrap_err();
    assert_eq!((error.span().start, error.span().end), (10, 14));
    assert_eq!(complaint(g::list("go north; oops")), r#"1:11 "go" end of input"#);
}

#[test]
fn two_kinds_of_brackets_are_told_apart_by_what_they_hold() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        pred: String ::= l:sum "<" r:sum => { format!("less({l}, {r})") }
                       | "(" inner:pred ")" => { format!("pred({inner})") };
        sum: String ::= l:sum "+" r:atom => { format!("add({l}, {r})") } | atom;
        atom: String ::= name:NAME => { name.into() } | "(" inner:sum ")" => { format!("sum({inner})") };
    }
    assert_eq!(g::pred("((a + b) < c)").unwrap(), "pred(less(sum(add(a, b)), c))");
    assert_eq!(g::pred("((a)) + b < c").unwrap(), "less(add(sum(sum(a)), b), c)");
    assert_eq!(complaint(g::pred("((a < b) + c)")), r#"1:10 ")""#);
}

#[test]
fn a_list_may_be_followed_by_its_own_separator() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        params: (Vec<&'src str>, bool) ::= names:names => { (names, false) }
                                         | names:names "," "..." => { (names, true) };
        names: Vec<&'src str> ::= name:NAME => { vec![name] }
                                | mut names:names "," name:NAME => { names.push(name); names };
    }
    assert_eq!(g::params("a, b, ..."), Ok((vec!["a", "b"], true)));
    assert_eq!(g::params("a, b"), Ok((vec!["a", "b"], false)));
    assert_eq!(complaint(g::params("a, ,")), r#"1:4 "..." NAME"#);
}

#[test]
fn left_recursion_may_hide_behind_an_empty_rule() {
    grammar! {
        mod g;
        list: String ::= mark list:list "x" => { format!("({list}x)") } | "y" => { "y".into() };
        mark ::= empty;
    }
    assert_eq!(g::list("y x x").unwrap(), "((yx)x)");
}

#[test]
fn rules_take_rules_and_tokens_as_arguments() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        table: Vec<(&'src str, Vec<u8>)> ::= list<pair<NAME, list<digit>>>;
        list<X: T>: Vec<T> ::= "[" X ** "," "]";
        pair<K: A, V: B>: (A, B) ::= key:K ":" value:V => { (key, value) };
        digit: u8 ::= digit:r"[0-9]" => { digit.parse()? };
    }
    assert_eq!(g::table("[a: [1, 2], b: []]").unwrap(), [("a", vec![1, 2]), ("b", vec![])]);
}

#[test]
fn an_absent_group_has_the_type_of_its_action() {
    grammar! {
        mod g;
        #[greedy]
        stat: usize ::= "if" stat other:["else" s:stat => { vec![s] }]
                            => { other.map_or(0, |it| it.len()) }
                      | "x" => { 7 };
    }
    assert_eq!((g::stat("if x"), g::stat("if x else x")), (Ok(0), Ok(1)));
}

#[test]
fn a_loop_with_two_ways_in_knows_where_it_started() {
    grammar! {
        mod g;
        path: &'src str ::= "a" | inner:("d" => { text!() } | path "d" => { text!() }) "b" => { inner };
    }
    assert_eq!((g::path(" d b"), g::path(" a d b d b")), (Ok("d"), Ok("a d b d")));
}

#[test]
fn an_absent_option_has_its_type_beside_a_group_with_actions() {
    grammar! {
        mod g;
        links: Vec<u8> ::= "-" first:("a" => { 1 } | "b" => { 2 }) rest:[links]
            => { let mut all = rest.unwrap_or_default(); all.insert(0, first); all };
    }
    assert_eq!(g::links("-a -b"), Ok(vec![1, 2]));
}
