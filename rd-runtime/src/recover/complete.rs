//! The tokens that may stand at an offset.

use alloc::vec;
use alloc::vec::Vec;

use super::{MAX_ERRORS, Recovery};
use crate::diagnose::{Ending, Reading, Stuck, expected};
use crate::lexeme::{END, INVALID, Lexeme};
use crate::machine::Machine;
use crate::{Expected, Span};

/// Inside a token, these are the tokens that may stand in its place. So they are at the end of a
/// word that does not fit; at the end of one that does, they are the tokens that may follow it
/// and the keywords that it may yet become.
pub(crate) fn complete(mut machine: Machine<'_>, entry: usize, offset: usize) -> Vec<Expected> {
    let (program, mut count) = (machine.program, 0);
    let is_before = |it: Lexeme| it.kind != END && it.span.start < offset && it.span.end <= offset;
    while is_before(machine.tokens.get(count)) {
        count += 1;
    }
    let mut last = machine.tokens.list[..count].last().copied().filter(|it| it.span.end == offset);
    cut(&mut machine, count, offset);
    let mut recovery = Recovery::new(Reading::new(machine, entry, None), true);
    let word = last.map_or("", |last| recovery.reading.text(last));
    let is_word = word.ends_with(|it: char| it.is_alphanumeric() || it == '_');
    last = last.filter(|last| is_word || last.kind == INVALID);

    let Some(stuck) = recovery.read_up_to(last) else { return Vec::new() };
    let reading = &mut recovery.reading;
    let mut kinds: Vec<u16> =
        reading.choices(&stuck.origins, stuck.index).iter().map(|it| it.kind).collect();
    if last.is_some() && stuck.index > 0 && reading.machine.tokens.get(stuck.index).kind == END {
        let index = stuck.index - 1;
        let instead =
            reading.choices(&[reading.origin(index)], index).into_iter().map(|it| it.kind);
        let extends = |literal: &str| literal.len() > word.len() && literal.starts_with(word);
        kinds.extend(instead.filter(|&kind| program.literal(kind).is_some_and(extends)));
    }
    let in_order = program.tokens().filter(|kind| kinds.contains(kind));
    in_order.map(|kind| expected(program, kind)).collect()
}

/// Ends the input after so many tokens.
fn cut(machine: &mut Machine<'_>, count: usize, offset: usize) {
    machine.tokens.list.truncate(count);
    machine.tokens.push(Lexeme { kind: END, span: Span { start: offset, end: offset } });
}

impl Recovery<'_> {
    /// Recovers up to the end, or up to the `last` token if that does not fit.
    fn read_up_to(&mut self, last: Option<Lexeme>) -> Option<Stuck> {
        for _ in 0..=MAX_ERRORS {
            let stuck = match self.reading.read() {
                Ending::Stuck(stuck) => stuck,
                Ending::TooDeep(_) => return None,
                Ending::Accepted => {
                    let index = self.reading.trail.before(usize::MAX).place.index;
                    Stuck { index, origins: vec![self.reading.origin(index)] }
                }
            };
            let found = self.reading.machine.tokens.get(stuck.index);
            if found.kind == END || Some(found) == last {
                return Some(stuck);
            }
            if !self.edit(stuck.index) {
                self.resume(stuck.index);
            }
        }
        None
    }
}
