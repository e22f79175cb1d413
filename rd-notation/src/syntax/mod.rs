//! From Rust tokens, or text, to the grammar as written.
//!
//! A malformed declaration is reported and skipped up to its `;`, so one run finds every fault.
//!
//! | Module | Step |
//! |---|---|
//! | `token`, `scan` | get Rust tokens from the macro's input, or from a text |
//! | `include` | puts each included file in place of its `include` |
//! | `heads` | looks ahead to tell which kind of declaration comes next |
//! | `declarations` | reads the file, with `header`, `attributes`, `lexical` and `items` for its parts |
//! | `ast` | is the result |

pub mod ast;
mod attributes;
mod counts;
mod cursor;
mod declarations;
mod header;
mod heads;
mod include;
mod items;
mod lexical;
mod literal;
mod scan;
mod token;

use std::path::Path;

use proc_macro2::{Span, TokenStream};
use rd_bnf::util::CollectVec;

pub use attributes::attribute_names;
pub use counts::MAX_COUNT;
pub use declarations::KEYWORDS;
pub use include::Files;
pub use items::MAX_SUFFIXES;
pub use token::MAX_DEPTH;

use crate::diagnostics::Diagnostic;
use crate::source::{Extent, Source};

/// What reading a grammar gives.
#[derive(Default)]
pub struct Parsed {
    /// All that could be read. There is none if the brackets or literals are malformed.
    pub file: Option<ast::File>,
    /// The texts that locations refer to.
    pub sources: Vec<Source>,
    /// The faults of notation.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads what stands between the macro's braces. An `include` is relative to `include_base`.
pub fn parse(tokens: TokenStream, include_base: &Path) -> Parsed {
    let mut parsed = Parsed::default();
    let tokens = token::from_stream(tokens, &mut parsed.diagnostics);
    finish(tokens, Files::on_disk(include_base), parsed)
}

/// Reads the same from a text, which becomes the first of [`Parsed::sources`].
pub fn parse_text(source: Source, include_base: &Path) -> Parsed {
    parse_text_with(source, Files::on_disk(include_base))
}

/// As [`parse_text`], but `files` supplies the included files.
pub fn parse_text_with(source: Source, files: Files<'_>) -> Parsed {
    let mut parsed = Parsed::default();
    let tokens = scan::scan(&source.text, 0, Span::call_site(), &mut parsed.diagnostics);
    parsed.sources.push(source);
    match tokens {
        Some(tokens) => finish(tokens, files, parsed),
        None => parsed,
    }
}

/// Reads each `grammar!` of a Rust file, in written order. A file that is not Rust gives one
/// result, with the fault.
pub fn parse_rust(source: Source, include_base: &Path) -> Vec<Parsed> {
    parse_rust_with(source, Files::on_disk(include_base))
}

/// As [`parse_rust`], but `files` supplies the included files.
pub fn parse_rust_with(source: Source, files: Files<'_>) -> Vec<Parsed> {
    let mut diagnostics = Vec::new();
    let Some(tokens) = scan::scan(&source.text, 0, Span::call_site(), &mut diagnostics) else {
        return vec![Parsed { file: None, sources: vec![source], diagnostics }];
    };
    let mut bodies = Vec::new();
    token::find_invocations(tokens, &mut bodies);
    let fresh = || Parsed { sources: vec![source.clone()], ..Parsed::default() };
    bodies.into_iter().map(|body| finish(body, files, fresh())).collect_vec()
}

fn finish(tokens: Vec<token::Token>, files: Files<'_>, mut parsed: Parsed) -> Parsed {
    let extent = parsed.sources.first().map(|_| Extent { source: 0, start: 0, end: 0 });
    let start = ast::Location { extent, ..Span::call_site().into() };
    let mut includes = include::Includes::new(files, &mut parsed);
    let tokens = includes.expand(tokens);
    let (paths, partial) = (includes.paths, includes.failed);
    let mut file = declarations::parse_file(&tokens, start, partial, &mut parsed.diagnostics);
    // With no `pub` rule, the entry is the first rule. That means the first of the grammar's own text, so it is moved
    // before any that an earlier `include` brought in.
    let source = |location: ast::Location| location.extent.map(|extent| extent.source);
    let own = file.rules.iter().position(|rule| source(rule.name.location) == source(start));
    if let Some(first) = own.filter(|_| file.rules.iter().all(|rule| !rule.public)) {
        file.rules[..=first].rotate_right(1);
    }
    parsed.file = Some(ast::File { includes: paths, ..file });
    parsed
}
