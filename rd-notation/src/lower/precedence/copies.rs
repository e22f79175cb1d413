//! Rewrites an operator's production until each has one level, and its operands are symbols of its own and not inside a
//! group.
//!
//! `e binop e` becomes one production for each level, over a copy of `binop` that holds only the
//! operators of that level. Trees and actions stay as written, as a copy keeps its alternatives.

use rd_bnf::grammar::{
    Binding, Grammar, Level, Production, Rule, RuleId, RuleKind, Symbol, TokenSet,
};
use rd_bnf::util::{BitSet, CollectVec, Map, PushAll};

use super::operands::{Form, MAX_DEPTH, Operands, as_group};
use crate::lower::Lowered;

/// A binding, or none if the table has no entry, and the signs of a form that have it.
pub(super) type Class = (Option<Binding>, TokenSet);

/// The most productions that writing out the groups at the end of one operator may give. Each option can double their
/// number, so this allows six. Groups beyond it stay as they are, and their operands get no minimum precedence.
const MAX_VARIANTS: usize = 64;

pub(super) struct Copies<'a> {
    pub lowered: &'a mut Lowered,
    /// The results of [`Self::restrict`].
    restricted: Map<(RuleId, TokenSet), Option<RuleId>>,
    /// The copy of a wrapper that is the left operand of the operators of one level.
    wrappers: Map<(RuleId, Level), RuleId>,
}

impl<'a> Copies<'a> {
    pub fn new(lowered: &'a mut Lowered) -> Self {
        Self { lowered, restricted: Map::new(), wrappers: Map::new() }
    }

    /// Replaces the production of `form` with one for each class. If there are several, the symbol at `position` is
    /// restricted to the tokens of each.
    pub fn bind(
        &mut self,
        operands: &mut Operands,
        form: &Form,
        position: usize,
        classes: &[Class],
    ) {
        let written = self.lowered.grammar.productions[form.production].clone();
        let mut replacements = Vec::new();
        for (binding, tokens) in classes {
            let mut production = Production { binding: *binding, ..written.clone() };
            if classes.len() > 1 {
                let symbol = self.restrict(production.symbols[position], tokens);
                production.symbols[position] = symbol.expect("the tokens are those of the symbol");
            }
            let Some(binding) = *binding else {
                replacements.push(production);
                continue;
            };
            if form.has_left {
                production.symbols[0] = self.left_operand(production.symbols[0], binding);
            }
            match binding.min_precedence {
                Some(_) => self.open_end(operands, production, binding, &mut replacements),
                None => replacements.push(production),
            }
        }
        let grammar = &mut self.lowered.grammar;
        grammar.productions[form.production] = replacements.remove(0);
        let ids = replacements
            .into_iter()
            .map(|production| grammar.productions.push(production))
            .collect_vec();
        let list = &mut grammar.rules[written.rule].productions;
        let at = list.iter().position(|&id| id == form.production).expect("a form is in force");
        list.splice(at + 1..=at, ids);
    }

    /// Inlines the groups and wrappers around the last operand, because only a direct call can pass a minimum
    /// precedence. `"if" e ("else" e)?` gives `"if" e "else" e` and `"if" e`.
    fn open_end(
        &self,
        operands: &mut Operands,
        production: Production,
        binding: Binding,
        opened: &mut Vec<Production>,
    ) {
        let (grammar, mut pending) = (&self.lowered.grammar, vec![production]);
        while let Some(mut production) = pending.pop() {
            let last = production.last_position().unwrap_or(0);
            let (symbols, rule) = (&production.symbols[..=last], production.rule);
            let ending = operands.ending(grammar, &symbols[1..], rule, 0);
            let is_open =
                ending.is_some_and(|rule| operands.unwrapped(grammar, rule) == binding.operand);
            let holder = symbols[last].rule().filter(|&inner| is_open && inner != binding.operand);
            let is_wrapper = as_group(grammar, symbols[last]).is_none();
            if let Some(holder) = holder.filter(|_| is_wrapper || opened.len() < MAX_VARIANTS) {
                let guests = grammar.productions_of(holder).collect_vec();
                pending.push_all(
                    guests.into_iter().rev().map(|guest| production.with_inlined(last, guest)),
                );
                continue;
            }
            let min_precedence = binding.min_precedence.filter(|_| is_open && holder.is_none());
            production.binding = Some(Binding { min_precedence, ..binding });
            opened.push(production);
        }
    }

