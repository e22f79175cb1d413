//! A grammar on its way from another notation to ours. Names are as the source spells them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::grammar::Pattern;
use rd_grammar::source::Extent;
use rd_grammar::syntax::ast::Fixity;

pub use super::expr::{Expr, Times};

/// How many rules are considered for the entry: the first, the unused ones, then the others.
const MAX_ENTRIES: usize = 100;

#[derive(Default)]
pub struct Grammar {
    /// The name that the source gives it, if any.
    pub name: Option<String>,
    pub comments: Vec<String>,
    pub ignore_case: bool,
    pub no_skip: bool,
    pub characters: bool,
    pub ordered: bool,
    /// Those of the main mode first, then mode by mode.
    pub tokens: Vec<Token>,
    /// Loosest first.
    pub precedence: Vec<Level>,
    pub rules: Vec<Rule>,
}

#[derive(Clone)]
pub struct Token {
    pub head: Head,
    pub pattern: Pattern,
    pub ignore_case: bool,
    pub effects: Effects,
    /// The token of the source that this is a further pattern of. Messages call it by that name.
    pub twin_of: Option<String>,
}

/// What rules and tokens share.
#[derive(Clone)]
pub struct Head {
    pub name: String,
    pub origin: Extent,
    /// The lines of the comments before and inside the declaration.
    pub comments: Vec<String>,
}

/// Where a token applies and what matching it does. `main` names the main mode.
#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    pub skip: bool,
    pub mode: Option<String>,
    pub push: Option<String>,
    pub pop: bool,
    /// No rule takes the token. It is there so that no other pattern gets its text.
    pub is_error: bool,
}

/// A line of the `precedence` table.
pub struct Level {
    pub fixity: Fixity,
    pub operators: Vec<Expr>,
}

#[derive(Clone)]
pub struct Rule {
    pub head: Head,
    pub leaf: bool,
    pub public: bool,
    pub greedy: bool,
    pub ordered: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Default)]
pub struct Alternative {
    pub level: Option<Expr>,
    pub items: Vec<Expr>,
    /// The name that the source gives it.
    pub label: Option<String>,
}

impl Grammar {
    /// Calls `change` on every piece of every rule, inner pieces first.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        self.rules.iter_mut().for_each(|rule| rule.rewrite(change));
    }

    /// The names that rules use, other than each its own.
    pub fn used_names(&self) -> BTreeSet<String> {
        let others = |rule: &Rule| {
            let names = rule.names().into_iter().filter(|&name| name != rule.head.name);
            names.map(str::to_owned).collect::<Vec<_>>()
        };
        self.rules.iter().flat_map(others).collect()
    }

    /// The names of the rules that can match nothing.
    pub fn nullable(&self) -> BTreeSet<String> {
        let bodies: Vec<Expr> = self.rules.iter().map(Rule::body).collect();
        let (mut nullable, mut grew) = (BTreeSet::new(), true);
        while std::mem::take(&mut grew) {
            for (rule, body) in self.rules.iter().zip(&bodies).rev() {
                grew |= body.is_nullable(&nullable) && nullable.insert(rule.head.name.clone());
            }
        }
        nullable
    }

    /// The first of the rules that lead to the most others.
    pub fn likely_entry(&self) -> usize {
        let uses: BTreeMap<_, _> =
            self.rules.iter().map(|rule| (rule.head.name.as_str(), rule.names())).collect();
        let reach = |&at: &usize| {
            let used = |name| uses[name].iter().copied().filter(|callee| uses.contains_key(callee));
            reachable([self.rules[at].head.name.as_str()], used).len()
        };
        let used = self.used_names();
        let mut rules: Vec<usize> = (0..self.rules.len()).collect();
        rules.sort_by_key(|&at| at > 0 && used.contains(&self.rules[at].head.name));
        rules.into_iter().take(MAX_ENTRIES).min_by_key(|at| Reverse(reach(at))).unwrap_or(0)
    }

    /// The literals of rules, and those of tokens.
    pub fn all_literals(&self) -> BTreeSet<String> {
        let declared = self.tokens.iter().filter_map(|token| match &token.pattern {
            Pattern::Literal(text) => Some(text.clone()),
            _ => None,
        });
        declared.chain(self.literals()).collect()
    }

    /// The literals that rules spell out, each once, in written order.
    pub fn literals(&self) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let pieces = self.rules.iter().flat_map(Rule::pieces);
        let literals = pieces.filter_map(|piece| match piece {
            Expr::Literal(text) if seen.insert(text) => Some(text.clone()),
            _ => None,
        });
        literals.collect()
    }
}

