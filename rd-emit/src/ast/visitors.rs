//! The traits `Visit` and `VisitMut`, and the methods that walk a node's children for them.

use proc_macro2::{Ident, TokenStream};
use rd_bnf::util::CollectVec;
use rd_notation::identifiers::snake_case;
use rd_notation::lower::ast::{NodeType, Shape, Variant};
use rd_notation::template::{CollectCode, format_ident, quote};

use super::{Writer, plain};
use crate::rules::local;

/// What differs between the two visitors.
struct Kind {
    name: &'static str,
    /// The end of the names of its methods.
    suffix: &'static str,
    is_mutable: bool,
    docs: &'static str,
}

const KINDS: [Kind; 2] = [
    Kind {
        name: "Visit",
        suffix: "",
        is_mutable: false,
        docs: "Goes through a tree from left to right, parents first.\n\nOverride the methods of the \
               types that matter, and call `node.walk(self)` in them to go on into the children.",
    },
    Kind {
        name: "VisitMut",
        suffix: "_mut",
        is_mutable: true,
        docs: "Changes a tree from left to right, parents first.\n\nOverride the methods of the \
               types that matter, and call `node.walk_mut(self)` in them to go on into the children.",
    },
];

impl Kind {
    /// A node is lent for as long as its text, so that a visitor with one lifetime can keep both.
    fn reference(&self) -> TokenStream {
        if self.is_mutable { quote!(&mut) } else { quote!(&'src) }
    }

    fn visit(&self, ty: &NodeType) -> Ident {
        format_ident!("visit_{}{}", snake_case(&ty.name.value), self.suffix)
    }

    fn walk(&self) -> Ident {
        format_ident!("walk{}", self.suffix)
    }
}

impl Writer<'_> {
    /// The two traits.
    pub(super) fn visitors(&self) -> TokenStream {
        let parameters = self.parameters(&self.all_generics());
        let traits = KINDS.iter().map(|kind| {
            let (name, docs) = (format_ident!("{}", kind.name), kind.docs);
            let (reference, walk) = (kind.reference(), kind.walk());
            let methods = self.ast.live().map(|(id, ty)| {
                let docs = format!("Visits each `{}`. By default, walks its children.", ty.name.value);
                let (visit, ty) = (kind.visit(ty), self.ast.spell(id));
                quote!(#[doc = #docs] fn #visit(&mut self, node: #reference #ty) { node.#walk(self); })
            }).collect_vec();
            quote!(#[doc = #docs] pub trait #name #parameters { #(#methods)* })
        });
        traits.collect_code()
    }

    /// The methods `walk` and `walk_mut` of a type.
    pub(super) fn walks(&self, ty: &NodeType) -> TokenStream {
        let all = self.all_generics();
        let others =
            all.iter().copied().filter(|generic| !ty.generics.contains(generic)).collect_vec();
        let (parameters, arguments) = (self.ast.arguments(&others), self.ast.arguments(&all));
        let bounded = all.iter().map(|&at| &self.ast.generics[at]).filter(|generic| {
            !generic.bounds.is_empty()
                && self.ast.generics_in(&generic.bounds).iter().all(|used| all.contains(used))
        });
        let bounds = bounded
            .map(|generic| (&generic.name, &generic.bounds))
            .map(|(name, by)| quote!(#name: #by));
        let bounds = bounds.collect_vec();
        let methods = KINDS.iter().map(|kind| {
            let (name, walk, reference) =
                (format_ident!("{}", kind.name), kind.walk(), kind.reference());
            let arms = ty.variants.iter().map(|variant| self.arm(kind, ty, variant)).collect_vec();
            quote! {
                /// Hands each child node to the visitor, from left to right.
                pub fn #walk #parameters(
                    #reference self, visitor: &mut (impl #name #arguments + ?__rt::Sized),
                ) where #(#bounds),* {
                    match self { #(#arms)* }
                }
            }
        });
        methods.collect_code()
    }

    /// `'src`, and each other generic that some type takes.
    fn all_generics(&self) -> Vec<usize> {
        let is_taken =
            |at: &usize| *at == 0 || self.ast.types.iter().any(|ty| ty.generics.contains(at));
        (0..self.ast.generics.len()).filter(is_taken).collect_vec()
    }

    fn arm(&self, kind: &Kind, ty: &NodeType, variant: &Variant) -> TokenStream {
        let (mut patterns, mut statements) = (Vec::new(), TokenStream::new());
        for field in &variant.fields {
            let (name, child) = (plain(&field.name), local(&format!("child_{}", patterns.len())));
            if let Some(statement) = self.enter(kind, &field.stored(), &child) {
                patterns.push(if variant.is_wrapper {
                    quote!(#child)
                } else {
                    quote!(#name: #child,)
                });
                statements.extend(statement);
            }
        }
        let name = ty.is_enum().then(|| plain(&variant.name));
        let name = name.as_slice();
        let fields =
            if variant.is_wrapper { quote!((#(#patterns)*)) } else { quote!({ #(#patterns)* .. }) };
        quote!(Self #(::#name)* #fields => { #statements })
    }

    /// The statement that visits the nodes behind the reference `value`, if there can be any.
    fn enter(&self, kind: &Kind, shape: &Shape, value: &Ident) -> Option<TokenStream> {
        Some(match shape {
            Shape::Opaque(..) => return None,
            Shape::Node(id) => {
                let visit = kind.visit(&self.ast.types[*id]);
                quote!(visitor.#visit(#value);)
            }
            Shape::Optional(inner) => {
                let inner = self.enter(kind, inner, value)?;
                quote!(if let __rt::Some(#value) = #value { #inner })
            }
            Shape::List(inner) => {
                let inner = self.enter(kind, inner, value)?;
                quote!(for #value in #value { #inner })
            }
            Shape::Boxed(inner) => {
                let inner = self.enter(kind, inner, value)?;
                let mutable = kind.is_mutable.then(|| quote!(mut));
                quote!({ let #value = &#mutable **#value; #inner })
            }
            Shape::Tuple(members) => {
                let names =
                    (0..members.len()).map(|at| local(&format!("member_{at}"))).collect_vec();
                let inner = members
                    .iter()
                    .zip(&names)
                    .filter_map(|(member, name)| self.enter(kind, member, name))
                    .collect_vec();
                quote!({ let (#(#names),*) = #value; #(#inner)* })
            }
        })
    }
}
