//! How a sentence follows from a grammar as written, and so its tree, values and order of actions.

use std::ops::Range;

use super::actions::{Shown, act, place, ration, shown};
use super::grammar::{Alternative, Argument, Grammar, Guard, Token, bytes, text};

/// What one item matched.
#[derive(Clone)]
pub enum Derivation<'g> {
    Token(Token),
    Alternative(Use<'g>),
    /// A guard, and the place at which it was passed.
    Guard(&'g Guard, usize),
    Optional(Option<Box<Self>>),
    /// If `separated`, every second part is a separator.
    Repeat {
        parts: Vec<Self>,
        separated: bool,
    },
}

/// An alternative, over some places in the input.
#[derive(Clone)]
pub struct Use<'g> {
    pub choice: Choice<'g>,
    pub places: Range<usize>,
    pub children: Vec<Derivation<'g>>,
}

/// One of the alternatives of a rule or, with no `rule`, of a group.
#[derive(Clone, Copy)]
pub struct Choice<'g> {
    pub rule: Option<usize>,
    pub among: &'g [Alternative],
    pub taken: usize,
}

impl<'g> Derivation<'g> {
    /// The tree as rd displays it on one line.
    pub fn tree(&self) -> String {
        let mut tree = String::new();
        self.write_tree(&mut tree);
        tree.split_off(1)
    }

    fn write_tree(&self, tree: &mut String) {
        match self {
            Self::Token(token) => *tree += &format!(" {:?}", text(&[*token])),
            Self::Alternative(Use {
                choice: Choice { rule: Some(rule), .. }, children, ..
            }) => {
                *tree += &format!(" (R{rule}");
                children.iter().for_each(|child| child.write_tree(tree));
                tree.push(')');
            }
            _ => self.parts().iter().for_each(|part| part.write_tree(tree)),
        }
    }

    /// Its alternatives, children first and left to right.
    pub fn uses(&self) -> Vec<&Use<'g>> {
        let mut uses: Vec<_> = self.parts().iter().flat_map(Self::uses).collect();
        if let Self::Alternative(own) = self {
            uses.push(own);
        }
        uses
    }

    /// The guards that it passes at a place, in order.
    pub fn guards_at(&self, place: usize) -> Vec<*const Guard> {
        match *self {
            Self::Guard(guard, at) if at == place => vec![guard],
            _ => self.parts().iter().flat_map(|part| part.guards_at(place)).collect(),
        }
    }

    /// The ids of its actions, in the order in which they run.
    pub fn actions(&self) -> Vec<usize> {
        let actions = self.uses().into_iter().filter_map(|it| it.alternative().action.as_ref());
        actions.map(|action| action.id).collect()
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Token(_) | Self::Guard(..) => &[],
            Self::Optional(part) => part.as_deref().map_or(&[], std::slice::from_ref),
            Self::Alternative(Use { children: parts, .. }) | Self::Repeat { parts, .. } => parts,
        }
    }

    /// How many tokens it has.
    pub fn length(&self) -> usize {
        if let Self::Token(_) = self { 1 } else { self.parts().iter().map(Self::length).sum() }
    }
}

impl<'g> Use<'g> {
    pub fn alternative(&self) -> &'g Alternative {
        &self.choice.among[self.choice.taken]
    }

    /// The places of one child, or of all.
    pub fn places_of(&self, child: Option<usize>) -> Range<usize> {
        let Some(child) = child else { return self.places.clone() };
        let before: usize = self.children[..child].iter().map(Derivation::length).sum();
        let start = self.places.start + before;
        start..start + self.children[child].length()
    }
}

/// Runs the actions of a derivation.
pub struct Evaluator<'a> {
    pub grammar: &'a Grammar,
    pub input: &'a [Token],
    pub log: Vec<usize>,
}

impl Evaluator<'_> {
    /// The `Debug` form of the value, or the span of the action that fails.
    pub fn evaluate(&mut self, derivation: &Derivation<'_>) -> Result<Shown, Range<usize>> {
        let parts = derivation.parts().iter().map(|part| self.evaluate(part));
        let values = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(match derivation {
            Derivation::Token(token) => shown(text(&[*token])),
            Derivation::Guard(..) => shown(()),
            Derivation::Optional(_) => shown(values.first()),
            Derivation::Repeat { separated, .. } => {
                shown(Vec::from_iter(values.iter().step_by(1 + usize::from(*separated))))
            }
            Derivation::Alternative(used) => {
                let value = self.apply(used, &values)?;
                let is_dropped = used.choice.rule.is_some_and(|it| !self.grammar.rules[it].typed);
                if is_dropped { shown(()) } else { value }
            }
        })
    }

    fn apply(&mut self, used: &Use<'_>, values: &[Shown]) -> Result<Shown, Range<usize>> {
        let Some(action) = &used.alternative().action else {
            let kept = used.alternative().kept().into_iter().map(|it| values[it].0.as_str());
            return Ok(Shown(match &kept.collect::<Vec<_>>()[..] {
                [only] => only.to_string(),
                several => format!("({})", several.join(", ")),
            }));
        };
        if action.fallible && ration(&self.log).is_err() {
            return Err(bytes(self.input, used.places.clone()));
        }
        let arguments = action.arguments.iter().map(|argument| match *argument {
            Argument::Value(child) => shown(&values[child]),
            Argument::Span(child) => place(bytes(self.input, used.places_of(child))),
            Argument::Text(child) => shown(text(&self.input[used.places_of(child)])),
        });
        let arguments: Vec<_> = arguments.collect();
        Ok(act(&mut self.log, action.id, &arguments))
    }
}
