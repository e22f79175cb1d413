//! The body of a rule: alternatives and their items.
//!
//! This is recursive descent, with a method for each of these rules:
//!
//! ```text
//! alternatives ::= alternative ++ "|";
//! alternative  ::= attribute* labelled* ("=>" block)?;
//! labelled     ::= ("mut"? NAME ":")? item | guard;
//! guard        ::= "&" block | ("&" | "!") item;
//! item         ::= suffixed ("-" suffixed)*;
//! suffixed     ::= primary ("?" | "*" | "+" | ("**" | "++") primary | count)*;
//! primary      ::= NAME arguments? | LITERAL | REGEX | group;
//! ```

use proc_macro2::Delimiter;
use rd_bnf::util::{CollectVec, Map};

use super::ast::{Alternative, Count, Guard, Item, ItemKind, Labelled, Location, Rule, Text};
use super::attributes::{Attributes, Place, gather};
use super::counts::{eat_count, is_count};
use super::cursor::{Cursor, Parse};
use super::declarations::Parser;
use super::header::binding;
use super::heads::at_declaration;
use super::token::{Kind, MAX_DEPTH, Token, too_deep};
use crate::diagnostics::{Code, Diagnostic, Edit};

/// The most of `?`, `*`, `+`, `**` and `++` that may follow one item. Each wraps the item once more, and later passes
/// recurse over that nesting. The value is arbitrary: more than two are rarely of use.
pub const MAX_SUFFIXES: usize = 4;

const RANGE_HELP: &str = "a range of characters is a regular expression: r\"[a-z]\"";

impl Parser<'_> {
    pub fn body(&mut self, cursor: &mut Cursor<'_>, rule: &Rule) -> Parse<Vec<Alternative>> {
        let (declared, diagnostics) = (&self.declared, &mut *self.diagnostics);
        let has_exceptions = self.file.header.characters.is_some();
        Body { rule, declared, diagnostics, has_exceptions, depth: 0, met_slash: false }
            .alternatives(cursor)
    }
}

impl Alternative {
    /// An alternative with nothing in it.
    pub fn empty(location: Location) -> Self {
        Self {
            docs: Vec::new(),
            variant: None,
            level: None,
            items: Vec::new(),
            action: None,
            action_location: None,
            location,
        }
    }
}

struct Body<'a> {
    rule: &'a Rule,
    declared: &'a Map<String, bool>,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// Whether `-` is part of the notation, as it is under `#[characters]`.
    has_exceptions: bool,
    depth: usize,
    /// Whether `/` has been reported. A rule pasted from ABNF has many, and one error is enough.
    met_slash: bool,
}

