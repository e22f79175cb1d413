//! The spellings that BNF and EBNF share, with those that slides and PDFs put in their place.

use rd_grammar::source::Extent;

use super::escapes::unescape;
use super::scanner::{Scanner, is_word};
use crate::import::report::{ReadResult, Remark, Report};

/// What stands between a rule's name and its alternatives. One that begins another comes after it.
/// U+F0AE and U+F0E0 are the arrows of the Symbol and Wingdings fonts.
const ARROWS: [&str; 33] = [
    "::==",
    "::=",
    ": : =",
    ":: =",
    ": :=",
    ":==",
    ":=",
    "∷=",
    "⩴",
    "≔",
    "-->",
    "->",
    "–>",
    "—>",
    "−>",
    "−→",
    "-→",
    "==>",
    "=>",
    "=⇒",
    "→",
    "⟶",
    "⇒",
    "⟹",
    "↦",
    "➔",
    "➝",
    "➞",
    "\u{F0AE}",
    "\u{F0E0}",
    r"\rightarrow",
    r"\to ",
    "=",
];
const BARS: [&str; 8] = ["|", "│", "┃", "｜", "∣", "⏐", "¦", r"\mid "];
/// The last is the epsilon of the Symbol font.
const EMPTY: [&str; 17] = [
    "ε", "ϵ", "ɛ", "є", "Є", "𝜀", "𝜖", "λ", "Λ", "𝜆", "epsilon", "Epsilon", "eps", "empty",
    "EPSILON", "EMPTY", "\u{F065}",
];
const ANGLES: [(char, char); 5] =
    [('<', '>'), ('⟨', '⟩'), ('\u{2329}', '\u{232A}'), ('\u{3008}', '\u{3009}'), ('‹', '›')];
/// Each opener with what may close it. TeX opens with grave accents, and a word processor may
/// curl both ends one way.
const QUOTES: [(&str, &[&str]); 10] = [
    ("\"", &["\""]),
    ("'", &["'"]),
    ("``", &["''", "\""]),
    ("`", &["`", "'", "’"]),
    ("“", &["”", "“", "\""]),
    ("”", &["”"]),
    ("„", &["“", "”"]),
    ("‘", &["’", "‘", "'"]),
    ("’", &["’"]),
    ("«", &["»"]),
];

/// The most bytes of a name in angle brackets. It bounds the search for the closing one; the value
/// is arbitrary.
const MAX_NAME: usize = 200;

pub fn arrow(scanner: &mut Scanner<'_>) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| scanner.eat(arrow))
}

/// The "or" that a text starts with.
pub fn bar(text: &str) -> Option<&'static str> {
    BARS.into_iter().find(|bar| text.starts_with(bar))
}

pub fn means_empty(word: &str) -> bool {
    EMPTY.contains(&word)
}

/// Says so if a terminal without quotes holds a character that may stand for another.
pub fn name_strange_character(terminal: &str, place: Extent, report: &mut Report<'_>) {
    let is_styled =
        |character: char| matches!(character, 'ǀ' | 'ﬀ'..='ﬆ' | '！'..='～' | '𝐀'..='𝟿');
    let is_strange =
        |&character: &char| !character.is_ascii() && (!is_word(character) || is_styled(character));
    if let Some(character) = terminal.chars().find(is_strange) {
        let (shown, code) = (character.escape_debug(), u32::from(character));
        let message = format!(
            "`{shown}` (U+{code:04X}) is read as a terminal; put it in quotes if it is one"
        );
        report.lose(place, message);
    }
}

/// `<a name>` or `⟨a name⟩`. In `a < b | c > d` the brackets are terminals.
pub fn angle_name<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let (open, close) = ANGLES.into_iter().find(|pair| scanner.peek() == Some(pair.0))?;
    let rest = &scanner.rest()[open.len_utf8()..];
    let is_part = |character: char| is_word(character) || " -‐‑–'′’./:".contains(character);
    let length = rest.char_indices().take(MAX_NAME).find(|indexed| !is_part(indexed.1))?.0;
    let name = if open == '<' { &rest[..length] } else { rest[..length].trim_start() };
    let is_name = rest[length..].starts_with(close) && name.starts_with(is_word);
    is_name.then(|| {
        scanner.advance(open.len_utf8() + length + close.len_utf8());
        name.trim_end()
    })
}

/// What a backslash in a terminal means. The standards have no escapes, but many grammars do.
#[derive(Clone, Copy, PartialEq)]
pub enum Escapes {
    None,
    OfC,
}

impl Escapes {
    /// What is said of a text that looks like an escape.
    pub fn doubt(self, text: &str) -> String {
        match self {
            Self::None => format!(
                "`{text}` is read as it stands, since this notation has no escapes; a control character is written as #xA"
            ),
            Self::OfC => format!("`{text}` is read as an escape, as in C"),
        }
    }
}

/// A terminal in quotes.
pub struct Quoted {
    pub text: String,
    /// What is to be said of it, if it could be read in another way.
    pub doubt: Option<String>,
}

/// The terminal in quotes that comes next, if one does.
pub fn quoted(scanner: &mut Scanner<'_>, escapes: Escapes) -> ReadResult<Option<Quoted>> {
    let Some((open, closers)) = QUOTES.into_iter().find(|pair| scanner.sees(pair.0)) else {
        return Ok(None);
    };
    let (place, rest) = (scanner.here(), &scanner.rest()[open.len()..]);
    let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
    // The first closer wins, but `'` between grave accents is a terminal.
    let close = |&closer: &&'static str| {
        let skipped = if closer == closers[0] { 0 } else { line.chars().next()?.len_utf8() };
        Some((skipped + line[skipped..].find(closer)?, closer))
    };
    let Some((length, closer)) = closers.iter().filter_map(close).min() else {
        return Err(Remark::new(place, format!("no `{}` closes this on its line", closers[0])));
    };
    let mut text = &line[..length];
    let is_raw = open == "`";
    let is_escaped_quote =
        !is_raw && text == "\\" && line[length + closer.len()..].starts_with(closer);
    if is_escaped_quote {
        text = &line[..length + closer.len()];
    }
    scanner.advance(open.len() + text.len() + closer.len());
    let is_escape = matches!(text, r"\n" | r"\r" | r"\t" | r"\f" | r"\r\n" | r"\\")
        || (text.len() > 3 && (text.starts_with(r"\u") || text.starts_with(r"\x")));
    let escapes = if is_escaped_quote { Escapes::OfC } else { escapes };
    let meaning =
        (is_escaped_quote || (is_escape && !is_raw)).then(|| unescape(text, place).ok()).flatten();
    let doubt = meaning.is_some().then(|| escapes.doubt(text));
    let text = meaning.filter(|_| escapes == Escapes::OfC).unwrap_or_else(|| text.to_owned());
    Ok(Some(Quoted { text, doubt }))
}
