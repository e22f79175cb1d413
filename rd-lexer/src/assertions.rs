//! Anchors and trailing context: what a pattern asks of the text around its match.
//!
//! An automaton cannot test them on its way, so they may stand only at the ends of a pattern. Those at
//! the start choose among four start states, and those at the end are tested at each match.
//! `^a(b|c(?!d))` has the branches `ab` and `ac`. Both need a line's start, and one has a test.

use rd_bnf::util::{CollectVec, Concat, PushAll, Reduce};
use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Capture, Hir, HirKind, Look, Repetition};
use regex_syntax::{Error, ParserBuilder};

/// The most branches of one pattern. Each choice that holds an assertion multiplies them.
const MAX_BRANCHES: usize = 64;
/// regex-syntax has no lookahead, so it reads each as a group whose name begins with one of these.
const AHEAD: &str = "__ahead_";
const NOT_AHEAD: &str = "__not_ahead_";

/// A set of the four start states. In the number of one, bit 0 says that a line starts there, and
/// bit 1 that a word starts or ends.
pub(super) type Starts = u8;
pub(super) const ANY_START: Starts = 0b1111;
pub(super) const LINE_START: Starts = 0b1010;
const BOUNDARY: Starts = 0b1100;

/// What must hold at the end of a match.
pub(super) enum Assertion {
    LineStart,
    LineEnd,
    InputEnd,
    /// `\b`, or with `false`, `\B`.
    Boundary(bool),
    /// `(?=…)`, or with `false`, `(?!…)`.
    Ahead(bool, Vec<Branch>),
}

/// A way to match, with no assertion inside it.
pub(super) struct Branch {
    pub starts: Starts,
    pub hir: Hir,
    pub after: Vec<Assertion>,
}

/// Reads a regular expression, with its lookaheads.
pub fn parse_regex(text: &str, ignore_case: bool) -> Result<Hir, String> {
    let (mut text, mut added) = (text.to_owned(), Vec::new());
    loop {
        let error = match ParserBuilder::new()
            .case_insensitive(ignore_case)
            .multi_line(true)
            .build()
            .parse(&text)
        {
            Ok(hir) => return Ok(hir),
            Err(error) => error,
        };
        let (cause, at) = match &error {
            Error::Parse(error) => (error.kind().to_string(), error.span().start.offset),
            Error::Translate(error) => (error.kind().to_string(), error.span().start.offset),
            _ => return Err(error.to_string()),
        };
        let is_lookaround = matches!(&error, Error::Parse(cause) if *cause.kind() == ErrorKind::UnsupportedLookAround);
        let name = match text
            .get(at..at + 3)
            .filter(|_| is_lookaround && added.len() < MAX_BRANCHES)
        {
            Some("(?=") => AHEAD,
            Some("(?!") => NOT_AHEAD,
            Some(_) => return Err("a token cannot look behind it, but for `^` and `\\b`".into()),
            None => {
                let shift: usize = added
                    .iter()
                    .filter(|&&(place, _)| place < at)
                    .map(|insertion| insertion.1)
                    .total();
                return Err(format!(
                    "{cause}, at character {}",
                    text[..at].chars().tally() + 1 - shift
                ));
            }
        };
        let opener = format!("(?<{name}{at}>");
        text.replace_range(at..at + 3, &opener);
        added.push((at, opener.len() - 3));
    }
}

/// Whether a group is a lookahead that must match, if it is a lookahead at all.
fn lookahead(group: &Capture) -> Option<bool> {
    let name = group.name.as_deref()?;
    (name.starts_with(AHEAD) || name.starts_with(NOT_AHEAD)).then(|| name.starts_with(AHEAD))
}

fn is_assertion(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Capture(group) => lookahead(group).is_some(),
        kind => matches!(kind, HirKind::Look(_)),
    }
}

pub(super) fn has_assertion(hir: &Hir) -> bool {
    is_assertion(hir) || hir.kind().subs().iter().any(has_assertion)
}

