//! Random lexer rules of ANTLR, against a matcher that tries every way.

use std::path::Path;

use rd_cli::Interpreter;
use rd_cli::import::{Format, import};
use rd_grammar::source::Source;
use rd_grammar::syntax;

use crate::random::Random;

/// Two of them need an escape in a regular expression, and one in a class.
const LETTERS: [char; 3] = ['a', '*', '^'];

enum Rule {
    Letter(char),
    Not(char),
    Any,
    Sequence(Vec<Rule>),
    Choice(Vec<Rule>),
    Repeat(Box<Rule>, char),
}

impl Rule {
    fn random(random: &mut Random, depth: usize) -> Self {
        let parts = |random: &mut Random| {
            (0..2 + random.below(2)).map(|_| Self::random(random, depth - 1)).collect()
        };
        match random.below(if depth == 0 { 4 } else { 10 }) {
            0 | 1 => Self::Letter(random.pick(&LETTERS)),
            2 => Self::Not(random.pick(&LETTERS)),
            3 => Self::Any,
            4 | 5 => Self::Sequence(parts(random)),
            6 | 7 => Self::Choice(parts(random)),
            _ => Self::Repeat(
                Box::new(Self::random(random, depth - 1)),
                random.pick(&['?', '*', '+']),
            ),
        }
    }

    fn spell(&self) -> String {
        let join = |parts: &[Self], between| {
            parts.iter().map(Self::spell).collect::<Vec<_>>().join(between)
        };
        match self {
            Self::Letter(letter) => format!("'{letter}'"),
            Self::Not(letter) => format!("~[{letter}]"),
            Self::Any => ".".to_owned(),
            Self::Sequence(parts) => format!("({})", join(parts, " ")),
            Self::Choice(parts) => format!("({})", join(parts, " | ")),
            Self::Repeat(part, times) => format!("({}){times}", part.spell()),
        }
    }

    fn matches(&self, text: &str) -> bool {
        match self {
            Self::Letter(letter) => text == letter.to_string(),
            Self::Not(letter) => text.len() == 1 && text != letter.to_string(),
            Self::Any => text.len() == 1,
            Self::Sequence(parts) => in_turn(parts, text),
            Self::Choice(parts) => parts.iter().any(|part| part.matches(text)),
            Self::Repeat(part, times) => {
                let goes_on = |cut| part.matches(&text[..cut]) && self.matches(&text[cut..]);
                (text.is_empty() && *times != '+')
                    || part.matches(text)
                    || (*times != '?' && (1..text.len()).any(goes_on))
            }
        }
    }
}

fn in_turn(parts: &[Rule], text: &str) -> bool {
    let Some((first, rest)) = parts.split_first() else { return text.is_empty() };
    (0..=text.len()).any(|cut| first.matches(&text[..cut]) && in_turn(rest, &text[cut..]))
}

/// Checks that exactly the `expected` ones of all short texts are one token.
fn compare(format: Format, grammar: &str, expected: impl Fn(&str) -> bool) {
    let imported =
        import(format, Source::new("g", grammar), None, &|_| Ok(None)).result.unwrap().text;
    let parsed = syntax::parse_text(Source::new("g", &imported), Path::new(""));
    let compiled = rd_grammar::compile(parsed).into_result().expect(&imported);
    let interpreter = Interpreter::new(&compiled).unwrap();
    let mut texts = vec![String::new()];
    for _ in 0..4 {
        texts = texts.iter().flat_map(|text| LETTERS.map(|it| format!("{text}{it}"))).collect();
        for text in &texts {
            assert_eq!(
                interpreter.first().parse(text).is_ok(),
                expected(text),
                "{text}\n{grammar}\n{imported}"
            );
        }
    }
}

#[test]
fn a_token_matches_what_its_rule_does() {
    let random = &mut Random(1);
    for _ in 0..60 {
        let rule = Rule::random(random, 3);
        compare(Format::Antlr, &format!("grammar G; s: T; T: {};", rule.spell()), |text| {
            rule.matches(text)
        });
    }
}

#[test]
fn a_lazy_loop_ends_at_the_first_closer() {
    let random = &mut Random(2);
    for _ in 0..40 {
        let body = Rule::random(random, 0);
        let closer =
            Rule::Sequence((0..=random.below(3)).map(|_| Rule::random(random, 0)).collect());
        let grammar = format!("grammar G; s: T; T: {}*? {};", body.spell(), closer.spell());
        let greedy = Rule::Sequence(vec![Rule::Repeat(Box::new(body), '*'), closer]);
        compare(Format::Antlr, &grammar, |text| {
            (1..=text.len()).find(|&end| greedy.matches(&text[..end])) == Some(text.len())
        });
    }
}

#[test]
fn an_exception_takes_texts_away() {
    let random = &mut Random(3);
    let spell = |rule: &Rule| rule.spell().replace('.', "[#x20-#x7E]").replace("~[", "[^");
    for _ in 0..40 {
        let (rule, excluded) = (Rule::random(random, 2), Rule::random(random, 2));
        let grammar =
            format!("s ::= t\nt ::= ({}) - ({}) | 'other'", spell(&rule), spell(&excluded));
        compare(Format::Ebnf, &grammar, |text| rule.matches(text) && !excluded.matches(text));
    }
}
