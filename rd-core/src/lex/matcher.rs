//! Matches one lexeme.

use core::ops::Deref;

use super::bodies::body_end;
use super::conditional::{Run, Runs};
use super::faults::{Cause, broken_end};
use super::lexicon::{Lexicon, SPECIAL, Special};
use super::longest::{DeadEnds, Reach};
use super::surroundings::{Found, Sight};
use crate::Span;
use crate::lexeme::{END, INVALID, Lexeme, TRIVIA};

/// The tables, with the code that a [`Matcher`] needs for their rarer forms.
pub struct MatcherLexicon<'a> {
    tables: Lexicon<'a>,
    pub(super) asserted: Option<&'static Asserted>,
    special: Option<CompleteSpecial>,
}

type CompleteSpecial = fn(&mut Matcher, &MatcherLexicon<'_>, &str, usize, (u16, usize)) -> Matched;

/// The methods of [`Matcher`] and [`Sight`] with these names.
pub(super) struct Asserted {
    reach: fn(&mut Matcher, Sight<'_>, u32, usize) -> Reach,
    pub start: fn(Sight<'_>, u32, usize) -> u16,
    pub accepted: fn(Sight<'_>, u16, usize) -> Option<Found>,
}

const ASSERTED: Asserted = Asserted {
    reach: Matcher::reach,
    start: |sight, entry, at| sight.start(entry, at),
    accepted: |sight, state, end| sight.accepted(state, end),
};

impl<'a> MatcherLexicon<'a> {
    pub(super) const fn new(tables: Lexicon<'a>) -> Self {
        let mut lexicon = Self { tables, asserted: None, special: None };
        if tables.surroundings.is_some() {
            lexicon.asserted = Some(&ASSERTED);
        }
        if !tables.specials.is_empty() {
            lexicon.special = Some(Matcher::complete_special);
        }
        lexicon
    }
}

impl<'a> Deref for MatcherLexicon<'a> {
    type Target = Lexicon<'a>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.tables
    }
}

/// A lexeme whose start is known.
pub(super) struct Matched {
    pub kind: u16,
    pub end: usize,
    pub sequel: Sequel,
}

/// What a reader must do about a lexeme.
pub(super) enum Sequel {
    Nothing,
    ChangeMode { pop: bool, push: Option<u8> },
    Report(Cause),
}

impl Matched {
    fn plain(kind: u16, end: usize) -> Self {
        Self { kind, end, sequel: Sequel::Nothing }
    }

    pub fn invalid(end: usize, cause: Cause) -> Self {
        Self { kind: INVALID, end, sequel: Sequel::Report(cause) }
    }
}

/// Matches lexemes of one text, in any order.
#[derive(Default)]
pub(crate) struct Matcher {
    dead_ends: DeadEnds,
    runs: Runs,
}

impl Matcher {
    /// The first token from `start` on, for a lexer with one mode.
    pub fn token(&mut self, lexicon: &MatcherLexicon<'_>, src: &str, start: usize) -> Lexeme {
        self.token_after(lexicon, src, start, drop)
    }

    /// The same, and tells where each piece of the `trivia` before it starts.
    #[inline]
    pub fn token_after(
        &mut self,
        lexicon: &MatcherLexicon<'_>,
        src: &str,
        mut start: usize,
        mut trivia: impl FnMut(usize),
    ) -> Lexeme {
        loop {
            match self.lexeme(lexicon, 0, src, start) {
                Matched { kind: TRIVIA, end, .. } => trivia(core::mem::replace(&mut start, end)),
                Matched { kind, end, .. } => return Lexeme { kind, span: Span { start, end } },
            }
        }
    }

    /// The lexeme at `start`.
    #[inline]
    pub(super) fn lexeme(
        &mut self,
        lexicon: &MatcherLexicon<'_>,
        mode: u8,
        src: &str,
        start: usize,
    ) -> Matched {
        match (lexicon.code)(mode, src.as_bytes(), start) {
            (kind @ (..SPECIAL | TRIVIA), end) => Matched::plain(kind, end),
            begun => self.finish(lexicon, mode, src, start, begun),
        }
    }

    /// The lexeme at `start`, which generated code has deferred or has matched the opener of.
    fn finish(
        &mut self,
        lexicon: &MatcherLexicon<'_>,
        mode: u8,
        src: &str,
        start: usize,
        (mut outcome, mut end): (u16, usize),
    ) -> Matched {
        let (entry, mode) = (mode.into(), &lexicon.modes[usize::from(mode)]);
        if start == src.len() {
            return Matched::plain(END, start);
        } else if mode.skips_cr && src[start..].starts_with("\r\n") {
            return Matched::plain(TRIVIA, start + 1);
        } else if outcome == INVALID {
            let reach = match Sight::of(lexicon, src).zip(lexicon.asserted) {
                None => self.dead_ends.longest(lexicon, mode.start, src, start),
                Some((sight, asserted)) => (asserted.reach)(self, sight, entry, start),
            };
            (outcome, end) = match reach {
                Reach::Match(outcome, end) => (outcome, end),
                Reach::Stuck(state, at) => {
                    return Matched::invalid(
                        broken_end(src, start, at),
                        Cause::Stuck { state, at },
                    );
                }
            };
        }
        if outcome < SPECIAL {
            outcome = mode.keywords.find(src.as_bytes(), start, end, outcome);
        }
        self.complete(lexicon, src, start, (outcome, end))
    }

    /// How far a mode of an automaton with assertions gets.
    fn reach(&mut self, sight: Sight<'_>, mode: u32, start: usize) -> Reach {
        let Run { best, stuck: (state, at) } = self.run_mode(sight, mode, start);
        best.map_or(Reach::Stuck(state, at), |found| Reach::Match(found.outcome, found.end))
    }

    /// The longest match of an entry of an automaton with assertions.
    pub(super) fn run(&mut self, sight: Sight<'_>, entry: u32, start: usize) -> Run {
        self.runs.longest(sight, sight.start(entry, start), start)
    }

    /// The same for a mode, whose keywords beat whatever regular expression has matched.
    pub(super) fn run_mode(&mut self, sight: Sight<'_>, mode: u32, start: usize) -> Run {
        let run = self.run(sight, mode, start);
        let keywords = &sight.lexicon.modes[mode as usize].keywords;
        let best = run.best.map(|found| {
            match keywords.find(sight.src.as_bytes(), start, found.end, INVALID) {
                keyword if keyword != INVALID && found.is_regex() => found.as_keyword(keyword),
                _ => found,
            }
        });
        Run { best, ..run }
    }

    /// The lexeme that a match of the automaton is, or opens.
    pub(super) fn complete(
        &mut self,
        lexicon: &MatcherLexicon<'_>,
        src: &str,
        start: usize,
        begun: (u16, usize),
    ) -> Matched {
        match (begun, lexicon.special) {
            ((kind @ (..SPECIAL | TRIVIA), end), _) | ((kind, end), None) => {
                Matched::plain(kind, end)
            }
            (_, Some(complete)) => complete(self, lexicon, src, start, begun),
        }
    }

    /// The same for a [`Special`].
    fn complete_special(
        &mut self,
        lexicon: &MatcherLexicon<'_>,
        src: &str,
        start: usize,
        (outcome, opener_end): (u16, usize),
    ) -> Matched {
        let special = &lexicon.specials[usize::from(outcome - SPECIAL)];
        let &Special { kind, noun, pop, push, .. } = special;
        let unfinished = Matched::invalid(src.len(), Cause::Unfinished { noun, opener_end });
        let Some(mut end) = body_end(&mut self.runs, lexicon, special, src, start, opener_end)
        else {
            return unfinished;
        };
        if let Some(extension) = special.extension {
            match extension(&src[start..end], &src[end..]) {
                None => return Matched::invalid(end, Cause::Refused { noun }),
                Some(more) if more > src.len() - end => return unfinished,
                Some(more) if src.is_char_boundary(end + more) => end += more,
                Some(_) => return Matched::invalid(end, Cause::InsideCharacter { noun }),
            }
        }
        Matched { kind, end, sequel: Sequel::ChangeMode { pop, push } }
    }
}
