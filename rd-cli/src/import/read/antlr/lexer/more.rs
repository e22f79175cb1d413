//! With `more`, a token is made of pieces, each the longest match of its mode:
//!
//! ```text
//! OPEN: '<?' -> more, pushMode(IN);  mode IN;  PI: '?>' -> popMode;  TEXT: . -> more;
//! ```
//!
//! Writing their patterns in a row would let `TEXT` run past the first `?>`. So the lexer itself is
//! run on all texts at once, which gives one automaton for each way that such a token can end.
//! After `<??`, the second piece has matched as `TEXT` and may yet become `PI`, and a third piece
//! has begun in case it does not.

use regex_syntax::hir::{ClassUnicode, Hir};

use super::lexemes::Lexeme;
use super::stack::Frame;
use super::{Losses, Modes, Transition, active};
use crate::import::model::Head;
use crate::import::patterns::dfa::{Graph, partition, sample};
use crate::import::patterns::{Candidate, Nfa, Thread, TooLarge};
use crate::import::read::antlr::commands::Outcome;

/// The most pieces that are under way at once. It also bounds the modes that they push, so that the automaton stays
/// finite. The value is arbitrary; the example above needs two.
const MAX_PIECES: usize = 8;

/// A match that is under way.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Piece<'a> {
    frame: Frame<'a>,
    is_first: bool,
    /// Whether a piece before it has set a channel that the parser does not read.
    is_hidden: bool,
    /// The live threads of each lexeme that has any, by its position in the mode.
    threads: Vec<(usize, Vec<Thread>)>,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State<'a> {
    /// Each starts where the one before it last matched.
    pieces: Vec<Piece<'a>>,
    ending: Option<Ending<'a>>,
    /// Whether a beginning of the text is a token, to which our lexer would go back.
    has_token: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Ending<'a> {
    /// The last piece matched the lexeme at this position in the mode of this frame.
    Token { frame: Frame<'a>, at: usize, is_hidden: bool },
    /// A `more` matched, and no final piece has yet. If the token stops here that is an error, since ANTLR never goes
    /// back before a `more`.
    Unfinished,
}

/// The tokens of the mode on top of a frame, in order of preference.
pub fn transitions<'a>(
    modes: &Modes<'a>,
    frame: &[&'a str],
    losses: &mut Losses,
) -> Vec<Transition<'a>> {
    let lexemes = active(modes, frame);
    // An empty `more` adds nothing to the next token, so it is only a fallback.
    let lexemes = lexemes.iter().filter(|lexeme| !lexeme.automaton.first().ranges().is_empty());
    let alone = |lexeme: &&'a Lexeme<'a>| Transition {
        candidate: lexeme.candidate.clone(),
        after: lexeme.commands.change.apply(frame),
    };
    let Some(first) = lexemes.clone().find(|lexeme| lexeme.is_more()) else {
        return lexemes.map(alone).collect();
    };
    match joined(modes, frame, &first.candidate.head) {
        Ok(Some(mut all)) => {
            all.extend(lexemes.filter(|lexeme| !lexeme.is_more()).map(alone));
            return all;
        }
        Ok(None) => {}
        Err(TooLarge) => {
            let message = "`more` becomes a skip, since the whole token has no pattern that is \
                           small enough; so the next token lacks this text";
            let places = lexemes
                .clone()
                .filter(|lexeme| lexeme.is_more())
                .map(|lexeme| lexeme.candidate.head.origin);
            losses.extend(places.map(|place| (place, message.to_owned())));
        }
    }
    lexemes.map(alone).collect()
}

/// The tokens that start with a `more`. Gives none if all of them are skipped, since each piece can then be a `skip` of
/// its own.
fn joined<'a>(
    modes: &Modes<'a>,
    frame: &[&'a str],
    first: &Head,
) -> Result<Option<Vec<Transition<'a>>>, TooLarge> {
    let piece = Piece { is_first: true, ..Piece::new(modes, frame.to_vec(), false) };
    let graph = Graph::explore(State { pieces: vec![piece], ..State::default() }, |state| {
        let classes = partition(state.pieces.iter().flat_map(|piece| piece.awaited(modes)))?;
        let step =
            |class: ClassUnicode| state.step(modes, sample(&class)).map(|next| (class, next));
        classes.into_iter().map(step).collect()
    })?;
    let mut endings: Vec<_> =
        graph.states.iter().filter_map(|state| state.ending.as_ref()).collect();
    endings.sort();
    endings.dedup();
    let unspelled = |ending: &&Ending<'a>| match ending {
        Ending::Token { frame, at, is_hidden } => {
            let Lexeme { candidate, commands, .. } = active(modes, frame)[*at];
            let mut candidate = Candidate { nested: None, ..candidate.clone() };
            candidate.effects.skip = *is_hidden || commands.outcome == Outcome::Skip;
            Transition { candidate, after: commands.change.apply(frame) }
        }
        Ending::Unfinished => {
            let head = Head::new(format!("unfinished {}", first.name), first.origin);
            let mut candidate = Candidate::new(head, Hir::fail());
            candidate.effects.is_error = true;
            Transition { candidate, after: frame.to_vec() }
        }
    };
    let mut all: Vec<Transition<'a>> = endings.iter().map(unspelled).collect();
    if all.iter().all(|transition| {
        transition.candidate.effects.skip || transition.candidate.effects.is_error
    }) {
        return Ok(None);
    }
    for (transition, ending) in all.iter_mut().zip(endings) {
        let dfa = graph.to_dfa(|state| state.ending.as_ref() == Some(ending))?;
        transition.candidate.hir = dfa.to_pattern()?;
    }
    Ok(Some(all))
}

