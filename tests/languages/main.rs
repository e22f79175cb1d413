//! The languages of the examples, judged by known results and by other implementations.

#[path = "../common/depth.rs"]
pub mod depth;
#[path = "../support/mod.rs"]
pub mod support;

#[path = "../../examples"]
mod examples {
    pub mod calculator {
        pub mod grammar;
    }
    pub mod json {
        pub mod grammar;
        pub mod validator;
        pub mod value;
    }
    pub mod kpl {
        pub mod grammar;
    }
    pub mod lua {
        pub mod ast;
        pub mod grammar;
        mod strings;
    }
    pub mod rpn {
        pub mod grammar;
    }
}

mod arithmetic;
mod json;
mod kpl;
mod lua;

/// Checks that 200 levels parse on a thread of 2 MiB, and that a million are refused there.
fn assert_nests(
    parse: fn(&str) -> Result<(), rd_runtime::Error>,
    [head, open, middle, close]: [&str; 4],
) {
    let parse_at = |levels| {
        let src = head.to_owned() + &depth::nest(open, middle, close, levels);
        parse(&src).map_err(|error| error.kind())
    };
    let results = depth::with_stack(2048, || (parse_at(200), parse_at(1_000_000)));
    assert_eq!(results, (Ok(()), Err(rd_runtime::ErrorKind::TooDeep)), "{open}");
}
