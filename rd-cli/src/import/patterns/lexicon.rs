//! Declares tokens so that they cut the input as ANTLR and Lex do.
//!
//! There the first pattern wins a tie. Here a literal beats a regular expression, and so does the opener of `fenced`.
//! So those two forms are used only where that changes nothing: after `ID: [a-z]+;`, `IF: 'if';` never wins in ANTLR,
//! and must not be declared as a literal.

use std::collections::BTreeMap;

use rd_grammar::grammar::Pattern;
use rd_grammar::lexer::case;

use super::forms::{as_fence, as_literal, in_lower_case};
use super::{
    Candidate, Nested, Nfa, TooLarge, check_size, is_void, plain, shadows, spell, spellings,
};
use crate::import::model::{Grammar, Token};
use crate::import::report::Report;

struct Lexicon<'a> {
    candidates: &'a [Candidate],
    /// The automaton of each candidate that is no literal.
    automata: Vec<Option<Nfa>>,
    /// The literal that each candidate is, and whether it ignores case.
    literals: Vec<Option<(String, bool)>>,
    /// The literals of rules that no candidate stands for. They come before all candidates.
    implicit: Vec<String>,
    ignore_case: bool,
}

/// Adds the `candidates`, which are in order of preference, to the tokens of `grammar`.
pub fn declare(grammar: &mut Grammar, candidates: &[Candidate], report: &mut Report<'_>) {
    let mut spelled = BTreeMap::new();
    for (at, candidate) in candidates.iter().enumerate() {
        if let Some(text) = &candidate.spelling {
            spelled.entry(text).or_insert(at);
        }
    }
    let literals: Vec<_> = candidates
        .iter()
        .map(|candidate| as_literal(&candidate.hir).filter(|_| candidate.context.is_empty()))
        .collect();
    let automaton = |(candidate, literal): (&Candidate, &Option<_>)| match literal {
        Some(_) => None,
        None => Nfa::new(&candidate.hir).ok(),
    };
    let lexicon = Lexicon {
        candidates,
        automata: candidates.iter().zip(&literals).map(automaton).collect(),
        literals,
        implicit: grammar
            .literals()
            .into_iter()
            .filter(|text| !spelled.contains_key(text))
            .collect(),
        ignore_case: grammar.ignore_case,
    };
    for (at, Candidate { head, .. }) in candidates.iter().enumerate() {
        match lexicon.token(at, report) {
            Ok(Some(token)) => grammar.tokens.push(token),
            Ok(None) => report.lose(head.origin, "a token is left out, since it matches no text"),
            Err(TooLarge) => report.lose(head.origin, TooLarge::MESSAGE),
        }
    }
    let spelled = spelled.into_iter().map(|(text, at)| (text, &candidates[at].head.name));
    spellings::name_literals(grammar, spelled);
    shadows::drop_losers(grammar, report);
    spellings::rename_twins(grammar);
}

