//! Repairs a string that lacks a quote, by lexing the rest of its line again.
//!
//! In `["a, "b", "c"]` the lexer finds the strings `"a, "` and `", "`, and last an unfinished one.
//! No change of those tokens brings back `"b"` and `"c"`. Ending the first string at the comma does.

use alloc::vec::Vec;

use super::Recovery;
use super::race::{AHEAD, Mend, Race};
use crate::Span;
use crate::lexeme::{END, INVALID, Lexeme, TRIVIA};

const QUOTES: [char; 3] = ['"', '\'', '`'];
/// How many tokens before the error the broken string may begin. More would find a quote that is
/// missing earlier in the line, but each token adds strings to try.
const MAX_BACK: usize = 8;
/// How many ends are tried for each string, longest first. More would find an end further from the
/// last, but the rest of the line is lexed again for each.
const MAX_ENDS: usize = 12;
/// The search for an unfinished string gives up after so many sound tokens past the error. It may
/// then miss one, but an error in a very long line does not pay for all of that line.
const MAX_SOUND: usize = 256;

/// Puts a string, and what the lexer finds after it, in place of the tokens from `start` up to `end`.
pub(super) struct Requote {
    start: usize,
    end: usize,
    /// The broken text, and the kind that it is taken for.
    string: Lexeme,
    /// Trivia included.
    rest: Vec<Lexeme>,
}

