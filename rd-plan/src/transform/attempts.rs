//! Turns `#[backtrack]` into guards: each colliding alternative first tries itself.
//!
//! An attempt runs to the end of the written alternative, so `x? rest` is tried as
//! `x rest | rest`. A helper that makes attempts is therefore copied for each place of use.
//!
//! ```text
//! #[backtrack] s ::= x "a" | x "b" | "c";        becomes    s ::= &(x "a") x "a" | x "b" | "c";
//! ```
//!
//! The last of those that collide needs no attempt, and `"c"` collides with nothing.

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{
    AlternativeId, Build, Grammar, Guard, GuardId, NodeId, Priority, Production, ProductionId,
    Rule, RuleId, RuleKind, Symbol, Test, TokenSet,
};
use rd_bnf::util::{CollectVec, Concat, Map, PushAll, Set};

use super::closure::Corners;

/// Alternatives that collide, each with the written rule in which it does.
pub type Colliding = Set<(AlternativeId, NodeId)>;

/// Guards the `colliding` alternatives, and those of their rules that start like them, so that
/// written order holds among all of them. Returns the rules that got guards.
pub fn add_attempts(grammar: &mut Grammar, colliding: &Colliding) -> Vec<RuleId> {
    let written = grammar.rules.ids().filter(|&rule| grammar.rules[rule].kind != RuleKind::Helper);
    let roots: Set<RuleId> = written.filter(|&rule| grammar.rules[rule].backtrack).collect();
    let analysis = Analysis::new(grammar, Guards::Empty);
    let (corners, copies, changed) = Default::default();
    let mut attempts = Attempts { grammar, analysis, colliding, corners, copies, changed };
    for rule in roots {
        let chosen = attempts.choose(rule, attempts.grammar.rules[rule].owner);
        attempts.rewrite(rule, &chosen, None);
    }
    attempts.changed
}

struct Attempts<'a> {
    grammar: &'a mut Grammar,
    analysis: Analysis,
    colliding: &'a Colliding,
    corners: Corners,
    copies: Map<(RuleId, Site), RuleId>,
    changed: Vec<RuleId>,
}

/// Where a helper stands.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Site {
    owner: NodeId,
    /// The written alternative.
    host: AlternativeId,
    /// What follows the helper in it.
    rest: Vec<Symbol>,
}

/// Positions among a rule's productions.
struct Chosen {
    tried: Vec<usize>,
    /// The last way to start, which needs no attempt. A loop has no last, since it can also stop.
    last: Option<usize>,
}

