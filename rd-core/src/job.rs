//! What generated code and the interpreter ask of the machine.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::control::{Stop, Task};
use crate::diagnose::{Ending, Reparse, Stuck, exceeded};
use crate::error::{Draft, Locator};
use crate::lexeme::{Cut, INVALID, Lexeme, Position, TokenSource};
use crate::machine::{
    self, Address, Answer, Evaluate, Excess, Instruction, Judge, Lex, Machine, MaybeEngine,
    Observer, Outcomes, Program, Question, Shortcuts, Stack, Tokens,
};
use crate::recover::{ErrorNodes, Recovery, Repair, TreeLog, complete};
use crate::trace::{Deed, TraceRow, Tracer};
use crate::tree::{
    builder::{TreeBuilder, Unfinished},
    gaps::Gaps,
    layout::Layout,
};
use crate::{Error, ErrorKind, Expected, Tree};

/// Looks up an outcome. As a pointer, it is linked only where a grammar has conditions.
type Recall = fn(&Outcomes, Question) -> Option<bool>;

/// An entry of a grammar, and an input for it.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The grammar's tables.
    pub program: &'a Program<'a>,
    /// What is parsed, and within which limits.
    pub task: Task,
    /// The text, unless the tokens are `extern`.
    pub src: Option<&'a str>,
    /// Starts the lexer. It may be called more than once.
    pub lex: Lex<'a, 'a>,
    /// The outcomes that Rust conditions had in a generated parser.
    outcomes: Option<(&'a Outcomes, Recall)>,
}

impl<'a> Job<'a> {
    /// A job with no logged outcomes.
    #[inline]
    #[must_use]
    pub fn new(
        program: &'a Program<'a>,
        task: Task,
        src: Option<&'a str>,
        lex: Lex<'a, 'a>,
    ) -> Self {
        Self { program, task, src, lex, outcomes: None }
    }

    /// Has Rust conditions keep the outcomes that they had in a generated parser.
    #[inline]
    pub fn replay(&mut self, outcomes: &'a Outcomes) {
        self.outcomes = Some((outcomes, Outcomes::get));
    }

    /// The error of a generated parser that has failed at `position`.
    #[cold]
    #[must_use]
    pub fn failure(&self, stop: Option<Stop>, position: Position) -> Error {
        let answer = &mut |question, _: &str| self.logged(question);
        let mut machine = self.machine(answer);
        // Up to a cut, a prefix is parsed as a whole input is.
        machine.judge.prefix &= self.task.cut.is_none();
        // A generated parser may act on a token's first byte before it finds the token broken.
        // That error comes first, as it does where tokens are read whole.
        let stop = stop.map(|stop| (stop, self.token_at(position)));
        self.locate(match stop.filter(|(_, next)| self.task.is_prefix || next.kind != INVALID) {
            Some((Stop::Action(error, span), _)) => Draft::action(error, span),
            Some((Stop::TooDeep, next)) => exceeded(Excess::Nesting, next.span),
            Some((Stop::TooComplex, next)) => exceeded(Excess::ReadingAhead, next.span),
            None => {
                let mut reparse = Reparse::new(machine, self.task.entry, None);
                reparse.expected_error = position.offset;
                // Only a condition that answered twice at one place can hide the failure.
                first_error(&mut reparse).unwrap_or_else(|| {
                    let message = "a condition of the grammar does not hold here".into();
                    Draft::new(ErrorKind::Syntax, self.token_at(position).span, message)
                })
            }
        })
    }

    fn token_at(&self, position: Position) -> Lexeme {
        let mut tokens = Tokens::new((self.lex)());
        let place = tokens.seek(self.program, &mut 0, position);
        place.remainder(self.program, tokens.get(place.index))
    }

