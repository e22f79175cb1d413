//! From the grammar as written to plain BNF.
//!
//! EBNF becomes helper rules, rules with parameters are expanded, and operators get their
//! levels. Rust code and spans move to side tables. The file must have passed `check`.

mod actions;
pub mod ast;
mod characters;
mod code;
mod counts;
mod helpers;
mod precedence;
mod rules;
mod tokens;
mod types;

pub(crate) use actions::replace_words;
pub use characters::MAX_EXCEPTION_STATES;
pub(crate) use characters::parse_regex;
pub use code::{Action, Binding, Code, Nesting, Origins, Quotation, Value};
pub(crate) use precedence::Operands;
pub use rules::{MAX_INSTANCES, MAX_TYPE_LENGTH};
pub use types::Type;

use crate::grammar::{Grammar, TokenId};
use crate::syntax::ast::{File, Location, Operator};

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
    types::drop_unread_values(&mut lowered);
    if file.header.ast.is_some() {
        ast::finish(file, generated, &mut lowered);
    }
    Ok(lowered)
}
