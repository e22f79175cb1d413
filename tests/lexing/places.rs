//! Tokens that depend on their place, against a lexer that asks Earley's recogniser what can come next.
//!
//! That lexer tries every length of every pattern with regex-automata, and tests assertions by hand.

use std::cmp::Reverse;

use rd_runtime::ErrorKind;
use regex_automata::nfa::thompson::pikevm::PikeVM;

use crate::compiler::try_compile;
use crate::rng::{Rng, seeds};
use crate::support::earley::Earley;
use crate::support::grammar::{Token, name};
use crate::support::random::{self, Forms};

/// How a pattern spells an assertion, and whether it holds between two texts.
type Assertion = (&'static str, fn(&str, &str) -> bool);

fn is_boundary(before: &str, after: &str) -> bool {
    before.ends_with(char::is_alphabetic) != after.starts_with(char::is_alphabetic)
}

const NONE: Assertion = ("", |_, _| true);
const STARTS: [Assertion; 3] = [
    ("^", |before, _| before.is_empty() || before.ends_with('\n')),
    (r"\b", is_boundary),
    (r"\B", |before, after| !is_boundary(before, after)),
];
const ENDS: [Assertion; 6] = [
    ("$", |_, after| after.is_empty() || after.starts_with('\n') || after.starts_with("\r\n")),
    (r"\b", is_boundary),
    ("(?!/)", |_, after| !after.starts_with('/')),
    ("(?!-x|é)", |_, after| !after.starts_with("-x") && !after.starts_with('é')),
    ("(?=[x /])", |_, after| after.starts_with(['x', ' ', '/'])),
    (r"(?=-|\z)", |_, after| after.is_empty() || after.starts_with('-')),
];

const LITERALS: [&str; 6] = ["/", "-", "--", "x", "xé", "\n"];
/// Regular expressions that overlap each other and the literals, with texts that they match.
const REGEXES: [(&str, [&str; 2]); 7] = [
    ("[xé]+", ["éx", "xx"]),
    ("[xé]", ["x", "é"]),
    ("/[^/\n]+/", ["/x/", "/- é/"]),
    ("-?é+", ["-é", "éé"]),
    ("[^\n]+", ["x/ -", "-"]),
    ("[-/]+", ["/-", "//"]),
    ("x(-x)*", ["x-x", "x"]),
];

struct Pattern {
    token: Token,
    declaration: String,
    is_literal: bool,
    is_contextual: bool,
    whole: PikeVM,
    assertions: [Assertion; 2],
    samples: [&'static str; 2],
}

impl Pattern {
    fn new(token: Token, rng: &mut Rng) -> Self {
        let (is_literal, is_contextual, literal) =
            (rng.chance(35), rng.chance(45), *rng.pick(&LITERALS));
        let (text, samples) =
            if is_literal { (literal, [literal; 2]) } else { *rng.pick(&REGEXES) };
        let mut assertion = |all: &[Assertion], percent| {
            if !is_literal && rng.chance(percent) { *rng.pick(all) } else { NONE }
        };
        let assertions = [assertion(&STARTS, 15), assertion(&ENDS, 30)];
        let written = match is_literal {
            true => format!("{text:?}"),
            false => format!("r\"{}{text}{}\"", assertions[0].0, assertions[1].0),
        };
        let declaration = format!(
            "{} token T{} = {written};\n",
            if is_contextual { "#[contextual]" } else { "" },
            token as u32
        );
        let whole = PikeVM::new(&format!(r"\A(?:{text})\z")).unwrap();
        Self { token, declaration, is_literal, is_contextual, whole, assertions, samples }
    }

    fn longest(&self, src: &str, start: usize) -> Option<usize> {
        let holds = |assertion: Assertion, at: usize| assertion.1(&src[..at], &src[at..]);
        let mut cache = self.whole.create_cache();
        let mut ends = (start + 1..=src.len()).rev().filter(|&end| src.is_char_boundary(end));
        let end = ends.find(|&end| {
            holds(self.assertions[1], end) && self.whole.is_match(&mut cache, &src[start..end])
        });
        end.filter(|_| holds(self.assertions[0], start))
    }
}

#[derive(Debug, PartialEq)]
enum Verdict {
    /// The start and end of each token.
    Sentence(Vec<(usize, usize)>),
    MisplacedAt(usize),
    NoToken,
    EndsEarly,
}

/// The verdict, and how many of its tokens a lexer that tries every pattern would read otherwise.
fn judge(patterns: &[Pattern], earley: &mut Earley<'_>, src: &str) -> (Verdict, usize) {
    let (mut at, mut spans, mut placed) = (0, Vec::new(), 0);
    earley.read(&[]);
    while let Some(first) = src[at..].chars().next() {
        let next = earley.next_tokens();
        let best = |is_tried: &dyn Fn(&Pattern) -> bool| {
            let tried = patterns.iter().enumerate().filter(|it| is_tried(it.1));
            tried
                .filter_map(|(index, it)| {
                    Some((it.longest(src, at)?, it.is_literal, Reverse(index), it.token))
                })
                .max()
        };
        let (ordinary, contextual) = (
            best(&|it| !it.is_contextual),
            best(&|it| it.is_contextual && next.contains(&it.token)),
        );
        let winner =
            contextual.max(ordinary.filter(|it| contextual.is_none() || next.contains(&it.3)));
        placed += usize::from(winner != best(&|_| true));
        at = match winner {
            Some((end, _, _, token)) if earley.push(token) => {
                spans.push((at, end));
                end
            }
            Some(_) => return (Verdict::MisplacedAt(at), placed),
            None if first.is_whitespace() => at + 1,
            None => return (Verdict::NoToken, placed),
        };
    }
    (if earley.accepts() { Verdict::Sentence(spans) } else { Verdict::EndsEarly }, placed)
}

fn verdict(parser: rd_cli::Parser<'_>, src: &str) -> Verdict {
    let tree = parser.tree(src);
    assert_eq!(
        (tree.text(), tree.errors().first()),
        (src.to_owned(), parser.parse(src).err().as_ref())
    );
    match tree.errors().first() {
        None => {
            let tokens = tree.root().tokens().filter(|token| !token.is_trivia());
            Verdict::Sentence(tokens.map(|token| (token.span().start, token.span().end)).collect())
        }
        Some(error) if error.kind() == ErrorKind::Lexical => Verdict::NoToken,
        Some(error) if error.span().is_empty() => Verdict::EndsEarly,
        Some(error) => Verdict::MisplacedAt(error.span().start),
    }
}

#[test]
fn random_grammars_are_lexed_as_their_sentences_go_on() {
    let (mut grammars, mut sentences, mut placed) = (0, 0, 0);
    for seed in seeds(400) {
        let rng = &mut Rng::new(seed);
        let grammar = random::plausible(rng, Forms::Ebnf, 24);
        let patterns: Vec<Pattern> =
            grammar.tokens().into_iter().map(|token| Pattern::new(token, rng)).collect();
        let rename = |rules: String, it: &Pattern| {
            rules.replace(&name(it.token), &format!("T{}", it.token as u32))
        };
        let declarations: String = patterns.iter().map(|it| &*it.declaration).collect();
        let text = format!(
            "#[ordered] mod m;\n{declarations}{}",
            patterns.iter().fold(grammar.to_string(), rename)
        );
        let Ok(compiled) = try_compile(&text).into_result() else { continue };
        let (interpreter, earley) =
            (rd_cli::Interpreter::new(&compiled).unwrap(), &mut Earley::new(&grammar));
        grammars += 1;
        for _ in 0..20 {
            let mut src = String::new();
            for token in earley.sentence(rng, 6).into_iter().take(12) {
                let own = patterns.iter().find(|it| it.token == token).unwrap();
                let pattern = if rng.chance(4) { rng.pick(&patterns) } else { own };
                src += *rng.pick(&pattern.samples);
                src += *rng.pick(&["", "", " ", " ", "\n", "\r\n"]);
            }
            let (expected, count) = judge(&patterns, earley, &src);
            assert_eq!(verdict(interpreter.first(), &src), expected, "seed {seed}\n{text}{src:?}");
            sentences += usize::from(matches!(expected, Verdict::Sentence(_)));
            placed += count;
        }
    }
    let counts =
        format!("{grammars} grammars, {sentences} sentences, {placed} tokens told by their place");
    println!("{counts}");
    assert!(grammars >= 200 && sentences >= 1000 && placed >= 1000, "{counts}");
}
