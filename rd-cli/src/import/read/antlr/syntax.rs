//! The declarations of an ANTLR 4 grammar, and of those that it brings in.

use std::collections::BTreeSet;

use rd_grammar::source::Extent;

use super::code::{self, Host};
use super::commands::{self, Commands, MAIN, mode_name};
use super::elements::Elements;
use crate::import::model::{Expr, Head, Rule};
use crate::import::read::excerpt::excerpt;
use crate::import::read::scanner::{C_COMMENTS, Scanner};
use crate::import::report::{ReadResult, Remark, Report, admit};

#[derive(Default)]
pub struct File {
    pub name: String,
    pub comments: Vec<String>,
    /// Whether the lexer has `caseInsensitive`.
    pub ignore_case: bool,
    pub parser_rules: Vec<ParserRule>,
    pub lexer_rules: Vec<LexerRule>,
    /// The grammars and the rules that have been read.
    grammars: BTreeSet<String>,
    names: BTreeSet<String>,
}

pub struct ParserRule {
    pub rule: Rule,
    /// For each alternative, whether it has `<assoc=right>`.
    pub groups_right: Vec<bool>,
}

pub struct LexerRule {
    pub head: Head,
    pub body: Expr,
    pub is_fragment: bool,
    /// Its own `caseInsensitive`.
    pub ignore_case: Option<bool>,
    pub mode: String,
    pub commands: Commands,
    /// What comments are to say of its predicates and actions.
    pub code: Vec<String>,
}

struct Reader<'a, 'b> {
    scanner: Scanner<'a>,
    report: &'a mut Report<'b>,
    file: &'a mut File,
    mode: String,
    host: Host,
    /// Whether its options apply to the lexer. Those of an imported grammar do not.
    sets_options: bool,
    /// The grammars that it names, each with whether it does so by `tokenVocab`.
    wanted: Vec<(String, Extent, bool)>,
}

/// Adds a grammar to `file`, and then those that it names. The first rule of a name counts.
pub fn read(
    text: &str,
    source: usize,
    sets_options: bool,
    file: &mut File,
    report: &mut Report<'_>,
) -> ReadResult<()> {
    let scanner = Scanner::new(text, source, C_COMMENTS);
    let mut reader = Reader {
        scanner,
        report,
        file,
        mode: MAIN.to_owned(),
        host: Host::of_parser(text),
        sets_options,
        wanted: Vec::new(),
    };
    reader.header()?;
    let mut own = BTreeSet::new();
    while !reader.scanner.is_done() {
        reader.declaration(&mut own)?;
    }
    for (name, place, is_lexer) in reader.wanted {
        if !file.grammars.contains(&name) {
            let missing = || Remark::new(place, format!("there is no {name}.g4 beside this file"));
            let (source, text) = report.open(&format!("{name}.g4"), place)?.ok_or_else(missing)?;
            file.grammars.insert(name);
            read(&text, source, is_lexer, file, report)?;
        }
    }
    Ok(())
}

