//! Gives a random grammar longer tokens, types and actions, and leaves its shape alone.

use super::grammar::{Action, Alternative, Argument, Grammar, Item, Rule, Token, WORDS};
use super::rng::Rng;

/// Which alternatives get an action.
#[derive(Clone, Copy, PartialEq)]
pub enum Acting {
    Some,
    All,
    /// Some of those that cannot be empty. Left recursion may hide behind the others.
    NotEmpty,
}

/// The grammar with actions, and half the time with longer tokens. Half of the others get two opening
/// brackets, at which a prediction sets its readings aside.
pub fn dressed(grammar: &Grammar, acting: Acting, seed: u64) -> Grammar {
    let (rng, mut grammar) = (&mut Rng::new(seed), grammar.clone());
    if rng.chance(50) && !grammar.soft_and_split {
        let shift = rng.below(WORDS.len());
        let words = WORDS.iter().cycle().skip(shift).take(WORDS.len());
        grammar = respelled(grammar, &Vec::from_iter(words.map(|word| word.0)));
    } else if seed % 4 < 2 {
        grammar = respelled(grammar, &['[', '{']);
    }
    with_actions(rng, &grammar, acting)
}

/// The same grammar over these tokens in place of its first letters.
fn respelled(mut grammar: Grammar, tokens: &[Token]) -> Grammar {
    let change = |token: &mut Token| {
        if let Some(index) = ('a'..='z').take(tokens.len()).position(|it| it == *token) {
            *token = tokens[index];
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

/// The same grammar with types and actions. The entry has both, if it may.
fn with_actions(rng: &mut Rng, bare: &Grammar, acting: Acting) -> Grammar {
    let may_act = |it: &Alternative| acting != Acting::NotEmpty || !bare.can_be_empty(&it.items);
    let is_typed = |(index, rule): (usize, &Rule)| {
        (index == 0 || rng.chance(70)) && rule.alternatives.iter().all(may_act)
    };
    let typed: Vec<_> = bare.rules.iter().enumerate().map(is_typed).collect();
    let (quoting, failing) = (*rng.pick(&[0, 10, 40]), *rng.pick(&[0, 0, 30]));
    let acting = if acting == Acting::All { 100 } else { 50 };
    let mut decorator = Decorator { rng, may_act: &may_act, acting, actions: 0, quoting, failing };
    let mut grammar = bare.clone();
    for (rule, &is_typed) in grammar.rules.iter_mut().zip(&typed) {
        rule.typed = is_typed;
        for alternative in &mut rule.alternatives {
            let passes_value = matches!(alternative.kept()[..], [only]
                if alternative.items[only].rule().is_some_and(|rule| typed[rule]));
            let needed = decorator.actions == 0 || is_typed && !passes_value;
            let acts = (needed || decorator.rng.chance(acting)) && may_act(alternative);
            decorator.alternative(alternative, acts);
        }
    }
    grammar
}

struct Decorator<'r> {
    rng: &'r mut Rng,
    may_act: &'r dyn Fn(&Alternative) -> bool,
    /// How often in a hundred an action stands where none is needed.
    acting: usize,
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
            if place.is_some_and(|it| alternative.items[it].guard().is_some()) {
                continue;
            }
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
            Item::Token(_) | Item::Rule(_) | Item::Guard(_) => {}
            Item::Group(alternatives) => {
                let acts = self.rng.chance(self.acting) && alternatives.iter().all(self.may_act);
                alternatives.iter_mut().for_each(|it| self.alternative(it, acts));
            }
            Item::Optional(item) | Item::Repeat { item, .. } => self.item(item),
        }
    }
}

/// Whether Rust can give the item's value a type, so that it may be labelled.
fn has_one_type(item: &Item) -> bool {
    match item {
        Item::Token(_) | Item::Rule(_) | Item::Guard(_) => true,
        Item::Optional(item) | Item::Repeat { item, .. } => has_one_type(item),
        Item::Group(alternatives) => match &alternatives[..] {
            [first, ..] if first.action.is_some() => true,
            [only] => only.items.iter().all(has_one_type),
            several => several.iter().all(|it| matches!(it.items[..], [Item::Token(_)])),
        },
    }
}
