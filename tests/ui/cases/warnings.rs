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

fn main() {}
