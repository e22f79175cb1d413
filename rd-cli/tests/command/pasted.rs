//! EBNF as specifications print it, and BNF as it comes out of slides and PDFs.

use crate::run::Foreign;

#[test]
fn w3c_classes_need_no_quotes_beside_them() {
    let grammar = Foreign::new("n.ebnf", "[1] num ::= [+-]? [0-9]+ ([eE] [0-9]+)?");
    assert_eq!((grammar.shape("-1"), grammar.shape("1e5")), ("-1".into(), "1e5".into()));
    grammar.rejects("+-1eE5");
}

#[test]
fn braces_and_quotes_in_a_class_are_only_characters() {
    let grammar = Foreign::new("s.ebnf", "s ::= '<' [^<>{}] [ab] [tn\\\"'] '>'");
    assert_eq!(grammar.shape("<xb\\>"), "<xb\\>");
    grammar.rejects("<x>");
}

#[test]
fn a_w3c_file_named_bnf_has_its_terminals_and_its_pass() {
    let text = "doc ::= item*\nitem ::= NAME | '(' item* ')'\n\n@terminals\n\nNAME ::= [a-z]+ ('\\' [^#x20])?\n@pass (#x20 | '#' [^#xA]* #xA)+";
    let grammar = Foreign::new("t.bnf", text);
    assert_eq!(grammar.shape("ab\\) #c\n(d)"), "[ab\\) [( d )]]");
    assert_eq!(grammar.imported.err, "");
}

#[test]
fn a_rule_in_prose_gets_a_placeholder_until_it_is_defined() {
    let text = "List = word { word } .\nword = letter { letter } .\nletter = /* any letter */ .\nNone = /* empty */ .\n";
    let grammar = Foreign::new("w.ebnf", text);
    grammar.imported.says(0, &["`letter` is given only in a comment", "w.ebnf:3:1"]);
    grammar.has(&["None ::= empty;"]);
    assert_eq!(grammar.shape("<letter>"), "<letter>");
    let grammar = Foreign::new("w.ebnf", &format!("{text}letter = \"a\" … \"z\" ."));
    assert_eq!(grammar.shape("ab c"), "[ab c]");
    grammar.imported.says(0, &["rules such as this one become tokens", "w.ebnf:2:1"]);
    assert_eq!(grammar.imported.err.matches("warning").count(), 1);
    Foreign::new("w.ebnf", "s = \"a\" | /* any other */ .")
        .imported
        .says(0, &["an alternative is given only in a comment"]);
}

