//! Rules and patterns in the notation, without labels, types or actions.

use rd_bnf::grammar::{Pattern, spell_regex};
use rd_bnf::util::CollectVec;

use crate::syntax::ast::{Alternative, Guard, Item, ItemKind, Labelled, Rule};

/// The name of a rule, with its parameters.
pub fn head(rule: &Rule) -> String {
    let parameters = rule.parameters.iter().map(|parameter| parameter.name.value.clone());
    applied(&rule.name.value, parameters.collect_vec())
}

/// Its items, or `ε`.
pub fn alternative(alternative: &Alternative) -> String {
    let words: Vec<String> =
        alternative.items.iter().map(|labelled| item(&labelled.item)).collect_vec();
    if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
}

/// An item, with `[ x ]` as `x?` and `{ x }` as `x*`.
pub fn item(item: &Item) -> String {
    match &item.kind {
        ItemKind::Literal(text) => format!("{text:?}"),
        ItemKind::Regex(regex) => spell_regex(regex),
        ItemKind::Name(name, arguments) => {
            applied(&name.value, arguments.iter().map(self::item).collect_vec())
        }
        // An exception brings its own brackets.
        ItemKind::Group(group)
            if let [only] = &group[..]
                && let [Labelled { item: inner @ Item { kind: ItemKind::Except(..), .. }, .. }] =
                    &only.items[..] =>
        {
            self::item(inner)
        }
        ItemKind::Group(alternatives) => {
            format!("({})", alternatives.iter().map(alternative).collect_vec().join(" | "))
        }
        ItemKind::Guard(test) => guard(test),
        ItemKind::Optional(inner) => operand(inner) + "?",
        ItemKind::Except(kept, excluded) => {
            format!("({} - {})", self::item(kept), self::item(excluded))
        }
        ItemKind::Repeat { item, count: Some(count), .. } => format!("{}{count}", operand(item)),
        ItemKind::Repeat { item, separator, at_least_one, .. } => {
            let (item, mark) = (operand(item), if *at_least_one { '+' } else { '*' });
            match separator {
                Some(separator) => format!("{item} {mark}{mark} {}", operand(separator)),
                None => format!("{item}{mark}"),
            }
        }
    }
}

/// What follows `skip` or `token NAME =`.
pub fn pattern(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Literal(text) => format!("{text:?}"),
        Pattern::Regex(regex) => spell_regex(regex),
        Pattern::Fenced { open, open_is_regex, close, close_is_regex } => {
            let spell = |text: &str, is_regex| {
                if is_regex { spell_regex(text) } else { format!("{text:?}") }
            };
            format!("fenced({}, {})", spell(open, *open_is_regex), spell(close, *close_is_regex))
        }
        Pattern::Nested { open, close } => format!("nested({open:?}, {close:?})"),
    }
}

/// An item that stands before `?`, `*` or `+`, in brackets only if it needs them: `[ x ]` holds a group, but is printed
/// `x?`.
fn operand(inner: &Item) -> String {
    match &inner.kind {
        ItemKind::Group(group) => match &group[..] {
            [only] if only.items.len() == 1 => operand(&only.items[0].item),
            _ => item(inner),
        },
        ItemKind::Optional(_) | ItemKind::Repeat { .. } | ItemKind::Guard(_) => {
            format!("({})", item(inner))
        }
        _ => item(inner),
    }
}

fn guard(guard: &Guard) -> String {
    match guard {
        Guard::Item { negated: true, item: tried } => format!("!{}", item(tried)),
        Guard::Item { item: tried, .. } => format!("&{}", item(tried)),
        Guard::Rust(_) => "&{ … }".to_owned(),
    }
}

fn applied(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}<{}>", arguments.join(", ")) }
}
