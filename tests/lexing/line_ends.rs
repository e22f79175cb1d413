//! `line_end`, and the guards `space`, `line_break` and `end_of_input`.

use crate::compiler::{compile, refusals};
use crate::tables::{assert_sampled, interpret, read};
use crate::{assert_twins, grammar_and_text, shown};

grammar_and_text! { GO:
    #[tree]
    mod go;

    skip r"\s+|//[^\n]*";
    skip fenced("/*", "*/");
    skip "\\\n";
    token NAME = r"[a-z]+";
    soft "var";
    line_end ";" after NAME ")";

    file: usize ::= all:statement* => { all.len() };
    statement ::= "var" NAME ";" | e ";";
    e ::= NAME ("(" e ** "," ")")? ("+" e)?;
}

#[test]
fn a_line_end_is_a_token_after_those_that_are_listed() {
    let compiled = compile(GO);
    for (src, expected) in [
        ("a\nb", "a|\n|b|"),
        ("a +\n b // c\n\r\n  d\r\n f; e;\n", "a|+|b|\n|d|\r\n|f|;|e|;"),
        ("f(\n a,\n b) /* c\n */ g\n", "f|(|a|,|b|)||g|\n"),
        ("a \\\n + b /* c */ + d", "a|+|b|+|d|"),
        ("var\nvar x", "var|\n|var|x|"),
    ] {
        assert_eq!(read(&compiled, src).unwrap(), expected);
        assert_eq!(
            go::file(src),
            Ok(expected.split('|').filter(|it| matches!(it.trim(), "" | ";")).count())
        );
    }
    assert_eq!(
        shown(go::file("f(a\n)")).unwrap_err(),
        r#"1:4: expected "(", ",", ")" or "+", found "\n""#
    );
    assert!(go::file("f(a").unwrap_err().is_incomplete());
    assert_twins!(
        GO,
        go::file_parser(),
        ["a", "a ", "var ", "(", ")", "+", ";", "\n", "/*\n*/", "\\\n"]
    );
    assert_sampled(&compiled);
}

#[test]
fn a_faulty_line_end_is_refused() {
    let refused = |header: &str, declarations: &str| {
        refusals(&format!(r#"{header} mod m; {declarations} s ::= "a" ";";"#))
    };
    assert_eq!(refused("", r#"line_end ";" after s;"#), ["undefined_name"]);
    assert_eq!(refused("", r#"line_end ";" "a";"#), ["syntax"]);
    assert_eq!(refused("", &r#"line_end ";" after "a";"#.repeat(2)), ["duplicate"]);
    assert_eq!(refused("#[indent]", r#"line_end ";" after "a";"#), ["duplicate"]);
    assert_eq!(
        refused("", r#"extern T { "a" = T::A; ";" = T::B; } line_end ";" after "a";"#),
        ["extern_lexer"]
    );
    assert_eq!(
        read(&compile(r#"mod m; line_end ";" after ";"; s ::= ";"*;"#), ";\n\n").unwrap(),
        ";|\n"
    );
}

grammar_and_text! { CALLS:
    #[tree]
    #[ordered]
    mod calls;

    skip r"\s+";
    skip fenced("/*", "*/");
    token NAME = r"[a-z]+";
    split ">>";

    pub file: String ::= all:statement* => { all.join(" ") };
    statement: &'src str ::= NAME !space "(" ")" end => { "call" }
                           | NAME &space !line_break "(" ")" end => { "apply" }
                           | NAME end => { "name" }
                           | "(" ")" end => { "unit" }
                           | &(">" !space) ">" !space ">" end => { "shift" }
                           | "!" ">>"? !end_of_input => { "more" };
    end ::= ";" | &line_break | &end_of_input;
    pub last: bool ::= NAME &end_of_input => { true } | NAME ("(" ")")? => { false };
}

#[test]
fn guards_see_the_trivia_before_the_next_token() {
    let compiled = compile(CALLS);
    for (src, expected) in [
        ("f() \n f ();f/**/()", Ok("call apply apply")),
        ("f\n() /*\n*/ g", Ok("name unit name")),
        (">>; ! f", Ok("shift more name")),
        ("f /* */ g", Err(r#"1:9: expected "(", ";" or end of input, found "g""#)),
        ("f;!", Err(r#"1:4: expected NAME, "(", ">", "!" or ">>", found end of input"#)),
    ] {
        assert_eq!(shown(calls::file(src)).as_deref().map_err(String::as_str), expected);
        assert_eq!(interpret(&compiled, src), expected.map(drop).map_err(String::from));
    }
    assert!(calls::file("> >").is_err());
    assert_eq!(calls::last_parser().prefix("a "), Ok((true, " ")));
    assert_eq!(calls::last_parser().prefix("a ;"), Ok((false, " ;")));
    assert_twins!(
        CALLS,
        calls::file_parser(),
        ["f", "()", "(", " ", "\n", ";", ">", ">>", "!", "/*\n*/"]
    );
    assert_sampled(&compiled);
}

#[test]
fn the_machine_remembers_the_trivia_behind_tokens_that_it_has_dropped() {
    let (compiled, src) = (compile(CALLS), "f()\nf ()\n".repeat(1500));
    assert_eq!(calls::file(&src).unwrap(), ["call apply"; 1500].join(" "));
    assert_eq!(interpret(&compiled, &src), Ok(()));
    assert_eq!(calls::file(&(src + "f() f")).unwrap_err().line(), 3001);
}

#[test]
fn a_grammar_keeps_its_own_names() {
    let compiled = compile(r#"mod m; line_end ::= "a" &space "b" "!"? | "c"; space ::= "b" "!";"#);
    assert!(interpret(&compiled, "ab!").is_ok() && interpret(&compiled, "a b").is_err());
    assert_eq!(refusals(r#"mod m; s ::= "a" space;"#), ["undefined_name"]);
    let external = |guard: &str| {
        refusals(&format!(r#"mod m; extern T {{ "a" = T::A; }} s ::= "a" &{guard} "a";"#))
    };
    assert_eq!((external("space"), external("line_break")), (vec![], vec!["extern_lexer"]));
}
