//! What the actions of random grammars call. Programs that the tests compile include this file.

use std::fmt::{self, Debug, Formatter};
use std::ops::Range;

/// The value of typed rules: a record of what went into it. It can only be moved.
#[derive(PartialEq)]
pub struct Shown(pub String);

impl Debug for Shown {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn shown(value: impl Debug) -> Shown {
    Shown(format!("{value:?}"))
}

/// Where an empty span lies is left open.
pub fn place(span: Range<usize>) -> Shown {
    if span.is_empty() { Shown("nowhere".into()) } else { shown(span) }
}

/// Logs which action ran, and records its arguments.
pub fn act(log: &mut Vec<usize>, id: usize, arguments: &[Shown]) -> Shown {
    log.push(id);
    Shown(format!("#{id}{arguments:?}"))
}

/// Fails the seventh action of a parse.
pub fn ration(log: &[usize]) -> Result<(), &'static str> {
    if log.len() == 6 { Err("too many actions") } else { Ok(()) }
}
