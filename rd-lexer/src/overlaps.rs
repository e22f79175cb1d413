//! The texts over which a `#[contextual]` pattern competes with another pattern.
//!
//! Each of those has a start of its own in the automaton, so the search runs two states side by side.
//! With `VALUE = r"\S.*"` and `"="`, both match after `=`. The literal is then set aside as
//! finished, `VALUE` goes on alone, and matches again at `=a`. That text is the overlap.

use rd_bnf::grammar::{PatternId, Vocabulary};
use rd_bnf::util::{CollectVec, Concat, FastMap, Id, MapBoth, PushAll};

use super::dfa::Rank;
use super::{DEAD, Dfa};

/// The most pairs of states for one pattern and one rival start: five for each state of the largest automaton.
const MAX_PAIRS: usize = 5 * super::MAX_STATES;

/// A text at whose start two patterns match.
pub struct Overlap {
    /// The `#[contextual]` pattern.
    pub pattern: PatternId,
    /// The other.
    pub rival: PatternId,
    /// The one of them that gets the text if both are tried.
    pub winner: PatternId,
    /// The longer match, which is as short as can be.
    pub text: String,
}

/// One of the two automata.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Running(u16),
    /// This pattern has matched a shorter text. It runs on only to show that it has no longer one.
    Finished(PatternId, u16),
}

/// Whether a character is one of those that need a space between them.
pub fn is_of_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The overlaps of each `#[contextual]` pattern: with each rival, one for each of the two that can win.
pub(super) fn find(vocabulary: &Vocabulary, dfa: &Dfa) -> Vec<Overlap> {
    let mut search = Search { vocabulary, dfa, found: Vec::new() };
    let mode_of = |pattern: PatternId| vocabulary.patterns[pattern].mode;
    let entries = vocabulary.contextual.iter().zip(&dfa.directory.contextual);
    let entries = entries.map(|(own, &entry)| (mode_of(own.0), entry as usize)).collect_vec();
    for (index, &(mode, entry)) in entries.iter().enumerate() {
        let has_trivia =
            vocabulary.patterns.iter().any(|other| other.mode == mode && other.token.is_none());
        let earlier = entries[..index].iter().filter(|other| other.0 == mode).map(|other| other.1);
        for rival in earlier.followed_by([mode.index()]) {
            for anchors in 0..4 {
                let starts = [dfa.entries[entry][anchors], dfa.entries[rival][anchors]];
                if anchors == 0 || starts != [dfa.entries[entry][0], dfa.entries[rival][0]] {
                    search.run(starts, has_trivia, anchors & 1 == 1);
                }
            }
        }
    }
    search.found
}

struct Search<'a> {
    vocabulary: &'a Vocabulary,
    dfa: &'a Dfa,
    found: Vec<Overlap>,
}

impl Search<'_> {
    fn run(&mut self, starts: [u16; 2], has_trivia: bool, starts_line: bool) {
        let mut queue = vec![(starts.map_both(Side::Running), String::new())];
        let (mut seen, mut done) = (FastMap::default(), 0);
        while let Some((sides, text)) = queue.get(done).filter(|_| done < MAX_PAIRS).cloned() {
            done += 1;
            let matches = sides.map_both(|side| match side {
                Side::Running(_) if text.is_empty() => Vec::new(),
                Side::Running(state) => self.dfa.states[usize::from(state)].matches.clone(),
                Side::Finished(pattern, _) => vec![pattern],
            });
            if let Some(&pattern) = matches[0].first() {
                for &rival in &matches[1] {
                    // `^` is the form that keeps a comment out of the middle of a line.
                    if !starts_line || self.vocabulary.patterns[rival].token.is_some() {
                        self.add([pattern, rival], sides, &text);
                    }
                }
            }
            let mut ways = vec![sides];
            if let [Side::Running(ours), Side::Running(theirs)] = sides {
                ways.push_all(matches[0].iter().map(|&own| [Side::Finished(own, ours), sides[1]]));
                ways.push_all(
                    matches[1].iter().map(|&rival| [sides[0], Side::Finished(rival, theirs)]),
                );
            }
            for (class, &character) in self.dfa.alphabet.samples.iter().enumerate() {
                // `get` is no rival of `getter`: two words have a space between them.
                let joins_words = has_trivia && text.ends_with(is_of_word) && is_of_word(character);
                for way in &ways[..if joins_words { 1 } else { ways.len() }] {
                    if let [Some(ours), Some(theirs)] = way.map_both(|side| self.step(side, class))
                        && seen.insert(([ours, theirs], is_of_word(character)), ()).is_none()
                    {
                        queue.push(([ours, theirs], format!("{text}{character}")));
                    }
                }
            }
        }
    }

    fn step(&self, side: Side, class: usize) -> Option<Side> {
        let (Side::Running(state) | Side::Finished(_, state)) = side;
        let next = self.dfa.states[usize::from(state)].next[class];
        match side {
            Side::Running(_) => (next != DEAD).then_some(Side::Running(next)),
            Side::Finished(pattern, _) => {
                let matches = &self.dfa.states[usize::from(next)].matches;
                (!matches.contains(&pattern)).then_some(Side::Finished(pattern, next))
            }
        }
    }

    fn add(&mut self, patterns @ [pattern, rival]: [PatternId; 2], sides: [Side; 2], text: &str) {
        let ranks = patterns.map_both(|own| Rank::of(&self.vocabulary.patterns[own].pattern));
        let rival_wins = match (ranks, sides) {
            ([Rank::Opener, Rank::Regex], _) => false,
            ([Rank::Regex, Rank::Opener], _) | (_, [Side::Finished(..), _]) => true,
            (_, [_, Side::Finished(..)]) => false,
            _ => (ranks[1], rival) < (ranks[0], pattern),
        };
        let winner = patterns[usize::from(rival_wins)];
        let mut own = self.found.iter().rev().take_while(|known| known.pattern == pattern);
        if !own.any(|known| (known.rival, known.winner) == (rival, winner)) {
            self.found.push(Overlap { pattern, rival, winner, text: text.to_owned() });
        }
    }
}
