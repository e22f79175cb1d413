//! Asks whether some tokens can follow a thread, whatever comes after them.
//!
//! The tokens stand in a *window*, and what lies beyond it is unknown. Can `NAME` stand here?
//!
//! ```text
//! window      NAME ?
//! decision    match peek_at(1) { "=" => an assignment, _ => a call }
//! ```
//!
//! The decision looks beyond the window, so the probe forks and follows both arms. The answer is
//! yes as soon as one of them takes `NAME`.

use alloc::vec::Vec;

use super::guesses::Guesses;
use super::{Reparse, Stuck};
use crate::Span;
use crate::lexeme::{END, Lexeme};
use crate::machine::{Address, Halt, Machine, Observer, Place, Thread, Tokens, run};

/// The most ways that one question follows, where only peeks fork. It bounds the time of a probe;
/// the price is that tokens which only a later way would take count as not fitting.
const MAX_FORKS: usize = 4096;

/// A token that may come next.
pub(crate) struct Choice<'a> {
    pub kind: u16,
    /// The `#[name]` of the outermost rule that it would begin, or else the names of a character's match.
    pub begins: Option<&'a str>,
}

/// The last match of a fork.
#[derive(Clone, Copy)]
struct LastMatch {
    kind: u16,
    at: Address,
    frame: u32,
    /// The frame of the match before it. Later frames were opened for this token.
    previous_frame: u32,
}

impl LastMatch {
    /// For a thread that has matched nothing yet.
    fn none(Thread { at, frame, .. }: Thread) -> Self {
        Self { kind: END, at, frame, previous_frame: frame }
    }
}

impl Observer for LastMatch {
    const REDUCES: bool = false;

    fn matching(&mut self, at: Address) {
        self.at = at;
    }

    fn matched(&mut self, lexeme: Lexeme, after: Thread) {
        *self = Self { kind: lexeme.kind, frame: after.frame, previous_frame: self.frame, ..*self };
    }
}

impl<'a> Reparse<'a> {
    /// Moves a failure at the token `failed` on to the first token that fits in no way. If that is
    /// the rest of a `split` token, its parts become tokens of their own.
    pub(super) fn locate(&mut self, failed: usize) -> Stuck {
        // No choice has seen what lies beyond this, so the same failure comes of any token there.
        let last = self.trail.seen().max(failed + self.machine.program.deepest_peek());
        let mut fits = |index: usize| {
            let lexeme = self.machine.tokens.get(index);
            lexeme.kind != END && self.fits(index, &[lexeme])
        };
        // Only a Rust condition that cannot be asked lets every token through.
        let Some(index) = first_unfit(failed, last, &mut fits) else {
            return Stuck { index: failed, parts: 0 };
        };
        let parts = self.split_off_what_fits(index);
        Stuck { index: index + parts, parts }
    }

    /// Says how many parts it has split off the token `index`.
    fn split_off_what_fits(&mut self, index: usize) -> usize {
        let (program, mut parts) = (self.machine.program, Vec::new());
        let mut rest = self.machine.tokens.get(index);
        while let Some((first, _)) = program.split(rest.kind) {
            let mut place = Place::before(index);
            parts.extend(place.take(program, rest, first));
            if !self.fits(index, &parts) {
                parts.pop();
                break;
            }
            rest = place.remainder(program, rest);
        }
        if !parts.is_empty() {
            self.machine.tokens.remove(index, index + 1);
            for &lexeme in parts.iter().chain([&rest]).rev() {
                self.machine.tokens.insert(index, lexeme);
            }
            self.machine.engine.forget();
            // The decisions that saw the whole token are made again.
            let mut thread = self.trail.rewind_for_change(self.origin(index).place.index);
            self.machine.stack.shared = usize::MAX;
            self.machine.advance(&mut thread, usize::MAX, &mut self.trail);
        }
        parts.len()
    }

    /// Whether `lexemes` can stand from the token `index` on.
    pub(super) fn fits(&mut self, index: usize, lexemes: &[Lexeme]) -> bool {
        let origin = self.origin(index);
        let mut window = self.machine.window(origin.place.index, index);
        lexemes.iter().for_each(|&lexeme| window.tokens.push(lexeme));
        match self.machine.program.reads_ahead() {
            true => self.gets_through(origin, &mut window),
            false => {
                self.explore((origin, LastMatch::none(origin)), &window.tokens, None).is_some()
            }
        }
    }

