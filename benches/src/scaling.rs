//! Time for each byte at ten times the input, over that at the plain size.

use rd_benches::examples::json::validator::json;
use rd_benches::examples::lua::grammar::lua;
use rd_benches::inputs;
use rd_benches::table::Line;

use crate::race::{Referee, each};

/// A language whose documents can be lengthened: `start`, any number of `unit`s, and `end`.
struct Language {
    name: &'static str,
    start: &'static str,
    unit: String,
    /// What breaks a document when it follows a unit.
    mistake: &'static str,
    end: &'static str,
    /// How many errors a parse reports, and a recovery.
    parse: fn(&str) -> usize,
    recover: fn(&str) -> usize,
}

pub fn measure(referee: Referee) {
    let [.., (_, twitter)] = inputs::json();
    let files = inputs::lua().into_iter().filter(|text| !text.starts_with('#')).step_by(10);
    let languages = [
        Language {
            name: "JSON",
            start: "[",
            unit: twitter + ",",
            mistake: ",",
            end: "0]",
            parse: |src| json::value(src).is_err().into(),
            recover: |src| json::value_parser().recover(src).1.len(),
        },
        Language {
            name: "Lua",
            start: "",
            unit: files.map(|text| format!("do {text}\nend\n")).collect(),
            mistake: ") ",
            end: "",
            parse: |src| lua::chunk(src).is_err().into(),
            recover: |src| lua::chunk_parser().recover(src).1.len(),
        },
    ];
    for Language { name, start, unit, mistake, end, parse, recover } in languages {
        let compare = |work: &str, run: fn(&str) -> usize, each_unit, last, errors: [usize; 2]| {
            let unit = [unit.as_str(), each_unit].concat();
            let [short, long] =
                [1, 10].map(|times| [[start, &unit.repeat(times), last, end].concat()]);
            let check = || assert_eq!([run(&short[0]), run(&long[0])], errors);
            if let Some([slow, quick]) = referee.race(check, [each(&long, run), each(&short, run)])
            {
                let per_byte = |time: std::time::Duration, text: &str| {
                    time.as_secs_f64() * 1e9 / text.len() as f64
                };
                let (long, short) = (per_byte(slow, &long[0]), per_byte(quick, &short[0]));
                Line::new(format!("Ten times the {name}, {work}"), "the plain size", long / short)
                    .from(format!("{long:.2} ns/B"), format!("{short:.2} ns/B"))
                    .at_most(1.15)
                    .print();
            }
        };
        compare("valid", parse, "", "", [0, 0]);
        compare("invalid", parse, "", mistake, [1, 1]);
        compare("recovery", recover, mistake, "", [1, 10]);
    }
}
