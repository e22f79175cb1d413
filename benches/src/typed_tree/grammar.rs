//! The tokens and rules of the example `lua`, with `#[ast]` in place of its types and actions.

macro_rules! lua {
    ($name:ident $(, $boxed:ident)?) => {
        rd_runtime::grammar! {
            #[ast]
            pub mod $name;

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
            $(#[$boxed])?
            functioncall ::= #[variant(Function)] prefixexp args | #[variant(Method)] prefixexp ":" Name args;

            args ::= #[variant(List)] "(" [explist] ")" | tableconstructor | LiteralString;

            functiondef ::= "function" funcbody;

            $(#[$boxed])?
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
        }
    };
}

lua!(bare);
// The example's own AST gives the same two rules a `Box`.
lua!(boxed, boxed);
