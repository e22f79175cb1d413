//! The EBNF of ISO 14977, of Wirth and of the W3C.

use crate::run::{Folder, Foreign};

#[test]
fn iso() {
    let text = r#"(* Lists of words. *)
        word list = "(", [ one item, { ",", one item } ], ")" | 2 * "!", { "?" }-;
        one item = word | (/ "-" /), number | ? anything else ?;
        word = letter, { letter | digit };
        number = digit - "0", { digit };
        letter = "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h";
        digit = "0" | "1" | ... | "9";"#;
    let grammar = Foreign::new("list.ebnf", text);
    grammar.has(&[
        "token word = r\"[a-h][0-9a-h]*\";\ntoken number = r\"[1-9][0-9]*\";",
        "// Lists of words.\npub word_list ::= \"(\" (one_item (\",\" one_item)*)? \")\" | (\"!\" \"!\") \"?\"+;",
    ]);
    grammar.imported.says(0, &["`anything else`", "list.ebnf:3:9"]);
    assert_eq!(grammar.shape("(a1, -20)"), "[( a1 , [- 20] )]");
    grammar.rejects("(01)");
}

#[test]
fn wirth() {
    let text = "sum = term {(\"+\"|\"-\") term} .\nterm = [sign] NUMBER | \"(\" sum \")\" .\nsign = \"-\" .\nNUMBER = \"0\"..\"9\" {\"0\"..\"9\"} .";
    assert_eq!(Foreign::new("sum.ebnf", text).shape("12 - -3"), "[12 - [- 3]]");
}

#[test]
fn w3c() {
    let text = r#"
        [1] element ::= '<' Name (S Name '=' Value)* S? '>' (element | Note)* '</>' [ wfc: Balanced ]
        [2] Name    ::= [a-z_] [a-z#x2D]*  /* with hyphens */
        [3] S       ::= (#x20 | #x9)+
        [4] Value   ::= '"' [^"]* '"' | "'" [^']* "'"
        [5] Note    ::= '<?' (Char* - (Char* '?>' Char*)) '?>'
        [6] Char    ::= [#x20-#x10FFFF]"#;
    let grammar = Foreign::new("x.ebnf", text);
    grammar.has(&["#[characters]", "#[leaf] Name ::= r\"[_a-z]\" r\"[\\-a-z]\"*;"]);
    grammar.imported.says(0, &["a constraint is left out", "x.ebnf:2:"]);
    assert_eq!(grammar.shape("<a b='>'><?x??><?y?></>"), "[< a   b = '>' > <?x??> <?y?> </>]");
    grammar.rejects("<a> </>");
}

#[test]
fn tokens_after_their_line_and_white_space_that_no_rule_uses() {
    let text = "list ::= word+\n<?TOKENS?>\nword ::= 'ab' | 'c'\nspace ::= ' ' | '~'";
    assert_eq!(Foreign::new("l.ebnf", text).shape("ab ~c"), "[ab c]");
}

#[test]
fn a_token_that_may_be_empty_becomes_optional() {
    let grammar = Foreign::new("l.ebnf", "list ::= '(' digits list* ')'\ndigits ::= [0-9]*");
    assert_eq!(grammar.shape("(12())"), "[( 12 [( )] )]");
}

#[test]
fn a_grammar_that_is_one_token_still_has_an_entry() {
    assert_eq!(Foreign::new("n.ebnf", "number ::= [0-9]+").tree("12"), "(number \"12\")");
}

#[test]
fn terminals_without_quotes() {
    let text = "<sum> -> <term> { (+ | -) <term> }\n<term> -> id [ := id ]";
    assert_eq!(Foreign::new("s.ebnf", text).shape("id + id := id"), "[id + [id := id]]");
}

#[test]
fn iso_without_quotes_ends_its_rules_with_semicolons() {
    let grammar = Foreign::new("s.ebnf", "sum = term, {plus, term};\nterm = id;");
    assert_eq!(grammar.shape("id plus id"), "[id plus id]");
}

#[test]
fn a_set_of_digits_on_a_line_of_its_own_is_no_number_of_a_rule() {
    let grammar = Foreign::new("b.ebnf", "bits ::= bit bits | end\nbit ::=\n  [01]\nend ::= 'x'");
    assert_eq!(grammar.shape("0 1 x"), "[0 [1 x]]");
}

#[test]
fn an_entry_whose_pattern_is_too_large_gets_a_placeholder() {
    let grammar = Foreign::new("s.ebnf", &format!("s ::= ([ab]* 'a'{}) - 'a'", " [ab]".repeat(10)));
    grammar.imported.says(0, &["too large"]);
    assert_eq!(grammar.tree("<s text>"), "(s \"<s text>\")");
}

#[test]
fn errors_have_a_place() {
    let cases = [
        ("a = \"x\", (\"y\";", "expected `)`, found `;`", "g.ebnf:1:14"),
        ("a = \"x\";\nb = \"y;", "no `\"` closes this on its line", "g.ebnf:2:5"),
        ("a = \"x\"; (* b", "this comment is never closed", "g.ebnf:1:10"),
        ("a ::= 'x' [z-a#x20]", "runs backwards", "g.ebnf:1:11"),
        ("a = 9999999 * \"x\", \"y\";", "more than 256 items", "g.ebnf:1:5"),
    ];
    for (text, message, place) in cases {
        Folder::with(&[("g.ebnf", text)]).rd("import g.ebnf").says(1, &[message, place]);
    }
}
