//! JSON with no types or actions: a validator that allocates nothing, and syntax trees for free.

rd_runtime::grammar! {
    /// Checks a JSON text.
    #[tree]
    pub mod json;

    skip r"[ \t\r\n]+";

    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#;

    value  ::= "null" | "true" | "false" | NUMBER | STRING | array | object;
    array  ::= "[" value ** "," "]";
    object ::= "{" member ** "," "}";
    member ::= STRING ":" value;
}
