//! Small questions about a grammar, and its spelling.

use std::cmp::Ordering;

use super::{
    AlternativeId, Build, Grammar, NodeId, Production, ProductionId, RuleId, RuleKind, Symbol,
    Test, TokenSet,
};
use crate::util::{BitSet, CollectVec, Concat, Id, IdVec, Map, PushAll};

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

    /// The productions that some rule still lists, rule by rule. Rewriting leaves replaced ones behind in
    /// `productions`.
    pub fn live_productions(&self) -> Vec<&Production> {
        self.rules.ids().concat_map(|rule| self.productions_of(rule)).collect_vec()
    }

    /// The rules that parsing an entry can come to, through guards too.
    pub fn reachable_rules(&self) -> BitSet<RuleId> {
        let mut reached = BitSet::new();
        let mut pending: Vec<RuleId> = self.entries.iter().map(|entry| entry.rule).collect_vec();
        while let Some(rule) = pending.pop() {
            if !reached.insert(rule) {
                continue;
            }
            for &symbol in self.productions_of(rule).concat_map(|production| &production.symbols) {
                match symbol {
                    Symbol::Rule(used) => pending.push(used),
                    Symbol::Guard(guard) => {
                        pending.push_all(
                            self.guards[guard].tests.iter().filter_map(|test| test.rule()),
                        );
                    }
                    Symbol::Token(_) => {}
                }
            }
        }
        reached
    }

    /// `tokens`, and their stand-ins: each `soft` keyword that can be read as one of them, and each `split` token whose
    /// first part is one of them.
    pub fn with_stand_ins(&self, tokens: &TokenSet) -> TokenSet {
        let mut all = tokens.clone();
        for (id, token) in self.vocabulary.tokens.entries() {
            let stands_for = [token.soft, token.split.map(|split| split.first)];
            if stands_for.into_iter().flatten().any(|other| tokens.contains(other)) {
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

    /// Whether a rule is parsed [top-down](Self::top_down) wherever it is used. A helper never is: it is shared between
    /// rules, and is parsed in the manner of the one that uses it.
    pub fn is_top_down(&self, rule: RuleId) -> bool {
        self.rules[rule].kind != RuleKind::Helper && self.top_down.contains(self.rules[rule].owner)
    }

    /// For each rule, those that can begin it with nothing before them.
    pub fn left_corners(&self) -> IdVec<RuleId, Vec<RuleId>> {
        let corners = |rule: RuleId| {
            self.productions_of(rule)
                .filter_map(|production| production.symbols.first()?.rule())
                .collect_vec()
        };
        self.rules.ids().map(corners).collect()
    }

    /// For each rule, the productions that use it, each with the position of the use.
    pub fn uses(&self) -> IdVec<RuleId, Vec<(ProductionId, usize)>> {
        let mut uses: IdVec<RuleId, Vec<_>> = IdVec::filled(Vec::new(), self.rules.len());
        for &id in self.rules.iter().concat_map(|rule| &rule.productions) {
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
            || self.alternatives.ids().find(|&written| self.alternatives[written].node == owner);
        production.alternative().or_else(first_of_owner).expect("a rule has an alternative")
    }

    /// Pairs the rule that each `#[backtrack]` attempt tries with each production of the alternative that it copies.
    /// What can follow the attempt is what follows [`Production::attempt_end`] there.
    pub fn attempt_hosts(&self) -> Vec<(RuleId, ProductionId)> {
        let mut attempts: Map<AlternativeId, Vec<RuleId>> = Map::new();
        for test in self.guards.iter().concat_map(|guard| &guard.tests) {
            if let Test::Attempt(rule, host) = *test {
                attempts.entry(host).or_default().push(rule);
            }
        }
        let mut hosts = Vec::new();
        for &id in self.rules.iter().concat_map(|rule| &rule.productions) {
            let rules = self.productions[id]
                .alternative()
                .and_then(|alternative| attempts.get(&alternative));
            hosts.push_all(rules.into_iter().flatten().map(|&rule| (rule, id)));
        }
        hosts
    }

    /// Renames the rules that entries, guards and the productions before `end` use.
    pub fn rename_uses(&mut self, end: ProductionId, rename: &dyn Fn(RuleId) -> RuleId) {
        for symbol in self
            .productions
            .iter_mut()
            .take(end.index())
            .concat_map(|production| &mut production.symbols)
        {
            if let Symbol::Rule(rule) = symbol {
                *rule = rename(*rule);
            }
        }
        for entry in &mut self.entries {
            entry.rule = rename(entry.rule);
        }
        for test in self.guards.iter_mut().concat_map(|guard| &mut guard.tests) {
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
        if let Test::Builtin(builtin, holds) = test {
            return format!("{}{}", if holds { '&' } else { '!' }, builtin.name());
        }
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
    /// A production that is no operator.
    pub fn new(rule: RuleId, symbols: Vec<Symbol>, build: Option<Build>) -> Self {
        let (binding, inner_min_precedences, leaves, unfinished_before) = Default::default();
        Self { rule, symbols, build, binding, inner_min_precedences, leaves, unfinished_before }
    }

    /// The alternative that this production stands for. Tails have none, nor has a production
    /// that only passes its symbol on.
    pub fn alternative(&self) -> Option<AlternativeId> {
        match self.build {
            Some(Build::Apply(alternative, _)) => Some(alternative),
            _ => None,
        }
    }

    /// The position of its first symbol that is no guard.
    pub fn first_position(&self) -> Option<usize> {
        self.symbols.iter().position(|symbol| !matches!(symbol, Symbol::Guard(_)))
    }

    /// The position of its last symbol that is no guard.
    pub fn last_position(&self) -> Option<usize> {
        self.symbols.iter().rposition(|symbol| !matches!(symbol, Symbol::Guard(_)))
    }

    /// Its symbol, if it has just one besides guards.
    pub fn only_symbol(&self) -> Option<Symbol> {
        let first = self.first_position().filter(|&first| Some(first) == self.last_position())?;
        Some(self.symbols[first])
    }

    /// The rule that it is and nothing else, as `sum` in `e ::= sum`.
    pub fn unit(&self) -> Option<RuleId> {
        self.only_symbol()?.rule()
    }

    /// A copy with the symbols of `guest` in place of the rule at `position`.
    pub fn with_inlined(&self, position: usize, guest: &Self) -> Self {
        let (mut variant, shift) = (self.clone(), |at: usize| at + guest.symbols.len() - 1);
        variant.symbols.splice(position..=position, guest.symbols.iter().copied());
        variant.build = self.build.as_ref().zip(guest.build.as_ref()).map(|(outer, inner)| {
            outer.map_leaves(&|at| match at.cmp(&position) {
                Ordering::Less => Build::Symbol(at),
                Ordering::Equal => inner.map_leaves(&|at| Build::Symbol(position + at)),
                Ordering::Greater => Build::Symbol(shift(at)),
            })
        });
        let later = variant.inner_min_precedences.iter_mut().filter(|(at, _)| *at > position);
        later.for_each(|(at, _)| *at = shift(*at));
        variant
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
        children.iter().concat_map(Self::alternatives).followed_by([*alternative]).collect_vec()
    }

    /// If an alternative has been inlined into this one, how many symbols are read before the first such alternative
    /// ends.
    pub fn first_inner_end(&self) -> Option<usize> {
        let Self::Apply(_, children) = self else { return None };
        let before = children.iter().position(|child| matches!(child, Self::Apply(..)))?;
        let inner = &children[before];
        Some(before + inner.first_inner_end().unwrap_or_else(|| inner.leaves().len()))
    }

    /// The positions of the symbols under it.
    pub fn leaves(&self) -> Vec<usize> {
        match self {
            Self::Symbol(position) => vec![*position],
            Self::Apply(_, children) => children.iter().concat_map(Self::leaves).collect_vec(),
        }
    }

    /// A copy with something else in place of each symbol.
    pub fn map_leaves(&self, replace: &dyn Fn(usize) -> Self) -> Self {
        match self {
            Self::Symbol(position) => replace(*position),
            Self::Apply(alternative, children) => Self::Apply(
                *alternative,
                children.iter().map(|child| child.map_leaves(replace)).collect_vec(),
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
