//! Runs a thread over a long stretch, by what it has done before on the same kind of token.
//!
//! In `sum ::= term ("+" term)*`, a `+` after a term always leads to a peek and a match, and a
//! number then to the call of `term`, a match, a reduction and a return. A *shortcut* stands for each.
//! It is found when it is first needed, and ends before the next look at a token, or with a
//! return from a call that it did not make.

use alloc::vec::Vec;

use super::run::{Stretch, open};
use super::{Address, Event, Frame, Instruction, Place, Program, Stack, Thread, close};
use crate::lexeme::{END, Lexeme};

/// The most cells: 4 MiB. Beyond that, what is new is left to the inner loop.
const MAX_CELLS: usize = 1 << 20;
/// In place of the number of a row or of a shortcut.
const NONE: u16 = 0;
/// The most calls that a thread keeps open without frames. Deeper ones are left to the inner loop.
const MAX_OPEN: usize = 256;
/// The most events of one shortcut. A fixed number is copied without a loop.
const MAX_EVENTS: usize = 5;
/// A run over a file of a few hundred lines finds about so many rows.
const USUAL_ROWS: usize = 256;

/// An instruction, in a call with some minimum precedence.
#[derive(Clone, Copy, Default)]
struct Row {
    at: Address,
    min_precedence: u16,
    /// Another row of this instruction.
    other: u16,
}

/// What a row does with one kind of token. The next row is kept here, a load nearer to its use.
#[derive(Clone, Copy, Default)]
struct Cell {
    shortcut: u16,
    next: u16,
}

#[derive(Clone, Copy)]
struct Shortcut {
    end: End,
    takes_token: bool,
    /// Whether it only takes the token and goes on at the next row, as most do.
    is_plain: bool,
    /// The range of the calls that it leaves open.
    calls: (u32, u32),
    events: [Event; MAX_EVENTS],
    event_count: u8,
}

const UNKNOWN: Shortcut = Shortcut {
    end: End::Unknown,
    takes_token: false,
    is_plain: false,
    calls: (0, 0),
    events: [Event::Reduce(0); MAX_EVENTS],
    event_count: 0,
};

#[derive(Clone, Copy)]
enum End {
    /// It goes on at the next row.
    Row,
    /// It returns this goal.
    Return(u32),
    /// The instruction of the next row depends on more than the kind of the next token.
    Stop,
    Unknown,
}

/// An open call, and the row at which its first goal goes on.
#[derive(Clone, Copy, Default)]
struct Call {
    at: Address,
    row: u16,
}

/// The shortcuts of one program. It allocates nothing until it is used.
#[derive(Default)]
pub(crate) struct Shortcuts {
    /// For each address, its latest row.
    latest: Vec<u16>,
    rows: Vec<Row>,
    /// Each row has two to the power of `shift`.
    cells: Vec<Cell>,
    shift: u32,
    all: Vec<Shortcut>,
    calls: Vec<Call>,
    /// The most calls that any shortcut has open at once.
    deepest: usize,
    /// The first `open_count` are the calls that the running thread has open above its frame. Most
    /// never need one of their own.
    open: Vec<Call>,
    open_count: usize,
}

impl Shortcuts {
    /// Does what [`run`](super::run) does, but may stop sooner. That then goes on from there.
    pub fn run(
        &mut self,
        program: &Program<'_>,
        (tokens, base): Stretch<'_>,
        (stack, nesting): (&mut Stack, usize),
        thread: &mut Thread,
        mut events: Option<&mut Vec<Event>>,
    ) {
        if self.rows.is_empty() {
            self.prepare(program);
        }
        let Thread { mut at, mut frame, place } = *thread;
        let Frame { call, depth, .. } = stack.frames[frame as usize];
        // It counts every call as a level, and leaves the exact limit to the inner loop.
        let room = nesting.saturating_sub(depth as usize).min(MAX_OPEN);
        let (mut index, mut min_precedence) = (place.index - base, program.min_precedence(call));
        while place.rest == END
            && let Some(mut row) = self.row(at, min_precedence)
        {
            let end =
                self.follow(program, tokens, (&mut index, &mut row), room, events.as_deref_mut());
            Row { at, min_precedence, .. } = self.rows[usize::from(row)];
            match end {
                End::Unknown if self.find(program, row, tokens[index].kind).is_some() => {}
                End::Return(goal) => {
                    let call = match self.open[..self.open_count].last() {
                        Some(&Call { at, row }) => {
                            self.open_count -= 1;
                            min_precedence = self.rows[usize::from(row)].min_precedence;
                            at
                        }
                        None => {
                            let Frame { call, parent, .. } = close(stack, frame, events.is_some());
                            (frame, min_precedence) = (
                                parent,
                                program.min_precedence(stack.frames[parent as usize].call),
                            );
                            call
                        }
                    };
                    at = program.after(call, goal);
                }
                End::Stop
                    if let Instruction::Peek { depth } = program.instruction(at)
                        && let Some(later) = tokens.get(index + depth) =>
                {
                    at = program.arm(at, later.kind);
                }
                _ => break,
            }
        }
        for call in &self.open[..core::mem::take(&mut self.open_count)] {
            if let Instruction::Call { counts, is_tail, .. } = program.instruction(call.at) {
                frame = open(stack, frame, call.at, counts, is_tail, usize::MAX).unwrap_or(frame);
            }
        }
        *thread = Thread { at, frame, place: Place { index: base + index, ..place } };
    }

