//! The patterns of Flex. They match bytes, each of which is here the character of that number.

use std::collections::BTreeMap;

use regex_syntax::hir::{ClassUnicode, Hir};

use crate::import::patterns::{check_size, choice, repeat, sequence, sets};

/// The most pieces of a pattern, with its definitions written out. It equals the bound in `import/patterns`.
const MAX_PIECES: usize = 20_000;
/// How deep groups and definitions may nest. It also ends a definition that uses itself. The value is arbitrary.
const MAX_DEPTH: usize = 30;
/// The most marks such as `*` after one item, as in our own notation.
const MAX_SUFFIXES: usize = 4;

/// The text of each `{NAME}`.
pub type Definitions<'a> = BTreeMap<&'a str, &'a str>;

pub struct Pattern {
    /// `^`
    pub starts_line: bool,
    pub body: Hir,
    /// What must follow: `/x`, or the line feed of `$`.
    pub ahead: Option<Hir>,
}

/// Why a pattern cannot be read.
pub type Fault = &'static str;

const TOO_LARGE: Fault = "it is too large";
const MALFORMED: Fault = "it is malformed";

/// Those of `(?isx:…)`.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignore_case: bool,
    dot_takes_line_feed: bool,
    ignore_spaces: bool,
}

struct Reader<'a> {
    rest: &'a [u8],
    definitions: &'a Definitions<'a>,
    depth: usize,
    pieces: usize,
}

/// Reads a pattern, up to white space.
pub fn read(
    text: &mut &str,
    definitions: &Definitions<'_>,
    ignore_case: bool,
) -> Result<Pattern, Fault> {
    let mut reader = Reader { rest: text.as_bytes(), definitions, depth: 0, pieces: 0 };
    let pattern = reader.pattern(Flags { ignore_case, ..Flags::default() });
    let end = match pattern {
        Ok(_) => text.len() - reader.rest.len(),
        Err(_) => text.find([' ', '\t', '\n']).unwrap_or(text.len()),
    };
    *text = &text[end..];
    pattern
}

fn ends_pattern(rest: &[u8]) -> bool {
    matches!(rest.first(), None | Some(b' ' | b'\t' | b'\r' | b'\n'))
}

fn bytes(low: u8, high: u8) -> ClassUnicode {
    sets::range(low.into(), high.into())
}

fn other_bytes(set: &ClassUnicode) -> ClassUnicode {
    let mut others = bytes(0, u8::MAX);
    others.difference(set);
    others
}

impl Flags {
    fn fold(self, mut set: ClassUnicode) -> ClassUnicode {
        if self.ignore_case {
            let mut ascii = bytes(0, 0x7F);
            ascii.intersect(&set);
            set.union(&sets::in_any_case(&ascii));
        }
        set
    }

    fn byte(self, byte: u8) -> Hir {
        sets::pattern(self.fold(bytes(byte, byte)))
    }
}

