//! The table by which recovery finds the `#[recover]` rule around an error.
//!
//! Rewriting can put several written alternatives into one production. So for each production, this lists the
//! alternatives in it that belong to a `#[recover]` rule or run an action, which may fail, with the symbols that each
//! covers.

use rd_bnf::grammar::{Build, Grammar, NodeId, Symbol, TokenId, TokenKind};
use rd_bnf::util::{CollectVec, PushAll};

use super::writer::{NONE, Writer};

/// Writes a record for each production, and returns the address of their addresses.
pub(super) fn write(grammar: &Grammar, out: &mut Writer) -> u32 {
    let error_nodes: Vec<(NodeId, TokenId)> = (grammar.vocabulary.tokens.entries())
        .filter_map(|(id, token)| match token.kind {
            TokenKind::ErrorNode(node) => Some((node, id)),
            _ => None,
        })
        .collect_vec();
    if error_nodes.is_empty() {
        return NONE;
    }
    let mut addresses = Vec::new();
    for production in grammar.productions.iter() {
        let mut walk = Walk { grammar, error_nodes: &error_nodes, width: 0, nodes: Vec::new() };
        if let Some(build) = &production.build {
            walk.visit(build);
        }
        addresses.push(out.record(&[walk.width, walk.nodes.len() as u32 / 4]));
        out.record(&walk.nodes);
    }
    out.record(&addresses)
}

struct Walk<'a> {
    grammar: &'a Grammar,
    error_nodes: &'a [(NodeId, TokenId)],
    /// The symbols passed so far, guards aside.
    width: u32,
    /// Four words for each alternative, innermost first: the token that replaces it when it is broken (or `END`), its
    /// first symbol, the one after its last, and its number.
    nodes: Vec<u32>,
}

impl Walk<'_> {
    fn visit(&mut self, build: &Build) {
        let Build::Apply(id, children) = build else {
            self.width += 1;
            return;
        };
        let (alternative, first) = (&self.grammar.alternatives[*id], self.width);
        for (child, symbol) in children.iter().zip(&alternative.symbols) {
            if !matches!(symbol, Symbol::Guard(_)) {
                self.visit(child);
            }
        }
        let error_node = self
            .error_nodes
            .iter()
            .find(|&&(node, _)| Some(node) == alternative.node)
            .map(|&(_, token)| token);
        if error_node.is_some() || alternative.has_action {
            self.nodes.push_all([error_node.unwrap_or(TokenId::END).0, first, self.width, id.0]);
        }
    }
}