impl Head {
    pub fn new(name: impl Into<String>, origin: Extent) -> Self {
        Self { name: name.into(), origin, comments: Vec::new() }
    }
}

impl Token {
    /// The skip of a grammar in which line ends count.
    pub fn spaces(origin: Extent) -> Self {
        let effects = Effects { skip: true, ..Effects::default() };
        let pattern = Pattern::Regex(r"[ \t\r]+".into());
        Self { head: Head::new("", origin), pattern, ignore_case: false, effects, twin_of: None }
    }

    pub fn literal(head: Head, text: impl Into<String>) -> Self {
        let pattern = Pattern::Literal(text.into());
        Self { head, pattern, ignore_case: false, effects: Effects::default(), twin_of: None }
    }
}

impl Rule {
    pub fn new(head: Head, alternatives: Vec<Vec<Expr>>) -> Self {
        let alternatives = alternatives.into_iter().map(Alternative::of).collect();
        Self { head, leaf: false, public: false, greedy: false, ordered: false, alternatives }
    }

    /// Its alternatives as one expression.
    pub fn body(&self) -> Expr {
        Expr::choice(
            self.alternatives.iter().map(|alternative| alternative.items.clone()).collect(),
        )
    }

    /// Whether an operator that follows it could belong to it or to its last operand.
    pub fn has_operators(&self) -> bool {
        let operands =
            || self.alternatives.iter().map(|alternative| alternative.operands(&self.head.name));
        operands().any(|sides| sides.0) && operands().any(|sides| sides.1)
    }

    /// All its pieces, at any depth, in written order.
    pub fn pieces(&self) -> Vec<&Expr> {
        self.alternatives
            .iter()
            .flat_map(|alternative| &alternative.items)
            .flat_map(Expr::pieces)
            .collect()
    }

    pub fn names(&self) -> Vec<&str> {
        self.pieces().into_iter().filter_map(Expr::name).collect()
    }

    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        let items = self.alternatives.iter_mut().flat_map(|alternative| &mut alternative.items);
        items.for_each(|item| item.rewrite(change));
    }
}

impl Alternative {
    pub fn of(items: Vec<Expr>) -> Self {
        Self { items, ..Self::default() }
    }

    /// Its items, without comments.
    pub fn symbols(&self) -> Vec<&Expr> {
        self.items.iter().filter(|item| !item.is_comment()).collect()
    }

    /// Whether it starts, and whether it ends, with the rule of this name. That name alone does
    /// neither.
    pub fn operands(&self, rule: &str) -> (bool, bool) {
        let is_own = |item: &Expr| item.unlabelled().name() == Some(rule);
        match self.symbols()[..] {
            [first, .., last] => (is_own(first), is_own(last)),
            _ => (false, false),
        }
    }
}

/// The `roots`, and all names that `next` leads to from them.
pub fn reachable<'a, I: IntoIterator<Item = &'a str>>(
    roots: impl IntoIterator<Item = &'a str>,
    next: impl Fn(&'a str) -> I,
) -> BTreeSet<&'a str> {
    let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
    while let Some(name) = pending.pop() {
        if seen.insert(name) {
            pending.extend(next(name));
        }
    }
    seen
}
