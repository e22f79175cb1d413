//! The warning for a `#[contextual]` token and an overlapping one that can both come next.

use std::collections::VecDeque;

use crate::compiler::{compile, try_compile};
use crate::misreads::{assert_silent, assert_warns, said};
use crate::rng::{Rng, seeds};
use crate::support::earley::Earley;
use crate::support::grammar::{Token, name};
use crate::support::random::{self, Forms};
use crate::tables::read;

#[track_caller]
fn assert_reads(grammar: &str, src: &str, tokens: &str) {
    assert_silent(grammar);
    assert_eq!(read(&compile(grammar), src).unwrap(), tokens);
}

#[test]
fn a_value_that_takes_its_separator_is_reported() {
    let with = |start: &str, entry: &str| {
        format!(
            r#"mod m; token KEY = r"[a-z]+"; #[contextual] token VALUE = r"{start}.*"; entry ::= {entry};"#
        )
    };
    for entry in [r#"KEY "="? VALUE"#, r#"KEY "=" KEY | KEY VALUE"#, r#"KEY ("=" | !"=") VALUE"#] {
        assert_warns(
            &with(r"\S", entry),
            &[r#"`VALUE` swallows `"="`"#, r#"after `KEY` both can come, and "=a" is always"#],
        );
        assert_reads(&with(r"[^\s=]", entry), "a=b", "a|=|b");
    }
}

#[test]
fn a_pattern_that_can_stand_where_a_slash_can_is_reported() {
    let with = |attributes: &str, join: &str| {
        format!(
            r#"mod m; token N = r"[a-z]+"; {attributes} token RE = r"/[^/\n]+/";
            join ::= {join}; term ::= (N | RE) ++ "/";"#
        )
    };
    assert_warns(&with("", "term+"), &[r#"`RE` swallows `"/" N "/"`"#, "#[contextual]"]);
    assert_warns(&with("#[contextual]", "term+"), &[r#"`RE` swallows `"/"`"#, "the guard `!RE`"]);
    assert_reads(&with("#[contextual]", "term (!RE term)*"), "/x/ a / b / c", "/x/|a|/|b|/|c");
    assert_silent(&with("#[contextual] #[allow(swallowed_token)]", "term+"));
    assert_reads(
        r#"#[ordered] mod m; token N = r"[a-z]+"; #[contextual] token RE = r"/[^/\n]+/";
        call ::= N (!space "/" N)* (&space RE)?;"#,
        "a/b/c /d/",
        "a|/|b|/|c|/d/",
    );
}

#[test]
fn a_comment_that_takes_a_value_is_reported() {
    const VALUE: &str = r#"#[contextual] token VALUE = r"\S[^\r\n]*";"#;
    let with = |tokens: &str| {
        format!(
            r#"mod m; skip " "; token KEY = r"[a-z]+"; {tokens} file ::= (KEY "=" VALUE? "\n")*;"#
        )
    };
    for (tokens, text) in [
        (format!(r##"skip r"#[^\r\n]*"; {VALUE}"##), r##""#" is skipped"##),
        (format!(r##"{VALUE} skip r"#[^\n]*";"##), r##""#\r" is skipped"##),
        (format!(r#"{VALUE} skip fenced("/*", "*/");"#), r#""/*" is skipped"#),
    ] {
        assert_warns(&with(&tokens), &["a `skip` swallows `VALUE`", text]);
    }
    for tokens in [
        format!(r##"{VALUE} skip r"#[^\r\n]*";"##),
        format!(r##"skip r"^#[^\n]*\n"; skip r"\\\n"; {VALUE}"##),
    ] {
        assert_reads(&with(&tokens), "color=#fff\r\n", "color|=|#fff|\n");
    }
    assert_silent(r#"mod m; skip r"\s+|//.*"; #[contextual] token END = "/"; s ::= "a" END;"#);
}

#[test]
fn readings_that_are_open_together_are_seen() {
    let with = |rules: &str| {
        format!(
            r#"#[ordered] mod m; token N = r"[a-z]+"; #[contextual] token RE = r"/[a-z]/"; {rules}"#
        )
    };
    for (rules, place) in [
        (
            r#"s ::= x RE | y "/"; x ::= "a" | "b" "c" "d"; y ::= "e" | "b" z "d"; z ::= "c" | N;"#,
            r#""b" "c" "d""#,
        ),
        (r#"soft "if"; s ::= "if" "(" N ")" RE | N "(" N ")" "/";"#, r#""if" "(" N ")""#),
        (r#"split ">>"; s ::= N ">>" N RE | N ">" ">" N "/";"#, r#"N ">>" N"#),
    ] {
        assert_warns(&with(rules), &[&format!("after `{place}` both can come")]);
    }
    assert_silent(&with(r#"s ::= "if" "(" N ")" RE | N "(" N ")" "/";"#));
}

#[test]
fn a_contextual_keyword_is_told_to_be_soft_only_where_a_name_can_come() {
    let with = |rules: &str| {
        format!(r#"mod m; token N = r"[a-z]+"; #[contextual] token GET = "get"; s ::= {rules};"#)
    };
    assert_warns(&with(r#"GET N | N "!""#), &["`GET` swallows `N`", r#"`soft "get";`"#]);
    assert_silent(&with(r#"GET N | "getter""#));
}

/// Whether both tokens can come after some beginning, among the first few thousand by length.
fn meet(earley: &mut Earley<'_>, tokens: [Token; 2]) -> bool {
    let mut prefixes = VecDeque::from([Vec::new()]);
    for _ in 0..2_000 {
        let Some(prefix) = prefixes.pop_front().filter(|prefix| prefix.len() <= 12) else { break };
        earley.read(&prefix);
        let next = earley.next_tokens();
        if tokens.iter().all(|token| next.contains(token)) {
            return true;
        }
        prefixes.extend(next.iter().map(|&token| [&prefix[..], &[token]].concat()));
    }
    false
}

#[test]
fn random_grammars_draw_the_warning_just_where_both_tokens_can_come() {
    let mut counts = [0, 0];
    for seed in seeds(300) {
        let rng = &mut Rng::new(seed);
        let grammar = match seed % 2 {
            0 => random::grammar(rng, Forms::Ebnf),
            _ => random::with_rival(rng).0,
        };
        let tokens: Vec<Token> = grammar.tokens().into_iter().collect();
        let [first, .., last] = tokens[..] else { continue };
        let rules = grammar.to_string().replace(&name(first), "LONG").replace(&name(last), "SHORT");
        let text = format!(
            r#"#[ordered] mod m; #[contextual] token LONG = "//"; token SHORT = "/"; {rules}"#
        );
        if try_compile(&text).into_result().is_err() {
            continue;
        }
        let expected = meet(&mut Earley::new(&grammar), [first, last]);
        let warns = said(&text).iter().any(|message| message.contains("both can come"));
        assert_eq!(warns, expected, "seed {seed}\n{text}");
        counts[usize::from(expected)] += 1;
    }
    println!("{counts:?}");
    assert!(counts.iter().all(|&count| count >= 40), "{counts:?}");
}

#[test]
fn a_place_that_a_soft_keyword_opens_is_reported() {
    assert_warns(
        r#"mod m; token N = r"[a-z]+"; #[contextual] token RE = r"/[^/\n]+/"; soft "print";
        s ::= "print" RE | N ("/" N)*;"#,
        &[r#"`RE` swallows `"/"`"#, r#"after `"print"` both can come"#],
    );
}
