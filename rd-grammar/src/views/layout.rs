//! What each production builds, as the tables from which the runtime assembles a tree.

use std::borrow::Cow;

use crate::grammar::{Alternative, Build, Grammar, Production, Symbol};

const NO_NODE: u16 = u16::MAX;
const NO_LABEL: u16 = u16::MAX;
/// A label with no name, which keeps a part from taking that of its group.
const UNLABELLED: u16 = u16::MAX - 1;
const IN_HAND: u32 = u32::MAX;

/// The owned twin of the runtime's `Layout`.
#[derive(Clone, Debug)]
pub struct TreeLayout {
    /// A node, the first of its `parts`, and their number. The productions come first, then the
    /// shapes that rewriting put inside them.
    pub shapes: Vec<(u16, u32, u32)>,
    /// A label, and a shape.
    pub parts: Vec<(u16, u32)>,
    /// The names of the written rules.
    pub rules: Vec<Cow<'static, str>>,
    /// The tokens, as rules spell them.
    pub tokens: Vec<Cow<'static, str>>,
    /// The names of the labels.
    pub labels: Vec<Cow<'static, str>>,
}

/// Encodes the builds of a plan's grammar.
pub fn layout(grammar: &Grammar) -> TreeLayout {
    let mut layout = TreeLayout {
        shapes: vec![(NO_NODE, 0, 0); grammar.productions.len()],
        parts: Vec::new(),
        rules: grammar.nodes.iter().map(|node| node.name.clone().into()).collect(),
        tokens: grammar.vocabulary.tokens.iter().map(|it| it.spelling.clone().into()).collect(),
        labels: grammar.labels.iter().map(|label| label.clone().into()).collect(),
    };
    for (index, production) in grammar.productions.iter().enumerate() {
        if let Some(build) = &production.build {
            layout.shapes[index] = layout.shape(grammar, production, build);
        }
    }
    layout
}

impl TreeLayout {
    fn shape(
        &mut self,
        grammar: &Grammar,
        production: &Production,
        build: &Build,
    ) -> (u16, u32, u32) {
        let (mut node, mut parts) = (NO_NODE, Vec::new());
        match build {
            Build::Symbol(_) => parts.push((NO_LABEL, IN_HAND)),
            Build::Apply(alternative, children) => {
                let alternative = &grammar.alternatives[*alternative];
                node = alternative.node.map_or(NO_NODE, |node| node.0 as u16);
                for (position, child) in children.iter().enumerate() {
                    let shape = match *child {
                        Build::Symbol(at) if matches!(production.symbols[at], Symbol::Guard(_)) => {
                            continue;
                        }
                        Build::Symbol(_) => IN_HAND,
                        Build::Apply(..) => {
                            let inner = self.shape(grammar, production, child);
                            self.shapes.push(inner);
                            self.shapes.len() as u32 - 1
                        }
                    };
                    parts.push((label(grammar, alternative, position), shape));
                }
            }
        }
        let shape = (node, self.parts.len() as u32, parts.len() as u32);
        self.parts.extend(parts);
        shape
    }
}

/// A group's label goes to the items that make its value, so not to the commas of a list.
fn label(grammar: &Grammar, alternative: &Alternative, position: usize) -> u16 {
    let is_literal = |symbol: Symbol| match symbol {
        Symbol::Token(token) => grammar.vocabulary.tokens[token].literal.is_some(),
        _ => false,
    };
    let is_content = |&symbol: &Symbol| match symbol {
        Symbol::Token(_) => !is_literal(symbol),
        Symbol::Rule(rule) => rule != alternative.rule,
        Symbol::Guard(_) => false,
    };
    let symbols = &alternative.symbols;
    let is_separator = symbols[0] == Symbol::Rule(alternative.rule) && position + 1 < symbols.len();
    let is_punctuation = is_literal(symbols[position]) && symbols.iter().any(is_content);
    match alternative.labels[position] {
        Some(label) => label.0 as u16,
        None if is_punctuation || (is_separator && position > 0) => UNLABELLED,
        None => NO_LABEL,
    }
}
