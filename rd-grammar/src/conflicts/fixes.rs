//! Finds an annotation that resolves a conflict and keeps every sentence, by planning with it.
//!
//! ```text
//! stat ::= "if" stat | "if" stat "else" stat | "x";
//! ```
//!
//! 1. If the conflict is between operators, the fix is a `precedence` table. Here it is not.
//! 2. One reading ends `stat` where the other goes on, so `#[greedy]` on `stat` is tried. The new plan
//!    must lack this conflict, have no new one, and have no new commitment, which means that going on
//!    is proved to lose nothing. That holds here.
//! 3. Otherwise `#[ordered]` is tried, on the rules in which the readings part.
//! 4. The last resort is `#[ordered]` on the header, which resolves all but operators.

use rd_bnf::grammar::{AlternativeId, Grammar, NodeId, Operator, RuleId};
use rd_bnf::util::{CollectVec, Concat, Id, MapBoth, Order, PushAll, Reduce, Set};
use rd_notation::lower::{self, Lowered};
use rd_notation::syntax::ast::File;
use rd_plan::plan::{self, Conflict, Plan};

use super::contrast::Contrast;
use super::losses::Annotation;
use super::operators::{self, Proposal};
use super::{Mark, lacking_table, marks, rule_of};

// Each fix that is tried plans the whole grammar again. These budgets were picked, not derived. They trade
// the time until the errors appear against advice for one rule: past them it is `#[ordered]` on the header.

/// The most plans that are made for one grammar, which is two or three for each report.
const MAX_PLANS: usize = 24;
/// The most [work](Plan::work) in all of those, so that a large grammar gets few.
const MAX_WORK: usize = 60_000;
/// The plans that any grammar gets, however large: enough to try a second fix after the first.
const MIN_PLANS: usize = 2;
/// The most rules on which one kind of annotation is tried for one conflict, the likeliest first.
const MAX_RULES: usize = 3;
/// With conflicts in more rules than this, one `#[ordered]` on the header is better advice than many.
const MAX_RULES_IN_CONFLICT: usize = 8;

/// The user's grammar, with the fixes so far.
pub(super) struct Draft {
    pub file: File,
    pub lowered: Lowered,
    pub plan: Plan,
}

pub(super) enum Fix {
    Precedence(Proposal),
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

/// Plans a grammar with fixes, and counts the work against the budgets.
#[derive(Default)]
pub(super) struct Replanner {
    count: usize,
    work: usize,
}

impl Replanner {
    /// What resolves a conflict, and the grammar with that fix, unless it could not be planned.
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
            plan.conflicts.iter().concat_map(|conflict| marks(plan, conflict)).collect()
        };
        let before = open(&draft.plan);
        let rules: Set<NodeId> = before.iter().map(|&(rule, _)| rule).collect();
        for fix in candidates(draft, conflict, contrast) {
            if self.is_spent() || rules.len() > MAX_RULES_IN_CONFLICT {
                break;
            }
            let Some(fixed) = self.apply(draft, &fix) else { continue };
            let after = open(&fixed.plan);
            // A conflict that only moves to another rule is not resolved.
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
    pub fn resolves_all(&mut self, draft: &Draft, fix: &Fix) -> bool {
        !self.is_spent()
            && self.apply(draft, fix).is_some_and(|fixed| fixed.plan.conflicts.is_empty())
    }

    fn is_spent(&self) -> bool {
        self.count >= MAX_PLANS || (self.count >= MIN_PLANS && self.work >= MAX_WORK)
    }

    /// The grammar with a fix, lowered and planned again.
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
            Fix::Precedence(Proposal { lines, named }) => {
                file.precedence.push_all(lines.iter().cloned());
                for (id, name) in named {
                    let alternative = &grammar.alternatives[*id];
                    let earlier = grammar.alternatives.iter().take(id.index());
                    let position = earlier.filter(|other| other.rule == alternative.rule).tally();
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
    let first_unmarked = |mut nodes: Vec<NodeId>, is_marked: &dyn Fn(usize) -> bool| {
        let mut seen = Set::new();
        nodes.retain(|&node| seen.insert(node) && !is_marked(node.index()));
        nodes.into_iter().take(MAX_RULES)
    };
    let greedy =
        first_unmarked(going_on(grammar, contrast), &|index| rules[index].greedy.is_some());
    let is_ordered = |index: usize| rules[index].ordered.or(draft.file.header.ordered).is_some();
    let around = draft.plan.functions[draft.plan.states[conflict.state].function].owner;
    let ordered =
        first_unmarked(choosing(grammar, contrast, around), &is_ordered).map(Fix::Ordered);
    // `#[greedy]` comes first, as it costs nothing at run time. It can only choose to go on.
    let greedy = greedy.filter(|_| contrast.is_ambiguity && contrast.is_stop_or_go(grammar));
    greedy.map(Fix::Greedy).followed_by(ordered).collect_vec()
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

/// The written rules that hold the token after the choice, which `#[greedy]` could let go on. Those that
/// began before the choice come first, the innermost of them first.
fn going_on(grammar: &Grammar, contrast: &Contrast) -> Vec<NodeId> {
    let mut open = Vec::new();
    for reading in &contrast.readings {
        for part in
            reading.parts.iter().filter(|part| (part.start..part.end).contains(&reading.choice))
        {
            let before = reading.choice - part.start;
            let node = grammar.alternatives[part.alternative].node;
            open.push_all(node.map(|node| (before == 0, before, node)));
        }
    }
    open.order_by_key(|&(starts_here, before, _)| (starts_here, before));
    open.into_iter().map(|(.., node)| node).collect_vec()
}

/// The alternative that a reading takes for one use of a rule.
struct Choice {
    /// The written rule that it is, or stands in.
    node: NodeId,
    /// Its rule, and how many tokens before the conflict it begins.
    start: (RuleId, usize),
    alternative: AlternativeId,
}

/// The written rules in which the readings take different alternatives from the same token on,
/// innermost first. Then come the rule `around` the conflict, and those that the readings are in.
fn choosing(grammar: &Grammar, contrast: &Contrast, around: NodeId) -> Vec<NodeId> {
    let [first, second] = [0, 1].map_both(|side| {
        let reading = &contrast.readings[side];
        let node_of = |index: usize| grammar.alternatives[reading.parts[index].alternative].node;
        let choice = |index: usize| {
            let part = reading.parts[index];
            let node = reading.ancestry(index).find_map(node_of)?;
            let rule = grammar.alternatives[part.alternative].rule;
            let start = (rule, reading.choice.wrapping_sub(part.start));
            Some(Choice { node, start, alternative: part.alternative })
        };
        reading.ancestry(contrast.marked[side]).filter_map(choice).collect_vec()
    });
    let parting = first.iter().filter(|ours| {
        second
            .iter()
            .any(|theirs| ours.start == theirs.start && ours.alternative != theirs.alternative)
    });
    let innermost = first.first().into_iter().followed_by(second.first());
    parting
        .map(|choice| choice.node)
        .followed_by([around])
        .followed_by(innermost.map(|choice| choice.node))
        .collect_vec()
}
