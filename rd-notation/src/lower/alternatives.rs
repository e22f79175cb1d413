//! Turns the items of an alternative into symbols.

use rd_bnf::grammar::{Builtin, Guard, LabelId, Priority, Symbol, Test};
use rd_bnf::util::{CollectVec, Id, Reduce};

use super::actions::{Scope, read_action};
use super::state::{GroupAlternative, Shape};
use super::{Binding, Draft, Instance, LowerError, Lowering, Type, Value};
use crate::syntax::ast::{self, ItemKind, Location, Text};

impl<'a> Lowering<'a> {
    pub fn alternative(
        &mut self,
        alternative: &ast::Alternative,
        instance: &Instance<'a>,
    ) -> Result<Draft, LowerError> {
        let mut draft = Draft::plain(Vec::new(), Value::Absent, alternative.location);
        draft.level.clone_from(&alternative.level);
        let builds_node = self.builds_node;
        self.builds_node &= alternative.action.is_none();
        // The guards that open an alternative, as in `&a !b c`, become one symbol with several tests.
        let is_guard = |labelled: &&ast::Labelled| matches!(labelled.item.kind, ItemKind::Guard(_));
        let (opening, items) =
            alternative.items.split_at(alternative.items.iter().take_while(is_guard).tally());
        if !opening.is_empty() {
            let guards = opening.iter().map(|labelled| &labelled.item).collect_vec();
            draft.symbols.push(self.guard(&guards, Priority::Commits, instance)?);
            draft.labels.push(None);
            draft.locations.push(alternative.location);
        }
        let first_item = draft.symbols.len();
        let mut bindings = Vec::new();
        for labelled in items {
            if let Some(name) = &labelled.label {
                let (mutable, position) = (labelled.mutable, draft.symbols.len());
                bindings.push(Binding { name: name.clone(), mutable, position });
            }
            draft.symbols.push(self.item(&labelled.item, instance)?);
            draft.labels.push(labelled.label.as_ref().map(|name| self.label(&name.to_string())));
            draft.locations.push(labelled.item.location);
        }
        draft.value = match &alternative.action {
            Some(block) => {
                let location = alternative.action_location.unwrap_or(alternative.location);
                Value::Action(read_action(block, location, &self.scope(&bindings, instance, false)))
            }
            None => Value::Symbols(
                default_value(items).into_iter().map(|at| first_item + at).collect_vec(),
            ),
        };
        self.builds_node = builds_node;
        Ok(draft)
    }

    pub fn item(
        &mut self,
        item: &ast::Item,
        instance: &Instance<'a>,
    ) -> Result<Symbol, LowerError> {
        let location = item.location;
        let has_characters = self.file.header.characters.is_some();
        Ok(match &item.kind {
            ItemKind::Literal(text) if has_characters => {
                self.literal_of_characters(text, location, instance)
            }
            ItemKind::Regex(regex) if has_characters => {
                self.regex_of_characters(regex, location, instance)
            }
            ItemKind::Except(kept, excluded) => self.exception(item, [kept, excluded], instance)?,
            ItemKind::Repeat { item, count: Some(count), .. } => {
                let element = self.item(item, instance)?;
                Symbol::Rule(self.counted(element, *count, location, instance))
            }
            ItemKind::Literal(text) => {
                Symbol::Token(self.tokens.literal(text, location, self.lowered))
            }
            ItemKind::Regex(regex) => {
                Symbol::Token(self.tokens.regex(regex, location, self.lowered))
            }
            ItemKind::Name(name, arguments) => self.name(name, arguments, location, instance)?,
            ItemKind::Group(alternatives) => self.group(alternatives, location, instance)?,
            ItemKind::Guard(_) => self.guard(&[item], Priority::BreaksTies, instance)?,
            ItemKind::Optional(inner) => {
                let inner = self.item(inner, instance)?;
                Symbol::Rule(self.optional(inner, location, instance))
            }
            ItemKind::Repeat { item, separator, at_least_one, .. } => {
                let element = self.item(item, instance)?;
                let separator = separator
                    .as_ref()
                    .map(|separator| self.item(separator, instance))
                    .transpose()?;
                Symbol::Rule(self.list(element, separator, *at_least_one, location, instance))
            }
        })
    }

