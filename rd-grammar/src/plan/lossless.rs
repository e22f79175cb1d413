//! Proves that going on loses no sentence, as with the dangling `else`.
//!
//! ```text
//! stat ::= "if" cond stat ("else" stat)? | …;
//! ```
//!
//! A rule that could end may go on with an *extension*, here `"else" stat`. Say that it ends, and
//! the input can still be finished. If whatever takes the next token is then sure to be that same
//! extension, of something that can do without it, the inner rule could have taken those tokens in
//! its place. So stopping is never needed.

use super::{Item, StateKind, Step};
use crate::analyse::Analysis;
use crate::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenId};
use crate::transform::{Place, Style};
use crate::util::{BitSet, CollectVec, IdVec};

pub(super) struct Prover<'a> {
    grammar: &'a Grammar,
    /// Its guards are tokens.
    analysis: &'a Analysis,
    uses: Option<IdVec<RuleId, Vec<(ProductionId, usize)>>>,
}

/// The claim that `token`, right after some rule, always begins `extension`.
struct Claim<'a> {
    extension: &'a [Symbol],
    token: TokenId,
    /// Whether an outer rule may change its alternative. Under `#[ordered]` it has chosen already.
    may_shorten: bool,
    /// The rules whose beginnings have been looked at, or are to be.
    begun: BitSet<RuleId>,
    to_begin: Vec<RuleId>,
}

/// What a look at the rest of a production has shown.
#[derive(PartialEq)]
enum Finding {
    /// The token may be taken in another way, or a guard stands in the way.
    Refuted,
    /// What comes after the production does not matter.
    Closed,
    /// All of it can be empty.
    Open,
}

impl<'a> Prover<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        Self { grammar, analysis, uses: None }
    }

    /// Whether the move `stop` of a place ends a rule that can as well go on with `token`.
    pub fn is_needless(
        &mut self,
        place: &Place,
        style: Style,
        stop: usize,
        token: TokenId,
    ) -> bool {
        let (grammar, mut extensions) = (self.grammar, Vec::new());
        let rule_of = |item: &Item| grammar.productions[item.production].rule;
        match place.edges[stop].step {
            _ if style == (Style::Tried { is_open_ended: true }) => return false,
            Step::Reduce { production, .. } => {
                let rule = grammar.productions[production].rule;
                let from_start = grammar.rules[rule].productions.iter().filter(|&&it| {
                    place.kind == StateKind::Start && !grammar.productions[it].is_left_recursive()
                });
                extensions.extend(from_start.map(|&production| Item { production, dot: 0 }));
                extensions.extend(place.items.iter().filter(|it| rule_of(it) == rule));
            }
            Step::Return { .. } => {}
            _ => return false,
        }
        let is_loop = |it: &&Item| place.kind == StateKind::Have(Symbol::Rule(rule_of(it)));
        extensions.extend(place.items.iter().filter(is_loop));
        extensions.into_iter().any(|Item { production, dot }| {
            let Production { rule, symbols, binding, .. } = &grammar.productions[production];
            let (extension, mut first) = (&symbols[dot..], BitSet::new());
            let (begun, to_begin) = Default::default();
            let may_shorten = style != Style::TopDown || grammar.rules[*rule].greedy;
            !self.analysis.add_first(extension, &mut first)
                && first.contains(token)
                && binding.is_none()
                && self.holds(Claim { extension, token, may_shorten, begun, to_begin }, *rule)
        })
    }

    fn holds(&mut self, mut claim: Claim<'_>, rule: RuleId) -> bool {
        let uses = self.uses.take().unwrap_or_else(|| self.grammar.uses());
        let (mut ended, mut pending, mut holds) = (BitSet::of(rule), vec![rule], true);
        while holds && let Some(rule) = pending.pop() {
            for &(id, position) in &uses[rule] {
                let production = &self.grammar.productions[id];
                match self.scan(&mut claim, production, position + 1) {
                    Finding::Refuted => holds = false,
                    Finding::Open if ended.insert(production.rule) => pending.push(production.rule),
                    _ => {}
                }
            }
            while holds && let Some(rule) = claim.to_begin.pop() {
                let productions = self.grammar.productions_of(rule).collect_vec();
                holds =
                    productions.iter().all(|it| self.scan(&mut claim, it, 0) != Finding::Refuted);
            }
        }
        self.uses = Some(uses);
        holds
    }

    /// Looks at a production from `start` up to its first symbol that cannot be empty.
    fn scan(&self, claim: &mut Claim<'_>, production: &Production, start: usize) -> Finding {
        for (position, &symbol) in production.symbols.iter().enumerate().skip(start) {
            match symbol {
                _ if self.can_do_without(claim, production, position) => return Finding::Closed,
                Symbol::Guard(_) => return Finding::Refuted,
                Symbol::Token(token) if token == claim.token => return Finding::Refuted,
                Symbol::Token(_) => return Finding::Closed,
                Symbol::Rule(rule) => {
                    let may_matter = self.analysis.first[rule].contains(claim.token)
                        || !self.grammar.guards.is_empty();
                    if may_matter && claim.begun.insert(rule) {
                        claim.to_begin.push(rule);
                    }
                    if !self.analysis.is_nullable(symbol) {
                        return Finding::Closed;
                    }
                }
            }
        }
        Finding::Open
    }

    /// Whether a production ends in the extension at `position`, and its rule is whole before that.
    fn can_do_without(&self, claim: &Claim<'_>, production: &Production, position: usize) -> bool {
        let (before, rest) = production.symbols.split_at(position);
        let is_shorter_form = |other: &Production| {
            let is_later_choice = position == 0 || other.alternative() == production.alternative();
            other.symbols == before
                && other.binding.is_none()
                && (is_later_choice || claim.may_shorten)
        };
        rest == claim.extension
            && production.binding.is_none()
            && (before == [Symbol::Rule(production.rule)]
                || self.grammar.productions_of(production.rule).any(is_shorter_form))
    }
}
