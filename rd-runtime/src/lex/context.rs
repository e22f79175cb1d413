//! Tokens that depend on those before them: `#[contextual]` and `line_end`.
//!
//! With `#[contextual] token REGEX`, at the `/` of `if (a) /x/`:
//!
//! 1. Compile time has found that `REGEX` may follow `)`. After a name, this would be the end of it.
//! 2. Its pattern matches `/x/`.
//! 3. The [`Guide`] parses the tokens so far, and says that `REGEX` can come after this `)`.
//! 4. The ordinary token, `/`, is shorter. Were it to win, it would have to be able to come too.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter::repeat_n;
use core::mem::take;

use super::faults::Cause;
use super::indentation::{line_break, without_joined_lines};
use super::lexicon::{DEAD, Lexicon};
use super::matcher::{Matched, Matcher};
use super::reader::{Reader, lexeme};
use super::surroundings::{Found, Sight};
use crate::control::Task;
use crate::lexeme::{END, Lexeme, Resume, TRIVIA};
use crate::machine::{Guide, Program, TooComplex};

/// What a reader knows of the tokens that it has given.
#[derive(Default)]
pub(super) struct Context<'a> {
    /// The kind of the last one, or [`END`] at the start.
    previous: u16,
    /// Whether a line end would be a token now.
    may_end_line: bool,
    guide: Option<Box<Guide<'a>>>,
    /// The reader as it stood at its first guess after a syntax error, and how many faults it had.
    first_guess: Option<Box<(Reader<'a>, usize)>>,
}

impl<'src> Reader<'src> {
    /// Starts at the top of `src`, for a grammar with `#[contextual]` tokens. Any other reader takes
    /// one wherever it may follow the token before.
    #[must_use]
    pub fn guided(src: &'src str, program: &'src Program<'src>, task: Task) -> Self {
        let guide = Some(Box::new(Guide::new(program, src, task)));
        Self { context: Context { guide, ..Context::default() }, ..Self::new(src) }
    }

    /// As [`TokenSource::resume`](crate::lexeme::TokenSource::resume).
    pub fn resume(&mut self, lexicon: &Lexicon<'_>, kept: usize, resume: Resume<'_>) {
        let Some(mut guide) = self.context.guide.take() else { return };
        let mut offset = usize::MAX;
        if let Some(first_guess) = self.context.first_guess.take().filter(|_| kept < self.src.len())
        {
            let (reader, faults) = *first_guess;
            self.faults.truncate(faults);
            *self =
                Self { matcher: take(&mut self.matcher), faults: take(&mut self.faults), ..reader };
            // With no guide, it makes the same guesses again.
            while self.at <= kept || self.waiting_count > 0 {
                self.next(lexicon);
            }
            offset = self.at;
        }
        guide.resume(resume(offset));
        self.context.guide = Some(guide);
    }

    pub(super) fn next_in_context(&mut self, lexicon: &Lexicon<'_>) -> Lexeme {
        let next = if self.waiting_count > 0 {
            self.next_waiting()
        } else {
            let chosen = self.contextual(lexicon);
            let next = self.next_with(lexicon, chosen);
            lexicon.line_end.map_or(next, |(token, after)| self.with_line_end(next, token, after))
        };
        if next.kind != TRIVIA {
            self.context.previous = next.kind;
            self.context.guide.iter_mut().for_each(|guide| guide.push(next));
        }
        next
    }

    /// The next lexeme, once the `token` of a line end in `next` has been put in its place.
    fn with_line_end(&mut self, next: Lexeme, token: u16, after: &[u8]) -> Lexeme {
        let empty = lexeme(token, next.span.start, next.span.start);
        match next.kind {
            END if self.context.may_end_line => {
                self.put_off(next, 1);
                self.put_off(empty, 1);
            }
            TRIVIA
                if self.context.may_end_line
                    && without_joined_lines(&self.src[next.span.range()]).contains('\n') =>
            {
                // A comment of several lines stays whole.
                let found = line_break(self.src, next.span);
                self.cut_out(found.map_or(empty, |span| Lexeme { kind: token, span }), next.span);
            }
            TRIVIA => return next,
            kind => {
                self.context.may_end_line = kind != END && after.get(usize::from(kind)) == Some(&1);
                return next;
            }
        }
        self.context.may_end_line = false;
        self.next_waiting()
    }

