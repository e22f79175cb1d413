//! Which trees of a sentence guards and `#[backtrack]` allow, and which they leave no way round.

use std::{ptr, slice};

use crate::support::derivation::{Choice, Derivation, Use};
use crate::support::earley::Earley;
use crate::support::grammar::{Alternative, Grammar, Item, Token};

pub struct Trials<'a, 'g> {
    pub grammar: &'g Grammar,
    /// It has read the input.
    pub earley: &'a Earley<'g>,
    pub input: &'a [Token],
}

impl Trials<'_, '_> {
    /// Whether the guard of each of its alternatives holds.
    pub fn allow(&self, tree: &Derivation<'_>) -> bool {
        tree.uses().iter().all(|it| self.holds(it.alternative(), it.places.start) != Some(false))
    }

    /// Whether nothing that is tried earlier could lead a parser away from an allowed tree.
    pub fn demand(&self, tree: &Derivation<'_>) -> bool {
        let (uses, backtracks) = (tree.uses(), self.grammar.rules.iter().any(|it| it.backtrack));
        (0..=self.input.len()).all(|place| self.follows_guards(&uses, place))
            && !(backtracks && uses.iter().any(|used| self.has_earlier_match(used)))
    }

    /// A guard that holds wins over all that has none, also in other rules that may begin there.
    fn follows_guards(&self, uses: &[&Use<'_>], place: usize) -> bool {
        let holds = |it: &Choice<'_>| self.holds(&it.among[it.taken], place) == Some(true);
        self.earley.predictions(place).into_iter().filter(holds).all(|guarded| {
            let rivals = uses.iter().filter(|used| {
                used.places.start == place && ptr::eq(used.choice.among, guarded.among)
            });
            let wins = |used: &&Use<'_>| {
                used.choice.taken <= guarded.taken && used.alternative().guard.is_some()
            };
            rivals.clone().count() == 1 && rivals.clone().all(wins)
        })
    }

    /// Earlier alternatives are tried first, and going on is tried before stopping.
    fn has_earlier_match(&self, used: &Use<'_>) -> bool {
        let Choice { rule, among, taken } = used.choice;
        let grows = |it: &Alternative| match &it.items[..] {
            [Item::Rule(first), rest @ ..] if Some(*first) == rule => {
                self.matches(rest, used.places.end)
            }
            _ => false,
        };
        let mut children = used.alternative().items.iter().zip(&used.children).enumerate();
        among[..taken].iter().any(|it| self.matches(&it.items, used.places.start))
            || among.iter().any(grows)
            || children.any(|(at, (item, child))| {
                self.stops_short(item, child, used.places_of(Some(at)).start)
            })
    }

    /// Whether an option or repetition, which begins at `place`, could have taken more.
    fn stops_short(&self, item: &Item, derivation: &Derivation<'_>, mut place: usize) -> bool {
        let (element, separator) = match item {
            Item::Optional(item) => (&**item, None),
            Item::Repeat { item, separator, .. } => (&**item, separator.as_deref()),
            _ => return false,
        };
        let mut turns = [element].into_iter().chain(separator).cycle();
        for (part, item) in derivation.parts().iter().zip(&mut turns) {
            if self.stops_short(item, part, place) {
                return true;
            }
            place += part.length();
        }
        let is_full = matches!(derivation, Derivation::Optional(Some(_)));
        !is_full && turns.next().is_some_and(|next| self.matches(slice::from_ref(next), place))
    }

    fn holds(&self, alternative: &Alternative, place: usize) -> Option<bool> {
        alternative.guard.as_ref().map(|guard| self.matches(&guard.items, place) != guard.negated)
    }

    fn matches(&self, items: &[Item], place: usize) -> bool {
        Earley::of(self.grammar, items).matches_start(&self.input[place..])
    }
}
