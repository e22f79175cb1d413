//! From the lexer rules of ANTLR to tokens, each of which has a text and at most one pop and push.
//!
//! ```text
//! lexemes -> more (joins pieces) -> fallback (empty tokens) -> stack (changes of mode) -> candidates
//! ```

mod fallback;
mod lexemes;
mod more;
mod nesting;
mod stack;

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::source::Extent;

use super::commands::MAIN;
use super::syntax::File;
use crate::import::patterns::Candidate;
use crate::import::report::{MAX_DECLARATIONS, ReadResult, Report, admit};
use lexemes::Lexeme;
use stack::{Frame, Frames};

/// The bounds to try on the size of a frame, which is how many of ANTLR's modes one of ours stands for. Larger frames
/// follow ANTLR's stack further but multiply the modes, so the first that gives few enough is used.
const FRAME_SIZES: [usize; 4] = [8, 4, 2, 1];
/// The most modes that frames may add to those of the grammar. Each repeats all the tokens of a mode, so more would
/// make the output unreadable; the value is arbitrary.
const MAX_ADDED_MODES: usize = 64;

/// The lexemes of each mode, in written order.
type Modes<'a> = BTreeMap<&'a str, Vec<&'a Lexeme<'a>>>;

/// A token of a frame, and what the frame is after it.
#[derive(Clone)]
struct Transition<'a> {
    candidate: Candidate,
    after: Frame<'a>,
}

/// What is to be reported if a translation is kept.
type Losses = Vec<(Extent, String)>;

#[derive(Default)]
pub struct Lexer {
    /// Mode by mode, each mode's in order of preference.
    pub candidates: Vec<Candidate>,
    /// The tokens that ANTLR may give its parser with an empty text. Our lexer gives no token then, so their uses
    /// become optional.
    pub may_be_absent: BTreeSet<String>,
    losses: Losses,
}

pub fn translate(file: &File, report: &mut Report<'_>) -> ReadResult<Lexer> {
    let lexemes = lexemes::of(file, report);
    let mut modes = Modes::new();
    lexemes.iter().for_each(|lexeme| modes.entry(lexeme.mode).or_default().push(lexeme));
    // A mode that no command names is entered by an action, which the user has yet to write.
    let named: BTreeSet<&str> = lexemes
        .iter()
        .flat_map(|lexeme| &lexeme.commands.change.pushes)
        .map(String::as_str)
        .collect();
    let unnamed = modes.keys().copied().filter(|&mode| mode != MAIN && !named.contains(mode));
    let roots: Vec<Frame<'_>> = [MAIN].into_iter().chain(unnamed).map(|mode| vec![mode]).collect();
    let mut lexer = Lexer::default();
    for size in FRAME_SIZES {
        lexer = Lexer::default();
        if lexer.add_frames(&modes, &Frames::new(&modes, size), roots.clone()) {
            break;
        }
    }
    if let Some(last) = lexer.candidates.last() {
        admit(lexer.candidates.len() - 1, last.head.origin)?;
    }
    lexer.losses.drain(..).for_each(|(place, message)| report.lose(place, message));
    Ok(lexer)
}

impl Lexer {
    /// Adds the tokens of the `found` frames and of all that they lead to, unless those are too many.
    fn add_frames<'a>(
        &mut self,
        modes: &Modes<'a>,
        frames: &Frames<'a>,
        mut found: Vec<Frame<'a>>,
    ) -> bool {
        let mut done = 0;
        while let Some(frame) = found.get(done).cloned() {
            done += 1;
            for Transition { mut candidate, after } in fallback::transitions(modes, &frame, self) {
                let step = frames.step(&frame, &after);
                if step.is_cut_short {
                    let message = "the stack of modes is followed only so far, so after this token \
                                   a later pop may lead to another mode than in ANTLR";
                    self.losses.push((candidate.head.origin, message.to_owned()));
                }
                let effects = &mut candidate.effects;
                effects.mode = Some(stack::name(&frame)).filter(|mode| mode != MAIN);
                (effects.pop, effects.push) = (step.pop, step.push.as_deref().map(stack::name));
                found.extend(step.push.filter(|pushed| !found.contains(pushed)));
                self.candidates.push(candidate);
            }
            let has_many_modes =
                found.iter().filter(|frame| frame.len() > 1).count() > MAX_ADDED_MODES;
            if has_many_modes || self.candidates.len() > MAX_DECLARATIONS {
                return false;
            }
        }
        true
    }
}

/// The lexemes that are tried with this frame on top. Under the last frame lies the main mode.
fn active<'m, 'a>(modes: &'m Modes<'a>, frame: &[&'a str]) -> &'m [&'a Lexeme<'a>] {
    modes.get(frame.last().unwrap_or(&MAIN)).map_or(&[], Vec::as_slice)
}
