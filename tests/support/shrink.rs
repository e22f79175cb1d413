//! Makes a failing grammar small enough to read.

use super::grammar::{Alternative, Fixity, Grammar, Guard, Item, Rule, Token};

/// A grammar that still `fails`, from which no single piece can be taken. It must have no actions.
pub fn shrink(mut grammar: Grammar, mut fails: impl FnMut(&Grammar) -> bool) -> Grammar {
    while let Some(smaller) = smaller_grammars(&grammar).find(|it| is_valid(it) && fails(it)) {
        grammar = smaller;
    }
    grammar
}

fn is_valid(grammar: &Grammar) -> bool {
    let mut levels = grammar.alternatives().into_iter().filter_map(|it| it.level);
    grammar.is_reduced()
        && levels.all(|level| grammar.precedence.iter().any(|line| line.1.contains(&level)))
}

fn smaller_grammars(grammar: &Grammar) -> impl Iterator<Item = Grammar> + use<> {
    let smaller_lines = |(fixity, operators): &(Fixity, Vec<Token>)| {
        let fewer = smaller_lists(operators, |_| Vec::new()).into_iter();
        fewer.filter(|it| !it.is_empty()).map(|it| (*fixity, it)).collect()
    };
    let tables = smaller_lists(&grammar.precedence, smaller_lines).into_iter();
    let mut smaller: Vec<_> =
        tables.map(|precedence| Grammar { precedence, ..grammar.clone() }).collect();
    for (index, rule) in grammar.rules.iter().enumerate() {
        if rule.greedy || rule.backtrack || rule.ordered || rule.public {
            smaller.push(grammar.clone());
            smaller.last_mut().unwrap().rules[index] = Rule::new(rule.alternatives.clone());
        }
        if index > 0 {
            smaller.push(without_rule(grammar, index));
        }
        for alternatives in smaller_lists(&rule.alternatives, smaller_alternatives) {
            let mut copy = grammar.clone();
            copy.rules[index].alternatives = alternatives;
            smaller.push(copy);
        }
    }
    smaller.into_iter()
}

/// The grammar with a token in the place of a rule.
fn without_rule(grammar: &Grammar, gone: usize) -> Grammar {
    let mut copy = grammar.clone();
    copy.rules.remove(gone);
    copy.change_leaves(&mut |leaf| match leaf {
        Item::Rule(rule) if *rule == gone => *leaf = Item::Token('a'),
        Item::Rule(rule) => *rule -= usize::from(*rule > gone),
        _ => {}
    });
    copy
}

/// The list with one element left out or made smaller, in every way.
fn smaller_lists<T: Clone>(list: &[T], smaller: fn(&T) -> Vec<T>) -> Vec<Vec<T>> {
    let mut lists = Vec::new();
    for (place, element) in list.iter().enumerate() {
        let (before, after) = (&list[..place], &list[place + 1..]);
        lists.push([before, after].concat());
        lists.extend(smaller(element).into_iter().map(|it| [before, &[it], after].concat()));
    }
    lists
}

fn smaller_alternatives(alternative: &Alternative) -> Vec<Alternative> {
    let with_items = |items| Alternative { items, ..alternative.clone() };
    let plain = alternative.level.map(|_| Alternative { level: None, ..alternative.clone() });
    smaller_lists(&alternative.items, smaller_items)
        .into_iter()
        .map(with_items)
        .chain(plain)
        .collect()
}

fn smaller_items(item: &Item) -> Vec<Item> {
    match item {
        Item::Token(_) => Vec::new(),
        Item::Rule(_) => vec![Item::Token('a')],
        Item::Group(group) => {
            let smaller = smaller_lists(group, smaller_alternatives).into_iter();
            let smaller = smaller.filter(|group| !group.is_empty()).map(Item::Group);
            group.iter().flat_map(|it| it.items.clone()).chain(smaller).collect()
        }
        Item::Guard(guard) => {
            let smaller = smaller_lists(&guard.items, smaller_items).into_iter();
            let smaller = smaller.filter(|items| !items.is_empty());
            smaller.map(|items| Item::Guard(Guard { items, ..guard.clone() })).collect()
        }
        Item::Optional(inner) => {
            let smaller = smaller_items(inner).into_iter().map(|it| Item::Optional(it.into()));
            smaller.chain([(**inner).clone()]).collect()
        }
        Item::Repeat { item, separator, at_least_one } => {
            let repeat = |item: Item, separator| Item::Repeat {
                item: item.into(),
                separator,
                at_least_one: *at_least_one,
            };
            let mut smaller = vec![(**item).clone()];
            smaller.extend(separator.is_some().then(|| repeat((**item).clone(), None)));
            smaller.extend(smaller_items(item).into_iter().map(|it| repeat(it, separator.clone())));
            smaller
        }
    }
}
