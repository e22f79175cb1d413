//! Turns the names of the source into words of our notation, keeping all that already are.

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::grammar::Builtin;

use super::model::{Expr, Grammar};

pub struct Names(BTreeMap<String, String>);

impl Names {
    /// Gives each rule, token and level a word that no other has.
    pub fn new(grammar: &Grammar) -> Self {
        let tokens =
            grammar.tokens.iter().filter(|token| !token.effects.skip).map(|token| &token.head);
        let heads = grammar.rules.iter().map(|rule| &rule.head).chain(tokens);
        let levels =
            grammar.precedence.iter().flat_map(|level| &level.operators).filter_map(Expr::name);
        let names = heads.map(|head| head.name.as_str()).chain(levels);
        let (kept, changed): (Vec<_>, Vec<_>) = names.partition(|&name| word(name) == name);
        let (mut words, mut taken) = (BTreeMap::new(), BTreeSet::new());
        // A rule of the guard's name would take its place.
        if grammar.rules.iter().any(|rule| rule.pieces().contains(&&Expr::at_end())) {
            taken.insert(Builtin::EndOfInput.name().to_owned());
        }
        for name in kept.into_iter().chain(changed) {
            words.entry(name.to_owned()).or_insert_with(|| {
                let (base, mut count) = (word(name), 1);
                let mut free = base.clone();
                while !taken.insert(free.clone()) {
                    count += 1;
                    free = format!("{base}_{count}");
                }
                free
            });
        }
        Self(words)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn of(&self, name: &str) -> String {
        self.0.get(name).cloned().unwrap_or_else(|| word(name))
    }
}

/// `if-statement` becomes `if_statement`, and `E'` becomes `E_prime`.
pub fn word(name: &str) -> String {
    let mut word = String::new();
    for character in name.chars() {
        match character {
            '\'' | '′' | '’' => word += "_prime",
            '₀'..='₉' => word += &(u32::from(character) - u32::from('₀')).to_string(),
            _ if unicode_ident::is_xid_continue(character) => word.push(character),
            _ if word.ends_with('_') => {}
            _ => word.push('_'),
        }
    }
    if !word.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first)) {
        word.insert(0, '_');
    }
    if word == "_" { "unnamed".to_owned() } else { word }
}

/// A word that Rust takes as the name of a variable or module.
pub fn identifier(name: &str) -> String {
    let word = word(name);
    if word != "gen" && syn::parse_str::<syn::Ident>(&word).is_ok() { word } else { word + "_" }
}

/// `CMake` becomes `cmake`, and `JavaParser` becomes `java_parser`.
pub fn module(name: &str) -> String {
    let (mut snake, mut after_lower) = (String::new(), false);
    for character in name.chars() {
        if after_lower && character.is_uppercase() {
            snake.push('_');
        }
        snake.extend(character.to_lowercase());
        after_lower = character.is_lowercase();
    }
    identifier(&snake)
}
