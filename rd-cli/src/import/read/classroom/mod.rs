//! BNF as lectures and textbooks write it: one rule a line, and terminals without quotes.
//!
//! ```text
//! E' -> +TE' | ε
//! <factor> ::= ( <expr> ) | id
//! ```

mod lines;

use std::collections::BTreeSet;

use self::lines::{Line, Lines, Symbol};
use super::neighbours::Neighbours;
use super::symbols::means_empty;
use super::{SPACES_INSIDE, add_alternatives, add_placeholders};
use crate::import::model::{Alternative, Expr, Grammar, Rule};
use crate::import::report::{ReadResult, Report, admit};

const PRIMES: &str = "'′’";

pub fn read(text: &str, report: &mut Report<'_>) -> ReadResult<Grammar> {
    let (mut reader, mut lines) = (Lines::new(text), Vec::new());
    while lines.is_empty() || !reader.scanner.is_done() {
        admit(lines.len(), reader.scanner.here())?;
        lines.push(reader.line()?);
    }
    reader.tell_doubts(report);
    drop_numbers(&mut lines);
    drop_terminators(&mut lines);
    keep_words_that_are_not_alone(&mut lines, report);
    let mut words = Words::new(&lines);
    let mut grammar = words.grammar(&lines);
    // In `S -> ab | aA` and `A -> bc`, the token `ab` would take the start of `abc`.
    if words.is_compact && Neighbours::new(&grammar, &[]).misreading().is_some() {
        words.letters.extend(grammar.literals().iter().flat_map(|text| text.chars()));
        grammar = words.grammar(&lines);
    }
    let neighbours = Neighbours::new(&grammar, &[]);
    if let Some((head, misreading)) = neighbours.misreading() {
        report.lose(head.origin, format!("{misreading}; such input needs a space there"));
    }
    let no_skip = grammar.literals().iter().any(|text| text.starts_with(' '));
    if let Some(head) =
        neighbours.rule_joining(char::is_numeric).filter(|_| !words.is_compact && !no_skip)
    {
        report.lose(head.origin, SPACES_INSIDE);
    }
    for Line { head, alternatives } in &lines {
        if alternatives.iter().flatten().any(|symbol| matches!(symbol, Symbol::Marks("{" | "["))) {
            let message =
                "`[` and `{` are read as terminals; if they mean EBNF, name the file .ebnf";
            report.lose(head.origin, message);
        }
    }
    let entry = grammar.likely_entry();
    grammar.rules[entry].public = true;
    grammar.no_skip = no_skip;
    add_placeholders(&mut grammar, report);
    Ok(grammar)
}

/// Whether every terminal has quotes, so that brackets and `*` can only mean EBNF.
pub fn quotes_its_terminals(text: &str) -> bool {
    let mut reader = Lines::new(text);
    let (mut has_quotes, mut has_operators) = (false, false);
    while !reader.scanner.is_done() {
        let Ok(Line { alternatives, .. }) = reader.line() else {
            return has_quotes || text.contains('"');
        };
        for symbol in alternatives.iter().flatten() {
            match symbol {
                Symbol::Quoted(_) => has_quotes = true,
                Symbol::Marks(marks)
                    if marks.chars().all(|mark| "()[]{}*+?-^#_,;.".contains(mark)) =>
                {
                    has_operators |= marks.contains(|mark| "([{*+?,".contains(mark));
                }
                Symbol::Marks(_) => return false,
                _ => {}
            }
        }
    }
    has_quotes && has_operators
}

/// Points out the `( E )` of `T -> ( E ) | 'a'`, in a text that is read as EBNF. As a group it does nothing.
pub fn doubt_bare_groups(text: &str, report: &mut Report<'_>) {
    let mut reader = Lines::new(text);
    while !reader.scanner.is_done()
        && let Ok(Line { head, alternatives }) = reader.line()
    {
        let is_bracket = |symbol: &Symbol<'_>| matches!(symbol, Symbol::Marks("(" | ")"));
        let is_bare_group = |symbols: &Vec<Symbol<'_>>| match &symbols[..] {
            [Symbol::Marks("("), inside @ .., Symbol::Marks(")")] => !inside.iter().any(is_bracket),
            _ => false,
        };
        if alternatives.iter().any(is_bare_group) {
            let message = "other terminals have quotes, so `(` and `)` are read as a group; if they are terminals, quote them";
            report.lose(head.origin, message);
        }
    }
}

