//! Makes rules spell each token so that they take all of its patterns, and no other's.

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::grammar::Pattern;
use rd_grammar::lexer::case;

use crate::import::model::{Expr, Grammar, Level, Token};

/// Replaces a literal in the rules by the name of its token, where the two may differ. In the source, `'if'` stands for
/// the token that `spelled` names, with all its patterns. Here, `"if"` stands only for a token that is declared as
/// exactly that text.
pub fn name_literals<'a>(
    grammar: &mut Grammar,
    spelled: impl Iterator<Item = (&'a String, &'a String)>,
) {
    let key = |text: &str| if grammar.ignore_case { case::folded(text) } else { text.to_owned() };
    let mut patterns: BTreeMap<&String, Vec<&Pattern>> = BTreeMap::new();
    let mut owners: BTreeMap<String, BTreeSet<&String>> = BTreeMap::new();
    for Token { head, pattern, .. } in grammar.tokens.iter().filter(|token| !token.effects.skip) {
        patterns.entry(&head.name).or_default().push(pattern);
        if let Pattern::Literal(text) = pattern {
            owners.entry(key(text)).or_default().insert(&head.name);
        }
    }
    let is_kept = |text: &String, name: &String| {
        let is_text = |pattern: &&Pattern| matches!(pattern, Pattern::Literal(own) if own == text);
        patterns.get(name).is_some_and(|own| own.iter().all(is_text))
            && owners.get(&key(text)).is_some_and(|names| names.len() == 1)
    };
    let names: BTreeMap<_, _> = spelled.filter(|&(text, name)| !is_kept(text, name)).collect();
    let mut rename = |expr: &mut Expr| {
        if let Expr::Literal(text) = expr
            && let Some(&name) = names.get(text)
        {
            *expr = Expr::Name(name.clone());
        }
    };
    grammar.rewrite(&mut rename);
    let alternatives = grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    let levels = alternatives.flat_map(|alternative| &mut alternative.level);
    grammar
        .precedence
        .iter_mut()
        .flat_map(|line| &mut line.operators)
        .chain(levels)
        .for_each(rename);
}

/// Gives each further pattern of one token in one mode a name of its own, since a mode can declare a name only once.
/// Rules then take any of those names, and they share the token's precedence.
pub fn rename_twins(grammar: &mut Grammar) {
    let mut counts = BTreeMap::new();
    let mut twins: BTreeMap<String, Vec<Vec<Expr>>> = BTreeMap::new();
    for Token { head, effects, twin_of, .. } in
        grammar.tokens.iter_mut().filter(|token| !token.effects.skip)
    {
        let count = counts.entry((head.name.clone(), effects.mode.clone())).or_insert(0);
        *count += 1;
        if *count > 1 {
            let first = vec![vec![Expr::Name(head.name.clone())]];
            let options = twins.entry(head.name.clone()).or_insert(first);
            *twin_of = Some(head.name.clone());
            head.name = format!("{} {count}", head.name);
            if options.len() < *count {
                options.push(vec![Expr::Name(head.name.clone())]);
            }
        }
    }
    grammar.rewrite(&mut |expr| {
        if let Some(options) = expr.name().and_then(|name| twins.get(name)) {
            *expr = Expr::Choice(options.clone());
        }
    });
    for Level { operators, .. } in &mut grammar.precedence {
        let options = operators.iter().filter_map(|operator| twins.get(operator.name()?));
        let further: Vec<Expr> = options.flat_map(|names| names[1..].concat()).collect();
        operators.extend(further);
    }
}
