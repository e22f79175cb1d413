//! Applies the `precedence` table to the productions.
//!
//! An operator has two levels. It is *taken* if the level of its first token is at least the floor
//! of the operand that is being read, and its own last operand gets the *floor* of its alternative.
//!
//! ```text
//! e ::= sum | NUM;            sum ::= e "+" e;
//! ```
//!
//! `operands` finds that `sum` is an operator over `e`. `table` looks up its levels, and `copies` makes
//! a production for each level where one alternative has several. `overlaps` then settles
//! alternatives that begin or end alike.

mod copies;
mod groups;
mod operands;
mod overlaps;
mod table;

use std::cell::LazyCell;

use super::Lowered;
use super::tokens::Tokens;
use crate::analyse::{Analysis, Guards};
use crate::grammar::{
    Binding, Grammar, Level, Operator, ProductionId, RuleId, RuleKind, Symbol, TokenId, TokenSet,
};
use crate::syntax::ast::{self, File};
use crate::util::CollectVec;
use copies::Copies;
pub(crate) use operands::Operands;
use operands::{Form, single_tokens};
use table::Table;

/// The tokens of a symbol that give a form one binding.
type Class = (Option<Binding>, TokenSet);

/// A form, and its bindings by the token at a position.
struct Levelled {
    form: Form,
    position: usize,
    classes: Vec<Class>,
}

pub(super) fn assign_levels(file: &File, tokens: &Tokens, lowered: &mut Lowered) {
    let mut table = Table::new(file, tokens);
    let mut operands = Operands::new(&lowered.grammar);
    groups::open(&mut lowered.grammar, &mut operands, &table);
    let forms = operands.forms(&lowered.grammar);
    // Those with a `#[level]` come last, as they go by the entries that the others leave.
    let has_mark = |form: &Form| mark(lowered, form.production).is_some();
    let (marked, plain): (Vec<Form>, Vec<Form>) = forms.into_iter().partition(has_mark);
    let analysis = LazyCell::new(|| Analysis::new(&lowered.grammar, Guards::Empty));
    let mut levelled = Vec::new();
    for form in plain {
        levelled.push(by_sign(&lowered.grammar, &|it| analysis.first_of(it), &mut table, form));
    }
    for form in marked {
        levelled.push(by_mark(lowered, &analysis, &mut table, form));
    }
    lowered.unused_operators = table.unused();
    lowered.grammar.operators =
        levelled.iter().flat_map(|it| operators(&lowered.grammar, it)).collect_vec();
    levelled.retain(|it| it.classes.iter().any(|class| class.0.is_some()));
    if levelled.is_empty() {
        return;
    }
    // A copy of a rule holds that rule's own operators, so those that need no copy go first.
    let (whole, split): (Vec<_>, Vec<_>) =
        levelled.into_iter().partition(|it| it.classes.len() == 1);
    let mut copies = Copies::new(lowered);
    for Levelled { form, position, classes } in whole.into_iter().chain(split) {
        copies.bind(&mut operands, &form, position, &classes);
    }
    overlaps::settle(&mut copies, &mut operands);
}

fn mark(lowered: &Lowered, id: ProductionId) -> Option<&ast::Operator> {
    lowered.origins.levels[lowered.grammar.productions[id].alternative()?].as_ref()
}

/// The first symbol of a production that is always one token, with its position and those tokens.
fn sign(grammar: &Grammar, id: ProductionId) -> Option<(usize, TokenSet)> {
    let mut symbols = grammar.productions[id].symbols.iter().enumerate();
    symbols.find_map(|(position, &symbol)| Some((position, single_tokens(grammar, symbol)?)))
}

fn by_sign(
    grammar: &Grammar,
    first_of: &dyn Fn(&[Symbol]) -> TokenSet,
    table: &mut Table<'_>,
    form: Form,
) -> Levelled {
    // `comparison ::= "<" | "not" "in"` is a sign too, but an operand that stands next to another is none.
    let longer_sign = || {
        let second = grammar.productions[form.production].symbols[1];
        let tokens = form.has_left.then(|| first_of(&[second]))?;
        // One token needs no copy for each level, as in `e ("," e)+`.
        let is_helper = second.rule().is_some_and(|it| grammar.rules[it].kind == RuleKind::Helper);
        ((is_helper && tokens.len() == 1) || copies::can_restrict(grammar, second)).then_some(())?;
        let are_words = tokens.iter().all(|it| grammar.vocabulary.tokens[it].literal.is_some());
        are_words.then_some((1, tokens))
    };
    let (position, tokens) =
        sign(grammar, form.production).or_else(longer_sign).unwrap_or_default();
    let classes = classify(&tokens, &mut |token| table.of_sign(token, &form));
    Levelled { form, position, classes }
}

/// `#[level]` gives the floor. It gives the operator's own level too where its first tokens do not.
fn by_mark(lowered: &Lowered, analysis: &Analysis, table: &mut Table<'_>, form: Form) -> Levelled {
    let grammar = &lowered.grammar;
    let marked = mark(lowered, form.production).and_then(|it| table.of_mark(it, &form));
    let symbols = &grammar.productions[form.production].symbols;
    let position = (1..symbols.len()).find(|&at| !matches!(symbols[at], Symbol::Guard(_)));
    let (position, mut classes) = (position.unwrap_or(1), vec![(marked, TokenSet::new())]);
    if let Some(marked) = marked.filter(|_| form.has_left) {
        let tokens = analysis.first_of(&symbols[1..]);
        let level = |token| table.first_token_level(token, &form).unwrap_or(marked.level);
        let found = classify(&tokens, &mut |token| Some(Binding { level: level(token), ..marked }));
        if found.len() == 1 || copies::can_restrict(grammar, symbols[position]) {
            tokens.iter().for_each(|token| table.use_first_token(token, &form));
            classes = found;
        }
    }
    Levelled { form, position, classes }
}

/// Groups tokens by how they bind, loosest first. There is always a class.
fn classify(
    tokens: &TokenSet,
    binding_of: &mut dyn FnMut(TokenId) -> Option<Binding>,
) -> Vec<Class> {
    let mut classes: Vec<Class> = Vec::new();
    for token in tokens.iter() {
        let binding = binding_of(token);
        let level = |binding: Option<Binding>| -> Option<Level> { binding.map(|it| it.level) };
        match classes.iter_mut().find(|(known, _)| *known == binding) {
            Some((_, members)) => drop(members.insert(token)),
            None => {
                let at = classes.partition_point(|class| level(class.0) <= level(binding));
                classes.insert(at, (binding, TokenSet::of(token)));
            }
        }
    }
    if classes.is_empty() { vec![(None, TokenSet::new())] } else { classes }
}

fn operators(grammar: &Grammar, Levelled { form, classes, .. }: &Levelled) -> Vec<Operator> {
    let production = &grammar.productions[form.production];
    let rule: RuleId = production.rule;
    let operator = |(binding, signs): &Class| Operator {
        alternative: grammar.alternative_of(form.production),
        operand: form.operand,
        has_left: form.has_left,
        has_right: form.has_right,
        is_plain: !form.is_in_group && (form.has_left || rule == form.operand),
        signs: signs.clone(),
        has_level: binding.is_some(),
    };
    classes.iter().map(operator).collect_vec()
}
