//! Lowers the written rules: first those without parameters, then each use of the others.

use rd_bnf::grammar::{Entry, Node, NodeId, Symbol};
use rd_bnf::util::{Id, Map};

use super::actions::read_action;
use super::ast::Ast;
use super::characters::Atoms;
use super::tokens::{Tokens, add_error_node};
use super::{Draft, Instance, LowerCause, LowerError, Lowered, Lowering, Value};
use crate::syntax::ast::File;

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
        // `#[recover(fallback)]` is one more alternative: a token that only recovery supplies, with the fallback as its
        // action.
        if let Some(fallback) = &instance.written.recover {
            let error_node = Symbol::Token(add_error_node(self.lowered, instance.node));
            let location = instance.written.name.location;
            let action = read_action(fallback, location, &self.scope(&[], instance, false));
            let draft =
                Draft::plain(vec![error_node], Value::Action(action), fallback.span().into());
            self.lowered.add_alternative(instance.rule, draft);
        }
        Ok(())
    }
}
