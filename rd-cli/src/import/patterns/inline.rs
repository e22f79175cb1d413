//! Writes a token out as one regular expression, with the rules that it uses in their places.

use std::collections::BTreeMap;

use regex_syntax::hir::{ClassUnicode, Hir, Look};

use super::dfa::Dfa;
use super::plain::plain;
use super::{MAX_SIZE, TooLarge, choice, is_void, repeat, sequence, sets, size};
use crate::import::model::Expr;

/// How deep the pieces of a pattern may nest, for the same reason as `MAX_DEPTH` in `eliminate`.
const MAX_DEPTH: usize = 120;
/// How deep a rule that uses itself is written out, at most. The value is arbitrary, and the depth reached is reported.
const MAX_UNROLLING: usize = 8;
/// A rule that uses itself is written out less deep if its pattern would have more pieces than this, so that a person
/// can still read it.
const COMFORTABLE_SIZE: usize = 300;

/// The rules that tokens may use, each with whether it ignores letter case.
pub struct Inliner<'a>(pub BTreeMap<&'a str, (Expr, bool)>);

/// A token as one expression.
pub struct Inlined {
    pub hir: Hir,
    /// If a rule uses itself, the depth at which it was cut off.
    pub unrolled: Option<usize>,
    /// The names that stand for no rule, and so match nothing.
    pub undefined: Vec<String>,
    /// Whether it uses `EOF`.
    pub sees_end: bool,
}

struct Pass<'a> {
    rules: &'a Inliner<'a>,
    open: Vec<&'a str>,
    copies: usize,
    depth: usize,
    work: usize,
    result: Inlined,
}

impl Inliner<'_> {
    pub fn inline(&self, expr: &Expr, ignore_case: bool) -> Result<Inlined, TooLarge> {
        let mut best = self.pass(expr, ignore_case, 1)?;
        for copies in 2..=MAX_UNROLLING {
            if best.unrolled.is_none() {
                break;
            }
            match self.pass(expr, ignore_case, copies) {
                Ok(deeper) if is_comfortable(&deeper.hir) => best = deeper,
                _ => break,
            }
        }
        Ok(best)
    }

    fn pass(&self, expr: &Expr, ignore_case: bool, copies: usize) -> Result<Inlined, TooLarge> {
        let result =
            Inlined { hir: Hir::empty(), unrolled: None, undefined: Vec::new(), sees_end: false };
        let mut pass = Pass { rules: self, open: Vec::new(), copies, depth: 0, work: 0, result };
        let hir = pass.convert(expr, ignore_case)?;
        Ok(Inlined { hir, ..pass.result })
    }
}

fn is_comfortable(hir: &Hir) -> bool {
    size(hir) <= COMFORTABLE_SIZE
        && plain(hir).is_ok_and(|greedy| size(&greedy) <= COMFORTABLE_SIZE)
}

impl<'a> Pass<'a> {
    fn convert(&mut self, expr: &'a Expr, ignore_case: bool) -> Result<Hir, TooLarge> {
        self.depth += 1;
        self.spend(1)?;
        let set = |set: &ClassUnicode| {
            sets::pattern(if ignore_case { sets::in_any_case(set) } else { set.clone() })
        };
        let hir = match expr {
            Expr::Name(name) => self.name(name)?,
            Expr::Literal(text) => {
                self.spend(text.len())?;
                sequence(text.chars().map(|character| set(&sets::one(character))).collect())
            }
            Expr::Exact(text) => Hir::literal(text.as_bytes()),
            Expr::Set(characters) => set(characters),
            Expr::Any => sets::pattern(sets::all()),
            Expr::Choice(alternatives) => {
                let mut options = Vec::new();
                for items in alternatives {
                    let parts = items.iter().map(|item| self.convert(item, ignore_case));
                    options.push(sequence(parts.collect::<Result<_, _>>()?));
                }
                choice(options)
            }
            Expr::Repeat { item, times, lazy } => {
                let (item, (min, max)) = (self.convert(item, ignore_case)?, times.bounds());
                match (is_void(&item), min > 0) {
                    (true, true) => item,
                    (true, false) => Hir::empty(),
                    _ => repeat(item, min, max, !lazy),
                }
            }
            Expr::Except(item, excluded) => {
                let item = self.convert(item, ignore_case)?;
                let excluded = self.convert(excluded, ignore_case)?;
                self.difference(&item, &excluded)?
            }
            Expr::Labelled(_, item) => self.convert(item, ignore_case)?,
            // Only rules have guards and comments.
            Expr::Not(_) | Expr::Comment(_) => Hir::empty(),
        };
        self.depth -= 1;
        Ok(hir)
    }

    fn name(&mut self, name: &'a str) -> Result<Hir, TooLarge> {
        let Some((body, ignore_case)) = self.rules.0.get(name) else {
            if name == "EOF" {
                self.result.sees_end = true;
                return Ok(Hir::look(Look::End));
            }
            self.result.undefined.push(name.to_owned());
            return Ok(Hir::fail());
        };
        if self.open.iter().filter(|&&open| open == name).count() == self.copies {
            self.result.unrolled = Some(self.copies);
            return Ok(Hir::fail());
        }
        self.open.push(name);
        let hir = self.convert(body, *ignore_case);
        self.open.pop();
        hir
    }

    fn difference(&mut self, item: &Hir, excluded: &Hir) -> Result<Hir, TooLarge> {
        if let (Some(mut set), Some(excluded)) = (sets::of(item), sets::of(excluded)) {
            set.difference(&excluded);
            return Ok(sets::pattern(set));
        }
        let hir = Dfa::new(item, excluded)?.to_pattern()?;
        self.spend(size(&hir) + MAX_SIZE / 50)?;
        Ok(hir)
    }

    fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.work += work;
        if self.work > MAX_SIZE || self.depth > MAX_DEPTH { Err(TooLarge) } else { Ok(()) }
    }
}
