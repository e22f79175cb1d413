//! Time for each byte at ten times the input, over that at the plain size.

use std::slice;
use std::time::Duration;

use rd_benches::examples::json::validator::json;
use rd_benches::examples::lua::grammar::lua;
use rd_benches::inputs;
use rd_benches::table::Line;
use rd_runtime::{Error, Tree};

use crate::race::{Referee, each};

const TIMES: usize = 10;
/// The first mistake of a text has nothing before it and is cheaper to repair, so even the plain
/// size needs several. Ten times as many must stay below the 100 that a parse reports.
const FILES_IN_A_PIECE: usize = 5;

/// Anything at all. It is kept so that dropping it is not timed.
trait Built {}

impl<T> Built for T {}

/// A way to read a text. It gives the number of errors, and what it built.
type Reader = fn(&str) -> (usize, Box<dyn Built + '_>);

/// A language whose documents can be lengthened: `start`, any number of copies of its `pieces`,
/// and `end`.
struct Language {
    name: &'static str,
    start: &'static str,
    pieces: Vec<String>,
    /// What breaks a document when it stands before or after a piece.
    mistake: &'static str,
    end: &'static str,
    parse: Reader,
    recover: Reader,
    tree: Reader,
}

#[derive(Clone, Copy)]
enum Mistakes {
    None,
    AtTheEnd,
    BeforeEachPiece,
}

pub fn measure(referee: Referee) {
    let [.., (_, twitter)] = inputs::json();
    let files = inputs::lua().into_iter().filter(|text| !text.starts_with('#')).step_by(10);
    let blocks: Vec<String> = files.map(|text| format!("do {text}\nend\n")).collect();
    let languages = [
        Language {
            name: "JSON",
            start: "[",
            pieces: vec![twitter + ","],
            mistake: ",",
            end: "0]",
            parse: |src| parsed(json::value(src)),
            recover: |src| recovered(json::value_parser().recover(src)),
            tree: |src| tree(json::value_parser().tree(src)),
        },
        Language {
            name: "Lua",
            start: "",
            pieces: blocks.chunks(FILES_IN_A_PIECE).map(<[String]>::concat).collect(),
            mistake: ") ",
            end: "",
            parse: |src| parsed(lua::chunk(src)),
            recover: |src| recovered(lua::chunk_parser().recover(src)),
            tree: |src| tree(lua::chunk_parser().tree(src)),
        },
    ];
    for language in &languages {
        language.compare(referee, "valid", language.parse, Mistakes::None);
        language.compare(referee, "invalid", language.parse, Mistakes::AtTheEnd);
        language.compare(referee, "recovery", language.recover, Mistakes::BeforeEachPiece);
        language.compare(referee, "valid, to a tree", language.tree, Mistakes::None);
        language.compare(referee, "recovery to a tree", language.tree, Mistakes::BeforeEachPiece);
    }
}

impl Language {
    fn compare(&self, referee: Referee, work: &str, read: Reader, mistakes: Mistakes) {
        let [(short, few), (long, many)] = [1, TIMES].map(|copies| self.document(copies, mistakes));
        let check = || assert_eq!([read(&short).0, read(&long).0], [few, many]);
        let runners = [&long, &short].map(|text| each(slice::from_ref(text), read));
        if let Some([of_long, of_short]) = referee.race(check, runners) {
            let (long, short) = (per_byte(of_long, &long), per_byte(of_short, &short));
            Line::new(
                format!("Ten times the {}, {work}", self.name),
                "the plain size",
                long / short,
            )
            .from(format!("{long:.2} ns/B"), format!("{short:.2} ns/B"))
            .print();
        }
    }

    /// A document, and the number of its mistakes.
    fn document(&self, copies: usize, mistakes: Mistakes) -> (String, usize) {
        let (before_each, at_end, count) = match mistakes {
            Mistakes::None => ("", "", 0),
            Mistakes::AtTheEnd => ("", self.mistake, 1),
            Mistakes::BeforeEachPiece => (self.mistake, "", copies * self.pieces.len()),
        };
        let unit: String = self.pieces.iter().flat_map(|piece| [before_each, piece]).collect();
        let body = unit.repeat(copies);
        ([self.start, &body, at_end, self.end].concat(), count)
    }
}

fn per_byte(time: Duration, text: &str) -> f64 {
    time.as_secs_f64() * 1e9 / text.len() as f64
}

fn parsed<'src, T: 'src>(result: Result<T, Error>) -> (usize, Box<dyn Built + 'src>) {
    (result.is_err().into(), Box::new(result))
}

fn recovered<'src, T: 'src>(result: (T, Vec<Error>)) -> (usize, Box<dyn Built + 'src>) {
    (result.1.len(), Box::new(result))
}

fn tree<'src, R: 'src>(tree: Tree<'src, R>) -> (usize, Box<dyn Built + 'src>) {
    (tree.errors().len(), Box::new(tree))
}
