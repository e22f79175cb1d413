//! The grammar as its author wrote it, which `explain`, `sample` and `diagram` all start from.

pub use rd_grammar::views::spelling::{alternative, head, item, pattern};

use rd_grammar::analyse::{Analysis, Guards};
use rd_grammar::grammar::{
    Build, Grammar, NodeId, Production, RuleId, RuleKind, Symbol, TokenId, TokenSet,
};

/// Lowered rules without what the generator added or tests on the side: one production for each
/// alternative, with no levels, guards or error nodes of recovery.
pub struct Written {
    pub grammar: Grammar,
    pub analysis: Analysis,
}

impl Written {
    pub fn new(lowered: &Grammar) -> Self {
        let mut grammar = lowered.clone();
        grammar.productions = Vec::new().into();
        grammar.rules.iter_mut().for_each(|rule| rule.productions.clear());
        for (id, alternative) in lowered.alternatives.entries() {
            let mut symbols = alternative.symbols.clone();
            symbols.retain(|symbol| !matches!(symbol, Symbol::Guard(_)));
            if !matches!(symbols[..], [Symbol::Token(token)] if lowered.vocabulary.tokens[token].is_error_node())
            {
                let build = Some(Build::Apply(id, (0..symbols.len()).map(Build::Symbol).collect()));
                let rule = alternative.rule;
                grammar.add_production(Production::new(rule, symbols, build));
            }
        }
        Self { analysis: Analysis::new(&grammar, Guards::Empty), grammar }
    }

    /// The rules that a written one became: itself, or one for each list of arguments.
    pub fn instances(&self, node: NodeId) -> impl Iterator<Item = RuleId> {
        let rules = self.grammar.rules.entries();
        rules
            .filter(move |(_, rule)| rule.kind == RuleKind::Written && rule.owner == node)
            .map(|entry| entry.0)
    }
}

/// The tokens of a set that an input can hold, the end of the input last.
pub fn in_order(grammar: &Grammar, set: &TokenSet) -> Vec<TokenId> {
    let count = grammar.vocabulary.tokens.next_id();
    let is_real = |&token: &TokenId| token != TokenId::END && token < count;
    let real = set
        .iter()
        .filter(is_real)
        .filter(|&token| !grammar.vocabulary.tokens[token].is_error_node());
    real.chain(set.contains(TokenId::END).then_some(TokenId::END)).collect()
}

/// A token as rules spell it, and the end of the input as textbooks do.
pub fn token(grammar: &Grammar, token: TokenId) -> String {
    if token == TokenId::END { "$".to_owned() } else { grammar.spell(Symbol::Token(token)) }
}

/// The spelling of each token of a set.
pub fn tokens(grammar: &Grammar, set: &TokenSet) -> Vec<String> {
    in_order(grammar, set).into_iter().map(|id| token(grammar, id)).collect()
}

/// The same, with each class of a grammar of characters in place of the tokens that make it up.
pub fn terminals(grammar: &Grammar, set: &TokenSet) -> Vec<String> {
    let (classes, others) = grammar.vocabulary.classes_among(set);
    [classes, tokens(grammar, &others)].concat()
}
