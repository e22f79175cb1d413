//! An explanation as plain data, from which both its text and its JSON are printed.

use rd_grammar::Example;

/// What `rd explain` prints. It displays as text.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub(super) written: Vec<Rule>,
    pub(super) without_left_recursion: Vec<Rule>,
    pub(super) factored: Vec<Rule>,
    pub(super) rewrites: Vec<Rewrite>,
    pub(super) sets: Vec<Sets>,
    pub(super) table: Table,
    pub(super) choices: Vec<Choice>,
    pub(super) predictions: Vec<Prediction>,
    /// Whether it covers every rule.
    pub(super) whole: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub name: String,
    pub productions: Vec<String>,
    pub note: Option<String>,
}

/// Something that was done beyond removing left recursion and factoring.
#[derive(Clone, Debug)]
pub(super) struct Rewrite {
    pub kind: &'static str,
    pub rule: String,
    pub why: String,
}

#[derive(Clone, Debug)]
pub(super) struct Sets {
    pub rule: String,
    pub nullable: bool,
    pub first: Vec<String>,
    pub follow: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// The columns.
    pub tokens: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub rule: String,
    pub cells: Vec<Cell>,
}

/// What a rule does on some tokens.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub tokens: Vec<String>,
    /// The productions that can begin so.
    pub productions: Vec<String>,
    /// The position of the choice among them, unless the token resolves it.
    pub choice: Option<usize>,
}

/// A decision that the next token does not resolve.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub rule: String,
    pub tokens: Vec<String>,
    pub means: Means,
    /// The first that applies is taken.
    pub cases: Vec<Case>,
}

/// A choice that is left to run time.
#[derive(Clone, Debug)]
pub(super) struct Prediction {
    pub rule: String,
    pub tokens: Vec<String>,
    pub example: Option<Example>,
}

/// What resolves a [`Choice`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Means {
    Greedy,
    /// `#[ordered]` prefers a reading that succeeds whenever the other does.
    Order,
    /// A `soft` keyword is taken as the keyword.
    Keyword,
    Precedence,
    /// This many tokens.
    Lookahead(usize),
    Guard,
    Backtrack,
    /// It is left to run time.
    Prediction,
    /// Nothing does.
    Conflict,
}

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub when: String,
    /// None is an error.
    pub production: Option<String>,
}

impl Means {
    pub fn name(self) -> &'static str {
        match self {
            Self::Greedy => "greedy",
            Self::Order => "order",
            Self::Keyword => "keyword",
            Self::Prediction => "prediction",
            Self::Precedence => "precedence",
            Self::Lookahead(_) => "lookahead",
            Self::Guard => "guard",
            Self::Backtrack => "backtrack",
            Self::Conflict => "conflict",
        }
    }

    pub fn why(self) -> String {
        let why = match self {
            Self::Greedy => "it could end here or go on, and #[greedy] goes on",
            Self::Keyword => "the soft keyword could be a name too, and the keyword wins",
            Self::Precedence => {
                "the precedence table decides; its first line is level 1, and x≥2 allows 2 and up"
            }
            Self::Lookahead(tokens) => {
                return format!("several productions can begin so, and {tokens} tokens part them");
            }
            Self::Guard => "several productions can begin so, and guards are tried in order",
            Self::Backtrack => "several productions can begin so, and #[backtrack] tries them",
            Self::Order => "the first fits whenever another does, so #[ordered] takes it",
            Self::Prediction => "several productions can begin so, and the parser reads ahead",
            Self::Conflict => "nothing resolves this, so the grammar does not compile",
        };
        why.to_owned()
    }
}

impl Explanation {
    /// Whether removing left recursion and factoring were all that it took.
    pub(super) fn is_ll1(&self) -> bool {
        self.choices.is_empty() && self.rewrites.iter().all(|rewrite| rewrite.kind == "looped")
    }
}
