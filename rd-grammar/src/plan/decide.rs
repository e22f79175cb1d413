//! Gives each place its decision.

use super::explore::Explorer;
use super::greedy::Greed;
use super::guards::Guarding;
use super::lookahead::Lookaheads;
use super::precedence::with_precedence;
use super::settle::{Choice, Entrant};
use super::{Conflict, Decision, StateId};
use crate::grammar::{Grammar, GuardId, NodeId, TokenId, TokenSet};
use crate::transform::Automaton;
use crate::util::{BitSet, CollectVec, IdVec, Order};

#[derive(Default)]
pub(super) struct Decisions {
    pub decisions: IdVec<StateId, Decision>,
    /// The conflicts, and the guesses of `#[greedy]`.
    pub open: Vec<OpenChoice>,
    pub greedy_used: BitSet<NodeId>,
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
    /// The `soft` and `split` tokens.
    stand_ins: TokenSet,
    result: Decisions,
}

pub(super) fn decide_all(
    grammar: &Grammar,
    automaton: &Automaton,
    lookaheads: &Lookaheads,
) -> Decisions {
    let tokens = grammar.vocabulary.tokens.entries();
    let mut decider = Decider {
        grammar,
        automaton,
        lookaheads,
        explorer: Explorer::new(grammar, automaton, lookaheads),
        greed: Greed::new(grammar, automaton, lookaheads),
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
        let ends_something =
            |&at: &usize| matches!(arms[at].1, Decision::Take(it) if edges[it].begins.is_empty());
        let at_end = arms.iter().position(|(tokens, _)| tokens.contains(TokenId::END));
        at_end.or_else(|| (0..arms.len()).filter(ends_something).max_by_key(|&at| arms[at].0.len()))
    }

    /// Guards go first, in order; then the moves that need none.
    fn decide_token(&mut self, place: StateId, token: TokenId) -> Decision {
        let claims = self.claims(place, token);
        let entry = &self.grammar.vocabulary.tokens[token];
        if let (Some(split), []) = (entry.split, &claims[..]) {
            return self.decide_token(place, split.first).knowing_second(split.rest);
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
            if guarding.is_foreign(guard) {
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

    /// The decision once a guard of another rule holds. Its author knew nothing of this choice, so
    /// it wins only what lookahead leaves open, and `#[backtrack]` here overrules it.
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
        let mut choice = Choice::new(self.grammar, &mut self.explorer, &self.greed, place, token);
        choice.favourite = Some(favourite);
        let settlement = choice.settle(&entrants);
        if settlement.guessed {
            let (moves, tokens) = (vec![favourite, rival], TokenSet::of(token));
            let conflict = Conflict { state: place, moves, tokens };
            self.record(OpenChoice { conflict, ambiguous: true, guessed: true });
        }
        let mut decision = settlement.decision.expect("the favourite wins what is open");
        decision.replace_moves(&|at| Some(if at == favourite { &then } else { otherwise }.clone()));
        decision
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
        let (guarding, moves) = (self.guarding(place), claims.iter().map(|claim| claim.0));
        let moves: Vec<usize> = moves.collect_vec();
        let lead =
            |&(at, token): &Claim| Entrant { at, leader: guarding.leader(at, &moves), token };
        let mut decision = self.settle(place, token, &claims.iter().map(lead).collect_vec());
        decision.replace_moves(&|leader| Some(guarding.in_order(leader, &moves)));
        decision
    }

    fn settle(&mut self, place: StateId, token: TokenId, claims: &[Entrant]) -> Decision {
        let mut moves: Vec<usize> = claims.iter().map(|claim| claim.leader).collect_vec();
        moves.order();
        moves.dedup();
        if moves.len() < 2 {
            return moves.first().map_or(Decision::Fail, |&only| Decision::Take(only));
        }
        let settlement =
            Choice::new(self.grammar, &mut self.explorer, &self.greed, place, token).settle(claims);
        let (first, guessed) = (moves[0], settlement.decision.is_some());
        if !guessed || settlement.guessed {
            // A soft keyword that collides only as a name is the name's conflict.
            let token = if claims.iter().all(|it| it.token == claims[0].token) {
                claims[0].token
            } else {
                token
            };
            let conflict = Conflict { state: place, moves, tokens: TokenSet::of(token) };
            self.record(OpenChoice { conflict, ambiguous: settlement.ambiguous, guessed });
        }
        self.result.greedy_used.add_all(&settlement.greedy_used);
        settlement.decision.unwrap_or(Decision::Take(first))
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
