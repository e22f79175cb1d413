//! Random grammars that resolve their choices with tables, attributes and guards.

use super::grammar::{APPLY, Alternative, Fixity, Grammar, Guard, Item, Rule, Token};
use super::random::{self, Forms};
use super::rng::Rng;

/// Expressions whose table resolves every choice: infix, prefix, postfix and mixfix operators, some
/// in a rule or group, and juxtaposition.
pub fn operators(rng: &mut Rng) -> Grammar {
    let (own, token) = (|| Item::Rule(0), Item::Token);
    let mut rules = vec![Rule::new(vec![Alternative::new(vec![token('a')])])];
    let mut unused: Vec<Token> = ('b'..='z').rev().collect();
    let mut fresh = || unused.pop().expect("there are letters enough");
    let mut places: Vec<(Token, Fixity)> = Vec::new();
    let juxtaposes = rng.chance(15);
    for _ in 0..rng.within(1..=4) {
        let shape = rng.below(8);
        let infix = places.iter().find(|it| it.1 == Fixity::Left).map(|it| it.0);
        let first = match infix {
            // One sign for two operators, as `-` is.
            Some(infix)
                if shape == 3 && !juxtaposes && !places.contains(&(infix, Fixity::Prefix)) =>
            {
                infix
            }
            _ => fresh(),
        };
        let signs: Vec<_> = [first].into_iter().chain(rng.chance(35).then(&mut fresh)).collect();
        let choices: Vec<_> = signs.iter().map(|&it| Alternative::new(vec![token(it)])).collect();
        let sign = match signs[..] {
            [only] => token(only),
            _ if rng.chance(50) => Item::Group(choices),
            _ => {
                rules.push(Rule::new(choices));
                Item::Rule(rules.len() - 1)
            }
        };
        let (fixity, items) = match shape {
            0..=2 => (Fixity::Left, vec![own(), sign, own()]),
            3 => (Fixity::Prefix, vec![sign, own()]),
            4 => (Fixity::Postfix, vec![own(), sign]),
            5 => (Fixity::Left, vec![own(), sign, own(), token(fresh()), own()]),
            6 => (Fixity::Postfix, vec![own(), sign, Item::Optional(own().into()), token(fresh())]),
            _ => (Fixity::Prefix, vec![sign, own(), token(fresh()), own()]),
        };
        places.extend(signs.into_iter().map(|sign| (sign, fixity)));
        rules[0].alternatives.push(Alternative::new(items));
    }
    if juxtaposes {
        places.push((APPLY, Fixity::Left));
        let level = Some(APPLY);
        rules[0].alternatives.push(Alternative { level, ..Alternative::new(vec![own(), own()]) });
    }
    if rng.chance(40) {
        rules[0].alternatives.push(Alternative::new(vec![token(fresh()), own(), token(fresh())]));
    }
    Grammar { precedence: table(rng, places), ..Grammar::new(rules) }
}

/// Lines in a random order. Infix operators, given as `Left`, get any of the three groupings.
pub(super) fn table(rng: &mut Rng, places: Vec<(Token, Fixity)>) -> Vec<(Fixity, Vec<Token>)> {
    let mut lines: Vec<(Fixity, Vec<Token>)> = Vec::new();
    for (operator, mut fixity) in places {
        if fixity == Fixity::Left {
            fixity = *rng.pick(&[Fixity::Left, Fixity::Left, Fixity::Right, Fixity::Nonassoc]);
        }
        match lines.iter_mut().find(|line| line.0 == fixity).filter(|_| rng.chance(30)) {
            Some(line) => line.1.push(operator),
            None => lines.insert(rng.below(lines.len() + 1), (fixity, vec![operator])),
        }
    }
    lines
}

/// Any grammar, with an operator added and a table of most of its tokens.
pub fn with_table(rng: &mut Rng) -> Grammar {
    let mut grammar = random::plausible(rng, Forms::Ebnf, 10);
    let rule = rng.below(grammar.rules.len());
    let sign = Item::Token(*rng.pick(&[grammar.tokens()[0], 'f', 'f']));
    let items = [Item::Rule(rule), sign, Item::Rule(rule)];
    let items = items[rng.pick(&[0..3, 0..3, 0..2, 1..3]).clone()].to_vec();
    grammar.rules[rule].alternatives.push(Alternative::new(items));
    let listed = grammar.tokens().into_iter().filter(|_| rng.chance(90));
    let places = listed.map(|it| (it, Fixity::Left)).collect();
    Grammar { precedence: table(rng, places), ..grammar }
}

