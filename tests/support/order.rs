//! Which of the trees of an input is the first, for `#[ordered]`.
//!
//! A use of a rule is a *seed*, which is an alternative that does not start with left recursion,
//! then any number of steps that grow it, then a stop. Each of these choices has a rank. A tree is
//! the sequence of its ranks, from the outside in and from left to right, and the least one wins.
//!
//! Ranks are given by a depth-first walk from the used rule, through its left recursion:
//!
//! ```text
//! A ::= B "x"    0, grows a B          `b y x`, as an A, is   1  2  0  stop
//!     | "a";     4, a seed
//! B ::= "b"      1, a seed
//!     | B "y"    2, grows a B
//!     | A "z";   3, grows an A
//! ```
//!
//! Only first items make left recursion: `A ::= "n"? A "x"` is a seed.

use std::collections::{BTreeSet, HashMap};
use std::mem;

use super::bnf::{Bnf, Meaning, Production};
use super::recursion::first_item_cycles;

/// Stopping comes after every way to grow.
pub const STOP: usize = usize::MAX;

pub struct Order {
    /// For each rule, the productions in the order of its walk, and whether they grow.
    walks: Vec<Vec<(usize, bool)>>,
}

impl Order {
    pub fn new(bnf: &Bnf<'_>) -> Self {
        let walk_from = |(rule, cycle): (usize, BTreeSet<usize>)| {
            // A group, option or list that is used from outside its cycle chooses top-down.
            let is_named = bnf.productions_of(rule).any(Production::is_named);
            let cycle = if is_named { cycle } else { BTreeSet::from([rule]) };
            let mut met = Vec::new();
            walk(bnf, rule, &cycle, &mut BTreeSet::from([rule]), &mut met);
            // A list goes on before it stops, wherever it stands.
            met.sort_by_key(|&(it, _)| !matches!(bnf.productions[it].meaning, Meaning::Longer));
            met
        };
        Self { walks: first_item_cycles(bnf).into_iter().enumerate().map(walk_from).collect() }
    }

    /// The rank of a production within a use of a rule, and whether it is a step of growth.
    pub fn rank(&self, used: usize, production: usize) -> (usize, bool) {
        let mut met = self.walks[used].iter().enumerate();
        let found = met.find(|(_, it)| it.0 == production).map(|(rank, it)| (rank, it.1));
        found.expect("the walk meets all that can grow into its rule")
    }
}

/// Whether two groups, options or lists in the same left recursion may be spelled alike. rd makes
/// them one rule, so its walk meets them together, and this one does not.
pub fn depends_on_spelling(bnf: &Bnf<'_>) -> bool {
    let (cycles, mut seen) = (first_item_cycles(bnf), HashMap::new());
    bnf.productions.iter().filter(|it| !it.is_named()).any(|it| {
        let Some(first) = it.first_rule().filter(|first| cycles[it.rule].contains(first)) else {
            return false;
        };
        let shape = (first, it.symbols.len(), mem::discriminant(&it.meaning));
        *seen.entry(shape).or_insert(it.rule) != it.rule
    })
}

fn walk(
    bnf: &Bnf<'_>,
    rule: usize,
    cycle: &BTreeSet<usize>,
    seen: &mut BTreeSet<usize>,
    met: &mut Vec<(usize, bool)>,
) {
    for production in bnf.productions_of(rule) {
        let grown = production.first_rule().filter(|it| cycle.contains(it));
        met.push((production.written, grown.is_some()));
        if let Some(inner) = grown.filter(|&it| seen.insert(it)) {
            walk(bnf, inner, cycle, seen, met);
        }
    }
}
