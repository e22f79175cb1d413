//! The grammar as written. Names are not resolved, and Rust code is kept as plain tokens.

mod header;
mod lexical;
mod precedence;

use std::path::PathBuf;

use proc_macro2::{Group, Ident, Span, TokenStream};
use rd_bnf::util::{CollectVec, Concat};

pub use crate::source::Location;
pub use header::{Argument, Generic, Header};
pub use lexical::{Extern, ExternToken, LineEnd, TokenDeclaration};
pub use precedence::{Fixity, Operator, PrecedenceLine};

/// A word (without `r#` or angle brackets) or the value of a string or character literal.
#[derive(Clone)]
pub struct Text {
    /// What it says.
    pub value: String,
    /// The span for Rust names that are made from it.
    pub span: Span,
    /// Where it stands.
    pub location: Location,
}

/// A whole grammar, with every `include` read in.
#[derive(Clone)]
pub struct File {
    /// `pub mod name;` and its attributes.
    pub header: Header,
    /// The rules, in written order.
    pub rules: Vec<Rule>,
    /// `token` and `skip` declarations of all modes, in written order.
    pub tokens: Vec<TokenDeclaration>,
    /// The declared modes. `main` is implied and not listed.
    pub modes: Vec<Text>,
    /// The lines of the `precedence` table, loosest first.
    pub precedence: Vec<PrecedenceLine>,
    /// The literals of `soft` declarations.
    pub soft: Vec<Text>,
    /// The literals of `split` declarations.
    pub split: Vec<Text>,
    /// The `line_end` declaration.
    pub line_end: Option<LineEnd>,
    /// The `extern` block.
    pub external: Option<Extern>,
    /// The files that were included, so that editing one rebuilds.
    pub includes: Vec<PathBuf>,
    /// The first words of each declaration that was too malformed to keep. Such a declaration may have defined one of
    /// them, so `check` does not report these as undefined.
    pub unreadable: Vec<String>,
    /// Whether an `include` failed. The missing file may declare any name, so none is reported as undefined.
    pub partial: bool,
    /// Its last token.
    pub end: Location,
}

impl File {
    /// Where a fault of the whole grammar is shown.
    pub fn start(&self) -> Location {
        let first_rule = self.rules.first().map(|rule| rule.name.location);
        self.header.location.or(first_rule).unwrap_or(self.header.name.span().into())
    }

    /// The names of the tokens, those of an `extern` block too.
    pub fn token_names(&self) -> Vec<&Text> {
        let external = self.external.iter().concat_map(|block| &block.tokens);
        let external = external.filter_map(|token| match &token.spelling {
            Operator::Name(name) => Some(name),
            Operator::Literal(_) => None,
        });
        self.tokens
            .iter()
            .filter_map(|token| token.name.as_ref())
            .followed_by(external)
            .collect_vec()
    }
}

/// `pub name<X: T>: Type ::= …;`
#[derive(Clone)]
pub struct Rule {
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Its first token after the attributes: `pub`, or its name.
    pub start: Location,
    /// Whether it is marked `pub`.
    pub public: bool,
    /// Its name.
    pub name: Text,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// Its type, if it has one.
    pub ty: Option<TokenStream>,
    /// At least one alternative.
    pub alternatives: Vec<Alternative>,
    /// Whether its body is malformed. `alternatives` is then one empty alternative, which `check` replaces with a
    /// placeholder, so that uses of the rule cause no further errors.
    pub broken: bool,
    /// `#[greedy]`
    pub greedy: Option<Location>,
    /// `#[leaf]`
    pub leaf: Option<Location>,
    /// `#[backtrack]`
    pub backtrack: Option<Location>,
    /// `#[ordered]`
    pub ordered: Option<Location>,
    /// `#[boxed]`
    pub boxed: Option<Location>,
    /// `#[name("…")]`
    pub display_name: Option<Text>,
    /// The parentheses of `#[recover(fallback)]`, which hold a Rust expression.
    pub recover: Option<Group>,
    /// The names in `#[allow(…)]`.
    pub allow: Vec<Text>,
}

impl Rule {
    /// Its items at every depth, those of guards and arguments too, in written order.
    pub fn items(&self) -> Vec<&Item> {
        let mut items = Vec::new();
        self.alternatives.iter().for_each(|alternative| alternative.gather(&mut items));
        items
    }
}

