//! Rust names for tokens, functions and actions, as close to the grammar's as Rust allows.

use proc_macro2::{Ident, Span};
use rd_bnf::grammar::{
    AlternativeId, Build, Grammar, RuleId, RuleKind, Symbol, TokenId, TokenKind,
};
use rd_bnf::util::{CollectVec, Id, IdVec, Order, Set};
use rd_notation::identifiers::{literal_words, words_of};
use rd_plan::plan::{Function, FunctionId, Item, Plan};

pub(super) use rd_notation::identifiers::{camel_case, ident, is_foreign, snake_case, type_name};

pub(super) struct Names {
    /// The constant of each token.
    pub tokens: IdVec<TokenId, Ident>,
    /// The method of each function.
    pub functions: IdVec<FunctionId, Ident>,
    /// The method of each alternative that has an action.
    pub actions: IdVec<AlternativeId, Option<Ident>>,
    token_words: IdVec<TokenId, String>,
}

impl Names {
    pub fn new(plan: &Plan) -> Self {
        let grammar = &plan.grammar;
        let token_words: IdVec<TokenId, String> =
            grammar.vocabulary.tokens.ids().map(|token| token_word(grammar, token)).collect();
        let mut taken = Unique::default();
        let tokens = token_words.iter().map(|word| taken.ident(&word.to_uppercase())).collect();
        let (functions, actions) = (IdVec::default(), action_names(grammar));
        let mut names = Self { tokens, functions, actions, token_words };
        names.functions = names.function_names(plan);
        names
    }

    /// What a value of this symbol is called.
    pub fn word(&self, grammar: &Grammar, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.token_words[token].clone(),
            Symbol::Guard(_) => "guard".to_owned(),
            Symbol::Rule(rule) => match grammar.rules[rule].kind {
                RuleKind::Written | RuleKind::Operators => words_of(&grammar.rules[rule].name),
                RuleKind::Tail => "rest".to_owned(),
                RuleKind::Helper => self.helper_word(grammar, rule),
            },
        }
    }

    fn helper_word(&self, grammar: &Grammar, rule: RuleId) -> String {
        let is_list = grammar.productions_of(rule).any(|production| production.is_left_recursive());
        let mut filled =
            grammar.productions_of(rule).filter(|production| !production.symbols.is_empty());
        let element = filled.next().filter(|production| {
            is_list || (production.symbols.len() == 1 && filled.next().is_none())
        });
        let element = element.and_then(|production| production.symbols.last().copied());
        let inner = element.filter(|symbol| symbol.rule().is_none_or(|used| used < rule));
        let word = inner.map_or_else(|| "group".to_owned(), |element| self.word(grammar, element));
        if is_list { format!("{word}_list") } else { word }
    }

    /// Written rules choose first, so that each keeps its own name.
    fn function_names(&self, plan: &Plan) -> IdVec<FunctionId, Ident> {
        let grammar = &plan.grammar;
        let is_written = |function: &Function| matches!(function.goals[..], [Symbol::Rule(rule)] if grammar.rules[rule].kind == RuleKind::Written);
        let mut order: Vec<(FunctionId, &Function)> = plan.functions.entries().collect_vec();
        order.order_by_key(|(_, function)| (function.style.is_tried(), !is_written(function)));
        let mut taken = Unique::default();
        let mut named = Vec::new();
        for (id, function) in order {
            let words: Vec<String> =
                function.goals.iter().take(3).map(|&goal| self.word(grammar, goal)).collect_vec();
            let name = match &words[..] {
                [word] if !is_written(function) => {
                    format!("{}_{word}", words_of(&grammar.nodes[function.owner].name))
                }
                _ => words.join("_or_"),
            };
            named.push((id, taken.ident(&name)));
        }
        named.order_by_key(|&(id, _)| id);
        named.into_iter().map(|(_, name)| name).collect()
    }
}

/// `expr_2` is the action of the second alternative of `expr`.
fn action_names(grammar: &Grammar) -> IdVec<AlternativeId, Option<Ident>> {
    let mut taken = Unique::default();
    let mut counts = vec![0; grammar.rules.len()];
    let names = grammar.alternatives.iter().map(|alternative| {
        counts[alternative.rule.index()] += 1;
        let rule = &grammar.rules[alternative.rule];
        let word = match rule.kind {
            RuleKind::Written => words_of(&rule.name),
            _ => format!("{}_group", words_of(&grammar.nodes[rule.owner].name)),
        };
        alternative
            .has_action
            .then(|| taken.ident(&format!("{word}_{}", counts[alternative.rule.index()])))
    });
    names.collect()
}

/// The label that all of `items` give to their symbol at `position`.
pub(super) fn label(grammar: &Grammar, items: &[Item], position: usize) -> Option<String> {
    let label_in = |item: &Item| {
        let Some(Build::Apply(id, parts)) = &grammar.productions[item.production].build else {
            return None;
        };
        grammar.alternatives[*id].labels
            [parts.iter().position(|part| *part == Build::Symbol(position))?]
    };
    let first = label_in(items.first()?)?;
    items.iter().all(|item| label_in(item) == Some(first)).then(|| grammar.labels[first].clone())
}

/// Hands out each name once.
#[derive(Default)]
pub(super) struct Unique(Set<String>);

impl Unique {
    pub fn ident(&mut self, word: &str) -> Ident {
        let mut name = word.to_owned();
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = format!("{word}_{number}");
        }
        ident(&name, Span::call_site())
    }
}

fn token_word(grammar: &Grammar, token: TokenId) -> String {
    let token = &grammar.vocabulary.tokens[token];
    match (&token.literal, token.kind) {
        (_, TokenKind::End) => "end_of_input".to_owned(),
        (Some(text), _) if token.spelling.starts_with('"') => literal_words(text),
        _ if token.spelling.contains('"') => "pattern".to_owned(),
        _ => snake_case(&words_of(&token.spelling)),
    }
}
