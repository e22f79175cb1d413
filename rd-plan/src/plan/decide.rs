//! Gives each state its decision, one next token at a time.
//!
//! ```text
//! stat ::= "do" stat | &(NAME "=") assignment | call;        // both rules begin with NAME
//! ```
//!
//! A move *claims* the tokens of its lookahead set. At the start of `stat`:
//!
//! 1. `"do"` has one claim, and goes straight into the arm of that move. Most tokens do.
//! 2. `NAME` has two. One stands behind a guard, so the arm tests the guard, and makes the other
//!    move if it fails. `guards` says which guards count, and in what order.
//! 3. Claims that no guard separates would go to `resolve`, which looks further ahead. If that fails
//!    too, the choice is recorded as open, and the first move is made so that the plan still runs.
//!
//! A `soft` keyword also has the claims on its name token, and a `split` token those on its first
//! part. Once all states have their decisions, `precedence` adds what the table says.

use rd_bnf::grammar::{Grammar, GuardId, NodeId, RuleId, Symbol, TokenId, TokenSet};
use rd_bnf::util::{CollectVec, Concat, IdVec, Map, Order, PushAll, Reduce};

use super::explore::Explorer;
use super::greedy::Greed;
use super::guards::Guarding;
use super::lookahead::Lookaheads;
use super::lossless::Prover;
use super::precedence::with_precedence;
use super::resolve::{Choice, Entrant, Ranking};
use super::{Commitment, Conflict, Decision, Item, StateId, StateKind, Step};
use crate::transform::{Automaton, Edge, Effort, Style};

#[derive(Default)]
pub(super) struct Decisions {
    pub decisions: IdVec<StateId, Decision>,
    /// The conflicts, and the choices that were guessed.
    pub open: Vec<OpenChoice>,
    /// As [`Plan::predictions`](super::Plan::predictions).
    pub predictions: Vec<Conflict>,
    /// As [`Plan::commitments`](super::Plan::commitments).
    pub commitments: Vec<Commitment>,
    pub even_ties: Vec<Conflict>,
    /// The tokens on which each rule's `#[greedy]` has resolved a choice.
    pub greedy_used: Map<NodeId, TokenSet>,
    /// The work that looking ahead took.
    pub steps: usize,
}

/// A choice that lookahead did not resolve, and that a remedy might.
pub(super) struct OpenChoice {
    pub conflict: Conflict,
    /// Whether two of its moves lead to the same configuration on the same tokens. That is nearly
    /// always an ambiguity, which no rewrite removes.
    pub ambiguous: bool,
    /// Whether it has a decision all the same: by `#[greedy]`, or by a guard that breaks ties. It is
    /// then no conflict, but a round without it is preferred.
    pub guessed: bool,
}

/// The index of a move, and the token as which it reads the next one. For a `soft` keyword that may
/// be the name token, and for a `split` token its first part.
type Claim = (usize, TokenId);

fn moves_of(claims: &[Claim]) -> Vec<usize> {
    claims.iter().map(|&(move_index, _)| move_index).collect_vec()
}

struct Decider<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    lookaheads: &'a Lookaheads,
    explorer: Explorer<'a>,
    greed: Greed<'a>,
    prover: Prover<'a>,
    effort: &'a Effort,
    /// The `soft` and `split` tokens.
    stand_ins: TokenSet,
    result: Decisions,
}

pub(super) fn decide_all(
    grammar: &Grammar,
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    effort: &Effort,
) -> Decisions {
    let tokens = grammar.vocabulary.tokens.entries();
    let mut decider = Decider {
        grammar,
        automaton,
        lookaheads,
        explorer: Explorer::new(grammar, automaton, lookaheads),
        greed: Greed::new(grammar, automaton, lookaheads, effort),
        prover: Prover::new(grammar, &lookaheads.analysis),
        effort,
        stand_ins: tokens
            .filter(|(_, token)| token.soft.is_some() || token.split.is_some())
            .map(|(id, _)| id)
            .collect(),
        result: Decisions::default(),
    };
    let plain = automaton.places.ids().map(|state| decider.decide(state)).collect();
    let decisions = with_precedence(grammar, automaton, lookaheads, plain);
    Decisions { decisions, steps: decider.explorer.steps, ..decider.result }
}

