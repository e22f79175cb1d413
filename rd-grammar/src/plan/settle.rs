//! Settles a choice between moves that share the next token: by the tokens after it, then by
//! `#[greedy]`, and last by a prediction, where the moves have an order.

use super::explore::{Configuration, Continuations, Explorer, Reading};
use super::greedy::Greed;
use super::{Decision, MAX_LOOKAHEAD, StateId};
use crate::grammar::{Grammar, NodeId, TokenId};
use crate::util::{CollectVec, FastMap, Map, Order};

/// A decision, and what it relies on.
pub(super) struct Settlement {
    /// `None` for a conflict.
    pub decision: Option<Decision>,
    /// Whether two readings met, so that no lookahead or rewriting can part them.
    pub ambiguous: bool,
    /// Whether `#[greedy]` picked one of two readings that had not met, or a favourite won.
    pub guessed: bool,
    /// The moves that `#[greedy]` picked, each with its rule.
    pub greedy_wins: Vec<(usize, NodeId)>,
}

/// A move in a choice.
pub(super) struct Entrant {
    pub at: usize,
    /// The move that stands for it in the decision.
    pub leader: usize,
    /// The token as which it reads the next one, or the first part of that.
    pub token: TokenId,
}

/// What ranks the moves that lookahead does not tell apart. A keyword comes before a name, and a
/// whole token before its parts, in any case.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ranking {
    None,
    /// Their order in the state, as under `#[ordered]`.
    Written,
    /// This move, whose guard holds, comes before the other.
    Favouring(usize),
}

/// The choice at one place on one token.
pub(super) struct Choice<'a, 'b> {
    grammar: &'a Grammar,
    explorer: &'b mut Explorer<'a>,
    greed: &'b Greed<'a>,
    place: StateId,
    token: TokenId,
    ranking: Ranking,
    last_step: usize,
    /// How often lookahead has left it to `#[greedy]` or a favourite; and to those or the order.
    guesses: usize,
    shortfalls: usize,
    known: FastMap<(Vec<Reading>, usize), Decision>,
    winners: Map<Vec<usize>, Option<(usize, NodeId)>>,
    /// A move that `#[greedy]` would pick, but that [has ended earlier](Greed::has_ended_earlier).
    last_resort: Option<usize>,
    ambiguous: bool,
}

impl<'a, 'b> Choice<'a, 'b> {
    pub fn new(
        grammar: &'a Grammar,
        explorer: &'b mut Explorer<'a>,
        greed: &'b Greed<'a>,
        (place, token): (StateId, TokenId),
        ranking: Ranking,
    ) -> Self {
        let last_step = explorer.steps + explorer.share();
        let (known, winners) = Default::default();
        Self {
            grammar,
            explorer,
            greed,
            place,
            token,
            ranking,
            last_step,
            guesses: 0,
            shortfalls: 0,
            known,
            winners,
            last_resort: None,
            ambiguous: false,
        }
    }

    pub fn settle(mut self, moves: &[Entrant]) -> Settlement {
        let (mut readings, can_look) = (Vec::new(), self.explorer.steps < self.last_step);
        let split = self.grammar.vocabulary.tokens[self.token].split;
        for &Entrant { at, leader: first_move, token } in moves {
            let softness = if token == self.token { 0 } else { soft_bit(0) };
            let like = Reading {
                configuration: Configuration::Done,
                softness,
                first_move,
                is_sure: false,
            };
            if !can_look {
                readings.push(like);
                continue;
            }
            let reached = self.explorer.begin(self.place, at, token, like);
            readings.extend(match split.filter(|split| split.first == token) {
                Some(split) => self.after_part(&reached, split.rest, 0),
                None => reached,
            });
        }
        let decision = if can_look { self.decide(readings, 1) } else { self.guess(&readings) };
        // No reading at all: the sets were wider than the truth, and any move will fail.
        let decision = decision
            .map(|it| if it == Decision::Fail { Decision::Take(moves[0].leader) } else { it });
        let greedy_wins = self.winners.values().flatten().copied().collect_vec();
        Settlement { decision, ambiguous: self.ambiguous, guessed: self.guesses > 0, greedy_wins }
    }

