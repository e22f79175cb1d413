//! KPL, the small Pascal of compiler courses, to a syntax tree whose types `#[ast]` generates.

rd_runtime::grammar! {
    /// Parses a KPL program.
    #[ast]
    #[ignore_case]
    pub mod kpl;

    skip r"\s+";
    skip fenced("(*", "*)");

    #[name("a name")]
    token NAME = r"[A-Za-z][A-Za-z0-9]*";
    #[name("a number")]
    token NUMBER = r"[0-9]+";
    #[name("a character")]
    token CHAR = r"'[^\r\n]'";

    pub program ::= "program" NAME ";" block ".";

    block ::= constants:["const" constant_decl+]
              types:["type" type_decl+]
              variables:["var" variable_decl+]
              routines:{routine}
              "begin" body:statement ++ ";" "end";

    constant_decl ::= NAME "=" constant ";";
    type_decl     ::= NAME "=" ty:type ";";
    variable_decl ::= NAME ":" ty:type ";";

    routine ::= "function" NAME params:["(" param ++ ";" ")"] ":" result:basic ";" block ";"
              | "procedure" NAME params:["(" param ++ ";" ")"] ";" block ";";

    param ::= by_reference:["var"] NAME ":" ty:basic;

    basic ::= "integer" | "char";

    type ::= basic | NAME | "array" "(." length:NUMBER ".)" "of" element:type;

    constant ::= #[variant(Name)] [sign] NAME | #[variant(Number)] [sign] NUMBER | CHAR;

    // An `else` belongs to the nearest `if`.
    #[greedy]
    statement ::= #[variant(Assign)] target:variable ":=" value:expr
                | "call" NAME [args]
                | "begin" body:statement ++ ";" "end"
                | "if" condition "then" then:statement otherwise:["else" statement]
                | "while" condition "do" body:statement
                | "for" counter:NAME ":=" from:expr "to" to:expr "do" body:statement
                | empty;

    condition ::= left:expr comparison:("=" | "!=" | "<" | "<=" | ">" | ">=") right:expr;

    expr ::= term
           | #[variant(Signed)] sign term
           | #[variant(Add)] left:expr "+" right:term
           | #[variant(Subtract)] left:expr "-" right:term;

    term ::= factor
           | #[variant(Multiply)] left:term "*" right:factor
           | #[variant(Divide)] left:term "/" right:factor;

    factor ::= NUMBER
             | CHAR
             | variable
             | #[variant(Call)] NAME args
             | #[variant(Bracketed)] "(" expr ")";

    variable ::= NAME indices:{"(." expr ".)"};

    args ::= "(" values:expr ++ "," ")";

    sign ::= "+" | "-";
}
