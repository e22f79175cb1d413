//! The files of an import, and what is said about them.

use rd_grammar::source::{Extent, Source};

/// The most rules and tokens of a grammar. Some passes take time with the square of it.
pub const MAX_DECLARATIONS: usize = 5_000;
/// The most bytes of a line. A reader may search the rest of a line from each place in it.
const MAX_LINE: usize = 20_000;
/// The most files that a grammar may bring in. The value is arbitrary: real grammars bring in a
/// few.
const MAX_FILES: usize = 64;
/// How many losses are searched for an equal message, so that time stays linear.
const RECENT_LOSSES: usize = 64;

/// Something that stops an import, or that it could not carry over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// What it is.
    pub message: String,
    /// Each place that it is true of. There is at least one.
    pub places: Vec<Extent>,
    /// What it is about.
    pub kind: RemarkKind,
}

/// What a [`Remark`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemarkKind {
    /// A predicate or action that can change the language. A comment marks its place in the output.
    EmbeddedCode,
    /// Anything else.
    Other,
}

impl RemarkKind {
    /// What messages call it, if it has a name.
    #[must_use]
    pub fn name(self) -> Option<&'static str> {
        (self == Self::EmbeddedCode).then_some("embedded_code")
    }
}

impl Remark {
    pub(super) fn new(place: Extent, message: impl Into<String>) -> Self {
        Self { message: message.into(), places: vec![place], kind: RemarkKind::Other }
    }
}

/// A piece of a grammar, or the error that stops its import.
pub type ReadResult<T> = Result<T, Remark>;

/// Finds a file beside the grammar by its name. `Ok(None)` says that there is none.
pub type Neighbours<'a> = &'a dyn Fn(&str) -> Result<Option<Source>, String>;

pub struct Report<'a> {
    pub sources: Vec<Source>,
    pub losses: Vec<Remark>,
    pub neighbours: Neighbours<'a>,
}

impl Report<'_> {
    /// Notes what is not carried over. Equal messages are said once.
    pub fn lose(&mut self, place: Extent, message: impl Into<String>) {
        self.note(RemarkKind::Other, place, message.into());
    }

    /// Notes a predicate or action without which the language may be another.
    pub fn lose_code(&mut self, place: Extent, message: impl Into<String>) {
        self.note(RemarkKind::EmbeddedCode, place, message.into());
    }

    fn note(&mut self, kind: RemarkKind, place: Extent, message: String) {
        let mut recent = self.losses.iter_mut().rev().take(RECENT_LOSSES);
        match recent.find(|known| known.message == message) {
            Some(known) => known.places.push(place),
            None => self.losses.push(Remark { kind, ..Remark::new(place, message) }),
        }
    }

    /// Reads a file beside the grammar, if there is one, and gives its number and text.
    pub fn open(&mut self, name: &str, place: Extent) -> ReadResult<Option<(usize, String)>> {
        if self.sources.len() >= MAX_FILES {
            return Err(Remark::new(place, format!("the grammar has more than {MAX_FILES} files")));
        }
        let source = (self.neighbours)(name).map_err(|message| Remark::new(place, message))?;
        source.map(|source| self.add(source)).transpose()
    }

    /// Takes a file in, and gives its number and text.
    pub fn add(&mut self, source: Source) -> ReadResult<(usize, String)> {
        let (number, text, mut start) = (self.sources.len(), source.text.clone(), 0);
        self.sources.push(source);
        for line in text.split_inclusive('\n') {
            if line.len() > MAX_LINE {
                let place = Extent { source: number, start, end: start };
                return Err(Remark::new(
                    place,
                    format!("this line has more than {MAX_LINE} bytes"),
                ));
            }
            start += line.len();
        }
        Ok((number, text))
    }
}

/// Refuses a declaration if `count` others came before it and no more are allowed.
pub fn admit(count: usize, place: Extent) -> ReadResult<()> {
    if count < MAX_DECLARATIONS {
        return Ok(());
    }
    Err(Remark::new(place, format!("there are more than {MAX_DECLARATIONS} rules and tokens")))
}
