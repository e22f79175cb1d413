//! Tells a lexer which tokens the grammar can take next.
//!
//! It is a parse of its own that follows the lexer, so every other reader of the input still sees
//! one fixed row of tokens. It runs only when it is asked, and makes a choice only once no later
//! token can change it. From there on, a probe follows all the readings that are open.

use alloc::boxed::Box;

use super::read_ahead::new_engine;
use super::{
    Callers, Halt, Judge, Place, Program, ReadAhead, Scene, Stack, Thread, Tokens, TooComplex, run,
};
use crate::control::Task;
use crate::lexeme::Lexeme;

/// How many tokens may pile up with no question before the parse catches up and drops them. The
/// value was picked: more take memory, and fewer make it catch up more often.
const MIN_BACKLOG: usize = 1024;

/// Where a parse stands, and the tokens that have been read beyond that.
pub struct Progress {
    thread: Thread,
    stack: Stack,
    tokens: Tokens<'static>,
}

impl Progress {
    /// A copy of a thread, with the tokens that are at hand.
    pub(crate) fn of(thread: Thread, stack: &Stack, tokens: &mut Tokens<'_>) -> Self {
        let (stack, frame) = stack.chain(thread.frame);
        Self {
            thread: Thread { frame, ..thread },
            stack,
            tokens: tokens.window(thread.place.index, tokens.end()),
        }
    }
}

pub(crate) struct Guide<'a> {
    program: &'a Program<'a>,
    src: &'a str,
    engine: Box<dyn ReadAhead>,
    /// None after a syntax error, until it is repaired.
    progress: Option<Progress>,
    /// The number of tokens at hand at which the parse catches up unasked.
    backlog: usize,
    /// Whether reading ahead has run out of steps, and the lexer has yet to hear of it.
    is_exhausted: bool,
}

impl<'a> Guide<'a> {
    pub fn new(program: &'a Program<'a>, src: &'a str, task: Task) -> Self {
        let thread = Thread { at: program.entry(task.entry), frame: 0, place: Place::before(0) };
        let progress = Some(Progress { thread, stack: Stack::new(), tokens: Tokens::default() });
        let engine = new_engine(task.limits.read_ahead);
        Self { program, src, engine, progress, backlog: MIN_BACKLOG, is_exhausted: false }
    }

    /// Goes on from a parse that has been repaired.
    pub fn resume(&mut self, progress: Progress) {
        (self.progress, self.is_exhausted) = (Some(progress), false);
    }

    /// Adds the next token.
    pub fn push(&mut self, lexeme: Lexeme) {
        let Some(Progress { tokens, .. }) = &mut self.progress else { return };
        tokens.list.push(lexeme);
        if tokens.list.len() >= self.backlog {
            self.catch_up();
        }
    }

    /// Whether some sentence goes on with `before` and then `token`; none after a syntax error.
    pub fn allows(&mut self, before: &[Lexeme], token: Lexeme) -> Result<Option<bool>, TooComplex> {
        self.catch_up();
        let mut answer = None;
        if let Some(progress) = &mut self.progress {
            let (known, Thread { at, place, .. }) = (progress.tokens.list.len(), progress.thread);
            progress.tokens.list.extend(before.iter().chain([&token]));
            self.engine.forget();
            let (arrival, _) = progress
                .search(self.program, self.src, |scene| self.engine.probe(scene, at, place));
            progress.tokens.list.truncate(known);
            answer = arrival.map(|arrival| arrival.is_some()).ok();
            self.is_exhausted = answer.is_none();
        }
        if core::mem::take(&mut self.is_exhausted) {
            self.progress = None;
            return Err(TooComplex);
        }
        Ok(answer)
    }

    fn catch_up(&mut self) {
        let Some(mut progress) = self.progress.take() else { return };
        match self.advance(&mut progress) {
            Ok(true) => {
                progress.tokens.release(progress.thread.place.index);
                // An open choice is read again each time, so the waits double.
                self.backlog = 2 * progress.tokens.list.len() + MIN_BACKLOG;
                self.progress = Some(progress);
            }
            Ok(false) => {}
            Err(TooComplex) => self.is_exhausted = true,
        }
    }

    /// Runs the thread as far as is sure, and says whether it is still alive.
    fn advance(&mut self, progress: &mut Progress) -> Result<bool, TooComplex> {
        let (program, horizon) = (self.program, progress.tokens.end());
        self.engine.forget();
        loop {
            let Progress { thread, stack, tokens } = progress;
            match run(program, (&tokens.list, tokens.base), stack, usize::MAX, thread, &mut ()) {
                Halt::Undecided if thread.place.index < horizon => {}
                Halt::Undecided | Halt::Starved => return Ok(true),
                Halt::Accepted | Halt::Failed | Halt::TooDeep => return Ok(false),
            }
            let Thread { at, place, .. } = *thread;
            let (verdict, met_condition) =
                progress.search(program, self.src, |scene| self.engine.choose(scene, at, place));
            let verdict = verdict?;
            let Some(arm) = verdict.arm.and_then(|arm| program.arms(at).nth(arm)) else {
                return Ok(false);
            };
            // No later token decides a Rust condition, so there the tokens alone must.
            if verdict.extent.seen >= horizon && !(met_condition && self.engine.has_one_survivor())
            {
                return Ok(true);
            }
            progress.thread.at = arm;
        }
    }
}

impl Progress {
    /// The answer of a search over the tokens at hand, and whether it came to a Rust condition.
    /// Those depend on actions, so it follows both of their outcomes.
    fn search<T>(
        &mut self,
        program: &Program<'_>,
        src: &str,
        ask: impl FnOnce(&mut Scene<'_, '_, '_>) -> T,
    ) -> (T, bool) {
        let mut met_condition = false;
        let answer = &mut |_, _: &str| {
            met_condition = true;
            None
        };
        let judge = &mut Judge { program, src: Some(src), prefix: false, cut: None, answer };
        let callers =
            Callers { innermost: self.thread.frame, outward: &|frame| self.stack.caller(frame) };
        let (horizon, tokens) = (self.tokens.end(), &mut self.tokens);
        (ask(&mut Scene { judge, tokens, callers, horizon, last_as: None }), met_condition)
    }
}
