//! Finds an annotation that settles a conflict, by planning the grammar with it.

use super::contrast::Contrast;
use super::operators::{self, Levels};
use super::{Mark, marks};
use crate::grammar::{Grammar, NodeId};
use crate::lower::{self, Lowered};
use crate::plan::{self, Plan};
use crate::syntax::ast::File;
use crate::util::{CollectVec, Id, Order, Set};

/// The most plans that are made for the conflicts of one grammar.
const MAX_TRIALS: usize = 24;
/// The most [work](Plan::work) in all of those, so that a large grammar gets few.
const MAX_WORK: usize = 60_000;
/// The plans that any grammar gets.
const MIN_TRIALS: usize = 2;
/// The most rules on which one kind of annotation is tried for one conflict.
const MAX_RULES: usize = 3;

/// The user's grammar, with the fixes so far.
pub(super) struct Draft {
    pub file: File,
    pub lowered: Lowered,
    pub plan: Plan,
}

pub(super) enum Fix {
    Precedence(Levels),
    Greedy(NodeId),
    Backtrack(NodeId),
    WithoutLl1,
}

pub(super) enum Verdict {
    /// The grammar was planned with this, and the conflict was gone.
    Works(Fix),
    /// The same alternative is written twice, which no annotation should hide.
    Repeated,
    /// Every likely annotation was tried.
    NothingWorks,
    /// The budget was spent.
    Untried,
}

/// The planning that has been spent.
#[derive(Default)]
pub(super) struct Trials {
    count: usize,
    work: usize,
}

impl Trials {
    /// What settles the conflict with this mark, and the grammar with that.
    pub fn find(
        &mut self,
        draft: &Draft,
        contrast: &Contrast,
        mark: Mark,
    ) -> (Verdict, Option<Draft>) {
        let [first, second] =
            contrast.key().map(|(id, _)| (id, &draft.plan.grammar.alternatives[id]));
        if first.0 != second.0
            && (first.1.rule, &first.1.symbols) == (second.1.rule, &second.1.symbols)
        {
            return (Verdict::Repeated, None);
        }
        let open = |plan: &Plan| -> Set<Mark> {
            plan.conflicts.iter().flat_map(|conflict| marks(plan, conflict)).collect()
        };
        let before = open(&draft.plan);
        for fix in candidates(draft, contrast) {
            if self.count >= MAX_TRIALS || (self.count >= MIN_TRIALS && self.work >= MAX_WORK) {
                return (Verdict::Untried, None);
            }
            let Some(fixed) = self.apply(draft, &fix) else { continue };
            let after = open(&fixed.plan);
            // A conflict that only moves to another rule is not settled.
            let is_new = |it: &Mark| it.1 == mark.1 && !before.contains(it);
            if !after.contains(&mark) && after.len() < before.len() && !after.iter().any(is_new) {
                return (Verdict::Works(fix), Some(fixed));
            }
        }
        (Verdict::NothingWorks, None)
    }

    pub fn apply(&mut self, draft: &Draft, fix: &Fix) -> Option<Draft> {
        let (mut file, grammar) = (draft.file.clone(), &draft.lowered.grammar);
        let here = Some(file.start());
        match fix {
            Fix::Greedy(node) => file.rules[node.index()].greedy = here,
            Fix::Backtrack(node) => file.rules[node.index()].backtrack = here,
            Fix::WithoutLl1 => file.header.ll1 = None,
            Fix::Precedence(Levels { lines, named }) => {
                file.precedence.extend(lines.iter().cloned());
                for (id, name) in named {
                    let alternative = &grammar.alternatives[*id];
                    let earlier = grammar.alternatives.iter().take(id.index());
                    let position = earlier.filter(|it| it.rule == alternative.rule).count();
                    let rule = &mut file.rules[alternative.node?.index()];
                    rule.alternatives[position].level = Some(name.clone());
                }
            }
        }
        self.count += 1;
        let mut lowered = lower::lower(&file).ok()?;
        // No fix changes the tokens, and the lexer has filled in `soft` and `split`.
        lowered.grammar.vocabulary = grammar.vocabulary.clone();
        let plan = plan::plan(&lowered.grammar);
        self.work += plan.as_ref().unwrap_or(&draft.plan).work;
        Some(Draft { file, lowered, plan: plan.ok()? })
    }
}

