//! The body of an ANTLR rule.

use rd_grammar::source::Extent;
use regex_syntax::hir::ClassUnicode;

use super::code::{self, Host};
use crate::import::model::{Alternative, Expr, Times};
use crate::import::patterns::sets;
use crate::import::read::escapes::{character_set, code_point, unescape};
use crate::import::read::scanner::Scanner;
use crate::import::report::{ReadResult, Remark, Report};

pub struct Elements<'a, 'b, 'c> {
    pub scanner: &'a mut Scanner<'b>,
    pub report: &'a mut Report<'c>,
    pub host: Host,
    /// The TODO comments for the code in a lexer rule. They go above the token, since a pattern cannot hold comments.
    pub comments: Vec<String>,
}

impl Elements<'_, '_, '_> {
    fn is_token(&self) -> bool {
        self.host == Host::Lexer
    }

    /// The alternatives and, for each, whether it has `<assoc=right>`.
    pub fn alternatives(&mut self) -> ReadResult<(Vec<Alternative>, Vec<bool>)> {
        let (mut alternatives, mut groups_right) = (Vec::new(), Vec::new());
        while alternatives.is_empty() || self.scanner.eat("|") {
            groups_right.push(self.options()?.contains("assoc=right"));
            let mut alternative = Alternative::default();
            while !matches!(self.scanner.peek(), None | Some('|' | ')' | ';' | '#' | '-')) {
                alternative.items.extend(self.element()?);
            }
            if self.scanner.eat("#") {
                let label =
                    self.scanner.word("").ok_or_else(|| self.scanner.expected("a label"))?;
                alternative.label = Some(label.to_owned());
            }
            alternatives.push(alternative);
        }
        Ok((alternatives, groups_right))
    }

    /// What stands in `<…>`, without white space.
    fn options(&mut self) -> ReadResult<String> {
        let start = self.scanner.rest();
        if self.scanner.sees("<") {
            self.scanner.code('<', '>')?;
        }
        Ok(start[..start.len() - self.scanner.rest().len()].split_whitespace().collect())
    }

    /// An item with its label and suffix, or an action, which gives none.
    fn element(&mut self) -> ReadResult<Option<Expr>> {
        if self.scanner.sees("{") {
            let comment = code::read(self.scanner, self.host, self.report)?;
            self.options()?;
            if self.is_token() {
                self.comments.extend(comment);
                return Ok(None);
            }
            return Ok(comment.map(Expr::Comment));
        }
        let label = self
            .scanner
            .attempt(|ahead| ahead.word("").filter(|_| ahead.eat("=") || ahead.eat("+=")));
        let mut item = self.atom()?;
        self.options()?;
        if let Some(times) = self.scanner.peek().and_then(Times::of) {
            self.scanner.advance(1);
            item = item.repeat(times, self.scanner.eat("?"));
        }
        Ok(Some(match (label, item) {
            (Some(label), Expr::Labelled(_, item)) => Expr::Labelled(label.into(), item),
            (Some(label), item) if !self.is_token() => Expr::Labelled(label.into(), Box::new(item)),
            (_, item) => item,
        }))
    }

    fn atom(&mut self) -> ReadResult<Expr> {
        let place = self.scanner.here();
        self.scanner.enter()?;
        let atom = match self.scanner.peek() {
            Some('\'') => self.literal()?,
            Some('[') if self.is_token() => {
                Expr::Set(character_set(self.scanner.delimited(']', true)?, place, code_point)?)
            }
            _ if self.scanner.eat(".") => Expr::Any,
            _ if self.scanner.eat("~") => Expr::Any.except(self.atom()?),
            _ if self.scanner.eat("(") => {
                self.block_prequel();
                let (alternatives, _) = self.alternatives()?;
                self.scanner.expect(")")?;
                Expr::choice(
                    alternatives.into_iter().map(|alternative| alternative.items).collect(),
                )
            }
            _ => {
                let name = self.scanner.word("");
                let name = name.ok_or_else(|| self.scanner.expected("an item, `|` or `;`"))?;
                if !self.is_token() && self.scanner.sees("[") {
                    let place = self.scanner.code('[', ']')?;
                    self.report.lose(place, "arguments, results and locals of rules are left out");
                }
                Expr::Name(name.to_owned())
            }
        };
        self.scanner.leave();
        Ok(atom)
    }

    /// `options { … } @init { … } :`, after the bracket of a group. ANTLR 4 ignores both.
    fn block_prequel(&mut self) {
        let opens = |ahead: &mut Scanner<'_>| {
            let is_named =
                ahead.eat_word("options") || (ahead.eat("@") && ahead.word("").is_some());
            is_named
                .then(|| ahead.code('{', '}').ok())?
                .filter(|_| ahead.sees(":") || ahead.sees("@"))
        };
        while self.scanner.attempt(opens).is_some() {}
        self.scanner.eat(":");
    }

    /// `'text'` or `'a'..'z'`
    fn literal(&mut self) -> ReadResult<Expr> {
        let start = self.scanner.here();
        let low = self.scanner.delimited('\'', true)?;
        if self.scanner.eat("..") {
            if !self.scanner.sees("'") {
                return Err(self.scanner.expected("the end of the range"));
            }
            let high = self.scanner.delimited('\'', true)?;
            let place = self.scanner.since(start);
            let (low, high) = (only(low, place)?, only(high, place)?);
            if high < low {
                return Err(Remark::new(place, "this range runs backwards"));
            }
            return Ok(Expr::Set(sets::range(low, high)));
        }
        let place = self.scanner.since(start);
        match unescape(low, place) {
            Ok(text) if text.is_empty() => Ok(Expr::empty()),
            Ok(text) => Ok(Expr::Literal(text)),
            // `'\uD83D'`, half a surrogate pair, occurs in no UTF-8 input, and so matches nothing.
            Err(fault) => only(low, place).map(|_| Expr::Set(ClassUnicode::empty())).or(Err(fault)),
        }
    }
}

/// The code point of a literal that must be exactly one character.
fn only(mut text: &str, place: Extent) -> ReadResult<u32> {
    let value = code_point(&mut text).filter(|_| text.is_empty());
    value.ok_or_else(|| Remark::new(place, "each end of a range must be one character"))
}
