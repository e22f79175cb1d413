//! In a left-recursive rule of ANTLR, an earlier alternative binds tighter. That becomes lines of the `precedence`
//! table, which lists the loosest first:
//!
//! ```text
//! e: '-' e | e '*' e | e '+' e | NUM;      precedence { left "+"; left "*"; prefix "-"; }
//! ```

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::syntax::ast::Fixity;

use super::first::{Firsts, Spelling};
use crate::import::model::{Alternative, Expr, Grammar, Level, Rule};

/// Alternatives of one rule that bind alike.
struct Group {
    rule: usize,
    fixity: Fixity,
    /// The position of each, and its operators if they are plain tokens.
    members: Vec<(usize, Option<Vec<Operator>>)>,
}

/// A token, and whether it stands after an operand. The table can list each token once in each of those places.
type Slot = (Spelling, bool);

struct Operator {
    written: Expr,
    slot: Slot,
}

/// `groups_right` says, for each written alternative, whether it has `<assoc=right>`.
pub fn order(grammar: &mut Grammar, groups_right: &[Vec<bool>]) {
    let firsts = Firsts::new(grammar);
    let rules = grammar.rules.iter().zip(groups_right).enumerate();
    let groups: Vec<Group> =
        rules.flat_map(|(at, (rule, right))| groups(at, rule, right, &firsts)).collect();
    let mut claims: BTreeMap<Slot, BTreeSet<usize>> = BTreeMap::new();
    for (at, group) in groups.iter().enumerate() {
        let is_after_operand = group.fixity != Fixity::Prefix;
        for &(position, _) in &group.members {
            let symbols = grammar.rules[group.rule].alternatives[position].symbols();
            for token in firsts.of(symbols.into_iter().skip(is_after_operand.into())) {
                claims.entry((token, is_after_operand)).or_default().insert(at);
            }
        }
    }
    let unlisted = unlisted(grammar, &groups, &firsts);
    let orders: Vec<_> = grammar.rules.iter().map(|rule| infix_first(rule, &firsts)).collect();
    let (mut listed, mut names) = (BTreeSet::new(), BTreeSet::new());
    for group in &groups {
        let rule = &mut grammar.rules[group.rule];
        let (mut operators, mut level) = (Vec::new(), None);
        for (position, own) in &group.members {
            // An operator that another group has too needs a level with a name.
            if let Some(own) = own.as_ref().filter(|own| {
                own.iter().all(|operator| {
                    claims[&operator.slot].len() == 1 && !unlisted.contains(&operator.slot.0)
                })
            }) {
                operators.extend(
                    own.iter()
                        .filter(|operator| listed.insert(&operator.slot))
                        .map(|operator| operator.written.clone()),
                );
            } else {
                let level = level.get_or_insert_with(|| level_name(rule, *position, &mut names));
                rule.alternatives[*position].level = Some(level.clone());
            }
        }
        operators.extend(level);
        grammar.precedence.push(Level { fixity: group.fixity, operators });
    }
    for (rule, order) in grammar.rules.iter_mut().zip(orders) {
        rule.alternatives = order.into_iter().map(|at| rule.alternatives[at].clone()).collect();
    }
}

/// The tokens that the table must not list. It would give their level to what is no operator in
/// ANTLR, such as `neg` in `e: neg | e '-' e; neg: '-' e;`, or to the inside of `e ('+' e | '!')`.
fn unlisted(grammar: &Grammar, groups: &[Group], firsts: &Firsts<'_>) -> BTreeSet<Spelling> {
    let mut tokens = BTreeSet::new();
    for rule in groups.iter().map(|group| group.rule).collect::<BTreeSet<_>>() {
        let rule = &grammar.rules[rule];
        let is_plain = |alternative: &&Alternative| alternative.operands(&rule.head.name).1;
        let plain: Vec<_> = rule
            .alternatives
            .iter()
            .filter(is_plain)
            .map(|alternative| alternative.symbols()[0])
            .collect();
        // Items are compared by address, since another rule may have an alternative with equal ones.
        let is_other = |form: &&Vec<&Expr>| {
            form.first()
                .is_some_and(|&first| !plain.iter().any(|&operand| std::ptr::eq(operand, first)))
        };
        let (_, forms) = firsts.forms(rule);
        for form in forms.iter().filter(is_other) {
            // The items from the last one that is always there.
            let is_optional = |item: &&&Expr| item.is_nullable(&firsts.nullable);
            let tail =
                form.iter().rev().take(1 + form.iter().rev().take_while(is_optional).count());
            let mut names = tail.flat_map(|item| item.pieces()).filter_map(Expr::name);
            if names.any(|name| name == rule.head.name) {
                let is_token = |item: &&Expr| {
                    item.options().iter().all(|option| firsts.spelling(option).is_some())
                };
                let sign = form.iter().position(is_token).map_or(form.len(), |at| at + 1);
                let signs = form[..sign]
                    .iter()
                    .filter(|item| item.unlabelled().name() != Some(&rule.head.name));
                tokens.extend(signs.flat_map(|&item| firsts.of([item])));
            }
        }
    }
    tokens
}

/// The order in which ANTLR tries the alternatives. It is the written one, but that an infix
/// operator comes before a postfix one: with `e '!' | e '!' e | '-' e | e '-' e`, `a ! - b` has
/// the infix `!`. Only a postfix operator that starts like a later infix one has to move.
fn infix_first(rule: &Rule, firsts: &Firsts<'_>) -> Vec<usize> {
    let of_shape = |shape: (bool, bool)| {
        let all = rule.alternatives.iter().enumerate();
        let found = all.filter(|(_, alternative)| alternative.operands(&rule.head.name) == shape);
        found
            .map(|(at, alternative)| (at, firsts.of(alternative.symbols().into_iter().skip(1))))
            .collect::<Vec<_>>()
    };
    let mut earlier = of_shape((true, true));
    let mut places: Vec<usize> = (0..rule.alternatives.len()).collect();
    for (at, first) in of_shape((true, false)) {
        let rivals = earlier.iter().filter(|(_, tokens)| !tokens.is_disjoint(&first));
        places[at] = rivals.map(|&(rival, _)| places[rival]).fold(at, usize::max);
        earlier.push((at, first));
    }
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by_key(|&at| (places[at], places[at] != at));
    order
}

/// A name for the level of an alternative, from its label or number. It holds a space, so it collides with no name of
/// ANTLR.
fn level_name(rule: &Rule, position: usize, taken: &mut BTreeSet<String>) -> Expr {
    let labelled = rule.alternatives[position]
        .label
        .as_ref()
        .map(|label| format!("{} {label}", rule.head.name));
    let numbered = || format!("{} {}", rule.head.name, position + 1);
    Expr::Name(labelled.filter(|name| taken.insert(name.clone())).unwrap_or_else(numbered))
}

/// The groups of a rule, loosest first. A rule whose operators cannot meet has none.
fn groups(at: usize, rule: &Rule, groups_right: &[bool], firsts: &Firsts<'_>) -> Vec<Group> {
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
            Some(Operator { slot: (firsts.spelling(written)?, first), written: written.clone() })
        };
        let options = alternative.symbols()[usize::from(first)].options();
        let member = (position, options.into_iter().map(operator).collect());
        match groups.last_mut() {
            // Neighbouring prefix operators can share a line, since their order decides nothing. So can postfix ones.
            Some(group) if group.fixity == fixity && first != last => group.members.push(member),
            _ => groups.push(Group { rule: at, fixity, members: vec![member] }),
        }
    }
    groups.reverse();
    groups
}
