//! The `precedence` table as written.

use super::Text;

/// `left "+" "-";`
#[derive(Clone)]
pub struct PrecedenceLine {
    /// Its first word.
    pub fixity: Fixity,
    /// Its operators.
    pub operators: Vec<Operator>,
}

/// The first word of a [`PrecedenceLine`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    /// `left`
    Left,
    /// `right`
    Right,
    /// `nonassoc`
    Nonassoc,
    /// `prefix`
    Prefix,
    /// `postfix`
    Postfix,
}

impl Fixity {
    /// All of them.
    pub const ALL: [Self; 5] =
        [Self::Left, Self::Right, Self::Nonassoc, Self::Prefix, Self::Postfix];

    /// How it is spelled.
    pub fn word(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Nonassoc => "nonassoc",
            Self::Prefix => "prefix",
            Self::Postfix => "postfix",
        }
    }
}

/// An entry of the `precedence` table, or the argument of `#[level(…)]`.
#[derive(Clone)]
pub enum Operator {
    /// A literal token.
    Literal(Text),
    /// A named token, or a bare name for `#[level]`.
    Name(Text),
}

impl Operator {
    /// The literal's text, or the name.
    pub fn text(&self) -> &Text {
        let (Self::Literal(text) | Self::Name(text)) = self;
        text
    }
}

impl std::fmt::Display for Operator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Literal(text) => write!(f, "{:?}", text.value),
            Self::Name(name) => f.write_str(&name.value),
        }
    }
}
