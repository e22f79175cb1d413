//! Runs a thread over a long stretch, by what it has done before on the same kind of token.
//!
//! In `sum ::= term ("+" term)*`, a `+` after a term always leads to a peek and a match, and a
//! number then to the call of `term`, a match, a reduction and a return. A *shortcut* stands for each.
//! It is found when it is first needed, and ends before the next look at a token, or with a
//! return from a call that it did not make.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::run::{Stretch, open};
use super::{Address, Event, Frame, Instruction, Place, Production, Program, Stack, Thread, close};
use crate::lexeme::{END, Lexeme};

/// The most cells: 8 MiB. Beyond that, what is new is left to the inner loop.
const MAX_CELLS: usize = 1 << 20;
/// In place of a row. No row has the first cells.
const NO_ROW: u32 = 0;
/// The most calls that a thread keeps open without frames. Deeper ones are left to the inner loop.
/// A byte counts them.
const MAX_OPEN: usize = u8::MAX as usize;
/// The most calls that one shortcut has open at once. A fixed number is copied without a loop.
const MAX_CALLS: usize = 4;
/// The most events of one shortcut, for the same reason.
const MAX_EVENTS: usize = 6;
/// A run over a file of a few hundred lines finds about so many rows.
const USUAL_ROWS: usize = 256;

/// An instruction, in a call with some minimum precedence. A row is known by its first cell.
#[derive(Clone, Copy, Default)]
struct Row {
    at: Address,
    min_precedence: u16,
    /// Another row of this instruction.
    other: u32,
}

/// What a row does with one kind of token. All that the next step waits for is one load away.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// [`NO_ROW`] if it returns the first goal.
    next: u32,
    /// 0 until it is found.
    shortcut: u16,
    /// How many more calls are open afterwards.
    opens: i8,
    takes_token: bool,
}

#[derive(Clone, Copy)]
struct Shortcut {
    /// The first are the calls that it leaves open.
    calls: [Call; MAX_CALLS],
    events: [Event; MAX_EVENTS],
    event_count: u8,
}

const EMPTY: Shortcut = Shortcut {
    calls: [NO_CALL; MAX_CALLS],
    events: [Event::Match(END); MAX_EVENTS],
    event_count: 0,
};

/// An open call, and the row at which its first goal goes on.
#[derive(Clone, Copy)]
struct Call {
    at: Address,
    row: u32,
}

const NO_CALL: Call = Call { at: 0, row: NO_ROW };

/// Where a thread stands among the shortcuts.
#[derive(Clone, Copy)]
struct Cursor {
    row: u32,
    /// Its place in the tokens at hand.
    index: usize,
    /// How many calls it has open above its frame. Most never need one of their own.
    depth: u8,
}

/// The shortcuts of one program. It allocates nothing until it is used.
#[derive(Default)]
pub(crate) struct Shortcuts {
    /// For each address, its latest row.
    latest: Vec<u32>,
    rows: Vec<Row>,
    cells: Vec<Cell>,
    /// The cells of a row: one for each kind of token, and one for text that is no token.
    width: u32,
    all: Vec<Shortcut>,
    /// [`NO_CALL`], and then the open calls of the cursor.
    open: Vec<Call>,
}

