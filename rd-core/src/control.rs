//! What a generated parser keeps beside its input: how deep it is, and why it stopped.

use alloc::boxed::Box;

use crate::Span;
use crate::lexeme::Cut;
use crate::machine::TooComplex;
use crate::stack_guard::StackGuard;

/// What `?` in an action converts to.
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// The error of a generated function. It is empty so that results stay in registers; the
/// message is worked out afterwards.
#[derive(Clone, Copy, Debug)]
pub struct Failed;

/// A cause of failure that reading the input again would not show.
#[derive(Debug)]
pub enum Stop {
    /// A limit on nesting was reached.
    TooDeep,
    /// Reading ahead took too many steps.
    TooComplex,
    /// An action failed, in the alternative at this span.
    Action(ActionError, Span),
}

/// The limits of one parse.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most calls of recursive rules that may be open.
    pub nesting: usize,
    /// The most bytes of stack that they may use, if the user said.
    pub stack: Option<usize>,
    /// The most steps that reading ahead may take for each token.
    pub read_ahead: usize,
    /// The most errors that one parse reports. It skips what follows the last.
    pub errors: usize,
    /// Whether a rule marked `#[recover]` takes the error of an action too.
    pub absorbs_actions: bool,
}

impl Limits {
    /// The limits of a parser whose user sets none.
    pub const DEFAULT: Self =
        Self { nesting: 1000, stack: None, read_ahead: 2000, errors: 100, absorbs_actions: false };
}

/// What a parser is asked to do.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// The position of the entry among the grammar's.
    pub entry: usize,
    /// The limits.
    pub limits: Limits,
    /// Whether the entry may end before the input does.
    pub is_prefix: bool,
    /// Where it then does, if that was worked out first.
    pub cut: Option<Cut>,
}

impl Task {
    /// A task whose input is not cut.
    #[inline]
    #[must_use]
    pub const fn new(entry: usize, limits: Limits, is_prefix: bool) -> Self {
        Self { entry, limits, is_prefix, cut: None }
    }
}

/// The nesting guard and the cause of failure of one parse.
#[derive(Debug)]
pub struct Control {
    pub(crate) levels_left: usize,
    pub(crate) stack: StackGuard,
    /// Set by the failure, unless the input did not fit the grammar.
    pub stop: Option<Stop>,
    /// The alternative whose action has failed, in a grammar with `#[recover]` rules.
    pub(crate) alternative: u32,
}

impl Control {
    /// Starts a parse at the current depth of the stack.
    #[inline]
    #[must_use]
    pub fn new(limits: Limits) -> Self {
        Self {
            levels_left: limits.nesting,
            stack: StackGuard::new(limits),
            stop: None,
            alternative: 0,
        }
    }

    /// Opens a level of nesting.
    #[inline]
    pub fn enter(&mut self) -> Result<(), Failed> {
        if self.levels_left == 0 || self.stack.is_passed() {
            self.find_room()?;
        }
        self.levels_left -= 1;
        Ok(())
    }

    /// Closes a level of nesting. A failed parse need not.
    #[inline]
    pub fn leave(&mut self) {
        self.levels_left += 1;
    }

    /// Keeps the error of an action, which ran for the alternative at `span`.
    #[inline]
    pub fn check<T>(&mut self, result: Result<T, ActionError>, span: Span) -> Result<T, Failed> {
        match result {
            Ok(value) => Ok(value),
            Err(error) => Err(self.action_failed(error, span)),
        }
    }

    /// The same, for a grammar whose `#[recover]` rules may take the error.
    #[inline]
    pub fn check_in<T>(
        &mut self,
        result: Result<T, ActionError>,
        span: Span,
        alternative: u32,
    ) -> Result<T, Failed> {
        self.check(result, span).inspect_err(|_| self.alternative = alternative)
    }

    /// The arm that reading ahead has picked, if it has.
    #[inline]
    pub fn arm(&mut self, verdict: Result<Option<usize>, TooComplex>) -> Result<usize, Failed> {
        if verdict.is_err() {
            self.stop = Some(Stop::TooComplex);
        }
        verdict.ok().flatten().ok_or(Failed)
    }

    #[cold]
    fn action_failed(&mut self, error: ActionError, span: Span) -> Failed {
        self.stop = Some(Stop::Action(error, span));
        Failed
    }

    #[cold]
    fn find_room(&mut self) -> Result<(), Failed> {
        if self.levels_left > 0 && self.stack.has_room(0, 0) {
            return Ok(());
        }
        self.stop = Some(Stop::TooDeep);
        Err(Failed)
    }
}
