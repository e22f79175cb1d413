//! The tests of rd through its public API, and of its manual.

/// Compiles and runs the Rust snippets of each page.
macro_rules! manual {
    ($($page:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $page {}
    )*};
}

manual! {
    readme: "../README.md",
    ast: "../docs/ast.md",
    characters: "../docs/characters.md",
    conflicts: "../docs/conflicts.md",
    limits: "../docs/limits.md",
    lexing: "../docs/lexing.md",
    notation: "../docs/notation.md",
    recovery: "../docs/recovery.md",
    trees: "../docs/trees.md",
    tutorial: "../docs/tutorial.md",
    migrating: "../docs/migrating.md",
}
