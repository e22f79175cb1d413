//! Messages in the style of rustc. They are always coloured; the console may strip that.

use annotate_snippets::renderer::{DEFAULT_ERROR_STYLE, DecorStyle, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use rd_cli::import::Remark;
use rd_grammar::diagnostics::Diagnostic;
use rd_grammar::source::{Extent, Source};

use crate::status::Status;

/// How many places of one remark are shown with their text. The others are listed by line number, so that a remark
/// about every action of a file stays short.
const MAX_SHOWN: usize = 3;

fn render(group: Group<'_>) -> String {
    Renderer::styled().decor_style(DecorStyle::Ascii).render(&[group])
}

fn level(status: Status) -> Level<'static> {
    if status == Status::Fine { Level::WARNING } else { Level::ERROR }
}

pub fn plain(status: Status, message: &str) -> String {
    render(Group::with_title(level(status).primary_title(message)))
}

/// Adds the places, the first of which is the main one, file by file.
fn point<'a>(
    mut group: Group<'a>,
    sources: &'a [Source],
    places: &[(Extent, &'a str)],
) -> Group<'a> {
    let mut seen = Vec::new();
    for &(Extent { source, .. }, _) in places {
        if seen.contains(&source) {
            continue;
        }
        seen.push(source);
        let here = places.iter().enumerate().filter(|(_, place)| place.0.source == source);
        let annotations = here.map(|(at, &(place, label))| {
            let kind = if at == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(place.range()).label(Some(label).filter(|text| !text.is_empty()))
        });
        let Source { name, text } = &sources[source];
        group = group.element(Snippet::source(text).path(name).annotations(annotations));
    }
    group
}

/// `origin` says where an imported declaration came from.
pub fn diagnostic(diagnostic: &Diagnostic, sources: &[Source], origin: Option<String>) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
    let labels = diagnostic.labels.iter();
    let places: Vec<_> =
        labels.filter_map(|label| Some((label.location.extent?, label.text.as_str()))).collect();
    let notes = diagnostic
        .notes
        .iter()
        .cloned()
        .chain(origin.map(|place| format!("imported from {place}")));
    let group = point(Group::with_title(title), sources, &places)
        .elements(notes.map(|note| Level::NOTE.message(note)))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    render(group) + "\n"
}

pub fn remark(
    status: Status,
    Remark { message, places, kind }: &Remark,
    sources: &[Source],
) -> String {
    let (shown, listed) = places.split_at(places.len().min(MAX_SHOWN));
    let shown: Vec<_> = shown.iter().map(|&place| (place, "")).collect();
    let mut title = level(status).primary_title(message);
    if let Some(name) = kind.name() {
        title = title.id(name);
    }
    let mut group = point(Group::with_title(title), sources, &shown);
    for places in listed.chunk_by(|one, other| one.source == other.source) {
        let Source { name, text } = &sources[places[0].source];
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line =
            |place: &Extent| (line_ends.partition_point(|&end| end < place.start) + 1).to_string();
        let mut lines: Vec<String> = places.iter().map(line).collect();
        lines.dedup();
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        let rows: Vec<String> = lines.chunks(12).map(|row| row.join(", ")).collect();
        group = group
            .element(Level::NOTE.message(format!("also in {name}, {noun} {}", rows.join(",\n"))));
    }
    render(group) + "\n"
}

/// A parse error, as a generated parser renders it.
pub fn parse_error(error: &rd_runtime::Error, name: &str, text: &str) -> String {
    let (rendered, bold) = (error.render(name, text), Style::new().bold());
    match rendered.strip_prefix("error").and_then(|rest| rest.split_once('\n')) {
        Some((title, rest)) => {
            format!(
                "{DEFAULT_ERROR_STYLE}error{DEFAULT_ERROR_STYLE:#}{bold}{title}{bold:#}\n{rest}\n"
            )
        }
        None => rendered,
    }
}
