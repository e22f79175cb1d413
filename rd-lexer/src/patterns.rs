//! Reads each pattern, and refuses what a longest-match lexer cannot honour.

use rd_bnf::grammar::{Pattern, PatternId, TokenPattern, Vocabulary};
use rd_bnf::util::IdVec;
use regex_syntax::hir::{Hir, HirKind};

use super::assertions::{self, Branch, has_assertion, parse_regex, without_assertions};
use super::case::literal;
use super::{LexerError, SPECIAL, TRIVIA, default_skip, fences};

/// What the automaton matches of a pattern.
pub(super) struct Parsed {
    /// The pattern, or its opener, without its assertions.
    pub hir: Hir,
    /// The same with them. Empty if it has none.
    pub branches: Vec<Branch>,
    /// The opener, cut at the groups that the closer repeats. Empty if it repeats none.
    pub pieces: Vec<Hir>,
    /// A closer that is a text, as [`Body::Fenced`](super::Body::Fenced) holds it.
    pub close: Vec<u8>,
    /// A closer that is a regular expression, cut at each `$1`: a part, and the piece after it.
    pub stages: Vec<(Vec<Branch>, Option<u8>)>,
}

pub(super) type Patterns = IdVec<PatternId, Parsed>;

pub(super) fn parse(vocabulary: &Vocabulary) -> Result<Patterns, Vec<LexerError>> {
    let (mut patterns, mut errors) = (Patterns::default(), Vec::new());
    for (pattern, written) in vocabulary.patterns.entries() {
        let crowded = pattern.0 >= u32::from(TRIVIA - SPECIAL)
            || written.push.is_some_and(|mode| mode.0 > u32::from(u8::MAX))
            || written.token.is_some_and(|token| token.0 >= u32::from(SPECIAL));
        if crowded {
            return Err(vec![LexerError::TooLarge { pattern }]);
        }
        match parse_one(written) {
            Err(message) => errors.push(LexerError::BadPattern { pattern, message }),
            Ok(parsed) if parsed.hir.properties().minimum_len() == Some(0) => {
                errors.push(LexerError::MatchesEmpty { pattern });
            }
            Ok(parsed) => drop(patterns.push(parsed)),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    if let Some(skip) = vocabulary.default_skip {
        let mode = vocabulary.patterns[skip].mode;
        let rivals = patterns
            .entries()
            .filter(|entry| entry.0 != skip && vocabulary.patterns[entry.0].mode == mode);
        let yielding = default_skip::yielding_to(&mut rivals.map(|rival| &rival.1.hir));
        if let Some(hir) = yielding {
            patterns[skip].hir = hir;
        }
    }
    Ok(patterns)
}

fn parse_one(written: &TokenPattern) -> Result<Parsed, String> {
    let ignore_case = written.ignore_case;
    match &written.pattern {
        Pattern::Literal(text) => Parsed::of(literal(text, ignore_case), ""),
        Pattern::Regex(text) => Parsed::of(regex(text, ignore_case)?, ""),
        Pattern::Fenced { close, .. } | Pattern::Nested { close, .. } if close.is_empty() => {
            Err("the closer is empty".into())
        }
        Pattern::Nested { open, close } if open == close => {
            Err("the opener and the closer are the same, so nothing can nest; use `fenced`".into())
        }
        Pattern::Nested { open, close }
        | Pattern::Fenced { open, open_is_regex: false, close, close_is_regex: false } => {
            Parsed::of(literal(open, ignore_case), close)
        }
        Pattern::Fenced { open, open_is_regex, close, close_is_regex } => {
            let opener =
                if *open_is_regex { regex(open, ignore_case)? } else { literal(open, ignore_case) };
            let opener = Parsed::of(opener, "")?;
            match close_is_regex {
                true => fences::with_regex(opener, &regex(close, ignore_case)?),
                false => fences::with_text(opener, close),
            }
        }
    }
}

impl Parsed {
    fn of(mut hir: Hir, close: &str) -> Result<Self, String> {
        let mut branches = Vec::new();
        if has_assertion(&hir) {
            (branches, hir) = (assertions::branches(&hir)?, without_assertions(&hir));
        }
        Ok(Self { hir, branches, pieces: Vec::new(), close: close.into(), stages: Vec::new() })
    }
}

fn regex(text: &str, ignore_case: bool) -> Result<Hir, String> {
    let hir = parse_regex(text, ignore_case)?;
    if is_lazy(&hir) {
        return Err(
            "the longest match wins, so a lazy repetition such as `*?` would not stop early; \
             use `fenced(opener, closer)`"
                .into(),
        );
    }
    Ok(hir)
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}