    /// Decides between readings that have taken `depth` tokens.
    fn decide(&mut self, mut readings: Vec<Reading>, depth: usize) -> Option<Decision> {
        if let Some(decision) = unanimous(&readings) {
            return Some(decision);
        }
        readings.order();
        readings.dedup();
        let key = (readings, depth);
        if let Some(known) = self.known.get(&key) {
            self.shortfalls += usize::from(known.predicts() && self.ranking != Ranking::None);
            return Some(known.clone());
        }
        let (readings, can_part) = self.drop_beaten(&key.0)?;
        let limit = if self.grammar.ll1 { 1 } else { MAX_LOOKAHEAD };
        let decision = match unanimous(&readings) {
            Some(decision) => decision,
            // Past the end of the input there is nothing to look at.
            None if readings[0].configuration == Configuration::Done => self.guess(&readings)?,
            None if depth >= limit || self.explorer.steps > self.last_step => {
                self.guess(&readings)?
            }
            None if !can_part && self.ranking != Ranking::None => self.guess(&readings)?,
            None => self.peek(&readings, depth)?,
        };
        self.known.insert(key, decision.clone());
        Some(decision)
    }

    /// Decides between readings that lookahead has not told apart.
    fn guess(&mut self, readings: &[Reading]) -> Option<Decision> {
        let (mut ranked, by_greed) = self.rank(readings)?;
        // The prediction compares the stand-ins of whole readings, and needs an order only for ties.
        ranked.order_by_key(|&at| {
            (self.ranking != Ranking::Favouring(at), self.last_resort == Some(at), at)
        });
        self.guesses += usize::from(by_greed || matches!(self.ranking, Ranking::Favouring(_)));
        let is_by_softness = readings.iter().any(|it| it.softness != readings[0].softness);
        self.shortfalls +=
            usize::from(by_greed || (self.ranking != Ranking::None && !is_by_softness));
        Some(Decision::predict(&ranked))
    }

    fn peek(&mut self, readings: &[Reading], depth: usize) -> Option<Decision> {
        let continuations = self.explorer.advance(readings);
        let (mut arms, shortfalls) = (Vec::new(), self.shortfalls);
        for (token, entry) in self.grammar.vocabulary.tokens.entries() {
            if entry.soft.is_none() && entry.split.is_none() && !continuations.contains_key(&token)
            {
                continue;
            }
            let after = self.after(&continuations, token, depth);
            if !after.is_empty() {
                arms.push((token, self.decide(after, depth + 1)?));
            }
            // A third and fourth token are looked at only if they settle every input. Otherwise
            // their arms would be much code for a choice that still has to be made in another way.
            if depth > 1 && self.shortfalls > shortfalls {
                return self.guess(readings);
            }
        }
        let mut arms = Decision::gather(arms);
        arms.retain(|(_, arm)| *arm != Decision::Fail);
        // Whatever is no token of a sentence goes the way of the end, for `.prefix`.
        let ends = arms.iter().position(|(tokens, _)| tokens.contains(TokenId::END));
        let widest = || (0..arms.len()).max_by_key(|&at| arms[at].0.len());
        let Some(default) = ends.or_else(widest) else { return Some(Decision::Fail) };
        let (_, otherwise) = arms.remove(default);
        Some(Decision::peek(depth, arms, otherwise))
    }

    /// The readings after a token of the input: as itself, as a name, and in parts.
    fn after(
        &mut self,
        continuations: &Continuations,
        token: TokenId,
        depth: usize,
    ) -> Vec<Reading> {
        let of = |token: TokenId| continuations.get(&token).map_or(&[][..], Vec::as_slice);
        let entry = &self.grammar.vocabulary.tokens[token];
        let mut others = entry.soft.map_or(&[][..], of).to_vec();
        match entry.split {
            // With one move left, the rest of the token cannot change the choice.
            Some(split) if of(token).is_empty() && unanimous(of(split.first)).is_some() => {
                others.extend(of(split.first));
            }
            Some(split) => others.extend(self.after_part(of(split.first), split.rest, depth)),
            None => {}
        }
        let softer = |it: Reading| Reading { softness: it.softness | soft_bit(depth), ..it };
        of(token).iter().copied().chain(others.into_iter().map(softer)).collect_vec()
    }

