//! The text of ABNF.

use rd_grammar::source::Extent;
use rd_grammar::syntax::MAX_COUNT;

use super::OCTETS;
use crate::import::model::{Expr, Head, Rule, Times};
use crate::import::patterns::sets;
use crate::import::read::scanner::{Comments, Scanner};
use crate::import::report::{ReadResult, Remark, admit};

const COMMENTS: Comments = &[(";", "\n")];

/// `name = …` or `name =/ …`. A string in quotes is a literal, and any other text is exact.
pub struct Definition {
    pub rule: Rule,
    /// Whether it has `=/`.
    pub extends: bool,
    /// Whether it is one `<prose value>` and nothing else.
    pub is_prose: bool,
    /// What is to be said of it, if it is kept.
    pub doubts: Vec<(Extent, String)>,
}

struct Reader<'a> {
    text: &'a str,
    scanner: Scanner<'a>,
    /// How far the name of the rule at hand is indented.
    margin: usize,
    doubts: Vec<(Extent, String)>,
}

/// All definitions of a text. There is at least one.
pub fn definitions(text: &str) -> ReadResult<Vec<Definition>> {
    let scanner = Scanner::new(text, 0, COMMENTS);
    let (mut reader, mut found) =
        (Reader { text, scanner, margin: 0, doubts: Vec::new() }, Vec::new());
    while found.is_empty() || !reader.scanner.is_done() {
        admit(found.len(), reader.scanner.here())?;
        found.push(reader.definition()?);
    }
    Ok(found)
}

fn name<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    scanner.peek().filter(|first| first.is_alphabetic()).and_then(|_| scanner.word("-"))
}

fn at_head(scanner: &mut Scanner<'_>) -> bool {
    scanner.starts_line() && scanner.ahead(|scanner| name(scanner).is_some() && scanner.sees("="))
}

