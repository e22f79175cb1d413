//! `rd explain`: what the generator did with a grammar, in a textbook's terms.
//!
//! All of it is read off the plan that the emitter follows. Nothing is worked out a second way.

mod decisions;
mod json;
mod report;
mod selection;
mod sets;
mod stages;
mod text;

use std::fmt;

use rd_grammar::Compiled;
use rd_grammar::grammar::NodeId;
use rd_grammar::plan::Plan;
use rd_grammar::util::BitSet;
use rd_grammar::views::{Nonterminal, NonterminalId, Textbook, outside_terminals};

use crate::written::{self, Written};
pub use report::Explanation;
use report::Prediction;

/// Explains a grammar, which may have conflicts, or only the part that parses `rule`.
pub fn explain(compiled: &Compiled, rule: Option<&str>) -> Result<Explanation, UnknownRule> {
    let (plan, as_written) = (&compiled.plan, Written::new(&compiled.lowered.grammar));
    let nodes = &plan.grammar.nodes;
    let find = |name: &str| {
        nodes.ids().find(|&node| nodes[node].name == name).ok_or_else(|| UnknownRule {
            name: name.to_owned(),
            known: nodes.iter().map(|node| node.name.clone()).collect(),
        })
    };
    let only = rule.map(find).transpose()?;
    let textbook = Textbook::new(plan);
    let mut shown = match only {
        Some(node) => selection::rules_that_parse(plan, &textbook, node),
        None => textbook.nonterminals.ids().collect(),
    };
    let functions = outside_terminals(plan);
    for (id, rule) in textbook.nonterminals.entries() {
        if !functions.contains(plan.states[rule.state].function) {
            shown.remove(id);
        }
    }
    let subject = Subject { compiled, plan, written: as_written, textbook, only, shown };
    let (table, choices) = decisions::table(&subject);
    let named = |prediction: rd_grammar::Prediction| Prediction {
        rule: nodes[prediction.rule].name.clone(),
        tokens: written::terminals(&plan.grammar, &prediction.tokens),
        example: prediction.example,
    };
    Ok(Explanation {
        written: stages::as_written(&subject),
        without_left_recursion: stages::without_left_recursion(&subject),
        factored: stages::factored(&subject),
        rewrites: stages::rewrites(&subject),
        sets: sets::sets(&subject),
        table,
        choices,
        predictions: rd_grammar::predictions(compiled, only).into_iter().map(named).collect(),
        whole: only.is_none(),
    })
}

/// The grammar has no rule of the name that was asked for.
#[derive(Clone, Debug)]
pub struct UnknownRule {
    name: String,
    known: Vec<String>,
}

impl fmt::Display for UnknownRule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, known } = self;
        write!(formatter, "the grammar has no rule `{name}`; it has {}", known.join(", "))
    }
}

impl std::error::Error for UnknownRule {}

/// What is being explained.
struct Subject<'a> {
    compiled: &'a Compiled,
    plan: &'a Plan,
    written: Written,
    textbook: Textbook,
    only: Option<NodeId>,
    shown: BitSet<NonterminalId>,
}

impl Subject<'_> {
    /// The written rules to show.
    fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.plan.grammar.nodes.ids().filter(|&node| self.only.is_none_or(|only| only == node))
    }

    /// The rewritten rules to show, in the order of the written ones that they serve.
    fn nonterminals(&self) -> Vec<(NonterminalId, &Nonterminal)> {
        let mut rules: Vec<_> =
            self.shown.iter().map(|id| (id, &self.textbook.nonterminals[id])).collect();
        rules.retain(|(_, rule)| !self.textbook.says_nothing(self.plan, rule));
        rules.sort_by_key(|&(id, rule)| {
            let function = self.plan.states[rule.state].function;
            let is_helper = selection::written_rule(self.plan, function).is_none();
            let is_primed = self.textbook.functions[function] != id;
            (self.plan.functions[function].owner, is_helper, function, is_primed, !rule.loops)
        });
        rules
    }

    /// The positions of a rule's productions, in the order of the written ones and `ε` last.
    fn written_order(&self, rule: &Nonterminal) -> Vec<usize> {
        let Plan { states, grammar, .. } = self.plan;
        let mut order: Vec<usize> = (0..rule.paths.len()).collect();
        order.sort_by_key(|&at| {
            let next = states[rule.state].moves[at].step.successors().iter();
            let items = next.flat_map(|&next| &states[next].items);
            let first =
                items.filter_map(|item| grammar.productions[item.production].alternative()).min();
            (rule.paths[at].words.is_empty(), first)
        });
        order
    }

    /// The right side of each production of a rewritten rule.
    fn productions(&self, rule: &Nonterminal) -> Vec<String> {
        rule.paths.iter().map(|path| self.textbook.spell(self.plan, path)).collect()
    }
}
