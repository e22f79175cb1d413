//! Reads the regular expressions of a grammar of characters.

use rd_bnf::util::{PushAll, Reduce};
use regex_syntax::ast::{self, Ast, Visitor};
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::syntax::MAX_COUNT;

/// Parses a regular expression that rules can spell, or says why they cannot.
pub fn parse_regex(text: &str) -> Result<Hir, String> {
    let hir = regex_syntax::parse(text).map_err(|error| {
        let (cause, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
            _ => return error.to_string(),
        };
        format!("{cause}, at character {}", text[..span.start.offset].chars().tally() + 1)
    })?;
    parts(&hir).into_iter().find_map(fault).map_or(Ok(hir), Err)
}

fn fault(part: &Hir) -> Option<String> {
    Some(match part.kind() {
        HirKind::Look(_) => "rules cannot spell `^`, `$` or `\\b`; use a guard, such as `!r\"\\w\"`".into(),
        HirKind::Class(class) if class.is_empty() => "a class in it holds no character".into(),
        HirKind::Repetition(repetition) if !repetition.greedy => {
            "rules cannot spell a lazy repetition such as `*?`; write `*`, which stops wherever it must".into()
        }
        HirKind::Repetition(repetition) if repetition.max.unwrap_or(repetition.min) > MAX_COUNT => {
            format!("a count in it is more than {MAX_COUNT}")
        }
        _ => return None,
    })
}

/// A pattern and all that it holds.
pub(super) fn parts(hir: &Hir) -> Vec<&Hir> {
    let (mut parts, mut next) = (vec![hir], 0);
    while let Some(&part) = parts.get(next) {
        parts.push_all(part.kind().subs());
        next += 1;
    }
    parts
}

/// The classes that a regular expression spells out, as `[0-9]` and `\s`, each with that text.
pub(super) fn written_classes(text: &str) -> Vec<(Class, &str)> {
    let tree = ast::parse::Parser::new().parse(text);
    let found =
        tree.ok().and_then(|tree| ast::visit(&tree, Classes { text, found: Vec::new() }).ok());
    found.unwrap_or_default()
}

struct Classes<'a> {
    text: &'a str,
    found: Vec<(Class, &'a str)>,
}

impl<'a> Visitor for Classes<'a> {
    type Output = Vec<(Class, &'a str)>;
    type Err = ();

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        if let Ast::ClassBracketed(_) | Ast::ClassPerl(_) | Ast::ClassUnicode(_) | Ast::Dot(_) = ast
        {
            let text = &self.text[ast.span().start.offset..ast.span().end.offset];
            if let Ok(HirKind::Class(class)) = regex_syntax::parse(text).map(Hir::into_kind) {
                self.found.push((class, text));
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Self::Output, ()> {
        Ok(self.found)
    }
}
