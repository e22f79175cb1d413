use rd_runtime::grammar;

grammar! {
    mod ambiguity;
    expr ::= expr "-" expr | "1";
}

grammar! {
    mod conflict;
    line ::= head body "!" | tail body "?";
    head ::= "x" => { println!("head") };
    tail ::= "x" => { println!("tail") };
    body ::= "(" body ")" | "y" => { println!("body") };
}

grammar! {
    #[ll1]
    mod not_ll1;
    start ::= "a"? "a" "b";
}

grammar! {
    mod two_operators;
    token NUM = r"[0-9]+";
    expr ::= expr "+" expr
           | "-" expr
           | NUM;
}

fn main() {}
