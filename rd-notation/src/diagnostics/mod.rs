//! What is said about a faulty grammar. The `rd` command and the macro only render it.

mod catalogue;
mod rustc;
mod wording;

pub use catalogue::{Code, Severity};
pub use rustc::for_rustc;
pub use wording::{count, list, nearest};

use crate::source::Location;

/// One message about one cause.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Its entry in the catalogue.
    pub code: Code,
    /// What is wrong, in one line.
    pub message: String,
    /// Where. There is at least one, and the first is the main one.
    pub labels: Vec<Label>,
    /// Facts that explain it. A note may have several lines.
    pub notes: Vec<String>,
    /// What to do.
    pub help: Option<String>,
    /// The changes to the text that do what the help says, all together. There may be none.
    pub edits: Box<[Edit]>,
}

/// A change to the text of a grammar.
#[derive(Clone, Debug)]
pub enum Edit {
    /// Puts the text before this place.
    Insert(Location, String),
    /// Puts the text in this place.
    Replace(Location, String),
    /// Puts the text after this place.
    Append(Location, String),
}

/// A place that a [`Diagnostic`] points at.
#[derive(Clone, Debug)]
pub struct Label {
    /// The place.
    pub location: Location,
    /// What to say beside it. That of the main label may be empty.
    pub text: String,
}

impl Diagnostic {
    /// A message about one place.
    pub fn new(code: Code, location: Location, message: impl Into<String>) -> Self {
        let labels = vec![Label { location, text: String::new() }];
        Self {
            code,
            message: message.into(),
            labels,
            notes: Vec::new(),
            help: None,
            edits: Box::default(),
        }
    }

    /// Points at one more place.
    pub fn label(mut self, location: Location, text: impl Into<String>) -> Self {
        self.labels.push(Label { location, text: text.into() });
        self
    }

    /// Adds a fact that explains it.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Says what to do.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Gives the changes that do what the help says.
    pub fn edits(mut self, edits: Vec<Edit>) -> Self {
        self.edits = edits.into();
        self
    }

    /// Makes the fix put `text` in the main place.
    pub fn replace_with(self, text: impl Into<String>) -> Self {
        let edit = Edit::Replace(self.labels[0].location, text.into());
        self.edits(vec![edit])
    }

    /// Suggests the candidate that `name`, in the main place, is most likely a misspelling of.
    pub fn suggest(self, name: &str, candidates: &[&str]) -> Self {
        let location = self.labels[0].location;
        self.suggest_at(location, name, candidates)
    }

    /// The same for a name that stands elsewhere.
    pub(crate) fn suggest_at(self, place: Location, name: &str, candidates: &[&str]) -> Self {
        match nearest(name, candidates) {
            Some(near) => {
                let edit = Edit::Replace(place, near.to_owned());
                self.help(format!("did you mean `{near}`?")).edits(vec![edit])
            }
            None => self,
        }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// Whether it stops the grammar from compiling.
    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }
}
