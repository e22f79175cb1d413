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
mod mistakes;
mod pairs;
mod random;
mod repairs;
mod soups;
mod stacks;
mod twins;
mod values;

use example::grammar::lua;
use rd_runtime::tree::{TokenRole, Visit};
use rd_runtime::{Error, Tree};

fn messages(errors: &[Error]) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}

/// The nodes and kinds of tokens of the sentence that a tree stands for.
fn shape<R>(tree: &Tree<'_, R>) -> String {
    let parts = tree.root().walk().map(|visit| match visit {
        Visit::Enter(node) => format!(" ({}", node.name()),
        Visit::Token(token) if matches!(token.role(), TokenRole::Matched | TokenRole::Missing) => {
            format!(" {}", token.name())
        }
        Visit::Token(_) => String::new(),
        Visit::Leave(_) => ")".to_owned(),
    });
    parts.collect::<String>().split_off(1)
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