impl Body<'_> {
    fn alternatives(&mut self, cursor: &mut Cursor<'_>) -> Parse<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative(cursor)?];
        while cursor.at("|") || cursor.at("/") {
            if cursor.at("/") && !std::mem::replace(&mut self.met_slash, true) {
                let message = "alternatives are separated by `|`, not `/`";
                let fault = Diagnostic::new(Code::ForeignNotation, cursor.location(), message);
                let fault = fault.replace_with("|");
                self.diagnostics
                    .push(fault.help("write `|`; the order of alternatives does not matter"));
            }
            cursor.bump();
            alternatives.push(self.alternative(cursor)?);
        }
        Ok(alternatives)
    }

    fn at_end(&self, cursor: Cursor<'_>) -> bool {
        cursor.peek().is_none_or(|next| next.is('|') || next.is('/') || next.is(';'))
            || (self.depth == 0 && at_declaration(cursor))
    }

    fn alternative(&mut self, cursor: &mut Cursor<'_>) -> Parse<Alternative> {
        let empty = Alternative::empty(cursor.previous);
        let Attributes { docs, variant, level, .. } =
            Attributes::read(&gather(cursor), Place::Alternative, self.diagnostics);
        let mut alternative = Alternative { docs, variant, level, ..empty };
        let start = *cursor;
        while !self.at_end(*cursor)
            && !cursor.at("=>")
            && !self.at_bare_action(*cursor, &alternative)
        {
            match cursor.word() {
                // `empty` and `ε` match nothing, unless the grammar declares the word or uses it as a label.
                Some(word @ ("empty" | "ε"))
                    if !self.is_declared(word) && !cursor.after(1).at_colon() =>
                {
                    cursor.bump();
                }
                _ => alternative.items.push(self.labelled(cursor)?),
            }
        }
        if !cursor.since(start).is_empty() {
            alternative.location = start.location().to(cursor.previous);
        }
        if self.at_end(*cursor) {
            return Ok(alternative);
        }
        // `n:NUM { n.parse()? }`
        if !cursor.eat("=>") {
            let fault =
                Diagnostic::new(Code::MissingArrow, cursor.location(), "this action has no `=>`");
            let fault = fault.note("without it, `{ x }` means `x` any number of times");
            let arrow = Edit::Insert(cursor.location(), "=> ".to_owned());
            self.diagnostics.push(fault.help("write `=> { … }`").edits(vec![arrow]));
        }
        alternative.action = cursor.code(Delimiter::Brace);
        if alternative.action.is_none() {
            return Err(cursor.expected("`{`").help("an action is a block: `=> { … }`"));
        }
        alternative.action_location = Some(cursor.previous);
        if self.at_end(*cursor) {
            return Ok(alternative);
        }
        let next = if self.depth == 0 { "`|` or `;`" } else { "`|` or the group's end" };
        let help =
            if cursor.at(",") { "remove the comma" } else { "an action ends its alternative" };
        Err(cursor.expected(next).help(help))
    }

    /// `&item`, `!item`, `&{ bool }`
    fn guard(&mut self, cursor: &mut Cursor<'_>) -> Parse<Guard> {
        let negated = cursor.at("!");
        cursor.bump();
        let at_brace = cursor.peek().is_some_and(|token| token.inside(Delimiter::Brace).is_some());
        if self.at_end(*cursor) || cursor.at("=>") || (negated && at_brace) {
            let help = "a guard is `&item`, `!item` or `&{ condition }`";
            return Err(cursor.expected("a name, a literal or `(`").help(help));
        }
        Ok(match cursor.code(Delimiter::Brace) {
            Some(block) => Guard::Rust(block),
            None => Guard::Item { negated, item: Box::new(self.item(cursor)?) },
        })
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.rule.parameters.iter().any(|parameter| parameter.name.value == name)
    }

    fn is_declared(&self, name: &str) -> bool {
        self.declared.contains_key(name) || self.is_parameter(name)
    }

    /// Whether the next braces end the alternative and hold Rust code: an action that lacks its `=>`.
    /// `n:NUM { n.len() }` has one, whereas `NUM { "," NUM }` ends in a repetition.
    fn at_bare_action(&self, cursor: Cursor<'_>, alternative: &Alternative) -> bool {
        let Some(inside) = cursor.peek().and_then(|token| token.inside(Delimiter::Brace)) else {
            return false;
        };
        let labels = alternative.items.iter().filter_map(|labelled| labelled.label.as_ref());
        let labels: Vec<String> = labels.map(ToString::to_string).collect_vec();
        let is_constant = |word: &str| matches!(word, "true" | "false" | "None");
        let is_rust_word = |word: &str| {
            (is_constant(word) || labels.iter().any(|label| label == word))
                && !self.is_declared(word)
        };
        let is_declared = |word: &str| self.is_declared(word);
        let marks = if self.has_exceptions { ".;%" } else { ".;-%" };
        self.at_end(cursor.after(1)) && looks_like_rust(inside, marks, &is_rust_word, &is_declared)
    }

    /// `mut label:item`
    fn labelled(&mut self, cursor: &mut Cursor<'_>) -> Parse<Labelled> {
        let has_label = |ahead: Cursor<'_>| ahead.word().is_some() && ahead.after(1).at_colon();
        let mutable = has_label(cursor.after(1)) && cursor.eat_word("mut");
        let location = cursor.location();
        let mut label = None;
        if has_label(*cursor) {
            label = Some(binding(cursor, "a label")?);
            cursor.bump();
        }
        if !cursor.at("&") && !cursor.at("!") {
            return Ok(Labelled { label, location, mutable, item: self.item(cursor)? });
        }
        if label.is_some() {
            let fault = Diagnostic::new(Code::Syntax, location, "a guard has no value to label");
            return Err(fault.help("remove the label"));
        }
        let kind = ItemKind::Guard(self.guard(cursor)?);
        let item = Item { kind, location: location.to(cursor.previous) };
        Ok(Labelled { label, location, mutable, item })
    }

    /// `a`, or under `#[characters]` the exception `a - b`.
    ///
    /// `a - b - c` is read as `a - (b | c)`, so that later passes need not recurse once for each `-`.
    fn item(&mut self, cursor: &mut Cursor<'_>) -> Parse<Item> {
        let kept = self.suffixed(cursor)?;
        let mut excluded = Vec::new();
        while self.has_exceptions && !cursor.at("->") && cursor.eat("-") {
            excluded.push(self.suffixed(cursor)?);
        }
        let Some(first) = excluded.first().map(|item| item.location) else { return Ok(kept) };
        let alone = |item: Item| {
            let location = item.location;
            let items = vec![Labelled { label: None, location, mutable: false, item }];
            Alternative { items, ..Alternative::empty(location) }
        };
        // `"a" - "z"` is meant as a range. As an exception it would silently match just "a".
        if let (ItemKind::Literal(_), [Item { kind: ItemKind::Literal(_), .. }]) =
            (&kept.kind, &excluded[..])
        {
            let fault = Diagnostic::new(
                Code::ForeignNotation,
                kept.location.to(first),
                "`-` makes an exception, not a range",
            );
            return Err(fault.help(RANGE_HELP));
        }
        let kind = match excluded.len() {
            1 => excluded.remove(0).kind,
            _ => ItemKind::Group(excluded.into_iter().map(alone).collect_vec()),
        };
        let excluded = Item { kind, location: first.to(cursor.previous) };
        let location = kept.location.to(cursor.previous);
        Ok(Item { kind: ItemKind::Except(Box::new(kept), Box::new(excluded)), location })
    }

    /// A primary item and its suffixes.
    fn suffixed(&mut self, cursor: &mut Cursor<'_>) -> Parse<Item> {
        let mut item = self.primary(cursor)?;
        for _ in 0..=MAX_SUFFIXES {
            let (start, at_least_one) = (item.location, cursor.at("+"));
            // `x?`
            let kind = if cursor.eat("?") {
                ItemKind::Optional(Box::new(item))
            } else if cursor.eat("**") || cursor.eat("++") {
                // `x ** ","`, `x ++ ","`
                if self.at_end(*cursor) || cursor.at("=>") {
                    return Err(cursor.expected("a separator, as in `x ** \",\"`"));
                }
                let separator = Some(Box::new(self.primary(cursor)?));
                ItemKind::Repeat { item: Box::new(item), separator, at_least_one, count: None }
            } else if cursor.eat("*") || cursor.eat("+") {
                // `x*`, `x+`
                ItemKind::Repeat {
                    item: Box::new(item),
                    separator: None,
                    at_least_one,
                    count: None,
                }
            } else if let count @ Some(Count { min, .. }) = eat_count(cursor)? {
                // `x{1,4}`
                ItemKind::Repeat {
                    item: Box::new(item),
                    separator: None,
                    at_least_one: min > 0,
                    count,
                }
            } else {
                return Ok(item);
            };
            item = Item { kind, location: start.to(cursor.previous) };
        }
        let message = format!("more than {MAX_SUFFIXES} of `?`, `*` and `+` follow this item");
        Err(Diagnostic::new(Code::Limit, item.location, message))
    }

    fn primary(&mut self, cursor: &mut Cursor<'_>) -> Parse<Item> {
        let start = cursor.location();
        if self.depth > MAX_DEPTH {
            return Err(too_deep(start));
        }
        self.depth += 1;
        let kind = match (cursor.eat_name(), cursor.peek().map(|token| &token.kind)) {
            // `expr`, `<expr>`, `list<expr>`
            (Some(name), _) => {
                self.arguments(cursor, &name).map(|arguments| ItemKind::Name(name, arguments))
            }
            // `( a | b )`, `[ a ]`, `{ a }`
            (_, Some(Kind::Group(delimiter, _))) => self.group(cursor, *delimiter),
            // `"if"`, `r"[0-9]+"`
            (_, Some(Kind::Literal(_) | Kind::Regex(_))) => {
                cursor.string("a string").map(|(text, is_raw)| {
                    if is_raw { ItemKind::Regex(text.value) } else { ItemKind::Literal(text.value) }
                })
            }
            _ => Err(not_an_item(*cursor)),
        };
        self.depth -= 1;
        Ok(Item { kind: kind?, location: start.to(cursor.previous) })
    }

    /// `( a | b )`, `[ a ]`, `{ a }`
    fn group(&mut self, cursor: &mut Cursor<'_>, delimiter: Delimiter) -> Parse<ItemKind> {
        let mut inside = cursor.group(delimiter)?;
        let kind = ItemKind::Group(self.alternatives(&mut inside)?);
        inside.expect_end()?;
        let item = |kind| Box::new(Item { kind, location: cursor.previous });
        Ok(match delimiter {
            Delimiter::Bracket => ItemKind::Optional(item(kind)),
            Delimiter::Brace => ItemKind::Repeat {
                item: item(kind),
                separator: None,
                at_least_one: false,
                count: None,
            },
            Delimiter::Parenthesis | Delimiter::None => kind,
        })
    }

    /// Reads the `<a, b>` of `list<a, b>`. BNF writes a plain name as `<a>` too, so `x <a>` is two items unless `x` is
    /// declared with parameters.
    fn arguments(&mut self, cursor: &mut Cursor<'_>, name: &Text) -> Parse<Vec<Item>> {
        let takes_some =
            self.declared.get(&name.value) == Some(&true) && !self.is_parameter(&name.value);
        let mut arguments = Vec::new();
        if cursor.at("<") && (takes_some || { *cursor }.eat_name().is_none()) {
            cursor.bump();
            while arguments.is_empty() || !cursor.eat(">") {
                arguments.push(self.item(cursor)?);
                if !cursor.at(">") && !cursor.eat(",") {
                    let help = "an argument is one item; put several in parentheses";
                    return Err(cursor.expected("`,` or `>`").help(help));
                }
            }
        }
        Ok(arguments)
    }
}

