//! The stack of lexer modes.

use crate::compiler::compile;
use crate::tables::interpret;
use crate::{grammar_and_text, shown};

grammar_and_text! { TEXT:
    mod strings;

    token NAME = r"[a-z]+";
    #[push(string)]
    token OPEN = "'";
    #[pop]
    token CLOSE = "}";

    mode string {
        token TEXT = r"[^'{]+";
        #[push(main)]
        token HOLE = "{";
        #[pop]
        token END = "'";
    }

    value: String ::= &(string "!") text:string "!" => { text.to_uppercase() }
                    | string
                    | first OPEN TEXT END => { "first".into() }
                    | second OPEN TEXT HOLE CLOSE END => { "second".into() }
                    | name:NAME => { format!("<{name}>") };
    first ::= "if" => {};
    second ::= "if" => {};
    string: String ::= OPEN parts:part* END => { parts.concat() };
    part: String ::= text:TEXT => { text.into() } | HOLE value:value CLOSE => { value };
}

#[test]
fn modes_nest_under_lookahead_and_guards() {
    let compiled = compile(TEXT);
    for (src, expected) in [
        ("' if } { a }{ 'b {c}'! } '", Ok(" if } <a>B <C> ")),
        ("if ' x'", Ok("first")),
        ("if ' x{ }'", Ok("second")),
        ("a }", Err(r#"1:3: expected end of input, found "}""#)),
        ("'a {b", Err(r#"1:6: expected "}", found end of input"#)),
    ] {
        assert_eq!(shown(strings::value(src)).as_deref().map_err(String::as_str), expected);
        assert_eq!(interpret(&compiled, src), expected.map(drop).map_err(String::from));
    }
    assert!(strings::value("'a {'b").unwrap_err().is_incomplete());
}

#[test]
fn the_stack_holds_a_thousand_modes() {
    rd_runtime::grammar! {
        mod flat;
        #[push(main)]
        token OPEN = "(";
        all ::= OPEN*;
    }
    assert_eq!(flat::all(&"(".repeat(1000)), Ok(()));
    let error = shown(flat::all(&"(".repeat(100_000))).unwrap_err();
    assert_eq!(error, "1:1001: lexer modes are nested more than 1000 deep");
}
