//! Lowers written rules and their alternatives, expanding parameters on the way.

use std::collections::VecDeque;

use super::actions::{Scope, Substitution, read_action, substitute};
use super::ast::{Ast, TypeId, has_generated_type};
use super::characters::Atoms;
use super::helpers::Helpers;
use super::tokens::{Tokens, add_hole};
use super::{Binding, LowerCause, LowerError, Lowered, Type, Value};
use crate::grammar::{
    Alternative, Build, Builtin, Entry, Guard, LabelId, Node, NodeId, Priority, Production, Rule,
    RuleId, RuleKind, Symbol, Test,
};
use crate::syntax::ast::{self, File, ItemKind, Location, Operator, Text};
use crate::util::{CollectVec, Id, Map};

/// The most distinct uses of rules with parameters.
pub const MAX_INSTANCES: usize = 2000;
/// The most characters in the spelling of one such use, or in its type.
pub const MAX_TYPE_LENGTH: usize = 2000;

/// A written rule with its arguments.
pub(super) struct Instance<'a> {
    pub rule: RuleId,
    pub node: NodeId,
    pub written: &'a ast::Rule,
    arguments: Vec<Symbol>,
    types: Vec<Substitution>,
    /// Its type from `#[ast]`.
    generated: Option<TypeId>,
}

impl Instance<'_> {
    /// What a name stands for, if it is a parameter.
    pub fn argument(&self, name: &str) -> Option<Symbol> {
        let position = self.written.parameters.iter().position(|it| it.name.value == name)?;
        Some(self.arguments[position])
    }
}

/// An alternative that belongs to no rule yet.
pub(super) struct Draft {
    pub symbols: Vec<Symbol>,
    pub labels: Vec<Option<LabelId>>,
    pub locations: Vec<Location>,
    pub value: Value,
    pub location: Location,
    pub level: Option<Operator>,
}

impl Draft {
    /// An alternative without labels that stands for the item at `location`.
    pub fn plain(symbols: Vec<Symbol>, value: Value, location: Location) -> Self {
        let (labels, locations) = (vec![None; symbols.len()], vec![location; symbols.len()]);
        Self { symbols, labels, locations, value, location, level: None }
    }
}

pub(super) struct Lowering<'a> {
    pub file: &'a File,
    pub tokens: &'a mut Tokens,
    pub lowered: &'a mut Lowered,
    pub helpers: Helpers,
    pub ast: Ast,
    /// Whether the items being lowered go into a type of `#[ast]`, and not to an action.
    pub builds_node: bool,
    pub atoms: Atoms,
    pub nodes: Map<&'a str, NodeId>,
    instances: Map<(NodeId, Vec<Symbol>), RuleId>,
    queue: VecDeque<Instance<'a>>,
}

/// Lowers every rule without parameters, and every use of the others. Gives the types of
/// `#[ast]` that they call for.
pub(super) fn lower_rules(
    file: &File,
    tokens: &mut Tokens,
    lowered: &mut Lowered,
) -> Result<Ast, LowerError> {
    lowered.grammar.ll1 = file.header.ll1.is_some();
    let mut nodes = Map::new();
    for rule in &file.rules {
        let display = rule.display_name.as_ref().map(|name| name.value.clone());
        let (name, ordered) = (rule.name.value.clone(), rule.ordered.or(file.header.ordered));
        let (ordered, is_leaf) = (ordered.is_some(), rule.leaf.is_some());
        let display = display.or_else(|| is_leaf.then(|| name.clone()));
        let node = lowered.grammar.nodes.push(Node { name, display, ordered, is_leaf });
        nodes.insert(rule.name.value.as_str(), node);
    }
    let atoms = match file.header.characters {
        Some(location) => Atoms::declare(file, tokens, lowered).ok_or(LowerError {
            rule: String::new(),
            location,
            cause: LowerCause::ManyCharacters,
        })?,
        None => Atoms::default(),
    };
    let (helpers, ast, builds_node, instances, queue) = Default::default();
    let mut lowering = Lowering {
        file,
        tokens,
        lowered,
        helpers,
        ast,
        builds_node,
        atoms,
        nodes,
        instances,
        queue,
    };
    let any_public = file.rules.iter().any(|rule| rule.public);
    for (index, written) in file.rules.iter().enumerate() {
        if written.parameters.is_empty() {
            let node = NodeId::new(index);
            let rule = lowering.instance(node, Vec::new(), written.name.location)?;
            let entries = &mut lowering.lowered.grammar.entries;
            if written.public || (!any_public && entries.is_empty()) {
                entries.push(Entry { node, rule });
            }
        }
    }
    while let Some(instance) = lowering.queue.pop_front() {
        lowering.define(&instance)?;
    }
    lowering.finish_lists();
    Ok(lowering.ast)
}

