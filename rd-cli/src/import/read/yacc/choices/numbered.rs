//! The grammar as Yacc sees it: with its rules for errors, and an empty rule for each action that stands inside an
//! alternative. Productions are numbered in Yacc's order, since the earlier one wins a reduce/reduce conflict.

use std::collections::BTreeMap;

use rd_grammar::analyse::{Analysis, Guards};
use rd_grammar::grammar::{
    self, Entry, NodeId, Production, ProductionId, RuleId, RuleKind, Symbol, TokenId,
};
use rd_grammar::syntax::ast::Fixity;
use rd_grammar::util::{BitSet, Id, IdVec};

use crate::import::model::{Expr, Grammar};
use crate::import::read::yacc::syntax::{File, is_error};

/// The name of the token that ends the input. No grammar can spell it.
pub const END: &str = "$end";

pub struct Numbered {
    /// Its first rules are those of the model.
    pub grammar: grammar::Grammar,
    pub analysis: Analysis,
    pub tokens: IdVec<TokenId, Expr>,
    /// The line of `%left`, `%right`, `%nonassoc` or `%precedence` that each token is on.
    pub token_lines: IdVec<TokenId, Option<usize>>,
    /// `%precedence` is [`Fixity::Prefix`].
    pub lines: Vec<Fixity>,
    pub sources: IdVec<ProductionId, Source>,
    /// For each start rule, the production that is that rule and the end of the input.
    pub starts: Vec<ProductionId>,
    written_rules: usize,
}

/// The alternative that a production is, or is an action in.
#[derive(Clone, Copy)]
pub struct Source {
    pub rule: usize,
    pub alternative: usize,
    /// The token whose precedence it has: that of its `%prec`, or else its last.
    pub precedence: Option<TokenId>,
}

struct Builder<'a> {
    grammar: grammar::Grammar,
    tokens: IdVec<TokenId, Expr>,
    sources: IdVec<ProductionId, Source>,
    /// The symbol of each name, and of each literal, which is marked `true`.
    symbols: BTreeMap<(bool, &'a str), Symbol>,
}

impl Numbered {
    pub fn new(model: &Grammar, file: &File) -> Self {
        let (grammar, sources, symbols) = Default::default();
        let mut builder =
            Builder { grammar, tokens: vec![super::end_token()].into(), sources, symbols };
        builder.symbols.insert((false, END), Symbol::Token(TokenId::END));
        for rule in &model.rules {
            let id = builder.add_rule(&rule.head.name);
            builder.symbols.insert((false, &rule.head.name), Symbol::Rule(id));
        }
        let mut starts = Vec::new();
        for rule in (0..model.rules.len()).filter(|&at| model.rules[at].public) {
            let (head, source) =
                (builder.add_rule(""), Source { rule, alternative: 0, precedence: None });
            let symbols = vec![Symbol::Rule(RuleId::new(rule)), Symbol::Token(TokenId::END)];
            builder.grammar.entries.push(Entry { node: NodeId::new(0), rule: head });
            starts.push(builder.add_production(head, symbols, source));
        }
        let mut counts = vec![0; model.rules.len()];
        for name in &file.heads {
            let Symbol::Rule(rule) = builder.symbols[&(false, name.as_str())] else { continue };
            builder.add_alternative(model, rule, counts[rule.index()], !file.no_default_precedence);
            counts[rule.index()] += 1;
        }
        let mut lines = BTreeMap::new();
        for (line, level) in file.precedence.iter().enumerate() {
            lines.extend(level.operators.iter().map(|operator| (builder.symbol(operator), line)));
        }
        let Builder { grammar, tokens, sources, .. } = builder;
        Self {
            analysis: Analysis::new(&grammar, Guards::Empty),
            token_lines: tokens
                .ids()
                .map(|token| lines.get(&Symbol::Token(token)).copied())
                .collect(),
            lines: file.precedence.iter().map(|line| line.fixity).collect(),
            written_rules: model.rules.len(),
            grammar,
            tokens,
            sources,
            starts,
        }
    }

    pub fn head(&self, id: ProductionId) -> RuleId {
        self.grammar.productions[id].rule
    }

    pub fn body(&self, id: ProductionId) -> &[Symbol] {
        &self.grammar.productions[id].symbols
    }

