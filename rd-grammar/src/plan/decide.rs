//! Gives each place its decision.

use super::explore::Explorer;
use super::greedy::Greed;
use super::guards::Guarding;
use super::lookahead::Lookaheads;
use super::lossless::Prover;
use super::precedence::with_precedence;
use super::settle::{Choice, Entrant, Ranking};
use super::{Commitment, Conflict, Decision, Item, StateId, StateKind, Step};
use crate::grammar::{Grammar, GuardId, NodeId, RuleId, Symbol, TokenId, TokenSet};
use crate::transform::{Automaton, Edge, Effort, Style};
use crate::util::{CollectVec, IdVec, Map, Order};

#[derive(Default)]
pub(super) struct Decisions {
    pub decisions: IdVec<StateId, Decision>,
    /// The conflicts, and the guesses of `#[greedy]`.
    pub open: Vec<OpenChoice>,
    pub predictions: Vec<Conflict>,
    pub commitments: Vec<Commitment>,
    /// The tokens on which each rule's `#[greedy]` has settled a choice.
    pub greedy_used: Map<NodeId, TokenSet>,
    /// The work that looking ahead took.
    pub steps: usize,
}

/// A choice that lookahead did not settle.
pub(super) struct OpenChoice {
    pub conflict: Conflict,
    /// Whether the readings met, so that rewriting cannot help.
    pub ambiguous: bool,
    /// Whether `#[greedy]` or a guard of another rule settled it.
    pub guessed: bool,
}

/// A move, and the token as which it reads the next one.
type Claim = (usize, TokenId);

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
            .filter(|(_, it)| it.soft.is_some() || it.split.is_some())
            .map(|it| it.0)
            .collect(),
        result: Decisions::default(),
    };
    let plain = automaton.places.ids().map(|place| decider.decide(place)).collect();
    let decisions = with_precedence(grammar, automaton, lookaheads, plain);
    Decisions { decisions, steps: decider.explorer.steps, ..decider.result }
}

impl<'a> Decider<'a> {
    fn decide(&mut self, place: StateId) -> Decision {
        let sets = &self.lookaheads.edges[place];
        if sets.len() == 1 {
            return Decision::Take(0);
        }
        let (mut seen, mut special) = (TokenSet::new(), self.stand_ins.clone());
        for (set, edge) in sets.iter().zip(&self.automaton.places[place].edges) {
            special.add_all(&seen.intersection(set));
            seen.add_all(set);
            for guard in self.lookaheads.guards_in(&edge.begins) {
                special.add_all(&self.lookaheads.after_guard[guard]);
            }
        }
        let mut arms: Vec<(TokenSet, Decision)> = sets
            .iter()
            .enumerate()
            .map(|(at, set)| (set.without(&special), Decision::Take(at)))
            .collect_vec();
        let choices =
            special.iter().map(|token| (token, self.decide_token(place, token))).collect_vec();
        for (tokens, decision) in Decision::gather(choices) {
            match decision {
                Decision::Fail => {}
                Decision::Take(at) => drop(arms[at].0.add_all(&tokens)),
                _ => arms.push((tokens, decision)),
            }
        }
        arms.retain(|(tokens, _)| !tokens.is_empty());
        let otherwise =
            self.default_arm(place, &arms).map_or(Decision::Fail, |at| arms.remove(at).1);
        Decision::peek(0, arms, otherwise)
    }

    /// The arm that takes every token without one: that of the end of the input, so that a
    /// prefix ends at whatever cannot continue it, or else one that takes no token.
    fn default_arm(&self, place: StateId, arms: &[(TokenSet, Decision)]) -> Option<usize> {
        let edges = &self.automaton.places[place].edges;
        // Where a function can call itself before any token, a wrong one must not keep it going.
        let may_loop = !self.lookaheads.hidden_cycles.is_empty();
        let ends = |edge: &Edge| {
            edge.begins.is_empty() && (!may_loop || matches!(edge.step, Step::Return { .. }))
        };
        let ends_something =
            |&at: &usize| matches!(arms[at].1, Decision::Take(it) if ends(&edges[it]));
        let at_end = arms.iter().position(|(tokens, _)| tokens.contains(TokenId::END));
        at_end.or_else(|| (0..arms.len()).filter(ends_something).max_by_key(|&at| arms[at].0.len()))
    }

