//! Plain BNF with as many trees for each sentence as a grammar has without its `precedence` table.
//!
//! A guard becomes a rule that matches nothing.

use std::collections::BTreeMap;
use std::ops::Range;

use super::derivation::{Choice, Derivation, Use};
use super::grammar::{Alternative, Grammar, Guard, Item, Token};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Token(Token),
    Rule(usize),
}

impl Symbol {
    pub fn token(self) -> Option<Token> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    pub fn rule(self) -> Option<usize> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }
}

/// Rule 0 is the start. It has one production, of one symbol.
#[derive(Clone, Default)]
pub struct Bnf<'g> {
    pub productions: Vec<Production<'g>>,
    /// The productions of each rule.
    pub rules: Vec<Vec<usize>>,
}

#[derive(Clone)]
pub struct Production<'g> {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    pub meaning: Meaning<'g>,
    /// Its number in [`Bnf::of`], which its copies keep.
    pub written: usize,
}

#[derive(Clone, Copy)]
pub enum Meaning<'g> {
    /// Its only symbol.
    Same,
    /// Its only symbol, the elements of an `x*`. Unless the grammar has `x+` too, that list counts
    /// as `x* x | empty`, so `x` is not its first item.
    Loop,
    Alternative(Choice<'g>),
    Guard(&'g Guard),
    Optional,
    /// A list of its symbols.
    List {
        separated: bool,
    },
    /// Its first symbol is a list, which the others lengthen.
    Longer,
}

impl<'g> Meaning<'g> {
    /// The derivation of a production, from those of its symbols.
    pub fn build(self, mut children: Vec<Derivation<'g>>, places: Range<usize>) -> Derivation<'g> {
        match self {
            Self::Same | Self::Loop => children.remove(0),
            Self::Alternative(choice) => Derivation::Alternative(Use { choice, places, children }),
            Self::Guard(guard) => Derivation::Guard(guard, places.start),
            Self::Optional => Derivation::Optional(children.pop().map(Box::new)),
            Self::List { separated } => Derivation::Repeat { parts: children, separated },
            Self::Longer => {
                let mut list = children.remove(0);
                let Derivation::Repeat { parts, .. } = &mut list else { unreachable!() };
                parts.extend(children);
                list
            }
        }
    }
}

impl<'g> Production<'g> {
    /// The alternative of a rule or group that it stands for.
    pub fn alternative(&self) -> Option<&'g Alternative> {
        let Meaning::Alternative(choice) = self.meaning else { return None };
        Some(&choice.among[choice.taken])
    }

    /// Whether it belongs to a named rule, and not to a group, option or list.
    pub fn is_named(&self) -> bool {
        matches!(self.meaning, Meaning::Alternative(Choice { rule: Some(_), .. }))
    }

    /// The rule that is its first item.
    pub fn first_rule(&self) -> Option<usize> {
        self.symbols.first()?.rule().filter(|_| !matches!(self.meaning, Meaning::Loop))
    }

    pub fn is_left_recursive(&self) -> bool {
        self.symbols.first() == Some(&Symbol::Rule(self.rule))
    }
}

impl<'g> Bnf<'g> {
    /// The productions that the entry rule leads to.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self::of(grammar, &[Item::Rule(0)])
    }

    /// The productions of a sequence of items. Those of each rule are in written order.
    pub fn of(grammar: &'g Grammar, start: &'g [Item]) -> Self {
        let mut lowering = Lowering { grammar, bnf: Self::default(), named: BTreeMap::new() };
        let (first, sequence) = (lowering.bnf.add_rule(), lowering.bnf.add_rule());
        lowering.add(first, vec![Symbol::Rule(sequence)], Meaning::Same);
        let symbols = start.iter().map(|it| lowering.symbol(it)).collect();
        let list = Meaning::List { separated: false };
        lowering.add(sequence, symbols, if start.len() == 1 { Meaning::Same } else { list });
        lowering.bnf
    }

    pub fn add_rule(&mut self) -> usize {
        self.rules.push(Vec::new());
        self.rules.len() - 1
    }

    pub fn add(&mut self, production: Production<'g>) {
        self.rules[production.rule].push(self.productions.len());
        self.productions.push(production);
    }

    pub fn productions_of(&self, rule: usize) -> impl Iterator<Item = &Production<'g>> + Clone {
        self.rules[rule].iter().map(|&index| &self.productions[index])
    }

    /// With these gone, whatever is in progress leads to a sentence. The productions with the
    /// shallowest trees then come first.
    pub fn without_endless_productions(mut self) -> Self {
        let rules = vec![Vec::new(); self.rules.len()];
        let mut kept = Self { productions: Vec::new(), rules };
        loop {
            let can_end = |production: &mut Production| {
                let mut rules = production.symbols.iter().filter_map(|it| it.rule());
                rules.all(|rule| !kept.rules[rule].is_empty())
            };
            let found: Vec<_> = self.productions.extract_if(.., can_end).collect();
            if found.is_empty() {
                assert!(!kept.rules[0].is_empty(), "the entry rule never ends");
                return kept;
            }
            found.into_iter().for_each(|production| kept.add(production));
        }
    }
}

