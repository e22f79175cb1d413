//! Puts the automaton in the form that the runtime reads.

use rd_bnf::grammar::{Pattern, PatternId, Token, TokenId, TokenKind, TokenPattern, Vocabulary};
use rd_bnf::util::{CollectVec, Concat, IdVec, Reduce};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::default_skip::can_be_empty;
use super::dfa::Rank;
use super::keywords::{self, Keyword};
use super::patterns::{Parsed, Patterns};
use super::surroundings;
use super::{Body, DEAD, Dfa, INVALID, Lexer, Mode, Offside, SPECIAL, Special, TRIVIA, Tables};

pub(super) fn assemble(
    vocabulary: &Vocabulary,
    patterns: &Patterns,
    dfa: Dfa,
    keywords: &[Keyword],
    samples: IdVec<TokenId, Option<String>>,
) -> Lexer {
    let mut nouns = vec![String::new()];
    let mut specials = Vec::new();
    // The outcome and the noun of each pattern.
    let mut results = IdVec::<PatternId, (u16, u16)>::default();
    for (pattern, written) in vocabulary.patterns.entries() {
        let noun = line_of(&mut nouns, &noun(vocabulary, written, &samples));
        let kind = written.token.map_or(TRIVIA, |token| token.0 as u16);
        let body = body(written, &patterns[pattern], &dfa, pattern);
        let (pop, push) = (written.pop, written.push.map(|mode| mode.0 as u8));
        if matches!(body, Body::None) && !written.extended && !pop && push.is_none() {
            results.push((kind, noun));
        } else {
            results.push((SPECIAL + specials.len() as u16, noun));
            let ignore_case = written.ignore_case;
            specials.push(Special { pattern, kind, noun, body, ignore_case, pop, push });
        }
    }
    let winners =
        dfa.states.iter().map(|state| state.matches.first().filter(|_| !state.is_conditional()));
    let mut outcomes =
        winners.map(|winner| winner.map_or(INVALID, |&pattern| results[pattern].0)).collect_vec();
    // An empty match would be found again and again.
    dfa.roots().iter().for_each(|&start| outcomes[usize::from(start)] = INVALID);
    let is_whole = |pattern: PatternId| {
        Rank::of(&vocabulary.patterns[pattern].pattern) != Rank::Opener
            && !vocabulary.patterns[pattern].extended
    };
    let those = |holds: fn(&Hir) -> bool| {
        patterns.ids().filter(|&pattern| holds(&patterns[pattern].hir)).collect_vec()
    };
    let state_nouns =
        state_nouns(&dfa, &mut |pattern, before_last| match vocabulary.patterns[pattern].token {
            None if dfa.way_to(before_last).1.trim().is_empty() => 0,
            None if awaits_line_end(&dfa, before_last) => line_of(&mut nouns, "line continuation"),
            _ => results[pattern].1,
        });
    let tables = encode(&dfa, &outcomes, &state_nouns, nouns.join("\n"));
    let modes = vocabulary.modes.ids().zip(&dfa.starts);
    let modes = modes.map(|(id, &start)| {
        let skips =
            vocabulary.patterns.iter().any(|pattern| pattern.mode == id && pattern.token.is_none());
        let skips_cr = skips && dfa.step(start, '\r') == DEAD && dfa.step(start, '\n') != DEAD;
        Mode { start, skips_cr, keywords: keywords::table(keywords, id) }
    });
    Lexer {
        modes: modes.collect_vec(),
        hosts: keywords.iter().map(|keyword| keyword.host).collect_vec(),
        offside: offside(vocabulary),
        surroundings: surroundings::tables(vocabulary, patterns, &dfa, &results),
        line_end: surroundings::line_end(vocabulary),
        empty_matches: those(can_be_empty),
        fixed: those(is_fixed)
            .iter()
            .filter_map(|&pattern| vocabulary.patterns[pattern].token.filter(|_| is_whole(pattern)))
            .collect(),
        classes: those(|hir| matches!(hir.kind(), HirKind::Class(_))),
        overlaps: Vec::new(),
        dfa,
        outcomes,
        tables,
        specials,
        samples,
    }
}

/// Whether a pattern is a choice of literals. Fewer characters than there are digits make one.
fn is_fixed(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => class.iter().map(|range| range.len()).total() < 10,
        HirKind::Repetition(repetition) if repetition.max.is_none() => false,
        other => other.subs().iter().all(is_fixed),
    }
}

