//! The declarations that describe tokens.

use proc_macro2::Delimiter;
use rd_bnf::grammar::Pattern;
use rd_bnf::util::PushAll;

use super::ast::{Extern, ExternToken, LineEnd, Text, TokenDeclaration};
use super::attributes::{Place, gather};
use super::cursor::{Cursor, Parse};
use super::declarations::Parser;
use super::heads::{Head, at_declaration, classify};
use super::token::to_stream;
use crate::diagnostics::{Code, Diagnostic};

impl Parser<'_> {
    /// `token NAME = pattern => path;` or `skip pattern;`
    pub fn token(
        &mut self,
        cursor: &mut Cursor<'_>,
        found: &[Cursor<'_>],
        mode: Option<&Text>,
    ) -> Parse<()> {
        let is_skip = cursor.word() == Some("skip");
        let attributes = self.attributes(found, if is_skip { Place::Skip } else { Place::Token });
        cursor.bump();
        let name = (!is_skip).then(|| cursor.name("the token's name")).transpose()?;
        if !is_skip {
            cursor.expect("=").map_err(|fault| fault.help("a token is `token NAME = r\"…\";`"))?;
        }
        let start = cursor.location();
        let pattern = pattern(cursor)?;
        let location = start.to(cursor.previous);
        if cursor.at("|") {
            let fault = cursor.expected("`;`");
            return Err(fault.help("a token has one pattern; put the `|` inside it: r\"a|b\""));
        }
        let path_ends = |ahead: &Cursor<'_>| ahead.at("#") || ahead.word() == Some("token");
        let extension = cursor.eat("=>").then(|| cursor.rust("the path of a function", path_ends));
        self.file.tokens.push(TokenDeclaration {
            name,
            pattern,
            location,
            extension: extension.transpose()?,
            mode: mode.cloned(),
            pop: attributes.flag("pop"),
            contextual: attributes.flag("contextual"),
            ignore_case: attributes.flag("ignore_case"),
            docs: attributes.docs,
            push: attributes.push,
            display_name: attributes.name,
            allow: attributes.allow,
        });
        self.semicolon(cursor)
    }

    /// `name { token …; skip …; }`, after `mode`.
    pub fn mode(&mut self, cursor: &mut Cursor<'_>) -> Parse<()> {
        let name = cursor.name("the mode's name")?;
        self.each(&mut cursor.group(Delimiter::Brace)?, &mut |parser, cursor| {
            let found = gather(cursor);
            match classify(*cursor) {
                Head::Token | Head::Skip => parser.token(cursor, &found, Some(&name)),
                _ => Err(cursor.expected("`token` or `skip`").help("rules stand outside modes")),
            }
        });
        if name.value != "main" {
            self.file.modes.push(name);
        }
        Ok(())
    }

    /// `"a" "b";`, after `soft` or `split`.
    pub fn literals(&mut self, cursor: &mut Cursor<'_>, head: Head) -> Parse<()> {
        let literals = if head == Head::Soft { &mut self.file.soft } else { &mut self.file.split };
        literals.push(cursor.eat_literal().ok_or_else(|| cursor.expected("a literal"))?);
        literals.push_all(std::iter::from_fn(|| cursor.eat_literal()));
        self.semicolon(cursor)
    }

    /// `";" after NAME ")";`, after `line_end`.
    pub fn line_end(&mut self, cursor: &mut Cursor<'_>) -> Parse<()> {
        let token = cursor.operator()?;
        if !cursor.eat_word("after") {
            return Err(cursor
                .expected("`after`")
                .help("write `line_end \";\" after NAME \")\";`"));
        }
        let mut after = vec![cursor.operator()?];
        while !cursor.is_empty() && !cursor.at(";") && !at_declaration(*cursor) {
            after.push(cursor.operator()?);
        }
        if let Some(first) = &self.file.line_end {
            let message = "there are two `line_end` declarations";
            return Err(Diagnostic::new(Code::Duplicate, token.text().location, message)
                .label(first.token.text().location, "the first is here"));
        }
        self.file.line_end = Some(LineEnd { token, after });
        self.semicolon(cursor)
    }

    /// `Tok { … }`, after `extern`.
    pub fn external(&mut self, cursor: &mut Cursor<'_>) -> Parse<()> {
        let location = cursor.previous;
        let ty = cursor
            .rust("the type of the tokens", |ahead| { *ahead }.enter(Delimiter::Brace).is_some())?;
        let mut tokens = Vec::new();
        self.each(&mut cursor.group(Delimiter::Brace)?, &mut |parser, cursor| {
            let start = *cursor;
            let token = parser.external_token(cursor);
            // A malformed `"+" = …;` leaves no name in `unreadable`, so any token may be the one that was lost.
            if token.is_err() {
                parser.file.partial |= start.word().is_none();
            }
            tokens.push(token?);
            parser.semicolon(cursor)
        });
        match &mut self.file.external {
            None => self.file.external = Some(Extern { ty, location, tokens }),
            Some(first) => {
                let fault =
                    Diagnostic::new(Code::Duplicate, location, "there are two `extern` blocks");
                self.diagnostics.push(fault.label(first.location, "the first is here"));
                first.tokens.append(&mut tokens);
            }
        }
        Ok(())
    }

    /// `NUM: i64 = Tok::Num(n) => n` or `"+" = Tok::Plus`
    fn external_token(&mut self, cursor: &mut Cursor<'_>) -> Parse<ExternToken> {
        let attributes = self.attributes(&gather(cursor), Place::ExternToken);
        let spelling = cursor.operator()?;
        let ty =
            cursor.eat(":").then(|| cursor.rust("a type", |ahead| ahead.at("="))).transpose()?;
        cursor.expect("=")?;
        let pattern = code_before(cursor, "=>", "a Rust pattern")?;
        let value = match ty {
            // `NUM: i64 = Tok::Num(n) => n`
            Some(ty) => {
                let help = "a token with a type says how to get its value: `= Tok::Num(n) => n`";
                cursor.expect("=>").map_err(|fault| fault.help(help))?;
                Some((ty, code_before(cursor, ";", "the token's value")?))
            }
            // `NUM = Tok::Num(n) => n`
            None if cursor.at("=>") => {
                let help = format!("a token with a value needs a type: `{spelling}: Type = …`");
                return Err(cursor.expected("`;`").help(help));
            }
            // `"+" = Tok::Plus`
            None => None,
        };
        let (display_name, allow) = (attributes.name, attributes.allow);
        Ok(ExternToken { spelling, pattern, value, display_name, allow })
    }
}

