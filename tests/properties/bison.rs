//! What Bison takes with no conflict, rd nearly always takes with no annotation.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::families::Family;
use crate::interpreted::{Tally, check};
use crate::support::grammar::Grammar;
use crate::support::rng::seeds;

#[test]
#[ignore = "needs bison"]
fn ninety_nine_in_a_hundred_lalr_grammars_are_accepted() {
    let wanted = seeds(1000);
    let mut seen = std::collections::BTreeSet::new();
    let clean = (wanted.start..)
        .map(|seed| (seed, Family::Bnf.grammar_with_one_entry(seed)))
        .filter(|(_, it)| it.rules.len() > 1 && seen.insert(it.yacc()) && bison_accepts(it));
    let (mut refused, count) = (Vec::new(), wanted.count());
    for (seed, grammar) in clean.take(count) {
        match check(&grammar, Family::Bnf, seed, &mut Tally::default()) {
            Ok(true) => {}
            Ok(false) => refused.push(grammar.to_string()),
            Err(fault) => panic!("RD_SEED={seed}\n{grammar}{fault}"),
        }
    }
    println!("{} of {count} were refused:\n\n{}", refused.len(), refused.join("\n"));
    assert!(refused.len() * 100 <= count);
}

fn bison_accepts(grammar: &Grammar) -> bool {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random.y");
    fs::write(&file, grammar.yacc()).unwrap();
    let mut bison = Command::new("bison");
    bison.args(["-fsyntax-only", "-Werror=conflicts-sr", "-Werror=conflicts-rr"]).arg(&file);
    let output = bison.env("LC_ALL", "C").output().expect("bison runs");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() || complaint.contains("conflict"), "{complaint}");
    output.status.success()
}