    /// Guards go first, in order; then the moves that need none.
    fn decide_token(&mut self, place: StateId, token: TokenId) -> Decision {
        let mut claims = self.claims(place, token);
        if let Some(split) = self.grammar.vocabulary.tokens[token].split {
            if claims.is_empty() {
                return self.decide_token(place, split.first).knowing_second(split.rest);
            }
            claims.extend(self.claims(place, split.first));
        }
        if self.style(place).is_tried() {
            self.drop_needless_stop(place, &mut claims);
            let moves = distinct(claims.iter().map(|claim| claim.0).collect_vec());
            return if moves.is_empty() { Decision::Fail } else { Decision::predict(&moves) };
        }
        let edges = &self.automaton.places[place].edges;
        let guarding = self.guarding(place);
        let guards_of = |&(at, token): &Claim| guarding.deciding(at, token);
        let mut guards: Vec<GuardId> = claims.iter().flat_map(guards_of).collect_vec();
        guarding.sort(&mut guards);
        let guarded: Vec<Vec<Claim>> = (guards.iter())
            .map(|guard| {
                claims.iter().copied().filter(|it| guards_of(it).contains(guard)).collect_vec()
            })
            .collect_vec();
        let mut plain: Vec<Claim> =
            claims.iter().copied().filter(|&(at, token)| guarding.is_open(at, token)).collect_vec();
        if plain.is_empty() && guards.iter().any(|&it| self.grammar.guards[it].is_written()) {
            // A failed guard ends a prefix as any token does that cannot continue it.
            let ends = |it: &Claim| edges[it.0].begins.is_empty();
            plain.extend(self.claims(place, TokenId::END).into_iter().find(ends));
        }
        let mut decision = self.choose(place, token, &plain);
        let mut later = plain;
        for (&guard, claims) in guards.iter().zip(&guarded).rev() {
            let mut then = self.choose(place, token, claims);
            if guarding.only_breaks_ties(guard) {
                then = self.favour(place, token, (claims, then), (&later, &decision));
            }
            later.extend(claims);
            // Where the guard picks nothing, the move itself will test it.
            decision = if decision == Decision::Fail || decision == then {
                then
            } else {
                Decision::Guard { guard, then: Box::new(then), otherwise: Box::new(decision) }
            };
        }
        decision
    }

    /// The decision once a guard holds that only breaks ties. `#[backtrack]` here overrules it.
    fn favour(
        &mut self,
        place: StateId,
        token: TokenId,
        (ours, then): (&[Claim], Decision),
        (later, otherwise): (&[Claim], &Decision),
    ) -> Decision {
        let rivals: Vec<&Claim> = later.iter().filter(|it| !ours.contains(it)).collect_vec();
        let favourite = ours[0].0;
        let Some(&&(rival, _)) = rivals.iter().find(|it| it.0 != favourite) else { return then };
        let entrant = |&(at, token): &Claim, leader: usize| Entrant { at, leader, token };
        let mut entrants: Vec<Entrant> = ours.iter().map(|it| entrant(it, favourite)).collect_vec();
        entrants.extend(rivals.into_iter().map(|it| entrant(it, rival)));
        let ranking = Ranking::Favouring(favourite);
        let settlement =
            Choice::new(self.grammar, &mut self.explorer, &self.greed, (place, token), ranking)
                .settle(&entrants);
        let mut decision = settlement.decision.expect("the favourite ranks what is open");
        let (moves, tokens) = (vec![favourite, rival], TokenSet::of(token));
        let conflict = Conflict { state: place, moves, tokens };
        if decision.predicts() {
            add_choice(&mut self.result.predictions, conflict.clone());
        }
        if settlement.guessed {
            self.record(OpenChoice { conflict, ambiguous: true, guessed: true });
        }
        decision.replace_moves(&|at| Some(if at == favourite { &then } else { otherwise }.clone()));
        decision
    }

    fn style(&self, place: StateId) -> Style {
        self.automaton.functions[self.automaton.places[place].function].style
    }

    /// Drops the last of some claims, if it ends a rule that an earlier one can always go on with.
    fn drop_needless_stop(&mut self, place: StateId, claims: &mut Vec<Claim>) {
        let (style, place) = (self.style(place), &self.automaton.places[place]);
        let Some(&(stop, token)) = claims.iter().max() else { return };
        if claims.len() > 1 && self.prover.is_needless(place, style, stop, token) {
            claims.retain(|&claim| claim != (stop, token));
        }
    }

    /// `#[ordered]` ranks the moves of a top-down function, but never says how operators group. Nor
    /// can it choose a `nonassoc` operator while the state before has to foresee that.
    fn ranking(&self, id: StateId, moves: &[usize]) -> Ranking {
        let (grammar, place) = (self.grammar, &self.automaton.places[id]);
        if self.style(id) != Style::TopDown {
            return Ranking::None;
        }
        let stops = moves.iter().any(|&at| matches!(place.edges[at].step, Step::Return { .. }));
        let levels = match place.kind {
            StateKind::Have(Symbol::Rule(operand)) => self.automaton.levels.get(&operand),
            _ => None,
        };
        let foreseen = levels.filter(|it| !self.effort.has_ceilings && !it.has_closing_guard);
        let is_ungrouped = |item: &Item, dot: usize| {
            let production = &grammar.productions[item.production];
            let is_marked =
                |rule: RuleId| grammar.rules[rule].greedy || grammar.rules[rule].backtrack;
            item.dot == dot
                && !is_marked(production.rule)
                && production.alternative().is_some_and(|it| grammar.lacks_table(it))
        };
        let is_for_table = |&at: &usize| {
            let (edge, places) = (&place.edges[at], &self.automaton.places);
            let mut items = edge.step.successors().iter().flat_map(|&it| &places[it].items);
            // The move takes the operator, or first puts a wrapper around its operand.
            let dot = if matches!(edge.step, Step::Reduce { .. }) { 1 } else { 2 };
            foreseen.zip(edge.level).is_some_and(|(it, level)| it.unchained.contains(&level))
                || (stops && items.any(|item| is_ungrouped(item, dot)))
        };
        if moves.iter().any(is_for_table) { Ranking::None } else { Ranking::Written }
    }

