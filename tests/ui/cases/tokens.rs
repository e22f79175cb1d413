use rd_runtime::grammar;

grammar! {
    mod bad_pattern;
    token NAME = r"[a-z+";
    names ::= NAME+;
}

grammar! {
    mod empty_token;
    token DIGITS = r"[0-9]*";
    price ::= "$" DIGITS;
}

grammar! {
    mod shadowed_token;
    token WORD = r"[a-z0-9]+";
    token NUM = r"[0-9]+";
    item ::= WORD | NUM;
}

grammar! {
    mod bad_soft;
    soft "async";
    task ::= "async" "fn";
}

grammar! {
    mod bad_split;
    split ">>";
    shift ::= "1" ">>" "2";
}

fn main() {}