struct Lowering<'g> {
    grammar: &'g Grammar,
    bnf: Bnf<'g>,
    /// The rule for each named rule that has been met.
    named: BTreeMap<usize, usize>,
}

impl<'g> Lowering<'g> {
    fn add(&mut self, rule: usize, symbols: Vec<Symbol>, meaning: Meaning<'g>) {
        self.bnf.add(Production { rule, symbols, meaning, written: self.bnf.productions.len() });
    }

    fn alternatives(&mut self, rule: usize, name: Option<usize>, among: &'g [Alternative]) {
        for (taken, alternative) in among.iter().enumerate() {
            let symbols = alternative.items.iter().map(|it| self.symbol(it)).collect();
            self.add(rule, symbols, Meaning::Alternative(Choice { rule: name, among, taken }));
        }
    }

    fn symbol(&mut self, item: &'g Item) -> Symbol {
        if let Item::Token(token) = item {
            return Symbol::Token(*token);
        }
        if let Some(&known) = item.rule().and_then(|name| self.named.get(&name)) {
            return Symbol::Rule(known);
        }
        let rule = self.bnf.add_rule();
        match item {
            Item::Token(_) => unreachable!(),
            &Item::Rule(name) => {
                self.named.insert(name, rule);
                self.alternatives(rule, Some(name), &self.grammar.rules[name].alternatives);
            }
            Item::Group(among) => self.alternatives(rule, None, among),
            Item::Guard(guard) => self.add(rule, vec![], Meaning::Guard(guard)),
            Item::Optional(item) => {
                let symbol = self.symbol(item);
                self.add(rule, vec![symbol], Meaning::Optional);
                self.add(rule, vec![], Meaning::Optional);
            }
            Item::Repeat { item, separator, at_least_one } => {
                let (some, element) = (self.bnf.add_rule(), self.symbol(item));
                let separator = separator.as_deref().map(|it| self.symbol(it));
                let list = Meaning::List { separated: separator.is_some() };
                let longer = [Some(Symbol::Rule(some)), separator, Some(element)];
                self.add(some, vec![element], list);
                self.add(some, longer.into_iter().flatten().collect(), Meaning::Longer);
                let plus = Item::Repeat { item: item.clone(), separator: None, at_least_one: true };
                let is_loop = separator.is_none() && !self.grammar.items().contains(&&plus);
                let filled = if is_loop { Meaning::Loop } else { Meaning::Same };
                self.add(rule, vec![Symbol::Rule(some)], filled);
                if !at_least_one {
                    self.add(rule, vec![], list);
                }
            }
        }
        Symbol::Rule(rule)
    }
}