impl<'a> Reader<'a> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Result<u8, Fault> {
        self.rest.split_off_first().copied().filter(|&byte| byte != b'\n').ok_or(MALFORMED)
    }

    /// Reads past `close`, and gives what is before it.
    fn until(&mut self, close: &str) -> Result<&'a str, Fault> {
        let end = self.rest.windows(close.len()).position(|window| window == close.as_bytes());
        let (inside, rest) = self.rest.split_at(end.ok_or(MALFORMED)?);
        self.rest = &rest[close.len()..];
        str::from_utf8(inside).or(Err(MALFORMED))
    }

    fn pattern(&mut self, flags: Flags) -> Result<Pattern, Fault> {
        let (starts_line, body) = (self.eat("^"), self.choice(flags)?);
        let ahead = match () {
            () if self.eat("/") => Some(self.choice(flags)?),
            () if self.eat("$") => Some(flags.byte(b'\n')),
            () => None,
        };
        ahead.iter().chain([&body]).try_for_each(check_size).or(Err(TOO_LARGE))?;
        ends_pattern(self.rest).then_some(Pattern { starts_line, body, ahead }).ok_or(MALFORMED)
    }

    fn choice(&mut self, flags: Flags) -> Result<Hir, Fault> {
        let mut options = Vec::new();
        while options.is_empty() || self.eat("|") {
            let mut parts = Vec::new();
            while self.has_item(flags)? {
                parts.push(self.item(flags)?);
            }
            options.push(sequence(parts));
        }
        Ok(choice(options))
    }

    /// Passes over comments, and says whether the sequence goes on.
    fn has_item(&mut self, flags: Flags) -> Result<bool, Fault> {
        loop {
            if flags.ignore_spaces {
                self.rest = self.rest.trim_ascii_start();
            }
            if self.eat("(?#") {
                self.until(")")?;
            } else if flags.ignore_spaces && self.eat("/*") {
                self.until("*/")?;
            } else {
                return Ok(match self.rest {
                    [b'|' | b')' | b'/', ..] => false,
                    [b'$', rest @ ..] | rest => !ends_pattern(rest),
                });
            }
        }
    }

    fn item(&mut self, flags: Flags) -> Result<Hir, Fault> {
        let mut item = self.atom(flags)?;
        // Lex has no lazy repetition: `a+?` is `(a+)?`.
        for _ in 0..=MAX_SUFFIXES {
            self.has_item(flags)?;
            let (min, max) = match () {
                () if self.eat("?") => (0, Some(1)),
                () if self.eat("*") => (0, None),
                () if self.eat("+") => (1, None),
                () if matches!(self.rest, [b'{', b'0'..=b'9', ..]) => self.count()?,
                () => return Ok(item),
            };
            item = match item {
                void if void == Hir::fail() && min == 0 => Hir::empty(),
                item => repeat(item, min, max, true),
            };
        }
        Err(TOO_LARGE)
    }

    /// `{2}`, `{2,}` or `{2,5}`
    fn count(&mut self) -> Result<(u32, Option<u32>), Fault> {
        let inside = &self.until("}")?[1..];
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let number = |text: &str| text.parse::<u32>().or(Err(MALFORMED));
        let (min, max) = (number(min)?, (!max.is_empty()).then(|| number(max)).transpose()?);
        if max.is_some_and(|max| max < min) { Err(MALFORMED) } else { Ok((min, max)) }
    }

    fn atom(&mut self, flags: Flags) -> Result<Hir, Fault> {
        self.pieces += 1;
        if self.pieces > MAX_PIECES || self.depth > MAX_DEPTH {
            return Err(TOO_LARGE);
        }
        self.depth += 1;
        let atom = match self.rest.first().copied() {
            _ if self.eat("(") => self.group(flags)?,
            _ if self.eat("{") => self.definition(flags)?,
            _ if self.eat("[") => sets::pattern(self.classes(flags)?),
            _ if self.eat("\"") => {
                let mut parts = Vec::new();
                while !self.eat("\"") {
                    parts.push(flags.byte(self.byte()?));
                }
                self.pieces += parts.len();
                sequence(parts)
            }
            _ if self.eat(".") => sets::pattern(match flags.dot_takes_line_feed {
                true => bytes(0, u8::MAX),
                false => other_bytes(&bytes(b'\n', b'\n')),
            }),
            Some(b'*' | b'+' | b'?') => return Err(MALFORMED),
            _ => flags.byte(self.byte()?),
        };
        self.depth -= 1;
        Ok(atom)
    }

    fn group(&mut self, mut flags: Flags) -> Result<Hir, Fault> {
        let mut is_on = true;
        for letter in if self.eat("?") { self.until(":")? } else { "" }.chars() {
            match letter {
                '-' => is_on = false,
                'i' => flags.ignore_case = is_on,
                's' => flags.dot_takes_line_feed = is_on,
                'x' => flags.ignore_spaces = is_on,
                _ => return Err(MALFORMED),
            }
        }
        let inside = self.choice(flags)?;
        self.eat(")").then_some(inside).ok_or(MALFORMED)
    }

    /// `{NAME}`. Flex substitutes a definition as text, so it is read anew at each use, with the flags that hold there.
    fn definition(&mut self, flags: Flags) -> Result<Hir, Fault> {
        let name = self.until("}")?;
        let text = self.definitions.get(name).ok_or("it uses a name that is not defined")?;
        let after = std::mem::replace(&mut self.rest, text.as_bytes());
        let inside = self.choice(flags)?;
        let is_whole =
            std::mem::replace(&mut self.rest, after).is_empty() && !text.starts_with('^');
        is_whole.then_some(inside).ok_or("a definition that it uses has `^`, `$`, `/` or a space")
    }

    /// `a-z]{-}[aeiou]{+}[0-9]`
    fn classes(&mut self, flags: Flags) -> Result<ClassUnicode, Fault> {
        let mut set = self.class(flags)?;
        loop {
            if self.eat("{-}[") {
                set.difference(&self.class(flags)?);
            } else if self.eat("{+}[") {
                set.union(&self.class(flags)?);
            } else {
                return Ok(set);
            }
        }
    }

    /// `^a-z[:digit:]]`
    fn class(&mut self, flags: Flags) -> Result<ClassUnicode, Fault> {
        let (is_negated, mut set, mut is_first) = (self.eat("^"), ClassUnicode::empty(), true);
        while std::mem::take(&mut is_first) || !self.eat("]") {
            if let Some(named) = self.named_class() {
                set.union(&named);
                continue;
            }
            let low = self.byte()?;
            let is_range = !self.rest.starts_with(b"-]") && self.eat("-");
            let high = if is_range { self.byte()? } else { low };
            set.union(&(low <= high).then(|| bytes(low, high)).ok_or(MALFORMED)?);
        }
        let set = flags.fold(set);
        Ok(if is_negated { other_bytes(&set) } else { set })
    }

    /// `[:digit:]` or `[:^digit:]`
    fn named_class(&mut self) -> Option<ClassUnicode> {
        let inside = self.rest.strip_prefix(b"[:")?;
        let length = inside.iter().position(|&byte| !byte.is_ascii_alphabetic() && byte != b'^')?;
        let rest = inside[length..].strip_prefix(b":]")?;
        let name = str::from_utf8(&inside[..length]).ok()?.to_lowercase();
        let mut set = sets::of(&regex_syntax::parse(&format!("[[:{name}:]]")).ok()?)?;
        set.intersect(&bytes(0, u8::MAX));
        self.rest = rest;
        Some(set)
    }

    /// A byte, or an escape of C.
    fn byte(&mut self) -> Result<u8, Fault> {
        if !self.eat("\\") {
            return self.next();
        }
        let (digits, radix, most) = match self.rest {
            [b'x', rest @ ..] => (rest, 16, 2),
            rest => (rest, 8, 3),
        };
        let values = digits.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
        let (value, count) =
            values.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
        if count > 0 {
            self.rest = &digits[count..];
            return u8::try_from(value).or(Err(MALFORMED));
        }
        let letter = self.next()?;
        Ok(b"abtnvfr"
            .iter()
            .zip(7..)
            .find(|&(name, _)| *name == letter)
            .map_or(letter, |(_, code)| code))
    }
}
