//! Repairs of an unfinished line: make up the rest of it, or drop it.
//!
//! `if x ==` on a line of its own swallows the start of the next, so its error shows late, and
//! no single token mends it. Three that are made up at the line's end do: `nil then end`.

use alloc::vec::Vec;

use super::Recovery;
use super::close::close_next;
use super::race::{AHEAD, Mend, Race, Trial};
use crate::diagnose::Nesting;
use crate::lexeme::{END, INVALID};
use crate::machine::{Place, Thread};

/// How many line ends before the error are tried. More would find an unfinished line whose error
/// shows later still, but each adds its own candidates to try.
const MAX_LINES: usize = 3;
/// The most symbols that are made up at each line end. More would finish a line that leaves more
/// open, but each adds candidates to try.
const MAX_SYMBOLS: usize = 16;
/// How many tokens ahead the next line is looked for, by each candidate. Beyond that the search is
/// saved, and the candidate counts as agreeing with the indentation.
const MAX_LINE_LENGTH: usize = 64;

/// Skips the tokens from `start` up to `end`, and makes up so many `symbols` in their place.
#[derive(Clone, Copy)]
pub(super) struct Splice {
    pub start: usize,
    pub end: usize,
    pub symbols: usize,
}

/// What a candidate does.
enum Change {
    /// It has the thread after it.
    Splice(Splice, Thread),
    /// It makes up only the first tokens of a symbol, such as the `( )` of a function's body.
    Tokens(usize, Vec<u16>),
}

struct Candidate {
    change: Change,
    /// The tokens that it skips and makes up.
    cost: usize,
    /// Whether it agrees with the indentation of the next line.
    lines_up: bool,
}

