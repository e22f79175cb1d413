use logos::Logos;

lalrpop_util::lalrpop_mod!(grammar, "/calculator/grammar.rs");

pub fn evaluate(src: &str) -> Option<i64> {
    let tokens = Token::lexer(src).map(|token| token.map(|it| ((), it, ())));
    grammar::ExprParser::new().parse(tokens).ok()
}

#[derive(Clone, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
}
