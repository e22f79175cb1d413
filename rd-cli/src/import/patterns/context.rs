//! What must stand around a token without being part of it.

use regex_syntax::hir::Hir;

use super::dfa::Dfa;
use super::{TooLarge, anything, is_nullable, sequence, sets, spell};

#[derive(Clone, Default)]
pub struct Context {
    pub starts_line: bool,
    /// What must come next.
    pub ahead: Option<Hir>,
}

impl Context {
    pub fn is_empty(&self) -> bool {
        !self.starts_line && self.ahead.is_none()
    }

    /// The regular expression of a token with this context. None if what must come next has no
    /// bound on its length.
    pub fn spell(&self, body: &Hir) -> Result<Option<String>, TooLarge> {
        let mut regex = if self.starts_line { "^" } else { "" }.to_owned();
        regex += &spell::in_sequence(body);
        if let Some(ahead) = self.ahead.as_ref().filter(|ahead| !is_nullable(ahead)) {
            // Only its shortest matches count: `[a-z]+` comes next if `[a-z]` does.
            let longer = sequence(vec![ahead.clone(), sets::pattern(sets::all()), anything()]);
            let shortest = Dfa::new(ahead, &longer)?.to_pattern()?;
            if shortest.properties().maximum_len().is_none() {
                return Ok(None);
            }
            regex += &format!("(?={})", spell::spell(&shortest));
        }
        Ok(Some(regex))
    }
}
