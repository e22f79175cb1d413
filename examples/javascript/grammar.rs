//! A little JavaScript, with the tokens that make the language hard to lex.

rd_runtime::grammar! {
    #[ordered]
    #[tree]
    pub mod javascript;

    skip r"\s+|//[^\n]*";
    skip fenced("/*", "*/");

    token NAME = r"[A-Za-z_$][A-Za-z0-9_$]*";
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    token STRING = r"'([^'\\\n]|\\.)*'";

    /// Where no operand can come, a slash divides.
    #[contextual]
    token REGEX = r"/([^*/\\\n]|\\.)([^/\\\n]|\\.)*/[a-z]*";

    token TEMPLATE = r"`(\$*\\(?s:.)|\$+[^`\\${]|[^`\\$])*\$*`";
    token HEAD = r"`(\$*\\(?s:.)|\$+[^`\\${]|[^`\\$])*\$+\{";
    /// Where no template can go on, a brace closes a block.
    #[contextual]
    token MIDDLE = r"\}(\$*\\(?s:.)|\$+[^`\\${]|[^`\\$])*\$+\{";
    #[contextual]
    token TAIL = r"\}(\$*\\(?s:.)|\$+[^`\\${]|[^`\\$])*\$*`";

    precedence {
        right "=" "=>";
        left "==" "<";
        left "+" "-";
        left "*" "/";
        prefix "-" "!";
    }

    pub program ::= statement*;

    statement ::= block
                | "let" NAME "=" expr end
                | "if" "(" expr ")" statement ("else" statement)?
                | "return" (!line_break expr)? end
                | expr end
                | ";";
    block     ::= "{" statement* "}";

    /// A statement goes on over a line break if it can, so a line that begins with `/` divides.
    end ::= ";" | &line_break !REGEX | &"}" | &end_of_input;

    expr ::= expr "=" expr
           | expr ("==" | "<") expr
           | expr ("+" | "-") expr
           | expr ("*" | "/") expr
           | ("-" | "!") expr
           | parameters "=>" block
           | #[level("=>")] parameters "=>" expr
           | operand;

    parameters ::= NAME | "(" NAME ** "," ")";
    operand    ::= operand "(" expr ** "," ")" | operand "." NAME | operand !line_break "++"
                 | "(" expr ")" | template | NAME | NUMBER | STRING | REGEX;
    template   ::= TEMPLATE | HEAD expr (MIDDLE expr)* TAIL;
}