    /// The symbol to use for an operator's left operand.
    ///
    /// In `spanned<e> "+" e`, the parser commits to the operator when it finishes `spanned<e>`, before it takes the
    /// `"+"`. So the level must be checked there, and each level gets its own copy of the wrapper.
    fn left_operand(&mut self, symbol: Symbol, binding: Binding) -> Symbol {
        let Some(wrapper) = symbol.rule().filter(|&rule| rule != binding.operand) else {
            return symbol;
        };
        if let Some(&known) = self.wrappers.get(&(wrapper, binding.level)) {
            return Symbol::Rule(known);
        }
        let copy = self.empty_copy(wrapper, RuleKind::Operators);
        let grammar = &mut self.lowered.grammar;
        let only = |rule: RuleId| &grammar.productions[grammar.rules[rule].productions[0]];
        let mut production = only(wrapper).clone();
        while let Some(inner) = production.unit().filter(|&inner| inner != binding.operand) {
            production = production.with_inlined(0, only(inner));
        }
        let taken = Some(Binding { min_precedence: None, nonassoc: false, ..binding });
        grammar.add_production(Production { rule: copy, binding: taken, ..production });
        self.wrappers.insert((wrapper, binding.level), copy);
        Symbol::Rule(copy)
    }

    /// A copy of `symbol` with only the productions that begin with one of `tokens`, if any does. Restricting
    /// `binop ::= "+" | "*"` to `"+"` gives `binop ::= "+"`.
    pub fn restrict(&mut self, symbol: Symbol, tokens: &TokenSet) -> Option<Symbol> {
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(token) if !tokens.contains(token) => return None,
            _ => return Some(symbol),
        };
        if let Some(&known) = self.restricted.get(&(rule, tokens.clone())) {
            return known.map(Symbol::Rule);
        }
        let mut kept = Vec::new();
        for id in self.lowered.grammar.rules[rule].productions.clone() {
            let mut production = self.lowered.grammar.productions[id].clone();
            let at = production.first_position().expect("an operator is never empty");
            if let Some(first) = self.restrict(production.symbols[at], tokens) {
                production.symbols[at] = first;
                kept.push(production);
            }
        }
        let copy = (!kept.is_empty()).then(|| self.copy_with(rule, RuleKind::Operators, kept));
        self.restricted.insert((rule, tokens.clone()), copy);
        copy.map(Symbol::Rule)
    }

    /// A copy of `rule` with these productions. It has this `kind`, unless `rule` is a helper.
    pub fn copy_with(
        &mut self,
        rule: RuleId,
        kind: RuleKind,
        productions: Vec<Production>,
    ) -> RuleId {
        let copy = self.empty_copy(rule, kind);
        self.fill(copy, productions);
        copy
    }

    pub fn fill(&mut self, rule: RuleId, productions: Vec<Production>) {
        for production in productions {
            self.lowered.grammar.add_production(Production { rule, ..production });
        }
    }

    pub fn empty_copy(&mut self, rule: RuleId, kind: RuleKind) -> RuleId {
        let original = &self.lowered.grammar.rules[rule];
        let kind = if original.kind == RuleKind::Helper { original.kind } else { kind };
        let copy = Rule { kind, productions: Vec::new(), ..original.clone() };
        let ty = self.lowered.code.type_of(Symbol::Rule(rule));
        self.lowered.add_rule(copy, ty, self.lowered.origins.rules[rule])
    }
}

/// Whether [`Copies::restrict`] works on a symbol: it is never empty, and has no left recursion.
pub(super) fn can_restrict(grammar: &Grammar, symbol: Symbol) -> bool {
    fn is_sound(
        grammar: &Grammar,
        symbol: Symbol,
        depth: usize,
        sound: &mut BitSet<RuleId>,
    ) -> bool {
        let Some(rule) = symbol.rule().filter(|&rule| !sound.contains(rule)) else { return true };
        let mut begins_soundly = |production: &Production| {
            production
                .first_position()
                .is_some_and(|at| is_sound(grammar, production.symbols[at], depth + 1, sound))
        };
        depth < MAX_DEPTH && grammar.productions_of(rule).all(&mut begins_soundly) && {
            sound.insert(rule);
            true
        }
    }
    is_sound(grammar, symbol, 0, &mut BitSet::new())
}
