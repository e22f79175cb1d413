//! Plain BNF with as many trees for each sentence as a grammar has. Guards are left out.
//!
//! The `precedence` table is not applied while parsing, as rd does it. It is written into the
//! rules: there is a copy of a rule for each pair of operators that it can stand between.

use std::collections::{BTreeMap, BTreeSet};

use super::derivation::Choice;
use super::grammar::{Alternative, Fixity, Grammar, Item, Token};

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Token(Token),
    Rule(usize),
}

impl Symbol {
    pub fn token(self) -> Option<Token> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }
}

pub struct Production<'g> {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    pub meaning: Meaning<'g>,
}

#[derive(Clone, Copy)]
pub enum Meaning<'g> {
    /// Its only symbol.
    Same,
    Alternative(Choice<'g>),
    Optional,
    /// A list of its symbols.
    List {
        separated: bool,
    },
    /// Its first symbol is a list, which the others lengthen.
    Longer,
}

/// The productions of a sequence of items. Rule 0 is the start. None is endless, and those
/// with the shallowest trees come first.
pub fn lower<'g>(grammar: &'g Grammar, start: &'g [Item]) -> Vec<Production<'g>> {
    let first = Production { rule: 0, symbols: Vec::new(), meaning: Meaning::Same };
    let mut lowering =
        Lowering { grammar, productions: vec![first], rules: 1, copies: BTreeMap::new() };
    let (sequence, symbols) = (lowering.helper(), start.iter().map(|it| lowering.symbol(it)));
    let symbols = symbols.collect();
    let meaning = if start.len() == 1 { Meaning::Same } else { Meaning::List { separated: false } };
    lowering.add(sequence, symbols, meaning);
    lowering.productions[0].symbols.push(Symbol::Rule(sequence));
    lowering.without_endless_productions()
}

/// What the neighbours of an operand demand of it. Levels count from 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Between {
    /// The loosest level that may take the operand's first part from the operator before it.
    floor: usize,
    /// The level of the operator after it.
    next: usize,
}

struct Lowering<'g> {
    grammar: &'g Grammar,
    productions: Vec<Production<'g>>,
    rules: usize,
    copies: BTreeMap<(usize, Between), usize>,
}

impl<'g> Lowering<'g> {
    fn helper(&mut self) -> usize {
        self.rules += 1;
        self.rules - 1
    }

    fn add(&mut self, rule: usize, symbols: Vec<Symbol>, meaning: Meaning<'g>) {
        self.productions.push(Production { rule, symbols, meaning });
    }

    fn rule(&mut self, written: usize, between: Between) -> Symbol {
        if let Some(&copy) = self.copies.get(&(written, between)) {
            return Symbol::Rule(copy);
        }
        let (copy, among) = (self.helper(), &self.grammar.rules[written].alternatives);
        self.copies.insert((written, between), copy);
        for (taken, alternative) in among.iter().enumerate() {
            for symbols in self.readings(written, alternative, between) {
                let choice = Choice { rule: Some(written), among, taken };
                self.add(copy, symbols, Meaning::Alternative(choice));
            }
        }
        Symbol::Rule(copy)
    }

    /// The symbols of an alternative, once for each of its operators that may stand here.
    fn readings(
        &mut self,
        rule: usize,
        alternative: &'g Alternative,
        between: Between,
    ) -> Vec<Vec<Symbol>> {
        let items = &alternative.items;
        let symbols: Vec<_> = items.iter().map(|item| self.symbol(item)).collect();
        let own = Some(&Item::Rule(rule));
        let (first, last) = (items.first() == own, items.last() == own);
        if self.grammar.precedence.is_empty() || items.len() < 2 || !(first || last) {
            return vec![symbols];
        }
        let holder = items.iter().enumerate().find_map(|(at, it)| Some((at, self.singles(it, 0)?)));
        let operators: Vec<_> = match (alternative.level, holder) {
            (Some(level), _) => vec![(level, None)],
            (None, Some((at, tokens))) => tokens.into_iter().map(|it| (it, Some(at))).collect(),
            (None, None) => return vec![symbols],
        };
        let mut readings = Vec::new();
        for (operator, holder) in operators {
            let mut symbols = symbols.clone();
            if let Some(at) = holder {
                symbols[at] = self.only(&items[at], operator);
            }
            if let Some((level, fixity)) = self.level(operator, first, last) {
                let floor = level + usize::from(!matches!(fixity, Fixity::Right | Fixity::Prefix));
                if first && level < between.floor
                    || last && between.next >= floor
                    || last && fixity == Fixity::Nonassoc && between.next == level
                {
                    continue;
                }
                if first {
                    symbols[0] = self.rule(rule, Between { next: level, ..between });
                }
                if last {
                    symbols[items.len() - 1] = self.rule(rule, Between { floor, ..between });
                }
            }
            readings.push(symbols);
        }
        readings
    }

