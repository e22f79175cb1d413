use chumsky::prelude::*;

use super::value::{Value, number, unquote};

pub fn parse(src: &str) -> Result<Value<'_>, String> {
    parser().parse(src).into_output().ok_or_else(|| "not JSON".into())
}

/// With the empty error type, which is the fastest.
fn parser<'src>() -> impl Parser<'src, &'src str, Value<'src>> {
    let blank = any().filter(|c| matches!(c, ' ' | '\t' | '\r' | '\n')).repeated();
    let sign = move |c| just(c).then(blank).ignored();

    let digits = any().filter(char::is_ascii_digit).repeated().at_least(1);
    let numeral = just('-')
        .or_not()
        .then(just('0').ignored().or(digits))
        .then(just('.').then(digits).or_not())
        .then(one_of(['e', 'E']).then(one_of(['+', '-']).or_not()).then(digits).or_not())
        .to_slice()
        .try_map(|token, _| number(token).map_err(|_| EmptyErr::default()));

    let plain = any().filter(|&c| c != '"' && c != '\\' && c >= ' ').repeated();
    let unicode =
        just('u').ignore_then(any().filter(char::is_ascii_hexdigit).repeated().exactly(4));
    let escape = just('\\').then(one_of("\"\\/bfnrt").ignored().or(unicode));
    let string = plain
        .then(escape.then(plain).repeated())
        .delimited_by(just('"'), just('"'))
        .to_slice()
        .try_map(|token, _| unquote(token).map_err(|_| EmptyErr::default()));

    blank.ignore_then(recursive(|value| {
        let member = string.then_ignore(blank).then_ignore(sign(':')).then(value.clone());
        let members = member.separated_by(sign(',')).collect();
        let elements = value.separated_by(sign(',')).collect();
        choice((
            string.map(Value::String),
            numeral.map(Value::Number),
            members.delimited_by(sign('{'), just('}')).map(Value::Object),
            elements.delimited_by(sign('['), just(']')).map(Value::Array),
            just("null").map(|_| Value::Null),
            just("true").map(|_| Value::Bool(true)),
            just("false").map(|_| Value::Bool(false)),
        ))
        .then_ignore(blank)
    }))
}
