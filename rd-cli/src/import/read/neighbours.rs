//! What a guessed lexer would do to terminals that stand side by side with no space between.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{ClassUnicode, Hir};

use crate::import::model::{Expr, Grammar, Head};
use crate::import::patterns::dfa::{partition, sample};
use crate::import::patterns::{Nfa, Thread, choice, sets};

/// The most pairs of states that the search for one misreading visits. A keyword needs one for each letter.
const MAX_VISITS: usize = 2000;

/// A literal, or a token with a pattern.
struct Terminal {
    /// As a message spells it.
    spelling: String,
    /// Its text, if it is a literal.
    literal: Option<String>,
    hir: Hir,
}

/// The terminals of a grammar, and which of them can follow which.
pub struct Neighbours<'a> {
    terminals: Vec<Terminal>,
    /// Each pair, with the first rule that puts it together.
    pairs: BTreeMap<(usize, usize), &'a Head>,
}

/// The terminals with which an item can begin, and those with which it can end.
#[derive(Clone, Default, PartialEq)]
struct Ends {
    first: BTreeSet<usize>,
    last: BTreeSet<usize>,
}

impl<'a> Neighbours<'a> {
    /// `tokens` are the names that have a pattern.
    pub fn new(grammar: &'a Grammar, tokens: &[(&str, &Hir)]) -> Self {
        let mut walk = Walk { nullable: grammar.nullable(), ..Walk::default() };
        let only =
            |number| Ends { first: BTreeSet::from([number]), last: BTreeSet::from([number]) };
        let mut terminals = Vec::new();
        for &(name, hir) in tokens {
            walk.names.insert(name.to_owned(), only(terminals.len()));
            terminals.push(Terminal {
                spelling: format!("`{name}`"),
                literal: None,
                hir: hir.clone(),
            });
        }
        for text in grammar.literals() {
            walk.literals.insert(text.clone(), only(terminals.len()));
            let (spelling, hir) = (format!("{text:?}"), Hir::literal(text.as_bytes()));
            terminals.push(Terminal { spelling, literal: Some(text), hir });
        }
        let bodies: Vec<Expr> = grammar.rules.iter().map(|rule| rule.body()).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (rule, body) in grammar.rules.iter().zip(&bodies).rev() {
                let ends = walk.ends(body, &mut |_, _| {});
                has_grown |= walk.names.insert(rule.head.name.clone(), ends.clone()) != Some(ends);
            }
        }
        let mut pairs = BTreeMap::new();
        for (rule, body) in grammar.rules.iter().zip(&bodies) {
            walk.ends(body, &mut |before, after| {
                for pair in
                    before.iter().flat_map(|&left| after.iter().map(move |&right| (left, right)))
                {
                    pairs.entry(pair).or_insert(&rule.head);
                }
            });
        }
        Self { terminals, pairs }
    }

    /// Whether two words stand side by side, as in `"let" name`, or a token beside itself. Then the
    /// source counts on white space that it does not mention. A single letter is no word: think of `"v" number`.
    pub fn count_on_spaces(&self) -> bool {
        let is_word = |terminal: &Terminal| match &terminal.literal {
            Some(text) => text.chars().count() > 1 && text.chars().all(is_in_words),
            None => Nfa::new(&terminal.hir)
                .is_ok_and(|nfa| nfa.first().iter().any(|range| is_in_words(range.start()))),
        };
        let words: Vec<bool> = self.terminals.iter().map(is_word).collect();
        self.pairs.keys().any(|&(left, right)| {
            words[left] && words[right] || left == right && self.terminals[left].literal.is_none()
        })
    }

    /// A rule that puts together two literals of one character, both of which are `wanted`.
    pub fn rule_joining(&self, wanted: fn(char) -> bool) -> Option<&'a Head> {
        let is_wanted = |number: usize| {
            self.terminals[number]
                .literal
                .as_ref()
                .is_some_and(|text| text.parse().is_ok_and(wanted))
        };
        let joins =
            self.pairs.iter().filter(|&(&(left, right), _)| is_wanted(left) && is_wanted(right));
        joins.map(|(_, &head)| head).min_by_key(|head| head.origin)
    }

    /// Two terminals that the longest match would run together, in words, and their rule. Signs
    /// such as `--` are not held against `- -`: every language with both has that rule.
    pub fn misreading(&self) -> Option<(&'a Head, String)> {
        let is_sign = |text: &String| !text.chars().all(is_in_words);
        let rivals: Vec<&Terminal> = self
            .terminals
            .iter()
            .filter(|terminal| !terminal.literal.as_ref().is_some_and(is_sign))
            .collect();
        let lexer = Nfa::new(&choice(rivals.iter().map(|rival| rival.hir.clone()))).ok()?;
        let automata: Vec<Nfa> = self
            .terminals
            .iter()
            .map(|terminal| Nfa::new(&terminal.hir).ok())
            .collect::<Option<_>>()?;
        let (pair, text) =
            (0..automata.len()).find_map(|left| self.overrun(left, &automata, &lexer))?;
        let takes = |rival: &&&Terminal| Nfa::new(&rival.hir).is_ok_and(|nfa| nfa.matches(&text));
        let rival = &rivals.iter().find(takes)?.spelling;
        let [left, right] = [pair.0, pair.1].map(|number| &self.terminals[number].spelling);
        Some((
            self.pairs[&pair],
            format!("where {right} follows {left}, a lexer would read `{text}` as {rival}"),
        ))
    }

    /// The shortest text that `lexer` matches, which starts as the terminal `left` and goes on into
    /// those after it; and the first two of them.
    fn overrun(
        &self,
        left: usize,
        automata: &[Nfa],
        lexer: &Nfa,
    ) -> Option<((usize, usize), String)> {
        /// The terminal being read, its threads, the lexer's, and the terminal after `left`.
        type Place = (usize, Vec<Thread>, Vec<Thread>, Option<usize>);
        let start: Place = (left, automata[left].starts.clone(), lexer.starts.clone(), None);
        let (mut seen, mut queue) = (BTreeSet::new(), vec![(start, String::new())]);
        for visit in 0..MAX_VISITS {
            let ((terminal, threads, lexed, second), text) = queue.get(visit)?.clone();
            if let Some(right) = second.filter(|_| lexer.accepts(&lexed)) {
                return Some(((left, right), text));
            }
            let mut readers = vec![(terminal, &threads, second)];
            if automata[terminal].accepts(&threads) && !text.is_empty() {
                let followers = self.pairs.range((terminal, 0)..(terminal + 1, 0));
                readers.extend(
                    followers.map(|(&(_, next), _)| {
                        (next, &automata[next].starts, second.or(Some(next)))
                    }),
                );
            }
            for (reader, threads, second) in readers {
                let (nfa, mut awaited) = (&automata[reader], ClassUnicode::empty());
                nfa.awaited(threads).for_each(|set| awaited.union(set));
                let wanted = lexer.awaited(&lexed).filter(|set| sets::overlap(set, &awaited));
                for character in
                    partition(wanted.chain(nfa.awaited(threads))).ok()?.iter().map(sample)
                {
                    let next = (
                        reader,
                        nfa.step(threads, character),
                        lexer.step(&lexed, character),
                        second,
                    );
                    if !next.1.is_empty() && !next.2.is_empty() && seen.insert(next.clone()) {
                        queue.push((next, format!("{text}{character}")));
                    }
                }
            }
        }
        None
    }
}

