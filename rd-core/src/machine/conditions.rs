//! The outcomes of Rust conditions.
//!
//! A condition may read state that actions change, and the machine runs no action. So the
//! generated parser logs each outcome, and a later reading of the input replays the log.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::lexeme::Position;

/// How many outcomes are packed together. A look-up unpacks one such block.
const BLOCK: usize = 64;

/// Evaluates the Rust condition with this number, given the next token's text.
pub type Evaluate<'a> = &'a mut dyn FnMut(u32, &str) -> bool;

/// Answers a question, given the next token's text; `None` if the answer cannot be known.
pub(crate) type Answer<'a> = &'a mut dyn FnMut(Question, &str) -> Option<bool>;

/// Where a condition was asked about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Question {
    pub position: Position,
    pub condition: u32,
    /// Reading ahead comes before the actions, so it may get another answer than the parse.
    pub is_ahead: bool,
}

/// Outcomes in the order of their questions. Those behind the parser take two bytes or so each.
#[derive(Default)]
pub struct Outcomes {
    /// The first question of each block, and where the block starts in `packed`.
    blocks: Vec<(Question, usize)>,
    packed: Vec<u8>,
    /// Those after the blocks. Behind a long prediction, the parser adds its own near the front.
    recent: VecDeque<(Question, bool)>,
}

impl Outcomes {
    /// Logs an outcome while the parser stands at `parser`, before which nothing is asked again.
    pub(crate) fn insert(&mut self, question: Question, holds: bool, parser: Position) {
        match self.recent.binary_search_by_key(&question, |answered| answered.0) {
            Ok(at) => self.recent[at].1 = holds,
            Err(at) => self.recent.insert(at, (question, holds)),
        }
        while self.recent.get(BLOCK).is_some_and(|answered| answered.0.position < parser) {
            self.pack_block();
        }
    }

    /// The outcome of a question or, failing that, of the same one at the other time.
    pub(crate) fn get(&self, question: Question) -> Option<bool> {
        self.find(question)
            .or_else(|| self.find(Question { is_ahead: !question.is_ahead, ..question }))
    }

    fn find(&self, question: Question) -> Option<bool> {
        if let Ok(at) = self.recent.binary_search_by_key(&question, |answered| answered.0) {
            return Some(self.recent[at].1);
        }
        let block = self.blocks.partition_point(|block| block.0 <= question).checked_sub(1)?;
        let (first, start) = self.blocks[block];
        let (mut bytes, mut offset) = (self.packed[start..].iter(), first.position.offset);
        (0..BLOCK).find_map(|_| {
            offset += read_number(&mut bytes);
            let word = read_number(&mut bytes);
            let earlier = if word & 4 == 0 { 0 } else { read_number(&mut bytes) as u32 };
            let (position, condition) = (Position { offset, earlier }, (word >> 3) as u32);
            let found = Question { position, condition, is_ahead: word & 2 != 0 };
            (found == question).then_some(word & 1 != 0)
        })
    }

    /// Each outcome is the step from the last offset, then its condition and flags.
    fn pack_block(&mut self) {
        let first = self.recent[0].0;
        self.blocks.push((first, self.packed.len()));
        let mut last = first.position.offset;
        for (Question { position, condition, is_ahead }, holds) in self.recent.drain(..BLOCK) {
            let has_earlier = position.earlier > 0;
            let flags = usize::from(has_earlier) << 2 | usize::from(is_ahead) << 1;
            write_number(&mut self.packed, position.offset - last);
            write_number(&mut self.packed, (condition as usize) << 3 | flags | usize::from(holds));
            if has_earlier {
                write_number(&mut self.packed, position.earlier as usize);
            }
            last = position.offset;
        }
    }
}

/// Seven bits a byte, lowest first. The high bit says that more follow.
fn write_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut core::slice::Iter<'_, u8>) -> usize {
    let mut number = 0;
    for (index, &byte) in bytes.enumerate() {
        number |= usize::from(byte & 127) << (7 * index);
        if byte < 128 {
            break;
        }
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_outcome_is_found_again_and_no_other() {
        let question = |number: usize| Question {
            position: Position { offset: number * number / 3, earlier: number as u32 % 3 },
            condition: number as u32 % 50,
            is_ahead: number.is_multiple_of(2),
        };
        let mut outcomes = Outcomes::default();
        for number in (0..1000).filter(|number| number % 7 != 0) {
            outcomes.insert(question(number), number % 5 < 2, question(number).position);
        }
        assert!(outcomes.recent.len() <= 3 * BLOCK);
        for number in 0..1000 {
            let logged = (number % 7 != 0).then_some(number % 5 < 2);
            assert_eq!(outcomes.get(question(number)), logged, "{number}");
        }
    }
}
