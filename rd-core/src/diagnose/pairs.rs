//! The tokens that open and close each other, and how the lines of an input are indented.
//!
//! The compiler finds pairs of keywords. Brackets are the literals that hold one of `([{` or of
//! `)]}`, such as `(`, `${` and `.)`.

use alloc::vec::Vec;

use super::Choice;
use super::nesting::{Nesting, Opener};
use crate::lexeme::{END, Lexeme};
use crate::machine::{Program, Role, Tokens};

/// How many tokens ahead a closer is looked for. More would match longer brackets, but each error
/// and each skipped opener may pay for the whole search.
const MAX_DISTANCE: usize = 512;
/// A tab counts as so many spaces.
const TAB: usize = 8;
const SPACES: u64 = u64::from_le_bytes([b' '; 8]);

/// What the openers and closers that match have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pair {
    /// The character that opens it.
    Bracket(u8),
    /// The kind of the closer.
    Keyword(u16),
}

pub(crate) struct Pairs<'a> {
    roles: Vec<Option<Role<Pair>>>,
    /// Empty for `extern` tokens, whose lines are unknown.
    src: &'a str,
}

impl<'a> Pairs<'a> {
    pub fn new(program: &Program<'_>, src: Option<&'a str>) -> Self {
        let bracket = |literal: &str| {
            let mut found = literal.bytes().filter_map(|byte| match byte {
                b'(' | b'[' | b'{' => Some(Role::Opens(Pair::Bracket(byte))),
                b')' => Some(Role::Closes(Pair::Bracket(b'('))),
                b']' => Some(Role::Closes(Pair::Bracket(b'['))),
                b'}' => Some(Role::Closes(Pair::Bracket(b'{'))),
                _ => None,
            });
            let first = found.next()?;
            found.all(|role| role == first).then_some(first)
        };
        let role =
            |kind| program.role(kind, Pair::Keyword).or_else(|| bracket(program.literal(kind)?));
        let last = program.tokens().max().unwrap_or(END);
        Self { roles: (0..=last).map(role).collect(), src: src.unwrap_or_default() }
    }

    #[inline]
    pub fn role(&self, kind: u16) -> Option<Role<Pair>> {
        *self.roles.get(usize::from(kind))?
    }

    pub fn is_opener(&self, kind: u16) -> bool {
        matches!(self.role(kind), Some(Role::Opens(_)))
    }

    pub fn is_closer(&self, kind: u16) -> bool {
        matches!(self.role(kind), Some(Role::Closes(_)))
    }

    /// The tokens that close a pair.
    pub fn closers(&self, pair: Pair) -> impl Iterator<Item = u16> {
        (0..)
            .zip(&self.roles)
            .filter(move |entry| *entry.1 == Some(Role::Closes(pair)))
            .map(|entry| entry.0)
    }

    /// As [`indentation`](Self::indentation), but quick for most tokens: they follow another at once, or after one space.
    #[inline(always)]
    pub fn line_begun_by(&self, token: Lexeme) -> Option<usize> {
        match self.src.as_bytes().get(..token.span.start) {
            Some([.., _, b'!'..=u8::MAX] | [.., b'!'..=u8::MAX, b' ']) => None,
            _ => self.indentation(token),
        }
    }

    /// The indentation of a token, if it is the first of a line other than the first line.
    pub fn indentation(&self, Lexeme { span, .. }: Lexeme) -> Option<usize> {
        let (mut before, text) = self.src.as_bytes().split_at_checked(span.start)?;
        // A blank line has no indentation, even where its end is a token.
        if span.is_empty() || text.first()?.is_ascii_whitespace() {
            return None;
        }
        let mut width = 0;
        while let Some(&word) = before.last_chunk::<8>() {
            let spaces = (u64::from_le_bytes(word) ^ SPACES).leading_zeros() as usize / 8;
            (before, width) = (&before[..before.len() - spaces], width + spaces);
            if spaces < word.len() {
                break;
            }
        }
        for byte in before.iter().rev() {
            match byte {
                b' ' => width += 1,
                b'\t' => width += TAB,
                b'\n' => return Some(width),
                _ => break,
            }
        }
        None
    }

    /// The indentation of the first line.
    pub fn first_indentation(&self) -> usize {
        let width = |byte| {
            [(b' ', 1), (b'\t', TAB)].iter().find(|blank| blank.0 == byte).map(|blank| blank.1)
        };
        self.src.trim_start_matches('\u{feff}').bytes().map_while(width).sum()
    }

    /// The token after this one or, if it opens a bracket that is closed nearby, after that.
    pub fn skip(&self, tokens: &mut Tokens<'_>, index: usize) -> usize {
        if let Some(Role::Opens(pair @ Pair::Bracket(_))) = self.role(tokens.get(index).kind)
            && let Some(last) = self.next_unmatched(tokens, index + 1)
            && self.role(tokens.get(last).kind) == Some(Role::Closes(pair))
        {
            return last + 1;
        }
        index + 1
    }

    /// The opener to point at, if the error at `index` may be that it is never closed. `nesting`
    /// has reached the error, and `choices` are the tokens that could stand there.
    pub(super) fn unclosed(
        &self,
        nesting: &Nesting,
        tokens: &mut Tokens<'_>,
        index: usize,
        choices: &[Choice<'_>],
    ) -> Option<Lexeme> {
        let (innermost, suspect) = (nesting.innermost()?, nesting.suspect()?);
        let closer = Some(Role::Closes(innermost.pair));
        let is_expected = choices.iter().any(|choice| self.role(choice.kind) == closer);
        let is_robbed = suspect.index != innermost.index;
        let is_shown =
            is_robbed || suspect.dedent.is_some_and(|dedent| is_expected || dedent + 2 >= index);
        let is_unclosed = match self.next_unmatched(tokens, index) {
            Some(last) if self.role(tokens.get(last).kind) == closer => {
                is_shown && self.is_outside(tokens.get(last), innermost)
            }
            Some(last) => last == index || is_expected || is_shown,
            // A block whose contents line up with its opener says nothing by that.
            None => is_shown && suspect.dedent != Some(suspect.index + 1),
        };
        suspect.lexeme.filter(|_| is_unclosed)
    }

    /// Whether a closer begins a line that is indented less than that of the opener.
    fn is_outside(&self, closer: Lexeme, opener: Opener) -> bool {
        self.indentation(closer).is_some_and(|indentation| indentation < opener.indentation)
    }

    /// The first closer from `start` on that closes nothing after `start`, or else the end.
    fn next_unmatched(&self, tokens: &mut Tokens<'_>, start: usize) -> Option<usize> {
        let mut depth = 0usize;
        for index in start..start + MAX_DISTANCE {
            let kind = tokens.get(index).kind;
            match self.role(kind) {
                Some(Role::Opens(_)) => depth += 1,
                Some(Role::Closes(_)) if depth > 0 => depth -= 1,
                Some(Role::Closes(_)) => return Some(index),
                _ if kind == END => return Some(index),
                _ => {}
            }
        }
        None
    }
}
