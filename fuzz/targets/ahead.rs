//! Any text through a parser that reads ahead, both as generated code and on the interpreter.

#![no_main]

use rd_cli::Interpreter;
use rd_runtime::ErrorKind;

rd_runtime::grammar! {
    #[tree]
    mod ahead;
    include "targets/ahead.rd";
}

thread_local! {
    static INTERPRETER: Interpreter<'static> = {
        let outcome = rd_fuzz::check_grammar(concat!("mod ahead;", include_str!("ahead.rd")));
        let compiled = outcome.unwrap().into_result().unwrap();
        Interpreter::new(Box::leak(Box::new(compiled))).unwrap()
    };
}

libfuzzer_sys::fuzz_target!(|src: &str| {
    let plain = ahead::block(src);
    let interpreted = INTERPRETER.with(|machine| rd_fuzz::check_parser(machine.first(), src));
    // The two take different amounts of stack, and of the budget for reading ahead.
    let mut errors = [&plain, &interpreted].into_iter().filter_map(|result| result.as_ref().err());
    if !errors.any(|error| matches!(error.kind(), ErrorKind::TooDeep | ErrorKind::TooComplex)) {
        assert_eq!(plain, interpreted);
    }
    rd_fuzz::check_tree(src, &ahead::block_parser().tree(src), plain.as_ref().err());
    let _ = ahead::block_parser().prefix(src);
});
