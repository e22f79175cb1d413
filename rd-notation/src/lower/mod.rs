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
mod lowered;
mod precedence;
mod rules;
mod state;
mod tokens;
mod types;
mod unread;
mod values;

pub use actions::replace_words;
pub use characters::MAX_EXCEPTION_STATES;
pub use characters::parse_regex;
pub use code::{Code, Origins};
pub use instances::{MAX_INSTANCES, MAX_TYPE_LENGTH};
pub use lowered::{LowerCause, LowerError, Lowered};
pub use precedence::Operands;
pub use types::Type;
pub use values::{Action, Binding, Nesting, Quotation, Value};

use crate::syntax::ast::File;
use lowered::Draft;
use state::{Instance, Lowering};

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