impl Shortcuts {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Does what [`run`](super::run) does, but may stop sooner. That then goes on from there.
    pub fn run(
        &mut self,
        program: &Program<'_>,
        (tokens, base): Stretch<'_>,
        (stack, nesting): (&mut Stack, usize),
        thread: &mut Thread,
        mut events: Option<&mut Vec<Event>>,
    ) {
        let Thread { mut at, mut frame, place } = *thread;
        let Frame { call, depth, .. } = stack.frames[frame as usize];
        // It counts every call as a level, and leaves the exact limit to the inner loop.
        let room = nesting.saturating_sub(depth as usize).min(MAX_OPEN);
        let (Some(room), END) = (room.checked_sub(MAX_CALLS), place.rest) else { return };
        if self.is_empty() {
            self.prepare(program);
        }
        let mut min_precedence = program.min_precedence(call);
        let mut cursor = Cursor { row: NO_ROW, index: place.index - base, depth: 0 };
        while let Some(row) = self.row(at, min_precedence) {
            cursor.row = row;
            match events.as_deref_mut() {
                None => self.follow(tokens, &mut cursor, room as u8, |_| {}),
                Some(events) => self.follow(tokens, &mut cursor, room as u8, |shortcut| {
                    let length = events.len() + usize::from(shortcut.event_count);
                    events.extend_from_slice(&shortcut.events);
                    events.truncate(length);
                }),
            }
            let mut goal = 0;
            if cursor.row == NO_ROW {
                cursor.depth = 0;
            } else {
                Row { at, min_precedence, .. } = self.row_at(cursor.row);
                let ahead = tokens.get(cursor.index..).unwrap_or_default();
                match program.instruction(at) {
                    _ if ahead.len() < 2 || usize::from(cursor.depth) > room => break,
                    Instruction::Return { goal: other @ 1.. } => goal = other,
                    Instruction::Peek { depth: depth @ 1.. } if depth < ahead.len() => {
                        at = program.arm(at, ahead[depth].kind);
                        continue;
                    }
                    _ if self.find(program, cursor.row, ahead[0].kind).is_some() => continue,
                    _ => break,
                }
            }
            let call = if cursor.depth > 0 {
                let Call { at, row } = self.open[usize::from(cursor.depth)];
                (cursor.depth, min_precedence) =
                    (cursor.depth - 1, self.row_at(row).min_precedence);
                at
            } else {
                let Frame { call, parent, .. } = close(stack, frame, events.is_some());
                frame = parent;
                min_precedence = program.min_precedence(stack.frames[parent as usize].call);
                call
            };
            at = program.after(call, goal);
        }
        for call in &self.open[1..][..cursor.depth.into()] {
            if let Instruction::Call { counts, is_tail, .. } = program.instruction(call.at) {
                frame = open(stack, frame, call.at, counts, is_tail, usize::MAX).unwrap_or(frame);
            }
        }
        *thread = Thread { at, frame, place: Place::before(base + cursor.index) };
    }

    /// Takes known shortcuts, short of the last token, while at most `room` calls are open. A return
    /// from the thread's frame ends at [`NO_ROW`].
    ///
    /// Calls and returns follow each other in no order that a processor could guess, so each step
    /// does the work of both and has no branch on which it is.
    #[inline(never)]
    fn follow(
        &mut self,
        tokens: &[Lexeme],
        cursor: &mut Cursor,
        room: u8,
        mut log: impl FnMut(&Shortcut),
    ) {
        let Cursor { mut row, mut index, mut depth } = *cursor;
        let (cells, all, last) = (&self.cells[..], &self.all[..], self.width - 1);
        let column_of = |token: &Lexeme| u32::from(token.kind).min(last);
        let open = &mut self.open[..=MAX_OPEN + MAX_CALLS];
        let mut column = tokens.get(index).map_or(0, column_of);
        while depth <= room
            && let Some(following) = tokens.get(index + 1)
            && let cell @ Cell { shortcut: 1.., .. } = &cells[(row + column) as usize]
        {
            let (shortcut, top) = (&all[usize::from(cell.shortcut)], usize::from(depth));
            log(shortcut);
            row = select_unpredictable(cell.next == NO_ROW, open[top].row, cell.next);
            column = select_unpredictable(cell.takes_token, column_of(following), column);
            open[top + 1..][..MAX_CALLS].copy_from_slice(&shortcut.calls);
            depth = depth.wrapping_add_signed(cell.opens);
            index += usize::from(cell.takes_token);
        }
        *cursor = Cursor { row, index, depth };
    }

