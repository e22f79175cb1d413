//! Grammars of other tools, in our notation.
//!
//! ```text
//! text -> read -> model -> resolve -> print -> text
//!          `-> patterns
//! ```
//!
//! ```
//! use rd_cli::import::{Format, import};
//! use rd_grammar::source::Source;
//!
//! let source = Source::new("sum.bnf", "E -> E + id | id");
//! let imported = import(Format::Bnf, source, None, &|_| Ok(None));
//! assert!(imported.result.unwrap().text.ends_with("pub E ::= E \"+\" \"id\" | \"id\";\n"));
//! ```

mod expr;
mod model;
mod names;
mod order;
mod patterns;
mod print;
mod read;
mod report;
mod resolve;

use std::path::Path;

use rd_grammar::source::Source;

pub use print::Printed;
pub use report::{Neighbours, Remark, RemarkKind};

use model::Rule;
use names::Names;
use report::{ReadResult, Report};

/// A notation that can be imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// BNF as lectures write it. If its terminals have quotes, it may use EBNF.
    Bnf,
    /// The EBNF of ISO 14977, Wirth or the W3C.
    Ebnf,
    /// The ABNF of RFC 5234 and RFC 7405.
    Abnf,
    /// Yacc, Bison or grmtools.
    Yacc,
    /// ANTLR 4.
    Antlr,
}

/// What an import gives.
#[derive(Debug)]
pub struct Import {
    /// The grammar, or the error that stopped the import.
    pub result: Result<Printed, Remark>,
    /// What could not be carried over, in written order.
    pub losses: Vec<Remark>,
    /// The texts that remarks point into. The first is the one given.
    pub sources: Vec<Source>,
}

/// Imports a grammar. A rule that is printed as `entry` becomes the only entry. `neighbours` finds
/// the files that belong to the grammar: those that ANTLR names, and the `.l` file of Yacc.
pub fn import(
    format: Format,
    source: Source,
    entry: Option<&str>,
    neighbours: Neighbours<'_>,
) -> Import {
    let mut report = Report { sources: Vec::new(), losses: Vec::new(), neighbours };
    let result = convert(format, &source, entry, &mut report);
    for loss in &mut report.losses {
        loss.places.sort();
        loss.places.dedup();
    }
    report.losses.sort_by_key(|loss| loss.places[0]);
    Import { result, losses: report.losses, sources: report.sources }
}

fn convert(
    format: Format,
    source: &Source,
    entry: Option<&str>,
    report: &mut Report<'_>,
) -> ReadResult<Printed> {
    let stem =
        Path::new(&source.name).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    let (_, text) = &report.add(source.clone())?;
    let format =
        if format == Format::Bnf && read::ebnf::is_w3c(text) { Format::Ebnf } else { format };
    let mut grammar = match format {
        Format::Abnf => read::abnf::read(text, report)?,
        Format::Bnf if !read::classroom::quotes_its_terminals(text) => {
            read::classroom::read(text, report)?
        }
        Format::Bnf => {
            read::classroom::doubt_bare_groups(text, report);
            read::ebnf::read(text, report)?
        }
        Format::Ebnf => read::ebnf::read(text, report)?,
        Format::Yacc => read::yacc::read(text, stem, report)?,
        Format::Antlr => read::antlr::read(text, report)?,
    };
    grammar.name.get_or_insert_with(|| stem.trim_matches(['<', '>']).to_owned());
    let names = Names::new(&grammar);
    let is_entry = |rule: &Rule| entry == Some(&names.of(&rule.head.name));
    if grammar.rules.iter().any(is_entry) {
        grammar.rules.iter_mut().for_each(|rule| rule.public = is_entry(rule));
    }
    match format {
        Format::Bnf | Format::Abnf => {}
        // Its alternatives have no order, so no sentence may be lost to a conflict.
        Format::Ebnf => {
            grammar.ordered = grammar.ordered
                || resolve::plan(&grammar).is_none_or(|plan| !plan.conflicts.is_empty());
        }
        Format::Yacc => resolve::as_yacc(&mut grammar),
        Format::Antlr => order::mark(&mut grammar),
    }
    Ok(print::print(&grammar))
}
