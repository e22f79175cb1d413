//! Puts guards into random grammars.

use super::annotated;
use super::conflicting;
use super::grammar::{Grammar, Guard, Item};
use super::random;
use super::rng::Rng;

/// A grammar with `#[ordered]` on its header and guards anywhere. They may try rules with guards.
pub fn ordered(rng: &mut Rng) -> Grammar {
    let bare = Grammar { ordered: true, ..conflicting::with_table(rng) };
    let mut grammar = bare.clone();
    while grammar == bare {
        grammar.change_alternatives(&mut |alternative| {
            // A guard at the end of an operator's alternative would take it out of the table.
            let (least, items) = (usize::from(!bare.precedence.is_empty()), &mut alternative.items);
            if rng.chance(25) && items.len() >= 2 * least {
                let place = rng.within(least..=items.len() - least);
                items.insert(place, guard(rng, &bare, items.get(place)));
            }
        });
    }
    grammar
}

/// A grammar with a hard choice and no attribute. Guards open the alternatives of rules, or of a
/// group that follows a token, or they stand inside alternatives.
pub fn unordered(rng: &mut Rng) -> Grammar {
    let mut grammar =
        if rng.chance(60) { annotated::guarded(rng) } else { random::with_rival(rng).0 };
    let bare = grammar.clone();
    let percent = if bare.guards().is_empty() { 50 } else { *rng.pick(&[0, 20]) };
    grammar.change_alternatives(&mut |alternative| {
        let items = &mut alternative.items;
        if items.is_empty() || !rng.chance(percent) {
            return;
        }
        let place = rng.within(1..=items.len());
        if let [Item::Token(_), Item::Group(group), ..] = &mut items[place - 1..] {
            let opened = rng.below(group.len());
            let items = &mut group[opened].items;
            items.insert(0, guard(rng, &bare, items.first()));
        } else {
            items.insert(place, guard(rng, &bare, items.get(place)));
        }
    });
    if grammar.guards().is_empty() { unordered(rng) } else { grammar }
}

/// A guard that begins with the item after it has a chance to hold.
fn guard(rng: &mut Rng, grammar: &Grammar, next: Option<&Item>) -> Item {
    let mut items =
        Vec::from_iter(next.filter(|it| it.guard().is_none() && rng.chance(50)).cloned());
    let mut others = grammar.items();
    others.retain(|it| it.guard().is_none());
    for _ in 0..rng.within(usize::from(items.is_empty())..=2) {
        items.push((*rng.pick(&others)).clone());
    }
    Item::Guard(Guard { negated: rng.chance(50), in_rust: false, items })
}
