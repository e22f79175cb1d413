//! Writes a grammar in our notation.

use std::collections::BTreeSet;

use rd_grammar::grammar::{Builtin, Pattern};
use rd_grammar::source::Extent;
use rd_grammar::syntax::ast::Count;
use rd_grammar::views::spelling;
use regex_syntax::hir::Hir;

use super::model::{Alternative, Expr, Grammar, Head, Rule, Times, Token};
use super::names::{self, Names};
use super::patterns::{sets, spell};

/// The width within which lines are kept. It is rustfmt's default.
const WIDTH: usize = 100;
/// Alternatives of a rule with a longer name than this start on lines of their own.
const MAX_HANGING: usize = 24;

/// A grammar in our notation.
#[derive(Clone, Debug, Default)]
pub struct Printed {
    /// What a `.rd` file holds.
    pub text: String,
    /// Where each declaration starts in `text`, and the place that it came from.
    origins: Vec<(usize, Extent)>,
}

impl Printed {
    /// The place in the source of the declaration at a byte of the text.
    pub fn origin(&self, offset: usize) -> Option<Extent> {
        let after = self.origins.partition_point(|&(start, _)| start <= offset);
        self.origins[..after].last().map(|&(_, origin)| origin)
    }
}

struct Printer {
    names: Names,
    /// Whether the notation has `a - b`, as under `#[characters]`.
    has_exceptions: bool,
    output: Printed,
}

pub fn print(grammar: &Grammar) -> Printed {
    let mut printer = Printer {
        names: Names::new(grammar),
        has_exceptions: grammar.characters,
        output: Printed::default(),
    };
    printer.header(grammar);
    for tokens in grammar.tokens.chunk_by(|one, other| one.effects.mode == other.effects.mode) {
        printer.mode(tokens);
    }
    printer.precedence(grammar);
    printer.blank_line();
    grammar.rules.iter().for_each(|rule| printer.rule(rule));
    let text = &mut printer.output.text;
    text.truncate(text.trim_end().len() + 1);
    printer.output
}

impl Printer {
    fn line(&mut self, line: &str) {
        self.output.text += line.trim_end();
        self.output.text.push('\n');
    }

    fn blank_line(&mut self) {
        let text = &self.output.text;
        if !(text.is_empty() || text.ends_with("\n\n") || text.ends_with("{\n")) {
            self.line("");
        }
    }

    fn comments(&mut self, indent: &str, comments: &[String]) {
        if !comments.is_empty() {
            self.blank_line();
        }
        comments.iter().for_each(|comment| self.line(&format!("{indent}// {comment}")));
    }

    fn start(&mut self, indent: &str, head: &Head) {
        self.comments(indent, &head.comments);
        self.output.origins.push((self.output.text.len(), head.origin));
    }

    fn header(&mut self, grammar: &Grammar) {
        self.comments("", &grammar.comments);
        self.blank_line();
        let seems_regex =
            grammar.all_literals().iter().any(|literal| rd_grammar::looks_like_regex(literal));
        let flags = [
            (true, "tree"),
            (grammar.characters, "characters"),
            (grammar.ignore_case, "ignore_case"),
            (grammar.no_skip, "no_skip"),
            (grammar.ordered, "ordered"),
            (seems_regex, "allow(plain_regex)"),
        ];
        attributes(&flags).iter().for_each(|attribute| self.line(attribute));
        self.line(&format!("pub mod {};", names::module(grammar.name.as_deref().unwrap_or(""))));
    }

    fn mode(&mut self, tokens: &[Token]) {
        self.blank_line();
        let Some(mode) = &tokens[0].effects.mode else {
            return tokens.iter().for_each(|token| self.token("", token));
        };
        self.line(&format!("mode {} {{", names::word(mode)));
        tokens.iter().for_each(|token| self.token("    ", token));
        self.line("}");
    }

    fn token(&mut self, indent: &str, token: &Token) {
        let Token { head, pattern, ignore_case, effects, twin_of } = token;
        self.start(indent, head);
        let mut words = attributes(&[
            (effects.is_error, "allow(unused_token)"),
            (*ignore_case, "ignore_case"),
            (effects.pop, "pop"),
        ]);
        words.extend(effects.push.iter().map(|mode| format!("#[push({})]", names::word(mode))));
        words.extend(twin_of.iter().map(|name| format!("#[name({:?})]", self.names.of(name))));
        let pattern = match pattern {
            Pattern::Literal(text) => quote(text),
            Pattern::Regex(regex) => raw(regex),
            Pattern::Fenced { open, close, .. } => {
                format!("fenced({}, {})", quote(open), quote(close))
            }
            Pattern::Nested { open, close } => format!("nested({}, {})", quote(open), quote(close)),
        };
        words.push(match (effects.skip, head.name.as_str()) {
            (true, "") => format!("skip {pattern};"),
            (true, name) => format!("skip {pattern}; // {name}"),
            (false, name) => format!("token {} = {pattern};", self.names.of(name)),
        });
        self.line(&format!("{indent}{}", words.join(" ")));
    }

