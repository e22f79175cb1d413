//! The table-driven parser. It runs no action and keeps its stack on the heap.
//!
//! A generated parser only finds that it has failed. This one follows the same plan, and can be
//! stopped, copied and sent over other tokens, as errors, recovery and completion need.

mod ahead;
mod automaton;
mod cache;
mod conditions;
mod guide;
mod program;
mod read_ahead;
mod run;
mod scout;
mod shortcuts;
mod stack;
mod tokens;

use crate::control::Limits;
use crate::lexeme::Lexeme;
pub use ahead::TooComplex;
pub(crate) use ahead::{Callers, Engine, Judge, NEVER, Scene};
pub(crate) use automaton::may_reread;
pub use cache::Cache;
pub(crate) use conditions::{Answer, Question};
pub use conditions::{Evaluate, Outcomes};
pub(crate) use guide::Guide;
pub use guide::Progress;
pub use program::Program;
pub(crate) use program::{Address, Branch, Builtin, Instruction, Role, Symbol, Test};
pub(crate) use read_ahead::{MaybeEngine, ReadAhead};
pub(crate) use run::{Event, Halt, Observer, Production, close, run};
pub use scout::{Lex, Queue, Scout, Standpoint, Whereabouts};
pub(crate) use shortcuts::Shortcuts;
pub(crate) use stack::{Frame, Stack, Thread};
pub(crate) use tokens::{Ending, Place, Tokens};

/// Shortcuts take longer to find than to do without, so the first input that gets them must have so many tokens.
const MIN_LONG_INPUT: usize = 200;
/// And a thread must be sent over so many. The trials of one-token repairs are shorter.
const MIN_LONG_RUN: usize = 96;

/// A run lexes so many tokens ahead at most. Each time it stops for more, its open calls get frames.
const MAX_RUN: usize = 1024;

/// All that the threads over one input share.
pub(crate) struct Machine<'a> {
    pub program: &'a Program<'a>,
    pub tokens: Tokens<'a>,
    pub stack: Stack,
    pub judge: Judge<'a>,
    pub engine: MaybeEngine,
    pub shortcuts: Shortcuts,
    pub limits: Limits,
    /// How many tokens the automata of predictions have read.
    pub reread: usize,
}

/// A limit that a parse has reached.
#[derive(Clone, Copy)]
pub(crate) enum Excess {
    Nesting,
    ReadingAhead,
}

/// Why [`Machine::advance`] came back.
#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Accepted,
    /// No reading that the thread has made, or tried, gets past the token `stuck`.
    Failed {
        stuck: usize,
    },
    Exceeded(Excess),
    /// The thread needs the token at the limit.
    Paused,
}

/// Tokens of which only some are known, and what has been found out about them.
pub(crate) struct Window {
    pub tokens: Tokens<'static>,
    pub engine: MaybeEngine,
}

impl Machine<'_> {
    /// Goes on with the shortcuts that earlier parses have found.
    pub fn recall_shortcuts(&mut self) {
        self.shortcuts =
            self.program.cache.and_then(|cache| cache.swap_shortcuts(None)).unwrap_or_default();
    }

    /// Leaves its shortcuts to later parses.
    pub fn keep_shortcuts(&mut self) {
        if let Some(cache) = self.program.cache.filter(|_| !self.shortcuts.is_empty()) {
            cache.swap_shortcuts(Some(core::mem::take(&mut self.shortcuts)));
        }
    }

    /// A thread at the start of an entry.
    pub fn start(&self, entry: usize) -> Thread {
        Thread { at: self.program.entry(entry), frame: 0, place: Place::before(0) }
    }

    /// The token, or the rest of one, that follows a place.
    pub fn next(&mut self, place: Place) -> Lexeme {
        place.remainder(self.program, self.tokens.get(place.index))
    }

    /// A copy of the tokens from `start` up to `end`, with nothing known beyond.
    pub fn window(&mut self, start: usize, end: usize) -> Window {
        let engine = MaybeEngine::new(self.program, self.limits.read_ahead);
        Window { tokens: self.tokens.window(start, end), engine }
    }

    /// Has a lexer that follows the parse go on from `thread`, which a repair has led to. It may read
    /// the tokens after the token `kept` anew.
    pub fn resume_lexing(&mut self, thread: Thread, kept: usize) {
        let offset = self.tokens.get(kept).span.start;
        let Some(mut source) = self.tokens.source.take() else { return };
        source.resume(offset, &mut |offset| {
            self.tokens.drop_from(kept + 1, offset);
            self.engine.forget();
            Progress::of(thread, &self.stack, &mut self.tokens)
        });
        self.tokens.source = Some(source);
    }

    /// Runs a thread over the tokens before `limit`. It may read further ahead to make a choice.
    pub fn advance<O: Observer>(
        &mut self,
        thread: &mut Thread,
        limit: usize,
        observer: &mut O,
    ) -> Outcome {
        let Self { program, tokens, stack, judge, engine, shortcuts, reread, limits } = self;
        let mut runner = Runner {
            program,
            tokens,
            stack,
            judge,
            engine,
            shortcuts,
            reread,
            nesting: limits.nesting,
        };
        runner.advance(thread, limit, NEVER, observer)
    }

    /// Runs a thread to the end of a window, by the first of the readings that get there.
    pub fn advance_in<O: Observer>(
        &mut self,
        window: &mut Window,
        thread: &mut Thread,
        observer: &mut O,
    ) -> Outcome {
        self.advance_in_part(window, window.tokens.end(), thread, observer)
    }

    /// The same, as if the window ended before the token `end`.
    pub fn advance_in_part<O: Observer>(
        &mut self,
        Window { tokens, engine }: &mut Window,
        end: usize,
        thread: &mut Thread,
        observer: &mut O,
    ) -> Outcome {
        let Self { program, stack, judge, shortcuts, reread, limits, .. } = self;
        let mut runner = Runner {
            program,
            tokens,
            stack,
            judge,
            engine,
            shortcuts,
            reread,
            nesting: limits.nesting,
        };
        runner.advance(thread, end, end, observer)
    }

    /// Says whether the input is a sentence. It keeps only the tokens that it has read ahead.
    pub fn stream<O: Observer>(&mut self, entry: usize, observer: &mut O) -> bool {
        let mut thread = self.start(entry);
        loop {
            match self.advance(&mut thread, self.tokens.end(), observer) {
                Outcome::Accepted => return true,
                Outcome::Failed { .. } | Outcome::Exceeded(_) => return false,
                Outcome::Paused => {
                    self.tokens.release(thread.place.index);
                    self.tokens.fill();
                }
            }
        }
    }
}

