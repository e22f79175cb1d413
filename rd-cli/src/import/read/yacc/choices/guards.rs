//! Finds guards that rule out the readings which need a move that has lost a conflict.
//!
//! If `stat: IF e stat` is never finished before `ELSE`, a `!ELSE` at its end says so. A move that loses only
//! in some states is ruled out further up, in the productions that lead to those states:
//!
//! ```text
//! row: '(' query ')' | '(' !(query ')') value ')';        value: query | NUM;
//! ```
//!
//! Here `value: query` is not finished before `)`, but only right after the `(` of a `row`.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use rd_grammar::analyse::{Analysis, Guards};
use rd_grammar::grammar::{Production, ProductionId, RuleId, Symbol, TokenId, TokenSet};
use rd_grammar::transform::Item;
use rd_grammar::util::BitSet;

use super::Differences;
use super::lalr::{Automaton, closure};
use super::levels::Table;
use super::numbered::Numbered;

/// The most symbols of a guard, before its last token. A move that needs a longer one is reported instead. The value is
/// arbitrary, and keeps guards readable.
const MAX_LENGTH: usize = 4;
/// The most steps for one move. Those of PostgreSQL and PHP take under a tenth of it.
const MAX_STEPS: usize = 20_000;

/// For each production and position, what must not come there: symbols, and one of some tokens after them.
pub type Forbidden = BTreeMap<(ProductionId, usize), BTreeMap<Vec<Symbol>, TokenSet>>;

/// The readings that pass through `item` in `state`, and then, after `symbols`, need a move that has lost its conflict.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Trail {
    state: usize,
    item: Item,
    symbols: Vec<Symbol>,
    /// Whether the token of the move lies past the end of the item's production.
    is_outside: bool,
    /// The operator that the move takes, if `symbols` is just its left operand.
    operator: Option<ProductionId>,
}

struct Search<'a> {
    numbered: &'a Numbered,
    automaton: &'a Automaton,
    kept: &'a BitSet<ProductionId>,
    table: &'a Table,
    forbidden: Forbidden,
    /// The items of each state, by their next rule.
    callers: HashMap<usize, Rc<BTreeMap<RuleId, Vec<Item>>>>,
    /// For an item and symbols after it, the tokens with which Yacc goes on from there in some state.
    viable: HashMap<(Item, Vec<Symbol>), TokenSet>,
}

pub fn place(
    numbered: &Numbered,
    automaton: &Automaton,
    kept: &BitSet<ProductionId>,
    table: &Table,
    differences: &mut Differences,
) -> Forbidden {
    let (forbidden, callers, viable) = Default::default();
    let mut search = Search { numbered, automaton, kept, table, forbidden, callers, viable };
    let mut of_operands = Vec::new();
    for (state, entry) in automaton.states.iter().enumerate().filter(|(_, entry)| entry.is_reached)
    {
        let items = if entry.unshifted.is_empty() { Vec::new() } else { search.items(state) };
        for item in items {
            if let Some(&Symbol::Token(token)) = numbered.body(item.production).get(item.dot)
                && entry.unshifted.contains(token)
            {
                search.rule_out(state, item, TokenSet::of(token), differences);
            }
        }
        for reduction in
            entry.reductions.iter().filter(|reduction| kept.contains(reduction.production))
        {
            let item = Item {
                production: reduction.production,
                dot: numbered.body(reduction.production).len(),
            };
            let operators = search.operators_taken_first(item).intersection(&reduction.lost);
            search.rule_out(state, item, reduction.lost.without(&operators), differences);
            of_operands.push((state, item, operators));
        }
    }
    // The table already makes an operand take these tokens as operators. A guard is needed only where one of them can
    // also follow the operand in another role.
    let mut follows: BTreeMap<Option<RuleId>, Analysis> = BTreeMap::new();
    for (state, item, tokens) in of_operands.into_iter().filter(|(_, _, tokens)| !tokens.is_empty())
    {
        let operand = table.operators[&item.production].operand;
        let analysis = follows.entry(operand).or_insert_with(|| search.without_operators(operand));
        let tokens = tokens.intersection(&analysis.follow[numbered.head(item.production)]);
        search.rule_out(state, item, tokens, differences);
    }
    search.forbidden
}

