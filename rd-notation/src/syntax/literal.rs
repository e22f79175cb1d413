//! The values of Rust's string and character literals, which a macro gets only as they are written.
//!
//! A literal with a suffix or with another prefix has none here: `"a"x`, `b"a"`, `1`.

/// The value of `r"…"` or `r#"…"#`.
pub(super) fn raw(written: &str) -> Option<String> {
    let quoted = written.strip_prefix('r')?.trim_matches('#');
    Some(quoted.strip_prefix('"')?.strip_suffix('"')?.to_owned())
}

/// The value of `"…"` or `'…'`.
pub(super) fn cooked(written: &str) -> Option<String> {
    let quote = if written.starts_with('"') { "\"" } else { "'" };
    let text = written.strip_prefix(quote)?.strip_suffix(quote)?.replace("\r\n", "\n");
    let (mut value, mut rest) = (String::new(), &*text);
    while let Some((before, escape)) = rest.split_once('\\') {
        value += before;
        let (letter, after) = escape.split_at_checked(1)?;
        rest = after;
        value.push(match letter {
            "n" => '\n',
            "r" => '\r',
            "t" => '\t',
            "0" => '\0',
            "\\" | "'" | "\"" => letter.chars().next()?,
            "x" | "u" => {
                let digits;
                (digits, rest) = match letter {
                    "x" => after.split_at_checked(2)?,
                    _ => after.strip_prefix('{')?.split_once('}')?,
                };
                char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)?
            }
            "\n" => {
                rest = after.trim_start_matches([' ', '\t', '\n', '\r']);
                continue;
            }
            _ => return None,
        });
    }
    Some(value + rest)
}

#[cfg(test)]
mod tests {
    use super::{cooked, raw};

    /// rustc gives the expected value.
    macro_rules! assert_values {
        ($read:ident: $($literal:literal)*) => {
            $(assert_eq!($read(stringify!($literal)), Some($literal.to_string()));)*
        };
    }

    #[test]
    fn a_literal_has_the_value_that_rust_gives_it() {
        assert_values!(raw: r"" r"\n#" r#""a""# r##"#"#"##);
        assert_values!(cooked: "" "é'" "\n\r\t\0\\n\'\"" "\x41B\u{1_F600}}" '"' '\'' '\\' '\u{e9}');
        assert_eq!(cooked("\"a\\\r\n \t\n b\r\nc\"").unwrap(), "ab\nc");
    }

    #[test]
    fn other_literals_have_none() {
        for written in [
            "1",
            r#""a"x"#,
            "'a'x",
            r#"b"a""#,
            "b'a'",
            r#"br"a""#,
            r##"r#"a"#x"##,
            r#"c"a""#,
            r#""\é""#,
            r#""\u{d800}""#,
        ] {
            assert_eq!((raw(written), cooked(written)), (None, None), "{written}");
        }
    }
}
