//! Texts that a pattern matches, as readable as it allows.

use std::collections::BTreeMap;

use rd_grammar::grammar::Pattern;
use rd_grammar::lexer::{closer_parts, parse_regex, without_assertions};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Look};

use super::random::Random;

/// Fills in patterns, and keeps their regular expressions parsed.
#[derive(Default)]
pub(super) struct Words(BTreeMap<String, Hir>);

impl Words {
    /// A `plain` text keeps to letters and digits where it can.
    pub fn fill(&mut self, pattern: &Pattern, plain: bool, random: &mut Random) -> String {
        let mut filler = Filler { random, plain, text: String::new(), groups: BTreeMap::new() };
        match pattern {
            Pattern::Literal(text) => return text.clone(),
            Pattern::Regex(regex) => filler.fill(self.parsed(regex)),
            Pattern::Fenced { open, open_is_regex, close, close_is_regex: true } => {
                match open_is_regex {
                    true => filler.fill(self.parsed(open)),
                    false => filler.text += open,
                }
                let (parts, groups) = closer_parts(&read(close));
                // A here-document has its body on lines of its own.
                let line_end = if is_anchored(&parts[0]) { "\n" } else { "" };
                filler.text += line_end;
                filler.fill(self.parsed("[a-z]+"));
                filler.text += line_end;
                for (at, part) in parts.iter().enumerate() {
                    filler.fill(&without_assertions(part));
                    filler.text += groups
                        .get(at)
                        .and_then(|group| filler.groups.get(group))
                        .map_or("", |text| text);
                }
            }
            Pattern::Fenced { open, open_is_regex: true, close, .. } => {
                filler.fill(self.parsed(open));
                filler.fill(self.parsed("[a-z]+"));
                filler.close(close);
            }
            Pattern::Fenced { open, close, .. } | Pattern::Nested { open, close } => {
                filler.text += open;
                filler.fill(self.parsed("[a-z]+"));
                filler.text += close;
            }
        }
        filler.text
    }

    /// Whether a pattern matches only at the start of a line.
    pub fn starts_line(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Regex(regex) | Pattern::Fenced { open: regex, open_is_regex: true, .. } => {
                regex.contains('^') && is_anchored(&read(regex))
            }
            _ => false,
        }
    }

    fn parsed(&mut self, regex: &str) -> &Hir {
        self.0.entry(regex.to_owned()).or_insert_with(|| without_assertions(&read(regex)))
    }
}

fn read(regex: &str) -> Hir {
    parse_regex(regex, false).expect("the lexer was built from this pattern")
}

fn is_anchored(hir: &Hir) -> bool {
    hir.properties().look_set_prefix().contains(Look::StartLF)
}

struct Filler<'a> {
    random: &'a mut Random,
    plain: bool,
    text: String,
    groups: BTreeMap<u32, String>,
}

impl Filler<'_> {
    /// The recursion is bounded, as `regex-syntax` limits the depth of a pattern.
    fn fill(&mut self, hir: &Hir) {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(bytes) => self.text += &String::from_utf8_lossy(&bytes.0),
            HirKind::Class(Class::Unicode(class)) => self.character(class),
            HirKind::Class(Class::Bytes(class)) => {
                class.to_unicode_class().iter().for_each(|class| self.character(class));
            }
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.fill(part)),
            HirKind::Alternation(choices) => {
                // A pattern mostly lists the common case first and escapes later, so a plain text favours the first.
                let first = self.plain && self.random.below(4) > 0;
                let at = if first { 0 } else { self.random.below(choices.len()) };
                self.fill(&choices[at]);
            }
            HirKind::Capture(group) => {
                let start = self.text.len();
                self.fill(&group.sub);
                self.groups.insert(group.index, self.text[start..].to_owned());
            }
            HirKind::Repetition(repetition) => {
                let more = match repetition.max {
                    _ if self.text.len() > 16 => 0,
                    Some(1) if self.plain => u32::from(self.random.below(3) == 0),
                    _ => self.random.below(if self.plain { 3 } else { 5 }) as u32,
                };
                let count = (repetition.min + more).min(repetition.max.unwrap_or(u32::MAX));
                (0..count).for_each(|_| self.fill(&repetition.sub));
            }
        }
    }

    fn character(&mut self, class: &ClassUnicode) {
        const READABLE: [(char, char); 6] =
            [('a', 'z'), ('1', '9'), ('A', 'Z'), ('!', '~'), (' ', ' '), ('\n', '\n')];
        let holds = |&character: &char| {
            class.iter().any(|range| (range.start()..=range.end()).contains(&character))
        };
        let kinds = if self.plain { &READABLE[..] } else { &READABLE[3..] };
        let mut readable = kinds.iter().map(|&(from, to)| (from..=to).filter(holds).collect());
        let anywhere = || {
            class
                .iter()
                .flat_map(|range| (range.start()..=range.end()).take(32))
                .take(256)
                .collect()
        };
        let choices: Vec<char> = readable
            .find(|choices: &Vec<char>| !choices.is_empty())
            .filter(|_| self.plain || self.random.below(4) > 0)
            .unwrap_or_else(anywhere);
        self.text.extend(self.random.pick(&choices));
    }

    /// Adds a closer, in which `$1` repeats a group of the opener and `$$` is a dollar sign.
    fn close(&mut self, closer: &str) {
        let mut characters = closer.chars().peekable();
        while let Some(character) = characters.next() {
            let escaped =
                characters.next_if(|next| character == '$' && matches!(next, '1'..='9' | '$'));
            match escaped.and_then(|digit| self.groups.get(&digit.to_digit(10)?)) {
                Some(group) => self.text += group,
                None => self.text.push(character),
            }
        }
    }
}
