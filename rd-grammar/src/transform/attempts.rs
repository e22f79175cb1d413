//! Turns `#[backtrack]` into guards: each colliding alternative first tries itself.

use super::closure::Corners;
use crate::analyse::{Analysis, Guards};
use crate::grammar::{
    AlternativeId, Build, Grammar, Guard, GuardId, Production, ProductionId, Rule, RuleId,
    RuleKind, Symbol, Test, TokenSet,
};
use crate::util::BitSet;

/// Guards the `colliding` alternatives, and those of their rules that start like them, so that
/// written order holds among all of them. Returns the rules that changed.
pub fn add_attempts(grammar: &mut Grammar, colliding: &BitSet<AlternativeId>) -> Vec<RuleId> {
    let analysis = Analysis::new(grammar, Guards::Empty);
    let (mut changed, mut corners) = (Vec::new(), Corners::default());
    let rules: BitSet<RuleId> =
        grammar.rules.ids().filter(|&it| grammar.rules[it].backtrack).collect();
    for rule in rules.iter() {
        let (loops, mut starts): (Vec<ProductionId>, Vec<ProductionId>) = grammar.rules[rule]
            .productions
            .iter()
            .partition(|&&id| grammar.productions[id].is_left_recursive());
        // One that begins with the rule through others is reached only by their loop.
        starts.retain(|&id| {
            let corner = grammar.productions[id].symbols.first().and_then(|it| it.rule());
            !corner.is_some_and(|corner| corners.of(grammar, corner).contains(rule))
        });
        let mut tried = alike(grammar, &analysis, &starts, colliding);
        // The last needs no attempt. A loop has no last, since it can also stop.
        let last = tried.pop().filter(|_| !tried.is_empty());
        tried.extend(alike(grammar, &analysis, &loops, colliding));
        tried.retain(|&id| !has_attempt(grammar, id));
        if !tried.is_empty() {
            changed.push(rule);
        }
        for id in tried {
            add_attempt(grammar, id);
        }
        if let Some(last) = last {
            guard_at(grammar, last, 0);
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
    let start = usize::from(grammar.productions[id].is_left_recursive());
    let guard = guard_at(grammar, id, start);
    let production = &grammar.productions[id];
    let symbols = production.symbols[start + 1..production.attempt_end()].to_vec();
    let parent = &grammar.rules[production.rule];
    let rule = grammar.rules.push(Rule {
        name: format!("({})", grammar.spell_sequence(&symbols)),
        kind: if parent.kind == RuleKind::Helper { parent.kind } else { RuleKind::Tail },
        productions: Vec::new(),
        ..parent.clone()
    });
    grammar.add_production(Production { rule, symbols, build: None, binding: None });
    grammar.guards[guard].tests.push(Test::Attempt(rule));
}

/// The guard at a position of a production. If there is none, one with no test is put there.
fn guard_at(grammar: &mut Grammar, id: ProductionId, position: usize) -> GuardId {
    let production = &mut grammar.productions[id];
    if let Some(&Symbol::Guard(guard)) = production.symbols.get(position) {
        return guard;
    }
    let guard = grammar.guards.push(Guard { tests: Vec::new() });
    production.symbols.insert(position, Symbol::Guard(guard));
    let shift = |at: usize| Build::Symbol(at + usize::from(at >= position));
    production.build = production.build.as_ref().map(|build| build.map_leaves(&shift));
    guard
}
