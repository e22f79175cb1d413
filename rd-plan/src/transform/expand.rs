//! Puts a rule's productions in place of one use of it, so that nothing about the rule has to
//! be decided before the evidence arrives.
//!
//! The rule's own alternatives are then finished late, with the production that took them in.
//! That is allowed only where it cannot change the order of actions.
//!
//! ```text
//! s ::= sign "x";        sign ::= "+" | "-" | empty;
//!
//! inlined:    s ::= "+" "x" | "-" "x" | "x";
//! split:      s ::= sign "x" | "x";        sign ::= "+" | "-";
//! ```
//!
//! With an action on each of `first` and `second`, `s ::= first second` can take in only `second`:
//! the action of `first` would otherwise run last.

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{Build, Grammar, Production, ProductionId, Rule, RuleId, RuleKind, Symbol};
use rd_bnf::util::{BitSet, CollectVec, Concat, Map, Order, PushAll};

use super::operators::levels;

/// The most productions that one production may become in one step. The value was picked: it allows
/// six symbols that are each split in two.
const MAX_VARIANTS: usize = 64;
/// The most rules that may take part in making one rule empty. That can take exponentially many, so
/// there must be a bound; the value is arbitrary.
const MAX_EMPTY_RULES: usize = 32;

/// A use of a rule in a production.
#[derive(Clone, Copy)]
pub struct Use {
    /// The production.
    pub production: ProductionId,
    /// The position of the rule in it.
    pub position: usize,
    /// Whether it is enough to tell the empty use from the others.
    pub split: bool,
}

/// Expands those of `uses` that can be, and returns them, each with the rule that it used.
pub fn expand_uses(grammar: &mut Grammar, uses: &[Use]) -> Vec<(RuleId, Use)> {
    let operands = levels(grammar).keys().copied().collect();
    let mut expansion = Expansion { acting: acting_rules(grammar), operands: &operands, grammar };
    let mut uses = uses.to_vec();
    // From the right, so that the positions still to come stay valid.
    uses.order_by_key(|site| (site.production, std::cmp::Reverse(site.position), !site.split));
    uses.dedup_by_key(|site| (site.production, site.position));
    let mut done = Vec::new();
    for same_production in uses.chunk_by(|left, right| left.production == right.production) {
        let mut variants = vec![same_production[0].production];
        for &at in same_production {
            if let Some(&first) = variants.first()
                && let Symbol::Rule(rule) =
                    expansion.grammar.productions[first].symbols[at.position]
                && let Some(expanded) = expansion.expand(&variants, rule, at)
            {
                variants = expanded;
                done.push((rule, at));
            }
        }
    }
    done
}

struct Expansion<'a> {
    grammar: &'a mut Grammar,
    /// The rules that can run the user's code.
    acting: BitSet<RuleId>,
    /// The rules that take a minimum precedence, and so must be called.
    operands: &'a BitSet<RuleId>,
}

