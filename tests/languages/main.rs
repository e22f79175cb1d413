//! The languages of the examples, judged by known results and by other implementations.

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
        pub mod ast;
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
    let nest = |depth| [head, &open.repeat(depth), middle, &close.repeat(depth)].concat();
    let (shallow, deep) = (nest(200), nest(1_000_000));
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let results = thread.spawn(move || (parse(&shallow), parse(&deep).map_err(|it| it.kind())));
    let results = results.unwrap().join().unwrap();
    assert_eq!(results, (Ok(()), Err(rd_runtime::ErrorKind::TooDeep)), "{open}");
}
