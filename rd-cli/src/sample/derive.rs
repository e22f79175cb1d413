//! Random derivations, as rows of tokens.
//!
//! A derivation has a budget of *spare* tokens, beyond the fewest that its rule needs. With
//! `list ::= NUM | list "," NUM` and 5 spare tokens, the second production costs 2, so it can be chosen twice before
//! only the first fits. To use a given *target* production, a route of productions from the start down to it is chosen
//! first.

use std::ops::Range;

use rd_grammar::analyse::Shortest;
use rd_grammar::grammar::{AlternativeId, Grammar, GuardId, ProductionId, RuleId, Symbol, TokenId};
use rd_grammar::util::{BitSet, IdVec};

use super::random::Random;

/// The most symbols that one derivation may expand. A rule's shortest sentence can be exponentially long, so there must
/// be a bound. The value is arbitrary, and far more than a readable sample takes.
pub(super) const MAX_STEPS: usize = 20_000;

/// What to derive.
pub(super) struct Request<'a> {
    pub start: RuleId,
    /// A production that must be used.
    pub target: Option<ProductionId>,
    /// How many tokens it may have beyond the fewest, around the target and in it.
    pub spare: (usize, usize),
    /// Alternatives to prefer.
    pub wanted: &'a BitSet<AlternativeId>,
}

#[derive(Default)]
pub(super) struct Derivation {
    pub tokens: Vec<TokenId>,
    /// The guards, each with the number of the token that it stands before.
    pub guards: Vec<(usize, GuardId)>,
    pub used: BitSet<AlternativeId>,
    /// The tokens of the target.
    pub target: Range<usize>,
}

enum Task {
    /// A symbol, its spare tokens, and its place on the route to the target if it lies on that.
    Expand(Symbol, usize, Option<usize>),
    EndTarget,
}

pub(super) struct Deriver {
    pub grammar: Grammar,
    shortest: Shortest,
}

impl Deriver {
    pub fn new(grammar: Grammar) -> Self {
        Self { shortest: Shortest::new(&grammar, &|_| 1), grammar }
    }

    /// None if the target cannot be reached, or it takes more than [`MAX_STEPS`].
    pub fn derive(&self, request: &Request<'_>, random: &mut Random) -> Option<Derivation> {
        if self.fewest_tokens(Symbol::Rule(request.start)) > MAX_STEPS {
            return None;
        }
        let route = match request.target {
            Some(target) => self.route(request.start, target, random)?,
            None => Vec::new(),
        };
        let (mut found, mut unspent) = (Derivation::default(), 0);
        let mut tasks = vec![Task::Expand(Symbol::Rule(request.start), request.spare.0, Some(0))];
        for _ in 0..MAX_STEPS {
            match tasks.pop() {
                None => return Some(found),
                Some(Task::EndTarget) => (found.target.end, unspent) = (found.tokens.len(), 0),
                Some(Task::Expand(Symbol::Rule(rule), spare, step)) => {
                    let mut spare = spare + std::mem::take(&mut unspent);
                    let (id, onward) = match step.and_then(|step| route.get(step)) {
                        Some(&forced) => forced,
                        None => (self.choose(rule, spare, request, &found, random)?, None),
                    };
                    spare = spare.saturating_sub(self.excess(id));
                    if step.is_some_and(|step| step + 1 == route.len()) {
                        found.target.start = found.tokens.len();
                        spare += request.spare.1;
                        tasks.push(Task::EndTarget);
                    }
                    let production = &self.grammar.productions[id];
                    found.used.insert(self.grammar.alternative_of(id));
                    let shares = share(&production.symbols, spare, random);
                    unspent = spare - shares.iter().sum::<usize>();
                    // The alternative has the guards too, which the production leaves out.
                    let (written, mut at) =
                        (&self.grammar.alternatives[self.grammar.alternative_of(id)], shares.len());
                    for &symbol in written.symbols.iter().rev() {
                        if let Symbol::Guard(_) = symbol {
                            tasks.push(Task::Expand(symbol, 0, None));
                            continue;
                        }
                        at -= 1;
                        let step = step.filter(|_| onward == Some(at)).map(|step| step + 1);
                        tasks.push(Task::Expand(symbol, shares[at], step));
                    }
                }
                Some(Task::Expand(Symbol::Token(token), ..)) => found.tokens.push(token),
                Some(Task::Expand(Symbol::Guard(guard), ..)) => {
                    found.guards.push((found.tokens.len(), guard))
                }
            }
        }
        None
    }

