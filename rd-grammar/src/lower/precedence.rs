//! Gives each operator's production its level.
//!
//! `exp binop exp` has one level for each operator in `binop`, so it becomes one production for
//! each level, over a copy of `binop` that holds only the operators of that level.

use super::Lowered;
use super::tokens::Tokens;
use crate::grammar::{
    Binding, Grammar, Level, Production, ProductionId, Rule, RuleId, RuleKind, Symbol, TokenId,
    TokenKind, TokenSet,
};
use crate::syntax::ast::{File, Fixity, Operator};
use crate::util::{CollectVec, Map, Order};

/// How deep rules of single tokens may nest inside an operator.
const MAX_OPERATOR_DEPTH: usize = 16;

struct TableEntry<'a> {
    operator: &'a Operator,
    token: Option<TokenId>,
    level: Level,
    fixity: Fixity,
    used: bool,
}

/// Where a production has its own rule.
#[derive(Clone, Copy)]
struct Operands {
    first: bool,
    last: bool,
}

struct Levelling<'a> {
    table: Vec<TableEntry<'a>>,
    tokens: &'a Tokens,
    lowered: &'a mut Lowered,
    copies: Map<(RuleId, TokenSet), RuleId>,
}

pub(super) fn assign_levels(file: &File, tokens: &Tokens, lowered: &mut Lowered) {
    let mut table = Vec::new();
    for (level, line) in (1..Level::MAX).zip(&file.precedence) {
        for operator in &line.operators {
            let token = tokens.operator(operator);
            table.push(TableEntry { operator, token, level, fixity: line.fixity, used: false });
        }
    }
    if table.is_empty() {
        return;
    }
    let mut levelling = Levelling { table, tokens, lowered, copies: Map::new() };
    for rule in levelling.lowered.grammar.rules.ids() {
        if levelling.lowered.grammar.rules[rule].kind == RuleKind::Written {
            let written = levelling.lowered.grammar.rules[rule].productions.clone();
            let levelled = written.into_iter().flat_map(|it| levelling.level(it)).collect_vec();
            levelling.lowered.grammar.rules[rule].productions = levelled;
        }
    }
    let unused = levelling.table.iter().filter(|entry| !entry.used);
    levelling.lowered.unused_operators = unused.map(|it| it.operator.clone()).collect_vec();
}

