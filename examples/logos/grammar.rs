//! Sums of durations, over tokens that Logos has already converted.

use logos::Logos;

#[derive(Logos)]
#[logos(skip r"\s+")]
pub enum Token<'src> {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
    #[regex("[a-z]+")]
    Word(&'src str),
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

const TOO_LONG: &str = "this is too long a time";

rd_runtime::grammar! {
    /// Works out a duration in seconds.
    pub mod duration;

    extern Token<'src> {
        #[name("a number")]
        NUMBER: i64 = Token::Number(number) => number;
        #[name("a unit")]
        UNIT: &'src str = Token::Word(word) => word;
        "+" = Token::Plus;
        "-" = Token::Minus;
        "*" = Token::Star;
        "(" = Token::Open;
        ")" = Token::Close;
    }

    pub sum: i64 ::= left:sum "+" right:term => { left.checked_add(right).ok_or(TOO_LONG)? }
                   | left:sum "-" right:term => { left.checked_sub(right).ok_or(TOO_LONG)? }
                   | term;

    term: i64 ::= times:NUMBER "*" term:term => { times.checked_mul(term).ok_or(TOO_LONG)? }
                | "(" sum ")"
                | amounts;

    amounts: i64 ::= left:amounts right:amount => { left.checked_add(right).ok_or(TOO_LONG)? }
                   | amount;

    amount: i64 ::= count:NUMBER unit:unit => { count.checked_mul(unit).ok_or(TOO_LONG)? };

    unit: i64 ::= name:UNIT => {
        match name {
            "d" => 24 * 60 * 60,
            "h" => 60 * 60,
            "min" => 60,
            "s" => 1,
            _ => Err(format!("no unit `{name}`; there are d, h, min and s"))?,
        }
    };
}

/// The seconds that `text` comes to. The parser sees only tokens, so it is told the text to give
/// an error its line and column.
pub fn seconds(text: &str) -> Result<i64, rd_runtime::Error> {
    duration::sum(Token::lexer(text).spanned()).map_err(|error| error.locate(text))
}
