//! The table of results, in Markdown.

use std::fmt::Display;
use std::time::Duration;

pub const HEADER: &str = "| Work | Against | rd | Theirs | Figure |\n|---|---|--:|--:|--:|";

/// One line. Less is better in every figure.
#[must_use]
#[derive(Default)]
pub struct Line {
    work: String,
    against: String,
    ours: String,
    theirs: String,
    figure: f64,
}

impl Line {
    pub fn new(work: impl Display, against: impl Display, figure: f64) -> Self {
        Self { work: work.to_string(), against: against.to_string(), figure, ..Self::default() }
    }

    /// Our time over theirs.
    pub fn ratio(
        work: impl Display,
        against: impl Display,
        ours: Duration,
        theirs: Duration,
    ) -> Self {
        Self::new(work, against, ours.div_duration_f64(theirs)).from(time(ours), time(theirs))
    }

    /// Shows what the figure was worked out from.
    pub fn from(self, ours: impl Display, theirs: impl Display) -> Self {
        Self { ours: ours.to_string(), theirs: theirs.to_string(), ..self }
    }

    pub fn print(self) {
        let Self { work, against, ours, theirs, figure } = self;
        let digits = if figure.fract() == 0.0 { 0 } else { 2 + usize::from(figure < 0.1) };
        println!("| {work} | {against} | {ours} | {theirs} | {figure:.digits$} |");
    }
}

fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.1} s"),
        seconds @ 0.01.. => format!("{:.1} ms", seconds * 1e3),
        seconds @ 0.001.. => format!("{:.2} ms", seconds * 1e3),
        seconds => format!("{:.3} ms", seconds * 1e3),
    }
}
