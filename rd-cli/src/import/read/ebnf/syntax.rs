//! The text of EBNF: that of ISO 14977, of Wirth, of the W3C, and their usual mixtures.

use std::collections::BTreeSet;

use rd_grammar::source::Extent;

use crate::import::model::{Expr, Head, Rule, Times};
use crate::import::patterns::sets;
use crate::import::read::add_alternatives;
use crate::import::read::escapes::{character_set, code_point};
use crate::import::read::scanner::{Comments, Scanner, find_on_line, is_word};
use crate::import::read::symbols::{ARROWS, angle_name, means_empty, quoted};
use crate::import::report::{Reading, Remark, Report, admit};

const COMMENTS: Comments = &[("(*", "*)"), ("/*", "*/"), ("//", "\n")];
/// The most pieces that `3 * x` may stand for.
const MAX_COPIED: usize = 256;
/// The most words of one name.
const MAX_WORDS: usize = 12;

pub struct File {
    pub rules: Vec<Rule>,
    /// The number of rules before `<?TOKENS?>`, if the text has that line.
    pub before_tokens: Option<usize>,
}

/// How a text is written, as a first look at it tells.
struct Style {
    names: BTreeSet<String>,
    /// ISO: commas part items, so a name may have spaces.
    has_commas: bool,
    /// Whether any terminal has quotes. If none has, stray marks are terminals.
    has_quotes: bool,
    /// W3C: `[a-z]` is a set of characters.
    has_sets: bool,
}

struct Reader<'a, 'b> {
    scanner: Scanner<'a>,
    report: &'a mut Report<'b>,
    style: Style,
}

pub fn read(text: &str, report: &mut Report<'_>) -> Reading<File> {
    let mut reader =
        Reader { scanner: Scanner::new(text, 0, COMMENTS), report, style: survey(text) };
    let mut file = File { rules: Vec::new(), before_tokens: None };
    while file.rules.is_empty() || !reader.scanner.is_done() {
        if reader.scanner.eat("<?TOKENS?>") {
            file.before_tokens = Some(file.rules.len());
        }
        admit(file.rules.len(), reader.scanner.here())?;
        add_alternatives(&mut file.rules, reader.rule()?);
    }
    Ok(file)
}

fn survey(text: &str) -> Style {
    let mut scanner = Scanner::new(text, 0, COMMENTS);
    let mut names = BTreeSet::new();
    let (mut commas, mut has_quotes, mut has_braces, mut has_equals, mut may_start) =
        (false, false, false, false, true);
    while let Some(next) = scanner.peek() {
        let found =
            (may_start || scanner.starts_line()).then(|| scanner.attempt(|it| head(it, true)));
        may_start = matches!(next, ';' | '.');
        if let Some((name, _, arrow)) = found.flatten() {
            has_equals |= arrow == "=";
            names.insert(name);
        } else if scanner.attempt(|it| quoted(it).ok().flatten()).is_some() {
            has_quotes = true;
        } else if scanner.word("'").is_none() {
            commas |= next == ',';
            has_braces |= next == '{';
            scanner.advance(next.len_utf8());
        }
    }
    let has_commas = has_equals && (commas || names.iter().any(|it| it.contains(' ')));
    Style { names, has_commas, has_quotes, has_sets: !has_equals && !has_braces }
}

/// `name ::=`, after any number such as `[12a]`. Gives the name, its place and the arrow.
fn head(scanner: &mut Scanner<'_>, has_spaces: bool) -> Option<(String, Extent, &'static str)> {
    scanner.attempt(|it| {
        let is_number = it.eat("[") && it.word("")?.starts_with(char::is_numeric) && it.eat("]");
        // At the end of its line, `[01]` is a set of the rule before.
        (is_number && !it.starts_line()).then_some(())
    });
    let start = scanner.here();
    let name = angle_name(scanner).map(str::to_owned).or_else(|| name(scanner, has_spaces))?;
    let place = scanner.since(start);
    ARROWS.iter().chain(&[":"]).find(|arrow| scanner.eat(arrow)).map(|arrow| (name, place, *arrow))
}

