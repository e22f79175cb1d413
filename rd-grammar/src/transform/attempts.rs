//! Turns `#[backtrack]` into guards: each colliding alternative first tries itself.

use crate::analyse::{Analysis, Guards};
use crate::grammar::{
    AlternativeId, Build, Grammar, Guard, Production, ProductionId, Rule, RuleId, RuleKind, Symbol,
    Test, TokenSet,
};
use crate::util::BitSet;

/// Guards the `colliding` alternatives, and those of their rules that start like them, so that
/// written order holds among all of them. Returns the rules that changed.
pub fn add_attempts(grammar: &mut Grammar, colliding: &BitSet<AlternativeId>) -> Vec<RuleId> {
    let analysis = Analysis::new(grammar, Guards::Empty);
    let mut changed = Vec::new();
    for rule in grammar.rules.ids() {
        let (loops, starts): (Vec<ProductionId>, Vec<ProductionId>) = grammar.rules[rule]
            .productions
            .iter()
            .partition(|&&id| grammar.productions[id].is_left_recursive());
        let mut tried = alike(grammar, &analysis, &starts, colliding);
        // The last needs no attempt. A loop has no last, since it can also stop.
        tried.pop();
        tried.extend(alike(grammar, &analysis, &loops, colliding));
        tried.retain(|&id| !has_attempt(grammar, id));
        if !tried.is_empty() {
            changed.push(rule);
        }
        for id in tried {
            add_attempt(grammar, id);
        }
    }
    changed
}

/// Those of `productions` that collide, or can start with the same token as one that is chosen.
fn alike(
    grammar: &Grammar,
    analysis: &Analysis,
    productions: &[ProductionId],
    colliding: &BitSet<AlternativeId>,
) -> Vec<ProductionId> {
    let next_of = |id: ProductionId| {
        let production = &grammar.productions[id];
        let rest = &production.symbols[usize::from(production.is_left_recursive())..];
        analysis.next_of(rest, &analysis.follow[production.rule])
    };
    let collides = |id: ProductionId| {
        grammar.productions[id].alternative().is_some_and(|it| colliding.contains(it))
    };
    if !productions.iter().any(|&id| collides(id)) {
        return Vec::new();
    }
    let (mut chosen, mut tokens) = (BitSet::new(), TokenSet::new());
    loop {
        let mut grew = false;
        for &id in productions {
            let next = next_of(id);
            if (collides(id) || next.intersects(&tokens)) && chosen.insert(id) {
                tokens.add_all(&next);
                grew = true;
            }
        }
        if !grew {
            return productions.iter().copied().filter(|&id| chosen.contains(id)).collect();
        }
    }
}

fn has_attempt(grammar: &Grammar, id: ProductionId) -> bool {
    grammar.productions[id].symbols.iter().any(|&symbol| {
        matches!(symbol, Symbol::Guard(guard)
            if grammar.guards[guard].tests.iter().any(|test| matches!(test, Test::Attempt(_))))
    })
}

fn add_attempt(grammar: &mut Grammar, id: ProductionId) {
    let production = grammar.productions[id].clone();
    let start = usize::from(production.is_left_recursive());
    let own_guard = match production.symbols.get(start) {
        Some(&Symbol::Guard(guard)) => Some(guard),
        _ => None,
    };
    let end = production.attempt_end();
    let symbols =
        production.symbols[(start + usize::from(own_guard.is_some())).min(end)..end].to_vec();
    let parent = &grammar.rules[production.rule];
    let rule = grammar.rules.push(Rule {
        name: format!("({})", grammar.spell_sequence(&symbols)),
        kind: if parent.kind == RuleKind::Helper { parent.kind } else { RuleKind::Tail },
        productions: Vec::new(),
        ..parent.clone()
    });
    grammar.add_production(Production { rule, symbols, build: None, binding: None });
    if let Some(guard) = own_guard {
        grammar.guards[guard].tests.push(Test::Attempt(rule));
        return;
    }
    let guard = grammar.guards.push(Guard { tests: vec![Test::Attempt(rule)] });
    let production = &mut grammar.productions[id];
    production.symbols.insert(start, Symbol::Guard(guard));
    let shift = |at: usize| Build::Symbol(at + usize::from(at >= start));
    production.build = production.build.as_ref().map(|build| build.map_leaves(&shift));
}
