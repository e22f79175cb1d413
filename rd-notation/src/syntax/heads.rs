//! Recognises the start of a declaration by looking ahead.
//!
//! No word is reserved, since a specification may well have a rule called `token` or `mode`. What follows a word says
//! what it is:
//!
//! ```text
//! token NUM = r"[0-9]+";      declares a token
//! token ::= NUM | NAME;       is a rule, because an arrow follows the word
//! a ::= b c  d: i64 ::= e;    lacks a `;` before `d`, because a type and an arrow follow `d`
//! ```

use proc_macro2::Delimiter;
use rd_bnf::util::Map;

use super::cursor::Cursor;
use super::token::{Kind, Token};

/// The most tokens that [`skip_type`] passes. It is tried at every label of a rule, so without a bound a long rule
/// would take quadratic time. The value is arbitrary, and far more than a hand-written type has.
const MAX_HEAD: usize = 512;

/// What a declaration declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Head {
    Header,
    Token,
    Skip,
    Mode,
    Precedence,
    Soft,
    Split,
    LineEnd,
    Extern,
    Include,
    Rule,
}

/// The kind of the declaration that starts here, after its attributes.
pub(super) fn classify(cursor: Cursor<'_>) -> Head {
    let mut next = cursor.after(1);
    if next.at_arrow() || next.at_colon() || next.at("=") || next.at("<") {
        return Head::Rule;
    }
    match cursor.word() {
        Some("mod") => Head::Header,
        // `pub(crate) mod calc;` is the header, but `pub mod ::= …;` is a rule called `mod`.
        Some("pub") => {
            next.enter(Delimiter::Parenthesis);
            if next.word() == Some("mod") && next.after(1).word().is_some() {
                Head::Header
            } else {
                Head::Rule
            }
        }
        Some("token") => Head::Token,
        Some("skip") => Head::Skip,
        Some("mode") => Head::Mode,
        Some("precedence") => Head::Precedence,
        Some("soft") => Head::Soft,
        Some("split") => Head::Split,
        Some("line_end") => Head::LineEnd,
        Some("extern") => Head::Extern,
        Some("include") => Head::Include,
        _ => Head::Rule,
    }
}

/// Passes the `pub` of `pub expr ::= …`, but not that of `pub ::= …`, where it is the rule's name.
pub(super) fn eat_pub(cursor: &mut Cursor<'_>) -> bool {
    let mut next = cursor.after(1);
    let is_modifier = next.enter(Delimiter::Parenthesis).is_some() || next.eat_name().is_some();
    is_modifier && cursor.eat_word("pub")
}

/// Whether a declaration starts here, which cannot be read as more items of a rule. If a rule is still open, its `;` is
/// missing.
pub(super) fn at_declaration(mut cursor: Cursor<'_>) -> bool {
    // `#[greedy]` starts a declaration, but `#[level("+")]` and `#[variant(Sum)]` start an alternative.
    if cursor.at("#") {
        let attribute = cursor.after(1).enter(Delimiter::Bracket);
        return attribute.is_some_and(|inside| !matches!(inside.word(), Some("level" | "variant")));
    }
    // `token NUM =`
    if cursor.word() == Some("token") && cursor.after(2).at("=") {
        return true;
    }
    eat_pub(&mut cursor);
    if cursor.eat_name().is_none() {
        return false;
    }
    // `list<X, Y> ::= …` has parameters. But in `a <b> ::= …`, `a` is the last item and `<b>` starts the next rule.
    if cursor.at("<") && !cursor.after(2).at(">") {
        skip_type(&mut cursor, true);
    }
    // `expr: i64 ::= …`
    if cursor.at_colon() {
        cursor.bump();
        skip_type(&mut cursor, false);
    }
    cursor.at_arrow()
}

/// Passes what can be one Rust type or, with `angles_only`, one pair of angle brackets.
pub(super) fn skip_type(cursor: &mut Cursor<'_>, angles_only: bool) {
    // `is_whole` says that the tokens so far are a complete type, so that another word must be an item. `may_return`
    // says that they end in `Fn(…)`, where `->` is part of the type and not the rule's arrow.
    let (mut depth, mut is_whole, mut previous) = (0_usize, false, "");
    let mut may_return = false;
    for _ in 0..MAX_HEAD {
        let Some(token) = cursor.peek() else { return };
        if cursor.at("->") && (may_return || depth > 0) {
            (*cursor, is_whole, may_return) = (cursor.after(2), false, false);
            continue;
        }
        let word = token.word().unwrap_or_default();
        may_return = matches!(previous, "fn" | "Fn" | "FnMut" | "FnOnce");
        let is_prefix = matches!(word, "dyn" | "impl" | "mut" | "const" | "unsafe" | "extern");
        is_whole = match token.kind {
            _ if cursor.at("::=") || token.is(';') || token.is('|') => return,
            // `Vec<`
            Kind::Punct('<', _) => {
                depth += 1;
                false
            }
            // `Vec<u8>` is complete, but `for<'a> Fn(…)` goes on.
            Kind::Punct('>', _) if depth > 0 => {
                depth -= 1;
                previous != "'" || cursor.after(1).word().is_none()
            }
            _ if depth > 0 => false,
            // `*const u8`
            Kind::Punct('*', _) if matches!(cursor.after(1).word(), Some("const" | "mut")) => false,
            // `std::string::String`, `&'a str`, `ty!(…)`
            Kind::Punct(':' | '&' | '\'' | '!', _) => false,
            // `u8` completes a type; `dyn` and the `a` of `'a` do not.
            Kind::Word(_) if !is_whole => !is_prefix && previous != "'",
            // `(u8, u8)`, `[u8; 4]`, or the arguments of `Fn(u8)`
            Kind::Group(..) if !is_whole || may_return => true,
            _ => return,
        };
        previous = if token.is('\'') || (previous == "'" && depth > 0) { "'" } else { word };
        cursor.bump();
        if angles_only && depth == 0 {
            return;
        }
    }
}

/// The names of the rules and tokens, and whether each has parameters.
///
/// This quick pass comes before the real one, because the body of a rule depends on later declarations: `a <b>` is a
/// use with an argument if `a` has parameters, and otherwise two items.
pub(super) fn declared_names(mut cursor: Cursor<'_>) -> Map<String, bool> {
    let mut names = Map::new();
    let (mut may_start, mut is_after_end) = (true, true);
    while let Some(token) = cursor.peek() {
        let mut head = cursor;
        let is_token = classify(head) == Head::Token && head.eat_word("token");
        eat_pub(&mut head);
        if may_start && let Some(name) = head.eat_name() {
            let has_parameters = head.at("<") && !head.at("<-");
            if has_parameters {
                skip_type(&mut head, true);
            }
            // `name = …` and `name : …` are rules with another tool's arrow, but only right after a `;` and attributes.
            // After other brackets they are part of a body: `( … ) name:item`, `( … ) name => { … }`.
            let is_foreign = (head.at("=") || head.at_colon()) && is_after_end;
            if is_token || is_foreign || head.at_arrow() || at_declaration(cursor) {
                *names.entry(name.value).or_insert(false) |= has_parameters;
            }
        }
        may_start = token.is(';') || matches!(token, Token { kind: Kind::Group(..), .. });
        let is_attribute = token.is('#') || token.inside(Delimiter::Bracket).is_some();
        is_after_end = token.is(';') || (is_after_end && is_attribute);
        cursor.bump();
    }
    names
}
