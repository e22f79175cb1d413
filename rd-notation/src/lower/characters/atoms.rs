//! Cuts the characters into the sets that no terminal of a grammar tells apart.

use std::fmt::Write;

use rd_bnf::grammar::{TokenId, TokenSet, spell_regex};
use rd_bnf::util::{CollectVec, Concat, Map, Order};
use rd_lexer::{self as lexer, Alphabet, CharSet};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::patterns::{parse_regex, parts, written_classes};
use crate::lower::Lowered;
use crate::lower::tokens::Tokens;
use crate::syntax::ast::{File, ItemKind, Location};

/// The atoms of a grammar. One that is not of characters has none.
#[derive(Default)]
pub(in crate::lower) struct Atoms {
    alphabet: Alphabet,
    /// The token of each class of the alphabet.
    tokens: Vec<TokenId>,
    /// The atoms of each set of characters that the grammar has.
    members: Map<CharSet, TokenSet>,
    /// How the grammar first spells each of its classes.
    spellings: Map<CharSet, String>,
    ignore_case: bool,
}

/// Each set of characters, with the first terminal that holds it.
type Holders = Map<CharSet, (String, Location)>;

impl Atoms {
    /// Adds a token for each atom, unless they are too many to number.
    pub fn declare(file: &File, tokens: &mut Tokens, lowered: &mut Lowered) -> Option<Self> {
        let mut atoms = Self { ignore_case: file.header.ignore_case.is_some(), ..Self::default() };
        let holders = atoms.gather(file);
        let sets = holders.keys().cloned().collect_vec();
        let (alphabet, members) = Alphabet::new(&sets)?;
        // An atom goes by the name of the smallest set that it is in, so that no message about the
        // grammar shows a class that the user never wrote.
        let mut smallest: Vec<Option<usize>> = vec![None; alphabet.samples.len()];
        for (set, classes) in members.iter().enumerate() {
            for &class in classes {
                let known = &mut smallest[usize::from(class)];
                if known.is_none_or(|known| members[known].len() > classes.len()) {
                    *known = Some(set);
                }
            }
        }
        for (class, ranges) in alphabet.members().iter().enumerate() {
            let (spelling, location) = match smallest[class].map(|set| &sets[set]) {
                Some(set) => {
                    (&**atoms.spellings.get(set).unwrap_or(&holders[set].0), holders[set].1)
                }
                None => ("another character", file.start()),
            };
            let only = matches!(ranges[..], [(first, last)] if first == last);
            let character = only.then_some(alphabet.samples[class]);
            atoms.tokens.push(tokens.atom(
                character,
                bracketed(ranges),
                spelling,
                location,
                lowered,
            ));
        }
        let ascii = alphabet.ascii.iter().map(|&class| atoms.tokens[usize::from(class)]);
        lowered.grammar.vocabulary.ascii_atoms = Some(ascii.collect_vec());
        let wide =
            alphabet.ranges.iter().map(|&(start, class)| (start, atoms.tokens[usize::from(class)]));
        lowered.grammar.vocabulary.wide_atoms = wide.collect_vec();
        let tokens_of = |classes: &Vec<u16>| -> TokenSet {
            classes.iter().map(|&class| atoms.tokens[usize::from(class)]).collect()
        };
        let members: Map<_, _> = sets.into_iter().zip(members.iter().map(tokens_of)).collect();
        let class =
            |(set, name): &(CharSet, String)| Some((name.clone(), members.get(set)?.clone()));
        let classes = &mut lowered.grammar.vocabulary.classes;
        *classes = atoms.spellings.iter().filter_map(class).collect_vec();
        classes.order_by_key(|class| usize::MAX - class.1.len());
        Some(Self { alphabet, members, ..atoms })
    }

    fn gather(&mut self, file: &File) -> Holders {
        let mut holders = Holders::new();
        for item in file.rules.iter().concat_map(|rule| rule.items()) {
            let (hir, spelling) = match &item.kind {
                ItemKind::Literal(text) => (self.literal(text), format!("{text:?}")),
                ItemKind::Regex(regex) => {
                    for (class, text) in written_classes(regex) {
                        self.spellings.entry(ranges_of(&class)).or_insert(spell_regex(text));
                    }
                    (parse_regex(regex).expect("patterns are checked"), spell_regex(regex))
                }
                _ => continue,
            };
            for set in parts(&hir).into_iter().concat_map(sets_in) {
                holders.entry(set).or_insert_with(|| (spelling.clone(), item.location));
            }
        }
        holders
    }

    /// What a literal matches.
    pub(super) fn literal(&self, text: &str) -> Hir {
        lexer::case::literal(text, self.ignore_case)
    }

    pub(super) fn of_character(&self, character: char) -> TokenId {
        self.tokens[usize::from(self.alphabet.class(character))]
    }

    pub(super) fn of_class(&self, class: &Class) -> TokenSet {
        self.members[&ranges_of(class)].clone()
    }

    pub(super) fn spelling_of(&self, class: &Class) -> Option<&String> {
        self.spellings.get(&ranges_of(class))
    }
}

/// The sets that one part of a pattern reads, without those of its own parts.
fn sets_in(part: &Hir) -> Vec<CharSet> {
    match part.kind() {
        HirKind::Class(class) => vec![ranges_of(class)],
        HirKind::Literal(bytes) => String::from_utf8_lossy(&bytes.0)
            .chars()
            .map(|character| vec![lexer::range(character, character)])
            .collect_vec(),
        _ => Vec::new(),
    }
}

fn ranges_of(class: &Class) -> CharSet {
    match class {
        Class::Unicode(class) => {
            class.iter().map(|range| lexer::range(range.start(), range.end())).collect_vec()
        }
        Class::Bytes(class) => class
            .iter()
            .map(|range| lexer::range(range.start().into(), range.end().into()))
            .collect_vec(),
    }
}

/// The regular expression of a set. A range may end with the surrogates, which are no characters.
fn bracketed(ranges: &CharSet) -> String {
    let mut regex = String::from("[");
    for &(first, last) in ranges {
        let last = char::from_u32(last).map_or(0xD7FF, u32::from);
        let _ = write!(regex, r"\x{{{first:X}}}-\x{{{last:X}}}");
    }
    regex + "]"
}
