//! Errors, recovery and completion.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../common/depth.rs"]
pub mod depth;
#[path = "../support/mod.rs"]
pub mod support;

#[path = "../../examples/lua"]
pub mod example {
    pub mod ast;
    pub mod grammar;
    pub mod strings;
}

mod completion;
mod errors;
mod guards;
mod lengths;
mod lua_files;
mod random;
mod repairs;
mod soups;
mod stacks;
mod twins;
mod values;

use example::grammar::lua;
use rd_runtime::tree::TokenRole;
use rd_runtime::{Error, Tree};

fn messages(errors: &[Error]) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}

/// Checks what holds for the tree of any input. `plain` is the error of the plain parse.
fn check_tree<R>(tree: &Tree<'_, R>, src: &str, plain: Option<Error>, name: &str) {
    assert_eq!(tree.text(), src, "{name}");
    assert_eq!(tree.errors().first(), plain.as_ref(), "{name}");
    assert!(tree.errors().is_sorted_by_key(|error| error.span().start), "{name}");
    let is_repair = |role| matches!(role, TokenRole::Skipped | TokenRole::Missing);
    assert!(plain.is_some() || !tree.root().tokens().any(|it| is_repair(it.role())), "{name}");
    assert_eq!(tree.root().span().range(), 0..src.len(), "{name}");
    for node in tree.root().descendants() {
        let mut offset = node.span().start;
        for child in node.children_with_trivia() {
            assert_eq!((child.span().start, child.parent()), (offset, Some(node)), "{name}");
            offset = child.span().end;
        }
        assert_eq!(offset, node.span().end, "{name}");
    }
}
