//! One-token mistakes in Lua programs.

use std::ops::Range;

use super::rng::Rng;

const SYMBOLS: &str =
    "... .. :: << >> <= >= == ~= // + - * / % ^ # & ~ | < > = ( ) { } [ ] ; : , .";
const WORDS: &str = "and break do else elseif end false for function goto if in local nil not or \
                     repeat return then true until while name 1 'text'";

/// The deletion, insertion or replacement of one token.
#[derive(Clone, Debug)]
pub struct Mutation {
    /// The bytes that go; none for an insertion.
    pub range: Range<usize>,
    /// The token that comes; none for a deletion.
    pub token: &'static str,
}

impl Mutation {
    /// A mistake at one of `tokens`, which come from [`tokens`]. The three kinds are equally likely.
    pub fn random(rng: &mut Rng, tokens: &[Range<usize>]) -> Self {
        let range = rng.pick(tokens).clone();
        let token = *rng.pick(&SYMBOLS.split(' ').chain(WORDS.split(' ')).collect::<Vec<_>>());
        match rng.below(3) {
            0 => Self { range, token: "" },
            1 => Self { range: range.start..range.start, token },
            _ => Self { range, token },
        }
    }

    /// The text with the mistake. Spaces keep the neighbouring tokens apart.
    pub fn apply(&self, text: &str) -> String {
        format!("{} {} {}", &text[..self.range.start], self.token, &text[self.range.end..])
    }
}

/// Where the tokens of a valid program are.
pub fn tokens(text: &str) -> Vec<Range<usize>> {
    let line = |rest: &str| rest.find('\n').unwrap_or(rest.len());
    let mut tokens = Vec::new();
    let mut start = if text.starts_with('#') { line(text) } else { 0 };
    loop {
        let rest = text[start..].trim_start();
        start = text.len() - rest.len();
        if rest.is_empty() {
            return tokens;
        } else if let Some(comment) = rest.strip_prefix("--") {
            start += 2 + long_bracket_length(comment).unwrap_or_else(|| line(comment));
        } else {
            let end = start + token_length(rest);
            tokens.push(start..end);
            start = end;
        }
    }
}

fn token_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let run =
        |goes_on: &dyn Fn(usize) -> bool| (1..bytes.len()).take_while(|&n| goes_on(n)).count();
    let in_word = |n: usize| bytes[n].is_ascii_alphanumeric() || bytes[n] == b'_';
    match bytes {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let exponent = if matches!(bytes, [_, b'x' | b'X', ..]) { b"pP" } else { b"eE" };
            let is_sign = |n: usize| b"+-".contains(&bytes[n]) && exponent.contains(&bytes[n - 1]);
            1 + run(&|n| in_word(n) || bytes[n] == b'.' || is_sign(n))
        }
        [quote @ (b'"' | b'\''), ..] => {
            let mut end = 1;
            while bytes[end] != *quote {
                end += if bytes[end] == b'\\' { 2 } else { 1 };
            }
            end + 1
        }
        _ if in_word(0) => 1 + run(&in_word),
        _ => long_bracket_length(rest).unwrap_or_else(|| {
            SYMBOLS.split(' ').find(|symbol| rest.starts_with(symbol)).expect("valid Lua").len()
        }),
    }
}

fn long_bracket_length(rest: &str) -> Option<usize> {
    let inside = rest.strip_prefix('[')?.trim_start_matches('=').strip_prefix('[')?;
    let fence = rest.len() - inside.len();
    Some(2 * fence + inside.find(&format!("]{}]", "=".repeat(fence - 2)))?)
}