/// A word with hyphens inside it or, with `has_spaces`, several on one line.
fn name(scanner: &mut Scanner<'_>, has_spaces: bool) -> Option<String> {
    let mut words = Vec::new();
    while words.is_empty() || (has_spaces && !scanner.starts_line() && words.len() < MAX_WORDS) {
        let Some(word) = scanner.peek_word("-") else { break };
        let word = word.trim_end_matches('-');
        let primes = scanner.rest()[word.len()..].chars().take_while(|&it| it == '\'').count();
        let after = scanner.rest()[word.len() + primes..].chars().next();
        // In `a'b'` a quote opens a terminal.
        let is_primed = after.is_none_or(|it| it.is_whitespace() || "|)]}*+?,;".contains(it))
            && !scanner.rest()[word.len() + primes..].chars().skip(1).take(1).eq(['\'']);
        words.push(scanner.advance(word.len() + if is_primed { primes } else { 0 }));
    }
    (!words.is_empty()).then(|| words.join(" "))
}

impl Reader<'_, '_> {
    fn rule(&mut self) -> Reading<Rule> {
        let has_spaces = self.style.has_commas;
        let Some((name, origin, _)) = self.scanner.attempt(|it| head(it, has_spaces)) else {
            return Err(self.scanner.expected("a rule, such as `sum = term, \"+\", term;`"));
        };
        let alternatives = self.alternatives()?;
        if !(self.scanner.eat(";") || self.scanner.eat(".") || self.at_next_rule()) {
            return Err(self.scanner.expected("an item, `|` or the end of the rule"));
        }
        Ok(Rule::new(
            Head { comments: self.scanner.take_comments(), ..Head::new(name, origin) },
            alternatives,
        ))
    }

    fn at_next_rule(&mut self) -> bool {
        let has_spaces = self.style.has_commas;
        self.scanner.is_done()
            || self.scanner.sees("<?TOKENS?>")
            || (self.scanner.starts_line()
                && self.scanner.ahead(|it| head(it, has_spaces).is_some()))
    }

    fn at_bar(&self) -> bool {
        self.scanner.sees("|")
            || (self.style.has_commas
                && self.scanner.peek().is_some_and(|it| "/!".contains(it))
                && !self.scanner.sees("/)"))
    }

    fn at_end(&mut self) -> bool {
        let is_closer = ["}", "]", ")", "/)", ":)"].iter().any(|it| self.scanner.sees(it));
        let is_terminator = self.scanner.peek().is_some_and(|it| ";.".contains(it))
            && (self.style.has_quotes || self.style.has_commas);
        is_closer || (is_terminator && !self.at_ellipsis()) || self.at_bar() || self.at_next_rule()
    }

    fn at_ellipsis(&self) -> bool {
        self.scanner.sees("..") || self.scanner.sees("…")
    }

    fn eat_ellipsis(&mut self) -> bool {
        ["...", "..", "…"].iter().any(|it| self.scanner.eat(it))
    }

