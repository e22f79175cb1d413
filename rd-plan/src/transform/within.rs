//! How live productions advance together, which is left factoring.
//!
//! ```text
//! s ::= "(" a "!" | "(" b "?";        a ::= "x" "a";        b ::= "x" "b";
//! ```
//!
//! Both alternatives of `s` take the `(` as one. Their next symbols differ, so they form two
//! branches, but both can begin with `x`. So `s` calls a merged function with the goals `a | b`, and
//! goes on to `!` or to `?` by which one that found.

use rd_bnf::grammar::{
    Level, Production, ProductionId, Rule, RuleId, RuleKind, Symbol, TokenId, TokenSet,
};
use rd_bnf::util::{CollectVec, Concat, Map, Order, PushAll};

use super::construct::{CallContext, Construction, Current};
use super::{Call, Edge, Item, StateId, Step, Style};

/// The items of a place that have the same symbol next.
struct Branch {
    symbol: Symbol,
    /// The level of the operators that they begin, where that keeps them from the others.
    role: Option<Level>,
    items: Vec<Item>,
    /// The tokens that the symbol can begin with.
    begins: TokenSet,
    /// Those, and the tokens that can come next when it is empty.
    tokens: TokenSet,
}

/// The places that one place leads to. Two of its calls may find the same goal.
type Successors = Map<Vec<Item>, StateId>;

