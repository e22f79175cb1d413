//! Yacc, Bison and grmtools. Patterns come from a Lex file of the same name, if there is one.

mod choices;
mod lex;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};

use crate::import::model::{Expr, Grammar, Token};
use crate::import::patterns::{self, Candidate};
use crate::import::report::{ReadResult, Remark, Report};
use syntax::{Declared, File};

pub fn read(text: &str, stem: &str, report: &mut Report<'_>) -> ReadResult<Grammar> {
    let mut file = syntax::read(text, report)?;
    let first = file.rules[0].head.origin;
    let lexer = report.open(&format!("{stem}.l"), first)?;
    let lexer = lexer.map(|(source, text)| lex::read(&text, source, &file, report)).transpose()?;
    name_tokens(&mut file, lexer.as_deref().unwrap_or_default());
    let (comments, rules) = (std::mem::take(&mut file.comments), std::mem::take(&mut file.rules));
    let mut grammar = Grammar { comments, rules, ..Grammar::default() };
    for (name, place) in &file.start {
        let rule = grammar.rules.iter_mut().find(|rule| rule.head.name == *name);
        rule.ok_or_else(|| Remark::new(*place, format!("there is no rule `{name}`")))?.public =
            true;
    }
    grammar.rules[0].public |= file.start.is_empty();
    choices::carry_over(&mut grammar, &file, report);
    if !grammar.rules.iter().any(|rule| rule.public) {
        return Err(Remark::new(first, "the start rule matches no input that is free of errors"));
    }

    let advice = match lexer {
        Some(_) => format!("no pattern of {stem}.l was understood to return it"),
        None => format!("give it one, or put {stem}.l beside the grammar"),
    };
    if let Some(candidates) = &lexer {
        grammar.no_skip = !candidates
            .iter()
            .any(|candidate| candidate.effects.skip && candidate.effects.mode.is_none());
        patterns::declare(&mut grammar, candidates, report);
    } else if grammar.literals().iter().any(|text| text == "\n") {
        grammar.tokens.push(Token::spaces(first));
    }
    spell_by_name(&mut grammar, file.tokens, lexer.as_deref().unwrap_or_default(), &advice, report);
    if lexer.is_some() {
        // Those literals may have taken all the texts of a pattern.
        patterns::drop_losers(&mut grammar, report);
    }
    super::add_placeholders(&mut grammar, report);
    Ok(grammar)
}

/// Makes rules spell each token by its name, where they used its alias or, in grmtools, its name in quotes. All the
/// names of the end of the input become one.
fn name_tokens(file: &mut File, lexed: &[Candidate]) {
    let heads = file
        .tokens
        .iter()
        .map(|token| &token.head)
        .chain(lexed.iter().map(|candidate| &candidate.head));
    let names = heads.map(|head| (&head.name, &head.name));
    let aliases =
        file.tokens.iter().filter_map(|token| Some((token.alias.as_ref()?, &token.head.name)));
    // A text of one byte is a character token, unless the reader has seen it in double quotes.
    let spellings: BTreeMap<_, _> =
        names.chain(aliases).filter(|(text, _)| text.len() > 1).collect();
    let ends =
        file.tokens.iter().filter(|token| token.is_end).map(|token| token.head.name.as_str());
    let ends: BTreeSet<&str> = ends.chain(["YYEOF"]).collect();
    let mut rename = |expr: &mut Expr| {
        if let Expr::Literal(text) = expr
            && let Some(&name) = spellings.get(text)
        {
            *expr = Expr::Name(name.clone());
        }
        if expr.name().is_some_and(|name| ends.contains(name)) {
            *expr = choices::end_token();
        }
    };
    file.precedence.iter_mut().flat_map(|line| &mut line.operators).for_each(&mut rename);
    for alternative in file.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        let symbols = alternative.items.iter_mut().chain(&mut alternative.level);
        symbols.for_each(|symbol| symbol.rewrite(&mut rename));
    }
}

/// A token that has no pattern yet matches its alias, or else its name.
fn spell_by_name(
    grammar: &mut Grammar,
    tokens: Vec<Declared>,
    lexed: &[Candidate],
    advice: &str,
    report: &mut Report<'_>,
) {
    let missing = super::undeclared(grammar);
    let mut taken = grammar.all_literals();
    // As a literal, the text would beat a pattern that is the same text with trailing context.
    let in_context = lexed.iter().filter(|candidate| !candidate.context.is_empty());
    taken.extend(in_context.filter_map(|own| patterns::literal_text(&own.hir)).map(str::to_owned));
    let advice = format!("a token has no pattern, so it matches its own name; {advice}");
    for Declared { head, alias, .. } in tokens {
        let text = alias.clone().unwrap_or_else(|| head.name.clone());
        if !missing.iter().any(|undeclared| undeclared.name == head.name)
            || text.is_empty()
            || !taken.insert(text.clone())
        {
            continue;
        }
        let describes = |alias: &String| {
            alias.contains(char::is_alphabetic)
                && !head.name.to_lowercase().ends_with(&alias.to_lowercase())
        };
        if alias.is_none() {
            report.lose(head.origin, &advice);
        } else if alias.as_ref().is_some_and(describes) {
            report.lose(head.origin, "a token has no pattern, so it matches the text of its alias");
        }
        grammar.tokens.push(Token::literal(head, text));
    }
}
