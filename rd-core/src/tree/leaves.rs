//! Makes one token of each literal, class and `#[leaf]` rule of a grammar of characters.
//!
//! The parser logs them as nodes over single characters. Their kinds come after those of the rules.

use alloc::vec::Vec;

use super::TokenRole;
use super::entries::Entries;
use super::entry::{Entry, Form, NO_LABEL};
use super::layout::Layout;

/// The entries of the same tree, with tokens in place of its leaves.
pub(super) fn join(entries: &Entries, layout: &Layout<'_>) -> Entries {
    let token_kind = |index: usize| {
        let kind = entries[index].kind.checked_sub(layout.rules.len() as u16);
        kind.filter(|_| !entries.is_token(index))
    };
    // Where each open node begins in `joined`.
    let (mut joined, mut open) = (Entries::default(), Vec::new());
    let mut index = 0;
    while index < entries.len() {
        if let Some(form) = entries.form(index) {
            // Of the nodes that begin here, those around the outermost leaf stay.
            index = entries[index].link as usize;
            while let (None, Some(child)) = (token_kind(index), entries.first_child(index)) {
                open.push(joined.len());
                index = child;
            }
            let Entry { kind, label, offset, .. } = entries[index];
            match token_kind(index) {
                Some(kind) => add_tokens(kind, entries, index, &mut joined),
                None => joined.push_childless(form, kind, label, offset as usize),
            }
        } else if let Some(first) = open.pop() {
            let (Entry { kind, label, offset, .. }, place) = (entries[index], joined.len());
            joined.push_parent(kind, first, offset as usize);
            joined[place].label = label;
        }
        index += 1;
    }
    // The root stays a node, even if it is a leaf.
    let Entry { kind, offset, .. } = entries[index - 1];
    if token_kind(index - 1).is_some() {
        joined.push_parent(root_kind(kind, layout), 0, offset as usize);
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
fn add_tokens(kind: u16, entries: &Entries, leaf: usize, joined: &mut Entries) {
    let (Entry { label, offset, .. }, mut last) = (entries[leaf], None);
    for index in entries.first(leaf)..leaf {
        let (Some(role), entry) = (entries.role(index), entries[index]) else { continue };
        let (form, start) = (Form::Token(role), entry.offset as usize);
        match role {
            TokenRole::Trivia | TokenRole::Skipped => {
                joined.push_childless(form, entry.kind, NO_LABEL, start)
            }
            _ if last != Some(role) => joined.push_childless(form, kind, label, start),
            _ => {}
        }
        last = Some(role);
    }
    if last.is_none() {
        joined.push_childless(Form::Token(TokenRole::Matched), kind, label, offset as usize);
    }
}