/// The fixes that might work, the most natural first.
fn candidates(draft: &Draft, contrast: &Contrast) -> Vec<Fix> {
    let (grammar, rules) = (&draft.lowered.grammar, &draft.file.rules);
    let each = |mut nodes: Vec<NodeId>, is_marked: &dyn Fn(usize) -> bool| {
        let mut seen = Set::new();
        nodes.retain(|&node| seen.insert(node) && !is_marked(node.index()));
        nodes.into_iter().take(MAX_RULES)
    };
    let greedy = each(going_on(grammar, contrast), &|at| rules[at].greedy.is_some());
    let backtrack = each(choosing(grammar, contrast), &|at| rules[at].backtrack.is_some());
    let (greedy, backtrack) = (greedy.map(Fix::Greedy), backtrack.map(Fix::Backtrack));
    // Between alternatives, or where both inputs are fine, `#[greedy]` would lose sentences.
    let mut fixes: Vec<Fix> = levels(draft, contrast).into_iter().collect_vec();
    if contrast.is_ambiguity && contrast.is_stop_or_go(grammar) {
        fixes.extend(greedy.chain(backtrack));
    } else {
        fixes.extend(backtrack.chain(greedy));
    }
    fixes
}

/// The table helps where the readings group an infix or postfix operator differently.
fn levels(draft: &Draft, contrast: &Contrast) -> Option<Fix> {
    let grammar = &draft.lowered.grammar;
    let rule = contrast.alternatives().filter(|_| contrast.is_ambiguity).find_map(|id| {
        let rule = grammar.alternatives[id].rule;
        let own = || grammar.productions_of(rule);
        let is_operator = own().any(|it| it.alternative() == Some(id) && it.is_left_recursive());
        let is_written = grammar.alternatives[id].node.is_some();
        let has_open_end = own().any(|it| it.symbols.last().and_then(|it| it.rule()) == Some(rule));
        (is_written && is_operator && has_open_end && own().any(operators::lacks_level))
            .then_some(rule)
    })?;
    Some(Fix::Precedence(operators::propose(grammar, rule, draft.file.start())))
}

/// The written rules that hold the token after the choice: first those that began before it,
/// the latest first.
fn going_on(grammar: &Grammar, contrast: &Contrast) -> Vec<NodeId> {
    let mut open = Vec::new();
    for reading in &contrast.readings {
        for part in reading.parts.iter().filter(|it| (it.start..it.end).contains(&reading.choice)) {
            let before = reading.choice - part.start;
            let node = grammar.alternatives[part.alternative].node;
            open.extend(node.map(|node| (before == 0, before, node)));
        }
    }
    open.order_by_key(|&(starts_here, before, _)| (starts_here, before));
    open.into_iter().map(|(.., node)| node).collect_vec()
}

/// The written rules in which the readings take different alternatives from the same token on,
/// innermost first.
fn choosing(grammar: &Grammar, contrast: &Contrast) -> Vec<NodeId> {
    let [first, second] = [0, 1].map(|side| {
        let reading = &contrast.readings[side];
        let node_of = |index: usize| grammar.alternatives[reading.parts[index].alternative].node;
        let choice = |index: usize| {
            let part = reading.parts[index];
            let node = reading.ancestry(index).find_map(node_of)?;
            let rule = grammar.alternatives[part.alternative].rule;
            Some((node, (rule, reading.choice.wrapping_sub(part.start)), part.alternative))
        };
        reading.ancestry(contrast.marked[side]).filter_map(choice).collect_vec()
    });
    let parting = first
        .iter()
        .filter(|ours| second.iter().any(|theirs| ours.1 == theirs.1 && ours.2 != theirs.2));
    parting.chain(first.first()).chain(second.first()).map(|&(node, ..)| node).collect_vec()
}
