//! Work grows linearly with the depth of nesting, in valid input and in input that is cut short.
//!
//! Work is counted, not timed: each reading of an opener by the lexer, each test of a condition,
//! also within a trial, and each action. A parser that tried alternatives afresh would take 2^200.

use std::cell::Cell;

use rd_runtime::{Error, ErrorKind, grammar};

use crate::depth::nest;

thread_local! {
    static WORK: Cell<usize> = const { Cell::new(0) };
}

fn tick() -> bool {
    WORK.set(WORK.get() + 1);
    assert!(WORK.get() < 100_000, "the work is far from linear");
    true
}

fn counted(_: &str, _: &str) -> Option<usize> {
    tick().then_some(0)
}

/// The second hundred levels cost no more than the first.
fn assert_linear(parse: fn(&str) -> Result<(), Error>, closer: &str) {
    for closer in [closer, ""] {
        let work = |depth| {
            WORK.set(0);
            let result = parse(&nest("[", "a", closer, depth)).map_err(|error| error.kind());
            assert_eq!(result, if closer.is_empty() { Err(ErrorKind::Syntax) } else { Ok(()) });
            WORK.get()
        };
        let (shallow, middling, deep) = (work(4), work(102), work(200));
        assert!(
            deep >= 200 && deep - middling <= middling - shallow,
            "{shallow} {middling} {deep}"
        );
    }
}

#[test]
fn a_list_that_ends_with_its_element() {
    grammar! {
        mod g;
        token NAME = r"[a-z]+";
        token OPEN = r"\[" => counted;
        sum ::= (item "+")* item => { tick(); };
        item ::= NAME | OPEN sum "]";
    }
    assert_linear(g::sum, "]");
}

#[test]
fn backtracking_whose_first_attempt_fails_late() {
    grammar! {
        mod g;
        token OPEN = r"\[" => counted;
        #[backtrack]
        item ::= OPEN inner "]" "!" | OPEN inner "]" "?" | OPEN inner "]" ("!" | "?" | ".") | "a";
        inner ::= &{ tick() } item;
    }
    assert_linear(g::item, "].");
}

#[test]
fn guards_within_guards() {
    grammar! {
        mod g;
        token OPEN = r"\[" => counted;
        item ::= &(list "=") list "=" "a" | !(list "!") list | list "!" | "a";
        list ::= &{ tick() } OPEN item "]";
    }
    assert_linear(g::item, "]");
}

rd_runtime::grammar! {
    #[ordered]
    mod suffixes;
    pub lines: Vec<bool> ::= all:line* => { all };
    line: bool ::= one x* "a" x{40} ";" => { true } | two x* ";" => { false };
    one ::= empty => {};
    two ::= empty => {};
    x ::= "a" | "b";
}

/// Nearly each token makes a new state of some twenty readings, so the DFA of predictions fills up midway.
#[test]
fn predictions_stay_right_when_their_dfa_starts_afresh() {
    let mut state = 1_u64;
    let mut letter = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        if state >> 63 == 0 { 'a' } else { 'b' }
    };
    let lines: Vec<String> = (0..400).map(|_| (0..150).map(|_| letter()).collect()).collect();
    let wanted = lines.iter().map(|line| line.as_bytes()[150 - 41] == b'a').collect();
    assert_eq!(suffixes::lines(&(lines.join(";") + ";")), Ok(wanted));
}
