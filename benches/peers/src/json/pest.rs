use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::value::{Member, Value, number, unquote};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    WHITESPACE = _{ " " | "\n" | "\t" | "\r" }

    text   = _{ SOI ~ value ~ EOI }
    value  = _{ string | numeral | object | array | null | truth }
    object =  { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
    member =  { string ~ ":" ~ value }
    array  =  { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
    null   =  { "null" }
    truth  =  { "true" | "false" }

    string = @{ "\"" ~ (plain | "\\" ~ escape)* ~ "\"" }
    plain  = _{ '#'..'[' | ']'..'\u{10FFFF}' | ' '..'!' }
    escape = _{ "\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4} }

    numeral = @{
        "-"? ~ ("0" | ASCII_DIGIT+) ~ ("." ~ ASCII_DIGIT+)? ~ (^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+)?
    }
"#]
struct Json;

pub fn pairs(src: &str) -> Result<Pairs<'_, Rule>, String> {
    Json::parse(Rule::text, src).map_err(|error| error.to_string())
}

pub fn parse(src: &str) -> Result<Value<'_>, String> {
    Ok(value(pairs(src)?.next().unwrap())?)
}

fn value(pair: Pair<'_, Rule>) -> Result<Value<'_>, &'static str> {
    Ok(match pair.as_rule() {
        Rule::string => Value::String(unquote(pair.as_str())?),
        Rule::numeral => Value::Number(number(pair.as_str())?),
        Rule::object => Value::Object(pair.into_inner().map(member).collect::<Result<_, _>>()?),
        Rule::array => Value::Array(pair.into_inner().map(value).collect::<Result<_, _>>()?),
        Rule::truth => Value::Bool(pair.as_str() == "true"),
        _ => Value::Null,
    })
}

fn member(pair: Pair<'_, Rule>) -> Result<Member<'_>, &'static str> {
    let mut parts = pair.into_inner();
    Ok((unquote(parts.next().unwrap().as_str())?, value(parts.next().unwrap())?))
}