    fn precedence(&mut self, grammar: &Grammar) {
        if grammar.precedence.is_empty() {
            return;
        }
        self.blank_line();
        self.line("precedence {");
        for level in &grammar.precedence {
            let words = level
                .operators
                .iter()
                .flat_map(|operator| self.words(operator, &mut BTreeSet::new()));
            self.fill(format!("    {}", level.fixity.word()), 7, enclose("", words.collect(), ";"));
        }
        self.line("}");
    }

    fn rule(&mut self, rule: &Rule) {
        let leaf = if rule.leaf { "#[leaf] " } else { "" };
        let name = format!(
            "{leaf}{}{}",
            if rule.public { "pub " } else { "" },
            self.names.of(&rule.head.name)
        );
        let mut alternatives: Vec<_> =
            rule.alternatives.iter().map(|alternative| self.alternative(alternative)).collect();
        if let Some(last) = alternatives.last_mut() {
            *last = enclose("", std::mem::take(last), ";");
        }
        let joined =
            alternatives.iter().map(|words| words.join(" ")).collect::<Vec<_>>().join(" | ");
        let one_line = format!("{name} ::= {joined}");
        let has_labels = rule.alternatives.iter().any(|alternative| alternative.label.is_some());
        let fits = one_line.chars().count() <= WIDTH && !has_labels;
        let attributes = attributes(&[(rule.greedy, "greedy"), (rule.ordered, "ordered")]);
        let stands_apart = !fits || !attributes.is_empty();
        if stands_apart {
            self.blank_line();
        }
        self.start("", &rule.head);
        attributes.iter().for_each(|attribute| self.line(attribute));
        if fits {
            self.line(&one_line);
        } else {
            self.long_rule(&name, rule, alternatives);
        }
        if stands_apart {
            self.blank_line();
        }
    }

    /// One alternative a line or, if each is one word, as many as fit.
    fn long_rule(&mut self, name: &str, rule: &Rule, alternatives: Vec<Vec<String>>) {
        let (mut opening, mut indent) = (format!("{name} ::="), name.chars().count() + 3);
        if name.chars().count() > MAX_HANGING {
            self.line(&opening);
            (opening, indent) = (" ".repeat(5), 4);
        }
        let labels: Vec<_> =
            rule.alternatives.iter().map(|alternative| alternative.label.as_ref()).collect();
        if alternatives.iter().all(|words| words.len() == 1) && labels.iter().all(Option::is_none) {
            return self.fill(opening, indent - 1, with_bars(alternatives));
        }
        for (mut words, label) in alternatives.into_iter().zip(labels) {
            if let Some(label) = label {
                words = enclose("", words, &format!(" // {label}"));
            }
            self.fill(std::mem::replace(&mut opening, " ".repeat(indent) + "|"), indent + 3, words);
        }
    }

    /// Adds words to `line`, each after a space, and goes on at `indent` when it is full.
    fn fill(&mut self, mut line: String, indent: usize, words: Vec<String>) {
        for (at, word) in words.iter().enumerate() {
            if at > 0 && line.chars().count() + 1 + word.chars().count() > WIDTH {
                self.line(&std::mem::replace(&mut line, " ".repeat(indent)));
            }
            line.push(' ');
            line += word;
        }
        self.line(&line);
    }

    fn alternative(&self, alternative: &Alternative) -> Vec<String> {
        let labels = &mut BTreeSet::new();
        let level = alternative
            .level
            .iter()
            .flat_map(|operator| enclose("#[level(", self.words(operator, labels), ")]"));
        let mut words: Vec<String> = level.collect();
        words.extend(self.sequence(&alternative.items));
        words
    }

