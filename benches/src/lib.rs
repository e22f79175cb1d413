//! What the benchmark's two programs share: rd's parsers, the inputs and the table.

pub mod hard;
pub mod inputs;
pub mod table;

/// The grammars of the examples, unchanged.
#[path = "../../examples"]
pub mod examples {
    pub mod calculator {
        pub mod grammar;
    }
    pub mod json {
        use model::value;

        pub mod grammar;
        pub mod validator;
    }
    pub mod lua {
        use model::{ast, strings};

        pub mod grammar;
    }
    pub mod uri {
        pub mod grammar;
    }
}
