//! The macros and functions of a Flex file, as far as they tell what an action does.

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::source::Extent;

use crate::import::read::scanner::{is_word, piece_length};

/// How deep macros may use each other, and how many words they may give. Expansion can grow exponentially, so past
/// either bound the action counts as not understood. The values are arbitrary.
const MAX_DEPTH: usize = 16;
const MAX_WORDS: usize = 10_000;

/// What changes the start condition.
pub const SWITCHES: [&str; 3] = ["BEGIN", "yy_push_state", "yy_pop_state"];
/// What else moves the scanner, or ends the program.
const STEERING: &str = "REJECT yymore yyless input yyinput unput yyunput yyterminate yylex yyrestart \
    yy_set_bol yy_switch_to_buffer yypush_buffer_state yypop_buffer_state yy_scan_string \
    yy_scan_bytes yy_scan_buffer yy_flush_buffer YY_FLUSH_BUFFER exit _exit abort longjmp throw";
/// The functions of C and Flex that do neither, and are often a statement of their own.
const HARMLESS: &str = "ECHO assert fflush fprintf fputc fputs free fwrite memcpy memmove memset \
    printf putc putchar puts snprintf sprintf sscanf strcat strcpy strncat strncpy yyset_lineno";

struct Macro {
    parameters: Option<Vec<String>>,
    /// None if it has several definitions, between which an `#if` chooses.
    body: Option<Vec<String>>,
}

#[derive(Default)]
pub struct Code {
    macros: BTreeMap<String, Macro>,
    /// Those that the file declares or defines.
    functions: BTreeSet<String>,
    /// Those that steer the scanner, if only through others.
    steering: BTreeSet<String>,
    /// The pieces of code in which a function changes the start condition.
    pub switches: Vec<Extent>,
}

impl Code {
    /// The `tokens` stay names, even if a macro gives their numbers.
    pub fn new(pieces: &[(&str, Extent)], tokens: &BTreeSet<&str>) -> Self {
        let mut code = Self::default();
        let mut all = Vec::new();
        for &(text, place) in pieces {
            let mut rest = String::new();
            for line in text.replace("\\\r\n", " ").replace("\\\n", " ").lines() {
                match line.trim_start().strip_prefix('#') {
                    Some(directive) => code.define(directive, tokens),
                    None => rest.extend([line, "\n"]),
                }
            }
            all.push((words(&rest), place));
        }
        let mut users: BTreeMap<String, Vec<&String>> = BTreeMap::new();
        for (words, place) in &all {
            for (name, body) in functions(words) {
                code.functions.insert(name.clone());
                // A body that cannot be expanded may do anything.
                let body = code.expand(body).unwrap_or_else(|| vec!["abort".to_owned()]);
                code.switches
                    .extend(body.iter().any(|word| SWITCHES.contains(&&**word)).then_some(*place));
                body.into_iter().for_each(|word| users.entry(word).or_default().push(name));
            }
        }
        let mut pending: Vec<&String> = users.keys().filter(|word| code.steers(word)).collect();
        while let Some(word) = pending.pop() {
            let callers = users.get(word).into_iter().flatten();
            pending.extend(callers.filter(|&&name| code.steering.insert(name.clone())));
        }
        code
    }

    /// Whether a word, wherever it stands, may move the scanner or report an error.
    pub fn steers(&self, word: &str) -> bool {
        let reports = word.starts_with(is_word) && word.to_lowercase().ends_with("error");
        reports
            || SWITCHES.into_iter().chain(STEERING.split(' ')).any(|known| known == word)
            || self.steering.contains(word)
    }

    /// Whether this is known to be no macro, which could hold a `return`.
    pub fn is_function(&self, word: &str) -> bool {
        self.functions.contains(word) || HARMLESS.split(' ').any(|known| known == word)
    }

    pub fn is_macro(&self, word: &str) -> bool {
        self.macros.contains_key(word)
    }

    fn define(&mut self, directive: &str, tokens: &BTreeSet<&str>) {
        let Some(text) = directive.trim_start().strip_prefix("define") else { return };
        let words = words(text);
        let Some((name, mut body)) = words.split_first().map(|(name, body)| (name, body.to_vec()))
        else {
            return;
        };
        let has_parameters =
            text.trim_start().strip_prefix(name).is_some_and(|rest| rest.starts_with('('));
        let parameters = group_length(&body)
            .filter(|_| has_parameters)
            .map(|length| body.drain(..length).filter(|word| word.starts_with(is_word)).collect());
        let is_only = self.macros.get(name).is_none_or(|known| known.body.as_ref() == Some(&body));
        if !tokens.contains(name.as_str()) {
            self.macros.insert(name.clone(), Macro { parameters, body: is_only.then_some(body) });
        }
    }

