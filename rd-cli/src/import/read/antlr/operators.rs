//! In a left-recursive rule of ANTLR, an earlier alternative binds tighter. That becomes lines of
//! the `precedence` table.

use rd_grammar::grammar::Pattern;
use rd_grammar::syntax::ast::Fixity;

use crate::import::model::{Alternative, Expr, Grammar, Level, Rule};

/// Alternatives of one rule that bind alike.
struct Group {
    rule: usize,
    fixity: Fixity,
    /// The position of each, and its operators if it has any that are plain tokens.
    members: Vec<(usize, Option<Vec<Expr>>)>,
}

/// `groups_right` says, for each written alternative, whether it has `<assoc=right>`.
pub fn order(grammar: &mut Grammar, groups_right: &[Vec<bool>]) {
    let groups: Vec<Group> = groups_right
        .iter()
        .enumerate()
        .flat_map(|(at, right)| groups(grammar, at, right))
        .collect();
    let mut claims: Vec<(Expr, usize)> = Vec::new();
    for (at, group) in groups.iter().enumerate() {
        let operators = group.members.iter().flat_map(|it| it.1.iter().flatten());
        claims.extend(operators.map(|it| (identity(grammar, it), at)));
    }
    for (at, group) in groups.iter().enumerate() {
        // The table lists a token once for each side of an operand that it can stand on.
        let is_rival = |other: usize| {
            other != at
                && (groups[other].fixity == Fixity::Prefix) == (group.fixity == Fixity::Prefix)
        };
        let is_free = |operator: &Expr| {
            let operator = identity(grammar, operator);
            !claims.iter().any(|(claimed, other)| is_rival(*other) && *claimed == operator)
        };
        let mut operators: Vec<Expr> = Vec::new();
        let mut named = Vec::new();
        for (position, own) in &group.members {
            match own.as_ref().filter(|own| own.iter().all(is_free)) {
                Some(own) => {
                    for operator in own {
                        if operators
                            .iter()
                            .all(|it| identity(grammar, it) != identity(grammar, operator))
                        {
                            operators.push(operator.clone());
                        }
                    }
                }
                None => named.push(*position),
            }
        }
        let rule = &mut grammar.rules[group.rule];
        if let Some(&first) = named.first() {
            // No name of ANTLR has a space, so this collides with none.
            let label =
                rule.alternatives[first].label.clone().unwrap_or_else(|| (first + 1).to_string());
            let mut name = Expr::Name(format!("{} {label}", rule.head.name));
            if grammar.precedence.iter().any(|level| level.operators.contains(&name)) {
                name = Expr::Name(format!("{} {label} {}", rule.head.name, first + 1));
            }
            named.iter().for_each(|&it| rule.alternatives[it].level = Some(name.clone()));
            operators.push(name);
        }
        grammar.precedence.push(Level { fixity: group.fixity, operators });
    }
}

/// The groups of a rule, loosest first. A rule whose operators cannot meet has none.
fn groups(grammar: &Grammar, at: usize, groups_right: &[bool]) -> Vec<Group> {
    let Rule { head, alternatives, .. } = &grammar.rules[at];
    let operands = || alternatives.iter().map(|it| it.operands(&head.name));
    let mut groups: Vec<Group> = Vec::new();
    if !(operands().any(|it| it.0) && operands().any(|it| it.1)) {
        return groups;
    }
    for (position, (first, last)) in operands().enumerate() {
        let fixity = match (first, last) {
            (true, true) if groups_right[position] => Fixity::Right,
            (true, true) => Fixity::Left,
            (true, false) => Fixity::Postfix,
            (false, true) => Fixity::Prefix,
            (false, false) => continue,
        };
        let member = (position, operators(grammar, &alternatives[position], first));
        match groups.last_mut() {
            // The order among neighbours with one operand on the same side decides nothing.
            Some(group) if group.fixity == fixity && first != last => group.members.push(member),
            _ => groups.push(Group { rule: at, fixity, members: vec![member] }),
        }
    }
    groups.reverse();
    groups
}

/// The tokens that can be the first item after any left operand, if that item is one token.
fn operators(grammar: &Grammar, alternative: &Alternative, first: bool) -> Option<Vec<Expr>> {
    let is_token = |option: &&Expr| match option {
        Expr::Name(name) => grammar.tokens.iter().any(|it| it.head.name == *name),
        other => matches!(other, Expr::Literal(_)),
    };
    let options = alternative.items[usize::from(first)].options();
    options.iter().all(is_token).then(|| options.into_iter().cloned().collect())
}

/// One spelling for a token that has a name and a literal.
fn identity(grammar: &Grammar, operator: &Expr) -> Expr {
    let token = grammar.tokens.iter().find(|it| Some(it.head.name.as_str()) == operator.name());
    match token.map(|it| &it.pattern) {
        Some(Pattern::Literal(text)) => Expr::Literal(text.clone()),
        _ => operator.clone(),
    }
}
