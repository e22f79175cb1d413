//! The grammar in the generated documentation: its BNF, with the doc comments beside it.

use crate::syntax::ast::{File, Rule};
use crate::util::CollectVec;
use crate::views::spelling::{alternative, head, pattern};

/// Longer rules get a line for each alternative.
const MAX_WIDTH: usize = 80;

/// The documentation of the module. Each doc comment starts a new block of BNF.
pub(super) fn of_module(file: &File) -> String {
    let mut docs = match comment(&file.header.docs) {
        text if text.is_empty() => format!("The parser of the grammar `{}`.", file.header.name),
        text => text,
    };
    docs += "\n\n# Grammar";
    let rules = file.rules.iter().enumerate().map(|(index, rule)| {
        // An entry's comment is on its function. An example in it must not run twice.
        let is_entry = rule.public || (index == 0 && file.rules.iter().all(|it| !it.public));
        (if is_entry { &[][..] } else { &rule.docs }, bnf(rule))
    });
    let tokens = file.tokens.iter().map(|token| {
        let head =
            token.name.as_ref().map_or("skip".to_owned(), |it| format!("token {} =", it.value));
        (&token.docs[..], format!("{head} {}", indented(&pattern(&token.pattern))))
    });
    let declarations: Vec<(&[String], String)> = rules.chain(tokens).collect_vec();
    for run in declarations.chunk_by(|one, next| one.0.is_empty() && next.0.is_empty()) {
        let lines: Vec<&str> = run.iter().map(|(_, text)| text.as_str()).collect_vec();
        docs += &format!("\n\n{}\n\n{}", comment(run[0].0), block(&lines.join("\n")));
    }
    docs
}

/// The documentation of an entry's function.
pub(super) fn of_entry(rule: &Rule) -> String {
    let (name, comment, bnf) = (&rule.name.value, comment(&rule.docs), block(&bnf(rule)));
    format!("{comment}\n\nParses the whole input as `{name}`.\n\n{bnf}\n\n# Errors\n\nThe first error in the input, or that of an action.")
        .trim_start()
        .to_owned()
}

fn comment(lines: &[String]) -> String {
    let lines: Vec<&str> = lines.iter().map(|it| it.strip_prefix(' ').unwrap_or(it)).collect_vec();
    lines.join("\n")
}

/// A literal may hold backticks, but never starts a line.
fn block(text: &str) -> String {
    format!("```text\n{text}\n```")
}

fn bnf(rule: &Rule) -> String {
    let head = head(rule);
    let alternatives: Vec<String> =
        rule.alternatives.iter().map(|it| indented(&alternative(it))).collect_vec();
    let line = format!("{head} ::= {}", alternatives.join(" | "));
    if line.len() <= MAX_WIDTH {
        return line;
    }
    let indent = " ".repeat(head.chars().count() + 3);
    format!("{head} ::= {}", alternatives.join(&format!("\n{indent}| ")))
}

/// The further lines of a regular expression are indented, so that none of them closes the block.
fn indented(spelled: &str) -> String {
    spelled.replace('\n', "\n    ")
}
