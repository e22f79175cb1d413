//! From the tokens of other tools to our patterns.
//!
//! ```text
//! Expr -> inline -> Hir -> lexicon -+-> a literal, `fenced` or `nested`
//!                                   +-> plain (no lazy loops) -> spell -> a regular expression
//! ```

mod automaton;
mod candidate;
mod context;
pub mod dfa;
mod eliminate;
mod forms;
mod inline;
mod lexicon;
mod plain;
pub mod properties;
pub mod sets;
mod shadows;
mod spell;
mod spellings;

pub use automaton::{Nfa, Thread};
pub use candidate::{Candidate, Nested};
pub use context::Context;
pub use forms::as_literal;
pub use inline::Inliner;
pub use lexicon::declare;
pub use plain::plain;
pub use shadows::drop_losers;
pub use spell::spell;

use regex_syntax::hir::{Hir, HirKind, Repetition};

/// The most pieces of one pattern, with its fragments written out. That can take exponentially many, so there must be a
/// bound; the value is arbitrary.
const MAX_SIZE: usize = 20_000;

/// A pattern has more than [`MAX_SIZE`] pieces, or its automaton too many states.
#[derive(Debug)]
pub struct TooLarge;

impl TooLarge {
    pub const MESSAGE: &str = "a token is left out, since its pattern is too large";
}

pub fn repeat(sub: Hir, min: u32, max: Option<u32>, greedy: bool) -> Hir {
    Hir::repetition(Repetition { min, max, greedy, sub: Box::new(sub) })
}

/// Any text, the empty one included.
pub fn anything() -> Hir {
    repeat(sets::pattern(sets::all()), 0, None, true)
}

/// The number of pieces, with counted repetitions written out.
fn size(hir: &Hir) -> usize {
    let inner = hir.kind().subs().iter().map(size).fold(0, usize::saturating_add);
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(repetition) => {
            inner.saturating_mul(repetition.max.unwrap_or(repetition.min).max(1) as usize)
        }
        _ => inner,
    }
    .saturating_add(1)
}

pub fn check_size(hir: &Hir) -> Result<(), TooLarge> {
    if size(hir) > MAX_SIZE { Err(TooLarge) } else { Ok(()) }
}

/// The one text that it matches, if it is a literal.
pub fn literal_text(hir: &Hir) -> Option<&str> {
    match hir.kind() {
        HirKind::Literal(literal) => std::str::from_utf8(&literal.0).ok(),
        _ => None,
    }
}

/// Whether it matches nothing at all.
pub fn is_void(hir: &Hir) -> bool {
    *hir == Hir::fail()
}

/// Whether it matches the empty text.
pub fn is_nullable(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || is_nullable(&repetition.sub),
        HirKind::Alternation(options) => options.iter().any(is_nullable),
        HirKind::Capture(_) | HirKind::Concat(_) => hir.kind().subs().iter().all(is_nullable),
    }
}

/// A sequence, which is void if a part is.
pub fn sequence(parts: Vec<Hir>) -> Hir {
    if parts.iter().any(is_void) { Hir::fail() } else { Hir::concat(parts) }
}

/// A choice without its void options.
pub fn choice(options: impl IntoIterator<Item = Hir>) -> Hir {
    Hir::alternation(options.into_iter().filter(|option| !is_void(option)).collect())
}
