//! Plans a grammar round after round, with the remedies that its open choices call for.
//!
//! ```text
//! s ::= sign? body "x" | body "y";        sign ::= "-";        body ::= "(" body ")" | "n";
//! ```
//!
//! 1. The first round has a conflict on `"("`: is there an empty `sign?` before the `body`? The `"x"`
//!    or `"y"` that tells comes after any number of brackets.
//! 2. `remedy` splits that use of `sign?`, which gives `s ::= sign body "x" | body "x" | body "y"`.
//! 3. The second round factors `body` out, and has no conflict. It is the better one, and is kept.
//!
//! A remedy may not help, or only together with later ones, and each makes the parser larger. So the
//! search goes on through some rounds that gain nothing, and then returns the earliest of the best.

use rd_bnf::grammar::{Grammar, NodeId, RuleId};
use rd_bnf::util::{BitSet, CollectVec, Concat};

use super::decide::OpenChoice;
use super::round::Round;
use super::{Commitment, Decision, Refusal, Rewrite, blame, remedy};
use crate::transform::{self, Colliding, Effort};

// Remedies can go on for ever, so the search is cut off. But for the last, these budgets were picked
// without a measurement. They trade build time and the size of the parser against grammars that a longer
// search would have resolved, and that now need an annotation. docs/limits.md lists them for users.

/// The most rounds of remedies before `#[backtrack]`, and after each use of it.
const MAX_ROUNDS: usize = 24;
/// The most rounds in a row that are no better than the best. It is more than one because a use may
/// have to be inlined through several levels of rules, one in each round, before the choice goes away.
const PATIENCE: usize = 8;
/// The most rounds in a row with an ambiguous conflict that still get a remedy. No remedy removes a real
/// ambiguity, so it is small. It is not 0 because lookahead does not know the caller of a function, and
/// can take two callers for one, which a remedy may end.
const PATIENCE_WITH_AMBIGUITY: usize = 2;
/// How often `#[backtrack]` is applied to conflicts that the last application left. Each time starts
/// a new search for remedies.
const MAX_BACKTRACK_ROUNDS: usize = 16;
/// How many times larger than in the first round remedies may make a parser. The user compiles it all.
const MAX_GROWTH: usize = 8;
/// The states that any parser may grow to, since a small one can grow by more and still be small.
const MIN_AFFORDABLE_STATES: usize = 3_000;
/// The [work](Round::cost) of all rounds together, past which no further remedy is tried. That is at
/// most 18 rounds for a grammar the size of Java 7, with its 6,595 states.
const MAX_WORK: usize = 120_000;
/// The most rules for which a plan without their `#[greedy]` is tried, one at a time. Each takes a
/// whole search for remedies.
const MAX_GREEDY_RULES: usize = 4;
/// With every rule `#[ordered]`, the most states that a factored parser is worth. One that chooses
/// top-down is far smaller: Java's has 2,000 states, and would have 20,000.
const MAX_STATES_IF_ORDERED: usize = 10_000;

