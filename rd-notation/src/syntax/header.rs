//! The `mod` line.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};

use super::ast::{Argument, Generic, Header};
use super::attributes::Attributes;
use super::cursor::{Cursor, Parse};
use super::heads::at_declaration;
use super::token::to_stream;
use crate::diagnostics::{Code, Diagnostic};
use crate::identifiers::is_keyword;
use crate::template::quote;

/// A header with these attributes and, so far, no name.
pub(super) fn unnamed(attributes: Attributes) -> Header {
    Header {
        visibility: TokenStream::new(),
        name: Ident::new("grammar", Span::call_site()),
        location: None,
        start: None,
        generics: Vec::new(),
        arguments: Vec::new(),
        tree: attributes.flag("tree"),
        ast: attributes.flag("ast"),
        ll1: attributes.flag("ll1"),
        ordered: attributes.flag("ordered"),
        ignore_case: attributes.flag("ignore_case"),
        characters: attributes.flag("characters"),
        no_skip: attributes.flag("no_skip"),
        indent: attributes.flag("indent"),
        runtime: attributes.runtime.unwrap_or_else(|| quote!(::rd_runtime)),
        docs: attributes.docs,
        rust_lints: attributes.rust_lints,
        allow: attributes.allow,
    }
}

/// `pub mod name<'a, T>(argument: Type) where T: Bound`
pub(super) fn parse(cursor: &mut Cursor<'_>, header: &mut Header) -> Parse<()> {
    let start = *cursor;
    if cursor.eat_word("pub") {
        cursor.enter(Delimiter::Parenthesis);
    }
    header.visibility = to_stream(cursor.since(start));
    cursor.eat_word("mod");
    header.name = binding(cursor, "the module's name")?;
    (header.start, header.location) = (Some(start.location()), Some(cursor.previous));
    if cursor.eat("<") {
        while !cursor.eat(">") {
            header.generics.push(generic(cursor)?);
            if !cursor.at(">") {
                cursor.expect(",")?;
            }
        }
    }
    if let Some(mut inside) = cursor.enter(Delimiter::Parenthesis) {
        while !inside.is_empty() {
            let name = binding(&mut inside, "the name of an argument")?;
            if header.arguments.iter().any(|argument| argument.name == name) {
                let message = format!("there are two arguments called `{name}`");
                return Err(Diagnostic::new(Code::Duplicate, inside.previous, message));
            }
            inside.expect(":")?;
            header
                .arguments
                .push(Argument { name, ty: inside.rust("a type", |ahead| ahead.at(","))? });
            if !inside.is_empty() {
                inside.expect(",")?;
            }
        }
    }
    where_clause(cursor, &mut header.generics)
}

/// `where T: Bound, 'a: 'b`, whose bounds join those in the angle brackets.
fn where_clause(cursor: &mut Cursor<'_>, generics: &mut [Generic]) -> Parse<()> {
    // In `mod calc  where ::= …;` the `mod` line lacks its `;`, and `where` is the name of a rule.
    if at_declaration(*cursor) || !cursor.eat_word("where") {
        return Ok(());
    }
    while !cursor.is_empty() && !cursor.at(";") {
        let start = cursor.location();
        let bounded = cursor.rust("a type parameter", |ahead| ahead.at(":"))?.to_string();
        let generic = generics.iter_mut().find(|generic| generic.name.to_string() == bounded);
        let Some(generic) = generic.filter(|_| cursor.at_colon()) else {
            let message = "`where` can bound only a parameter of the `mod` line";
            return Err(Diagnostic::new(Code::Syntax, start, message)
                .help("write the bound on the parameter, as in `where T: Iterator<Item: Clone>`"));
        };
        cursor.bump();
        let bounds = cursor.rust("a bound", |ahead| ahead.at(","))?;
        if !generic.bounds.is_empty() {
            generic.bounds.extend(quote!(+));
        }
        generic.bounds.extend(bounds);
        cursor.eat(",");
    }
    Ok(())
}

/// `'a`, `T: Bound`
fn generic(cursor: &mut Cursor<'_>) -> Parse<Generic> {
    let start = *cursor;
    let is_lifetime = cursor.eat("'");
    binding(cursor, "a lifetime or a type parameter")?;
    let name = to_stream(cursor.since(start));
    let bounds = if cursor.eat(":") {
        cursor.rust("a bound", |ahead| ahead.at(",") || ahead.at(">"))?
    } else {
        TokenStream::new()
    };
    Ok(Generic { name, bounds, is_lifetime })
}

/// Reads a name that generated code uses unchanged, such as a label, and so must not be a keyword of Rust.
pub(super) fn binding(cursor: &mut Cursor<'_>, what: &str) -> Parse<Ident> {
    let start = *cursor;
    let ident = cursor.ident(what)?;
    match start.word().unwrap_or_default() {
        "_" | "self" | "Self" | "super" | "crate" => Err(start.expected(what)),
        // `gen` is a keyword only from the edition of 2024 on.
        word if word != "gen" && is_keyword(word) => Err(start
            .expected(what)
            .help(format!("`{ident}` is a keyword of Rust: write `r#{ident}`"))),
        _ => Ok(ident),
    }
}
