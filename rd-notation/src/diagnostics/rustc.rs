//! Diagnostics as Rust code that makes the compiler print them.
//!
//! On stable Rust a macro can give an error one place and one text, and cannot warn at all. So
//! further places are quoted in the text, and a warning is the use of a deprecated macro.

extern crate proc_macro;

use proc_macro2::{Ident, TokenStream};
use rd_bnf::util::Reduce;

use super::Diagnostic;
use crate::source::{Location, Source};
use crate::template::{CollectCode, quote_spanned};

/// The most lines of one place that are quoted: enough to recognise it, without printing a long rule whole.
const MAX_LINES: usize = 3;

/// Items that make rustc report each of the diagnostics.
pub fn for_rustc(diagnostics: &[Diagnostic], sources: &[Source]) -> TokenStream {
    diagnostics.iter().map(|diagnostic| item(diagnostic, &text(diagnostic, sources))).collect_code()
}

fn item(diagnostic: &Diagnostic, text: &str) -> TokenStream {
    let Location { first, last, .. } = diagnostic.labels[0].location;
    // rustc marks a call from its first token to its last.
    if diagnostic.is_error() {
        let mut call = quote_spanned!(first=> ::core::compile_error!);
        call.extend(quote_spanned!(last=> { #text }));
        return call;
    }
    let name = Ident::new("grammar_warning", first);
    quote_spanned! {first=>
        const _: () = {
            #[deprecated = #text]
            macro_rules! #name { () => {} }
            #name! {}
        };
    }
}

fn text(diagnostic: &Diagnostic, sources: &[Source]) -> String {
    let Diagnostic { code, message, labels, notes, help, .. } = diagnostic;
    let mut lines = vec![format!("[{}] {message}", code.name())];
    let home = in_rust_file(labels[0].location).map(|(source, ..)| source.name);
    let mut say = |kind: &str, text: &str| {
        lines.push(format!("{kind}: {}", text.replace('\n', "\n      ")));
    };
    notes.iter().for_each(|note| say("note", note));
    for (index, label) in labels.iter().enumerate() {
        // rustc itself shows the main place, unless that is in an included file. If there are several labelled places,
        // such as the two sides of a conflict, all are quoted so that they can be read together.
        let quoted = match label.location.extent {
            Some(at) => Some(quote(&sources[at.source], at.start, at.end, true)),
            None if labels.len() == 1 || label.text.is_empty() => None,
            None => in_rust_file(label.location).map(|(source, start, end)| {
                quote(&source, start, end, home.as_ref() != Some(&source.name))
            }),
        };
        match (&*label.text, quoted) {
            ("", None) => {}
            ("", Some(quoted)) => say("note", &format!("in the included file{quoted}")),
            (text, Some(quoted)) => say("note", &format!("{text}{quoted}")),
            (text, None) if index == 0 => say("note", &format!("{text} (marked below)")),
            (text, None) => say("note", text),
        }
    }
    help.iter().for_each(|help| say("help", help));
    lines.join("\n")
}

/// The Rust file that holds a place, and the bytes in it, where the compiler tells.
fn in_rust_file(location: Location) -> Option<(Source, usize, usize)> {
    if !proc_macro::is_available() {
        return None;
    }
    let (first, last) = (location.first.unwrap(), location.last.unwrap().end());
    let text = std::fs::read_to_string(first.local_file()?).ok()?;
    let source = Source::new(&first.file(), &text);
    let start = source.offset(first.line(), first.column())?;
    let end = source.offset(last.line(), last.column()).filter(|_| last.file() == source.name);
    // An editor may be expanding text that is not saved yet, so the file on disk is trusted only if the token is there.
    let token = first.source_text().filter(|token| source.text[start..].starts_with(token))?;
    Some((source, start, end.unwrap_or(0).max(start + token.len())))
}

/// The lines of a place with carets under it, as rustc shows them.
fn quote(source: &Source, start: usize, end: usize, with_name: bool) -> String {
    let mut quoted = if with_name { format!(", at {}:", source.place(start)) } else { ":".into() };
    let width = |text: &str| text.replace('\t', "    ").chars().tally();
    let first_line = source.text[..start].matches('\n').tally() + 1;
    let gutter = (first_line + source.text[start..end].matches('\n').tally()).to_string().len();
    let mut at = source.text[..start].rfind('\n').map_or(0, |before| before + 1);
    for (number, line) in (first_line..).zip(source.text[at..].split('\n')).take(MAX_LINES) {
        let from = start.saturating_sub(at).max(line.len() - line.trim_start().len());
        let to = line.len().min(end - at).max(from);
        let (space, carets) = (width(&line[..from]), width(&line[from..to]).max(1));
        quoted += &format!("\n{number:gutter$} | {}", line.replace('\t', "    "));
        quoted += &format!("\n{:gutter$} | {}{}", "", " ".repeat(space), "^".repeat(carets));
        at += line.len() + 1;
        if at >= end {
            break;
        }
    }
    quoted
}
