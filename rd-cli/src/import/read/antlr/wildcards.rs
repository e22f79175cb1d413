//! The items of a parser rule that speak of all tokens: `.`, `~x` and `EOF`.

use std::collections::BTreeSet;

use rd_grammar::grammar::Pattern;
use rd_grammar::source::Extent;

use crate::import::model::{Expr, Grammar, Head, Rule, Token};

pub const EOF: &str = "EOF";
/// The most `~x` that get a rule listing all other tokens. Each is as long as the vocabulary, so further ones become
/// guards.
const MAX_WILDCARDS: usize = 32;

/// Adds a rule for `.` and for each `~x`. An `EOF` that is still there becomes a guard.
pub fn spell_out(grammar: &mut Grammar) {
    let tokens = all_tokens(grammar);
    let mut wildcards = Wildcards { tokens, added: Vec::new() };
    for rule in &mut grammar.rules {
        let origin = rule.head.origin;
        // `~x` is stored as `.` except `x`. It is replaced first, so that its `.` does not get a rule too.
        rule.rewrite(&mut |expr| match expr {
            Expr::Except(_, excluded) if wildcards.added.len() < MAX_WILDCARDS => {
                *expr = wildcards.without(&excluded.options(), origin);
            }
            _ => {}
        });
        rule.rewrite(&mut |expr| {
            if *expr == Expr::Any {
                *expr = wildcards.without(&[], origin);
            } else if expr.name() == Some(EOF) {
                *expr = Expr::Not(Box::new(wildcards.without(&[], origin)));
            }
        });
    }
    let added = wildcards.added.into_iter().map(|(_, rule)| rule);
    grammar.rules.extend(added.filter(|rule| !rule.alternatives.is_empty()));
}

struct Wildcards {
    tokens: Vec<(Expr, Expr)>,
    /// The tokens that each added rule leaves out, and the rule.
    added: Vec<(Vec<Expr>, Rule)>,
}

impl Wildcards {
    /// The name of a rule that takes any token but these.
    fn without(&mut self, excluded: &[&Expr], origin: Extent) -> Expr {
        if let Some((_, known)) =
            self.added.iter().find(|(left_out, _)| left_out.iter().eq(excluded.iter().copied()))
        {
            return Expr::Name(known.head.name.clone());
        }
        // No name of ANTLR has a space, so these collide with none.
        let name = match excluded {
            [] => "any token".to_owned(),
            [Expr::Name(only)] => format!("not {only}"),
            _ => format!("other token {}", self.added.len() + 1),
        };
        let is_kept = |(name, literal): &&(Expr, Expr)| {
            !excluded.contains(&name) && !excluded.contains(&literal)
        };
        let kept = self.tokens.iter().filter(is_kept).map(|(name, _)| vec![name.clone()]).collect();
        let rule = Rule::new(Head::new(&name, origin), kept);
        self.added.push((excluded.iter().copied().cloned().collect(), rule));
        Expr::Name(name)
    }
}

/// Each token that rules can meet, by its name and by its literal.
fn all_tokens(grammar: &Grammar) -> Vec<(Expr, Expr)> {
    let (mut tokens, mut names, mut spelled) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    let is_parsed = |token: &&Token| !token.effects.skip && !token.effects.is_error;
    for token in
        grammar.tokens.iter().filter(is_parsed).filter(|token| names.insert(&token.head.name))
    {
        let name = Expr::Name(token.head.name.clone());
        tokens.push(match &token.pattern {
            Pattern::Literal(text) if spelled.insert(text) => (name, Expr::Literal(text.clone())),
            _ => (name.clone(), name),
        });
    }
    let literals = grammar.literals().into_iter().filter(|text| !spelled.contains(text));
    tokens.extend(literals.map(|text| (Expr::Literal(text.clone()), Expr::Literal(text))));
    tokens
}
