use rd_runtime::grammar;

grammar! {
    #[characters]
    mod characters;
    skip " ";
    pair ::= "a" "b";
}

grammar! {
    #[characters]
    mod bad_exception;
    text ::= group - "()";
    group ::= "(" group? ")";
}

fn main() {}
