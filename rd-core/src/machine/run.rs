//! The inner loop: runs a thread over the tokens at hand.

use alloc::vec::Vec;

use super::{Address, Frame, Instruction, Place, Program, Stack, Thread};
use crate::lexeme::{END, Lexeme};

/// A step of a derivation.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// The next token, or a part of it, was taken as this kind.
    Match(u16),
    /// This token was made up to close something.
    Missing(u16),
    Reduce(Production),
}

const _: () = assert!(size_of::<Event>() == 4);

/// The number of a production, in the three bytes that an event has room for.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(crate) struct Production {
    high: u8,
    low: u16,
}

impl Production {
    /// The limit on the states of a parser keeps the number far below 2²⁴.
    #[inline]
    pub const fn new(number: u32) -> Self {
        Self { high: (number >> 16) as u8, low: number as u16 }
    }

    #[inline]
    pub fn get(self) -> u32 {
        u32::from(self.high) << 16 | u32::from(self.low)
    }
}

/// Is told what a thread does.
pub(crate) trait Observer {
    /// Whether every reduction must be made. If not, tail calls return in one step.
    const REDUCES: bool = true;
    /// Whether [`moved`](Self::moved) is wanted.
    const MOVES: bool = false;

    /// A token was taken as the kind in `lexeme`, which left the thread at `after`.
    #[inline(always)]
    fn matched(&mut self, _lexeme: Lexeme, _after: Thread) {}

    /// The match at this address is being tried.
    #[inline(always)]
    fn matching(&mut self, _at: Address) {}

    /// A production that builds something was finished.
    #[inline(always)]
    fn reduced(&mut self, _production: u32) {}

    /// The move at this address was made before the token at `offset`.
    fn moved(&mut self, _at: Address, _offset: usize) {}

    /// A choice before the token `from` was made by reading up to the token `seen`.
    fn read_ahead(&mut self, _from: usize, _seen: usize) {}

    /// Whether it can do without being told of each move, and if so, where it wants the events.
    fn skims(&mut self) -> Option<Option<&mut Vec<Event>>> {
        None
    }
}

impl Observer for () {
    const REDUCES: bool = false;

    fn skims(&mut self) -> Option<Option<&mut Vec<Event>>> {
        Some(None)
    }
}

/// Why a thread stopped. It stays at the instruction that stopped it.
#[derive(Clone, Copy)]
pub(crate) enum Halt {
    Accepted,
    Failed,
    TooDeep,
    /// It needs a token beyond those at hand.
    Starved,
    /// It has come to a guard or fork, which only reading ahead can decide.
    Undecided,
}

/// The tokens at hand, and the number of the first.
pub(crate) type Stretch<'a> = (&'a [Lexeme], usize);

/// Runs a thread until it stops.
pub(crate) fn run<O: Observer>(
    program: &Program<'_>,
    (tokens, base): Stretch<'_>,
    stack: &mut Stack,
    nesting: usize,
    thread: &mut Thread,
    observer: &mut O,
) -> Halt {
    let program = *program;
    let Thread { mut at, mut frame, mut place } = *thread;
    let kind_at = |place: Place, depth: usize| match tokens.get(place.index - base + depth) {
        Some(_) if depth == 0 && place.rest != END => Some(place.rest),
        Some(lexeme) => Some(lexeme.kind),
        None => None,
    };
    let halt = loop {
        let (from, before) = (at, place);
        if O::MOVES && kind_at(place, 0).is_none() {
            break Halt::Starved;
        }
        match program.instruction(at) {
            Instruction::Peek { depth } => {
                let Some(kind) = kind_at(place, depth) else { break Halt::Starved };
                at = program.arm(at, kind);
                continue;
            }
            Instruction::Match { token, next } => {
                let Some(&lexeme) = tokens.get(place.index - base) else { break Halt::Starved };
                observer.matching(at);
                let taken = if lexeme.kind == token && place.rest == END {
                    place.index += 1;
                    lexeme
                } else {
                    let mut after = place;
                    let Some(taken) = after.take(&program, lexeme, token) else {
                        break Halt::Failed;
                    };
                    place = after;
                    taken
                };
                at = next;
                observer.matched(taken, Thread { at, frame, place });
            }
            Instruction::Call { start, counts, is_tail } => {
                let Some(callee) = open(stack, frame, at, counts, is_tail, nesting) else {
                    break Halt::TooDeep;
                };
                (at, frame) = (start, callee);
            }
            Instruction::Reduce { production, next, builds, .. } => {
                if builds {
                    observer.reduced(production);
                }
                at = next;
            }
            Instruction::Return { goal } => {
                let Frame { call, parent, .. } = close(stack, frame, O::REDUCES);
                (at, frame) = (program.after(call, goal), parent);
            }
            Instruction::Climb { level, then, otherwise } => {
                let min_precedence = program.min_precedence(stack.frames[frame as usize].call);
                at = if level >= min_precedence { then } else { otherwise };
                continue;
            }
            Instruction::Check { next } => {
                at = next;
            }
            Instruction::Guard(_) | Instruction::Fork => break Halt::Undecided,
            Instruction::Accept => match kind_at(place, 0) {
                Some(END) => break Halt::Accepted,
                Some(_) => break Halt::Failed,
                None => break Halt::Starved,
            },
            Instruction::Fail => break Halt::Failed,
        };
        if O::MOVES {
            let next = before.remainder(&program, tokens[before.index - base]);
            observer.moved(from, next.span.start);
        }
    };
    *thread = Thread { at, frame, place };
    halt
}

/// Adds the frame of a call, unless that nests too deep.
#[inline(always)]
pub(super) fn open(
    stack: &mut Stack,
    parent: u32,
    call: Address,
    counts: bool,
    is_tail: bool,
    nesting: usize,
) -> Option<u32> {
    let (outer, own) = (stack.frames[parent as usize], stack.frames.len() as u32);
    let depth = outer.depth + counts as u32;
    if depth as usize > nesting {
        return None;
    }
    stack.frames.push(Frame { call, parent, exit: if is_tail { outer.exit } else { own }, depth });
    Some(own)
}

/// The frame that a return leaves. Without `reduces`, it leaves a whole chain of tail calls.
#[inline(always)]
pub(crate) fn close(stack: &mut Stack, frame: u32, reduces: bool) -> Frame {
    let frame = if reduces { frame } else { stack.frames[frame as usize].exit } as usize;
    let left = stack.frames[frame];
    if frame >= stack.shared {
        stack.frames.truncate(frame);
    }
    left
}
