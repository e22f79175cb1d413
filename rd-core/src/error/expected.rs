//! A token that may come next.

use alloc::borrow::Cow;
use alloc::string::String;
use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};

/// A token that may come next: an item of [`Error::expected`](crate::Error::expected) or of a
/// completion.
///
/// It displays, compares and sorts as its [`name`](Self::name), so a list of them can be joined
/// or compared with a list of strings.
///
/// ```
/// rd_runtime::grammar! { mod switch; token NUM = r"[0-9]+"; switch ::= "set" (NUM | "off"); }
///
/// # fn main() {
/// let next = switch::switch_parser().complete("set ", 4);
/// assert_eq!(next.join(" or "), r#"NUM or "off""#);
/// assert_eq!((next[0].name(), next[0].literal()), ("NUM", None));
/// assert_eq!(next[1].literal(), Some("off"));
/// # }
/// ```
#[derive(Clone)]
pub struct Expected {
    name: Cow<'static, str>,
    literal: Option<Cow<'static, str>>,
}

/// The token of this name and, if it has only one, this text.
pub fn expected_token(
    name: impl Into<Cow<'static, str>>,
    literal: Option<Cow<'static, str>>,
) -> Expected {
    Expected { name: name.into(), literal }
}

impl Expected {
    /// What messages call it: `NUM`, `"("` with its quotes, a `#[name]`, or `end of input`.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that an editor would insert, if the token is a literal.
    #[must_use]
    pub fn literal(&self) -> Option<&str> {
        self.literal.as_deref()
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl fmt::Debug for Expected {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.name(), formatter)
    }
}

impl AsRef<str> for Expected {
    fn as_ref(&self) -> &str {
        self.name()
    }
}

impl Borrow<str> for Expected {
    fn borrow(&self) -> &str {
        self.name()
    }
}

impl Eq for Expected {}

impl PartialEq for Expected {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl PartialEq<str> for Expected {
    fn eq(&self, other: &str) -> bool {
        self.name() == other
    }
}

impl PartialEq<&str> for Expected {
    fn eq(&self, other: &&str) -> bool {
        self.name() == *other
    }
}

impl PartialEq<String> for Expected {
    fn eq(&self, other: &String) -> bool {
        self.name() == other
    }
}

impl Ord for Expected {
    fn cmp(&self, other: &Self) -> Ordering {
        self.name().cmp(other.name())
    }
}

impl PartialOrd for Expected {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Expected {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name().hash(hasher);
    }
}
