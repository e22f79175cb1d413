//! Small EBNF grammars. Rule `n` is called `Rn`, and `R0` is the entry.

use std::collections::BTreeSet;
use std::ops::Range;

/// A small letter stands for itself, and a capital for one of [`WORDS`].
pub type Token = char;

/// Tokens that share first bytes, with their names and a text of each.
pub const WORDS: [(Token, &str, &str); 7] = [
    ('I', "\"if\"", "if"),
    ('N', "NAME", "iffy"),
    ('L', "\"<\"", "<"),
    ('M', "\"<=\"", "<="),
    ('D', "NUM", "42"),
    ('P', "\"(\"", "("),
    ('U', "\"≤\"", "≤"),
];

/// A level that is no token, for `#[level(apply)]`.
pub const APPLY: Token = '_';

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    /// Loosest first.
    pub precedence: Vec<(Fixity, Vec<Token>)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rule {
    /// Whether its type is [`Shown`](super::actions::Shown) rather than `()`.
    pub typed: bool,
    /// Whether it is an entry beside `R0`.
    pub public: bool,
    pub greedy: bool,
    pub backtrack: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Alternative {
    pub level: Option<Token>,
    pub guard: Option<Guard>,
    pub items: Vec<Item>,
    pub action: Option<Action>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Guard {
    pub negated: bool,
    /// Whether it is spelled as a Rust condition. It then has one item, a token.
    pub in_rust: bool,
    pub items: Vec<Item>,
}

/// A call of [`act`](super::actions::act).
#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub id: usize,
    pub arguments: Vec<Argument>,
    /// Whether it first calls [`ration`](super::actions::ration).
    pub fallible: bool,
}

/// What an action takes of the item at a place, or with `None` of its whole alternative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Value(usize),
    Span(Option<usize>),
    Text(Option<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Token(Token),
    Rule(usize),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat { item: Box<Item>, separator: Option<Box<Item>>, at_least_one: bool },
}

/// What the notation and error messages call a token.
pub fn name(token: Token) -> String {
    let word = WORDS.iter().find(|word| word.0 == token);
    word.map_or_else(|| format!("\"{token}\""), |word| word.1.into())
}

/// The input that consists of `tokens`, with a space between each two.
pub fn text(tokens: &[Token]) -> String {
    let mut text = String::new();
    for &token in tokens {
        match WORDS.iter().find(|word| word.0 == token) {
            Some(word) => text.push_str(word.2),
            None => text.push(token),
        }
        text.push(' ');
    }
    text.pop();
    text
}

/// Where the tokens at some places stand in the [`text`] of all.
pub fn bytes(tokens: &[Token], places: Range<usize>) -> Range<usize> {
    let end = text(&tokens[..places.end]).len();
    end - text(&tokens[places]).len()..end
}

impl Grammar {
    /// The tokens that it mentions, in order.
    pub fn tokens(&self) -> Vec<Token> {
        let tokens: BTreeSet<_> = self.items().into_iter().filter_map(Item::token).collect();
        tokens.into_iter().collect()
    }

    /// Every item, however deep, those of guards included.
    pub fn items(&self) -> Vec<&Item> {
        self.rules.iter().flat_map(|rule| items_within(&rule.alternatives)).collect()
    }

    /// Every alternative, of rules and of groups.
    pub fn alternatives(&self) -> Vec<&Alternative> {
        let groups = self.items().into_iter().filter_map(|item| match item {
            Item::Group(alternatives) => Some(alternatives),
            _ => None,
        });
        self.rules.iter().map(|rule| &rule.alternatives).chain(groups).flatten().collect()
    }

    /// Changes each token and each mention of a rule, outside the `precedence` table.
    pub fn change_leaves(&mut self, change: &mut impl FnMut(&mut Item)) {
        let alternatives = self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        alternatives.for_each(|alternative| alternative.change_leaves(change));
    }

    /// Whether every rule can be reached from the entry and can end.
    pub fn is_reduced(&self) -> bool {
        let mut ends = vec![false; self.rules.len()];
        for _ in &self.rules {
            for (index, rule) in self.rules.iter().enumerate() {
                ends[index] = can_end(&rule.alternatives, &ends);
            }
        }
        self.reached_from(0).len() == self.rules.len() && !ends.contains(&false)
    }

    /// A rule, and all that it leads to.
    pub fn reached_from(&self, start: usize) -> BTreeSet<usize> {
        let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(rule) = open.pop() {
            if reached.insert(rule) {
                let items = items_within(&self.rules[rule].alternatives);
                open.extend(items.into_iter().filter_map(Item::rule));
            }
        }
        reached
    }
}

fn can_end(alternatives: &[Alternative], ends: &[bool]) -> bool {
    fn item_can_end(item: &Item, ends: &[bool]) -> bool {
        match item {
            Item::Token(_) | Item::Optional(_) => true,
            Item::Rule(rule) => ends[*rule],
            Item::Group(alternatives) => can_end(alternatives, ends),
            Item::Repeat { item, at_least_one, .. } => !at_least_one || item_can_end(item, ends),
        }
    }
    alternatives.iter().any(|it| it.items.iter().all(|item| item_can_end(item, ends)))
}

fn items_within(alternatives: &[Alternative]) -> Vec<&Item> {
    let mut items: Vec<_> = alternatives.iter().flat_map(Alternative::own_items).collect();
    let mut next = 0;
    while let Some(&item) = items.get(next) {
        match item {
            Item::Token(_) | Item::Rule(_) => {}
            Item::Group(group) => items.extend(group.iter().flat_map(Alternative::own_items)),
            Item::Optional(item) => items.push(item),
            Item::Repeat { item, separator, .. } => {
                items.extend([&**item].into_iter().chain(separator.as_deref()));
            }
        }
        next += 1;
    }
    items
}

impl Rule {
    pub fn new(alternatives: Vec<Alternative>) -> Self {
        Self { alternatives, ..Self::default() }
    }
}

impl Alternative {
    pub fn new(items: Vec<Item>) -> Self {
        Self { items, ..Self::default() }
    }

    /// The places of the items that make up its value when it has no action.
    pub fn kept(&self) -> Vec<usize> {
        let is_literal = |item: &Item| item.token().is_some_and(|it| name(it).starts_with('"'));
        let is_kept = |&place: &usize| self.items.len() == 1 || !is_literal(&self.items[place]);
        (0..self.items.len()).filter(is_kept).collect()
    }

    fn own_items(&self) -> impl Iterator<Item = &Item> {
        self.guard.iter().flat_map(|guard| &guard.items).chain(&self.items)
    }

    fn change_leaves(&mut self, change: &mut impl FnMut(&mut Item)) {
        let guarding = self.guard.iter_mut().flat_map(|guard| &mut guard.items);
        guarding.chain(&mut self.items).for_each(|item| item.change_leaves(change));
    }
}

impl Argument {
    /// The place of the item that it needs a label on.
    pub fn place(self) -> Option<usize> {
        match self {
            Self::Value(place) => Some(place),
            Self::Span(place) | Self::Text(place) => place,
        }
    }
}

impl Item {
    pub fn rule(&self) -> Option<usize> {
        if let Self::Rule(rule) = self { Some(*rule) } else { None }
    }

    pub fn token(&self) -> Option<Token> {
        if let Self::Token(token) = self { Some(*token) } else { None }
    }

    fn change_leaves(&mut self, change: &mut impl FnMut(&mut Item)) {
        match self {
            Self::Token(_) | Self::Rule(_) => change(self),
            Self::Group(group) => group.iter_mut().for_each(|it| it.change_leaves(change)),
            Self::Optional(item) => item.change_leaves(change),
            Self::Repeat { item, separator, .. } => {
                separator.iter_mut().chain([item]).for_each(|it| it.change_leaves(change));
            }
        }
    }
}
