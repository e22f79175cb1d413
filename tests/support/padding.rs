//! Takes from rd the means by which it could avoid a commitment, and leaves it the same choices.
//!
//! `#[greedy]` and `#[backtrack]` decide only what rewriting and four tokens of lookahead do not.
//! In a padded grammar those decide nothing that one token does not, so a textbook parser gives the
//! one right answer. Each alternative must then get an action, which has to run where it ends.

use std::mem;

use super::grammar::{Alternative, Grammar, Item, Rule, Token};

/// With these after each token, four tokens of lookahead tell no more than the first.
const PADDING: [Token; 3] = ['.'; 3];

/// The grammar with a rule in the place of each token: `A ::= "a" "." "." "."`.
pub fn padded(grammar: &Grammar) -> Grammar {
    let (mut grammar, tokens, first) = (grammar.clone(), grammar.tokens(), grammar.rules.len());
    grammar.change_leaves(&mut |leaf| {
        if let Some(index) = tokens.iter().position(|&it| Some(it) == leaf.token()) {
            *leaf = Item::Rule(first + index);
        }
    });
    let items = |token| padded_input(&[token]).into_iter().map(Item::Token).collect();
    grammar.rules.extend(tokens.into_iter().map(|it| Rule::new(vec![Alternative::new(items(it))])));
    grammar
}

pub fn padded_input(input: &[Token]) -> Vec<Token> {
    input.iter().flat_map(|&token| [token].into_iter().chain(PADDING)).collect()
}

/// A grammar whose inputs become those of this one by [`padded_input`].
pub fn without_padding(grammar: &Grammar) -> Grammar {
    let mut grammar = grammar.clone();
    grammar.change_alternatives(&mut |it| it.items.retain(|it| it.token() != Some(PADDING[0])));
    grammar
}

/// The grammar with each list in a group, whose action marks its end. One that may be empty starts
/// with an empty rule, so it does not matter whether `x*` is `x+ | empty` or `x* x | empty`.
pub fn with_lists_in_groups(grammar: &Grammar) -> Grammar {
    let (mut grammar, mut count) = (grammar.clone(), grammar.rules.len());
    grammar.change_alternatives(&mut |it| {
        it.items.iter_mut().for_each(|it| group_lists(it, &mut count))
    });
    grammar.rules.resize(count, Rule::new(vec![Alternative::default()]));
    grammar
}

fn group_lists(item: &mut Item, rules: &mut usize) {
    match item {
        Item::Optional(inner) => group_lists(inner, rules),
        Item::Repeat { item: inner, separator, at_least_one } => {
            separator.iter_mut().chain([inner]).for_each(|it| group_lists(it, rules));
            let marker = (!*at_least_one).then_some(Item::Rule(*rules));
            *rules += marker.iter().count();
            *item = Item::sequence(marker.into_iter().chain([item.clone()]).collect());
        }
        _ => {}
    }
}

/// The grammar with an empty rule of its own at the start of each side of each choice, so that
/// nothing can be factored: `R ::= M1 "a" | M2 "a" "b" | R M3 (M4 "c")?`.
pub fn with_markers(grammar: &Grammar) -> Grammar {
    let (mut grammar, mut count) = (grammar.clone(), grammar.rules.len());
    let mut marker = || {
        count += 1;
        Item::Rule(count - 1)
    };
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        mark_alternatives(&mut rule.alternatives, Some(index), &mut marker);
    }
    grammar.rules.resize(count, Rule::new(vec![Alternative::default()]));
    grammar
}

fn mark_alternatives(
    all: &mut [Alternative],
    rule: Option<usize>,
    marker: &mut dyn FnMut() -> Item,
) {
    let is_choice = all.len() > 1;
    for Alternative { items, .. } in all {
        items.iter_mut().for_each(|item| mark_within(item, marker));
        let grows = rule.is_some() && items.first().and_then(Item::rule) == rule;
        if is_choice {
            items.insert(usize::from(grows), marker());
        }
    }
}

fn mark_within(item: &mut Item, marker: &mut dyn FnMut() -> Item) {
    let parts = match item {
        Item::Token(_) | Item::Rule(_) | Item::Guard(_) => return,
        Item::Group(alternatives) => return mark_alternatives(alternatives, None, marker),
        Item::Optional(item) => vec![item],
        Item::Repeat { item, separator, .. } => separator.iter_mut().chain([item]).collect(),
    };
    for part in parts {
        mark_within(part, marker);
        **part = Item::sequence(vec![marker(), mem::replace(part, Item::Rule(0))]);
    }
}
