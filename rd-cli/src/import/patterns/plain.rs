//! Takes out of a pattern what ours may not have: lazy loops, and a match of the empty text.

use regex_syntax::hir::{Hir, HirKind};

use super::dfa::Dfa;
use super::{MAX_SIZE, TooLarge, choice, is_nullable, is_void, repeat, sequence, size};

/// The same pattern with no lazy loop, and without the empty text.
pub fn plain(hir: &Hir) -> Result<Hir, TooLarge> {
    if has_lazy_loop(hir) {
        Dfa::new(hir, &Hir::empty())?.to_pattern()
    } else {
        not_empty(hir, &mut 0)
    }
}

fn has_lazy_loop(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(has_lazy_loop)
}

fn not_empty(hir: &Hir, work: &mut usize) -> Result<Hir, TooLarge> {
    if !is_nullable(hir) {
        return Ok(hir.clone());
    }
    let mut options = Vec::new();
    match hir.kind() {
        HirKind::Repetition(repetition) => {
            let sub = not_empty(&repetition.sub, work)?;
            options.push(if is_void(&sub) { sub } else { repeat(sub, 1, repetition.max, true) });
        }
        // `a? b?` becomes `a b? | b`: one option for each part that can be the first to take text.
        HirKind::Concat(parts) => {
            for (at, first) in parts.iter().enumerate() {
                *work += parts[at..].iter().map(size).sum::<usize>();
                if *work > MAX_SIZE {
                    return Err(TooLarge);
                }
                options.push(sequence([&[not_empty(first, work)?], &parts[at + 1..]].concat()));
            }
        }
        other => {
            for option in other.subs() {
                options.push(not_empty(option, work)?);
            }
        }
    }
    Ok(choice(options))
}