impl Attempts<'_> {
    /// Guards a written rule, or the copy of a helper for `site`, and the helpers in it.
    fn rewrite(&mut self, rule: RuleId, chosen: &Chosen, site: Option<&Site>) {
        for (at, id) in self.grammar.rules[rule].productions.clone().into_iter().enumerate() {
            let (owner, host) = (self.grammar.rules[rule].owner, self.grammar.alternative_of(id));
            let mut site = site.cloned().unwrap_or(Site { owner, host, rest: Vec::new() });
            let production = self.grammar.productions[id].clone();
            let start = usize::from(production.is_left_recursive());
            for position in (start..production.attempt_end()).rev() {
                let symbol = self.for_site(production.symbols[position], &site);
                self.grammar.productions[id].symbols[position] = symbol;
                if !matches!(symbol, Symbol::Guard(_)) {
                    site.rest.insert(0, symbol);
                }
            }
            if chosen.tried.contains(&at) {
                let guard = guard_at(self.grammar, id, start);
                let test = Test::Attempt(self.sequence(rule, site.rest), site.host);
                self.grammar.guards[guard].tests.push(test);
            } else if chosen.last == Some(at) {
                guard_at(self.grammar, id, start);
            }
        }
        self.changed.push_all(Some(rule).filter(|_| !chosen.tried.is_empty()));
    }

    /// The symbol to use at `site`: a copy, if it is a helper that makes attempts.
    fn for_site(&mut self, symbol: Symbol, site: &Site) -> Symbol {
        let Some(helper) = symbol.rule().filter(|&rule| self.has_collision(rule, site.owner))
        else {
            return symbol;
        };
        if let Some(&known) = self.copies.get(&(helper, site.clone())) {
            return Symbol::Rule(known);
        }
        let copy = self.empty_copy(helper, site.owner);
        self.copies.insert((helper, site.clone()), copy);
        self.copy_productions(helper, copy, |_| true);
        // Inside a list, what follows an element is more elements, and then the rest.
        let is_list = self.grammar.productions_of(helper).any(Production::is_left_recursive);
        let more = is_list.then(|| self.empty_copy(helper, site.owner));
        let rest =
            more.map(Symbol::Rule).into_iter().followed_by(site.rest.iter().copied()).collect_vec();
        let chosen = self.choose(helper, site.owner);
        self.rewrite(copy, &chosen, Some(&Site { rest, ..*site }));
        if let Some(more) = more {
            self.copy_productions(copy, more, Production::is_left_recursive);
            self.add_unbuilt(more, Vec::new());
        }
        Symbol::Rule(copy)
    }

    fn has_collision(&self, helper: RuleId, owner: NodeId) -> bool {
        let collides = |production: &Production| {
            let mut inner = production.symbols.iter().filter_map(|symbol| symbol.rule());
            production
                .alternative()
                .is_some_and(|alternative| self.colliding.contains(&(alternative, owner)))
                || inner.any(|rule| rule != helper && self.has_collision(rule, owner))
        };
        self.grammar.rules[helper].kind == RuleKind::Helper
            && self.grammar.productions_of(helper).any(collides)
    }

    fn choose(&mut self, rule: RuleId, owner: NodeId) -> Chosen {
        let (grammar, corners) = (&*self.grammar, &mut self.corners);
        let (loops, mut starts): (Vec<_>, Vec<_>) = grammar
            .productions_of(rule)
            .enumerate()
            .partition(|(_, production)| production.is_left_recursive());
        // One that begins with the rule through others is reached only by their loop.
        starts.retain(|(_, production)| {
            let corner = production.symbols.first().and_then(|symbol| symbol.rule());
            !corner.is_some_and(|corner| corners.of(grammar, corner).contains(rule))
        });
        let mut tried = self.alike(&starts, owner);
        let last = tried.pop().filter(|_| !tried.is_empty());
        tried.push_all(self.alike(&loops, owner));
        Chosen { tried, last }
    }

    /// Those of `productions` that collide, or can start with the same token as one that is chosen.
    fn alike(&self, productions: &[(usize, &Production)], owner: NodeId) -> Vec<usize> {
        let (mut chosen, mut tokens) = (Set::new(), TokenSet::new());
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(at, production) in productions {
                let rest = &production.symbols[usize::from(production.is_left_recursive())..];
                let next = self.analysis.next_of(rest, &self.analysis.follow[production.rule]);
                let collides = production
                    .alternative()
                    .is_some_and(|alternative| self.colliding.contains(&(alternative, owner)));
                if (collides || next.intersects(&tokens)) && chosen.insert(at) {
                    tokens.add_all(&next);
                    grew = true;
                }
            }
        }
        chosen.into_iter().collect_vec()
    }

    fn empty_copy(&mut self, rule: RuleId, owner: NodeId) -> RuleId {
        let copy = Rule { owner, productions: Vec::new(), ..self.grammar.rules[rule].clone() };
        self.grammar.rules.push(copy)
    }

    /// A written guard is copied too, since it may get an attempt. That of a loop is shared.
    fn copy_productions(&mut self, from: RuleId, to: RuleId, is_wanted: fn(&Production) -> bool) {
        let wanted = self.grammar.productions_of(from).filter(|production| is_wanted(production));
        for mut production in wanted.cloned().collect_vec() {
            match production.symbols.first_mut() {
                Some(own) if *own == Symbol::Rule(from) => *own = Symbol::Rule(to),
                Some(Symbol::Guard(guard)) => {
                    *guard = self.grammar.guards.push(self.grammar.guards[*guard].clone());
                }
                _ => {}
            }
            self.grammar.add_production(Production { rule: to, ..production });
        }
    }

    /// The rule that an attempt at an alternative of `parent` runs.
    fn sequence(&mut self, parent: RuleId, symbols: Vec<Symbol>) -> RuleId {
        let rule = self.empty_copy(parent, self.grammar.rules[parent].owner);
        self.grammar.rules[rule].name = format!("({})", self.grammar.spell_sequence(&symbols));
        self.grammar.rules[rule].kind = RuleKind::Tail;
        self.add_unbuilt(rule, symbols);
        rule
    }

    fn add_unbuilt(&mut self, rule: RuleId, symbols: Vec<Symbol>) {
        self.grammar.add_production(Production::new(rule, symbols, None));
    }
}

/// The guard at a position of a production. If there is none, one with no test is put there.
fn guard_at(grammar: &mut Grammar, id: ProductionId, position: usize) -> GuardId {
    let production = &mut grammar.productions[id];
    if let Some(&Symbol::Guard(guard)) = production.symbols.get(position) {
        return guard;
    }
    let (priority, owner) = (Priority::None, grammar.rules[production.rule].owner);
    let guard = grammar.guards.push(Guard { tests: Vec::new(), priority, owner });
    production.symbols.insert(position, Symbol::Guard(guard));
    production
        .inner_min_precedences
        .iter_mut()
        .for_each(|operand| operand.0 += usize::from(operand.0 >= position));
    let shift = |at: usize| Build::Symbol(at + usize::from(at >= position));
    production.build = production.build.as_ref().map(|build| build.map_leaves(&shift));
    guard
}
