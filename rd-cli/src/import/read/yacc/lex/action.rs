//! What an action of Flex does, where that is certain without running it.
//!
//! Each statement must be a `return`, a change of the start condition, or *inert*: it does nothing
//! that the lexer or the parser's choices could depend on. A call that stands as a statement may be
//! a macro of a header with a `return` in it, so only that of a known function is inert.

use super::Terminals;
use super::code::{self, Code, group_length};
use super::layout::{Condition, INITIAL};
use crate::import::read::escapes::code_point;
use crate::import::read::scanner::is_word;

/// How deep statements and brackets may nest, which bounds the recursion here. A deeper action counts as not
/// understood. The value is arbitrary.
const MAX_DEPTH: usize = 30;
/// What leaves the action from inside a statement.
const JUMPS: [&str; 5] = ["return", "break", "continue", "goto", "#"];

#[derive(Clone, Default, PartialEq)]
pub struct Action {
    pub outcome: Outcome,
    /// Whether it leaves its start condition, and the one that it enters. `BEGIN` does both.
    pub pop: bool,
    pub push: Option<String>,
}

/// What becomes of the text.
#[derive(Clone, Default, PartialEq)]
pub enum Outcome {
    #[default]
    Skip,
    Token(String),
    /// `return '+';`
    Character(char),
    /// `return yytext[0];`
    FirstCharacter,
    /// The parser is told that the input has ended.
    End,
}

pub struct Actions<'a> {
    pub code: &'a Code,
    pub terminals: &'a Terminals<'a>,
    pub conditions: &'a [Condition<'a>],
}

impl Actions<'_> {
    /// What some code does. None if that is not certain.
    pub fn read(&self, text: &str) -> Option<Action> {
        let words = self.code.expand(&code::words(text))?;
        let (mut rest, mut action) = (&words[..], Action::default());
        while let Some(first) = rest.first() {
            let statement = || rest.split(|word| word == ";").next().unwrap_or_default();
            let length = match first.as_str() {
                // A bare block runs once, and so does `do { … } while (0)`.
                "{" | "}" | ";" => 1,
                "do" if runs_once(rest) => 1,
                "while" if starts_with(rest, "while ( 0 ) ;") => 5,
                "return" => {
                    return Some(Action { outcome: self.returned(&statement()[1..])?, ..action });
                }
                "yyterminate" => return Some(Action { outcome: Outcome::End, ..action }),
                "break" if rest[1..].iter().all(|word| word == ";" || word == "}") => break,
                "BEGIN" | "yy_push_state" | "yy_pop_state" => {
                    self.switch(statement(), &mut action)?;
                    statement().len()
                }
                _ => self.inert(rest, 0)?,
            };
            rest = &rest[length..];
        }
        Some(action)
    }

    fn switch(&self, statement: &[String], action: &mut Action) -> Option<()> {
        let (verb, arguments) = statement.split_first()?;
        // A reentrant scanner passes itself as well.
        let target = || match unwrap(arguments).split(|word| word == ",").next()? {
            [name] if name == "0" => Some(INITIAL.to_owned()),
            [name] => {
                self.conditions.iter().any(|condition| condition.name == name).then(|| name.clone())
            }
            _ => None,
        };
        match (verb.as_str(), action.pop, &action.push) {
            ("BEGIN", false, None) => (action.pop, action.push) = (true, Some(target()?)),
            ("BEGIN", _, Some(_)) | ("yy_push_state", false, None) => action.push = Some(target()?),
            ("yy_pop_state", false, None) => action.pop = true,
            _ => return None,
        }
        Some(())
    }

    fn returned(&self, value: &[String]) -> Option<Outcome> {
        let mut value = unwrap(value);
        // `return (int) NUM;`
        if let Some(length) = group_length(value)
            && value[1..length - 1].iter().all(|word| word.starts_with(is_word) || word == "::")
        {
            value = unwrap(&value[length..]);
        }
        if ["yytext [ 0 ]", "* yytext"].iter().any(|spelling| value.iter().eq(spelling.split(' ')))
        {
            return Some(Outcome::FirstCharacter);
        }
        // `return yy::parser::token::NUM;`
        while let [_, colons, rest @ ..] = value
            && colons == "::"
        {
            value = rest;
        }
        let (name, arguments) = value.split_first()?;
        // Bison's parsers in C++ make their tokens by `make_NAME(…)`.
        let is_made = group_length(arguments) == Some(arguments.len()) && self.is_inert(arguments);
        let name = if arguments.is_empty() {
            name
        } else {
            name.strip_prefix("make_").filter(|_| is_made)?
        };
        if ["0", r"'\0'", "YY_NULL", "EOF", "YYEOF"].contains(&name)
            && !self.terminals.names.contains(name)
            || self.terminals.ends.contains(name)
        {
            return Some(Outcome::End);
        }
        if let Some(mut text) = name.strip_prefix('\'') {
            let character = code_point(&mut text).and_then(char::from_u32);
            return character
                .filter(|character| character.is_ascii() && text == "'")
                .map(Outcome::Character);
        }
        self.terminals.names.contains(name).then(|| Outcome::Token(name.to_owned()))
    }

    /// The length of the statement that `words` start with, if it is inert.
    fn inert(&self, words: &[String], depth: usize) -> Option<usize> {
        let inner = |start: usize| Some(start + self.inert(words.get(start..)?, depth + 1)?);
        match words.first().filter(|_| depth < MAX_DEPTH)?.as_str() {
            "{" => {
                let mut length = 1;
                while words.get(length)? != "}" {
                    length = inner(length)?;
                }
                Some(length + 1)
            }
            "else" | "do" => inner(1),
            "if" | "while" | "for" | "switch" => {
                let length = 1 + group_length(&words[1..])?;
                let length = inner(length).filter(|_| self.is_inert(&words[..length]))?;
                let has_else = words.get(length).is_some_and(|word| word == "else");
                if has_else { inner(length) } else { Some(length) }
            }
            "case" | "default" => inner(words.iter().position(|word| word == ":")? + 1),
            first => {
                let length = words.iter().position(|word| word == ";")?;
                let may_be_macro =
                    first.starts_with(is_word) && length > 0 && matches!(&*words[1], "(" | ";");
                let is_known = !may_be_macro || self.code.is_function(first);
                (is_known && self.is_inert(&words[..length])).then_some(length + 1)
            }
        }
    }

    fn is_inert(&self, words: &[String]) -> bool {
        !words
            .iter()
            .any(|word| JUMPS.contains(&word.as_str()) || word == "{" || self.code.steers(word))
    }
}

fn starts_with(words: &[String], text: &str) -> bool {
    text.split(' ').enumerate().all(|(at, word)| words.get(at).is_some_and(|found| found == word))
}

/// Whether `words` start with `do { … } while (0);`.
fn runs_once(words: &[String]) -> bool {
    group_length(&words[1..])
        .is_some_and(|length| starts_with(&words[1 + length..], "while ( 0 ) ;"))
}

/// Without the brackets around all of it.
fn unwrap(mut words: &[String]) -> &[String] {
    for _ in 0..MAX_DEPTH {
        if group_length(words) == Some(words.len()) {
            words = &words[1..words.len() - 1];
        }
    }
    words
}
