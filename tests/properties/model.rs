//! What a parser of a grammar must do with an input, worked out from all the input's trees.
//!
//! Without annotations that is fixed. Guards and `#[backtrack]` leave a margin, because the
//! generator may settle by lookahead what a trial would have settled by order. So there are trees
//! that a parser may give, and among them perhaps one that it must.

use std::collections::BTreeSet;

use rd_runtime::{Error, ErrorKind};

use crate::families::{Family, compile};
use crate::support::annotated::undangled;
use crate::support::derivation::Derivation;
use crate::support::earley::{Earley, Trees};
use crate::support::grammar::{Grammar, Item, Token, bytes, name, text};
use crate::support::rng::Rng;
use crate::trials::Trials;

/// An input with more trees than this is passed over.
const MOST_TREES: usize = 40;

pub struct Model<'g> {
    grammar: &'g Grammar,
    /// Whether `#[greedy]` settles only a dangling `else`, and so loses no sentence.
    dangles: bool,
    earley: Earley<'g>,
}

/// What may come of an input.
pub struct Verdict<'g> {
    /// If it is accepted, its tree is one of these.
    pub trees: Vec<Derivation<'g>>,
    pub must_accept: bool,
}

impl<'g> Model<'g> {
    pub fn new(grammar: &'g Grammar, family: Family) -> Self {
        let dangles = family == Family::Dangling && only_dangles(grammar);
        Self { grammar, dangles, earley: Earley::new(grammar) }
    }

    /// Whether the parser takes every sentence, so that its errors are fixed too.
    pub fn is_exact(&self) -> bool {
        let settles = self.grammar.rules.iter().any(|rule| rule.greedy || rule.backtrack);
        self.dangles || !settles && self.grammar.alternatives().iter().all(|it| it.guard.is_none())
    }

    /// The `short` shortest beginnings of sentences, each followed by every token. Then `long`
    /// sentences, each also with a mistake.
    pub fn inputs(&mut self, rng: &mut Rng, short: usize, long: usize) -> Vec<Vec<Token>> {
        let tokens = self.grammar.tokens();
        let (mut viable, mut inputs) = (vec![Vec::new()], Vec::new());
        for index in 0..short {
            let Some(start) = viable.get(index).cloned() else { break };
            self.earley.read(&start);
            let next = self.earley.next_tokens();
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
            let mut input = self.earley.sentence(rng, steps);
            inputs.push(input.clone());
            let place = rng.below(input.len() + 1);
            let end = input.len().min(place + rng.below(2));
            input.splice(place..end, rng.chance(60).then(|| *rng.pick(&tokens)));
            inputs.push(input);
        }
        BTreeSet::from_iter(inputs.into_iter().chain(viable)).into_iter().collect()
    }

    /// The verdict on an input, unless it has too many trees. It is an error if the grammar leaves
    /// the input ambiguous.
    pub fn verdict(&mut self, input: &[Token]) -> Result<Option<Verdict<'g>>, String> {
        let ambiguous = || Err("the grammar was accepted, though this input has two trees".into());
        if self.earley.read(input) < input.len() || !self.earley.accepts() {
            return Ok(Some(Verdict { trees: Vec::new(), must_accept: false }));
        }
        if self.is_exact() && !self.dangles {
            let Trees::One(tree) = self.earley.trees() else { return ambiguous() };
            return Ok(Some(Verdict { trees: vec![tree], must_accept: true }));
        }
        if self.earley.count_trees() > MOST_TREES {
            return Ok(None);
        }
        let mut trees = self.earley.all_trees();
        if self.dangles {
            let least = trees.iter().map(|tree| self.endings(tree, input.len())).min();
            trees.retain(|tree| Some(self.endings(tree, input.len())) == least);
            return Ok(Some(Verdict { trees, must_accept: true }));
        }
        if self.grammar.rules.iter().any(|rule| rule.greedy) {
            return Ok(Some(Verdict { trees, must_accept: false }));
        }
        let trials = Trials { grammar: self.grammar, earley: &self.earley, input };
        trees.retain(|tree| trials.allow(tree));
        match trees.iter().filter(|tree| trials.demand(tree)).collect::<Vec<_>>()[..] {
            [] => Ok(Some(Verdict { trees, must_accept: false })),
            [only] => Ok(Some(Verdict { trees: vec![only.clone()], must_accept: true })),
            _ => ambiguous(),
        }
    }

    /// How many uses of greedy rules end before each token. Going on makes this least.
    fn endings(&self, tree: &Derivation<'_>, length: usize) -> Vec<usize> {
        let mut endings = vec![0; length + 1];
        for used in tree.uses() {
            let is_greedy = used.choice.rule.is_some_and(|rule| self.grammar.rules[rule].greedy);
            endings[used.places.end] += usize::from(is_greedy);
        }
        endings
    }

    /// Checks the place of a syntax error and its list of expected tokens.
    pub fn check_error(&mut self, input: &[Token], error: &Error) -> Result<(), String> {
        let start_of = |place: usize| bytes(input, place..input.len().min(place + 1)).start;
        let viable = self.earley.read(input);
        let place = (0..=viable).find(|&place| start_of(place) == error.span().start);
        let place = place.filter(|&place| place == viable || !self.is_exact());
        let (Some(place), ErrorKind::Syntax) = (place, error.kind()) else {
            return Err(format!(
                "{error:?}, but sentences begin with `{}`",
                text(&input[..viable])
            ));
        };
        self.earley.read(&input[..place]);
        let mut possible: BTreeSet<_> = self.earley.next_tokens().into_iter().map(name).collect();
        possible.extend(self.earley.accepts().then(|| "end of input".into()));
        let listed: BTreeSet<_> = error.expected().iter().map(ToString::to_string).collect();
        if listed.len() != error.expected().len()
            || !listed.is_subset(&possible)
            || self.is_exact() && listed != possible
        {
            return Err(format!("{error:?}, but what can follow is {possible:?}"));
        }
        // The last token may be the beginning of a longer one, so it can go either way.
        let is_last = place + 1 == input.len();
        if self.is_exact() && !is_last && error.is_incomplete() != (place == input.len()) {
            return Err(format!("{error:?} has is_incomplete() = {}", error.is_incomplete()));
        }
        Ok(())
    }

    /// How many tokens of the input some sentence begins with.
    pub fn viable(&mut self, input: &[Token]) -> usize {
        self.earley.read(input)
    }
}

/// Whether the grammar needs `#[greedy]` for its dangling `else` alone. A rule that comes back
/// through others, or a second time in its own left recursion, may have to end where it could go on.
fn only_dangles(grammar: &Grammar) -> bool {
    let comes_back = |rule: usize| {
        let mut others = grammar.reached_from(rule).into_iter().filter(|&other| other != rule);
        let own = Item::Rule(rule);
        let has_twice = |items: &[Item]| items.first() == Some(&own) && items[1..].contains(&own);
        others.any(|other| grammar.reached_from(other).contains(&rule))
            || grammar.rules[rule].alternatives.iter().any(|it| has_twice(&it.items))
    };
    !(0..grammar.rules.len()).any(|rule| grammar.rules[rule].greedy && comes_back(rule))
        && compile(&undangled(grammar)).compiled().is_some()
}
