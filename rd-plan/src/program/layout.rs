//! What each production builds, as the tables from which the runtime makes a tree.
//!
//! ```text
//! number ::= sign digits:NUM;    sign ::= "-";
//! ```
//!
//! If `sign` is inlined, the parser finishes only the production `number ::= "-" NUM`. Its *shape* is the node `number`
//! over two symbols. Its *parts* restore the rest: the label `digits` on symbol 1, and a node `sign` around symbol 0.

use std::borrow::Cow;

use rd_bnf::grammar::{Alternative, Build, Grammar, Production, ProductionId, RuleId, Symbol};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, PushAll};

/// Stands where a production, or a part of one, makes no node.
pub const NO_NODE: u16 = u16::MAX;
const NO_LABEL: u16 = u16::MAX;
/// Marks a part that must not inherit the label of its group, such as the commas of `args:(e ++ ",")`.
const UNLABELLED: u16 = u16::MAX - 1;

/// A node, a label, the first symbol that they cover and the one after the last, and how many of the other parts are
/// nodes inside this one. For a label with no node, that count is 1 if its symbol is always one token or node.
type Part = (u16, u16, u32, u32, u32);

/// The same tables as the runtime's `Layout`, which borrows them.
pub struct TreeLayout {
    /// For each production: its node, the number of its symbols, and the range of its `parts`.
    pub shapes: Vec<(u16, u32, u32, u32)>,
    /// The labels of each production's symbols, then the nodes that rewriting put inside it.
    pub parts: Vec<Part>,
    /// The names of the written rules.
    pub rules: Vec<Cow<'static, str>>,
    /// The tokens, as rules spell them.
    pub tokens: Vec<Cow<'static, str>>,
    /// Whether some nodes are shown as tokens, as the leaves of a grammar of characters are. Their names follow those
    /// of the real tokens.
    pub has_leaves: bool,
    /// The names of the labels.
    pub labels: Vec<Cow<'static, str>>,
}

impl TreeLayout {
    /// The node of a production, and its parts.
    pub fn of(&self, production: usize) -> (u16, &[Part]) {
        let (node, _, first, end) = self.shapes[production];
        (node, &self.parts[first as usize..end as usize])
    }
}

/// Encodes the builds of a plan's grammar.
pub fn layout(grammar: &Grammar) -> TreeLayout {
    let (mut shapes, mut parts, labelled) = (Vec::new(), Vec::new(), labelled_helpers(grammar));
    for production in grammar.productions.iter() {
        let (labels, nodes) = (Vec::new(), Vec::new());
        let mut walk = Walk { grammar, production, labelled: &labelled, width: 0, labels, nodes };
        let mut node = NO_NODE;
        if let Some(build) = &production.build {
            node = walk.node_of(build);
            walk.children(build, NO_LABEL);
        }
        let first = parts.len() as u32;
        parts.push_all(walk.labels.into_iter().followed_by(walk.nodes));
        shapes.push((node, walk.width, first, parts.len() as u32));
    }
    let mut tokens =
        grammar.vocabulary.tokens.iter().map(|token| token.spelling.clone().into()).collect_vec();
    let has_leaves = grammar.vocabulary.ascii_atoms.is_some();
    if has_leaves {
        tokens.push_all(grammar.nodes.iter().map(|node| node.name.clone().into()));
        tokens
            .push_all(grammar.terminals.values().map(|terminal| terminal.spelling.clone().into()));
    }
    TreeLayout {
        shapes,
        parts,
        rules: grammar.nodes.iter().map(|node| node.name.clone().into()).collect_vec(),
        tokens,
        has_leaves,
        labels: grammar.labels.iter().map(|label| label.clone().into()).collect_vec(),
    }
}

/// The rules whose items may take a label from outside. Only theirs need [`UNLABELLED`].
fn labelled_helpers(grammar: &Grammar) -> BitSet<RuleId> {
    let (mut labelled, mut has_grown) = (BitSet::new(), true);
    while std::mem::take(&mut has_grown) {
        for alternative in grammar.alternatives.iter() {
            let inherits = alternative.node.is_none() && labelled.contains(alternative.rule);
            for (symbol, label) in alternative.symbols.iter().zip(&alternative.labels) {
                if let Some(rule) = symbol.rule().filter(|_| inherits || label.is_some()) {
                    has_grown |= labelled.insert(rule);
                }
            }
        }
    }
    labelled
}