impl Recovery<'_> {
    /// Tries those that agree with the indentation first, and of those the cheapest.
    pub(super) fn try_splices(&mut self, race: &mut Race) {
        let (error, has_simpler) = (race.error, !race.is_empty());
        let reach = self.reach(error).rev();
        let lines: Vec<usize> =
            reach.filter(|&index| self.begins_line(index)).take(MAX_LINES).collect();
        let mut candidates = Vec::new();
        let mut add =
            |this: &mut Self, start, end, most| this.add_splices(start, end, most, &mut candidates);
        if lines.first() != Some(&error) {
            add(self, error, error, MAX_SYMBOLS);
        }
        if self.reparse.machine.tokens.get(error).kind == INVALID {
            add(self, error, error + 1, MAX_SYMBOLS);
        }
        lines.iter().for_each(|&start| add(self, start, start, MAX_SYMBOLS));
        lines.windows(2).for_each(|line| add(self, line[1], line[0], 0));
        // A splice that opens or closes a block against the indentation can get further than the
        // right repair, by making up for a later mistake. So it races only if no simpler repair has
        // passed the error.
        candidates.retain(|candidate| candidate.lines_up || !has_simpler);
        if !has_simpler {
            candidates.push(self.cheapest_splice(error));
        }
        candidates.sort_by_key(|candidate| (!candidate.lines_up, candidate.cost));
        for Candidate { change, .. } in candidates {
            let frames = self.reparse.machine.stack.share();
            match change {
                // A long skip would get far by hiding errors.
                Change::Splice(splice, _) if splice.end > error + AHEAD && !race.is_empty() => {}
                Change::Splice(splice, mut thread) => {
                    let goal = splice.end.max(error);
                    let progress = self.progress(&mut thread, goal + AHEAD);
                    let trial = progress.map_or(Trial::Running(thread), Trial::Stopped);
                    self.enter(race, Mend::Splice(splice), trial, goal, frames);
                }
                Change::Tokens(index, kinds) => {
                    let origin = self.origin_of_edit(index);
                    let mut window = self.reparse.machine.window(origin.place.index, error + AHEAD);
                    let offset = window.tokens.get(index).span.start;
                    kinds.iter().rev().for_each(|&kind| window.tokens.suppose(index, kind, offset));
                    let trial = self.trial(
                        origin,
                        &mut window,
                        &|repaired| repaired.saturating_sub(kinds.len()),
                        error,
                    );
                    self.enter(race, Mend::Tokens(index, kinds), trial, error, frames);
                }
            }
        }
    }

    pub(super) fn apply_tokens(&mut self, index: usize, kinds: &[u16]) {
        let offset = self.reparse.machine.tokens.get(index).span.start;
        kinds.iter().rev().for_each(|&kind| self.suppose(index, kind, offset));
        self.editable = index + kinds.len();
        self.go_back_to(index);
    }

    pub(super) fn begins_line(&mut self, index: usize) -> bool {
        self.reparse.pairs.indentation(self.reparse.machine.tokens.get(index)).is_some()
    }

    /// Adds the splices of these tokens that make up at `most` so many symbols.
    fn add_splices(&mut self, start: usize, end: usize, most: usize, all: &mut Vec<Candidate>) {
        let mut thread = self.reparse.trail.before(start);
        if thread.place.index != start {
            return;
        }
        thread.place = Place::before(end);
        let (before, mut made_up) = (self.nesting_before(start), Vec::new());
        for symbols in 0..=most {
            if symbols > 0 || end > start {
                let lines_up = self.lines_up(&before, &made_up, end);
                let (splice, cost) = (Splice { start, end, symbols }, end - start + made_up.len());
                all.push(Candidate { change: Change::Splice(splice, thread), cost, lines_up });
            }
            let (machine, whole) = (&mut self.reparse.machine, made_up.len());
            machine.stack.share();
            if !close_next(machine.program, &mut machine.stack, &mut thread, &mut made_up, None) {
                return;
            }
            // A single token has been tried as an edit.
            for cost in ((whole + 1).max(2)..made_up.len().min(most)).filter(|_| end == start) {
                let lines_up = self.lines_up(&before, &made_up[..cost], end);
                all.push(Candidate {
                    change: Change::Tokens(start, made_up[..cost].to_vec()),
                    cost,
                    lines_up,
                });
            }
        }
    }

    fn cheapest_splice(&mut self, error: usize) -> Candidate {
        let splice = self.cheapest(error);
        let (mut thread, mut made_up) = (self.reparse.trail.before(splice.start), Vec::new());
        let machine = &mut self.reparse.machine;
        machine.stack.share();
        for _ in 0..splice.symbols {
            if !close_next(machine.program, &mut machine.stack, &mut thread, &mut made_up, None) {
                break;
            }
        }
        thread.place = Place::before(splice.end);
        let before = self.nesting_before(splice.start);
        let lines_up = self.lines_up(&before, &made_up, splice.end);
        let cost = splice.end - splice.start + made_up.len();
        Candidate { change: Change::Splice(splice, thread), cost, lines_up }
    }

    /// As much of the nesting as a splice and the rest of its line can close.
    fn nesting_before(&mut self, index: usize) -> Nesting {
        let (reparse, count) = (&mut self.reparse, 2 * MAX_LINE_LENGTH);
        let mut nesting = reparse.nesting.clone();
        nesting.pass(&reparse.pairs, &mut reparse.machine.tokens, index);
        nesting.inner_part(count)
    }

    /// Whether the next line fits in, if the tokens `made_up` and then those from `end` on follow.
    fn lines_up(&mut self, before: &Nesting, made_up: &[u16], end: usize) -> bool {
        let mut ahead = end..end + MAX_LINE_LENGTH;
        let line = ahead.find(|&index| {
            self.begins_line(index) || self.reparse.machine.tokens.get(index).kind == END
        });
        let Some(line) = line else { return true };
        let (pairs, tokens) = (&self.reparse.pairs, &mut self.reparse.machine.tokens);
        let mut after = before.clone();
        made_up.iter().for_each(|&kind| after.make_up(pairs, kind));
        after.passed = end;
        after.pass(pairs, tokens, line);
        after.lines_up(before, pairs, tokens.get(line))
    }
}
