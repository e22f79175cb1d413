//! The guards that need no declaration.

/// A question about what lies before the next token. The runtime numbers them in this order.
#[derive(Clone, Copy)]
pub enum Builtin {
    /// Trivia stands before it.
    Space,
    /// That trivia holds a line end.
    LineBreak,
    /// There is no next token.
    EndOfInput,
}

impl Builtin {
    /// The one with this name. A grammar's own rule or token of that name comes first.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Space, Self::LineBreak, Self::EndOfInput]
            .into_iter()
            .find(|builtin| builtin.name() == name)
    }

    /// How a guard spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Space => "space",
            Self::LineBreak => "line_break",
            Self::EndOfInput => "end_of_input",
        }
    }
}
