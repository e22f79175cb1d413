//! Generated code, fused into the decisions, gives what the tables alone give.

use rd_cli::Interpreter;
use rd_runtime::ErrorKind;

use crate::compiler::compile;
use crate::grammar_and_text;
use crate::rng::{Rng, seeds};
use crate::tables::tokens;

/// Random texts made of `pieces`. Some are repeated, for runs that cross blocks.
fn texts(pieces: &[&str]) -> impl Iterator<Item = String> {
    seeds(1000).map(|seed| {
        let mut rng = Rng::new(seed);
        let piece = |rng: &mut Rng| {
            let times = if rng.chance(8) { rng.within(2..=40) } else { 1 };
            rng.pick(pieces).repeat(times)
        };
        (0..rng.within(1..=7)).map(|_| piece(&mut rng)).collect()
    })
}

/// A test that any sequence of these tokens is cut alike by the parser, by the lexer that feeds
/// the machine, and by the tables.
macro_rules! same_tokens {
    ($test:ident, { $($declarations:tt)* }, [$($token:tt)*], $pieces:expr) => {
        #[test]
        fn $test() {
            grammar_and_text! { TEXT:
                #[tree] mod any;
                $($declarations)*
                all: Vec<(&'src str, &'src str)> ::= one*;
                one: (&'src str, &'src str) ::= $(text:$token => { (stringify!($token), text) })|*;
            }
            let (compiled, mut sound) = (compile(TEXT), 0);
            let interpreter = Interpreter::new(&compiled).unwrap();
            for src in texts(&$pieces) {
                let unfused = interpreter.first().parse(&src).map(|()| tokens(&compiled, &src));
                sound += usize::from(unfused.is_ok());
                assert_eq!(any::all(&src), unfused, "{src:?}");
                let (tree, unfused) = (any::all_parser().tree(&src), interpreter.first().tree(&src));
                assert_eq!(tree.to_string(), unfused.to_string(), "{src:?}");
                assert_eq!(tree.errors(), unfused.errors(), "{src:?}");
            }
            assert!(sound >= 100, "only {sound} texts were sound");
        }
    };
}

same_tokens!(
    tokens_that_one_byte_determines,
    {
        skip r"[ \t\r\n]+";
        token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
        token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#;
    },
    [NUMBER STRING "true" "null" "[" "," "." "e"],
    ["\"", "\"é\\n\"", "\"\\u00e9 😀\"", "\\", "-", "0", "17", ".", "e", "true", "nul", "l", " ", "\r\n", "[", ","]
);

same_tokens!(
    keywords_fences_and_shared_first_bytes,
    {
        skip r"\s+";
        skip r"--[^\n]*";
        skip fenced(r"--\[(=*)\[", "]$1]");
        skip nested("(*", "*)");
        token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
        token NUMBER = r"[0-9]+(\.[0-9]+)?|\.[0-9]+";
        token LONG = fenced(r"\[(=*)\[", "]$1]");
        #[ignore_case]
        token END = "end";
    },
    [NAME NUMBER LONG END "if" "a_keyword_of_20_bytes" "é" "-" "->" "[" "]" "=" "==" "." "..." "(" "*" ")" "→"],
    ["if", "eNd", "a_keyword_of_20_bytes", "é", "x", "1", ".", "-", ">", "[", "]", "=", "(", "*", ")", " ", "\n", "\u{a0}", "→"]
);

same_tokens!(
    loops_with_side_entries_and_late_failures,
    {
        token SIDE = r"x(a|ba)(ba)*c?|x(ab)+d";
        token LATE = r"a+b*c";
        token QUOTED = r"'([^']|'')*'";
        token SPARSE = r"[02468ACEGIK]+";
        token ANY = r"\?(?s:.)";
        token DEEP = r"z{1,50}";
    },
    [SIDE LATE QUOTED SPARSE ANY DEEP "a" "b" "d"],
    ["xa", "xb", "a", "b", "ab", "ba", "c", "d", "'", "'é'", "0", "K", "?", "?😀", "z", "zz", " "]
);

same_tokens!(
    a_space_that_a_token_can_continue,
    {
        skip r" x?";
    },
    ["x" "y" "zz"],
    [" ", "x", "y", "zz", " x", " y"]
);

same_tokens!(
    a_space_that_is_no_trivia_alone,
    {
        skip " \t";
    },
    ["x" "y" "zz"],
    [" ", "x", "y", "zz", " \t", " \t"]
);

grammar_and_text! { SUMS:
    mod sums;
    token NUMBER = r"[0-9]+";
    token STRING = r#""[a-z]*""#;
    list: i64 ::= left:list right:item => { left + right } | item;
    item: i64 ::= number | text:STRING => { text.len() as i64 } | "nil" => { 0 } | "(" list ")";
    number: i64 ::= digits:NUMBER => { digits.parse::<i8>()?.into() }
                  | digits:NUMBER "%%" => { digits.parse::<i8>()?.into() };
}

#[test]
fn values_and_errors_are_those_of_a_lexer_that_runs_first() {
    let compiled = compile(SUMS);
    let interpreter = Interpreter::new(&compiled).unwrap();
    let pieces = ["1 ", "1", "999", "\"ab\"", "\"", "nil", "ni", "(", ")", "(2)", "%%", "%", " "];
    let (mut failed_actions, mut values, mut other_errors) = (0, 0, 0);
    for src in texts(&pieces) {
        let sum = tokens(&compiled, &src).iter().try_fold(0, |sum, &(name, text)| match name {
            "NUMBER" => text.parse::<i8>().map(|number| sum + i64::from(number)),
            "STRING" => Ok(sum + text.len() as i64),
            _ => Ok(sum),
        });
        match (sums::list(&src), interpreter.first().parse(&src)) {
            (Err(error), _) if error.kind() == ErrorKind::Action => {
                // Whether an action runs before a broken token is seen must not show.
                assert!(sum.is_err(), "{src:?}");
                let after = tokens(&compiled, &src[error.span().end..]);
                assert_ne!(after.first().map(|it| it.0), Some("?"), "{src:?}");
                failed_actions += 1;
            }
            (Ok(value), unfused) => {
                assert_eq!((Ok(value), Ok(())), (sum, unfused), "{src:?}");
                values += 1;
            }
            (Err(error), unfused) => {
                assert_eq!(Err(error), unfused, "{src:?}");
                other_errors += 1;
            }
        }
    }
    let seen = [failed_actions, values, other_errors];
    assert!(seen.iter().all(|&count| count >= 60), "{seen:?}");
}

#[test]
fn a_prefix_ends_before_what_only_begins_like_a_token() {
    assert_eq!(sums::list_parser().prefix("1 2 nice"), Ok((3, " nice")));
    assert_eq!(sums::list_parser().prefix("1 \"open"), Ok((1, " \"open")));
    assert_eq!(sums::list_parser().prefix("(1) 2% off"), Ok((3, "% off")));
    assert_eq!(sums::list_parser().prefix("1 (2) ) 3"), Ok((3, " ) 3")));
}
