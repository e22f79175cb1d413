//! Nullable, FIRST and FOLLOW.

use crate::grammar::{Grammar, GuardId, Production, RuleId, Symbol, Test, TokenId, TokenSet};
use crate::util::{BitSet, Concat, Id, IdVec};

/// How an analysis treats guards.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guards {
    /// A guard consumes nothing, so it counts as empty.
    Empty,
    /// As tokens of their own, numbered after the real ones, so that a set shows which guard
    /// stands before the next token.
    Tokens,
}

/// What each rule can start with and be followed by.
pub struct Analysis {
    /// The rules that can be empty.
    pub nullable: BitSet<RuleId>,
    /// The tokens that each rule can start with.
    pub first: IdVec<RuleId, TokenSet>,
    /// The tokens that can come after each rule, from the entries.
    pub follow: IdVec<RuleId, TokenSet>,
    guards: Guards,
    token_count: usize,
}

impl Analysis {
    /// Analyses the productions in force.
    pub fn new(grammar: &Grammar, guards: Guards) -> Self {
        let empty_sets: IdVec<RuleId, TokenSet> =
            IdVec::filled(TokenSet::new(), grammar.rules.len());
        let mut analysis = Self {
            nullable: BitSet::new(),
            first: empty_sets.clone(),
            follow: empty_sets,
            guards,
            token_count: grammar.vocabulary.tokens.len(),
        };
        let productions = grammar.live_productions();
        analysis.find_nullable(&productions);
        analysis.find_first(&productions);
        analysis.find_follow(grammar, &productions);
        analysis
    }

    /// Whether a symbol can be empty.
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(_) => false,
            Symbol::Rule(rule) => self.nullable.contains(rule),
            Symbol::Guard(_) => self.guards == Guards::Empty,
        }
    }

    /// Adds what `symbols` can start with to `set`, and says whether they can all be empty.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) -> bool {
        for &symbol in symbols {
            match symbol {
                Symbol::Token(token) => drop(set.insert(token)),
                Symbol::Rule(rule) => drop(set.add_all(&self.first[rule])),
                Symbol::Guard(_) if self.guards == Guards::Empty => {}
                Symbol::Guard(guard) => drop(set.insert(self.guard_token(guard))),
            }
            if !self.is_nullable(symbol) {
                return false;
            }
        }
        true
    }

    /// What `symbols` can start with.
    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut set = TokenSet::new();
        self.add_first(symbols, &mut set);
        set
    }

    /// What can come next before `symbols`, when `after` can come after them.
    pub fn next_of(&self, symbols: &[Symbol], after: &TokenSet) -> TokenSet {
        let mut set = TokenSet::new();
        if self.add_first(symbols, &mut set) {
            set.add_all(after);
        }
        set
    }

    /// Extends the analysis to a newly added rule, whose only production is `symbols`.
    pub fn add_sequence(&mut self, symbols: &[Symbol], follow: TokenSet) {
        let mut first = TokenSet::new();
        if self.add_first(symbols, &mut first) {
            self.nullable.insert(self.first.next_id());
        }
        self.first.push(first);
        self.follow.push(follow);
    }

    /// The token that stands for a guard under [`Guards::Tokens`].
    pub fn guard_token(&self, guard: GuardId) -> TokenId {
        TokenId::new(self.token_count + guard.index())
    }

    /// The guard that a token stands for, if it is no real token.
    pub fn guard_of(&self, token: TokenId) -> Option<GuardId> {
        token.index().checked_sub(self.token_count).map(GuardId::new)
    }

    fn find_nullable(&mut self, productions: &[&Production]) {
        let mut changed = true;
        while changed {
            changed = false;
            // A rule is mostly written before those that it uses, so going backwards takes fewer rounds.
            for production in productions.iter().rev() {
                if production.symbols.iter().all(|&symbol| self.is_nullable(symbol)) {
                    changed |= self.nullable.insert(production.rule);
                }
            }
        }
    }

    fn find_first(&mut self, productions: &[&Production]) {
        let mut flows: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), self.first.len());
        for production in productions {
            for &symbol in &production.symbols {
                if let Symbol::Rule(corner) = symbol {
                    flows[corner].push(production.rule);
                } else {
                    let own = self.first_of(&[symbol]);
                    self.first[production.rule].add_all(&own);
                }
                if !self.is_nullable(symbol) {
                    break;
                }
            }
        }
        propagate(&mut self.first, &flows);
    }

    fn find_follow(&mut self, grammar: &Grammar, productions: &[&Production]) {
        let reachable = grammar.reachable_rules();
        let mut flows: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), self.first.len());
        for entry in &grammar.entries {
            self.follow[entry.rule].insert(TokenId::END);
        }
        for production in
            productions.iter().filter(|production| reachable.contains(production.rule))
        {
            for (position, &symbol) in production.symbols.iter().enumerate() {
                if let Symbol::Rule(rule) = symbol {
                    self.add_follow(rule, production, position + 1, &mut flows);
                }
            }
        }
        for (rule, host) in grammar.attempt_hosts() {
            let host = &grammar.productions[host];
            self.add_follow(rule, host, host.attempt_end(), &mut flows);
        }
        for test in grammar.guards.iter().concat_map(|guard| &guard.tests) {
            // The rule of a guard `&x` only has to match a prefix of the input, so it may end anywhere. `END` marks
            // that.
            if let Test::Matches(rule) | Test::Fails(rule) = *test {
                self.follow[rule].insert(TokenId::END);
            }
        }
        propagate(&mut self.follow, &flows);
    }

    /// Lets `rule` be followed by a production's symbols from `position` on.
    fn add_follow(
        &mut self,
        rule: RuleId,
        production: &Production,
        position: usize,
        flows: &mut IdVec<RuleId, Vec<RuleId>>,
    ) {
        let mut next = TokenSet::new();
        if self.add_first(&production.symbols[position..], &mut next) {
            flows[production.rule].push(rule);
        }
        self.follow[rule].add_all(&next);
    }
}

/// Grows the sets until, for each `target` in `flows[source]`, the set of `target` includes that of `source`.
fn propagate<I: Id>(sets: &mut IdVec<I, TokenSet>, flows: &IdVec<I, Vec<I>>) {
    let mut pending: std::collections::VecDeque<I> = sets.ids().collect();
    let mut is_pending: BitSet<I> = sets.ids().collect();
    while let Some(source) = pending.pop_front() {
        is_pending.remove(source);
        let set = std::mem::take(&mut sets[source]);
        for &target in &flows[source] {
            if target.index() != source.index()
                && sets[target].add_all(&set)
                && is_pending.insert(target)
            {
                pending.push_back(target);
            }
        }
        sets[source] = set;
    }
}