impl<'a> Decider<'a> {
    fn decide(&mut self, state: StateId) -> Decision {
        let sets = &self.lookaheads.edges[state];
        if sets.len() == 1 {
            return Decision::Take(0);
        }
        // A token needs a closer look if two moves claim it, a guard stands before it, or it can be
        // read as another.
        let (mut seen, mut contested) = (TokenSet::new(), self.stand_ins.clone());
        for (set, edge) in sets.iter().zip(&self.automaton.places[state].edges) {
            contested.add_all(&seen.intersection(set));
            seen.add_all(set);
            for guard in self.lookaheads.guards_in(&edge.begins) {
                contested.add_all(&self.lookaheads.after_guard[guard]);
            }
        }
        let mut arms: Vec<(TokenSet, Decision)> = sets
            .iter()
            .enumerate()
            .map(|(move_index, set)| (set.without(&contested), Decision::Take(move_index)))
            .collect_vec();
        let choices =
            contested.iter().map(|token| (token, self.decide_token(state, token))).collect_vec();
        for (tokens, decision) in Decision::gather(choices) {
            match decision {
                Decision::Fail => {}
                Decision::Take(move_index) => drop(arms[move_index].0.add_all(&tokens)),
                _ => arms.push((tokens, decision)),
            }
        }
        arms.retain(|(tokens, _)| !tokens.is_empty());
        let otherwise =
            self.default_arm(state, &arms).map_or(Decision::Fail, |arm| arms.remove(arm).1);
        Decision::peek(0, arms, otherwise)
    }

    /// The arm that becomes the `_` of the `match`. It is that of the end of the input, so that
    /// `.prefix` stops at any token that cannot go on. Failing that, it is the widest arm whose move
    /// takes no token: a wrong token is then refused by a later move, and needs no test here.
    fn default_arm(&self, state: StateId, arms: &[(TokenSet, Decision)]) -> Option<usize> {
        let edges = &self.automaton.places[state].edges;
        // In `a ::= b? a "x" | "y"`, reducing the empty `b?` on a wrong token would call `a` for ever.
        let may_loop = !self.lookaheads.hidden_cycles.is_empty();
        let ends = |edge: &Edge| {
            edge.begins.is_empty() && (!may_loop || matches!(edge.step, Step::Return { .. }))
        };
        let ends_something =
            |&arm: &usize| matches!(arms[arm].1, Decision::Take(index) if ends(&edges[index]));
        let at_end = arms.iter().position(|(tokens, _)| tokens.contains(TokenId::END));
        at_end.or_else(|| {
            (0..arms.len()).filter(ends_something).greatest_by_key(|&arm| arms[arm].0.len())
        })
    }

