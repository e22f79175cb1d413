//! The text of EBNF: that of ISO 14977, of Wirth, of the W3C, and their usual mixtures.

use std::collections::BTreeMap;

use rd_grammar::source::Extent;

use super::classes::{bracketed, code_point};
use super::names::{head, name};
use super::style::{COMMENTS, Style, TOKEN_MARKS};
use crate::import::model::{Expr, Head, Rule, Times};
use crate::import::patterns::sets;
use crate::import::read::add_alternatives;
use crate::import::read::scanner::{Scanner, is_word};
use crate::import::read::symbols::{
    Quoted, angle_name, bar, means_empty, name_strange_character, quoted,
};
use crate::import::report::{ReadResult, Remark, Report, admit};

/// The most pieces that `3 * x` may stand for. Counts inside counts multiply, so there must be a
/// bound; the value is arbitrary.
const MAX_COPIED: usize = 256;
/// What stands before the text that may be skipped, and the name of the rule that holds that.
pub const PASS: &str = "@pass";

#[derive(Default)]
pub struct File {
    pub rules: Vec<Rule>,
    /// The number of rules before `<?TOKENS?>` or `@terminals`, if the text has that line.
    pub before_tokens: Option<usize>,
    /// The rules that are only a comment, each with its place.
    pub prose: BTreeMap<String, Extent>,
}

struct Reader<'a, 'b> {
    scanner: Scanner<'a>,
    report: &'a mut Report<'b>,
    style: Style,
}

pub fn read(text: &str, report: &mut Report<'_>) -> ReadResult<File> {
    let mut reader =
        Reader { scanner: Scanner::new(text, 0, COMMENTS), report, style: Style::of(text) };
    let mut file = File::default();
    while file.rules.is_empty() || !reader.scanner.is_done() {
        if TOKEN_MARKS.iter().any(|mark| reader.scanner.eat(mark)) {
            file.before_tokens = Some(file.rules.len());
        }
        admit(file.rules.len(), reader.scanner.here())?;
        let (rule, is_prose) = reader.rule()?;
        file.add(rule, is_prose);
    }
    for (name, &place) in &file.prose {
        reader.report.lose(place, in_prose(&format!("`{name}`"), &format!("<{name}>")));
    }
    Ok(file)
}

fn in_prose(what: &str, placeholder: &str) -> String {
    format!("{what} is given only in a comment; the text {placeholder:?} stands in for it")
}

