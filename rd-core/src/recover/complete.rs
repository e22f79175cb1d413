//! The tokens that may stand at an offset.
//!
//! In Lua, with the offset at `|`:
//!
//! ```text
//! local |      what may follow `local`
//! whi|         what may follow the name `whi`, and `while`, which it may yet become
//! ```

use alloc::vec::Vec;

use super::Recovery;
use crate::Expected;
use crate::diagnose::{Ending, Reparse, expected};
use crate::lexeme::{END, INVALID};
use crate::machine::{self, Machine};

/// Inside a token, these are the tokens that may stand in its place. So they are at the end of a
/// word that does not fit; at the end of one that does, they are the tokens that may follow it
/// and the keywords that it may yet become.
pub(crate) fn complete(mut machine: Machine<'_>, entry: usize, offset: usize) -> Vec<Expected> {
    let program = machine.program;
    machine.tokens.ending = Some(machine::Ending::Offset(offset));
    let mut recovery = Recovery::new(Reparse::new(machine, entry, None), true);
    let Some(index) = recovery.read_up_to(offset) else { return Vec::new() };
    let reparse = &mut recovery.reparse;
    if let Some(terminals) = program.terminals {
        return terminals(program, &reparse.choices(index));
    }
    let mut kinds: Vec<u16> = reparse.choices(index).iter().map(|choice| choice.kind).collect();
    if reparse.machine.tokens.get(index).kind == END
        && index > reparse.machine.tokens.base
        && let Some(word) = word_before(reparse, index - 1, offset)
    {
        let instead = reparse.choices(index - 1).into_iter().map(|choice| choice.kind);
        let extends = |literal: &str| literal.len() > word.len() && literal.starts_with(word);
        kinds.extend(instead.filter(|&kind| program.literal(kind).is_some_and(extends)));
    }
    let in_order = program.tokens().filter(|kind| kinds.contains(kind));
    in_order.map(|kind| expected(program, kind)).collect()
}

/// The text of the token `index`, if it ends at `offset` and more typing may change it.
fn word_before<'a>(reparse: &mut Reparse<'a>, index: usize, offset: usize) -> Option<&'a str> {
    let lexeme = reparse.machine.tokens.get(index);
    let text = reparse.text(lexeme);
    let is_word = text.ends_with(|last: char| last.is_alphanumeric() || last == '_');
    (lexeme.span.end == offset && (is_word || lexeme.kind == INVALID)).then_some(text)
}

impl Recovery<'_> {
    /// Recovers up to the end, or up to a word before `offset` that does not fit. Says which token
    /// that is.
    fn read_up_to(&mut self, offset: usize) -> Option<usize> {
        for _ in 0..=self.reparse.machine.limits.errors {
            let index = match self.read(true) {
                Ending::Stuck(stuck) => stuck.index,
                Ending::Exceeded(..) => return None,
                Ending::Accepted => self.reparse.trail.before(usize::MAX).place.index,
            };
            let is_end = self.reparse.machine.tokens.get(index).kind == END;
            if is_end || word_before(&mut self.reparse, index, offset).is_some() {
                return Some(index);
            }
            self.anchor_near(index);
            self.repair(index, true);
        }
        None
    }
}
