//! Small EBNF grammars. Rule `n` is called `Rn`, and `R0` is the entry.

use std::collections::BTreeSet;
use std::ops::Range;

/// A small letter or a sign stands for itself, and a capital for one of [`WORDS`] or [`READINGS`].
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

/// The keyword that may be `soft`, and the token that it is then also.
pub const KEYWORD: Token = 'I';
pub const NAME: Token = 'N';
/// The token that may be `split`, and each of its halves.
pub const WHOLE: Token = 'W';
pub const HALF: Token = '>';
/// The keyword where it is read as a name, and the first half of the whole token.
pub const KEYWORD_AS_NAME: Token = 'K';
pub const FIRST_HALF: Token = 'H';

/// The names and texts of the tokens that have to do with `soft` and `split`.
const READINGS: [(Token, &str, &str); 3] =
    [(WHOLE, "\">>\"", ">>"), (KEYWORD_AS_NAME, "NAME", "if"), (FIRST_HALF, "\">\"", ">")];

/// A character that is no token of any grammar.
pub const FOREIGN: Token = '$';

/// A level that is no token, for `#[level(apply)]`.
pub const APPLY: Token = '_';

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    /// Loosest first.
    pub precedence: Vec<(Fixity, Vec<Token>)>,
    /// Whether the header has `#[ordered]`.
    pub ordered: bool,
    /// Whether the header has `#[characters]`.
    pub characters: bool,
    /// Whether [`KEYWORD`] is `soft` and [`WHOLE`] is `split`, where it has the tokens for that.
    pub soft_and_split: bool,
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
    pub ordered: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Alternative {
    pub level: Option<Token>,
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
    Guard(Guard),
    Optional(Box<Item>),
    Repeat { item: Box<Item>, separator: Option<Box<Item>>, at_least_one: bool },
}

/// What the notation and error messages call a token.
pub fn name(token: Token) -> String {
    word(token).map_or_else(|| format!("\"{token}\""), |word| word.1.into())
}

fn word(token: Token) -> Option<(Token, &'static str, &'static str)> {
    WORDS.into_iter().chain(READINGS).find(|word| word.0 == token)
}

/// The token of the grammar that a token of the input is read as.
pub fn kind(token: Token) -> Token {
    match token {
        KEYWORD_AS_NAME => NAME,
        FIRST_HALF => HALF,
        _ => token,
    }
}

/// The input that consists of `tokens`, with a space between each two but halves.
pub fn text(tokens: &[Token]) -> String {
    let mut text = String::new();
    for &token in tokens {
        match word(token) {
            Some(word) => text.push_str(word.2),
            None => text.push(token),
        }
        text.extend((token != FIRST_HALF).then_some(' '));
    }
    text.truncate(text.trim_end().len());
    text
}

/// Where the tokens at some places stand in the [`text`] of all.
pub fn bytes(tokens: &[Token], places: Range<usize>) -> Range<usize> {
    let end = text(&tokens[..places.end]).len();
    end - text(&tokens[places]).len()..end
}

impl Grammar {
    pub fn new(rules: Vec<Rule>) -> Self {
        Self { rules, ..Self::default() }
    }

    pub fn has_soft_keyword(&self) -> bool {
        self.soft_and_split && [KEYWORD, NAME].iter().all(|it| self.tokens().contains(it))
    }

    pub fn has_split_token(&self) -> bool {
        self.soft_and_split && [WHOLE, HALF].iter().all(|it| self.tokens().contains(it))
    }

    /// Its guards, those within guards included.
    pub fn guards(&self) -> Vec<&Guard> {
        self.items().into_iter().filter_map(Item::guard).collect()
    }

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

    /// Changes each alternative outside guards: those of a group before the one that it stands in.
    pub fn change_alternatives(&mut self, change: &mut impl FnMut(&mut Alternative)) {
        let alternatives = self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        alternatives.for_each(|alternative| alternative.change_alternatives(change));
    }

