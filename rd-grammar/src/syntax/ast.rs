//! The grammar as written. Names are not resolved, and Rust code is kept as plain tokens.

use std::path::PathBuf;

use proc_macro2::{Group, Ident, Span, TokenStream};

use crate::util::CollectVec;

pub use crate::source::Location;

/// A word (without `r#` or angle brackets) or the value of a string or character literal.
#[derive(Clone, Debug)]
pub struct Text {
    /// What it says.
    pub value: String,
    /// The span for Rust names that are made from it.
    pub span: Span,
    /// Where it stands.
    pub location: Location,
}

/// A whole grammar, with every `include` read in.
#[derive(Clone, Debug)]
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
    /// The words that open declarations too malformed to keep. They may be names in use.
    pub unreadable: Vec<String>,
    /// Whether an `include` failed, so that any name may be declared unseen.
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
        let external = self.external.iter().flat_map(|block| &block.tokens);
        let external = external.filter_map(|token| match &token.spelling {
            Operator::Name(name) => Some(name),
            Operator::Literal(_) => None,
        });
        self.tokens.iter().filter_map(|token| token.name.as_ref()).chain(external).collect_vec()
    }
}

/// `pub mod name<'a>(argument: Type);`
#[derive(Clone, Debug)]
pub struct Header {
    /// The path of the runtime crate: `::rd_runtime`, or what a leading `#![runtime(path)]` says.
    pub runtime: TokenStream,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// `pub`, `pub(crate)` or nothing.
    pub visibility: TokenStream,
    /// The module's name.
    pub name: Ident,
    /// Where the name stands. A grammar that lacks its header has none, and a made-up name.
    pub location: Option<Location>,
    /// Its first token after the attributes, if there is a header.
    pub start: Option<Location>,
    /// The parameters between the angle brackets.
    pub generics: Vec<Generic>,
    /// The arguments that actions and guards can use.
    pub arguments: Vec<Argument>,
    /// `#[tree]`
    pub tree: Option<Location>,
    /// `#[ast]`
    pub ast: Option<Location>,
    /// `#[ll1]`
    pub ll1: Option<Location>,
    /// `#[ordered]`, for every rule.
    pub ordered: Option<Location>,
    /// `#[characters]`
    pub characters: Option<Location>,
    /// `#[ignore_case]`
    pub ignore_case: Option<Location>,
    /// `#[no_skip]`
    pub no_skip: Option<Location>,
    /// `#[indent]`
    pub indent: Option<Location>,
    /// The lints of rustc and Clippy in `#[allow(…)]`, for the module.
    pub rust_lints: Vec<TokenStream>,
    /// The names in `#[allow(…)]`.
    pub allow: Vec<Text>,
}

/// A lifetime or type parameter of the header.
#[derive(Clone, Debug)]
pub struct Generic {
    /// `'a` or `T`.
    pub name: TokenStream,
    /// What follows the colon, or nothing.
    pub bounds: TokenStream,
    /// Whether it is a lifetime.
    pub is_lifetime: bool,
}

/// `name: Type` in the header.
#[derive(Clone, Debug)]
pub struct Argument {
    /// Its name.
    pub name: Ident,
    /// Its type.
    pub ty: TokenStream,
}

/// `pub name<X: T>: Type ::= …;`
#[derive(Clone, Debug)]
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
    /// Whether its body is malformed, and one empty alternative stands in for it.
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
            ItemKind::Name(_, arguments) => arguments.iter().for_each(|it| it.gather(items)),
            ItemKind::Group(alternatives) => alternatives.iter().for_each(|it| it.gather(items)),
            ItemKind::Optional(item) => item.gather(items),
            ItemKind::Except(kept, excluded) => {
                [kept, excluded].iter().for_each(|it| it.gather(items))
            }
            ItemKind::Repeat { item, separator, .. } => {
                item.gather(items);
                separator.iter().for_each(|it| it.gather(items));
            }
        }
    }
}

