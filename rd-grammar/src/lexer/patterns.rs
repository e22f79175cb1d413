//! Reads each pattern, and refuses what a longest-match lexer cannot honour.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::{Body, LexerError, SPECIAL, TRIVIA, default_skip};
use crate::grammar::{Pattern, PatternId, TokenPattern, Vocabulary};
use crate::util::{CollectVec, IdVec};

/// The most groups that a closer may repeat. With what lies between them, they make 7 pieces.
const MAX_GROUPS: usize = 3;

/// What the automaton matches of a pattern.
pub(super) struct Parsed {
    /// The pattern, or its opener.
    pub hir: Hir,
    /// The opener, cut at the groups that the closer repeats. Empty if it repeats none.
    pub pieces: Vec<Hir>,
    /// The closer, as [`Body::Fenced`] holds it.
    pub close: Vec<u8>,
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
        let rivals =
            patterns.entries().filter(|it| it.0 != skip && vocabulary.patterns[it.0].mode == mode);
        let yielding = default_skip::yielding_to(&mut rivals.map(|it| &it.1.hir));
        if let Some(hir) = yielding {
            patterns[skip].hir = hir;
        }
    }
    Ok(patterns)
}

fn parse_one(written: &TokenPattern) -> Result<Parsed, String> {
    let whole = |hir, close: &str| Parsed { hir, pieces: Vec::new(), close: close.into() };
    let ignore_case = written.ignore_case;
    match &written.pattern {
        Pattern::Literal(text) => Ok(whole(literal(text, ignore_case), "")),
        Pattern::Regex(text) => Ok(whole(regex(text, ignore_case)?, "")),
        Pattern::Fenced { close, .. } | Pattern::Nested { close, .. } if close.is_empty() => {
            Err("the closer is empty".into())
        }
        Pattern::Nested { open, close } if open == close => {
            Err("the opener and the closer are the same, so nothing can nest; use `fenced`".into())
        }
        Pattern::Nested { open, close } | Pattern::Fenced { open, open_is_regex: false, close } => {
            Ok(whole(literal(open, ignore_case), close))
        }
        Pattern::Fenced { open, close, .. } => fence(regex(open, ignore_case)?, close),
    }
}

/// ASCII letters fold only to each other: the Kelvin sign does not spell a keyword.
fn literal(text: &str, ignore_case: bool) -> Hir {
    if !ignore_case {
        return Hir::literal(text.as_bytes());
    }
    let one = |letter| ClassUnicodeRange::new(letter, letter);
    let cases = |letter: char| {
        let (lower, upper) = (letter.to_ascii_lowercase(), letter.to_ascii_uppercase());
        let mut class = ClassUnicode::new([one(lower), one(upper)]);
        if !letter.is_ascii() {
            class.case_fold_simple();
        }
        Hir::class(Class::Unicode(class))
    };
    Hir::concat(text.chars().map(cases).collect_vec())
}

fn regex(text: &str, ignore_case: bool) -> Result<Hir, String> {
    let parsed = ParserBuilder::new().case_insensitive(ignore_case).build().parse(text);
    let hir = parsed.map_err(|error| {
        let (cause, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
            _ => return error.to_string(),
        };
        format!("{cause}, at character {}", text[..span.start.offset].chars().count() + 1)
    })?;
    if !hir.properties().look_set().is_empty() {
        Err("a token cannot look at its surroundings with `^`, `$` or `\\b`; \
             the longest match already keeps words whole"
            .into())
    } else if is_lazy(&hir) {
        Err("the longest match wins, so a lazy repetition such as `*?` would not stop early; \
             use `fenced(opener, closer)`"
            .into())
    } else {
        Ok(hir)
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

/// Cuts the opener at the groups that the closer names as `$1` to `$9`; `$$` is a dollar sign.
fn fence(hir: Hir, closer: &str) -> Result<Parsed, String> {
    let mut close = Vec::new();
    // Where each reference stands in `close`, and its group.
    let mut references = Vec::new();
    let mut bytes = closer.bytes().peekable();
    while let Some(byte) = bytes.next() {
        let escaped = bytes.next_if(|next| byte == b'$' && matches!(next, b'1'..=b'9' | b'$'));
        if let Some(digit @ b'1'..=b'9') = escaped {
            references.push((close.len(), u32::from(digit - b'0')));
        }
        close.push(byte);
    }

    let parts = match hir.kind() {
        HirKind::Concat(parts) => parts.as_slice(),
        _ => std::slice::from_ref(&hir),
    };
    let (mut pieces, mut between) = (Vec::new(), Vec::new());
    for part in parts {
        match part.kind() {
            HirKind::Capture(group) if references.iter().any(|it| it.1 == group.index) => {
                if pieces.len() == 2 * MAX_GROUPS {
                    return Err(format!("a closer can repeat at most {MAX_GROUPS} groups"));
                }
                pieces.extend([Hir::concat(std::mem::take(&mut between)), part.clone()]);
                for &(at, _) in references.iter().filter(|it| it.1 == group.index) {
                    close[at] = Body::PIECE + pieces.len() as u8 - 1;
                }
            }
            _ => between.push(part.clone()),
        }
    }
    if let Some((_, group)) = references.iter().find(|it| close[it.0] == b'$') {
        return Err(if *group as usize > hir.properties().explicit_captures_len() {
            format!("the closer repeats `${group}`, but the opener has no such group")
        } else {
            format!("group {group} cannot be repeated from inside a choice, repetition or group")
        });
    }
    if !pieces.is_empty() {
        pieces.push(Hir::concat(between));
    }
    Ok(Parsed { hir, pieces, close })
}