impl<'a> Reader<'a, '_> {
    fn name(&mut self, what: &str) -> ReadResult<&'a str> {
        self.scanner.word("").ok_or_else(|| self.scanner.expected(what))
    }

    fn header(&mut self) -> ReadResult<()> {
        self.sets_options &= self.scanner.eat_word("lexer") || !self.scanner.eat_word("parser");
        if !self.scanner.eat_word("grammar") {
            return Err(self.scanner.expected("`grammar Name;`"));
        }
        let name = self.name("the grammar's name")?;
        self.scanner.expect(";")?;
        let comments = self.scanner.take_comments();
        if self.file.grammars.is_empty() {
            (self.file.name, self.file.comments) = (name.to_owned(), comments);
        }
        self.file.grammars.insert(name.to_owned());
        Ok(())
    }

    /// `own` holds the names of the rules of this text.
    fn declaration(&mut self, own: &mut BTreeSet<String>) -> ReadResult<()> {
        if self.scanner.sees("@") {
            self.named_action()?;
        } else if self.eat_keyword("options") {
            self.file.ignore_case |= self.options()? == Some(true) && self.sets_options;
        } else if self.eat_keyword("tokens") || self.eat_keyword("channels") {
            self.scanner.code('{', '}')?;
        } else if self.eat_keyword("mode") {
            self.mode = mode_name(self.name("the mode's name")?);
            self.scanner.expect(";")?;
        } else if self.eat_keyword("import") {
            self.imports()?;
        } else {
            self.rule(own)?;
        }
        Ok(())
    }

    /// Before a `:`, the word names a rule instead.
    fn eat_keyword(&mut self, word: &str) -> bool {
        self.scanner
            .attempt(|ahead| (ahead.eat_word(word) && !ahead.sees(":")).then_some(()))
            .is_some()
    }

    /// `A, Alias = B;`
    fn imports(&mut self) -> ReadResult<()> {
        loop {
            let (place, name) = (self.scanner.here(), self.name("a grammar's name")?);
            if self.scanner.eat("=") {
                continue;
            }
            self.wanted.push((name.to_owned(), place, false));
            if !self.scanner.eat(",") {
                return self.scanner.expect(";");
            }
        }
    }

    /// `@parser::members { … }`
    fn named_action(&mut self) -> ReadResult<()> {
        let start = self.scanner.here();
        self.scanner.expect("@")?;
        self.scanner.word(":");
        let (rest, place) = (self.scanner.rest(), self.scanner.code('{', '}')?);
        if code::replaces_tokens(&rest[..self.scanner.since(place).range().len()]) {
            self.report.lose_code(start, "a method that hands out tokens is left out");
            self.file.comments.push(code::REPLACED_TOKENS.to_owned());
        } else {
            self.report.lose(start, "an action is left out");
        }
        Ok(())
    }

    /// Reads `{ name = value; … }`, and gives the value of `caseInsensitive`.
    fn options(&mut self) -> ReadResult<Option<bool>> {
        let mut ignore_case = None;
        self.scanner.expect("{")?;
        while !self.scanner.eat("}") {
            let (start, name) = (self.scanner.here(), self.name("an option or `}`")?);
            self.scanner.expect("=")?;
            let place = self.scanner.here();
            let value = match self.scanner.peek() {
                Some('\'') => self.scanner.delimited('\'', true)?,
                _ => self.scanner.word("./").ok_or_else(|| self.scanner.expected("a value"))?,
            };
            match name {
                "caseInsensitive" => ignore_case = Some(value == "true"),
                "tokenVocab" => self.wanted.push((value.to_owned(), place, true)),
                "language" => {}
                "superClass" => {
                    let message = "a base class is left out, and may have changed the tokens or what is accepted";
                    self.report.lose_code(start, message);
                    self.file.comments.push(format!(
                        "TODO superClass = {}: write what its methods do",
                        excerpt(value)
                    ));
                }
                _ => self.report.lose(start, format!("the option `{name}` is left out")),
            }
            self.scanner.expect(";")?;
        }
        Ok(ignore_case)
    }

    fn rule(&mut self, own: &mut BTreeSet<String>) -> ReadResult<()> {
        let mut is_fragment = false;
        let modifiers = ["fragment", "public", "private", "protected"];
        while let Some(word) = modifiers.into_iter().find(|word| self.eat_keyword(word)) {
            is_fragment |= word == "fragment";
        }
        let origin = self.scanner.here();
        let name = self.name("a rule")?;
        admit(self.file.names.len(), origin)?;
        if !own.insert(name.to_owned()) {
            return Err(Remark::new(origin, format!("`{name}` is defined twice")));
        }
        let ignore_case = self.prequel()?;
        let is_token = name.starts_with(char::is_uppercase);
        let host = if is_token { Host::Lexer } else { self.host };
        let mut elements = Elements {
            scanner: &mut self.scanner,
            report: self.report,
            host,
            comments: Vec::new(),
        };
        let (alternatives, groups_right) = elements.alternatives()?;
        let code = elements.comments;
        let mut rule = Rule { alternatives, ..Rule::new(Head::new(name, origin), Vec::new()) };
        let commands = commands::read(&mut self.scanner)?;
        if !self.scanner.eat(";") {
            return Err(self.scanner.expected("an item, `|` or `;`"));
        }
        rule.head.comments = self.scanner.take_comments();
        self.handlers()?;
        let is_overridden = !self.file.names.insert(name.to_owned());
        if is_overridden {
            return Ok(());
        }
        if is_token {
            let (body, head) = (rule.body(), rule.head);
            self.file.lexer_rules.push(LexerRule {
                head,
                body,
                is_fragment,
                ignore_case,
                mode: self.mode.clone(),
                commands,
                code,
            });
        } else {
            self.file.parser_rules.push(ParserRule { rule, groups_right });
        }
        Ok(())
    }

    /// Reads from a rule's name to its `:`, and gives its `caseInsensitive`.
    fn prequel(&mut self) -> ReadResult<Option<bool>> {
        let mut ignore_case = None;
        while !self.scanner.eat(":") {
            if self.scanner.sees("@") {
                self.named_action()?;
            } else if self.scanner.eat_word("options") {
                ignore_case = self.options()?;
            } else if self.scanner.eat_word("throws") {
                while self.scanner.word(".").is_some() && self.scanner.eat(",") {}
            } else if self.scanner.sees("[")
                || self.scanner.eat_word("returns")
                || self.scanner.eat_word("locals")
            {
                let place = self.scanner.code('[', ']')?;
                self.report.lose(place, "arguments, results and locals of rules are left out");
            } else {
                return Err(self.scanner.expected("`:`"));
            }
        }
        Ok(ignore_case)
    }

    /// `catch […] { … }` and `finally { … }`
    fn handlers(&mut self) -> ReadResult<()> {
        let opens = |ahead: &mut Scanner<'_>| {
            (ahead.eat_word("catch") && ahead.code('[', ']').is_ok() || ahead.eat_word("finally"))
                && ahead.sees("{")
        };
        while self.scanner.attempt(|ahead| opens(ahead).then_some(())).is_some() {
            let place = self.scanner.code('{', '}')?;
            self.report.lose(place, "an action is left out");
        }
        Ok(())
    }
}
