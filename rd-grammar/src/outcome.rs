//! What the pipeline gives.

use rd_emit::Compiled;
use rd_notation::diagnostics::Diagnostic;
use rd_notation::lower::Lowered;
use rd_notation::source::Source;
use rd_notation::syntax::ast::File;
use rd_plan::plan::Refusal;

/// All that is known about a grammar, faulty or not.
pub struct Outcome {
    /// How far it got.
    pub stage: Stage,
    /// The texts that the locations of diagnostics refer to.
    pub sources: Vec<Source>,
    /// Its errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// The last pass that a grammar got through.
#[expect(clippy::large_enum_variant, reason = "there is one for each grammar")]
pub enum Stage {
    /// Its brackets or literals are malformed.
    Unread,
    /// It was read, but its notation or its names are wrong.
    Written(File),
    /// It is in BNF, but has no lexer or no plan.
    Lowered {
        /// The grammar as written.
        file: File,
        /// The grammar in BNF.
        lowered: Lowered,
        /// Why it has no plan, if planning was tried.
        refusal: Option<Refusal>,
    },
    /// It has a plan, which may still have [conflicts](rd_plan::plan::Plan::conflicts).
    Planned(Compiled),
}

impl Outcome {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The parser, if the grammar has no error.
    pub fn compiled(&self) -> Option<&Compiled> {
        match &self.stage {
            Stage::Planned(compiled) if !self.has_errors() => Some(compiled),
            _ => None,
        }
    }

    /// The parser or, if the grammar has an error, all its diagnostics.
    pub fn into_result(self) -> Result<Compiled, Vec<Diagnostic>> {
        match (self.has_errors(), self.stage) {
            (false, Stage::Planned(compiled)) => Ok(compiled),
            _ => Err(self.diagnostics),
        }
    }

    /// The grammar as written, as far as it could be read.
    pub fn file(&self) -> Option<&File> {
        match &self.stage {
            Stage::Unread => None,
            Stage::Written(file)
            | Stage::Lowered { file, .. }
            | Stage::Planned(Compiled { file, .. }) => Some(file),
        }
    }
}