    /// The line that gives a production its precedence.
    pub fn line_of(&self, id: ProductionId) -> Option<usize> {
        self.token_lines[self.sources[id].precedence?]
    }

    /// Whether a production was added here, for a start rule or an inner action, and is no alternative of the source.
    pub fn is_made(&self, id: ProductionId) -> bool {
        self.head(id).index() >= self.written_rules
    }

    pub fn is_action(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| rule.index() >= self.written_rules)
    }

    pub fn expr(&self, symbol: Symbol) -> Expr {
        match symbol {
            Symbol::Token(token) => self.tokens[token].clone(),
            _ => Expr::Name(self.grammar.spell(symbol)),
        }
    }

    /// A token as a message names it.
    pub fn spell(&self, token: TokenId) -> String {
        match &self.tokens[token] {
            _ if token == TokenId::END => "the end of the input".to_owned(),
            Expr::Literal(text) => format!("`{text:?}`"),
            other => format!("`{}`", other.name().unwrap_or_default()),
        }
    }

    /// The productions that can match an input with no error in it, if only the wanted ones are used.
    pub fn usable(&self, is_wanted: &dyn Fn(ProductionId) -> bool) -> BitSet<ProductionId> {
        self.productive(is_wanted, &|token| !is_error(&self.tokens[token]))
    }

    /// The wanted productions that can match some of the wanted tokens.
    pub fn productive(
        &self,
        is_wanted: &dyn Fn(ProductionId) -> bool,
        can_come: &dyn Fn(TokenId) -> bool,
    ) -> BitSet<ProductionId> {
        let (mut productions, mut rules, mut grew) = (BitSet::new(), BitSet::new(), true);
        while std::mem::take(&mut grew) {
            for id in self.sources.ids().rev().filter(|&id| is_wanted(id)) {
                let can_match = |symbol: &Symbol| match *symbol {
                    Symbol::Token(token) => can_come(token),
                    other => other.rule().is_some_and(|rule| rules.contains(rule)),
                };
                if !productions.contains(id) && self.body(id).iter().all(can_match) {
                    productions.insert(id);
                    grew |= rules.insert(self.head(id));
                }
            }
        }
        productions
    }
}

impl<'a> Builder<'a> {
    fn add_rule(&mut self, name: &str) -> RuleId {
        self.grammar.rules.push(grammar::Rule {
            name: name.to_owned(),
            kind: RuleKind::Written,
            owner: NodeId::new(0),
            productions: Vec::new(),
            greedy: false,
            backtrack: false,
        })
    }

    fn add_production(
        &mut self,
        head: RuleId,
        symbols: Vec<Symbol>,
        source: Source,
    ) -> ProductionId {
        self.sources.push(source);
        self.grammar.add_production(Production::new(head, symbols, None))
    }

    fn add_alternative(
        &mut self,
        model: &'a Grammar,
        head: RuleId,
        index: usize,
        goes_by_last_token: bool,
    ) {
        let alternative = &model.rules[head.index()].alternatives[index];
        let mut source = Source { rule: head.index(), alternative: index, precedence: None };
        let mut symbols = Vec::new();
        for item in &alternative.items {
            symbols.push(if *item == Expr::empty() {
                let action = self.add_rule("");
                self.add_production(action, Vec::new(), source);
                Symbol::Rule(action)
            } else {
                self.symbol(item)
            });
        }
        let written = alternative.level.as_ref().map(|level| self.symbol(level));
        let mut candidates = symbols.iter().filter(|_| goes_by_last_token).copied().chain(written);
        source.precedence =
            candidates.rfind(|symbol| symbol.rule().is_none()).and_then(|symbol| match symbol {
                Symbol::Token(token) => Some(token),
                _ => None,
            });
        self.add_production(head, symbols, source);
    }

    fn symbol(&mut self, item: &'a Expr) -> Symbol {
        let item = item.unlabelled();
        let key = match item {
            Expr::Literal(text) => (true, text.as_str()),
            _ => (false, item.name().unwrap_or_default()),
        };
        *self.symbols.entry(key).or_insert_with(|| Symbol::Token(self.tokens.push(item.clone())))
    }
}
