//! The example `uri`, which returns the parts, against peers that only recognise.

use peers::uri::{peg, pest};
use rd_benches::examples::uri::grammar::uri;
use rd_benches::inputs::{self, URIS};
use rd_benches::table::Line;

use crate::race::{Referee, all};

pub fn measure(referee: Referee) {
    let texts = inputs::uris();
    let check = || {
        for text in &texts {
            assert!(
                uri::reference(text).is_ok() && peg::recognises(text) && pest::recognises(text),
                "{text}"
            );
        }
    };
    let runners = [
        all(&texts, &uri::reference),
        all(&texts, &peg::recognises),
        all(&texts, &pest::recognises),
    ];
    if let Some([ours, peg, pest]) = referee.race(check, runners) {
        let work = format!("{URIS} URIs, recognised");
        Line::ratio(&work, "rust-peg", ours, peg).print();
        Line::ratio(&work, "pest", ours, pest).print();
    }
}