/// `X` or `X: T` in a rule's angle brackets.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// What the rule's items call it.
    pub name: Text,
    /// What the rule's Rust code calls the type of its value.
    pub type_name: Option<Ident>,
}

/// One alternative of a rule or group. `empty` and `ε` leave no item.
#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
pub struct Item {
    /// What it is.
    pub kind: ItemKind,
    /// Where it stands.
    pub location: Location,
}

/// The forms of an [`Item`].
#[derive(Clone, Debug)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

/// `token NAME = pattern => path;` or `skip pattern;`
#[derive(Clone, Debug)]
pub struct TokenDeclaration {
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// The token's name; a `skip` has none.
    pub name: Option<Text>,
    /// What it matches.
    pub pattern: crate::grammar::Pattern,
    /// Where the pattern stands.
    pub location: Location,
    /// The path of the function that says how many more bytes to take.
    pub extension: Option<TokenStream>,
    /// The `mode` block that holds it.
    pub mode: Option<Text>,
    /// `#[push(mode)]`
    pub push: Option<Text>,
    /// `#[pop]`
    pub pop: Option<Location>,
    /// `#[contextual]`
    pub contextual: Option<Location>,
    /// `#[ignore_case]`
    pub ignore_case: Option<Location>,
    /// `#[name("…")]`
    pub display_name: Option<Text>,
    /// The names in `#[allow(…)]`.
    pub allow: Vec<Text>,
}

/// `left "+" "-";`
#[derive(Clone, Debug)]
pub struct PrecedenceLine {
    /// Its first word.
    pub fixity: Fixity,
    /// Its operators.
    pub operators: Vec<Operator>,
}

/// The first word of a [`PrecedenceLine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// `left`
    Left,
    /// `right`
    Right,
    /// `nonassoc`
    Nonassoc,
    /// `prefix`
    Prefix,
    /// `postfix`
    Postfix,
}

impl Fixity {
    /// All of them.
    pub const ALL: [Self; 5] =
        [Self::Left, Self::Right, Self::Nonassoc, Self::Prefix, Self::Postfix];

    /// How it is spelled.
    pub fn word(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Nonassoc => "nonassoc",
            Self::Prefix => "prefix",
            Self::Postfix => "postfix",
        }
    }
}

/// An entry of the `precedence` table, or the argument of `#[level(…)]`.
#[derive(Clone, Debug)]
pub enum Operator {
    /// A literal token.
    Literal(Text),
    /// A named token, or a bare name for `#[level]`.
    Name(Text),
}

impl Operator {
    /// The literal's text, or the name.
    pub fn text(&self) -> &Text {
        let (Self::Literal(text) | Self::Name(text)) = self;
        text
    }
}

impl std::fmt::Display for Operator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Literal(text) => write!(f, "{:?}", text.value),
            Self::Name(name) => f.write_str(&name.value),
        }
    }
}

/// `extern Tok { … }`
#[derive(Clone, Debug)]
pub struct Extern {
    /// The type of the tokens.
    pub ty: TokenStream,
    /// The word `extern`.
    pub location: Location,
    /// How each is recognised.
    pub tokens: Vec<ExternToken>,
}

/// `NUM: i64 = Tok::Num(n) => n;` or `"+" = Tok::Plus;`
#[derive(Clone, Debug)]
pub struct ExternToken {
    /// How rules spell it.
    pub spelling: Operator,
    /// The Rust pattern.
    pub pattern: TokenStream,
    /// The type of its value and the expression that gives it.
    pub value: Option<(TokenStream, TokenStream)>,
    /// `#[name("…")]`
    pub display_name: Option<Text>,
    /// The names in `#[allow(…)]`.
    pub allow: Vec<Text>,
}

/// `line_end ";" after NAME ")";`
#[derive(Clone, Debug)]
pub struct LineEnd {
    /// The token that a line end stands for.
    pub token: Operator,
    /// The tokens after which it does.
    pub after: Vec<Operator>,
}
