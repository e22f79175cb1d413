use std::borrow::Cow;

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, fail, opt, peek, preceded, repeat, separated, separated_pair,
    terminated,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::{AsChar, Stateful};
use winnow::token::{any, one_of, take_while};

use super::value::{Member, Value, number, unquote};

/// Bytes are faster than characters. The state is the same text, from which tokens are cut.
type Input<'src> = Stateful<&'src [u8], &'src str>;
type Parsed<T> = Result<T, EmptyError>;

pub fn parse(src: &str) -> Result<Value<'_>, String> {
    let input = Input { input: src.as_bytes(), state: src };
    let parsed = preceded(multispace0, value).parse(input);
    parsed.map_err(|error| format!("error at byte {}", error.offset()))
}

fn value<'src>(input: &mut Input<'src>) -> Parsed<Value<'src>> {
    let bare = dispatch!(peek(any);
        b'"' => string.map(Value::String),
        b'-' | b'0'..=b'9' => text(numeral).verify_map(|it| number(it).ok()).map(Value::Number),
        b'{' => delimited(sign(b'{'), separated(0.., member, sign(b',')), b'}').map(Value::Object),
        b'[' => delimited(sign(b'['), separated(0.., value, sign(b',')), b']').map(Value::Array),
        b'n' => "null".map(|_| Value::Null),
        b't' => "true".map(|_| Value::Bool(true)),
        b'f' => "false".map(|_| Value::Bool(false)),
        _ => fail,
    );
    terminated(bare, multispace0).parse_next(input)
}

fn member<'src>(input: &mut Input<'src>) -> Parsed<Member<'src>> {
    separated_pair(string, (multispace0, sign(b':')), value).parse_next(input)
}

fn string<'src>(input: &mut Input<'src>) -> Parsed<Cow<'src, str>> {
    let plain = || take_while(0.., |byte| byte != b'"' && byte != b'\\' && byte >= 0x20);
    let unicode = (b'u', take_while(4, AsChar::is_hex_digit)).void();
    let escape = (b'\\', alt((one_of(b"\"\\/bfnrt").void(), unicode)));
    let quoted = (b'"', plain(), repeat::<_, _, (), _, _>(0.., (escape, plain())), b'"').void();
    text(quoted).verify_map(|it| unquote(it).ok()).parse_next(input)
}

fn numeral(input: &mut Input<'_>) -> Parsed<()> {
    let exponent = (one_of(b"eE"), opt(one_of(b"+-")), digit1);
    (opt(b'-'), alt(("0", digit1)), opt((b'.', digit1)), opt(exponent)).void().parse_next(input)
}

fn sign<'src>(byte: u8) -> impl Parser<Input<'src>, (), EmptyError> {
    (byte, multispace0).void()
}

fn text<'src>(
    mut token: impl Parser<Input<'src>, (), EmptyError>,
) -> impl Parser<Input<'src>, &'src str, EmptyError> {
    move |input: &mut Input<'src>| {
        let start = input.state.len() - input.len();
        token.parse_next(input)?;
        Ok(&input.state[start..input.state.len() - input.len()])
    }
}
