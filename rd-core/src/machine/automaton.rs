//! Runs the finite automata of a grammar of characters: scans, and those of predictions.
//!
//! They stand among a program's rows, in little-endian cells of 16 bits. The rows begin with the
//! alphabet: the token of each ASCII character; then, in 32 bits each, the number of ranges of other
//! characters, and the first character and the token of each. An automaton has:
//!
//! | Cells | Hold |
//! |---|---|
//! | 3 | the numbers of tokens, columns and states |
//! | one for each token | its column; column 0 is for whatever is no token |
//! | a row for each state | for each column the next state, or [`VERDICT`] or [`CALL`] and a number |
//! | 3 for each call | the offset of a scan, and the state after it |

use alloc::vec::Vec;

use super::{Program, Tokens};
use crate::lexeme::END;

/// The automaton stops before this character. The number is 0 if it has failed or cannot tell.
const VERDICT: u16 = 0x4000;
/// The scan of a recursive rule starts at this character.
const CALL: u16 = 0x8000;
const ASCII: usize = 128;

/// How often predictions may read the input over, before the engine makes all the rest. That keeps the
/// time linear: the engine remembers what it has read, and costs about so many times as much.
const MAX_READINGS: usize = 64;
/// A short input counts as so many characters longer for that.
const SPARE_LENGTH: usize = 1000;

/// Whether predictions that have `reread` so much of an input of this length may read more.
#[inline]
pub(crate) fn may_reread(reread: usize, length: usize) -> bool {
    reread / MAX_READINGS <= length + SPARE_LENGTH
}

impl Tokens<'_> {
    /// The arm that an automaton picks before the token `from`, if it can tell, and the last token that
    /// it saw. It adds to the tokens `reread`.
    pub(crate) fn predict(
        &mut self,
        program: &Program<'_>,
        (automaton, from): (u32, usize),
        reread: &mut usize,
    ) -> Option<(usize, usize)> {
        may_reread(*reread, self.end()).then_some(())?;
        let read = |index| (self.get(index).kind.into(), index + 1);
        let (verdict, seen) = program.run_automaton(automaton, from, usize::MAX, read);
        *reread += seen - from;
        Some((verdict?.checked_sub(1)?, seen))
    }
}

type Cells<'a> = &'a [[u8; 2]];

#[inline(always)]
fn cell(cells: Cells<'_>, at: usize) -> usize {
    u16::from_le_bytes(cells[at]).into()
}

impl Program<'_> {
    /// Runs an automaton from the byte `at` of a text, as [`run_automaton`](Self::run_automaton).
    pub(crate) fn run_on_text(
        &self,
        automaton: u32,
        src: &str,
        at: usize,
        nesting: usize,
    ) -> (Option<usize>, usize) {
        let ascii = &self.rows.as_chunks().0[..ASCII];
        self.run_automaton(automaton, at, nesting, |at| match src.as_bytes().get(at) {
            Some(&byte @ ..0x80) => (cell(ascii, byte.into()), at + 1),
            Some(_) => self.wide_token(src, at),
            None => (END.into(), at),
        })
    }

    #[inline(never)]
    fn wide_token(&self, src: &str, at: usize) -> (usize, usize) {
        let character = src[at..].chars().next().unwrap_or_default();
        let words = self.rows[2 * ASCII..].as_chunks().0;
        let ranges = &words[1..].as_chunks::<2>().0[..u32::from_le_bytes(words[0]) as usize];
        let after =
            ranges.partition_point(|range| u32::from_le_bytes(range[0]) <= character.into());
        (u32::from_le_bytes(ranges[after - 1][1]) as usize, at + character.len_utf8())
    }

    /// The verdict of an automaton, and the place where it stops. There is none if it would open more
    /// than `nesting` calls. `read` gives the token at a place, and the place after it.
    #[inline]
    fn run_automaton(
        &self,
        mut automaton: u32,
        mut at: usize,
        nesting: usize,
        mut read: impl FnMut(usize) -> (usize, usize),
    ) -> (Option<usize>, usize) {
        let (mut state, mut callers) = (0, Vec::new());
        loop {
            let (header, cells) = self.rows[automaton as usize..].as_chunks().0.split_at(3);
            let ((columns, rows), width) = (cells.split_at(cell(header, 0)), cell(header, 1));
            while state < VERDICT.into() {
                let (from, row) = (state, &rows[state * width..]);
                // While the state stays the same, no look-up has to wait for the one before it.
                loop {
                    let (token, after) = read(at);
                    state = cell(row, if token < columns.len() { cell(columns, token) } else { 0 });
                    if state != from {
                        at = if state < VERDICT.into() { after } else { at };
                        break;
                    }
                    at = after;
                }
            }
            if let Some(call) = state.checked_sub(CALL.into()) {
                if callers.len() == nesting {
                    return (None, at);
                }
                let call = &rows[cell(header, 2) * width + 3 * call..];
                callers.push((automaton, cell(call, 2)));
                (automaton, state) = ((cell(call, 0) | cell(call, 1) << 16) as u32, 0);
                continue;
            }
            match (state - usize::from(VERDICT), callers.pop()) {
                (1.., Some(caller)) => (automaton, state) = caller,
                (verdict, _) => return (Some(verdict), at),
            }
        }
    }
}
