//! Words what to do about a conflict.

use super::fixes::{Fix, Verdict};
use super::operators::Levels;
use super::report::Report;
use crate::grammar::{NodeId, Symbol};
use crate::syntax::ast::PrecedenceLine;
use crate::util::CollectVec;

impl Report<'_> {
    pub fn advice(&self, verdict: &Verdict) -> String {
        let name = |node: NodeId| &self.draft.plan.grammar.nodes[node].name;
        let is_ambiguity = self.contrast.is_ambiguity;
        let by_hand = if is_ambiguity {
            "change the rules so that only one reading is left"
        } else {
            "let both use one rule for what they have in common, or open one with a guard: `&( items )`"
        };
        match verdict {
            Verdict::Works(Fix::Precedence(levels)) => self.table(levels),
            &Verdict::Works(Fix::Greedy(node)) => {
                let outcome =
                    match (self.contrast.going_on(&self.draft.plan.grammar, node), is_ambiguity) {
                        (Some(side), true) => format!(", as it does at • in reading {}", side + 1),
                        (None, true) => String::new(),
                        (_, false) => {
                            format!("\nthat rejects one of these inputs; to keep both, {by_hand}")
                        }
                    };
                let name = name(node);
                format!("put `#[greedy]` before `{name}`: it then goes on whenever it can{outcome}")
            }
            &Verdict::Works(Fix::Backtrack(node)) => {
                let name = name(node);
                let fix = format!(
                    "put `#[backtrack]` before `{name}`: the first alternative that matches then wins"
                );
                if is_ambiguity { format!("{fix}\nor {by_hand}") } else { fix }
            }
            Verdict::Works(Fix::WithoutLl1) => "remove `#[ll1]`".to_owned(),
            Verdict::Repeated => {
                "the two alternatives are the same; remove or change one".to_owned()
            }
            Verdict::NothingWorks => {
                format!("no single annotation was found to settle this\n{by_hand}")
            }
            Verdict::Untried => by_hand.to_owned(),
        }
    }

    fn table(&self, Levels { lines, named }: &Levels) -> String {
        let spell = |line: &PrecedenceLine| {
            let operators: Vec<String> =
                line.operators.iter().map(ToString::to_string).collect_vec();
            format!("{} {};", line.fixity.word(), operators.join(" "))
        };
        let lines: Vec<String> = lines.iter().map(spell).collect_vec();
        let mut advice = match (&lines[..], self.draft.file.precedence.is_empty()) {
            ([line], true) => format!("say how the operators group: `precedence {{ {line} }}`"),
            ([line], false) => {
                format!("add `{line}` to the `precedence` table, which has the loosest first")
            }
            (_, true) => format!(
                "say how the operators group, loosest first (check this order):\nprecedence {{\n    {}\n}}",
                lines.join("\n    ")
            ),
            (_, false) => format!(
                "add these lines to the `precedence` table, which has the loosest first:\n    {}",
                lines.join("\n    ")
            ),
        };
        let grammar = &self.draft.lowered.grammar;
        for (id, level) in named {
            let items = grammar.spell_sequence(&grammar.alternatives[*id].symbols);
            advice += &format!("\nand put `#[level({level})]` before `{items}`");
        }
        advice
    }

    /// What the author of a marked alternative may have meant instead.
    pub fn likely_slip(&self, side: usize) -> Option<String> {
        let grammar = &self.draft.lowered.grammar;
        let alternative = &grammar.alternatives[self.contrast.part(side).alternative];
        let own = &grammar.rules[alternative.rule].name;
        match alternative.symbols[..] {
            [first @ Symbol::Rule(operand), _, last]
                if first == last && operand != alternative.rule =>
            {
                let name = &grammar.rules[operand].name;
                Some(format!(
                    "a `precedence` table covers an operator only in an alternative of `{name}` itself"
                ))
            }
            [first, _] => {
                let first = grammar.spell(first);
                let sign = first.strip_prefix(own).filter(|it| matches!(*it, "+" | "*"))?;
                Some(format!("`{first}` repeats `{own}`; to match the sign, write \"{sign}\""))
            }
            _ => None,
        }
    }
}
