//! The time for an input with one mistake, over that for the sound input.

use rd_benches::examples::json::validator::json;
use rd_benches::examples::lua::grammar::lua;
use rd_benches::inputs;
use rd_benches::table::Line;

use crate::race::{Referee, each};

pub fn measure(referee: Referee) {
    let [.., (_, twitter)] = inputs::json();
    let mut files = inputs::lua();
    files.retain(|text| !text.starts_with('#'));
    let long: String = files.iter().step_by(10).map(|text| format!("do {text}\nend\n")).collect();

    let texts = [vec![format!("{twitter},")], vec![twitter]];
    compare(
        referee,
        "A plain parse that fails at its end, JSON",
        &texts,
        json::value,
        Result::is_err,
    );
    let texts = [vec![format!("{long})")], vec![long.clone()]];
    compare(
        referee,
        "A plain parse that fails at its end, Lua",
        &texts,
        lua::chunk,
        Result::is_err,
    );

    for (name, sound) in [("each Lua file", files), ("a long Lua text", vec![long])] {
        let pairs = sound.into_iter().filter_map(|text| Some((broken_in_the_middle(&text)?, text)));
        let (broken, sound): (Vec<String>, Vec<String>) = pairs.unzip();
        let texts = [broken, sound];
        let work = format!("A tree of {name} with one mistake in the middle");
        let tree = |src| lua::chunk_parser().tree(src);
        compare(referee, &work, &texts, tree, |tree| !tree.errors().is_empty());
    }
}

/// The text with a `)` before the first line of its second half at which that is a mistake.
fn broken_in_the_middle(text: &str) -> Option<String> {
    let lines = text.match_indices('\n').map(|(at, _)| at + 1).filter(|&at| 2 * at >= text.len());
    lines
        .map(|at| format!("{}) {}", &text[..at], &text[at..]))
        .find(|broken| lua::chunk(broken).is_err())
}

fn compare<'a, T>(
    referee: Referee,
    work: &str,
    [broken, sound]: &'a [Vec<String>; 2],
    read: impl Fn(&'a str) -> T + Copy + 'a,
    has_failed: fn(&T) -> bool,
) {
    let check = || {
        assert!(broken.iter().all(|text| has_failed(&read(text))));
        assert!(!sound.iter().any(|text| has_failed(&read(text))));
    };
    if let Some([broken, sound]) = referee.race(check, [each(broken, read), each(sound, read)]) {
        Line::ratio(work, "the sound input", broken, sound).print();
    }
}
