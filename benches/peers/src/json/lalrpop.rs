use logos::Logos;

use super::value::{self, Value};

lalrpop_util::lalrpop_mod!(grammar, "/json/grammar.rs");

pub fn parse(src: &str) -> Result<Value<'_>, String> {
    let tokens = Token::lexer(src)
        .spanned()
        .map(|(token, span)| token.map(|it| (span.start, it, span.end)).or(Err("no token")));
    grammar::ValueParser::new().parse(tokens).map_err(|error| format!("{error:?}"))
}

#[derive(Clone, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'src> {
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'src str),
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#)]
    String(&'src str),
}
