//! The help of a conflict's diagnostic, and the edits that carry it out.

use rd_bnf::grammar::NodeId;
use rd_bnf::util::{CollectVec, Id};
use rd_notation::diagnostics::Edit;
use rd_notation::syntax::ast::File;
use rd_plan::plan::Plan;

use super::fixes::Fix;
use super::report::Report;

/// The edit that puts `#[ordered]` on the header.
pub fn order_all(file: &File) -> Vec<Edit> {
    file.header
        .start
        .map(|start| Edit::Insert(start, "#[ordered] ".to_owned()))
        .into_iter()
        .collect_vec()
}

impl Report<'_> {
    /// The help for a fix. `fixed` is the plan with that fix, which shows the reading that then wins.
    pub fn advice(&self, fix: Option<&Fix>, fixed: Option<&Plan>) -> String {
        let name = |node: NodeId| &self.draft.plan.grammar.nodes[node].name;
        let outcome = || match fixed.and_then(|plan| self.contrast.winner(plan)) {
            _ if !self.contrast.is_ambiguity => {
                "the parser then reads ahead as far as it takes".to_owned()
            }
            Some(side) => format!("the first tree that fits then wins, here reading {}", side + 1),
            None => {
                "the first tree that fits then wins, by the order of the alternatives".to_owned()
            }
        };
        match fix {
            Some(Fix::Precedence(proposal)) => {
                proposal.advice(&self.draft.file, &self.draft.lowered.grammar)
            }
            Some(&Fix::Greedy(node)) => {
                let side = self.contrast.going_on(&self.draft.plan.grammar, node);
                let side = fixed.and_then(|plan| self.contrast.winner(plan)).or(side);
                let outcome = side.map_or(String::new(), |side| {
                    format!(", as it does at • in reading {}", side + 1)
                });
                format!(
                    "put `#[greedy]` before `{}`: it then goes on whenever it can{outcome}\nno sentence is lost by that",
                    name(node)
                )
            }
            Some(&Fix::Ordered(node) | &Fix::OrderedInstead { rule: node, .. }) => {
                format!("put `#[ordered]` before `{}`: {}", name(node), outcome())
            }
            Some(Fix::AllOrdered) => {
                format!("put `#[ordered]` before the `mod` line: {}", outcome())
            }
            Some(Fix::WithoutLl1) => "remove `#[ll1]`".to_owned(),
            None => "`rd explain` shows the choice".to_owned(),
        }
    }

    /// The changes to the text that [`advice`](Self::advice) asks for.
    pub fn edits(&self, fix: Option<&Fix>) -> Vec<Edit> {
        let file = &self.draft.file;
        let before = |node: NodeId, text: &str| {
            vec![Edit::Insert(file.rules[node.index()].start, text.to_owned())]
        };
        match fix {
            Some(&Fix::Greedy(node)) => before(node, "#[greedy] "),
            Some(&Fix::Ordered(node)) => before(node, "#[ordered] "),
            Some(Fix::AllOrdered) => order_all(file),
            Some(Fix::Precedence(proposal)) => proposal.edits(file, &self.draft.lowered),
            _ => Vec::new(),
        }
    }

    /// What the author of a marked alternative may have meant instead: it may stand there twice, or be
    /// `e + e` with the quotes around the sign forgotten, which reads as `e+ e`.
    pub fn likely_slip(&self, side: usize) -> Option<String> {
        let grammar = &self.draft.lowered.grammar;
        let alternative = &grammar.alternatives[self.contrast.part(side).alternative];
        let own = &grammar.rules[alternative.rule].name;
        let other = self.contrast.part(1 - side).alternative;
        let twin = &grammar.alternatives[other];
        if other != self.contrast.part(side).alternative
            && (twin.rule, &twin.symbols) == (alternative.rule, &alternative.symbols)
        {
            return Some(
                "the two alternatives are the same, so one of them may be a slip".to_owned(),
            );
        }
        match alternative.symbols[..] {
            [first, _] => {
                let first = grammar.spell(first);
                let sign = first.strip_prefix(own).filter(|sign| matches!(*sign, "+" | "*"))?;
                Some(format!("`{first}` repeats `{own}`; to match the sign, write \"{sign}\""))
            }
            _ => None,
        }
    }
}
