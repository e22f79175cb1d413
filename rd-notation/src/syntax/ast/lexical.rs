//! The declarations of tokens as written.

use proc_macro2::TokenStream;

use super::{Location, Operator, Text};

/// `token NAME = pattern => path;` or `skip pattern;`
#[derive(Clone)]
pub struct TokenDeclaration {
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// The token's name; a `skip` has none.
    pub name: Option<Text>,
    /// What it matches.
    pub pattern: rd_bnf::grammar::Pattern,
    /// Where the pattern stands.
    pub location: Location,
    /// The path of the function that says how many more bytes to take.
    pub extension: Option<TokenStream>,
    /// The `mode` block that holds it.
    pub mode: Option<Text>,
    /// `#[push(mode)]`
    pub push: Option<Text>,
    /// `#[pop]`
    pub pop: Option<Location>,
    /// `#[contextual]`
    pub contextual: Option<Location>,
    /// `#[ignore_case]`
    pub ignore_case: Option<Location>,
    /// `#[name("…")]`
    pub display_name: Option<Text>,
    /// The names in `#[allow(…)]`.
    pub allow: Vec<Text>,
}

/// `extern Tok { … }`
#[derive(Clone)]
pub struct Extern {
    /// The type of the tokens.
    pub ty: TokenStream,
    /// The word `extern`.
    pub location: Location,
    /// How each is recognised.
    pub tokens: Vec<ExternToken>,
}

/// `NUM: i64 = Tok::Num(n) => n;` or `"+" = Tok::Plus;`
#[derive(Clone)]
pub struct ExternToken {
    /// How rules spell it.
    pub spelling: Operator,
    /// The Rust pattern.
    pub pattern: TokenStream,
    /// The type of its value and the expression that gives it.
    pub value: Option<(TokenStream, TokenStream)>,
    /// `#[name("…")]`
    pub display_name: Option<Text>,
    /// The names in `#[allow(…)]`.
    pub allow: Vec<Text>,
}

/// `line_end ";" after NAME ")";`
#[derive(Clone)]
pub struct LineEnd {
    /// The token that a line end stands for.
    pub token: Operator,
    /// The tokens after which a line end becomes that token.
    pub after: Vec<Operator>,
}
