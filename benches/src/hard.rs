//! Grammars that have to read ahead.

rd_runtime::grammar! {
    /// What makes the C family hard: the dangling `else`, lambdas and casts that begin as brackets do,
    /// and an ambiguous list of lists.
    #[ordered]
    pub mod ordered;

    token NAME = r"[a-z]+";
    precedence { prefix lambda; left "+"; prefix "+" cast; }

    pub script ::= batch*;
    batch ::= statement+ "go"?;
    statement ::= "if" "(" exp ")" statement ("else" statement)? | type NAME ";" | exp ";";
    type ::= NAME ("." NAME)*;
    exp ::= primary
          | "+" exp
          | #[level(cast)] "(" type ")" exp
          | exp "+" exp
          | #[level(lambda)] "(" exp ** "," ")" "->" exp;
    primary ::= NAME | "(" exp ")" | primary "." NAME;
}

rd_runtime::grammar! {
    /// Short statements, told apart by a guard.
    pub mod guarded;

    token NAME = r"[a-z]+";

    pub script ::= statement*;
    statement ::= &(path "=") path "=" path ";" | path ";";
    path ::= NAME ("." NAME)*;
}

rd_runtime::grammar! {
    /// The same, told apart by attempts.
    pub mod backtracking;

    token NAME = r"[a-z]+";

    pub script ::= statement*;
    #[backtrack]
    statement ::= path "=" path ";" | path ("=" path)? ";";
    path ::= NAME ("." NAME)*;
}

rd_runtime::grammar! {
    /// The same, told apart by a Rust condition.
    pub mod conditional;

    token NAME = r"[a-z]+";

    pub script ::= statement*;
    statement ::= &{ peek!() == "a" } NAME "=" path ";" | path ("=" path)? ";";
    path ::= NAME ("." NAME)*;
}
