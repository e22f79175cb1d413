//! From patterns to an automaton.
//!
//! ```text
//! patterns -> entries -> nfa -> alphabet -> dfa -+-> checks: losers, samples, `soft`, `split`
//!                                                +-> overlaps of `#[contextual]` patterns
//!                                                +-> keywords -> a smaller dfa without them -> Lexer
//! ```
//!
//! A part of `rd-grammar`, with no stable API.

pub mod case;

mod alphabet;
mod assertions;
mod checks;
mod default_skip;
mod dfa;
mod entries;
mod fences;
mod keywords;
mod model;
mod nfa;
mod overlaps;
mod patterns;
mod surroundings;
mod tables;

pub use alphabet::Alphabet;
pub use assertions::{parse_regex, without_assertions};
pub use dfa::{DEAD, Dfa, MAX_STATES, State};
pub use fences::closer_parts;
pub use keywords::Keywords;
pub use model::*;
pub use nfa::{CharSet, range};
pub use overlaps::{Overlap, is_of_word};
pub use surroundings::Surroundings;

use rd_bnf::grammar::{TokenId, Vocabulary};
use rd_bnf::util::{CollectVec, PushAll};

/// Builds the lexer, and fills in what each `soft` and `split` token stands for.
pub fn build(
    vocabulary: &mut Vocabulary,
    soft: &[TokenId],
    split: &[TokenId],
) -> Result<Lexer, Vec<LexerError>> {
    let patterns = patterns::parse(vocabulary)?;
    let whole = dfa::build(vocabulary, &patterns, &[]).map_err(|error| vec![error])?;

    let mut errors = checks::find_losers(vocabulary, &whole);
    errors.push_all(checks::resolve_soft(vocabulary, &whole, soft));
    errors.push_all(checks::resolve_split(vocabulary, split));
    if !errors.is_empty() {
        return Err(errors);
    }

    let samples = checks::samples(vocabulary, &patterns, &whole);
    let overlaps = overlaps::find(vocabulary, &whole);
    let keywords = keywords::find(vocabulary, &whole);
    let dfa = if keywords.is_empty() {
        whole
    } else {
        let left_out: Vec<_> = keywords.iter().map(|keyword| keyword.pattern).collect_vec();
        dfa::build(vocabulary, &patterns, &left_out).map_err(|error| vec![error])?
    };
    Ok(Lexer { overlaps, ..tables::assemble(vocabulary, &patterns, dfa, &keywords, samples) })
}
