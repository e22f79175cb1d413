//! Writes the `precedence` table into the rules.
//!
//! rd applies the table while it parses. Here there is a copy of a rule for each pair of operators
//! that it can stand between, so the result is plain BNF again.

use std::collections::{BTreeMap, BTreeSet};

use super::bnf::{Bnf, Production, Symbol};
use super::grammar::{Fixity, Grammar, Token};

/// Rules of single tokens nest less deeply than this, unless they are cyclic.
const MOST_NESTING: usize = 20;

/// The productions that give just the trees that the table allows.
pub fn with_table<'g>(grammar: &Grammar, written: &Bnf<'g>) -> Bnf<'g> {
    if grammar.precedence.is_empty() {
        return written.clone();
    }
    let mut copier = Copier { grammar, written, bnf: Bnf::default(), copies: BTreeMap::new() };
    copier.copy(Symbol::Rule(0), Between::default());
    copier.bnf
}

/// An alternative that starts or ends with its own rule.
pub struct Operation {
    pub rule: usize,
    pub first: bool,
    pub last: bool,
    /// Its `#[level]`, or else the tokens that its operator can be.
    pub operators: Vec<Token>,
    /// Where the operator stands, if it has no `#[level]`.
    position: Option<usize>,
}

impl Operation {
    pub fn new(bnf: &Bnf<'_>, production: &Production<'_>) -> Option<Self> {
        let Production { rule, ref symbols, .. } = *production;
        let alternative = production.alternative().filter(|_| production.is_named())?;
        let [first, .., last] = symbols[..] else { return None };
        let [first, last] = [first, last].map(|it| without_brackets(bnf, it) == Symbol::Rule(rule));
        let holder = (0..).zip(symbols).find_map(|(at, &it)| Some((singles(bnf, it, 0)?, at)));
        let (operators, position) = match (alternative.level, holder) {
            (Some(level), _) => (vec![level], None),
            (None, Some((tokens, at))) => (Vec::from_iter(tokens), Some(at)),
            (None, None) => (Vec::new(), None),
        };
        (first || last).then_some(Self { rule, first, last, operators, position })
    }

    pub fn all(bnf: &Bnf<'_>) -> Vec<Self> {
        bnf.productions.iter().filter_map(|production| Self::new(bnf, production)).collect()
    }

    /// Whether the table gives each of its operators a level.
    pub fn is_covered(&self, grammar: &Grammar) -> bool {
        let has_level = |&operator: &Token| self.level(grammar, operator).is_some();
        !self.operators.is_empty() && self.operators.iter().all(has_level)
    }

    /// Whether its rule has an alternative that starts with the rule and one that ends with it.
    pub fn can_compete(&self, all: &[Self]) -> bool {
        let mut siblings = all.iter().filter(|it| it.rule == self.rule);
        siblings.clone().any(|it| it.first) && siblings.any(|it| it.last)
    }

    /// The line of the table for one of its operators. Levels count from 1.
    fn level(&self, grammar: &Grammar, operator: Token) -> Option<(usize, Fixity)> {
        let find = |wanted: &[Fixity]| {
            let mut lines = (1..).zip(&grammar.precedence);
            let found =
                lines.find(|(_, line)| wanted.contains(&line.0) && line.1.contains(&operator));
            found.map(|(level, line)| (level, line.0))
        };
        let unary = if self.first { Fixity::Postfix } else { Fixity::Prefix };
        find(&[unary])
            .filter(|_| self.first != self.last)
            .or_else(|| find(&[Fixity::Left, Fixity::Right, Fixity::Nonassoc]))
    }
}

/// `(x)` is `x`.
pub(super) fn without_brackets(bnf: &Bnf<'_>, symbol: Symbol) -> Symbol {
    let Some(&[only]) = symbol.rule().map(|rule| &bnf.rules[rule][..]) else { return symbol };
    let only = &bnf.productions[only];
    match (&only.symbols[..], only.alternative()) {
        (&[inner], Some(_)) if !only.is_named() => without_brackets(bnf, inner),
        _ => symbol,
    }
}

