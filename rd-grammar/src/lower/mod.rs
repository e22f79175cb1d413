//! From the grammar as written to plain BNF.
//!
//! EBNF becomes helper rules, rules with parameters are expanded, and operators get their
//! levels. Rust code and spans move to side tables. The file must have passed `check`.
//!
//! ```text
//! pub call: Call ::= name:NAME "(" args:list<NUM> ")" => { Call { name, args } };
//! list<X: T>: Vec<T> ::= X ++ ",";
//! ```
//!
//! becomes these rules, with the action in [`Code::values`] and the types in [`Code::rule_types`]:
//!
//! ```text
//! call          ::= NAME "(" list<NUM> ")";
//! list<NUM>     ::= (NUM ++ ",");
//! (NUM ++ ",")  ::= NUM | (NUM ++ ",") "," NUM;
//! ```
//!
//! The steps are methods of one `Lowering`, and call each other in one direction. `rules` has `alternatives` turn each
//! rule's items into symbols. That asks `instances`, `helpers`, `counts`, `characters` and `ast` for the rules and
//! types which the items need. Afterwards `precedence` applies the table, and `unread` drops the values that nothing
//! uses.

mod actions;
mod alternatives;
pub mod ast;
mod characters;
mod code;
mod counts;
mod helpers;
mod instances;
mod precedence;
mod rules;
mod tokens;
mod types;
mod unread;
mod values;

use std::collections::VecDeque;

pub(crate) use actions::replace_words;
pub use characters::MAX_EXCEPTION_STATES;
pub(crate) use characters::parse_regex;
pub use code::{Code, Origins};
pub use instances::{MAX_INSTANCES, MAX_TYPE_LENGTH};
pub(crate) use precedence::Operands;
pub use types::Type;
pub use values::{Action, Binding, Nesting, Quotation, Value};

use crate::grammar::{
    Alternative, Build, Grammar, LabelId, NodeId, Production, Rule, RuleId, RuleKind, Symbol,
    TokenId,
};
use crate::syntax::ast::{self as written, File, Location, Operator};
use crate::util::{CollectVec, Map};
use actions::Substitution;
use ast::{Ast, TypeId};
use characters::Atoms;
use helpers::Helpers;
use tokens::Tokens;

/// A grammar in BNF, with what lowering set aside.
#[derive(Clone, Debug, Default)]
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
#[derive(Clone, Debug)]
pub struct LowerError {
    /// The rule that is at fault.
    pub rule: String,
    /// The use of it, or the item in it.
    pub location: Location,
    /// What is wrong.
    pub cause: LowerCause,
}

/// The cause of a [`LowerError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LowerCause {
    /// Its uses keep asking for new arguments, past [`MAX_INSTANCES`] or [`MAX_TYPE_LENGTH`].
    EndlessExpansion,
    /// It names the type of an argument that has none written: a group with an action.
    UnknownArgumentType,
    /// An exception in it leads to a recursive rule.
    RecursiveException,
    /// An exception in it leads to a guard or a parameter.
    OpaqueException,
    /// An exception in it leaves no text.
    EmptyException,
    /// An exception in it outgrows [`MAX_EXCEPTION_STATES`].
    LargeException,
    /// The atoms of the grammar are too many to number. No one rule is at fault.
    ManyCharacters,
}

/// Lowers a checked file.
pub fn lower(file: &File) -> Result<Lowered, LowerError> {
    let mut lowered = Lowered::default();
    let mut tokens = tokens::declare(file, &mut lowered);
    let generated = rules::lower_rules(file, &mut tokens, &mut lowered)?;
    tokens.finish(file, &mut lowered);
    precedence::assign_levels(file, &tokens, &mut lowered);
    unread::drop_unread_values(&mut lowered);
    if file.header.ast.is_some() {
        ast::finish(file, generated, &mut lowered);
    }
    Ok(lowered)
}

/// A written rule with its arguments.
struct Instance<'a> {
    rule: RuleId,
    node: NodeId,
    written: &'a written::Rule,
    arguments: Vec<Symbol>,
    types: Vec<Substitution>,
    /// Its type from `#[ast]`.
    generated: Option<TypeId>,
}

impl Instance<'_> {
    /// What a name stands for, if it is a parameter.
    fn argument(&self, name: &str) -> Option<Symbol> {
        let position =
            self.written.parameters.iter().position(|parameter| parameter.name.value == name)?;
        Some(self.arguments[position])
    }
}

/// An alternative that belongs to no rule yet.
struct Draft {
    symbols: Vec<Symbol>,
    labels: Vec<Option<LabelId>>,
    locations: Vec<Location>,
    value: Value,
    location: Location,
    level: Option<Operator>,
}

impl Draft {
    /// An alternative without labels that stands for the item at `location`.
    fn plain(symbols: Vec<Symbol>, value: Value, location: Location) -> Self {
        let (labels, locations) = (vec![None; symbols.len()], vec![location; symbols.len()]);
        Self { symbols, labels, locations, value, location, level: None }
    }
}

/// The state that the steps of lowering share.
struct Lowering<'a> {
    file: &'a File,
    tokens: &'a mut Tokens,
    lowered: &'a mut Lowered,
    helpers: Helpers,
    ast: Ast,
    /// Whether the items being lowered go into a type of `#[ast]`, and not to an action.
    builds_node: bool,
    atoms: Atoms,
    nodes: Map<&'a str, NodeId>,
    /// The rule made for each written rule and list of arguments.
    instances: Map<(NodeId, Vec<Symbol>), RuleId>,
    /// The instances whose alternatives are still to be lowered.
    queue: VecDeque<Instance<'a>>,
}

impl Lowered {
    fn add_rule(&mut self, rule: Rule, ty: Type, location: Location) -> RuleId {
        self.code.rule_types.push(ty);
        self.origins.rules.push(location);
        self.grammar.rules.push(rule)
    }

    fn add_alternative(&mut self, rule: RuleId, draft: Draft) {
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
