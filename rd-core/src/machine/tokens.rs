//! The tokens of an input, read as far as they are needed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Program;
use crate::Span;
use crate::lexeme::{END, INVALID, Lexeme, MAX_LOOKAHEAD, Position, TokenSource};

/// Fewer tokens than this are not worth moving the others for.
const MIN_RELEASED: usize = 64;

/// A place between tokens, or between the parts of a `split` one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// The number of the next token.
    pub index: usize,
    /// What is left of that token, or [`END`] if all of it is.
    pub rest: u16,
}

impl Place {
    pub const fn before(index: usize) -> Self {
        Self { index, rest: END }
    }

    /// What is left here of `lexeme`, the token at this index.
    pub fn remainder(self, program: &Program<'_>, lexeme: Lexeme) -> Lexeme {
        if self.rest == END {
            return lexeme;
        }
        let Span { start, end } = lexeme.span;
        let length = program.literal(self.rest).map_or(0, str::len);
        Lexeme { kind: self.rest, span: Span { start: end.saturating_sub(length).max(start), end } }
    }

    /// Takes `token` from `lexeme`, the token at this index: whole, as a name or in part.
    pub fn take(&mut self, program: &Program<'_>, lexeme: Lexeme, token: u16) -> Option<Lexeme> {
        let Lexeme { kind, mut span } = self.remainder(program, lexeme);
        if kind == token || program.soft(kind) == Some(token) {
            *self = Self::before(self.index + 1);
        } else {
            self.rest = program.split(kind).filter(|&(first, _)| first == token)?.1;
            span.end = self.remainder(program, lexeme).span.start;
        }
        Some(Lexeme { kind: token, span })
    }
}

/// Where to end an input early.
#[derive(Clone, Copy)]
pub(crate) enum Ending {
    /// Before the token with this number.
    Token(usize),
    /// Before the first token that does not lie wholly before this byte.
    Offset(usize),
}

/// A stretch of the input. Without a source, what follows it is unknown.
#[derive(Default)]
pub(crate) struct Tokens<'s> {
    /// The number of the first token in the list.
    pub base: usize,
    pub list: Vec<Lexeme>,
    /// Where the text of the tokens before the list ends.
    earlier_end: usize,
    /// So many of the first in the list are known to have no text. It may be all of an `extern` input.
    without_text: usize,
    /// The numbers of the tokens that are supposed, not read.
    pub supposed: Vec<usize>,
    /// The trivia read so far, if it is wanted.
    pub trivia: Option<Vec<Lexeme>>,
    pub source: Option<Box<dyn TokenSource + 's>>,
    /// Where the input ends, if that is before the source does.
    pub ending: Option<Ending>,
}

impl<'s> Tokens<'s> {
    pub fn new(source: Box<dyn TokenSource + 's>) -> Self {
        Self { source: Some(source), ..Self::default() }
    }

    /// The number of the first token not yet read.
    pub fn end(&self) -> usize {
        self.base + self.list.len()
    }

    /// Reads on, and says whether there was more.
    pub fn fill(&mut self) -> bool {
        let Some(source) = &mut self.source else { return false };
        if self.list.last().is_some_and(|last| last.kind == END) {
            return false;
        }
        let first = self.list.len();
        source.fill_apart(&mut self.list, self.trivia.as_mut());
        if let Some(ending) = self.ending {
            self.end_early(first, ending);
        }
        if let Some(&last @ Lexeme { kind: END, .. }) = self.list.last() {
            self.push(last);
        }
        true
    }

    /// Puts the end in place of the first token from `first` on that lies past the `ending`.
    fn end_early(&mut self, first: usize, ending: Ending) {
        let end_at = |at: usize| match (ending, self.list[at]) {
            (Ending::Token(count), lexeme) => {
                (self.base + at >= count).then_some(lexeme.span.start)
            }
            (Ending::Offset(offset), Lexeme { kind, span }) => {
                (kind == END || span.start >= offset || span.end > offset)
                    .then_some(offset.min(span.start))
            }
        };
        if let Some((at, end)) = (first..self.list.len()).find_map(|at| Some((at, end_at(at)?))) {
            self.list.truncate(at);
            self.list.push(Lexeme { kind: END, span: Span { start: end, end } });
        }
    }

    /// Appends a token.
    pub fn push(&mut self, lexeme: Lexeme) {
        // The end is repeated, so that the deepest peek from it finds a token.
        let count = if lexeme.kind == END { MAX_LOOKAHEAD } else { 1 };
        self.list.resize(self.list.len() + count, lexeme);
    }

    /// Puts a token before the one with this number.
    pub fn insert(&mut self, index: usize, lexeme: Lexeme) {
        self.list.insert(index - self.base, lexeme);
    }

    /// Puts an empty token, at a byte offset, before the one with this number.
    pub fn suppose(&mut self, index: usize, kind: u16, offset: usize) {
        self.insert(index, Lexeme { kind, span: Span { start: offset, end: offset } });
        let earlier = self.supposed.partition_point(|&other| other < index);
        self.supposed[earlier..].iter_mut().for_each(|later| *later += 1);
        self.supposed.insert(earlier, index);
    }