    /// The decision for one next token: test its guards in order, and if none holds, choose among
    /// the moves that need none.
    fn decide_token(&mut self, state: StateId, token: TokenId) -> Decision {
        let mut claims = self.claims(state, token);
        if let Some(split) = self.grammar.vocabulary.tokens[token].split {
            if claims.is_empty() {
                return self.decide_token(state, split.first).knowing_second(split.rest);
            }
            claims.push_all(self.claims(state, split.first));
        }
        // A guard only asks whether any reading matches, so the run-time engine follows every move.
        if self.style(state).is_tried() {
            self.drop_needless_stop(state, &mut claims);
            let moves = distinct(moves_of(&claims));
            return if moves.is_empty() { Decision::Fail } else { Decision::predict(&moves) };
        }
        let edges = &self.automaton.places[state].edges;
        let guarding = self.guarding(state);
        let guards_of = |&(move_index, token): &Claim| guarding.deciding(move_index, token);
        let mut guards: Vec<GuardId> = claims.iter().concat_map(guards_of).collect_vec();
        guarding.sort(&mut guards);
        let guarded: Vec<Vec<Claim>> = (guards.iter())
            .map(|guard| {
                claims
                    .iter()
                    .copied()
                    .filter(|claim| guards_of(claim).contains(guard))
                    .collect_vec()
            })
            .collect_vec();
        let mut unguarded: Vec<Claim> = claims
            .iter()
            .copied()
            .filter(|&(move_index, token)| guarding.is_open(move_index, token))
            .collect_vec();
        if unguarded.is_empty()
            && guards.iter().any(|&guard| self.grammar.guards[guard].is_written())
        {
            // If all guards fail, the token cannot go on. Do as at the end of the input, for `.prefix`.
            let ends = |&(move_index, _): &Claim| edges[move_index].begins.is_empty();
            unguarded.push_all(self.claims(state, TokenId::END).into_iter().find(ends));
        }
        let mut decision = self.choose(state, token, &unguarded);
        // The chain is built from its last `else` backwards. `later` holds the claims of that part.
        let mut later = unguarded;
        for (&guard, claims) in guards.iter().zip(&guarded).rev() {
            let mut then = self.choose(state, token, claims);
            if guarding.only_breaks_ties(guard) {
                then = self.favour((state, token, guard), (claims, then), (&later, &decision));
            }
            later.extend_from_slice(claims);
            // With no other outcome, the test is left to the `Check` of the move itself.
            decision = if decision == Decision::Fail || decision == then {
                then
            } else {
                Decision::Guard { guard, then: Box::new(then), otherwise: Box::new(decision) }
            };
        }
        decision
    }

    /// The decision once a guard holds that only breaks ties. Its `favoured` claims, decided by
    /// `then`, win unless the input fits only the `later` ones, decided by `otherwise`. Each group
    /// enters the choice as one move, which is then replaced by that group's decision.
    fn favour(
        &mut self,
        (state, token, guard): (StateId, TokenId, GuardId),
        (favoured, then): (&[Claim], Decision),
        (later, otherwise): (&[Claim], &Decision),
    ) -> Decision {
        let rivals: Vec<&Claim> =
            later.iter().filter(|claim| !favoured.contains(claim)).collect_vec();
        let (favourite, _) = favoured[0];
        let Some(&&(rival, _)) = rivals.iter().find(|claim| claim.0 != favourite) else {
            return then;
        };
        let entrant =
            |&(move_index, token): &Claim, leader: usize| Entrant { move_index, leader, token };
        let mut entrants: Vec<Entrant> =
            favoured.iter().map(|claim| entrant(claim, favourite)).collect_vec();
        entrants.push_all(rivals.iter().map(|claim| entrant(claim, rival)));
        let ranking = Ranking::Favouring(favourite);
        let resolution =
            Choice::new(self.grammar, &mut self.explorer, &self.greed, (state, token), ranking)
                .resolve(&entrants);
        let mut decision = resolution.decision.expect("the favourite ranks what is open");
        let (moves, tokens) = (vec![favourite, rival], TokenSet::of(token));
        let conflict = Conflict { state, moves, tokens };
        if decision.predicts() {
            add_choice(&mut self.result.predictions, conflict.clone());
        }
        if resolution.guessed {
            let guarding = self.guarding(state);
            for &&(rival, _) in rivals.iter().filter(|claim| guarding.may_come_to(claim.0, guard)) {
                add_choice(
                    &mut self.result.even_ties,
                    Conflict { moves: vec![favourite, rival], ..conflict.clone() },
                );
            }
            self.record(OpenChoice { conflict, ambiguous: true, guessed: true });
        }
        decision.replace_moves(&|move_index| {
            Some(if move_index == favourite { &then } else { otherwise }.clone())
        });
        decision
    }

    fn style(&self, state: StateId) -> Style {
        self.automaton.functions[self.automaton.places[state].function].style
    }

