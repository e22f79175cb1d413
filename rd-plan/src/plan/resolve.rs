//! Resolves a choice between moves that claim the same next token.
//!
//! It builds a tree of peeks. Each node holds the [`Path`]s that can take the tokens so far, and
//! becomes a leaf once they all began with the same move. The actions keep this choice from being
//! put off:
//!
//! ```text
//! s ::= a "t" "x" | b "t" "y";        a ::= "n" => { … };        b ::= "n" => { … };
//!
//! after "n", on "t":    reduce a, now at  a "t" • "x"        reduce b, now at  b "t" • "y"
//!   then on "x":        only the first is left: reduce a
//!   then on "y":        only the second is left: reduce b
//! ```
//!
//! Lookahead fails in two ways. The paths may still disagree after [`MAX_LOOKAHEAD`] tokens, or when
//! the budget is spent. Or two may *meet*, in one configuration, after which they take the same tokens
//! for ever: both moves on a dangling `else` come to `"if" s "else" • s`. The moves are then ranked:
//!
//! 1. One that reads a `soft` keyword or `split` token as itself comes before one that does not.
//! 2. Of equals, `#[greedy]` keeps the one that goes on, and drops the others.
//! 3. The [`Ranking`] orders the rest. If there is none, the choice is a conflict.
//!
//! If more than one move is left, the leaf is a prediction between them.

use std::cmp::Ordering;

use rd_bnf::grammar::{Grammar, NodeId, TokenId};
use rd_bnf::util::{CollectVec, Concat, FastMap, Map, Order, PushAll, Reduce};

use super::explore::{Configuration, Continuations, Explorer, Path};
use super::greedy::Greed;
use super::{Decision, MAX_LOOKAHEAD, StateId};

/// A decision, and what it relies on.
pub(super) struct Resolution {
    /// `None` for a conflict.
    pub decision: Option<Decision>,
    /// Whether the conflict is one of two paths that met, so that no lookahead can separate them.
    pub ambiguous: bool,
    /// Whether `#[greedy]` picked between paths that had not met, or a favoured move was preferred.
    pub guessed: bool,
    /// The moves that `#[greedy]` picked, each with its rule.
    pub greedy_wins: Vec<(usize, NodeId)>,
}

/// A move in a choice.
pub(super) struct Entrant {
    /// The index of the move.
    pub move_index: usize,
    /// The move that stands for it in the decision: itself, or the first of a group that enters the
    /// choice as one, as the attempts of a `#[backtrack]` rule do.
    pub leader: usize,
    /// The token as which it reads the next one, or the first part of that.
    pub token: TokenId,
}

/// What ranks the moves that lookahead does not tell apart. A keyword comes before a name, and a
/// whole token before its parts, in any case.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ranking {
    /// Nothing does, so they are a conflict.
    None,
    /// Their order in the state, as under `#[ordered]`.
    Written,
    /// This move, whose guard holds, comes before the other.
    Favouring(usize),
}

/// The choice in one state on one token.
pub(super) struct Choice<'a, 'b> {
    grammar: &'a Grammar,
    explorer: &'b mut Explorer<'a>,
    greed: &'b Greed<'a>,
    state: StateId,
    token: TokenId,
    ranking: Ranking,
    /// The explorer's count of steps at which this choice has used up its share.
    step_limit: usize,
    /// As [`Resolution::guessed`].
    guessed: bool,
    /// How many leaves rest on `#[greedy]` or the ranking, since lookahead did not decide them.
    fallbacks: usize,
    /// The decision for each set of paths and depth so far. Many tokens lead to the same set.
    known: FastMap<(Vec<Path>, usize), Decision>,
    /// What `#[greedy]` has said about each set of moves so far.
    winners: Map<Vec<usize>, Option<(usize, NodeId)>>,
    /// For each move that `#[greedy]` has ranked without dropping its rivals, whether it comes before
    /// them (`Less`) or after.
    standings: Map<usize, Ordering>,
    ambiguous: bool,
}

impl<'a, 'b> Choice<'a, 'b> {
    pub fn new(
        grammar: &'a Grammar,
        explorer: &'b mut Explorer<'a>,
        greed: &'b Greed<'a>,
        (state, token): (StateId, TokenId),
        ranking: Ranking,
    ) -> Self {
        let step_limit = explorer.steps + explorer.share();
        let (known, winners) = Default::default();
        Self {
            grammar,
            explorer,
            greed,
            state,
            token,
            ranking,
            step_limit,
            guessed: false,
            fallbacks: 0,
            known,
            winners,
            standings: Map::new(),
            ambiguous: false,
        }
    }