impl Recovery<'_> {
    pub(super) fn try_quotes(&mut self, race: &mut Race) {
        let error = race.error;
        let Some((unfinished, end)) = self.unfinished_string(error) else { return };
        let opener = self.reparse.text(unfinished).chars().next().unwrap_or_default();
        let mut tokens = Vec::new();
        for index in self.reach(error).rev().take(MAX_BACK) {
            tokens.push((index, self.reparse.machine.tokens.get(index)));
            if self.begins_line(index) {
                break;
            }
        }
        for &(start, lexeme) in &tokens {
            let text = self.reparse.text(lexeme);
            if lexeme == unfinished || QUOTES.contains(&opener) && text.starts_with(opener) {
                for length in possible_lengths(text).take(MAX_ENDS) {
                    self.try_string(start, length, end, opener, race);
                }
            }
        }
        // The quote that is missing may be the first.
        let src = self.reparse.machine.judge.src.unwrap_or_default();
        for &(start, lexeme) in tokens.iter().filter(|_| QUOTES.contains(&opener)) {
            let text = src.get(lexeme.span.start..unfinished.span.end).unwrap_or_default();
            if let Some(quote) = text.find(opener) {
                self.try_string(start, quote + 1, end, opener, race);
            }
        }
    }

    /// An unfinished string from the token `error` to the end of its line, and the token after that.
    fn unfinished_string(&mut self, error: usize) -> Option<(Lexeme, usize)> {
        let (mut index, mut last_invalid) = (error, None);
        loop {
            let lexeme = self.reparse.machine.tokens.get(index);
            if lexeme.kind == END || index > error && self.begins_line(index) {
                break;
            } else if lexeme.kind == INVALID {
                last_invalid = Some(lexeme);
            } else if last_invalid.is_none() && index > error + MAX_SOUND {
                return None;
            }
            index += 1;
            self.afford(index - 1, index).then_some(())?;
        }
        let text = self.reparse.text(last_invalid?);
        (text.starts_with(QUOTES) || text.contains('\n')).then_some((last_invalid?, index))
    }

    /// Tries a string of `length` bytes that begins with the token `start`.
    fn try_string(
        &mut self,
        start: usize,
        length: usize,
        end: usize,
        opener: char,
        race: &mut Race,
    ) {
        let offset = self.reparse.machine.tokens.get(start).span.start;
        let span = Span { start: offset, end: offset + length };
        let Some(rest) = self.lex_again(span.end, end) else { return };
        let (origin, error) = (self.origin_of_edit(start), race.error);
        let kinds = self.kinds_of_string(opener, error, end, &rest);
        let machine = &mut self.reparse.machine;
        let mut window = machine.window(origin.place.index, start);
        window.tokens.push(Lexeme { kind: INVALID, span });
        window.tokens.list.extend(rest.iter().filter(|lexeme| lexeme.kind != TRIVIA));
        let new_end = window.tokens.end();
        window.tokens.list.extend(machine.tokens.window(end, end + AHEAD).list);
        let old = machine.tokens.window(start, end).list;
        let offsets: Vec<usize> =
            window.tokens.list.iter().map(|lexeme| lexeme.span.start).collect();
        let unrepaired = |index: usize| match index.checked_sub(new_end) {
            Some(beyond) => end + beyond,
            None => {
                let offset = offsets[index - origin.place.index];
                start + old.partition_point(|lexeme| lexeme.span.end <= offset)
            }
        };
        for kind in kinds {
            window.tokens.list[start - origin.place.index].kind = kind;
            window.engine.forget();
            let frames = self.reparse.machine.stack.share();
            let trial = self.trial(origin, &mut window, &unrepaired, error);
            let requote = Requote { start, end, string: Lexeme { kind, span }, rest: rest.clone() };
            self.enter(race, Mend::Requote(requote), trial, error, frames);
        }
    }

    /// The lexemes from an offset up to the token `end`, if all are sound and end just there.
    fn lex_again(&mut self, offset: usize, end: usize) -> Option<Vec<Lexeme>> {
        let tokens = &mut self.reparse.machine.tokens;
        let span = Span { start: offset, end: tokens.get(end).span.start };
        let lexemes = tokens.source.as_ref().filter(|_| self.allowance > 0)?.lex_again(span);
        let reached = lexemes.last().map_or(offset, |last| last.span.end);
        self.allowance = self.allowance.saturating_sub(reached - offset);
        (reached == span.end).then_some(lexemes)
    }

    /// The kind of a sound token nearby that begins alike, or else all that are no literals.
    fn kinds_of_string(
        &mut self,
        opener: char,
        error: usize,
        end: usize,
        rest: &[Lexeme],
    ) -> Vec<u16> {
        let (program, reach) = (self.reparse.machine.program, self.reach(error));
        let before = self.reparse.machine.tokens.window(reach.start, reach.end).list;
        let after = self.reparse.machine.tokens.window(end, end + super::MAX_BACK).list;
        let is_alike = |lexeme: &&Lexeme| {
            !matches!(lexeme.kind, INVALID | TRIVIA)
                && program.literal(lexeme.kind).is_none()
                && self.reparse.text(**lexeme).starts_with(opener)
        };
        match before.iter().chain(rest).chain(&after).find(is_alike) {
            Some(lexeme) => alloc::vec![lexeme.kind],
            None => program
                .tokens()
                .filter(|&kind| kind != END && program.literal(kind).is_none())
                .collect(),
        }
    }

    pub(super) fn apply_requote(&mut self, Requote { start, end, string, rest }: Requote) {
        let tokens = &mut self.reparse.machine.tokens;
        let (span, base) = (Span { end: tokens.get(end).span.start, ..string.span }, tokens.base);
        let (trivia, others): (Vec<Lexeme>, Vec<Lexeme>) =
            rest.iter().partition(|lexeme| lexeme.kind == TRIVIA);
        if let Some(all) = &mut tokens.trivia {
            let [first, last] = [span.start, span.end]
                .map(|at| all.partition_point(|lexeme| lexeme.span.start < at));
            all.splice(first..last, trivia);
        }
        let broken = Lexeme { kind: INVALID, ..string };
        tokens.list.splice(start - base..end - base, [broken].into_iter().chain(others));
        self.unreported = start + 1;
        self.skip(start, start + 1);
        self.suppose(start, string.kind, span.start);
        self.editable = start + 1;
        self.go_back_to(start);
    }
}

/// The lengths that a string may have been meant to have, longest first: it ends on its first line,
/// and not inside a word.
fn possible_lengths(text: &str) -> impl Iterator<Item = usize> {
    let line = text.lines().next().unwrap_or_default();
    let breaks = line
        .char_indices()
        .rev()
        .filter(|&(at, character)| at > 0 && !character.is_alphanumeric() && character != '_');
    [line.len()].into_iter().chain(breaks.map(|(at, _)| at))
}
