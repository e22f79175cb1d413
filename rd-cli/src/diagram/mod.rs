//! `rd diagram`: a grammar as one HTML page, which loads nothing and runs no script.

mod html;
mod track;

use rd_grammar::Compiled;
use rd_grammar::grammar::{NodeId, RuleId, TokenSet};
use rd_grammar::syntax::ast::{Item, ItemKind, Rule, Text, TokenDeclaration};
use rd_grammar::util::{Id, IdVec};

use crate::sample::Sampler;
use crate::written::{self, Written};
use html::{anchor, docs, escape, link};

/// The page of a grammar, which may have conflicts.
#[must_use]
pub fn diagram(compiled: &Compiled) -> String {
    let (file, page) = (&compiled.file, Page::new(compiled));
    let (title, style) = (escape(&file.header.name.to_string()), include_str!("style.css"));
    let rules = page.written.grammar.nodes.ids().map(|node| page.rule(node));
    let parts = [docs(&file.header.docs), LEGEND.to_owned()].into_iter().chain(rules);
    let main: String = parts.chain([page.precedence(), page.tokens()]).collect();
    let navigation = page.navigation();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>{title}</h1>
{main}</main>
{navigation}</body>
</html>
"#
    )
}

const LEGEND: &str = r#"<p class="legend"><span class="literal">literal text</span>
<span class="token">a token</span> <span class="rule">a rule</span>
FIRST is what a rule can begin with, and FOLLOW what can come after it.</p>
"#;

struct Page<'a> {
    compiled: &'a Compiled,
    written: Written,
    samples: IdVec<NodeId, Option<String>>,
}

impl<'a> Page<'a> {
    fn new(compiled: &'a Compiled) -> Self {
        let written = Written::new(&compiled.lowered.grammar);
        let grammar = &written.grammar;
        let entries = grammar.entries.iter().map(|entry| grammar.nodes[entry.node].name.as_str());
        let mut samplers: Vec<Sampler<'_>> =
            entries.filter_map(|entry| Sampler::new(compiled, Some(entry), 0).ok()).collect();
        let sample = |node| {
            let mut phrase = |rule| samplers.iter_mut().find_map(|sampler| sampler.phrase(rule));
            written.instances(node).find_map(&mut phrase)
        };
        let samples = grammar.nodes.ids().map(sample).collect();
        Self { compiled, samples, written }
    }

    fn navigation(&self) -> String {
        let file = &self.compiled.file;
        let list = |title: &str, links: Vec<String>| match links[..] {
            [] => String::new(),
            _ => format!("<h2>{title}</h2>\n{}\n", links.join("\n")),
        };
        let table = r##"<a href="#rd.precedence">precedence</a>"##.to_owned();
        let rules = file.rules.iter().map(|rule| link(&rule.name.value));
        let rules = rules.chain((!file.precedence.is_empty()).then_some(table)).collect();
        let tokens = self.token_names().into_iter().map(link).collect();
        format!("<nav>\n{}{}</nav>\n", list("Rules", rules), list("Tokens", tokens))
    }