    /// Takes the `rest` of a `split` token whose first part these readings have taken.
    fn after_part(&mut self, readings: &[Reading], rest: TokenId, depth: usize) -> Vec<Reading> {
        let halfway = self.explorer.advance(readings);
        self.after(&halfway, rest, depth)
    }

    /// Where readings have met, keeps the best. Says too whether more tokens can part the rest.
    ///
    /// Two that have left the function may have come to one state in different callers. The loser
    /// may then succeed where the winner fails, so only `#[greedy]` drops it.
    fn drop_beaten(&mut self, readings: &[Reading]) -> Option<(Vec<Reading>, bool)> {
        let (mut kept, mut can_part) = (Vec::new(), true);
        for met in readings.chunk_by(|left, right| left.configuration == right.configuration) {
            let Some((mut ranked, _)) = self.rank(met) else {
                self.ambiguous = true;
                return None;
            };
            let is_sure = met.iter().all(|reading| reading.is_sure);
            if ranked.len() > 1 {
                self.guesses += usize::from(matches!(self.ranking, Ranking::Favouring(_)));
                can_part &= is_sure;
                ranked.truncate(if is_sure { 1 } else { usize::MAX });
            }
            let best = |&at: &usize| met.iter().find(|reading| reading.first_move == at);
            kept.extend(ranked.iter().filter_map(best).map(|&it| Reading { is_sure, ..it }));
        }
        Some((kept, can_part))
    }

    /// The moves of `readings`, best first, without those that `#[greedy]` overrules; and whether
    /// it has. There is no answer if two are equally good.
    fn rank(&mut self, readings: &[Reading]) -> Option<(Vec<usize>, bool)> {
        if let [only] = readings {
            return Some((vec![only.first_move], false));
        }
        let mut graded = readings.iter().map(|it| (it.softness, it.first_move)).collect_vec();
        graded.order();
        graded.dedup();
        let (mut ranked, mut by_greed) = (Vec::new(), false);
        for equals in graded.chunk_by(|left, right| left.0 == right.0) {
            let mut moves = equals.iter().map(|it| it.1).collect_vec();
            moves.retain(|it| !ranked.contains(it));
            if let Ranking::Favouring(favourite) = self.ranking {
                moves.order_by_key(|&at| at != favourite);
            } else if moves.len() > 1 {
                match self.greedy_winner(&moves, equals[0].0) {
                    // Yacc would have shifted there, so this is tried only once the others fail.
                    Some(winner) if self.greed.has_ended_earlier(self.place, winner) => {
                        moves.order_by_key(|&at| at == winner);
                        (self.last_resort, by_greed) = (Some(winner), true);
                    }
                    Some(winner) => (moves, by_greed) = (vec![winner], true),
                    // Moves that collide on a name do so where it is no keyword too.
                    None if self.ranking == Ranking::Written || !ranked.is_empty() => {}
                    None => return None,
                }
            }
            ranked.extend(moves);
        }
        Some((ranked, by_greed))
    }

    fn greedy_winner(&mut self, moves: &[usize], softness: u8) -> Option<usize> {
        let entry = &self.grammar.vocabulary.tokens[self.token];
        let stand_in = entry.soft.or(entry.split.map(|split| split.first));
        let token = stand_in.filter(|_| softness >= soft_bit(0)).unwrap_or(self.token);
        let (greed, place) = (self.greed, self.place);
        let winner = self.winners.entry(moves.to_vec());
        winner.or_insert_with_key(|it| greed.winner(place, it, token)).map(|(winner, _)| winner)
    }
}

fn soft_bit(depth: usize) -> u8 {
    1 << (MAX_LOOKAHEAD - 1 - depth)
}

fn unanimous(readings: &[Reading]) -> Option<Decision> {
    let Some((first, rest)) = readings.split_first() else { return Some(Decision::Fail) };
    rest.iter()
        .all(|it| it.first_move == first.first_move)
        .then_some(Decision::Take(first.first_move))
}
