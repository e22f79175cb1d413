//! Checks that the declarations fit together, and drops those that do not.

use rd_bnf::util::{CollectVec, Concat, Map, PushAll};
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::syntax::ast::{File, Fixity, Location, Rule, Text};

/// The tokens that `#[indent]` provides.
pub(super) const LAYOUT_TOKENS: [&str; 3] = ["NEWLINE", "INDENT", "DEDENT"];

pub(super) fn check(file: &mut File, found: &mut Vec<Diagnostic>) {
    external(file, found);
    tokens(file, found);
    modes(file, found);
    rules(file, found);
    entries(file, found);
    operators(file, found);
}

/// Where each name was first declared.
#[derive(Default)]
pub(super) struct Seen(Map<String, Location>);

impl Seen {
    /// Notes a declaration of `key`, which is a fault unless it is the first.
    pub fn again(&mut self, key: String, location: Location, what: &str) -> Option<Diagnostic> {
        let Some(&first) = self.0.get(&key) else {
            self.0.insert(key, location);
            return None;
        };
        let fault = Diagnostic::new(Code::Duplicate, location, format!("{what} is declared twice"));
        Some(fault.label(first, "it is first declared here"))
    }
}

/// Adds the fault, if there is one, and says whether the declaration can stay.
fn keep(fault: Option<Diagnostic>, found: &mut Vec<Diagnostic>) -> bool {
    fault.map(|fault| found.push(fault)).is_none()
}

fn external(file: &mut File, found: &mut Vec<Diagnostic>) {
    let Some(block) = &mut file.external else { return };
    let mut seen = Seen::default();
    block.tokens.retain(|token| {
        let (spelling, location) = (token.spelling.to_string(), token.spelling.text().location);
        keep(seen.again(spelling.clone(), location, &format!("the token `{spelling}`")), found)
    });
    let mut refuse = |location: Location, what: &str| {
        let message = format!("{what} needs the built-in lexer, which this grammar does not use");
        let fault = Diagnostic::new(Code::ExternLexer, location, message)
            .label(block.location, "its tokens come from here");
        found.push(fault.help("remove it, and let your own lexer do its work"));
    };
    let header = &mut file.header;
    for (flag, name) in [
        (&mut header.indent, "`#[indent]`"),
        (&mut header.no_skip, "`#[no_skip]`"),
        (&mut header.ignore_case, "`#[ignore_case]`"),
    ] {
        flag.take().into_iter().for_each(|location| refuse(location, name));
    }
    file.soft.drain(..).take(1).for_each(|first| refuse(first.location, "`soft`"));
    for token in file.tokens.drain(..) {
        refuse(token.location, if token.name.is_some() { "`token`" } else { "`skip`" });
        file.unreadable.push_all(token.name.map(|name| name.value));
    }
}

/// One name may be declared once in each mode.
fn tokens(file: &mut File, found: &mut Vec<Diagnostic>) {
    let mut seen = Seen::default();
    file.tokens.retain(|token| {
        let Some(Text { value: name, location, .. }) = &token.name else { return true };
        if let Some(indent) = file.header.indent.filter(|_| LAYOUT_TOKENS.contains(&&**name)) {
            let message = format!("the token `{name}` is declared twice");
            let fault = Diagnostic::new(Code::Duplicate, *location, message);
            return keep(Some(fault.label(indent, "`#[indent]` declares it")), found);
        }
        let mode = token.mode.as_ref().map_or("main", |mode| &mode.value);
        let fault = seen.again(format!("{mode} {name}"), *location, &format!("the token `{name}`"));
        keep(fault.map(|fault| fault.help("join the patterns in one: r\"this|that\"")), found)
    });
}

fn modes(file: &File, found: &mut Vec<Diagnostic>) {
    let mut seen = Seen::default();
    for Text { value, location, .. } in &file.modes {
        found.push_all(seen.again(value.clone(), *location, &format!("the mode `{value}`")));
    }
    let known: Vec<&str> =
        file.modes.iter().map(|mode| &*mode.value).followed_by(["main"]).collect_vec();
    for Text { value, location, .. } in file.tokens.iter().filter_map(|token| token.push.as_ref()) {
        if !known.contains(&&**value) && !file.partial && !file.unreadable.contains(value) {
            let message = format!("there is no mode `{value}`");
            let fault = Diagnostic::new(Code::UndefinedName, *location, message)
                .help(format!("declare it: `mode {value} {{ token …; }}`"));
            found.push(fault.suggest(value, &known));
        }
    }
}

