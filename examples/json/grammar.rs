//! JSON as RFC 8259 defines it, to a [`Value`].

use super::value::{Member, Value, number, unquote};

rd_runtime::grammar! {
    /// Parses a JSON text.
    pub mod json;

    skip r"[ \t\r\n]+";

    #[name("a number")]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    #[name("a string")]
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#;

    pub value: Value<'src> ::= "null" => { Value::Null }
                             | "true" => { Value::Bool(true) }
                             | "false" => { Value::Bool(false) }
                             | n:NUMBER => { Value::Number(number(n)?) }
                             | s:STRING => { Value::String(unquote(s)?) }
                             | "[" elements:value ** "," "]" => { Value::Array(elements) }
                             | "{" members:member ** "," "}" => { Value::Object(members) };

    member: Member<'src> ::= (name:STRING => { unquote(name)? }) ":" value;
}
