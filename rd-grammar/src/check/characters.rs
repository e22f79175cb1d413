//! Checks the forms that need `#[characters]`, and those that cannot stand beside it.

use rd_bnf::util::PushAll;
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::{Type, parse_regex};
use rd_notation::syntax::ast::{File, Location, Rule};

use super::Placeholders;

/// Reports and drops each declaration that does not fit the kind of grammar. Also gives each `#[leaf]` rule without a
/// type the type of its text.
pub(super) fn check(file: &mut File, found: &mut Vec<Diagnostic>) {
    match file.header.characters {
        Some(header) => refuse_lexer(file, header, found),
        None => {
            for location in file.rules.iter_mut().filter_map(|rule| rule.leaf.take()) {
                let message = "`#[leaf]` is for a grammar of characters";
                let help = "put `#[characters]` before the `mod` line, or declare a `token`";
                found.push(Diagnostic::new(Code::Characters, location, message).help(help));
            }
        }
    }
    for rule in file.rules.iter_mut().filter(|rule| rule.leaf.is_some() && rule.ty.is_none()) {
        found.push_all(action_of_leaf(rule));
        rule.ty = Type::text().tokens();
    }
}

fn action_of_leaf(rule: &Rule) -> Option<Diagnostic> {
    let alternative = rule.alternatives.iter().find(|alternative| alternative.action.is_some())?;
    let name = &rule.name.value;
    let message = format!("the value of the leaf `{name}` is its text, so it takes no action");
    let help = format!("write `{name}: Type ::= …` to give it a value of your own");
    Some(Diagnostic::new(Code::Characters, alternative.location, message).help(help))
}

fn refuse_lexer(file: &mut File, header: Location, found: &mut Vec<Diagnostic>) {
    let mut refuse = |location: Location, what: &str, help: &str| {
        let message = format!("{what} needs a lexer, and a grammar of characters has none");
        let fault = Diagnostic::new(Code::Characters, location, message);
        found.push(fault.label(header, "this makes it one").help(help));
    };
    let remove = "remove it, or remove `#[characters]`";
    for token in file.tokens.drain(..) {
        match token.name {
            Some(name) => {
                let help = format!("write `#[leaf] {} ::= …;`", name.value);
                refuse(name.location, "`token`", &help);
                file.unreadable.push(name.value);
            }
            None => {
                refuse(token.location, "`skip`", "let the rules say where white space may stand")
            }
        }
    }
    file.modes.drain(..).for_each(|mode| refuse(mode.location, "`mode`", remove));
    file.soft.drain(..).take(1).for_each(|first| refuse(first.location, "`soft`", remove));
    file.split.drain(..).take(1).for_each(|first| refuse(first.location, "`split`", remove));
    file.header.indent.take().into_iter().for_each(|indent| refuse(indent, "`#[indent]`", remove));
    if let Some(line_end) = file.line_end.take() {
        refuse(line_end.token.text().location, "`line_end`", remove);
    }
    if let Some(block) = file.external.take() {
        refuse(block.location, "`extern`", remove);
        file.unreadable
            .push_all(block.tokens.iter().map(|token| token.spelling.text().value.clone()));
    }
}

/// Whether a regular expression can be turned into rules over characters. A grammar of characters has no lexer that
/// would check it later.
pub(super) fn is_spellable(regex: &str, location: Location, found: &mut Vec<Diagnostic>) -> bool {
    let fault = parse_regex(regex).err().map(|cause| {
        Diagnostic::new(Code::BadPattern, location, format!("this pattern cannot be used: {cause}"))
    });
    fault.map(|fault| found.push(fault)).is_none()
}

/// Whether a literal has at least one character. In other grammars the lexer refuses an empty one.
pub(super) fn has_characters(text: &str, location: Location, found: &mut Vec<Diagnostic>) -> bool {
    if text.is_empty() {
        let fault = Diagnostic::new(Code::EmptyToken, location, "this literal has no character");
        found.push(fault.help("write `empty`, or leave it out"));
    }
    !text.is_empty()
}

/// Whether the later checks would report faults that only the placeholders cause. A placeholder is harmless as one
/// token like no other, but a grammar of characters would read its text character by character.
pub fn placeholders_mislead(file: &File, placeholders: &Placeholders) -> bool {
    file.header.characters.is_some() && !placeholders.is_empty()
}
