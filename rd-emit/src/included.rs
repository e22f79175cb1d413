//! Makes rustc say where in an included file the faulty Rust code stands.
//!
//! A macro on stable Rust cannot make a span in another file, so an error in included code points
//! at the `include`. But rustc does name the macro that an error comes from. So such code goes
//! through a macro of its own, whose name is its place: `rule_sum_in_calc_rd_line_12`.

use proc_macro2::{Ident, TokenStream};
use rd_bnf::grammar::NodeId;
use rd_bnf::util::{CollectVec, Reduce};
use rd_notation::source::{Location, Source};
use rd_notation::template::quote_spanned;

use super::Context;

impl Context<'_> {
    /// The expression `code`, which `rule` has at `location`, with that place in rustc's errors.
    pub(super) fn placed(
        &self,
        code: TokenStream,
        rule: NodeId,
        location: Location,
    ) -> TokenStream {
        let Some((source, offset)) = self.included_at(location) else { return code };
        // The `$` of a macro that the code defines would be taken for ours.
        if code.to_string().contains('$') {
            return code;
        }
        let line = source.text[..offset].matches('\n').tally() + 1;
        let name = format!("rule {} in {} line {line}", self.grammar.nodes[rule].name, source.name);
        let words = name
            .split(|character: char| !character.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty());
        let name = Ident::new(&words.collect_vec().join("_"), location.first);
        quote_spanned!(location.first=> { macro_rules! #name { () => { #code } } #name!() })
    }

    /// The included file that holds a place, and the offset in it.
    pub(super) fn included_at(&self, location: Location) -> Option<(&Source, usize)> {
        // The grammar's own text, if it was read from one, is the first source.
        let first_included = self.sources.len().checked_sub(self.file.includes.len())?;
        let extent = location.extent.filter(|extent| extent.source >= first_included)?;
        Some((self.sources.get(extent.source)?, extent.start))
    }
}