    /// Takes out the tokens from `start` up to `end`. Later ones move up.
    pub fn remove(&mut self, start: usize, end: usize) {
        self.list.drain(start - self.base..end - self.base);
    }

    /// The token with this number. One that is unknown fits nowhere.
    #[inline]
    pub fn get(&mut self, index: usize) -> Lexeme {
        match self.list.get(index - self.base) {
            Some(&lexeme) => lexeme,
            None => self.read_up_to(index),
        }
    }

    #[inline(never)]
    fn read_up_to(&mut self, index: usize) -> Lexeme {
        while index >= self.end() && self.fill() {}
        match (self.list.get(index - self.base), self.list.last()) {
            (Some(&lexeme), _) | (None, Some(&lexeme @ Lexeme { kind: END, .. })) => lexeme,
            _ => Lexeme { kind: INVALID, span: Span::default() },
        }
    }

    /// Where the text of the tokens before this one ends.
    #[inline(never)]
    pub fn text_end(&self, index: usize) -> usize {
        self.last_with_text(index)
            .map_or(self.earlier_end, |last| self.list[last - self.base].span.end)
    }

    /// The number of the last token in the list that has text and stands before this one.
    fn last_with_text(&self, index: usize) -> Option<usize> {
        let before = self.list.get(self.without_text..self.list.len().min(index - self.base))?;
        Some(
            self.base
                + self.without_text
                + before.iter().rposition(|lexeme| !lexeme.span.is_empty())?,
        )
    }

    /// Drops the trivia, and the tokens from the number `first` on, that start at or after `offset`.
    pub fn drop_from(&mut self, first: usize, offset: usize) {
        while self.end() > first && self.list.pop_if(|last| last.span.start >= offset).is_some() {}
        if let Some(trivia) = &mut self.trivia {
            trivia.truncate(trivia.partition_point(|lexeme| lexeme.span.start < offset));
        }
    }

    /// A copy of the tokens from `start` up to `end`, with nothing known beyond.
    pub fn window(&mut self, start: usize, end: usize) -> Tokens<'static> {
        // The end repeats, beyond the list too.
        let last = self.get(end.max(start + 1) - 1);
        let [from, to] = [start, end].map(|index| index.min(self.end()) - self.base);
        let mut list = self.list[from.min(to)..to].to_vec();
        list.resize(end.saturating_sub(start), last);
        let supposed = self.supposed.iter().copied().filter(|index| (start..end).contains(index));
        let earlier_end = self.text_end(start);
        Tokens { base: start, list, earlier_end, supposed: supposed.collect(), ..Tokens::default() }
    }

    /// Forgets the tokens before this one, once they are three quarters of all, which keeps the
    /// moves few. Empty ones just before it stay, since a [`Position`] counts them.
    #[inline(never)]
    pub fn release(&mut self, index: usize) {
        if index - self.base >= MIN_RELEASED.max(self.list.len() / 4 * 3) {
            if let Some(last) = self.last_with_text(index) {
                self.earlier_end = self.list[last - self.base].span.end;
                self.list.drain(..=last - self.base);
                self.base = last + 1;
            }
            self.without_text = index - self.base;
        }
    }

    /// The same, and forgets the first `logged` pieces of trivia, once they are the greater part.
    #[inline(never)]
    pub fn release_with_trivia(&mut self, index: usize, logged: &mut usize) {
        self.release(index);
        if let Some(trivia) = &mut self.trivia
            && 2 * *logged >= trivia.len()
        {
            trivia.drain(..core::mem::take(logged));
        }
    }

    /// The place at which a generated parser stands, which is not before the token `from`. It moves
    /// `from` on to the first token at that offset, and forgets those that lie behind.
    pub fn seek(&mut self, program: &Program<'_>, from: &mut usize, position: Position) -> Place {
        let is_before = |Lexeme { kind, span }: Lexeme| {
            kind != END && span.start < position.offset && span.end <= position.offset
        };
        while is_before(self.get(*from)) {
            *from += 1;
            if from.is_multiple_of(MIN_RELEASED) {
                self.release(*from);
            }
        }
        let index = *from + position.earlier as usize;
        let (mut place, lexeme) = (Place::before(index), self.get(index));
        loop {
            let left = place.remainder(program, lexeme);
            match program.split(left.kind) {
                Some((_, rest)) if left.span.start < position.offset => place.rest = rest,
                _ => return place,
            }
        }
    }

    /// What a generated parser calls this place.
    pub fn position(&mut self, program: &Program<'_>, place: Place) -> Position {
        let offset = place.remainder(program, self.get(place.index)).span.start;
        let before = self.list.iter().take(place.index - self.base).rev();
        Position {
            offset,
            earlier: before.take_while(|lexeme| lexeme.span.start == offset).count() as u32,
        }
    }
}