    /// `( a | b )`
    fn group(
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
        // `(x)` is just `x`.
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
                drafts[0].value =
                    Value::Symbols(fields.iter().map(|field| field.position).collect_vec());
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

    fn name(
        &mut self,
        name: &Text,
        arguments: &[ast::Item],
        location: Location,
        instance: &Instance<'a>,
    ) -> Result<Symbol, LowerError> {
        if let Some(argument) = instance.argument(&name.value) {
            return Ok(argument);
        }
        let Some(&node) = self.nodes.get(name.value.as_str()) else {
            return Ok(Symbol::Token(self.tokens.named(&name.value).expect("names are checked")));
        };
        let mut symbols = Vec::new();
        for argument in arguments {
            symbols.push(self.item(argument, instance)?);
        }
        self.instance(node, symbols, location).map(Symbol::Rule)
    }

    /// One symbol for the guards among `items`, which all must hold.
    fn guard(
        &mut self,
        items: &[&ast::Item],
        priority: Priority,
        instance: &Instance<'a>,
    ) -> Result<Symbol, LowerError> {
        let mut tests = Vec::new();
        for item in items {
            match &item.kind {
                ItemKind::Guard(ast::Guard::Item { negated, item })
                    if let Some(builtin) = self.builtin(item, instance) =>
                {
                    tests.push(Test::Builtin(builtin, !negated));
                }
                ItemKind::Guard(ast::Guard::Item { negated, item }) => {
                    let symbol = self.item(item, instance)?;
                    let rule = self.tried(symbol, item.location, instance);
                    tests.push(if *negated { Test::Fails(rule) } else { Test::Matches(rule) });
                }
                ItemKind::Guard(ast::Guard::Rust(block)) => {
                    let condition =
                        read_action(block, item.location, &self.scope(&[], instance, true));
                    tests.push(Test::Rust(self.lowered.code.conditions.push(condition)));
                }
                _ => {}
            }
        }
        let grammar = &mut self.lowered.grammar;
        let priority = if grammar.nodes[instance.node].ordered { Priority::None } else { priority };
        Ok(Symbol::Guard(grammar.guards.push(Guard { tests, priority, owner: instance.node })))
    }

    /// The built-in test that a guard such as `&space` names, unless the grammar declares that name itself.
    fn builtin(&self, item: &ast::Item, instance: &Instance<'a>) -> Option<Builtin> {
        let ItemKind::Name(Text { value, .. }, _) = &item.kind else { return None };
        let is_own = self.nodes.contains_key(value.as_str())
            || self.tokens.named(value).is_some()
            || instance.written.parameters.iter().any(|parameter| parameter.name.value == *value);
        Builtin::named(value).filter(|_| !is_own)
    }

    fn label(&mut self, name: &str) -> LabelId {
        let name = name.trim_start_matches("r#");
        let labels = &mut self.lowered.grammar.labels;
        let known = labels.iter().position(|label| label == name);
        known.map_or_else(|| labels.push(name.to_owned()), LabelId::new)
    }

    pub fn scope<'s>(
        &'s self,
        labels: &'s [Binding],
        instance: &'s Instance<'a>,
        is_condition: bool,
    ) -> Scope<'s> {
        let arguments = &self.file.header.arguments;
        Scope { rule: instance.node, labels, arguments, types: &instance.types, is_condition }
    }
}

fn key(draft: &Draft) -> GroupAlternative {
    (draft.symbols.clone(), draft.labels.clone(), draft.value.inputs())
}

/// The positions of the items that make the value of an alternative without an action. Of several items, literals are
/// left out: `"(" e ")"` has the value of `e`.
fn default_value(items: &[ast::Labelled]) -> Vec<usize> {
    let literal = |item: &ast::Item| match &item.kind {
        ItemKind::Literal(text) => Some(text.clone()),
        _ => None,
    };
    // The `","?` of `x ++ "," ","?` belongs to the list, whose value is the `Vec` alone.
    let is_trailing_separator = |at: usize| match (&items[at - 1].item.kind, &items[at].item.kind) {
        (ItemKind::Repeat { separator: Some(separator), .. }, ItemKind::Optional(inner)) => {
            literal(inner).is_some() && literal(inner) == literal(separator)
        }
        _ => false,
    };
    let is_punctuation =
        |at: usize| literal(&items[at].item).is_some() || (at > 0 && is_trailing_separator(at));
    let is_guard = |at: usize| matches!(items[at].item.kind, ItemKind::Guard(_));
    let mut kept: Vec<usize> = (0..items.len()).filter(|&at| !is_guard(at)).collect_vec();
    if kept.len() > 1 {
        kept.retain(|&at| !is_punctuation(at));
    }
    kept
}
