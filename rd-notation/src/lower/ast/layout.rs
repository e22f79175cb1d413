//! Decides where the types need a `Box`, which generics each takes, and what its blank is.

use proc_macro2::TokenStream;
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, IdVec, Order, PushAll, cycles};

use super::{Ast, Field, NodeType, Shape, TypeId, Variant, flatten};
use crate::lower::Type;
use crate::syntax::ast::{File, Generic, Header};
use crate::template::quote;

/// Boxes each field that holds a `#[boxed]` rule, or that would close a cycle of types which hold
/// each other directly.
///
/// Fields are admitted unboxed one by one, so no box of a cycle can be left out. The order puts the
/// box where it is allocated least:
///
/// ```text
/// exp  ::= var | call;                     enum Exp { Var(Var), Call(Box<Call>) }
/// var  ::= NAME | exp "." NAME;            enum Var { Name { … }, Dot { exp: Box<Exp>, … } }
/// call ::= callee:exp "(" arg:exp ")";     struct Call { callee: Exp, arg: Exp, … }
/// ```
///
/// Each `Call` nests, so one box around it serves all its fields. Most `Var`s do not.
pub(super) fn place_boxes(file: &File, ast: &mut Ast) {
    let is_boxed =
        |ty: &NodeType| ty.group.is_none() && file.rules[ty.rule.index()].boxed.is_some();
    let boxed: BitSet<TypeId> = ast.types.ids().filter(|&id| is_boxed(&ast.types[id])).collect();
    let always_nest = always_nesting(ast);
    let mut fields = Vec::new();
    for (id, ty) in ast.types.entries() {
        for (index, variant) in ty.variants.iter().enumerate() {
            let holds_nesting =
                || variant.fields[0].shape.inline().iter().any(|&held| always_nest.contains(held));
            let turn = match variant.is_wrapper {
                _ if always_nest.contains(id) => 0,
                true => 1 + u8::from(holds_nesting()),
                false => 3,
            };
            fields.push_all((0..variant.fields.len()).map(|field| (turn, id, index, field)));
        }
    }
    fields.order();
    let mut holds: IdVec<TypeId, Vec<TypeId>> = IdVec::filled(Vec::new(), ast.types.len());
    for (_, id, variant, field) in fields {
        let field = &mut ast.types[id].variants[variant].fields[field];
        let inline = field.shape.inline();
        field.is_boxed =
            inline.iter().any(|&held| boxed.contains(held)) || reaches(&holds, inline.clone(), id);
        if !field.is_boxed {
            holds[id].push_all(inline);
        }
    }
}

/// The types of which each variant has a field whose type would in turn hold them.
fn always_nesting(ast: &Ast) -> BitSet<TypeId> {
    let inline = |ty: &NodeType| ty.fields().concat_map(|field| field.shape.inline()).collect_vec();
    let mut found = BitSet::new();
    for cycle in cycles(&ast.types.iter().map(inline).collect()) {
        let leads_back =
            |field: &Field| field.shape.inline().iter().any(|held| cycle.contains(held));
        for &id in &cycle {
            let nests =
                |variant: &Variant| !variant.is_wrapper && variant.fields.iter().any(leads_back);
            if ast.types[id].variants.iter().all(nests) {
                found.insert(id);
            }
        }
    }
    found
}

fn reaches(edges: &IdVec<TypeId, Vec<TypeId>>, mut pending: Vec<TypeId>, goal: TypeId) -> bool {
    let mut seen = BitSet::new();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            pending.extend_from_slice(&edges[id]);
        }
    }
    seen.contains(goal)
}

/// The most fields of a blank, with those of the nodes in it. Each is a store that the real node
/// overwrites, so a larger one would cost more than the copy that it saves.
const MAX_BLANK_FIELDS: usize = 4;

/// Gives each type its variant with the fewest fields of those that need no allocation and no value
/// of the user's. For `exp ::= NAME | "-" exp`, that is `Exp::Name { name: "", … }`.
pub(super) fn choose_blanks(ast: &mut Ast) {
    let text = Type::text().tokens().map(flatten);
    let mut sizes: IdVec<TypeId, Option<usize>> = IdVec::filled(None, ast.types.len());
    for size in 0..=MAX_BLANK_FIELDS {
        for id in ast.types.ids() {
            let of_field = |field: &Field| match field.stored() {
                Shape::Node(held) => Some(1 + sizes[held]?),
                Shape::Optional(_) | Shape::List(_) => Some(1),
                Shape::Opaque(tokens, _) => (Some(flatten(tokens)) == text).then_some(1),
                Shape::Boxed(_) | Shape::Tuple(_) => None,
            };
            let fits = |variant: &Variant| {
                variant.fields.iter().try_fold(0, |sum, field| Some(sum + of_field(field)?))
                    == Some(size)
            };
            if sizes[id].is_none() {
                let blank = ast.types[id].variants.iter().position(fits);
                (ast.types[id].blank, sizes[id]) = (blank, blank.map(|_| size));
            }
        }
    }
}

/// Gives each type the generics that its fields mention, since Rust allows it no others.
pub(super) fn infer_generics(header: &Header, ast: &mut Ast) {
    let source = Generic { name: quote!('src), bounds: TokenStream::new(), is_lifetime: true };
    let is_source = |generic: &&Generic| generic.name.to_string() == "'src";
    ast.generics = vec![header.generics.iter().find(is_source).cloned().unwrap_or(source)];
    for is_lifetime in [true, false] {
        let others = header.generics.iter().filter(|generic| !is_source(generic));
        ast.generics.push_all(others.filter(|generic| generic.is_lifetime == is_lifetime).cloned());
    }
    let mut holders: IdVec<TypeId, Vec<TypeId>> = IdVec::filled(Vec::new(), ast.types.len());
    let mut pending = vec![Vec::new(); ast.generics.len()];
    for (id, ty) in ast.types.entries() {
        for shape in ty.fields().map(|field| &field.shape) {
            shape.mentioned().into_iter().for_each(|held| holders[held].push(id));
            for part in shape.parts() {
                let Shape::Opaque(tokens, _) = part else { continue };
                ast.generics_in(tokens).into_iter().for_each(|generic| pending[generic].push(id));
            }
        }
    }
    for (generic, mut pending) in pending.into_iter().enumerate() {
        while let Some(id) = pending.pop() {
            if !ast.types[id].generics.contains(&generic) {
                ast.types[id].generics.push(generic);
                pending.extend_from_slice(&holders[id]);
            }
        }
    }
}

impl Ast {
    /// The positions of the generics that some Rust code mentions.
    pub fn generics_in(&self, tokens: &TokenStream) -> Vec<usize> {
        let words = flatten(tokens.clone());
        let is_mentioned = |&at: &usize| words.contains(&self.generics[at].name.to_string());
        (0..self.generics.len()).filter(is_mentioned).collect_vec()
    }
}
