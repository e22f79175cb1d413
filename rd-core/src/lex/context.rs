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
use core::mem::take;

use core::ops::Deref;

use super::faults::Cause;
use super::indentation::{line_break, without_joined_lines};
use super::lexicon::{DEAD, Lexicon};
use super::matcher::{Matched, Matcher};
use super::surroundings::{Found, Sight};
use super::tokenizer::{Tokenizer, TokenizerLexicon, lexeme};
use crate::lexeme::{END, Lexeme, Resume, TRIVIA};
use crate::machine::{Guide, TooComplex};

/// A lexicon with all the code that its tables need.
pub struct LinkedLexicon<'a> {
    tokenizer: TokenizerLexicon<'a>,
    /// There if a token depends on the one before it.
    pub(super) in_context: Option<InContext<Lexeme>>,
    pub(super) contextual: Option<(InContext<Option<Matched>>, Resumed)>,
}

type InContext<T> = for<'src> fn(&mut Context<'src>, &mut Tokenizer<'src>, &LinkedLexicon<'_>) -> T;
type Resumed =
    for<'src> fn(&mut Context<'src>, &mut Tokenizer<'src>, &LinkedLexicon<'_>, usize, Resume<'_>);

impl<'a> LinkedLexicon<'a> {
    /// In a `static`, this is worked out at compile time.
    #[must_use]
    pub const fn new(tables: Lexicon<'a>) -> Self {
        let tokenizer = TokenizerLexicon::new(tables);
        let mut lexicon = Self { tokenizer, in_context: None, contextual: None };
        if matches!(tables.surroundings, Some(surroundings) if !surroundings.contextual.is_empty())
        {
            lexicon.contextual = Some((
                |context, tokenizer, lexicon| context.contextual(tokenizer, lexicon),
                |context, tokenizer, lexicon, kept, resume| {
                    context.resume(tokenizer, lexicon, kept, resume)
                },
            ));
        }
        if tables.line_end.is_some() || lexicon.contextual.is_some() {
            lexicon.in_context =
                Some(|context, tokenizer, lexicon| context.next(tokenizer, lexicon));
        }
        lexicon
    }
}

impl<'a> Deref for LinkedLexicon<'a> {
    type Target = TokenizerLexicon<'a>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.tokenizer
    }
}

/// What a reader knows of the tokens that it has given.
#[derive(Default)]
pub(super) struct Context<'a> {
    /// The kind of the last one, or [`END`] at the start.
    previous: u16,
    /// Whether a line end would be a token now.
    pub may_end_line: bool,
    guide: Option<Box<Guide<'a>>>,
    /// The tokenizer and this as they stood at the first guess after a syntax error, and how many
    /// faults there were.
    first_guess: Option<Box<(Tokenizer<'a>, Self, usize)>>,
}

impl<'src> Context<'src> {
    pub fn guided(guide: Guide<'src>) -> Self {
        Self { guide: Some(Box::new(guide)), ..Self::default() }
    }

    /// As [`TokenSource::resume`](crate::lexeme::TokenSource::resume).
    pub fn resume(
        &mut self,
        tokenizer: &mut Tokenizer<'src>,
        lexicon: &LinkedLexicon<'_>,
        kept: usize,
        resume: Resume<'_>,
    ) {
        let Some(mut guide) = self.guide.take() else { return };
        let mut offset = usize::MAX;
        if let Some(first_guess) = self.first_guess.take().filter(|_| kept < tokenizer.src.len()) {
            let (earlier, context, faults) = *first_guess;
            tokenizer.faults.truncate(faults);
            *tokenizer = Tokenizer {
                matcher: take(&mut tokenizer.matcher),
                faults: take(&mut tokenizer.faults),
                ..earlier
            };
            *self = context;
            // With no guide, it makes the same guesses again.
            while tokenizer.at <= kept || tokenizer.waiting_count > 0 {
                self.next(tokenizer, lexicon);
            }
            offset = tokenizer.at;
        }
        guide.resume(resume(offset));
        self.guide = Some(guide);
    }