/// Whether the tokens in braces hold something that can occur in Rust code but not among items. `marks` is the
/// punctuation that only Rust has.
fn looks_like_rust(
    tokens: &[Token],
    marks: &str,
    is_rust_word: &dyn Fn(&str) -> bool,
    is_declared: &dyn Fn(&str) -> bool,
) -> bool {
    tokens.iter().enumerate().any(|(index, token)| {
        let before = index.checked_sub(1).map(|previous| &tokens[previous]);
        let after = tokens.get(index + 1);
        match &token.kind {
            // `{ n }`, where `n` is a label; but `{ n:NUM }` gives that label to an item.
            Kind::Word(word) => is_rust_word(word) && !after.is_some_and(|next| next.is(':')),
            // `{ a == b }`; but `{ x => { … } }` is a repetition with an action.
            Kind::Punct('=', _) => !after.is_some_and(|next| next.is('>')),
            // `format!(…)` calls a macro, and `name !(…)` is an item and a guard.
            Kind::Punct('!', _) => {
                before.and_then(Token::word).is_some_and(|word| !is_declared(word))
            }
            // `{ Expr::Nil }`
            Kind::Punct(':', joint) => *joint && after.is_some_and(|next| next.is(':')),
            // `{ a.len() }`
            Kind::Punct(mark, _) => marks.contains(*mark),
            // `{ 0 }`
            Kind::Other => true,
            // Items may hold Rust code in `=> { … }`, `&{ … }` and `#[…]`, so what is in those proves nothing.
            Kind::Group(..)
                if before.is_some_and(|previous| {
                    previous.is('>') || previous.is('&') || previous.is('#')
                }) =>
            {
                false
            }
            // `{ x{1,4} }`
            Kind::Group(Delimiter::Brace, inside) if before.is_some() && is_count(inside) => false,
            Kind::Group(_, inside) => looks_like_rust(inside, marks, is_rust_word, is_declared),
            Kind::Literal(_) | Kind::Regex(_) => false,
        }
    })
}