    /// Drops the last claim if its move ends a rule, and `lossless` proves that the rule can always go
    /// on instead. This spares the dangling `else` a prediction.
    fn drop_needless_stop(&mut self, state: StateId, claims: &mut Vec<Claim>) {
        let (style, state) = (self.style(state), &self.automaton.places[state]);
        let Some(&(stop, token)) = claims.iter().greatest() else { return };
        if claims.len() > 1 && self.prover.is_needless(state, style, stop, token) {
            claims.retain(|&claim| claim != (stop, token));
        }
    }

    /// Whether the written order may rank these moves. It may in a top-down function, with two
    /// exceptions that are left as conflicts:
    ///
    /// - Taking the `+` of `e ::= e "+" e` or returning. The user is asked for a `precedence` table.
    /// - Taking a `nonassoc` operator, while a chain is refused by a peek in an earlier state, which
    ///   cannot foresee a prediction. `order` then plans again with `Effort::has_ceilings`.
    fn ranking(&self, id: StateId, moves: &[usize]) -> Ranking {
        let (grammar, state) = (self.grammar, &self.automaton.places[id]);
        if self.style(id) != Style::TopDown {
            return Ranking::None;
        }
        let stops = moves
            .iter()
            .any(|&move_index| matches!(state.edges[move_index].step, Step::Return { .. }));
        let levels = match state.kind {
            StateKind::Have(Symbol::Rule(operand)) => self.automaton.levels.get(&operand),
            _ => None,
        };
        let foreseen_levels =
            levels.filter(|levels| !self.effort.has_ceilings && !levels.has_closing_guard);
        let is_ungrouped = |item: &Item, dot: usize| {
            let production = &grammar.productions[item.production];
            let is_marked =
                |rule: RuleId| grammar.rules[rule].greedy || grammar.rules[rule].backtrack;
            item.dot == dot
                && !is_marked(production.rule)
                && production
                    .alternative()
                    .is_some_and(|alternative| grammar.lacks_table(alternative))
        };
        let is_for_table = |&move_index: &usize| {
            let (edge, states) = (&state.edges[move_index], &self.automaton.places);
            let mut items = edge.step.successors().iter().concat_map(|&next| &states[next].items);
            // A move that takes the operator leads to `e "+" • e`. A reduction, which wraps the left
            // operand in another rule first, leads to `wrapper • "+" e`.
            let dot = if matches!(edge.step, Step::Reduce { .. }) { 1 } else { 2 };
            foreseen_levels
                .zip(edge.level)
                .is_some_and(|(levels, level)| levels.unchained.contains(&level))
                || (stops && items.any(|item| is_ungrouped(item, dot)))
        };
        if moves.iter().any(is_for_table) { Ranking::None } else { Ranking::Written }
    }

