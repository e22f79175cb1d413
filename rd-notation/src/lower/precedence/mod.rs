//! Applies the `precedence` table to the productions.
//!
//! Operators are parsed by precedence climbing, so each gets two numbers. Its *level* says when it is taken: only if
//! that is at least the minimum precedence of the operand being read. Its own last operand is then read with the
//! operator's *minimum precedence*. An operator is looked up in the table by its *sign*, the `"+"` of `e "+" e`.
//!
//! ```text
//! precedence { left "+"; left "*"; }
//! e ::= binary | NUM;    binary ::= e op e;    op ::= "+" | "*";
//! ```
//!
//! 1. `groups` writes out any group that hides an operand or a sign. There is none here.
//! 2. `operands` finds that `binary` is an operator over `e`, since an `e` can be just a `binary`.
//! 3. `table` gives `"+"` level 1 with minimum precedence 2, and `"*"` level 2 with minimum precedence 3.
//! 4. `copies` makes a production for each level: `binary ::= e op@1 e | e op@2 e`, where `op@1 ::= "+"`.
//! 5. `overlaps` resolves the conflicts between operators that begin or end alike.

mod copies;
mod groups;
mod operands;
mod overlaps;
mod table;

use std::cell::LazyCell;

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{
    Binding, Grammar, Level, Operator, ProductionId, RuleId, RuleKind, Symbol, TokenId, TokenSet,
};
use rd_bnf::util::{CollectVec, Concat};

use super::Lowered;
use super::tokens::Tokens;
use crate::syntax::ast::{self, File};
use copies::{Class, Copies};
pub use operands::Operands;
use operands::{Form, sign};
use table::Table;

/// A form, and its signs by binding. They are the first tokens of the symbol at `position`.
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
    // Forms with a `#[level]` come last: whether an entry applies to their first token depends on which forms without
    // one have used it.
    let has_mark = |form: &Form| mark(lowered, form.production).is_some();
    let (marked, plain): (Vec<Form>, Vec<Form>) = forms.into_iter().partition(has_mark);
    let analysis = LazyCell::new(|| Analysis::new(&lowered.grammar, Guards::Empty));
    let mut levelled = Vec::new();
    for form in plain {
        levelled.push(by_sign(
            &lowered.grammar,
            &|symbols| analysis.first_of(symbols),
            &mut table,
            form,
        ));
    }
    for form in marked {
        levelled.push(by_mark(lowered, &analysis, &mut table, form));
    }
    lowered.unused_operators = table.unused();
    lowered.grammar.operators =
        levelled.iter().concat_map(|form| operators(&lowered.grammar, form)).collect_vec();
    levelled.retain(|form| form.classes.iter().any(|class| class.0.is_some()));
    if levelled.is_empty() {
        return;
    }
    // Splitting a form by level copies the rule of its sign, whose productions may be operators too. So forms that need
    // no split are bound first, and the copies inherit their bindings.
    let (whole, split): (Vec<_>, Vec<_>) =
        levelled.into_iter().partition(|form| form.classes.len() == 1);
    let mut copies = Copies::new(lowered);
    for Levelled { form, position, classes } in whole.into_iter().followed_by(split) {
        copies.bind(&mut operands, &form, position, &classes);
    }
    overlaps::resolve(&mut copies, &mut operands);
}

fn mark(lowered: &Lowered, id: ProductionId) -> Option<&ast::Operator> {
    lowered.origins.levels[lowered.grammar.productions[id].alternative()?].as_ref()
}

/// Looks a form without `#[level]` up by its sign.
fn by_sign(
    grammar: &Grammar,
    first_of: &dyn Fn(&[Symbol]) -> TokenSet,
    table: &mut Table<'_>,
    form: Form,
) -> Levelled {
    // A sign may be longer than one token, as in `e comparison e` with `comparison ::= "<" | "not" "in"`, and then goes
    // by its first. It must begin with literals: the second `e` of `e e` is no sign.
    let longer_sign = || {
        let second = grammar.productions[form.production].symbols[1];
        let tokens = form.has_left.then(|| first_of(&[second]))?;
        // A sign that always begins with the same token, as in `e ("," e)+`, has one level and need not be restricted.
        let is_helper =
            second.rule().is_some_and(|rule| grammar.rules[rule].kind == RuleKind::Helper);
        ((is_helper && tokens.len() == 1) || copies::can_restrict(grammar, second)).then_some(())?;
        let are_words =
            tokens.iter().all(|token| grammar.vocabulary.tokens[token].literal.is_some());
        are_words.then_some((1, tokens))
    };
    let (position, tokens) =
        sign(grammar, form.production).or_else(longer_sign).unwrap_or_default();
    let classes = classify(&tokens, &mut |token| table.of_sign(token, &form));
    Levelled { form, position, classes }
}

/// Looks a form up by its `#[level]`, which gives the minimum precedence of its last operand. An infix or postfix form
/// is still taken by the level of its first token after the operand, if the table has that token.
fn by_mark(lowered: &Lowered, analysis: &Analysis, table: &mut Table<'_>, form: Form) -> Levelled {
    let grammar = &lowered.grammar;
    let marked = mark(lowered, form.production).and_then(|name| table.of_mark(name, &form));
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
        let level =
            |binding: Option<Binding>| -> Option<Level> { binding.map(|binding| binding.level) };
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
