//! Earley's recogniser, which takes any context-free grammar, one token at a time.

use std::collections::BTreeSet;

use super::derivation::Derivation;
use super::grammar::{Alternative, Grammar, Item, Token};
use super::rng::Rng;

/// A recogniser, and the tokens that it has read.
pub struct Earley<'g> {
    productions: Vec<Production<'g>>,
    /// `sets[n]` holds what is in progress after `n` tokens.
    sets: Vec<Vec<Entry>>,
    tokens: Vec<Token>,
}

/// How many trees an input has.
pub enum Trees<'g> {
    None,
    One(Derivation<'g>),
    Several,
}

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Token(Token),
    /// A written rule under its own number, or a helper under a higher one.
    Rule(usize),
}

struct Production<'g> {
    rule: usize,
    symbols: Vec<Symbol>,
    meaning: Meaning<'g>,
}

#[derive(Clone, Copy)]
enum Meaning<'g> {
    /// Its only symbol.
    Same,
    Alternative(Option<usize>, &'g Alternative),
    Optional,
    /// A list of its symbols.
    List {
        separated: bool,
    },
    /// Its first symbol is a list, which the others lengthen.
    Longer,
}

#[derive(Clone, Copy)]
struct Entry {
    production: usize,
    dot: usize,
    origin: usize,
    /// The first way in which the dot got here.
    cause: Option<Cause>,
    has_second_cause: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Cause {
    /// The set and index of the entry with the dot one symbol back.
    before: (usize, usize),
    /// The index of the finished entry for that symbol, if it is a rule.
    child: Option<usize>,
}

impl<'g> Earley<'g> {
    /// A recogniser that has read nothing. The entry rule must be able to end.
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut earley = Self { productions: lower(grammar), sets: Vec::new(), tokens: Vec::new() };
        let start =
            Entry { production: 0, dot: 0, origin: 0, cause: None, has_second_cause: false };
        earley.close(vec![start]);
        earley
    }

    /// Starts again, and reads as much of `tokens` as some sentence begins with. Says how much.
    pub fn read(&mut self, tokens: &[Token]) -> usize {
        let shared = self.tokens.iter().zip(tokens).take_while(|(old, new)| old == new).count();
        self.tokens.truncate(shared);
        self.sets.truncate(shared + 1);
        shared + tokens[shared..].iter().take_while(|&&token| self.push(token)).count()
    }

    /// Reads one more token, unless no sentence goes on with it.
    pub fn push(&mut self, token: Token) -> bool {
        let last = self.tokens.len();
        let scanned: Vec<_> = (0..self.sets[last].len())
            .filter(|&index| self.next(&self.sets[last][index]) == Some(Symbol::Token(token)))
            .map(|index| self.advanced(Cause { before: (last, index), child: None }))
            .collect();
        if scanned.is_empty() {
            return false;
        }
        self.tokens.push(token);
        self.close(scanned);
        true
    }

    /// Exactly the tokens with which some sentence goes on.
    pub fn next_tokens(&self) -> BTreeSet<Token> {
        let next = self.sets[self.tokens.len()].iter().filter_map(|entry| self.next(entry));
        next.filter_map(|it| if let Symbol::Token(token) = it { Some(token) } else { None })
            .collect()
    }

    /// Whether what it has read is a sentence.
    pub fn accepts(&self) -> bool {
        self.accepting().is_some()
    }

