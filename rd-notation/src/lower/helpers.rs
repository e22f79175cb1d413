//! Makes a helper rule for each group, option and repetition.
//!
//! ```text
//! x?          ::= x | empty;
//! x+          ::= x | x+ x;
//! (x ++ ",")  ::= x | (x ++ ",") "," x;
//! (x ** ",")  ::= (x ++ ",") | empty;
//! ```
//!
//! Equal pieces of EBNF share one helper. Otherwise `x* "a" | x* "b"` would have to choose
//! between two lists before it saw the evidence.

use rd_bnf::grammar::{Rule, RuleId, RuleKind, Symbol};
use rd_bnf::util::CollectVec;

use super::state::Shape;
use super::{Draft, Instance, Lowering, Type, Value};
use crate::syntax::ast::Location;

/// The longest name of a helper, in characters, which is about a line of a message. A name spells out those inside it,
/// so without a bound nested groups would take quadratic space.
const MAX_NAME: usize = 80;

impl<'a> Lowering<'a> {
    /// The rule that the guard `&x` tries. It wraps `x` in a helper, because any token may follow a guard's item, and
    /// that must not get into the FOLLOW set of `x` itself.
    pub fn tried(&mut self, symbol: Symbol, location: Location, instance: &Instance<'a>) -> RuleId {
        let name = self.lowered.grammar.spell(symbol);
        self.helper(Shape::Tried(symbol), &name, Type::Unit, location, instance, |_| {
            vec![Draft::plain(vec![symbol], Value::Symbols(Vec::new()), location)]
        })
    }

    pub fn optional(
        &mut self,
        inner: Symbol,
        location: Location,
        instance: &Instance<'a>,
    ) -> RuleId {
        let name = format!("{}?", self.lowered.grammar.spell(inner));
        let ty = self.lowered.code.type_of(inner).optional();
        self.helper(Shape::Optional(inner), &name, ty, location, instance, |_| {
            vec![
                Draft::plain(vec![inner], Value::Present, location),
                Draft::plain(Vec::new(), Value::Absent, location),
            ]
        })
    }

    /// The helper rule of a repetition. It is left-recursive, so it becomes a loop. That of `x*` gets its alternatives
    /// later, in [`Self::finish_lists`], when it is known whether the grammar has `x+` too.
    pub fn list(
        &mut self,
        element: Symbol,
        separator: Option<Symbol>,
        at_least_one: bool,
        location: Location,
        instance: &Instance<'a>,
    ) -> RuleId {
        let grammar = &self.lowered.grammar;
        let mark = if at_least_one { '+' } else { '*' };
        let name = match separator {
            Some(separator) => {
                format!("({} {mark}{mark} {})", grammar.spell(element), grammar.spell(separator))
            }
            None => match grammar.spell(element) {
                inner if inner.ends_with(['?', '*', '+']) => format!("({inner}){mark}"),
                inner => format!("{inner}{mark}"),
            },
        };
        let ty = self.lowered.code.type_of(element).list();
        let filled = (separator.is_some() && !at_least_one)
            .then(|| self.list(element, separator, true, location, instance));
        let shape = Shape::List { element, separator, at_least_one };
        self.helper(shape, &name, ty, location, instance, |list| match filled {
            Some(filled) => filled_or_empty(filled, location),
            None if at_least_one => vec![
                Draft::plain(vec![element], Value::FirstElement, location),
                next_element(list, separator, element, location),
            ],
            None => Vec::new(),
        })
    }

    /// Defines each `x*`, as `x* x | empty`. If the grammar has `x+` too, it is `x+ | empty` instead, so that
    /// `x* "a" | x+ "b"` need not choose between two lists at the first `x`.
    pub fn finish_lists(&mut self) {
        for &((ref shape, backtrack), list) in self.helpers.0.iter() {
            let &Shape::List { element, separator: None, at_least_one: false } = shape else {
                continue;
            };
            let location = self.lowered.origins.rules[list];
            let filled = Shape::List { element, separator: None, at_least_one: true };
            let drafts = match self.helpers.0.get(&(filled, backtrack)) {
                Some(&filled) => filled_or_empty(filled, location),
                None => vec![
                    next_element(list, None, element, location),
                    Draft::plain(Vec::new(), Value::EmptyList, location),
                ],
            };
            for draft in drafts {
                self.lowered.add_alternative(list, draft);
            }
        }
    }

    /// The helper rule of this shape. If there is none yet, it is added, and `define` gives its alternatives.
    pub fn helper(
        &mut self,
        shape: Shape,
        name: &str,
        ty: Type,
        location: Location,
        instance: &Instance<'a>,
        define: impl FnOnce(RuleId) -> Vec<Draft>,
    ) -> RuleId {
        let backtrack = instance.written.backtrack.is_some();
        *self.helpers.0.entry((shape, backtrack)).or_insert_with(|| {
            let name = match name.char_indices().nth(MAX_NAME) {
                Some((cut, _)) => format!("{}…", &name[..cut]),
                None => name.to_owned(),
            };
            let (kind, owner, productions) = (RuleKind::Helper, instance.node, Vec::new());
            let rule = Rule { name, kind, owner, productions, greedy: false, backtrack };
            let rule = self.lowered.add_rule(rule, ty, location);
            for draft in define(rule) {
                self.lowered.add_alternative(rule, draft);
            }
            rule
        })
    }
}

fn filled_or_empty(filled: RuleId, location: Location) -> Vec<Draft> {
    vec![
        Draft::plain(vec![Symbol::Rule(filled)], Value::Symbols(vec![0]), location),
        Draft::plain(Vec::new(), Value::EmptyList, location),
    ]
}

fn next_element(list: RuleId, separator: Option<Symbol>, element: Symbol, at: Location) -> Draft {
    let symbols: Vec<Symbol> =
        [Some(Symbol::Rule(list)), separator, Some(element)].into_iter().flatten().collect_vec();
    let value = Value::NextElement(symbols.len() - 1);
    Draft::plain(symbols, value, at)
}