/// In `E -> λ x . E`, `λ` is a terminal. It stands for nothing only as a whole alternative, unlike `ε`.
fn keep_words_that_are_not_alone(lines: &mut [Line<'_>], report: &mut Report<'_>) {
    let rules: BTreeSet<String> = lines.iter().map(|line| line.head.name.clone()).collect();
    for Line { head, alternatives } in lines {
        for symbol in alternatives.iter_mut().filter(|symbols| symbols.len() > 1).flatten() {
            if let Symbol::Word(word @ ("λ" | "Λ" | "𝜆" | "empty" | "EMPTY" | "eps")) = *symbol
                && !rules.contains(word)
            {
                report.lose(
                    head.origin,
                    format!("`{word}` does not stand alone, so it is read as a terminal"),
                );
                *symbol = Symbol::Quoted(word.into());
            }
        }
    }
}

/// A `(1)` that ends every one of several rules is its number, as in the margin of a paper.
fn drop_numbers(lines: &mut [Line<'_>]) {
    let has_number = |symbols: &Vec<Symbol<'_>>| matches!(symbols[..], [.., Symbol::Marks("("), Symbol::Word(word), Symbol::Marks(")")] if word.parse::<u32>().is_ok());
    if lines.len() > 1 && lines.iter().all(|line| line.alternatives.last().is_some_and(has_number))
    {
        let alternatives = lines.iter_mut().flat_map(|line| &mut line.alternatives);
        alternatives
            .filter(|symbols| has_number(symbols))
            .for_each(|symbols| symbols.truncate(symbols.len() - 3));
    }
}

/// A `;` or `.` that ends every one of several rules is no terminal.
fn drop_terminators(lines: &mut [Line<'_>]) {
    for mark in [Symbol::Marks(";"), Symbol::Marks(".")] {
        let ends = |line: &Line<'_>| {
            line.alternatives.last().and_then(|symbols| symbols.last()) == Some(&mark)
        };
        if lines.len() > 1 && lines.iter().all(ends) {
            lines
                .iter_mut()
                .filter_map(|line| line.alternatives.last_mut())
                .for_each(|symbols| drop(symbols.pop()));
            return;
        }
    }
}

/// The letters that the `...` of `a | b | ... | z` stands for, if it is the alternative `at`.
fn between(alternatives: &[Vec<Symbol<'_>>], at: usize) -> Option<impl Iterator<Item = char>> {
    let letter = |at: usize| match &alternatives.get(at)?[..] {
        [Symbol::Word(text)] => text.parse::<char>().ok().filter(char::is_ascii),
        [Symbol::Quoted(text)] => text.parse::<char>().ok().filter(char::is_ascii),
        _ => None,
    };
    let is_ellipsis = matches!(alternatives[at][..], [Symbol::Marks("..." | ".." | "…")]);
    let (low, high) = (letter(at.checked_sub(1)?)?, letter(at + 1)?);
    (is_ellipsis && low < high).then(|| (low..high).skip(1))
}

/// Tells rules from terminals, also where no space parts them, as in `S -> aSb | ab`.
struct Words<'a> {
    rules: BTreeSet<&'a str>,
    /// Whether every rule is one capital letter, perhaps with primes or digits.
    is_compact: bool,
    /// The characters that are terminals on their own. A word of nothing else is split into them.
    letters: BTreeSet<char>,
}

impl<'a> Words<'a> {
    fn new(lines: &'a [Line<'_>]) -> Self {
        let rules: BTreeSet<&str> = lines.iter().map(|line| line.head.name.as_str()).collect();
        let is_short = |name: &&str| {
            name.starts_with(char::is_uppercase)
                && name
                    .chars()
                    .skip(1)
                    .all(|character| character.is_numeric() || PRIMES.contains(character))
        };
        let mut words =
            Self { is_compact: rules.iter().all(is_short), rules, letters: BTreeSet::new() };
        let symbols = lines.iter().flat_map(|line| &line.alternatives).flatten();
        let letter = |piece| match piece {
            Expr::Literal(text) => text.parse::<char>().ok(),
            _ => None,
        };
        words.letters =
            symbols.flat_map(|symbol| words.resolve(symbol)).filter_map(letter).collect();
        words
    }

    fn grammar(&self, lines: &[Line<'_>]) -> Grammar {
        let mut grammar = Grammar::default();
        for Line { head, alternatives } in lines {
            let mut rule = Rule::new(head.clone(), Vec::new());
            for at in 0..alternatives.len() {
                let sequences: Vec<_> = match between(alternatives, at) {
                    Some(letters) => {
                        letters.map(|letter| vec![Expr::Literal(letter.into())]).collect()
                    }
                    None => vec![
                        alternatives[at].iter().flat_map(|symbol| self.resolve(symbol)).collect(),
                    ],
                };
                rule.alternatives.extend(sequences.into_iter().map(Alternative::of));
            }
            add_alternatives(&mut grammar.rules, rule);
        }
        grammar
    }

    fn resolve(&self, symbol: &Symbol<'_>) -> Vec<Expr> {
        match *symbol {
            Symbol::Name(name) | Symbol::Word(name) if self.rules.contains(name) => {
                vec![Expr::Name(name.into())]
            }
            Symbol::Name(text) | Symbol::Word(text) if means_empty(text) => Vec::new(),
            Symbol::Quoted(ref text) if text.is_empty() => Vec::new(),
            Symbol::Name(name) => vec![Expr::Name(name.into())],
            Symbol::Word(word) if self.is_compact => {
                self.split(word).unwrap_or_else(|| vec![Expr::Literal(word.into())])
            }
            Symbol::Word(text) | Symbol::Marks(text) => vec![Expr::Literal(text.into())],
            Symbol::Quoted(ref text) => vec![Expr::Literal(text.clone())],
        }
    }

    /// The symbols of a word in which each capital letter starts a rule.
    fn split(&self, mut word: &str) -> Option<Vec<Expr>> {
        let mut symbols = Vec::new();
        while !word.is_empty() {
            let (terminals, rest) =
                word.split_at(word.find(char::is_uppercase).unwrap_or(word.len()));
            if terminals.chars().all(|character| self.letters.contains(&character)) {
                symbols.extend(terminals.chars().map(|character| Expr::Literal(character.into())));
            } else {
                symbols.push(Expr::Literal(terminals.into()));
            }
            word = rest;
            if !word.is_empty() {
                let ends = word
                    .char_indices()
                    .skip(1)
                    .map(|boundary| boundary.0)
                    .chain([word.len()])
                    .take(8);
                let end = ends.filter(|&end| self.rules.contains(&word[..end])).last()?;
                symbols.push(Expr::Name(word[..end].into()));
                word = &word[end..];
            }
        }
        Some(symbols)
    }
}
