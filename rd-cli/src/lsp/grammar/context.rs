//! Tells in which part of the notation each lexeme stands, even in a declaration half written.

use std::ops::Range;

use super::lexemes::{Kind, Lexeme, lexemes};

#[derive(Clone, Copy, PartialEq)]
pub enum Context<'a> {
    /// Between declarations, or in one that is no rule, or before the `::=` of a rule.
    Declaration,
    /// After the `::=` of a rule.
    Items,
    /// In the braces of `precedence`.
    Precedence,
    /// In the brackets of an attribute.
    Attribute,
    /// In the parentheses of the attribute with this name.
    Argument(&'a str),
    /// In an action, a condition or a fallback.
    Rust,
}

/// The lexemes of a grammar, or of a part that starts with a declaration, each with the context
/// that holds after it.
pub fn in_context(
    text: &str,
    range: Range<usize>,
) -> impl Iterator<Item = (Lexeme<'_>, Context<'_>)> {
    use Context::*;
    let (mut context, mut outer, mut previous) = (Declaration, Vec::new(), ["", ""]);
    lexemes(text, range).map(move |lexeme| {
        match (context, lexeme.text) {
            _ if lexeme.kind == Kind::Comment => return (lexeme, context),
            (_, "(" | "[" | "{") => {
                outer.push(context);
                context = match (context, previous, lexeme.text) {
                    (Rust, ..) | (Items, [_, "=>" | "&"], "{") => Rust,
                    (Attribute, [_, "recover"], _) => Rust,
                    (Attribute, [_, name], _) => Argument(name),
                    (_, [_, "#"] | ["#", "!"], "[") => Attribute,
                    (Declaration, [_, "precedence"], "{") => Precedence,
                    _ => context,
                };
            }
            (_, ")" | "]" | "}") => context = outer.pop().unwrap_or(context),
            (Declaration, "::=" | "->") if outer.is_empty() => context = Items,
            // A bracket that the rule left open does not reach into the next.
            (Items, ";") => (context, outer) = (Declaration, Vec::new()),
            _ => {}
        }
        previous = [previous[1], lexeme.text];
        (lexeme, context)
    })
}

/// The lexemes of a declaration from one in its head on, up to its `;` or its closing brace.
pub fn rest_of_declaration(
    text: &str,
    start: usize,
) -> impl Iterator<Item = (Lexeme<'_>, Context<'_>)> {
    let (mut depth, mut is_over) = (0_usize, false);
    in_context(text, start..text.len()).take_while(move |(lexeme, context)| {
        let is_taken = !is_over;
        match (context, lexeme.text) {
            (Context::Declaration, "[" | "{") => depth += 1,
            (Context::Declaration, "]") => depth = depth.saturating_sub(1),
            (Context::Declaration, "}") => (is_over, depth) = (depth <= 1, depth.saturating_sub(1)),
            (Context::Declaration, ";") => is_over = depth == 0,
            _ => {}
        }
        is_taken
    })
}

/// `pub list<X: T>: Vec<T>`: a rule from its start up to its `::=`, on one line.
pub fn head(text: &str, start: usize) -> String {
    let head = rest_of_declaration(text, start).take_while(|(_, after)| *after != Context::Items);
    let end = head.last().map_or(start, |(lexeme, _)| lexeme.end());
    text[start..end].split_whitespace().collect::<Vec<_>>().join(" ")
}