    /// The line for an operator, which has an operand `first`, `last` or both.
    fn level(&self, operator: Token, first: bool, last: bool) -> Option<(usize, Fixity)> {
        let find = |wanted: &[Fixity]| {
            let mut lines = (1..).zip(&self.grammar.precedence);
            let found =
                lines.find(|(_, line)| wanted.contains(&line.0) && line.1.contains(&operator));
            found.map(|(level, line)| (level, line.0))
        };
        let unary = if first { Fixity::Postfix } else { Fixity::Prefix };
        find(&[unary])
            .filter(|_| first != last)
            .or_else(|| find(&[Fixity::Left, Fixity::Right, Fixity::Nonassoc]))
    }

    /// The tokens that an item can be, if it is always just one.
    fn singles(&self, item: &Item, depth: usize) -> Option<BTreeSet<Token>> {
        let alternatives = match item {
            Item::Token(token) => return Some(BTreeSet::from([*token])),
            Item::Rule(rule) if depth < 20 => &self.grammar.rules[*rule].alternatives,
            Item::Group(alternatives) => alternatives,
            _ => return None,
        };
        alternatives.iter().try_fold(BTreeSet::new(), |tokens, it| match &it.items[..] {
            [only] => Some(&tokens | &self.singles(only, depth + 1)?),
            _ => None,
        })
    }

    /// An item of single tokens, narrowed to one of them.
    fn only(&mut self, item: &'g Item, wanted: Token) -> Symbol {
        let helper = self.helper();
        let among = match item {
            Item::Token(token) if *token == wanted => return Symbol::Token(wanted),
            Item::Rule(rule) => &self.grammar.rules[*rule].alternatives[..],
            Item::Group(alternatives) => alternatives,
            _ => &[],
        };
        for (taken, alternative) in among.iter().enumerate() {
            let symbol = self.only(&alternative.items[0], wanted);
            let choice = Choice { rule: item.rule(), among, taken };
            self.add(helper, vec![symbol], Meaning::Alternative(choice));
        }
        Symbol::Rule(helper)
    }

    fn symbol(&mut self, item: &'g Item) -> Symbol {
        let helper = self.helper();
        match item {
            Item::Token(token) => return Symbol::Token(*token),
            Item::Rule(rule) => return self.rule(*rule, Between::default()),
            Item::Group(among) => {
                for (taken, alternative) in among.iter().enumerate() {
                    let symbols = alternative.items.iter().map(|it| self.symbol(it)).collect();
                    self.add(
                        helper,
                        symbols,
                        Meaning::Alternative(Choice { rule: None, among, taken }),
                    );
                }
            }
            Item::Optional(item) => {
                let symbol = self.symbol(item);
                self.add(helper, vec![symbol], Meaning::Optional);
                self.add(helper, vec![], Meaning::Optional);
            }
            Item::Repeat { item, separator, at_least_one } => {
                let (some, element) = (self.helper(), self.symbol(item));
                let separator = separator.as_deref().map(|it| self.symbol(it));
                let list = Meaning::List { separated: separator.is_some() };
                let longer = [Some(Symbol::Rule(some)), separator, Some(element)];
                self.add(some, vec![element], list);
                self.add(some, longer.into_iter().flatten().collect(), Meaning::Longer);
                self.add(helper, vec![Symbol::Rule(some)], Meaning::Same);
                if !at_least_one {
                    self.add(helper, vec![], list);
                }
            }
        }
        Symbol::Rule(helper)
    }

    /// With these gone, whatever is in progress leads to a sentence.
    fn without_endless_productions(mut self) -> Vec<Production<'g>> {
        let (mut ends, mut kept) = (vec![false; self.rules], Vec::new());
        loop {
            let can_end = |production: &mut Production| {
                production
                    .symbols
                    .iter()
                    .all(|it| !matches!(*it, Symbol::Rule(rule) if !ends[rule]))
            };
            let before = kept.len();
            kept.extend(self.productions.extract_if(.., can_end));
            if kept.len() == before {
                assert!(ends[0], "the entry rule never ends");
                return kept;
            }
            kept[before..].iter().for_each(|production| ends[production.rule] = true);
        }
    }
}
