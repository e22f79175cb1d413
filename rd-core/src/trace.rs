//! The classroom table of a parse: the remaining input beside each thing that the parser does.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use unicode_width::UnicodeWidthStr;

use crate::Error;
use crate::error::visible;

/// The most characters of the remaining input that a row shows. As many as a message quotes of a
/// token.
const WINDOW: usize = 32;

/// A row of a trace. It displays as a line of a table, such as `id + id $  E -> T E'`.
///
/// ```
/// rd_runtime::grammar! { mod pair; P -> "a" "b"; }
///
/// # fn main() {
/// let mut rows = Vec::new();
/// let parser = pair::P_parser().trace(|row| {
///     rows.push(format!("{}: {} | {}", row.offset(), row.remaining(), row.action()));
/// });
/// parser.parse("a b").unwrap();
/// assert_eq!(rows[0], r#"0: a b $ | P -> "a" "b""#);
/// assert_eq!(rows[2], r#"2: b $ | match "b""#);
/// # }
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TraceRow<'a> {
    offset: usize,
    remaining: &'a str,
    action: &'a str,
    column: usize,
}

impl<'a> TraceRow<'a> {
    /// Where the next token starts, in bytes.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The remaining input on one line, up to `$` at its end or `…` after 32 characters.
    /// For `extern` tokens, which come without text, it is the offset.
    #[must_use]
    pub fn remaining(&self) -> &'a str {
        self.remaining
    }

    /// A production as `rd explain` lists it, `match` and a token, or at last `accept` or
    /// `error:` and the message.
    #[must_use]
    pub fn action(&self) -> &'a str {
        self.action
    }
}

impl fmt::Display for TraceRow<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let padding = self.column.saturating_sub(self.remaining.width());
        write!(formatter, "{:padding$}{}  {}", "", self.remaining, self.action)
    }
}

/// Where a builder sends its trace. `()` is nowhere, and leaves no code behind.
pub trait Print {
    /// Whether there is a trace to make.
    const IS_WANTED: bool;

    /// Takes a row.
    fn print(&mut self, row: TraceRow<'_>);
}

impl Print for () {
    const IS_WANTED: bool = false;

    fn print(&mut self, _: TraceRow<'_>) {}
}

impl<F: FnMut(TraceRow<'_>)> Print for F {
    const IS_WANTED: bool = true;

    fn print(&mut self, row: TraceRow<'_>) {
        self(row);
    }
}

/// A state, the position of a move, and their text.
type Line<'a> = ((u32, u32), &'a str);

/// What a move does, as far as a trace shows it.
#[derive(Clone, Copy)]
pub enum Deed<'a> {
    /// It matches the token of this name.
    Match(&'a str),
    Call,
    Return,
    Other,
}

/// Turns the moves of a parse into rows.
pub struct Tracer<'a> {
    /// By state and position of the move that begins them.
    productions: Vec<Line<'a>>,
    /// The literals and classes of a grammar of characters, by the move that matches them.
    terminals: Vec<Line<'a>>,
    /// The one that is being matched, and how many calls are open in it.
    inside: Option<(&'a str, usize)>,
    src: Option<&'a str>,
    column: usize,
    offset: usize,
    print: &'a mut dyn FnMut(TraceRow<'_>),
}

impl<'a> Tracer<'a> {
    /// Takes the `trace_table` of the grammar's textbook view, and the text if there is one.
    pub fn new(
        table: &'a str,
        src: Option<&'a str>,
        print: &'a mut dyn FnMut(TraceRow<'_>),
    ) -> Self {
        let lines = |mark: &str| {
            let read = |line: &'a str| {
                let (state, rest) = line.strip_prefix(mark)?.split_once(' ')?;
                let (position, text) = rest.split_once(' ')?;
                Some(((state.parse().ok()?, position.parse().ok()?), text))
            };
            table.lines().filter_map(read).collect()
        };
        let (productions, terminals) = (lines(""), lines("="));
        Self { productions, terminals, inside: None, src, column: 0, offset: 0, print }
    }

    /// The move at `position` of `state` is made.
    pub fn moved(&mut self, state: u32, position: u32, deed: Deed<'_>, offset: usize) {
        match (&mut self.inside, deed) {
            (None, _) => {}
            (&mut Some((terminal, 1)), Deed::Return) => {
                self.inside = None;
                return self.row(&format!("match {terminal}"));
            }
            (Some((_, calls)), Deed::Return) => return *calls -= 1,
            (Some((_, calls)), Deed::Call) => return *calls += 1,
            (Some(_), _) => return,
        }
        self.offset = offset;
        let find = |lines: &[Line<'a>]| {
            Some(lines[lines.binary_search_by_key(&(state, position), |line| line.0).ok()?].1)
        };
        if let Some(production) = find(&self.productions) {
            self.row(production);
        }
        match (deed, find(&self.terminals)) {
            (Deed::Match(token), terminal) => {
                self.row(&format!("match {}", terminal.unwrap_or(token)))
            }
            (_, terminal) => self.inside = terminal.map(|terminal| (terminal, 1)),
        }
    }

    /// The parse is over.
    pub fn finish(mut self, error: Option<&Error>) {
        let Some(error) = error else { return self.row("accept") };
        self.offset = self.offset.max(error.span().start);
        self.row(&format!("error: {}", error.message()));
    }

    fn row(&mut self, action: &str) {
        let remaining = match self.src.and_then(|src| src.get(self.offset..)) {
            Some(rest) => window(rest),
            None => format!("byte {:<6}", self.offset),
        };
        // Rows are printed as they come, so the first, with the most input, sets the width.
        if self.column == 0 {
            self.column = if remaining.ends_with('…') { WINDOW + 2 } else { remaining.width() };
        }
        let (offset, column) = (self.offset, self.column);
        (self.print)(TraceRow { offset, remaining: &remaining, action, column });
    }
}

/// Runs of white space become one space before the cut, so line ends and indentation take no room.
fn window(rest: &str) -> String {
    let (mut shown, mut count, mut is_spaced) = (String::new(), 0, false);
    for character in rest.chars() {
        if character.is_ascii_whitespace() {
            is_spaced = count > 0;
            continue;
        }
        count += 1 + usize::from(is_spaced);
        if count > WINDOW {
            return visible(&shown) + "…";
        }
        shown.extend(core::mem::take(&mut is_spaced).then_some(' '));
        shown.push(character);
    }
    visible(&shown) + if shown.is_empty() { "$" } else { " $" }
}
