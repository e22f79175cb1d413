//! Picks the next change that may resolve the open choices.
//!
//! A choice is open because some move ends something before the evidence has arrived. Each remedy puts
//! that off. The first of these that finds anything to change is applied:
//!
//! 1. [`open_returns`]. In `sum ::= (item "+")* item`, the list cannot tell another `item` from the
//!    last, which is its caller's. So the caller no longer calls the list on its own, but parses it
//!    together with the rest of its alternative, as a *tail*.
//! 2. [`expand`]. In `s ::= a body "x" | b body "y"`, where `a` and `b` are both `"n"`, one of them
//!    must be reduced before `body`. Once they are inlined, neither is. A use that can be empty is
//!    split into "with" and "without" instead.
//! 3. [`tell_callers_apart`]. In `s ::= "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"`, one merged
//!    function for `e` and `f` has `"c"` and `"d"` after both. A copy for each caller does not.

use rd_bnf::grammar::{Grammar, RuleKind, Symbol, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, PushAll};

use super::decide::OpenChoice;
use super::lookahead::Exit;
use super::round::Round;
use super::{Item, Rewrite, StateId, Step};
use crate::transform::{Effort, Style, Use, expand_uses};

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

/// Gives each caller of a merged function its own copy, which is the step from LALR to canonical LR. That
/// helps only where such a function with several callers must choose between two endings. It can
/// multiply the functions, so it is tried only if it may resolve every conflict.
fn tell_callers_apart(round: &Round, effort: &mut Effort) -> bool {
    let may_help = |choice: &OpenChoice| {
        let state = &round.automaton.places[choice.conflict.state];
        let exits = &round.lookaheads.exits[state.function];
        choice.conflict.moves.iter().all(|&move_index| state.edges[move_index].begins.is_empty())
            && exits.len() > 1
            && exits.iter().any(|callers| callers.len() > 1)
    };
    let mut conflicts = round.decisions.open.iter().filter(|choice| !choice.guessed).peekable();
    conflicts.peek().is_some()
        && conflicts.all(may_help)
        && !std::mem::replace(&mut effort.in_context, true)
}

/// Splits or inlines the uses of the rules that would be finished too early. Splits and helpers are cheap,
/// and go first. A written rule is inlined only if those change nothing, and only for a real conflict.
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
        for &move_index in &choice.conflict.moves {
            search.first_endings(choice.conflict.state, move_index);
        }
        for found in search.uses.into_iter().filter(may_change) {
            let used = grammar.productions[found.production].symbols[found.position].rule();
            if found.split || used.is_some_and(|rule| grammar.rules[rule].kind == RuleKind::Helper)
            {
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

/// Where a return collides on a token that the caller takes next, notes that goal and token in
/// `Effort::opened`. The next construction then parses the goal together with the rest of its caller.
fn open_returns(round: &Round, effort: &mut Effort) -> bool {
    let mut changed = false;
    for choice in &round.decisions.open {
        let state = &round.automaton.places[choice.conflict.state];
        let is_left_corner = round.automaton.functions[state.function].style == Style::LeftCorner;
        for &move_index in choice.conflict.moves.iter().filter(|_| is_left_corner) {
            let Step::Return { goal } = state.edges[move_index].step else { continue };
            let mut onward = TokenSet::new();
            for exit in &round.lookaheads.exits[state.function][goal] {
                let Exit::To { state: caller, .. } = *exit else { continue };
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
            let symbol = round.automaton.functions[state.function].goals[goal];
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
    /// Follows a move to the first rule that it finishes, or takes as empty, and adds the uses of that.
    fn first_endings(&mut self, state: StateId, move_index: usize) {
        let Round { automaton, grammar, lookaheads, .. } = self.round;
        let mut pending = vec![(state, move_index)];
        while let Some((state, move_index)) = pending.pop() {
            let edge = &automaton.places[state].edges[move_index];
            let mut onward = Vec::new();
            match &edge.step {
                Step::Reduce { production, next } => {
                    let production = &grammar.productions[*production];
                    let is_empty = |&symbol: &Symbol| lookaheads.analysis.is_nullable(symbol);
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
                Step::Return { goal } => onward = self.callers(state, *goal),
                _ => {}
            }
            for next in onward.into_iter().filter(|&next| self.seen.insert(next)) {
                let sets = lookaheads.edges[next].iter().enumerate();
                pending.push_all(
                    sets.filter(|(_, set)| set.intersects(self.tokens))
                        .map(|(move_index, _)| (next, move_index)),
                );
            }
        }
    }

    /// The states that returning a goal leads to, and at which one of the tokens can come next.
    fn callers(&self, state: StateId, goal: usize) -> Vec<StateId> {
        let exits = &self.round.lookaheads.exits[self.round.automaton.places[state].function][goal];
        let states = exits.iter().filter_map(|exit| match *exit {
            Exit::To { state, .. } => Some(state),
            Exit::End | Exit::Anywhere => None,
        });
        states
            .filter(|&caller| self.round.lookaheads.of_state(caller).intersects(self.tokens))
            .collect_vec()
    }

    /// Adds the uses of the rule that has just been pushed in the state `first`, where one of the tokens
    /// can follow. If that rule is a goal, the uses in the callers count too.
    fn uses_at(&mut self, first: StateId, split: bool) {
        let Round { automaton, grammar, lookaheads, .. } = self.round;
        let (mut pending, mut seen) = (vec![first], BitSet::of(first));
        while let Some(state) = pending.pop() {
            for &item in &automaton.places[state].items {
                let production = &grammar.productions[item.production];
                let follow = &lookaheads.analysis.follow[production.rule];
                let next = lookaheads.analysis.next_of(&production.symbols[item.dot..], follow);
                if next.intersects(self.tokens) || !lookaheads.guards_in(&next).is_empty() {
                    self.add_use(Item { dot: item.dot - 1, ..item }, split);
                }
            }
            if let Some(Step::Return { goal }) =
                automaton.places[state].edges.last().map(|edge| &edge.step)
            {
                pending.push_all(
                    self.callers(state, *goal).into_iter().filter(|&caller| seen.insert(caller)),
                );
            }
        }
    }

    /// Adds the use at an item's dot. A tail lasts only for one round, so a use in it is traced back to
    /// the productions that it is the rest of.
    fn add_use(&mut self, item: Item, split: bool) {
        let mut pending = vec![item];
        while let Some(Item { production, dot }) = pending.pop() {
            match self.round.automaton.tails.get(&self.round.grammar.productions[production].rule) {
                Some(parents) => pending.push_all(
                    parents.iter().map(|parent| Item { dot: parent.dot + dot, ..*parent }),
                ),
                None => self.uses.push(Use { production, position: dot, split }),
            }
        }
    }
}