    fn alternatives(&mut self) -> Reading<Vec<Vec<Expr>>> {
        let mut alternatives = vec![self.sequence()?];
        while self.at_bar() {
            self.scanner.advance(1);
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

    fn sequence(&mut self) -> Reading<Vec<Expr>> {
        let mut items = Vec::new();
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
            items.extend(Some(item).filter(|it| *it != Expr::empty()));
        }
        Ok(items)
    }

    /// What follows the first `-` of `a - b - c`.
    fn exceptions(&mut self) -> Reading<Expr> {
        let mut options = vec![vec![self.factor()?]];
        while self.scanner.eat("-") {
            options.push(vec![self.factor()?]);
        }
        Ok(Expr::choice(options))
    }

    /// An item with its count and suffixes.
    fn factor(&mut self) -> Reading<Expr> {
        let place = self.scanner.here();
        let count =
            self.scanner.attempt(|it| it.word("")?.parse::<usize>().ok().filter(|_| it.eat("*")));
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

    fn primary(&mut self) -> Reading<Expr> {
        let place = self.scanner.here();
        if let Some(text) = quoted(&mut self.scanner)? {
            let item = if text.is_empty() { Expr::empty() } else { Expr::Literal(text) };
            return if self.eat_ellipsis() { self.range(&item) } else { Ok(item) };
        }
        if self.scanner.sees("#x") {
            let mut text = self.scanner.rest();
            let value =
                w3c_character(&mut text).ok_or_else(|| self.scanner.expected("a character"))?;
            self.scanner.advance(self.scanner.rest().len() - text.len());
            return Ok(Expr::Set(sets::range(value, value)));
        }
        if self.scanner.sees("[")
            && let Some(item) = self.bracketed()?
        {
            return Ok(item);
        }
        let brackets = [
            ("(/", "/)", Some(Times::Optional)),
            ("(:", ":)", Some(Times::Any)),
            ("[", "]", Some(Times::Optional)),
            ("{", "}", Some(Times::Any)),
            ("(", ")", None),
        ];
        if let Some((_, close, times)) = brackets.into_iter().find(|it| self.scanner.eat(it.0)) {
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
            Some(name) if self.style.names.contains(&name) => Ok(Expr::Name(name)),
            Some(name) if means_empty(&name) => Ok(Expr::empty()),
            Some(name) if is_bare => Ok(Expr::Literal(name)),
            Some(name) => Ok(Expr::Name(name)),
            None => self.marks(place),
        }
    }

    /// A terminal such as `:=`, where terminals have no quotes.
    fn marks(&mut self, place: Extent) -> Reading<Expr> {
        let rest = self.scanner.rest();
        let ends = |it: char| {
            it.is_whitespace() || it.is_control() || is_word(it) || "()[]{}|".contains(it)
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
        Ok(Expr::Literal(self.scanner.advance(length).to_owned()))
    }

    /// A set of characters or a constraint of the W3C, unless the bracket opens an option.
    fn bracketed(&mut self) -> Reading<Option<Expr>> {
        let (place, rest) = (self.scanner.here(), &self.scanner.rest()[1..]);
        let Some(inside) = find_on_line(rest, ']', false).map(|length| &rest[..length]) else {
            return Ok(None);
        };
        let label = inside.trim_start().split_once(':').map(|it| it.0.to_lowercase());
        if matches!(label.as_deref(), Some("wfc" | "vc")) {
            self.scanner.delimited(']', false)?;
            self.report.lose(place, "a constraint is left out");
            return Ok(Some(Expr::empty()));
        }
        if !self.is_set(inside) {
            return Ok(None);
        }
        self.scanner.delimited(']', false)?;
        let negated = inside.strip_prefix('^');
        let set = character_set(negated.unwrap_or(inside), place, w3c_character)?;
        Ok(Some(Expr::Set(if negated.is_some() { sets::complement(&set) } else { set })))
    }

    fn is_set(&self, inside: &str) -> bool {
        let mut items = Scanner::new(inside, 0, &[]);
        let first = angle_name(&mut items)
            .map(str::to_owned)
            .or_else(|| name(&mut items, self.style.has_commas));
        let is_terminal = first.is_none() && quoted(&mut items).is_ok_and(|it| it.is_some());
        if is_terminal
            || first.is_some_and(|it| self.style.names.contains(&it))
            || inside.is_empty()
        {
            return false;
        }
        let is_range = |it: &[u8]| it[1] == b'-' && it[0].is_ascii_alphanumeric() && it[0] < it[2];
        let is_sure = ["^", "#x", "\\", " \\"].iter().any(|it| inside.starts_with(it))
            || (!inside.contains(' ') && inside.as_bytes().windows(3).any(is_range));
        is_sure || (self.style.has_sets && self.style.has_quotes && !inside.contains(' '))
    }

    /// The characters from `low` to the terminal that comes next.
    fn range(&mut self, low: &Expr) -> Reading<Expr> {
        let place = self.scanner.here();
        let high = quoted(&mut self.scanner)?.and_then(|it| it.parse::<char>().ok());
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

/// `#x20`, a character, or the escape of a control character.
fn w3c_character(text: &mut &str) -> Option<u32> {
    if let Some(digits) = text.strip_prefix("#x") {
        let length = digits.find(|it: char| !it.is_ascii_hexdigit()).unwrap_or(digits.len());
        *text = &digits[length..];
        return u32::from_str_radix(&digits[..length], 16).ok();
    }
    if [r"\n", r"\r", r"\t", r"\\"].iter().any(|it| text.starts_with(it)) {
        return code_point(text);
    }
    let character = text.chars().next()?;
    *text = &text[character.len_utf8()..];
    Some(character.into())
}
