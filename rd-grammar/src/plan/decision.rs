//! Making, changing and reading the tree of one decision.

use super::Decision;
use crate::grammar::{TokenId, TokenSet};
use crate::util::CollectVec;

impl Decision {
    /// A look at a token, unless there is nothing to tell apart.
    pub(super) fn peek(depth: usize, arms: Vec<(TokenSet, Self)>, otherwise: Self) -> Self {
        if arms.is_empty() {
            otherwise
        } else {
            Self::Peek { depth, arms, otherwise: Box::new(otherwise) }
        }
    }

    /// One arm for the tokens that lead to equal decisions.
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

    /// The decision for a `split` token, whose `rest` is the second token that this one sees.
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
            Self::Take(_) | Self::Fail | Self::Climb { .. } => self,
        }
    }

    /// Puts in place of each move what `replace` gives for it, if anything.
    pub(super) fn replace_moves(&mut self, replace: &dyn Fn(usize) -> Option<Self>) {
        match self {
            Self::Take(at) => {
                if let Some(replacement) = replace(*at) {
                    *self = replacement;
                }
            }
            Self::Peek { arms, otherwise, .. } => {
                for (_, arm) in arms {
                    arm.replace_moves(replace);
                }
                otherwise.replace_moves(replace);
            }
            Self::Guard { then, otherwise, .. } => {
                then.replace_moves(replace);
                otherwise.replace_moves(replace);
            }
            Self::Fail | Self::Climb { .. } => {}
        }
    }

    /// The moves at its leaves, once for each leaf.
    pub(crate) fn moves(&self) -> Vec<usize> {
        let mut moves = Vec::new();
        self.add_moves(&mut moves);
        moves
    }

    fn add_moves(&self, moves: &mut Vec<usize>) {
        match self {
            Self::Take(at) => moves.push(*at),
            Self::Fail => {}
            Self::Peek { arms, otherwise, .. } => {
                for (_, arm) in arms {
                    arm.add_moves(moves);
                }
                otherwise.add_moves(moves);
            }
            Self::Guard { then, otherwise, .. } => {
                then.add_moves(moves);
                otherwise.add_moves(moves);
            }
            Self::Climb { then, otherwise, .. } => moves.extend_from_slice(&[*then, *otherwise]),
        }
    }
}
