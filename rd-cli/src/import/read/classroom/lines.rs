//! Cuts the text into rules and symbols, before it is known which words are rules.

use rd_grammar::source::Extent;

use crate::import::model::Head;
use crate::import::read::scanner::{C_COMMENTS, Scanner, is_word};
use crate::import::read::symbols::{
    Escapes, Quoted, angle_name, arrow, bar, means_empty, name_strange_character, quoted,
};
use crate::import::report::{ReadResult, Remark, Report};

const BRACKETS: &str = "()[]{}";
/// What a slide puts before each line. The last two are those of the Symbol and Wingdings fonts.
const BULLETS: [&str; 9] = ["•", "◦", "▪", "■", "●", "‣", "▶", "\u{F0B7}", "\u{F0A7}"];
/// What is written for ε, and means nothing else when it is a whole alternative.
const LIKE_EPSILON: [&str; 4] = ["∈", "∊", "€", "\u{F065}"];

#[derive(Clone, PartialEq)]
pub enum Symbol<'a> {
    /// `<name>`
    Name(&'a str),
    Quoted(String),
    Word(&'a str),
    Marks(&'a str),
}

/// One rule, which may take several lines.
pub struct Line<'a> {
    pub head: Head,
    pub alternatives: Vec<Vec<Symbol<'a>>>,
}

pub struct Lines<'a> {
    pub scanner: Scanner<'a>,
    doubts: Vec<(Extent, String)>,
    /// The terminals without quotes.
    bare: Vec<(Extent, &'a str)>,
}

/// The start of a rule.
struct Start<'a> {
    name: &'a str,
    origin: Extent,
    arrow: &'static str,
    is_numbered: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { scanner: Scanner::new(text, 0, C_COMMENTS), doubts: Vec::new(), bare: Vec::new() }
    }

    pub fn tell_doubts(self, report: &mut Report<'_>) {
        self.doubts.into_iter().for_each(|(place, message)| report.lose(place, message));
        self.bare.into_iter().for_each(|(place, text)| name_strange_character(text, place, report));
    }

    pub fn line(&mut self) -> ReadResult<Line<'a>> {
        let margin = self.indentation();
        let Some(rule) = self.scanner.attempt(start) else {
            return Err(self.scanner.expected("a rule, such as `E -> E + T | T`"));
        };
        let (mut alternatives, mut symbols) = (Vec::new(), Vec::new());
        while !at_next_rule(&mut self.scanner) {
            let (place, starts_line) = (self.scanner.here(), self.scanner.starts_line());
            let may_have_number = rule.is_numbered && starts_line && !symbols.is_empty();
            let parted = self.scanner.attempt(|scanner| {
                if may_have_number {
                    number(scanner);
                }
                let is_repeated = starts_line
                    && scanner
                        .attempt(|scanner| {
                            arrow(scanner).filter(|&sign| sign == rule.arrow || sign != "=")
                        })
                        .is_some();
                (is_repeated || eat_bar(scanner)).then_some(())
            });
            if parted.is_some() {
                alternatives.push(std::mem::take(&mut symbols));
                continue;
            }
            if starts_line && !symbols.is_empty() && self.indentation() <= margin {
                let message =
                    format!("this line has no arrow, so it is read as more of `{}`", rule.name);
                self.doubts.push((place, message));
            } else if rule.arrow.len() > 1 && rule.arrow != "::=" && self.scanner.sees(rule.arrow) {
                let message =
                    "this arrow is read as a terminal; start each rule on a line of its own";
                self.doubts.push((place, message.to_owned()));
            }
            if !(symbols.is_empty() && self.eat_epsilon()) {
                symbols.push(self.symbol()?);
            }
        }
        alternatives.push(symbols);
        let head =
            Head { comments: self.scanner.take_comments(), ..Head::new(rule.name, rule.origin) };
        Ok(Line { head, alternatives })
    }

    /// The width of what stands before the next thing, if that starts its line.
    fn indentation(&self) -> usize {
        self.scanner.gap().rsplit('\n').next().map_or(0, |indentation| indentation.chars().count())
    }

    fn eat_epsilon(&mut self) -> bool {
        let found = self.scanner.attempt(|scanner| {
            let is_tex = scanner.attempt(|scanner| {
                (scanner.eat("\\") && (scanner.eat("epsilon") || scanner.eat("varepsilon")))
                    .then_some(())
            });
            let is_epsilon = is_tex.is_some() || LIKE_EPSILON.iter().any(|mark| scanner.eat(mark));
            (is_epsilon
                && (scanner.is_done() || scanner.starts_line() || bar(scanner.rest()).is_some()))
            .then_some(())
        });
        found.is_some()
    }

    fn symbol(&mut self) -> ReadResult<Symbol<'a>> {
        let (place, scanner) = (self.scanner.here(), &mut self.scanner);
        if let Some(name) = angle_name(scanner) {
            return Ok(Symbol::Name(name));
        }
        if let Some(word) = word(scanner) {
            let letters = word.trim_end_matches(['′', '’']);
            self.bare.extend(
                (!means_empty(word) && letters.starts_with(|first: char| !first.is_uppercase()))
                    .then_some((place, letters)),
            );
            return Ok(Symbol::Word(word));
        }
        if let Some(Quoted { text, doubt }) =
            scanner.attempt(|scanner| quoted(scanner, Escapes::OfC).ok().flatten())
        {
            self.doubts.extend(doubt.map(|doubt| (place, doubt)));
            return Ok(Symbol::Quoted(text));
        }
        if scanner.sees("/*") || scanner.peek().is_some_and(char::is_control) {
            return Err(scanner.expected("a symbol"));
        }
        if scanner.sees("::=") {
            let message = "a second `::=` in one rule; start each rule on a line of its own";
            return Err(Remark::new(place, message));
        }
        let marks = scanner.advance(marks_length(scanner.rest()));
        self.bare.extend((marks != "…").then_some((place, marks)));
        Ok(Symbol::Marks(marks))
    }
}