/// What the stages of planning hand on to each other.
pub(super) struct Planner<'a> {
    written: &'a Grammar,
    /// The alternatives that `#[backtrack]` has put an attempt before.
    colliding: Colliding,
    /// The rules that they are in.
    pub backtracked: Vec<RuleId>,
    /// As [`Plan::ordered_used`](super::Plan::ordered_used).
    pub ordered_used: BitSet<NodeId>,
    /// What every search for remedies starts from.
    pub effort: Effort,
    /// The rules that `order` has made top-down.
    pub top_down: BitSet<NodeId>,
    /// Whether the plan is to give the first tree of each input, so that no rewrite may change that.
    pub keeps_order: bool,
    /// The [cost](Round::cost) of the rounds so far.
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
            // Attempts for ambiguities come first: they may resolve the other choices too.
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

    /// Plans again without those `#[greedy]` that may lose a sentence, and keeps each such plan that has
    /// no conflict. A choice that `#[greedy]` makes is no conflict, so it gets few remedies, although one
    /// might keep both readings. All greedy rules are tried together first, and then the doubted ones singly.
    pub fn with_least_greed(&mut self, mut best: Round) -> Round {
        let doubted: BitSet<NodeId> =
            best.decisions.commitments.iter().map(|commitment| commitment.rule).collect();
        if doubted.is_empty() || !best.is_resolved() {
            return best;
        }
        let all = self.written.greedy_nodes();
        let singly =
            doubted.iter().take(MAX_GREEDY_RULES).map(BitSet::of).filter(|rules| *rules != all);
        for mut cautious in singly.followed_by([all.clone()]).collect_vec().into_iter().rev() {
            cautious.add_all(&self.effort.cautious);
            let (earlier, work) =
                (std::mem::replace(&mut self.effort.cautious, cautious), self.work);
            self.work = 0;
            match self.refine() {
                Ok(round) if round.is_resolved() => best = round,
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
        // With `#[ordered]` everywhere, any choice can be left to run time. `#[greedy]` would take some first.
        let can_give_up = self.is_all_ordered() && self.written.greedy_nodes().is_empty();
        if can_give_up && self.top_down.is_empty() {
            effort.max_states = MAX_STATES_IF_ORDERED;
        }
        let mut best = Round::new(&grammar, &effort, &rewrites)?;
        self.work += best.cost();
        // No remedy removes an ambiguity, so `#[backtrack]` gets it at once.
        if !self.newly_colliding(&best, |choice| choice.ambiguous).is_empty() {
            return Ok(best);
        }
        let affordable = (MAX_GROWTH * best.automaton.places.len()).max(MIN_AFFORDABLE_STATES);
        effort.max_states = effort.max_states.min(affordable);
        let worthwhile_states = if can_give_up { effort.max_states } else { affordable };
        let budget = MAX_WORK.min(self.work + 2 * worthwhile_states);
        let patience_with_ambiguity = if can_give_up { 0 } else { PATIENCE_WITH_AMBIGUITY };
        // The round that the next remedy builds on, if that is not the best one.
        let mut latest: Option<Round> = None;
        let (mut fruitless_rounds, mut ambiguous_rounds) = (0, 0);
        for _ in 0..MAX_ROUNDS {
            let last = latest.as_ref().unwrap_or(&best);
            let is_ambiguous =
                last.decisions.open.iter().any(|choice| choice.ambiguous && !choice.guessed);
            ambiguous_rounds = if is_ambiguous { ambiguous_rounds + 1 } else { 0 };
            let has_hope =
                fruitless_rounds < PATIENCE && ambiguous_rounds <= patience_with_ambiguity;
            let may_go_on = has_hope && self.work <= budget && !grammar.ll1;
            if !may_go_on || !remedy::apply(last, &mut grammar, &mut effort, &mut rewrites) {
                break;
            }
            let Ok(round) = Round::new(&grammar, &effort, &rewrites) else { break };
            self.work += round.cost();
            if round.shortfall() < best.shortfall() {
                (best, latest, fruitless_rounds) = (round, None, 0);
            } else {
                (latest, fruitless_rounds) = (Some(round), fruitless_rounds + 1);
            }
        }
        Ok(best)
    }

    /// Undoes the rewrites if they have moved a choice of `#[greedy]` into a merged function.
    ///
    /// In `r ::= "a"? s; s ::= "a" "a";`, spelling out the option gives a function for `"a"` or `s`. Going on
    /// there is going on in `s`, which is just the reading that skipped the option. So the choice goes back
    /// to its written place. It becomes a prediction, which keeps what the rewrites had saved.
    pub fn with_greed_in_place(&mut self, best: Round) -> Round {
        let is_merged = |commitment: &Commitment| {
            let function = best.automaton.places[commitment.choice.state].function;
            best.automaton.functions[function].goals.len() > 1
        };
        if !self.top_down.is_empty()
            || !best.is_resolved()
            || !best.decisions.commitments.iter().any(is_merged)
        {
            return best;
        }
        self.effort.cautious = BitSet::new();
        let mut effort = self.effort.clone();
        let prepared =
            self.prepared().ok().filter(|(_, rewrites)| rewrites.len() < best.rewrites.len());
        let Some((grammar, rewrites)) = prepared else { return best };
        let resolved = |effort: &Effort| {
            Round::new(&grammar, effort, &rewrites).ok().filter(Round::is_resolved)
        };
        let Some(plain) = resolved(&effort) else { return best };
        effort.lenient =
            plain.decisions.commitments.iter().map(|commitment| commitment.rule).collect();
        resolved(&effort).unwrap_or(best)
    }

    /// Plans again with `Effort::has_ceilings` if it takes a second token to tell a `nonassoc` operator, as
    /// in `e "not" "in" e`. An error is then reported at the first token, if only that operator can begin so.
    pub fn with_early_refusals(&mut self, best: Round) -> Round {
        let looks_further = |part: &Decision| matches!(part, Decision::Peek { depth: 1.., .. });
        let may_chain =
            |state| best.may_chain_at(state) && best.decisions.decisions[state].any(&looks_further);
        if !best.is_resolved()
            || !best.automaton.places.ids().any(may_chain)
            || std::mem::replace(&mut self.effort.has_ceilings, true)
        {
            return best;
        }
        self.refine().ok().filter(|round| round.shortfall() <= best.shortfall()).unwrap_or(best)
    }

    /// The grammar that a search for remedies starts from: with its attempts, and with the empty rules
    /// split off that hide left recursion.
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

    /// The alternatives of `#[backtrack]` rules that the wanted open choices are blamed on, and that have
    /// no attempt yet.
    fn newly_colliding(&self, round: &Round, is_wanted: fn(&OpenChoice) -> bool) -> Colliding {
        let rules = &round.grammar.rules;
        if !self.top_down.is_empty() || !rules.iter().any(|rule| rule.backtrack) {
            return Colliding::new();
        }
        let backtracks = |rule: RuleId, _| rules[rule].backtrack;
        let choices = round.decisions.open.iter().filter(|choice| is_wanted(choice));
        let found = choices.concat_map(|choice| {
            blame::colliding_alternatives(round, &choice.conflict, &backtracks)
        });
        found.filter(|alternative| !self.colliding.contains(alternative)).collect()
    }
}
