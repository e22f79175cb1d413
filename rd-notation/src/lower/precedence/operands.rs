//! Finds the productions that are operators, and the rule that their operands are.
//!
//! The first or last symbol of a production is an operand if it can be that very production,
//! through rules that add nothing: in `e ::= sum | NUM; sum ::= e "+" e;`, an `e` can be a `sum`.

use rd_bnf::grammar::{
    Grammar, Production, ProductionId, RuleId, RuleKind, Symbol, TokenKind, TokenSet,
};
use rd_bnf::util::{BitSet, CollectVec, Concat, IdVec, Map, MapBoth, PushAll};

/// How deep rules may nest inside an operator's sign, and groups or wrappers around its operand. It ends the searches
/// here on recursive rules. The value is arbitrary: real signs and wrappers nest a few rules deep.
pub(super) const MAX_DEPTH: usize = 16;

/// A production that begins or ends with an operand.
pub(super) struct Form {
    pub production: ProductionId,
    /// The rule of its operands. In `spanned<e> "+" e` that is `e`, without the wrapper.
    pub operand: RuleId,
    pub has_left: bool,
    pub has_right: bool,
    /// Whether its last operand stands in or before an option or group: `"if" e ("else" e)?`.
    pub is_in_group: bool,
}

/// Tells which symbols of a production are its operands.
pub struct Operands {
    /// For each rule, those that can consist of just that rule, itself included. It caches [`Self::can_be`].
    above: Map<RuleId, BitSet<RuleId>>,
    /// For each rule, those with a production that is that rule alone.
    users: IdVec<RuleId, Vec<RuleId>>,
    /// The rules that some operator has as an operand.
    used: BitSet<RuleId>,
}

impl Operands {
    /// Prepares for the productions of a grammar.
    pub fn new(grammar: &Grammar) -> Self {
        let mut users: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), grammar.rules.len());
        for production in grammar.live_productions() {
            if let Some(unit) = production.unit() {
                users[unit].push(production.rule);
            }
        }
        Self { above: Map::new(), users, used: BitSet::new() }
    }

    /// Whether `upper` can be just a `lower`.
    pub fn can_be(&mut self, upper: RuleId, lower: RuleId) -> bool {
        let above = self.above.entry(lower).or_insert_with(|| {
            let (mut above, mut pending) = (BitSet::of(lower), vec![lower]);
            while let Some(rule) = pending.pop() {
                // Rules that were copied after `new` are not in `users`.
                let users = self.users.get(rule.0 as usize).into_iter().flatten();
                pending.push_all(users.filter(|&&user| above.insert(user)).copied());
            }
            above
        });
        above.contains(upper)
    }

    pub(super) fn forms(&mut self, grammar: &Grammar) -> Vec<Form> {
        let mut found = Vec::new();
        for &id in grammar.rules.iter().concat_map(|rule| &rule.productions) {
            let Production { rule, symbols, .. } = &grammar.productions[id];
            let Some(last) = grammar.productions[id].last_position() else { continue };
            if grammar.productions[id].unit().is_some() || last == 0 {
                continue;
            }
            let left = self.operand(grammar, symbols[0], *rule);
            let plain = self.operand(grammar, symbols[last], *rule);
            let right = plain.or_else(|| self.ending(grammar, &symbols[1..=last], *rule, 0));
            self.used.add_all(&left.into_iter().followed_by(right).collect());
            found.push((id, left, right, right != plain));
        }
        let form = |(production, left, right, is_in_group): (_, Option<_>, Option<_>, bool)| {
            let [left, right] =
                [left, right].map_both(|end| end.map(|rule| self.unwrapped(grammar, rule)));
            // If the two ends are different rules, only one counts as the operand: the production's own rule if it ends
            // with that, and otherwise the left.
            let own =
                Some(grammar.productions[production].rule).filter(|&rule| right == Some(rule));
            let operand = own.or(left).or(right)?;
            let (has_left, has_right) = (left == Some(operand), right == Some(operand));
            let is_in_group = is_in_group && has_right;
            Some(Form { production, operand, has_left, has_right, is_in_group })
        };
        found.into_iter().filter_map(form).collect_vec()
    }

    /// The rule that `symbol` is, if it is an operand in a production of `rule`.
    pub fn operand(&mut self, grammar: &Grammar, symbol: Symbol, rule: RuleId) -> Option<RuleId> {
        // A group that is there only for its action, as `(e => { … })`, is a wrapper like any other.
        let is_whole = |&used: &RuleId| {
            grammar.rules[used].kind == RuleKind::Written || wrapped(grammar, used).is_some()
        };
        symbol.rule().filter(is_whole).filter(|&used| self.can_be(used, rule))
    }

    /// An operand that `symbols` can end with, inside options and groups or before those.
    pub fn ending(
        &mut self,
        grammar: &Grammar,
        symbols: &[Symbol],
        rule: RuleId,
        depth: usize,
    ) -> Option<RuleId> {
        let (&last, before) = symbols.split_last()?;
        if matches!(last, Symbol::Guard(_)) {
            return self.ending(grammar, before, rule, depth);
        }
        let Some(group) = as_group(grammar, last).filter(|_| depth < MAX_DEPTH) else {
            return self.operand(grammar, last, rule);
        };
        grammar.productions_of(group).find_map(|production| {
            let symbols = if production.symbols.is_empty() { before } else { &production.symbols };
            self.ending(grammar, symbols, rule, depth + 1)
        })
    }

    /// The innermost operand under wrappers such as `spanned<T> ::= T`.
    pub fn unwrapped(&self, grammar: &Grammar, rule: RuleId) -> RuleId {
        let inward = std::iter::successors(Some(rule), |&outer| wrapped(grammar, outer));
        inward.take(MAX_DEPTH).filter(|&inner| self.used.contains(inner)).last().unwrap_or(rule)
    }
}

