//! Cuts a Flex file into definitions, rules and code.

use rd_grammar::source::Extent;

use super::pattern::{self, Definitions, Fault, Pattern};
use crate::import::read::scanner::{code_length, is_word, piece_length, prologue_length};
use crate::import::report::{ReadResult, Remark, Report, admit};

pub const INITIAL: &str = "INITIAL";
/// The most start conditions. Our lexer has one mode more, which leaves room for the one that `yyterminate()` enters.
const MAX_CONDITIONS: usize = 255;

#[derive(Default)]
pub struct Layout<'a> {
    /// [`INITIAL`] comes first.
    pub conditions: Vec<Condition<'a>>,
    pub rules: Vec<Rule<'a>>,
    /// The C code outside the rules section.
    pub code: Vec<(&'a str, Extent)>,
    /// The C code before the first rule, which runs before each token.
    pub preamble: Vec<(&'a str, Extent)>,
    /// The `%%` before the rules, unless text that no rule matches is an error.
    pub default_rule: Option<Extent>,
}

pub struct Condition<'a> {
    pub name: &'a str,
    /// Whether the rules that name no condition apply in it.
    pub is_inclusive: bool,
}

pub struct Rule<'a> {
    pub place: Extent,
    /// Those in `<…>`, and in the scopes around it.
    pub conditions: Vec<&'a str>,
    /// None for `<<EOF>>`.
    pub pattern: Option<Result<Pattern, Fault>>,
    pub action: &'a str,
}

struct Reader<'a> {
    text: &'a str,
    source: usize,
    rest: &'a str,
    definitions: Definitions<'a>,
    ignore_case: bool,
    has_default: bool,
    layout: Layout<'a>,
}

pub fn read<'a>(text: &'a str, source: usize, report: &mut Report<'_>) -> ReadResult<Layout<'a>> {
    let conditions = vec![Condition { name: INITIAL, is_inclusive: true }];
    let (definitions, layout) = (Definitions::new(), Layout { conditions, ..Layout::default() });
    let mut reader = Reader {
        text,
        source,
        rest: text,
        definitions,
        ignore_case: false,
        has_default: true,
        layout,
    };
    while !reader.is_at_section_end() {
        reader.definition(report)?;
    }
    if reader.rest.is_empty() {
        return Err(Remark::new(
            reader.here(),
            "expected the `%%` before the rules, found the end of the file",
        ));
    }
    reader.layout.default_rule = reader.has_default.then(|| reader.here());
    reader.next_line();
    while !reader.is_at_section_end()
        && let Some(code) = reader.code()?
    {
        reader.layout.preamble.push(code);
    }
    reader.rules()?;
    reader.next_line();
    reader.layout.code.push((reader.rest, reader.here()));
    let rules = &mut reader.layout.rules;
    for at in (1..rules.len()).rev() {
        if rules[at - 1].action.starts_with('|') {
            rules[at - 1].action = rules[at].action;
        }
    }
    Ok(reader.layout)
}

