//! Attributes and doc comments.

use proc_macro2::{Delimiter, Group, TokenStream};
use rd_bnf::util::{CollectVec, PushAll};

use super::ast::{Location, Operator, Text};
use super::cursor::{Cursor, Parse};
use super::token::to_stream;
use crate::diagnostics::{Code, Diagnostic, list, nearest};

/// What an attribute can stand before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Header,
    Rule,
    Alternative,
    Token,
    Skip,
    ExternToken,
    Other,
}

/// Every attribute, and what it may stand before. A new one gets a line here and a field in `ast`; if it takes an
/// argument, `Attributes::read_one` reads that.
const ATTRIBUTES: &[(&str, &[Place])] = &[
    ("tree", &[Place::Header]),
    ("ast", &[Place::Header]),
    ("ll1", &[Place::Header]),
    ("no_skip", &[Place::Header]),
    ("indent", &[Place::Header]),
    ("characters", &[Place::Header]),
    ("ignore_case", &[Place::Header, Place::Token, Place::Skip]),
    ("greedy", &[Place::Rule]),
    ("backtrack", &[Place::Rule]),
    ("ordered", &[Place::Header, Place::Rule]),
    ("leaf", &[Place::Rule]),
    ("recover", &[Place::Rule]),
    ("boxed", &[Place::Rule]),
    ("level", &[Place::Alternative]),
    ("variant", &[Place::Alternative]),
    ("name", &[Place::Rule, Place::Token, Place::ExternToken]),
    ("push", &[Place::Token, Place::Skip]),
    ("pop", &[Place::Token, Place::Skip]),
    ("contextual", &[Place::Token]),
    ("allow", &[Place::Header, Place::Rule, Place::Token, Place::Skip, Place::ExternToken]),
];

/// The name of every attribute.
pub fn attribute_names() -> impl Iterator<Item = &'static str> {
    ATTRIBUTES.iter().map(|(name, _)| *name)
}

impl Place {
    fn describe(self) -> &'static str {
        match self {
            Self::Header => "the `mod` line",
            Self::Rule => "a rule",
            Self::Alternative => "an alternative",
            Self::Token => "a `token`",
            Self::Skip => "a `skip`",
            Self::ExternToken => "an `extern` token",
            Self::Other => "this declaration",
        }
    }
}

/// The attributes of one declaration or alternative.
#[derive(Default)]
pub(super) struct Attributes {
    /// The name of each, doc comments and `allow` aside.
    present: Vec<Text>,
    pub docs: Vec<String>,
    pub name: Option<Text>,
    pub push: Option<Text>,
    pub level: Option<Operator>,
    pub variant: Option<Text>,
    pub recover: Option<Group>,
    pub allow: Vec<Text>,
    pub rust_lints: Vec<TokenStream>,
    pub runtime: Option<TokenStream>,
}

/// Passes the attributes that come next, and gives what stands in the brackets of each.
pub(super) fn gather<'a>(cursor: &mut Cursor<'a>) -> Vec<Cursor<'a>> {
    let mut found = Vec::new();
    loop {
        let mut ahead = *cursor;
        if !ahead.eat("#") {
            return found;
        }
        ahead.eat("!");
        let Some(inside) = ahead.enter(Delimiter::Bracket) else { return found };
        found.push(inside);
        *cursor = ahead;
    }
}