    fn guarding(&self, state: StateId) -> Guarding<'a> {
        let Self { grammar, automaton, lookaheads, .. } = *self;
        Guarding { grammar, automaton, lookaheads, state: &automaton.places[state] }
    }

    /// The claims on a token, and then those on its name token if it is a `soft` keyword.
    fn claims(&self, state: StateId, token: TokenId) -> Vec<Claim> {
        let mut claims = Vec::new();
        for read_as in
            [Some(token), self.grammar.vocabulary.tokens[token].soft].into_iter().flatten()
        {
            let sets = self.lookaheads.edges[state].iter().enumerate();
            claims.push_all(
                sets.filter(|(_, set)| set.contains(read_as))
                    .map(|(move_index, _)| (move_index, read_as)),
            );
        }
        claims
    }

    /// Chooses among claims that no written guard separates. The attempts of one `#[backtrack]` rule
    /// enter the choice as one move, and are tried in order only if that move wins.
    fn choose(&mut self, state: StateId, token: TokenId, claims: &[Claim]) -> Decision {
        let (guarding, mut claims) = (self.guarding(state), claims.to_vec());
        // A needless stop in a `#[greedy]` rule is kept, or the annotation would be reported as unused.
        let owner = self.automaton.functions[self.automaton.places[state].function].owner;
        if self.ranking(state, &moves_of(&claims)) == Ranking::Written && !self.greed.has(owner) {
            self.drop_needless_stop(state, &mut claims);
        }
        let moves = moves_of(&claims);
        let lead = |&(move_index, token): &Claim| Entrant {
            move_index,
            leader: guarding.leader(move_index, &moves),
            token,
        };
        let mut decision = self.resolve(state, token, &claims.iter().map(lead).collect_vec());
        decision.replace_moves(&|leader| Some(guarding.in_order(leader, &moves)));
        decision
    }

    /// Resolves a choice, and records it if it is a prediction, a commitment or still open.
    fn resolve(&mut self, state: StateId, token: TokenId, entrants: &[Entrant]) -> Decision {
        let moves = distinct(entrants.iter().map(|entrant| entrant.leader).collect_vec());
        if moves.len() < 2 {
            return moves.first().map_or(Decision::Fail, |&only| Decision::Take(only));
        }
        let ranking = self.ranking(state, &moves);
        let mut resolution =
            Choice::new(self.grammar, &mut self.explorer, &self.greed, (state, token), ranking)
                .resolve(entrants);
        // If all moves read a soft keyword as a name, the conflict is reported for the name token.
        let is_one_token = entrants.iter().all(|entrant| entrant.token == entrants[0].token);
        let token = if is_one_token { entrants[0].token } else { token };
        let conflict = Conflict { state, moves, tokens: TokenSet::of(token) };
        for &(winner, rule) in &resolution.greedy_wins {
            let used = self.result.greedy_used.entry(rule).or_default();
            used.add_all(&entrants.iter().map(|entrant| entrant.token).collect());
            if self.effort.lenient.contains(rule) || self.loses_nothing(&conflict, winner) {
                continue;
            }
            // `Planner::with_least_greed` wants to see whether a remedy can resolve it instead.
            resolution.decision.take_if(|_| self.effort.cautious.contains(rule));
            self.result.commitments.push(Commitment { choice: conflict.clone(), winner, rule });
        }
        let (first, is_decided) = (conflict.moves[0], resolution.decision.is_some());
        if resolution.decision.as_ref().is_some_and(Decision::predicts) {
            add_choice(&mut self.result.predictions, conflict.clone());
        }
        if !is_decided || resolution.guessed {
            let ambiguous = resolution.ambiguous;
            self.record(OpenChoice { conflict, ambiguous, guessed: is_decided });
        }
        resolution.decision.unwrap_or(Decision::Take(first))
    }

    /// Whether the move that `#[greedy]` picks has just one rival, and that is proved needless.
    fn loses_nothing(
        &mut self,
        Conflict { state: id, moves, tokens }: &Conflict,
        winner: usize,
    ) -> bool {
        let (style, state) = (self.style(*id), &self.automaton.places[*id]);
        let [first, second] = moves[..] else { return false };
        let stop = if first == winner { second } else { first };
        tokens.iter().all(|token| self.prover.is_needless(state, style, stop, token))
    }

    /// Adds an open choice, or only its tokens if the state has one between the same moves.
    fn record(&mut self, choice: OpenChoice) {
        let here = self.result.open.iter_mut().rev();
        let same =
            here.take_while(|known| known.conflict.state == choice.conflict.state).find(|known| {
                known.conflict.moves == choice.conflict.moves && known.guessed == choice.guessed
            });
        match same {
            Some(same) => {
                same.conflict.tokens.add_all(&choice.conflict.tokens);
                same.ambiguous |= choice.ambiguous;
            }
            None => self.result.open.push(choice),
        }
    }
}

fn distinct(mut moves: Vec<usize>) -> Vec<usize> {
    moves.order();
    moves.dedup();
    moves
}

/// Adds a choice, or only its tokens if the state has one between the same moves.
fn add_choice(choices: &mut Vec<Conflict>, choice: Conflict) {
    let mut here = choices.iter_mut().rev().take_while(|known| known.state == choice.state);
    match here.find(|known| known.moves == choice.moves) {
        Some(same) => drop(same.tokens.add_all(&choice.tokens)),
        None => choices.push(choice),
    }
}