#[test]
fn a_choice_of_tokens_does_not_hide_one_that_stands_alone() {
    let text = "decl = \"use\" string | \"let\" Lit .\nLit = int | string .\nint = \"0\" … \"9\" .\nstring = \"'\" { \"a\" … \"z\" } \"'\" .";
    let grammar = Foreign::new("w.ebnf", text);
    assert_eq!(grammar.tree("let 'a'"), r#"(decl "let" (Lit "'a'"))"#);
    assert_eq!(grammar.shape("use 'a'"), "[use 'a']");
}

#[test]
fn words_in_lower_case_are_tokens_however_they_are_put_together() {
    let text = "Sum = Term { add_op Term } .\nTerm = int_lit | imaginary_lit .\nadd_op = \"+\" | \"-\" .\n\
                int_lit = \"0\" … \"9\" { \"0\" … \"9\" } .\nimaginary_lit = int_lit \"i\" .";
    let grammar = Foreign::new("w.ebnf", text);
    assert_eq!(grammar.shape("12i + 3"), "[12i + 3]");
    grammar.rejects("12 i");
}

#[test]
fn iso_has_no_escapes_no_hyphens_in_names_and_no_meaning_in_their_spaces() {
    let text = "s = long name, \"\\n\";\nlongname = letter-vowel;\nletter = \"a\" | \"b\";\nvowel = \"a\";";
    let grammar = Foreign::new("i.ebnf", text);
    assert_eq!(grammar.shape("b\\n"), "b\\n");
    grammar.rejects("a\\n");
    grammar.imported.says(0, &["`\\n` is read as it stands", "i.ebnf:1:16"]);
}

#[test]
fn characters_are_chosen_where_a_lexer_would_change_the_language() {
    let grammar = Foreign::new("c.ebnf", "s ::= letter s | 'x' '!'\nletter ::= [a-z]");
    grammar.imported.says(0, &["`letter` shares characters", "c.ebnf:2:1"]);
    assert_eq!(grammar.shape("xx!"), "[x [x !]]");
}

#[test]
fn characters_are_chosen_where_the_longest_match_would_lose_a_sentence() {
    let cases = [
        (
            "sum = n {\"-\" n}.\nn = [\"-\"] d {d}.\nd = \"0\"..\"9\".",
            "1-2",
            "[1 - 2]",
            "`-0` as `n`",
        ),
        (
            "r = n \"..\" n.\nn = d {d} [\".\" {d}].\nd = \"0\"..\"9\".",
            "1..2",
            "[1 .. 2]",
            "`0.` as `n`",
        ),
        (
            "v ::= 'v' n ('-' id)?\nn ::= [0-9]+\nid ::= [0-9a-z]+",
            "v1-2",
            "[v 1 - 2]",
            "`v0` as `id`",
        ),
        ("s = \"ab\" | \"a\", \"bc\";", "abc", "[a bc]", "`ab` as \"ab\""),
    ];
    for (text, input, shape, misreading) in cases {
        let grammar = Foreign::new("c.ebnf", text);
        grammar.imported.says(0, &[misreading, "read as one of characters", "c.ebnf:1:1"]);
        assert_eq!(grammar.shape(input), shape);
    }
}

#[test]
fn words_side_by_side_keep_their_lexer() {
    let text = "s = \"let\" n {\"-\" n}.\nn = [\"-\"] d {d}.\nd = \"0\"..\"9\".";
    let grammar = Foreign::new("w.ebnf", text);
    grammar.imported.says(0, &["the longest match wins"]);
    assert_eq!(grammar.shape("let 1 - -2"), "[let 1 - -2]");
}

#[test]
fn a_number_holds_no_blanks() {
    let text = "list ::= number (',' number)*\nnumber ::= '-'? int frac?\nint ::= [0-9]+\nfrac ::= '.' [0-9]+";
    let grammar = Foreign::new("n.ebnf", text);
    assert_eq!(grammar.shape("-1.5, 2"), "[-1.5 , 2]");
    ["1 .5", "- 1"].into_iter().for_each(|input| grammar.rejects(input));
    let text = "list = number {\",\" number}.\nnumber = bit {bit}.\nbit = \"0\" | \"1\".";
    let grammar = Foreign::new("n.ebnf", text);
    assert_eq!(grammar.shape("10, 1"), "[10 , 1]");
    grammar.rejects("1 0");
}

#[test]
fn blanks_that_may_stand_inside_a_word_are_pointed_out() {
    let cases = [
        ("w.ebnf", "s = \"(\" word \")\".\nword = \"a\" {\"b\"}."),
        ("w.bnf", "<s> ::= ( <n> )\n<n> ::= <d> | <n> <d>\n<d> ::= 0 | 1"),
    ];
    for (name, text) in cases {
        let place = format!("{name}:2:1");
        Foreign::new(name, text).imported.says(0, &["white space may stand between", &place]);
    }
}

#[test]
fn a_conflict_of_ebnf_loses_no_sentence() {
    let grammar = Foreign::new("c.ebnf", "s = {\"a\"}, \"b\" | \"a\", {\"a\"}, (\"b\" | \"c\");");
    assert_eq!(
        (grammar.shape("a a b"), grammar.shape("a a c")),
        ("[a a b]".into(), "[a a c]".into())
    );
}

#[test]
fn a_string_that_can_hold_its_closer_is_pointed_out() {
    let text = "List = str { str } .\nstr = `\"` { char } `\"` .\nchar = \" \" … \"~\" .";
    Foreign::new("w.ebnf", text).imported.says(0, &["`str` can hold the \" that closes it"]);
}

#[test]
fn the_spellings_of_slides_are_read_as_meant() {
    let mut texts = [
        "1. S -> a T | ε\n2. T -> + S",
        "1) S -> a T\n2)   | ε\n3) T -> + S",
        "1 S → a T\n2   → ε\n3 T → + S",
        "R1: S -> a T | ε\nR2: T -> + S",
        "(a) S -> a T | ε\n(b) T -> + S",
        "4.1 S -> a T | ε\n4.2 T -> + S",
        "S -> a T | ε (1)\nT -> + S (2)",
        "• S -> a T | ε\n• T -> + S",
        "S\u{A0}->\u{A0}a\u{A0}T | ε\nT -> + S",
        "〈S〉 ::= a〈T〉 | ε\n〈T〉 ::= +〈S〉",
        "⟨ S ⟩ ::= a ⟨ T ⟩ | ε\n⟨ T ⟩ ::= + ⟨ S ⟩",
        "S \\to a T \\mid \\epsilon\nT \\to + S",
    ]
    .map(String::from)
    .to_vec();
    let arrows = ["–>", "—>", "−>", "−→", "⟹", "==>", "::==", "∷=", ":: =", "\u{F0AE}", "\u{F0E0}"];
    texts.extend(arrows.map(|arrow| format!("S {arrow} a T | ε\nT{arrow}+ S")));
    texts.extend(["│", "｜", "∣", "¦"].map(|bar| format!("S -> a T{bar}ε\nT -> + S")));
    texts.extend(
        ["∈", "∊", "є", "𝜖", "\u{F065}"].map(|empty| format!("S -> a T | {empty}\nT -> + S")),
    );
    let quotes = [("``", "''"), ("`", "'"), ("’", "’"), ("”", "”"), ("„", "“"), ("‘", "’")];
    texts.extend(
        quotes.map(|(open, close)| format!("S -> {open}a{close} T | ε\nT -> {open}+{close} S")),
    );
    for text in texts {
        let imported = Foreign::new("s.bnf", &text).imported;
        let rules = "#[tree]\npub mod s;\n\npub S ::= \"a\" T | empty;\nT ::= \"+\" S;\n";
        assert_eq!((&*imported.out, &*imported.err), (rules, ""), "{text}");
    }
}

#[test]
fn a_spelling_in_doubt_is_named() {
    let cases = [
        ("S -> a ∗ b", "(U+2217) is read as a terminal", "1:8"),
        ("S -> a ∈ b", "(U+2208) is read as a terminal", "1:8"),
        ("S -> a \u{200B} b", "(U+200B) is read as a terminal", "1:8"),
        ("S -> ﬁ a", "(U+FB01) is read as a terminal", "1:6"),
        ("S -> a T\nT ~> b", "this line has no arrow", "2:1"),
        ("S -> a T  T -> b", "this arrow is read as a terminal", "1:13"),
        ("S -> a '\\n'", "is read as an escape", "1:8"),
    ];
    for (text, message, place) in cases {
        Foreign::new("s.bnf", text).imported.says(0, &[message, &format!("s.bnf:{place}")]);
    }
}
