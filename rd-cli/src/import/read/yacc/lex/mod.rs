//! The patterns of a Lex, Flex or grmtools lexer. Of an action, only what it returns is read.

mod action;
mod pattern;

use rd_grammar::source::Extent;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::Hir;

use crate::import::model::{Effects, Head};
use crate::import::patterns::{Candidate, literal_text};
use crate::import::read::scanner::{code_length, is_word};
use crate::import::report::{Reading, Report, admit};
use action::{Action, is_quoted_name};
use pattern::{Definitions, translate};

#[derive(Default)]
struct Lexer<'a> {
    definitions: Definitions<'a>,
    ignore_case: bool,
}

struct Rule<'a> {
    place: Extent,
    /// None if it has no translation.
    pattern: Option<Hir>,
    action: Action<'a>,
}

/// The tokens of a lexer, in written order.
pub fn read(text: &str, source: usize, report: &mut Report<'_>) -> Reading<Vec<Candidate>> {
    let mut candidates = Vec::new();
    for rule in rules(text, source)? {
        add_candidate(&mut candidates, rule, report);
    }
    Ok(candidates)
}

fn rules(text: &str, source: usize) -> Reading<Vec<Rule<'_>>> {
    let mut lexer = Lexer::default();
    let mut rest = lexer.read_definitions(text);
    let is_grmtools = is_grmtools(rest);
    let mut parser = ParserBuilder::new();
    parser.case_insensitive(lexer.ignore_case).dot_matches_new_line(is_grmtools);
    let mut rules = Vec::new();
    while !rest.is_empty() && !rest.starts_with("%%") {
        let (line, start) = (first_line(rest), text.len() - rest.len());
        let place = Extent { source, start, end: start + line.len() };
        admit(rules.len(), place)?;
        let rule = match passed_over(rest) {
            _ if is_grmtools && is_blank_or_comment(line) => None,
            _ if is_grmtools => grmtools_rule(line).or(Some((None, ""))),
            Some(length) => {
                rest = &rest[length..];
                None
            }
            None => Some(lexer.rule(&mut rest)),
        };
        if let Some((regex, code)) = rule {
            let pattern = regex.and_then(|it| parser.build().parse(&it).ok());
            rules.push(Rule { place, pattern, action: action::read(code) });
        }
        rest = next_line(rest);
    }
    for at in (1..rules.len()).rev() {
        if rules[at - 1].action == Action::AsNext {
            rules[at - 1].action = rules[at].action.clone();
        }
    }
    Ok(rules)
}

fn add_candidate(candidates: &mut Vec<Candidate>, rule: Rule<'_>, report: &mut Report<'_>) {
    let Rule { place, pattern, action } = rule;
    match (pattern, action) {
        (_, Action::Itself) => {}
        // In grmtools, `\+ "+"` gives the literal that rules spell.
        (Some(hir), Action::Return(name))
            if !name.contains(is_word) && literal_text(&hir) == Some(name) => {}
        (Some(hir), Action::Character(it)) if literal_text(&hir) == Some(&it.to_string()) => {}
        (None, _) => report.lose(
            place,
            "a pattern is left out: it has a start condition or context, or is too large",
        ),
        (_, Action::Character(it)) => {
            report.lose(place, format!("a pattern is left out, so {it:?} matches only itself"));
        }
        (_, Action::Unknown | Action::AsNext) => {
            report.lose(place, "a pattern is left out, since its action does more than return");
        }
        (Some(hir), Action::Skip) => {
            let effects = Effects { skip: true, ..Effects::default() };
            candidates.push(Candidate { effects, ..Candidate::new(Head::new("", place), hir) });
        }
        (Some(hir), Action::Return(name)) => match candidates.last_mut() {
            Some(last) if last.head.name == name => {
                last.hir =
                    Hir::alternation(vec![std::mem::replace(&mut last.hir, Hir::empty()), hir]);
            }
            _ => candidates.push(Candidate::new(Head::new(name, place), hir)),
        },
    }
}

impl<'a> Lexer<'a> {
    /// Reads up to the first `%%`, and gives what follows it.
    fn read_definitions(&mut self, mut rest: &'a str) -> &'a str {
        while !rest.is_empty() && !rest.starts_with("%%") {
            let line = first_line(rest);
            if line.starts_with("%option") {
                self.ignore_case |= line.contains("caseless") || line.contains("case-insensitive");
            } else if let Some((name, pattern)) = line.split_once([' ', '\t'])
                && name.starts_with(is_word)
                && let (Some(regex), _) = translate(pattern.trim(), &self.definitions)
            {
                self.definitions.insert(name, regex);
            }
            rest = next_line(&rest[passed_over(rest).unwrap_or(0)..]);
        }
        next_line(rest)
    }

    /// Reads a pattern and its action. Patterns with a start condition have no translation.
    fn rule<'t>(&self, rest: &mut &'t str) -> (Option<String>, &'t str) {
        let text = rest.strip_prefix("<INITIAL>").unwrap_or(rest);
        let (regex, after) = translate(text, &self.definitions);
        let line = first_line(text).trim_end();
        // `<STATE>{` opens a block of rules.
        let is_block = text.starts_with('<') && line.ends_with(">{");
        let code =
            if is_block { &text[line.len() - 1..] } else { after.trim_start_matches([' ', '\t']) };
        let length = code.starts_with('{').then(|| code_length(code, '{', '}')).flatten();
        let length = length.unwrap_or(first_line(code).len());
        *rest = &code[length..];
        (regex.filter(|_| !text.starts_with('<')), &code[..length])
    }
}

/// Whether the rules name their tokens in quotes. A line of C, such as `#include "x.h"`, may look
/// as if it did, but then others return theirs.
fn is_grmtools(rules: &str) -> bool {
    let lines = rules.lines().take_while(|line| !line.starts_with("%%"));
    let mut lines = lines.filter(|line| !is_blank_or_comment(line));
    let is_named = |line| grmtools_rule(line).is_some_and(|(_, code)| code != ";");
    lines.clone().any(is_named) && lines.all(|line| is_named(line) || !line.contains("return"))
}

fn is_blank_or_comment(line: &str) -> bool {
    line.trim().is_empty() || (line.starts_with("//") && grmtools_rule(line).is_none())
}

/// A regular expression and then `"NAME"` or `;`. A final `$` takes the line's end with it.
fn grmtools_rule(line: &str) -> Option<(Option<String>, &str)> {
    let (regex, code) = line.trim_end().rsplit_once([' ', '\t'])?;
    let mut regex = regex.trim_end().replace(r"\<", "<").replace(r"\>", ">");
    if regex.ends_with('$') && !regex.ends_with(r"\$") {
        regex.replace_range(regex.len() - 1.., r"(\n|\z)");
    }
    (code == ";" || is_quoted_name(code)).then_some((Some(regex), code))
}

/// The length of the code or comment that starts a line, if it holds no pattern.
fn passed_over(rest: &str) -> Option<usize> {
    let line = rest.trim_start_matches([' ', '\t']);
    let indent = rest.len() - line.len();
    let close = [("%{", "%}"), ("/*", "*/")].into_iter().find(|it| line.starts_with(it.0));
    match close {
        Some((_, close)) => Some(indent + line.find(close).unwrap_or(line.len())),
        None => (indent > 0 || line.starts_with('\n')).then_some(0),
    }
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default()
}

fn next_line(text: &str) -> &str {
    text.split_once('\n').map_or("", |it| it.1)
}