    fn guarding(&self, place: StateId) -> Guarding<'a> {
        let Self { grammar, automaton, lookaheads, .. } = *self;
        Guarding { grammar, automaton, lookaheads, place: &automaton.places[place] }
    }

    fn claims(&self, place: StateId, token: TokenId) -> Vec<Claim> {
        let mut claims = Vec::new();
        for read_as in
            [Some(token), self.grammar.vocabulary.tokens[token].soft].into_iter().flatten()
        {
            let sets = self.lookaheads.edges[place].iter().enumerate();
            claims
                .extend(sets.filter(|(_, set)| set.contains(read_as)).map(|(at, _)| (at, read_as)));
        }
        claims
    }

    /// Chooses between rules by lookahead, and then between the attempts of one rule by trial.
    fn choose(&mut self, place: StateId, token: TokenId, claims: &[Claim]) -> Decision {
        let (guarding, mut claims) = (self.guarding(place), claims.to_vec());
        // What `#[greedy]` settles is left to it, so that it is seen to be used.
        let owner = self.automaton.functions[self.automaton.places[place].function].owner;
        let moves = |claims: &[Claim]| claims.iter().map(|claim| claim.0).collect_vec();
        if self.ranking(place, &moves(&claims)) == Ranking::Written && !self.greed.has(owner) {
            self.drop_needless_stop(place, &mut claims);
        }
        let moves = moves(&claims);
        let lead =
            |&(at, token): &Claim| Entrant { at, leader: guarding.leader(at, &moves), token };
        let mut decision = self.settle(place, token, &claims.iter().map(lead).collect_vec());
        decision.replace_moves(&|leader| Some(guarding.in_order(leader, &moves)));
        decision
    }

    fn settle(&mut self, place: StateId, token: TokenId, claims: &[Entrant]) -> Decision {
        let moves = distinct(claims.iter().map(|claim| claim.leader).collect_vec());
        if moves.len() < 2 {
            return moves.first().map_or(Decision::Fail, |&only| Decision::Take(only));
        }
        let ranking = self.ranking(place, &moves);
        let mut settlement =
            Choice::new(self.grammar, &mut self.explorer, &self.greed, (place, token), ranking)
                .settle(claims);
        // A soft keyword that collides only as a name is the name's conflict.
        let is_one_token = claims.iter().all(|it| it.token == claims[0].token);
        let token = if is_one_token { claims[0].token } else { token };
        let conflict = Conflict { state: place, moves, tokens: TokenSet::of(token) };
        for &(winner, rule) in &settlement.greedy_wins {
            let used = self.result.greedy_used.entry(rule).or_default();
            used.add_all(&claims.iter().map(|claim| claim.token).collect());
            if self.loses_nothing(&conflict, winner) {
                continue;
            }
            settlement.decision.take_if(|_| self.effort.cautious.contains(rule));
            self.result.commitments.push(Commitment { choice: conflict.clone(), winner, rule });
        }
        let (first, guessed) = (conflict.moves[0], settlement.decision.is_some());
        if settlement.decision.as_ref().is_some_and(Decision::predicts) {
            add_choice(&mut self.result.predictions, conflict.clone());
        }
        if !guessed || settlement.guessed {
            self.record(OpenChoice { conflict, ambiguous: settlement.ambiguous, guessed });
        }
        settlement.decision.unwrap_or(Decision::Take(first))
    }

    /// Whether the one rival of the move that `#[greedy]` picks is proved needless.
    fn loses_nothing(
        &mut self,
        Conflict { state, moves, tokens }: &Conflict,
        winner: usize,
    ) -> bool {
        let (style, place) = (self.style(*state), &self.automaton.places[*state]);
        let [first, second] = moves[..] else { return false };
        let stop = if first == winner { second } else { first };
        tokens.iter().all(|token| self.prover.is_needless(place, style, stop, token))
    }

    fn record(&mut self, choice: OpenChoice) {
        let here = self.result.open.iter_mut().rev();
        let same = here
            .take_while(|it| it.conflict.state == choice.conflict.state)
            .find(|it| it.conflict.moves == choice.conflict.moves && it.guessed == choice.guessed);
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

/// Choices of one state between the same moves are one.
fn add_choice(choices: &mut Vec<Conflict>, choice: Conflict) {
    let mut here = choices.iter_mut().rev().take_while(|it| it.state == choice.state);
    match here.find(|it| it.moves == choice.moves) {
        Some(same) => drop(same.tokens.add_all(&choice.tokens)),
        None => choices.push(choice),
    }
}
