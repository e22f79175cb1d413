//! How fast the parsers run. In each race rd is the first runner.

use std::slice;
use std::time::Duration;

use model::value::Value;
use peers::{calculator, json, lua};
use rd_benches::examples::calculator::grammar::calc;
use rd_benches::examples::json::{grammar::json as values, validator::json as validator};
use rd_benches::examples::lua::grammar::lua as chunks;
use rd_benches::inputs;
use rd_benches::table::Line;

use crate::race::{Referee, all, each};

const PEERS: [&str; 5] = ["rust-peg", "winnow", "pest", "chumsky", "LALRPOP with Logos"];

/// The times of a race on each JSON file, with the file's name.
fn on_json_files<const N: usize>(
    race: impl Fn(&String) -> Option<[Duration; N]>,
) -> Vec<(String, [Duration; N])> {
    inputs::json().into_iter().filter_map(|(name, text)| Some((name, race(&text)?))).collect()
}

/// Our time over that of the runner whom `theirs` picks, in geometric mean.
fn mean<const N: usize>(
    races: &[(String, [Duration; N])],
    theirs: impl Fn(&[Duration; N]) -> Duration,
) -> f64 {
    let ratios = races.iter().map(|(_, times)| times[0].div_duration_f64(theirs(times)));
    ratios.product::<f64>().powf(1.0 / races.len() as f64)
}

/// The fastest of the [`PEERS`], whose times follow ours.
fn fastest(times: &[Duration]) -> (&'static str, Duration) {
    PEERS.into_iter().zip(times[1..].iter().copied()).min_by_key(|it| it.1).unwrap()
}

pub fn json_validation(referee: Referee) {
    let races = on_json_files(|text| {
        let check = || {
            for (text, is_valid) in [(text.as_str(), true), (&text[..text.len() - 2], false)] {
                assert_eq!(validator::value(text).is_ok(), is_valid);
                assert_eq!(json::serde_json::validate(text), is_valid);
            }
        };
        let texts = slice::from_ref(text);
        referee
            .race(check, [each(texts, validator::value), each(texts, json::serde_json::validate)])
    });
    let against = "serde_json `IgnoredAny`";
    for (name, [ours, theirs]) in &races {
        Line::ratio(format!("Validate {name}"), against, *ours, *theirs).print();
    }
    if !races.is_empty() {
        Line::new("Validate JSON, mean", against, mean(&races, |it| it[1])).print();
    }
}

pub fn json_values(referee: Referee) {
    type Parser = fn(&str) -> Result<Value<'_>, String>;
    let parsers: [Parser; 7] = [
        |src| values::value(src).map_err(|error| error.to_string()),
        json::peg::parse,
        json::winnow::parse,
        json::pest::parse,
        json::chumsky::parse,
        json::lalrpop::parse,
        json::serde_json::parse,
    ];
    let races = on_json_files(|text| {
        let check = || {
            let ours = values::value(text).unwrap();
            assert!(parsers.iter().all(|parse| parse(text).unwrap() == ours));
        };
        referee.race(check, parsers.map(|parse| each(slice::from_ref(text), parse)))
    });
    for (name, times) in &races {
        let (peer, theirs) = fastest(times);
        let against = format!("the fastest peer, {peer}");
        Line::ratio(format!("To a value, {name}"), against, times[0], theirs).print();
    }
    if !races.is_empty() {
        let work = "JSON to a value, mean";
        let best = mean(&races, |times| fastest(times).1);
        Line::new(work, "the fastest peer on each", best).print();
        for (index, peer) in PEERS.into_iter().chain(["serde_json"]).enumerate() {
            Line::new(work, peer, mean(&races, |times| times[index + 1])).print();
        }
    }
}

pub fn json_trees(referee: Referee) {
    let tree = |text| validator::value_parser().tree(text);
    let files = inputs::json();
    let mut races = Vec::new();
    for (name, text) in &files {
        let check = || {
            let tree = tree(text);
            assert!(tree.errors().is_empty() && tree.text() == *text);
            let ours = tree.root().descendants().filter(|it| it.name() == "member");
            let theirs = json::pest::pairs(text).unwrap().flatten();
            let theirs = theirs.filter(|it| it.as_rule() == json::pest::Rule::member);
            assert!(ours.map(|it| it.text()).eq(theirs.map(|it| it.as_str())));
        };
        let texts = slice::from_ref(text);
        let times = referee.race(check, [each(texts, tree), each(texts, json::pest::pairs)]);
        races.extend(times.map(|times| (name.clone(), times)));
    }
    for (name, [ours, theirs]) in &races {
        Line::ratio(format!("To a lossless tree, {name}"), "pest's pairs", *ours, *theirs).print();
    }
    if !races.is_empty() {
        let mean = mean(&races, |times| times[1]);
        Line::new("JSON to a lossless tree, mean", "pest's pairs", mean).print();
    }
}

pub fn lua_syntax(referee: Referee) {
    let texts = &inputs::lua();
    let agree = |text: &String| chunks::chunk(text).unwrap() == lua::lalrpop::parse(text).unwrap();
    let runners = [each(texts, chunks::chunk), each(texts, lua::lalrpop::parse)];
    if let Some([ours, theirs]) = referee.race(|| assert!(texts.iter().all(agree)), runners) {
        Line::ratio("Lua files to an AST", "LALRPOP with Logos", ours, theirs).print();
    }
}

pub fn lua_trees(referee: Referee) {
    let (texts, tree) = (&inputs::lua(), |text| chunks::chunk_parser().tree(text));
    let check = || {
        for text in texts {
            let tree = tree(text);
            assert!(tree.errors().is_empty() && tree.text() == *text);
            assert!(lua::full_moon::tree(text).unwrap().to_string() == *text);
        }
    };
    let runners = [each(texts, tree), each(texts, lua::full_moon::tree)];
    if let Some([ours, theirs]) = referee.race(check, runners) {
        Line::ratio("Lua files to a lossless tree", "full_moon", ours, theirs).print();
    }
}

pub fn expressions(referee: Referee) {
    let texts = &inputs::expressions();
    let chumsky = calculator::chumsky::evaluator();
    let parsers: [&dyn Fn(_) -> Option<i64>; 6] = [
        &|src| calc::expr(src).ok(),
        &calculator::peg::evaluate,
        &calculator::winnow::evaluate,
        &calculator::pest::evaluate,
        &chumsky,
        &calculator::lalrpop::evaluate,
    ];
    let check = || {
        for text in texts {
            let ours = calc::expr(text).unwrap();
            assert!(parsers.iter().all(|parse| parse(text) == Some(ours)), "{text}");
        }
    };
    if let Some(times) = referee.race(check, parsers.map(|parse| all(texts, parse))) {
        let (peer, theirs) = fastest(&times);
        let against = format!("the fastest peer, {peer}");
        Line::ratio("100,000 expressions of 30 bytes", against, times[0], theirs).print();
    }
}