impl Search<'_> {
    fn items(&self, state: usize) -> Vec<Item> {
        let mut kernel = self.automaton.states[state].kernel.clone();
        kernel.retain(|item| self.kept.contains(item.production));
        closure(self.numbered, self.kept, &kernel)
    }

    /// The operators before which the table does not let a finished item end.
    fn operators_taken_first(&self, Item { production, dot }: Item) -> TokenSet {
        let Some(own) = self.table.operators.get(&production) else { return TokenSet::new() };
        let Some(&min_precedence) =
            dot.checked_sub(1).and_then(|last| own.min_precedences.get(&last))
        else {
            return TokenSet::new();
        };
        let rivals = self
            .table
            .operators
            .values()
            .filter(|rival| rival.operand == own.operand)
            .flat_map(|rival| &rival.taken);
        rivals
            .filter(|&(_, &level)| level >= own.unchained.unwrap_or(min_precedence))
            .map(|(&token, _)| token)
            .collect()
    }

    /// An analysis in which no operator follows its left `operand`, and guards count as uses of their symbols.
    fn without_operators(&self, operand: Option<RuleId>) -> Analysis {
        let mut grammar = self.numbered.grammar.clone();
        for rule in grammar.rules.iter_mut() {
            rule.productions.retain(|&id| self.kept.contains(id));
        }
        let start = self.numbered.head(self.numbered.starts[0]);
        let taken = self
            .table
            .operators
            .iter()
            .filter(|(_, operator)| operator.operand == operand && !operator.taken.is_empty());
        for (&id, _) in taken {
            grammar.productions[id].symbols[0] = Symbol::Token(TokenId::END);
        }
        for (symbols, tokens) in self.forbidden.values().flatten() {
            for token in tokens.iter().filter(|_| !symbols.is_empty()) {
                grammar.add_production(Production::new(
                    start,
                    [symbols, &[Symbol::Token(token)][..]].concat(),
                    None,
                ));
            }
        }
        Analysis::new(&grammar, Guards::Empty)
    }

    /// Forbids every reading that makes the move of `item` in `state` on one of `tokens`.
    fn rule_out(
        &mut self,
        state: usize,
        item: Item,
        tokens: TokenSet,
        differences: &mut Differences,
    ) {
        let is_outside = item.dot == self.numbered.body(item.production).len();
        let first = Trail { state, item, symbols: Vec::new(), is_outside, operator: None };
        let (mut pending, mut seen) = (vec![(first, tokens)], HashMap::<Trail, TokenSet>::new());
        while let Some((trail, tokens)) = pending.pop() {
            let known = seen.entry(trail.clone()).or_default();
            let mut tokens = tokens.without(known);
            known.add_all(&tokens);
            self.forbid(&trail, &mut tokens);
            if tokens.is_empty() {
                continue;
            }
            let is_start = self.numbered.starts.contains(&trail.item.production);
            if is_start
                || trail.symbols.len() + trail.item.dot > MAX_LENGTH
                || seen.len() > MAX_STEPS
            {
                differences.entry(item.production).or_default().add_all(&tokens);
            } else {
                self.go_up(&trail, &tokens, &mut pending);
            }
        }
    }

    /// Takes out of `tokens` those that the table rules out on a trail, or that a guard there can.
    fn forbid(&mut self, Trail { item, symbols, operator, .. }: &Trail, tokens: &mut TokenSet) {
        let operators = &self.table.operators;
        if let Some((inner, outer)) =
            operator.map(|id| &operators[&id]).zip(operators.get(&item.production))
            && let Some(&min_precedence) =
                outer.min_precedences.get(&item.dot).filter(|_| inner.operand == outer.operand)
        {
            tokens.remove_all(
                &inner
                    .taken
                    .iter()
                    .filter(|&(_, &level)| level < min_precedence)
                    .map(|(&token, _)| token)
                    .collect(),
            );
        }
        if tokens.is_empty() {
            return;
        }
        let key = (*item, symbols.clone());
        if !self.viable.contains_key(&key) {
            self.viable.insert(key.clone(), self.find_viable(*item, symbols));
        }
        let dead = tokens.without(&self.viable[&key]);
        if !dead.is_empty() {
            let guard = self.forbidden.entry((item.production, item.dot)).or_default();
            guard.entry(key.1).or_default().add_all(&dead);
            tokens.remove_all(&dead);
        }
    }

    /// Follows a trail back to the start of its production, and into the items that call that.
    fn go_up(&mut self, trail: &Trail, tokens: &TokenSet, pending: &mut Vec<(Trail, TokenSet)>) {
        let (numbered, Item { production, dot }) = (self.numbered, trail.item);
        let mut states = vec![trail.state];
        for _ in 0..dot {
            states = states
                .iter()
                .flat_map(|&state| &self.automaton.states[state].predecessors)
                .copied()
                .collect();
            states.sort_unstable();
            states.dedup();
        }
        let symbols = [&numbered.body(production)[..dot], &trail.symbols].concat();
        let is_taken = |id: &ProductionId| {
            trail.symbols.is_empty()
                && self.table.operators.get(id).is_some_and(|operator| operator.operand.is_some())
        };
        let operator = match dot {
            0 => trail.operator,
            1 => Some(production).filter(is_taken),
            _ => None,
        };
        for state in states {
            for &item in self.callers(state).get(&numbered.head(production)).into_iter().flatten() {
                let trail_with = |is_outside: bool| Trail {
                    state,
                    item,
                    symbols: symbols.clone(),
                    is_outside,
                    operator,
                };
                let (rest, mut inside) =
                    (&numbered.body(item.production)[item.dot + 1..], TokenSet::new());
                if !trail.is_outside {
                    inside = tokens.clone();
                } else if numbered.analysis.add_first(rest, &mut inside) {
                    pending.push((
                        trail_with(true),
                        tokens.intersection(
                            &numbered.analysis.follow[numbered.head(item.production)],
                        ),
                    ));
                }
                pending.push((trail_with(false), inside.intersection(tokens)));
            }
        }
    }

    fn callers(&mut self, state: usize) -> Rc<BTreeMap<RuleId, Vec<Item>>> {
        if !self.callers.contains_key(&state) {
            let mut callers: BTreeMap<RuleId, Vec<Item>> = BTreeMap::new();
            for item in self.items(state) {
                if let Some(&Symbol::Rule(rule)) = self.numbered.body(item.production).get(item.dot)
                {
                    callers.entry(rule).or_default().push(item);
                }
            }
            self.callers.insert(state, Rc::new(callers));
        }
        Rc::clone(&self.callers[&state])
    }

    /// The tokens that a guard at `item` must not forbid after `symbols`: all, if no guard can stand there.
    fn find_viable(&self, item: Item, symbols: &[Symbol]) -> TokenSet {
        let (numbered, all) = (self.numbered, || self.numbered.tokens.ids().collect());
        let (mut items, head) =
            (closure(numbered, self.kept, &[item]), numbered.head(item.production));
        let is_leftmost = numbered
            .analysis
            .add_first(&numbered.body(item.production)[..item.dot], &mut TokenSet::new());
        if numbered.is_made(item.production) || (is_leftmost && self.can_begin_with(item, head)) {
            return all();
        }
        for symbol in symbols {
            items.retain(|item| numbered.body(item.production).get(item.dot) == Some(symbol));
            items.iter_mut().for_each(|item| item.dot += 1);
            items = closure(numbered, self.kept, &items);
        }
        let (mut shifts, mut finished) = (TokenSet::new(), BitSet::new());
        for &Item { production, dot } in &items {
            match numbered.body(production).get(dot) {
                Some(&Symbol::Token(token)) => drop(shifts.insert(token)),
                None => drop(finished.insert(production)),
                Some(_) => {}
            }
        }
        let (states, mut viable) = (&self.automaton.states, TokenSet::new());
        for start in states.iter().filter(|state| state.is_reached && state.has(item, head)) {
            let end = symbols
                .iter()
                .try_fold(start, |state, &symbol| Some(&states[state.after_resolved(symbol)?]));
            // Yacc reads these symbols in another way here, and may go on from that.
            let Some(end) = end else { return all() };
            viable.add_all(&shifts.without(&end.unshifted));
            for reduction in
                end.reductions.iter().filter(|reduction| finished.contains(reduction.production))
            {
                viable.add_all(&reduction.made);
            }
        }
        viable
    }

    /// Whether the rest of an item can begin with `rule`. A guard must not stand before such recursion.
    fn can_begin_with(&self, Item { production, dot }: Item, rule: RuleId) -> bool {
        let numbered = self.numbered;
        let (mut seen, mut pending) = (BitSet::new(), vec![&numbered.body(production)[dot..]]);
        while let Some(symbols) = pending.pop() {
            let Some(&Symbol::Rule(first)) = symbols.first() else { continue };
            if numbered.analysis.nullable.contains(first) {
                pending.push(&symbols[1..]);
            }
            if seen.insert(first) {
                pending.extend(
                    numbered
                        .grammar
                        .productions_of(first)
                        .map(|production| &production.symbols[..]),
                );
            }
        }
        seen.contains(rule)
    }
}