    /// Whether the items can match nothing, if guards hold.
    pub fn can_be_empty(&self, items: &[Item]) -> bool {
        let empty = self.rules_that_match(false);
        items.iter().all(|item| item.can_match(&empty, false))
    }

    /// Which rules match some input: any at all, or only the empty one.
    fn rules_that_match(&self, with_tokens: bool) -> Vec<bool> {
        let mut known = vec![false; self.rules.len()];
        for _ in &self.rules {
            for (index, rule) in self.rules.iter().enumerate() {
                known[index] = can_match(&rule.alternatives, &known, with_tokens);
            }
        }
        known
    }

    /// Whether every rule can be reached from the entry and can end.
    pub fn is_reduced(&self) -> bool {
        let ends = self.rules_that_match(true);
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

fn can_match(alternatives: &[Alternative], rules: &[bool], with_tokens: bool) -> bool {
    alternatives.iter().any(|it| it.items.iter().all(|item| item.can_match(rules, with_tokens)))
}

fn items_within(alternatives: &[Alternative]) -> Vec<&Item> {
    let mut items: Vec<_> = alternatives.iter().flat_map(|it| &it.items).collect();
    let mut next = 0;
    while let Some(&item) = items.get(next) {
        match item {
            Item::Token(_) | Item::Rule(_) => {}
            Item::Group(group) => items.extend(group.iter().flat_map(|it| &it.items)),
            Item::Guard(guard) => items.extend(&guard.items),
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
        let places = (0..self.items.len()).filter(|&place| self.items[place].guard().is_none());
        let mut kept: Vec<_> = places.collect();
        if kept.len() > 1 {
            kept.retain(|&place| !is_literal(&self.items[place]));
        }
        kept
    }

    /// The guards before its first other item.
    pub fn opening_guards(&self) -> impl Iterator<Item = &Guard> {
        self.items.iter().map_while(Item::guard)
    }

    fn change_leaves(&mut self, change: &mut impl FnMut(&mut Item)) {
        self.items.iter_mut().for_each(|item| item.change_leaves(change));
    }

    fn change_alternatives(&mut self, change: &mut impl FnMut(&mut Self)) {
        self.items.iter_mut().for_each(|item| item.change_alternatives(change));
        change(self);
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

    pub fn guard(&self) -> Option<&Guard> {
        if let Self::Guard(guard) = self { Some(guard) } else { None }
    }

    /// A group of one alternative.
    pub fn sequence(items: Vec<Self>) -> Self {
        Self::Group(vec![Alternative::new(items)])
    }

    fn can_match(&self, rules: &[bool], with_tokens: bool) -> bool {
        match self {
            Self::Token(_) => with_tokens,
            Self::Guard(_) | Self::Optional(_) | Self::Repeat { at_least_one: false, .. } => true,
            Self::Rule(rule) => rules[*rule],
            Self::Group(alternatives) => can_match(alternatives, rules, with_tokens),
            Self::Repeat { item, .. } => item.can_match(rules, with_tokens),
        }
    }

    fn change_alternatives(&mut self, change: &mut impl FnMut(&mut Alternative)) {
        match self {
            Self::Token(_) | Self::Rule(_) | Self::Guard(_) => {}
            Self::Group(group) => group.iter_mut().for_each(|it| it.change_alternatives(change)),
            Self::Optional(item) => item.change_alternatives(change),
            Self::Repeat { item, separator, .. } => {
                separator.iter_mut().chain([item]).for_each(|it| it.change_alternatives(change));
            }
        }
    }

    fn change_leaves(&mut self, change: &mut impl FnMut(&mut Item)) {
        match self {
            Self::Guard(guard) => guard.items.iter_mut().for_each(|it| it.change_leaves(change)),
            Self::Token(_) | Self::Rule(_) => change(self),
            Self::Group(group) => group.iter_mut().for_each(|it| it.change_leaves(change)),
            Self::Optional(item) => item.change_leaves(change),
            Self::Repeat { item, separator, .. } => {
                separator.iter_mut().chain([item]).for_each(|it| it.change_leaves(change));
            }
        }
    }
}
