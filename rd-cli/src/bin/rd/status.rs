//! The exit status.

/// How a command ends. The worst of its messages decides, and the discriminant is the exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine,
    /// The grammar or the input is wrong.
    Wrong,
    /// Wrong usage, or a file that cannot be read or written.
    Unusable,
}
