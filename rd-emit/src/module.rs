//! The generated module as a whole.

use proc_macro2::{Literal, TokenStream};
use rd_bnf::util::{CollectVec, Id};
use rd_notation::source::Source;
use rd_notation::template::quote;
use rd_plan::plan::condense;
use rd_plan::program;

use super::automata::unread_functions;
use super::names::Names;
use super::signature::Signature;
use super::{Audience, Compiled, Context, UnknownType, docs, rules, tree};

/// The module of a grammar that has no conflict.
///
/// Actions and types must see the user's names and none of ours. So all that is generated lives
/// in private modules under names that start with `__`, and rules are methods.
pub fn emit(
    compiled: &Compiled,
    sources: &[Source],
    audience: Audience,
) -> Result<TokenStream, UnknownType> {
    let Compiled { file, lowered, plan, .. } = compiled;
    let condensed = &condense(plan);
    let (names, signature) = (Names::new(condensed), Signature::new(&file.header));
    let context = Context {
        file,
        sources,
        code: &lowered.code,
        origins: &lowered.origins,
        written: &lowered.grammar,
        grammar: &plan.grammar,
        plan: condensed,
        full_plan: plan,
        tables: &program::encode_with_scans(plan, &unread_functions(plan, &lowered.code)),
        names,
        signature,
        logs: None,
    };
    let (visibility, name) = (&file.header.visibility, &file.header.name);
    let (docs, lints) = (docs::of_module(file), &file.header.rust_lints);
    let runtime = &file.header.runtime;
    let includes = file.includes.iter().map(|path| path.to_string_lossy()).collect_vec();
    let (tokens, lexer) = (context.token_constants(), context.lexer(&compiled.lexer));
    let (parser, actions) = (context.parser(), context.actions());
    let is_fused = context.fuses_trees(&compiled.lexer);
    let (rules, jobs) = (rules::rules(&context)?, context.jobs(is_fused));
    let (entries, exported) = context.entries();
    let layout = file.header.tree.map(|_| program::layout(&plan.grammar));
    let tree = layout.as_ref().map(tree::items);
    let tree_parser = layout.map(|layout| context.tree_parser(&layout, is_fused)).transpose()?;
    let rule_enum = file.header.tree.map(|_| {
        quote!(
            pub use self::__parser::__tree::Rule;
        )
    });
    let navigation = (audience == Audience::Editor).then(|| context.navigation());
    let (ast, for_ast) = context.ast();
    Ok(quote! {
        #[doc = #docs]
        #[allow(unreachable_pub, unused_imports, clippy::wildcard_imports, #(#lints),*)]
        #visibility mod #name {
            use super::*;
            pub use self::__parser::__entries::{#(#exported),*};
            #rule_enum #ast

            #[allow(
                dead_code, non_camel_case_types, non_snake_case, private_bounds, private_interfaces,
                unreachable_code, unreachable_pub, unused_assignments, unused_braces, unused_labels, unused_mut,
                unused_parens, unused_qualifications, unused_variables, clippy::all, clippy::nursery,
                clippy::pedantic
            )]
            mod __parser {
                use super::super::*;
                use #runtime::__private as __rt;
                #for_ast

                #(const _: &[__rt::U8] = __rt::include_bytes!(#includes);)*

                #rules #actions #parser #jobs #entries #tokens #lexer #tree #tree_parser #navigation
            }
        }
    })
}

impl Context<'_> {
    fn token_constants(&self) -> TokenStream {
        let names = &*self.names.tokens;
        let kinds = self
            .names
            .tokens
            .ids()
            .map(|token| Literal::usize_unsuffixed(token.index()))
            .collect_vec();
        quote!(mod __tok { #(pub const #names: u16 = #kinds;)* })
    }
}
