//! Plans a grammar round after round, with the remedies that its open choices call for.

use super::decide::OpenChoice;
use super::round::Round;
use super::{Refusal, Rewrite, blame, remedy};
use crate::grammar::{Grammar, NodeId, RuleId};
use crate::transform::{self, Colliding, Effort};
use crate::util::{BitSet, CollectVec};

/// The most rounds of remedies before `#[backtrack]`, and after each use of it.
const MAX_ROUNDS: usize = 24;
/// The most rounds in a row that settle nothing.
const PATIENCE: usize = 8;
/// The most rounds in a row in which two readings meet. That is nearly always an ambiguity, but
/// it can also come from taking two callers for one, which a remedy may end.
const PATIENCE_WITH_AMBIGUITY: usize = 2;
/// How often `#[backtrack]` is applied to conflicts that the last application left.
const MAX_BACKTRACK_ROUNDS: usize = 16;
/// How many times larger remedies may make a parser that has more than a few states.
const MAX_GROWTH: usize = 8;
const MIN_AFFORDABLE_STATES: usize = 3_000;
/// The work that all rounds together may take before no further remedy is tried.
const MAX_WORK: usize = 120_000;
/// The most rules for which a plan without their `#[greedy]` is tried, one at a time.
const MAX_GREEDY_RULES: usize = 4;
/// With every rule `#[ordered]`, the most states that a factored parser is worth. One that chooses
/// top-down is far smaller: Java's has 2,000 states, and would have 20,000.
const MAX_STATES_IF_ORDERED: usize = 10_000;

pub(super) struct Planner<'a> {
    written: &'a Grammar,
    /// The alternatives that make attempts.
    colliding: Colliding,
    /// The rules that they are in.
    pub backtracked: Vec<RuleId>,
    pub ordered_used: BitSet<NodeId>,
    /// What every search for remedies starts from.
    pub effort: Effort,
    pub top_down: BitSet<NodeId>,
    /// Whether the plan is to give the first tree of each input, so that no rewrite may change that.
    pub keeps_order: bool,
    pub work: usize,
}

impl<'a> Planner<'a> {
    pub fn new(written: &'a Grammar) -> Self {
        let (colliding, backtracked, ordered_used, effort, top_down) = Default::default();
        Self {
            written,
            colliding,
            backtracked,
            ordered_used,
            effort,
            top_down,
            keeps_order: false,
            work: 0,
        }
    }

    pub fn is_ordered(&self, node: NodeId) -> bool {
        self.written.nodes[node].ordered && !self.written.ll1
    }

    pub fn all_nodes(&self) -> BitSet<NodeId> {
        self.written.nodes.ids().collect()
    }

    pub fn is_all_ordered(&self) -> bool {
        self.written.nodes.ids().all(|node| self.is_ordered(node))
    }

    /// Applies `#[backtrack]` to what the remedies leave open.
    pub fn with_attempts(&mut self) -> Result<Round, Refusal> {
        let mut best = self.refine()?;
        for _ in 0..MAX_BACKTRACK_ROUNDS {
            // Attempts for ambiguities come first: they may settle the other choices too.
            let mut found = self.newly_colliding(&best, |choice| choice.ambiguous);
            if found.is_empty() {
                found = self.newly_colliding(&best, |choice| !choice.ambiguous);
            }
            if found.is_empty() {
                break;
            }
            self.colliding.extend(found);
            best = self.refine()?;
        }
        Ok(best)
    }

    /// A choice that `#[greedy]` makes calls for no remedy, though one might keep both readings. So
    /// where it may lose sentences, this plans again as if it were not there.
    pub fn with_least_greed(&mut self, mut best: Round) -> Round {
        let doubted: BitSet<NodeId> = best.decisions.commitments.iter().map(|it| it.rule).collect();
        if doubted.is_empty() || !best.is_settled() {
            return best;
        }
        let all = self.written.greedy_nodes();
        let singly = doubted.iter().take(MAX_GREEDY_RULES).map(BitSet::of).filter(|it| *it != all);
        for mut cautious in singly.chain([all.clone()]).collect_vec().into_iter().rev() {
            cautious.add_all(&self.effort.cautious);
            let (earlier, work) =
                (std::mem::replace(&mut self.effort.cautious, cautious), self.work);
            self.work = 0;
            match self.refine() {
                Ok(round) if round.is_settled() => best = round,
                _ => self.effort.cautious = earlier,
            }
            self.work += work;
            if best.decisions.commitments.is_empty() || self.work > MAX_WORK {
                break;
            }
        }
        best
    }

