//! Small questions about a grammar, and its spelling.

use super::{
    AlternativeId, Build, Grammar, Level, NodeId, Production, ProductionId, RuleId, RuleKind,
    Symbol, Test, TokenSet,
};
use crate::util::{BitSet, CollectVec, Id, IdVec, Map};

impl Grammar {
    /// Adds a production at the end of its rule.
    pub fn add_production(&mut self, production: Production) -> ProductionId {
        let rule = production.rule;
        let id = self.productions.push(production);
        self.rules[rule].productions.push(id);
        id
    }

    /// The productions of a rule.
    pub fn productions_of(&self, rule: RuleId) -> impl Iterator<Item = &Production> {
        self.rules[rule].productions.iter().map(|&id| &self.productions[id])
    }

    /// The productions in force, rule by rule.
    pub fn live_productions(&self) -> Vec<&Production> {
        self.rules.ids().flat_map(|rule| self.productions_of(rule)).collect_vec()
    }

    /// The rules that parsing an entry can come to, through guards too.
    pub fn reachable_rules(&self) -> BitSet<RuleId> {
        let mut reached = BitSet::new();
        let mut pending: Vec<RuleId> = self.entries.iter().map(|entry| entry.rule).collect_vec();
        while let Some(rule) = pending.pop() {
            if !reached.insert(rule) {
                continue;
            }
            for &symbol in self.productions_of(rule).flat_map(|it| &it.symbols) {
                match symbol {
                    Symbol::Rule(used) => pending.push(used),
                    Symbol::Guard(guard) => {
                        pending.extend(self.guards[guard].tests.iter().filter_map(|it| it.rule()));
                    }
                    Symbol::Token(_) => {}
                }
            }
        }
        reached
    }

    /// `tokens`, and the `soft` and `split` tokens that can stand in for one of them or begin so.
    pub fn with_stand_ins(&self, tokens: &TokenSet) -> TokenSet {
        let mut all = tokens.clone();
        for (id, token) in self.vocabulary.tokens.entries() {
            let stands_for = [token.soft, token.split.map(|split| split.first)];
            if stands_for.into_iter().flatten().any(|it| tokens.contains(it)) {
                all.insert(id);
            }
        }
        all
    }

    /// The written rules that are marked `#[greedy]`.
    pub fn greedy_nodes(&self) -> BitSet<NodeId> {
        let written = self.rules.iter().filter(|rule| rule.kind == RuleKind::Written);
        written.filter(|rule| rule.greedy).map(|rule| rule.owner).collect()
    }

    /// Whether a rule is parsed [top-down](Self::top_down) wherever it is used. A helper is shared,
    /// so it takes that from the rule that uses it.
    pub fn is_top_down(&self, rule: RuleId) -> bool {
        self.rules[rule].kind != RuleKind::Helper && self.top_down.contains(self.rules[rule].owner)
    }

    /// Whether a left-recursive production can take an operand from one that ends in their rule,
    /// with no `precedence` table to say which of them gets it: `e "-" e`, or `e "!"` and `"-" e`.
    pub fn groups_unsaid(&self, growing: &Production) -> bool {
        let is_open_ended = |it: &Production| {
            it.symbols.len() > 1
                && it.symbols.last() == Some(&Symbol::Rule(it.rule))
                // `e "?" e?` is no operator, even once its option is written out.
                && it.alternative().is_some_and(|it| self.alternatives[it].symbols.last() == Some(&Symbol::Rule(growing.rule)))
        };
        let is_written = |it: &Production| {
            it.alternative().is_some_and(|it| {
                self.alternatives[it].symbols.first() == Some(&Symbol::Rule(growing.rule))
            })
        };
        is_written(growing)
            && self.rules[growing.rule].kind == RuleKind::Written
            && self
                .productions_of(growing.rule)
                .any(|it| is_open_ended(it) && (it.binding.is_none() || growing.binding.is_none()))
    }

    /// For each rule, those that can begin it with nothing before them.
    pub(crate) fn left_corners(&self) -> IdVec<RuleId, Vec<RuleId>> {
        let corners = |rule: RuleId| {
            self.productions_of(rule).filter_map(|it| it.symbols.first()?.rule()).collect_vec()
        };
        self.rules.ids().map(corners).collect()
    }

    /// For each rule, the productions that use it, each with the position of the use.
    pub(crate) fn uses(&self) -> IdVec<RuleId, Vec<(ProductionId, usize)>> {
        let mut uses: IdVec<RuleId, Vec<_>> = vec![Vec::new(); self.rules.len()].into();
        for &id in self.rules.iter().flat_map(|rule| &rule.productions) {
            for (position, symbol) in self.productions[id].symbols.iter().enumerate() {
                if let Symbol::Rule(rule) = *symbol {
                    uses[rule].push((id, position));
                }
            }
        }
        uses
    }

    /// The alternative that a production stands for or, failing that, the first of its owner.
    pub fn alternative_of(&self, id: ProductionId) -> AlternativeId {
        let production = &self.productions[id];
        let owner = Some(self.rules[production.rule].owner);
        let first_of_owner =
            || self.alternatives.ids().find(|&it| self.alternatives[it].node == owner);
        production.alternative().or_else(first_of_owner).expect("a rule has an alternative")
    }

