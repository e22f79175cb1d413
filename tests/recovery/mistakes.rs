//! The mistakes that people make, seeded, and how well a tree survives them.

use std::collections::HashSet;
use std::io::Write;
use std::ops::Range;

use rd_runtime::tree::{Node, Token, TokenRole, Visit};
use rd_runtime::{Tree, grammar};
use serde_json::{Value, json};

use crate::support::corpus::{Source, data, lua_files};
use crate::support::rng::{Rng, seeds};
use crate::{check_tree, lua, shape};

grammar! {
    #[tree]
    pub mod json_tree;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#;
    pub value ::= "null" | "true" | "false" | NUMBER | STRING
                | "[" value ** "," "]" | "{" member ** "," "}";
    member ::= STRING ":" value;
}

struct Language<R> {
    name: &'static str,
    tree: fn(&str) -> Tree<'_, R>,
    /// The rule that counts as a statement.
    statement: &'static str,
    closer: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    MissingCloser,
    LineCutShort,
    HalfTypedStatement,
    UnclosedString,
}

/// Text to put in place of some bytes.
struct Mistake {
    range: Range<usize>,
    text: String,
    /// Where the opener of a missing closer starts.
    opener: Option<usize>,
}

fn written<R>(node: Node<'_, R>) -> Vec<Token<'_, R>> {
    node.tokens().filter(|token| token.role() == TokenRole::Matched).collect()
}

/// Where the line that holds this offset starts, and where it ends.
fn line_around(src: &str, offset: usize) -> Range<usize> {
    let start = src[..offset].rfind('\n').map_or(0, |at| at + 1);
    start..src[offset..].find('\n').map_or(src.len(), |at| offset + at)
}

fn pick<T: Copy>(rng: &mut Rng, choices: impl Iterator<Item = T>) -> Option<T> {
    let choices: Vec<T> = choices.collect();
    (!choices.is_empty()).then(|| *rng.pick(&choices))
}

impl<R> Language<R> {
    /// A mistake of this kind, if the text has a place for one.
    fn mistake(&self, kind: Kind, tree: &Tree<'_, R>, rng: &mut Rng) -> Option<Mistake> {
        let (src, tokens) = (tree.source(), written(tree.root()));
        let deletion = |range| Mistake { range, text: String::new(), opener: None };
        let indentation = |offset| &src[line_around(src, offset).start..offset];
        Some(match kind {
            Kind::MissingCloser => {
                let closer = pick(rng, tokens.iter().filter(|token| token.text() == self.closer))?;
                let node = closer.parent()?;
                let first = written(node)[0];
                // The body of a Lua function begins with its parameters.
                let opener = match node.name() {
                    "funcbody" => {
                        written(node.parent()?).into_iter().find(|it| it.text() == "function")?
                    }
                    _ => first,
                };
                Mistake { opener: Some(opener.span().start), ..deletion(closer.span().range()) }
            }
            Kind::LineCutShort => {
                let starts = tokens.iter().map(|token| token.span().start);
                let start = pick(rng, starts.filter(|&at| !indentation(at).trim().is_empty()))?;
                let line = line_around(src, start);
                let last = tokens.iter().rfind(|token| token.span().start < line.end)?;
                deletion(start..last.span().end)
            }
            Kind::HalfTypedStatement => {
                let statements = || {
                    let all =
                        tree.root().descendants().filter(|node| node.name() == self.statement);
                    all.map(written).filter(|it| indentation(it[0].span().start).trim().is_empty())
                };
                let statements: Vec<_> = statements().collect();
                let (place, model) = (pick(rng, statements.iter())?, pick(rng, statements.iter())?);
                let (at, start) = (place[0].span().start, model[0].span().start);
                let ends = model[..model.len() - 1].iter().map(|token| token.span().end);
                let end = pick(rng, ends.filter(|&end| end <= line_around(src, start).end))?;
                let text = format!("{}\n{}", &src[start..end], indentation(at));
                Mistake { range: at..at, text, opener: None }
            }
            Kind::UnclosedString => {
                let strings = tokens.iter().filter(|token| token.text().starts_with(['"', '\'']));
                let end = pick(rng, strings)?.span().end;
                deletion(end - 1..end)
            }
        })
    }

    /// The statements with no repair in them: how far from the end each starts and ends, and how
    /// many statements it stands in.
    fn intact_statements(&self, tree: &Tree<'_, R>) -> HashSet<[usize; 3]> {
        let (mut intact, mut open, length) = (HashSet::new(), Vec::new(), tree.source().len());
        let (mut repairs, mut starts, mut end) = (0, Vec::new(), 0);
        for visit in tree.root().walk() {
            match visit {
                Visit::Enter(node) if node.name() == self.statement => {
                    open.push((repairs, starts.len()))
                }
                Visit::Leave(node) if node.name() == self.statement => {
                    let (before, first) = open.pop().unwrap();
                    if before == repairs {
                        intact.insert([length - starts[first], length - end, open.len()]);
                    }
                }
                Visit::Token(token) if token.role() == TokenRole::Matched => {
                    starts.push(token.span().start);
                    end = token.span().end;
                }
                Visit::Token(token) => repairs += usize::from(!token.is_trivia()),
                _ => {}
            }
        }
        intact
    }

    /// Makes a breaking mistake of each kind for each seed, and demands that nine in ten give one
    /// error. For a missing closer, the opener and the nesting must be right too.
    fn measure(&self, texts: &[String], count: u64) {
        use Kind::*;
        let mut shares = Vec::new();
        for kind in [MissingCloser, LineCutShort, HalfTypedStatement, UnclosedString] {
            let (mut good, mut later, mut intact) = (0, 0, 0);
            for seed in seeds(count) {
                let rng = &mut Rng::new(seed);
                let mut broken;
                let (sound, mistake, tree) = loop {
                    let sound = (self.tree)(rng.pick(texts).as_str());
                    let Some(mistake) = self.mistake(kind, &sound, rng) else { continue };
                    broken = sound.source().to_owned();
                    broken.replace_range(mistake.range.clone(), &mistake.text);
                    let tree = (self.tree)(&broken);
                    if !tree.errors().is_empty() {
                        break (sound, mistake, tree);
                    }
                };
                check_tree(&tree, &broken, tree.errors().first().cloned(), &broken);
                let opener = tree.errors()[0].related().map(|(span, _)| span.start);
                let is_good = tree.errors().len() == 1
                    && (kind != MissingCloser
                        || opener == mistake.opener && shape(&tree) == shape(&sound));
                good += usize::from(is_good);

                let rest = sound.source().len() - mistake.range.end;
                let mut statements = self.intact_statements(&sound);
                statements.retain(|statement| statement[0] <= rest);
                later += statements.len();
                intact += statements.intersection(&self.intact_statements(&tree)).count();
                self.save(kind, sound.source(), &broken, rest);
            }
            let (name, total) = (self.name, seeds(count).count());
            println!(
                "{name} {kind:?}: {good} of {total}; {intact} of {later} later statements intact"
            );
            shares.push(100 * good / total);
        }
        assert!(shares.iter().all(|&percent| percent >= 90), "{shares:?}");
    }

    /// Appends a case to the file `RD_MISTAKES`, for `benches/recovery.py`.
    fn save(&self, kind: Kind, sound: &str, broken: &str, rest: usize) {
        let Some(path) = std::env::var_os("RD_MISTAKES") else { return };
        let (language, kind) = (self.name, format!("{kind:?}"));
        let case = json!({ "language": language, "kind": kind, "sound": sound, "broken": broken, "rest": rest });
        let mut file = std::fs::File::options().create(true).append(true).open(path).unwrap();
        file.write_all(format!("{case}\n").as_bytes()).unwrap();
    }
}

fn measure_json(values: &[Value], count: u64) {
    let texts: Vec<String> = values.iter().map(|value| format!("{value:#}\n")).collect();
    Language {
        name: "json",
        tree: |src| json_tree::value_parser().tree(src),
        statement: "member",
        closer: "}",
    }
    .measure(&texts, count);
}

fn random_json(rng: &mut Rng, depth: usize) -> Value {
    let words = ["id", "name", "a b", "x, y", "http://host/{path}", ""];
    let items = 0..rng.within(1..=4);
    match if depth == 0 { rng.below(2) } else { rng.within(1..=4) } {
        0 => json!(rng.below(1000)),
        1 => json!(rng.pick(&words)),
        2 => items.map(|_| random_json(rng, depth - 1)).collect(),
        _ => items.map(|_| (*rng.pick(&words), random_json(rng, depth - 1))).collect(),
    }
}

#[test]
fn in_random_json() {
    let values: Vec<Value> = (0..40).map(|seed| random_json(&mut Rng::new(seed), 3)).collect();
    measure_json(&values, 100);
}

#[test]
#[ignore = "needs RD_DATA"]
fn in_the_json_of_shared_data() {
    let mut values = Vec::new();
    for (file, list) in [("twitter", "statuses"), ("citm_catalog", "performances")] {
        let text = Source::read(data(&format!("json/{file}.json"))).text;
        let whole: Value = serde_json::from_str(&text).unwrap();
        values.extend_from_slice(&whole[list].as_array().unwrap()[..100]);
    }
    measure_json(&values, 300);
}

#[test]
#[ignore = "needs RD_LUA_FILES"]
fn in_lua_files() {
    let texts: Vec<String> = lua_files().into_iter().map(|file| file.text).collect();
    let (name, statement, closer) = ("lua", "stat", "end");
    Language { name, tree: |src| lua::chunk_parser().tree(src), statement, closer }
        .measure(&texts, 300);
}
