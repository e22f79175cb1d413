//! Says why some text is no token.

use alloc::format;
use alloc::string::String;

use super::characters::{closing_quote, describe};
use super::lexicon::{DEAD, Lexicon};
use crate::lexeme::Fault;
use crate::{ErrorKind, Span};

/// The most characters of a broken word that a message quotes. As many as of any other token.
const QUOTED_CHARS: usize = 32;

/// Why a lexeme is invalid. A `noun` is a line of the lexicon's nouns.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// The automaton could not go on from this state, at this offset.
    Stuck {
        state: u16,
        at: usize,
    },
    /// The input ends before the closer.
    Unfinished {
        noun: u16,
        opener_end: usize,
    },
    /// A token's function returned `None`.
    Refused {
        noun: u16,
    },
    /// A token's function took part of a character.
    InsideCharacter {
        noun: u16,
    },
    /// This and the next hold their limit.
    TooManyModes(usize),
    TooManyLevels(usize),
    InconsistentDedent,
    AmbiguousTabs,
    /// Reading ahead ran out of steps before it could tell whether a `#[contextual]` token can come.
    TooComplex,
}

/// Where lexing goes on after the automaton, from `start`, got stuck at `stuck`.
///
/// That is never before `stuck`, which keeps lexing linear. It is after the rest of a quotation
/// or a word, so that one mistake gives one error.
pub(super) fn broken_end(src: &str, start: usize, stuck: usize) -> usize {
    let first = src[start..].chars().next().unwrap_or_default();
    let from = stuck.max(start + first.len_utf8());
    let mut rest = src[from..].char_indices().map(|(at, character)| (from + at, character));
    // A stray ASCII quote in a language without such strings opens nothing.
    let end = match closing_quote(first).filter(|_| stuck > start || !first.is_ascii()) {
        Some(closer) => loop {
            match rest.next() {
                Some((at, '\r' | '\n')) => break Some(at),
                Some((at, character)) if character == closer => {
                    break Some(at + character.len_utf8());
                }
                Some((at, '\\')) if src[at + 1..].starts_with([closer, '\\']) => drop(rest.next()),
                Some(_) => {}
                None => break None,
            }
        },
        None if first.is_alphanumeric() => {
            rest.find(|indexed| !indexed.1.is_alphanumeric()).map(|indexed| indexed.0)
        }
        None => Some(from),
    };
    end.unwrap_or(src.len())
}

/// The fault of the invalid lexeme at `span`.
pub(super) fn explain(lexicon: &Lexicon<'_>, src: &str, span: Span, cause: Cause) -> Fault {
    let name = |noun: u16| lexicon.nouns.split('\n').nth(noun.into()).unwrap_or_default();
    let message = match cause {
        Cause::Stuck { state, at } => {
            let noun = if at == span.start { "" } else { name(lexicon.goal(state)) };
            return stuck(noun, src, span, at, lexicon.step(state, '\n') != DEAD);
        }
        Cause::Unfinished { noun, opener_end } => {
            let span = Span { start: span.start, end: opener_end };
            return Fault {
                kind: ErrorKind::Lexical,
                message: format!("unfinished {}", name(noun)),
                span,
                incomplete: true,
            };
        }
        Cause::Refused { noun } => format!("malformed {}", name(noun)),
        Cause::InsideCharacter { noun } => {
            format!("this {} would end in the middle of a character", name(noun))
        }
        Cause::TooManyModes(most) => format!("lexer modes are nested more than {most} deep"),
        Cause::TooManyLevels(most) => format!("more than {most} levels of indentation"),
        Cause::InconsistentDedent => {
            String::from("inconsistent dedent: this line lines up with no enclosing block")
        }
        Cause::AmbiguousTabs => String::from("inconsistent use of tabs and spaces in indentation"),
        Cause::TooComplex => {
            let message = String::from("the input before this token can be read in too many ways");
            return Fault { kind: ErrorKind::TooComplex, message, span, incomplete: false };
        }
    };
    Fault { kind: ErrorKind::Lexical, message, span, incomplete: false }
}

/// `noun` is empty unless a token that is no literal was under way. If it `takes_lf`, the CR of a
/// CRLF is what stopped it.
fn stuck(noun: &str, src: &str, lexeme: Span, at: usize, takes_lf: bool) -> Fault {
    let character_at = |start: usize| {
        let character = src[start..].chars().next().unwrap_or_default();
        (describe(character), Span { start, end: start + character.len_utf8() })
    };
    let ((first, first_span), text) = (character_at(lexeme.start), &src[lexeme.range()]);
    let (message, span) = if noun.is_empty() && at > lexeme.start && first_span != lexeme {
        let shown: String = text.chars().take(QUOTED_CHARS).collect();
        let cut = if shown.len() < text.len() { "…" } else { "" };
        (format!("unexpected {shown:?}{cut}"), lexeme)
    } else if noun.is_empty() {
        (format!("unexpected character {first}"), first_span)
    } else if at == src.len()
        || src[at..].starts_with('\n')
        || src[at..].starts_with("\r\n") && !takes_lf
    {
        // A string that a word processor has closed.
        let opener = text.chars().next().filter(|first| matches!(first, '"' | '\''));
        let curly = opener
            .map(|straight| if straight == '"' { '”' } else { '’' })
            .filter(|&curly| text.contains(curly));
        let hint = curly.map(|quote| format!("; it is not closed by {}", describe(quote)));
        (format!("unfinished {noun}{}", hint.unwrap_or_default()), first_span)
    } else {
        let (found, span) = character_at(at);
        (format!("{noun} cannot go on with {found}"), span)
    };
    Fault { kind: ErrorKind::Lexical, message, span, incomplete: at == src.len() }
}
