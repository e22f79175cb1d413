//! Expands rules with parameters. Each distinct use, such as `list<NUM>`, becomes a rule of its own: an *instance*.

use rd_bnf::grammar::{NodeId, Rule, RuleId, RuleKind, Symbol};
use rd_bnf::util::Id;

use super::actions::substitute;
use super::ast::{TypeId, has_generated_type};
use super::{Instance, LowerCause, LowerError, Lowering, Type};
use crate::syntax::ast::Location;

/// The most distinct uses of rules with parameters. It stops a rule such as `f<X> ::= X | f<(X X)>`, whose uses never
/// end. The value is arbitrary, and far above what a hand-written grammar has.
pub const MAX_INSTANCES: usize = 2000;
/// The most characters in the spelling of one such use, or in its type. These can double with each use, and so would
/// exhaust memory long before [`MAX_INSTANCES`] is reached. The value is arbitrary too.
pub const MAX_TYPE_LENGTH: usize = 2000;

impl Lowering<'_> {
    /// The rule for `node` with these arguments. A new one is queued and defined later, so that a long chain of rules
    /// does not recurse.
    pub fn instance(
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
            // Under `#[ast]`, `name: () ::= …` asks for no generated type, so the values of its items are dropped.
            (Some(ty), _) if self.file.header.ast.is_some() && ty.to_string() == "()" => Type::Unit,
            (Some(ty), _) => Type::Known(ty),
            (None, generated) => generated.map_or(Type::Unit, TypeId::placeholder),
        };
        let rule = self.lowered.add_rule(rule, ty, written.name.location);
        self.instances.insert((node, arguments.clone()), rule);
        self.queue.push_back(Instance { rule, node, written, arguments, types, generated });
        Ok(rule)
    }
}