    pub fn resolve(mut self, entrants: &[Entrant]) -> Resolution {
        let (mut paths, can_look) = (Vec::new(), self.explorer.steps < self.step_limit);
        let split = self.grammar.vocabulary.tokens[self.token].split;
        for &Entrant { move_index, leader: first_move, token } in entrants {
            let softness = if token == self.token { 0 } else { soft_bit(0) };
            let template =
                Path { configuration: Configuration::Done, softness, first_move, is_sure: false };
            if !can_look {
                paths.push(template);
                continue;
            }
            let reached = self.explorer.begin(self.state, move_index, token, template);
            paths.push_all(match split.filter(|split| split.first == token) {
                Some(split) => self.after_part(&reached, split.rest, 0),
                None => reached,
            });
        }
        let decision = if can_look { self.decide(paths, 1) } else { self.decide_by_rank(&paths) };
        // No path takes the token: the lookahead sets were wider than the truth. Any move will fail.
        let decision = decision.map(|decision| {
            if decision == Decision::Fail { Decision::Take(entrants[0].leader) } else { decision }
        });
        let greedy_wins = self.winners.values().flatten().copied().collect_vec();
        Resolution { decision, ambiguous: self.ambiguous, guessed: self.guessed, greedy_wins }
    }

    /// Decides between paths that have taken `depth` tokens. `None` is a conflict.
    fn decide(&mut self, mut paths: Vec<Path>, depth: usize) -> Option<Decision> {
        if let Some(decision) = unanimous(&paths) {
            return Some(decision);
        }
        paths.order();
        paths.dedup();
        let key = (paths, depth);
        if let Some(known) = self.known.get(&key) {
            self.fallbacks += usize::from(known.predicts() && self.ranking != Ranking::None);
            return Some(known.clone());
        }
        let (paths, can_part) = self.drop_beaten(&key.0)?;
        let limit = if self.grammar.ll1 { 1 } else { MAX_LOOKAHEAD };
        let decision = match unanimous(&paths) {
            Some(decision) => decision,
            // Past the end of the input there is nothing to look at.
            None if paths[0].configuration == Configuration::Done => self.decide_by_rank(&paths)?,
            None if depth >= limit || self.explorer.steps > self.step_limit => {
                self.decide_by_rank(&paths)?
            }
            // Paths that have met and are all kept stay together, so more tokens would not help.
            None if !can_part && self.ranking != Ranking::None => self.decide_by_rank(&paths)?,
            None => self.peek(&paths, depth)?,
        };
        self.known.insert(key, decision.clone());
        Some(decision)
    }

    /// Decides between paths that lookahead has not told apart, by their rank.
    fn decide_by_rank(&mut self, paths: &[Path]) -> Option<Decision> {
        let (mut ranked, by_greed) = self.rank(paths)?;
        // Softness is left out of this order. The prediction compares it over whole readings at run
        // time, and falls back on the order of its arms only for a tie.
        ranked.order_by_key(|&move_index| {
            (
                self.ranking != Ranking::Favouring(move_index),
                self.standings.get(&move_index).copied().unwrap_or(Ordering::Equal),
                move_index,
            )
        });
        self.guessed |= by_greed || matches!(self.ranking, Ranking::Favouring(_));
        let is_by_softness = paths.iter().any(|path| path.softness != paths[0].softness);
        self.fallbacks +=
            usize::from(by_greed || (self.ranking != Ranking::None && !is_by_softness));
        Some(Decision::predict(&ranked))
    }

    /// Looks at the token at `depth`, and decides for each that can stand there.
    fn peek(&mut self, paths: &[Path], depth: usize) -> Option<Decision> {
        let continuations = self.explorer.advance(paths);
        let (mut arms, fallbacks) = (Vec::new(), self.fallbacks);
        for (token, entry) in self.grammar.vocabulary.tokens.entries() {
            if entry.soft.is_none() && entry.split.is_none() && !continuations.contains_key(&token)
            {
                continue;
            }
            let after = self.after(&continuations, token, depth);
            if !after.is_empty() {
                arms.push((token, self.decide(after, depth + 1)?));
            }
            // A peek at a third or fourth token is kept only if it decides every input. If one arm still
            // needs `#[greedy]` or a prediction, that can make the whole choice, with far less code.
            if depth > 1 && self.fallbacks > fallbacks {
                return self.decide_by_rank(paths);
            }
        }
        let mut arms = Decision::gather(arms);
        arms.retain(|(_, arm)| *arm != Decision::Fail);
        // The arm for the end of the input becomes the `_`, so that `.prefix` stops at a wrong token.
        let ends = arms.iter().position(|(tokens, _)| tokens.contains(TokenId::END));
        let widest = || (0..arms.len()).greatest_by_key(|&arm| arms[arm].0.len());
        let Some(default) = ends.or_else(widest) else { return Some(Decision::Fail) };
        let (_, otherwise) = arms.remove(default);
        Some(Decision::peek(depth, arms, otherwise))
    }

    /// The paths after a token of the input: read as itself, as a name, and in parts.
    fn after(&mut self, continuations: &Continuations, token: TokenId, depth: usize) -> Vec<Path> {
        let paths_after = |token: TokenId| continuations.get(&token).map_or(&[][..], Vec::as_slice);
        let entry = &self.grammar.vocabulary.tokens[token];
        let mut others = entry.soft.map_or(&[][..], paths_after).to_vec();
        match entry.split {
            // With one move left, the rest of the token cannot change the choice.
            Some(split)
                if paths_after(token).is_empty()
                    && unanimous(paths_after(split.first)).is_some() =>
            {
                others.extend_from_slice(paths_after(split.first));
            }
            Some(split) => {
                others.push_all(self.after_part(paths_after(split.first), split.rest, depth));
            }
            None => {}
        }
        let softer = |path: Path| Path { softness: path.softness | soft_bit(depth), ..path };
        paths_after(token).iter().copied().followed_by(others.into_iter().map(softer)).collect_vec()
    }