impl Lexicon<'_> {
    fn token(&self, at: usize, report: &mut Report<'_>) -> Result<Option<Token>, TooLarge> {
        let Candidate { head, hir, nested, context, effects, spelling } = &self.candidates[at];
        let (mut hir, mut nested, mut ignore_case) = (hir, nested.as_ref(), false);
        if let Some(Nested { open, unrolled, .. }) = nested {
            let message = match unrolled {
                _ if self.owns_opener(at, open) => "a token that uses itself becomes `nested`, so an opener \
                    without a closer of its own is an error, where ANTLR ends the token at another's"
                    .to_owned(),
                Some((regex, depth)) => {
                    (hir, nested) = (regex, None);
                    Nested::cut_off(*depth)
                }
                None => "a token that uses itself becomes `nested`, and so beats the other tokens \
                    that start with its opener"
                    .to_owned(),
            };
            report.lose(head.origin, message);
        }
        let pattern = if let Some(Nested { open, close, any_case, .. }) = nested {
            ignore_case = *any_case;
            Pattern::Nested { open: open.clone(), close: close.clone() }
        } else if let Some((text, any_case)) = self.free_literal(at) {
            ignore_case = *any_case && !self.ignore_case;
            let spelling = spelling
                .as_ref()
                .filter(|spelled| *any_case && case::folded(spelled) == case::folded(text));
            Pattern::Literal(spelling.unwrap_or(text).clone())
        } else if let Some((open, close)) =
            as_fence(hir).filter(|&(open, _)| self.must_close(at, open))
        {
            Pattern::Fenced {
                open: open.into(),
                open_is_regex: false,
                close: close.into(),
                close_is_regex: false,
            }
        } else {
            check_size(hir)?;
            let hir = plain(hir)?;
            if is_void(&hir) {
                return Ok(None);
            }
            if !context.is_empty() {
                let regex = context.spell(&hir)?;
                if regex.is_none() {
                    let message = "trailing context of unbounded length is left out, so the pattern matches without it";
                    report.lose(head.origin, message);
                }
                let pattern = Pattern::Regex(regex.unwrap_or_else(|| spell(&hir)));
                return Ok(Some(Token {
                    head: head.clone(),
                    pattern,
                    ignore_case,
                    effects: effects.clone(),
                    twin_of: None,
                }));
            }
            let exact = spell(&hir);
            // `[Ii][Ff]` reads badly, but `[A-Za-z]` is fine.
            let folded = in_lower_case(&hir)
                .map(|lower| spell(&lower))
                .filter(|regex| 2 * regex.len() < exact.len());
            ignore_case = folded.is_some();
            Pattern::Regex(folded.unwrap_or(exact))
        };
        Ok(Some(Token {
            head: head.clone(),
            pattern,
            ignore_case,
            effects: effects.clone(),
            twin_of: None,
        }))
    }

    /// The candidates in the mode of this one, but not this one.
    fn rivals(&self, at: usize) -> impl Iterator<Item = usize> {
        let mode = &self.candidates[at].effects.mode;
        (0..self.candidates.len())
            .filter(move |&other| other != at && self.candidates[other].effects.mode == *mode)
    }

    /// The literals of rules that compete with this candidate.
    fn implicit(&self, at: usize) -> impl Iterator<Item = &String> {
        self.implicit.iter().filter(move |_| self.candidates[at].effects.mode.is_none())
    }

    /// The literal that a candidate is, unless something before it matches that text.
    fn free_literal(&self, at: usize) -> Option<&(String, bool)> {
        let literal @ (text, any_case) = self.literals[at].as_ref()?;
        let cases = [text.to_lowercase(), text.to_uppercase()];
        if self.ignore_case && !any_case && case::has_cases(text) {
            return None;
        }
        let texts = if *any_case { &cases[..] } else { std::slice::from_ref(text) };
        let folded = case::folded(text);
        let is_same = |other: &str, other_case: bool| {
            other == text || ((*any_case || other_case) && case::folded(other) == folded)
        };
        let takes_it = |other: usize| match (&self.literals[other], &self.automata[other]) {
            (Some((other, other_case)), _) => is_same(other, *other_case),
            (_, automaton) => {
                automaton.iter().any(|automaton| texts.iter().any(|text| automaton.matches(text)))
            }
        };
        let is_taken = self.implicit(at).any(|other| is_same(other, self.ignore_case))
            || self.rivals(at).take_while(|&other| other < at).any(takes_it);
        (!is_taken).then_some(literal)
    }

    /// Whether an opener that is never closed is an error, as with `fenced`. Beside a token `/`,
    /// the source would go back and read `/*` as that and a star.
    fn must_close(&self, at: usize, open: &str) -> bool {
        let takes_a_part = |other: usize| match (&self.literals[other], &self.automata[other]) {
            (Some((text, _)), _) => open.starts_with(text),
            (_, automaton) => automaton.iter().any(|automaton| {
                open.char_indices().skip(1).any(|(end, _)| automaton.matches(&open[..end]))
            }),
        };
        self.owns_opener(at, open)
            && !self.implicit(at).any(|text| open.starts_with(text))
            && !self.rivals(at).any(takes_a_part)
    }

    /// Whether no other token of the mode can start with `open`.
    fn owns_opener(&self, at: usize, open: &str) -> bool {
        let nesting = |at: usize| {
            let Candidate { nested, effects, .. } = &self.candidates[at];
            nested
                .as_ref()
                .filter(|_| effects.skip)
                .map(|comment| (&comment.open, &comment.close, effects))
        };
        let shares_it = |other: usize| match (&self.literals[other], &self.automata[other]) {
            // It makes no difference which of two equal comments gets the text.
            _ if nesting(other).is_some() && nesting(other) == nesting(at) => false,
            (Some((text, _)), _) => text.starts_with(open),
            (_, automaton) => automaton.iter().any(|automaton| automaton.may_start_with(open)),
        };
        !self.implicit(at).any(|text| text.starts_with(open)) && !self.rivals(at).any(shares_it)
    }
}
