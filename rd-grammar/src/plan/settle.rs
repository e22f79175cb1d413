//! Settles a choice between moves that share the next token: by the tokens after it, then in
//! favour of a keyword over a name, then by `#[greedy]`.

use super::explore::{Configuration, Continuations, Explorer, Reading};
use super::greedy::Greed;
use super::{Decision, MAX_LOOKAHEAD, StateId};
use crate::grammar::{Grammar, NodeId, TokenId};
use crate::util::{BitSet, CollectVec, FastMap, Map, Order};

/// A decision, and what it relies on.
pub(super) struct Settlement {
    /// `None` for a conflict.
    pub decision: Option<Decision>,
    /// Whether two readings met, so that no lookahead or rewriting can part them.
    pub ambiguous: bool,
    /// Whether `#[greedy]` picked one of two readings that had not met, or a favourite won.
    pub guessed: bool,
    pub greedy_used: BitSet<NodeId>,
}

/// A move in a choice.
pub(super) struct Entrant {
    pub at: usize,
    /// The move that stands for it in the decision.
    pub leader: usize,
    /// The token as which it reads the next one.
    pub token: TokenId,
}

/// The choice at one place on one token.
pub(super) struct Choice<'a, 'b> {
    grammar: &'a Grammar,
    explorer: &'b mut Explorer<'a>,
    greed: &'b Greed<'a>,
    place: StateId,
    token: TokenId,
    /// The move that wins whatever lookahead leaves open, if any.
    pub favourite: Option<usize>,
    last_step: usize,
    guesses: usize,
    known: FastMap<(Vec<Reading>, usize), Decision>,
    winners: Map<Vec<usize>, Option<(usize, NodeId)>>,
    ambiguous: bool,
    greedy_used: BitSet<NodeId>,
}

impl<'a, 'b> Choice<'a, 'b> {
    pub fn new(
        grammar: &'a Grammar,
        explorer: &'b mut Explorer<'a>,
        greed: &'b Greed<'a>,
        place: StateId,
        token: TokenId,
    ) -> Self {
        let last_step = explorer.steps + explorer.share();
        let (known, winners, greedy_used) = Default::default();
        Self {
            grammar,
            explorer,
            greed,
            place,
            token,
            favourite: None,
            last_step,
            guesses: 0,
            known,
            winners,
            ambiguous: false,
            greedy_used,
        }
    }

    pub fn settle(mut self, moves: &[Entrant]) -> Settlement {
        let (mut readings, can_look) = (Vec::new(), self.explorer.steps < self.last_step);
        for &Entrant { at, leader: first_move, token } in moves {
            let softness = if token == self.token { 0 } else { soft_bit(0) };
            if can_look {
                let reached = self.explorer.begin(self.place, at, token).into_iter();
                readings.extend(reached.map(|configuration| Reading {
                    configuration,
                    softness,
                    first_move,
                }));
            } else {
                readings.push(Reading { configuration: Configuration::Done, softness, first_move });
            }
        }
        let decision = if can_look { self.decide(readings, 1) } else { self.guess(&readings) };
        // No reading at all: the sets were wider than the truth, and any move will fail.
        let decision = decision
            .map(|it| if it == Decision::Fail { Decision::Take(moves[0].leader) } else { it });
        let Self { ambiguous, guesses, greedy_used, .. } = self;
        Settlement { decision, ambiguous, guessed: guesses > 0, greedy_used }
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
            return Some(known.clone());
        }
        let readings = self.drop_beaten(&key.0)?;
        let limit = if self.grammar.ll1 { 1 } else { MAX_LOOKAHEAD };
        let decision = match unanimous(&readings) {
            Some(decision) => decision,
            None if depth >= limit || self.explorer.steps > self.last_step => {
                self.guess(&readings)?
            }
            None => self.peek(&readings, depth)?,
        };
        self.known.insert(key, decision.clone());
        Some(decision)
    }

    /// Decides between readings that lookahead has not told apart.
    fn guess(&mut self, readings: &[Reading]) -> Option<Decision> {
        let (winner, by_greed) = self.preferred(readings)?;
        self.guesses += usize::from(by_greed);
        Some(Decision::Take(winner))
    }

    fn peek(&mut self, readings: &[Reading], depth: usize) -> Option<Decision> {
        let continuations = self.explorer.advance(readings);
        let (mut arms, guesses) = (Vec::new(), self.guesses);
        for (token, entry) in self.grammar.vocabulary.tokens.entries() {
            if entry.soft.is_none() && entry.split.is_none() && !continuations.contains_key(&token)
            {
                continue;
            }
            let after = self.after(&continuations, token, depth);
            if !after.is_empty() {
                arms.push((token, self.decide(after, depth + 1)?));
            }
            // Where two tokens leave it to `#[greedy]`, further ones are not worth their code.
            if depth > 1 && self.guesses > guesses {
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

    /// The readings after a token of the input, which may be `soft` or `split`.
    fn after(
        &mut self,
        continuations: &Continuations,
        token: TokenId,
        depth: usize,
    ) -> Vec<Reading> {
        let of = |token: TokenId| continuations.get(&token).map_or(&[][..], Vec::as_slice);
        let entry = &self.grammar.vocabulary.tokens[token];
        let mut readings = of(token).to_vec();
        if let Some(name) = entry.soft {
            let as_name = |it: &Reading| Reading { softness: it.softness | soft_bit(depth), ..*it };
            readings.extend(of(name).iter().map(as_name));
        }
        match entry.split {
            Some(split) if readings.is_empty() && unanimous(of(split.first)).is_none() => {
                let halfway = self.explorer.advance(of(split.first));
                self.after(&halfway, split.rest, depth)
            }
            Some(split) if readings.is_empty() => of(split.first).to_vec(),
            _ => readings,
        }
    }

    /// Where readings have met, keeps the preferred one.
    fn drop_beaten(&mut self, readings: &[Reading]) -> Option<Vec<Reading>> {
        let mut kept = Vec::new();
        for met in readings.chunk_by(|left, right| left.configuration == right.configuration) {
            let Some((winner, _)) = self.preferred(met) else {
                self.ambiguous = true;
                return None;
            };
            kept.extend(met.iter().find(|reading| reading.first_move == winner));
        }
        Some(kept)
    }

    /// The preferred move among those of `readings`, and whether `#[greedy]` picked it.
    fn preferred(&mut self, readings: &[Reading]) -> Option<(usize, bool)> {
        if let [only] = readings {
            return Some((only.first_move, false));
        }
        if let Some(favourite) = self.favourite
            && unanimous(readings).is_none()
        {
            self.guesses += 1;
            return Some((favourite, false));
        }
        let least = readings.iter().map(|reading| reading.softness).min()?;
        let mut moves: Vec<usize> =
            readings.iter().filter(|it| it.softness == least).map(|it| it.first_move).collect_vec();
        moves.order();
        moves.dedup();
        if let [only] = moves[..] {
            return Some((only, false));
        }
        let name = self.grammar.vocabulary.tokens[self.token].soft.filter(|_| least >= soft_bit(0));
        let (greed, place, token) = (self.greed, self.place, name.unwrap_or(self.token));
        let winner =
            self.winners.entry(moves).or_insert_with_key(|it| greed.winner(place, it, token));
        let (winner, rule) = (*winner)?;
        self.greedy_used.insert(rule);
        Some((winner, true))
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
