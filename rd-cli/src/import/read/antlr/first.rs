//! The tokens that items can start with.

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::grammar::Pattern;

use crate::import::model::{Expr, Grammar, Rule, Token};

/// One spelling for a token, though it may have a name and a literal.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spelling {
    Name(String),
    Literal(String),
}

pub struct Firsts<'a> {
    rules: BTreeMap<&'a str, &'a Rule>,
    tokens: BTreeMap<&'a str, &'a Token>,
    pub nullable: BTreeSet<String>,
}

impl<'a> Firsts<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self {
            rules: grammar.rules.iter().map(|rule| (rule.head.name.as_str(), rule)).collect(),
            tokens: grammar.tokens.iter().map(|token| (token.head.name.as_str(), token)).collect(),
            nullable: grammar.nullable(),
        }
    }

    /// The token that an item is, if it is one.
    pub fn spelling(&self, item: &Expr) -> Option<Spelling> {
        match item {
            Expr::Literal(text) => Some(Spelling::Literal(text.clone())),
            Expr::Name(name) => Some(match &self.tokens.get(name.as_str())?.pattern {
                Pattern::Literal(text) => Spelling::Literal(text.clone()),
                _ => Spelling::Name(name.clone()),
            }),
            _ => None,
        }
    }

    /// The first tokens of a sequence. Guards are taken to hold.
    pub fn of<'s>(&'s self, items: impl IntoIterator<Item = &'s Expr>) -> BTreeSet<Spelling> {
        let (mut first, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = self.leading(items);
        while let Some(item) = pending.pop() {
            match item {
                Expr::Choice(options) => {
                    pending.extend(options.iter().flat_map(|option| self.leading(option)))
                }
                Expr::Repeat { item, .. } | Expr::Labelled(_, item) | Expr::Except(item, _) => {
                    pending.push(item);
                }
                _ => match item.name().and_then(|name| self.rules.get(name)) {
                    Some(rule) if seen.insert(&rule.head.name) => {
                        pending.extend(
                            rule.alternatives
                                .iter()
                                .flat_map(|alternative| self.leading(&alternative.items)),
                        );
                    }
                    Some(_) => {}
                    None => first.extend(self.spelling(item)),
                },
            }
        }
        first
    }

    /// What `rule` can be as a whole: the rules, itself included, and the sequences of several items. With
    /// `e: sum | NUM; sum: e '+' e;` the rules are `e` and `sum`, and the one sequence is `e '+' e`.
    pub fn forms(&self, rule: &'a Rule) -> (BTreeSet<&'a str>, Vec<Vec<&'a Expr>>) {
        let (mut names, mut forms) = (BTreeSet::from([rule.head.name.as_str()]), Vec::new());
        let mut pending: Vec<&[Expr]> =
            rule.alternatives.iter().map(|alternative| &alternative.items[..]).collect();
        while let Some(items) = pending.pop() {
            let symbols: Vec<&Expr> = items.iter().filter(|item| !item.is_comment()).collect();
            let [only] = symbols[..] else {
                forms.push(symbols);
                continue;
            };
            match only.unlabelled() {
                Expr::Choice(options) => pending.extend(options.iter().map(Vec::as_slice)),
                Expr::Repeat { item, .. } => pending.push(std::slice::from_ref(item)),
                other => {
                    let inner = other.name().and_then(|name| self.rules.get(name));
                    let inner = inner.filter(|callee| names.insert(&callee.head.name));
                    pending.extend(
                        inner
                            .iter()
                            .flat_map(|callee| &callee.alternatives)
                            .map(|alternative| &alternative.items[..]),
                    );
                }
            }
        }
        (names, forms)
    }

    /// The items up to the first that must take a token.
    fn leading<'s>(&self, items: impl IntoIterator<Item = &'s Expr>) -> Vec<&'s Expr> {
        let mut is_open = true;
        let keep = |item: &&Expr| std::mem::replace(&mut is_open, item.is_nullable(&self.nullable));
        items.into_iter().take_while(keep).collect()
    }
}
