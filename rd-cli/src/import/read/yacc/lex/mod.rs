//! The tokens of a Lex, Flex or grmtools lexer.
//!
//! ```text
//! text -> layout -+-> pattern -> utf8 --+-> tokens
//!                 `-> code -> action ---'
//! ```

mod action;
mod code;
mod grmtools;
mod layout;
mod pattern;
mod rule;
mod tokens;
mod trailing;
mod utf8;

use std::collections::BTreeSet;

use super::syntax::File;
use crate::import::model::Expr;
use crate::import::patterns::Candidate;
use crate::import::report::{ReadResult, Report};

/// The tokens that a lexer can return to the parser.
struct Terminals<'a> {
    names: BTreeSet<&'a str>,
    /// Those that stand for the end of the input.
    ends: BTreeSet<&'a str>,
    /// Those that rules spell as `'c'`.
    characters: BTreeSet<char>,
}

/// The tokens of the lexer of `grammar`, mode by mode, each mode's in written order.
pub fn read(
    text: &str,
    source: usize,
    grammar: &File,
    report: &mut Report<'_>,
) -> ReadResult<Vec<Candidate>> {
    match grmtools::read(text, source, report)? {
        Some(candidates) => Ok(candidates),
        None => tokens::of(&layout::read(text, source, report)?, &Terminals::of(grammar), report),
    }
}

impl<'a> Terminals<'a> {
    fn of(grammar: &'a File) -> Self {
        let pieces: Vec<&Expr> = grammar.rules.iter().flat_map(|rule| rule.pieces()).collect();
        let declared = grammar.tokens.iter().map(|token| token.head.name.as_str());
        let mut names: BTreeSet<_> =
            pieces.iter().filter_map(|piece| piece.name()).chain(declared).collect();
        for rule in &grammar.rules {
            names.remove(rule.head.name.as_str());
        }
        let ends = grammar
            .tokens
            .iter()
            .filter(|token| token.is_end)
            .map(|token| token.head.name.as_str());
        let character = |piece: &&Expr| match piece {
            Expr::Literal(text) => text.parse().ok(),
            _ => None::<char>,
        };
        Self {
            names,
            ends: ends.collect(),
            characters: pieces.iter().filter_map(character).collect(),
        }
    }
}
