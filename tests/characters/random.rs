//! Random items over three characters, against a matcher that tries every way.

use std::collections::BTreeSet;

use rd_cli::Interpreter;
use rd_runtime::tree::Visit;

use crate::compiler::try_compile;
use crate::rng::{Rng, seeds};

const ALPHABET: [char; 3] = ['a', 'b', 'é'];

enum Item {
    Literal(&'static str),
    Class(&'static str),
    Sequence(Box<Item>, Box<Item>),
    Choice(Box<Item>, Box<Item>),
    Count(Box<Item>, usize, Option<usize>),
    Except(Box<Item>, Box<Item>),
}

impl Item {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let part = |rng: &mut Rng| Box::new(Self::random(rng, depth - 1));
        match rng.below(if depth == 0 { 2 } else { 8 }) {
            0 => Self::Literal(["a", "b", "é", "ab", "aa", "bé"][rng.below(6)]),
            1 => Self::Class(["ab", "bé", "abé"][rng.below(3)]),
            2 | 3 => Self::Sequence(part(rng), part(rng)),
            4 => Self::Choice(part(rng), part(rng)),
            5 => Self::Except(part(rng), part(rng)),
            _ => {
                let (min, more) = (rng.below(3), rng.below(3));
                Self::Count(part(rng), min, rng.chance(50).then_some((min + more).max(1)))
            }
        }
    }

    /// In the notation, with some parts as regular expressions.
    fn spell(&self, rng: &mut Rng) -> String {
        match (self, self.regex().filter(|_| rng.chance(30))) {
            (_, Some(regex)) => format!("r\"{regex}\""),
            (Self::Literal(text), _) => format!("{text:?}"),
            (Self::Class(members), _) => format!("r\"[{members}]\""),
            (Self::Sequence(one, other), _) => format!("({} {})", one.spell(rng), other.spell(rng)),
            (Self::Choice(one, other), _) => format!("({} | {})", one.spell(rng), other.spell(rng)),
            (Self::Except(one, other), _) => format!("({} - {})", one.spell(rng), other.spell(rng)),
            (Self::Count(item, min, max), _) => {
                format!("({}{})", item.spell(rng), braces(*min, *max))
            }
        }
    }

    fn regex(&self) -> Option<String> {
        Some(match self {
            Self::Literal(text) => (*text).to_owned(),
            Self::Class(members) => format!("[{members}]"),
            Self::Sequence(one, other) => one.regex()? + &other.regex()?,
            Self::Choice(one, other) => format!("({}|{})", one.regex()?, other.regex()?),
            Self::Count(item, min, max) => format!("({}){}", item.regex()?, braces(*min, *max)),
            Self::Except(..) => return None,
        })
    }

    /// Where a match from `start` can end.
    fn ends(&self, text: &str, start: usize) -> BTreeSet<usize> {
        let after = |item: &Self, starts: &BTreeSet<usize>| -> BTreeSet<usize> {
            starts.iter().flat_map(|&start| item.ends(text, start)).collect()
        };
        let rest = &text[start..];
        match self {
            Self::Literal(word) => {
                rest.starts_with(word).then_some(start + word.len()).into_iter().collect()
            }
            Self::Class(members) => {
                let next = rest.chars().next().filter(|&next| members.contains(next));
                next.map(|next| start + next.len_utf8()).into_iter().collect()
            }
            Self::Sequence(one, other) => after(other, &one.ends(text, start)),
            Self::Choice(one, other) => &one.ends(text, start) | &other.ends(text, start),
            Self::Except(one, other) => &one.ends(text, start) - &other.ends(text, start),
            Self::Count(item, min, max) => {
                let (mut reached, mut ends) = (BTreeSet::from([start]), BTreeSet::new());
                for count in 0..=max.unwrap_or(min + rest.len()) {
                    ends.extend(reached.iter().filter(|_| count >= *min));
                    reached = after(item, &reached);
                }
                ends
            }
        }
    }
}

fn braces(min: usize, max: Option<usize>) -> String {
    format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string()))
}

/// Every text of up to four characters.
fn texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    for shorter in 0..1 + 3 + 9 + 27 {
        texts.extend(ALPHABET.map(|next| format!("{}{next}", texts[shorter])));
    }
    texts
}

#[test]
fn the_parser_accepts_just_what_the_item_matches() {
    let (texts, all) = (texts(), seeds(300));
    let mut judged = 0;
    for seed in all.clone() {
        let rng = &mut Rng::new(seed);
        let item = Item::random(rng, 3);
        let grammar = format!("#[characters] #[ordered] mod m; s ::= {};", item.spell(rng));
        let matches = |text: &str| item.ends(text, 0).contains(&text.len());
        let outcome = try_compile(&grammar);
        let Some(compiled) = outcome.compiled() else {
            let is_due =
                |code| ["empty_repetition", "bad_exception", "foreign_notation"].contains(&code);
            assert!(
                outcome.diagnostics.iter().all(|fault| is_due(fault.code.name())),
                "{grammar}\n{:?}",
                outcome.diagnostics
            );
            continue;
        };
        judged += 1;
        let interpreter = Interpreter::new(compiled).unwrap();
        for text in &texts {
            assert_eq!(
                interpreter.first().parse(text).is_ok(),
                matches(text),
                "{grammar} on {text:?}"
            );
        }
        for text in texts.iter().step_by(7) {
            let tree = interpreter.first().tree(text);
            let token_text = |visit| {
                if let Visit::Token(token) = visit {
                    Some(rd_runtime::tree::Token::text(token))
                } else {
                    None
                }
            };
            assert_eq!(
                tree.root().walk().filter_map(token_text).collect::<String>(),
                *text,
                "{grammar}"
            );
        }
    }
    assert!(judged * 3 > all.count() * 2, "only {judged} grammars compiled");
}
