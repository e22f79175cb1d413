use pest::Parser;
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    WHITESPACE = _{ " " | "\n" | "\t" | "\r" }

    text     = _{ SOI ~ expr ~ EOI }
    expr     =  { term ~ (add ~ term)* }
    term     =  { factor ~ (multiply ~ factor)* }
    factor   = _{ number | negative | "(" ~ expr ~ ")" }
    negative =  { "-" ~ factor }
    add      =  { "+" | "-" }
    multiply =  { "*" | "/" }
    number   = @{ ASCII_DIGIT+ }
"#]
struct Calculator;

pub fn evaluate(src: &str) -> Option<i64> {
    value(Calculator::parse(Rule::text, src).ok()?.next()?)
}

fn value(pair: Pair<'_, Rule>) -> Option<i64> {
    match pair.as_rule() {
        Rule::number => pair.as_str().parse().ok(),
        Rule::negative => value(pair.into_inner().next()?)?.checked_neg(),
        _ => {
            let mut parts = pair.into_inner();
            let mut left = value(parts.next()?)?;
            while let Some(sign) = parts.next() {
                let right = value(parts.next()?)?;
                left = match sign.as_str() {
                    "+" => left.checked_add(right),
                    "-" => left.checked_sub(right),
                    "*" => left.checked_mul(right),
                    _ => left.checked_div(right),
                }?;
            }
            Some(left)
        }
    }
}
