rd_runtime::grammar! {
    pub mod calc;

    /// A whole number.
    token NUM = r"[0-9]+";
    token POWER = "**";

    precedence { left "+"; right POWER; prefix negation; }

    /// A sum of terms.
    pub sum: i64 ::= l:sum "+" r:sum => { l + r } | l:sum POWER r:sum => { l ^ r }
        | #[level(negation)] "-" sum | term;
    /// One operand.
    term: i64 ::= n:NUM => { n.parse()? } | "(" <sum> ")" | last<term> | type;
    last<X: T>: T ::= "[" (X ",")? "|" x:X "]" => { x };
    type: i64 ::= word => { 0 };

    include "words.rd";
}

rd_runtime::grammar! {
    #[ast]
    pub mod conf;

    pub file ::= entry*;
    /// One setting.
    entry ::= key:r"[a-z]+" "=" setting:value;
    value ::= #[variant(Yes)] "on" | "off";
}

rd_runtime::grammar! {
    pub mod faulty;

    pub start ::= item missing;
    item ::= "x";
}

pub fn callers() -> Option<bool> {
    let _ = calc::sum("1").and(calc::sum_parser().parse("2"));
    let first: conf::ast::Entry<'_> = conf::file("a = on").ok()?.entry.pop()?;
    Some(matches!(first.setting, conf::ast::Value::Yes { .. }))
}
