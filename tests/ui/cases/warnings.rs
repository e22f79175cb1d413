#![deny(warnings)]

use rd_runtime::grammar;

grammar! {
    mod unused_rule;
    pub greeting ::= "hello";
    farewell ::= "bye";
}

grammar! {
    mod unused_token;
    token COMMENT = r"//.*";
    greeting ::= "hello";
}

grammar! {
    mod unused_level;
    precedence { left "+"; left "*"; }
    expr ::= expr "+" expr | "1";
}

grammar! {
    mod unused_annotation;
    #[backtrack]
    call ::= "f" "(" ")" | "f" "[" "]";
}

grammar! {
    mod ungrouped_operators;
    #[greedy]
    expr ::= expr "-" expr | "1";
}

grammar! {
    mod loses_input;
    #[greedy]
    stat ::= "if" stat ["else" stat] | "try" stat "else" stat "end" | "pass";
}

grammar! {
    mod swallowed_token;
    skip r"\s+";
    line ::= "a"* "\n";
}

grammar! {
    #[indent]
    mod dead_alternative;
    block ::= "pass" | "{" NEWLINE "}";
}

grammar! {
    mod empty_match;
    token RUN = r"a*[^\s\S]?";
    run ::= RUN;
}

grammar! {
    mod unbroken_tie;
    s ::= "b" r | "b" "b" r;
    r ::= "b"? !"b";
}

fn main() {}
