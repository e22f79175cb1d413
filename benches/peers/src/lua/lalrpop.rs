use logos::{FilterResult, Lexer, Logos};

use super::ast::{self, Block};
use super::strings;

lalrpop_util::lalrpop_mod!(grammar, "/lua/grammar.rs");

pub fn parse(src: &str) -> Result<Block<'_>, String> {
    let start = if src.starts_with("#!") { src.find('\n').unwrap_or(src.len()) } else { 0 };
    let tokens = Token::lexer(&src[start..])
        .spanned()
        .map(|(token, span)| token.map(|it| (span.start, it, span.end)).or(Err("no token")));
    grammar::BlockParser::new().parse(tokens).map_err(|error| format!("{error:?}"))
}

#[derive(Clone, Debug, Logos)]
#[logos(skip r"[\t-\r ]+")]
#[rustfmt::skip]
pub enum Token<'src> {
    #[token("and")] And, #[token("break")] Break, #[token("do")] Do, #[token("else")] Else,
    #[token("elseif")] Elseif, #[token("end")] End, #[token("false")] False, #[token("for")] For,
    #[token("function")] Function, #[token("goto")] Goto, #[token("if")] If, #[token("in")] In,
    #[token("local")] Local, #[token("nil")] Nil, #[token("not")] Not, #[token("or")] Or,
    #[token("repeat")] Repeat, #[token("return")] Return, #[token("then")] Then,
    #[token("true")] True, #[token("until")] Until, #[token("while")] While, #[token("+")] Plus,
    #[token("-")] Minus, #[token("*")] Star, #[token("/")] Slash, #[token("//")] Slashes,
    #[token("%")] Percent, #[token("^")] Caret, #[token("#")] Hash, #[token("&")] Ampersand,
    #[token("~")] Tilde, #[token("|")] Bar, #[token("<<")] Shl, #[token(">>")] Shr,
    #[token("==")] Eq, #[token("~=")] Ne, #[token("<=")] Le, #[token(">=")] Ge, #[token("<")] Lt,
    #[token(">")] Gt, #[token("=")] Assign, #[token("(")] Open, #[token(")")] Close,
    #[token("{")] OpenBrace, #[token("}")] CloseBrace, #[token("[")] OpenBracket,
    #[token("]")] CloseBracket, #[token("::")] Colons, #[token(";")] Semicolon,
    #[token(":")] Colon, #[token(",")] Comma, #[token(".")] Dot, #[token("..")] Concat,
    #[token("...")] Dots,

    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'src str),
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9A-Fa-f]+\.?[0-9A-Fa-f]*|\.[0-9A-Fa-f]+)([pP][+-]?[0-9]+)?")]
    Numeral(&'src str),
    #[regex(r#""([^"\\\r\n]|\\(z[\t-\r ]*|\r\n|\n\r|(?s:.)))*""#)]
    #[regex(r"'([^'\\\r\n]|\\(z[\t-\r ]*|\r\n|\n\r|(?s:.)))*'")]
    Short(&'src str),
    #[regex(r"\[=*\[", |lexer| close(lexer, 0).map(|()| lexer.slice()))]
    Long(&'src str),
    #[token("--", line_comment)]
    #[regex(r"--\[=*\[", long_comment)]
    Comment,
}

/// Takes the text up to the closer of the long bracket that begins `start` bytes into the match.
fn close<'src>(lexer: &mut Lexer<'src, Token<'src>>, start: usize) -> Option<()> {
    let (level, rest) = (&lexer.slice()[start + 1..lexer.slice().len() - 1], lexer.remainder());
    let after = rest
        .match_indices(']')
        .find_map(|(at, _)| rest[at + 1..].strip_prefix(level)?.strip_prefix(']'))?;
    lexer.bump(rest.len() - after.len());
    Some(())
}

fn line_comment<'src>(lexer: &mut Lexer<'src, Token<'src>>) -> logos::Skip {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
    logos::Skip
}

fn long_comment<'src>(lexer: &mut Lexer<'src, Token<'src>>) -> FilterResult<(), ()> {
    close(lexer, 2).map_or(FilterResult::Error(()), |()| FilterResult::Skip)
}
