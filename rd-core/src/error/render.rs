//! An error above the source that it points at.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

use unicode_width::UnicodeWidthStr;

use super::location::nearest_offset;
use super::{Error, Locator};
use crate::Span;
use crate::lexeme::text_start;

/// The most characters shown before the place. That is a little over half of [`WINDOW`], since the
/// cause lies before the place more often than after.
const BEFORE: usize = 60;
/// The most characters shown of one line. That is a line of a usual terminal.
const WINDOW: usize = 100;

pub(super) fn render(error: &Error, file_name: &dyn fmt::Display, src: &str) -> String {
    let mut locator = Locator::new(src);
    let related = error.related().map(|(span, note)| {
        (span, locator.locate(span.start).line, Excerpt::new(src, span).marked('-', note))
    });
    let location = locator.locate(error.span().start);
    let main = (location.line, Excerpt::new(src, error.span()).marked('^', ""));
    let excerpts = match related {
        Some((span, line, text)) if span <= error.span() => [Some((line, text)), Some(main)],
        Some((_, line, text)) => [Some(main), Some((line, text))],
        None => [None, Some(main)],
    };

    let digits = excerpts[1].as_ref().map_or(0, |(line, _)| line.to_string().len());
    let margin = " ".repeat(digits);
    let (message, file_name) = (visible(error.message()), visible(&file_name.to_string()));
    let mut out = format!("error: {message}\n{margin}--> {file_name}:{location}\n{margin} |");
    let mut previous: Option<(usize, &str)> = None;
    for (line, (text, marks)) in excerpts.iter().flatten() {
        if previous.is_some_and(|(above, _)| above + 1 < *line) {
            out += "\n...";
        }
        if previous != Some((*line, text)) {
            out += format!("\n{line:digits$} | {text}").trim_end();
        }
        out += &format!("\n{margin} | {marks}");
        previous = Some((*line, text));
    }
    if let Some(help) = error.help() {
        out += &format!("\n{margin} = help: {}", visible(help));
    }
    out
}

/// The window on the first line of a span, as it is printed.
struct Excerpt {
    before: String,
    inside: String,
    after: String,
}

impl Excerpt {
    fn new(src: &str, span: Span) -> Self {
        let start = nearest_offset(src, span.start);
        let head = &src[text_start(src)..start];
        let head = &head[head.rfind('\n').map_or(0, |newline| newline + 1)..];
        let tail = src[start..].lines().next().unwrap_or("");

        let shown_tail = tail.chars().take(WINDOW - BEFORE).count();
        let kept = head.char_indices().rev().take(WINDOW - shown_tail).last();
        let (cut_head, head) = head.split_at(kept.map_or(0, |(offset, _)| offset));
        let dropped = tail.char_indices().nth(WINDOW - head.chars().count());
        let (tail, cut_tail) = tail.split_at(dropped.map_or(tail.len(), |(offset, _)| offset));

        let length = nearest_offset(src, span.end).saturating_sub(start);
        let (inside, after) = tail.split_at(length.min(tail.len()));
        let ellipsis = |cut: &str| if cut.is_empty() { "" } else { "..." };
        Self {
            before: String::from(ellipsis(cut_head)) + &visible(head),
            inside: visible(inside),
            after: visible(after) + ellipsis(cut_tail),
        }
    }

    /// The line, and the marks to go under it.
    fn marked(self, mark: char, note: &str) -> (String, String) {
        let mut marks = " ".repeat(self.before.width());
        marks.extend(core::iter::repeat_n(mark, self.inside.width().max(1)));
        if !note.is_empty() {
            marks = format!("{marks} {}", visible(note));
        }
        (self.before + &self.inside + &self.after, marks)
    }
}

/// `text` without what would move the cursor, reorder the line or not be seen.
pub(crate) fn visible(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => out += "    ",
            '\0'..='\u{1f}'
            | '\u{7f}'..='\u{9f}'
            | '\u{ad}'
            | '\u{61c}'
            | '\u{200b}'
            | '\u{200e}'
            | '\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{feff}' => out.extend(character.escape_default()),
            _ => out.push(character),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::error::{Draft, ErrorKind};

    fn draft(span: impl Into<Span>) -> Draft {
        Draft::new(ErrorKind::Syntax, span.into(), "wrong".into())
    }

    /// The source line and the carets, for an error at `culprit`.
    fn excerpt(src: &str, culprit: &str) -> [String; 2] {
        let start = src.find(culprit).unwrap();
        let text = draft(start..start + culprit.len()).unlocated().render("f", src);
        let lines: Vec<_> = text.lines().skip(3).map(|line| line[4..].to_string()).collect();
        lines.try_into().unwrap()
    }

    #[test]
    fn carets_stand_under_the_culprit() {
        assert_eq!(excerpt("\u{feff}\ta $\r\n", "$"), ["    a $", "      ^"]);
        assert_eq!(excerpt("日本 語 x", "語"), ["日本 語 x", "     ^^"]);
        assert_eq!(excerpt("e\u{301}e\u{301} $", "$"), ["e\u{301}e\u{301} $", "   ^"]);
        assert_eq!(excerpt("\x1b[0m\r\0", "\0"), [r"\u{1b}[0m\r\u{0}", "           ^^^^^"]);
        assert_eq!(excerpt("a\u{202e}$", "$"), [r"a\u{202e}$", "         ^"]);
        assert_eq!(excerpt("a 'b\r\nc' d", "'b\r\nc'"), ["a 'b", "  ^^"]);
    }

    #[test]
    fn a_long_line_is_cut_to_a_window() {
        let [line, carets] = excerpt(&format!("{0}${0}", "x".repeat(100_000)), "$");
        assert_eq!(line, format!("...{}${}...", "x".repeat(60), "x".repeat(39)));
        assert_eq!(carets.find('^'), line.find('$'));
        let fits = format!("{}$", "x".repeat(99));
        assert_eq!(excerpt(&fits, "$")[0], fits);
    }

    #[test]
    fn a_related_place_and_help_are_shown() {
        let src = format!("f(a{}b", "\n".repeat(9));
        let opened = |draft: Draft| draft.related((1..2).into(), "opened here".into());
        let far = opened(draft(12..13)).help("close it".into()).unlocated().render("f", &src);
        let lines = [
            "error: wrong",
            "  --> f:10:1",
            "   |",
            " 1 | f(a",
            "   |  - opened here",
            "...",
            "10 | b",
            "   | ^",
            "   = help: close it",
        ];
        assert_eq!(far, lines.join("\n"));
        let near = opened(draft(3..3)).unlocated().render("f", &src);
        assert!(near.ends_with("1 | f(a\n  |  - opened here\n  |    ^"), "{near}");
    }

    #[test]
    fn any_span_can_be_shown_in_any_source() {
        for src in ["", "\u{feff}", "\r\n", "\u{feff}é\r\n\n語\r", "\n\r\r\n"] {
            for (start, end) in (0..16).flat_map(|start| (0..16).map(move |end| (start, end))) {
                let draft = draft(start..end).related((end..start).into(), "here".into());
                assert!(draft.unlocated().render("f", src).contains('^'));
            }
        }
    }
}