impl Expansion<'_> {
    fn expand(
        &mut self,
        variants: &[ProductionId],
        rule: RuleId,
        at: Use,
    ) -> Option<Vec<ProductionId>> {
        let is_choice_of_one = self.grammar.rules[rule].kind == RuleKind::Helper
            && self.grammar.productions_of(rule).all(|production| production.symbols.len() <= 1);
        let can_inline = variants.iter().all(|&variant| self.can_inline(variant, at.position));
        if at.split && !(is_choice_of_one && can_inline) {
            // Only worth the change to every other use if this one can then be expanded.
            let mut trial = Expansion {
                grammar: &mut self.grammar.clone(),
                acting: self.acting.clone(),
                operands: self.operands,
            };
            trial.separate_empty(rule)?;
            // A production of the separated rule itself has been opened on the way.
            let opened =
                variants.iter().all(|&variant| self.is_live(variant) && !trial.is_live(variant));
            (opened || variants.iter().all(|&variant| trial.can_inline(variant, at.position)))
                .then_some(())?;
            self.acting = trial.acting;
            *self.grammar = std::mem::take(trial.grammar);
            if opened {
                return Some(Vec::new());
            }
        } else if !can_inline {
            return None;
        }
        let used = self.grammar.productions[variants[0]].symbols[at.position].rule()?;
        (variants.len() * self.grammar.rules[used].productions.len() <= MAX_VARIANTS)
            .then_some(())?;
        Some(variants.iter().concat_map(|&variant| self.inline(variant, at.position)).collect_vec())
    }

    fn is_live(&self, id: ProductionId) -> bool {
        self.grammar.rules[self.grammar.productions[id].rule].productions.contains(&id)
    }

    fn can_inline(&self, id: ProductionId, position: usize) -> bool {
        let host = &self.grammar.productions[id];
        let Symbol::Rule(rule) = host.symbols[position] else { return false };
        let acts_later =
            host.symbols[position + 1..].iter().any(|&symbol| acts(symbol, &self.acting));
        let fits = |guest: &Production| {
            let is_plain = |&symbol: &Symbol| {
                symbol != Symbol::Rule(rule) && !matches!(symbol, Symbol::Guard(_))
            };
            guest.symbols.iter().all(is_plain)
                && !is_governed(guest)
                && guest
                    .build
                    .as_ref()
                    .is_some_and(|build| !acts_later || !has_action(self.grammar, build))
        };
        // An attempt in a helper runs to the end of the rule that holds it, so that must stay.
        let is_helper = |rule: RuleId| self.grammar.rules[rule].kind == RuleKind::Helper;
        let mut inside =
            self.grammar.productions_of(rule).concat_map(|production| &production.symbols);
        let may_attempt = self.grammar.rules[rule].backtrack
            && !is_helper(rule)
            && inside.any(|symbol| symbol.rule().is_some_and(is_helper));
        self.is_live(id)
            && !may_attempt
            && !self.operands.contains(rule)
            && !self.grammar.is_top_down(rule)
            && !self.grammar.is_top_down(host.rule)
            && !self.grammar.rules[rule].greedy
            && self.grammar.productions_of(rule).all(fits)
    }

    /// Replaces a production by one for each production of the rule at `position`.
    fn inline(&mut self, id: ProductionId, position: usize) -> Vec<ProductionId> {
        let host = self.grammar.productions[id].clone();
        let guests =
            host.symbols[position].rule().map(|rule| self.grammar.rules[rule].productions.clone());
        let mut variants = Vec::new();
        for guest in guests.unwrap_or_default() {
            let variant = host.with_inlined(position, &self.grammar.productions[guest]);
            variants.push(self.grammar.productions.push(variant));
        }
        let list = &mut self.grammar.rules[host.rule].productions;
        if let Some(at) = list.iter().position(|&production| production == id) {
            list.splice(at..=at, variants.iter().copied());
        }
        variants
    }

    /// Makes a nullable rule match only what is not empty, and puts a choice between that and
    /// nothing wherever it was used. The rules that made it empty are treated alike.
    fn separate_empty(&mut self, rule: RuleId) -> Option<()> {
        // It changes every use, and so the order of a top-down rule's choices.
        self.grammar.top_down.is_empty().then_some(())?;
        let analysis = Analysis::new(self.grammar, Guards::Tokens);
        let mut empties = Map::new();
        self.empty_build(rule, &analysis, &mut empties, 0)?;
        let first_new = self.grammar.productions.next_id();
        let mut choices = Map::new();
        for (member, build) in empties {
            choices.insert(member, self.add_choice(member, build, &analysis));
        }
        self.grammar.rename_uses(first_new, &|used| choices.get(&used).copied().unwrap_or(used));
        let is_choice =
            |symbol: &Symbol| choices.values().any(|&choice| *symbol == Symbol::Rule(choice));
        for &(member, choice) in choices.iter() {
            let mut pending = self.grammar.rules[member].productions.clone();
            while let Some(id) = pending.pop() {
                let symbols = &self.grammar.productions[id].symbols;
                // Its own choice is opened at the end too, where it would hide a list's loop.
                let position = match (symbols.first(), symbols.last()) {
                    (Some(first), _) if is_choice(first) => 0,
                    (_, Some(&last)) if last == Symbol::Rule(choice) => symbols.len() - 1,
                    _ => continue,
                };
                self.can_inline(id, position).then_some(())?;
                pending.push_all(self.inline(id, position));
            }
            let Grammar { rules, productions, .. } = &mut *self.grammar;
            rules[member].productions.retain(|&id| !productions[id].symbols.is_empty());
        }
        Some(())
    }

    fn add_choice(&mut self, member: RuleId, empty: Build, analysis: &Analysis) -> RuleId {
        let original = &self.grammar.rules[member];
        let (kind, productions) = (RuleKind::Helper, Vec::new());
        let rule =
            self.grammar.rules.push(Rule { kind, productions, greedy: false, ..original.clone() });
        if self.acting.contains(member) {
            self.acting.insert(rule);
        }
        let mut add = |symbols: Vec<Symbol>, build: Build| {
            self.grammar.add_production(Production::new(rule, symbols, Some(build)));
        };
        if !analysis.first[member].is_empty() {
            add(vec![Symbol::Rule(member)], Build::Symbol(0));
        }
        add(Vec::new(), empty);
        rule
    }

    /// The tree of `rule` when it is empty, if there is exactly one.
    fn empty_build(
        &self,
        rule: RuleId,
        analysis: &Analysis,
        found: &mut Map<RuleId, Build>,
        depth: usize,
    ) -> Option<Build> {
        if let Some(known) = found.get(&rule) {
            return Some(known.clone());
        }
        // The minimum precedence of an operator and the attempt of a loop need the rule as it is.
        let is_fixed = self.operands.contains(rule)
            || (self.grammar.productions_of(rule)).any(|production| {
                is_governed(production)
                    || matches!(production.symbols.get(1), Some(Symbol::Guard(_)))
            });
        let is_empty = |production: &&Production| {
            production.symbols.iter().all(|&symbol| analysis.is_nullable(symbol))
        };
        let empty: Vec<&Production> =
            self.grammar.productions_of(rule).filter(is_empty).collect_vec();
        let [only] = empty[..] else { return None };
        if is_fixed || depth.max(found.len()) >= MAX_EMPTY_RULES {
            return None;
        }
        let mut parts = Vec::new();
        for symbol in &only.symbols {
            parts.push(self.empty_build(symbol.rule()?, analysis, found, depth + 1)?);
        }
        let build = only.build.as_ref()?.map_leaves(&|at| parts[at].clone());
        (build.alternatives().len() <= MAX_VARIANTS).then_some(())?;
        found.insert(rule, build.clone());
        Some(build)
    }
}

