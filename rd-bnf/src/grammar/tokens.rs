//! The tokens of a grammar, and the patterns that give them.

use crate::util::{BitSet, IdVec, define_id};

define_id! {
    /// A token. The number is also its kind at run time.
    TokenId
}
define_id! {
    /// A pattern of the lexer.
    PatternId
}
define_id! {
    /// A lexer mode. The first is `main`.
    ModeId
}

/// A set of tokens.
pub type TokenSet = BitSet<TokenId>;

impl TokenId {
    /// The end of the input.
    pub const END: Self = Self(0);
}

/// Everything that the lexer needs to know.
#[derive(Clone, Default)]
pub struct Vocabulary {
    /// The tokens: [`TokenId::END`], the declared ones, then those that rules spell out.
    pub tokens: IdVec<TokenId, Token>,
    /// The patterns in written order. The default skip of white space is among them.
    pub patterns: IdVec<PatternId, TokenPattern>,
    /// In a grammar of characters, each token is an *atom*: a set of characters that no terminal tells apart. This
    /// gives the atom of each ASCII character. Other grammars have none.
    pub ascii_atoms: Option<Vec<TokenId>>,
    /// The first character and the token of each range of the other characters, in order.
    pub wide_atoms: Vec<(u32, TokenId)>,
    /// The classes that such a grammar spells out, each with its tokens, the largest first.
    pub classes: Vec<(String, TokenSet)>,
    /// The names of the modes.
    pub modes: IdVec<ModeId, String>,
    /// Whether tokens come from an `extern` lexer, in which case there are no patterns.
    pub external: bool,
    /// The skip of white space that a grammar gets if it declares none.
    pub default_skip: Option<PatternId>,
    /// The `#[contextual]` patterns, each with the tokens that can come right before its own.
    /// [`TokenId::END`] stands for the start of the input.
    pub contextual: Vec<(PatternId, TokenSet)>,
    /// The `line_end` declaration.
    pub line_end: Option<LineEnd>,
}

impl Vocabulary {
    /// Whether a pattern is tried only where the grammar can take its token.
    pub fn is_contextual(&self, pattern: PatternId) -> bool {
        self.contextual.iter().any(|&(contextual, _)| contextual == pattern)
    }
}

/// A token that a line end stands for.
#[derive(Clone)]
pub struct LineEnd {
    /// The token.
    pub token: TokenId,
    /// The tokens after which a line end becomes that token.
    pub after: TokenSet,
}

impl Vocabulary {
    /// Names a set of atoms for a message, by the classes that the user wrote: `r"[0-9]"` in place of each of its
    /// atoms. Returns those names, and the atoms that no class accounts for.
    pub fn classes_among(&self, tokens: &TokenSet) -> (Vec<String>, TokenSet) {
        let (mut names, mut left) = (Vec::new(), tokens.clone());
        for (name, members) in &self.classes {
            if members.without(tokens).is_empty() && members.intersects(&left) {
                names.push(name.clone());
                left.remove_all(members);
            }
        }
        for atom in left.clone().iter() {
            if left.contains(atom)
                && self.tokens[atom].literal.is_none()
                && let Some((name, members)) = self.part_of_class(atom, tokens)
            {
                names.push(name);
                left.remove_all(&members);
            }
        }
        (names, left)
    }

    /// Names a part of `tokens` that includes `atom`, where no written class fits as it is. It starts from the smallest
    /// class that holds `atom`, and cuts away what is not in `tokens`: `(r"[a-z]" - "i")`, or `(r"[a-m]" & r"[k-z]")`.
    fn part_of_class(&self, atom: TokenId, tokens: &TokenSet) -> Option<(String, TokenSet)> {
        let (mut name, mut members) =
            self.classes.iter().rfind(|class| class.1.contains(atom))?.clone();
        for (other, its_members) in &self.classes {
            let (sign, dropped) = match its_members.contains(atom) {
                true => ('&', members.without(its_members)),
                false => ('-', members.without(&members.without(its_members))),
            };
            let is_unwanted_class =
                |token| !tokens.contains(token) && self.tokens[token].literal.is_none();
            if dropped.iter().any(is_unwanted_class)
                || dropped.len() > 1 && !dropped.intersects(tokens)
            {
                name += &format!(" {sign} {other}");
                members.remove_all(&dropped);
            }
        }
        for token in members.without(tokens).iter() {
            name += &format!(" - {}", self.tokens[token].spelling);
            members.remove(token);
        }
        Some((format!("({name})"), members))
    }
}

