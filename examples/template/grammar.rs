//! Text with `${ … }`, in which strings hold `${ … }` again. Each of the three is a lexer mode.

use std::collections::BTreeMap;

rd_runtime::grammar! {
    /// Renders a template while parsing it.
    #[no_skip]
    pub mod template(variables: &BTreeMap<String, String>);

    #[name("text")]
    token TEXT = r"[^$\r\n]+|[$\r]";
    token LINE_END = r"\r?\n";
    token DOLLAR = "$$";
    #[push(code)]
    token OPEN = "${";

    mode code {
        skip r"\s+";
        #[name("a name")]
        token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
        token PIPE = "|";
        token OR = "??";
        #[push(string)]
        token QUOTE = "\"";
        #[pop]
        token CLOSE = "}";
    }

    mode string {
        token TEXT = r#"[^$"\r\n]+|\$"#;
        token DOLLAR = "$$";
        #[push(code)]
        token OPEN = "${";
        #[pop]
        token QUOTE = "\"";
    }

    pub text: String ::= empty => { String::new() }
                       | text:text piece:TEXT => { text + piece }
                       | text:text LINE_END => { text + "\n" }
                       | text:text "$$" => { text + "$" }
                       | text:text "${" value:filtered "}" => { text + &value };

    filtered: String ::= value | value:filtered "|" name:NAME => { filter(name, &value)? };

    value: String ::= "\"" text "\""
        | name:NAME => { variables.get(name).ok_or(format!("`{name}` is not set"))?.clone() }
        | name:NAME "??" fallback:value => { variables.get(name).cloned().unwrap_or(fallback) };
}

fn filter(name: &str, text: &str) -> Result<String, String> {
    match name {
        "upper" => Ok(text.to_uppercase()),
        "lower" => Ok(text.to_lowercase()),
        "trim" => Ok(text.trim().to_owned()),
        _ => Err(format!("no filter `{name}`; there are upper, lower and trim")),
    }
}