    #[cold]
    fn prepare(&mut self, program: &Program<'_>) {
        self.latest = alloc::vec![NO_ROW; program.length()];
        self.width = program.token_count() as u32 + 1;
        self.open = alloc::vec![NO_CALL; 1 + MAX_OPEN + MAX_CALLS];
        self.cells.reserve((USUAL_ROWS * self.width as usize).min(MAX_CELLS));
        self.all.reserve(2 * USUAL_ROWS);
        self.rows.push(Row::default());
        self.all.push(EMPTY);
    }

    fn row_at(&self, row: u32) -> Row {
        self.rows[(row / self.width) as usize]
    }

    /// The row of an instruction, unless it is new and there is no room for it.
    #[inline(never)]
    fn row(&mut self, at: Address, min_precedence: u16) -> Option<u32> {
        let latest = self.latest[at as usize];
        let mut row = latest;
        while row != NO_ROW {
            match self.row_at(row) {
                known if known.min_precedence == min_precedence => return Some(row),
                known => row = known.other,
            }
        }
        let row = self.rows.len() as u32 * self.width;
        let end = Some((row + self.width) as usize).filter(|&end| end <= MAX_CELLS)?;
        self.rows.push(Row { at, min_precedence, other: latest });
        self.cells.resize(end, Cell::default());
        self.latest[at as usize] = row;
        Some(row)
    }

    /// Fills in the cell of a row for a kind of token, if that kind says what to do and there is room.
    #[inline(never)]
    fn find(&mut self, program: &Program<'_>, row: u32, kind: u16) -> Option<()> {
        let shortcut = u16::try_from(self.all.len()).ok()?;
        let Row { mut at, mut min_precedence, .. } = self.row_at(row);
        let Shortcut { mut calls, mut events, .. } = EMPTY;
        let (mut takes_token, mut has_moved, mut count, mut depth) = (false, false, 0, 0);
        let returns = loop {
            at = match program.instruction(at) {
                Instruction::Return { goal: 0 } if depth == 0 => break true,
                _ if count == MAX_EVENTS => break false,
                Instruction::Peek { depth: 0 } if !takes_token => program.arm(at, kind),
                Instruction::Match { token, next }
                    if !takes_token && (token == kind || program.soft(kind) == Some(token)) =>
                {
                    (events[count], count) = (Event::Match(token), count + 1);
                    takes_token = true;
                    next
                }
                // After the token, a call is left to the next shortcut, which often sees it return.
                Instruction::Call { start, .. } if !takes_token && depth < MAX_CALLS => {
                    // Until the call is known to stay open, `row` keeps the minimum precedence of its caller.
                    (calls[depth], depth) = (Call { at, row: min_precedence.into() }, depth + 1);
                    min_precedence = program.min_precedence(at);
                    start
                }
                Instruction::Reduce { production, next, builds, .. } => {
                    (events[count], count) =
                        (Event::Reduce(Production::new(production)), count + usize::from(builds));
                    next
                }
                Instruction::Return { goal } if depth > 0 => {
                    depth -= 1;
                    min_precedence = calls[depth].row as u16;
                    program.after(calls[depth].at, goal)
                }
                Instruction::Climb { level, then, .. } if level >= min_precedence => then,
                Instruction::Climb { otherwise: next, .. } | Instruction::Check { next } => next,
                _ if has_moved => break false,
                _ => return None,
            };
            has_moved = true;
        };
        for call in &mut calls[..depth] {
            call.row = self.row(program.after(call.at, 0), call.row as u16)?;
        }
        let (next, opens) =
            if returns { (NO_ROW, -1) } else { (self.row(at, min_precedence)?, depth as i8) };
        self.all.push(Shortcut { calls, events, event_count: count as u8 });
        let column = u32::from(kind).min(self.width - 1);
        self.cells[(row + column) as usize] = Cell { next, shortcut, opens, takes_token };
        Some(())
    }
}
