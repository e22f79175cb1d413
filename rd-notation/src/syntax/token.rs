//! Rust tokens in a form that is cheap to look ahead in.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

use super::ast::{Location, Text};
use super::literal;
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Extent;

/// How deep brackets may nest, in rules and in Rust code, and how deep files may include each other. Later passes
/// recurse over that nesting on the compiler's stack, so it must be bounded. The value is arbitrary, and well above
/// what people write.
pub const MAX_DEPTH: usize = 64;

pub(super) struct Token {
    pub kind: Kind,
    pub tree: TokenTree,
    pub location: Location,
}

pub(super) enum Kind {
    /// An identifier, with its `r#`.
    Word(String),
    /// A punctuation character, and whether another follows at once.
    Punct(char, bool),
    /// A string or character literal's value.
    Literal(String),
    /// A raw string's value.
    Regex(String),
    /// Any other literal.
    Other,
    Group(Delimiter, Vec<Token>),
}

/// Converts the macro's input. A group that is nested too deep is reported, and its contents are replaced by one
/// literal, so that the rest of the grammar can still be read.
pub(super) fn from_stream(stream: TokenStream, diagnostics: &mut Vec<Diagnostic>) -> Vec<Token> {
    let mut tokens = Vec::new();
    for tree in stream {
        if convert(tree.clone(), 0, &mut tokens).is_none()
            && let TokenTree::Group(group) = tree
        {
            let opener = Location::from(group.span_open());
            let filler = Token::leaf(proc_macro2::Literal::string("…").into(), opener);
            diagnostics.push(too_deep(opener));
            tokens.push(Token::group(group.delimiter(), vec![filler], opener));
        }
    }
    tokens
}

fn convert(tree: TokenTree, depth: usize, output: &mut Vec<Token>) -> Option<()> {
    let TokenTree::Group(group) = &tree else {
        let location = tree.span().into();
        output.push(Token::leaf(tree, location));
        return Some(());
    };
    if depth == MAX_DEPTH {
        return None;
    }
    let mut inside = Vec::new();
    for tree in group.stream() {
        convert(tree, depth + 1, &mut inside)?;
    }
    // A `macro_rules!` macro wraps each fragment that it passes on, such as a `$t:ty`, in invisible brackets.
    if group.delimiter() == Delimiter::None {
        output.append(&mut inside);
    } else {
        let location =
            Location { first: group.span_open(), last: group.span_close(), extent: None };
        output.push(Token { kind: Kind::Group(group.delimiter(), inside), tree, location });
    }
    Some(())
}

pub(super) fn too_deep(location: Location) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        location,
        format!("brackets are nested more than {MAX_DEPTH} deep"),
    )
    .help("move the inner part into a rule or function of its own")
}

/// Adds what stands between the brackets of each `grammar!`, however deep.
pub(super) fn find_invocations(tokens: Vec<Token>, bodies: &mut Vec<Vec<Token>>) {
    let (mut after_name, mut after_bang) = (false, false);
    for token in tokens {
        let is_body = after_bang;
        (after_name, after_bang) = (token.word() == Some("grammar"), after_name && token.is('!'));
        match token.kind {
            Kind::Group(_, inside) if is_body => bodies.push(inside),
            Kind::Group(_, inside) => find_invocations(inside, bodies),
            _ => {}
        }
    }
}

/// The Rust code that these tokens are.
pub(super) fn to_stream(tokens: &[Token]) -> TokenStream {
    tokens.iter().map(|token| token.tree.clone()).collect()
}

impl Token {
    pub fn leaf(tree: TokenTree, location: Location) -> Self {
        let kind = match &tree {
            TokenTree::Ident(word) => Kind::Word(word.to_string()),
            TokenTree::Punct(mark) => Kind::Punct(mark.as_char(), mark.spacing() == Spacing::Joint),
            TokenTree::Literal(literal) => {
                let written = literal.to_string();
                let text = || literal::cooked(&written).map(Kind::Literal);
                literal::raw(&written).map(Kind::Regex).or_else(text).unwrap_or(Kind::Other)
            }
            TokenTree::Group(_) => Kind::Other,
        };
        Self { kind, tree, location }
    }

    pub fn group(delimiter: Delimiter, inside: Vec<Self>, location: Location) -> Self {
        let mut group = Group::new(delimiter, to_stream(&inside));
        group.set_span(location.first);
        Self { kind: Kind::Group(delimiter, inside), tree: group.into(), location }
    }

    pub fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(word) => Some(word),
            _ => None,
        }
    }

    /// The word without its `r#`.
    pub fn name(&self) -> Option<&str> {
        self.word().map(|word| word.strip_prefix("r#").unwrap_or(word))
    }

    pub fn is(&self, mark: char) -> bool {
        matches!(self.kind, Kind::Punct(found, _) if found == mark)
    }

    pub fn inside(&self, delimiter: Delimiter) -> Option<&[Self]> {
        match &self.kind {
            Kind::Group(found, inside) if *found == delimiter => Some(inside),
            _ => None,
        }
    }

    pub fn text(&self, value: &str) -> Text {
        Text { value: value.to_owned(), span: self.location.first, location: self.location }
    }

    /// A group's closing bracket.
    pub fn closer(&self) -> Location {
        let Location { last, extent, .. } = self.location;
        let extent = extent.map(|extent| Extent { start: extent.end - 1, ..extent });
        Location { first: last, last, extent }
    }
}

/// The opening and closing characters of a kind of bracket.
pub(super) fn brackets(delimiter: Delimiter) -> (char, char) {
    match delimiter {
        Delimiter::Brace => ('{', '}'),
        Delimiter::Bracket => ('[', ']'),
        Delimiter::Parenthesis | Delimiter::None => ('(', ')'),
    }
}