    fn sequence(&self, items: &[Expr]) -> Vec<String> {
        let (mut words, mut labels) = (Vec::new(), BTreeSet::new());
        for item in items {
            match item {
                Expr::Not(item) => words.extend(self.guard(item)),
                _ if *item == Expr::empty() => {}
                _ => words.extend(self.words(item, &mut labels)),
            }
        }
        if items.iter().all(|item| item.is_comment() || *item == Expr::empty()) {
            words.push(if self.names.has("empty") { "ε" } else { "empty" }.to_owned());
        }
        words
    }

    /// The words of one item. An alternative may use each of its `labels` once.
    fn words(&self, expr: &Expr, labels: &mut BTreeSet<String>) -> Vec<String> {
        match expr {
            Expr::Name(name) => vec![self.names.of(name)],
            Expr::Literal(text) => vec![quote(text)],
            Expr::Exact(text) => vec![raw(&spell(&Hir::literal(text.as_bytes())))],
            Expr::Set(set) => vec![raw(&spell(&sets::pattern(set.clone())))],
            Expr::Comment(text) => vec![block_comment(text)],
            Expr::Any => vec![raw("(?s:.)")],
            Expr::Choice(alternatives) => enclose("(", self.choice(alternatives), ")"),
            Expr::Not(item) => enclose("(", self.guard(item), ")"),
            Expr::Except(item, excluded) if self.has_exceptions => {
                let mut words = self.words(excluded, labels);
                // Between two literals, `-` is refused as a would-be range.
                if matches!((&**item, &**excluded), (Expr::Literal(_), Expr::Literal(_))) {
                    words = enclose("(", words, ")");
                }
                let excluded = enclose("- ", words, "");
                enclose("(", [self.words(item, labels), excluded].concat(), ")")
            }
            Expr::Except(item, excluded) => {
                enclose("(", [self.guard(excluded), self.words(item, labels)].concat(), ")")
            }
            Expr::Repeat { item, times, .. } => {
                let suffix = match times {
                    Times::Optional => "?",
                    Times::Any => "*",
                    Times::Some => "+",
                    &Times::Count(min, max) => &Count { min, max }.to_string(),
                };
                let words = self.words(item, labels);
                match **item {
                    Expr::Repeat { .. } => enclose("(", words, &format!("){suffix}")),
                    _ => enclose("", words, suffix),
                }
            }
            Expr::Labelled(label, item) => {
                let (label, words) = (names::identifier(label), self.words(item, labels));
                if labels.insert(label.clone()) {
                    enclose(&(label + ":"), words, "")
                } else {
                    words
                }
            }
        }
    }

    fn choice(&self, alternatives: &[Vec<Expr>]) -> Vec<String> {
        with_bars(alternatives.iter().map(|items| self.sequence(items)).collect())
    }

    fn guard(&self, item: &Expr) -> Vec<String> {
        let (opener, item) = match item {
            Expr::Any => return vec![format!("&{}", Builtin::EndOfInput.name())],
            _ if *item == Expr::at_end() => {
                return vec![format!("!{}", Builtin::EndOfInput.name())];
            }
            Expr::Not(item) => ("&(", &**item),
            _ => ("!(", item),
        };
        let words = match item {
            Expr::Choice(alternatives) => self.choice(alternatives),
            _ => self.words(item, &mut BTreeSet::new()),
        };
        enclose(opener, words, ")")
    }
}

fn attributes(flags: &[(bool, &str)]) -> Vec<String> {
    flags.iter().filter(|flag| flag.0).map(|flag| format!("#[{}]", flag.1)).collect()
}

/// Joins alternatives so that a line may break before a bar, but not after it.
fn with_bars(alternatives: Vec<Vec<String>>) -> Vec<String> {
    let barred = |(at, words)| enclose(if at == 0 { "" } else { "| " }, words, "");
    alternatives.into_iter().enumerate().flat_map(barred).collect()
}

/// Glues text to the first and the last word.
fn enclose(open: &str, mut words: Vec<String>, close: &str) -> Vec<String> {
    if let Some(first) = words.first_mut() {
        first.insert_str(0, open);
    }
    if let Some(last) = words.last_mut() {
        last.push_str(close);
    }
    words
}

/// Comments nest, so the text must neither open nor close one.
fn block_comment(text: &str) -> String {
    format!("/* {} */", text.replace("/*", "/ *").replace("*/", "* /"))
}

fn quote(text: &str) -> String {
    if text == "\"" { "'\"'".to_owned() } else { format!("{text:?}") }
}

fn raw(regex: &str) -> String {
    spelling::pattern(&Pattern::Regex(regex.to_owned()))
}