impl Levelling<'_> {
    /// The productions that replace this one.
    fn level(&mut self, id: ProductionId) -> Vec<ProductionId> {
        let production = self.lowered.grammar.productions[id].clone();
        let own = Some(&Symbol::Rule(production.rule));
        let operands = Operands {
            first: production.symbols.first() == own,
            last: production.symbols.last() == own,
        };
        if production.symbols.len() < 2 || !(operands.first || operands.last) {
            return vec![id];
        }
        let written =
            production.alternative().and_then(|it| self.lowered.origins.levels[it].clone());
        if let Some(operator) = written {
            let token = self.tokens.operator(&operator);
            let name = &operator.text().value;
            self.lowered.grammar.productions[id].binding = self.look_up(operands, |entry| {
                entry.token == token && (token.is_some() || entry.operator.text().value == *name)
            });
            return vec![id];
        }
        let grammar = &self.lowered.grammar;
        let operator = production
            .symbols
            .iter()
            .enumerate()
            .find_map(|(position, &symbol)| Some((position, single_tokens(grammar, symbol)?)));
        let Some((position, tokens)) = operator else { return vec![id] };
        let classes = self.classify(&tokens, operands);
        if let [(binding, _)] = classes.as_slice() {
            self.lowered.grammar.productions[id].binding = *binding;
            return vec![id];
        }
        let specialise = |(binding, tokens): (Option<Binding>, TokenSet)| {
            let mut copy = Production { binding, ..production.clone() };
            copy.symbols[position] = self.restrict(copy.symbols[position], &tokens);
            self.lowered.grammar.productions.push(copy)
        };
        classes.into_iter().map(specialise).collect_vec()
    }

    /// Groups operators by how they bind, loosest first.
    fn classify(
        &mut self,
        tokens: &TokenSet,
        operands: Operands,
    ) -> Vec<(Option<Binding>, TokenSet)> {
        let mut classes: Vec<(Option<Binding>, TokenSet)> = Vec::new();
        for token in tokens.iter() {
            let binding = self.look_up(operands, |entry| entry.token == Some(token));
            match classes.iter_mut().find(|(known, _)| *known == binding) {
                Some((_, members)) => drop(members.insert(token)),
                None => classes.push((binding, TokenSet::of(token))),
            }
        }
        classes.order_by_key(|(binding, _)| binding.map(|it| it.level));
        classes
    }

    /// An operator may be listed once for each place that it can stand in, as `-` is.
    fn look_up(
        &mut self,
        operands: Operands,
        is_wanted: impl Fn(&TableEntry<'_>) -> bool,
    ) -> Option<Binding> {
        let rank = |fixity: Fixity| match (fixity, operands.first, operands.last) {
            (Fixity::Prefix, false, _) | (Fixity::Postfix, true, false) => Some(0),
            (Fixity::Prefix | Fixity::Postfix, _, _) => None,
            _ => Some(1),
        };
        let fitting = self.table.iter_mut().filter(|it| is_wanted(it) && rank(it.fixity).is_some());
        let entry = fitting.min_by_key(|entry| rank(entry.fixity))?;
        entry.used = true;
        let groups_rightwards = matches!(entry.fixity, Fixity::Right | Fixity::Prefix);
        Some(Binding {
            level: entry.level,
            floor: operands.last.then_some(entry.level + Level::from(!groups_rightwards)),
            nonassoc: entry.fixity == Fixity::Nonassoc,
        })
    }

    /// A symbol like this one that matches only `tokens`.
    fn restrict(&mut self, symbol: Symbol, tokens: &TokenSet) -> Symbol {
        let Symbol::Rule(rule) = symbol else { return symbol };
        if let Some(&copy) = self.copies.get(&(rule, tokens.clone())) {
            return Symbol::Rule(copy);
        }
        let original = self.lowered.grammar.rules[rule].clone();
        let kind =
            if original.kind == RuleKind::Helper { original.kind } else { RuleKind::Operators };
        let (ty, location) = (self.lowered.code.type_of(symbol), self.lowered.origins.rules[rule]);
        let copy = Rule { kind, productions: Vec::new(), ..original.clone() };
        let copy = self.lowered.add_rule(copy, ty, location);
        self.copies.insert((rule, tokens.clone()), copy);
        for id in original.productions {
            let grammar = &self.lowered.grammar;
            let mut production = Production { rule: copy, ..grammar.productions[id].clone() };
            let inner = single_tokens(grammar, production.symbols[0]);
            if inner.is_some_and(|inner| inner.intersects(tokens)) {
                production.symbols[0] = self.restrict(production.symbols[0], tokens);
                self.lowered.grammar.add_production(production);
            }
        }
        Symbol::Rule(copy)
    }
}

/// The tokens that a symbol can be, if it is always exactly one.
pub(crate) fn single_tokens(grammar: &Grammar, symbol: Symbol) -> Option<TokenSet> {
    single_tokens_below(grammar, symbol, 0, &mut Map::new())
}

fn single_tokens_below(
    grammar: &Grammar,
    symbol: Symbol,
    depth: usize,
    seen: &mut Map<RuleId, TokenSet>,
) -> Option<TokenSet> {
    match symbol {
        Symbol::Token(token) => Some(match grammar.vocabulary.tokens[token].kind {
            TokenKind::Hole(_) => TokenSet::new(),
            _ => TokenSet::of(token),
        }),
        Symbol::Rule(rule) if seen.contains_key(&rule) => seen.get(&rule).cloned(),
        Symbol::Rule(rule) if depth < MAX_OPERATOR_DEPTH => {
            let mut tokens = TokenSet::new();
            for production in grammar.productions_of(rule) {
                let [only] = production.symbols[..] else { return None };
                tokens.add_all(&single_tokens_below(grammar, only, depth + 1, seen)?);
            }
            seen.insert(rule, tokens.clone());
            Some(tokens).filter(|tokens| !tokens.is_empty())
        }
        _ => None,
    }
}