    /// Applies remedies for as long as they help, and returns the earliest of the best rounds.
    pub fn refine(&mut self) -> Result<Round, Refusal> {
        let (mut grammar, mut rewrites) = self.prepared()?;
        let mut effort = self.effort.clone();
        // Any choice can then be left to run time, so remedies are not worth a long search.
        let can_give_up = self.is_all_ordered() && self.written.greedy_nodes().is_empty();
        if can_give_up && self.top_down.is_empty() {
            effort.max_states = MAX_STATES_IF_ORDERED;
        }
        let mut best = Round::new(&grammar, &effort, &rewrites)?;
        self.work += best.cost();
        if !self.newly_colliding(&best, |choice| choice.ambiguous).is_empty() {
            return Ok(best);
        }
        let affordable = (MAX_GROWTH * best.automaton.places.len()).max(MIN_AFFORDABLE_STATES);
        effort.max_states = effort.max_states.min(affordable);
        let worth = if can_give_up { effort.max_states } else { affordable };
        let budget = MAX_WORK.min(self.work + 2 * worth);
        let patience_with_ambiguity = if can_give_up { 0 } else { PATIENCE_WITH_AMBIGUITY };
        let mut latest: Option<Round> = None;
        let (mut fruitless, mut ambiguous) = (0, 0);
        for _ in 0..MAX_ROUNDS {
            let last = latest.as_ref().unwrap_or(&best);
            let is_ambiguous = last.decisions.open.iter().any(|it| it.ambiguous && !it.guessed);
            ambiguous = if is_ambiguous { ambiguous + 1 } else { 0 };
            let has_hope = fruitless < PATIENCE && ambiguous <= patience_with_ambiguity;
            let may_go_on = has_hope && self.work <= budget && !grammar.ll1;
            if !may_go_on || !remedy::apply(last, &mut grammar, &mut effort, &mut rewrites) {
                break;
            }
            let Ok(round) = Round::new(&grammar, &effort, &rewrites) else { break };
            self.work += round.cost();
            if round.shortfall() < best.shortfall() {
                (best, latest, fruitless) = (round, None, 0);
            } else {
                (latest, fruitless) = (Some(round), fruitless + 1);
            }
        }
        Ok(best)
    }

    /// The grammar with its attempts, and with its recursion in the open.
    pub fn prepared(&mut self) -> Result<(Grammar, Vec<Rewrite>), Refusal> {
        let mut grammar = self.written.clone();
        for rule in grammar.rules.iter_mut() {
            rule.greedy &= !self.effort.cautious.contains(rule.owner);
        }
        if !self.colliding.is_empty() {
            self.backtracked = transform::add_attempts(&mut grammar, &self.colliding);
        }
        let split = transform::prepare(&mut grammar, self.keeps_order)?;
        grammar.top_down = self.top_down.clone();
        Ok((grammar, split.into_iter().map(Rewrite::Split).collect_vec()))
    }

    /// The alternatives that the wanted open choices call for attempts at, and that make none yet.
    fn newly_colliding(&self, round: &Round, is_wanted: fn(&OpenChoice) -> bool) -> Colliding {
        let rules = &round.grammar.rules;
        if !self.top_down.is_empty() || !rules.iter().any(|rule| rule.backtrack) {
            return Colliding::new();
        }
        let backtracks = |rule: RuleId, _| rules[rule].backtrack;
        let choices = round.decisions.open.iter().filter(|choice| is_wanted(choice));
        let found =
            choices.flat_map(|it| blame::colliding_alternatives(round, &it.conflict, &backtracks));
        found.filter(|it| !self.colliding.contains(it)).collect()
    }
}
