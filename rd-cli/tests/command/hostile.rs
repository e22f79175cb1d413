//! No text makes an importer panic, hang or overflow its stack.

use std::path::Path;

use rd_cli::import::{Format, Import, import};
use rd_grammar::source::Source;
use rd_grammar::syntax;

use crate::random::Random;

const LEXER: &str = "D [0-9]\n%x S\n%{\n#define R(a, b) return a ## b\nint f() { }\n%}\n%%\n{D}+|\"é\\n\" { if (f()) n++; return (int) N; }\n[^]a-c[:alpha:]]{2,3} |\n<S>{\n(?i:.)/b$ BEGIN(0);\n}\n^\\x41 R(N, 1);\n. return *yytext;\n";
const SEEDS: [(Format, &str); 7] = [
    (
        Format::Abnf,
        "a = 1*2( b / [ \"x\" ] ) *%x41-5A ; é\n  %s\"y\" <p>\nB [Page 1]\nb =/ *[ %d13.10 ] LWSP 0a",
    ),
    (Format::Bnf, "(1) E' → +TE' | ε // é\n<a b> ::= 0 | ... | 9 \"|\" :=\n  | E'(T)\nT -> ⟨a b⟩;"),
    (
        Format::Ebnf,
        "(* é *) a b = 2 * \"x\", {c}-, [? s ?] | (/ c - 'a' /);\nc = \"a\"..\"z\" | \"0\" | ... | \"9\".",
    ),
    (
        Format::Ebnf,
        "[1] a ::= (b - 'é')+ [^#x20a-z] c? [ vc: x ]\n<?TOKENS?>\nb ::= #x41 [a-z]* - ('if' | '\\n')",
    ),
    (
        Format::Yacc,
        "%{ é %}\n%token <t> N 1 \"n\"\n%left '+' M\n%%\ne[r]: e '+' e { '}' } | '-' e %prec M | N | error | %empty;\n%% c",
    ),
    (
        Format::Antlr,
        "grammar G; options { caseInsensitive = true; } s: x=e+? ~A . EOF;\ne: <assoc=right> e '^' e # P | {é}? A; A: 'a'..'z' [\\p{L}\\u{41}-z] F; fragment F: '\\u00e9' .*? ('b' | EOF) F?;",
    ),
    (
        Format::Antlr,
        "lexer grammar G; import H; A: 'a' -> pushMode(M), type(B); mode M; B: ~('b' | [c-d])+ -> more, popMode; C: '(' (C | .)*? ')';",
    ),
];

fn run(format: Format, text: &str, lexer: &str) -> Import {
    let neighbours = |name: &str| {
        Ok(Some(Source::new(
            name,
            if name == "g.l" { lexer } else { "lexer grammar H; import G;" },
        )))
    };
    import(format, Source::new("g", text), None, &neighbours)
}

fn mutate(text: &str, random: &mut Random) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..=random.below(3) {
        let (at, other) = (random.below(characters.len()), random.pick(&characters));
        match random.below(7) {
            0 | 1 => characters.insert(at, other),
            2 => characters
                .insert(at, random.pick(&['\\', '\0', 'é', '\r', '\u{202E}', '\'', '"', '[', '{'])),
            3 => characters.truncate(at + 1),
            4 => characters[at] = other,
            _ if characters.len() > 1 => drop(characters.remove(at)),
            _ => {}
        }
    }
    characters.into_iter().collect()
}

/// Set RD_MUTATIONS for a longer run.
#[test]
fn a_mutated_grammar_gives_sound_notation_or_an_error_with_a_place() {
    let count = std::env::var("RD_MUTATIONS").map_or(400, |it| it.parse().unwrap());
    let (random, mut imported) = (&mut Random(4), 0);
    for _ in 0..count {
        let (format, seed) = random.pick(&SEEDS);
        let (text, lexer) = (mutate(seed, random), mutate(LEXER, random));
        let outcome = std::panic::catch_unwind(|| run(format, &text, &lexer));
        let Import { result, losses, sources } =
            outcome.unwrap_or_else(|_| panic!("{text:?} {lexer:?}"));
        for place in losses.iter().chain(result.as_ref().err()).flat_map(|it| &it.places) {
            assert!(sources[place.source].text.get(place.range()).is_some(), "{text:?}");
        }
        if let Ok(printed) = result {
            let parsed = syntax::parse_text(Source::new("g", &printed.text), Path::new(""));
            assert!(
                parsed.diagnostics.is_empty(),
                "{text:?}\n{}\n{:?}",
                printed.text,
                parsed.diagnostics
            );
            imported += 1;
        }
    }
    assert!(imported > count / 4, "only {imported} got past the readers");
}

#[test]
fn what_is_too_deep_or_too_many_is_refused() {
    let many = |line: &dyn Fn(usize) -> String| (0..5001).map(line).collect::<String>();
    let cases = [
        (Format::Ebnf, format!("a = {}", "([{\n".repeat(50_000)), "nested more than 30 deep"),
        (
            Format::Antlr,
            format!("grammar G; a: {}", "(\n".repeat(100_000)),
            "nested more than 30 deep",
        ),
        (
            Format::Antlr,
            format!("grammar G; A: {}", "~\n".repeat(100_000)),
            "nested more than 30 deep",
        ),
        (Format::Bnf, format!("a -> {}", "“".repeat(100_000)), "more than 20000 bytes"),
        (Format::Bnf, many(&|at| format!("a{at} -> b\n")), "more than 5000 rules"),
    ];
    for (format, text, message) in cases {
        assert!(run(format, &text, "").result.unwrap_err().message.contains(message));
    }
}

#[test]
fn a_pattern_that_explodes_is_reported() {
    let chain = |count, uses: &str| {
        (0..count)
            .map(|at| format!("fragment F{at}: {};\n", uses.replace('@', &format!("F{}", at + 1))))
            .collect::<String>()
    };
    let antlr = [
        format!("T: F0; {} fragment F60: 'a';", chain(60, "@ @")),
        format!("T: F0; {} fragment F2000: 'a';", chain(2000, "'a' @?")),
        format!("T: '<' .*? 'a' {} '>';", ". ".repeat(30)),
    ];
    let doubling: String = (1..60).map(|at| format!("D{at} {{D{0}}}{{D{0}}}\n", at - 1)).collect();
    let lexers = [
        "%%\n((a{1000}){1000}){1000} return T;".to_owned(),
        format!("D0 a\n{doubling}%%\n{{D59}} return T;"),
    ];
    let antlr =
        antlr.iter().map(|rules| run(Format::Antlr, &format!("grammar G; s: T; {rules}"), ""));
    for import in antlr.chain(lexers.iter().map(|lexer| run(Format::Yacc, "%%\ns: T;", lexer))) {
        assert!(
            import.losses.iter().any(|it| it.message.contains("too large")),
            "{:?}",
            import.losses
        );
    }
}

#[test]
fn suffixes_and_exceptions_do_not_pile_up() {
    for tail in ["?+\n".repeat(20_000), "\n- 'c'".repeat(5_000)] {
        assert!(run(Format::Ebnf, &format!("a ::= 'b' a{tail}"), "").result.is_ok());
    }
}
