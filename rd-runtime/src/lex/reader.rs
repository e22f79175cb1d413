//! Reads all lexemes in order, and keeps what depends on the text before: modes and indentation.

use alloc::vec::Vec;

use super::context::Context;
use super::faults::{Cause, explain};
use super::indentation::{Indentation, line_break, without_joined_lines};
use super::lexicon::{DEAD, Lexicon, Offside, SPECIAL};
use super::matcher::{Matched, Matcher, Sequel};
use crate::Span;
use crate::lexeme::{END, Fault, INVALID, Lexeme, TRIVIA, text_start};

/// The most modes that may be open above `main`.
pub(super) const MAX_MODES: usize = 1000;
/// About how many lexemes one `fill` appends.
const BATCH: usize = 256;

/// A lexer, from the start of its input. Each call must be given the same lexicon.
pub struct Reader<'src> {
    pub(super) src: &'src str,
    pub(super) at: usize,
    pub(super) matcher: Matcher,
    /// `main`, then the open modes.
    pub(super) modes: [u8; MAX_MODES + 1],
    pub(super) depth: usize,
    pub(super) indentation: Indentation,
    /// What indentation has put off, the next last: each lexeme, and how often it comes.
    pub(super) waiting: [(Lexeme, usize); 3],
    pub(super) waiting_count: usize,
    /// The invalid lexemes so far, in order.
    pub(super) faults: Vec<(Span, Cause)>,
    pub(super) context: Context<'src>,
}

impl<'src> Reader<'src> {
    /// Starts at the top of `src`.
    #[must_use]
    pub fn new(src: &'src str) -> Self {
        let at = text_start(src);
        Self {
            src,
            at,
            matcher: Matcher::default(),
            modes: [0; MAX_MODES + 1],
            depth: 0,
            indentation: Indentation::new(at),
            waiting: [(lexeme(TRIVIA, 0, at), 1); 3],
            waiting_count: usize::from(at > 0),
            faults: Vec::new(),
            context: Context::default(),
        }
    }

