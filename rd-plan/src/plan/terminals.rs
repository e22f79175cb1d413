//! Where the literals and classes of a grammar of characters are in its plan.

use rd_bnf::grammar::{AlternativeId, Build, RuleId, Symbol};

use super::{FunctionId, Item, Plan};

impl Plan {
    /// Whether all that a function parses is one literal, regular expression or exception.
    pub fn is_terminal(&self, function: FunctionId) -> bool {
        matches!(self.functions[function].goals[..],
            [Symbol::Rule(rule)] if self.grammar.terminals.contains_key(&rule))
    }

    /// The literal, class or exception that the symbol before an item's dot is a piece of. It is found
    /// through the production's `build`, since a rewrite may have inlined that terminal's rule.
    pub(crate) fn terminal_before(&self, item: Item) -> Option<RuleId> {
        let build = self.grammar.productions[item.production].build.as_ref()?;
        let rule = self.grammar.alternatives[holder(build, item.dot.checked_sub(1)?)?].rule;
        self.grammar.terminals.contains_key(&rule).then_some(rule)
    }
}

/// The alternative that has the symbol at `position` among its own items.
fn holder(build: &Build, position: usize) -> Option<AlternativeId> {
    let Build::Apply(alternative, children) = build else { return None };
    if children.contains(&Build::Symbol(position)) {
        return Some(*alternative);
    }
    children.iter().find_map(|child| holder(child, position))
}
