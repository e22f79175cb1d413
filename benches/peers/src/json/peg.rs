use super::value::{Member, Value, number, unquote};

pub fn parse(src: &str) -> Result<Value<'_>, String> {
    json::text(src).map_err(|error| error.to_string())
}

peg::parser! {
    grammar json() for str {
        pub rule text() -> Value<'input> = _ value:value() { value }

        rule value() -> Value<'input> = value:bare() _ { value }

        rule bare() -> Value<'input>
            = s:string() {? unquote(s).map(Value::String) }
            / n:$(numeral()) {? number(n).map(Value::Number) }
            / "{" _ members:member() ** ("," _) "}" { Value::Object(members) }
            / "[" _ elements:value() ** ("," _) "]" { Value::Array(elements) }
            / "null" { Value::Null }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }

        rule member() -> Member<'input>
            = name:string() _ ":" _ value:value() {? Ok((unquote(name)?, value)) }

        rule string() -> &'input str = $("\"" plain() ("\\" escape() plain())* "\"")
        rule plain() = [^ '"' | '\\' | '\0'..='\x1F']*
        rule escape()
            = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
            / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>

        rule numeral() = "-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?
        rule digits() = ['0'..='9']+

        rule _ = quiet! { [' ' | '\t' | '\r' | '\n']* }
    }
}