/// A literal, regular expression or exception of a grammar of characters.
#[derive(Clone)]
pub struct Terminal {
    /// How rules spell it.
    pub spelling: String,
    /// Whether it is a literal.
    pub is_literal: bool,
}

/// A terminal of the grammar.
#[derive(Clone)]
pub struct Token {
    /// How rules spell it: `NUM`, `"+"` or `r"[0-9]+"`.
    pub spelling: String,
    /// What messages call it: its `#[name]`, or else its spelling.
    pub display: String,
    /// Its text, if it is a literal.
    pub literal: Option<String>,
    /// Where it comes from.
    pub kind: TokenKind,
    /// For a `soft` keyword, the token that it would be were it no keyword.
    pub soft: Option<TokenId>,
    /// For a `split` token, its parts.
    pub split: Option<Split>,
}

impl Token {
    /// Whether it is a [`TokenKind::ErrorNode`].
    pub fn is_error_node(&self) -> bool {
        matches!(self.kind, TokenKind::ErrorNode(_))
    }
}

/// Where a token comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    /// The end of the input.
    End,
    /// One or more patterns, or the `extern` lexer.
    Lexed,
    /// `NEWLINE` of `#[indent]`.
    Newline,
    /// `INDENT` of `#[indent]`.
    Indent,
    /// `DEDENT` of `#[indent]`.
    Dedent,
    /// Takes the place of a broken use of a rule marked `#[recover]`, once recovery has skipped its text. No input
    /// holds this token, and no message names it.
    ErrorNode(super::NodeId),
}

/// The two literals that a `split` token can be read as: `">"` and `">="` for `">>="`. The first is the shortest that
/// works.
#[derive(Clone, Copy)]
pub struct Split {
    /// The first part.
    pub first: TokenId,
    /// The rest, which may be `split` in turn.
    pub rest: TokenId,
}

/// A pattern and what the lexer does on matching it.
#[derive(Clone)]
pub struct TokenPattern {
    /// The token that it gives; trivia gives none.
    pub token: Option<TokenId>,
    /// What it matches.
    pub pattern: Pattern,
    /// Whether letter case is ignored.
    pub ignore_case: bool,
    /// Whether a Rust function says how many more bytes to take.
    pub extended: bool,
    /// The mode in which it applies.
    pub mode: ModeId,
    /// Whether it leaves the current mode. This comes before `push`.
    pub pop: bool,
    /// The mode that it enters.
    pub push: Option<ModeId>,
}

/// What a token or skip matches.
#[derive(Clone, PartialEq, Eq)]
pub enum Pattern {
    /// Exactly this text.
    Literal(String),
    /// A regular expression.
    Regex(String),
    /// From an opener to the first closer.
    Fenced {
        /// The opener.
        open: String,
        /// Whether the opener is a regular expression, whose groups `$1`… in the closer repeat.
        open_is_regex: bool,
        /// The closer.
        close: String,
        /// Whether the closer is a regular expression.
        close_is_regex: bool,
    },
    /// From an opener to the closer that balances it.
    Nested {
        /// The opener.
        open: String,
        /// The closer.
        close: String,
    },
}

/// A regular expression as a raw string.
pub fn spell_regex(regex: &str) -> String {
    let mut fence = String::new();
    while regex.contains(&format!("\"{fence}")) {
        fence.push('#');
    }
    format!("r{fence}\"{regex}\"{fence}")
}
