//! Lowers the terminals of a grammar marked `#[characters]`.
//!
//! Its characters are cut into *atoms*, the largest sets that no literal or class tells apart, and
//! each atom is a token. What the user wrote becomes a helper rule over them. With `r"[a-z]"` and
//! `"if"` the atoms are `i`, `f`, the other letters, and all else:
//!
//! ```text
//! r"[a-z]" ::= "i" | "f" | [a-eghj-z]
//! "if"     ::= "i" "f"
//! ```
//!
//! No later pass knows of characters. [`Grammar::terminals`](rd_bnf::grammar::Grammar::terminals)
//! lists those helpers, so that trees and messages can show them in place of the atoms.

mod atoms;
mod exceptions;
mod nfa;
mod patterns;

use rd_bnf::grammar::{Symbol, Terminal, TokenSet, spell_regex};
use rd_bnf::util::{CollectVec, Concat};
use regex_syntax::hir::{Hir, HirKind};

pub(super) use atoms::Atoms;
pub use nfa::MAX_EXCEPTION_STATES;
pub use patterns::parse_regex;

use super::state::Shape;
use super::{Draft, Instance, Lowering, Type, Value};
use crate::syntax::ast::{Count, Location};

/// The alternatives of a helper.
type Choice = Vec<Vec<Symbol>>;

/// A terminal that is being lowered.
struct Written<'w, 'a> {
    spelling: String,
    is_literal: bool,
    location: Location,
    instance: &'w Instance<'a>,
}

impl<'a> Lowering<'a> {
    pub fn literal_of_characters(
        &mut self,
        text: &str,
        location: Location,
        instance: &Instance<'a>,
    ) -> Symbol {
        let written =
            Written { spelling: format!("{text:?}"), is_literal: true, location, instance };
        let choice = self.choice_of(&self.atoms.literal(text), &written);
        self.terminal(choice, &written)
    }

    pub fn regex_of_characters(
        &mut self,
        regex: &str,
        location: Location,
        instance: &Instance<'a>,
    ) -> Symbol {
        let written =
            Written { spelling: spell_regex(regex), is_literal: false, location, instance };
        let choice = self.choice_of(&parse_regex(regex).expect("patterns are checked"), &written);
        self.terminal(choice, &written)
    }

    /// The helper for something that is one token in trees and messages, unless an atom is just that.
    fn terminal(&mut self, choice: Choice, written: &Written<'_, 'a>) -> Symbol {
        let Written { ref spelling, is_literal, location, instance } = *written;
        if let [only] = &choice[..]
            && let [symbol] = only[..]
            && self.lowered.grammar.spell(symbol) == *spelling
        {
            return symbol;
        }
        let shape = Shape::Terminal(spelling.clone(), choice.clone());
        let rule = self.helper(shape, spelling, Type::text(), location, instance, |_| {
            drafts(choice, &Value::Text, location)
        });
        let terminal = Terminal { spelling: spelling.clone(), is_literal };
        self.lowered.grammar.terminals.insert(rule, terminal);
        Symbol::Rule(rule)
    }

    /// The parser of regular expressions bounds the recursion.
    fn choice_of(&mut self, hir: &Hir, written: &Written<'_, 'a>) -> Choice {
        match hir.kind() {
            HirKind::Class(class) => one_of(&self.atoms.of_class(class)),
            HirKind::Capture(group) => self.choice_of(&group.sub, written),
            HirKind::Alternation(options) => {
                options.iter().map(|option| self.sequence_of(option, written)).collect_vec()
            }
            _ => vec![self.sequence_of(hir, written)],
        }
    }

    fn sequence_of(&mut self, hir: &Hir, written: &Written<'_, 'a>) -> Vec<Symbol> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Vec::new(),
            HirKind::Literal(bytes) => {
                let text = String::from_utf8_lossy(&bytes.0);
                text.chars()
                    .map(|character| Symbol::Token(self.atoms.of_character(character)))
                    .collect_vec()
            }
            HirKind::Capture(group) => self.sequence_of(&group.sub, written),
            HirKind::Concat(parts) => {
                parts.iter().concat_map(|part| self.sequence_of(part, written)).collect_vec()
            }
            HirKind::Class(class) => {
                // A class that stands in brackets is shared with its other uses, so that
                // `r"[0-9]+"` and `r"[0-9]+\."` begin alike. One that `(?i)` made has no spelling.
                let own = self.atoms.spelling_of(class).filter(|_| !written.is_literal);
                let spelling = own.unwrap_or(&written.spelling).clone();
                vec![self.terminal(
                    one_of(&self.atoms.of_class(class)),
                    &Written { spelling, ..*written },
                )]
            }
            HirKind::Alternation(_) => vec![self.symbol_of(hir, written)],
            HirKind::Repetition(repetition) => {
                let Written { location, instance, .. } = *written;
                let element = self.symbol_of(&repetition.sub, written);
                let count = Count { min: repetition.min, max: repetition.max };
                vec![Symbol::Rule(match (count.min, count.max) {
                    (0, Some(1)) => self.optional(element, location, instance),
                    (min @ 0..=1, None) => self.list(element, None, min == 1, location, instance),
                    _ => self.counted(element, count, location, instance),
                })]
            }
        }
    }

    fn symbol_of(&mut self, hir: &Hir, written: &Written<'_, 'a>) -> Symbol {
        let choice = match hir.kind() {
            HirKind::Alternation(_) => self.choice_of(hir, written),
            _ => vec![self.sequence_of(hir, written)],
        };
        if let [only] = &choice[..]
            && let [symbol] = only[..]
        {
            return symbol;
        }
        let Written { location, instance, .. } = *written;
        let spellings = choice.iter().map(|sequence| self.lowered.grammar.spell_sequence(sequence));
        let name = format!("({})", spellings.collect_vec().join(" | "));
        let shape = Shape::Pattern(choice.clone());
        Symbol::Rule(self.helper(shape, &name, Type::Unit, location, instance, |_| {
            drafts(choice, &Value::Symbols(Vec::new()), location)
        }))
    }
}

fn one_of(atoms: &TokenSet) -> Choice {
    atoms.iter().map(|atom| vec![Symbol::Token(atom)]).collect_vec()
}

fn drafts(choice: Choice, value: &Value, location: Location) -> Vec<Draft> {
    choice.into_iter().map(|symbols| Draft::plain(symbols, value.clone(), location)).collect_vec()
}