impl Reader<'_> {
    fn definition(&mut self) -> ReadResult<Definition> {
        let start = self.scanner.here();
        self.margin = self.indentation();
        let Some(name) = at_head(&mut self.scanner).then(|| name(&mut self.scanner)).flatten()
        else {
            return Err(self.scanner.expected("a rule, such as `date = 4DIGIT \"-\" 2DIGIT`"));
        };
        let origin = self.scanner.since(start);
        let extends = self.scanner.eat("=/") || !self.scanner.eat("=");
        let is_prose = self.scanner.ahead(|scanner| {
            scanner.sees("<")
                && scanner.delimited('>', false).is_ok()
                && (scanner.is_done() || at_head(scanner))
        });
        let alternatives = self.alternatives(true)?;
        let comments = self.scanner.take_comments();
        let comments = comments
            .iter()
            .map(|comment| comment.trim_start_matches([';', ' ']).to_owned())
            .collect();
        let rule = Rule::new(Head { comments, ..Head::new(name, origin) }, alternatives);
        Ok(Definition { rule, extends, is_prose, doubts: std::mem::take(&mut self.doubts) })
    }

    fn indentation(&self) -> usize {
        let before = self.text[..self.scanner.at].chars().rev();
        before
            .take_while(|&character| character != '\n')
            .map(|character| if character == '\t' { 8 } else { 1 })
            .sum()
    }

    fn alternatives(&mut self, is_outermost: bool) -> ReadResult<Vec<Vec<Expr>>> {
        let mut alternatives = vec![self.sequence(is_outermost)?];
        while self.scanner.eat("/") {
            alternatives.push(self.sequence(is_outermost)?);
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, is_outermost: bool) -> ReadResult<Vec<Expr>> {
        let mut items = vec![self.repetition()?];
        while self.scanner.peek().is_some_and(|next| !"/)]".contains(next))
            && !at_head(&mut self.scanner)
        {
            // The sentences of an RFC would otherwise pass for names.
            if is_outermost && self.scanner.starts_line() && self.indentation() <= self.margin {
                let what = "a rule, or a line that is indented further to go on with the last";
                return Err(self.scanner.expected(what));
            }
            items.push(self.repetition()?);
        }
        items.retain(|item| *item != Expr::empty());
        Ok(items)
    }

    /// `1*4x`, `*x`, `3x` or `x`
    fn repetition(&mut self) -> ReadResult<Expr> {
        let (place, low) = (self.scanner.here(), self.number(10));
        let (min, max) = match self.scanner.eat("*") {
            true => (low.unwrap_or(0), self.number(10)),
            false => (low.unwrap_or(1), low.or(Some(1))),
        };
        if max.is_some_and(|max| max < min) {
            return Err(Remark::new(place, "this count runs backwards"));
        }
        if max.unwrap_or(min) > MAX_COUNT {
            return Err(Remark::new(place, format!("this count is more than {MAX_COUNT}")));
        }
        let doubts = self.doubts.len();
        self.scanner.enter()?;
        let item = self.element()?;
        self.scanner.leave();
        Ok(match (min, max) {
            // RFC 3986 spells the empty path `0<pchar>`. Nothing of that prose is lost.
            (_, Some(0)) => {
                self.doubts.truncate(doubts);
                Expr::empty()
            }
            _ if item == Expr::empty() => item,
            (1, Some(1)) => item,
            (0, Some(1)) => item.repeat(Times::Optional, false),
            (0, None) => item.repeat(Times::Any, false),
            (1, None) => item.repeat(Times::Some, false),
            _ => item.repeat(Times::Count(min, max), false),
        })
    }

    /// One that is too large for its type is as large as can be.
    fn number(&mut self, radix: u32) -> Option<u32> {
        let rest = self.scanner.rest();
        let length = rest.find(|character: char| !character.is_digit(radix)).unwrap_or(rest.len());
        (length > 0)
            .then(|| u32::from_str_radix(self.scanner.advance(length), radix).unwrap_or(u32::MAX))
    }

    fn element(&mut self) -> ReadResult<Expr> {
        let place = self.scanner.here();
        if !at_head(&mut self.scanner)
            && let Some(name) = name(&mut self.scanner)
        {
            return Ok(Expr::Name(name.to_owned()));
        }
        let opener: String = self
            .scanner
            .rest()
            .chars()
            .take(2)
            .map(|character| character.to_ascii_lowercase())
            .collect();
        match opener.as_bytes() {
            [open @ (b'(' | b'['), ..] => {
                self.scanner.advance(1);
                let group = Expr::choice(self.alternatives(false)?);
                self.scanner.expect(if *open == b'(' { ")" } else { "]" })?;
                Ok(if *open == b'(' { group } else { group.repeat(Times::Optional, false) })
            }
            [b'"', ..] => self.string(Expr::Literal),
            [b'%', letter @ (b's' | b'i')] => {
                self.scanner.advance(2);
                self.string(if *letter == b's' { Expr::Exact } else { Expr::Literal })
            }
            [b'%', letter @ (b'b' | b'd' | b'x')] => {
                self.scanner.advance(2);
                self.characters(
                    place,
                    match letter {
                        b'b' => 2,
                        b'd' => 10,
                        _ => 16,
                    },
                )
            }
            [b'<', ..] => {
                let text = format!("<{}>", self.scanner.delimited('>', false)?);
                let message = format!("prose cannot be parsed; the text {text:?} stands in for it");
                self.doubts.push((place, message));
                Ok(Expr::Exact(text))
            }
            [b'#', ..] => {
                let message = "`#` is HTTP's own list, and no ABNF; write `x *( OWS \",\" OWS x )`";
                Err(Remark::new(place, message))
            }
            [b'|', ..] => Err(Remark::new(place, "ABNF separates alternatives with `/`, not `|`")),
            _ => Err(self.scanner.expected("a name, a string, a `%` value or a bracket")),
        }
    }

    fn string(&mut self, make: fn(String) -> Expr) -> ReadResult<Expr> {
        let place = self.scanner.here();
        if !self.scanner.sees("\"") {
            return Err(self.scanner.expected("a string"));
        }
        let text = self.scanner.delimited('"', false)?;
        if let Some(other) = text.chars().find(|character| !character.is_ascii()) {
            let message =
                format!("a string holds only ASCII; write `{other}` as %x{:X}", u32::from(other));
            return Err(Remark::new(place, message));
        }
        Ok(if text.is_empty() { Expr::empty() } else { make(text.to_owned()) })
    }

    /// What follows `%x` in `%x41-5A` or `%x0D.0A`.
    fn characters(&mut self, start: Extent, radix: u32) -> ReadResult<Expr> {
        let mut codes = vec![self.code(radix)?];
        let is_range = self.eat_joined("-");
        while (is_range && codes.len() == 1) || (!is_range && self.eat_joined(".")) {
            codes.push(self.code(radix)?);
        }
        // `%x4G` is a slip, not a character and a name.
        if self.scanner.gap().is_empty() && self.scanner.peek().is_some_and(char::is_alphanumeric) {
            return Err(self.scanner.expected(&format!("a digit of base {radix}")));
        }
        let place = self.scanner.since(start);
        let fault = |message: &str| Remark::new(place, message);
        if let (true, &[low, high]) = (is_range, &codes[..]) {
            let set = sets::range(low, high);
            if set.ranges().is_empty() {
                return Err(fault("this range runs backwards, or holds no character"));
            }
            if (0x80..=0xFF).contains(&high) {
                self.doubts.push((place, OCTETS.to_owned()));
            }
            return Ok(Expr::Set(set));
        }
        let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
        text.map(Expr::Exact).ok_or_else(|| fault("this value is no character of Unicode"))
    }

    fn code(&mut self, radix: u32) -> ReadResult<u32> {
        let number = self.scanner.gap().is_empty().then(|| self.number(radix)).flatten();
        number.ok_or_else(|| self.scanner.expected(&format!("a digit of base {radix}")))
    }

    fn eat_joined(&mut self, mark: &str) -> bool {
        self.scanner.gap().is_empty() && self.scanner.eat(mark)
    }
}
