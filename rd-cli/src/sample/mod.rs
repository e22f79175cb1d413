//! `rd sample`: sentences of a grammar.
//!
//! A derivation can break a guard, a `#[greedy]` or a `nonassoc`, and its text can lex otherwise
//! than was meant. So each sentence is parsed, and only that parse says what it has covered.

mod derive;
mod random;
mod spell;
mod words;

use std::fmt;

use rd_grammar::Compiled;
use rd_grammar::grammar::{AlternativeId, Entry, ProductionId, RuleId, RuleKind};
use rd_grammar::util::BitSet;

use crate::Interpreter;
use crate::written::Written;
use derive::{Derivation, Deriver, MAX_STEPS, Request};
use random::Random;
use spell::Speller;

/// How many derivations are tried for one sentence, before its alternative is given up. That allows 4 at each of the
/// larger sizes in [`Sampler::find`], and the rest at the smallest.
const MAX_TRIES: usize = 64;
/// About how many tokens a sentence has beyond those that it must have, so that it fills a line or so.
const SPARE: usize = 24;

/// Why there is no sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleError {
    /// The first name is not that of an entry rule, which the others are.
    NotAnEntry(String, Vec<String>),
    /// No derivation of this rule gave a text that parses.
    NoSentence(String),
}

impl fmt::Display for SampleError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnEntry(name, entries) => {
                write!(formatter, "`{name}` is not among the entry rules: {}", entries.join(", "))
            }
            Self::NoSentence(name) => write!(
                formatter,
                "found no sentence of `{name}` in {MAX_TRIES} tries: guards or the lexer refused \
                 each, or it took more than {MAX_STEPS} steps to derive"
            ),
        }
    }
}

impl std::error::Error for SampleError {}

/// A seeded source of the sentences of one entry rule.
pub struct Sampler<'g> {
    compiled: &'g Compiled,
    interpreter: Option<Interpreter<'g>>,
    deriver: Deriver,
    speller: Speller<'g>,
    random: Random,
    entry: Entry,
    /// The alternatives that no sentence has used.
    unused: BitSet<AlternativeId>,
    /// The productions that have yet to be aimed at, the next one last.
    targets: Vec<ProductionId>,
}

/// A text that parses.
struct Sentence {
    text: String,
    used: BitSet<AlternativeId>,
    /// What the target production derived, and in how many tokens.
    phrase: (String, usize),
}

impl<'g> Sampler<'g> {
    /// Samples the entry rule of this name, or else the first.
    pub fn new(compiled: &'g Compiled, rule: Option<&str>, seed: u64) -> Result<Self, SampleError> {
        let mut grammar = Written::new(&compiled.lowered.grammar).grammar;
        let name = |entry: &Entry| grammar.nodes[entry.node].name.clone();
        let found =
            grammar.entries.iter().find(|entry| rule.is_none_or(|rule| rule == name(entry)));
        let Some(&entry) = found else {
            let entries = grammar.entries.iter().map(name).collect();
            return Err(SampleError::NotAnEntry(rule.unwrap_or_default().to_owned(), entries));
        };
        grammar.entries = vec![entry];
        let (reachable, productions) = (grammar.reachable_rules(), grammar.productions.entries());
        let reached =
            productions.rev().filter(|(_, production)| reachable.contains(production.rule));
        let targets: Vec<ProductionId> = reached.map(|(id, _)| id).collect();
        Ok(Self {
            compiled,
            interpreter: Interpreter::new(compiled)
                .ok()
                .filter(|_| compiled.plan.conflicts.is_empty()),
            unused: targets.iter().map(|&id| grammar.alternative_of(id)).collect(),
            deriver: Deriver::new(grammar),
            speller: Speller::new(compiled),
            random: Random(seed),
            entry,
            targets,
        })
    }

    /// Whether sentences are parsed before they are given out. They cannot be if the grammar has
    /// conflicts, or if Rust code has a say in what it accepts.
    #[must_use]
    pub fn is_checked(&self) -> bool {
        self.interpreter.is_some()
    }

    /// The next sentence. It uses an alternative that no earlier one did, while there are any.
    pub fn sentence(&mut self) -> Result<String, SampleError> {
        let sentence = self.fresh().or_else(|| self.find(None, (SPARE, 0)).map(|found| found.text));
        let name = || self.deriver.grammar.nodes[self.entry.node].name.clone();
        sentence.ok_or_else(|| SampleError::NoSentence(name()))
    }

