//! Asks whether some tokens can follow a thread, whatever comes after them.

use alloc::vec;
use alloc::vec::Vec;

use super::guesses::Guesses;
use super::{Reading, Stuck};
use crate::Span;
use crate::lexeme::{END, Lexeme};
use crate::machine::{Halt, Memo, Observer, Place, Thread, Tokens, run};

/// How far beyond the failure a guard that looked ahead may move the error.
const MAX_ADVANCE: usize = 64;
/// The most ways that one question follows.
const MAX_FORKS: usize = 4096;

/// A token that may come next.
pub(crate) struct Choice<'a> {
    pub kind: u16,
    /// The `#[name]` of the outermost rule that it would begin.
    pub begins: Option<&'a str>,
}

/// The last match of a fork.
#[derive(Clone, Copy)]
struct LastMatch {
    kind: u16,
    frame: u32,
    /// The frame of the match before it. Later frames were opened for this token.
    previous_frame: u32,
}

impl Observer for LastMatch {
    const REDUCES: bool = false;

    fn matched(&mut self, lexeme: Lexeme, after: Thread) {
        *self = Self { kind: lexeme.kind, frame: after.frame, previous_frame: self.frame };
    }
}

impl<'a> Reading<'a> {
    /// Moves a failure at the token `failed` on to the first token that fits in no way. If that is
    /// the rest of a `split` token, its parts become tokens of their own.
    pub(super) fn locate(&mut self, origins: Vec<Thread>, failed: usize) -> Stuck {
        for index in failed..failed + MAX_ADVANCE {
            let lexeme = self.machine.tokens.get(index);
            if lexeme.kind == END {
                return Stuck { index, origins };
            }
            if !self.fits(&origins, index, &[lexeme]) {
                return Stuck { index: self.split_off_what_fits(&origins, index), origins };
            }
        }
        Stuck { index: failed, origins }
    }

    fn split_off_what_fits(&mut self, origins: &[Thread], mut index: usize) -> usize {
        let program = self.machine.program;
        loop {
            let lexeme = self.machine.tokens.get(index);
            let mut place = Place::before(index);
            let first = program.split(lexeme.kind).and_then(|it| place.take(program, lexeme, it.0));
            let Some(first) = first.filter(|&first| self.fits(origins, index, &[first])) else {
                return index;
            };
            self.machine.tokens.remove(index, index + 1);
            self.machine.tokens.insert(index, place.remainder(program, lexeme));
            self.machine.tokens.insert(index, first);
            self.machine.memo.clear();
            index += 1;
        }
    }

    /// Whether `lexemes` can stand from the token `index` on.
    pub(super) fn fits(&mut self, origins: &[Thread], index: usize, lexemes: &[Lexeme]) -> bool {
        origins.iter().any(|&origin| {
            let mut window = self.machine.tokens.window(origin.place.index, index);
            lexemes.iter().for_each(|&lexeme| window.push(lexeme));
            self.explore(origin, &mut window, None).is_some()
        })
    }

    /// The tokens that can stand at `index` as themselves: not only as names, nor only in parts.
    pub fn choices(&mut self, origins: &[Thread], index: usize) -> Vec<Choice<'a>> {
        let program = self.machine.program;
        let start = self.machine.tokens.get(index).span.start;
        let mut choices = Vec::new();
        for kind in program.tokens() {
            choices.extend(origins.iter().find_map(|&origin| {
                let mut window = self.machine.tokens.window(origin.place.index, index);
                window.push(Lexeme { kind, span: Span { start, end: start } });
                window.supposed.push(index);
                self.explore(origin, &mut window, Some(kind))
            }));
        }
        choices
    }

    /// Looks for a way through the window that takes its last token as `wanted`, if that is
    /// given. It forks wherever a decision looks beyond the window. Each step is a step of a
    /// derivation, so any way through shows that a sentence starts like this.
    fn explore(
        &mut self,
        origin: Thread,
        window: &mut Tokens<'_>,
        wanted: Option<u16>,
    ) -> Option<Choice<'a>> {
        let program = self.machine.program;
        let frames = self.machine.stack.share();
        self.machine.stack.shared = usize::MAX;
        let start = LastMatch { kind: END, frame: origin.frame, previous_frame: origin.frame };
        let (mut forks, mut guesses) = (vec![(origin, start, None)], Guesses::default());
        let (mut memo, mut found) = (Memo::default(), None);
        for _ in 0..MAX_FORKS {
            let Some((mut thread, mut last, guess)) = forks.pop() else { break };
            let (at_hand, stack) = ((&window.list[..], window.base), &mut self.machine.stack);
            let halt = run(program, at_hand, stack, usize::MAX, &mut thread, &mut last);
            let mut fork = |at, guess| forks.push((Thread { at, ..thread }, last, guess));
            match halt {
                Halt::Accepted => found = Some(Choice { kind: END, begins: None }),
                _ if thread.place.index == window.end() => {
                    if wanted.is_none_or(|kind| kind == last.kind) {
                        found = Some(Choice { kind: last.kind, begins: self.rule_begun(last) });
                    }
                }
                Halt::Starved => guesses.branch(program, thread, guess, &mut fork),
                Halt::Guard(branch) => {
                    let verdict =
                        self.machine.judge.test(branch.guard, thread.place, window, &mut memo);
                    let is_open = verdict.extent.seen >= window.end();
                    if is_open || !verdict.holds {
                        fork(branch.otherwise, guess);
                    }
                    if is_open || verdict.holds {
                        fork(branch.then, guess);
                    }
                }
                Halt::Failed | Halt::TooDeep => {}
            }
            if found.is_some() {
                break;
            }
        }
        self.machine.stack.release(frames);
        found
    }

    fn rule_begun(&self, last: LastMatch) -> Option<&'a str> {
        let (mut frame, mut name) = (last.frame, None);
        while frame > last.previous_frame {
            let open = self.machine.stack.frames[frame as usize];
            name = self.machine.program.rule_name(open.call).or(name);
            frame = open.parent;
        }
        name
    }
}
