use rd_runtime::grammar;

grammar! {
    mod missing_value;
    sign: i8 ::= "-" => { -1 } | empty;
}

grammar! {
    mod unknown_type;
    ones: Vec<u8> ::= list<("1" => { 1 })>;
    list<X: T>: Vec<T> ::= X ++ ",";
}

fn main() {}