    /// Takes the `rest` of a `split` token whose first part these paths have taken.
    fn after_part(&mut self, paths: &[Path], rest: TokenId, depth: usize) -> Vec<Path> {
        let halfway = self.explorer.advance(paths);
        self.after(&halfway, rest, depth)
    }

    /// Of paths that have met, keeps the best. Also says whether more tokens can separate those that
    /// are left. `None` is an ambiguity that nothing ranks.
    ///
    /// Paths that are not [sure](Path::is_sure) may only seem to have met: they can have come to one
    /// state through different callers, and the worse may succeed where the better fails. Both are
    /// then kept for a prediction, unless `#[greedy]` drops one.
    fn drop_beaten(&mut self, paths: &[Path]) -> Option<(Vec<Path>, bool)> {
        let (mut kept, mut can_part) = (Vec::new(), true);
        for met in paths.chunk_by(|left, right| left.configuration == right.configuration) {
            let Some((mut ranked, _)) = self.rank(met) else {
                self.ambiguous = true;
                return None;
            };
            let is_sure = met.iter().all(|path| path.is_sure);
            if ranked.len() > 1 {
                self.guessed |= matches!(self.ranking, Ranking::Favouring(_));
                can_part &= is_sure;
                ranked.truncate(if is_sure { 1 } else { usize::MAX });
            }
            let best = |&move_index: &usize| met.iter().find(|path| path.first_move == move_index);
            kept.push_all(ranked.iter().filter_map(best).map(|&path| Path { is_sure, ..path }));
        }
        Some((kept, can_part))
    }

    /// The first moves of `paths`, best first, without those that `#[greedy]` drops; and whether it
    /// had a say. `None` if two are equally good.
    fn rank(&mut self, paths: &[Path]) -> Option<(Vec<usize>, bool)> {
        if let [only] = paths {
            return Some((vec![only.first_move], false));
        }
        let mut graded = paths.iter().map(|path| (path.softness, path.first_move)).collect_vec();
        graded.order();
        graded.dedup();
        let (mut ranked, mut by_greed) = (Vec::new(), false);
        for equals in graded.chunk_by(|left, right| left.0 == right.0) {
            let mut moves = equals.iter().map(|&(_, first_move)| first_move).collect_vec();
            moves.retain(|move_index| !ranked.contains(move_index));
            if let Ranking::Favouring(favourite) = self.ranking {
                moves.order_by_key(|&move_index| move_index != favourite);
            } else if moves.len() > 1 {
                match self.greedy_winner(&moves, equals[0].0) {
                    Some((winner, rule)) => {
                        self.apply_greed(&mut moves, winner, rule);
                        by_greed = true;
                    }
                    // A tie behind a better move is between moves that read a keyword as a name.
                    // They also collide on ordinary names, and the conflict is reported there.
                    None if self.ranking == Ranking::Written || !ranked.is_empty() => {}
                    None => return None,
                }
            }
            ranked.push_all(moves);
        }
        Some((ranked, by_greed))
    }

    /// Drops the rivals of the move that a `#[greedy]` rule has picked, or else only ranks it among them.
    fn apply_greed(&mut self, moves: &mut Vec<usize>, winner: usize, rule: NodeId) {
        let standing = if self.greed.has_ended_earlier(self.state, winner) {
            Ordering::Greater
        } else if self.greed.is_lenient(rule) {
            Ordering::Less
        } else {
            return *moves = vec![winner];
        };
        self.standings.insert(winner, standing);
        moves.order_by_key(
            |&move_index| if move_index == winner { standing } else { Ordering::Equal },
        );
    }

    /// The move that `#[greedy]` picks among some that all read the tokens with this `softness`.
    fn greedy_winner(&mut self, moves: &[usize], softness: u8) -> Option<(usize, NodeId)> {
        let entry = &self.grammar.vocabulary.tokens[self.token];
        let stand_in = entry.soft.or(entry.split.map(|split| split.first));
        let token = stand_in.filter(|_| softness >= soft_bit(0)).unwrap_or(self.token);
        let (greed, state) = (self.greed, self.state);
        let winner = self.winners.entry(moves.to_vec());
        *winner.or_insert_with_key(|moves| greed.winner(state, moves, token))
    }
}

/// The bit of [`Path::softness`] for the token at `depth`.
fn soft_bit(depth: usize) -> u8 {
    1 << (MAX_LOOKAHEAD - 1 - depth)
}

/// The decision, if the paths all began with one move, or there are none.
fn unanimous(paths: &[Path]) -> Option<Decision> {
    let Some((first, rest)) = paths.split_first() else { return Some(Decision::Fail) };
    rest.iter()
        .all(|path| path.first_move == first.first_move)
        .then_some(Decision::Take(first.first_move))
}
