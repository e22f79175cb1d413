//! Picks the next change that may settle the open choices.
//!
//! A choice is open because some move ends something before the evidence has arrived. Each
//! remedy puts that off: a tail keeps a callee from having to return, and expanding a use
//! keeps a rule from having to be finished.

use super::decide::OpenChoice;
use super::lookahead::Exit;
use super::round::Round;
use super::{Item, Rewrite, StateId, Step};
use crate::grammar::{Grammar, RuleKind, Symbol, TokenSet};
use crate::transform::{Effort, Style, Use, expand_uses};
use crate::util::{BitSet, CollectVec};

/// Changes `grammar` or `effort`, and says whether it found anything to change.
pub(super) fn apply(
    round: &Round,
    grammar: &mut Grammar,
    effort: &mut Effort,
    rewrites: &mut Vec<Rewrite>,
) -> bool {
    open_returns(round, effort)
        || expand(round, grammar, rewrites)
        || tell_callers_apart(round, effort)
}

/// Helps only where a merged function with several callers must choose between two endings. It
/// can multiply the functions, so it is tried only if it may settle every conflict.
fn tell_callers_apart(round: &Round, effort: &mut Effort) -> bool {
    let may_help = |choice: &OpenChoice| {
        let place = &round.automaton.places[choice.conflict.state];
        let exits = &round.lookaheads.exits[place.function];
        choice.conflict.moves.iter().all(|&at| place.edges[at].begins.is_empty())
            && exits.len() > 1
            && exits.iter().any(|callers| callers.len() > 1)
    };
    let mut conflicts = round.decisions.open.iter().filter(|choice| !choice.guessed).peekable();
    conflicts.peek().is_some()
        && conflicts.all(may_help)
        && !std::mem::replace(&mut effort.in_context, true)
}

/// Expands the uses of the rules that would be finished too early: helpers and empty ones first.
fn expand(round: &Round, grammar: &mut Grammar, rewrites: &mut Vec<Rewrite>) -> bool {
    let (mut cheap, mut costly) = (Vec::new(), Vec::new());
    // A helper is shared with the top-down rules, whose choices must keep their order.
    let may_change = |found: &Use| {
        let host = grammar.productions[found.production].rule;
        grammar.top_down.is_empty() || grammar.rules[host].kind != RuleKind::Helper
    };
    for choice in round.decisions.open.iter().filter(|choice| !choice.ambiguous) {
        let mut search = Search {
            round,
            tokens: &choice.conflict.tokens,
            seen: BitSet::new(),
            uses: Vec::new(),
        };
        for &at in &choice.conflict.moves {
            search.first_endings(choice.conflict.state, at);
        }
        for found in search.uses.into_iter().filter(may_change) {
            let used = grammar.productions[found.production].symbols[found.position].rule();
            if found.split || used.is_some_and(|it| grammar.rules[it].kind == RuleKind::Helper) {
                cheap.push(found);
            } else if !choice.guessed {
                costly.push(found);
            }
        }
    }
    [cheap, costly].iter().filter(|uses| !uses.is_empty()).any(|uses| {
        let done = expand_uses(grammar, uses);
        for &(rule, found) in &done {
            let rewrite = if found.split { Rewrite::Split(rule) } else { Rewrite::Inlined(rule) };
            if !rewrites.contains(&rewrite) {
                rewrites.push(rewrite);
            }
        }
        !done.is_empty()
    })
}

/// Opens each goal whose return collides on a token that a caller itself goes on with.
fn open_returns(round: &Round, effort: &mut Effort) -> bool {
    let mut changed = false;
    for choice in &round.decisions.open {
        let place = &round.automaton.places[choice.conflict.state];
        let is_left_corner = round.automaton.functions[place.function].style == Style::LeftCorner;
        for &at in choice.conflict.moves.iter().filter(|_| is_left_corner) {
            let Step::Return { goal } = place.edges[at].step else { continue };
            let mut onward = TokenSet::new();
            for exit in &round.lookaheads.exits[place.function][goal] {
                let Exit::To { place: caller, .. } = *exit else { continue };
                for item in &round.automaton.places[caller].items {
                    let rest = &round.grammar.productions[item.production].symbols[item.dot..];
                    round.lookaheads.analysis.add_first(rest, &mut onward);
                }
            }
            let mut tokens = onward.intersection(&choice.conflict.tokens);
            for guard in round.lookaheads.guards_in(&onward) {
                if round.lookaheads.after_guard[guard].intersects(&choice.conflict.tokens) {
                    tokens.insert(round.lookaheads.analysis.guard_token(guard));
                }
            }
            let symbol = round.automaton.functions[place.function].goals[goal];
            // The tails of this round do not outlive it.
            if !symbol.rule().is_some_and(|rule| round.automaton.tails.contains_key(&rule)) {
                changed |= effort.opened.entry(symbol).or_default().add_all(&tokens);
            }
        }
    }
    changed
}

