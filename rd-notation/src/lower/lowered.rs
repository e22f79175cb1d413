//! What lowering gives.

use rd_bnf::grammar::{
    Alternative, Build, Grammar, LabelId, Production, Rule, RuleId, RuleKind, Symbol, TokenId,
};
use rd_bnf::util::CollectVec;

use super::{Code, Origins, Type, Value};
use crate::syntax::ast::{Location, Operator};

/// A grammar in BNF, with what lowering set aside.
#[derive(Clone, Default)]
pub struct Lowered {
    /// The grammar.
    pub grammar: Grammar,
    /// Its types and Rust code.
    pub code: Code,
    /// Where its parts were written.
    pub origins: Origins,
    /// The `soft` keywords.
    pub soft: Vec<TokenId>,
    /// The `split` tokens.
    pub split: Vec<TokenId>,
    /// The entries of the `precedence` table that no alternative takes its level from.
    pub unused_operators: Vec<Operator>,
}

/// Why a grammar cannot be lowered.
#[derive(Debug)]
pub struct LowerError {
    /// The rule that is at fault.
    pub rule: String,
    /// The use of it, or the item in it.
    pub location: Location,
    /// What is wrong.
    pub cause: LowerCause,
}

/// The cause of a [`LowerError`].
#[derive(Clone, Copy, Debug)]
pub enum LowerCause {
    /// Its uses keep asking for new arguments, past [`MAX_INSTANCES`](super::MAX_INSTANCES) or
    /// [`MAX_TYPE_LENGTH`](super::MAX_TYPE_LENGTH).
    EndlessExpansion,
    /// It names the type of an argument that has none written: a group with an action.
    UnknownArgumentType,
    /// An exception in it leads to a recursive rule.
    RecursiveException,
    /// An exception in it leads to a guard or a parameter.
    OpaqueException,
    /// An exception in it leaves no text.
    EmptyException,
    /// An exception in it outgrows [`MAX_EXCEPTION_STATES`](super::MAX_EXCEPTION_STATES).
    LargeException,
    /// The atoms of the grammar are too many to number. No one rule is at fault.
    ManyCharacters,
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
