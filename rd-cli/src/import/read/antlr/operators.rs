//! In a left-recursive rule of ANTLR, an earlier alternative binds tighter. That becomes lines of
//! the `precedence` table.

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::grammar::Pattern;
use rd_grammar::syntax::ast::Fixity;

use crate::import::model::{Expr, Grammar, Level, Rule, Token};

/// Alternatives of one rule that bind alike.
struct Group {
    rule: usize,
    fixity: Fixity,
    /// The position of each, and its operators if they are plain tokens.
    members: Vec<(usize, Option<Vec<Operator>>)>,
}

struct Operator {
    written: Expr,
    /// The table can list a token once before an operand, and once after one.
    slot: (Spelling, bool),
}

/// One spelling for a token, though it may have a name and a literal.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Spelling {
    Name(String),
    Literal(String),
}

/// `groups_right` says, for each written alternative, whether it has `<assoc=right>`.
pub fn order(grammar: &mut Grammar, groups_right: &[Vec<bool>]) {
    let tokens = grammar.tokens.iter().map(|it| (it.head.name.as_str(), it)).collect();
    let rules = grammar.rules.iter().zip(groups_right).enumerate();
    let groups: Vec<Group> =
        rules.flat_map(|(at, (rule, right))| groups(at, rule, right, &tokens)).collect();
    let mut claims: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    for (at, group) in groups.iter().enumerate() {
        for operator in group.members.iter().flat_map(|it| it.1.iter().flatten()) {
            claims.entry(&operator.slot).or_default().insert(at);
        }
    }
    let (mut listed, mut names) = (BTreeSet::new(), BTreeSet::new());
    for group in &groups {
        let rule = &mut grammar.rules[group.rule];
        let (mut operators, mut level) = (Vec::new(), None);
        for (position, own) in &group.members {
            // An operator that another group has too needs a level with a name.
            if let Some(own) =
                own.as_ref().filter(|own| own.iter().all(|it| claims[&it.slot].len() == 1))
            {
                operators.extend(
                    own.iter().filter(|it| listed.insert(&it.slot)).map(|it| it.written.clone()),
                );
            } else {
                let level = level.get_or_insert_with(|| level_name(rule, *position, &mut names));
                rule.alternatives[*position].level = Some(level.clone());
            }
        }
        operators.extend(level);
        grammar.precedence.push(Level { fixity: group.fixity, operators });
    }
}

/// A name with a space, as none of ANTLR has, from the alternative's label or number.
fn level_name(rule: &Rule, position: usize, taken: &mut BTreeSet<String>) -> Expr {
    let labelled =
        rule.alternatives[position].label.as_ref().map(|it| format!("{} {it}", rule.head.name));
    let numbered = || format!("{} {}", rule.head.name, position + 1);
    Expr::Name(labelled.filter(|it| taken.insert(it.clone())).unwrap_or_else(numbered))
}

/// The groups of a rule, loosest first. A rule whose operators cannot meet has none.
fn groups(
    at: usize,
    rule: &Rule,
    groups_right: &[bool],
    tokens: &BTreeMap<&str, &Token>,
) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    if !rule.has_operators() {
        return groups;
    }
    for (position, alternative) in rule.alternatives.iter().enumerate() {
        let (first, last) = alternative.operands(&rule.head.name);
        let fixity = match (first, last) {
            (true, true) if groups_right[position] => Fixity::Right,
            (true, true) => Fixity::Left,
            (true, false) => Fixity::Postfix,
            (false, true) => Fixity::Prefix,
            (false, false) => continue,
        };
        let operator = |written: &Expr| {
            Some(Operator { slot: (spelling(written, tokens)?, first), written: written.clone() })
        };
        let options = alternative.items[usize::from(first)].options();
        let member = (position, options.into_iter().map(operator).collect());
        match groups.last_mut() {
            // The order among neighbours with one operand on the same side decides nothing.
            Some(group) if group.fixity == fixity && first != last => group.members.push(member),
            _ => groups.push(Group { rule: at, fixity, members: vec![member] }),
        }
    }
    groups.reverse();
    groups
}

fn spelling(item: &Expr, tokens: &BTreeMap<&str, &Token>) -> Option<Spelling> {
    match item {
        Expr::Literal(text) => Some(Spelling::Literal(text.clone())),
        Expr::Name(name) => Some(match &tokens.get(name.as_str())?.pattern {
            Pattern::Literal(text) => Spelling::Literal(text.clone()),
            _ => Spelling::Name(name.clone()),
        }),
        _ => None,
    }
}
