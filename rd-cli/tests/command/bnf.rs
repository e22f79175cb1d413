//! BNF as lectures write it.

use crate::run::{Folder, Foreign};

const TEXTBOOK: &str = "E → E + T | T\nT → T * F | F\nF → ( E ) | id\n";

#[test]
fn the_textbook_grammar_in_each_usual_spelling() {
    let rules = "pub E ::= E \"+\" T | T;\nT ::= T \"*\" F | F;\nF ::= \"(\" E \")\" | \"id\";\n";
    let spellings = [
        TEXTBOOK,
        "E->E+T|T\nT->T*F|F\nF->(E)|id",
        "(1) E -> E + T\n(2) E -> T\n(3) T -> T * F\n(4) T -> F\n(5) F -> ( E )\n(6) F -> id",
        "<E> ::= <E> + <T>\n      | <T>\n<T> ::= <T>*<F> | <F>\n<F> ::= (<E>) | id",
        "E ::= E '+' T | T ;\nT ::= T \"*\" F | F ;\nF ::= '(' E ')' | 'id' ;",
        "E -> E + T\n  -> T\nT -> T * F | F\nF -> ( E ) | id",
    ];
    for text in spellings {
        let imported = Foreign::new("e.bnf", text).imported;
        assert_eq!(
            (imported.out, imported.err),
            (format!("#[tree]\npub mod e;\n\n{rules}"), String::new()),
            "{text}"
        );
    }
}

#[test]
fn the_textbook_grammar_is_explained_and_traced_directly() {
    let folder = Folder::with(&[("e.bnf", TEXTBOOK)]);
    let squeeze = |text: String| {
        text.lines()
            .map(|it| it.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
    };
    let explanation = squeeze(folder.rd("explain e.bnf").ok()).join(" ");
    for rule in ["E -> T E'", "E' -> \"+\" T E' | ε", "T -> F T'", "T' -> \"*\" F T' | ε"] {
        assert!(explanation.contains(rule), "{explanation}");
    }
    let trace = squeeze(folder.feed("parse e.bnf - --trace", "id + id").ok());
    assert_eq!(trace[..3], ["id + id $ E -> T E'", "id + id $ T -> F T'", "id + id $ F -> \"id\""]);
}

#[test]
fn primes_and_epsilon() {
    let grammar = Foreign::new("e.bnf", "E -> TE'\nE' -> +TE' | ε\nT -> id");
    grammar.has(&["pub E ::= T E_prime;", "E_prime ::= \"+\" T E_prime | empty;"]);
}

#[test]
fn letters_without_spaces_are_single_terminals() {
    let grammar = Foreign::new("s.bnf", "S -> aSb | ab");
    assert_eq!(grammar.shape("aabb"), "[a [a b] b]");
}

#[test]
fn a_word_that_would_take_letters_of_its_neighbour_is_split_or_pointed_out() {
    let grammar = Foreign::new("s.bnf", "S -> ab | aA\nA -> bc");
    assert_eq!((grammar.shape("abc"), grammar.shape("ab")), ("[a [b c]]".into(), "[a b]".into()));
    let grammar = Foreign::new("s.bnf", "<start> ::= ab | a <rest>\n<rest> ::= bc");
    grammar.imported.says(0, &["would read `ab` as \"ab\"", "s.bnf:1:1"]);
    assert_eq!(grammar.shape("a bc"), "[a bc]");
}

#[test]
fn names_with_spaces_and_operators_that_look_like_them() {
    let text = "<if statement> ::= if <x-y> < <x-y> | <x-y> > 0 || <x_y>\n<x-y> ::= a := b\n<x_y> ::= 0 | 1 | ... | 3";
    Foreign::new("s.bnf", text).has(&[
        "pub if_statement ::= \"if\" x_y_2 \"<\" x_y_2 | x_y_2 \">\" \"0\" \"||\" x_y;",
        "x_y_2 ::= \"a\" \":=\" \"b\";",
        "x_y ::= \"0\" | \"1\" | \"2\" | \"3\";",
    ]);
}

#[test]
fn brackets_are_operators_only_where_terminals_have_quotes() {
    Foreign::new("s.bnf", "<s> ::= \"a\" { \",\" \"a\" } [ \";\" ]")
        .has(&["\"a\" (\",\" \"a\")* \";\"?;"]);
    let bare = Foreign::new("s.bnf", "<s> ::= x\n<s> ::= a { <s> }");
    bare.has(&["\"a\" \"{\" s \"}\";"]);
    bare.imported.says(0, &["read as terminals", "s.bnf:2:1"]);
}

#[test]
fn an_undefined_name_is_reported_and_gets_a_placeholder() {
    let grammar = Foreign::new("s.bnf", "<s> ::= <t>\n<t> ::= <number> + <number>");
    grammar.imported.says(0, &["`number`", "s.bnf:2:1"]);
    assert_eq!(grammar.shape("<number> + <number>"), "[<number> + <number>]");
}

#[test]
fn the_entry_is_the_rule_that_leads_to_the_others() {
    Foreign::new("s.bnf", "A -> a\nB -> b A\nS -> A B").has(&["\nA ::=", "pub S ::="]);
}

#[test]
fn a_digit_on_a_line_of_its_own_is_no_number_of_a_rule() {
    Foreign::new("s.bnf", "A -> x B |\n  0\n2 B -> b")
        .has(&["A ::= \"x\" B | \"0\";\nB ::= \"b\";"]);
}

#[test]
fn an_entry_is_picked_by_its_printed_name() {
    let folder = Folder::with(&[("s.bnf", "<s> ::= <x-y> <x_y>\n<x-y> ::= a\n<x_y> ::= b")]);
    for rule in ["x_y", "x_y_2"] {
        let imported = folder.rd(&format!("import s.bnf --rule {rule}")).ok();
        let entries = imported.lines().filter_map(|it| it.strip_prefix("pub ")?.split_once(" ::="));
        assert_eq!(entries.map(|it| it.0).collect::<Vec<_>>(), [rule]);
    }
}

#[test]
fn lambda_beside_other_symbols_is_a_terminal() {
    let grammar = Foreign::new("e.bnf", "E -> x | λ x . E | ( E E )");
    grammar.imported.says(0, &["`λ` does not stand alone"]);
    assert_eq!(grammar.tree("λx.x"), r#"(E "λ" "x" "." (E "x"))"#);
    grammar.rejects("x.x");
}

#[test]
fn brackets_that_would_group_nothing_are_pointed_out() {
    Foreign::new("s.bnf", r#"<s> ::= "a" | ( "b" )"#)
        .imported
        .says(0, &["if they are terminals, quote them"]);
}
