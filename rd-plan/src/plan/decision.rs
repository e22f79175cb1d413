//! Making, changing and reading the tree of one decision.

use rd_bnf::grammar::{TokenId, TokenSet};
use rd_bnf::util::{CollectVec, Concat};

use super::Decision;

impl Decision {
    /// A look at a token, unless there is nothing to tell apart.
    pub(super) fn peek(depth: usize, arms: Vec<(TokenSet, Self)>, otherwise: Self) -> Self {
        if arms.is_empty() {
            otherwise
        } else {
            Self::Peek { depth, arms, otherwise: Box::new(otherwise) }
        }
    }

    /// A prediction between moves, unless there is only one.
    pub(super) fn predict(moves: &[usize]) -> Self {
        match *moves {
            [only] => Self::Take(only),
            _ => Self::Predict(moves.iter().map(|&index| Self::Take(index)).collect_vec()),
        }
    }

    /// The decisions right under it.
    pub fn arms(&self) -> Vec<&Self> {
        match self {
            Self::Take(_) | Self::Fail => Vec::new(),
            Self::Peek { arms, otherwise, .. } => {
                arms.iter().map(|(_, arm)| arm).followed_by([&**otherwise]).collect_vec()
            }
            Self::Guard { then, otherwise, .. } | Self::Climb { then, otherwise, .. } => {
                vec![then, otherwise]
            }
            Self::Predict(arms) => arms.iter().collect_vec(),
        }
    }

    pub(super) fn arms_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Take(_) | Self::Fail => Vec::new(),
            Self::Peek { arms, otherwise, .. } => {
                arms.iter_mut().map(|(_, arm)| arm).followed_by([&mut **otherwise]).collect_vec()
            }
            Self::Guard { then, otherwise, .. } | Self::Climb { then, otherwise, .. } => {
                vec![then, otherwise]
            }
            Self::Predict(arms) => arms.iter_mut().collect_vec(),
        }
    }

    /// Whether it, or any decision under it, is wanted.
    pub fn any(&self, is_wanted: &dyn Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.arms().into_iter().any(|arm| arm.any(is_wanted))
    }

    /// Whether it may come to a prediction.
    pub fn predicts(&self) -> bool {
        self.any(&|decision| matches!(decision, Self::Predict(_)))
    }

    /// Groups tokens that lead to equal decisions into one arm.
    pub(super) fn gather(choices: Vec<(TokenId, Self)>) -> Vec<(TokenSet, Self)> {
        let mut arms: Vec<(TokenSet, Self)> = Vec::new();
        for (token, decision) in choices {
            match arms.iter_mut().find(|(_, known)| *known == decision) {
                Some((tokens, _)) => drop(tokens.insert(token)),
                None => arms.push((TokenSet::of(token), decision)),
            }
        }
        arms
    }

    /// What is left to decide when this token is the next.
    pub(super) fn knowing_first(&self, token: TokenId) -> &Self {
        let Self::Peek { depth: 0, arms, otherwise } = self else { return self };
        arms.iter().find(|(tokens, _)| tokens.contains(token)).map_or(otherwise, |(_, arm)| arm)
    }

    /// Adapts the decision for the first part of a `split` token to the whole token. For `>>`, the
    /// decision for `>` is used, with `rest` as its second token. That is no token of the input, so a
    /// peek at it is answered here, and each deeper peek looks one token less far.
    pub(super) fn knowing_second(self, rest: TokenId) -> Self {
        let known = |inner: Box<Self>| Box::new(inner.knowing_second(rest));
        match self {
            Self::Peek { depth: 1, arms, otherwise } => {
                let arm = arms.into_iter().find(|(tokens, _)| tokens.contains(rest));
                arm.map_or(*otherwise, |(_, arm)| arm).knowing_second(rest)
            }
            Self::Peek { depth, arms, otherwise } => {
                let arms = arms.into_iter().map(|(tokens, arm)| (tokens, arm.knowing_second(rest)));
                Self::Peek {
                    depth: depth - 1,
                    arms: arms.collect_vec(),
                    otherwise: known(otherwise),
                }
            }
            Self::Guard { guard, then, otherwise } => {
                Self::Guard { guard, then: known(then), otherwise: known(otherwise) }
            }
            Self::Predict(arms) => {
                Self::Predict(arms.into_iter().map(|arm| arm.knowing_second(rest)).collect_vec())
            }
            Self::Take(_) | Self::Fail | Self::Climb { .. } => self,
        }
    }

    /// Replaces each `Take` by the decision that `replace` gives for its move, if it gives one.
    pub(super) fn replace_moves(&mut self, replace: &dyn Fn(usize) -> Option<Self>) {
        match self {
            Self::Take(index) => {
                if let Some(replacement) = replace(*index) {
                    *self = replacement;
                }
            }
            _ => self.arms_mut().into_iter().for_each(|arm| arm.replace_moves(replace)),
        }
    }

    /// The moves at its leaves, once for each leaf.
    pub fn moves(&self) -> Vec<usize> {
        match self {
            Self::Take(index) => vec![*index],
            _ => self.arms().into_iter().concat_map(Self::moves).collect_vec(),
        }
    }
}
