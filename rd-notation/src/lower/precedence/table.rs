//! Looks operators up in the `precedence` table, and notes which entries are used.

use rd_bnf::grammar::{Binding, Level, RuleId, TokenId, TokenSet};
use rd_bnf::util::{CollectVec, Reduce};

use super::operands::Form;
use crate::lower::tokens::Tokens;
use crate::syntax::ast::{File, Fixity, Operator};

pub(super) struct Table<'a> {
    entries: Vec<Entry<'a>>,
    tokens: &'a Tokens,
}

struct Entry<'a> {
    operator: &'a Operator,
    token: Option<TokenId>,
    level: Level,
    fixity: Fixity,
    is_used: bool,
    /// For each form without `#[level]` whose sign this is, the rule of its left operand, if it has one.
    signs_of: Vec<Option<RuleId>>,
}

impl<'a> Table<'a> {
    pub fn new(file: &'a File, tokens: &'a Tokens) -> Self {
        let mut entries = Vec::new();
        for (level, line) in (1..Level::MAX).zip(&file.precedence) {
            for operator in &line.operators {
                let (token, fixity, signs_of) =
                    (tokens.operator(operator), line.fixity, Vec::new());
                entries.push(Entry { operator, token, level, fixity, is_used: false, signs_of });
            }
        }
        Self { entries, tokens }
    }

    pub fn unused(&self) -> Vec<Operator> {
        self.entries
            .iter()
            .filter(|entry| !entry.is_used)
            .map(|entry| entry.operator.clone())
            .collect_vec()
    }

    pub fn has_any(&self, tokens: &TokenSet) -> bool {
        self.entries.iter().any(|entry| entry.token.is_some_and(|token| tokens.contains(token)))
    }

    /// The binding of a form whose operator is `token`.
    pub fn of_sign(&mut self, token: TokenId, form: &Form) -> Option<Binding> {
        let at = self.find(form, &|entry| entry.token == Some(token))?;
        self.entries[at].signs_of.push(form.has_left.then_some(form.operand));
        Some(self.bind(at, form))
    }

    /// The binding that `#[level(name)]` gives.
    pub fn of_mark(&mut self, name: &Operator, form: &Form) -> Option<Binding> {
        let token = self.tokens.operator(name);
        let is_named = |entry: &Entry<'_>| {
            entry.token == token
                && (token.is_some() || entry.operator.text().value == name.text().value)
        };
        Some(self.bind(self.find(form, &is_named)?, form))
    }

    /// The level by which a form with a `#[level]` is taken where it begins with `token`.
    pub fn first_token_level(&self, token: TokenId, form: &Form) -> Option<Level> {
        Some(self.entries[self.first_token(token, form)?].level)
    }

    pub fn use_first_token(&mut self, token: TokenId, form: &Form) {
        if let Some(at) = self.first_token(token, form) {
            self.entries[at].is_used = true;
        }
    }

    /// The entry for the token after the left operand of a form with a `#[level]`. If forms without one use the entry,
    /// but none of them after this same operand, it is there for a prefix operator or for another rule, and does not
    /// apply.
    fn first_token(&self, token: TokenId, form: &Form) -> Option<usize> {
        let is_wanted = |entry: &Entry<'_>| entry.token == Some(token);
        let as_postfix = || self.find(&Form { has_right: false, ..*form }, &is_wanted);
        let at = self.find(form, &is_wanted).or_else(as_postfix)?;
        let signs_of = &self.entries[at].signs_of;
        (signs_of.is_empty() || signs_of.contains(&Some(form.operand))).then_some(at)
    }

    /// The wanted entry that fits a form best. `"-"` may be listed twice: `"-" e` then takes the `prefix` line, and
    /// `e "-" e` the `left` one.
    fn find(&self, form: &Form, is_wanted: &dyn Fn(&Entry<'_>) -> bool) -> Option<usize> {
        let rank = |entry: &Entry<'_>| match (entry.fixity, form.has_left, form.has_right) {
            (Fixity::Prefix, false, _) | (Fixity::Postfix, true, false) => Some(0),
            // `e "[" (e "]" | ":" e)` ends in an operand only sometimes.
            (Fixity::Postfix, true, true) if form.is_in_group => Some(2),
            (Fixity::Prefix | Fixity::Postfix, _, _) => None,
            _ => Some(1),
        };
        let wanted = self.entries.iter().enumerate().filter(|(_, entry)| is_wanted(entry));
        wanted.filter_map(|(at, entry)| Some((rank(entry)?, at))).least().map(|(_, at)| at)
    }

    fn bind(&mut self, at: usize, form: &Form) -> Binding {
        let Entry { level, fixity, is_used, .. } = &mut self.entries[at];
        *is_used = true;
        let groups_rightwards = matches!(fixity, Fixity::Right | Fixity::Prefix);
        let has_right = form.has_right && *fixity != Fixity::Postfix;
        Binding {
            operand: form.operand,
            level: *level,
            min_precedence: has_right.then_some(*level + Level::from(!groups_rightwards)),
            nonassoc: *fixity == Fixity::Nonassoc,
        }
    }
}
