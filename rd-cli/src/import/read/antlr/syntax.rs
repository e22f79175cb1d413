//! The declarations of an ANTLR 4 grammar, and of those that it brings in.

use std::collections::BTreeSet;

use rd_grammar::source::Extent;

use super::elements::Elements;
use crate::import::model::{Effects, Expr, Head, Rule};
use crate::import::read::scanner::{C_COMMENTS, Scanner};
use crate::import::report::{Reading, Remark, Report, admit};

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
    pub effects: Effects,
    /// The argument of `type(…)`.
    pub retyped: Option<String>,
}

struct Reader<'a, 'b> {
    scanner: Scanner<'a>,
    report: &'a mut Report<'b>,
    file: &'a mut File,
    mode: Option<String>,
    /// The grammars that `import` and `tokenVocab` name.
    wanted: Vec<(String, Extent)>,
}

/// Adds a grammar to `file`, and then those that it names. The first rule of a name counts.
pub fn read(text: &str, source: usize, file: &mut File, report: &mut Report<'_>) -> Reading<()> {
    let scanner = Scanner::new(text, source, C_COMMENTS);
    let mut reader = Reader { scanner, report, file, mode: None, wanted: Vec::new() };
    reader.header()?;
    let mut own = BTreeSet::new();
    while !reader.scanner.is_done() {
        reader.declaration(&mut own)?;
    }
    for (name, place) in reader.wanted {
        if !file.grammars.contains(&name) {
            let missing = || Remark::new(place, format!("there is no {name}.g4 beside this file"));
            let (source, text) = report.open(&format!("{name}.g4"), place)?.ok_or_else(missing)?;
            file.grammars.insert(name);
            read(&text, source, file, report)?;
        }
    }
    Ok(())
}

impl<'a> Reader<'a, '_> {
    fn name(&mut self, what: &str) -> Reading<&'a str> {
        self.scanner.word("").ok_or_else(|| self.scanner.expected(what))
    }

    fn header(&mut self) -> Reading<()> {
        let _ = self.scanner.eat_word("lexer") || self.scanner.eat_word("parser");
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
    fn declaration(&mut self, own: &mut BTreeSet<String>) -> Reading<()> {
        if self.scanner.sees("@") {
            self.named_action()?;
        } else if self.eat_keyword("options") {
            self.file.ignore_case |= self.options()? == Some(true);
        } else if self.eat_keyword("tokens") || self.eat_keyword("channels") {
            self.scanner.code('{', '}')?;
        } else if self.eat_keyword("mode") {
            self.mode = Some(mode_name(self.name("the mode's name")?)).filter(|it| it != "main");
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
        self.scanner.attempt(|it| (it.eat_word(word) && !it.sees(":")).then_some(())).is_some()
    }

    /// `A, Alias = B;`
    fn imports(&mut self) -> Reading<()> {
        loop {
            let (place, name) = (self.scanner.here(), self.name("a grammar's name")?);
            if self.scanner.eat("=") {
                continue;
            }
            self.wanted.push((name.to_owned(), place));
            if !self.scanner.eat(",") {
                return self.scanner.expect(";");
            }
        }
    }

    /// `@parser::members { … }`
    fn named_action(&mut self) -> Reading<()> {
        let start = self.scanner.here();
        self.scanner.expect("@")?;
        self.scanner.word(":");
        self.scanner.code('{', '}')?;
        self.report.lose(start, "an action is left out");
        Ok(())
    }

    /// Reads `{ name = value; … }`, and gives the value of `caseInsensitive`.
    fn options(&mut self) -> Reading<Option<bool>> {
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
                "tokenVocab" => self.wanted.push((value.to_owned(), place)),
                "language" => {}
                _ => self.report.lose(start, format!("the option `{name}` is left out")),
            }
            self.scanner.expect(";")?;
        }
        Ok(ignore_case)
    }

    fn rule(&mut self, own: &mut BTreeSet<String>) -> Reading<()> {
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
        let (alternatives, groups_right) =
            Elements { scanner: &mut self.scanner, report: self.report, is_token }
                .alternatives()?;
        let mut rule = Rule { alternatives, ..Rule::new(Head::new(name, origin), Vec::new()) };
        let (effects, retyped) = self.commands()?;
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
                effects,
                retyped,
            });
        } else {
            self.file.parser_rules.push(ParserRule { rule, groups_right });
        }
        Ok(())
    }

    /// Reads from a rule's name to its `:`, and gives its `caseInsensitive`.
    fn prequel(&mut self) -> Reading<Option<bool>> {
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
    fn handlers(&mut self) -> Reading<()> {
        let opens = |it: &mut Scanner<'_>| {
            (it.eat_word("catch") && it.code('[', ']').is_ok() || it.eat_word("finally"))
                && it.sees("{")
        };
        while self.scanner.attempt(|it| opens(it).then_some(())).is_some() {
            let place = self.scanner.code('{', '}')?;
            self.report.lose(place, "an action is left out");
        }
        Ok(())
    }

    /// Reads `-> skip, pushMode(M)`, and gives the argument of `type` as well.
    fn commands(&mut self) -> Reading<(Effects, Option<String>)> {
        let (mut effects, mut retyped) =
            (Effects { mode: self.mode.clone(), ..Effects::default() }, None);
        let mut goes_on = self.scanner.eat("->");
        while goes_on {
            let (place, command) = (self.scanner.here(), self.name("a command")?);
            let mut argument = "";
            if self.scanner.eat("(") {
                argument = self.name("a name or a number")?;
                self.scanner.expect(")")?;
            }
            let can_move = effects.push.is_none();
            match command.to_lowercase().as_str() {
                "skip" => effects.skip = true,
                "channel" => effects.skip |= !matches!(argument, "0" | "DEFAULT_TOKEN_CHANNEL"),
                "more" => {
                    effects.skip = true;
                    self.report
                        .lose(place, "`more` becomes a skip, so the next token lacks this text");
                }
                "type" => retyped = Some(argument.to_owned()),
                "pushmode" if can_move => effects.push = Some(mode_name(argument)),
                "mode" if can_move => {
                    (effects.pop, effects.push) = (true, Some(mode_name(argument)))
                }
                "popmode" if can_move && !effects.pop => effects.pop = true,
                "pushmode" | "mode" | "popmode" => {
                    self.report.lose(place, "a second change of mode is left out");
                }
                _ => return Err(Remark::new(place, format!("`{command}` is no lexer command"))),
            }
            goes_on = self.scanner.eat(",");
        }
        Ok((effects, retyped))
    }
}

fn mode_name(name: &str) -> String {
    match name {
        "DEFAULT_MODE" | "0" => "main".to_owned(),
        "main" => "main_".to_owned(),
        _ => name.to_owned(),
    }
}