impl<'a> Reader<'a> {
    fn is_at_section_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with("%%")
    }

    fn line(&self) -> &'a str {
        self.rest.split('\n').next().unwrap_or_default().trim_end()
    }

    fn here(&self) -> Extent {
        let start = self.text.len() - self.rest.len();
        Extent { source: self.source, start, end: start + self.line().len() }
    }

    fn next_line(&mut self) {
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t']);
    }

    /// Reads `%{ … %}`, and gives what is inside.
    fn block(&mut self) -> ReadResult<&'a str> {
        // Flex is less careful of strings and comments than Bison is, so a stray quote is no error.
        let length = prologue_length(self.rest).or_else(|| Some(self.rest.find("%}")? + 2));
        let length = length.ok_or_else(|| Remark::new(self.here(), "no `%}` closes this"))?;
        Ok(&self.take(length)[2..length - 2])
    }

    /// Reads lines that hold code, a comment or nothing, if this is one.
    fn code(&mut self) -> ReadResult<Option<(&'a str, Extent)>> {
        let (place, is_indented) = (self.here(), self.rest.starts_with([' ', '\t']));
        let code = if self.line().trim_start().starts_with("%{") {
            self.skip_blanks();
            self.block()?
        } else if is_indented || self.line().is_empty() || self.rest.starts_with("/*") {
            self.logical_line(false)?
        } else {
            return Ok(None);
        };
        self.next_line();
        Ok(Some((code, place)))
    }

    fn definition(&mut self, report: &mut Report<'_>) -> ReadResult<()> {
        if let Some(code) = self.code()? {
            self.layout.code.push(code);
            return Ok(());
        }
        let (line, place) = (self.line(), self.here());
        let (first, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        match first.to_lowercase().as_bytes() {
            b"%top" | [b'%', b't', b'o', b'p', b'{', ..] => {
                self.take(line.find('{').unwrap_or_default());
                let length = code_length(self.rest, '{', '}');
                let block =
                    self.take(length.ok_or_else(|| Remark::new(place, "no `}` closes this"))?);
                self.layout.code.push((block.trim_matches(['{', '}']), place));
            }
            b"%option" => rest.split_whitespace().for_each(|word| self.option(word, place, report)),
            [b'%', kind @ (b's' | b'x'), ..] => {
                let names = rest.split("/*").next().unwrap_or_default().split_whitespace();
                let is_inclusive = *kind == b's';
                self.layout.conditions.extend(names.map(|name| Condition { name, is_inclusive }));
                if self.layout.conditions.len() > MAX_CONDITIONS {
                    let message = format!("there are more than {MAX_CONDITIONS} start conditions");
                    return Err(Remark::new(place, message));
                }
            }
            _ if first.starts_with(is_word) => drop(self.definitions.insert(first, rest.trim())),
            _ => {}
        }
        self.next_line();
        Ok(())
    }

    fn option(&mut self, word: &str, place: Extent, report: &mut Report<'_>) {
        let name = word.trim_start_matches("no");
        // Each leading `no` negates, so `nonodefault` is `default`.
        let is_on = (word.len() - name.len()).is_multiple_of(4);
        match name {
            "caseless" | "case-insensitive" => self.ignore_case = is_on,
            "caseful" | "case-sensitive" => self.ignore_case = !is_on,
            "default" => self.has_default = is_on,
            "lex-compat" | "posix-compat" if is_on => {
                report.lose(place, format!("`{name}` is left out, so patterns group as in Flex"));
            }
            _ => {}
        }
    }

    fn rules(&mut self) -> ReadResult<()> {
        let mut scopes: Vec<Vec<&'a str>> = Vec::new();
        while !self.is_at_section_end() {
            self.skip_blanks();
            let place = self.here();
            if self.rest.starts_with("%{") {
                self.block()?;
            } else if self.rest.starts_with("/*") {
                self.logical_line(false)?;
            } else if self.rest.starts_with('}') && !scopes.is_empty() {
                scopes.pop();
            } else if !self.line().is_empty() {
                admit(self.layout.rules.len() + scopes.len(), place)?;
                let mut conditions = self.conditions(place)?;
                conditions.extend(scopes.last().into_iter().flatten());
                conditions.sort_unstable();
                conditions.dedup();
                if self.opens_scope() {
                    scopes.push(conditions);
                } else {
                    self.rule(conditions, place)?;
                }
            }
            self.next_line();
        }
        Ok(())
    }

    /// `{`, where it does not start the use of a definition.
    fn opens_scope(&self) -> bool {
        self.line().trim_start().strip_prefix('{').is_some_and(|rest| !rest.starts_with(is_word))
    }

    /// `<A,B>` or `<*>`
    fn conditions(&mut self, place: Extent) -> ReadResult<Vec<&'a str>> {
        let list = self.line().strip_prefix('<').filter(|rest| !rest.starts_with('<'));
        let Some((list, _)) = list.and_then(|rest| rest.split_once('>')) else {
            return Ok(Vec::new());
        };
        self.take(list.len() + 2);
        let names: Vec<&str> = list.split(',').map(str::trim).collect();
        let is_known = |name: &str| {
            name == "*" || self.layout.conditions.iter().any(|condition| condition.name == name)
        };
        match names.iter().find(|name| !is_known(name)) {
            Some(name) => Err(Remark::new(place, format!("there is no start condition `{name}`"))),
            None => Ok(names),
        }
    }

    fn rule(&mut self, conditions: Vec<&'a str>, place: Extent) -> ReadResult<()> {
        let pattern = match self.rest.strip_prefix("<<EOF>>") {
            Some(rest) => {
                self.rest = rest;
                None
            }
            None => Some(pattern::read(&mut self.rest, &self.definitions, self.ignore_case)),
        };
        self.skip_blanks();
        let action =
            if self.rest.starts_with("%{") { self.block()? } else { self.logical_line(true)? };
        self.layout.rules.push(Rule { place, conditions, pattern, action });
        Ok(())
    }

    /// Reads a line of C, which goes on through comments and, if asked, through braces.
    fn logical_line(&mut self, joins_braces: bool) -> ReadResult<&'a str> {
        let (code, mut at, mut depth) = (self.rest, 0, 0_usize);
        while let Some(next) = code[at..].chars().next().filter(|&next| next != '\n' || depth > 0) {
            depth += usize::from(joins_braces && next == '{');
            depth = depth.saturating_sub(usize::from(next == '}'));
            at += match piece_length(&code[at..]) {
                None if code[at..].starts_with("/*") => {
                    return Err(Remark::new(self.here(), "this comment is never closed"));
                }
                length => length.unwrap_or(code.len() - at),
            };
        }
        if depth > 0 {
            return Err(Remark::new(self.here(), "no `}` closes this action"));
        }
        Ok(self.take(at))
    }
}