    /// The whole text.
    pub(crate) fn source(&self) -> &'src str {
        self.src
    }

    /// Appends the next lexemes, as a `TokenSource` does.
    pub fn fill(&mut self, lexicon: &Lexicon<'_>, lexemes: &mut Vec<Lexeme>) {
        let full = lexemes.len() + BATCH;
        // Nothing is left waiting, so that a batch ends where lexing can be resumed.
        while lexemes.len() < full || self.waiting_count > 0 {
            if lexicon.offside.is_none() && !lexicon.has_context() && self.waiting_count == 0 {
                self.fill_plainly(lexicon, lexemes, full);
            }
            let next = self.next(lexicon);
            lexemes.push(next);
            if next.kind == END {
                break;
            }
        }
    }

    /// Appends lexemes for as long as generated code finishes them.
    #[inline]
    fn fill_plainly(&mut self, lexicon: &Lexicon<'_>, lexemes: &mut Vec<Lexeme>, full: usize) {
        let (code, mode, bytes) = (lexicon.code, self.modes[self.depth], self.src.as_bytes());
        let mut at = self.at;
        while lexemes.len() < full
            && let (kind @ (..SPECIAL | TRIVIA), end) = code(mode, bytes, at)
        {
            lexemes.push(lexeme(kind, at, end));
            at = end;
        }
        self.at = at;
    }

    /// Explains an invalid lexeme that this reader gave.
    #[must_use]
    pub fn fault(&self, lexicon: &Lexicon<'_>, Lexeme { span, .. }: Lexeme) -> Fault {
        let at = self.faults.partition_point(|(it, _)| (it.start, it.end) < (span.start, span.end));
        let unknown = Cause::Stuck { state: DEAD, at: span.start };
        explain(lexicon, self.src, span, self.faults.get(at).map_or(unknown, |it| it.1))
    }

    /// The lexemes of a stretch, as a `TokenSource` gives them.
    #[must_use]
    pub fn lex_again(&self, lexicon: &Lexicon<'_>, Span { mut start, end }: Span) -> Vec<Lexeme> {
        let (mut matcher, mut lexemes) = (Matcher::default(), Vec::new());
        let is_plain =
            lexicon.modes.len() == 1 && lexicon.offside.is_none() && !lexicon.has_context();
        while is_plain && start < end {
            let matched = matcher.lexeme(lexicon, 0, self.src, start);
            if matches!(matched.kind, INVALID | END) {
                break;
            }
            lexemes.push(lexeme(matched.kind, start, matched.end));
            start = matched.end;
        }
        lexemes
    }

    /// The next lexeme. The end repeats.
    #[inline]
    pub(crate) fn next(&mut self, lexicon: &Lexicon<'_>) -> Lexeme {
        if lexicon.has_context() {
            self.next_in_context(lexicon)
        } else {
            self.next_with(lexicon, None)
        }
    }

    /// The same, where the match at this offset may have been `chosen` already.
    #[inline]
    pub(super) fn next_with(&mut self, lexicon: &Lexicon<'_>, chosen: Option<Matched>) -> Lexeme {
        if self.waiting_count > 0 {
            return self.next_waiting();
        }
        match &lexicon.offside {
            Some(offside) if self.depth == 0 => self.next_laid_out(lexicon, offside, chosen),
            _ => self.next_matched(lexicon, chosen),
        }
    }

    #[inline]
    fn next_matched(&mut self, lexicon: &Lexicon<'_>, chosen: Option<Matched>) -> Lexeme {
        let matched = chosen.unwrap_or_else(|| {
            self.matcher.lexeme(lexicon, self.modes[self.depth], self.src, self.at)
        });
        let next = lexeme(matched.kind, self.at, matched.end);
        self.at = matched.end;
        match matched.sequel {
            Sequel::Nothing => next,
            Sequel::Report(cause) => self.invalid(next.span, cause),
            Sequel::ChangeMode { pop, push } => {
                // A closer too many is left for the parser to report.
                self.depth = self.depth.saturating_sub(pop.into());
                match push {
                    None => {}
                    Some(_) if self.depth == MAX_MODES => {
                        return self.invalid(next.span, Cause::TooManyModes);
                    }
                    Some(mode) => {
                        self.depth += 1;
                        self.modes[self.depth] = mode;
                    }
                }
                next
            }
        }
    }

    fn next_laid_out(
        &mut self,
        lexicon: &Lexicon<'_>,
        offside: &Offside<'_>,
        chosen: Option<Matched>,
    ) -> Lexeme {
        let (start, blank) = (self.at, self.indentation.blank(&self.src[self.at..]));
        self.at += blank;
        let next = if blank > 0 {
            lexeme(TRIVIA, start, self.at)
        } else {
            self.next_matched(lexicon, chosen)
        };
        let is_in_brackets = self.indentation.brackets > 0;
        // A token that enters a mode is closed by one that leaves it, which is not seen here.
        if let (Some(&opened), 0) = (offside.brackets.get(usize::from(next.kind)), self.depth) {
            let brackets = &mut self.indentation.brackets;
            *brackets = brackets.saturating_add_signed(opened.into());
        }
        match (next.kind, self.indentation.line_start) {
            _ if is_in_brackets => return next,
            (TRIVIA, None) => self.end_line(offside, next.span),
            (TRIVIA, Some(_)) => {
                self.note_line_start(next.span);
                return next;
            }
            (END, line_start) => {
                let dedents = self.indentation.close_all();
                self.indentation.line_start = Some(start);
                self.put_off(next, 1);
                self.put_off(lexeme(offside.dedent, start, start), dedents);
                self.put_off(lexeme(offside.newline, start, start), line_start.is_none().into());
            }
            (_, None) => return next,
            (_, Some(line_start)) => self.begin_line(offside, line_start, next),
        }
        self.next_waiting()
    }

    fn begin_line(&mut self, offside: &Offside<'_>, line_start: usize, first: Lexeme) {
        let start = first.span.start;
        let change = self.indentation.begin_line(&self.src[line_start..start]);
        self.indentation.line_start = None;
        self.put_off(first, 1);
        self.put_off(lexeme(offside.indent, start, start), change.indents.into());
        self.put_off(lexeme(offside.dedent, start, start), change.dedents);
        if let Some(cause) = change.fault {
            let invalid = lexeme(INVALID, start, start);
            let before_first = self.faults.len() - usize::from(first.kind == INVALID);
            self.faults.insert(before_first, (invalid.span, cause));
            self.put_off(invalid, 1);
        }
    }

    /// Cuts `NEWLINE` out of the trivia that holds it.
    fn end_line(&mut self, offside: &Offside<'_>, trivia: Span) {
        let Some(Span { start, end }) = line_break(self.src, trivia) else {
            return self.put_off(Lexeme { kind: TRIVIA, span: trivia }, 1);
        };
        self.note_line_start(trivia);
        self.cut_out(lexeme(offside.newline, start, end), trivia);
    }

    /// Puts off a token that lies in a piece of trivia, and the trivia around it.
    pub(super) fn cut_out(&mut self, token: Lexeme, trivia: Span) {
        let Span { start, end } = token.span;
        self.put_off(lexeme(TRIVIA, end, trivia.end), (end < trivia.end).into());
        self.put_off(token, 1);
        self.put_off(lexeme(TRIVIA, trivia.start, start), (trivia.start < start).into());
    }

    fn note_line_start(&mut self, trivia: Span) {
        let text = without_joined_lines(&self.src[trivia.range()]);
        // What follows a comment of several lines is indented as the comment is.
        if let Some(last) = text.rfind('\n').filter(|&last| text[last..].trim().is_empty()) {
            self.indentation.line_start = Some(trivia.start + last + 1);
        } else if self.indentation.line_start.is_none() {
            self.indentation.line_start = text.find('\n').map(|first| trivia.start + first + 1);
        }
    }

    pub(super) fn put_off(&mut self, lexeme: Lexeme, times: usize) {
        if times > 0 {
            self.waiting[self.waiting_count] = (lexeme, times);
            self.waiting_count += 1;
        }
    }

    pub(super) fn next_waiting(&mut self) -> Lexeme {
        let (next, times) = &mut self.waiting[self.waiting_count - 1];
        *times -= 1;
        self.waiting_count -= usize::from(*times == 0);
        *next
    }

    #[cold]
    fn invalid(&mut self, span: Span, cause: Cause) -> Lexeme {
        self.faults.push((span, cause));
        Lexeme { kind: INVALID, span }
    }
}

#[inline]
pub(super) fn lexeme(kind: u16, start: usize, end: usize) -> Lexeme {
    Lexeme { kind, span: Span { start, end } }
}
