//! Yacc, Bison, Lex and grmtools.

use crate::run::{Folder, Foreign};

const CALCULATOR: &str = r#"/* A calculator. */
%{
#include <stdio.h> /* %% */
%}
%define api.value.type {double}
%token <double> NUM 258
%token LE "<="
%start input
%nonassoc "<="
%right '?' ':'
%left '-' '+'
%left '*'
%precedence NEG
%right '^'
%%
exp[result]
    : NUM
    | exp[left] '+' exp { $$ = $1 + $3; /* } */ puts("}"); }
    | exp '-' exp | exp '*' exp | exp '^' exp | exp LE exp
    | exp '?' exp ':' exp
    | '-' exp %prec NEG
    | '(' exp ')'
input: %empty | input line ;
line: exp '\n' | error '\n' ;
%%
int main(void) { return yyparse(); }
"#;

const LEXER: &str = r#"%option noyywrap
%{
#include "calc.h"
%}
DIGIT [[:digit:]]
%x TEXT
%%
{DIGIT}+ |
{DIGIT}*"."{DIGIT}+  { yylval = atof(yytext);
                       return NUM; }
"<="      return LE;
[ \t]+    ;
"/*"      BEGIN(TEXT);
<TEXT>.   ;
\n|.      return *yytext;
%%
"#;

#[test]
fn the_table_groups_as_in_bison() {
    let grammar = Foreign::with(&[("calc.y", CALCULATOR), ("calc.l", LEXER)]);
    grammar.has(&[
        "// A calculator.\n",
        "    prefix NEG;\n",
        "#[level(NEG)] \"-\" exp",
        "pub input ::=",
        "left:exp",
    ]);
    assert!(!grammar.imported.out.contains("#[greedy]"));
    let cases = [
        ("8 - 3 - .2", "[[8 - 3] - .2]"),
        ("1 + 2 * 3", "[1 + [2 * 3]]"),
        ("- 2 ^ 3 ^ 4 * 5", "[[- [2 ^ [3 ^ 4]]] * 5]"),
        ("1 ? 2 : 3 ? 4 : 5 <= 6", "[[1 ? 2 : [3 ? 4 : 5]] <= 6]"),
    ];
    for (input, shape) in cases {
        assert_eq!(grammar.shape(&format!("{input}\n")), format!("[{shape} \n]"));
    }
    grammar.rejects("1 <= 2 <= 3\n");
}

#[test]
fn what_is_left_out_is_reported_with_its_line() {
    let grammar = Foreign::with(&[("calc.y", CALCULATOR), ("calc.l", LEXER)]);
    let parts = [
        "calc.y:2:1",
        "an action is left out",
        "calc.y:18:25",
        "`error` is left out",
        "calc.y:24:18",
    ];
    grammar.imported.says(0, &parts);
}

#[test]
fn without_a_lexer_a_token_matches_its_alias_or_its_name() {
    let grammar = Foreign::new("calc.y", CALCULATOR);
    grammar.imported.says(0, &["matches its own name", "calc.y:6:17"]);
    assert_eq!(grammar.shape("NUM <= NUM\n"), "[[NUM <= NUM] \n]");
}

#[test]
fn a_shift_becomes_greedy_only_where_there_is_a_conflict() {
    let grammar = Foreign::new("if.y", "%%\nall: s | all s;\ns: 'i' s | 'i' s 'e' s | 'x';");
    grammar.has(&["\n\npub all ::=", "#[greedy]\ns ::="]);
    assert_eq!(grammar.shape("i i x e x"), "[i [i x e x]]");
}

