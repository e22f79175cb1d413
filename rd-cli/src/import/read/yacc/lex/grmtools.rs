//! The lexers of grmtools: on each line a regular expression, and then `"NAME"` or `;`.

use rd_grammar::source::Extent;
use regex_syntax::ParserBuilder;

use crate::import::model::Head;
use crate::import::patterns::{Candidate, literal_text};
use crate::import::read::scanner::is_word;
use crate::import::report::{ReadResult, Report, admit};

/// The tokens, if this is such a lexer.
pub fn read(
    text: &str,
    source: usize,
    report: &mut Report<'_>,
) -> ReadResult<Option<Vec<Candidate>>> {
    let mut end = 0;
    let lines = text.split_inclusive('\n').map(|line| {
        let start = end;
        end += line.len();
        (line.trim_end(), Extent { source, start, end: start + line.trim_end().len() })
    });
    let rules = lines.skip_while(|(line, _)| !line.starts_with("%%")).skip(1);
    let rules = rules.take_while(|(line, _)| !line.starts_with("%%"));
    let rules: Vec<_> = rules.filter(|(line, _)| !is_blank_or_comment(line)).collect();
    // In a Flex file, a line of C such as `#include "x.h"` looks as if it named a token. But such a file has other
    // lines with a `return`, which tell it from one of grmtools.
    let is_named = |line: &str| rule(line).is_some_and(|(_, name)| name.is_some());
    if !rules.iter().any(|(line, _)| is_named(line))
        || rules.iter().any(|(line, _)| !is_named(line) && line.contains("return"))
    {
        return Ok(None);
    }
    let mut parser = ParserBuilder::new();
    parser.dot_matches_new_line(true);
    let mut candidates = Vec::new();
    for (line, place) in rules {
        admit(candidates.len(), place)?;
        let parse = |(regex, name): (String, _)| Some((parser.build().parse(&regex).ok()?, name));
        match rule(line).filter(|_| !has_condition(line)).and_then(parse) {
            None => report
                .lose(place, "a pattern is left out: it has a start condition, or is malformed"),
            // `\+ "+"` gives the literal that rules spell.
            Some((hir, Some(name)))
                if !name.contains(is_word) && literal_text(&hir) == Some(name) => {}
            Some((hir, name)) => {
                let mut candidate = Candidate::new(Head::new(name.unwrap_or_default(), place), hir);
                candidate.effects.skip = name.is_none();
                candidate.add_to(&mut candidates);
            }
        }
    }
    Ok(Some(candidates))
}

fn is_blank_or_comment(line: &str) -> bool {
    line.trim().is_empty() || (line.starts_with("//") && rule(line).is_none())
}

/// `<STATE>pattern`
fn has_condition(line: &str) -> bool {
    let names = line.strip_prefix('<').and_then(|rest| rest.split_once('>'));
    names.is_some_and(|(inside, _)| inside.starts_with(is_word))
}

/// The regular expression, and the name unless it is skipped. A final `$` takes the line's end.
fn rule(line: &str) -> Option<(String, Option<&str>)> {
    let (regex, code) = line.rsplit_once([' ', '\t'])?;
    let mut regex = regex.trim_end().replace(r"\<", "<").replace(r"\>", ">");
    if regex.ends_with('$') && !regex.ends_with(r"\$") {
        regex.replace_range(regex.len() - 1.., r"(\n|\z)");
    }
    let inside = |quote| code.strip_prefix(quote)?.strip_suffix(quote);
    let name = inside('"').or(inside('\'')).filter(|name| !name.is_empty());
    (code == ";" || name.is_some()).then_some((regex, name))
}
