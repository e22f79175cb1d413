//! What guards make of one input: the readings that they rule out, and the ties that they break.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::ptr;

use super::bnf::{Bnf, Meaning, Production, Symbol};
use super::derivation::Derivation;
use super::earley::Earley;
use super::grammar::{Grammar, Guard, Item, Token};
use super::lr;
use super::sets::Sets;

/// No guard of the grammar may come back to itself before it takes a token.
struct Guards<'a, 'g> {
    grammar: &'g Grammar,
    input: &'a [Token],
    /// Whether unknown tokens follow the input, so that a guard may be in doubt.
    is_open: bool,
    known: RefCell<BTreeMap<(*const Guard, usize, bool), bool>>,
}

/// A recogniser that has read what it can of the first tokens. Guards see the others too.
pub fn read<'g>(grammar: &'g Grammar, input: &[Token], length: usize) -> Earley<'g> {
    let guards = Guards { grammar, input, is_open: false, known: RefCell::default() };
    guards.read(&[Item::Rule(0)], 0..length, true, false)
}

/// Whether a reading takes all these tokens, if each guard that depends on later ones lets it.
pub fn may_begin_with(grammar: &Grammar, input: &[Token]) -> bool {
    let guards = Guards { grammar, input, is_open: true, known: RefCell::default() };
    guards.read(&[Item::Rule(0)], 0..input.len(), true, false).length() == input.len()
}

/// Whether a search of so many more tokens shows that no sentence begins with the input.
pub fn is_dead_end(grammar: &Grammar, input: &[Token], depth: usize) -> bool {
    let is_dead = |token: Token| is_dead_end(grammar, &[input, &[token]].concat(), depth - 1);
    !may_begin_with(grammar, input)
        || depth > 0
            && !read(grammar, input, input.len()).accepts()
            && grammar.tokens().into_iter().all(is_dead)
}

impl<'g> Guards<'_, 'g> {
    /// Follows the readings that are sure or, if `in_doubt` is true, all that are possible.
    /// What a guard tries may match in any way, so no guard commits inside it.
    fn read(
        &self,
        items: &'g [Item],
        places: Range<usize>,
        in_doubt: bool,
        is_tried: bool,
    ) -> Earley<'g> {
        let (sets, start, tokens) = (OnceCell::new(), places.start, &self.input[places]);
        Earley::filtered(self.grammar, items, tokens, &|bnf, production, place| {
            if let Meaning::Guard(guard) = bnf.productions[production].meaning {
                return self.holds(guard, start + place, in_doubt);
            }
            let commits = |it: &&Production<'g>| {
                let next = sets.get_or_init(|| Sets::new(bnf)).next(&it.symbols, it.rule);
                let fits = match tokens.get(place).copied() {
                    None if self.is_open => !in_doubt,
                    token => next.contains(&token),
                };
                let mut guards = it.alternative().into_iter().flat_map(|it| it.opening_guards());
                fits && guards.all(|guard| self.holds(guard, start + place, !in_doubt))
            };
            is_tried
                || self.grammar.ordered
                || tried_before(bnf, production).iter().all(|it| !commits(it))
        })
    }

    fn holds(&self, guard: &'g Guard, place: usize, in_doubt: bool) -> bool {
        let key = (ptr::from_ref(guard), place, in_doubt);
        if let Some(&known) = self.known.borrow().get(&key) {
            return known;
        }
        let (end, may_match) = (self.input.len(), in_doubt != guard.negated);
        let earley = self.read(&guard.items, place..end, may_match, true);
        let is_unfinished = self.is_open && place + earley.length() == end;
        let holds = (earley.has_accepted() || is_unfinished && may_match) != guard.negated;
        self.known.borrow_mut().insert(key, holds);
        holds
    }
}

/// The alternatives that guards open and that are tried before a production. Left recursion is no
/// rival of theirs: it grows whichever of them was taken.
fn tried_before<'a, 'g>(bnf: &'a Bnf<'g>, index: usize) -> Vec<&'a Production<'g>> {
    let is_guarded = |it: &&Production<'_>| {
        it.alternative().is_some_and(|it| it.opening_guards().next().is_some())
    };
    let own = &bnf.productions[index];
    let guarded = bnf.productions_of(own.rule).filter(is_guarded);
    let is_earlier = |it: &&Production<'_>| it.written < index || !is_guarded(&own);
    guarded.filter(is_earlier).filter(|_| !own.is_left_recursive()).collect()
}

/// The productions that can start with the same token as one that is tried before them.
fn overruled<'a, 'g>(bnf: &'a Bnf<'g>, sets: &Sets) -> Vec<&'a Production<'g>> {
    let next = |it: &Production<'_>| sets.next(&it.symbols, it.rule);
    let has_rival = |it: &&Production<'_>| {
        tried_before(bnf, it.written).into_iter().any(|rival| !next(rival).is_disjoint(&next(it)))
    };
    bnf.productions.iter().filter(has_rival).collect()
}

/// Whether a guard can keep another alternative from being tried.
pub fn may_commit(bnf: &Bnf<'_>) -> bool {
    !overruled(bnf, &Sets::new(bnf)).is_empty()
}

/// Whether a rule whose guard may commit can begin where something else takes the same token. The
/// caller then factors the two, and the guard only breaks ties.
pub fn may_be_factored(bnf: &Bnf<'_>) -> bool {
    let (sets, states) = (Sets::new(bnf), lr::states(bnf));
    overruled(bnf, &sets).into_iter().any(|production| {
        let (rule, tokens) = (production.rule, sets.next(&production.symbols, production.rule));
        let competes = |(other, dot): (usize, usize)| match bnf.productions[other].symbols.get(dot)
        {
            Some(symbol) => symbol.token().is_some_and(|it| tokens.contains(&Some(it))),
            None => !sets.follow[bnf.productions[other].rule].is_disjoint(&tokens),
        };
        let mut callers = states.iter().filter(|it| it.next.contains_key(&Symbol::Rule(rule)));
        callers.any(|it| lr::closure(bnf, &it.kernel, Some(rule)).into_iter().any(competes))
    })
}

/// Whether a guard tries something that has a guard in it.
pub fn are_nested(grammar: &Grammar) -> bool {
    grammar.guards().into_iter().any(|guard| {
        let tried = Bnf::of(grammar, &guard.items).productions;
        tried.iter().any(|it| matches!(it.meaning, Meaning::Guard(_)))
    })
}

/// The trees that guards favour: at the first place where they pass different guards, a tree loses
/// to one that passes the same and more. It is `None` if several pass the same guards throughout.
pub fn favoured(mut trees: Vec<Derivation<'_>>, length: usize) -> Option<Vec<Derivation<'_>>> {
    let count = |guards: &[*const Guard], guard| guards.iter().filter(|&&it| it == guard).count();
    let is_part = |part: &[_], all: &[_]| part.iter().all(|&it| count(part, it) <= count(all, it));
    for place in 0..=length {
        let passed: Vec<_> = trees.iter().map(|tree| tree.guards_at(place)).collect();
        trees.retain(|tree| {
            let own = tree.guards_at(place);
            !passed.iter().any(|other| other.len() > own.len() && is_part(&own, other))
        });
        // Where each has a guard of its own, the manual does not say which wins.
        if trees.iter().any(|tree| !is_part(&tree.guards_at(place), &trees[0].guards_at(place))) {
            return Some(trees);
        }
    }
    (trees.len() == 1).then_some(trees)
}
