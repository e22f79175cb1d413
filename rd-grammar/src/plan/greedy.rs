//! Which of some colliding moves `#[greedy]` picks.

use super::lookahead::{Exit, Lookaheads};
use super::{Item, StateId, Step};
use crate::grammar::{Build, Grammar, NodeId, RuleId, TokenId};
use crate::transform::{Automaton, Effort, Place};
use crate::util::{BitSet, CollectVec};

pub(super) struct Greed<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    lookaheads: &'a Lookaheads,
    effort: &'a Effort,
    greedy: BitSet<NodeId>,
}

/// The greedy rules that go on with the next token if a move is made.
#[derive(Default)]
struct GoingOn {
    /// Those that take it at once, with nothing ended first.
    at_once: BitSet<NodeId>,
    /// Those, and all that are still open in this function when it is taken.
    at_all: BitSet<NodeId>,
}

impl<'a> Greed<'a> {
    pub fn new(
        grammar: &'a Grammar,
        automaton: &'a Automaton,
        lookaheads: &'a Lookaheads,
        effort: &'a Effort,
    ) -> Self {
        let mut greedy = grammar.greedy_nodes();
        greedy.add_all(&effort.cautious);
        Self { grammar, automaton, lookaheads, effort, greedy }
    }

    /// Whether a written rule is `#[greedy]`.
    pub fn has(&self, node: NodeId) -> bool {
        self.greedy.contains(node)
    }

    /// The one move that lets a greedy rule go on where all the others end it, and that rule.
    pub fn winner(
        &self,
        place: StateId,
        moves: &[usize],
        token: TokenId,
    ) -> Option<(usize, NodeId)> {
        if self.greedy.is_empty() {
            return None;
        }
        let going: Vec<GoingOn> =
            moves.iter().map(|&it| self.going_on(place, it, token)).collect_vec();
        let only = |claim: &dyn Fn(usize) -> Option<NodeId>| {
            let mut claims = (0..moves.len()).filter_map(|at| Some((moves[at], claim(at)?)));
            claims.next().filter(|_| claims.next().is_none())
        };
        let alone_in = |at: usize| {
            let is_own =
                |&node: &NodeId| going.iter().filter(|it| it.at_all.contains(node)).count() == 1;
            going[at].at_all.iter().find(is_own)
        };
        let in_caller = |at: usize| self.going_on_in_caller(place, moves, moves[at], token);
        let winner = only(&|at| going[at].at_once.iter().next())
            .or_else(|| only(&in_caller))
            .or_else(|| only(&alone_in))?;
        let tokens = self.effort.greedy_on.as_ref().map(|rules| rules.get(&winner.1));
        let counts = tokens.is_none_or(|tokens| tokens.is_some_and(|it| it.contains(token)));
        counts.then_some(winner)
    }

    /// Whether a move goes on only because a rewrite has put off an ending that a rival has not made. In
    /// `r ::= N | empty | r N N`, the second `N` of `N N` goes on with a reading that ended before the first.
    pub fn has_ended_earlier(&self, place: StateId, at: usize) -> bool {
        let places = &self.automaton.places;
        let ends_behind = |item: &Item, dot: usize| {
            let build = self.grammar.productions[item.production].build.as_ref();
            build.and_then(Build::first_inner_end).map_or(0, |end| dot.saturating_sub(end))
        };
        let least = places[place].items.iter().map(|item| ends_behind(item, item.dot)).min();
        let step = &places[place].edges[at].step;
        let advanced = step.successors().iter().flat_map(|&next| &places[next].items);
        let own = advanced.map(|item| ends_behind(item, item.dot - 1)).min();
        !matches!(step, Step::Reduce { .. }) && least.is_some() && own > least
    }

    /// A merged function that returns has ended nothing. If all its other moves do, a greedy caller
    /// that takes the token at once goes on: `s ::= "c" x "c" | "c" "b" "c"; x ::= "b";`.
    fn going_on_in_caller(
        &self,
        place: StateId,
        moves: &[usize],
        at: usize,
        token: TokenId,
    ) -> Option<NodeId> {
        let Place { function, edges, .. } = &self.automaton.places[place];
        let Step::Return { goal } = edges[at].step else { return None };
        let ends = |&other: &usize| other == at || matches!(edges[other].step, Step::Reduce { .. });
        let exits = &self.lookaheads.exits[*function];
        (exits.len() > 1 && moves.iter().all(ends)).then_some(())?;
        exits[goal].iter().find_map(|exit| {
            let Exit::To { place: caller, .. } = *exit else { return None };
            let sets = self.lookaheads.edges[caller].iter().enumerate();
            let mut onward = sets.filter(|(_, set)| set.contains(token));
            onward.find_map(|(edge, _)| self.going_on(caller, edge, token).at_once.iter().next())
        })
    }

    fn going_on(&self, place: StateId, first_move: usize, token: TokenId) -> GoingOn {
        let closure = &self.automaton.closures[self.automaton.places[place].function];
        let greedy_owners = |rules: &[RuleId]| -> BitSet<NodeId> {
            let owners = rules.iter().map(|rule| closure.owners[rule]);
            owners.filter(|&owner| self.greedy.contains(owner)).collect()
        };
        let (mut going, mut seen) = (GoingOn::default(), BitSet::new());
        let mut pending = vec![(place, first_move)];
        while let Some((from, at)) = pending.pop() {
            let edge = &self.automaton.places[from].edges[at];
            let takes_token = edge.begins.contains(token)
                || (self.lookaheads.guards_in(&edge.begins).iter())
                    .any(|&guard| self.lookaheads.after_guard[guard].contains(token));
            if takes_token {
                let mut rules = self.rules_after(&edge.step);
                if (from, at) == (place, first_move) {
                    going.at_once = greedy_owners(&rules);
                }
                let ancestors = closure.ancestors(self.grammar, rules.clone());
                rules.extend(ancestors.into_iter().map(|it| self.grammar.productions[it].rule));
                going.at_all.add_all(&greedy_owners(&rules));
                continue;
            }
            for &next in edge.step.successors().iter().filter(|&&next| seen.insert(next)) {
                let sets = self.lookaheads.edges[next].iter().enumerate();
                pending
                    .extend(sets.filter(|(_, set)| set.contains(token)).map(|(at, _)| (next, at)));
            }
        }
        going
    }

    /// The rules of the productions that a step advances.
    fn rules_after(&self, step: &Step) -> Vec<RuleId> {
        let items = step.successors().iter().flat_map(|&next| &self.automaton.places[next].items);
        items.map(|item| self.grammar.productions[item.production].rule).collect_vec()
    }
}
