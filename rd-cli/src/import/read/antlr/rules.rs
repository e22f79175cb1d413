//! What parser rules of ANTLR have and ours have not: `EOF`, lazy loops, `.` and `~`.

use std::collections::BTreeSet;

use rd_grammar::grammar::Pattern;
use rd_grammar::source::Extent;

use crate::import::model::{Expr, Grammar, Head, Rule, Times};
use crate::import::report::Report;

const EOF: &str = "EOF";
/// The most items after a lazy loop that decide whether it ends.
const MAX_AFTER_LOOP: usize = 8;
/// The most rules that list the tokens of a `~x`. Further ones become guards.
const MAX_WILDCARDS: usize = 32;

/// The entries are the rules that end in `EOF` and that no other uses. An entry of ours reads to
/// the end anyway. A lexer grammar gets one that takes any tokens.
pub fn mark_entries(grammar: &mut Grammar, end: Extent) {
    if grammar.rules.is_empty() {
        let any_tokens = Expr::Any.repeat(Times::Any, false);
        grammar.rules.push(Rule::new(Head::new("tokens", end), vec![vec![any_tokens]]));
    }
    let used = grammar.used_names();
    for rule in grammar.rules.iter_mut().filter(|rule| !used.contains(&rule.head.name)) {
        rule.public = ends_input(&rule.body());
    }
    if !grammar.rules.iter().any(|rule| rule.public) {
        let entry = grammar.likely_entry();
        grammar.rules[entry].public = true;
    }
    for rule in grammar.rules.iter_mut().filter(|it| it.public && !used.contains(&it.head.name)) {
        if !rule.names().contains(&rule.head.name.as_str()) {
            rule.alternatives.iter_mut().for_each(|it| drop_final_end(&mut it.items));
        }
    }
}

fn ends_input(expr: &Expr) -> bool {
    match expr.unlabelled() {
        Expr::Choice(alternatives) => {
            alternatives.iter().all(|it| it.last().is_some_and(ends_input))
        }
        other => other.name() == Some(EOF),
    }
}

fn drop_final_end(items: &mut Vec<Expr>) {
    let is_end = |item: &mut Expr| match item.unlabelled() {
        Expr::Repeat { item, .. } => item.name() == Some(EOF),
        other => other.name() == Some(EOF),
    };
    while items.pop_if(is_end).is_some() {}
    if let Some(Expr::Choice(alternatives)) = items.last_mut() {
        alternatives.iter_mut().for_each(drop_final_end);
    }
}

/// `x*? y` becomes `(!(y) x)* y`.
pub fn guard_lazy_loops(grammar: &mut Grammar, report: &mut Report<'_>) {
    let nullable = grammar.nullable();
    for rule in &mut grammar.rules {
        let mut is_exact = true;
        for alternative in &mut rule.alternatives {
            guard_sequence(&mut alternative.items, &nullable, &mut is_exact);
        }
        if !is_exact {
            report.lose(rule.head.origin, "a lazy loop that ends its rule or group becomes greedy");
        }
    }
}

fn guard_sequence(items: &mut [Expr], nullable: &BTreeSet<String>, is_exact: &mut bool) {
    for at in 0..items.len() {
        let mut after: Vec<Expr> = Vec::new();
        if matches!(items[at].unlabelled(), Expr::Repeat { lazy: true, .. }) {
            after.extend(items[at + 1..].iter().take(MAX_AFTER_LOOP).cloned());
        }
        guard_item(&mut items[at], after, nullable, is_exact);
    }
}

