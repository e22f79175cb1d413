// Each way of reading ahead: `#[ordered]`, `#[backtrack]`, guards, `soft` and `split`.

token NAME = r"[a-z]+";
token NUM = r"[0-9]+";
soft "match";
split ">>";

precedence { nonassoc "<" ">"; left ">>"; left "+"; }

pub block ::= stat*;

#[ordered]
stat ::= ty NAME ";"
    | expr ";"
    | "match" expr ":" stat
    | "if" expr "then" stat ("else" stat)?
    | "return" (!line_break expr)? ";"
    | "let" binding ";"
    | "{" block "}";

#[backtrack]
binding ::= pattern "=" expr | expr;
pattern ::= NAME | "(" pattern ++ "," ")";

ty ::= NAME | NAME "<" ty ++ "," ">";

expr ::= expr "<" expr | expr ">" expr | expr ">>" expr | expr "+" expr | operand;

#[ordered]
operand ::= "(" ty ")" operand | call;

#[ordered]
call ::= NAME | NUM | call !space "(" expr ** "," ")" | "(" expr ++ "," ")"
    | "[" (&(NAME ":") NAME ":")? !"[" expr "]";
