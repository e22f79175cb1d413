//! What `#[tree]` adds to a module: the enum `Rule`, and the tables that trees are made from.

use std::borrow::Cow;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use rd_bnf::util::{CollectVec, Map, Set};
use rd_notation::template::quote;
use rd_plan::program::TreeLayout;

use super::names::{camel_case, is_foreign};

/// The module `__tree`, with `Rule`, `LAYOUT` and `rule`. It is a module of its own because
/// actions may well mean a type of the user's by `Rule`.
pub(super) fn items(layout: &TreeLayout) -> TokenStream {
    let TreeLayout { shapes, parts, rules, tokens, has_leaves, labels } = layout;
    let variants = variants(rules);
    let docs = rules.iter().map(|name| format!("The rule `{name}`.")).collect_vec();
    let number = |number: u32| Literal::u32_unsuffixed(number);
    let shapes = shapes
        .iter()
        .map(|&(node, width, first, end)| {
            let numbers = [node.into(), width, first, end].map(number);
            quote!((#(#numbers),*))
        })
        .collect_vec();
    let parts = parts
        .iter()
        .map(|&(node, label, from, to, inner)| {
            let numbers = [node.into(), label.into(), from, to, inner].map(number);
            quote!((#(#numbers),*))
        })
        .collect_vec();
    let count = Literal::usize_unsuffixed(rules.len());
    quote! {
        #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]
        pub(super) mod __tree {
            use super::__rt::{Cow::Borrowed, Layout};

            /// The kind of a tree node: a rule of the grammar, in written order.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum Rule {
                #(#[doc = #docs] #variants,)*
            }

            impl Rule {
                /// Every rule. `rule as usize` is its position.
                pub const ALL: [Self; #count] = [#(Self::#variants),*];

                /// The name as the grammar spells it.
                #[must_use]
                pub fn name(self) -> &'static str {
                    &LAYOUT.rules[self as usize]
                }
            }

            pub static LAYOUT: Layout<'static> = Layout {
                shapes: &[#(#shapes),*],
                parts: &[#(#parts),*],
                rules: &[#(Borrowed(#rules)),*],
                tokens: &[#(Borrowed(#tokens)),*],
                has_leaves: #has_leaves,
                labels: &[#(Borrowed(#labels)),*],
            };

            pub fn rule(node: u16) -> Rule {
                Rule::ALL[node as usize]
            }
        }
    }
}

/// Names in upper camel case. Those that would then collide stay as written.
fn variants(rules: &[Cow<'_, str>]) -> Vec<Ident> {
    let mut uses: Map<String, usize> = Map::new();
    for name in rules {
        *uses.entry(camel_case(name)).or_default() += 1;
    }
    let mut taken: Set<String> = ["ALL", "name", "Self", "self", "super", "crate", "_"]
        .into_iter()
        .map(String::from)
        .collect();
    let variant = |written: &Cow<'_, str>| {
        let mut name = camel_case(written);
        if uses[&name] > 1 || !name.starts_with(char::is_alphabetic) {
            name = written.replace(is_foreign, "_");
        }
        if name.starts_with(char::is_numeric) {
            name.insert(0, '_');
        }
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        let may_be_keyword = name.chars().all(|letter| letter.is_ascii_lowercase());
        (if may_be_keyword { Ident::new_raw } else { Ident::new })(&name, Span::call_site())
    };
    rules.iter().map(variant).collect_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(rules: &str) -> String {
        let rules: Vec<Cow<'_, str>> = rules.split(' ').map(Cow::from).collect();
        variants(&rules).iter().map(Ident::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn every_rule_gets_a_variant_of_its_own() {
        assert_eq!(named("expr if_stat E type été a-b"), "Expr IfStat E Type Été AB");
        assert_eq!(named("type Type a_b aB a-b"), "r#type Type a_b aB a_b_");
        assert_eq!(named("self ALL _1 name Name"), "Self_ ALL_ _1 name_ Name");
    }
}