/// Passes a Rust pattern or expression up to `end`. Unlike [`Cursor::rust`] it does not pair angle brackets, since here
/// `<` may be a comparison.
fn code_before(cursor: &mut Cursor<'_>, end: &str, what: &str) -> Parse<proc_macro2::TokenStream> {
    let start = *cursor;
    while !cursor.is_empty() && !cursor.at(";") && !cursor.at(end) {
        cursor.bump();
    }
    let tokens = cursor.since(start);
    if tokens.is_empty() { Err(cursor.expected(what)) } else { Ok(to_stream(tokens)) }
}

/// `r"[0-9]+"`, `"if"`, `fenced("<!--", "-->")` or `nested("(*", "*)")`
fn pattern(cursor: &mut Cursor<'_>) -> Parse<Pattern> {
    let is_fenced = cursor.eat_word("fenced");
    if !is_fenced && !cursor.eat_word("nested") {
        let (text, is_raw) =
            cursor.string("a pattern: r\"…\", \"…\", `fenced(…)` or `nested(…)`")?;
        return Ok(if is_raw { Pattern::Regex(text.value) } else { Pattern::Literal(text.value) });
    }
    let mut inside = cursor.group(Delimiter::Parenthesis)?;
    let (open, open_is_regex) = inside.string("the opener, in quotes")?;
    inside.expect(",")?;
    let (close, close_is_regex) = inside.string("the closer, in quotes")?;
    inside.eat(",");
    inside.expect_end()?;
    if !is_fenced && (open_is_regex || close_is_regex) {
        let location = if close_is_regex { close.location } else { open.location };
        let message = "the delimiters of `nested` cannot be regular expressions";
        return Err(Diagnostic::new(Code::BadPattern, location, message)
            .help("write this text as a plain string, without `r`"));
    }
    let (open, close) = (open.value, close.value);
    Ok(if is_fenced {
        Pattern::Fenced { open, open_is_regex, close, close_is_regex }
    } else {
        Pattern::Nested { open, close }
    })
}
