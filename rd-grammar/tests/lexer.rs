//! Each pass of the lexer's construction alone: declarations in, and what the pass makes of them out.

use std::path::Path;

use rd_grammar::grammar::{ModeId, PatternId, Vocabulary};
use rd_grammar::lexer::{self, Body, Lexer, LexerError, case};
use rd_grammar::source::Source;
use rd_grammar::{lower, syntax};

/// The patterns are numbered in written order, those that only rules spell after the declared ones.
fn try_build(text: &str) -> Result<(Lexer, Vocabulary), Vec<LexerError>> {
    let source = Source::new("test.rd", &format!("#[no_skip] mod g; {text}"));
    let parsed = syntax::parse_text(source, Path::new("."));
    assert!(parsed.diagnostics.is_empty(), "{:?}", parsed.diagnostics);
    let mut lowered = lower::lower(&parsed.file.unwrap()).unwrap();
    let lexer = lexer::build(&mut lowered.grammar.vocabulary, &lowered.soft, &lowered.split)?;
    Ok((lexer, lowered.grammar.vocabulary))
}

fn build(text: &str) -> Lexer {
    try_build(text).unwrap().0
}

#[test]
fn the_alphabet_joins_what_no_pattern_tells_apart() {
    let lexer = build(r#"s ::= r"if!" r"[a-z]+" r"[a-f0-9]\?";"#);
    assert_eq!(lexer.dfa.alphabet.samples, ['a', 'f', 'g', 'i', '1', 'A', '!', '?']);
}

#[test]
fn the_automaton_ranks_by_opener_length_literal_and_order() {
    let lexer = build(
        r#"token A = r"[a-c]+"; token B = r"[b-z<]+"; token F = fenced("<", ">"); s ::= A B F "é" r"é+";"#,
    );
    for (text, pattern, length) in [("bc", 0, 2), ("bcd", 1, 3), ("<bc", 2, 1), ("é", 3, 2)] {
        assert_eq!(lexer.winner(ModeId(0), text), Some((PatternId(pattern), length)), "{text}");
    }
}

#[test]
fn a_pattern_that_never_wins_is_shown_with_a_text() {
    let (pattern, winner) = (PatternId(1), PatternId(0));
    assert_eq!(
        try_build(r#"s ::= r"[a-z]+" r"xy+";"#).err().unwrap(),
        [LexerError::NeverWins { pattern, winner, sample: "xy".into() }]
    );
    assert!(try_build(r#"s ::= r"[a-z]+(?!:)" r"xy+";"#).is_ok());
}

#[test]
fn each_token_gets_a_short_text_that_it_wins() {
    let (lexer, vocabulary) = try_build(
        r#"token N = r"[a-z]+"; token L = fenced(r"\[(=+)\[", "]$1]"); s ::= N L "a" r"[0-9]+\.";"#,
    )
    .unwrap();
    let samples: Vec<_> = vocabulary.tokens.ids().filter_map(|token| lexer.sample(token)).collect();
    assert_eq!(samples, ["b", "[=[]=]", "a", "1."]);
}

#[test]
fn a_keyword_leaves_the_automaton_only_if_a_name_hosts_it() {
    let lexer = build(r#"token N = r"[a-z]+"; s ::= N "if" "else" "+" "a1";"#);
    assert_eq!(lexer.modes[0].keywords.words.len(), 2);
    assert_eq!(lexer.winner(ModeId(0), "if"), Some((PatternId(0), 2)));
    assert_eq!(lexer.winner(ModeId(0), "a1"), Some((PatternId(4), 2)));
}

#[test]
fn a_closer_names_the_piece_of_the_opener_that_it_repeats() {
    let lexer = build(r#"token L = fenced(r"\[(=*)\[", "]$1]"); s ::= L;"#);
    let Body::Fenced { close, pieces } = &lexer.specials[0].body else { panic!("no fence") };
    assert_eq!(close, &[b']', Body::PIECE + 1, b']']);
    assert_eq!(pieces.iter().map(|piece| piece.1).collect::<Vec<_>>(), [1, 1, 0]);
}

#[test]
fn a_contextual_pattern_and_a_lookahead_each_get_an_entry() {
    let entries = |text| build(text).surroundings.map(|tables| tables.starts.len());
    assert_eq!(entries(r#"s ::= r"/a/" r"1\.";"#), None);
    assert_eq!(entries(r#"#[contextual] token RE = r"/a/"; s ::= RE r"1\.(?!\.)";"#), Some(3));
}

#[test]
fn an_overlap_has_its_winner_and_its_shortest_text() {
    let overlaps = |text| -> Vec<(u32, u32, String)> {
        let all = build(text).overlaps.into_iter();
        all.map(|overlap| (overlap.rival.0, overlap.winner.0, overlap.text)).collect()
    };
    assert_eq!(
        overlaps(r#"#[contextual] token VALUE = r"[=a]+"; s ::= VALUE "=" "b";"#),
        [(1, 1, "=".into()), (1, 0, "=a".into())]
    );
    assert_eq!(
        overlaps(r#"#[contextual] token G = "get"; s ::= G "gets";"#),
        [(1, 1, "gets".into())]
    );
    assert_eq!(overlaps(r#"#[contextual] token G = "get"; skip " "; s ::= G "gets";"#), []);
}

#[test]
fn literals_that_match_the_same_texts_are_folded_alike() {
    assert_eq!(case::folded("Select"), case::folded("sELECT"));
    assert_eq!(case::folded("ΟΔΟΣ"), case::folded("οδοσ"));
    assert_ne!(case::folded("ß"), case::folded("ss"));
    assert!(case::has_cases("1é") && !case::has_cases("1+"));
}
