//! Gives a random grammar longer tokens, types and actions, and leaves its shape alone.

use super::grammar::{Action, Alternative, Argument, Grammar, Item, Token, WORDS};
use super::rng::Rng;

/// The grammar with actions, and half the time with longer tokens.
pub fn dressed(grammar: &Grammar, seed: u64) -> Grammar {
    let (rng, mut grammar) = (&mut Rng::new(seed), grammar.clone());
    if rng.chance(50) {
        grammar = with_words(rng, grammar);
    }
    with_actions(rng, grammar)
}

/// The same grammar over keywords, names, numbers and signs in place of its first letters.
fn with_words(rng: &mut Rng, mut grammar: Grammar) -> Grammar {
    let shift = rng.below(WORDS.len());
    let change = |token: &mut Token| {
        if let Some(index) = ('a'..='z').take(WORDS.len()).position(|it| it == *token) {
            *token = WORDS[(index + shift) % WORDS.len()].0;
        }
    };
    grammar.change_leaves(&mut |leaf| {
        if let Item::Token(token) = leaf {
            change(token);
        }
    });
    let levels = grammar.rules.iter_mut().flat_map(|it| &mut it.alternatives);
    levels.filter_map(|it| it.level.as_mut()).for_each(change);
    grammar.precedence.iter_mut().flat_map(|line| &mut line.1).for_each(change);
    grammar
}

/// The same grammar with types and actions. The entry is typed and has at least one action.
fn with_actions(rng: &mut Rng, mut grammar: Grammar) -> Grammar {
    let typed: Vec<_> = (0..grammar.rules.len()).map(|rule| rule == 0 || rng.chance(70)).collect();
    let (quoting, failing) = (*rng.pick(&[0, 10, 40]), *rng.pick(&[0, 0, 30]));
    let mut decorator = Decorator { rng, actions: 0, quoting, failing };
    for (rule, &is_typed) in grammar.rules.iter_mut().zip(&typed) {
        rule.typed = is_typed;
        for alternative in &mut rule.alternatives {
            let passes_value = matches!(alternative.kept()[..], [only]
                if alternative.items[only].rule().is_some_and(|rule| typed[rule]));
            let needed = decorator.actions == 0 || is_typed && !passes_value;
            let acts = needed || decorator.rng.chance(50);
            decorator.alternative(alternative, acts);
        }
    }
    grammar
}

struct Decorator<'r> {
    rng: &'r mut Rng,
    actions: usize,
    /// How often in a hundred an action asks for a given span or text.
    quoting: usize,
    /// How many actions in a hundred can fail.
    failing: usize,
}

impl Decorator<'_> {
    fn alternative(&mut self, alternative: &mut Alternative, acts: bool) {
        alternative.items.iter_mut().for_each(|item| self.item(item));
        if !acts {
            return;
        }
        let mut arguments = Vec::new();
        for place in (0..alternative.items.len()).map(Some).chain([None]) {
            let typed = place.filter(|&it| has_one_type(&alternative.items[it]));
            arguments.extend(typed.filter(|_| self.rng.chance(80)).map(Argument::Value));
            if self.rng.chance(self.quoting) {
                arguments.push(*self.rng.pick(&[Argument::Span(place), Argument::Text(place)]));
            }
        }
        let fallible = self.rng.chance(self.failing);
        alternative.action = Some(Action { id: self.actions, arguments, fallible });
        self.actions += 1;
    }

    fn item(&mut self, item: &mut Item) {
        match item {
            Item::Token(_) | Item::Rule(_) => {}
            Item::Group(alternatives) => {
                let acts = self.rng.chance(50);
                alternatives.iter_mut().for_each(|it| self.alternative(it, acts));
            }
            Item::Optional(item) | Item::Repeat { item, .. } => self.item(item),
        }
    }
}

/// Whether Rust can give the item's value a type, so that it may be labelled.
fn has_one_type(item: &Item) -> bool {
    match item {
        Item::Token(_) | Item::Rule(_) => true,
        Item::Optional(item) | Item::Repeat { item, .. } => has_one_type(item),
        Item::Group(alternatives) => match &alternatives[..] {
            [first, ..] if first.action.is_some() => true,
            [only] => only.items.iter().all(has_one_type),
            several => several.iter().all(|it| matches!(it.items[..], [Item::Token(_)])),
        },
    }
}
