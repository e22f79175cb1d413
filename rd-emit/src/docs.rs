//! The grammar in the generated documentation: its BNF, with the doc comments beside it.

use rd_bnf::util::{CollectVec, Concat, Reduce};
use rd_notation::lower::ast::has_generated_type;
use rd_notation::spelling::{alternative, head, pattern};
use rd_notation::syntax::ast::{File, Rule, TokenDeclaration};

/// Longer rules get a line for each alternative, which takes more height but saves scrolling
/// sideways.
const MAX_WIDTH: usize = 80;

/// The documentation of the module. Each doc comment starts a new block of BNF.
pub(super) fn of_module(file: &File) -> String {
    let mut docs = match comment(&file.header.docs) {
        text if text.is_empty() => format!("The parser of the grammar `{}`.", file.header.name),
        text => text,
    };
    docs += "\n\n# Grammar";
    let rules = file.rules.iter().enumerate().map(|(index, rule)| {
        let is_elsewhere = is_entry(file, index) || is_commented_on_type(file, index);
        (if is_elsewhere { &[][..] } else { &rule.docs }, bnf(rule))
    });
    let tokens = file.tokens.iter().map(|token| (&token.docs[..], declaration(token)));
    let declarations: Vec<(&[String], String)> = rules.followed_by(tokens).collect_vec();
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

/// The documentation of the type that `#[ast]` gives the rule at `index`.
pub(super) fn of_type(file: &File, index: usize) -> String {
    let rule = &file.rules[index];
    if is_commented_on_type(file, index) && !rule.docs.is_empty() {
        return of_rule(rule);
    }
    commented(&[format!("What `{}` matched.", head(rule))], &bnf(rule))
}

fn is_entry(file: &File, index: usize) -> bool {
    file.rules[index].public || (index == 0 && file.rules.iter().all(|rule| !rule.public))
}

/// A comment stands in one place, so that an example in it runs once. That of an entry is on its
/// function, and a rule with parameters has many types.
fn is_commented_on_type(file: &File, index: usize) -> bool {
    let rule = &file.rules[index];
    has_generated_type(file, rule) && rule.parameters.is_empty() && !is_entry(file, index)
}

/// A piece of notation within a line.
pub(super) fn inline(notation: &str) -> String {
    let longest_run =
        notation.split(|character| character != '`').map(str::len).greatest().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    format!("{fence} {} {fence}", notation.split('\n').map(str::trim).collect_vec().join(" "))
}

/// A rule's comment, then its BNF.
pub(super) fn of_rule(rule: &Rule) -> String {
    commented(&rule.docs, &bnf(rule))
}

/// A token's comment, then its declaration.
pub(super) fn of_token(token: &TokenDeclaration) -> String {
    commented(&token.docs, &declaration(token))
}

/// A comment, then an alternative or a group within a line, which a list of variants can show.
pub(super) fn of_alternative(lines: &[String], notation: &str) -> String {
    format!("{}\n\n{}", comment(lines), inline(notation)).trim_start().to_owned()
}

fn commented(lines: &[String], notation: &str) -> String {
    format!("{}\n\n{}", comment(lines), block(notation)).trim_start().to_owned()
}

fn declaration(token: &TokenDeclaration) -> String {
    let head =
        token.name.as_ref().map_or("skip".to_owned(), |name| format!("token {} =", name.value));
    format!("{head} {}", indented(&pattern(&token.pattern)))
}

fn comment(lines: &[String]) -> String {
    let lines: Vec<&str> =
        lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect_vec();
    lines.join("\n")
}

/// A literal may hold backticks, but never starts a line.
fn block(text: &str) -> String {
    format!("```text\n{text}\n```")
}

fn bnf(rule: &Rule) -> String {
    let head = head(rule);
    let alternatives: Vec<String> =
        rule.alternatives.iter().map(|written| indented(&alternative(written))).collect_vec();
    let line = format!("{head} ::= {}", alternatives.join(" | "));
    if line.len() <= MAX_WIDTH {
        return line;
    }
    let indent = " ".repeat(head.chars().tally() + 3);
    format!("{head} ::= {}", alternatives.join(&format!("\n{indent}| ")))
}

/// The further lines of a regular expression are indented, so that none of them closes the block.
fn indented(spelled: &str) -> String {
    spelled.replace('\n', "\n    ")
}
