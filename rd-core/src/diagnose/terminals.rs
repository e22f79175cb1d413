//! What may come next in a grammar of characters, in the words of the grammar.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;

use super::{Choice, expected};
use crate::Expected;
use crate::error::expected_token;
use crate::machine::Program;

/// The literals, classes and leaves that take the characters of `choices`, each once.
pub(crate) fn terminals(program: &Program<'_>, choices: &[Choice<'_>]) -> Vec<Expected> {
    let mut list: Vec<Expected> = Vec::new();
    for choice in choices {
        let own = program.token_name(choice.kind);
        for name in choice.begins.unwrap_or(own).lines() {
            if list.iter().all(|known| known.name() != name) {
                list.push(match name == own {
                    true => expected(program, choice.kind),
                    false => expected_token(name.to_owned(), None),
                });
            }
        }
    }
    list
}
