//! What is shown over a name: its declaration, its doc comment and, for a rule, its sets.

use lsp_types::{Hover, MarkupContent, MarkupKind};
use rd_grammar::grammar::{RuleKind, TokenSet};
use rd_grammar::syntax::Parsed;
use rd_grammar::syntax::ast::{File, Rule};

use super::context::{head, rest_of_declaration};
use super::index::{Index, Kind, Occurrence, Symbol};
use super::requests::Part;
use crate::written::{self, Written};

pub fn describe(part: &Part<'_>, name: Occurrence<'_>) -> Option<Hover> {
    let (index, symbol) = (&part.index, name.symbol);
    let mut sections = match symbol.kind {
        Kind::Rule => {
            let rule = index.file.rules.iter().find(|rule| rule.name.value == symbol.name)?;
            let sets = sets(index.file, symbol.name).unwrap_or_default();
            vec![code(&bnf(index, rule)?), docs(&rule.docs), sets]
        }
        Kind::Token => token(index, symbol),
        Kind::Parameter(rule) => {
            vec![format!("A parameter of `{}`.", written::head(&index.file.rules[rule]))]
        }
        Kind::Mode | Kind::Level | Kind::Literal | Kind::Undeclared => Vec::new(),
    };
    if matches!(symbol.kind, Kind::Token | Kind::Level | Kind::Literal) {
        sections.extend(levels(index, symbol));
    }
    sections.retain(|section| !section.is_empty());
    let contents = MarkupContent::new(MarkupKind::Markdown, sections.join("\n\n"));
    let range = part.text().range(name.extent.range());
    (!sections.is_empty()).then(|| Hover::new(contents.into(), Some(range)))
}

/// A rule with its type, and without labels or actions.
fn bnf(index: &Index<'_>, rule: &Rule) -> Option<String> {
    let start = rule.start.extent?;
    let head = head(index.text(start.source), start.start);
    let alternatives: Vec<_> = rule.alternatives.iter().map(written::alternative).collect();
    Some(match &alternatives[..] {
        _ if rule.broken => head,
        [only] => format!("{head} ::= {only};"),
        several => format!("{head} ::=\n    {};", several.join("\n  | ")),
    })
}

/// A token has a declaration in each of its modes.
fn token(index: &Index<'_>, symbol: Symbol<'_>) -> Vec<String> {
    let keyword = if index.file.external.is_some() { "" } else { "token " };
    let declaration = |name: Occurrence<'_>| {
        let text = index.text(name.extent.source);
        let (last, _) = rest_of_declaration(text, name.extent.start).last()?;
        Some(code(&format!("{keyword}{}", &text[name.extent.start..last.end()])))
    };
    let mut sections: Vec<_> =
        index.of(symbol).filter(|name| name.is_declaration).filter_map(declaration).collect();
    let declared = (index.file.tokens.iter())
        .filter(|token| token.name.as_ref().is_some_and(|name| name.value == symbol.name));
    sections.extend(declared.map(|token| docs(&token.docs)));
    sections
}

/// The lines of the `precedence` table that hold an operator.
fn levels(index: &Index<'_>, symbol: Symbol<'_>) -> Vec<String> {
    let extents: Vec<_> = index.of(symbol).map(|occurrence| Some(occurrence.extent)).collect();
    let (table, mut sections) = (&index.file.precedence, Vec::new());
    for (number, line) in (1..).zip(table) {
        if line.operators.iter().any(|operator| extents.contains(&operator.text().location.extent))
        {
            let (fixity, count) = (line.fixity.word(), table.len());
            sections.push(format!("`{fixity}`, at level {number} of {count}; 1 binds loosest."));
        }
    }
    sections
}

/// Of the grammar as written. For a rule with parameters they are those of all its uses together.
fn sets(file: &File, name: &str) -> Option<String> {
    let parsed = Parsed { file: Some(file.clone()), ..Parsed::default() };
    let Written { grammar, analysis } = Written::new(&rd_grammar::lower_only(parsed).0?.grammar);
    let (mut first, mut follow, mut is_nullable) = (TokenSet::new(), TokenSet::new(), false);
    for (id, rule) in grammar.rules.entries() {
        let is_written = matches!(rule.kind, RuleKind::Written | RuleKind::Operators);
        if is_written && grammar.nodes[rule.owner].name == name {
            first.add_all(&analysis.first[id]);
            follow.add_all(&analysis.follow[id]);
            is_nullable |= analysis.nullable.contains(id);
        }
    }
    let mut first = written::tokens(&grammar, &first);
    first.extend(is_nullable.then(|| "ε".to_owned()));
    let follow = written::tokens(&grammar, &follow);
    Some(format!("FIRST: {}\n\nFOLLOW: {}", members(&first), members(&follow)))
}

fn members(tokens: &[String]) -> String {
    let quote = |token: &String| {
        let fence = "`".repeat(backticks(token) + 1);
        format!("{fence}{token}{fence}")
    };
    if tokens.is_empty() {
        "none".to_owned()
    } else {
        tokens.iter().map(quote).collect::<Vec<_>>().join(" ")
    }
}

fn code(text: &str) -> String {
    let fence = "`".repeat(backticks(text).max(2) + 1);
    format!("{fence}rd\n{text}\n{fence}")
}

/// The longest run of them, which a fence of Markdown must exceed.
fn backticks(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

fn docs(lines: &[String]) -> String {
    let lines = lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}
