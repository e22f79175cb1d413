//! What the lexer of ANTLR does beyond the longest match.

use crate::run::{Folder, Foreign};

/// A lexer grammar. Its entry takes any tokens.
#[track_caller]
fn lexer(rules: &str) -> Foreign {
    Foreign::new("L.g4", &format!("lexer grammar L;\n{rules}"))
}

#[test]
fn an_opener_with_no_closer_is_read_as_shorter_tokens() {
    let lexer = lexer("C: '/*' .*? '*/' -> skip; DIV: '/'; STAR: '*'; A: 'a';");
    assert_eq!(lexer.shape("a/*a*/a/*a"), "[a a / * a]");
}

#[test]
fn more_joins_pieces_that_are_each_the_longest_match() {
    let lexer = lexer(
        "LT: '<'; OPEN: '<?' -> more, pushMode(IN); OTHER: .;
         mode IN; PI: '?>' -> popMode; TEXT: . -> more;",
    );
    assert_eq!(lexer.imported.err, "");
    assert_eq!(lexer.shape("<?a??>b?><"), "[<?a??> b ? > <]");
    // ANTLR does not go back to `<` once a `more` has matched.
    lexer.rejects("<?a");
}

#[test]
fn the_last_piece_tells_the_token_and_the_mode() {
    let parser = "parser grammar P; options { tokenVocab = L; } s: (text | bad | AFTER)* EOF; text: TEXT; bad: BAD;";
    let lexer = "lexer grammar L; Q: '\"' -> more, mode(S);
        mode S; TEXT: '\"' -> mode(DEFAULT_MODE); BAD: '!' -> mode(T); PART: [a-z]+ -> more;
        mode T; AFTER: '\"';";
    let grammar = Foreign::with(&[("P.g4", parser), ("L.g4", lexer)]);
    assert_eq!(grammar.tree(r#""ab""c!""#), r#"(s (text "\"ab\"") (bad "\"c!") "\"")"#);
}

#[test]
fn pieces_that_nest_without_bound_are_reported() {
    let lexer = lexer(
        "O: '(' -> more, pushMode(M);\nmode M; I: '(' -> more, pushMode(M); C: ')' -> more, popMode; X: 'x';",
    );
    lexer.imported.says(0, &["`more` becomes a skip", "L.g4:2:1"]);
}

#[test]
fn an_empty_token_falls_back_to_another_mode() {
    let parser = "parser grammar P; options { tokenVocab = L; } s: (W | '+' | end)* EOF; end: END;";
    let lexer = "lexer grammar L; W: [a-z]+ -> mode(AFTER); PLUS: '+'; S: [ \\n]+ -> skip;
        mode AFTER; END: '\\n' -> mode(DEFAULT_MODE); B: ' ' -> skip; NONE: -> mode(DEFAULT_MODE), skip;";
    let grammar = Foreign::with(&[("P.g4", parser), ("L.g4", lexer)]);
    assert_eq!(grammar.imported.err, "");
    // The longer white space of the main mode must not take the line end after `a`.
    assert_eq!(grammar.tree("a \n\nb+\nc d"), r#"(s "a" (end "\n") "b" "+" "c" "d")"#);
}

#[test]
fn an_empty_token_that_pops_falls_back_to_whichever_mode_is_below() {
    let lexer = lexer(
        "A: 'a' -> pushMode(N); X: 'x'+; O: '(' -> pushMode(M);
         mode M; B: 'b' -> pushMode(N); Y: 'x'; C: ')' -> popMode;
         mode N; D: [0-9]; NONE: -> popMode, skip;",
    );
    assert_eq!(lexer.shape("a1xx(b2xx)xx"), "[a 1 xx ( b 2 x x ) xx]");
}

#[test]
fn an_empty_token_that_the_parser_sees_is_optional_and_reported() {
    let parser = "parser grammar P; options { tokenVocab = L; } s: ('=' VALUE)* EOF;";
    let lexer = "lexer grammar L; EQ: '=' -> pushMode(V);\nmode V; VALUE: [a-z]* -> popMode;";
    let grammar = Foreign::with(&[("P.g4", parser), ("L.g4", lexer)]);
    grammar.imported.says(0, &["can be empty is optional", "L.g4:2:9"]);
    assert_eq!(grammar.shape("=a==b"), "[= a = = b]");
}

#[test]
fn a_token_may_pop_or_push_several_modes() {
    let lexer = lexer(
        "A: 'a' -> pushMode(X); BOTH: '2' -> pushMode(X), pushMode(Y); W: 'w'+;
         mode X; B: 'b' -> pushMode(Y); V: 'w';
         mode Y; ONE: '.' -> popMode; TWO: ':' -> popMode, popMode;",
    );
    assert_eq!(lexer.imported.err, "");
    assert_eq!(lexer.shape("ab.wwb:ww2:ww2.ww"), "[a b . w w b : ww 2 : ww 2 . w w]");
}

#[test]
fn a_stack_that_cannot_be_followed_is_reported() {
    let lexer =
        lexer("A: 'a' -> pushMode(X);\nmode X; B: 'b' -> pushMode(X); C: 'c' -> popMode, popMode;");
    lexer.imported.says(0, &["followed only so far", "L.g4:3:9"]);
}

#[test]
fn the_last_of_skip_and_type_counts() {
    assert_eq!(
        lexer("A: 'a'; B: 'b' -> skip, type(A); C: 'c' -> type(A), skip;").shape("abc"),
        "[a b]"
    );
}

#[test]
fn a_token_nests_in_any_letter_case() {
    let lexer =
        lexer("options { caseInsensitive = true; }\nB: 'do' (B | .)*? 'od'; S: ' ' -> skip;");
    lexer.imported.says(0, &["an opener without a closer of its own is an error", "L.g4:3:1"]);
    assert_eq!(lexer.shape("DO do x OD Od do od"), "[DO do x OD Od do od]");
}

#[test]
fn a_token_that_nests_does_not_hide_one_with_its_opener() {
    let lexer = lexer("DOC: '{!' ~'}'* '}'; C: '{' (C | .)*? '}' -> skip; A: 'a';");
    assert_eq!(lexer.shape("{x{}}a{!y}"), "[a {!y}]");
}

#[test]
fn comments_of_several_kinds_nest_as_one() {
    let lexer = lexer(
        "A: 'a'; PLAIN: '(*' (~[*!?] | ANY) (ANY | ~'*')*? '*)' -> skip; DOC: '(*!' (ANY | ~'*')*? '*)' -> skip;
         ASK: '(*?' (ANY | '.') (ANY | ~'*')*? '*)' -> skip; fragment ANY: PLAIN | DOC | ASK;",
    );
    lexer.imported.says(0, &["may now hold any text between \"(*\" and \"*)\""]);
    assert_eq!(lexer.shape("a(* (*! (* (* (*?.*)*)*)*)*)a"), "[a a]");
}

#[test]
fn only_the_lexer_sets_the_letter_case() {
    let parser = "parser grammar P; options { tokenVocab = L; caseInsensitive = true; } s: A EOF;";
    Foreign::with(&[("P.g4", parser), ("L.g4", "lexer grammar L; A: 'a';")]).rejects("A");
}

#[test]
fn unicode_blocks_and_emoji() {
    let lexer = lexer(
        r"G: [\p{InGreek}]+; L: [\p{InLatin_Extended-A}\p{Cs}]+; E: [\p{EmojiPresentation=EmojiDefault}]+; T: [\p{EmojiPresentation=TextDefault}]+;",
    );
    assert_eq!(lexer.shape("αϢāſ😀🎉©™"), "[αϢ āſ 😀🎉 ©™]");
    // It is of the script, but of another block.
    lexer.rejects("ἀ");
}

#[test]
fn messages_call_a_retyped_token_by_its_type() {
    let grammar = "grammar G; s: A NL EOF; NL: [\\r\\n]+; A: 'a'; C: '#' ~[\\n]* -> type(NL);";
    let folder = Folder::with(&[("G.g4", grammar)]);
    folder.feed("parse G.g4 -", "a#b").ok();
    folder.feed("parse G.g4 -", "aa").says(1, &["expected NL, found"]);
}
