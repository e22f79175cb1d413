//! Says so when an error comes of the longest match: `a -1`, where `-1` is a number.

use alloc::format;
use alloc::string::String;

use super::{Reparse, Stuck};
use crate::error::Found;
use crate::lexeme::Lexeme;

impl Reparse<'_> {
    /// The help for an error that would not be there, had its token or the one before ended sooner.
    pub(super) fn overrun(&mut self, stuck: &Stuck) -> Option<String> {
        let error = self.machine.tokens.get(stuck.index).span.start;
        let first = stuck.index.saturating_sub(1).max(self.trail.before(0).place.index);
        (first..=stuck.index).rev().find_map(|index| {
            let long = self.machine.tokens.get(index);
            let [short, next] = self.shorter_reading(index, long, error)?;
            let program = self.machine.program;
            let [text, short, next] = [long, short, next].map(|lexeme| Found::Text(self.text(lexeme)));
            let name = if program.literal(long.kind).is_some() { "one token" } else { program.token_name(long.kind) };
            Some(format!("{text} is read as {name}, since the longest match wins; {short} and then {next} would fit"))
        })
    }

    /// Two tokens that fit in the place of `long`, and reach past the offset `error`.
    fn shorter_reading(&mut self, index: usize, long: Lexeme, error: usize) -> Option<[Lexeme; 2]> {
        let src = self.machine.judge.src.filter(|_| !self.text(long).is_empty())?;
        let is_of_word = |character: char| character.is_alphanumeric() || character == '_';
        for short in self.machine.tokens.source.as_ref()?.matches_at(long.span.start) {
            let (before, after) = src.split_at(short.span.end);
            // Nobody takes `iffy` for `if` and `fy`.
            if short.span.end >= long.span.end
                || before.ends_with(is_of_word) && after.starts_with(is_of_word)
            {
                continue;
            }
            let rest = self
                .machine
                .tokens
                .source
                .as_ref()?
                .matches_at(src.len() - after.trim_start().len());
            for next in rest.into_iter().rev().filter(|next| next.span.end > error) {
                let fits = self.fits(index, &[short, next]);
                if !core::mem::take(&mut self.is_exhausted) && fits {
                    return Some([short, next]);
                }
            }
        }
        None
    }
}