fn is_in_words(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What is known so far of the items of a grammar.
#[derive(Default)]
struct Walk {
    nullable: BTreeSet<String>,
    names: BTreeMap<String, Ends>,
    literals: BTreeMap<String, Ends>,
}

/// Is told that any of some terminals can stand before any of some others.
type Meeting<'a> = &'a mut dyn FnMut(&BTreeSet<usize>, &BTreeSet<usize>);

impl Walk {
    fn ends(&self, expr: &Expr, meet: Meeting<'_>) -> Ends {
        match expr {
            Expr::Name(name) => self.names.get(name).cloned().unwrap_or_default(),
            Expr::Literal(text) => self.literals.get(text).cloned().unwrap_or_default(),
            Expr::Labelled(_, item) | Expr::Except(item, _) => self.ends(item, meet),
            Expr::Repeat { item, times, .. } => {
                let ends = self.ends(item, meet);
                if times.bounds().1 != Some(1) {
                    meet(&ends.last, &ends.first);
                }
                ends
            }
            Expr::Choice(alternatives) => {
                let mut all = Ends::default();
                for items in alternatives {
                    let (mut last, mut is_first) = (BTreeSet::new(), true);
                    for item in items {
                        let ends = self.ends(item, meet);
                        meet(&last, &ends.first);
                        all.first.extend(ends.first.iter().filter(|_| is_first));
                        if !item.is_nullable(&self.nullable) {
                            (last, is_first) = (BTreeSet::new(), false);
                        }
                        last.extend(ends.last);
                    }
                    all.last.extend(last);
                }
                all
            }
            _ => Ends::default(),
        }
    }
}
