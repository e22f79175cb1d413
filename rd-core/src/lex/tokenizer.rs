//! Cuts lexemes in order, and keeps what depends on the text before: modes and indentation.

use alloc::vec::Vec;
use core::iter::repeat_n;
use core::ops::Deref;

use super::faults::{Cause, explain};
use super::indentation::{Indentation, line_break, without_joined_lines};
use super::lexicon::{DEAD, Lexicon, Offside};
use super::matcher::{Matched, Matcher, MatcherLexicon, Sequel};
use crate::Span;
use crate::lexeme::{END, Fault, INVALID, Lexeme, TRIVIA, text_start};

/// The most modes that may be open above `main`. It equals the default limit on a parser's nesting.
const MAX_MODES: usize = 1000;

/// What a matcher needs, with the code for `#[indent]` if the tables have that.
pub struct TokenizerLexicon<'a> {
    matcher: MatcherLexicon<'a>,
    laid_out: Option<LaidOut>,
}

type LaidOut =
    fn(&mut Tokenizer<'_>, &TokenizerLexicon<'_>, &Offside<'_>, Option<Matched>) -> Lexeme;

impl<'a> TokenizerLexicon<'a> {
    pub(super) const fn new(tables: Lexicon<'a>) -> Self {
        let mut lexicon = Self { matcher: MatcherLexicon::new(tables), laid_out: None };
        if tables.offside.is_some() {
            lexicon.laid_out = Some(|tokenizer, lexicon, offside, chosen| {
                tokenizer.next_laid_out(lexicon, offside, chosen)
            });
        }
        lexicon
    }
}

impl<'a> Deref for TokenizerLexicon<'a> {
    type Target = MatcherLexicon<'a>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.matcher
    }
}

/// The part of a lexer that knows nothing of the grammar's rules.
pub(super) struct Tokenizer<'src> {
    pub src: &'src str,
    pub at: usize,
    pub matcher: Matcher,
    /// `main`, then the open modes.
    pub modes: [u8; MAX_MODES + 1],
    pub depth: usize,
    pub indentation: Indentation,
    /// What indentation has put off, the next last: each lexeme, and how often it comes.
    pub waiting: [(Lexeme, usize); 3],
    pub waiting_count: usize,
    /// The invalid lexemes so far, in order.
    pub faults: Vec<(Span, Cause)>,
}

impl<'src> Tokenizer<'src> {
    /// Starts at the top of `src`.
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
        }
    }

    /// Explains an invalid lexeme that this tokenizer gave.
    pub fn fault(&self, lexicon: &TokenizerLexicon<'_>, Lexeme { span, .. }: Lexeme) -> Fault {
        let at = self
            .faults
            .partition_point(|(fault, _)| (fault.start, fault.end) < (span.start, span.end));
        let unknown = Cause::Stuck { state: DEAD, at: span.start };
        explain(lexicon, self.src, span, self.faults.get(at).map_or(unknown, |fault| fault.1))
    }

    /// The next lexeme, where the match at this offset may have been `chosen` already.
    #[inline]
    pub fn next_with(&mut self, lexicon: &TokenizerLexicon<'_>, chosen: Option<Matched>) -> Lexeme {
        if self.waiting_count > 0 {
            return self.next_waiting();
        }
        match (&lexicon.offside, lexicon.laid_out) {
            (Some(offside), Some(next)) if self.depth == 0 => next(self, lexicon, offside, chosen),
            _ => self.next_matched(lexicon, chosen),
        }
    }

    #[inline]
    fn next_matched(&mut self, lexicon: &TokenizerLexicon<'_>, chosen: Option<Matched>) -> Lexeme {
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
                        return self.invalid(next.span, Cause::TooManyModes(MAX_MODES));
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
        lexicon: &TokenizerLexicon<'_>,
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

    /// What `#[indent]` would put before a token here.
    pub fn layout(&self, lexicon: &TokenizerLexicon<'_>) -> Vec<Lexeme> {
        let (Some(offside), Some(line_start), 0, 0) =
            (&lexicon.offside, self.indentation.line_start, self.indentation.brackets, self.depth)
        else {
            return Vec::new();
        };
        let change = { self.indentation }.begin_line(&self.src[line_start..self.at]);
        let kinds = repeat_n(offside.dedent, change.dedents)
            .chain(change.indents.then_some(offside.indent));
        kinds.map(|kind| lexeme(kind, self.at, self.at)).collect()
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
    pub fn cut_out(&mut self, token: Lexeme, trivia: Span) {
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

    pub fn put_off(&mut self, lexeme: Lexeme, times: usize) {
        if times > 0 {
            self.waiting[self.waiting_count] = (lexeme, times);
            self.waiting_count += 1;
        }
    }

    pub fn next_waiting(&mut self) -> Lexeme {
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