    /// Where a prefix must end, unless that is at the end of the input.
    #[must_use]
    pub fn end_of_prefix(&self) -> Option<Cut> {
        let (whole, answer) =
            (Self { task: Task { is_prefix: false, ..self.task }, ..*self }, &mut |_, _: &str| {
                None
            });
        let mut reparse = Reparse::new(whole.machine(answer), self.task.entry, None);
        let Ending::Stuck(Stuck { index, parts }) = reparse.read() else { return None };
        let (tokens, whole_tokens) = (&mut reparse.machine.tokens, index - parts);
        // The reparse has put the parts in the place of their token.
        let split = u8::try_from(parts).ok().filter(|&parts| parts > 0).map(|parts| {
            let position = tokens.position(self.program, machine::Place::before(whole_tokens));
            (self.token_at(position), parts)
        });
        Some(Cut { tokens: whole_tokens, offset: tokens.get(index).span.start, split })
    }

    /// Parses with no action, and tells `reduced` of each production that builds something.
    pub fn parse(&self, evaluate: Evaluate<'_>, reduced: &mut dyn FnMut(u32)) -> Result<(), Error> {
        let (answer, moved) = (&mut live(evaluate), &mut |_, _| {});
        if self.machine(answer).stream(self.task.entry, &mut Watcher { reduced, moved }) {
            return Ok(());
        }
        let error = first_error(&mut Reparse::new(self.machine(answer), self.task.entry, None));
        error.map_or(Ok(()), |draft| Err(self.locate(draft)))
    }

