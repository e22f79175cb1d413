//! Inputs for a grammar: its sentences, their beginnings, and all short strings.

use super::Earley;
use crate::support::bnf::Symbol;
use crate::support::grammar::Token;
use crate::support::rng::Rng;

impl Earley<'_> {
    /// Whether one of a few random sentences has two trees.
    pub fn finds_ambiguity(&mut self, rng: &mut Rng) -> bool {
        [0, 2, 3, 4, 5, 6, 7, 8, 10, 12].into_iter().any(|steps| {
            let sentence = self.sentence(rng, steps);
            self.read(&sentence);
            self.accepting().is_some_and(|index| self.is_ambiguous(sentence.len(), index))
        })
    }

    /// A sentence whose derivation makes up to `steps` random choices, and then ends quickly.
    pub fn sentence(&self, rng: &mut Rng, steps: usize) -> Vec<Token> {
        let (mut form, mut steps) = (vec![Symbol::Rule(0)], steps);
        loop {
            let rules = form.iter().enumerate().filter_map(|(place, symbol)| match symbol {
                Symbol::Rule(rule) => Some((place, &self.rules[*rule])),
                Symbol::Token(_) => None,
            });
            let rules: Vec<_> = rules.collect();
            if rules.is_empty() {
                return form.into_iter().filter_map(Symbol::token).collect();
            }
            let (place, productions) = *rng.pick(&rules);
            let mut chosen = 0;
            if steps > 0 && productions.len() > 1 && form.len() < 24 {
                steps -= 1;
                // The last open rule is given a second chance to go on.
                let count = productions.len();
                chosen = rng.below(count).max(if rules.len() == 1 { rng.below(count) } else { 0 });
            }
            let symbols = &self.productions[productions[chosen]].symbols;
            form.splice(place..=place, symbols.iter().copied());
        }
    }

    /// The sentences among the `most` shortest beginnings of sentences, up to a length.
    pub fn shortest_sentences(&mut self, most: usize, longest: usize) -> Vec<Vec<Token>> {
        let (mut beginnings, mut sentences) = (vec![Vec::new()], Vec::new());
        for index in 0..most {
            let Some(start) = beginnings.get(index).cloned() else { break };
            self.read(&start);
            if start.len() < longest {
                beginnings
                    .extend(self.next_tokens().into_iter().map(|it| [&start[..], &[it]].concat()));
            }
            sentences.extend(self.accepts().then_some(start));
        }
        sentences
    }

    /// A random beginning of a sentence, at most `most` tokens long. It is left as read.
    pub fn wander(&mut self, rng: &mut Rng, most: usize) -> Vec<Token> {
        self.read(&[]);
        while self.tokens.len() < most {
            let next = Vec::from_iter(self.next_tokens());
            if next.is_empty() || self.accepts() && self.tokens.len() >= most / 2 {
                break;
            }
            self.push(*rng.pick(&next));
        }
        self.tokens.clone()
    }
}

/// Every string of up to some length over `tokens`, neighbours sharing their beginnings.
/// The length is the greatest that gives no more than `most` strings, and at most 12.
pub fn short_strings(tokens: &[Token], most: usize) -> Vec<Vec<Token>> {
    let mut strings = vec![Vec::new()];
    for length in 0..12 {
        let longest = strings.iter().filter(|string| string.len() == length);
        let longer =
            longest.flat_map(|string| tokens.iter().map(|&it| [string, &[it][..]].concat()));
        let longer: Vec<_> = longer.collect();
        if strings.len() + longer.len() > most {
            break;
        }
        strings.extend(longer);
    }
    strings.sort();
    strings
}
