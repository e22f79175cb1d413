//! Proves that going on loses no sentence, as with the dangling `else`.
//!
//! ```text
//! stat ::= "if" stat | "if" stat "else" stat | "x";
//! ```
//!
//! After `"if" stat`, on `"else"`, the rule can stop, or go on with the *extension* `"else" stat`.
//! Suppose that it stops, and the input can still be finished. Who takes the `"else"`? The prover
//! looks at what follows each use of `stat`:
//!
//! | Use | Finding |
//! |---|---|
//! | `"if" stat •` and `"if" stat "else" stat •` | nothing follows, so on to the uses of `stat` again |
//! | `"if" stat • "else" stat` | the same extension, of an alternative that is whole without it |
//!
//! So the `"else"` always begins that extension of an outer `stat`. The inner one could have taken
//! those tokens and left the outer one short, and stopping is never needed. A further rule
//! `s ::= "do" stat "else" "x"` would refute this, since it takes the token in another way.
//!
//! The proof is sufficient, not necessary: where it fails, `conflicts::losses` looks for a lost input.

use rd_bnf::analyse::Analysis;
use rd_bnf::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenId};
use rd_bnf::util::{BitSet, CollectVec, IdVec, PushAll};

use super::{Item, StateKind, Step};
use crate::transform::{Place, Style};

pub(super) struct Prover<'a> {
    grammar: &'a Grammar,
    /// Its guards are tokens.
    analysis: &'a Analysis,
    /// [`Grammar::uses`], computed when it is first needed.
    uses: Option<IdVec<RuleId, Vec<(ProductionId, usize)>>>,
}

/// What is to be proved: that `token`, right after some rule, always begins `extension`.
struct Hypothesis<'a> {
    extension: &'a [Symbol],
    token: TokenId,
    /// Whether an outer rule may switch to a shorter alternative. A top-down rule may not, unless it
    /// is `#[greedy]`: it has picked its alternative before the inner rule began.
    may_shorten: bool,
    /// The rules that can come next and may begin with the token, and those of them not yet scanned.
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

    /// Whether the move `stop` of a state ends a rule that can as well go on with `token`.
    pub fn is_needless(
        &mut self,
        state: &Place,
        style: Style,
        stop: usize,
        token: TokenId,
    ) -> bool {
        let (grammar, mut extensions) = (self.grammar, Vec::new());
        let rule_of = |item: &Item| grammar.productions[item.production].rule;
        match state.edges[stop].step {
            // Any token may follow the end of a guard, and no use of the rule shows that.
            _ if style == (Style::Tried { is_open_ended: true }) => return false,
            Step::Reduce { production, .. } => {
                let rule = grammar.productions[production].rule;
                let from_start = grammar.rules[rule].productions.iter().filter(|&&id| {
                    state.kind == StateKind::Start && !grammar.productions[id].is_left_recursive()
                });
                extensions.push_all(from_start.map(|&production| Item { production, dot: 0 }));
                extensions
                    .push_all(state.items.iter().filter(|item| rule_of(item) == rule).copied());
            }
            Step::Return { .. } => {}
            _ => return false,
        }
        // With a `list` on the value stack, `list • "," item` is an extension too.
        let is_loop = |item: &&Item| state.kind == StateKind::Have(Symbol::Rule(rule_of(item)));
        extensions.push_all(state.items.iter().filter(is_loop).copied());
        extensions.into_iter().any(|Item { production, dot }| {
            let Production { rule, symbols, binding, .. } = &grammar.productions[production];
            let (extension, mut first) = (&symbols[dot..], BitSet::new());
            let (begun, to_begin) = Default::default();
            let may_shorten = style != Style::TopDown || grammar.rules[*rule].greedy;
            !self.analysis.add_first(extension, &mut first)
                && first.contains(token)
                && binding.is_none()
                && self.holds(Hypothesis { extension, token, may_shorten, begun, to_begin }, *rule)
        })
    }

    /// Scans what can follow `rule`: the rest of each production that uses it, what follows those that
    /// can end there, and the beginnings of the rules met on the way.
    fn holds(&mut self, mut hypothesis: Hypothesis<'_>, rule: RuleId) -> bool {
        let uses = self.uses.take().unwrap_or_else(|| self.grammar.uses());
        let (mut ended, mut pending, mut holds) = (BitSet::of(rule), vec![rule], true);
        while holds && let Some(rule) = pending.pop() {
            for &(id, position) in &uses[rule] {
                let production = &self.grammar.productions[id];
                match self.scan(&mut hypothesis, production, position + 1) {
                    Finding::Refuted => holds = false,
                    Finding::Open if ended.insert(production.rule) => pending.push(production.rule),
                    _ => {}
                }
            }
            while holds && let Some(rule) = hypothesis.to_begin.pop() {
                let productions = self.grammar.productions_of(rule).collect_vec();
                holds = productions.iter().all(|production| {
                    self.scan(&mut hypothesis, production, 0) != Finding::Refuted
                });
            }
        }
        self.uses = Some(uses);
        holds
    }

    /// Looks at a production from `start` up to its first symbol that cannot be empty.
    fn scan(
        &self,
        hypothesis: &mut Hypothesis<'_>,
        production: &Production,
        start: usize,
    ) -> Finding {
        for (position, &symbol) in production.symbols.iter().enumerate().skip(start) {
            match symbol {
                _ if self.can_do_without(hypothesis, production, position) => {
                    return Finding::Closed;
                }
                Symbol::Guard(_) => return Finding::Refuted,
                Symbol::Token(token) if token == hypothesis.token => return Finding::Refuted,
                Symbol::Token(_) => return Finding::Closed,
                Symbol::Rule(rule) => {
                    let may_matter = self.analysis.first[rule].contains(hypothesis.token)
                        || !self.grammar.guards.is_empty();
                    if may_matter && hypothesis.begun.insert(rule) {
                        hypothesis.to_begin.push(rule);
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
    fn can_do_without(
        &self,
        hypothesis: &Hypothesis<'_>,
        production: &Production,
        position: usize,
    ) -> bool {
        let (before, rest) = production.symbols.split_at(position);
        let is_shorter_form = |other: &Production| {
            let is_later_choice = position == 0 || other.alternative() == production.alternative();
            other.symbols == before
                && other.binding.is_none()
                && (is_later_choice || hypothesis.may_shorten)
        };
        rest == hypothesis.extension
            && production.binding.is_none()
            && (before == [Symbol::Rule(production.rule)]
                || self.grammar.productions_of(production.rule).any(is_shorter_form))
    }
}
