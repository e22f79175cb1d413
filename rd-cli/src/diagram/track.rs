//! A rule as a railroad diagram.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional,
    Repeat, Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};
use rd_grammar::syntax::ast::{Alternative, Count, File, Guard, Item, ItemKind, Rule};

use super::html::anchor;
use crate::written;

/// The width, in pixels, beyond which a sequence goes on in a new row, so that a diagram fits the page's main column.
const WIDTH: i64 = 760;
/// About how many pixels a choice, option or loop adds to the width of its content.
const RAILS: i64 = 48;
/// How many alternatives one column holds. A choice that fills two or more is drawn in columns, if they fit side by
/// side.
const COLUMN_HEIGHT: usize = 6;
/// The most characters shown of a token's pattern, so that one box does not fill a row.
const MAX_LABEL: usize = 48;

type Track = Box<dyn Node>;

/// The `svg` element of a rule.
pub(super) fn svg(file: &File, rule: &Rule) -> String {
    let track = Drawing { file, rule }.choice(&rule.alternatives, WIDTH);
    let whole: Vec<Track> = vec![Box::new(SimpleStart), track, Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(whole));
    // Without a size, a small diagram would be blown up to the width of the page.
    let width = diagram.compute_geometry().width;
    diagram.attr("width".to_owned()).or_insert(width.to_string());
    diagram.to_string()
}

struct Drawing<'a> {
    file: &'a File,
    rule: &'a Rule,
}

/// These methods recurse over items, whose depth `rd_grammar::syntax::MAX_DEPTH` bounds. `room` is the width left, in
/// pixels.
impl Drawing<'_> {
    fn choice(&self, alternatives: &[Alternative], room: i64) -> Track {
        if let [only] = alternatives {
            return self.sequence(only, room);
        }
        let tracks: Vec<Track> = alternatives
            .iter()
            .map(|alternative| self.sequence(alternative, room - RAILS))
            .collect();
        let widest = tracks.iter().map(width).max().unwrap_or(0);
        let fitting = usize::try_from(room / (widest + 2 * RAILS)).unwrap_or(1);
        let columns = tracks.len().div_ceil(COLUMN_HEIGHT).min(fitting);
        if columns < 2 || tracks.len() < 2 * COLUMN_HEIGHT {
            return Box::new(Choice::new(tracks));
        }
        let (height, mut tracks) = (tracks.len().div_ceil(columns), tracks.into_iter());
        let columns = (0..columns).map(|_| tracks.by_ref().take(height).collect());
        Box::new(MultiChoice::new(columns.collect()))
    }

    fn sequence(&self, alternative: &Alternative, room: i64) -> Track {
        let items = alternative.items.iter().map(|labelled| self.item(&labelled.item, room));
        let mut tracks: Vec<Track> = items.collect();
        if tracks.len() < 2 {
            return tracks.pop().unwrap_or_else(|| Box::new(Empty));
        }
        let spaced = |track: &Track| width(track) + 10;
        if tracks.iter().map(spaced).sum::<i64>() <= room {
            return Box::new(Sequence::new(tracks));
        }
        let (mut rows, mut row, mut used) = (Vec::new(), Vec::new(), 0);
        for track in tracks {
            if !row.is_empty() && used + spaced(&track) > room - RAILS {
                rows.push(Sequence::new(std::mem::take(&mut row)));
                used = 0;
            }
            used += spaced(&track);
            row.push(track);
        }
        rows.push(Sequence::new(row));
        Box::new(Stack::new(rows))
    }

    fn guard(&self, guard: &Guard, room: i64) -> Track {
        let Guard::Item { negated, item } = guard else {
            return Box::new(Comment::new("if a Rust condition holds".to_owned()));
        };
        let label = if *negated { "unless this lies ahead" } else { "if this lies ahead" };
        Box::new(LabeledBox::new(self.item(item, room - RAILS), Comment::new(label.to_owned())))
    }

    fn item(&self, item: &Item, room: i64) -> Track {
        match &item.kind {
            ItemKind::Literal(text) => Box::new(Terminal::new(literal(text))),
            ItemKind::Regex(_) => pattern(cut(&written::item(item))),
            ItemKind::Name(name, _) => self.name(&name.value, cut(&written::item(item))),
            ItemKind::Group(alternatives) => self.choice(alternatives, room),
            ItemKind::Guard(guard) => self.guard(guard, room),
            ItemKind::Optional(inner) => Box::new(Optional::new(self.item(inner, room - RAILS))),
            ItemKind::Except(kept, excluded) => {
                let label = Comment::new(format!("except {}", cut(&written::item(excluded))));
                Box::new(LabeledBox::new(self.item(kept, room - RAILS), label))
            }
            ItemKind::Repeat { item, separator, at_least_one, count } => {
                let room = room - RAILS - if *at_least_one { 0 } else { RAILS };
                let back = separator.as_ref().map(|separator| self.item(separator, room));
                let times = count.map(|count| Box::new(Comment::new(times(count))) as Track);
                let back = back.or(times).unwrap_or_else(|| Box::new(Empty));
                let repeat = Repeat::new(self.item(item, room), back);
                if *at_least_one { Box::new(repeat) } else { Box::new(Optional::new(repeat)) }
            }
        }
    }

    fn name(&self, name: &str, label: String) -> Track {
        let linked = |track: Track| Box::new(Link::new(track, format!("#{}", anchor(name))));
        let mut tokens = self.file.tokens.iter().filter_map(|token| token.name.as_ref());
        if self.rule.parameters.iter().any(|parameter| parameter.name.value == name) {
            Box::new(NonTerminal::new(label))
        } else if self.file.rules.iter().any(|rule| rule.name.value == name) {
            linked(Box::new(NonTerminal::new(label)))
        } else if tokens.any(|token| token.value == name) {
            linked(pattern(label))
        } else {
            pattern(label)
        }
    }
}

fn times(Count { min, max }: Count) -> String {
    match max {
        Some(max) if max == min => format!("{max} times"),
        Some(max) => format!("{min} to {max} times"),
        None => format!("{min} or more times"),
    }
}

/// The box of a token that is shown by its name or pattern. The style sheet tells it from a literal by `data-pattern`.
fn pattern(label: String) -> Track {
    let mut terminal = Terminal::new(label);
    terminal.attr("data-pattern".to_owned()).or_default();
    Box::new(terminal)
}

/// A literal as it is shown: without quotes, unless it holds spaces or characters that cannot be seen.
pub(super) fn literal(text: &str) -> String {
    let is_seen = |character: char| {
        character.is_ascii_graphic() || (character != ' ' && character.escape_debug().len() == 1)
    };
    if text.chars().all(is_seen) {
        text.to_owned()
    } else {
        format!("{text:?}").replace(' ', "\u{a0}")
    }
}

fn cut(label: &str) -> String {
    let label = label.split_whitespace().collect::<Vec<_>>().join(" ");
    match label.char_indices().nth(MAX_LABEL) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label,
    }
}

fn width(track: &Track) -> i64 {
    track.compute_geometry().width
}
