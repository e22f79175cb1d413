//! A token of ANTLR may pop and push any number of modes, and one of ours pops one and pushes one.
//! So a mode of ours stands for a *frame*: some modes that lie on top of each other in ANTLR.
//!
//! With `A: 'a' -> pushMode(X);`, `mode X; B: 'b' -> pushMode(Y);` and
//! `mode Y; C: 'c' -> popMode, popMode;`, `Y` needs two entries. So `B` replaces the frame `X` by
//! the frame `X Y`, and `C` pops that. Most grammars have only frames of one mode.

use std::collections::BTreeMap;

use super::Modes;

/// The current mode comes last.
pub type Frame<'a> = Vec<&'a str>;

pub struct Frames<'a> {
    /// For each mode, how many entries its frame must have so that none of its tokens pops more than the frame.
    needs: BTreeMap<&'a str, usize>,
    max_size: usize,
}

/// What a token does to our stack.
pub struct Step<'a> {
    pub pop: bool,
    pub push: Option<Frame<'a>>,
    /// Whether entries were dropped from a frame that grew too large.
    pub is_cut_short: bool,
}

impl<'a> Frames<'a> {
    pub fn new(modes: &Modes<'a>, max_size: usize) -> Self {
        let mut frames = Self { needs: BTreeMap::new(), max_size };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for lexeme in modes.values().flatten() {
                let change = &lexeme.commands.change;
                // After a `more` or an empty match, the token goes on in the mode that the pop uncovers, so the frame
                // must hold that mode too.
                let goes_on =
                    change.pushes.is_empty() && (lexeme.is_more() || lexeme.is_nullable());
                let pushed = change.pushes.iter().zip(1..);
                let below = pushed.map(|(mode, size)| frames.need(mode).saturating_sub(size)).max();
                // A need is capped at one more than fits, which is enough to show that the frame is too small, and ends
                // this loop.
                let need = (change.pops + below.unwrap_or(goes_on.into())).min(max_size + 1);
                if need > frames.need(lexeme.mode) {
                    frames.needs.insert(lexeme.mode, need);
                    grew = true;
                }
            }
        }
        frames
    }

    fn need(&self, mode: &str) -> usize {
        self.needs.get(mode).copied().unwrap_or(1)
    }

    /// The step from one frame to the modes that ANTLR has in its place after a token.
    pub fn step(&self, before: &[&'a str], after: &[&'a str]) -> Step<'a> {
        let stands_alone =
            |modes: &&[&str]| modes.iter().zip(1..).all(|(mode, size)| self.need(mode) <= size);
        let (pop, pushed) = match after.strip_prefix(before).filter(stands_alone) {
            Some(added) => (false, added),
            None => (true, after),
        };
        let excess = pushed.len().saturating_sub(self.max_size);
        let push = Some(pushed[excess..].to_vec()).filter(|frame| !frame.is_empty());
        Step { pop, push, is_cut_short: excess > 0 }
    }
}

/// The name of the mode that stands for a frame.
pub fn name(frame: &[&str]) -> String {
    frame.join("__")
}
