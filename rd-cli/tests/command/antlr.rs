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
fn the_header_is_ordered_unless_a_few_rules_suffice() {
    assert!(!grammar("s: 'a' s | 'b';").imported.out.contains("#[ordered]"));
    let many: String =
        ('a'..='e').map(|it| format!("{it}: '{it}' {it} '!'? | '{it}{it}';")).collect();
    grammar(&format!("s: a b c d e EOF; {many}")).has(&["#[ordered]\npub mod"]);
    grammar("s: t* EOF; t: 'if' t ('else' t)? | 'x';")
        .has(&["#[tree]\npub mod", "#[ordered]\nt ::="]);
    let grammar =
        grammar("s: t* EOF; t: 'if' t ('else' t)? | u; u: v ';' | w ';'; v: 'x'; w: 'x' | 'y';");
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
    assert_eq!(grammar.shape("{ a } b } ; # b { ; { } ;"), "[[{ [a [} b]] } ;] [# b { ;] [{ } ;]]");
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
fn a_lazy_loop_goes_on_until_the_rest_fits() {
    assert_eq!(grammar("s: .*? 'end' EOF; W: [a-z]+;").shape("a end b end"), "[[a [end b]] end]");
    let split = grammar("s: head tail EOF; head: 'x'+? 'y'??; tail: 'x'? 'y'* 'z';");
    assert_eq!(split.shape("x x x y z"), "[[x x] [x y z]]");
    assert_eq!(split.shape("x y z"), "[x [y z]]");
    assert_eq!(split.imported.err, "");
    grammar("s: 'a'*? 'b' EOF;").has(&["s ::= \"a\"* \"b\";"]);
}

#[test]
fn a_long_lazy_loop_is_not_too_deep() {
    let input = format!("{{ {}}}", "a ".repeat(3000));
    let folder =
        Folder::with(&[("G.g4", "grammar G; s: '{' .*? '}' EOF; A: 'a'; S: ' ' -> skip;")]);
    assert_eq!(folder.feed("parse G.g4 - --quiet", &input).status, 0);
}

#[test]
fn an_empty_alternative_keeps_its_place() {
    assert_eq!(grammar("s: x 'a'? EOF; x: | 'a';").tree("a"), "(s (x) \"a\")");
    assert_eq!(grammar("s: x 'a'? EOF; x: 'a' | ;").tree("a"), "(s (x \"a\"))");
}

#[test]
fn an_infix_operator_is_tried_before_a_postfix_one() {
    let grammar = grammar("s: e EOF; e: e '!' | e '!' e | '-' e | e '-' e | 'n';");
    assert_eq!(grammar.shape("n ! - n"), "[n ! [- n]]");
    assert_eq!(grammar.shape("n ! !"), "[[n !] !]");
}

#[test]
fn juxtaposition_keeps_its_place_among_operators() {
    let first = grammar("s: e EOF; e: e e | '-' e | e '-' e | 'n';");
    assert_eq!(first.shape("n - n"), "[n [- n]]");
    let last = grammar("s: e EOF; e: e '-' e | '-' e | e e | 'n';");
    assert_eq!(last.shape("n - n"), "[n - n]");
}

#[test]
fn an_inner_operand_takes_all_that_it_can() {
    let grammar = grammar("s: e EOF; e: e 'in' e 'to' e | e 'to' e | 'n';");
    assert_eq!(grammar.shape("n in n to n to n"), "[n in [n to n] to n]");
}

#[test]
fn an_operator_that_begins_another_does_not_bound_its_operand() {
    let grammar = grammar("s: e EOF; e: e '?' e ':' e | e '?' e | 'n';");
    assert_eq!(grammar.shape("n ? n ? n : n"), "[n ? [n ? n] : n]");
}

#[test]
fn a_prefix_in_another_rule_is_no_operator() {
    let grammar = grammar("s: e EOF; e: neg | '-' e | e '-' e | e '+' e | 'n'; neg: '-' e;");
    assert_eq!(grammar.shape("- n - n + n"), "[- [[n - n] + n]]");
}

#[test]
fn a_rule_that_never_ends_is_left_out() {
    let grammar = grammar("s: 'a' (list | 'b') EOF;\nlist: '(' list+ ')';");
    grammar.imported.says(0, &["no input matches it", "G.g4:3:1"]);
    assert_eq!(grammar.shape("a b"), "[a b]");
}

#[test]
fn the_options_of_a_group_are_passed_over() {
    let grammar = grammar("s: (options { greedy = false; } : 'a')* (: 'b') EOF;");
    assert_eq!(grammar.shape("a a b"), "[a a b]");
}

#[test]
fn code_that_can_change_the_language_is_marked_where_it_stood() {
    let rules = "s: A ({is(\"*/\")}? B | {enter();}) EOF;\nA: 'a' F;\nfragment F: {col() == 1}? '!';\nB: 'b' {setType(A);};";
    let grammar = grammar(rules);
    grammar.has(&[
        "A (/* TODO {is(\"* /\")}?: write a guard here",
        "/* TODO {enter();}: write it as an action",
        "// TODO {col() == 1}?: narrow the pattern, or use a mode or a hand-written token\ntoken A",
        "// TODO {setType(A);}: write what it does",
    ]);
    assert_eq!(grammar.imported.err.matches("warning[embedded_code]").count(), 4);
    grammar.imported.says(0, &["G.g4:2:7", "G.g4:4:13", "G.g4:5:8"]);
    assert_eq!((grammar.shape("a! b"), grammar.shape("a!")), ("[a! b]".into(), "a!".into()));
}

#[test]
fn a_predicate_does_not_hide_an_operand() {
    let grammar = grammar("s: e EOF; e: e '*' e {a()}? | e {b()}? '+' e | 'n';");
    assert_eq!(grammar.shape("n + n * n + n"), "[[n + [n * n]] + n]");
}

#[test]
fn other_code_is_reported_with_its_lines() {
    let rules = "@members { int x; }\ns returns [int n]: T {b(\"}\");}\nEOF {c();}\n{d();}\n{e();};\nT: 't';";
    let grammar = grammar(rules);
    let parts =
        ["an action is left out", "G.g4:2:1", "also in G.g4, lines 5, 6", "results and locals"];
    grammar.imported.says(0, &parts);
    assert!(
        !grammar.imported.err.contains("embedded_code") && !grammar.imported.out.contains("TODO")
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