    pub fn next(&mut self, tokenizer: &mut Tokenizer<'src>, lexicon: &LinkedLexicon<'_>) -> Lexeme {
        let next = if tokenizer.waiting_count > 0 {
            tokenizer.next_waiting()
        } else {
            let chosen =
                lexicon.contextual.and_then(|(winner, _)| winner(self, tokenizer, lexicon));
            let next = tokenizer.next_with(lexicon, chosen);
            lexicon
                .line_end
                .map_or(next, |(token, after)| self.with_line_end(tokenizer, next, token, after))
        };
        if next.kind != TRIVIA {
            self.previous = next.kind;
            self.guide.iter_mut().for_each(|guide| guide.push(next));
        }
        next
    }

    /// The next lexeme, once the `token` of a line end in `next` has been put in its place.
    fn with_line_end(
        &mut self,
        tokenizer: &mut Tokenizer<'src>,
        next: Lexeme,
        token: u16,
        after: &[u8],
    ) -> Lexeme {
        let empty = lexeme(token, next.span.start, next.span.start);
        match next.kind {
            END if self.may_end_line => {
                tokenizer.put_off(next, 1);
                tokenizer.put_off(empty, 1);
            }
            TRIVIA
                if self.may_end_line
                    && without_joined_lines(&tokenizer.src[next.span.range()]).contains('\n') =>
            {
                // A comment of several lines stays whole.
                let found = line_break(tokenizer.src, next.span);
                tokenizer
                    .cut_out(found.map_or(empty, |span| Lexeme { kind: token, span }), next.span);
            }
            TRIVIA => return next,
            kind => {
                self.may_end_line = kind != END && after.get(usize::from(kind)) == Some(&1);
                return next;
            }
        }
        self.may_end_line = false;
        tokenizer.next_waiting()
    }

    /// The `#[contextual]` token that wins here, if one does.
    pub fn contextual(
        &mut self,
        tokenizer: &mut Tokenizer<'src>,
        lexicon: &LinkedLexicon<'_>,
    ) -> Option<Matched> {
        let (sight, start, mode) =
            (Sight::of(lexicon, tokenizer.src)?, tokenizer.at, tokenizer.modes[tokenizer.depth]);
        let (tables, rest) = (sight.tables, &tokenizer.src[start..]);
        let first = rest.chars().next()?;
        if lexicon.modes[usize::from(mode)].skips_cr && rest.starts_with("\r\n")
            || lexicon.offside.is_some()
                && tokenizer.depth == 0
                && tokenizer.indentation.blank(rest) > 0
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
            let previous = tokenizer.layout(lexicon).last().map_or(self.previous, |last| last.kind);
            if tables.places[number * width..][..width].get(usize::from(previous)) != Some(&0)
                && let Some(found) = tokenizer.matcher.run(sight, entry, start).best
                && best.is_none_or(|best| found.beats(best))
            {
                match self.can_come(tokenizer, lexicon, lexeme(kind as u16, start, found.end)) {
                    Ok(can_come) => best = can_come.then_some(found).or(best),
                    Err(TooComplex) => return Some(Matched::invalid(found.end, Cause::TooComplex)),
                }
            }
        }
        let best = best?;
        let rival = tokenizer
            .matcher
            .run_mode(sight, mode.into(), start)
            .best
            .filter(|found| found.beats(best));
        let yields = rival.map_or(Ok(false), |rival| match lexicon.kind(rival.outcome) {
            TRIVIA => Ok(true),
            kind => self.can_come(tokenizer, lexicon, lexeme(kind, start, rival.end)),
        });
        match yields {
            Ok(true) => None,
            Ok(false) => Some(tokenizer.matcher.complete(
                lexicon,
                tokenizer.src,
                start,
                (best.outcome, best.end),
            )),
            Err(TooComplex) => Some(Matched::invalid(best.end, Cause::TooComplex)),
        }
    }

    /// Whether the grammar can take a token here. After a syntax error, the guess is that it can.
    fn can_come(
        &mut self,
        tokenizer: &mut Tokenizer<'src>,
        lexicon: &LinkedLexicon<'_>,
        token: Lexeme,
    ) -> Result<bool, TooComplex> {
        let layout = tokenizer.layout(lexicon);
        let Some(guide) = &mut self.guide else { return Ok(true) };
        let answer = guide.allows(&layout, token)?;
        if answer.is_none() && self.first_guess.is_none() {
            let context = Self { guide: None, first_guess: None, ..*self };
            let copy = Tokenizer { matcher: Matcher::default(), faults: Vec::new(), ..*tokenizer };
            self.first_guess = Some(Box::new((copy, context, tokenizer.faults.len())));
        }
        Ok(answer.unwrap_or(true))
    }
}
