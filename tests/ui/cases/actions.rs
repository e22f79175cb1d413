//! rustc's own errors point at the user's tokens.

rd_runtime::grammar! {
    mod calc;

    token NUM = r"[0-9]+";

    pub wrong_result: i64 ::= n:NUM => { n };
    pub wrong_method: i64 ::= n:NUM => { n.parse::<i64>()?.sqaure() };
    pub wrong_after_try: i64 ::= n:NUM => { n.parse::<u8>()? };
    pub wrong_label: usize ::= n:NUM => { m.len() };
    pub wrong_group: Vec<u8> ::= digits:(n:NUM => { n.len() })+ => { digits };
    pub wrong_default: i64 ::= "(" NUM ")";
    pub wrong_branch ::= x:(NUM | "-" wrong_result) => { let _ = x; };
    pub wrong_span: usize ::= NUM => { span!(n).start };
    pub wrong_guard ::= &{ peek!().len() } NUM | "x";
    pub wrong_type: Nmuber ::= NUM => { todo!() };
}

fn main() {}
