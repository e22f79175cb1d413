//! Doing just what the help of each error says ends in a parser that has lost no sentence.

use rd_cli::Interpreter;
use rd_grammar::Compiled;
use rd_grammar::diagnostics::{Code, Diagnostic, Edit};
use rd_grammar::syntax::ast::{self, File, Operator};

use crate::compiler::try_compile;
use crate::failures::{catching_panics, for_each_seed};
use crate::families::Family;
use crate::support::bnf::Bnf;
use crate::support::earley::Earley;
use crate::support::grammar::{Fixity, Grammar, Token, WORDS, name, text};
use crate::support::rng::Rng;
use crate::support::shrink::shrink;
use crate::support::{conflicting, operands};

/// A table may uncover other conflicts, and one run explains no more than ten.
const MOST_ROUNDS: usize = 4;

#[derive(Debug, Default)]
struct Tally {
    /// How many grammars compiled after no edits, after one round of them, and so on.
    rounds: [usize; MOST_ROUNDS + 1],
    with_table: usize,
    with_greedy: usize,
    with_ordered: usize,
    sentences: usize,
    /// Parsers that reject a sentence, with a table for operands that the oracle does not model.
    perhaps_ruled_out: usize,
}

#[test]
fn followed_blindly_it_keeps_every_sentence() {
    let mut tally = Tally::default();
    let tried = for_each_seed(80, |seed| {
        let bare = match seed % 8 {
            0 => without_fixes(Family::Operators.grammar(seed)),
            1 => without_fixes(Family::Dangling.grammar(seed)),
            _ => conflicting::grammar(&mut Rng::new(seed)),
        };
        let finish = |it: &Grammar| {
            if seed % 3 == 0 { Family::Ordered.finish(it, seed) } else { it.clone() }
        };
        let fault = |it: &Grammar| check(&finish(it), seed, &mut Tally::default()).err();
        check(&finish(&bare), seed, &mut tally).map_err(|_| {
            let small = shrink(bare, |it| fault(it).is_some());
            (finish(&small).to_string(), fault(&small).unwrap())
        })
    });
    println!("help, of {tried} grammars: {tally:?}");
    assert!(
        tried < 80 || tally.with_table > 0 && tally.with_ordered as u64 > tried / 4,
        "{tally:?}"
    );
}

fn without_fixes(mut grammar: Grammar) -> Grammar {
    grammar.precedence.clear();
    grammar.rules.iter_mut().for_each(|rule| rule.greedy = false);
    grammar.change_alternatives(&mut |alternative| alternative.level = None);
    grammar
}

fn check(grammar: &Grammar, seed: u64, tally: &mut Tally) -> Result<(), String> {
    catching_panics(|| {
        let mut source = grammar.notation("random");
        for round in 0..=MOST_ROUNDS {
            let mut errors = match try_compile(&source).into_result() {
                Err(diagnostics) => diagnostics,
                Ok(compiled) => {
                    tally.rounds[round] += 1;
                    tally.with_table += usize::from(source.contains("precedence"));
                    tally.with_greedy += usize::from(source.contains("#[greedy]"));
                    tally.with_ordered += usize::from(source.contains("#[ordered]"));
                    match parses_all(grammar, &compiled, seed) {
                        Ok(count) => tally.sentences += count,
                        Err(_)
                            if source.contains("precedence")
                                && operands::are_indirect(&Bnf::new(grammar)) =>
                        {
                            tally.perhaps_ruled_out += 1;
                        }
                        Err(fault) => return Err(format!("it ends as\n{source}{fault}")),
                    }
                    return Ok(());
                }
            };
            errors.retain(Diagnostic::is_error);
            let is_conflict = |it: &Diagnostic| matches!(it.code, Code::Ambiguity | Code::Conflict);
            if round == 0 && !errors.iter().all(is_conflict) {
                return Ok(());
            }
            if let Some(Diagnostic { message, help, .. }) =
                errors.iter().find(|it| it.edits.is_empty())
            {
                return Err(format!(
                    "as\n{source}it has an error with no edits: {message}: {help:?}"
                ));
            }
            source = edited(&source, &errors)?;
        }
        Err(format!("it still does not compile as\n{source}"))
    })
}

/// The text after the edits of all errors. An edit that several of them ask for is made once.
fn edited(source: &str, errors: &[Diagnostic]) -> Result<String, String> {
    let mut changes = Vec::new();
    for edit in errors.iter().flat_map(|error| &error.edits) {
        let (Edit::Insert(at, new) | Edit::Replace(at, new) | Edit::Append(at, new)) = edit;
        let old = at.extent.expect("the grammar was read from text");
        let change = match edit {
            Edit::Insert(..) => (old.start, old.start, new),
            Edit::Replace(..) => (old.start, old.end, new),
            Edit::Append(..) => (old.end, old.end, new),
        };
        if !changes.contains(&change) {
            changes.push(change);
        }
    }
    changes.sort_by_key(|&(start, end, _)| (start, end));
    let (mut edited, mut done) = (String::new(), 0);
    for (start, end, new) in changes {
        edited += source.get(done..start).ok_or(format!("edits overlap in\n{source}"))?;
        edited += new;
        done = end;
    }
    Ok(edited + &source[done..])
}

/// How many sentences were parsed: short and random ones, of those that the new table leaves.
fn parses_all(original: &Grammar, compiled: &Compiled, seed: u64) -> Result<usize, String> {
    let (grammar, rng) = (with_table_of(original, &compiled.file), &mut Rng::new(seed));
    let (interpreter, mut earley) = (Interpreter::new(compiled).unwrap(), Earley::new(&grammar));
    let mut sentences = earley.shortest_sentences(100, 8);
    sentences.extend((0..24).map(|steps| earley.sentence(rng, steps / 2)));
    for sentence in &sentences {
        let src = text(sentence);
        interpreter.first().parse(&src).map_err(|error| format!("`{src}`: {error}"))?;
    }
    Ok(sentences.len())
}

/// The grammar with the `precedence` table and the levels that its text has been given.
fn with_table_of(grammar: &Grammar, file: &File) -> Grammar {
    let listed: Vec<_> = file.precedence.iter().flat_map(|line| &line.operators).collect();
    let token = |operator: &Operator| -> Token {
        let spelling = operator.to_string();
        let mut tokens = WORDS.iter().map(|word| word.0).chain('a'..='z');
        // A level that is no token becomes a digit.
        let index = listed.iter().position(|it| it.to_string() == spelling).unwrap_or(listed.len());
        tokens.find(|&it| name(it) == spelling).unwrap_or(char::from(b'0' + index as u8))
    };
    let mut grammar = grammar.clone();
    for line in &file.precedence {
        let fixity = match line.fixity {
            ast::Fixity::Left => Fixity::Left,
            ast::Fixity::Right => Fixity::Right,
            ast::Fixity::Nonassoc => Fixity::Nonassoc,
            ast::Fixity::Prefix => Fixity::Prefix,
            ast::Fixity::Postfix => Fixity::Postfix,
        };
        grammar.precedence.push((fixity, line.operators.iter().map(token).collect()));
    }
    for (rule, written) in grammar.rules.iter_mut().zip(&file.rules) {
        for (alternative, written) in rule.alternatives.iter_mut().zip(&written.alternatives) {
            alternative.level = written.level.as_ref().map(token);
        }
    }
    grammar
}
