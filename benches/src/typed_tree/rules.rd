// The rules of the example `lua`, without its types and actions. `build.rs` adds its tokens.
// The two rules marked as boxed are those that the example's own AST puts in a `Box` too.

pub chunk ::= [Shebang] block;

block ::= stats:{stat} [retstat];

stat ::= ";"
    | #[variant(Assign)] varlist "=" explist
    | functioncall
    | label
    | "break"
    | "goto" Name
    | "do" block "end"
    | "while" exp "do" block "end"
    | "repeat" block "until" exp
    | "if" exp "then" block elseifs:{"elseif" exp "then" block} otherwise:["else" block] "end"
    | #[variant(NumericFor)] "for" Name "=" start:exp "," limit:exp step:["," exp] "do" block "end"
    | #[variant(GenericFor)] "for" namelist "in" explist "do" block "end"
    | "function" funcname funcbody
    | #[variant(LocalFunction)] "local" "function" Name funcbody
    | "local" attnamelist ["=" explist];

attnamelist ::= names:(Name attrib) ++ ",";

attrib ::= ["<" Name ">"];

retstat ::= "return" [explist] [";"];

label ::= "::" Name "::";

funcname ::= path:Name ++ "." method:[":" Name];

varlist ::= vars:var ++ ",";

var ::= Name
    | #[variant(Index)] prefixexp "[" exp "]"
    | #[variant(Member)] prefixexp "." Name;

namelist ::= names:Name ++ ",";

explist ::= exps:exp ++ ",";

exp ::= "nil" | "false" | "true" | Numeral | LiteralString | #[variant(Varargs)] "..."
    | functiondef | prefixexp | tableconstructor
    | #[variant(Binary)] left:exp binop right:exp
    | #[variant(Unary)] unop exp;

prefixexp ::= var | functioncall | #[variant(Bracketed)] "(" exp ")";

#[greedy]
#[allow(loses_input)]
#[boxed]
functioncall ::= #[variant(Function)] prefixexp args | #[variant(Method)] prefixexp ":" Name args;

args ::= #[variant(List)] "(" [explist] ")" | tableconstructor | LiteralString;

functiondef ::= "function" funcbody;

#[boxed]
funcbody ::= "(" [parlist] ")" block "end";

parlist ::= #[variant(Names)] namelist dots:["," "..."] | #[variant(Varargs)] "...";

tableconstructor ::= "{" [fieldlist] "}";

fieldlist ::= fields:field ++ fieldsep [fieldsep];

field ::= #[variant(Keyed)] "[" key:exp "]" "=" value:exp | #[variant(Named)] Name "=" exp | exp;

fieldsep ::= "," | ";";

binop ::= "+" | "-" | "*" | "/" | "//" | "^" | "%" | "&" | "~" | "|" | ">>" | "<<" | ".."
    | "<" | "<=" | ">" | ">=" | "==" | "~=" | "and" | "or";

unop ::= "-" | "not" | "#" | "~";

LiteralString ::= ShortString | LongString;