    /// Each attempt's rule, with each production at whose [`Production::attempt_end`] it ends.
    pub fn attempt_hosts(&self) -> Vec<(RuleId, ProductionId)> {
        let mut attempts: Map<AlternativeId, Vec<RuleId>> = Map::new();
        for test in self.guards.iter().flat_map(|guard| &guard.tests) {
            if let Test::Attempt(rule, host) = *test {
                attempts.entry(host).or_default().push(rule);
            }
        }
        let mut hosts = Vec::new();
        for &id in self.rules.iter().flat_map(|rule| &rule.productions) {
            let rules = self.productions[id].alternative().and_then(|it| attempts.get(&it));
            hosts.extend(rules.into_iter().flatten().map(|&rule| (rule, id)));
        }
        hosts
    }

    /// Renames the rules that entries, guards and the productions before `end` use.
    pub(crate) fn rename_uses(&mut self, end: ProductionId, rename: &dyn Fn(RuleId) -> RuleId) {
        for symbol in self.productions.iter_mut().take(end.index()).flat_map(|it| &mut it.symbols) {
            if let Symbol::Rule(rule) = symbol {
                *rule = rename(*rule);
            }
        }
        for entry in &mut self.entries {
            entry.rule = rename(entry.rule);
        }
        for test in self.guards.iter_mut().flat_map(|guard| &mut guard.tests) {
            if let Test::Matches(rule) | Test::Fails(rule) | Test::Attempt(rule, _) = test {
                *rule = rename(*rule);
            }
        }
    }

    /// A symbol as the user would write it. The code of a condition is left out.
    pub fn spell(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.vocabulary.tokens[token].spelling.clone(),
            Symbol::Rule(rule) => self.rules[rule].name.clone(),
            Symbol::Guard(guard) if self.guards[guard].tests.is_empty() => "&()".to_owned(),
            Symbol::Guard(guard) => {
                let tests = self.guards[guard].tests.iter().map(|&test| self.spell_test(test));
                tests.collect_vec().join(" ")
            }
        }
    }

    /// Symbols with `separator` between them.
    pub fn spell_all(&self, symbols: &[Symbol], separator: &str) -> String {
        symbols.iter().map(|&symbol| self.spell(symbol)).collect_vec().join(separator)
    }

    /// Symbols one after another, or `ε` for none.
    pub fn spell_sequence(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() { "ε".to_owned() } else { self.spell_all(symbols, " ") }
    }

    fn spell_test(&self, test: Test) -> String {
        let Some(rule) = test.rule() else { return "&{ … }".to_owned() };
        let mark = if matches!(test, Test::Fails(_)) { '!' } else { '&' };
        let name = &self.rules[rule].name;
        if name.starts_with('(') && name.ends_with(')') {
            format!("{mark}{name}")
        } else {
            format!("{mark}({name})")
        }
    }
}

impl Production {
    /// The alternative that this production stands for. Tails have none, nor has a production
    /// that only passes its symbol on.
    pub fn alternative(&self) -> Option<AlternativeId> {
        match self.build {
            Some(Build::Apply(alternative, _)) => Some(alternative),
            _ => None,
        }
    }

    /// Where a `#[backtrack]` attempt at this production stops: before the last operand of an
    /// operator, which the `precedence` table governs, or else at its end.
    pub fn attempt_end(&self) -> usize {
        self.symbols.len() - usize::from(self.floor().is_some())
    }

    /// The floor of its last operand, if it is an operator that has one.
    pub fn floor(&self) -> Option<Level> {
        self.binding.and_then(|binding| binding.floor)
    }

    /// Whether it starts with its own rule.
    pub fn is_left_recursive(&self) -> bool {
        self.symbols.first() == Some(&Symbol::Rule(self.rule))
    }
}

impl Build {
    /// The alternatives in it, in the order in which they finish.
    pub fn alternatives(&self) -> Vec<AlternativeId> {
        let Self::Apply(alternative, children) = self else { return Vec::new() };
        children.iter().flat_map(Self::alternatives).chain([*alternative]).collect_vec()
    }

    /// The positions of the symbols under it.
    pub(crate) fn leaves(&self) -> Vec<usize> {
        match self {
            Self::Symbol(position) => vec![*position],
            Self::Apply(_, children) => children.iter().flat_map(Self::leaves).collect_vec(),
        }
    }

    /// A copy with something else in place of each symbol.
    pub(crate) fn map_leaves(&self, replace: &dyn Fn(usize) -> Self) -> Self {
        match self {
            Self::Symbol(position) => replace(*position),
            Self::Apply(alternative, children) => Self::Apply(
                *alternative,
                children.iter().map(|it| it.map_leaves(replace)).collect_vec(),
            ),
        }
    }
}

impl Symbol {
    /// The rule that it is, if it is one.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Self::Rule(rule) => Some(rule),
            _ => None,
        }
    }
}
