//! The texts that are parsed.

#[path = "../../tests/support/corpus.rs"]
mod corpus;
#[allow(dead_code)]
#[path = "../../tests/support/rng.rs"]
mod rng;

use rng::Rng;

pub const EXPRESSIONS: usize = 100_000;
const EXPRESSION_BYTES: usize = 30;
pub const URIS: usize = 10_000;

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

/// Seeded random links, such as `https://www.example.org/docs/index.html?q=parser#top`. One in ten is
/// relative, and one host in five is an address.
pub fn uris() -> Vec<String> {
    let rng = &mut Rng::new(0);
    (0..URIS).map(|_| uri(rng)).collect::<Vec<_>>().clone()
}

fn uri(rng: &mut Rng) -> String {
    let words = |rng: &mut Rng, count, separator| {
        let all = [
            "www",
            "api",
            "docs",
            "v2",
            "example",
            "static",
            "rust-lang",
            "2024",
            "caf%C3%A9",
            "a",
        ];
        (0..rng.within(count)).map(|_| *rng.pick(&all)).collect::<Vec<_>>().join(separator)
    };
    let mut text = String::new();
    if rng.chance(90) {
        text += *rng.pick(&["https://", "https://", "http://", "git+ssh://git@"]);
        text += &match rng.below(10) {
            0 => format!("192.168.{}.{}:8080", rng.below(256), rng.below(256)),
            1 => format!("[2001:db8::{:x}:{:x}]", rng.below(0x10000), rng.below(0x10000)),
            _ => words(rng, 1..=3, ".") + *rng.pick(&[".com", ".org", ".co.uk"]),
        };
    }
    text += &format!("/{}{}", words(rng, 0..=5, "/"), rng.pick(&["", "", ".html"]));
    if rng.chance(40) {
        text += &format!("?q={}&page={}", words(rng, 1..=3, "+"), rng.below(100));
    }
    if rng.chance(20) {
        text += &format!("#{}", words(rng, 1..=2, "-"));
    }
    text
}