    /// Sentences, at least one, until every alternative is used or has been given up.
    pub fn cover(&mut self) -> Result<Vec<String>, SampleError> {
        let first = self.sentence()?;
        Ok([first].into_iter().chain(std::iter::from_fn(|| self.fresh())).collect())
    }

    /// The alternatives that no sentence has used so far, as `rule -> symbols`.
    #[must_use]
    pub fn unused(&self) -> Vec<String> {
        let grammar = &self.compiled.lowered.grammar;
        let spell = |id: AlternativeId| {
            let (alternative, rule) =
                (&grammar.alternatives[id], &grammar.rules[grammar.alternatives[id].rule]);
            let line = format!("{} -> {}", rule.name, grammar.spell_sequence(&alternative.symbols));
            match rule.kind {
                RuleKind::Written => line,
                _ => format!("{line}, in {}", grammar.nodes[rule.owner].name),
            }
        };
        self.unused.iter().map(spell).collect()
    }

    /// A text of any rule that the entry uses, cut out of a sentence. It is long enough to show
    /// what the rule is for, and short enough to take in at a glance.
    pub(crate) fn phrase(&mut self, rule: RuleId) -> Option<String> {
        const TRIES: usize = 6;
        const BEST_LENGTH: usize = 9;
        let mut productions = self.deriver.grammar.rules[rule].productions.clone();
        productions.retain(|production| self.targets.contains(production));
        let mut best: Option<(usize, String)> = None;
        for _ in 0..TRIES {
            let Some(&target) = self.random.pick(&productions) else { break };
            let Some(Sentence { phrase: (text, length), .. }) =
                self.find(Some(target), (0, BEST_LENGTH - 2))
            else {
                productions.retain(|&production| production != target);
                continue;
            };
            best = best.into_iter().chain([(length.abs_diff(BEST_LENGTH), text)]).min();
            if length >= BEST_LENGTH - 2 {
                break;
            }
        }
        best.map(|(_, text)| text)
    }

    /// A sentence that uses an alternative which no earlier one did.
    fn fresh(&mut self) -> Option<String> {
        while let Some(target) = self.targets.pop() {
            if self.unused.contains(self.deriver.grammar.alternative_of(target))
                && let Some(sentence) = self.find(Some(target), (SPARE / 2, SPARE / 2))
            {
                self.unused.remove_all(&sentence.used);
                return Some(sentence.text);
            }
        }
        None
    }

    /// A sentence that parses and uses `target`. The spare tokens are halved every fourth try, since a shorter sentence
    /// is less likely to break a guard or be lexed otherwise.
    fn find(&mut self, target: Option<ProductionId>, spare: (usize, usize)) -> Option<Sentence> {
        let aim = target.map(|target| self.deriver.grammar.alternative_of(target));
        for tries in 0..MAX_TRIES {
            let shrunk = |spare: usize| (spare >> (tries / 4).min(4)) + tries / 16 * (tries % 4);
            let spare = (shrunk(spare.0), shrunk(spare.1));
            let request = Request { start: self.entry.rule, target, spare, wanted: &self.unused };
            let derivation = self.deriver.derive(&request, &mut self.random)?;
            let sentence = self.check(derivation);
            if sentence.as_ref().is_some_and(|found| aim.is_none_or(|aim| found.used.contains(aim)))
            {
                return sentence;
            }
        }
        None
    }

    fn check(&mut self, derivation: Derivation) -> Option<Sentence> {
        let name = &self.deriver.grammar.nodes[self.entry.node].name;
        let parser = self.interpreter.as_ref().and_then(|interpreter| interpreter.entry(name));
        let spelled = self.speller.spell(&derivation, parser, &mut self.random)?;
        let used = match parser {
            Some(parser) => parser.reductions(&spelled.text).ok()?.into_iter().collect(),
            None => derivation.used,
        };
        let spans = &spelled.spans[derivation.target];
        let phrase = spans.first().zip(spans.last()).map_or(0..0, |(from, to)| from.start..to.end);
        let phrase = (spelled.text[phrase].to_owned(), spans.len());
        Some(Sentence { text: spelled.text, used, phrase })
    }
}