    /// The tokens that can stand at `index` as themselves: not only as names, nor only in parts.
    pub fn choices(&mut self, index: usize) -> Vec<Choice<'a>> {
        let (program, origin) = (self.machine.program, self.origin(index));
        let start = self.machine.tokens.get(index).span.start;
        let mut window = self.machine.window(origin.place.index, index);
        // What comes before the first look at that token is the same for all kinds.
        let (frames, mut thread, mut last) =
            (self.machine.stack.share(), origin, LastMatch::none(origin));
        if program.reads_ahead() {
            self.read_up_to_end(origin, &mut window);
        } else {
            self.probe(&window.tokens, &mut thread, &mut last);
        }
        window.tokens.supposed.push(index);
        let choice = |kind: u16| {
            window.tokens.list.truncate(index - origin.place.index);
            window.tokens.push(Lexeme { kind, span: Span { start, end: start } });
            match program.reads_ahead() {
                true => self.read_last(origin, &mut window, kind),
                false => self.explore((thread, last), &window.tokens, Some(kind)),
            }
        };
        let choices = program.tokens().filter_map(choice).collect();
        self.machine.stack.release(frames);
        choices
    }

    /// Runs a thread in a window. It frees no frame, so that their numbers tell their order.
    fn probe(&mut self, window: &Tokens<'_>, thread: &mut Thread, last: &mut LastMatch) -> Halt {
        let Machine { program, stack, .. } = &mut self.machine;
        stack.shared = usize::MAX;
        run(program, (&window.list, window.base), stack, usize::MAX, thread, last)
    }

    /// Looks for a way through the window that takes its last token as `wanted`, if that is
    /// given. It forks wherever a decision looks beyond the window. Each step is a step of a
    /// derivation, so any way through shows that a sentence starts like this.
    fn explore(
        &mut self,
        (origin, last): (Thread, LastMatch),
        window: &Tokens<'_>,
        wanted: Option<u16>,
    ) -> Option<Choice<'a>> {
        let program = self.machine.program;
        let frames = self.machine.stack.share();
        let (mut first, mut forks) = (Some((origin, last, None)), Vec::new());
        let (mut guesses, mut found) = (Guesses::default(), None);
        for _ in 0..MAX_FORKS {
            let Some((mut thread, mut last, guess)) = first.take().or_else(|| forks.pop()) else {
                break;
            };
            let halt = self.probe(window, &mut thread, &mut last);
            let mut fork = |at, guess| forks.push((Thread { at, ..thread }, last, guess));
            match halt {
                Halt::Accepted => found = Some(Choice { kind: END, begins: None }),
                _ if thread.place.index == window.end() => {
                    if wanted.is_none_or(|kind| kind == last.kind) {
                        found = Some(Choice { kind: last.kind, begins: self.rule_begun(last) });
                    }
                }
                Halt::Starved => guesses.branch(program, thread, guess, &mut fork),
                Halt::Failed | Halt::TooDeep | Halt::Undecided => {}
            }
            if found.is_some() {
                break;
            }
        }
        self.machine.stack.release(frames);
        found
    }

    fn rule_begun(&self, last: LastMatch) -> Option<&'a str> {
        let program = self.machine.program;
        let mut name = program.reads_characters().then(|| program.rule_name(last.at)).flatten();
        let mut frame = last.frame;
        while frame > last.previous_frame {
            let open = self.machine.stack.frames[frame as usize];
            name = program.rule_name(open.call).or(name);
            frame = open.parent;
        }
        name
    }
}

/// The first token from `first` to `last` that does not fit. All before it do and none after it,
/// and it is most often near `first`, so the steps double until they pass it, and then halve.
fn first_unfit(first: usize, last: usize, fits: &mut dyn FnMut(usize) -> bool) -> Option<usize> {
    let (mut low, mut high) = (first, first);
    while fits(high) {
        (high < last).then_some(())?;
        (low, high) = (high + 1, last.min(2 * high - first + 1));
    }
    while low < high {
        let middle = low.midpoint(high);
        if fits(middle) { low = middle + 1 } else { high = middle }
    }
    Some(high)
}
