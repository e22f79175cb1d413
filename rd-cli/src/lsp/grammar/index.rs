//! Every place at which a grammar declares or uses a name, and what the name means there.

use std::collections::HashMap;

use rd_grammar::source::{Extent, Location};
use rd_grammar::syntax::ast::{self, Alternative, ItemKind, Operator, Rule};

use super::context::{Context, rest_of_declaration};
use super::lexemes::{self, lexemes};
use super::workspace::{Grammar, Places};

/// The tokens that `#[indent]` declares.
const LAYOUT_TOKENS: [&str; 3] = ["NEWLINE", "INDENT", "DEDENT"];
/// The mode in which lexing starts.
pub const MAIN_MODE: &str = "main";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Rule,
    Token,
    /// Of the rule with this number.
    Parameter(usize),
    Mode,
    /// A name in the `precedence` table that is no token.
    Level,
    /// Its name is its text.
    Literal,
    Undeclared,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol<'g> {
    pub kind: Kind,
    pub name: &'g str,
}

#[derive(Clone, Copy)]
pub struct Occurrence<'g> {
    pub symbol: Symbol<'g>,
    /// Without the angle brackets of `<name>`.
    pub extent: Extent,
    pub is_declaration: bool,
}

pub struct Index<'g> {
    pub grammar: &'g Grammar,
    pub file: &'g ast::File,
    pub places: &'g Places,
    /// In the order of the text.
    pub occurrences: Vec<Occurrence<'g>>,
    /// The rules and the tokens.
    pub declared: HashMap<&'g str, Kind>,
}

impl<'g> Index<'g> {
    pub fn new(grammar: &'g Grammar) -> Option<Self> {
        let (file, places) = (grammar.parsed.file.as_ref()?, &grammar.places);
        let layout = LAYOUT_TOKENS.into_iter().filter(|_| file.header.indent.is_some());
        let tokens = file.token_names().into_iter().map(|name| &*name.value).chain(layout);
        let rules = file.rules.iter().map(|rule| (&*rule.name.value, Kind::Rule));
        let declared = tokens.map(|name| (name, Kind::Token)).chain(rules).collect();
        let mut index = Self { grammar, file, places, occurrences: Vec::new(), declared };
        index.add_declarations();
        file.rules.iter().enumerate().for_each(|(number, rule)| index.add_rule(number, rule));
        index.occurrences.sort_by_key(|occurrence| occurrence.extent);
        index.occurrences.dedup_by_key(|occurrence| occurrence.extent);
        Some(index)
    }

    /// What the cursor is in or, failing that, just behind.
    pub fn at(&self, source: usize, offset: usize) -> Option<Occurrence<'g>> {
        let touches = |Extent { start, end, .. }| (start..=end).contains(&offset);
        self.in_source(source).rfind(|occurrence| touches(occurrence.extent))
    }

    pub fn in_source(&self, source: usize) -> impl DoubleEndedIterator<Item = Occurrence<'g>> {
        self.occurrences
            .iter()
            .copied()
            .filter(move |occurrence| occurrence.extent.source == source)
    }

    pub fn of(&self, symbol: Symbol<'_>) -> impl Iterator<Item = Occurrence<'g>> {
        self.occurrences.iter().copied().filter(move |occurrence| occurrence.symbol == symbol)
    }

    /// The text of a source.
    pub fn text(&self, source: usize) -> &'g str {
        let file = &self.places.0[source];
        &file.text.as_str()[..file.body.end]
    }

    fn add_declarations(&mut self) {
        let file = self.file;
        file.token_names().into_iter().for_each(|name| self.add_text(Kind::Token, name, true));
        file.modes.iter().for_each(|name| self.add_text(Kind::Mode, name, true));
        for mode in file.tokens.iter().filter_map(|token| token.push.as_ref()) {
            self.add_text(Kind::Mode, mode, false);
        }
        for literal in file.soft.iter().chain(&file.split) {
            self.add_text(Kind::Literal, literal, false);
        }
        for token in file.external.iter().flat_map(|block| &block.tokens) {
            if let Operator::Literal(literal) = &token.spelling {
                self.add_text(Kind::Literal, literal, true);
            }
        }
        for operator in file.precedence.iter().flat_map(|line| &line.operators) {
            let kind = self.kind_of_operator(operator);
            self.add_text(kind, operator.text(), kind == Kind::Level);
        }
    }

    fn add_rule(&mut self, number: usize, rule: &'g Rule) {
        self.add_text(Kind::Rule, &rule.name, true);
        for parameter in &rule.parameters {
            self.add_text(Kind::Parameter(number), &parameter.name, true);
        }
        for item in rule.items() {
            match &item.kind {
                ItemKind::Name(name, _) => {
                    self.add_text(self.resolve(number, &name.value), name, false)
                }
                ItemKind::Literal(text) => self.add(Kind::Literal, text, item.location, false),
                _ => {}
            }
        }
        for level in alternatives(rule).filter_map(|alternative| alternative.level.as_ref()) {
            self.add_text(self.kind_of_operator(level), level.text(), false);
        }
        if let Some(extent) = rule.name.location.extent.filter(|_| rule.broken) {
            self.add_words(number, extent);
        }
    }

    /// The compiler keeps nothing of a malformed body, so its words are taken as they come.
    fn add_words(&mut self, rule: usize, name: Extent) {
        let text = self.text(name.source);
        for (lexeme, context) in rest_of_declaration(text, name.start) {
            let is_item = lexeme.kind == lexemes::Kind::Word && context == Context::Items;
            if is_item && !text[lexeme.end()..].starts_with(':') {
                let symbol = Symbol { kind: self.resolve(rule, lexeme.text), name: lexeme.text };
                let extent = Extent { start: lexeme.start, end: lexeme.end(), ..name };
                self.occurrences.push(Occurrence { symbol, extent, is_declaration: false });
            }
        }
    }

    fn resolve(&self, rule: usize, name: &str) -> Kind {
        if self.file.rules[rule].parameters.iter().any(|parameter| parameter.name.value == name) {
            return Kind::Parameter(rule);
        }
        self.declared.get(name).copied().unwrap_or(Kind::Undeclared)
    }

    fn kind_of_operator(&self, operator: &Operator) -> Kind {
        match operator {
            Operator::Literal(_) => Kind::Literal,
            Operator::Name(name) if self.declared.get(&*name.value) == Some(&Kind::Token) => {
                Kind::Token
            }
            Operator::Name(_) => Kind::Level,
        }
    }

    fn add_text(&mut self, kind: Kind, text: &'g ast::Text, is_declaration: bool) {
        self.add(kind, &text.value, text.location, is_declaration);
    }

    fn add(&mut self, kind: Kind, name: &'g str, location: Location, is_declaration: bool) {
        let Some(mut extent) = location.extent else { return };
        let mut inside = lexemes(self.text(extent.source), extent.range());
        if let Some(word) = inside.find(|lexeme| lexeme.kind == lexemes::Kind::Word) {
            (extent.start, extent.end) = (word.start, word.end());
        }
        self.occurrences.push(Occurrence { symbol: Symbol { kind, name }, extent, is_declaration });
    }
}

/// Those of a rule and of all its groups.
fn alternatives(rule: &Rule) -> impl Iterator<Item = &Alternative> {
    let in_groups = rule.items().into_iter().flat_map(|item| match &item.kind {
        ItemKind::Group(alternatives) => &alternatives[..],
        _ => &[],
    });
    rule.alternatives.iter().chain(in_groups)
}
