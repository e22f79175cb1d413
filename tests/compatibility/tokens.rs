//! The forms for tokens that depend on their place. Later releases must compile this and pass it as it is.

use rd_runtime::grammar;

grammar! {
    mod places;
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    token WHOLE = r"[0-9]+\.(?![.0-9])";
    token LABEL = r"@[a-z]+(?=:)";
    token HEADING = r"^#\b";
    token TEXT = fenced(r"<<([A-Z]+)$", r"^[ \t]*$1$");
    #[contextual] token REGEX = r"/[^/\n]+/";
    line_end ";" after NAME NUMBER WHOLE REGEX TEXT;

    pub lines: Vec<Vec<&'src str>> ::= (operands:operand ++ ("/" | "..") ";" => { operands })*;
    operand: &'src str ::= NAME | NUMBER | WHOLE | REGEX | TEXT | l:LABEL ":" => { l } | HEADING n:NAME => { n };
}

grammar! {
    mod trivia;
    pub gaps: Vec<u8> ::= (gap:gap "x" => { gap })*;
    gap: u8 ::= &line_break => { 2 } | !line_break &space => { 1 } | !space => { 0 };
    pub is_last: Vec<bool> ::= ("x" last:last => { last })+;
    last: bool ::= &end_of_input => { true } | !end_of_input => { false };
}

#[test]
fn tokens_that_depend_on_their_place() {
    let lines =
        places::lines("a / b / c\n/x/ / 1.\n0..n\n#h / @l: / d\n<<END\nENDING\n END").unwrap();
    let expected = ["a b c", "/x/ 1.", "0 n", "h @l d", "<<END\nENDING\n END"];
    assert_eq!(lines.iter().map(|line| line.join(" ")).collect::<Vec<_>>(), expected);
}

#[test]
fn guards_on_trivia() {
    assert_eq!(trivia::gaps("xx x\nx"), Ok(vec![0, 0, 1, 2]));
    assert_eq!(trivia::is_last("x x"), Ok(vec![false, true]));
}
