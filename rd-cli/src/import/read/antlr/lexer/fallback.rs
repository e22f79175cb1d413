//! A rule that matches the empty text applies where no other does. If it changes the mode, the
//! lexer goes on there: `OTHER: -> mode(DEFAULT_MODE), skip;`.
//!
//! No token of ours is empty. So the first mode gets the tokens of the second as well. Its own must still win, so each
//! borrowed token loses the texts that begin with a match of one of them.

use regex_syntax::hir::{ClassUnicode, Hir};

use super::stack::Frame;
use super::{Lexer, Modes, Transition, active, more};
use crate::import::patterns::dfa::Dfa;
use crate::import::patterns::{
    Candidate, Nested, Nfa, TooLarge, anything, choice, is_void, plain, sequence, sets,
};

/// How many modes in a row may fall back to another. Each adds its tokens to the first, so the chain is bounded; the
/// value is arbitrary.
const MAX_FALLBACKS: usize = 8;

/// The tokens that can be read with this frame on top, in order of preference.
pub fn transitions<'a>(
    modes: &Modes<'a>,
    frame: &[&'a str],
    lexer: &mut Lexer,
) -> Vec<Transition<'a>> {
    let (mut all, mut seen) = (Vec::new(), Vec::<Frame<'_>>::new());
    // The patterns of the modes that were tried first, each with its first characters.
    let mut earlier: Vec<(ClassUnicode, Hir)> = Vec::new();
    let mut frame = frame.to_vec();
    while !seen.contains(&frame) && seen.len() < MAX_FALLBACKS {
        for mut transition in more::transitions(modes, &frame, &mut lexer.losses) {
            let origin = transition.candidate.head.origin;
            match give_way(&mut transition.candidate, &earlier, lexer) {
                Ok(()) if is_void(&transition.candidate.hir) => {}
                Ok(()) => all.push(transition),
                Err(TooLarge) => lexer.losses.push((origin, TooLarge::MESSAGE.to_owned())),
            }
        }
        let lexemes = active(modes, &frame);
        let Some(empty) = lexemes.iter().find(|lexeme| lexeme.is_nullable()) else { break };
        let (next, head) = (empty.commands.change.apply(&frame), &empty.candidate.head);
        if next != frame && !empty.candidate.effects.skip {
            lexer.may_be_absent.insert(head.name.clone());
            let message = "a token that can be empty is optional wherever a rule takes it, \
                           and is no part of the tree if it has no text";
            lexer.losses.push((head.origin, message.to_owned()));
        }
        let patterns =
            lexemes.iter().map(|lexeme| (lexeme.automaton.first(), lexeme.candidate.hir.clone()));
        earlier.extend(patterns);
        seen.push(std::mem::replace(&mut frame, next));
    }
    all
}

/// Takes from a token the texts that start with a match of an `earlier` pattern.
fn give_way(
    candidate: &mut Candidate,
    earlier: &[(ClassUnicode, Hir)],
    lexer: &mut Lexer,
) -> Result<(), TooLarge> {
    if earlier.is_empty() {
        return Ok(());
    }
    let first = Nfa::new(&candidate.hir)?.first();
    let rivals = earlier
        .iter()
        .filter(|(starts, _)| sets::overlap(starts, &first))
        .map(|(_, pattern)| plain(pattern));
    let rivals = rivals.collect::<Result<Vec<_>, _>>()?;
    if rivals.is_empty() {
        return Ok(());
    }
    if let Some(nested) = candidate.nested.take() {
        let (hir, depth) = nested.unrolled.ok_or(TooLarge)?;
        lexer.losses.push((candidate.head.origin, Nested::cut_off(depth)));
        candidate.hir = hir;
    }
    let (own, taken) = (plain(&candidate.hir)?, sequence(vec![choice(rivals), anything()]));
    let left = Dfa::new(&own, &taken)?;
    if !left.is_same(&Dfa::new(&own, &Hir::fail())?)? {
        candidate.hir = left.to_pattern()?;
    }
    Ok(())
}
