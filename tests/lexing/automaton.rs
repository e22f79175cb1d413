//! The automaton agrees with regex-automata on the longest match.

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::{Anchored, Input, MatchKind};

use crate::compiler::{compile, refusals, try_compile};
use crate::rng::{Rng, seeds};
use crate::tables::tokens;

const LETTERS: [char; 12] = ['a', 'a', 'b', 'b', 'c', 'A', '0', '-', 'é', 'É', 'ж', '😀'];
const CLASSES: [&str; 9] = [
    "[ab]",
    "[^a]",
    "[a-c0]",
    ".",
    "[^-é]",
    "(?i:é)",
    "(?i:a)",
    r"\p{Cyrillic}",
    r"[\x{E0}-\x{1F600}]",
];

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let part = |rng: &mut Rng| pattern(rng, depth - 1);
    match rng.below(if depth == 0 { 3 } else { 9 }) {
        0 | 1 => rng.pick(&LETTERS).to_string(),
        2 => rng.pick(&CLASSES).to_string(),
        3..=5 => part(rng) + &part(rng),
        6 => format!("({}|{})", part(rng), part(rng)),
        _ => format!("({}){}", part(rng), rng.pick(&["*", "+", "?", "{2}", "{1,3}", "{2,}"])),
    }
}

fn text(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| rng.pick(&LETTERS)).collect()
}

/// A token, and an engine that gives its longest match.
struct Judge {
    name: String,
    is_literal: bool,
    engine: PikeVM,
}

impl Judge {
    fn length(&self, text: &str) -> Option<usize> {
        let input = Input::new(text).anchored(Anchored::Yes);
        self.engine.find(&mut self.engine.create_cache(), input).map(|found| found.end())
    }
}

#[test]
fn random_patterns_match_as_in_regex_automata() {
    let (mut grammars, mut compared) = (0, 0);
    for seed in seeds(400) {
        let mut rng = Rng::new(seed);
        let (mut grammar, mut judges) = (String::from("#[no_skip] mod m;"), Vec::new());
        for number in 0..rng.within(1..=4) {
            let (is_literal, length) = (rng.chance(30), rng.within(1..=3));
            let written = if is_literal { text(&mut rng, length) } else { pattern(&mut rng, 3) };
            grammar +=
                &format!("token T{number} = {}\"{written}\";", if is_literal { "" } else { "r" });
            let config = PikeVM::config().match_kind(MatchKind::All);
            let engine = PikeVM::builder().configure(config).build(&written).unwrap();
            judges.push(Judge { name: format!("T{number}"), is_literal, engine });
        }
        grammar += "s ::= T0;";
        let Ok(compiled) = try_compile(&grammar).into_result() else { continue };
        grammars += 1;
        for _ in 0..6 {
            let src = text(&mut rng, 12);
            let mut rest = src.as_str();
            for (name, text) in tokens(&compiled, &src) {
                // Of equals `max_by_key` takes the last, and the token declared first must win.
                let matches = judges.iter().rev().filter_map(|it| Some((it.length(rest)?, it)));
                match matches.max_by_key(|(length, judge)| (*length, judge.is_literal)) {
                    Some((length, judge)) => {
                        assert_eq!(
                            (name, text),
                            (&*judge.name, &rest[..length]),
                            "{grammar} {rest}"
                        );
                        compared += 1;
                    }
                    None => assert_eq!(name, "?", "{grammar} {rest}"),
                }
                rest = &rest[text.len()..];
            }
        }
    }
    assert!(grammars >= 200 && compared >= 2000, "{grammars} grammars, {compared} tokens");
}

#[test]
fn unicode_names_need_a_handful_of_states() {
    let compiled =
        compile(r#"mod m; token NAME = r"\p{XID_Start}\p{XID_Continue}*"; s ::= NAME*;"#);
    assert!(compiled.lexer.dfa.states.len() <= 5 && compiled.lexer.tables.classes <= 4);
    let names = [("NAME", "straße"), ("NAME", "名前1"), ("?", "€"), ("NAME", "e\u{301}")];
    assert_eq!(tokens(&compiled, "straße\u{2003}名前1€e\u{301}"), names);
}

#[test]
fn an_automaton_that_explodes_is_refused() {
    assert_eq!(refusals(r#"mod m; s ::= r"[ab]*a[ab]{20}";"#), ["limit"]);
    assert_eq!(refusals(r#"mod m; s ::= r"((a{1000}){1000}){1000}";"#), ["limit"]);
}

#[test]
fn hundreds_of_keywords_are_told_from_names() {
    let words: Vec<String> = (0..600).map(|number| format!("k{:x}", number * 7919)).collect();
    let choices = words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join("|");
    let compiled = compile(&format!(r#"#[ignore_case] mod m; s ::= r"\w+" | {choices};"#));
    for word in words {
        let (spelling, loud, longer) = (format!("{word:?}"), word.to_uppercase(), word + "_");
        assert_eq!(tokens(&compiled, &loud)[0].0, spelling);
        assert_eq!(tokens(&compiled, &longer), [(r#"r"\w+""#, &*longer)]);
    }
}
