//! The `memory` rows. They have a program of their own, since counting slows the allocator.

use std::hint::black_box;

use allocation_counter::measure;
use rd_benches::examples::calculator::grammar::calc;
use rd_benches::examples::json::validator::json;
use rd_benches::examples::lua::grammar::lua;
use rd_benches::table::Line;
use rd_benches::{hard, inputs};
use rd_runtime::Tree;

fn main() {
    let (documents, expressions) = (inputs::json().map(|(_, text)| text), inputs::expressions());
    allocations("Allocations to validate the JSON files", &documents, |it| json::value(it).is_ok());
    allocations("Allocations for the expressions", &expressions, |it| calc::expr(it).is_ok());
    tree_size("Bytes for each node or token, JSON", &documents, |it| json::value_parser().tree(it));
    tree_size("Bytes for each node or token, Lua", &inputs::lua(), |it| {
        lua::chunk_parser().tree(it)
    });
    macro_rules! reading_ahead {
        ($($what:literal: $grammar:ident),*) => {$(
            peak($what, |it| hard::$grammar::script(it).is_ok(), |it| {
                !hard::$grammar::script_parser().complete(it, it.len()).is_empty()
            });
        )*};
    }
    reading_ahead!("a guard": guarded, "`#[backtrack]`": backtracking, "a Rust condition": conditional);
}

fn allocations(work: &str, texts: &[String], parse: fn(&str) -> bool) {
    let counted = measure(|| assert!(texts.iter().all(|text| parse(black_box(text)))));
    Line::new(work, "", counted.count_total as f64).print();
}

/// All the heap that the finished trees hold, over their nodes, tokens and trivia.
fn tree_size<R: Copy>(work: &str, texts: &[String], parse: fn(&str) -> Tree<'_, R>) {
    let mut trees = Vec::with_capacity(texts.len());
    let bytes = measure(|| trees.extend(texts.iter().map(|text| parse(text)))).bytes_current;
    let count =
        |tree: &Tree<'_, R>| tree.root().descendants().count() + tree.root().tokens().count();
    Line::new(work, "", bytes as f64 / trees.iter().map(count).sum::<usize>() as f64).print();
}

/// The most heap, in megabytes, that a parse of 20 MB of short statements takes beside them: sound,
/// broken at the end, or completed there.
fn peak(means: &str, parse: fn(&str) -> bool, complete: fn(&str) -> bool) {
    let sound = "a = b.c; b.c;\n".repeat(20_000_000 / 14);
    let broken = sound.clone() + "a = ;";
    let runs: [&dyn Fn() -> bool; 3] =
        [&|| parse(&sound), &|| !parse(&broken), &|| complete(&sound)];
    let bytes = runs.map(|run| measure(|| assert!(run())).bytes_max).into_iter().max().unwrap();
    Line::new(
        format!("Megabytes beside 20 MB of statements, with {means}"),
        "",
        bytes as f64 / 1e6,
    )
    .print();
}
