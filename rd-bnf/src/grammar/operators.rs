//! Operators: the alternatives that a `precedence` table can group, and what it says of them.
//!
//! ```text
//! precedence { left "+"; right "^"; }
//! e ::= e "+" e | e "^" e | NUM;
//! ```
//!
//! `"+"` has level 1 and `"^"` level 2. Each operand is parsed with a minimum precedence, and takes only operators of
//! at least that level. The right operand of `"+"` gets 2, so it leaves the next `+` to its caller, and `1 + 2 + 3`
//! groups to the left. That of `"^"` gets 2 as well, which is its own level, so `^` groups to the right.

use super::{AlternativeId, Grammar, Production, RuleId, Symbol, TokenSet};
use crate::util::{Concat, Reduce};

/// A line of the `precedence` table. The loosest is 1; 0 is below them all.
pub type Level = u16;

/// How tightly an operator's production binds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Binding {
    /// The rule of its operands. That is the production's own rule, or one that can consist of just that: `e` for the
    /// production of `sum` in `e ::= sum | NUM; sum ::= e "+" e;`.
    pub operand: RuleId,
    /// Its level. After a left operand, the operator is taken only if this is at least the current minimum precedence.
    pub level: Level,
    /// The loosest level that its last operand may hold, if it ends with one.
    pub min_precedence: Option<Level>,
    /// Whether it is `nonassoc`, so that no operator of its own level may follow: `a < b < c` is an error.
    pub nonassoc: bool,
}

impl Binding {
    /// The level of the operators that must not follow it, as they are `nonassoc`.
    pub fn unchained(self) -> Option<Level> {
        self.min_precedence.filter(|_| self.nonassoc).map(|min_precedence| min_precedence - 1)
    }
}

/// An alternative that begins or ends with an operand. If its signs are on several levels, as in `e ("+" | "*") e`,
/// there is one of these for each level.
#[derive(Clone)]
pub struct Operator {
    /// The alternative.
    pub alternative: AlternativeId,
    /// As [`Binding::operand`].
    pub operand: RuleId,
    /// Whether it begins with an operand.
    pub has_left: bool,
    /// Whether it can end with one.
    pub has_right: bool,
    /// Whether it is plainly an operator, so that messages may recommend a `precedence` table for it.
    /// `"fun" NAME "=>" e` in a rule of its own is not, nor is `"if" e "then" e ("else" e)?`.
    pub is_plain: bool,
    /// Its *signs*: the tokens by which it is looked up in the table, such as `"+"` for `e "+" e`.
    pub signs: TokenSet,
    /// Whether the table has it.
    pub has_level: bool,
}

impl Grammar {
    /// The pairs of operators that compete for an operand with no table to say which gets it. The first
    /// ends with that operand, and the second begins with it: `"-" e` and `e "!"`.
    pub fn ungrouped(&self) -> impl Iterator<Item = (&Operator, &Operator)> {
        let seconds = self.operators.iter().filter(|operator| operator.has_left);
        seconds.concat_map(|second| self.rivals(second).map(move |first| (first, second)))
    }

    /// Whether an alternative is the second of an [ungrouped](Self::ungrouped) pair of plain operators.
    pub fn lacks_table(&self, alternative: AlternativeId) -> bool {
        let mut own = self
            .operators
            .iter()
            .filter(|operator| operator.has_left && operator.alternative == alternative);
        own.any(|second| self.rivals(second).any(|first| first.is_plain))
    }

    fn rivals<'a>(&'a self, second: &'a Operator) -> impl Iterator<Item = &'a Operator> {
        self.operators.iter().filter(|first| {
            first.has_right
                && first.operand == second.operand
                && !(first.has_level && second.has_level)
        })
    }
}

impl Production {
    /// The minimum precedence of its last operand, if it is an operator that has one.
    pub fn min_precedence(&self) -> Option<Level> {
        self.binding.and_then(|binding| binding.min_precedence)
    }

    /// The minimum precedence of the operand at a position, if that has one.
    pub fn min_precedence_at(&self, position: usize) -> Option<Level> {
        let inner = self
            .inner_min_precedences
            .iter()
            .filter(|&&(at, _)| at == position)
            .map(|&(_, min_precedence)| min_precedence);
        inner
            .followed_by(self.min_precedence().filter(|_| self.last_position() == Some(position)))
            .least()
    }

    /// Its level, if it begins with its operand, as an infix or postfix operator does.
    pub fn left_level(&self) -> Option<Level> {
        let binding = self.binding?;
        (self.symbols.first() == Some(&Symbol::Rule(binding.operand))).then_some(binding.level)
    }

    /// Where a `#[backtrack]` attempt at this production stops: before an operand that the
    /// `precedence` table governs, or else at its end.
    pub fn attempt_end(&self) -> usize {
        let last = self.min_precedence().and_then(|_| self.last_position());
        self.inner_min_precedences
            .iter()
            .map(|&(position, _)| position)
            .followed_by(last)
            .least()
            .unwrap_or(self.symbols.len())
    }
}
