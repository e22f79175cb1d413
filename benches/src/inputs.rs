//! The texts that are parsed.

#[path = "../../tests/support/corpus.rs"]
mod corpus;
#[allow(dead_code)]
#[path = "../../tests/support/rng.rs"]
mod rng;

use rng::Rng;

pub const EXPRESSIONS: usize = 100_000;
const EXPRESSION_BYTES: usize = 30;

/// canada.json, citm_catalog.json and twitter.json, each with its name.
pub fn json() -> [(String, String); 3] {
    corpus::large_json_files()
        .map(|it| (it.path.file_stem().unwrap().display().to_string(), it.text))
}

pub fn lua() -> Vec<String> {
    corpus::lua_files().into_iter().map(|file| file.text).collect()
}

/// Seeded random arithmetic, such as `(41 + 7) * 305 - 12 / -6 + 980`. Each has a value.
pub fn expressions() -> Vec<String> {
    let rng = &mut Rng::new(0);
    let fits = |it: &String| {
        it.len() == EXPRESSION_BYTES && peers::calculator::peg::evaluate(it).is_some()
    };
    let made = std::iter::repeat_with(|| expression(rng, 4..=6)).filter(fits).take(EXPRESSIONS);
    // The copies lie side by side, so that a race does not time cache misses.
    made.collect::<Vec<_>>().clone()
}

fn expression(rng: &mut Rng, operands: std::ops::RangeInclusive<usize>) -> String {
    let mut text = String::new();
    for index in 0..rng.within(operands) {
        if index > 0 {
            text += *rng.pick(&[" + ", " - ", " * ", " / "]);
        }
        let most = *rng.pick(&[9, 99, 999]);
        text += &match rng.below(10) {
            0 => format!("({})", expression(rng, 2..=2)),
            1 => format!("-{}", rng.within(1..=most)),
            _ => rng.within(1..=most).to_string(),
        };
    }
    text
}
