//! Words an error.

use alloc::borrow::{Cow, ToOwned};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Choice, Reparse, Stuck, is_near_miss};
use crate::error::{Draft, Found, expected_token};
use crate::lexeme::{END, INVALID, Lexeme};
use crate::machine::{Excess, Program};
use crate::{ErrorKind, Expected, Span};

/// How many tokens before the error a misspelt keyword is looked for. More would catch one that
/// shows later, but each word is compared with every keyword, and near misses are probed.
const MAX_MISSPELT_BEFORE: usize = 3;

pub(crate) fn expected(program: &Program<'_>, kind: u16) -> Expected {
    let literal = program.literal(kind).map(|literal| Cow::Owned(literal.to_owned()));
    expected_token(program.token_name(kind).to_owned(), literal)
}

/// The error for a limit that was reached before the token at `span`.
pub(crate) fn exceeded(excess: Excess, span: Span) -> Draft {
    let (kind, message) = match excess {
        Excess::Nesting => (ErrorKind::TooDeep, "the input is nested too deeply"),
        Excess::ReadingAhead => (
            ErrorKind::TooComplex,
            "the input from here on can be read in too many ways for the limit on reading ahead",
        ),
    };
    Draft::new(kind, span, String::from(message))
}

impl<'a> Reparse<'a> {
    /// The error at the token where a reading got stuck.
    pub fn report(&mut self, stuck: &Stuck) -> Draft {
        let program = self.machine.program;
        let found = self.machine.tokens.get(stuck.index);
        let mut choices = self.choices(stuck.index);
        if core::mem::take(&mut self.is_exhausted) {
            return exceeded(Excess::ReadingAhead, found.span);
        }
        // A probe lets a guard hold if it cannot decide it, and may so list the very token that the
        // guard refused. That would read "expected `x`, found `x`". A kind such as `NAME` stays,
        // since another name may fit.
        choices.retain(|choice| {
            choice.kind != found.kind
                || choice.kind != END && program.literal(choice.kind).is_none()
        });
        if let Some(terminals) = program.terminals {
            return self.report_character(found, terminals(program, &choices));
        }
        let list = choices.iter().map(|choice| expected(program, choice.kind)).collect();
        if let (INVALID, Some(source)) = (found.kind, &self.machine.tokens.source) {
            return Draft::lexical(source.fault(found)).expecting(list);
        }
        let mut shown = Vec::new();
        for choice in &choices {
            let name = choice.begins.unwrap_or_else(|| program.token_name(choice.kind));
            if !shown.contains(&name) {
                shown.push(name);
            }
        }
        let text = self.text(found);
        let what = match text.trim() {
            "" if text.is_empty() || program.literal(found.kind).is_none() => {
                Found::Name(program.token_name(found.kind))
            }
            _ => Found::Text(text),
        };
        let mut draft = Draft::syntax(found.span, list, &shown, what)
            .incomplete(self.is_incomplete(stuck.index, &choices));
        let tokens = &mut self.machine.tokens;
        let nesting = self.nesting.at(&self.pairs, tokens, stuck.index);
        if let Some(opener) = self.pairs.unclosed(&nesting, tokens, stuck.index, &choices) {
            let note = format!("this {} is not closed", program.token_name(opener.kind));
            draft = draft.related(opener.span, note);
        }
        match self.misspelt_keyword(stuck) {
            Some((index, keyword)) => draft.help(self.suggestion(index, keyword, stuck)),
            None => self.overrun(stuck).into_iter().fold(draft, Draft::help),
        }
    }

    fn report_character(&self, found: Lexeme, list: Vec<Expected>) -> Draft {
        let program = self.machine.program;
        let shown: Vec<&str> = list.iter().map(Expected::name).collect();
        let what = match found.kind {
            END => Found::Name(program.token_name(END)),
            _ => Found::Text(self.text(found)),
        };
        Draft::syntax(found.span, Vec::new(), &shown, what)
            .expecting(list)
            .incomplete(found.kind == END)
    }

    /// The text of a token; none for `extern` tokens.
    pub fn text(&self, lexeme: Lexeme) -> &'a str {
        self.machine.judge.src.and_then(|src| src.get(lexeme.span.range())).unwrap_or_default()
    }

    /// Whether the token is the end, stands for it, or is the start of an expected one, cut short.
    fn is_incomplete(&mut self, index: usize, choices: &[Choice<'_>]) -> bool {
        let found = self.machine.tokens.get(index);
        let Some(src) = self.machine.judge.src else { return found.kind == END };
        let text = self.text(found);
        let is_cut = |choice: &Choice<'_>| {
            let literal = self.machine.program.literal(choice.kind);
            literal.is_some_and(|literal| literal.len() > text.len() && literal.starts_with(text))
        };
        found.kind == END
            || found.span.end == src.len() && (text.is_empty() || choices.iter().any(is_cut))
    }

    /// A word at or shortly before the error, and a keyword that it nearly is and with which the
    /// error would not be there.
    fn misspelt_keyword(&mut self, stuck: &Stuck) -> Option<(usize, u16)> {
        let program = self.machine.program;
        let first = stuck.index.saturating_sub(MAX_MISSPELT_BEFORE);
        let first = first.max(self.trail.before(0).place.index);
        for index in (first..=stuck.index).rev() {
            let mut lexemes = self.machine.tokens.window(index, stuck.index + 1).list;
            if program.literal(lexemes[0].kind).is_some() {
                continue;
            }
            let word = self.text(lexemes[0]);
            for kind in program.tokens() {
                lexemes[0].kind = kind;
                if program.literal(kind).is_some_and(|keyword| is_near_miss(word, keyword))
                    && self.fits(index, &lexemes)
                {
                    return Some((index, kind));
                }
            }
        }
        None
    }

    fn suggestion(&mut self, index: usize, keyword: u16, stuck: &Stuck) -> String {
        let keyword = self.machine.program.literal(keyword).unwrap_or_default();
        if index == stuck.index {
            return format!("did you mean {keyword:?}?");
        }
        let word = self.machine.tokens.get(index);
        format!("did you mean {keyword:?} instead of {:?}?", self.text(word))
    }
}