    /// The `#[contextual]` token that wins here, if one does.
    fn contextual(&mut self, lexicon: &Lexicon<'_>) -> Option<Matched> {
        let (sight, start, mode) = (Sight::of(lexicon, self.src)?, self.at, self.modes[self.depth]);
        let (tables, rest) = (sight.tables, &self.src[start..]);
        let first = rest.chars().next()?;
        if lexicon.modes[usize::from(mode)].skips_cr && rest.starts_with("\r\n")
            || lexicon.offside.is_some() && self.depth == 0 && self.indentation.blank(rest) > 0
        {
            return None;
        }
        let mut best: Option<Found> = None;
        for (number, &[own_mode, entry, kind]) in tables.contextual.iter().enumerate() {
            if own_mode != u32::from(mode) || lexicon.step(sight.start(entry, start), first) == DEAD
            {
                continue;
            }
            let width = tables.places.len() / tables.contextual.len();
            let previous = self.layout(lexicon).last().map_or(self.context.previous, |it| it.kind);
            if tables.places[number * width..][..width].get(usize::from(previous)) != Some(&0)
                && let Some(found) = self.matcher.run(sight, entry, start).best
                && best.is_none_or(|best| found.beats(best))
            {
                match self.can_come(lexicon, lexeme(kind as u16, start, found.end)) {
                    Ok(can_come) => best = can_come.then_some(found).or(best),
                    Err(TooComplex) => return Some(Matched::invalid(found.end, Cause::TooComplex)),
                }
            }
        }
        let best = best?;
        let rival =
            self.matcher.run_mode(sight, mode.into(), start).best.filter(|it| it.beats(best));
        let yields = rival.map_or(Ok(false), |rival| match lexicon.kind(rival.outcome) {
            TRIVIA => Ok(true),
            kind => self.can_come(lexicon, lexeme(kind, start, rival.end)),
        });
        match yields {
            Ok(true) => None,
            Ok(false) => {
                Some(self.matcher.complete(lexicon, self.src, start, (best.outcome, best.end)))
            }
            Err(TooComplex) => Some(Matched::invalid(best.end, Cause::TooComplex)),
        }
    }

    /// Whether the grammar can take a token here. After a syntax error, the guess is that it can.
    fn can_come(&mut self, lexicon: &Lexicon<'_>, token: Lexeme) -> Result<bool, TooComplex> {
        let layout = self.layout(lexicon);
        let Some(guide) = &mut self.context.guide else { return Ok(true) };
        let answer = guide.allows(&layout, token)?;
        if answer.is_none() && self.context.first_guess.is_none() {
            let context = Context { guide: None, first_guess: None, ..self.context };
            let copy = Self { matcher: Matcher::default(), faults: Vec::new(), context, ..*self };
            self.context.first_guess = Some(Box::new((copy, self.faults.len())));
        }
        Ok(answer.unwrap_or(true))
    }

    /// What `#[indent]` would put before a token here.
    fn layout(&self, lexicon: &Lexicon<'_>) -> Vec<Lexeme> {
        let (Some(offside), Some(line_start), 0, 0) =
            (&lexicon.offside, self.indentation.line_start, self.indentation.brackets, self.depth)
        else {
            return Vec::new();
        };
        let change = { self.indentation }.begin_line(&self.src[line_start..self.at]);
        let kinds = repeat_n(offside.dedent, change.dedents)
            .chain(change.indents.then_some(offside.indent));
        kinds.map(|kind| lexeme(kind, self.at, self.at)).collect()
    }
}
