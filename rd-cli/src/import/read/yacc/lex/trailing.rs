//! Flex counts trailing context when it looks for the longest match, and our lexer does not.
//!
//! So `a/b` beats `a` wherever it is written, and here it is declared first. It also beats a later
//! `ab`, and for that there is no remedy but a warning.

use regex_syntax::hir::Hir;

use crate::import::patterns::dfa::Dfa;
use crate::import::patterns::{
    Candidate, Nfa, TooLarge, anything, is_nullable, plain, sequence, sets,
};
use crate::import::report::Report;

/// The most pairs of patterns that are compared, since each takes several automata. Past it, every further context is
/// reported. The value is arbitrary.
const MAX_COMPARISONS: usize = 2_000;

/// Puts the candidates of one mode in our order, and reports those that may win at other places.
pub fn resolve(candidates: &mut [Candidate], report: &mut Report<'_>) {
    let ahead = |candidate: &Candidate| {
        candidate.context.ahead.clone().filter(|pattern| !is_nullable(pattern))
    };
    candidates.sort_by_key(|candidate| ahead(candidate).is_none());
    if candidates.iter().all(|candidate| candidate.context.ahead.is_none()) {
        return;
    }
    let first = |candidate: &Candidate| {
        Nfa::new(&candidate.hir).map_or_else(|_| sets::all(), |automaton| automaton.first())
    };
    let firsts: Vec<_> = candidates.iter().map(first).collect();
    let mut comparisons = 0;
    for (at, candidate) in candidates.iter().enumerate() {
        let Some(ahead) = &candidate.context.ahead else { continue };
        let rivals = (0..candidates.len())
            .filter(|&other| other != at && sets::overlap(&firsts[at], &firsts[other]));
        let rivals: Vec<&Candidate> = rivals.map(|other| &candidates[other]).collect();
        comparisons += rivals.len();
        if comparisons > MAX_COMPARISONS
            || may_differ(&candidate.hir, ahead, &rivals).unwrap_or(true)
        {
            let message = "trailing context does not count towards the longest match here, so a \
                           token may end elsewhere than in Flex";
            report.lose(candidate.head.origin, message);
        }
    }
}

fn may_differ(body: &Hir, ahead: &Hir, rivals: &[&Candidate]) -> Result<bool, TooLarge> {
    if is_nullable(body) || !(has_one_length(body) || has_one_length(ahead)) {
        return Ok(true);
    }
    let automaton = |parts: &[&Hir]| {
        Dfa::new(&sequence(parts.iter().map(|&part| part.clone()).collect()), &Hir::fail())
    };
    let part_of_context = plain(&automaton(&[ahead])?.prefixes().to_pattern()?)?;
    let (into_context, rest) = (automaton(&[body, &part_of_context])?, anything());
    for Candidate { hir, context, .. } in rivals {
        let collides = match &context.ahead {
            None => automaton(&[hir])?.overlaps(&into_context)?,
            // Equal contexts add the same to both matches.
            Some(theirs) if theirs == ahead && has_one_length(ahead) => false,
            Some(theirs) => {
                automaton(&[hir, theirs, &rest])?.overlaps(&automaton(&[body, ahead, &rest])?)?
            }
        };
        if collides {
            return Ok(true);
        }
    }
    Ok(false)
}

fn has_one_length(hir: &Hir) -> bool {
    sets::of(hir).is_some() || hir.properties().minimum_len() == hir.properties().maximum_len()
}