/// A machine, over its own tokens or those of a window.
struct Runner<'r, 'a, 's> {
    program: &'a Program<'a>,
    tokens: &'r mut Tokens<'s>,
    stack: &'r mut Stack,
    judge: &'r mut Judge<'a>,
    engine: &'r mut MaybeEngine,
    shortcuts: &'r mut Shortcuts,
    reread: &'r mut usize,
    nesting: usize,
}

impl Runner<'_, '_, '_> {
    fn advance<O: Observer>(
        &mut self,
        thread: &mut Thread,
        limit: usize,
        horizon: usize,
        observer: &mut O,
    ) -> Outcome {
        let (mut stuck, is_long) = (0, limit >= thread.place.index + MIN_LONG_RUN);
        loop {
            let Tokens { base, ref list, .. } = *self.tokens;
            let at_hand = (&list[..list.len().min(limit - base)], base);
            if is_long
                && (self.tokens.end() >= MIN_LONG_INPUT || !self.shortcuts.is_empty())
                && let Some(events) = observer.skims()
            {
                self.shortcuts.run(
                    self.program,
                    at_hand,
                    (self.stack, self.nesting),
                    thread,
                    events,
                );
            }
            match run(self.program, at_hand, self.stack, self.nesting, thread, observer) {
                Halt::Accepted => return Outcome::Accepted,
                Halt::Failed => return Outcome::Failed { stuck: stuck.max(thread.place.index) },
                Halt::TooDeep => return Outcome::Exceeded(Excess::Nesting),
                Halt::Starved if self.tokens.end() < limit && self.tokens.fill() => {
                    self.tokens.get((limit - 1).min(thread.place.index + MAX_RUN));
                    continue;
                }
                Halt::Starved => return Outcome::Paused,
                Halt::Undecided if thread.place.index >= horizon => return Outcome::Paused,
                Halt::Undecided => {}
            }
            if horizon == NEVER && self.choose_by_automaton(thread, observer).is_some() {
                continue;
            }
            let callers =
                Callers { innermost: thread.frame, outward: &|frame| self.stack.caller(frame) };
            let (judge, tokens) = (&mut *self.judge, &mut *self.tokens);
            let scene = &mut Scene { judge, tokens, callers, horizon, last_as: None };
            let verdict =
                self.engine.0.as_mut().map(|engine| engine.choose(scene, thread.at, thread.place));
            let Some(Ok(verdict)) = verdict else {
                return Outcome::Exceeded(Excess::ReadingAhead);
            };
            observer.read_ahead(thread.place.index, verdict.extent.seen);
            stuck = stuck.max(verdict.extent.stuck);
            match verdict.arm.and_then(|arm| self.program.arms(thread.at).nth(arm)) {
                Some(arm) => thread.at = arm,
                None => return Outcome::Failed { stuck: stuck.max(thread.place.index) },
            }
        }
    }

    /// Moves a thread on from a fork, if an automaton can tell where to. It knows of no prefix.
    fn choose_by_automaton<O: Observer>(
        &mut self,
        thread: &mut Thread,
        observer: &mut O,
    ) -> Option<()> {
        let (automaton, from) = (self.program.automaton(thread.at)?, thread.place.index);
        (!self.judge.prefix).then_some(())?;
        let (arm, seen) = self.engine.0.as_ref()?.predict(
            self.program,
            self.tokens,
            (automaton, from),
            self.reread,
        )?;
        thread.at = self.program.arms(thread.at).nth(arm)?;
        observer.read_ahead(from, seen);
        Some(())
    }
}