fn not_an_item(cursor: Cursor<'_>) -> Diagnostic {
    let fault = cursor.expected("a name, a literal or a group");
    let foreign =
        |help: &str| Diagnostic { code: Code::ForeignNotation, ..fault.clone().help(help) };
    match cursor.peek().map(|token| &token.kind) {
        // `"x" -> { … }`
        _ if cursor.at_arrow() => fault.help("an action follows `=>`; a new rule follows `;`"),
        // `name - keyword`
        _ if cursor.at("-") && cursor.after(1).word().is_some() => {
            foreign(&format!("{RANGE_HELP}; an exception `a - b` needs `#[characters]`"))
        }
        // `"a".."z"`
        _ if cursor.at("..") || cursor.at("-") => foreign(RANGE_HELP),
        // ISO's `a, b` and pest's `a ~ b`
        Some(Kind::Punct(',' | '~', _)) => {
            foreign("items follow each other with only a space between")
        }
        // `x ** !a`
        Some(Kind::Punct('&' | '!', _)) => fault.help("put this guard in parentheses: `( !a b )`"),
        // `a #[level("+")] b`
        Some(Kind::Punct('#', _)) => fault.help("an attribute stands before its alternative"),
        // LALRPOP's `<n:NUM>`
        Some(Kind::Punct('<', _)) if cursor.after(2).at_colon() => {
            foreign("a label needs no angle brackets: `label:item`")
        }
        // Yacc's `%prec UMINUS` and `%empty`
        Some(Kind::Punct('%', _)) => match cursor.after(1).word() {
            Some("prec") => foreign("put `#[level(…)]` before the alternative"),
            Some("empty") => foreign("write `empty`"),
            _ => fault.help("text to match stands in quotes"),
        },
        // `<if statement>`
        Some(Kind::Punct('<', _)) => fault.help("`<name>` holds one word; join words with `_`"),
        Some(Kind::Punct(';' | '|' | '>', _)) | None => fault,
        _ if cursor.at("=>") => fault,
        _ if cursor.at("=") => fault.help("text to match stands in quotes; a new rule follows `;`"),
        _ => fault.help("text to match stands in quotes"),
    }
}