impl File {
    /// A rule in prose gives way to a real one, so that the user can add that after the others.
    fn add(&mut self, rule: Rule, is_prose: bool) {
        let Head { name, origin, .. } = &rule.head;
        let replaces = !is_prose && self.prose.remove(name).is_some();
        match self.rules.iter_mut().rev().find(|known| known.head.name == *name) {
            Some(_) if is_prose => {}
            Some(known) if replaces => known.alternatives = rule.alternatives,
            _ => {
                self.prose.extend(is_prose.then(|| (name.clone(), *origin)));
                add_alternatives(&mut self.rules, rule);
            }
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// A rule, and whether it is only a comment.
    fn rule(&mut self) -> ReadResult<(Rule, bool)> {
        let (has_spaces, place) = (self.style.has_commas, self.scanner.here());
        let (name, origin) = match self.scanner.attempt(|scanner| head(scanner, has_spaces)) {
            Some((name, origin, _)) => (self.style.rule(&name).cloned().unwrap_or(name), origin),
            None if self.scanner.eat(PASS) => (PASS.to_owned(), place),
            None => {
                return Err(self.scanner.expected("a rule, such as `sum = term, \"+\", term;`"));
            }
        };
        let is_prose = self.prose().is_some() && !self.at_bar();
        let alternatives = match is_prose {
            true => vec![vec![Expr::Literal(format!("<{name}>"))]],
            false => self.alternatives()?,
        };
        if !(self.scanner.eat(";") || self.scanner.eat(".") || self.at_next_rule()) {
            return Err(self.scanner.expected("an item, `|` or the end of the rule"));
        }
        let head = Head { comments: self.scanner.take_comments(), ..Head::new(name, origin) };
        Ok((Rule::new(head, alternatives), is_prose))
    }

    /// The comment that is all of the alternative at hand, unless it only says that this is empty.
    fn prose(&mut self) -> Option<&'a str> {
        let gap = self.scanner.gap();
        // Before the next rule, a comment on a later line is that rule's.
        let gap = if self.at_next_rule() { gap.lines().next()? } else { gap };
        let comment =
            gap.trim().strip_prefix(['/', '('])?.strip_prefix('*')?.rsplit_once('*')?.0.trim();
        let says_empty =
            |word: &str| means_empty(word) || ["nothing", "null", "none"].contains(&word);
        let is_prose = !comment.is_empty()
            && !comment
                .to_lowercase()
                .split(|character| !is_word(character))
                .take(2)
                .any(says_empty);
        (is_prose && self.at_end()).then_some(comment)
    }

    fn at_next_rule(&mut self) -> bool {
        let has_spaces = self.style.has_commas;
        self.scanner.is_done()
            || TOKEN_MARKS.iter().chain(&[PASS]).any(|mark| self.scanner.sees(mark))
            || (self.scanner.starts_line()
                && self.scanner.ahead(|scanner| head(scanner, has_spaces).is_some()))
    }

    fn at_bar(&self) -> bool {
        bar(self.scanner.rest()).is_some()
            || (self.style.has_commas
                && self.scanner.peek().is_some_and(|next| "/!".contains(next))
                && !self.scanner.sees("/)"))
    }

    fn at_end(&mut self) -> bool {
        let is_closer = ["}", "]", ")", "/)", ":)"].iter().any(|closer| self.scanner.sees(closer));
        let is_terminator = self.scanner.peek().is_some_and(|next| ";.".contains(next))
            && (self.style.has_quotes || self.style.has_commas || self.at_last_mark());
        is_closer || (is_terminator && !self.at_ellipsis()) || self.at_bar() || self.at_next_rule()
    }

    /// Where marks are terminals, only the last of a rule ends it.
    fn at_last_mark(&mut self) -> bool {
        self.style.has_terminators
            && self.scanner.ahead(|scanner| {
                scanner.advance(1);
                scanner.is_done() || (scanner.starts_line() && head(scanner, false).is_some())
            })
    }

    fn at_ellipsis(&self) -> bool {
        self.scanner.sees("..") || self.scanner.sees("…")
    }

    fn eat_ellipsis(&mut self) -> bool {
        ["...", "..", "…"].iter().any(|ellipsis| self.scanner.eat(ellipsis))
    }

    fn alternatives(&mut self) -> ReadResult<Vec<Vec<Expr>>> {
        let mut alternatives = vec![self.sequence()?];
        while self.at_bar() {
            self.scanner.advance(bar(self.scanner.rest()).map_or(1, str::len));
            // `"a" | "b" | ... | "z"`
            if let Some([low]) = alternatives.last_mut().map(Vec::as_mut_slice)
                && self.eat_ellipsis()
            {
                self.scanner.expect("|")?;
                *low = self.range(low)?;
            } else {
                alternatives.push(self.sequence()?);
            }
        }
        Ok(alternatives)
    }

    fn sequence(&mut self) -> ReadResult<Vec<Expr>> {
        let mut items = Vec::new();
        if let Some(text) = self.prose().map(|comment| format!("<{comment}>")) {
            self.report.lose(self.scanner.here(), in_prose("an alternative", &text));
            items.push(Expr::Literal(text));
        }
        while !self.at_end() {
            if (self.style.has_quotes || self.style.has_commas) && self.scanner.eat(",") {
                continue;
            }
            let mut item = self.factor()?;
            if self.style.has_quotes && self.scanner.eat("-") {
                item = match item {
                    // ISO writes one or more as `{ x }-`.
                    Expr::Repeat { item, .. } if self.at_end() || self.scanner.sees(",") => {
                        item.repeat(Times::Some, false)
                    }
                    item => item.except(self.exceptions()?),
                };
            }
            items.extend(Some(item).filter(|item| *item != Expr::empty()));
        }
        Ok(items)
    }

    /// What follows the first `-` of `a - b - c`.
    fn exceptions(&mut self) -> ReadResult<Expr> {
        let mut options = vec![vec![self.factor()?]];
        while self.scanner.eat("-") {
            options.push(vec![self.factor()?]);
        }
        Ok(Expr::choice(options))
    }

    /// An item with its count and suffixes.
    fn factor(&mut self) -> ReadResult<Expr> {
        let place = self.scanner.here();
        let count = self.scanner.attempt(|scanner| {
            scanner.word("")?.parse::<usize>().ok().filter(|_| scanner.eat("*"))
        });
        self.scanner.enter()?;
        let mut item = self.primary()?;
        self.scanner.leave();
        // A suffix that stands apart is a terminal or a special sequence, where there are such.
        let is_detachable = self.style.has_quotes && !self.style.has_commas;
        while let Some(times) = self.scanner.peek().and_then(Times::of)
            && (is_detachable || self.scanner.gap().is_empty())
        {
            self.scanner.advance(1);
            item = item.repeat(times, false);
        }
        match count {
            None => Ok(item),
            Some(count) if count.saturating_mul(item.pieces().len()) <= MAX_COPIED => {
                Ok(Expr::choice(vec![vec![item; count]]))
            }
            Some(_) => {
                Err(Remark::new(place, format!("this count makes more than {MAX_COPIED} items")))
            }
        }
    }

    fn primary(&mut self) -> ReadResult<Expr> {
        let place = self.scanner.here();
        if let Some(text) = self.quoted()? {
            let item = if text.is_empty() { Expr::empty() } else { Expr::Literal(text) };
            return if self.eat_ellipsis() { self.range(&item) } else { Ok(item) };
        }
        if self.scanner.sees("#x") {
            let mut text = self.scanner.rest();
            let value =
                code_point(&mut text).ok_or_else(|| self.scanner.expected("a character"))?;
            self.scanner.advance(self.scanner.rest().len() - text.len());
            return Ok(Expr::Set(sets::range(value, value)));
        }
        if let Some(item) = bracketed(&mut self.scanner, &self.style, self.report)? {
            return Ok(item);
        }
        let brackets = [
            ("(/", "/)", Some(Times::Optional)),
            ("(:", ":)", Some(Times::Any)),
            ("[", "]", Some(Times::Optional)),
            ("{", "}", Some(Times::Any)),
            ("(", ")", None),
        ];
        if let Some((_, close, times)) =
            brackets.into_iter().find(|bracket| self.scanner.eat(bracket.0))
        {
            let group = Expr::choice(self.alternatives()?);
            self.scanner.expect(close)?;
            return Ok(times.into_iter().fold(group, |group, times| group.repeat(times, false)));
        }
        if self.style.has_quotes && self.scanner.sees("?") {
            return Ok(Expr::Name(self.scanner.delimited('?', false)?.trim().to_owned()));
        }
        let in_angles = angle_name(&mut self.scanner).map(str::to_owned);
        let is_bare = in_angles.is_none() && !self.style.has_quotes;
        match in_angles.or_else(|| name(&mut self.scanner, self.style.has_commas)) {
            Some(name) if let Some(rule) = self.style.rule(&name) => Ok(Expr::Name(rule.clone())),
            Some(name) if let Some(exception) = self.joined_exception(&name) => Ok(exception),
            Some(name) if means_empty(&name) => Ok(Expr::empty()),
            Some(name) if is_bare => Ok(Expr::Literal(name)),
            Some(name) => Ok(Expr::Name(name)),
            None => self.marks(place),
        }
    }

    /// `letter-vowel`, where no rule has that name. The standards allow no hyphen in one.
    fn joined_exception(&self, name: &str) -> Option<Expr> {
        let rule = |part: &str| Some(Expr::Name(self.style.rule(part.trim())?.clone()));
        let mut parts = name.split('-').map(rule).collect::<Option<Vec<_>>>()?.into_iter();
        let (kept, excluded) = (parts.next()?, parts.map(|part| vec![part]).collect());
        Some(kept.except(Expr::choice(excluded)))
    }

    fn quoted(&mut self) -> ReadResult<Option<String>> {
        let place = self.scanner.here();
        let Some(Quoted { text, doubt }) = quoted(&mut self.scanner, self.style.escapes)? else {
            return Ok(None);
        };
        doubt.into_iter().for_each(|doubt| self.report.lose(place, doubt));
        Ok(Some(text))
    }

    /// A terminal such as `:=`, where terminals have no quotes.
    fn marks(&mut self, place: Extent) -> ReadResult<Expr> {
        let rest = self.scanner.rest();
        let ends = |character: char| {
            character.is_whitespace()
                || character.is_control()
                || is_word(character)
                || "()[]{}".contains(character)
                || bar(&character.to_string()).is_some()
        };
        let length = rest.find(ends).unwrap_or(rest.len());
        let is_name_next = rest[..length].ends_with('<') && rest[length..].starts_with(is_word);
        let length = length - usize::from(is_name_next && length > 1);
        if self.style.has_quotes || length == 0 {
            return Err(Remark {
                places: vec![place],
                ..self.scanner.expected("a name, a terminal or a bracket")
            });
        }
        name_strange_character(&rest[..length], place, self.report);
        Ok(Expr::Literal(self.scanner.advance(length).to_owned()))
    }

    /// The characters from `low` to the terminal that comes next.
    fn range(&mut self, low: &Expr) -> ReadResult<Expr> {
        let place = self.scanner.here();
        let high = self.quoted()?.and_then(|text| text.parse::<char>().ok());
        let low = match low {
            Expr::Literal(text) => text.parse::<char>().ok(),
            _ => None,
        };
        match (low, high) {
            (Some(low), Some(high)) if low <= high => {
                Ok(Expr::Set(sets::range(low.into(), high.into())))
            }
            _ => Err(Remark::new(place, "a range runs from one character in quotes up to another")),
        }
    }
}
