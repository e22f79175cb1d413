//! The stub that is generated for a faulty grammar.

use proc_macro2::{Delimiter, Group};
use rd_bnf::util::CollectVec;
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::{Alternative, File, Rule};
use rd_notation::template::quote;

/// A grammar with no fault and the interface of this one. Its parser takes the place of one that
/// cannot be made, so that the code which calls it has no errors of its own.
///
/// The rules keep the types that `#[ast]` gave them in `typed`.
pub fn outline(file: &File, typed: Option<&Lowered>) -> File {
    let stub = |rule: &Rule| {
        let action = Some(Group::new(Delimiter::Brace, quote!(loop {})));
        let alternative = Alternative { action, ..Alternative::empty(rule.name.location) };
        let ty = rule.ty.clone().or_else(|| typed?.code.type_of_rule(&typed?.grammar, rule));
        Rule { alternatives: vec![alternative], ty, recover: None, ..rule.clone() }
    };
    let mut outline = File {
        rules: file.rules.iter().map(stub).collect_vec(),
        tokens: Vec::new(),
        modes: Vec::new(),
        precedence: Vec::new(),
        soft: Vec::new(),
        split: Vec::new(),
        line_end: None,
        ..file.clone()
    };
    (outline.header.indent, outline.header.ast) = (None, None);
    outline
}
