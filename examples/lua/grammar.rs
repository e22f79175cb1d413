//! Lua 5.4, with the rules of section 9 of its reference manual and the operators of section 3.4.8.
//!
//! Nothing is rearranged for the parser's sake: `var`, `prefixexp` and `functioncall` begin with
//! each other, and `exp binop exp` is left to the table.

use super::ast::*;
use super::strings;

rd_runtime::grammar! {
    /// Parses a Lua chunk.
    #[tree]
    pub mod lua;

    skip r"[\t-\r ]+";
    skip r"--[^\r\n]*";
    skip fenced(r"--\[(=*)\[", "]$1]");

    #[name("a `#!` line")]
    token Shebang = r"#![^\n]*";

    #[name("a name")]
    token Name = r"[A-Za-z_][A-Za-z0-9_]*";

    #[name("a number")]
    token Numeral = r"(?x) ([0-9]+ \.? [0-9]* | \. [0-9]+) ([eE] [+-]? [0-9]+)?
        | 0[xX] ([0-9A-Fa-f]+ \.? [0-9A-Fa-f]* | \. [0-9A-Fa-f]+) ([pP] [+-]? [0-9]+)?";

    // No rule takes this. As the longer match, it keeps `3do` and `1..2` from being two tokens.
    #[allow(unused_token)]
    #[name("a malformed number")]
    token Malformed = r"(?x) \.? [0-9] ([eE] [+-] | [0-9A-Fa-f.])* [A-Za-z_]?
        | 0[xX] ([pP] [+-]? | [0-9A-Fa-f.])* [A-Za-z_]?";

    #[name("a string")]
    token ShortString = r#"(?x) " ([^"\\\r\n] | \\ (z [\t-\r\x20]* | \r\n | \n\r | (?s:.)))* "
        | ' ([^'\\\r\n] | \\ (z [\t-\r\x20]* | \r\n | \n\r | (?s:.)))* '"#;

    #[name("a long string")]
    token LongString = fenced(r"\[(=*)\[", "]$1]");

    precedence {
        left "or";
        left "and";
        left "<" ">" "<=" ">=" "~=" "==";
        left "|";
        left "~";
        left "&";
        left "<<" ">>";
        right "..";
        left "+" "-";
        left "*" "/" "//" "%";
        prefix "not" "#" "-" "~";
        right "^";
    }

    pub chunk: Block<'src> ::= [Shebang] block:block => { block };

    block: Block<'src> ::= stats:{stat} returns:[retstat] => { Block { stats, returns } };

    stat: Stat<'src> ::=
          ";" => { Stat::Empty }
        | vars:varlist "=" exps:explist => { Stat::Assign(vars, exps) }
        | call:functioncall => { Stat::Call(call) }
        | name:label => { Stat::Label(name) }
        | "break" => { Stat::Break }
        | "goto" name:Name => { Stat::Goto(name) }
        | "do" body:block "end" => { Stat::Do(body) }
        | "while" condition:exp "do" body:block "end" => { Stat::While(condition.into(), body) }
        | "repeat" body:block "until" condition:exp => { Stat::Repeat(body, condition.into()) }
        | "if" condition:exp "then" then:block
            elseifs:{"elseif" exp "then" block} otherwise:["else" block] "end"
            => { Stat::If(Box::new(If { condition, then, elseifs, otherwise })) }
        | "for" name:Name "=" start:exp "," limit:exp step:["," exp] "do" body:block "end"
            => { Stat::NumericFor(Box::new(NumericFor { name, start, limit, step, body })) }
        | "for" names:namelist "in" exps:explist "do" body:block "end"
            => { Stat::GenericFor(Box::new(GenericFor { names, exps, body })) }
        | "function" name:funcname body:funcbody => { Stat::Function(name.into(), body) }
        | "local" "function" name:Name body:funcbody => { Stat::LocalFunction(name, body) }
        | "local" names:attnamelist exps:["=" explist]
            => { Stat::Local(names, exps.unwrap_or_default()) };

    attnamelist: Vec<AttName<'src>> ::= (Name attrib) ++ ",";

    attrib: Option<&'src str> ::= ["<" Name ">"];

    retstat: Vec<Exp<'src>> ::= "return" exps:[explist] [";"] => { exps.unwrap_or_default() };

    label: &'src str ::= "::" Name "::";

    funcname: FuncName<'src> ::=
        path:Name ++ "." method:[":" Name] => { FuncName { path, method } };

    varlist: Vec<Var<'src>> ::= var ++ ",";

    var: Var<'src> ::=
          name:Name => { Var::Name(name) }
        | table:prefixexp "[" key:exp "]" => { Var::Index(table.into(), key.into()) }
        | table:prefixexp "." name:Name => { Var::Member(table.into(), name) };

    namelist: Vec<&'src str> ::= Name ++ ",";

    explist: Vec<Exp<'src>> ::= exp ++ ",";

    exp: Exp<'src> ::=
          "nil" => { Exp::Nil }
        | "false" => { Exp::Bool(false) }
        | "true" => { Exp::Bool(true) }
        | numeral:Numeral => { Exp::Numeral(numeral) }
        | string:LiteralString => { Exp::String(string) }
        | "..." => { Exp::Varargs }
        | function:functiondef => { Exp::Function(function) }
        | prefixexp
        | fields:tableconstructor => { Exp::Table(fields) }
        | left:exp op:binop right:exp => { Exp::Binary(left.into(), op, right.into()) }
        | op:unop operand:exp => { Exp::Unary(op, operand.into()) };

    prefixexp: Exp<'src> ::=
          var:var => { Exp::Var(var) }
        | call:functioncall => { Exp::Call(call) }
        | "(" inner:exp ")" => { Exp::Bracketed(inner.into()) };

    // The manual's one ambiguity: a "(" that could begin a statement goes on with the call instead.
    #[greedy]
    #[allow(loses_input)]
    functioncall: Box<Call<'src>> ::=
          callee:prefixexp args:args => { Box::new(Call { callee, method: None, args }) }
        | callee:prefixexp ":" name:Name args:args
            => { Box::new(Call { callee, method: Some(name), args }) };

    args: Vec<Exp<'src>> ::=
          "(" exps:[explist] ")" => { exps.unwrap_or_default() }
        | fields:tableconstructor => { vec![Exp::Table(fields)] }
        | string:LiteralString => { vec![Exp::String(string)] };

    functiondef: Box<FuncBody<'src>> ::= "function" funcbody;

    funcbody: Box<FuncBody<'src>> ::= "(" params:[parlist] ")" body:block "end"
        => { Box::new(FuncBody { params: params.unwrap_or_default(), body }) };

    parlist: Params<'src> ::=
          names:namelist dots:["," "..."] => { Params { names, variadic: dots.is_some() } }
        | "..." => { Params { names: Vec::new(), variadic: true } };

    tableconstructor: Vec<Field<'src>> ::=
        "{" fields:[fieldlist] "}" => { fields.unwrap_or_default() };

    fieldlist: Vec<Field<'src>> ::= fields:field ++ fieldsep [fieldsep] => { fields };

    field: Field<'src> ::=
          "[" key:exp "]" "=" value:exp => { Field::Keyed(key, value) }
        | name:Name "=" value:exp => { Field::Named(name, value) }
        | value:exp => { Field::Positional(value) };

    fieldsep ::= "," | ";";

    binop: BinOp ::=
          "+" => { BinOp::Add }     | "-" => { BinOp::Sub }       | "*" => { BinOp::Mul }
        | "/" => { BinOp::Div }     | "//" => { BinOp::FloorDiv } | "^" => { BinOp::Pow }
        | "%" => { BinOp::Mod }     | "&" => { BinOp::BitAnd }    | "~" => { BinOp::BitXor }
        | "|" => { BinOp::BitOr }   | ">>" => { BinOp::Shr }      | "<<" => { BinOp::Shl }
        | ".." => { BinOp::Concat } | "<" => { BinOp::Lt }        | "<=" => { BinOp::Le }
        | ">" => { BinOp::Gt }      | ">=" => { BinOp::Ge }       | "==" => { BinOp::Eq }
        | "~=" => { BinOp::Ne }     | "and" => { BinOp::And }     | "or" => { BinOp::Or };

    unop: UnOp ::=
          "-" => { UnOp::Neg } | "not" => { UnOp::Not }
        | "#" => { UnOp::Len } | "~" => { UnOp::BitNot };

    LiteralString: Bytes<'src> ::=
          quoted:ShortString => { strings::short(quoted)? }
        | bracketed:LongString => { strings::long(bracketed) };
}