    /// Picks a production that the spare tokens can pay for. It favours unused alternatives and, while many tokens are
    /// spare, those that can grow. Every cycle of rules costs a token, so the derivation ends.
    fn choose(
        &self,
        rule: RuleId,
        spare: usize,
        request: &Request<'_>,
        found: &Derivation,
        random: &mut Random,
    ) -> Option<ProductionId> {
        let weight = |&id: &ProductionId| {
            let alternative = self.grammar.alternative_of(id);
            let is_new = request.wanted.contains(alternative) && !found.used.contains(alternative);
            let can_grow =
                self.grammar.productions[id].symbols.iter().any(|symbol| symbol.rule().is_some());
            let fits = self.excess(id) <= spare;
            let growth = if can_grow { 1 + spare / 2 } else { 1 };
            usize::from(fits) * growth * if is_new { 16 } else { 1 }
        };
        random.weighted(&self.grammar.rules[rule].productions, weight).copied()
    }

    /// Productions from `start` down to the target, each with the position of the next one's rule.
    /// The route is random, since the shortest may be one that guards or modes forbid.
    fn route(
        &self,
        start: RuleId,
        target: ProductionId,
        random: &mut Random,
    ) -> Option<Vec<(ProductionId, Option<usize>)>> {
        let mut reached_by: IdVec<RuleId, Option<_>> = vec![None; self.grammar.rules.len()].into();
        let (mut uses, mut rule) = (Vec::new(), start);
        while rule != self.grammar.productions[target].rule {
            for &id in &self.grammar.rules[rule].productions {
                let symbols = self.grammar.productions[id].symbols.iter().enumerate();
                uses.extend(symbols.filter_map(|(at, symbol)| Some((symbol.rule()?, id, at))));
            }
            let mut drawn = std::iter::from_fn(|| random.take(&mut uses));
            let (used, id, at) =
                drawn.find(|&(used, ..)| used != start && reached_by[used].is_none())?;
            (reached_by[used], rule) = (Some((id, Some(at))), used);
        }
        let above = |&(id, _): &(ProductionId, _)| reached_by[self.grammar.productions[id].rule];
        let mut route: Vec<_> = std::iter::successors(Some((target, None)), above).collect();
        route.reverse();
        Some(route)
    }

    /// How many spare tokens a production costs, against the shortest of its rule.
    fn excess(&self, id: ProductionId) -> usize {
        let production = &self.grammar.productions[id];
        let lengths = production.symbols.iter().map(|&symbol| self.fewest_tokens(symbol));
        lengths.fold(0, usize::saturating_add) - self.fewest_tokens(Symbol::Rule(production.rule))
    }

    fn fewest_tokens(&self, symbol: Symbol) -> usize {
        self.shortest.length(symbol).map_or(usize::MAX, |length| length as usize)
    }
}

/// Deals the spare tokens out among the rules of a production.
fn share(symbols: &[Symbol], spare: usize, random: &mut Random) -> Vec<usize> {
    let rules: Vec<usize> = (0..symbols.len()).filter(|&at| symbols[at].rule().is_some()).collect();
    let mut shares = vec![0; symbols.len()];
    for _ in 0..spare {
        if let Some(&at) = random.pick(&rules) {
            shares[at] += 1;
        }
    }
    shares
}
