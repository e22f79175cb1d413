use rd_runtime::grammar;

pub enum Tok {
    Num,
}

grammar! {
    mod undefined_name;
    call ::= "f" "(" argumnet ")";
    argument ::= "x";
}

grammar! {
    mod duplicate;
    answer ::= "yes";
    answer ::= "no";
}

grammar! {
    mod wrong_arguments;
    digits ::= list<"1">;
    list<X, Comma> ::= X ++ Comma;
}

grammar! {
    mod no_entry;
    pub list<X> ::= X ++ ",";
}

grammar! {
    mod extern_lexer;
    extern Tok { NUM = Tok::Num; }
    skip r" +";
    numbers ::= NUM+;
}

grammar! {
    mod endless_expansion;
    start ::= nest<"x">;
    nest<X> ::= X | nest<("(" X ")")>;
}

fn main() {}
