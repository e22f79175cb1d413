//! The pieces that rules and tokens are made of.

use std::collections::BTreeSet;

use regex_syntax::hir::ClassUnicode;

/// A piece of a rule, or of a token before it becomes a pattern.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Name(String),
    Literal(String),
    /// This very text, in a grammar whose literals ignore letter case.
    Exact(String),
    /// One of these characters.
    Set(ClassUnicode),
    /// Any one character or, in a rule, any one token.
    Any,
    /// Alternatives, each a sequence.
    Choice(Vec<Vec<Expr>>),
    Repeat {
        item: Box<Expr>,
        times: Times,
        lazy: bool,
    },
    /// The first, where the second does not match.
    Except(Box<Expr>, Box<Expr>),
    /// Nothing, where this does not match.
    Not(Box<Expr>),
    Labelled(String, Box<Expr>),
    /// Nothing. It tells the reader what the source has here.
    Comment(String),
}

/// `?`, `*`, `+` or a count
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Times {
    Optional,
    Any,
    Some,
    /// The fewest and, unless there may be any number, the most.
    Count(u32, Option<u32>),
}

impl Times {
    /// The fewest and the most.
    pub fn bounds(self) -> (u32, Option<u32>) {
        match self {
            Self::Optional => (0, Some(1)),
            Self::Any => (0, None),
            Self::Some => (1, None),
            Self::Count(min, max) => (min, max),
        }
    }

    pub fn of(mark: char) -> Option<Self> {
        match mark {
            '?' => Some(Self::Optional),
            '*' => Some(Self::Any),
            '+' => Some(Self::Some),
            _ => None,
        }
    }
}

impl Expr {
    pub fn empty() -> Self {
        Self::Choice(vec![Vec::new()])
    }

    /// The guard `&end_of_input`: no token comes.
    pub fn at_end() -> Self {
        Self::Not(Box::new(Self::Any))
    }

    /// A choice, without brackets that say nothing.
    pub fn choice(mut alternatives: Vec<Vec<Self>>) -> Self {
        match &mut alternatives[..] {
            [only] if only.len() == 1 && !only[0].is_comment() => only.remove(0),
            _ => Self::Choice(alternatives),
        }
    }

    /// A repetition. That of another becomes one, so that suffixes do not pile up.
    pub fn repeat(self, times: Times, lazy: bool) -> Self {
        let is_count = |times| matches!(times, Times::Count(..));
        match self {
            Self::Repeat { item, times: inner, lazy: false }
                if !lazy && !is_count(inner) && !is_count(times) =>
            {
                Self::Repeat { item, times: if inner == times { times } else { Times::Any }, lazy }
            }
            item => Self::Repeat { item: Box::new(item), times, lazy },
        }
    }

    pub fn except(self, excluded: Self) -> Self {
        Self::Except(Box::new(self), Box::new(excluded))
    }

    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_comment(&self) -> bool {
        matches!(self, Self::Comment(_))
    }

    pub fn unlabelled(&self) -> &Self {
        match self {
            Self::Labelled(_, item) => item,
            item => item,
        }
    }

    /// Whether it can match nothing, given the rules that can.
    pub fn is_nullable(&self, rules: &BTreeSet<String>) -> bool {
        match self.unlabelled() {
            Self::Name(name) => rules.contains(name),
            Self::Choice(alternatives) => {
                alternatives.iter().any(|items| items.iter().all(|item| item.is_nullable(rules)))
            }
            Self::Repeat { item, times, .. } => times.bounds().0 == 0 || item.is_nullable(rules),
            Self::Comment(_) | Self::Not(_) => true,
            _ => false,
        }
    }

    /// The single items that it is a choice of, or itself.
    pub fn options(&self) -> Vec<&Self> {
        match self.unlabelled() {
            Self::Choice(alternatives) if alternatives.iter().all(|items| items.len() == 1) => {
                alternatives.iter().flatten().flat_map(Self::options).collect()
            }
            item => vec![item],
        }
    }

    /// Itself and all that it holds, in written order.
    pub fn pieces(&self) -> Vec<&Self> {
        let (mut pieces, mut pending) = (Vec::new(), vec![self]);
        while let Some(piece) = pending.pop() {
            pieces.push(piece);
            match piece {
                Self::Choice(alternatives) => pending.extend(alternatives.iter().flatten().rev()),
                Self::Repeat { item, .. } | Self::Labelled(_, item) | Self::Not(item) => {
                    pending.push(item);
                }
                Self::Except(item, excluded) => pending.extend([&**excluded, item]),
                Self::Name(_)
                | Self::Literal(_)
                | Self::Exact(_)
                | Self::Set(_)
                | Self::Any
                | Self::Comment(_) => {}
            }
        }
        pieces
    }

    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        match self {
            Self::Choice(alternatives) => {
                alternatives.iter_mut().flatten().for_each(|item| item.rewrite(change));
            }
            Self::Repeat { item, .. } | Self::Labelled(_, item) | Self::Not(item) => {
                item.rewrite(change);
            }
            Self::Except(item, excluded) => {
                item.rewrite(change);
                excluded.rewrite(change);
            }
            Self::Name(_)
            | Self::Literal(_)
            | Self::Exact(_)
            | Self::Set(_)
            | Self::Any
            | Self::Comment(_) => {}
        }
        change(self);
    }
}