/// A second rule of one name is reported, and its alternatives are added to the first, so that they are checked too.
fn rules(file: &mut File, found: &mut Vec<Diagnostic>) {
    let tokens: Map<&str, Location> =
        file.token_names().into_iter().map(|name| (&*name.value, name.location)).collect();
    for rule in &file.rules {
        let Text { value, location, .. } = &rule.name;
        if let Some(&token) = tokens.get(&**value) {
            let message = format!("`{value}` is both a rule and a token");
            let fault = Diagnostic::new(Code::Duplicate, *location, message);
            found.push(fault.label(token, "the token is declared here").help("rename one of them"));
        }
        let mut seen = Seen::default();
        for Text { value, location, .. } in rule.parameters.iter().map(|parameter| &parameter.name)
        {
            found.push_all(seen.again(
                value.clone(),
                *location,
                &format!("the parameter `{value}`"),
            ));
        }
    }
    let (mut seen, mut kept) = (Seen::default(), Vec::<Rule>::new());
    for rule in std::mem::take(&mut file.rules) {
        let Text { value, location, .. } = &rule.name;
        let Some(fault) = seen.again(value.clone(), *location, &format!("the rule `{value}`"))
        else {
            kept.push(rule);
            continue;
        };
        found.push(fault.help(format!("give all its alternatives at once: `{value} ::= … | …;`")));
        let first =
            kept.iter_mut().find(|earlier| earlier.name.value == *value).expect("it has been seen");
        first.public |= rule.public;
        first.broken |= rule.broken || !rule.parameters.is_empty();
        first.alternatives.push_all(rule.alternatives);
    }
    file.rules = kept;
}

fn entries(file: &mut File, found: &mut Vec<Diagnostic>) {
    for rule in file.rules.iter_mut().filter(|rule| rule.public && !rule.parameters.is_empty()) {
        let Text { value, location, .. } = &rule.name;
        let message = format!("`{value}` has parameters, so it cannot be `pub`");
        let help = format!("add a rule that gives the arguments: `pub start ::= {value}<…>;`");
        found.push(Diagnostic::new(Code::NoEntry, *location, message).help(help));
        rule.public = false;
    }
    let has_entry = file.rules.iter().any(|rule| rule.parameters.is_empty());
    if let Some(location) = file.header.location.filter(|_| !has_entry && found.is_empty()) {
        let fault = Diagnostic::new(Code::NoEntry, location, "the grammar has no rule to start at");
        found.push(fault.help("add one, such as `pub greeting ::= \"hello\";`"));
    }
    // `pub expr` generates the functions `expr` and `expr_parser`, so no other entry may be called `expr_parser`.
    let public = file.rules.iter().filter(|rule| rule.public);
    let builders: Map<String, Location> =
        public.map(|rule| (format!("{}_parser", rule.name.value), rule.name.location)).collect();
    for rule in file.rules.iter_mut().filter(|rule| rule.public) {
        let Text { value, location, .. } = &rule.name;
        if let Some(&other) = builders.get(value) {
            let message = format!("the function `{value}` would be generated twice");
            let fault = Diagnostic::new(Code::Duplicate, *location, message)
                .label(other, "it is also the function that gives this entry's builder");
            found.push(fault.help("rename one of the rules"));
            rule.public = false;
        }
    }
}

/// An operator may be listed once as prefix, once as infix and once as postfix, as `-` often is twice.
fn operators(file: &File, found: &mut Vec<Diagnostic>) {
    let mut seen = Seen::default();
    for line in &file.precedence {
        let place = match line.fixity {
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
            Fixity::Left | Fixity::Right | Fixity::Nonassoc => "infix",
        };
        for operator in &line.operators {
            let what = format!("the {place} operator `{operator}`");
            let fault = seen.again(what.clone(), operator.text().location, &what);
            found.push_all(
                fault.map(|fault| fault.help("an operator has one level; remove one of them")),
            );
        }
    }
}