/// The rule that a wrapper holds and nothing else.
fn wrapped(grammar: &Grammar, rule: RuleId) -> Option<RuleId> {
    let [only] = grammar.rules[rule].productions[..] else { return None };
    let [inner] = grammar.productions[only].symbols[..] else { return None };
    inner.rule()
}

/// The helper that a symbol is, if that is an option or a group, which can be written out.
pub(super) fn as_group(grammar: &Grammar, symbol: Symbol) -> Option<RuleId> {
    symbol.rule().filter(|&rule| {
        grammar.rules[rule].kind == RuleKind::Helper
            && !grammar.productions_of(rule).any(Production::is_left_recursive)
    })
}

/// The tokens that a symbol can be, if it is always exactly one.
pub(super) fn single_tokens(grammar: &Grammar, symbol: Symbol) -> Option<TokenSet> {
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
            TokenKind::ErrorNode(_) => TokenSet::new(),
            _ => TokenSet::of(token),
        }),
        Symbol::Rule(rule) if seen.contains_key(&rule) => seen.get(&rule).cloned(),
        Symbol::Rule(rule) if depth < MAX_DEPTH => {
            let mut tokens = TokenSet::new();
            for production in grammar.productions_of(rule) {
                let only = production.only_symbol()?;
                tokens.add_all(&single_tokens_below(grammar, only, depth + 1, seen)?);
            }
            seen.insert(rule, tokens.clone());
            Some(tokens).filter(|tokens| !tokens.is_empty())
        }
        _ => None,
    }
}

/// The first symbol of a production that is always one token, with its position and those tokens.
pub(super) fn sign(grammar: &Grammar, id: ProductionId) -> Option<(usize, TokenSet)> {
    let mut symbols = grammar.productions[id].symbols.iter().enumerate();
    symbols.find_map(|(position, &symbol)| Some((position, single_tokens(grammar, symbol)?)))
}
