//! The ABNF of RFC 5234 and RFC 7405. It is written over characters, and so is its import.

mod pages;
mod syntax;

use std::collections::BTreeMap;

use self::syntax::{Definition, definitions};
use rd_grammar::lexer::case;

use super::characters;
use crate::import::model::{Expr, Grammar, Rule};
use crate::import::report::{ReadResult, Report};

/// The rules that every ABNF grammar may use. Each stands before those that it uses.
const CORE_RULES: &str = "
    LWSP = *(WSP / CRLF WSP)
    WSP = SP / HTAB
    CRLF = CR LF
    HEXDIG = DIGIT / %x41-46 / %x61-66
    ALPHA = %x41-5A / %x61-7A
    BIT = %x30-31
    CHAR = %x01-7F
    CR = %x0D
    CTL = %x00-1F / %x7F
    DIGIT = %x30-39
    DQUOTE = %x22
    HTAB = %x09
    LF = %x0A
    OCTET = %x00-FF
    SP = %x20
    VCHAR = %x21-7E";

const OCTETS: &str =
    "input is read as characters, so this stands for those up to U+00FF, not for bytes of UTF-8";

pub fn read(text: &str, report: &mut Report<'_>) -> ReadResult<Grammar> {
    let mut rules = join(definitions(&pages::without_furniture(text))?, report);
    let mut grammar = Grammar::default();
    let own = rules.len();
    add_core_rules(&mut rules, report)?;
    // Names are the same in any letter case, and are spelled as they were defined.
    let spellings: BTreeMap<String, String> =
        rules.iter().map(|rule| (rule.head.name.to_lowercase(), rule.head.name.clone())).collect();
    grammar.rules = rules;
    grammar.ignore_case =
        grammar.literals().iter().any(|literal| literal.contains(char::is_alphabetic));
    let ignore_case = grammar.ignore_case;
    grammar.rewrite(&mut |expr| match expr {
        Expr::Name(name) => {
            spellings
                .get(&name.to_lowercase())
                .into_iter()
                .for_each(|spelling| name.clone_from(spelling));
        }
        Expr::Exact(text) if !ignore_case || !case::has_cases(text) => {
            *expr = Expr::Literal(std::mem::take(text));
        }
        _ => {}
    });
    let entry = grammar.likely_entry().min(own - 1);
    grammar.rules[entry].public = true;
    characters::adapt(&mut grammar, report);
    Ok(grammar)
}

/// One rule for each name. A definition in prose gives way to a real one, so that the rules of
/// another RFC can be pasted after those that cite it.
fn join(definitions: Vec<Definition>, report: &mut Report<'_>) -> Vec<Rule> {
    let (mut joined, mut places) = (Vec::<Definition>::new(), BTreeMap::new());
    for new in definitions {
        let (name, origin) = (&new.rule.head.name, new.rule.head.origin);
        let place = *places.entry(name.to_lowercase()).or_insert(joined.len());
        match joined.get_mut(place) {
            None => joined.push(new),
            Some(_) if new.is_prose && !new.extends => {}
            Some(known) if known.is_prose && !new.extends => *known = new,
            Some(known) => {
                if !new.extends && !known.extends {
                    report.lose(origin, format!("`{name}` is defined twice; this is read as `=/`"));
                }
                (known.extends, known.is_prose) = (known.extends && new.extends, false);
                known.rule.alternatives.extend(new.rule.alternatives);
                known.rule.head.comments.extend(new.rule.head.comments);
                known.doubts.extend(new.doubts);
            }
        }
    }
    let finish = |Definition { rule, extends, doubts, .. }| {
        if extends {
            let message =
                format!("`=/` adds to `{}`, whose other alternatives are not here", rule.head.name);
            report.lose(rule.head.origin, message);
        }
        doubts.into_iter().for_each(|(place, message)| report.lose(place, message));
        rule
    };
    joined.into_iter().map(finish).collect()
}

/// Adds the core rules that are used and not defined, each with the place of its first user.
fn add_core_rules(rules: &mut Vec<Rule>, report: &mut Report<'_>) -> ReadResult<()> {
    for Definition { mut rule, doubts, .. } in definitions(CORE_RULES)? {
        let is_it = |name: &str| name.eq_ignore_ascii_case(&rule.head.name);
        let user = rules.iter().find(|rule| rule.names().into_iter().any(is_it));
        if let Some(user) = user.filter(|_| !rules.iter().any(|rule| is_it(&rule.head.name))) {
            rule.head.origin = user.head.origin;
            doubts.into_iter().for_each(|(_, message)| report.lose(rule.head.origin, message));
            rules.push(rule);
        }
    }
    Ok(())
}
