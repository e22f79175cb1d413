//! Reading ahead: its time for each token at ten times the length, and how soon it gives up.

use std::slice;

use rd_benches::hard::ordered;
use rd_benches::table::Line;
use rd_runtime::{Error, ErrorKind};

use crate::race::{Referee, each};

const TIMES: usize = 10;
/// The plain length, in pieces. Ten times as many levels fit the stack of the main thread.
const PIECES: usize = 500;

/// A name, and an input of so many pieces. Each is one stretch in which a choice stays open.
type Shape = (&'static str, fn(usize) -> String);

const SHAPES: [Shape; 4] = [
    ("a chain of `else if`", |count| {
        "if (a) ".to_owned() + &"if (a) b; else ".repeat(count) + "c;"
    }),
    ("nested brackets", |count| "(".repeat(count) + "a" + &")".repeat(count) + ";"),
    ("a long sum", |count| "(a".to_owned() + &" + a.b".repeat(count) + ");"),
    ("a list of lists", |count| "a b; a.b;".repeat(count)),
];

fn parse(src: &str) -> Result<(), Error> {
    ordered::script_parser().nesting_limit(usize::MAX).parse(src)
}

pub fn measure(referee: Referee) {
    for (name, shape) in SHAPES {
        let texts = [PIECES * TIMES, PIECES].map(shape);
        let check = || texts.iter().for_each(|text| parse(text).unwrap());
        let runners = texts.each_ref().map(|text| each(slice::from_ref(text), parse));
        if let Some(times) = referee.race(check, runners) {
            let [long, short] =
                [0, 1].map(|at| times[at].as_secs_f64() * 1e9 / texts[at].len() as f64);
            Line::new(format!("Ten times {name}, `#[ordered]`"), "the plain size", long / short)
                .from(format!("{long:.1} ns/B"), format!("{short:.1} ns/B"))
                .print();
        }
    }
    let casts = ["(a) + ".repeat(1000) + "a;"];
    let check = || assert_eq!(parse(&casts[0]).unwrap_err().kind(), ErrorKind::TooComplex);
    if let Some([time]) = referee.race(check, [each(&casts, parse)]) {
        Line::new("Seconds to give up on 1,000 terms of `(a) + …`", "", time.as_secs_f64()).print();
    }
}
