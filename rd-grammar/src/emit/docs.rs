//! The grammar in the generated documentation: its BNF, with the doc comments beside it.

use crate::grammar::Pattern;
use crate::lower::spell_regex;
use crate::syntax::ast::{Alternative, File, Guard, Item, ItemKind, Rule};

/// Longer rules get a line for each alternative.
const MAX_WIDTH: usize = 80;

/// The documentation of the module. Each doc comment starts a new block of BNF.
pub(super) fn of_module(file: &File) -> String {
    let mut docs = match comment(&file.header.docs) {
        text if text.is_empty() => format!("The parser of the grammar `{}`.", file.header.name),
        text => text,
    };
    docs += "\n\n# Grammar";
    let rules = file.rules.iter().enumerate().map(|(index, rule)| {
        // An entry's comment is on its function. An example in it must not run twice.
        let is_entry = rule.public || (index == 0 && file.rules.iter().all(|it| !it.public));
        (if is_entry { &[][..] } else { &rule.docs }, bnf(rule))
    });
    let tokens = file.tokens.iter().map(|token| {
        let head =
            token.name.as_ref().map_or("skip".to_owned(), |it| format!("token {} =", it.value));
        (&token.docs[..], format!("{head} {}", pattern(&token.pattern)))
    });
    let declarations: Vec<(&[String], String)> = rules.chain(tokens).collect();
    for run in declarations.chunk_by(|one, next| one.0.is_empty() && next.0.is_empty()) {
        let lines: Vec<&str> = run.iter().map(|(_, text)| text.as_str()).collect();
        docs += &format!("\n\n{}\n\n{}", comment(run[0].0), block(&lines.join("\n")));
    }
    docs
}

/// The documentation of an entry's function.
pub(super) fn of_entry(rule: &Rule) -> String {
    let (name, comment, bnf) = (&rule.name.value, comment(&rule.docs), block(&bnf(rule)));
    format!("{comment}\n\nParses the whole input as `{name}`.\n\n{bnf}\n\n# Errors\n\nThe first error in the input, or that of an action.")
        .trim_start()
        .to_owned()
}

fn comment(lines: &[String]) -> String {
    let lines: Vec<&str> = lines.iter().map(|it| it.strip_prefix(' ').unwrap_or(it)).collect();
    lines.join("\n")
}

/// A literal may hold backticks, but never starts a line.
fn block(text: &str) -> String {
    format!("```text\n{text}\n```")
}

fn bnf(rule: &Rule) -> String {
    let mut head = rule.name.value.clone();
    if !rule.parameters.is_empty() {
        let names: Vec<&str> = rule.parameters.iter().map(|it| it.name.value.as_str()).collect();
        head += &format!("<{}>", names.join(", "));
    }
    let alternatives: Vec<String> = rule.alternatives.iter().map(alternative).collect();
    let line = format!("{head} ::= {}", alternatives.join(" | "));
    if line.len() <= MAX_WIDTH {
        return line;
    }
    let indent = " ".repeat(head.chars().count() + 3);
    format!("{head} ::= {}", alternatives.join(&format!("\n{indent}| ")))
}

fn alternative(alternative: &Alternative) -> String {
    let guards = alternative.guards.iter().map(|guard| match guard {
        Guard::Items { negated, item: it } => {
            format!("{}{}", if *negated { '!' } else { '&' }, item(it))
        }
        Guard::Rust(_) => "&{ … }".to_owned(),
    });
    let words: Vec<String> =
        guards.chain(alternative.items.iter().map(|it| item(&it.item))).collect();
    if words.is_empty() { "empty".to_owned() } else { words.join(" ") }
}

fn item(whole: &Item) -> String {
    let operand = |inner: &Item| match &inner.kind {
        ItemKind::Optional(_) | ItemKind::Repeat { .. } => format!("({})", item(inner)),
        ItemKind::Group(alternatives) => match &alternatives[..] {
            [only]
                if only.guards.is_empty()
                    && matches!(&only.items[..], [it] if matches!(it.item.kind, ItemKind::Name(..) | ItemKind::Literal(_))) =>
            {
                alternative(only)
            }
            _ => item(inner),
        },
        _ => item(inner),
    };
    match &whole.kind {
        ItemKind::Literal(text) => format!("{text:?}"),
        ItemKind::Regex(regex) => raw(regex),
        ItemKind::Name(name, arguments) if arguments.is_empty() => name.value.clone(),
        ItemKind::Name(name, arguments) => {
            format!("{}<{}>", name.value, arguments.iter().map(item).collect::<Vec<_>>().join(", "))
        }
        ItemKind::Group(inside) => {
            format!("({})", inside.iter().map(alternative).collect::<Vec<_>>().join(" | "))
        }
        ItemKind::Optional(inner) => format!("{}?", operand(inner)),
        ItemKind::Repeat { item: inner, separator, at_least_one } => {
            let mark = if *at_least_one { '+' } else { '*' };
            match separator {
                Some(separator) => {
                    format!("{} {mark}{mark} {}", operand(inner), operand(separator))
                }
                None => format!("{}{mark}", operand(inner)),
            }
        }
    }
}

fn pattern(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Literal(text) => format!("{text:?}"),
        Pattern::Regex(regex) => raw(regex),
        Pattern::Fenced { open, open_is_regex: true, close } => {
            format!("fenced({}, {close:?})", raw(open))
        }
        Pattern::Fenced { open, close, .. } => format!("fenced({open:?}, {close:?})"),
        Pattern::Nested { open, close } => format!("nested({open:?}, {close:?})"),
    }
}

/// Its further lines are indented, so that none of them closes the block.
fn raw(regex: &str) -> String {
    spell_regex(regex).replace('\n', "\n    ")
}