impl Attributes {
    /// Reads what [`gather`] found. A faulty attribute is reported and left out.
    pub fn read(found: &[Cursor<'_>], place: Place, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut attributes = Self::default();
        for &(mut cursor) in found {
            let mut result = attributes.read_one(&mut cursor, place);
            while result.is_ok() && cursor.eat(",") && !cursor.is_empty() {
                result = attributes.read_one(&mut cursor, place);
            }
            diagnostics.push_all(result.and_then(|()| cursor.expect_end()).err());
        }
        attributes
    }

    /// Where the attribute with this name stands, if it is there.
    pub fn flag(&self, name: &str) -> Option<Location> {
        self.present
            .iter()
            .find(|attribute| attribute.value == name)
            .map(|attribute| attribute.location)
    }

    fn read_one(&mut self, cursor: &mut Cursor<'_>, place: Place) -> Parse<()> {
        let name = cursor.name("the name of an attribute")?;
        if name.value == "doc" {
            // `#[doc = " text"]`, which is how a macro receives `/// text`.
            cursor.expect("=")?;
            self.docs.push(cursor.string("a string")?.0.value);
            return Ok(());
        }
        // `#![runtime($crate)]`, which rd-runtime's `grammar!` adds so that generated code can name that crate.
        if name.value == "runtime" {
            self.runtime = Some(to_stream(cursor.group(Delimiter::Parenthesis)?.rest));
            return Ok(());
        }
        check_place(&name, place)?;
        if let Some(first) = self.flag(&name.value) {
            let message = format!("`#[{}]` is given twice", name.value);
            return Err(Diagnostic::new(Code::Duplicate, name.location, message)
                .label(first, "it is first given here"));
        }
        let usage = |example: &str| {
            let message = format!("`#[{}]` needs an argument in parentheses", name.value);
            Diagnostic::new(Code::Syntax, name.location, message).help(format!("write `{example}`"))
        };
        let mut argument =
            |example| cursor.enter(Delimiter::Parenthesis).ok_or_else(|| usage(example));
        match name.value.as_str() {
            "allow" => return self.read_lints(argument("#[allow(unused_rule)]")?, place),
            "name" => {
                let mut inside = argument("#[name(\"a number\")]")?;
                self.name = Some(inside.string("a string")?.0);
                inside.expect_end()?;
            }
            "push" => {
                let mut inside = argument("#[push(mode)]")?;
                self.push = Some(inside.name("the name of a mode")?);
                inside.expect_end()?;
            }
            "level" => {
                let mut inside = argument("#[level(\"+\")]")?;
                self.level = Some(inside.operator()?);
                inside.expect_end()?;
            }
            "variant" => {
                let mut inside = argument("#[variant(Sum)]")?;
                self.variant = Some(inside.name("the name of a variant")?);
                inside.expect_end()?;
            }
            "recover" => {
                let code =
                    cursor.code(Delimiter::Parenthesis).filter(|group| !group.stream().is_empty());
                self.recover = Some(code.ok_or_else(|| usage("#[recover(fallback_value)]"))?);
            }
            // `#[greedy]` and the other flags take no argument.
            _ => {}
        }
        self.present.push(name);
        Ok(())
    }

    /// The names in `#[allow(unused_rule, clippy::all)]`.
    ///
    /// On the `mod` line, a name that resembles none of rd's warnings is a lint of rustc or Clippy, and is passed on to
    /// the generated module. One that does resemble a warning is reported as a misspelling.
    fn read_lints(&mut self, mut cursor: Cursor<'_>, place: Place) -> Parse<()> {
        let ours = Code::warning_names();
        while !cursor.is_empty() {
            let name = { cursor }.name("the name of a warning")?;
            let path = cursor.rust("the name of a warning", |ahead| ahead.at(","))?;
            // These lints of rustc would pass for misspellings of `unused_rule` and the like.
            let is_of_rustc = ["unused", "unused_mut", "unused_labels"].contains(&&*name.value);
            let near = nearest(&name.value, &ours).filter(|_| !is_of_rustc);
            if near == Some(&name.value) {
                self.allow.push(name);
            } else if near.is_none() && place == Place::Header {
                self.rust_lints.push(path);
            } else {
                let message = format!("there is no warning `{}`", name.value);
                let all: Vec<String> =
                    ours.iter().map(|warning| format!("`{warning}`")).collect_vec();
                return Err(Diagnostic::new(Code::UnknownAttribute, name.location, message)
                    .note(format!("the warnings are {}", list(&all, "and")))
                    .help("allow a lint of rustc or Clippy on the `mod` line")
                    .suggest(near.unwrap_or_default(), &ours));
            }
            if !cursor.eat(",") {
                break;
            }
        }
        cursor.expect_end()
    }
}

fn check_place(name: &Text, place: Place) -> Parse<()> {
    let Text { value, location, .. } = name;
    if matches!(&**value, "cfg" | "cfg_attr") {
        let message = format!("`#[{value}]` cannot stand inside a grammar");
        return Err(Diagnostic::new(Code::UnknownAttribute, *location, message)
            .note("the parser is planned as a whole, and a macro is not told what is configured")
            .help(
                "put it before `grammar!`, or guard an alternative: `&{ cfg!(feature = \"x\") }`",
            ));
    }
    let Some((_, places)) = ATTRIBUTES.iter().find(|(known, _)| known == value) else {
        let names: Vec<&str> = attribute_names().collect_vec();
        let fitting = ATTRIBUTES.iter().filter(|(_, places)| places.contains(&place));
        let fitting: Vec<String> = fitting.map(|(name, _)| format!("`#[{name}]`")).collect_vec();
        let fitting = if fitting.is_empty() { "none".to_owned() } else { list(&fitting, "and") };
        let message = format!("there is no attribute `#[{value}]`");
        return Err(Diagnostic::new(Code::UnknownAttribute, *location, message)
            .note(format!("{} takes {fitting}", place.describe()))
            .suggest(value, &names));
    };
    if places.contains(&place) {
        return Ok(());
    }
    let places: Vec<String> =
        places.iter().map(|fitting| fitting.describe().to_owned()).collect_vec();
    let message = format!("`#[{value}]` means nothing on {}", place.describe());
    Err(Diagnostic::new(Code::MisplacedAttribute, *location, message)
        .help(format!("put it before {}", list(&places, "or"))))
}
