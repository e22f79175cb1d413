//! Bounds on what `#[greedy]` and `#[backtrack]` do in any grammar.
//!
//! There, rewriting and lookahead may rescue a sentence that a commitment would lose, and only the
//! plan says where. But they never harm one that the commitment keeps. The padded families leave
//! no such room, and have exact oracles.

use std::slice;

use crate::model::{MOST_TREES, Verdict, parses};
use crate::support::derivation::{Choice, Derivation, Use};
use crate::support::earley::Earley;
use crate::support::grammar::{Alternative, Grammar, Item, Token};
use crate::support::yacc::Yacc;

pub struct Commitments<'g> {
    grammar: &'g Grammar,
    /// If all rules are greedy, the parser that always goes on.
    yacc: Option<Yacc<'g>>,
}

impl<'g> Commitments<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let shifts = grammar.rules.iter().all(|rule| rule.greedy);
        Self { grammar, yacc: shifts.then(|| Yacc::new(grammar)).flatten() }
    }

    pub fn verdict(&self, earley: &mut Earley<'g>, input: &[Token]) -> Result<Verdict<'g>, String> {
        if let Some(Ok(tree)) = self.yacc.as_ref().map(|yacc| yacc.parse(input)) {
            return Ok(Verdict::Accept(parses(input, [tree])));
        }
        if earley.read(input) < input.len() {
            return Ok(Verdict::Open(Vec::new()));
        }
        if earley.count_trees() > MOST_TREES {
            return Ok(Verdict::Unknown);
        }
        let trees = earley.first_trees(MOST_TREES);
        if self.grammar.rules.iter().any(|rule| rule.greedy) {
            return Ok(Verdict::Open(parses(input, trees)));
        }
        let attempts = Attempts { grammar: self.grammar, input };
        let has_no_rival =
            |tree: &&Derivation<'_>| !tree.uses().iter().any(|it| attempts.has_earlier_match(it));
        match trees.iter().filter(has_no_rival).collect::<Vec<_>>()[..] {
            [] => Ok(Verdict::Open(parses(input, trees))),
            [tree] => Ok(Verdict::Accept(parses(input, [tree.clone()]))),
            _ => Err("the grammar was accepted, though this input has two trees".into()),
        }
    }
}

struct Attempts<'a> {
    grammar: &'a Grammar,
    input: &'a [Token],
}

impl Attempts<'_> {
    /// Earlier alternatives are tried first, and going on is tried before stopping.
    fn has_earlier_match(&self, used: &Use<'_>) -> bool {
        let Choice { rule, among, taken } = used.choice;
        let grows = |it: &Alternative| match &it.items[..] {
            [Item::Rule(first), rest @ ..] if Some(*first) == rule => {
                self.matches(rest, used.places.end)
            }
            _ => false,
        };
        let mut children = used.alternative().items.iter().zip(&used.children).enumerate();
        among[..taken].iter().any(|it| self.matches(&it.items, used.places.start))
            || among.iter().any(grows)
            || children.any(|(at, (item, child))| {
                self.stops_short(item, child, used.places_of(Some(at)).start)
            })
    }

    /// Whether an option or repetition, which begins at `place`, could have taken more.
    fn stops_short(&self, item: &Item, derivation: &Derivation<'_>, mut place: usize) -> bool {
        let (element, separator) = match item {
            Item::Optional(item) => (&**item, None),
            Item::Repeat { item, separator, .. } => (&**item, separator.as_deref()),
            _ => return false,
        };
        let mut turns = [element].into_iter().chain(separator).cycle();
        for (part, item) in derivation.parts().iter().zip(&mut turns) {
            if self.stops_short(item, part, place) {
                return true;
            }
            place += part.length();
        }
        let is_full = matches!(derivation, Derivation::Optional(Some(_)));
        !is_full && turns.next().is_some_and(|next| self.matches(slice::from_ref(next), place))
    }

    fn matches(&self, items: &[Item], place: usize) -> bool {
        let mut earley = Earley::of(self.grammar, items);
        earley.read(&self.input[place..]);
        earley.has_accepted()
    }
}