/// Any grammar, with some form of the dangling `else` in one `#[greedy]` rule. The new tokens
/// stand nowhere else, so going on loses no sentence.
pub fn dangling(rng: &mut Rng) -> Grammar {
    let mut grammar = random::plausible(rng, Forms::Ebnf, 10);
    let rule = rng.below(grammar.rules.len());
    let (head, tail) = ([Item::Token('x'), Item::Rule(rule)], [Item::Token('y'), Item::Rule(rule)]);
    let group = Box::new(Item::Group(vec![Alternative::new(tail.to_vec())]));
    let endings = match rng.below(3) {
        0 => vec![vec![Item::Optional(group)]],
        1 => vec![vec![Item::Repeat { item: group, separator: None, at_least_one: false }]],
        _ => vec![Vec::new(), tail.to_vec()],
    };
    let added = endings.into_iter().map(|it| Alternative::new([head.to_vec(), it].concat()));
    grammar.rules[rule].alternatives.extend(added);
    grammar.rules[rule].greedy = true;
    grammar
}

/// Whether what [`dangling`] added still begins as it did.
pub fn dangles_as_made(grammar: &Grammar) -> bool {
    grammar.rules.iter().enumerate().all(|(index, rule)| {
        let mut added =
            rule.alternatives.iter().filter(|it| it.items.first() == Some(&Item::Token('x')));
        added.all(|it| it.items.get(1) == Some(&Item::Rule(index)))
    })
}

/// The grammar without what [`dangling`] added.
pub fn undangled(grammar: &Grammar) -> Grammar {
    let mut grammar = grammar.clone();
    for rule in &mut grammar.rules {
        rule.greedy = false;
        rule.alternatives.retain(|it| it.items.first() != Some(&Item::Token('x')));
    }
    grammar
}

/// A grammar with a hard choice, and a mark on the rule that has it and on some others.
pub fn marked(rng: &mut Rng, mark: fn(&mut Rule)) -> Grammar {
    let (mut grammar, rule) = random::with_rival(rng);
    mark(&mut grammar.rules[rule]);
    grammar.rules.iter_mut().filter(|_| rng.chance(40)).for_each(mark);
    grammar
}

/// A grammar with a hard choice, and guards there and elsewhere. The rules that they try have no guards.
pub fn guarded(rng: &mut Rng) -> Grammar {
    let (mut grammar, hard) = random::with_rival(rng);
    let (tokens, count) = (grammar.tokens(), grammar.rules.len());
    let guarded: Vec<_> = (0..rng.below(3)).map(|_| rng.below(count)).chain([hard]).collect();
    let is_plain =
        |&rule: &usize| guarded.iter().all(|it| !grammar.reached_from(rule).contains(it));
    let rules = (0..count).filter(is_plain).map(Item::Rule);
    let leaves: Vec<_> = tokens.into_iter().map(Item::Token).chain(rules).collect();
    for rule in guarded {
        let alternatives = &mut grammar.rules[rule].alternatives;
        // A guard before left recursion is refused.
        let starts =
            alternatives.iter_mut().filter(|it| it.items.first() != Some(&Item::Rule(rule)));
        let mut starts: Vec<_> = starts.collect();
        let alternative = starts.swap_remove(rng.below(starts.len()));
        // A guard that begins as its alternative does has a chance to hold.
        let own = alternative.items.first().filter(|it| leaves.contains(it) && rng.chance(70));
        let mut items = Vec::from_iter(own.cloned());
        for _ in 0..rng.within(usize::from(items.is_empty())..=2) {
            let item = rng.pick(&leaves).clone();
            let repeated =
                Item::Repeat { item: item.clone().into(), separator: None, at_least_one: true };
            items.push(if rng.chance(20) { repeated } else { item });
        }
        let in_rust = matches!(items[..], [Item::Token(_)]) && rng.chance(40);
        let guard = Item::Guard(Guard { negated: rng.chance(40), in_rust, items });
        alternative.items.splice(..alternative.opening_guards().count(), [guard]);
    }
    grammar
}