impl Construction<'_> {
    pub fn edges_within(&mut self, current: &mut Current, items: &[Item]) -> Vec<Edge> {
        let branches = self.branches(items);
        let is_choice =
            branches.len() > 1 || branches.iter().any(|branch| branch.items.len() < items.len());
        let mut successors = Successors::new();
        let mut edges = Vec::new();
        for (members, tokens) in self.group(&branches) {
            let members: Vec<&Branch> = members.into_iter().map(|at| &branches[at]).collect_vec();
            let goals = self.goals(current, &members);
            let mut next = Vec::new();
            for items in goals.values() {
                let make = || self.within(current, items.clone(), is_choice);
                next.push(*successors.entry(items.clone()).or_insert_with(make));
            }
            let taken: Vec<Item> =
                members.iter().concat_map(|member| member.items.iter().copied()).collect_vec();
            let goals: Vec<Symbol> = goals.keys().copied().collect_vec();
            let mut edge = match goals[..] {
                [leaf @ (Symbol::Token(_) | Symbol::Guard(_))] => {
                    self.take_leaf(current, leaf, next[0])
                }
                _ => self.call(current, goals, &taken, next, tokens),
            };
            edge.level = self.operator_level(&taken);
            edges.push(edge);
        }
        for &Item { production, dot } in items {
            if dot == self.grammar.productions[production].symbols.len() {
                edges.push(self.reduce(current, production));
            }
        }
        edges
    }

    /// The edge that finishes a production.
    pub fn reduce(&mut self, current: &mut Current, production: ProductionId) -> Edge {
        let rule = self.grammar.productions[production].rule;
        let mut items = self.items_after(current, Symbol::Rule(rule), false);
        let mut ceiling = self.ceiling(current, production);
        if let Some((_, ceiling)) = ceiling.take_if(|(operand, _)| *operand == rule) {
            let level = |item: &Item| self.operator_level(&[*item]);
            items.retain(|item| level(item).is_none_or(|level| level < ceiling));
        }
        let next = self.have_with(current, Symbol::Rule(rule), items, ceiling);
        let Production { symbols, unfinished_before, .. } = &self.grammar.productions[production];
        let level = self.operator_level(&[Item { production, dot: symbols.len() }]);
        let passes = (!unfinished_before.is_empty())
            .then(|| self.analysis.follow[rule].without(unfinished_before));
        Edge { level, ..Edge::new(Step::Reduce { production, next }, TokenSet::new(), passes) }
    }

    /// The edge that takes a token or a guard.
    pub fn take_leaf(&mut self, current: &Current, leaf: Symbol, next: StateId) -> Edge {
        let step = match leaf {
            Symbol::Token(token) => Step::Match { token, next },
            Symbol::Guard(guard) => {
                let caller = self.caller(current, &self.automaton.places[next].items);
                let caller = caller.unwrap_or(self.automaton.functions[current.id].owner);
                self.request_trials(guard, caller, current.style);
                Step::Check { guard, next }
            }
            Symbol::Rule(_) => unreachable!("a rule is called"),
        };
        Edge::new(step, self.analysis.first_of(&[leaf]), Some(TokenSet::new()))
    }

    fn call(
        &mut self,
        current: &Current,
        goals: Vec<Symbol>,
        items: &[Item],
        next: Vec<StateId>,
        tokens: TokenSet,
    ) -> Edge {
        let caller = self.caller(current, items).expect("a call advances an item");
        let operand = self.operand(&goals, items);
        let min_precedence = operand.map_or(0, |operand| operand.min_precedence);
        let mut begins = TokenSet::new();
        for &goal in &goals {
            self.analysis.add_first(&[goal], &mut begins);
        }
        let function = match goals[..] {
            [Symbol::Rule(rule)] => self.function_of(rule, caller),
            _ => {
                let climbs = operand.filter(|_| min_precedence > 0).map(|operand| operand.rule);
                let context = self.context(current, &goals, &next);
                self.function(goals, caller, climbs, context, Style::LeftCorner)
            }
        };
        let step = Step::Call(Call { function, min_precedence, next, loops: false });
        let mut edge = Edge::new(step, begins.intersection(&tokens), Some(tokens));
        edge.operand = operand.filter(|operand| operand.resolved).map(|operand| operand.goal);
        edge
    }

    /// What follows each goal at `next`, and the caller's own context if that shows through.
    fn context(&self, current: &Current, goals: &[Symbol], next: &[StateId]) -> CallContext {
        let mut context = CallContext::new();
        for (&goal, &place) in goals.iter().zip(next).filter(|_| self.effort.in_context) {
            let mut tokens = TokenSet::new();
            for item in &self.automaton.places[place].items {
                let rest = &self.grammar.productions[item.production].symbols[item.dot..];
                if self.analysis.add_first(rest, &mut tokens) {
                    context.extend(self.contexts[current.id].iter().cloned());
                }
            }
            context.insert((goal, tokens));
        }
        context
    }

    fn branches(&self, items: &[Item]) -> Vec<Branch> {
        let mut branches: Vec<Branch> = Vec::new();
        for &item in items {
            let production = &self.grammar.productions[item.production];
            let rest = &production.symbols[item.dot..];
            let Some(&symbol) = rest.first() else { continue };
            let mut begins = self.analysis.first_of(&[symbol]);
            self.leave_tokens_to_operators(item, items, &mut begins);
            let tokens = if self.analysis.is_nullable(symbol) {
                self.analysis.next_of(rest, &self.analysis.follow[production.rule])
            } else {
                begins.clone()
            };
            let role = self.role(item);
            match branches.iter_mut().find(|branch| (branch.symbol, branch.role) == (symbol, role))
            {
                Some(branch) => {
                    branch.items.push(item);
                    branch.begins.add_all(&begins);
                    branch.tokens.add_all(&tokens);
                }
                None => branches.push(Branch { symbol, role, items: vec![item], begins, tokens }),
            }
        }
        branches
    }

    /// The sets of branches that must be parsed together, each with the tokens that call for it.
    fn group(&mut self, branches: &[Branch]) -> Map<Vec<usize>, TokenSet> {
        let (mut seen, mut contested) = (TokenSet::new(), TokenSet::new());
        for branch in branches {
            contested.add_all(&seen.intersection(&branch.tokens));
            seen.add_all(&branch.tokens);
        }
        let mut groups: Map<Vec<usize>, TokenSet> = Map::new();
        for (index, branch) in branches.iter().enumerate() {
            let own = branch.tokens.without(&contested);
            if !own.is_empty() {
                groups.insert(vec![index], own);
            }
        }
        for token in contested.iter() {
            let mut alike: Vec<Vec<usize>> = Vec::new();
            for index in (0..branches.len()).filter(|&at| branches[at].tokens.contains(token)) {
                let mut merged = vec![index];
                alike.retain(|members| {
                    let starts_alike =
                        |&at: &usize| self.start_alike(&branches[at], &branches[index], token);
                    let joins = members.iter().any(starts_alike);
                    merged.push_all(members.iter().filter(|_| joins).copied());
                    !joins
                });
                merged.order();
                alike.push(merged);
            }
            for members in alike {
                groups.entry(members).or_default().insert(token);
            }
        }
        groups
    }

    /// Whether two symbols can take the same first step: `token`, or one empty production.
    /// If they cannot, merging them would only move the choice into the merged function.
    fn start_alike(&mut self, left: &Branch, right: &Branch, token: TokenId) -> bool {
        if left.role != right.role {
            return false;
        }
        if left.begins.contains(token) && right.begins.contains(token) {
            return true;
        }
        let (Symbol::Rule(left), Symbol::Rule(right)) = (left.symbol, right.symbol) else {
            return false;
        };
        let left = self.corners.of(self.grammar, left).intersection(&self.analysis.nullable);
        left.intersects(self.corners.of(self.grammar, right))
    }

    /// The goals that parse these branches, each with the items that finding it leaves.
    fn goals(&mut self, current: &Current, members: &[&Branch]) -> Map<Symbol, Vec<Item>> {
        let is_call = members.len() > 1 || members[0].symbol.rule().is_some();
        let needs_tails = is_call && members.iter().any(|branch| self.is_opened(branch));
        let mut goals: Map<Symbol, Vec<Item>> = Map::new();
        for branch in members {
            for &item in &branch.items {
                let end = self.grammar.productions[item.production].attempt_end();
                let (goal, dot) = if needs_tails && item.dot + 1 < end {
                    let tail = self.tail(current, item, end);
                    self.automaton.tails.entry(tail).or_default().insert(item);
                    (Symbol::Rule(tail), end)
                } else {
                    (branch.symbol, item.dot + 1)
                };
                goals.entry(goal).or_default().push(Item { dot, ..item });
            }
        }
        goals
    }

    fn is_opened(&self, branch: &Branch) -> bool {
        let Some(contested) = self.effort.opened.get(&branch.symbol) else { return false };
        branch.items.iter().any(|item| {
            let rest = &self.grammar.productions[item.production].symbols[item.dot + 1..];
            self.analysis.first_of(rest).intersects(contested)
        })
    }

    /// The rule for an item's symbols from its dot up to `end`.
    fn tail(&mut self, current: &Current, item: Item, end: usize) -> RuleId {
        let Production { rule: parent, symbols, .. } = &self.grammar.productions[item.production];
        let owner = current.closure.owners[parent];
        let key = (*parent, symbols[item.dot..].to_vec(), end - item.dot, owner);
        if let Some(&known) = self.tails.get(&key) {
            return known;
        }
        let (symbols, after) = key.1.split_at(key.2);
        let rule = self.grammar.rules.push(Rule {
            name: format!("({})", self.grammar.spell_sequence(symbols)),
            kind: RuleKind::Tail,
            owner,
            productions: Vec::new(),
            ..self.grammar.rules[key.0].clone()
        });
        let production = Production::new(rule, symbols.to_vec(), None);
        self.grammar.add_production(production);
        let follow = self.analysis.next_of(after, &self.analysis.follow[key.0]);
        self.analysis.add_sequence(symbols, follow);
        self.tails.insert(key, rule);
        rule
    }
}
