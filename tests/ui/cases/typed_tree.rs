//! After a clash the types still exist, so the code that uses them has no errors of its own.

rd_runtime::grammar! {
    #[ast]
    mod name_clash;

    token NAME = r"[a-z]+";

    pub stat ::= "let" NAME "=" NAME | "let" "mut" NAME | "pass";
}

fn main() {
    let _ = matches!(name_clash::stat("pass"), Ok(name_clash::ast::Stat::Pass { .. }));
}
