//! Random grammars whose choices are left to run time: ambiguous ones, or ones that need a long look.

use super::annotated;
use super::bnf::{Bnf, Meaning};
use super::earley::Earley;
use super::grammar::{
    APPLY, Alternative, Fixity, Grammar, HALF, Item, KEYWORD, NAME, Rule, Token, WHOLE,
};
use super::precedence::Operation;
use super::random::{self, Forms};
use super::recursion::Recursion;
use super::rng::Rng;

/// Larger tangles take long to plan, and teach no more.
const MOST_ITEMS: usize = 20;

/// A grammar with no cycle and no attribute. Most are ambiguous.
pub fn grammar(rng: &mut Rng) -> Grammar {
    let (kind, must_be_ambiguous) = (rng.below(10), rng.chance(70));
    loop {
        let mut grammar = match kind {
            0..=2 => random::grammar(rng, Forms::Bnf),
            3..=6 => random::grammar(rng, Forms::Ebnf),
            7 => late_evidence(rng),
            _ => random::with_rival(rng).0,
        };
        add_hard_form(rng, &mut grammar);
        if (4..=MOST_ITEMS).contains(&grammar.items().len())
            && !Recursion::new(&Bnf::new(&grammar)).has_cycle()
            && (kind == 7 || !must_be_ambiguous || Earley::new(&grammar).finds_ambiguity(rng))
        {
            return grammar;
        }
    }
}

/// The same with a table for its operators, but for a few in a hundred.
pub fn with_table(rng: &mut Rng) -> Grammar {
    let mut grammar = if rng.chance(10) { expressions(rng) } else { grammar(rng) };
    let operations = Operation::all(&Bnf::new(&grammar));
    let is_needed = operations.iter().any(|it| it.can_compete(&operations));
    if !grammar.precedence.is_empty() || !rng.chance(if is_needed { 90 } else { 10 }) {
        return grammar;
    }
    let bare = grammar.clone();
    let bnf = Bnf::new(&bare);
    let mut operators: Vec<Token> = Vec::new();
    for production in &bnf.productions {
        let Some(operation) = Operation::new(&bnf, production) else { continue };
        if let (Meaning::Alternative(choice), []) = (production.meaning, &operation.operators[..]) {
            let rule = choice.rule.expect("an operation belongs to a named rule");
            grammar.rules[rule].alternatives[choice.taken].level = Some(APPLY);
            operators.push(APPLY);
        }
        operators.extend(operation.operators);
    }
    operators.sort_unstable();
    operators.dedup();
    let places = operators.into_iter().map(|it| (it, Fixity::Left)).collect();
    Grammar { precedence: annotated::table(rng, places), ..grammar }
}

/// Expressions with a table, and an operand that can also be read with one of their operators.
fn expressions(rng: &mut Rng) -> Grammar {
    let mut grammar = annotated::operators(rng);
    let sentence = Earley::new(&grammar).sentence(rng, 2);
    let alternatives = &mut grammar.rules[0].alternatives;
    let operand = Alternative::new(sentence.into_iter().map(Item::Token).collect());
    alternatives.insert(rng.below(alternatives.len() + 1), operand);
    grammar
}

/// A grammar with two rules that match the same, where only what follows a list of them tells
/// which is meant: `R0 ::= R1+ "x" | R2+ "y"`.
fn late_evidence(rng: &mut Rng) -> Grammar {
    let mut grammar = random::plausible(rng, Forms::Ebnf, 8);
    let (count, rule) = (grammar.rules.len(), rng.below(grammar.rules.len()));
    let element = Item::Token(*rng.pick(&grammar.tokens()));
    let twin = Rule::new(vec![Alternative::new(vec![element])]);
    grammar.rules.extend([twin.clone(), twin]);
    for (twin, evidence) in [(count, 'x'), (count + 1, 'y')] {
        let item = Item::Rule(twin).into();
        let mut items = vec![Item::Repeat { item, separator: None, at_least_one: true }];
        items.extend(rng.chance(40).then(|| Item::Rule(rng.below(count))));
        items.push(Item::Token(evidence));
        let alternatives = &mut grammar.rules[rule].alternatives;
        alternatives.insert(rng.below(alternatives.len() + 1), Alternative::new(items));
    }
    grammar
}

/// Sometimes adds an empty alternative, or left recursion that is hidden or goes through others.
fn add_hard_form(rng: &mut Rng, grammar: &mut Grammar) {
    let (rule, other) = (rng.below(grammar.rules.len()), rng.below(grammar.rules.len()));
    let tokens = grammar.tokens();
    let [first, second] = [(); 2].map(|()| Item::Token(*rng.pick(&tokens)));
    let added = match rng.below(12) {
        0 => vec![(rule, vec![])],
        1 => vec![(rule, vec![Item::Optional(first.into()), Item::Rule(rule), second])],
        2 => vec![(other, vec![]), (rule, vec![Item::Rule(other), Item::Rule(rule), first])],
        3 => vec![(rule, vec![Item::Rule(other), first]), (other, vec![Item::Rule(rule), second])],
        _ => vec![],
    };
    for (rule, items) in added {
        let (alternatives, new) = (&mut grammar.rules[rule].alternatives, Alternative::new(items));
        if !alternatives.contains(&new) {
            alternatives.insert(rng.below(alternatives.len() + 1), new);
        }
    }
}

/// A grammar from `make`, with a `soft` keyword or a `split` token or both in place of its letters.
pub fn soft_and_split(rng: &mut Rng, make: impl Fn(&mut Rng) -> Grammar) -> Grammar {
    let kinds: [&[Token]; 3] = [&[KEYWORD, NAME], &[HALF, WHOLE], &[HALF, WHOLE, KEYWORD, NAME]];
    let new = *rng.pick(&kinds);
    loop {
        let mut grammar = Grammar { soft_and_split: true, ..make(rng) };
        let mut old = grammar.tokens();
        let shift = rng.below(old.len());
        old.rotate_left(shift);
        grammar.change_leaves(&mut |leaf| {
            if let Some((_, &token)) = old.iter().zip(new).find(|it| Some(*it.0) == leaf.token()) {
                *leaf = Item::Token(token);
            }
        });
        if old.len() >= new.len() {
            return grammar;
        }
    }
}
