//! ANTLR 4.

use crate::run::{Folder, Foreign};

/// A combined grammar that skips spaces.
#[track_caller]
fn grammar(rules: &str) -> Foreign {
    Foreign::new("G.g4", &format!("grammar G;\n{rules}\nWS: ' '+ -> skip;"))
}

#[test]
fn the_output_is_tidy_and_keeps_names() {
    let text = r#"/** Settings. */
grammar KeyValue;
// One of them.
pair : key=NAME '=' value ;
file : pair* EOF ;
value : NUMBER # Number
      | STRING # Text
      ;
NAME : LETTER (LETTER | DIGIT)* ;
NUMBER : DIGIT+ ('.' DIGIT DIGIT*)? ;
STRING : '"' ~["\r\n]* '"' ;
fragment LETTER : 'a'..'z' | [\p{Lu}] ;
fragment DIGIT : [0-9] ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
LINE : '//' .*? '\r'? '\n' -> skip ;
"#;
    let expected = r##"// Settings.

#[tree]
pub mod key_value;

token NAME = r"[\p{Lu}a-z][\p{Lu}0-9a-z]*";
token NUMBER = r"[0-9]+(\.[0-9]+)?";
token STRING = r#""[^\n\r"]*""#;
skip fenced("/*", "*/"); // COMMENT
skip r"//[^\n]*\n"; // LINE

// One of them.
pair ::= key:NAME "=" value;
pub file ::= pair*;

value ::= NUMBER // Number
        | STRING; // Text
"##;
    let imported = Foreign::new("G.g4", text).imported;
    assert_eq!((imported.out.as_str(), imported.err.as_str()), (expected, ""));
}

#[test]
fn earlier_alternatives_bind_tighter() {
    let rules = "s: e EOF;
        e: e '[' e ']' | <assoc=right> e '^' e | '-' e | e op=('*' | '/') e | e ('+' | MINUS) e
         | e '!' | <assoc = right> e '?' e ':' e | N;
        MINUS: '-'; N: [0-9];";
    let grammar = grammar(rules);
    grammar.has(&[
        "    postfix \"!\";\n    left \"+\" MINUS;\n    left \"*\" \"/\";\n    prefix \"-\";",
    ]);
    assert!(
        !grammar.imported.out.contains("#[level") && !grammar.imported.out.contains("#[ordered]")
    );
    assert_eq!(grammar.shape("1 - 2 - 3 * 4 !"), "[[[1 - 2] - [3 * 4]] !]");
    assert_eq!(grammar.shape("- 1 ^ 2 ^ 3 [ 4 ] * 5"), "[[- [1 ^ [2 ^ [3 [ 4 ]]]]] * 5]");
    assert_eq!(grammar.shape("1 ? 2 : 3 ? 4 : 5"), "[1 ? 2 : [3 ? 4 : 5]]");
}

#[test]
fn two_rules_may_order_the_same_operators_differently() {
    let grammar =
        grammar("s: a ';' b EOF; a: a '*' a | a '+' a | 'x'; b: b '+' b | b '*' b | b b | 'y';");
    assert_eq!(grammar.shape("x + x * x ; y + y * y y"), "[[x + [x * x]] ; [[[y + y] * y] y]]");
}

#[test]
fn the_header_is_ordered_only_if_a_choice_is_open() {
    assert!(!grammar("s: 'a' s | 'b';").imported.out.contains("#[ordered]"));
    let grammar =
        grammar("s: t* EOF; t: 'if' t ('else' t)? | u; u: v ';' | w ';'; v: 'x'; w: 'x' | 'y';");
    grammar.has(&["#[ordered]\npub mod"]);
    assert_eq!(grammar.shape("if if y ; else y ;"), "[if [if [y ;] else [y ;]]]");
    assert_eq!(grammar.tree("x;"), "(s (t (u (v \"x\") \";\")))");
}

#[test]
fn a_short_alternative_does_not_hide_a_longer_one() {
    let grammar = grammar(
        "s: e ('(' '!' ')')? EOF;\ne: N | 'x' | call | other; call: N '(' N ')'; other: 'x'; N: 'n';",
    );
    grammar.has(&["e ::= N | \"x\" | call | other;"]);
    assert_eq!(grammar.shape("n ( n ) ( ! )"), "[[n ( n )] ( ! )]");
    assert_eq!(grammar.shape("n ( ! )"), "[n ( ! )]");
    assert_eq!(grammar.tree("x"), "(s (e \"x\"))");
}

#[test]
fn the_first_lexer_rule_wins_a_tie() {
    let grammar =
        grammar("s: (a | b)* EOF; a: IF | 'do'; b: ID | 'to';\nIF: 'if';\nID: [a-z]+;\nTO: 'to';");
    assert_eq!(grammar.tree("if do iffy"), "(s (a \"if\") (a \"do\") (b \"iffy\"))");
    grammar.imported.says(0, &["never wins: \"to\" goes to `ID`", "G.g4:5:1"]);
}

#[test]
fn a_comment_does_not_take_what_a_longer_token_would() {
    let grammar = grammar(
        "s: (DOC | ARROW)* EOF; DOC: '/**' .*? '*/'; C: '/*' .*? '*/' -> skip; ARROW: '/*>';",
    );
    assert_eq!(grammar.shape("/** a */ /* b */ /** c */ /*>"), "[/** a */ /** c */ /*>]");
}

#[test]
fn an_escape_that_comes_first_keeps_a_lazy_loop_going() {
    let grammar = grammar(r#"s: S* EOF; S: '"' ('\\"' | .)*? '"';"#);
    assert_eq!(grammar.shape(r#""a\"b" "c""#), r#"["a\"b" "c"]"#);
}

#[test]
fn tokens_that_use_themselves() {
    let grammar = grammar("s: L* EOF; C: '(*' (C | .)*? '*)' -> skip;\nL: '[' L* ']';");
    grammar.has(&["skip nested(\"(*\", \"*)\");"]);
    grammar.imported.says(0, &["nests only 8 deep", "G.g4:3:1"]);
    assert_eq!(grammar.shape("(* (* *) *) [[][[]]] []"), "[[[][[]]] []]");
}

#[test]
fn a_nested_comment_behind_other_names() {
    let aliased =
        grammar("s: 'x'; C: F -> skip; fragment F: '{' (F | ANY)*? '}'; fragment ANY: .;");
    aliased.has(&["skip nested(\"{\", \"}\");"]);
    let unrolled = grammar("s: 'x'; C: ('/*' (C | .)*? '*/' | '#') -> skip;");
    unrolled.imported.says(0, &["nests only"]);
    assert_eq!(unrolled.shape("/* a */ x #"), "x");
}

#[test]
fn letter_case() {
    let all = grammar(
        "options { caseInsensitive = true; } s: 'go' ID UP EOF; UP options { caseInsensitive = false; }: 'U'; ID: [a-z]+;",
    );
    assert_eq!(all.shape("Go North U"), "[Go North U]");
    all.rejects("go north u");
    let words = grammar("options { caseInsensitive = true; } s: W+ EOF; W: 'north' | 'east';");
    words.has(&["#[ignore_case] token W = r\"north|east\";"]);
    assert_eq!(words.shape("NORTH east"), "[NORTH east]");
    grammar("s: GO EOF; GO: G O; fragment G: [gG]; fragment O: 'o' | 'O';")
        .has(&["#[ignore_case] token GO = \"go\";"]);
}

#[test]
fn the_end_of_the_input_inside_a_rule() {
    let grammar = grammar("file: line+; line: 'x'+ (';' | EOF); C: '#' ~';'* (';' | EOF) -> skip;");
    grammar.has(&["pub file"]);
    assert_eq!(grammar.shape("x x; x # y"), "[[x x ;] x]");
}

#[test]
fn wildcards_and_lazy_loops_in_parser_rules() {
    let grammar = grammar(
        "s: (block | rest)* EOF; block: '{' .*? '}' ';'; rest: '#' ~(';' | A)+ ';'; A: 'a'; B: 'b';",
    );
    assert_eq!(grammar.shape("{ a } b } ; # b { ; { } ;"), "[[{ a } b } ;] [# b { ;] [{ } ;]]");
    grammar.rejects("# a ;");
}

#[test]
fn modes_and_a_grammar_in_three_files() {
    let parser =
        "parser grammar P; options { tokenVocab = L; } import Tags; doc: (TEXT | tag)* EOF;";
    let tags = "parser grammar Tags; tag: '<' NAME+ CLOSE; doc: 'overridden';";
    let lexer = "lexer grammar L; OPEN: '<' -> pushMode(IN); TEXT: ~'<'+;
        mode IN; CLOSE: '>' -> popMode; NAME: [a-z]+; QUOTED: '`' ~'`'* '`' -> type(NAME); S: ' ' -> skip;";
    let grammar = Foreign::with(&[("P.g4", parser), ("Tags.g4", tags), ("L.g4", lexer)]);
    assert_eq!(grammar.shape("a b <c `>`> d"), "[a b  [< c `>` >]  d]");
    assert_eq!(Foreign::new("L.g4", lexer).shape("a<b>"), "[a < b >]");
}

#[test]
fn code_is_reported_with_its_lines() {
    let rules = "@members { int x; }\ns returns [int n]: {a()}? T {b(\"}\");}\nEOF {c();}\n{d();}\n{e();};\nT: 't';";
    let grammar = grammar(rules);
    grammar.imported.says(
        0,
        &[
            "an action is left out",
            "G.g4:2:1",
            "also in G.g4, lines 5, 6",
            "a predicate",
            "results and locals",
        ],
    );
    assert_eq!(grammar.shape("t"), "t");
}

#[test]
fn errors_have_a_place() {
    let cases = [
        ("s: 'a';", "expected `grammar Name;`, found `s`", "G.g4:1:1"),
        ("grammar G;\ns: 'a'\nt: 'b';", "expected an item, `|` or `;`, found `:`", "G.g4:3:2"),
        ("grammar G;\ns: 'a';\ns: 'b';", "`s` is defined twice", "G.g4:3:1"),
        ("grammar G;\nimport H;", "there is no H.g4 beside this file", "G.g4:2:8"),
        ("grammar G;\nA: [\\p{Nope}];", "`Nope` is not known", "G.g4:2:4"),
        ("grammar G;\nA: 'ab'..'z';", "one character", "G.g4:2:4"),
        ("grammar G;\nA: 'b' | 'z'..'a';", "runs backwards", "G.g4:2:10"),
        ("grammar G;", "the grammar has no rules", "G.g4:1:"),
    ];
    for (text, message, place) in cases {
        Folder::with(&[("G.g4", text)]).rd("import G.g4").says(1, &[message, place]);
    }
}
