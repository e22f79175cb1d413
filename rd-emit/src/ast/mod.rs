//! The module `ast`: the types of `#[ast]`, and their visitors.

mod levels;
mod visitors;

use proc_macro2::{Ident, Span, TokenStream};
use rd_bnf::grammar::RuleId;
use rd_bnf::util::{CollectVec, Concat, Id, Set};
use rd_notation::identifiers::ident;
use rd_notation::lower::Value;
use rd_notation::lower::ast::{Ast, Field, NodeType, Shape, TypeId, VISITORS, Variant, flatten};
use rd_notation::syntax::ast::Text;
use rd_notation::template::{format_ident, quote};

use super::navigation::fixed;
use super::{Context, docs};

struct Writer<'a> {
    context: &'a Context<'a>,
    ast: &'a Ast,
    /// The names in the module, which hide those of the user's.
    names: Set<&'a str>,
    /// A name in `__parser` for each type of the user's that mentions a hidden name.
    aliases: Vec<TokenStream>,
}

impl Context<'_> {
    /// The module, and the items that `__parser` needs for it. Both are empty without `#[ast]`.
    pub(super) fn ast(&self) -> (TokenStream, TokenStream) {
        let Some(ast) = &self.code.ast else { return Default::default() };
        let names = ast.live().map(|(_, ty)| &*ty.name.value).followed_by(VISITORS).collect();
        let mut writer = Writer { context: self, ast, names, aliases: Vec::new() };
        let types = ast.live().map(|(id, _)| writer.definition(id)).collect_vec();
        let (visitors, runtime) = (writer.visitors(), &self.file.header.runtime);
        let module = quote! {
            /// The typed syntax tree: a type for each rule, and visitors over them.
            #[allow(
                dead_code, missing_copy_implementations, non_camel_case_types, non_snake_case,
                private_bounds, private_interfaces, single_use_lifetimes, unused_lifetimes,
                unused_qualifications, unused_variables, variant_size_differences, clippy::all,
                clippy::nursery, clippy::pedantic
            )]
            pub mod ast {
                use super::super::*;
                use super::ast::{self};
                use #runtime::__private as __rt;
                // A constant of the user's would make a pattern of a parameter with its name.
                use __rt::{shadow as node, shadow as visitor};

                #(#types)* #visitors
            }
        };
        let (import, aliases) = (self.ast_import(), writer.aliases);
        (module, quote!(#import #(#aliases)*))
    }

    /// The result of a parse that has succeeded with `value`, unless `input` is too long for it.
    pub(super) fn succeed(&self, value: &TokenStream, input: &TokenStream) -> TokenStream {
        match self.code.ast {
            Some(_) => quote!(__rt::check_length(#value, #input.start())),
            None => quote!(__rt::Ok(#value)),
        }
    }

    /// Whether the parser builds nodes that nest, and so has to note their heights.
    pub(super) fn bounds_depth(&self) -> bool {
        self.code.values.iter().any(Value::nests)
    }

    /// For a repetition of nodes, the field of `__Parser` that has its spare lists, and their type.
    pub(super) fn spares(&self, list: RuleId) -> Option<(Ident, TokenStream)> {
        let mut productions = self.code.ast.as_ref().map(|_| self.grammar.productions_of(list))?;
        let element = productions.find_map(|production| {
            let id = production.alternative()?;
            let Value::NextElement(position) = self.code.values[id] else { return None };
            let alternative = &self.grammar.alternatives[id];
            (alternative.rule == list).then_some(alternative.symbols[position])
        })?;
        let ty = self.code.type_of(element).tokens()?;
        let is_node = ty.clone().into_iter().next()?.to_string() == "ast";
        is_node.then(|| (format_ident!("spares_{}", list.index()), ty))
    }

    /// What lets types and actions say `ast::Expr`, in a module whose parent can.
    pub(super) fn ast_import(&self) -> Option<TokenStream> {
        // With `self`, it leaves out the function of an entry that is called `ast` too.
        self.code.ast.as_ref().map(|_| quote! { use super::ast::{self}; })
    }
}

impl Writer<'_> {
    /// The struct or enum, with its own methods.
    fn definition(&mut self, id: TypeId) -> TokenStream {
        let (ast, ty) = (self.ast, &self.ast.types[id]);
        let (name, parameters) = (fixed(&ty.name), self.parameters(&ty.generics));
        let (item, span) = if ty.is_enum() {
            let variants = ty.variants.iter().map(|variant| self.variant(variant));
            let variants = variants.collect_vec();
            let arms = ty
                .variants
                .iter()
                .map(|variant| {
                    let name = plain(&variant.name);
                    match variant.is_wrapper {
                        true => quote!(Self::#name(node) => node.span()),
                        false => quote!(Self::#name { span: node, .. } => node.to_span()),
                    }
                })
                .collect_vec();
            (quote!(enum #name #parameters { #(#variants),* }), quote!(match self { #(#arms),* }))
        } else {
            let fields = self.fields(&ty.variants[0], &quote!(pub));
            (quote!(struct #name #parameters #fields), quote!(self.span.to_span()))
        };
        let (docs, spelled) = (self.docs(ty), ast.spell(id));
        let (walks, levels) = (self.walks(ty), ty.group.is_none().then(|| self.levels(ty)));
        let blank = ty.is_built_in_place.then(|| {
            let node = self.blank(id);
            quote!(#[inline(always)] pub(super) fn __blank() -> Self { #node })
        });
        quote! {
            #[doc = #docs]
            #[derive(__rt::Clone, __rt::Debug, __rt::PartialEq)]
            pub #item

            impl #parameters #spelled {
                #levels #blank

                /// The node's place in the input, from its first token to its last.
                #[must_use]
                pub fn span(&self) -> __rt::Span { #span }

                #walks
            }
        }
    }

    fn blank(&self, id: TypeId) -> TokenStream {
        let ty = &self.ast.types[id];
        let variant = &ty.variants[ty.blank.expect("a blank is made of blanks")];
        let values = variant
            .fields
            .iter()
            .map(|field| match field.shape {
                Shape::Node(held) => self.blank(held),
                Shape::Optional(_) => quote!(__rt::None),
                Shape::List(_) => quote!(__rt::Vec::new()),
                _ => quote!(""),
            })
            .collect_vec();
        let names = variant.fields.iter().map(|field| plain(&field.name)).collect_vec();
        let contents = match variant.is_wrapper {
            true => quote!((#(#values)*)),
            false => {
                quote!({ #(#names: #values,)* span: __rt::ShortSpan::new(__rt::Span { start: 0, end: 0 }) })
            }
        };
        let (name, variant) = (plain(&ty.name), ty.is_enum().then(|| plain(&variant.name)));
        let variant = variant.as_slice();
        quote!(#name #(::#variant)* #contents)
    }

    fn variant(&mut self, variant: &Variant) -> TokenStream {
        let name =
            if variant.is_named { self.written(&variant.name) } else { plain(&variant.name) };
        let docs = docs::of_alternative(&variant.docs, &variant.spelling);
        let contents = if variant.is_wrapper {
            let ty = self.spell(&variant.fields[0].stored());
            quote!((#ty))
        } else {
            self.fields(variant, &TokenStream::new())
        };
        quote!(#[doc = #docs] #name #contents)
    }

    /// The fields in their braces.
    fn fields(&mut self, variant: &Variant, visibility: &TokenStream) -> TokenStream {
        let mut fields = TokenStream::new();
        for field @ Field { name, is_labelled, spelling, .. } in &variant.fields {
            let name = if *is_labelled { self.written(name) } else { plain(name) };
            let (ty, docs) = (self.spell(&field.stored()), docs::inline(spelling));
            fields.extend(quote!(#[doc = #docs] #visibility #name: #ty,));
        }
        quote!({ #fields #[doc = "Its place in the input."] #visibility span: __rt::ShortSpan })
    }

    fn spell(&mut self, shape: &Shape) -> TokenStream {
        let (container, inner) = match shape {
            Shape::Node(id) => return self.ast.spell(*id),
            Shape::Opaque(tokens, _) => return self.foreign(tokens),
            Shape::Tuple(members) => {
                let members = members.iter().map(|member| self.spell(member)).collect_vec();
                return quote!((#(#members),*));
            }
            Shape::Optional(inner) => (quote!(Option), inner),
            Shape::List(inner) => (quote!(Vec), inner),
            Shape::Boxed(inner) => (quote!(Box), inner),
        };
        let inner = self.spell(inner);
        quote!(__rt::#container<#inner>)
    }

    /// A type of the user's. Its `String` must not come to mean the type of a rule `string`.
    fn foreign(&mut self, ty: &TokenStream) -> TokenStream {
        let words = flatten(ty.clone());
        let is_hidden =
            |at: usize| self.names.contains(&*words[at]) && (at == 0 || words[at - 1] != ":");
        if !(0..words.len()).any(is_hidden) {
            return ty.clone();
        }
        let name = format_ident!("__Type{}", self.aliases.len());
        let generics = self.ast.arguments(&self.ast.generics_in(ty));
        self.aliases.push(quote!(pub(super) type #name #generics = #ty;));
        quote!(super::__parser::#name #generics)
    }

    /// `<'src, T: Bound>`. A bound is left out if it mentions a parameter that is.
    fn parameters(&self, generics: &[usize]) -> Option<TokenStream> {
        let declared = generics
            .iter()
            .map(|&at| {
                let (name, bounds) = (&self.ast.generics[at].name, &self.ast.generics[at].bounds);
                let is_closed =
                    self.ast.generics_in(bounds).iter().all(|generic| generics.contains(generic));
                if bounds.is_empty() || !is_closed { quote!(#name) } else { quote!(#name: #bounds) }
            })
            .collect_vec();
        (!generics.is_empty()).then(|| quote!(<#(#declared),*>))
    }

    fn docs(&self, ty: &NodeType) -> String {
        let rule = &self.context.file.rules[ty.rule.index()];
        match &ty.group {
            Some(group) => {
                docs::of_alternative(&[format!("A part of `{}`.", rule.name.value)], group)
            }
            None => docs::of_type(self.context.file, ty.rule.index()),
        }
    }

    /// A name that the user wrote, so that an editor renames it in the grammar and in Rust at once.
    fn written(&self, name: &Text) -> Ident {
        self.context.declared(name)
    }
}

fn plain(name: &Text) -> Ident {
    ident(&name.value, Span::call_site())
}
