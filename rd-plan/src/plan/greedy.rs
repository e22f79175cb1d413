//! Finds which of some colliding moves `#[greedy]` picks: the one that lets a greedy rule go on.
//!
//! ```text
//! #[greedy] stat ::= "if" stat | "if" stat "else" stat | "x";
//! ```
//!
//! After `"if" stat`, on `"else"`, one move matches the token inside `stat`, and the other reduces
//! the first alternative. The match wins. After rewriting it is not always so plain which move goes
//! on, so three tests are tried in turn. The first that exactly one move passes picks that move:
//!
//! 1. It takes the token itself, in a greedy rule, as here.
//! 2. It returns from a merged function to a greedy rule that takes the token.
//! 3. Some greedy rule is still open when it comes to take the token, and with no other move.
//!
//! The move so picked may have to end something first, perhaps deep inside a call: `t ::= e "b"` ends an
//! empty `e` before it takes `"b"`. It then yields to a rival that *shifts* the token within a greedy rule.
//!
//! Whether the choice loses a sentence is for `lossless` to say.

use rd_bnf::grammar::{Build, Grammar, NodeId, RuleId, Symbol, TokenId};
use rd_bnf::util::{BitSet, CollectVec, Concat, PushAll, Reduce};

use super::lookahead::{Exit, Lookaheads};
use super::{Item, StateId, Step};
use crate::transform::{Automaton, Edge, Effort, Place};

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
        state: StateId,
        moves: &[usize],
        token: TokenId,
    ) -> Option<(usize, NodeId)> {
        if self.greedy.is_empty() {
            return None;
        }
        let going: Vec<GoingOn> =
            moves.iter().map(|&move_index| self.going_on(state, move_index, token)).collect_vec();
        let sole_passer = |test: &dyn Fn(usize) -> Option<NodeId>| {
            let mut passers =
                (0..moves.len()).filter_map(|candidate| Some((moves[candidate], test(candidate)?)));
            passers.next().filter(|_| passers.next().is_none())
        };
        let alone_in = |candidate: usize| {
            let is_own = |&node: &NodeId| {
                going.iter().filter(|other| other.at_all.contains(node)).tally() == 1
            };
            going[candidate].at_all.iter().find(is_own)
        };
        let in_caller =
            |candidate: usize| self.going_on_in_caller(state, moves, moves[candidate], token);
        let shifts_in = |candidate: usize| {
            let GoingOn { at_once, at_all } = &going[candidate];
            self.move_shifts(state, moves[candidate], token).then_some(())?;
            at_once
                .iter()
                .followed_by(at_all.iter())
                .next()
                .or_else(|| self.merged_by(state, token))
        };
        let mut winner = sole_passer(&|candidate| going[candidate].at_once.iter().next())
            .or_else(|| sole_passer(&in_caller))
            .or_else(|| sole_passer(&alone_in))?;
        if !self.move_shifts(state, winner.0, token) {
            winner = sole_passer(&shifts_in).unwrap_or(winner);
        }
        // In a top-down round, `#[greedy]` counts only on the tokens where the factored parser needed it.
        let tokens = self.effort.greedy_on.as_ref().map(|rules| rules.get(&winner.1));
        let counts =
            tokens.is_none_or(|tokens| tokens.is_some_and(|tokens| tokens.contains(token)));
        counts.then_some(winner)
    }

    /// Whether the rivals of this rule's move are followed too.
    pub fn is_lenient(&self, node: NodeId) -> bool {
        self.effort.lenient.contains(node)
    }

    /// Whether a move seems to go on, but belongs to a reading that ended something earlier than its
    /// rivals did.
    ///
    /// In `r ::= N | empty | r N N`, splitting the empty `r` off gives a production `N N`. After one
    /// `N`, matching a second looks like going on. But that reading ended an empty `r` before the
    /// first `N`, where a greedy parser would have gone on with `r ::= N`.
    pub fn has_ended_earlier(&self, state: StateId, move_index: usize) -> bool {
        let states = &self.automaton.places;
        let symbols_since_end = |item: &Item, dot: usize| {
            let build = self.grammar.productions[item.production].build.as_ref();
            build.and_then(Build::first_inner_end).map_or(0, |end| dot.saturating_sub(end))
        };
        let fewest =
            states[state].items.iter().map(|item| symbols_since_end(item, item.dot)).least();
        let step = &states[state].edges[move_index].step;
        let advanced = step.successors().iter().concat_map(|&next| &states[next].items);
        let after_move = advanced.map(|item| symbols_since_end(item, item.dot - 1)).least();
        !matches!(step, Step::Reduce { .. }) && fewest.is_some() && after_move > fewest
    }

    /// Whether a move can take the token before anything ends, be it empty.
    fn move_shifts(&self, state: StateId, move_index: usize, token: TokenId) -> bool {
        match &self.automaton.places[state].edges[move_index].step {
            Step::Match { .. } | Step::Check { .. } => true,
            Step::Call(call) => {
                let goals = &self.automaton.functions[call.function].goals;
                goals.iter().any(|&goal| self.has_corner(goal, token))
            }
            Step::Reduce { .. } | Step::Return { .. } => false,
        }
    }

    /// Whether the token can stand leftmost under a symbol, with nothing but guards before it.
    fn has_corner(&self, symbol: Symbol, token: TokenId) -> bool {
        let (mut pending, mut seen) = (vec![symbol], BitSet::new());
        while let Some(corner) = pending.pop() {
            match corner {
                Symbol::Token(leftmost) if leftmost == token => return true,
                Symbol::Rule(rule) if seen.insert(rule) => {
                    pending.push_all(self.grammar.productions_of(rule).filter_map(|production| {
                        production
                            .symbols
                            .iter()
                            .find(|symbol| !matches!(symbol, Symbol::Guard(_)))
                            .copied()
                    }));
                }
                _ => {}
            }
        }
        false
    }

    /// A greedy rule that calls a state's merged function for a goal that shifts the token.
    fn merged_by(&self, state: StateId, token: TokenId) -> Option<NodeId> {
        let function = self.automaton.places[state].function;
        let goals = &self.automaton.functions[function].goals;
        let exits = goals.iter().zip(&self.lookaheads.exits[function]);
        let exits = exits.filter(|(goal, _)| goals.len() > 1 && self.has_corner(**goal, token));
        exits.concat_map(|(_, exits)| exits.iter()).find_map(|exit| {
            let Exit::To { state: caller, .. } = *exit else { return None };
            let Place { function, items, .. } = &self.automaton.places[caller];
            let owners = &self.automaton.closures[*function].owners;
            let rules = items.iter().map(|item| self.grammar.productions[item.production].rule);
            rules.map(|rule| owners[&rule]).find(|&owner| self.greedy.contains(owner))
        })
    }

    /// The greedy rule that goes on if a move returns from a merged function.
    ///
    /// In `s ::= "c" x "c" | "c" "b" "c"; x ::= "b";` one function parses `x` or `"b"`. After the
    /// `"b"` it can reduce `x`, or return the bare token. The return ends no rule, so if all other
    /// moves end or skip something, it is the one that goes on, provided a greedy caller takes the token.
    fn going_on_in_caller(
        &self,
        state: StateId,
        moves: &[usize],
        move_index: usize,
        token: TokenId,
    ) -> Option<NodeId> {
        let Place { function, edges, .. } = &self.automaton.places[state];
        let Step::Return { goal } = edges[move_index].step else { return None };
        let ends = |&other: &usize| {
            let Edge { step, begins, .. } = &edges[other];
            let skips_option = matches!(step, Step::Call(_)) && !begins.contains(token);
            other == move_index || skips_option || matches!(step, Step::Reduce { .. })
        };
        let exits = &self.lookaheads.exits[*function];
        (exits.len() > 1 && moves.iter().all(ends)).then_some(())?;
        exits[goal].iter().find_map(|exit| {
            let Exit::To { state: caller, .. } = *exit else { return None };
            let sets = self.lookaheads.edges[caller].iter().enumerate();
            let mut onward = sets.filter(|(_, set)| set.contains(token));
            onward.find_map(|(edge, _)| self.going_on(caller, edge, token).at_once.iter().next())
        })
    }

    /// Follows a move, through steps of this function that take nothing, up to those that take `token`.
    fn going_on(&self, state: StateId, first_move: usize, token: TokenId) -> GoingOn {
        let closure = &self.automaton.closures[self.automaton.places[state].function];
        let greedy_owners = |rules: &[RuleId]| -> BitSet<NodeId> {
            let owners = rules.iter().map(|rule| closure.owners[rule]);
            owners.filter(|&owner| self.greedy.contains(owner)).collect()
        };
        let (mut going, mut seen) = (GoingOn::default(), BitSet::new());
        let mut pending = vec![(state, first_move)];
        while let Some((from, move_index)) = pending.pop() {
            let edge = &self.automaton.places[from].edges[move_index];
            let takes_token = edge.begins.contains(token)
                || (self.lookaheads.guards_in(&edge.begins).iter())
                    .any(|&guard| self.lookaheads.after_guard[guard].contains(token));
            if takes_token {
                let mut rules = self.rules_after(&edge.step);
                if (from, move_index) == (state, first_move) {
                    going.at_once = greedy_owners(&rules);
                }
                let ancestors = closure.ancestors(self.grammar, rules.clone());
                rules.push_all(
                    ancestors
                        .into_iter()
                        .map(|production| self.grammar.productions[production].rule),
                );
                going.at_all.add_all(&greedy_owners(&rules));
                continue;
            }
            for &next in edge.step.successors().iter().filter(|&&next| seen.insert(next)) {
                let sets = self.lookaheads.edges[next].iter().enumerate();
                pending.push_all(
                    sets.filter(|(_, set)| set.contains(token))
                        .map(|(move_index, _)| (next, move_index)),
                );
            }
        }
        going
    }

    /// The rules of the productions that a step advances.
    fn rules_after(&self, step: &Step) -> Vec<RuleId> {
        let items = step.successors().iter().concat_map(|&next| &self.automaton.places[next].items);
        items.map(|item| self.grammar.productions[item.production].rule).collect_vec()
    }
}