    /// Takes known shortcuts for as long as they lead to known rows, and says how the last ended.
    #[inline(never)]
    fn follow(
        &mut self,
        program: &Program<'_>,
        tokens: &[Lexeme],
        place: (&mut usize, &mut u16),
        room: usize,
        mut events: Option<&mut Vec<Event>>,
    ) -> End {
        let (cells, all, calls, open) =
            (&self.cells[..], &self.all[..], &self.calls[..], &mut self.open[..]);
        let (mut index, mut row, mut count) = (*place.0, *place.1, self.open_count);
        let (width, last) = (1 << self.shift, program.token_count());
        let Some(room) = room.checked_sub(self.deepest).filter(|&room| count <= room) else {
            return End::Row;
        };
        let end = loop {
            let Some(token) = tokens.get(index) else { break End::Row };
            let cell = cells[usize::from(row) * width + usize::from(token.kind).min(last)];
            let shortcut = &all[usize::from(cell.shortcut)];
            if let Some(events) = &mut events {
                let length = events.len() + usize::from(shortcut.event_count);
                events.extend_from_slice(&shortcut.events);
                events.truncate(length);
            }
            if shortcut.is_plain {
                (index, row) = (index + 1, cell.next);
                continue;
            }
            index += usize::from(shortcut.takes_token);
            match shortcut.end {
                End::Return(0) if count > 0 => (row, count) = (open[count - 1].row, count - 1),
                end @ (End::Row | End::Stop) => {
                    for call in shortcut.calls.0..shortcut.calls.1 {
                        (open[count], count) = (calls[call as usize], count + 1);
                    }
                    row = cell.next;
                    if count > room || matches!(end, End::Stop) {
                        break end;
                    }
                }
                end => break end,
            }
        };
        (*place.0, *place.1, self.open_count) = (index, row, count);
        end
    }

    #[cold]
    fn prepare(&mut self, program: &Program<'_>) {
        self.latest = alloc::vec![NONE; program.length()];
        self.shift = (program.token_count() + 1).next_power_of_two().trailing_zeros();
        self.open = alloc::vec![Call::default(); MAX_OPEN];
        self.cells.reserve((USUAL_ROWS << self.shift).min(MAX_CELLS));
        self.all.reserve(2 * USUAL_ROWS);
        self.rows.push(Row::default());
        self.all.push(UNKNOWN);
    }

    /// The number of a row, unless it is new and there is no room for it.
    #[inline(never)]
    fn row(&mut self, at: Address, min_precedence: u16) -> Option<u16> {
        let latest = &mut self.latest[at as usize];
        let mut number = *latest;
        while number != NONE {
            match self.rows[usize::from(number)] {
                row if row.min_precedence == min_precedence => return Some(number),
                row => number = row.other,
            }
        }
        let cells = (self.rows.len() + 1) << self.shift;
        let number = u16::try_from(self.rows.len()).ok().filter(|_| cells <= MAX_CELLS)?;
        self.rows.push(Row { at, min_precedence, other: core::mem::replace(latest, number) });
        self.cells.resize(cells, Cell::default());
        Some(number)
    }

    /// Fills in the cell of a row for a kind of token, if there is room.
    #[inline(never)]
    fn find(&mut self, program: &Program<'_>, row: u16, kind: u16) -> Option<()> {
        let number = u16::try_from(self.all.len())
            .ok()
            .filter(|_| self.cells.len() + (1 << self.shift) <= MAX_CELLS)?;
        let (Row { mut at, mut min_precedence, .. }, calls) =
            (self.rows[usize::from(row)], self.calls.len());
        let (mut takes_token, mut events, mut count) = (false, UNKNOWN.events, 0);
        let end = loop {
            at = match program.instruction(at) {
                _ if count == MAX_EVENTS => break End::Row,
                // A call is left to the next shortcut, which often sees it return.
                Instruction::Peek { depth: 0 }
                | Instruction::Match { .. }
                | Instruction::Call { .. }
                    if takes_token =>
                {
                    break End::Row;
                }
                Instruction::Peek { depth: 0 } => program.arm(at, kind),
                Instruction::Match { token, next }
                    if token == kind || program.soft(kind) == Some(token) =>
                {
                    (events[count], count) = (Event::Match(token), count + 1);
                    takes_token = true;
                    next
                }
                Instruction::Call { start, .. } => {
                    // Until the call is known to stay open, `row` keeps the minimum precedence of its caller.
                    self.calls.push(Call { at, row: min_precedence });
                    (min_precedence, self.deepest) =
                        (program.min_precedence(at), self.deepest.max(self.calls.len() - calls));
                    start
                }
                Instruction::Reduce { production, next, builds, .. } => {
                    (events[count], count) =
                        (Event::Reduce(production), count + usize::from(builds));
                    next
                }
                Instruction::Return { goal } if self.calls.len() == calls => {
                    break End::Return(goal);
                }
                Instruction::Return { goal } => {
                    let call = self.calls.pop()?;
                    min_precedence = call.row;
                    program.after(call.at, goal)
                }
                Instruction::Climb { level, then, .. } if level >= min_precedence => then,
                Instruction::Climb { otherwise: next, .. } | Instruction::Check { next } => next,
                _ => break End::Stop,
            };
        };
        for call in calls..self.calls.len() {
            let Call { at, row: min_precedence } = self.calls[call];
            self.calls[call].row = self.row(program.after(at, 0), min_precedence)?;
        }
        let next = if let End::Return(_) = end { NONE } else { self.row(at, min_precedence)? };
        let calls = (calls as u32, self.calls.len() as u32);
        let is_plain = matches!(end, End::Row) && takes_token && calls.0 == calls.1;
        self.all.push(Shortcut {
            end,
            takes_token,
            is_plain,
            calls,
            events,
            event_count: count as u8,
        });
        let column = usize::from(kind).min(program.token_count());
        self.cells[(usize::from(row) << self.shift) + column] = Cell { shortcut: number, next };
        Some(())
    }
}
