//! Finds a closer that is a regular expression, in one pass.
//!
//! `^[ \t]*$1$` has two stages: `^[ \t]*` and then the repeated text, and `$`. The first is begun
//! at every offset, and each later one wherever the one before it ends.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::borders::Finder;
use super::conditional::Runs;
use super::lexicon::DEAD;
use super::surroundings::Sight;

struct Stage {
    entry: u32,
    /// The states of its regular expression, from all the offsets at which that was begun.
    live: Vec<u16>,
    repeated: Finder,
    length: usize,
    /// Where the regular expression has lately ended, so that the repeated text may start.
    ends: VecDeque<usize>,
}

impl Stage {
    /// Whether the stage ends at this offset, where it may also be begun.
    fn ends_at(&mut self, sight: Sight<'_>, at: usize, begins: bool) -> bool {
        self.live.extend(begins.then(|| sight.start(self.entry, at)));
        if self.live.iter().any(|&state| sight.accepted(state, at).is_some()) {
            self.ends.push_back(at);
        }
        while self.ends.pop_front_if(|end| *end + self.length < at).is_some() {}
        self.repeated.is_found() && self.ends.front().is_some_and(|end| end + self.length == at)
    }

    fn read(&mut self, sight: Sight<'_>, character: char) {
        self.live.retain_mut(|state| {
            *state = sight.lexicon.step(*state, character);
            *state != DEAD
        });
        self.live.sort_unstable();
        self.live.dedup();
        character.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| self.repeated.read(byte));
    }
}

/// The end of the closer that is first complete from `at` on, taken as far as it then goes.
pub(super) fn closer_end(
    runs: &mut Runs,
    sight: Sight<'_>,
    stages: &[(u32, Option<u8>)],
    pieces: &[&str],
    ignore_case: bool,
    mut at: usize,
) -> Option<usize> {
    let stage = |&(entry, piece): &(u32, Option<u8>)| {
        let text = piece.map_or("", |piece| pieces[usize::from(piece)]);
        let (repeated, length) = (Finder::new(text.into(), ignore_case), text.len());
        Stage { entry, live: Vec::new(), repeated, length, ends: VecDeque::new() }
    };
    let (mut stages, mut rest): (Vec<Stage>, _) =
        (stages.iter().map(stage).collect(), sight.src[at..].chars());
    while !stages.iter_mut().fold(true, |begins, stage| stage.ends_at(sight, at, begins)) {
        let character = rest.next()?;
        stages.iter_mut().for_each(|stage| stage.read(sight, character));
        at += character.len_utf8();
    }
    let longer =
        stages.last()?.live.iter().filter_map(|&state| runs.longest(sight, state, at).best);
    Some(longer.fold(at, |end, found| end.max(found.end)))
}