fn at_next_rule(scanner: &mut Scanner<'_>) -> bool {
    scanner.is_done()
        || (scanner.starts_line() && scanner.ahead(|scanner| start(scanner).is_some()))
}

/// `||` is a terminal.
fn eat_bar(scanner: &mut Scanner<'_>) -> bool {
    !scanner.sees("||") && bar(scanner.rest()).is_some_and(|bar| scanner.eat(bar))
}

/// `name ->`, after any bullet or number.
fn start<'a>(scanner: &mut Scanner<'a>) -> Option<Start<'a>> {
    let _ = BULLETS.iter().any(|bullet| scanner.eat(bullet));
    let is_numbered = number(scanner);
    let first = scanner.here();
    let name = angle_name(scanner).or_else(|| word(scanner))?;
    let origin = scanner.since(first);
    // In `2 -> T`, under `1 E -> E + T`, the number is that of another alternative.
    let is_number = name.parse::<u32>().is_ok();
    let arrow =
        arrow(scanner).or_else(|| scanner.eat(":").then_some(":")).filter(|_| !is_number)?;
    Some(Start { name, origin, arrow, is_numbered })
}

/// Passes the number of a line, such as `(1)`, `2.`, `[3a]`, `4.1` or `R5:`.
fn number(scanner: &mut Scanner<'_>) -> bool {
    let found = scanner.attempt(|scanner| {
        let is_bracketed = scanner.eat("(") || scanner.eat("[");
        let word = scanner.word(".")?;
        let is_closed = scanner.eat(")")
            || scanner.eat("]")
            || (!scanner.sees("::") && !scanner.sees(":=") && scanner.eat(":"))
            || word.ends_with('.');
        // A label such as `R5` or `a` could be a rule's name, unless a rule starts after it.
        let is_label = (is_bracketed || is_closed)
            && word.chars().filter(|character| character.is_alphabetic()).count() <= 1
            && scanner.ahead(|scanner| {
                angle_name(scanner).or_else(|| self::word(scanner)).is_some()
                    && arrow(scanner).is_some_and(|sign| sign != "=")
            });
        // At the end of its line, it is a terminal of the rule before.
        ((is_label || word.starts_with(|first: char| first.is_ascii_digit()))
            && !scanner.starts_line())
        .then_some(())
    });
    found.is_some()
}

/// A word, with primes, and with hyphens between its letters.
fn word<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let word = scanner.peek_word("-'′’")?;
    let is_dash = |&(at, _): &(usize, &str)| {
        let has_long_parts = at > 1
            && word[at + 1..].chars().take_while(|&character| is_word(character)).count() > 1;
        !has_long_parts || !word[..at].ends_with(is_word)
    };
    let length = word.match_indices('-').find(is_dash).map_or(word.len(), |dash| dash.0);
    Some(scanner.advance(length))
}

/// The length of the terminal, such as `:=` or `(`, that a text starts with.
fn marks_length(rest: &str) -> usize {
    let stands_alone =
        |character: char| BRACKETS.contains(character) || character == ',' || character == ';';
    let ends = |&(at, character): &(usize, char)| {
        character.is_whitespace()
            || is_word(character)
            || stands_alone(character)
            || "\"'⟨\u{2329}\u{3008}".contains(character)
            || (bar(&rest[at..]).is_some() && !rest.starts_with("||"))
            || (character == '<' && rest[at + 1..].starts_with(is_word))
            || rest.starts_with(stands_alone)
    };
    rest.char_indices().skip(1).find(ends).map_or(rest.len(), |end| end.0)
}