fn body(written: &TokenPattern, parsed: &Parsed, dfa: &Dfa, pattern: PatternId) -> Body {
    match &written.pattern {
        Pattern::Literal(_) | Pattern::Regex(_) => Body::None,
        Pattern::Nested { open, close } => {
            Body::Nested { open: open.clone(), close: close.clone() }
        }
        Pattern::Fenced { .. } => {
            let needed_after = |index: usize| {
                parsed.pieces[index + 1..]
                    .iter()
                    .filter_map(|piece| piece.properties().minimum_len())
                    .total()
            };
            let starts = dfa.pieces[pattern].iter().enumerate();
            let pieces = starts.map(|(index, &start)| (start, needed_after(index))).collect_vec();
            if parsed.stages.is_empty() {
                return Body::Fenced { close: parsed.close.clone(), pieces };
            }
            let entries = dfa.directory.stages.iter().filter(|stage| stage.0 == pattern);
            let stages = entries.zip(&parsed.stages).map(|(entry, stage)| (entry.1, stage.1));
            Body::Matched { stages: stages.collect_vec(), pieces }
        }
    }
}

/// What follows "unfinished" in a message.
fn noun(
    vocabulary: &Vocabulary,
    written: &TokenPattern,
    samples: &IdVec<TokenId, Option<String>>,
) -> String {
    if matches!(written.pattern, Pattern::Literal(_)) && !written.extended {
        return String::new();
    }
    let Some(id) = written.token else { return "comment".into() };
    let Token { display, spelling, literal, .. } = &vocabulary.tokens[id];
    let noun = if display != spelling && literal.is_none() {
        ["a ", "an ", "the "]
            .iter()
            .find_map(|article| display.strip_prefix(article))
            .unwrap_or(display)
    } else if samples[id].as_ref().is_some_and(|sample| sample.ends_with('"')) {
        "string"
    } else if spelling.contains('"') {
        "token"
    } else {
        spelling
    };
    noun.replace('\n', " ")
}

/// The line of a noun, which is added if it is new.
fn line_of(nouns: &mut Vec<String>, noun: &str) -> u16 {
    nouns.iter().position(|known| known == noun).unwrap_or_else(|| {
        nouns.push(noun.to_owned());
        nouns.len() - 1
    }) as u16
}

/// Whether a line end can come in this state and no letter, as after the backslash that joins two lines.
fn awaits_line_end(dfa: &Dfa, state: u16) -> bool {
    dfa.step(state, '\n') != DEAD && dfa.step(state, 'a') == DEAD
}

/// For each state, the noun of the match that the fewest further characters
/// complete. `noun` is given its pattern, and the state before its last character.
fn state_nouns(dfa: &Dfa, noun: &mut dyn FnMut(PatternId, u16) -> u16) -> Vec<u16> {
    let winner = |state: usize| dfa.states[state].matches.first().copied();
    let (sources, mut nouns) = (dfa.sources(), vec![None; dfa.states.len()]);
    let mut queue = (0..nouns.len()).filter(|&state| winner(state).is_some()).collect_vec();
    for &state in &queue {
        nouns[state] = winner(state).map(|pattern| noun(pattern, state as u16));
    }
    let mut done = 0;
    while let Some(&state) = queue.get(done) {
        for &source in &sources[state] {
            if nouns[source].is_none() {
                nouns[source] = winner(state).map(|own| noun(own, source as u16)).or(nouns[state]);
                queue.push(source);
            }
        }
        done += 1;
    }
    nouns.iter().map(|noun| noun.unwrap_or(0)).collect_vec()
}

fn encode(dfa: &Dfa, outcomes: &[u16], state_nouns: &[u16], nouns: String) -> Tables {
    let mut tables = Tables { classes: dfa.alphabet.samples.len(), nouns, ..Tables::default() };
    for class in &dfa.alphabet.ascii {
        tables.ascii.extend_from_slice(&class.to_le_bytes());
    }
    for (start, class) in &dfa.alphabet.ranges {
        tables.ranges.extend_from_slice(&start.to_le_bytes());
        tables.ranges.extend_from_slice(&class.to_le_bytes());
    }
    for (index, state) in dfa.states.iter().enumerate() {
        for number in [outcomes[index], state_nouns[index]].iter().followed_by(&state.next) {
            tables.rows.extend_from_slice(&number.to_le_bytes());
        }
    }
    tables
}

fn offside(vocabulary: &Vocabulary) -> Option<Offside> {
    let find = |kind| Some(vocabulary.tokens.iter().position(|token| token.kind == kind)? as u16);
    let brackets = |token: &Token| {
        let text = token.literal.as_deref().unwrap_or_default();
        text.chars().fold(0_i8, |depth, character| match character {
            '(' | '[' | '{' => depth.saturating_add(1),
            ')' | ']' | '}' => depth.saturating_sub(1),
            _ => depth,
        })
    };
    Some(Offside {
        newline: find(TokenKind::Newline)?,
        indent: find(TokenKind::Indent)?,
        dedent: find(TokenKind::Dedent)?,
        brackets: vocabulary.tokens.iter().map(brackets).collect_vec(),
    })
}
