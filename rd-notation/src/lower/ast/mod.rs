//! The types of `#[ast]`, and the actions that build them.
//!
//! ```text
//! sum ::= #[variant(Add)] left:sum "+" term | term;
//!
//! enum Sum<'src> { Add { left: Box<Sum<'src>>, term: Term<'src>, … }, Term(Term<'src>) }
//! ```
//!
//! While rules are lowered, `fields` notes what each alternative keeps. Whether `Sum` needs `'src`
//! is not known by then, so a placeholder such as `__Node0` stands for each type. Afterwards
//! `naming` assigns the names, `layout` the boxes and generics, and `constructors` writes the
//! actions. To the later passes these are rules with types and actions like any other.

mod constructors;
mod fields;
mod layout;
mod model;
mod naming;
mod shape;

pub use fields::has_generated_type;
pub use model::{Ast, Clash, Field, Named, NodeType, Shape, TypeId, Variant};
pub use naming::VISITORS;
pub use shape::flatten;

use super::Lowered;
use crate::syntax::ast::File;

/// Completes the types, once all rules are lowered and it is known which values are read.
pub(super) fn finish(file: &File, mut ast: Ast, lowered: &mut Lowered) {
    shape::resolve(&mut ast, lowered);
    naming::assign(file, &mut ast);
    layout::place_boxes(file, &mut ast);
    layout::infer_generics(&file.header, &mut ast);
    layout::choose_blanks(&mut ast);
    constructors::write(&mut ast, lowered);
    lowered.code.ast = Some(ast);
}
