//! The tokens of a Flex file.

use crate::run::{Folder, Foreign};

/// It takes any tokens, each in a rule of its own name.
pub const GRAMMAR: &str = "%token A B C\n%%\ns: %empty | s a | s b | s c;\na: A; b: B; c: C;";

/// With a grammar like [`GRAMMAR`], but of only the tokens that the text has.
#[track_caller]
fn lexer(text: &str) -> Foreign {
    let is_returned =
        |name: &&str| [";", ")"].iter().any(|it| text.contains(&format!("{name}{it}")));
    let grammar: Vec<_> = ["A", "B", "C"].into_iter().filter(is_returned).collect();
    let uses: String = grammar.iter().map(|it| format!(" | s {}", it.to_lowercase())).collect();
    let rules: String = grammar.iter().map(|it| format!("{}: {it};", it.to_lowercase())).collect();
    Foreign::with(&[("g.y", &format!("%%\ns: %empty{uses};\n{rules}")), ("g.l", text)])
}

/// As `a:text b:text`.
#[track_caller]
fn tokens(lexer: &Foreign, input: &str) -> String {
    let tree = lexer.tree(input);
    let tokens = tree.split('(').filter_map(|node| node.split_once(" \""));
    let tokens = tokens.map(|(rule, rest)| format!("{rule}:{}", rest.split('"').next().unwrap()));
    tokens.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn reads(text: &str, input: &str, expected: &str) {
    let lexer = lexer(text);
    assert_eq!((tokens(&lexer, input).as_str(), lexer.imported.err.as_str()), (expected, ""));
}

#[test]
fn an_action_is_read_to_its_end() {
    for action in [
        "{ count++; } return A;",
        "%{\n  return A;\n%}",
        "{ /* an error */\n  if (n) { n = atoi(yytext); } else puts(\"return }\");\n  return (int) (A); }",
        "|\ny return yy::parser::token::A;",
        "return yy::parser::make_A(place); // A;",
        "GIVE(A);",
        "{ note(); ONCE(A); }",
    ] {
        let macros =
            "%{\n#define GIVE(t) return t\n#define ONCE(t) do { \\\n n++; GIVE(t); } while (0)\n%}";
        let note = "static void note(void) { if (n) return; ECHO; }";
        reads(&format!("{macros}\n%%\nx {action}\n%%\n{note}"), "xx", "a:x a:x");
    }
}

#[test]
fn an_action_that_is_not_understood_gives_no_token_and_no_skip() {
    for action in [
        "if (yyleng == 1) return A;",
        "{ if (deep) BEGIN(INITIAL); return A; }",
        "return keyword(yytext);",
        "return kind;",
        "return n ? A : B;",
        "FROM_A_HEADER(A);",
        "FROM_A_HEADER;",
        "EITHER(A);",
        "eat();",
        "{ n = indirectly(); }",
        "{ yyless(0); return A; }",
        "{ yymore(); }",
        "REJECT;",
        "yyerror(\"bad\");",
        "{ if (n) break; return A; }",
    ] {
        let macros = "%{\n#if X\n#define EITHER(t) return t\n#else\n#define EITHER(t)\n#endif\n%}";
        let code = "int indirectly() { return eat(); }\nint eat() { return input(); }";
        let lexer = lexer(&format!("{macros}\n%%\nx {action}\ny return A;\n. ;\n%%\n{code}"));
        lexer.imported.says(0, &["warning[embedded_code]", "g.l:9:1"]);
        lexer.has(&["// TODO "]);
        lexer.rejects("yx");
        assert_eq!(tokens(&lexer, "yz"), "a:y");
    }
}

#[test]
fn code_outside_the_rules_that_steers_the_lexer_is_reported() {
    for (text, place) in [
        ("%x S\n%%\n  if (n) BEGIN(S);\nx return A;", "g.l:3:1"),
        ("%{\n#define YY_USER_ACTION if (n) return 0;\n%}\n%%\nx return A;", "g.l:1:1"),
        ("%x S\n%%\nx return A;\n%%\nvoid raw(void) { BEGIN S; }", "g.l:5:1"),
        ("%%\nx return A;\n<<EOF>> return A;", "g.l:3:1"),
    ] {
        lexer(text).imported.says(0, &["warning[embedded_code]", place]);
    }
    reads(
        "%{\n#define YY_USER_ACTION at += yyleng;\n%}\n%%\n  at = 0;\nx return A;\n<<EOF>> yyterminate();",
        "x",
        "a:x",
    );
}

#[test]
fn start_conditions_are_modes() {
    let text = "%x RAW\n%s LOUD\n%%\n\"<\" BEGIN RAW;\n! BEGIN(LOUD);\n<LOUD>x return B;\nx return A;\n\
                <RAW>{\n  \">\" BEGIN(0);\n  [^>?]+ return C;\n}\n<*>\"?\" { BEGIN(INITIAL); return C; }";
    reads(text, "x<x!>x!x<x?x", "a:x c:x! a:x b:x c:x c:? a:x");
}

#[test]
fn the_stack_of_start_conditions() {
    let text = "%option stack\n%x IN\n%%\n<INITIAL,IN>\"[\" yy_push_state(IN);\n<IN>\"]\" yy_pop_state();\n<IN>x return B;\nx return A;";
    reads(text, "x[[x]x]x", "a:x b:x b:x a:x");
}

#[test]
fn text_that_no_rule_matches_is_skipped_unless_an_option_says_no() {
    reads("%%\nxy return A;", "?xxy\né", "a:xy");
    lexer("%option nodefault\n%%\nxy return A;").rejects("xy ");
}

#[test]
fn the_input_may_end_early() {
    reads(
        "%%\n\"#\" yyterminate();\n\"#x\" return B;\n\\. return 0;\nx return A;",
        "x#x#\nx",
        "a:x b:#x",
    );
}

#[test]
fn the_forms_of_a_pattern() {
    reads("WORD {LETTER}+\nLETTER [a-z]{-}[x]{+}[0]\n%%\n{WORD} return A;", "ab0xc", "a:ab0 a:c");
    reads("%option caseless\n%%\nx[^y]+ return A;\n(?-i:q) return B;", "XzYQq", "a:Xz b:q");
    reads("%option nocaseless\n%%\nx return A;", "Xx", "a:x");
    reads(
        "%%\n(?x: x /* or */ |\n y ){2} return A;\n[[:^alpha:]]{-}[!]+ return B;",
        "xy1!",
        "a:xy b:1",
    );
    reads("%%\nx^$y\\u41\\101&&[~~&&] return A;", "x^$yu41A&&~", "a:x^$yu41A&&~");
}

#[test]
fn bytes_above_127_are_utf8() {
    reads("%%\n[a-z\\200-\\377]+ return A;", "né€😀 x", "a:né€😀 a:x");
    reads(
        "%%\n[\\xC2-\\xDF][\\x80-\\xBF] return A;\n\\xE2\\x82\\xAC|→ return B;",
        "éж€→😀",
        "a:é a:ж b:€ b:→",
    );
    // The dot is one byte.
    reads("%%\n\\<.> return A;", "<é><e>", "a:<e>");
    lexer("%%\nx. return A;").imported.says(0, &["inside a character", "g.l:2:1"]);
}

#[test]
fn a_character_token_has_the_patterns_that_return_it() {
    let grammar = "%left '&'\n%left '+'\n%%\ne: e '&' e | e '+' e | N;";
    let text = "%%\nand return '&';\n[0-9] return N;\n\" \" ;\n[+?] return *yytext;\n\\? ;";
    let grammar = Foreign::with(&[("g.y", grammar), ("g.l", text)]);
    assert_eq!(grammar.imported.err.matches("warning").count(), 1, "{}", grammar.imported.err);
    grammar.imported.says(0, &["never wins", "g.l:6:1"]);
    assert_eq!(grammar.shape("1 and 2 + 3 and 4"), "[[1 and [2 + 3]] and 4]");
    grammar.rejects("1 & 2");
    grammar.rejects("1 ?");
    let unlexed = Foreign::with(&[("g.y", "%%\ns: 'x' 'y';"), ("g.l", "%%\nx return 'x';")]);
    unlexed.imported.says(0, &["no pattern returns 'y'"]);
}

#[test]
fn context_becomes_an_assertion_and_comes_first() {
    let text = "%%\n[a-z]+ return A;\n[a-z]+/\"(\" return B;\n^#|%|@@ ;\n[ ]+$ return C;";
    let lexer = lexer(text);
    lexer.has(&[
        r#"token B = r"[a-z]+(?=\()";
token C = r" +(?=\n)";
token A"#,
        r#"skip r"^([#%]|@@)";"#,
    ]);
    assert_eq!(lexer.imported.err, "");
}

#[test]
fn context_that_may_cut_the_input_otherwise_is_reported() {
    let longer = lexer("%%\n[0-9]+/\"..\" return A;\n[0-9]+\\. return B;");
    longer.imported.says(0, &["does not count towards the longest match", "g.l:2:1"]);
    lexer("%%\nx/[ ]*= return A;").imported.says(0, &["unbounded length", "g.l:2:1"]);
}

#[test]
fn a_pattern_that_cannot_be_read_is_reported() {
    for pattern in ["{NONE}", "{SELF}", "{END}", "(x", "[z-a]", "x{2,1}"] {
        let lexer = lexer(&format!("SELF x{{SELF}}\nEND x$\n%%\n{pattern} return B;\ny return A;"));
        lexer.imported.says(0, &["a pattern is left out", "g.l:4:1"]);
        lexer.rejects("yx");
    }
}

#[test]
fn errors_have_a_place() {
    for (text, message) in [
        ("%%\n<S>x ;", "there is no start condition `S`"),
        ("%%\nx { return A;\ny ;", "no `}` closes this action"),
        ("%%\nx %{ return A;", "no `%}` closes this"),
        ("%%\nx ; /* y", "never closed"),
        ("D x\n%x S", "the `%%` before the rules"),
    ] {
        Folder::with(&[("g.y", GRAMMAR), ("g.l", text)])
            .rd("import g.y")
            .says(1, &[message, "g.l:2:"]);
    }
}

#[test]
fn a_token_with_no_pattern_does_not_shadow_one_with_trailing_context() {
    let with = |rules: &str| Foreign::with(&[("g.y", GRAMMAR), ("g.l", &format!("%%\n{rules}"))]);
    let kept = with("A/x return B;\nx return C;\n");
    kept.imported.says(0, &["no token `A` can be read here"]);
    assert_eq!(tokens(&kept, "Ax"), "b:A c:x");
    let lost = with("[AC]/x return B;\n");
    lost.imported.says(0, &["never wins"]);
    assert_eq!(tokens(&lost, "AC"), "a:A c:C");
}
