//! The patterns of a Lex, Flex or grmtools lexer. Of an action, only what it returns is read.

use std::collections::BTreeMap;

use rd_grammar::source::Extent;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::Hir;

use crate::import::model::{Effects, Head};
use crate::import::patterns::{Candidate, literal_text};
use crate::import::read::escapes::code_point;
use crate::import::read::scanner::{code_length, find_on_line, is_word};
use crate::import::report::{Reading, Report, admit};

/// The most bytes of a pattern, with its definitions written out.
const MAX_LENGTH: usize = 100_000;

/// What an action does with the text.
#[derive(Clone, PartialEq)]
enum Action<'a> {
    Return(&'a str),
    Skip,
    /// It returns the character itself, which rules spell as a literal.
    Itself,
    /// `|`
    AsNext,
    Unknown,
}

#[derive(Default)]
struct Lexer<'a> {
    definitions: BTreeMap<&'a str, String>,
    ignore_case: bool,
}

pub fn read(text: &str, source: usize, report: &mut Report<'_>) -> Reading<Vec<Candidate>> {
    let mut lexer = Lexer::default();
    let mut rest = lexer.read_definitions(text);
    let is_grmtools = rest.lines().filter_map(grmtools_rule).any(|it| it.1 != ";");
    let mut parser = ParserBuilder::new();
    parser.case_insensitive(lexer.ignore_case).dot_matches_new_line(is_grmtools);
    let (mut rules, mut candidates) = (Vec::new(), Vec::<Candidate>::new());
    while !rest.is_empty() && !rest.starts_with("%%") {
        let (line, start) = (first_line(rest), text.len() - rest.len());
        let place = Extent { source, start, end: start + line.len() };
        admit(rules.len(), place)?;
        let rule = match passed_over(rest) {
            _ if is_grmtools => grmtools_rule(line),
            Some(length) => {
                rest = &rest[length..];
                None
            }
            None => Some(lexer.rule(&mut rest)),
        };
        if let Some((regex, code)) = rule {
            rules.push((place, regex.and_then(|it| parser.build().parse(&it).ok()), action(code)));
        }
        rest = next_line(rest);
    }
    for at in (1..rules.len()).rev() {
        if rules[at - 1].2 == Action::AsNext {
            rules[at - 1].2 = rules[at].2.clone();
        }
    }
    for (place, hir, action) in rules {
        match (hir, action) {
            (_, Action::Itself) => {}
            (Some(hir), Action::Return(name))
                if !name.contains(is_word) && literal_text(&hir) == Some(name) => {}
            (None, _) => report.lose(
                place,
                "a pattern is left out: it has a start condition or context, or is too large",
            ),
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
    Ok(candidates)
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
                && let (Some(regex), _) = self.translate(pattern.trim())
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
        let (regex, after) = self.translate(text);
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

    /// Reads a pattern up to white space. Gives it in the syntax of `regex`, if it has one, and
    /// what follows it.
    fn translate<'t>(&self, mut rest: &'t str) -> (Option<String>, &'t str) {
        let (mut regex, mut is_plain) = (String::new(), true);
        while let Some(next) = rest.chars().next().filter(|it| !it.is_whitespace()) {
            let piece = match next {
                '\\' => Some(character(&mut rest)),
                '[' => Some(class(&mut rest)),
                '"' => enclosed(&mut rest, '"').map(|mut text| {
                    let characters =
                        std::iter::from_fn(|| (!text.is_empty()).then(|| character(&mut text)));
                    format!("(?:{})", characters.collect::<String>())
                }),
                '{' if rest[1..].starts_with(|it: char| it.is_alphabetic() || it == '_') => {
                    let found = enclosed(&mut rest, '}').and_then(|it| self.definitions.get(it));
                    found.filter(|_| regex.len() < MAX_LENGTH).map(|it| format!("(?:{it})"))
                }
                _ => {
                    rest = &rest[next.len_utf8()..];
                    (!"/^$".contains(next)).then(|| next.to_string())
                }
            };
            is_plain &= piece.is_some();
            regex.extend(piece);
        }
        (is_plain.then_some(regex), rest)
    }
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

/// Reads from an opener to `close`, and gives what is between. Without one, reads the opener.
fn enclosed<'a>(text: &mut &'a str, close: char) -> Option<&'a str> {
    *text = &text[1..];
    let (inside, rest) = text.split_at(find_on_line(text, close, true)?);
    *text = &rest[1..];
    Some(inside)
}

/// Reads `[^a-z[:digit:]]`.
fn class(text: &mut &str) -> String {
    let opener = if text.starts_with("[^") { "[^" } else { "[" };
    let mut regex = opener.to_owned();
    *text = &text[opener.len()..];
    while !text.is_empty() && !text.starts_with('\n') {
        let named = text.strip_prefix("[:").and_then(|it| find_on_line(it, ']', false));
        let is_end = text.starts_with(']') && regex != opener;
        let is_dash = text.starts_with('-') && regex != opener && !text.starts_with("-]");
        match named.map(|it| it + 3).or((is_end || is_dash).then_some(1)) {
            Some(length) => {
                regex += &text[..length];
                *text = &text[length..];
            }
            None => regex += &character(text),
        }
        if is_end {
            break;
        }
    }
    regex
}

/// Reads one character or escape, and spells it for `regex`.
fn character(text: &mut &str) -> String {
    let value = code_point(text).unwrap_or_else(|| {
        *text = &text[1..];
        '\\'.into()
    });
    format!("\\x{{{value:X}}}")
}

fn action(code: &str) -> Action<'_> {
    let code = code.trim();
    if is_quoted_name(code) {
        return Action::Return(&code[1..code.len() - 1]);
    }
    let is_dynamic =
        ["BEGIN", "yyless", "yymore", "REJECT", "input(", "unput(", "error", "_state("];
    let mut returns = code.split("return").skip(1);
    match (returns.next(), returns.next()) {
        _ if code == "|" => Action::AsNext,
        _ if is_dynamic.iter().any(|word| code.contains(word)) => Action::Unknown,
        (None, _) => Action::Skip,
        (Some(value), None) => {
            let value = value.trim_start_matches([' ', '\t', '(']);
            let name = value.split(|it| !is_word(it) && it != ':').next().unwrap_or_default();
            if value.starts_with('\'') || value.starts_with("*yytext") || name == "yytext" {
                Action::Itself
            } else if name.is_empty() || value[name.len()..].starts_with('(') {
                Action::Unknown
            } else {
                Action::Return(name.rsplit(':').next().unwrap_or(name))
            }
        }
        _ => Action::Unknown,
    }
}

fn is_quoted_name(text: &str) -> bool {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"')
        .or(inside('\''))
        .is_some_and(|it| !it.is_empty() && !it.contains(char::is_whitespace))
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
