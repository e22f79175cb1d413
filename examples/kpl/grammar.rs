//! KPL, the small Pascal of compiler courses, to a typed syntax tree.

use super::ast::*;

rd_runtime::grammar! {
    /// Parses a KPL program.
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

    pub program: Program<'src> ::=
        "program" name:NAME ";" block:block "." => { Program { name, block } };

    block: Block<'src> ::=
        constants:["const" (NAME "=" constant ";")+]
        types:["type" (NAME "=" type ";")+]
        variables:["var" (NAME ":" type ";")+]
        routines:{routine}
        "begin" body:statement ++ ";" "end" => {
            Block {
                constants: constants.unwrap_or_default(),
                types: types.unwrap_or_default(),
                variables: variables.unwrap_or_default(),
                routines,
                body,
            }
        };

    routine: Routine<'src> ::=
          "function" name:NAME params:[params] ":" result:basic ";" block:block ";"
            => { Routine { name, params: params.unwrap_or_default(), result: Some(result), block } }
        | "procedure" name:NAME params:[params] ";" block:block ";"
            => { Routine { name, params: params.unwrap_or_default(), result: None, block } };

    params: Vec<Param<'src>> ::= "(" param ++ ";" ")";

    param: Param<'src> ::=
        var:["var"] name:NAME ":" ty:basic => { Param { by_reference: var.is_some(), name, ty } };

    basic: Basic ::= "integer" => { Basic::Integer } | "char" => { Basic::Char };

    type: Type<'src> ::=
          basic:basic => { Type::Basic(basic) }
        | name:NAME => { Type::Named(name) }
        | "array" "(." length:number ".)" "of" element:type
            => { Type::Array { length, element: Box::new(element) } };

    constant: Constant<'src> ::=
          sign:[sign] name:NAME => { Constant::Named(sign, name) }
        | sign:[sign] n:number => { Constant::Number(sign, n) }
        | c:character => { Constant::Char(c) };

    // An `else` belongs to the nearest `if`.
    #[greedy]
    statement: Statement<'src> ::=
          target:variable ":=" value:expr => { Statement::Assign(target, value) }
        | "call" name:NAME args:[args] => { Statement::Call(name, args.unwrap_or_default()) }
        | "begin" body:statement ++ ";" "end" => { Statement::Group(body) }
        | "if" condition:condition "then" then:statement otherwise:["else" statement]
            => { Statement::If { condition, then: then.into(), otherwise: otherwise.map(Box::new) } }
        | "while" condition:condition "do" body:statement
            => { Statement::While { condition, body: body.into() } }
        | "for" counter:NAME ":=" from:expr "to" to:expr "do" body:statement
            => { Statement::For { counter, from, to, body: body.into() } }
        | empty => { Statement::Empty };

    condition: Condition<'src> ::=
        left:expr comparison:comparison right:expr => { Condition { left, comparison, right } };

    comparison: Comparison ::=
          "=" => { Comparison::Equal }   | "!=" => { Comparison::NotEqual }
        | "<" => { Comparison::Less }    | "<=" => { Comparison::LessOrEqual }
        | ">" => { Comparison::Greater } | ">=" => { Comparison::GreaterOrEqual };

    expr: Expr<'src> ::=
          term
        | sign:sign operand:term => { Expr::Signed(sign, Box::new(operand)) }
        | l:expr "+" r:term => { Expr::binary(l, Operator::Add, r) }
        | l:expr "-" r:term => { Expr::binary(l, Operator::Subtract, r) };

    term: Expr<'src> ::=
          factor
        | l:term "*" r:factor => { Expr::binary(l, Operator::Multiply, r) }
        | l:term "/" r:factor => { Expr::binary(l, Operator::Divide, r) };

    factor: Expr<'src> ::=
          n:number => { Expr::Number(n) }
        | c:character => { Expr::Char(c) }
        | variable:variable => { Expr::Variable(variable) }
        | name:NAME args:args => { Expr::Call(name, args) }
        | "(" expr ")";

    variable: Variable<'src> ::=
        name:NAME indices:{"(." expr ".)"} => { Variable { name, indices } };

    args: Vec<Expr<'src>> ::= "(" expr ++ "," ")";

    sign: Sign ::= "+" => { Sign::Plus } | "-" => { Sign::Minus };
    number: u32 ::= digits:NUMBER => { digits.parse()? };
    character: char ::= quoted:CHAR => { quoted[1..quoted.len() - 1].parse()? };
}
