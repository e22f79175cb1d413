//! Finds an annotation that settles a conflict and keeps every sentence, by planning the grammar
//! with it. `#[ordered]` on the header is the last resort, which settles all but operators.

use super::contrast::Contrast;
use super::losses::Annotation;
use super::operators::{self, Levels};
use super::{Mark, lacking_table, marks, rule_of};
use crate::grammar::{Grammar, NodeId, Operator};
use crate::lower::{self, Lowered};
use crate::plan::{self, Conflict, Plan};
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
/// With conflicts in more rules than this, `#[ordered]` goes on the header at once.
const MAX_RULES_IN_CONFLICT: usize = 8;

/// The user's grammar, with the fixes so far.
pub(super) struct Draft {
    pub file: File,
    pub lowered: Lowered,
    pub plan: Plan,
}

pub(super) enum Fix {
    Precedence(Levels),
    Greedy(NodeId),
    Ordered(NodeId),
    /// `#[ordered]` in place of another annotation.
    OrderedInstead {
        rule: NodeId,
        annotation: Annotation,
        on_header: bool,
    },
    AllOrdered,
    WithoutLl1,
}

/// The planning that has been spent.
#[derive(Default)]
pub(super) struct Trials {
    count: usize,
    work: usize,
}

impl Trials {
    /// What settles a conflict, and the grammar with that.
    pub fn find(
        &mut self,
        draft: &Draft,
        conflict: &Conflict,
        contrast: &Contrast,
    ) -> (Option<Fix>, Option<Draft>) {
        let mark = (rule_of(&draft.plan, conflict), contrast.next_token());
        // Nothing else says how operators group, even if the table leaves other choices open.
        if let Some(fix) = missing_table(draft, conflict, contrast) {
            let fixed = self.apply(draft, &fix);
            return (Some(fix), fixed);
        }
        let open = |plan: &Plan| -> Set<Mark> {
            plan.conflicts.iter().flat_map(|conflict| marks(plan, conflict)).collect()
        };
        let before = open(&draft.plan);
        let rules: Set<NodeId> = before.iter().map(|mark| mark.0).collect();
        for fix in candidates(draft, conflict, contrast) {
            if self.is_spent() || rules.len() > MAX_RULES_IN_CONFLICT {
                break;
            }
            let Some(fixed) = self.apply(draft, &fix) else { continue };
            let after = open(&fixed.plan);
            // A conflict that only moves to another rule is not settled.
            let is_gone = !after.contains(&mark) && after.is_subset(&before);
            if is_gone && fixed.plan.commitments.len() <= draft.plan.commitments.len() {
                return (Some(fix), Some(fixed));
            }
        }
        match draft.file.header.ordered {
            None => (Some(Fix::AllOrdered), self.apply(draft, &Fix::AllOrdered)),
            Some(_) => (None, None),
        }
    }

    /// Whether a fix is known to leave no conflict.
    pub fn settles_all(&mut self, draft: &Draft, fix: &Fix) -> bool {
        !self.is_spent() && self.apply(draft, fix).is_some_and(|it| it.plan.conflicts.is_empty())
    }

    fn is_spent(&self) -> bool {
        self.count >= MAX_TRIALS || (self.count >= MIN_TRIALS && self.work >= MAX_WORK)
    }

    pub fn apply(&mut self, draft: &Draft, fix: &Fix) -> Option<Draft> {
        let (mut file, grammar) = (draft.file.clone(), &draft.lowered.grammar);
        let here = Some(file.start());
        match fix {
            Fix::Greedy(node) => file.rules[node.index()].greedy = here,
            Fix::Ordered(node) => file.rules[node.index()].ordered = here,
            Fix::OrderedInstead { rule, annotation, on_header } => {
                file.header.ordered = file.header.ordered.or(here.filter(|_| *on_header));
                let rule = &mut file.rules[rule.index()];
                rule.ordered = match annotation {
                    Annotation::Greedy => rule.greedy.take(),
                    Annotation::Backtrack => rule.backtrack.take(),
                };
            }
            Fix::AllOrdered => file.header.ordered = here,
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
fn candidates(draft: &Draft, conflict: &Conflict, contrast: &Contrast) -> Vec<Fix> {
    let (grammar, rules) = (&draft.lowered.grammar, &draft.file.rules);
    let each = |mut nodes: Vec<NodeId>, is_marked: &dyn Fn(usize) -> bool| {
        let mut seen = Set::new();
        nodes.retain(|&node| seen.insert(node) && !is_marked(node.index()));
        nodes.into_iter().take(MAX_RULES)
    };
    let greedy = each(going_on(grammar, contrast), &|at| rules[at].greedy.is_some());
    let is_ordered = |at: usize| rules[at].ordered.or(draft.file.header.ordered).is_some();
    let around = draft.plan.functions[draft.plan.states[conflict.state].function].owner;
    let ordered = each(choosing(grammar, contrast, around), &is_ordered).map(Fix::Ordered);
    // `#[greedy]` costs nothing at run time. It is kept only if it is proved to lose nothing.
    let greedy = greedy.filter(|_| contrast.is_ambiguity && contrast.is_stop_or_go(grammar));
    greedy.map(Fix::Greedy).chain(ordered).collect_vec()
}

/// The table for a rule whose operators the readings group differently, or that the conflict is in.
fn missing_table(draft: &Draft, conflict: &Conflict, contrast: &Contrast) -> Option<Fix> {
    let grammar = &draft.lowered.grammar;
    let involved = contrast.alternatives().filter(|_| contrast.is_ambiguity).collect_vec();
    let is_parted = |&(first, second): &(&Operator, &Operator)| {
        involved.contains(&second.alternative)
            && (first.is_plain || involved.contains(&first.alternative))
    };
    let lacking = lacking_table(&draft.plan, conflict);
    let (_, second) = grammar
        .ungrouped()
        .find(|pair| is_parted(pair) || lacking.contains(&pair.1.alternative))?;
    Some(Fix::Precedence(operators::propose(grammar, second.operand, &draft.file)))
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
/// innermost first. Then come the rule `around` the conflict, and those that the readings are in.
fn choosing(grammar: &Grammar, contrast: &Contrast, around: NodeId) -> Vec<NodeId> {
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
    let innermost = first.first().into_iter().chain(second.first());
    parting.map(|it| it.0).chain([around]).chain(innermost.map(|it| it.0)).collect_vec()
}
