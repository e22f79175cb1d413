//! The choices that a parser leaves to run time, each with an input that needs it.

use rd_bnf::grammar::{NodeId, TokenSet};
use rd_bnf::util::{CollectVec, MapBoth, Order};
use rd_emit::Compiled;

use super::contrast::Contrast;
use super::distances::Distances;
use super::fixes::Draft;
use super::report::Report;
use super::rule_of;
use super::search::Searcher;
use super::words::Words;

/// A choice that is made by reading ahead.
pub struct Prediction {
    /// The written rule in which it is made.
    pub rule: NodeId,
    /// The next tokens on which it is.
    pub tokens: TokenSet,
    /// What needs it, unless the search found nothing.
    pub example: Option<Example>,
}

/// Input that needs a [`Prediction`].
#[derive(Clone, Debug)]
pub enum Example {
    /// One input with two trees.
    Ambiguity {
        /// The input, with `•` at the choice.
        input: String,
        /// Its trees.
        trees: [String; 2],
        /// Which of them the parser gives, unless that is a third or cannot be told.
        winner: Option<usize>,
    },
    /// Two inputs that look alike at the choice, which is marked by `•`.
    LookAlikes([String; 2]),
}

/// The predictions of a grammar, or of one of its rules, in the order of the rules.
pub fn predictions(
    Compiled { file, lowered, lexer, plan }: &Compiled,
    only: Option<NodeId>,
) -> Vec<Prediction> {
    let choices = plan
        .predictions
        .iter()
        .filter(|choice| only.is_none_or(|only| only == rule_of(plan, choice)));
    let mut choices = choices.collect_vec();
    if choices.is_empty() {
        return Vec::new();
    }
    choices.order_by_key(|choice| rule_of(plan, choice));
    let draft = Draft { file: file.clone(), lowered: lowered.clone(), plan: plan.clone() };
    let (words, mut effort) = (Words::new(file, &lowered.grammar, Some(lexer)), 0);
    let mut searcher = Searcher::new(Distances::new(plan, &words), &mut effort);
    let describe = |choice| {
        searcher.forget_effort();
        let contrast =
            searcher.readings(choice).and_then(|readings| Contrast::new(&plan.grammar, readings));
        let example = contrast
            .map(|contrast| Report { draft: &draft, words: &words, contrast: &contrast }.example());
        Prediction { rule: rule_of(plan, choice), tokens: choice.tokens.clone(), example }
    };
    choices.into_iter().map(describe).collect_vec()
}

impl Report<'_> {
    fn example(&self) -> Example {
        if !self.contrast.is_ambiguity {
            return Example::LookAlikes([0, 1].map_both(|side| self.bracketed_input(side)));
        }
        let mut trees = [0, 1].map_both(|side| self.tree(side));
        // Trees do not show groups, nor which of two equal alternatives was taken.
        if trees[0] == trees[1] {
            trees = self.bracketed_readings();
        }
        let input = self.marked_input();
        Example::Ambiguity { input, trees, winner: self.contrast.winner(&self.draft.plan) }
    }
}
