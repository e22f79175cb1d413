//! Makes a helper rule for each group, option and repetition.
//!
//! Equal pieces of EBNF share one helper. Otherwise `x* "a" | x* "b"` would have to choose
//! between two lists before it saw the evidence.

use super::rules::{Draft, Instance, Lowering};
use super::{LowerError, Type, Value};
use crate::grammar::{LabelId, Rule, RuleId, RuleKind, Symbol};
use crate::syntax::ast::{self, Count, Location};
use crate::util::{CollectVec, Map};

/// The longest name of a helper, in characters. Nested names would grow quadratically.
const MAX_NAME: usize = 80;

type GroupAlternative = (Vec<Symbol>, Vec<Option<LabelId>>, Vec<usize>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Group(Vec<GroupAlternative>),
    /// A group with a type from `#[ast]`, and the names of its variants.
    Node(Vec<GroupAlternative>, Vec<String>),
    /// A group with an action, which is like no other.
    Unique(RuleId),
    Tried(Symbol),
    Counted(Symbol, Count),
    /// A literal, class or other terminal of a grammar of characters, and its alternatives.
    Terminal(String, Vec<Vec<Symbol>>),
    /// A group inside a regular expression.
    Pattern(Vec<Vec<Symbol>>),
    Optional(Symbol),
    List {
        element: Symbol,
        separator: Option<Symbol>,
        at_least_one: bool,
    },
}

/// The helpers so far, by shape and by whether they backtrack.
#[derive(Default)]
pub(super) struct Helpers(Map<(Shape, bool), RuleId>);

impl<'a> Lowering<'a> {
    pub fn group(
        &mut self,
        alternatives: &[ast::Alternative],
        location: Location,
        instance: &Instance<'a>,
    ) -> Result<Symbol, LowerError> {
        let mut drafts = Vec::new();
        for alternative in alternatives {
            drafts.push(self.alternative(alternative, instance)?);
        }
        let has_action = drafts.iter().any(|draft| matches!(draft.value, Value::Action(_)));
        if let [Draft { symbols, labels, .. }] = drafts.as_slice()
            && let ([symbol @ (Symbol::Token(_) | Symbol::Rule(_))], [None]) =
                (&symbols[..], &labels[..])
            && !has_action
        {
            return Ok(*symbol);
        }
        let spell = |draft: &Draft| self.lowered.grammar.spell_sequence(&draft.symbols);
        let name = format!("({})", drafts.iter().map(spell).collect_vec().join(" | "));
        if self.builds_node && !has_action {
            if self.needs_type(alternatives, &drafts) {
                return Ok(self.node_group(alternatives, drafts, &name, location, instance));
            }
            let fields = self.fields(&alternatives[0], &drafts[0], instance);
            if !fields.is_empty() {
                drafts[0].value = Value::Symbols(fields.iter().map(|it| it.position).collect_vec());
            }
        }
        let (grammar, code) = (&self.lowered.grammar, &self.lowered.code);
        let (shape, ty) = if has_action {
            (Shape::Unique(grammar.rules.next_id()), Type::Inferred)
        } else {
            let first = &drafts[0];
            let parts = first.value.inputs().into_iter().map(|at| code.type_of(first.symbols[at]));
            (
                Shape::Group(drafts.iter().map(key).collect_vec()),
                Type::together(parts.collect_vec()),
            )
        };
        Ok(Symbol::Rule(self.helper(shape, &name, ty, location, instance, |_| drafts)))
    }

    /// A group with a type of its own. Equal groups share it, as they share their helper.
    fn node_group(
        &mut self,
        alternatives: &[ast::Alternative],
        mut drafts: Vec<Draft>,
        name: &str,
        location: Location,
        instance: &Instance<'a>,
    ) -> Symbol {
        let mut variants = Vec::new();
        for (offset, (written, draft)) in alternatives.iter().zip(&mut drafts).enumerate() {
            variants.push(self.variant(written, draft, offset, instance));
        }
        let names = variants.iter().map(|variant| variant.name.value.clone()).collect_vec();
        let shape = Shape::Node(drafts.iter().map(key).collect_vec(), names);
        let (ty, new) =
            (self.ast.types.next_id().placeholder(), self.lowered.grammar.rules.next_id());
        let rule = self.helper(shape, name, ty, location, instance, |_| drafts);
        if rule == new {
            let ty = self.group_type(name, location, instance.node);
            self.ast.types[ty].variants = variants;
        }
        Symbol::Rule(rule)
    }

    /// The rule that a guard tries. It is never the symbol itself, since anything may follow it.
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

    /// Lists are left-recursive, so they become loops. `x*` is left for [`Self::finish_lists`].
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
            Some(it) => format!("({} {mark}{mark} {})", grammar.spell(element), grammar.spell(it)),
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

    /// Defines each `x*`: as a plain loop or, if the grammar has `x+` too, as `x+` or nothing,
    /// so that the two can start alike.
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

fn key(draft: &Draft) -> GroupAlternative {
    (draft.symbols.clone(), draft.labels.clone(), draft.value.inputs())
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