/// Finds the uses of the rules that a move finishes first.
struct Search<'a> {
    round: &'a Round,
    tokens: &'a TokenSet,
    seen: BitSet<StateId>,
    uses: Vec<Use>,
}

impl Search<'_> {
    fn first_endings(&mut self, place: StateId, at: usize) {
        let Round { automaton, grammar, lookaheads, .. } = self.round;
        let mut pending = vec![(place, at)];
        while let Some((place, at)) = pending.pop() {
            let edge = &automaton.places[place].edges[at];
            let mut onward = Vec::new();
            match &edge.step {
                Step::Reduce { production, next } => {
                    let production = &grammar.productions[*production];
                    let is_empty = |&it: &Symbol| lookaheads.analysis.is_nullable(it);
                    if production.build.is_none() {
                        onward.push(*next);
                    } else if !production.is_left_recursive() {
                        self.uses_at(*next, production.symbols.iter().all(is_empty));
                    }
                }
                Step::Call(call) if !edge.begins.intersects(self.tokens) => {
                    for (&goal, &next) in
                        automaton.functions[call.function].goals.iter().zip(&call.next)
                    {
                        if lookaheads.analysis.is_nullable(goal) {
                            self.uses_at(next, true);
                        }
                    }
                }
                Step::Return { goal } => onward = self.callers(place, *goal),
                _ => {}
            }
            for next in onward.into_iter().filter(|&next| self.seen.insert(next)) {
                let sets = lookaheads.edges[next].iter().enumerate();
                pending.extend(
                    sets.filter(|(_, set)| set.intersects(self.tokens)).map(|(at, _)| (next, at)),
                );
            }
        }
    }

    fn callers(&self, place: StateId, goal: usize) -> Vec<StateId> {
        let exits = &self.round.lookaheads.exits[self.round.automaton.places[place].function][goal];
        let places = exits.iter().filter_map(|exit| match *exit {
            Exit::To { place, .. } => Some(place),
            Exit::End | Exit::Anywhere => None,
        });
        places
            .filter(|&it| self.round.lookaheads.of_place(it).intersects(self.tokens))
            .collect_vec()
    }

    /// The uses of the rule that `first` has just got in hand, where the tokens can follow.
    fn uses_at(&mut self, first: StateId, split: bool) {
        let Round { automaton, grammar, lookaheads, .. } = self.round;
        let (mut pending, mut seen) = (vec![first], BitSet::of(first));
        while let Some(place) = pending.pop() {
            for &item in &automaton.places[place].items {
                let production = &grammar.productions[item.production];
                let follow = &lookaheads.analysis.follow[production.rule];
                let next = lookaheads.analysis.next_of(&production.symbols[item.dot..], follow);
                if next.intersects(self.tokens) || !lookaheads.guards_in(&next).is_empty() {
                    self.add_use(Item { dot: item.dot - 1, ..item }, split);
                }
            }
            if let Some(Step::Return { goal }) =
                automaton.places[place].edges.last().map(|it| &it.step)
            {
                pending
                    .extend(self.callers(place, *goal).into_iter().filter(|&it| seen.insert(it)));
            }
        }
    }

    /// Adds the use at an item's dot, which for a tail lies in the productions that it is of.
    fn add_use(&mut self, item: Item, split: bool) {
        let mut pending = vec![item];
        while let Some(Item { production, dot }) = pending.pop() {
            match self.round.automaton.tails.get(&self.round.grammar.productions[production].rule) {
                Some(parents) => {
                    pending.extend(parents.iter().map(|it| Item { dot: it.dot + dot, ..*it }))
                }
                None => self.uses.push(Use { production, position: dot, split }),
            }
        }
    }
}
