//! The inputs that a random grammar is tried on.

use std::collections::BTreeSet;

use crate::support::earley::Earley;
use crate::support::grammar::{Grammar, HALF, KEYWORD, NAME, Token, WHOLE};
use crate::support::padding::{padded_input, without_padding};
use crate::support::rng::Rng;

/// Each of these doubles the readings of an input.
const MOST_SOFT_AND_SPLIT_TOKENS: usize = 6;

/// The `short` shortest beginnings of sentences, each followed by every token. Then `long`
/// sentences, each also with a mistake.
pub fn inputs(grammar: &Grammar, rng: &mut Rng, short: usize, long: usize) -> Vec<Vec<Token>> {
    let plain = without_padding(grammar);
    if plain != *grammar {
        return inputs(&plain, rng, short, long).iter().map(|it| padded_input(it)).collect();
    }
    let (tokens, mut earley) = (grammar.tokens(), Earley::new(grammar));
    let (mut viable, mut inputs) = (vec![Vec::new()], Vec::new());
    for index in 0..short {
        let Some(start) = viable.get(index).cloned() else { break };
        earley.read(&start);
        let next = earley.next_tokens();
        let longer = |token: Token| [&start[..], &[token]].concat();
        viable.extend(next.iter().copied().map(longer));
        let wrong: Vec<_> = tokens.iter().filter(|it| !next.contains(it)).collect();
        for _ in 0..wrong.len().min(2) {
            // What follows the mistake must not lead the lookahead astray.
            let mut input = longer(**rng.pick(&wrong));
            input.extend((0..rng.below(3)).map(|_| *rng.pick(&tokens)));
            inputs.push(input);
        }
    }
    viable.truncate(2 * short);
    for _ in 0..long {
        let steps = rng.within(1..=12);
        let mut input = earley.sentence(rng, steps);
        inputs.push(input.clone());
        let place = rng.below(input.len() + 1);
        let end = input.len().min(place + rng.below(2));
        input.splice(place..end, rng.chance(60).then(|| *rng.pick(&tokens)));
        inputs.push(input);
    }
    inputs.extend(viable);
    if grammar.soft_and_split {
        let disguised: Vec<_> = inputs.iter().map(|it| disguised(grammar, rng, it)).collect();
        inputs.extend(disguised);
        inputs.retain(|input| {
            let doubtful = input.iter().filter(|it| [KEYWORD, WHOLE].contains(it));
            doubtful.count() <= MOST_SOFT_AND_SPLIT_TOKENS
        });
    }
    BTreeSet::from_iter(inputs).into_iter().collect()
}

/// The input with the keyword for some names, and the whole token for some pairs of its halves.
pub fn disguised(grammar: &Grammar, rng: &mut Rng, input: &[Token]) -> Vec<Token> {
    let mut disguised = Vec::new();
    for &token in input {
        match (disguised.last_mut(), token) {
            (Some(last @ &mut HALF), HALF) if grammar.has_split_token() && rng.chance(70) => {
                *last = WHOLE;
            }
            (_, NAME) if grammar.has_soft_keyword() && rng.chance(70) => disguised.push(KEYWORD),
            _ => disguised.push(token),
        }
    }
    disguised
}
