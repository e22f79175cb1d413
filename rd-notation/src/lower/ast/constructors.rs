//! Writes the action that builds each variant, and puts the types in place of their placeholders.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use rd_bnf::grammar::{Grammar, RuleId};
use rd_bnf::util::{CollectVec, Concat, IdVec, PushAll, cycles};

use super::{Ast, NodeType, Shape, TypeId, Variant};
use crate::identifiers::ident;
use crate::lower::actions::replace_words;
use crate::lower::{Action, Binding, Lowered, Nesting, Quotation, Type, Value};
use crate::template::{format_ident, quote};

pub(super) fn write(ast: &mut Ast, lowered: &mut Lowered) {
    let Lowered { grammar, code, .. } = lowered;
    let paths = ast.types.ids().map(|id| {
        let ty = (!ast.types[id].variants.is_empty()).then(|| ast.spell(id));
        quote!(ast::#ty)
    });
    let paths: IdVec<TypeId, TokenStream> = paths.collect();
    let path =
        |word: &Ident| paths.get(TypeId::of_placeholder(&word.to_string())?.0 as usize).cloned();
    let resolve = |tokens: &mut TokenStream| *tokens = replace_words(tokens.clone(), &path);
    for ty in code.rule_types.iter_mut() {
        if let Type::Known(tokens) = ty {
            resolve(tokens);
        }
    }
    let actions = code.values.iter_mut().filter_map(|value| match value {
        Value::Action(action) => Some(action),
        _ => None,
    });
    for action in actions.followed_by(code.conditions.iter_mut()) {
        let span = action.block.span();
        action.block = Group::new(Delimiter::Brace, replace_words(action.block.stream(), &path));
        action.block.set_span(span);
    }

    let cycle_of = recursion(grammar);
    for ty in ast.types.iter_mut() {
        for variant in &ty.variants {
            let alternative = &grammar.alternatives[variant.alternative];
            if matches!(code.rule_types[alternative.rule], Type::Unit) {
                continue;
            }
            let own = cycle_of[alternative.rule];
            let mut kept = variant.fields.iter().map(|field| alternative.symbols[field.position]);
            // A group is counted with the node that holds it.
            let nests = own.is_some()
                && ty.group.is_none()
                && kept.any(|symbol| symbol.rule().is_some_and(|used| cycle_of[used] == own));
            code.values[variant.alternative] = Value::Action(constructor(ty, variant, nests));
            ty.is_built_in_place |= nests && ty.is_enum() && ty.blank.is_some();
        }
        for field in ty.variants.iter_mut().concat_map(|variant| &mut variant.fields) {
            resolve_opaque(&mut field.shape, &resolve);
        }
    }
}

/// `{ ast::Sum::Add { left: From::from(__0), term: __2, span: ShortSpan::new(__span) } }`
fn constructor(ty: &NodeType, variant: &Variant, nests: bool) -> Action {
    let word = |name: &str| ident(name, Span::call_site());
    let bindings = variant.fields.iter().map(|field| {
        let position = field.position;
        Binding { name: format_ident!("__{position}"), mutable: false, position }
    });
    let bindings = bindings.collect_vec();
    let values = variant
        .fields
        .iter()
        .zip(&bindings)
        .map(|(field, Binding { name, .. })| {
            match field.shape {
                _ if !field.is_boxed => quote!(#name),
                Shape::Optional(_) => quote!(__rt::Option::map(#name, __rt::Box::new)),
                // A left operand that was built in place comes in its box already.
                Shape::Node(_) if field.position == 0 => quote!(__rt::From::from(#name)),
                _ => quote!(__rt::Box::new(#name)),
            }
        })
        .collect_vec();
    let (name, span) = (word(&ty.name.value), word("__span"));
    let variant_name = ty.is_enum().then(|| word(&variant.name.value)).into_iter().collect_vec();
    let names = variant.fields.iter().map(|field| word(&field.name.value)).collect_vec();
    let contents = match variant.is_wrapper {
        true => quote!((#(#values)*)),
        false => quote!({ #(#names: #values,)* span: __rt::ShortSpan::new(#span) }),
    };
    let whole = Quotation { variable: span, position: None, text: false };
    Action {
        block: Group::new(Delimiter::Brace, quote!(ast::#name #(::#variant_name)* #contents)),
        rule: ty.rule,
        // It is no code of the user's, so no error in it is to be placed in an included file.
        location: Span::call_site().into(),
        bindings,
        quotations: if variant.is_wrapper { Vec::new() } else { vec![whole] },
        arguments: Vec::new(),
        fallible: false,
        nesting: match variant.is_wrapper {
            _ if !nests => Nesting::None,
            true => Nesting::Wraps,
            false => Nesting::Holds,
        },
    }
}

/// For each recursive rule, the number of the set of rules that reach each other with it.
///
/// Rules tell this better than types, since a type of the user's may hold nodes unseen.
fn recursion(grammar: &Grammar) -> IdVec<RuleId, Option<usize>> {
    let mut uses: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), grammar.rules.len());
    for alternative in grammar.alternatives.iter() {
        uses[alternative.rule]
            .push_all(alternative.symbols.iter().filter_map(|symbol| symbol.rule()));
    }
    let mut cycle_of: IdVec<RuleId, Option<usize>> = IdVec::filled(None, uses.len());
    for (number, cycle) in cycles(&uses).into_iter().enumerate() {
        cycle.into_iter().for_each(|rule| cycle_of[rule] = Some(number));
    }
    cycle_of
}

fn resolve_opaque(shape: &mut Shape, resolve: &dyn Fn(&mut TokenStream)) {
    match shape {
        Shape::Node(_) => {}
        Shape::Opaque(tokens, _) => resolve(tokens),
        Shape::Tuple(members) => {
            members.iter_mut().for_each(|member| resolve_opaque(member, resolve))
        }
        Shape::Optional(inner) | Shape::List(inner) | Shape::Boxed(inner) => {
            resolve_opaque(inner, resolve);
        }
    }
}
