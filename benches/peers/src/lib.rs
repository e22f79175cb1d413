//! The measured languages, written with other parser libraries.

/// The integer arithmetic of the `calculator` example. An error of any kind is `None`.
pub mod calculator {
    pub mod chumsky;
    pub mod lalrpop;
    pub mod peg;
    pub mod pest;
    pub mod winnow;
}

/// JSON as RFC 8259 defines it.
pub mod json {
    use model::value;

    pub mod chumsky;
    pub mod lalrpop;
    pub mod peg;
    pub mod pest;
    pub mod serde_json;
    pub mod winnow;
}

/// Lua 5.4.
pub mod lua {
    use model::{ast, strings};

    pub mod full_moon;
    pub mod lalrpop;
}

/// TOML 1.0, recognised.
pub mod toml {
    pub mod peg;
    pub mod pest;
}

/// The URI references of RFC 3986, recognised.
pub mod uri {
    pub mod peg;
    pub mod pest;
}