impl<'a> State<'a> {
    fn step(&self, modes: &Modes<'a>, character: char) -> Result<Self, TooLarge> {
        let mut next = Self { has_token: self.has_token, ..Self::default() };
        for piece in self.pieces.iter().map(|piece| piece.step(modes, character)) {
            let has_matched = piece.winner(modes).is_some();
            next.add(modes, piece)?;
            // The later pieces began at a shorter match of this one.
            if has_matched {
                break;
            }
        }
        let may_join = |piece: &Piece<'a>| {
            !piece.is_first || piece.live(modes).any(|(_, lexeme, _)| lexeme.is_more())
        };
        if !next.pieces.iter().any(may_join) {
            next.pieces.clear();
        }
        next.has_token &= !next.pieces.is_empty();
        Ok(next)
    }

    /// Adds a piece and, if it has just matched a `more`, the one that begins after it.
    fn add(&mut self, modes: &Modes<'a>, mut piece: Piece<'a>) -> Result<(), TooLarge> {
        for _ in 0..MAX_PIECES {
            if self.pieces.len() >= MAX_PIECES || piece.frame.len() > 2 * MAX_PIECES {
                break;
            }
            let mut going_on = piece.clone();
            going_on.threads.retain(|(at, threads)| {
                active(modes, &piece.frame)[*at].automaton.awaited(threads).next().is_some()
            });
            // A piece in the same state as an earlier one would match only when that one does, which drops all later
            // pieces.
            if !going_on.threads.is_empty() && !self.pieces.contains(&going_on) {
                self.pieces.push(going_on);
            }
            let Some((at, lexeme)) = piece.winner(modes) else { return Ok(()) };
            let is_hidden = lexeme.commands.is_hidden.unwrap_or(piece.is_hidden);
            self.has_token |= piece.is_first
                && piece
                    .live(modes)
                    .any(|(_, lexeme, threads)| !lexeme.is_more() && Nfa::has_matched(threads));
            if !lexeme.is_more() {
                self.has_token = true;
                let frame = piece.frame;
                self.ending = (!piece.is_first).then_some(Ending::Token { frame, at, is_hidden });
                return Ok(());
            }
            self.ending = self.has_token.then_some(Ending::Unfinished);
            piece = Piece::new(modes, lexeme.commands.change.apply(&piece.frame), is_hidden);
        }
        Err(TooLarge)
    }
}

impl<'a> Piece<'a> {
    fn new(modes: &Modes<'a>, frame: Frame<'a>, is_hidden: bool) -> Self {
        let starts = active(modes, &frame).iter().map(|lexeme| lexeme.automaton.starts.clone());
        Self { threads: starts.enumerate().collect(), frame, is_first: false, is_hidden }
    }

    fn live<'s>(
        &'s self,
        modes: &'s Modes<'a>,
    ) -> impl Iterator<Item = (usize, &'a Lexeme<'a>, &'s [Thread])> {
        let lexemes = active(modes, &self.frame);
        self.threads.iter().map(|(at, threads)| (*at, lexemes[*at], &threads[..]))
    }

    fn awaited<'s>(&'s self, modes: &'s Modes<'a>) -> impl Iterator<Item = &'s ClassUnicode> {
        self.live(modes).flat_map(|(_, lexeme, threads)| lexeme.automaton.awaited(threads))
    }

    fn step(&self, modes: &Modes<'a>, character: char) -> Self {
        let moved = self
            .live(modes)
            .map(|(at, lexeme, threads)| (at, lexeme.automaton.step(threads, character)));
        let threads = moved.filter(|(_, threads)| !threads.is_empty()).collect();
        Self { threads, frame: self.frame.clone(), ..*self }
    }

    /// The lexeme that matches the text so far. One that needs `EOF` comes last.
    fn winner(&self, modes: &Modes<'a>) -> Option<(usize, &'a Lexeme<'a>)> {
        let found = self.live(modes).find(|(_, _, threads)| Nfa::has_matched(threads));
        let at_end = || {
            self.live(modes)
                .find(|(_, lexeme, threads)| !lexeme.is_more() && lexeme.automaton.accepts(threads))
        };
        found.or_else(at_end).map(|(at, lexeme, _)| (at, lexeme))
    }
}
