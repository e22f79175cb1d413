//! `rd sample`

use std::collections::BTreeSet;

use rd_cli::Interpreter;
use rd_cli::sample::{SampleError, Sampler};

use crate::{compile, examples, grammar_and_text};

/// A covering set and some more, after checking that nothing is left unused.
#[track_caller]
fn sentences(grammar: &str) -> Vec<String> {
    let compiled = compile(grammar);
    let mut sampler = Sampler::new(&compiled, None, 7).unwrap();
    let mut sentences = sampler.cover().unwrap();
    assert_eq!(sampler.unused(), [""; 0], "{sentences:?}");
    sentences.extend((0..20).map(|_| sampler.sentence().unwrap()));
    sentences
}

#[test]
fn every_example_is_covered_by_sentences_that_parse() {
    for compiled in examples("") {
        let name = &compiled.file.header.name;
        let mut sampler = Sampler::new(&compiled, None, 1).unwrap();
        let sentences = sampler.cover().unwrap();
        assert_eq!(sampler.unused(), [""; 0], "{name}");
        let Ok(interpreter) = Interpreter::new(&compiled) else { continue };
        for sentence in sentences {
            assert_eq!(interpreter.first().parse(&sentence), Ok(()), "{name}: {sentence:?}");
        }
    }
}

#[test]
fn serde_json_accepts_the_sentences_of_json() {
    for compiled in examples("json") {
        let mut sampler = Sampler::new(&compiled, None, 2).unwrap();
        for sentence in (0..200).map(|_| sampler.sentence().unwrap()) {
            // Its grammar allows numbers and escapes that it can make no value of.
            let read =
                serde_json::from_str::<serde_json::Value>(&sentence).map_err(|it| it.to_string());
            let is_about_value = |it: &String| {
                ["out of range", "surrogate", "hex escape"].iter().any(|why| it.contains(why))
            };
            assert!(read.as_ref().err().is_none_or(is_about_value), "{sentence}: {read:?}");
        }
    }
}

mod covering {
    use super::*;

    grammar_and_text! { TEXT:
        mod g(seen: &mut BTreeSet<u8>);
        precedence { nonassoc "<"; left "+"; }
        #[allow(swallowed_token)]
        token NAME = r"[a-c]";
        #[greedy]
        s ::= "a" e s ("b" s => { seen.insert(0); } | empty => { seen.insert(1); })
            | &(NAME "=") NAME "=" e => { seen.insert(2); }
            | e ";" => { seen.insert(3); };
        e ::= e "<" e => { seen.insert(4); }
            | e "+" e => { seen.insert(5); }
            | NAME => { seen.insert(6); };
    }

    #[test]
    fn the_generated_parser_runs_every_action() {
        let compiled = compile(TEXT);
        for seed in 0..20 {
            let mut seen = BTreeSet::new();
            for sentence in Sampler::new(&compiled, None, seed).unwrap().cover().unwrap() {
                assert_eq!(g::s(&sentence, &mut seen), Ok(()), "{sentence}");
            }
            assert_eq!(seen, (0..7).collect());
        }
    }
}

mod modes {
    use super::*;

    grammar_and_text! { TEXT:
        mod g;
        token NAME = r"[a-z]+";
        #[push(text)] token OPEN = "`";
        #[pop] token RESUME = "}";
        mode text {
            token TEXT = r"[^`{]+";
            #[push(main)] token PAUSE = "{";
            #[pop] token CLOSE = "`";
        }
        e ::= NAME NAME | OPEN (TEXT | PAUSE e RESUME)* CLOSE;
    }

    #[test]
    fn tokens_are_spelled_in_their_modes() {
        sentences(TEXT).iter().for_each(|it| assert_eq!(g::e(it), Ok(()), "{it}"));
    }
}

mod indent {
    use super::*;

    grammar_and_text! { TEXT:
        #[indent] mod g;
        token NAME = r"[a-z]+";
        file ::= s+;
        s ::= NAME "(" NAME* ")" NEWLINE | "if" NAME ":" NEWLINE INDENT s+ DEDENT;
    }

    #[test]
    fn blocks_are_indented() {
        let sentences = sentences(TEXT);
        sentences.iter().for_each(|it| assert_eq!(g::file(it), Ok(()), "{it}"));
        assert!(sentences.iter().any(|it| it.contains(":\n        ")));
    }
}

#[test]
fn awkward_tokens_are_filled_in_and_kept_apart() {
    let grammars = [
        r#"skip fenced("/*", "*/"); s ::= r"[a-z]+" r"[a-z]+";"#,
        r#"s ::= r"![^\n]*" "x";"#,
        r#"token S = fenced(r"<(=*)<", ">$1>$$"); token N = nested("(", ")"); s ::= S N;"#,
        r#"s ::= r"\p{Greek}{3}" r"[\x00-\x08]" r"(?i)k";"#,
        r#"s ::= "a" "b" "c" r"[a-d]";"#,
        r#"s ::= "(" ")" | "()";"#,
    ];
    for rules in grammars {
        let grammar = format!("mod g; {rules}");
        let compiled = compile(&grammar);
        let interpreter = Interpreter::new(&compiled).unwrap();
        for sentence in sentences(&grammar) {
            assert_eq!(interpreter.first().parse(&sentence), Ok(()), "{rules} {sentence:?}");
        }
    }
}

#[test]
fn a_seed_decides_the_sentences() {
    let compiled = &examples("calculator")[0];
    let cover = |seed| Sampler::new(compiled, None, seed).unwrap().cover().unwrap();
    assert_eq!(cover(1), cover(1));
    assert_ne!(cover(1), cover(2));
}

#[test]
fn what_no_sentence_can_use_is_named() {
    let compiled = compile(r#"mod g; s ::= "a" | !("b") "b";"#);
    let mut sampler = Sampler::new(&compiled, None, 0).unwrap();
    assert_eq!(sampler.cover().unwrap(), ["a"]);
    assert_eq!(sampler.unused(), [r#"s -> !("b") "b""#]);
}

#[test]
fn a_grammar_with_rust_code_is_sampled_unchecked() {
    let compiled = compile(r#"mod g; extern T { N = T::N; "+" = T::Plus; } s ::= N "+" N;"#);
    let mut sampler = Sampler::new(&compiled, None, 0).unwrap();
    assert_eq!((sampler.is_checked(), sampler.sentence()), (false, Ok("N + N".to_owned())));
}

#[test]
fn no_sentence_is_an_error() {
    let doubling: String = (0..70).map(|at| format!("r{at} ::= r{0} r{0};", at + 1)).collect();
    let huge = compile(&format!(r#"mod g; {doubling} r70 ::= "x";"#));
    let error = Sampler::new(&huge, None, 0).unwrap().sentence();
    assert_eq!(error, Err(SampleError::NoSentence("r0".to_owned())));
    let error = Sampler::new(&huge, Some("r1"), 0).err().unwrap();
    assert_eq!(error.to_string(), "`r1` is not among the entry rules: r0");
}