/// Flattens the build of one production.
struct Walk<'a> {
    grammar: &'a Grammar,
    production: &'a Production,
    labelled: &'a BitSet<RuleId>,
    /// The symbols passed so far, guards aside.
    width: u32,
    labels: Vec<Part>,
    nodes: Vec<Part>,
}

impl Walk<'_> {
    fn node_of(&self, build: &Build) -> u16 {
        let Build::Apply(alternative, _) = build else { return NO_NODE };
        let Grammar { alternatives, nodes, terminals, vocabulary, .. } = self.grammar;
        let Alternative { rule, node, .. } = alternatives[*alternative];
        // The kind of a leaf is the number of rules, plus its place among the names of tokens.
        let first_leaf = nodes.len() + vocabulary.tokens.len();
        match (node, terminals.binary_search_by_key(&rule, |&(helper, _)| helper)) {
            (Some(node), _) if nodes[node].is_leaf => (first_leaf + node.index()) as u16,
            (Some(node), _) => node.0 as u16,
            (None, Ok(terminal)) => (first_leaf + nodes.len() + terminal) as u16,
            (None, Err(_)) => NO_NODE,
        }
    }

    /// Whether a symbol is always one token or one node, unlike a group or a repetition.
    fn is_one_entry(&self, symbol: Symbol) -> bool {
        let Grammar { rules, productions, .. } = self.grammar;
        let makes_node = |&id: &ProductionId| {
            productions[id].build.as_ref().is_some_and(|build| self.node_of(build) != NO_NODE)
        };
        symbol.rule().is_none_or(|rule| rules[rule].productions.iter().all(makes_node))
    }

    fn visit(&mut self, build: &Build, label: u16) {
        let node = self.node_of(build);
        if node == NO_NODE {
            return self.children(build, label);
        }
        let (first, earlier) = (self.width, self.nodes.len());
        // An inlined node is logged only when the whole production ends, and is moved to its place later. Until then
        // its children would inherit the labels of the groups around it, so they are marked.
        self.children(build, UNLABELLED);
        self.nodes.push((node, label, first, self.width, (self.nodes.len() - earlier) as u32));
    }

    /// Visits the children of `build`. Those with no label of their own take the `inherited` one.
    fn children(&mut self, build: &Build, inherited: u16) {
        match build {
            &Build::Symbol(at) if matches!(self.production.symbols[at], Symbol::Guard(_)) => {}
            &Build::Symbol(at) => {
                if inherited != NO_LABEL {
                    let entries = self.is_one_entry(self.production.symbols[at]).into();
                    self.labels.push((NO_NODE, inherited, self.width, self.width + 1, entries));
                }
                self.width += 1;
            }
            Build::Apply(alternative, children) => {
                let alternative = &self.grammar.alternatives[*alternative];
                let is_open =
                    alternative.node.is_none() && self.labelled.contains(alternative.rule);
                for (position, child) in children.iter().enumerate() {
                    match label(self.grammar, alternative, position) {
                        NO_LABEL => self.visit(child, inherited),
                        UNLABELLED if !is_open => self.visit(child, inherited),
                        own => self.visit(child, own),
                    }
                }
            }
        }
    }
}

/// The label of the symbol at `position`. A group's label is inherited only by the items that make its value, so
/// separators and other punctuation get [`UNLABELLED`].
fn label(grammar: &Grammar, alternative: &Alternative, position: usize) -> u16 {
    let is_literal = |symbol: Symbol| match symbol {
        Symbol::Token(token) => grammar.vocabulary.tokens[token].literal.is_some(),
        Symbol::Rule(rule) => {
            grammar.terminals.get(&rule).is_some_and(|terminal| terminal.is_literal)
        }
        Symbol::Guard(_) => false,
    };
    let is_content = |&symbol: &Symbol| match symbol {
        Symbol::Token(_) => !is_literal(symbol),
        Symbol::Rule(rule) => rule != alternative.rule && !is_literal(symbol),
        Symbol::Guard(_) => false,
    };
    let symbols = &alternative.symbols;
    let is_separator = symbols[0] == Symbol::Rule(alternative.rule) && position + 1 < symbols.len();
    let is_punctuation = is_literal(symbols[position])
        && symbols.iter().any(is_content)
        && !grammar.counts.contains(alternative.rule);
    match alternative.labels[position] {
        Some(label) => label.0 as u16,
        None if is_punctuation || (is_separator && position > 0) => UNLABELLED,
        None => NO_LABEL,
    }
}