impl<'a> Lowering<'a> {
    /// The rule for `node` with these arguments. A new one is queued, so that a long chain of
    /// rules takes no stack.
    fn instance(
        &mut self,
        node: NodeId,
        arguments: Vec<Symbol>,
        location: Location,
    ) -> Result<RuleId, LowerError> {
        if let Some(&known) = self.instances.get(&(node, arguments.clone())) {
            return Ok(known);
        }
        let written = &self.file.rules[node.index()];
        let error = |cause| LowerError { rule: written.name.value.clone(), location, cause };
        let mut types = Vec::new();
        for (parameter, &argument) in written.parameters.iter().zip(&arguments) {
            if let Some(name) = &parameter.type_name {
                let ty = self.lowered.code.type_of(argument).tokens();
                types.push((name.clone(), ty.ok_or(error(LowerCause::UnknownArgumentType))?));
            }
        }
        let ty = written.ty.clone().map(|ty| substitute(ty, &types));
        let mut name = written.name.value.clone();
        if !arguments.is_empty() {
            name = format!("{name}<{}>", self.lowered.grammar.spell_all(&arguments, ", "));
            let type_length = ty.as_ref().map_or(0, |ty| ty.to_string().len());
            if self.instances.len() >= self.file.rules.len() + MAX_INSTANCES
                || name.len().max(type_length) > MAX_TYPE_LENGTH
            {
                return Err(error(LowerCause::EndlessExpansion));
            }
        }
        let rule = Rule {
            name,
            kind: RuleKind::Written,
            owner: node,
            productions: Vec::new(),
            greedy: written.greedy.is_some(),
            backtrack: written.backtrack.is_some(),
        };
        let generated =
            has_generated_type(self.file, written).then(|| self.rule_type(node, &arguments));
        let ty = match (ty, generated) {
            // This is how a rule asks `#[ast]` for no type, so it drops its items' values.
            (Some(ty), _) if self.file.header.ast.is_some() && ty.to_string() == "()" => Type::Unit,
            (Some(ty), _) => Type::Known(ty),
            (None, generated) => generated.map_or(Type::Unit, TypeId::placeholder),
        };
        let rule = self.lowered.add_rule(rule, ty, written.name.location);
        self.instances.insert((node, arguments.clone()), rule);
        self.queue.push_back(Instance { rule, node, written, arguments, types, generated });
        Ok(rule)
    }

    fn define(&mut self, instance: &Instance<'a>) -> Result<(), LowerError> {
        for alternative in &instance.written.alternatives {
            self.builds_node = instance.generated.is_some();
            let mut draft = self.alternative(alternative, instance)?;
            if let Some(ty) = instance.generated.filter(|_| alternative.action.is_none()) {
                let variant = self.variant(alternative, &mut draft, 0, instance);
                self.ast.types[ty].variants.push(variant);
            }
            if instance.written.leaf.is_some() && alternative.action.is_none() {
                draft.value = Value::Text;
            }
            self.lowered.add_alternative(instance.rule, draft);
        }
        if let Some(fallback) = &instance.written.recover {
            let hole = Symbol::Token(add_hole(self.lowered, instance.node));
            let location = instance.written.name.location;
            let action = read_action(fallback, location, &self.scope(&[], instance, false));
            let draft = Draft::plain(vec![hole], Value::Action(action), fallback.span().into());
            self.lowered.add_alternative(instance.rule, draft);
        }
        Ok(())
    }

    pub fn alternative(
        &mut self,
        alternative: &ast::Alternative,
        instance: &Instance<'a>,
    ) -> Result<Draft, LowerError> {
        let mut draft = Draft::plain(Vec::new(), Value::Absent, alternative.location);
        draft.level.clone_from(&alternative.level);
        let builds_node = self.builds_node;
        self.builds_node &= alternative.action.is_none();
        // The guards that open an alternative are one symbol, which all of them make up.
        let is_guard = |it: &&ast::Labelled| matches!(it.item.kind, ItemKind::Guard(_));
        let (opening, items) =
            alternative.items.split_at(alternative.items.iter().take_while(is_guard).count());
        if !opening.is_empty() {
            let guards = opening.iter().map(|it| &it.item).collect_vec();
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
                let separator = separator.as_ref().map(|it| self.item(it, instance)).transpose()?;
                Symbol::Rule(self.list(element, separator, *at_least_one, location, instance))
            }
        })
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

    /// What the item of a guard is, if the grammar does not declare it.
    fn builtin(&self, item: &ast::Item, instance: &Instance<'a>) -> Option<Builtin> {
        let ItemKind::Name(Text { value, .. }, _) = &item.kind else { return None };
        let is_own = self.nodes.contains_key(value.as_str())
            || self.tokens.named(value).is_some()
            || instance.written.parameters.iter().any(|it| it.name.value == *value);
        Builtin::named(value).filter(|_| !is_own)
    }

    fn label(&mut self, name: &str) -> LabelId {
        let name = name.trim_start_matches("r#");
        let labels = &mut self.lowered.grammar.labels;
        let known = labels.iter().position(|label| label == name);
        known.map_or_else(|| labels.push(name.to_owned()), LabelId::new)
    }

    fn scope<'s>(
        &'s self,
        labels: &'s [Binding],
        instance: &'s Instance<'a>,
        is_condition: bool,
    ) -> Scope<'s> {
        let arguments = &self.file.header.arguments;
        Scope { rule: instance.node, labels, arguments, types: &instance.types, is_condition }
    }
}

/// The items that make the value of an alternative without an action.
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

impl Lowered {
    pub(super) fn add_rule(&mut self, rule: Rule, ty: Type, location: Location) -> RuleId {
        self.code.rule_types.push(ty);
        self.origins.rules.push(location);
        self.grammar.rules.push(rule)
    }

    pub(super) fn add_alternative(&mut self, rule: RuleId, draft: Draft) {
        let Rule { kind, owner, .. } = self.grammar.rules[rule];
        let id = self.grammar.alternatives.push(Alternative {
            rule,
            node: (kind == RuleKind::Written).then_some(owner),
            symbols: draft.symbols.clone(),
            labels: draft.labels,
            has_action: matches!(draft.value, Value::Action(_)),
        });
        self.code.values.push(draft.value);
        self.origins.alternatives.push(draft.location);
        self.origins.symbols.push(draft.locations);
        self.origins.levels.push(draft.level);
        let build =
            Some(Build::Apply(id, (0..draft.symbols.len()).map(Build::Symbol).collect_vec()));
        self.grammar.add_production(Production::new(rule, draft.symbols, build));
    }
}