impl Alternative {
    fn gather<'a>(&'a self, items: &mut Vec<&'a Item>) {
        self.items.iter().for_each(|labelled| labelled.item.gather(items));
    }
}

impl Item {
    /// It and the items inside it, in written order.
    pub fn parts(&self) -> Vec<&Self> {
        let mut items = Vec::new();
        self.gather(&mut items);
        items
    }

    fn gather<'a>(&'a self, items: &mut Vec<&'a Self>) {
        items.push(self);
        match &self.kind {
            ItemKind::Literal(_) | ItemKind::Regex(_) | ItemKind::Guard(Guard::Rust(_)) => {}
            ItemKind::Guard(Guard::Item { item, .. }) => item.gather(items),
            ItemKind::Name(_, arguments) => {
                arguments.iter().for_each(|argument| argument.gather(items))
            }
            ItemKind::Group(alternatives) => {
                alternatives.iter().for_each(|alternative| alternative.gather(items))
            }
            ItemKind::Optional(item) => item.gather(items),
            ItemKind::Except(kept, excluded) => {
                [kept, excluded].iter().for_each(|side| side.gather(items))
            }
            ItemKind::Repeat { item, separator, .. } => {
                item.gather(items);
                separator.iter().for_each(|separator| separator.gather(items));
            }
        }
    }
}

/// `X` or `X: T` in a rule's angle brackets.
#[derive(Clone)]
pub struct Parameter {
    /// What the rule's items call it.
    pub name: Text,
    /// What the rule's Rust code calls the type of its value.
    pub type_name: Option<Ident>,
}

/// One alternative of a rule or group. `empty` and `ε` leave no item.
#[derive(Clone)]
pub struct Alternative {
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// `#[variant(…)]`
    pub variant: Option<Text>,
    /// `#[level(…)]`
    pub level: Option<Operator>,
    /// Its items, guards among them.
    pub items: Vec<Labelled>,
    /// The braces after `=>`.
    pub action: Option<Group>,
    /// Where those braces stand.
    pub action_location: Option<Location>,
    /// Its items or, if it has none, the nearest token.
    pub location: Location,
}

/// A condition on the remaining input. It consumes nothing.
#[derive(Clone)]
pub enum Guard {
    /// `&x` or `!x`
    Item {
        /// Whether the item must not match.
        negated: bool,
        /// The item.
        item: Box<Item>,
    },
    /// The braces of `&{ bool }`.
    Rust(Group),
}

/// `mut label:item`, or an item alone.
#[derive(Clone)]
pub struct Labelled {
    /// The label.
    pub label: Option<Ident>,
    /// Where the label stands or, without one, the item.
    pub location: Location,
    /// Whether the label is `mut`.
    pub mutable: bool,
    /// The item.
    pub item: Item,
}

/// A piece of an alternative.
#[derive(Clone)]
pub struct Item {
    /// What it is.
    pub kind: ItemKind,
    /// Where it stands.
    pub location: Location,
}

/// The forms of an [`Item`].
#[derive(Clone)]
pub enum ItemKind {
    /// `"if"` or `'+'`
    Literal(String),
    /// `r"[0-9]+"`
    Regex(String),
    /// A parameter, rule or token, with the arguments in angle brackets.
    Name(Text, Vec<Item>),
    /// `( a | b )`
    Group(Vec<Alternative>),
    /// `&x`, `!x` or `&{ bool }`
    Guard(Guard),
    /// `x?`; `[ x ]` is an optional group.
    Optional(Box<Item>),
    /// `x*`, `x+`, `x ** s`, `x ++ s` or `x{1,4}`; `{ x }` is a repeated group.
    Repeat {
        /// What is repeated.
        item: Box<Item>,
        /// What stands between two of them.
        separator: Option<Box<Item>>,
        /// Whether there must be one.
        at_least_one: bool,
        /// How many there may be, if that is written in braces.
        count: Option<Count>,
    },
    /// `a - b`
    Except(Box<Item>, Box<Item>),
}

/// `{3}`, `{1,4}` or `{2,}`
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count {
    /// The fewest.
    pub min: u32,
    /// The most, unless there may be any number.
    pub max: Option<u32>,
}

impl std::fmt::Display for Count {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.max {
            Some(max) if max == self.min => write!(f, "{{{max}}}"),
            Some(max) => write!(f, "{{{},{max}}}", self.min),
            None => write!(f, "{{{},}}", self.min),
        }
    }
}
