//! Trees as text.

use core::fmt::{self, Debug, Display, Formatter};

use super::{Element, Node, Token, TokenRole, Tree, Visit};

/// Below this depth a line states its depth instead, so that the text stays linear in size.
const DEEPEST_INDENT: usize = 50;

/// `(E (T "id"))` on one line or, with `{:#}`, one element a line. Trivia is left out.
impl<R> Display for Node<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        if formatter.alternate() {
            return indented(*self, formatter);
        }
        self.walk().try_for_each(|visit| match visit {
            Visit::Enter(node) if node == *self => write!(formatter, "({}", node.name()),
            Visit::Enter(node) => write!(formatter, " ({}", node.name()),
            Visit::Token(token) if token.is_trivia() => Ok(()),
            Visit::Token(token) => write!(formatter, " {token}"),
            Visit::Leave(_) => formatter.write_str(")"),
        })
    }
}

fn indented<R>(top: Node<'_, R>, formatter: &mut Formatter<'_>) -> fmt::Result {
    let mut depth = 0;
    for visit in top.walk() {
        match visit {
            Visit::Enter(node) => {
                start_line(depth, node.label(), formatter)?;
                write!(formatter, "{node:?}")?;
                depth += 1;
            }
            Visit::Token(token) if token.is_trivia() => {}
            Visit::Token(token) => {
                start_line(depth, token.label(), formatter)?;
                write!(formatter, "{token:?}")?;
            }
            Visit::Leave(_) => depth -= 1,
        }
    }
    Ok(())
}

fn start_line(depth: usize, label: Option<&str>, formatter: &mut Formatter<'_>) -> fmt::Result {
    if depth > 0 {
        write!(formatter, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
    }
    if depth > DEEPEST_INDENT {
        write!(formatter, "[{depth}] ")?;
    }
    label.map_or(Ok(()), |label| write!(formatter, "{label}: "))
}

/// Its text in quotes; `<skipped "x">` or `<missing ";">` where recovery was at work.
impl<R> Display for Token<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.role() {
            TokenRole::Matched | TokenRole::Trivia => write!(formatter, "{:?}", self.text()),
            TokenRole::Skipped => write!(formatter, "<skipped {:?}>", self.text()),
            TokenRole::Missing => write!(formatter, "<missing {}>", self.name()),
        }
    }
}

impl<R> Display for Element<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(node) => Display::fmt(node, formatter),
            Self::Token(token) => Display::fmt(token, formatter),
        }
    }
}

impl<R> Display for Tree<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), formatter)
    }
}

impl<R> Debug for Node<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.name(), self.span().range())
    }
}

impl<R> Debug for Token<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        // The name of a literal would only repeat its text.
        if self.role() == TokenRole::Matched && !self.name().ends_with(['"', '\'', '#']) {
            write!(formatter, "{} ", self.name())?;
        }
        write!(formatter, "{self} {:?}", self.span().range())
    }
}

impl<R> Debug for Element<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(node) => Debug::fmt(node, formatter),
            Self::Token(token) => Debug::fmt(token, formatter),
        }
    }
}

impl<R> Debug for Tree<'_, R> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Tree")
            .field("root", &format_args!("{self}"))
            .field("errors", &self.errors())
            .finish()
    }
}
