//! Small grammars with known right results, from textbooks and from users of other generators.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../common/depth.rs"]
pub mod depth;

mod choices;
mod linear;
mod nesting;
mod operators;
mod precedence;
mod reports;
mod scope;
mod sentences;
mod textbook;

/// Where an error is and what it expects, as `1:5 NUM "("`.
fn complaint<T: std::fmt::Debug>(result: Result<T, rd_runtime::Error>) -> String {
    let error = result.unwrap_err();
    let mut expected = error.expected().to_vec();
    expected.sort();
    format!("{}:{} {}", error.line(), error.column(), expected.join(" "))
}