/// Whether the `precedence` table has a say in a production.
fn is_governed(production: &Production) -> bool {
    production.binding.is_some()
        || !production.inner_min_precedences.is_empty()
        || !production.unfinished_before.is_empty()
}

fn has_action(grammar: &Grammar, build: &Build) -> bool {
    build.alternatives().into_iter().any(|alternative| grammar.alternatives[alternative].has_action)
}

/// A guard counts, since its condition may read what an earlier action wrote.
fn acts(symbol: Symbol, acting: &BitSet<RuleId>) -> bool {
    match symbol {
        Symbol::Token(_) => false,
        Symbol::Rule(rule) => acting.contains(rule),
        Symbol::Guard(_) => true,
    }
}

fn acting_rules(grammar: &Grammar) -> BitSet<RuleId> {
    let productions = grammar.live_productions();
    let has_own = |production: &&&Production| {
        production.build.as_ref().is_some_and(|build| has_action(grammar, build))
    };
    let mut acting: BitSet<RuleId> =
        productions.iter().filter(has_own).map(|production| production.rule).collect();
    let mut changed = true;
    while changed {
        changed = false;
        for production in productions.iter().rev() {
            if production.symbols.iter().any(|&symbol| acts(symbol, &acting)) {
                changed |= acting.insert(production.rule);
            }
        }
    }
    acting
}