    fn rule(&self, node: NodeId) -> String {
        let (file, grammar) = (&self.compiled.file, &self.written.grammar);
        let (rule, analysis) = (&file.rules[node.index()], &self.written.analysis);
        let instances: Vec<RuleId> = self.written.instances(node).collect();
        let plan = &self.compiled.plan;
        let owner = |state| plan.functions[plan.states[state].function].owner;
        let badges = [
            ("entry", grammar.entries.iter().any(|entry| entry.node == node)),
            ("nullable", instances.iter().any(|&instance| analysis.nullable.contains(instance))),
            ("greedy", rule.greedy.is_some()),
            ("backtrack", rule.backtrack.is_some()),
            ("ordered", rule.ordered.is_some()),
            ("leaf", rule.leaf.is_some()),
            ("conflict", plan.conflicts.iter().any(|conflict| owner(conflict.state) == node)),
        ];
        let badge = |(name, _): &(&str, bool)| format!(r#" <small class="{name}">{name}</small>"#);
        let badges: String = badges.iter().filter(|(_, holds)| *holds).map(badge).collect();
        let set = |sets: &IdVec<RuleId, TokenSet>| {
            self.chips(&instances.iter().flat_map(|&instance| sets[instance].iter()).collect())
        };
        let users =
            file.rules.iter().filter(|user| uses(user, rule)).map(|user| link(&user.name.value));
        let alternatives: Vec<String> =
            rule.alternatives.iter().map(written::alternative).collect();
        let is_short = alternatives.iter().all(|spelled| spelled.len() < 12)
            || alternatives.concat().len() < 70;
        let bnf = match alternatives.len() {
            2.. if !is_short => format!("  {}", alternatives.join("\n| ")),
            _ => alternatives.join(" | "),
        };
        let facts = facts(&[
            ("BNF", code(&bnf)),
            ("Sample", self.samples[node].as_deref().map_or_else(String::new, code)),
            ("FIRST", set(&analysis.first)),
            ("FOLLOW", set(&analysis.follow)),
            ("Used by", users.collect::<Vec<_>>().join(", ")),
        ]);
        let body =
            format!("{}<figure>{}</figure>\n{facts}", docs(&rule.docs), track::svg(file, rule));
        section(&anchor(&rule.name.value), &(escape(&written::head(rule)) + &badges), &body)
    }

    fn chips(&self, set: &TokenSet) -> String {
        let (grammar, names) = (&self.written.grammar, self.token_names());
        let chip = |id| {
            let token = &grammar.vocabulary.tokens[id];
            match &token.literal {
                _ if names.contains(&token.spelling.as_str()) => {
                    format!(r#"<span class="token">{}</span>"#, link(&token.spelling))
                }
                Some(text) => {
                    format!(r#"<span class="literal">{}</span>"#, escape(&track::literal(text)))
                }
                None => format!(r#"<span class="token">{}</span>"#, escape(&token.spelling)),
            }
        };
        written::in_order(grammar, set).into_iter().map(chip).collect::<Vec<_>>().join(" ")
    }

    fn precedence(&self) -> String {
        let lines = self.compiled.file.precedence.iter().map(|line| {
            let operators: Vec<String> = line.operators.iter().map(ToString::to_string).collect();
            (line.fixity.word(), code(&operators.join(" ")))
        });
        match &lines.collect::<Vec<_>>()[..] {
            [] => String::new(),
            lines => {
                section("rd.precedence", "precedence <small>loosest first</small>", &facts(lines))
            }
        }
    }

    /// One name may be declared in several modes.
    fn token_names(&self) -> Vec<&'a str> {
        let mut names = Vec::new();
        for name in self.compiled.file.tokens.iter().filter_map(|token| token.name.as_ref()) {
            if !names.contains(&name.value.as_str()) {
                names.push(name.value.as_str());
            }
        }
        names
    }

    fn tokens(&self) -> String {
        let named = self.token_names().into_iter().map(Some);
        let sections = named.chain([None]).filter_map(|name| {
            let is_it = |token: &&TokenDeclaration| {
                token.name.as_ref().map(|declared| declared.value.as_str()) == name
            };
            let body: String =
                self.compiled.file.tokens.iter().filter(is_it).map(declaration).collect();
            let (id, title) = match name {
                Some(name) => (anchor(name), escape(name) + " <small>token</small>"),
                None => ("rd.skip".to_owned(), "skip <small>between tokens</small>".to_owned()),
            };
            (!body.is_empty()).then(|| section(&id, &title, &body))
        });
        sections.collect()
    }
}

/// Whether `user` names `used`.
fn uses(user: &Rule, used: &Rule) -> bool {
    let name = &used.name.value;
    let names_it =
        |item: &Item| matches!(&item.kind, ItemKind::Name(named, _) if named.value == *name);
    user.items().into_iter().any(names_it)
        && user.parameters.iter().all(|parameter| parameter.name.value != *name)
}

fn declaration(token: &TokenDeclaration) -> String {
    let mode =
        |name: &Option<Text>| name.as_ref().map_or_else(String::new, |name| code(&name.value));
    docs(&token.docs)
        + &facts(&[
            ("Pattern", code(&written::pattern(&token.pattern))),
            ("In mode", mode(&token.mode)),
            ("Leaves", token.pop.map_or_else(String::new, |_| "its mode".to_owned())),
            ("Enters", mode(&token.push)),
        ])
}

fn section(id: &str, title: &str, body: &str) -> String {
    format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>\n")
}

/// A list of terms and their HTML. The empty ones are left out.
fn facts(facts: &[(&str, String)]) -> String {
    let facts = facts.iter().filter(|(_, html)| !html.is_empty());
    let rows: String =
        facts.map(|(term, html)| format!("<dt>{term}</dt><dd>{html}</dd>\n")).collect();
    format!("<dl>\n{rows}</dl>\n")
}

fn code(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<code>{}</code>", escape(text)) }
}
