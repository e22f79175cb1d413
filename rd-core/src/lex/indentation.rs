//! `NEWLINE`, `INDENT` and `DEDENT`, by Python's rules.

use core::cmp::Ordering;

use super::faults::Cause;
use crate::Span;

/// The most blocks that may be open. Their widths are kept in an array. The value is arbitrary, and
/// far more than people indent.
const MAX_LEVELS: usize = 100;
const TAB: u32 = 8;

/// How far a line is indented. Two lines must compare alike by both measures, or else the
/// meaning would depend on the width of a tab.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Width {
    columns: u32,
    characters: u32,
}

impl Width {
    fn of(line: &str) -> Self {
        let mut width = Self::default();
        let mut bytes = line.bytes();
        while let Some(byte) = bytes.next() {
            let step = match byte {
                // Of lines that backslashes join, the first that is indented at all counts.
                b'\\' if width.columns == 0 && bytes.find(|&byte| byte != b'\r') == Some(b'\n') => {
                    continue;
                }
                b' ' => 1,
                b'\t' => TAB - width.columns % TAB,
                b'\x0C' => {
                    width = Self::default();
                    continue;
                }
                _ => break,
            };
            width.columns = width.columns.saturating_add(step);
            width.characters = width.characters.saturating_add(1);
        }
        width
    }
}

/// What the start of a line does to the open blocks.
#[derive(Default)]
pub(super) struct Change {
    pub fault: Option<Cause>,
    pub indents: bool,
    pub dedents: usize,
}

/// The open blocks and brackets, and the state of the logical line.
#[derive(Clone, Copy)]
pub(super) struct Indentation {
    /// The width of the top level, then of each open block.
    widths: [Width; MAX_LEVELS + 1],
    levels: usize,
    pub brackets: usize,
    /// Where the line starts, until it has a token.
    pub line_start: Option<usize>,
}

impl Indentation {
    pub fn new(start: usize) -> Self {
        let widths = [Width::default(); MAX_LEVELS + 1];
        Self { widths, levels: 0, brackets: 0, line_start: Some(start) }
    }

    /// Opens or closes blocks for a line. One that fits no block stays in the nearest.
    pub fn begin_line(&mut self, line: &str) -> Change {
        let (width, mut change) = (Width::of(line), Change::default());
        while self.levels > 0 && width.columns <= self.widths[self.levels - 1].columns {
            self.levels -= 1;
            change.dedents += 1;
        }
        let block = self.widths[self.levels];
        match width.columns.cmp(&block.columns) {
            Ordering::Less => change.fault = Some(Cause::InconsistentDedent),
            order if order != width.characters.cmp(&block.characters) => {
                change.fault = Some(Cause::AmbiguousTabs);
            }
            Ordering::Equal => {}
            Ordering::Greater if self.levels == MAX_LEVELS => {
                change.fault = Some(Cause::TooManyLevels(MAX_LEVELS));
            }
            Ordering::Greater => {
                self.levels += 1;
                self.widths[self.levels] = width;
                change.indents = true;
            }
        }
        change
    }

    /// Closes every block, and says how many there were.
    pub fn close_all(&mut self) -> usize {
        core::mem::take(&mut self.levels)
    }

    /// The length of what is skipped at the start of `rest`, whatever the grammar's `skip` says.
    pub fn blank(&self, rest: &str) -> usize {
        match rest.as_bytes() {
            [b'\n', ..] => 1,
            [b'\r', b'\n', ..] => 2,
            _ if self.line_start.is_none() => 0,
            bytes => bytes.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\x0C')).count(),
        }
    }
}

/// The line break in a piece of trivia that ends the logical line.
///
/// One in the middle of a comment does not, nor one after a lone backslash.
pub(super) fn line_break(src: &str, trivia: Span) -> Option<Span> {
    let text = &src[trivia.range()];
    let leading = &text[..text.len() - text.trim_start().len()];
    let at = leading.find('\n').or_else(|| {
        let body = text.trim_end();
        let is_joined = body.rsplit('\n').next().is_some_and(|line| line.trim() == "\\");
        let (at, _) = text[body.len()..].match_indices('\n').nth(is_joined.into())?;
        Some(body.len() + at)
    })?;
    let start = trivia.start + at - usize::from(text[..at].ends_with('\r'));
    Some(Span { start, end: trivia.start + at + 1 })
}

/// A piece of trivia without the lines at its end that hold only a backslash. They begin the same
/// logical line as what follows them.
pub(super) fn without_joined_lines(mut text: &str) -> &str {
    const BLANKS: [char; 4] = [' ', '\t', '\x0C', '\r'];
    while let Some(line) = text.trim_end_matches(BLANKS).strip_suffix('\n')
        && let Some(before) = line.trim_end_matches('\r').strip_suffix('\\')
        && matches!(before.trim_end_matches(BLANKS).as_bytes(), [] | [.., b'\n'])
    {
        text = before;
    }
    text
}
