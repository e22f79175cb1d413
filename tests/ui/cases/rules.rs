use rd_runtime::grammar;

grammar! {
    mod never_ends;
    list ::= list "," "item";
}

grammar! {
    mod cycle;
    expr ::= "-"? expr | "1";
}

grammar! {
    mod empty_repetition;
    text ::= line*;
    line ::= "word"* ";"?;
}

grammar! {
    mod hidden_recursion;
    call ::= mark call "(" ")" | "f";
    mark ::= empty => { println!("call") };
}

fn main() {}