fn guard_item(expr: &mut Expr, after: Vec<Expr>, nullable: &BTreeSet<String>, is_exact: &mut bool) {
    match expr {
        Expr::Labelled(_, item) => guard_item(item, after, nullable, is_exact),
        Expr::Choice(alternatives) => {
            alternatives.iter_mut().for_each(|it| guard_sequence(it, nullable, is_exact));
        }
        Expr::Repeat { item, times, lazy } => {
            guard_item(item, Vec::new(), nullable, is_exact);
            if !std::mem::take(lazy) {
                return;
            }
            if after.iter().all(|it| it.is_nullable(nullable)) {
                *is_exact = false;
                return;
            }
            let guarded = vec![Expr::Not(Box::new(Expr::choice(vec![after]))), (**item).clone()];
            let guarded = Expr::Choice(vec![guarded]);
            // The first turn of `x+?` is taken whatever follows, but only a name is worth copying.
            if *times == Times::Some && item.pieces().len() == 1 {
                *expr =
                    Expr::Choice(vec![vec![(**item).clone(), guarded.repeat(Times::Any, false)]]);
            } else {
                **item = guarded;
            }
        }
        _ => {}
    }
}

/// Adds a rule for `.`, for each `~x`, and for an `EOF` that is still there.
pub fn spell_out_wildcards(grammar: &mut Grammar) {
    let tokens = all_tokens(grammar);
    if let Some(user) = grammar.rules.iter().find(|rule| rule.names().contains(&EOF)) {
        let head = Head::new(EOF, user.head.origin);
        grammar.rules.push(Rule::new(head, vec![vec![Expr::Not(Box::new(Expr::Any))]]));
    }
    let mut wildcards = Wildcards { tokens, added: Vec::new() };
    for rule in &mut grammar.rules {
        let origin = rule.head.origin;
        // `~x` holds a `.` that needs no rule, so it goes first.
        rule.rewrite(&mut |expr| match expr {
            Expr::Except(_, excluded) if wildcards.added.len() < MAX_WILDCARDS => {
                *expr = wildcards.without(&excluded.options(), origin);
            }
            _ => {}
        });
        rule.rewrite(&mut |expr| {
            if *expr == Expr::Any {
                *expr = wildcards.without(&[], origin);
            }
        });
    }
    let added = wildcards.added.into_iter().map(|it| it.1);
    grammar.rules.extend(added.filter(|rule| !rule.alternatives.is_empty()));
}

struct Wildcards {
    tokens: Vec<(Expr, Expr)>,
    /// Each rule, after the tokens that it leaves out.
    added: Vec<(Vec<Expr>, Rule)>,
}

impl Wildcards {
    /// The name of a rule that takes any token but these.
    fn without(&mut self, excluded: &[&Expr], origin: Extent) -> Expr {
        if let Some((_, known)) =
            self.added.iter().find(|it| it.0.iter().eq(excluded.iter().copied()))
        {
            return Expr::Name(known.head.name.clone());
        }
        // No name of ANTLR has a space, so these collide with none.
        let name = match excluded {
            [] => "any token".to_owned(),
            [Expr::Name(only)] => format!("not {only}"),
            _ => format!("other token {}", self.added.len() + 1),
        };
        let is_kept = |it: &&(Expr, Expr)| !excluded.contains(&&it.0) && !excluded.contains(&&it.1);
        let kept = self.tokens.iter().filter(is_kept).map(|it| vec![it.0.clone()]).collect();
        let rule = Rule::new(Head::new(&name, origin), kept);
        self.added.push((excluded.iter().copied().cloned().collect(), rule));
        Expr::Name(name)
    }
}

/// Each token that rules can meet, by its name and by its literal.
fn all_tokens(grammar: &Grammar) -> Vec<(Expr, Expr)> {
    let (mut tokens, mut names, mut spelled) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    for token in grammar.tokens.iter().filter(|it| !it.effects.skip && names.insert(&it.head.name))
    {
        let name = Expr::Name(token.head.name.clone());
        tokens.push(match &token.pattern {
            Pattern::Literal(text) if spelled.insert(text) => (name, Expr::Literal(text.clone())),
            _ => (name.clone(), name),
        });
    }
    let literals = grammar.literals().into_iter().filter(|it| !spelled.contains(it));
    tokens.extend(literals.map(|it| (Expr::Literal(it.clone()), Expr::Literal(it))));
    tokens
}