    /// The words with all macros written out, if that can be done.
    pub fn expand(&self, words: &[String]) -> Option<Vec<String>> {
        let mut expanded = Vec::new();
        self.expand_into(words, &mut Vec::new(), &mut expanded, &mut 0).map(|()| expanded)
    }

    fn expand_into<'a>(
        &'a self,
        mut words: &[String],
        open: &mut Vec<&'a String>,
        expanded: &mut Vec<String>,
        work: &mut usize,
    ) -> Option<()> {
        while let Some(word) = words.split_off_first() {
            let is_called = words.first().is_some_and(|next| next == "(");
            let found = self.macros.get_key_value(word);
            let found = found.filter(|(name, definition)| {
                !open.contains(name) && (is_called || definition.parameters.is_none())
            });
            let Some((name, Macro { parameters, body })) = found else {
                expanded.push(word.clone());
                continue;
            };
            let mut body = body.clone()?;
            if let Some(parameters) = parameters {
                let call = words.split_off(..group_length(words)?)?;
                body = substitute(&body, parameters, &arguments(call))?;
            }
            *work += 1 + body.len();
            if *work > MAX_WORDS || open.len() >= MAX_DEPTH {
                return None;
            }
            open.push(name);
            self.expand_into(&body, open, expanded, work)?;
            open.pop();
        }
        Some(())
    }
}

/// The body of a macro with these arguments, and with `a ## b` made one word.
fn substitute(
    body: &[String],
    parameters: &[String],
    arguments: &[&[String]],
) -> Option<Vec<String>> {
    let (mut words, mut joins): (Vec<String>, _) = (Vec::new(), false);
    for word in body {
        let mut value = match parameters.iter().position(|parameter| parameter == word) {
            Some(at) => *arguments.get(at)?,
            None if word == "__VA_ARGS__" => return None,
            // The name of an argument becomes a string, and `#` would be taken for a directive.
            None if word == "#" => continue,
            None => std::slice::from_ref(word),
        };
        if std::mem::replace(&mut joins, word == "##") {
            words.last_mut()?.push_str(value.split_off_first()?);
        }
        words.extend(value.iter().filter(|_| !joins).cloned());
        if words.len() > MAX_WORDS {
            return None;
        }
    }
    Some(words)
}

/// The parts of `(a, f(b, c))`.
fn arguments(call: &[String]) -> Vec<&[String]> {
    let mut depth = 0;
    let is_separator = |word: &String| {
        depth += i32::from(word == "(") - i32::from(word == ")");
        depth == 0 && word == ","
    };
    call[1..call.len() - 1].split(is_separator).collect()
}

/// The name and body of each function. One that is only declared has no words.
fn functions(mut words: &[String]) -> Vec<(&String, &[String])> {
    let mut found: Vec<(&String, &[String])> = Vec::new();
    while let [first, rest @ ..] = words {
        words = rest;
        if first == "(" || first == "{" || rest.first().is_none_or(|next| next != "(") {
            continue;
        }
        let Some(length) = group_length(rest) else { break };
        // C's old style declares the parameters before the body: `int f(a) int a; { … }`.
        let after = &rest[length..];
        let start = after.iter().position(|word| word == "{" || word == "(").unwrap_or(after.len());
        let is_defined = after.get(start).is_some_and(|word| word == "{") && after[0] != ";";
        let Some(length) = (if is_defined { group_length(&after[start..]) } else { Some(0) })
        else {
            break;
        };
        found.push((first, &after[start..start + length]));
        words = if is_defined { &after[start + length..] } else { after };
    }
    found
}

/// How many words the brackets that `words` start with take up.
pub fn group_length(words: &[String]) -> Option<usize> {
    let (open, close) = [("(", ")"), ("{", "}")]
        .into_iter()
        .find(|&(opener, _)| words.first().is_some_and(|word| word == opener))?;
    let mut depth = 0;
    let closes = |word: &String| {
        depth += i32::from(word == open) - i32::from(word == close);
        depth == 0
    };
    Some(words.iter().position(closes)? + 1)
}

/// The names, numbers, literals and marks of some code.
pub fn words(mut code: &str) -> Vec<String> {
    let mut found = Vec::new();
    while !code.is_empty() {
        let length = match code.find(|character| !is_word(character)) {
            Some(0) if code.starts_with("::") || code.starts_with("##") => Some(2),
            Some(0) => piece_length(code),
            end => end,
        };
        let (piece, rest) = code.split_at(length.unwrap_or(code.len()));
        if !(piece.trim().is_empty() || piece.starts_with("//") || piece.starts_with("/*")) {
            found.push(piece.to_owned());
        }
        code = rest;
    }
    found
}
