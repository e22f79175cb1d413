//! A language of whole numbers whose blocks are indented.

use super::ast::{Expression, Function, Operator, Statement};

rd_runtime::grammar! {
    /// Parses a script.
    #[indent]
    pub mod script;

    skip r"[ \t]+";
    skip r"#[^\r\n]*";
    skip r"\\\r?\n";

    #[name("a name")]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    #[name("a number")]
    token NUMBER = r"[0-9]+";

    precedence {
        nonassoc "==" "!=" "<" "<=" ">" ">=";
        left "+" "-";
        left "*" "/" "%";
        prefix negation;
    }

    pub program: Vec<Statement> ::= statement*;

    block: Vec<Statement> ::= ":" NEWLINE INDENT body:statement+ DEDENT => { body };

    statement: Statement ::=
          name:NAME "=" value:expression NEWLINE => { Statement::Assign(name.into(), value) }
        | "print" values:expression ++ "," NEWLINE => { Statement::Print(values) }
        | "return" value:expression NEWLINE => { Statement::Return(value) }
        | "while" test:expression body:block => { Statement::While(test, body) }
        | "if" first:branch mut branches:("elif" branch)* otherwise:["else" block] => {
              branches.insert(0, first);
              Statement::If(branches, otherwise.unwrap_or_default())
          }
        | "def" name:NAME "(" parameters:NAME ** "," ")" body:block => {
              let parameters = parameters.into_iter().map(String::from).collect();
              Statement::Define(name.into(), Function { parameters, body }.into())
          };

    branch: (Expression, Vec<Statement>) ::= expression block;

    #[name("an expression")]
    expression: Expression ::=
          left:expression operator:operator right:expression => { left.then(operator, right) }
        | #[level(negation)] "-" operand:expression
          => { Expression::Number(0).then(Operator::Subtract, operand) }
        | digits:NUMBER => { Expression::Number(digits.parse()?) }
        | name:NAME => { Expression::Variable(name.into()) }
        | name:NAME "(" arguments:expression ** "," ")" => { Expression::Call(name.into(), arguments) }
        | "(" expression ")";

    operator: Operator ::= "+" => { Operator::Add } | "-" => { Operator::Subtract }
        | "*" => { Operator::Multiply } | "/" => { Operator::Divide } | "%" => { Operator::Remainder }
        | "==" => { Operator::Compare(i64::eq) } | "!=" => { Operator::Compare(i64::ne) }
        | "<" => { Operator::Compare(i64::lt) } | "<=" => { Operator::Compare(i64::le) }
        | ">" => { Operator::Compare(i64::gt) } | ">=" => { Operator::Compare(i64::ge) };
}
