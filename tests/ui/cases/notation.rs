use rd_runtime::grammar;

grammar! {
    mod syntax;
    sum ::= "1" + "1" = "2";
}

grammar! {
    greeting ::= "hello";
}

grammar! {
    mod missing_semicolon;
    pair ::= word word
    word ::= "a" | "b";
}

grammar! {
    mod foreign_notation;
    answer = "yes" / "no";
}

grammar! {
    mod missing_arrow;
    token WORD = r"[a-z]+";
    size: usize ::= w:WORD { w.len() };
}

grammar! {
    mod plain_regex;
    number ::= "[0-9]+";
}

grammar! {
    mod unknown_attribute;
    #[gredy]
    stat ::= "if" stat ["else" stat] | "pass";
}

grammar! {
    mod misplaced_attribute;
    #[tree]
    greeting ::= "hello";
}

grammar! {
    mod include;
    include "absent.rd";
    greeting ::= word+;
}

grammar! {
    mod limit;
    token CODE = r"[ab]*a[ab]{30}";
    code ::= CODE;
}

fn main() {}
