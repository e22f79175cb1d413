//! The finished lexer. The runtime's `Lexicon` is a borrowed twin of its tables.

use rd_bnf::grammar::{ModeId, PatternId, TokenId, TokenSet};
use rd_bnf::util::IdVec;

use super::{Dfa, Keywords, Overlap, Surroundings};

/// The outcome of a state that accepts nothing.
pub const INVALID: u16 = u16::MAX;
/// The outcome of skipped text.
pub const TRIVIA: u16 = u16::MAX - 1;
/// The outcome of the first [`Special`]. Lower outcomes are tokens.
pub const SPECIAL: u16 = 0x8000;

/// Why there is no lexer.
#[derive(Debug, PartialEq, Eq)]
pub enum LexerError {
    /// The pattern is malformed, or uses what a lexer cannot do.
    BadPattern {
        /// The pattern.
        pattern: PatternId,
        /// What is wrong with it.
        message: String,
    },
    /// The pattern, or its opener, matches the empty string.
    MatchesEmpty {
        /// The pattern.
        pattern: PatternId,
    },
    /// Other patterns take all that this one matches.
    NeverWins {
        /// The pattern.
        pattern: PatternId,
        /// The pattern that takes the sample.
        winner: PatternId,
        /// A shortest text that it loses.
        sample: String,
    },
    /// The automaton outgrew its budget.
    TooLarge {
        /// The pattern that is most to blame.
        pattern: PatternId,
    },
    /// No other token matches the text of this `soft` keyword.
    NotSoft {
        /// The keyword.
        token: TokenId,
    },
    /// This `split` token is not two literal tokens joined.
    NotSplit {
        /// The token.
        token: TokenId,
    },
}

/// All that is needed to cut a text into tokens.
#[derive(Default)]
pub struct Lexer {
    /// The automaton of all patterns but the keywords.
    pub dfa: Dfa,
    /// What each state gives: a token, [`TRIVIA`], a [`SPECIAL`] or [`INVALID`].
    pub outcomes: Vec<u16>,
    /// The patterns whose matches may be keywords.
    pub hosts: Vec<PatternId>,
    /// The automaton as the runtime reads it.
    pub tables: Tables,
    /// The modes.
    pub modes: Vec<Mode>,
    /// The patterns that the automaton alone does not finish.
    pub specials: Vec<Special>,
    /// What `#[indent]` needs.
    pub offside: Option<Offside>,
    /// What anchors, lookahead, `#[contextual]` and closers that are regular expressions need.
    pub surroundings: Option<Surroundings>,
    /// The token of `line_end`, and a flag for each token after which it comes.
    pub line_end: Option<(u16, Vec<u8>)>,
    /// The patterns that can match the empty text. The lexer never takes that match.
    pub empty_matches: Vec<PatternId>,
    /// The patterns that are one class of characters.
    pub classes: Vec<PatternId>,
    /// The tokens that have only a few texts, as keywords and operators do.
    pub fixed: TokenSet,
    /// Where `#[contextual]` patterns compete with others.
    pub overlaps: Vec<Overlap>,
    pub(super) samples: IdVec<TokenId, Option<String>>,
}

impl Lexer {
    /// Whether a token depends on more than its own text.
    pub fn has_state(&self) -> bool {
        self.offside.is_some()
            || self.surroundings.is_some()
            || self.line_end.is_some()
            || self.specials.iter().any(|special| special.push.is_some())
    }

    /// Whether what a state accepts may be a keyword.
    pub fn is_host(&self, state: u16) -> bool {
        let winner = self.dfa.states[usize::from(state)].matches.first();
        winner.is_some_and(|winner| self.hosts.contains(winner))
    }

    /// The pattern that wins the start of `text` in a mode, and the length of its match. For a
    /// keyword, that is its host. No anchor holds before the text, and there is no answer if
    /// it would depend on what follows.
    pub fn winner(&self, mode: ModeId, text: &str) -> Option<(PatternId, usize)> {
        let (mut state, mut longest) = (self.modes[mode.0 as usize].start, None);
        for (at, character) in text.char_indices() {
            state = self.dfa.step(state, character);
            let reached = &self.dfa.states[usize::from(state)];
            if reached.is_conditional() {
                longest = None;
            } else if let Some(&winner) = reached.matches.first() {
                longest = Some((winner, at + character.len_utf8()));
            }
        }
        longest
    }

    /// A shortest text that gives the token, if any text does.
    pub fn sample(&self, token: TokenId) -> Option<&str> {
        self.samples.get(token.0 as usize)?.as_deref()
    }
}

/// An automaton in bytes, which a macro emits far faster than lists of numbers. Numbers are
/// little-endian.
#[derive(Default)]
pub struct Tables {
    /// The class of each ASCII character, in 16 bits.
    pub ascii: Vec<u8>,
    /// For each range of other characters, its start in 32 bits and its class in 16.
    pub ranges: Vec<u8>,
    /// The number of classes.
    pub classes: usize,
    /// For each state, in 16 bits each: its outcome, its noun, and where each class leads.
    pub rows: Vec<u8>,
    /// What messages call an unfinished token, one a line. The first is empty, for literals.
    pub nouns: String,
}

/// A lexer mode.
pub struct Mode {
    /// Where the automaton starts.
    pub start: u16,
    /// Whether the CR of a CRLF is skipped, because the patterns know only the LF.
    pub skips_cr: bool,
    /// The literals that are looked up after another pattern has matched.
    pub keywords: Keywords,
}

/// A pattern that needs more than the automaton.
pub struct Special {
    /// The pattern.
    pub pattern: PatternId,
    /// Its token, or [`TRIVIA`].
    pub kind: u16,
    /// The line of its noun.
    pub noun: u16,
    /// What follows the automaton's match.
    pub body: Body,
    /// Whether the body's delimiters ignore ASCII case.
    pub ignore_case: bool,
    /// Whether it leaves the current mode.
    pub pop: bool,
    /// The mode that it enters.
    pub push: Option<u8>,
}

/// What follows an opener.
pub enum Body {
    /// Nothing.
    None,
    /// All up to the first closer.
    Fenced {
        /// The closer. A byte from [`Body::PIECE`] up, which UTF-8 never uses, repeats a piece.
        close: Vec<u8>,
        /// For each piece of the opener: its start state, and the bytes that later ones need.
        pieces: Vec<(u16, usize)>,
    },
    /// All up to the first match of a regular expression.
    Matched {
        /// The entry of each part of the closer, and the piece that is repeated after it, if any.
        stages: Vec<(u32, Option<u8>)>,
        /// As in [`Body::Fenced`].
        pieces: Vec<(u16, usize)>,
    },
    /// All up to the closer that balances the opener.
    Nested {
        /// The opener.
        open: String,
        /// The closer.
        close: String,
    },
}

impl Body {
    /// Stands for the first piece of the opener in a closer.
    pub const PIECE: u8 = 0xF8;
}

/// The tokens that indentation gives, and those that suspend it.
pub struct Offside {
    /// `NEWLINE`
    pub newline: u16,
    /// `INDENT`
    pub indent: u16,
    /// `DEDENT`
    pub dedent: u16,
    /// For each token, the brackets that it opens less those that it closes.
    pub brackets: Vec<i8>,
}