    /// The trees of what it has read.
    pub fn trees(&self) -> Trees<'g> {
        let Some(index) = self.accepting() else { return Trees::None };
        self.derive(self.tokens.len(), index).map_or(Trees::Several, Trees::One)
    }

    /// A random beginning of a sentence, at most `most` tokens long. It is left as read.
    pub fn wander(&mut self, rng: &mut Rng, most: usize) -> Vec<Token> {
        self.read(&[]);
        while self.tokens.len() < most {
            let next = Vec::from_iter(self.next_tokens());
            if next.is_empty() || self.accepts() && self.tokens.len() >= most / 2 {
                break;
            }
            self.push(*rng.pick(&next));
        }
        self.tokens.clone()
    }

    fn accepting(&self) -> Option<usize> {
        self.sets[self.tokens.len()].iter().position(|it| (it.production, it.dot) == (0, 1))
    }

    fn next(&self, entry: &Entry) -> Option<Symbol> {
        self.productions[entry.production].symbols.get(entry.dot).copied()
    }

    fn advanced(&self, cause: Cause) -> Entry {
        let before = self.sets[cause.before.0][cause.before.1];
        Entry { dot: before.dot + 1, cause: Some(cause), has_second_cause: false, ..before }
    }

    /// Adds a set, with all that its first entries predict and complete.
    fn close(&mut self, first: Vec<Entry>) {
        let here = self.sets.len();
        self.sets.push(first);
        let mut index = 0;
        while let Some(&entry) = self.sets[here].get(index) {
            match self.next(&entry) {
                Some(Symbol::Token(_)) => {}
                Some(Symbol::Rule(rule)) => {
                    self.predict(rule, here);
                    // The rule may have matched nothing before this entry came to wait for it.
                    (0..index).for_each(|child| self.complete((here, index), child));
                }
                None => (0..self.sets[entry.origin].len())
                    .for_each(|waiting| self.complete((entry.origin, waiting), index)),
            }
            index += 1;
        }
    }

    fn predict(&mut self, rule: usize, origin: usize) {
        for production in 0..self.productions.len() {
            if self.productions[production].rule == rule {
                self.add(Entry {
                    production,
                    dot: 0,
                    origin,
                    cause: None,
                    has_second_cause: false,
                });
            }
        }
    }

    /// Moves the dot of the entry `before` over the newest set's entry `child`, if that fits.
    fn complete(&mut self, before: (usize, usize), child: usize) {
        let finished = &self.sets[self.sets.len() - 1][child];
        let symbol = Symbol::Rule(self.productions[finished.production].rule);
        if finished.origin == before.0
            && self.next(&self.sets[before.0][before.1]) == Some(symbol)
            && self.next(finished).is_none()
        {
            self.add(self.advanced(Cause { before, child: Some(child) }));
        }
    }

    fn add(&mut self, new: Entry) {
        let set = self.sets.last_mut().expect("a set is being closed");
        let key = |entry: &Entry| (entry.production, entry.dot, entry.origin);
        match set.iter_mut().find(|old| key(old) == key(&new)) {
            Some(old) => old.has_second_cause |= old.cause != new.cause,
            None => set.push(new),
        }
    }

    /// The derivation of a finished entry, unless it has more than one.
    fn derive(&self, end: usize, index: usize) -> Option<Derivation<'g>> {
        let (mut set, mut entry) = (end, self.sets[end][index]);
        let mut children = Vec::new();
        while let Some(Cause { before, child }) = entry.cause {
            if entry.has_second_cause {
                return None;
            }
            children.push(match child {
                Some(child) => self.derive(set, child)?,
                None => Derivation::Token(self.tokens[set - 1]),
            });
            (set, entry) = (before.0, self.sets[before.0][before.1]);
        }
        children.reverse();
        Some(match self.productions[entry.production].meaning {
            Meaning::Same => children.remove(0),
            Meaning::Alternative(rule, alternative) => {
                Derivation::Alternative { rule, alternative, places: set..end, children }
            }
            Meaning::Optional => Derivation::Optional(children.pop().map(Box::new)),
            Meaning::List { separated } => Derivation::Repeat { parts: children, separated },
            Meaning::Longer => {
                let mut list = children.remove(0);
                let Derivation::Repeat { parts, .. } = &mut list else { unreachable!() };
                parts.extend(children);
                list
            }
        })
    }
}

/// Plain BNF with as many trees for each sentence as `grammar` has. Production 0 is the start.
fn lower(grammar: &Grammar) -> Vec<Production<'_>> {
    let mut lowering = Lowering { productions: Vec::new(), rules: grammar.rules.len() };
    let start = lowering.helper();
    lowering.add(start, vec![Symbol::Rule(0)], Meaning::Same);
    for (index, rule) in grammar.rules.iter().enumerate() {
        lowering.alternatives(index, Some(index), &rule.alternatives);
    }
    lowering.without_endless_productions()
}

struct Lowering<'g> {
    productions: Vec<Production<'g>>,
    rules: usize,
}

impl<'g> Lowering<'g> {
    fn helper(&mut self) -> usize {
        self.rules += 1;
        self.rules - 1
    }

    fn add(&mut self, rule: usize, symbols: Vec<Symbol>, meaning: Meaning<'g>) {
        self.productions.push(Production { rule, symbols, meaning });
    }

    fn alternatives(&mut self, rule: usize, written: Option<usize>, all: &'g [Alternative]) {
        for alternative in all {
            let symbols = alternative.items.iter().map(|item| self.symbol(item)).collect();
            self.add(rule, symbols, Meaning::Alternative(written, alternative));
        }
    }

    fn symbol(&mut self, item: &'g Item) -> Symbol {
        let helper = self.helper();
        match item {
            Item::Token(token) => return Symbol::Token(*token),
            Item::Rule(rule) => return Symbol::Rule(*rule),
            Item::Group(alternatives) => self.alternatives(helper, None, alternatives),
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

    /// With these gone, every entry of a set leads to a sentence.
    fn without_endless_productions(mut self) -> Vec<Production<'g>> {
        let can_end = |production: &Production, ends: &[bool]| {
            production.symbols.iter().all(|it| !matches!(*it, Symbol::Rule(rule) if !ends[rule]))
        };
        let mut ends = vec![false; self.rules];
        while let Some(it) = self.productions.iter().find(|it| !ends[it.rule] && can_end(it, &ends))
        {
            ends[it.rule] = true;
        }
        assert!(ends[0], "the entry rule never ends");
        self.productions.retain(|production| can_end(production, &ends));
        self.productions
    }
}

/// Every string of up to some length over `tokens`, neighbours sharing their beginnings.
/// The length is the greatest that gives no more than `most` strings, and at most 12.
pub fn short_strings(tokens: &[Token], most: usize) -> Vec<Vec<Token>> {
    let mut strings = vec![Vec::new()];
    for length in 0..12 {
        let longest = strings.iter().filter(|string| string.len() == length);
        let longer =
            longest.flat_map(|string| tokens.iter().map(|&it| [string, &[it][..]].concat()));
        let longer: Vec<_> = longer.collect();
        if strings.len() + longer.len() > most {
            break;
        }
        strings.extend(longer);
    }
    strings.sort();
    strings
}
