//! Makes one token of each literal, class and `#[leaf]` rule of a grammar of characters.
//!
//! The parser logs them as nodes over single characters. Their kinds come after those of the rules.

use alloc::vec::Vec;

use super::TokenRole;
use super::entry::{Entry, NO_LABEL};
use super::layout::Layout;

/// The entries of the same tree, with tokens in place of its leaves.
pub(super) fn join(entries: &[Entry], layout: &Layout<'_>) -> Vec<Entry> {
    let token_kind = |entry: &Entry| {
        entry.kind.checked_sub(layout.rules.len() as u16).filter(|_| entry.is_node())
    };
    let mut joined: Vec<Entry> = Vec::new();
    // For each open node: its place in `joined`, and the entry after it in `entries`.
    let mut open: Vec<(usize, usize)> = Vec::new();
    // The root stays a node, even if it is a leaf.
    if token_kind(&entries[0]).is_some() {
        joined.push(Entry::node(root_kind(entries[0].kind, layout), NO_LABEL, 0, 0));
        open.push((0, entries.len()));
    }
    let mut index = 0;
    while let Some(entry) = entries.get(index) {
        let (first, parent) = (joined.len(), open.last().map_or(0, |innermost| innermost.0));
        if let Some(kind) = token_kind(entry) {
            add_tokens(kind, &entries[index..index + entry.size()], &mut joined);
            index += entry.size();
        } else {
            open.extend(entry.is_node().then_some((first, index + entry.size())));
            joined.push(*entry);
            index += 1;
        }
        for (place, added) in joined.iter_mut().enumerate().skip(first) {
            added.to_parent = (place - parent) as u32;
        }
        while let Some((place, _)) = open.pop_if(|innermost| innermost.1 == index) {
            joined[place].extent = (joined.len() - place - 1) as u32;
        }
    }
    joined
}

/// The rule that the last node of a log is. A leaf has the name of its rule.
pub(super) fn root_kind(kind: u16, layout: &Layout<'_>) -> u16 {
    let name = usize::from(kind).checked_sub(layout.rules.len()).map(|token| &layout.tokens[token]);
    let rule = name.and_then(|name| layout.rules.iter().position(|rule| rule == name));
    rule.map_or(kind, |rule| rule as u16)
}

/// One token, unless recovery has skipped or made up some of the leaf: then one for each stretch.
fn add_tokens(kind: u16, leaf: &[Entry], joined: &mut Vec<Entry>) {
    let (first, label) = (joined.len(), leaf[0].label);
    for entry in leaf {
        match entry.role() {
            Some(TokenRole::Trivia | TokenRole::Skipped) => joined.push(*entry),
            Some(role) if joined[first..].last().is_none_or(|last| last.role() != Some(role)) => {
                joined.push(Entry::token(kind, label, entry.start, role));
            }
            _ => {}
        }
    }
    if joined.len() == first {
        joined.push(Entry::token(kind, label, leaf[0].start, TokenRole::Matched));
    }
}
