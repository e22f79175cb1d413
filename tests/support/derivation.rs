//! How a sentence follows from a grammar as written, and so its tree, values and order of actions.

use std::fmt::{self, Debug, Formatter};
use std::ops::Range;

use super::grammar::{Alternative, Grammar, Token};

/// What one item matched.
pub enum Derivation<'g> {
    Token(Token),
    /// An alternative of a rule or, with no `rule`, of a group, over these places in the input.
    Alternative {
        rule: Option<usize>,
        alternative: &'g Alternative,
        places: Range<usize>,
        children: Vec<Self>,
    },
    Optional(Option<Box<Self>>),
    /// If `separated`, every second part is a separator.
    Repeat {
        parts: Vec<Self>,
        separated: bool,
    },
}

/// The value of the typed rules of a random grammar: a record of what went into it.
#[derive(PartialEq)]
pub struct Shown(pub String);

impl Debug for Shown {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The action of a random grammar: logs which it is and its span, and records its arguments.
pub fn act(log: &mut Vec<String>, id: usize, span: Range<usize>, values: &[&dyn Debug]) -> Shown {
    log.push(if span.is_empty() { format!("#{id}") } else { format!("#{id} at {span:?}") });
    Shown(format!("#{id}{values:?}"))
}

impl Derivation<'_> {
    /// The tree as rd displays it on one line.
    pub fn tree(&self) -> String {
        let mut tree = String::new();
        self.write_tree(&mut tree);
        tree.split_off(1)
    }

    fn write_tree(&self, tree: &mut String) {
        match self {
            Self::Token(token) => tree.extend([' ', '"', *token, '"']),
            Self::Alternative { rule: Some(rule), children, .. } => {
                *tree += &format!(" (R{rule}");
                children.iter().for_each(|child| child.write_tree(tree));
                tree.push(')');
            }
            Self::Alternative { children: parts, .. } | Self::Repeat { parts, .. } => {
                parts.iter().for_each(|part| part.write_tree(tree));
            }
            Self::Optional(part) => part.iter().for_each(|part| part.write_tree(tree)),
        }
    }

    /// Runs the actions, children first and left to right, and gives the value's `Debug` form.
    pub fn evaluate(&self, grammar: &Grammar, log: &mut Vec<String>) -> Shown {
        let mut evaluate = |part: &Self| part.evaluate(grammar, log);
        Shown(match self {
            Self::Token(token) => format!("\"{token}\""),
            Self::Optional(part) => format!("{:?}", part.as_deref().map(evaluate)),
            Self::Repeat { parts, separated } => {
                let values: Vec<_> = parts.iter().map(evaluate).collect();
                let elements = values.iter().step_by(if *separated { 2 } else { 1 });
                format!("{:?}", elements.collect::<Vec<_>>())
            }
            Self::Alternative { rule, alternative, places, children } => {
                let values: Vec<_> = children.iter().map(&mut evaluate).collect();
                let value = apply(alternative, &values, places, log);
                let is_dropped = rule.is_some_and(|rule| !grammar.rules[rule].typed);
                if is_dropped { "()".into() } else { value }
            }
        })
    }
}

fn apply(
    alternative: &Alternative,
    values: &[Shown],
    places: &Range<usize>,
    log: &mut Vec<String>,
) -> String {
    if let Some(action) = &alternative.action {
        let values: Vec<_> = action.labelled.iter().map(|&it| &values[it] as &dyn Debug).collect();
        return act(log, action.id, 2 * places.start..(2 * places.end).saturating_sub(1), &values)
            .0;
    }
    let kept: Vec<_> = alternative.kept().into_iter().map(|it| values[it].0.as_str()).collect();
    if let [only] = kept[..] { only.into() } else { format!("({})", kept.join(", ")) }
}