/// The tokens that a symbol can be, if it is always just one.
pub(super) fn singles(bnf: &Bnf<'_>, symbol: Symbol, depth: usize) -> Option<BTreeSet<Token>> {
    match symbol {
        Symbol::Token(token) => Some(BTreeSet::from([token])),
        Symbol::Rule(_) if depth == MOST_NESTING => None,
        Symbol::Rule(rule) => bnf.productions_of(rule).try_fold(BTreeSet::new(), |tokens, it| {
            let [only] = it.symbols[..] else { return None };
            Some(&tokens | &singles(bnf, only, depth + 1)?)
        }),
    }
}

/// What the neighbours of an operand demand of it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Between {
    /// The loosest level that may take the operand's first part from the operator before it.
    minimum: usize,
    /// The level of the operator after it.
    next: usize,
}

struct Copier<'a, 'g> {
    grammar: &'a Grammar,
    written: &'a Bnf<'g>,
    bnf: Bnf<'g>,
    copies: BTreeMap<(usize, Between), usize>,
}

impl<'g> Copier<'_, 'g> {
    fn copy(&mut self, symbol: Symbol, between: Between) -> Symbol {
        let Symbol::Rule(rule) = symbol else { return symbol };
        if let Some(&copy) = self.copies.get(&(rule, between)) {
            return Symbol::Rule(copy);
        }
        let copy = self.bnf.add_rule();
        self.copies.insert((rule, between), copy);
        for production in self.written.productions_of(rule) {
            for symbols in self.variants(production, between) {
                self.bnf.add(Production { rule: copy, symbols, ..*production });
            }
        }
        Symbol::Rule(copy)
    }

    /// The symbols of a production, once for each of its operators that may stand here.
    fn variants(&mut self, production: &Production<'g>, between: Between) -> Vec<Vec<Symbol>> {
        let written = &production.symbols;
        // Of other rules, only the brackets round an operand are copied for its place.
        let inner = if production.is_named() { Between::default() } else { between };
        let symbols: Vec<_> = written.iter().map(|&it| self.copy(it, inner)).collect();
        let operation = Operation::new(self.written, production);
        let Some(operation) = operation.filter(|it| !it.operators.is_empty()) else {
            return vec![symbols];
        };
        let (Operation { first, last, .. }, end) = (&operation, written.len() - 1);
        let mut variants = Vec::new();
        for &operator in &operation.operators {
            let mut symbols = symbols.clone();
            if let Some(at) = operation.position {
                symbols[at] = self.only(written[at], operator);
            }
            if let Some((level, fixity)) = operation.level(self.grammar, operator) {
                let minimum =
                    level + usize::from(!matches!(fixity, Fixity::Right | Fixity::Prefix));
                if *first && level < between.minimum
                    || *last && between.next >= minimum
                    || *last && fixity == Fixity::Nonassoc && between.next == level
                {
                    continue;
                }
                if *first {
                    symbols[0] = self.copy(written[0], Between { next: level, ..between });
                }
                if *last {
                    symbols[end] = self.copy(written[end], Between { minimum, ..between });
                }
            }
            variants.push(symbols);
        }
        variants
    }

    /// A symbol of single tokens, narrowed to one of them.
    fn only(&mut self, symbol: Symbol, wanted: Token) -> Symbol {
        if symbol == Symbol::Token(wanted) {
            return symbol;
        }
        let rule = self.bnf.add_rule();
        for production in symbol.rule().into_iter().flat_map(|it| self.written.productions_of(it)) {
            let symbols = vec![self.only(production.symbols[0], wanted)];
            self.bnf.add(Production { rule, symbols, ..*production });
        }
        Symbol::Rule(rule)
    }
}