/// What a pattern matches, were all its assertions to hold.
pub fn without_assertions(hir: &Hir) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(without_assertions).collect_vec();
    let boxed = |part: &Hir| Box::new(without_assertions(part));
    match hir.kind() {
        _ if is_assertion(hir) => Hir::empty(),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(choices) => Hir::alternation(each(choices)),
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(without_assertions(&repetition.sub)))
        }
        HirKind::Capture(Capture { index, name, sub }) => {
            Hir::capture(Capture { index: *index, name: name.clone(), sub: boxed(sub) })
        }
        _ => hir.clone(),
    }
}

pub(super) fn branches(hir: &Hir) -> Result<Vec<Branch>, String> {
    rows(hir)?.iter().map(|row| branch(row)).collect()
}

/// Writes out the choices that hold an assertion. Each part of a row is an assertion or has none.
fn rows(hir: &Hir) -> Result<Vec<Vec<&Hir>>, String> {
    let mut all = Vec::new();
    match hir.kind() {
        HirKind::Empty => all.push(Vec::new()),
        _ if is_assertion(hir) || !has_assertion(hir) => all.push(vec![hir]),
        HirKind::Capture(group) => return rows(&group.sub),
        HirKind::Repetition(Repetition { min: 0, max: Some(1), sub, .. }) => {
            all = rows(sub)?;
            all.push(Vec::new());
        }
        HirKind::Alternation(choices) => {
            for choice in choices {
                all.push_all(rows(choice)?);
            }
        }
        HirKind::Concat(parts) => {
            all.push(Vec::new());
            for part in parts {
                let ends = rows(part)?;
                let joined = all
                    .iter()
                    .concat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()));
                all = joined.take(MAX_BRANCHES + 1).collect_vec();
            }
        }
        _ => return Err(misplaced()),
    }
    if all.len() > MAX_BRANCHES {
        return Err(format!("its anchors and lookaheads make more than {MAX_BRANCHES} branches"));
    }
    Ok(all)
}

fn misplaced() -> String {
    "`^` and `\\b` may stand at the start of a pattern, and `$`, `\\b`, `(?=…)` and `(?!…)` at its end, \
     but none in between"
        .into()
}

fn branch(row: &[&Hir]) -> Result<Branch, String> {
    let (rest, after) =
        row.split_at(row.iter().rposition(|part| !is_assertion(part)).map_or(0, |last| last + 1));
    let (before, text) = rest.split_at(rest.iter().take_while(|part| is_assertion(part)).tally());
    if text.iter().any(|part| is_assertion(part)) {
        return Err(misplaced());
    }
    let mut starts = ANY_START;
    for anchor in before {
        starts &= match assertion(anchor)? {
            Assertion::LineStart => LINE_START,
            Assertion::Boundary(holds) => {
                if holds {
                    BOUNDARY
                } else {
                    !BOUNDARY
                }
            }
            _ => return Err(misplaced()),
        };
    }
    let hir = Hir::concat(text.iter().map(|&part| part.clone()).collect_vec());
    Ok(Branch {
        starts,
        hir,
        after: after.iter().map(|part| assertion(part)).collect::<Result<_, _>>()?,
    })
}

fn assertion(hir: &Hir) -> Result<Assertion, String> {
    Ok(match hir.kind() {
        HirKind::Look(Look::StartLF) => Assertion::LineStart,
        HirKind::Look(Look::EndLF) => Assertion::LineEnd,
        HirKind::Look(Look::End) => Assertion::InputEnd,
        HirKind::Look(Look::WordUnicode) => Assertion::Boundary(true),
        HirKind::Look(Look::WordUnicodeNegate) => Assertion::Boundary(false),
        HirKind::Capture(group) => {
            let inside = branches(&group.sub)?;
            // Either would let the lexer read the same text again and again.
            if is_unbounded(&group.sub) {
                return Err("a lookahead must have a bounded length, with no `*` or `+`".into());
            } else if inside
                .iter()
                .concat_map(|branch| &branch.after)
                .any(|assertion| matches!(assertion, Assertion::Ahead(..)))
            {
                return Err("a lookahead cannot hold another".into());
            }
            Assertion::Ahead(lookahead(group) == Some(true), inside)
        }
        _ => return Err("the anchors are `^`, `$`, `\\b`, `\\B` and `\\z`, with no flags".into()),
    })
}

fn is_unbounded(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(Repetition { max: None, .. }))
        || hir.kind().subs().iter().any(is_unbounded)
}