#[test]
fn a_conflict_that_the_table_cannot_hold_becomes_a_guard() {
    let text = "%nonassoc 'q'\n%left ')'\n%%\nrow: '(' query ')' | '(' value ')' | '[' value ')';\nvalue: query %prec 'q' | 'n';\nquery: 'q';";
    let grammar = Foreign::new("g.y", text);
    grammar.has(&[r#""(" !(query ")") value ")""#]);
    assert_eq!(grammar.imported.err, "");
    assert_eq!(grammar.tree("( q )"), r#"(row "(" (query "q") ")")"#);
    assert_eq!(grammar.tree("[ q )"), r#"(row "[" (value (query "q")) ")")"#);
}

#[test]
fn an_action_inside_an_alternative_takes_part_in_conflicts() {
    let grammar = Foreign::new("g.y", "%%\ns: 'a' { f(); } 'b' 'c' | 'a' 'b' 'd';");
    grammar.imported.says(0, &["never let Yacc finish it", "g.y:2:1"]);
    assert_eq!(grammar.shape("a b d"), "[a b d]");
    grammar.rejects("a b c");
}

#[test]
fn the_end_token_is_the_end_of_the_input() {
    let grammar =
        Foreign::new("g.y", "%token END 0\n%%\nlist: item | list item;\nitem: 'a' ';' | 'a' END;");
    assert_eq!(grammar.shape("a ; a"), "[[a ;] a]");
    grammar.rejects("a a ;");
    grammar.has(&[r#""a" &end_of_input;"#]);
    let named = Foreign::new("g.y", "%token END 0\n%%\ns: end_of_input END;\nend_of_input: 'a';");
    named.has(&["s ::= end_of_input_2 &end_of_input;"]);
}

#[test]
fn a_character_and_an_alias_of_the_same_text_are_two_tokens() {
    let grammar =
        Foreign::new("g.y", "%token NEG \"-\"\n%left '-'\n%%\ne: 'n' | e '-' e | NEG 'n';");
    grammar.imported.says(0, &["no token `NEG`"]);
    grammar.rejects("- n");
}

#[test]
fn what_is_not_carried_over_is_reported_with_its_rule_and_token() {
    let text = "%left ':'\n%%\ne: 'n' | e ':' e ':' e;";
    Foreign::new("g.y", text)
        .imported
        .says(0, &[r#"in `e` before `":"` is not carried over"#, "g.y:3:1"]);
    let text = "%glr-parser\n%%\ne: 'n' | e e;";
    Foreign::new("g.y", text).imported.says(0, &["as in an LALR(1) parser", "g.y:1:1"]);
    assert_eq!(Foreign::new("g.y", "%glr-parser\n%%\ne: 'n' | e 'n';").imported.err, "");
}

#[test]
fn grmtools() {
    let grammar = "%start Sum\n%epp INT \"a number\"\n%%\nSum -> Result<u64, std::fmt::Error>: Sum 'PLUS' 'INT' { f::<'a>() } | 'INT' ;";
    let lexer = "%%\n[0-9]+ \"INT\"\n\\+ \"PLUS\"\n/[*].*?[*]/ ;\n#.*?$ ;\n[\\n ]+ ;";
    assert_eq!(
        Foreign::with(&[("g.y", grammar), ("g.l", lexer)]).shape("1 /* \n */ + # +\n 2 #"),
        "[1 + 2]"
    );
}

#[test]
fn a_line_of_grmtools_that_cannot_be_read_is_reported() {
    let lexer = "%%\n// Digits.\n[0-9]+ \"INT\"\n\n/[*] <+COMMENT>;\n";
    let imported = Foreign::with(&[("g.y", "%%\ns: 'INT';"), ("g.l", lexer)]).imported;
    imported.says(0, &["start condition", "g.l:5:1"]);
    assert_eq!(imported.err.matches("g.l:").count(), 1, "{}", imported.err);
}

#[test]
fn an_include_does_not_make_a_lexer_one_of_grmtools() {
    for lexer in [
        "%%\n[0-9]+ return N;\n%%\n#include \"main.c\"\n",
        "%%\n%{\n#include \"start.c\"\n%}\n[0-9]+ return N;\n",
    ] {
        assert_eq!(Foreign::with(&[("g.y", "%%\ns: N;"), ("g.l", lexer)]).shape("12"), "12");
    }
}

#[test]
fn only_whole_words_of_an_action_count() {
    let lexer = "%%\nbegin { puts(\"return\"); return K_BEGIN; }\n\" \" { /* returns nothing */ }";
    let grammar = Foreign::with(&[("g.y", "%%\ns: K_BEGIN K_BEGIN;"), ("g.l", lexer)]);
    assert_eq!(grammar.imported.err, "");
    assert_eq!(grammar.shape("begin begin"), "[begin begin]");
}

#[test]
fn a_question_mark_makes_a_repetition_optional() {
    let grammar =
        Foreign::with(&[("g.y", "%%\ns: N N;"), ("g.l", "%%\nn[0-9]+?(?i:x)? return N;")]);
    assert_eq!(grammar.shape("n12Xn"), "[n12X n]");
}

#[test]
fn a_macro_that_may_return_is_no_skip() {
    for action in ["RETURN(N);", "return_token (N);", "BEGIN_STRING();"] {
        let grammar = Foreign::with(&[("g.y", "%%\ns: 'x';"), ("g.l", &format!("%%\nn {action}"))]);
        grammar.imported.says(0, &["does more than return", "g.l:2:1"]);
    }
}

#[test]
fn every_pattern_of_a_token_has_its_precedence() {
    let text = "%left NE\n%left '+'\n%%\ne: e NE e | e '+' e | N;";
    let lexer = "%%\n\"<>\" return NE;\n[0-9] return N;\n\"!=\" return NE;";
    let grammar = Foreign::with(&[("g.y", text), ("g.l", lexer)]);
    assert_eq!(grammar.shape("1+2!=3<>4!=5"), "[[[[1 + 2] != 3] <> 4] != 5]");
}

#[test]
fn errors_have_a_place() {
    let cases = [
        ("%token A\ns: A;", "the `%%` before the rules", "g.y:2:"),
        ("%%\ns 'a';", "expected `:`", "g.y:2:3"),
        ("%%\ns: 'a' { f(;", "no `}` closes this `{`", "g.y:2:8"),
        ("%%\ns: 'a' = b c;", "expected `{`, found `b`", "g.y:2:10"),
        ("%start t\n%%\ns: 'a';", "there is no rule `t`", "g.y:1:8"),
        ("%%\ns: error;", "no input that is free of errors", "g.y:2:1"),
    ];
    for (text, message, place) in cases {
        Folder::with(&[("g.y", text)]).rd("import g.y").says(1, &[message, place]);
    }
}

#[test]
fn prec_bounds_every_sign_of_an_alternative() {
    let text =
        "%left '<'\n%left '*'\n%left P\n%%\ne: 'n' | e op e %prec P | e '*' e;\nop: '<' | '>';";
    assert_eq!(Foreign::new("g.y", text).shape("n < n * n"), "[[n < n] * n]");
}
