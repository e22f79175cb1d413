//! The tables of a lexer, as `rd_lexer` builds them.

use super::keywords::Keywords;
use crate::lexeme::INVALID;

/// The state from which nothing matches.
pub(super) const DEAD: u16 = 0;
/// The outcome of the first [`Special`]. Lower outcomes are tokens.
pub(crate) const SPECIAL: u16 = 0x8000;
/// What generated code returns to leave a lexeme to the tables.
pub const DEFER: (u16, usize) = (INVALID, 0);

/// The function of a hand-written token: from the match and the rest, how many more bytes to take.
pub type Extension = fn(&str, &str) -> Option<usize>;

/// An automaton over classes of characters, and what to do with its matches. Numbers that are
/// kept in bytes are little-endian.
#[derive(Clone, Copy)]
pub struct Lexicon<'a> {
    /// The class of each ASCII character, in 16 bits.
    pub ascii: &'a [u8],
    /// For each range of other characters, its start in 32 bits and its class in 16.
    pub ranges: &'a [u8],
    /// The number of classes.
    pub classes: usize,
    /// For each state, in 16 bits each: its outcome, its noun, and where each class leads.
    pub rows: &'a [u8],
    /// What messages call an unfinished token, one a line. The first is empty, for literals.
    pub nouns: &'a str,
    /// The modes, `main` first.
    pub modes: &'a [Mode<'a>],
    /// The patterns that the automaton alone does not finish.
    pub specials: &'a [Special<'a>],
    /// What `#[indent]` needs.
    pub offside: Option<Offside<'a>>,
    /// What anchors, lookahead, `#[contextual]` and closers that are regular expressions need.
    pub surroundings: Option<Surroundings<'a>>,
    /// The token of `line_end`, and a flag for each token after which it comes.
    pub line_end: Option<(u16, &'a [u8])>,
    /// The automaton as code: the outcome and end of the match in a mode at an offset, or
    /// [`DEFER`].
    pub code: fn(u8, &[u8], usize) -> (u16, usize),
}

/// A lexer mode.
#[derive(Clone, Copy)]
pub struct Mode<'a> {
    /// Where the automaton starts.
    pub start: u16,
    /// Whether the CR of a CRLF is skipped, because the patterns know only the LF.
    pub skips_cr: bool,
    /// The literals that are looked up after another pattern has matched.
    pub keywords: Keywords<'a>,
}

/// A pattern that needs more than the automaton.
#[derive(Clone, Copy)]
pub struct Special<'a> {
    /// Its token, or the kind of trivia.
    pub kind: u16,
    /// The line of its noun.
    pub noun: u16,
    /// What follows the automaton's match.
    pub body: Body<'a>,
    /// Whether the body's delimiters ignore ASCII case.
    pub ignore_case: bool,
    /// What takes more after that.
    pub extension: Option<Extension>,
    /// Whether it leaves the current mode.
    pub pop: bool,
    /// The mode that it then enters.
    pub push: Option<u8>,
}

/// What follows an opener.
#[derive(Clone, Copy)]
pub enum Body<'a> {
    /// Nothing.
    None,
    /// All up to the first closer.
    Fenced {
        /// The closer. A byte from 0xF8 up, which UTF-8 never uses, repeats a piece.
        close: &'a [u8],
        /// For each piece of the opener: its start state, and the bytes that later ones need.
        pieces: &'a [(u16, usize)],
    },
    /// All up to the first match of a regular expression.
    Matched {
        /// The entry of each part of the closer, and the piece that is repeated after it, if any.
        stages: &'a [(u32, Option<u8>)],
        /// As in [`Body::Fenced`].
        pieces: &'a [(u16, usize)],
    },
    /// All up to the closer that balances the opener.
    Nested {
        /// The opener.
        open: &'a str,
        /// The closer.
        close: &'a str,
    },
}

/// The tokens that indentation gives, and those that suspend it.
#[derive(Clone, Copy)]
pub struct Offside<'a> {
    /// `NEWLINE`
    pub newline: u16,
    /// `INDENT`
    pub indent: u16,
    /// `DEDENT`
    pub dedent: u16,
    /// For each token, the brackets that it opens less those that it closes.
    pub brackets: &'a [i8],
}

/// The tables of a lexer whose tokens depend on their place.
///
/// An *entry* is a way into the automaton: a mode, a `#[contextual]` pattern, a lookahead, or a
/// part of a closer. The modes come first.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// The start states of each entry. In the number of one, bit 0 says that a line starts there,
    /// and bit 1 that a word starts or ends.
    pub starts: &'a [[u16; 4]],
    /// The state that goes on with the characters of words; a dead one if no pattern has `\b`.
    pub word: u16,
    /// Where the candidates of each state begin, and last where they all end.
    pub firsts: &'a [u32],
    /// The outcome, the priority and the first test of each match that may win, best first.
    pub candidates: &'a [[u32; 3]],
    /// Lists of tests, each a kind and an operand. Kind 0 ends a list.
    pub tests: &'a [[u32; 2]],
    /// The mode, the entry and the token of each `#[contextual]` pattern.
    pub contextual: &'a [[u32; 3]],
    /// For each of those, a flag for each token that can come before it. The end stands for the start.
    pub places: &'a [u8],
}

impl Lexicon<'_> {
    /// The token, or the kind of trivia, that an outcome gives in the end.
    pub(super) fn kind(&self, outcome: u16) -> u16 {
        let special =
            outcome.checked_sub(SPECIAL).and_then(|index| self.specials.get(usize::from(index)));
        special.map_or(outcome, |special| special.kind)
    }

    /// The state after reading a character.
    #[inline]
    pub(super) fn step(&self, state: u16, character: char) -> u16 {
        let class = match character {
            ..='\x7F' => number(self.ascii, character as usize),
            _ => self.wide_class(character.into()),
        };
        self.cell(state, 2 + usize::from(class))
    }

    /// How many ASCII characters at the start of `text` leave a state as it is.
    #[inline]
    pub(super) fn stay(&self, state: u16, text: &[u8]) -> usize {
        let classes = self.ascii.as_chunks::<2>().0;
        let row = &self.rows.as_chunks::<2>().0[usize::from(state) * (self.classes + 2) + 2..];
        let stays =
            |class: &[u8; 2]| row[usize::from(u16::from_le_bytes(*class))] == state.to_le_bytes();
        text.iter().take_while(|&&byte| classes.get(usize::from(byte)).is_some_and(stays)).count()
    }

    /// What a state accepts; [`INVALID`] if nothing.
    #[inline]
    pub(super) fn outcome(&self, state: u16) -> u16 {
        self.cell(state, 0)
    }

    /// The line of the noun of the token that a state is on its way to.
    pub(super) fn goal(&self, state: u16) -> u16 {
        self.cell(state, 1)
    }

    #[inline]
    fn cell(&self, state: u16, column: usize) -> u16 {
        number(self.rows, usize::from(state) * (self.classes + 2) + column)
    }

    fn wide_class(&self, code: u32) -> u16 {
        let (ranges, _) = self.ranges.as_chunks::<6>();
        let after =
            ranges.partition_point(|&[a, b, c, d, ..]| u32::from_le_bytes([a, b, c, d]) <= code);
        number(&ranges[after - 1], 2)
    }
}

#[inline(always)]
fn number(bytes: &[u8], index: usize) -> u16 {
    u16::from(bytes[2 * index + 1]) << 8 | u16::from(bytes[2 * index])
}