    /// Prints the moves of a parse. `table` is the `trace_table` of the grammar's textbook view.
    /// The parser's `error` ends the trace.
    pub fn trace(
        &self,
        table: &str,
        evaluate: Evaluate<'_>,
        error: Option<&Error>,
        print: &mut dyn FnMut(TraceRow<'_>),
    ) {
        let (program, mut tracer) = (self.program, Tracer::new(table, self.src, print));
        let last =
            error.filter(|error| error.kind() == ErrorKind::Action).map(|error| error.span().end);
        let moved = &mut |at, offset| {
            let deed = match program.instruction(at) {
                Instruction::Match { token, .. } => Deed::Match(program.token_name(token)),
                Instruction::Call { .. } => Deed::Call,
                Instruction::Return { .. } => Deed::Return,
                _ => Deed::Other,
            };
            if let Some((state, position)) = program.origin(at)
                && last.is_none_or(|last| offset < last)
            {
                tracer.moved(state, position, deed, offset);
            }
        };
        let answer = &mut self.replay_or(evaluate);
        let mut machine = self.machine(answer);
        let cut = self.task.cut.filter(|_| error.is_none());
        let tokens = cut.map(|cut| cut.tokens + usize::from(cut.split.is_some()));
        machine.tokens.ending = tokens.map(machine::Ending::Token);
        machine.stream(self.task.entry, &mut Watcher { reduced: &mut |_| {}, moved });
        tracer.finish(error);
    }

    /// Finds every error.
    #[must_use]
    pub fn recover(&self, evaluate: Evaluate<'_>) -> Repair {
        let answer = &mut self.replay_or(evaluate);
        // Error nodes need the derivation, which sound input can do without unless actions may fail.
        let limits = self.task.limits;
        if self.program.has_error_nodes()
            && !limits.absorbs_actions
            && self.machine(answer).stream(self.task.entry, &mut ())
        {
            return Repair { errors: Vec::new(), error_nodes: None, limits };
        }
        let events = self.program.has_error_nodes().then(Vec::new);
        let recovery = Recovery::run(self.machine(answer), self.task.entry, events, None);
        Repair {
            error_nodes: ErrorNodes::new(&recovery),
            errors: self.locate_all(recovery.errors),
            limits,
        }
    }

    /// The tokens that may stand at a byte offset.
    #[must_use]
    pub fn complete(&self, offset: usize, evaluate: Evaluate<'_>) -> Vec<Expected> {
        complete(self.machine(&mut live(evaluate)), self.task.entry, offset)
    }

    /// The tree of `src`, which is this job's text. `root` is the entry's kind of node.
    pub fn tree<'t, R>(
        &self,
        src: &'t str,
        layout: Layout<'t>,
        kind: fn(u16) -> R,
        root: u16,
        Unfinished(begun): Unfinished,
        evaluate: Evaluate<'_>,
    ) -> Tree<'t, R> {
        let lex = || self.covering(src);
        let job = Job::new(self.program, self.task, Some(src), &lex);
        let Some(builder) = begun.map(|begun| *begun).or_else(|| TreeBuilder::new(src)) else {
            return TreeBuilder::refused(src, layout, kind, root);
        };
        let mut log = TreeLog::new(builder, layout);
        let errors = job.log_tree(&mut log, evaluate);
        log.builder.finish(src, layout, kind, errors)
    }

    /// Lexemes that cover `src`, which is this job's text, as those of a tree must.
    pub(crate) fn covering<'t>(&'t self, src: &'t str) -> Box<dyn TokenSource + 't> {
        if self.src.is_some() { (self.lex)() } else { Box::new(Gaps::new((self.lex)(), src)) }
    }

    fn log_tree(&self, log: &mut TreeLog<'_>, evaluate: Evaluate<'_>) -> Vec<Error> {
        let answer = &mut live(evaluate);
        let consume =
            &mut |reparse: &mut Reparse<'_>, skipped: &[_], end| log.consume(reparse, skipped, end);
        let mut machine = self.machine(answer);
        // Source code has a token in every five bytes or so, and three events for each. Some thousands
        // of tokens are logged at a time.
        let guess = (self.src.map_or(0, str::len) / 4).min(5000);
        machine.tokens.list.reserve(guess);
        machine.tokens.trivia = Some(Vec::with_capacity(guess));
        let events = Some(Vec::with_capacity(3 * guess));
        self.locate_all(Recovery::run(machine, self.task.entry, events, Some(consume)).errors)
    }

    fn machine<'m>(&'m self, answer: Answer<'m>) -> Machine<'m> {
        let Self { program, src, task: Task { limits, is_prefix, .. }, .. } = *self;
        let judge = Judge { program, src, prefix: is_prefix, cut: None, answer };
        let (tokens, stack) = (Tokens::new((self.lex)()), Stack::new());
        let (engine, shortcuts) =
            (MaybeEngine::new(program, limits.read_ahead), Shortcuts::default());
        Machine { program, tokens, stack, judge, engine, shortcuts, limits, reread: 0 }
    }

    /// The outcome that a condition had in the generated parser.
    fn logged(&self, question: Question) -> Option<bool> {
        self.outcomes.and_then(|(outcomes, recall)| recall(outcomes, question))
    }

    /// Replays a condition from the generated parser, or else evaluates it.
    fn replay_or(&self, evaluate: Evaluate<'_>) -> impl FnMut(Question, &str) -> Option<bool> {
        |question, text| self.logged(question).or_else(|| Some(evaluate(question.condition, text)))
    }

    fn locate(&self, draft: Draft) -> Error {
        match self.src {
            Some(src) => draft.locate(&mut Locator::new(src)),
            None => draft.unlocated(),
        }
    }

    fn locate_all(&self, drafts: Vec<Draft>) -> Vec<Error> {
        let mut locator = self.src.map(Locator::new);
        let locate = |draft: Draft| match &mut locator {
            Some(locator) => draft.locate(locator),
            None => draft.unlocated(),
        };
        drafts.into_iter().map(locate).collect()
    }
}

fn live(evaluate: Evaluate<'_>) -> impl FnMut(Question, &str) -> Option<bool> {
    |question, text| Some(evaluate(question.condition, text))
}

fn first_error(reparse: &mut Reparse<'_>) -> Option<Draft> {
    match reparse.read() {
        Ending::Accepted => None,
        Ending::Exceeded(excess, place) => Some(exceeded(excess, reparse.machine.next(place).span)),
        Ending::Stuck(stuck) => Some(reparse.report(&stuck)),
    }
}

struct Watcher<'a> {
    reduced: &'a mut dyn FnMut(u32),
    moved: &'a mut dyn FnMut(Address, usize),
}

impl Observer for Watcher<'_> {
    const MOVES: bool = true;

    fn reduced(&mut self, production: u32) {
        (self.reduced)(production);
    }

    fn moved(&mut self, at: Address, offset: usize) {
        (self.moved)(at, offset);
    }
}
