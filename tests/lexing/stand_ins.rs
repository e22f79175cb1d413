//! `soft` and `split` tokens, with lookahead, guards and the interpreter.

use crate::compiler::compile;
use crate::tables::interpret;
use crate::{grammar_and_text, shown};

grammar_and_text! { SOFT:
    mod soft;

    token NAME = r"[a-z]+";
    soft "type" "async";

    statement: String ::= "type" name:NAME "=" NAME => { format!("alias {name}") }
                        | name:NAME "=" value:NAME => { format!("set {name} to {value}") }
                        | "async" => { "keyword".into() }
                        | name:NAME => { format!("read {name}") }
                        | "if" guarded;
    guarded: String ::= &(NAME NAME NAME NAME NAME "!") names:NAME+ "!" => { names.join("+") }
                      | names:NAME+ "?" => { names.join("-") };
}

#[test]
fn a_soft_keyword_is_a_name_where_that_fits() {
    let compiled = compile(SOFT);
    for (src, expected) in [
        ("type a = b", Ok("alias a")),
        ("type type = type", Ok("alias type")),
        ("type = async", Ok("set type to async")),
        ("type", Ok("read type")),
        ("async", Ok("keyword")),
        ("async = a", Ok("set async to a")),
        ("if a type b async c !", Ok("a+type+b+async+c")),
        ("if type ?", Ok("type")),
        ("a = if", Err(r#"1:5: expected NAME, found "if""#)),
    ] {
        assert_eq!(shown(soft::statement(src)).as_deref().map_err(String::as_str), expected);
        assert_eq!(interpret(&compiled, src), expected.map(drop).map_err(String::from));
    }
}

grammar_and_text! { SPLIT:
    mod split;

    token NAME = r"[A-Za-z]+";
    split ">>" ">>>" ">=" ">>=";

    statement: String ::= ":" shown:type ["=" NAME] => { shown }
                        | NAME sign:(">>" | ">>>" | ">=" | ">>=" | ">") NAME => { sign.into() }
                        | "?" guarded;
    guarded: String ::= &(type "!") type "!" | type "." => { "plain".into() };
    type: String ::= NAME => { text!().into() }
                   | NAME "<" inner:type close:">" => { format!("{inner} {close} {}", text!()) };
}

#[test]
fn a_split_token_is_taken_in_parts_where_the_whole_does_not_fit() {
    let compiled = compile(SPLIT);
    for (src, expected) in [
        (": Box<Vec<T>>", Ok("T > Vec<T> > Box<Vec<T>>")),
        (": A<B<C<D>>>", Ok("D > C<D> > B<C<D>> > A<B<C<D>>>")),
        (": A<B<C>>= x", Ok("C > B<C> > A<B<C>>")),
        ("? A<B<C>> !", Ok("C > B<C> > A<B<C>>")),
        ("? A<B<C>> .", Ok("plain")),
        ("a >> b", Ok(">>")),
        ("a > > b", Err(r#"1:5: expected NAME, found ">""#)),
        (": A<B>>", Err(r#"1:7: expected "=" or end of input, found ">""#)),
    ] {
        assert_eq!(shown(split::statement(src)).as_deref().map_err(String::as_str), expected);
        assert_eq!(interpret(&compiled, src), expected.map(drop).map_err(String::from));
    }
}

#[test]
fn a_decision_may_look_past_the_first_part() {
    grammar_and_text! { TEXT:
        mod ahead;
        split ">>";
        s: u8 ::= one ">" ">" "x" | two ">" ">" "y" | ">>" => { 0 };
        one: u8 ::= "a" => { 1 };
        two: u8 ::= "a" => { 2 };
    }
    for (src, expected) in [("a >> x", 1), ("a >> y", 2), ("a > > y", 2)] {
        assert_eq!((ahead::s(src), interpret(&compile(TEXT), src)), (Ok(expected), Ok(())));
    }
}
