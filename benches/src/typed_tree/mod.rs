//! What `#[ast]` costs against types and actions that were written for speed.

use rd_benches::examples::lua::grammar::lua as by_hand;
use rd_benches::inputs;
use rd_benches::table::Line;

use crate::race::{Referee, each};

// The grammars `bare` and `boxed`.
include!(concat!(env!("OUT_DIR"), "/typed_lua.rs"));

pub fn measure(referee: Referee) {
    let texts = &inputs::lua();
    let check = || {
        for text in texts {
            let (bare, boxed) = (bare::chunk(text).unwrap(), boxed::chunk(text).unwrap());
            assert_eq!(bare.block.stats.len(), by_hand::chunk(text).unwrap().stats.len());
            // A `Box` prints as what it holds.
            assert!(format!("{bare:?}") == format!("{boxed:?}"));
        }
    };
    let runners = [
        ("Lua files to the types of `#[ast]`", each(texts, bare::chunk)),
        ("The same, with two rules `#[boxed]`", each(texts, boxed::chunk)),
    ];
    for (work, ours) in runners {
        if let Some([ours, theirs]) = referee.race(check, [ours, each(texts, by_hand::chunk)]) {
            Line::ratio(work, "rd, to the example's own AST", ours, theirs).print();
        }
    }
}
