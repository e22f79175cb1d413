// Every form of the notation that one grammar can hold; main.rs has the others.
// Later releases must read this file as it is. Add to it, and change nothing.

/// Statements, each shown as the parser understood it.
#[tree]
pub mod forms<'a>(prefix: &'a str, seen: &mut Vec<Span>);

skip r"\s+";
skip fenced("/*", "*/");
skip nested("(*", "*)");

/// A name.
#[name("a name")]
token NAME = r"\p{XID_Start}\p{XID_Continue}*";
token NUM = r"[0-9]+";
token ARROW = "=>";
token LONG = fenced(r"\[(=*)\[", "]$1]");
token COUNTED = r"#[0-9]:" => counted;
#[ignore_case]
token PRINT = "print";
#[allow(unused_token)]
token RESERVED = "goto";

#[push(text)]
token OPEN = "`";
#[pop]
token RESUME = "}";
mode text {
    token TEXT = r"[^`{~]+";
    skip "~";
    #[push(main)]
    token PAUSE = "{";
    #[pop]
    token CLOSE = "`";
}

soft "async" "type";
split ">>";

precedence {
    right "?";
    nonassoc "<" ">>";
    left "+" "-";
    prefix "-";
    right "^";
    left apply;
    postfix "!";
}

pub file: Vec<String> ::= { line };

#[recover(format!("broken {}", text!()))]
line: String ::= shown:statement ";" => { seen.push(span!()); format!("{prefix}{shown}") };

#[greedy]
statement: String ::=
      PRINT e:exp => { e }
    | "if" c:NAME t:statement e:["else" statement] => { format!("if({c}, {t}, {e:?})") }
    | "async" name:NAME => { format!("async {name}") }
    | "type" t:type => { format!("{} at {}", text!(t), span!(t).start) }
    | name:NAME ARROW => { format!("label {name}") }
    | "lists" a:list<number> mut b:number ++ "," ","? c:("|" NAME)+ d:'@'* => {
        b.reverse();
        format!("{a:?} {b:?} {c:?} {}", d.len())
    }
    | "pair" p:<pair> <token> skip => { format!("{p:?}") }
    | "guard" g:guarded => { g.to_owned() }
    | "try" t:tried => { t.to_owned() }
    | "text" t:(LONG | COUNTED | r"'[a-z]'") => { t.to_owned() };

#[name("an expression")]
pub exp: String ::=
      l:exp op:binop r:exp => { format!("({l} {op} {r})") }
    | c:exp "?" a:exp ":" b:exp => { format!("({c} ? {a} : {b})") }
    | "-" e:exp => { format!("(-{e})") }
    | e:exp "!" => { format!("({e}!)") }
    | #[level(apply)] f:exp x:exp => { format!("({f} {x})") }
    | #[level("+")] l:exp "plus" r:exp => { format!("({l} plus {r})") }
    | "(" exp ")"
    | word:(NAME | NUM) => { word.to_owned() }
    | OPEN parts:(t:TEXT => { t.to_owned() } | PAUSE e:exp RESUME => { e })* CLOSE
        => { parts.concat() };
binop: &'src str ::= "<" | ">>" | "+" | "-" | "^";

pub r#type -> NAME arguments;
arguments -> "<" commas<type> ">" | ε;
commas<X> -> X ++ ",";

list<X: T>: Vec<T> ::= "(" X ** "," ")";
pub number: u8 ::= digits:NUM => { digits.parse()? };
<pair>: (&'src str, Option<u8>) ::= NAME "=" number?;
token ::= "." | empty;
skip ::= "@" | ;

guarded: &'src str ::=
      &(NAME "=") NAME "="? => { "ahead" }
    | &{ peek!() == "x" } NAME => { "condition" }
    | !(NAME "@") NAME => { "not ahead" }
    | NAME "@"? => { "unguarded" };

#[backtrack]
tried: &'src str ::= NAME "@" => { "first" } | NAME "@"* => { "second" };
