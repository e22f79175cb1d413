//! Inputs on which a lexer that reads again after each late failure would take many minutes.

const LENGTH: usize = 100_000;

rd_runtime::grammar! {
    mod late;

    token RUN = r"a*b";
    token PAIRS = r"(cé)+d";
    token TRIPLES = r"(xxx)+y";
    token HERE = fenced(r"<(z+)>", "$1!");

    count: usize ::= empty => { 0 } | count:count one => { count + 1 };
    one ::= RUN | PAIRS | TRIPLES | HERE | "a" | "c" | "é" | "x";
}

#[test]
fn a_long_token_may_fail_late_again_and_again() {
    assert_eq!(late::count(&"a".repeat(LENGTH)), Ok(LENGTH));
    assert_eq!(late::count(&"cé".repeat(LENGTH / 2)), Ok(LENGTH));
    assert_eq!(late::count(&("a".repeat(LENGTH) + "$")).unwrap_err().column(), LENGTH + 1);
}

#[test]
fn a_dead_end_in_one_state_is_none_in_another() {
    for extra in 0..3 {
        assert_eq!(late::count(&("x".repeat(999 + extra) + "y")), Ok(extra + 1));
    }
}

#[test]
fn a_closer_may_overlap_itself() {
    let mark = "z".repeat(LENGTH / 2);
    assert_eq!(late::count(&format!("<{mark}>{mark}{mark}.z{mark}!a")), Ok(2));
    assert!(late::count(&format!("<{mark}>{mark}{mark}")).unwrap_err().is_incomplete());
}

#[test]
fn blank_lines_are_read_once() {
    rd_runtime::grammar! { #[indent] mod lines; all ::= ("a" NEWLINE)*; }
    assert_eq!(lines::all(&format!("a{}a", " \n".repeat(LENGTH))), Ok(()));
}

#[test]
fn a_long_match_may_lose_to_its_place_again_and_again() {
    rd_runtime::grammar! {
        mod placed;

        token WORD = r"f+";
        token LATE = r"a+(?=!)";
        token HERE = fenced(r"<(z+)>", r"z*$1 *!");
        #[contextual] token FLAG = "f";
        #[contextual] token REST = r"[(,)]+";

        count: usize ::= empty => { 0 } | count:count one => { count + 1 };
        one ::= FLAG | LATE | HERE | "a" | "," "," | "(" "," REST | ")" WORD;
    }
    assert_eq!(placed::count(&"f".repeat(LENGTH)), Ok(LENGTH));
    assert_eq!(placed::count(&"a".repeat(LENGTH)), Ok(LENGTH));
    assert_eq!(placed::count(&",".repeat(LENGTH)), Ok(LENGTH / 2));
    let mark = "z".repeat(LENGTH / 4);
    assert_eq!(placed::count(&format!("<{mark}>{mark}{mark} .{mark} !a")), Ok(2));
}
