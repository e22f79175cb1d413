//! ANTLR 4: combined, parser and lexer grammars.

mod code;
mod commands;
mod elements;
mod endless;
mod entries;
mod first;
mod lazy;
mod lexer;
mod operators;
mod overlaps;
mod syntax;
mod wildcards;

use rd_grammar::source::Extent;

use crate::import::model::{Grammar, Times};
use crate::import::patterns;
use crate::import::report::{ReadResult, Remark, Report};
use syntax::File;

pub fn read(text: &str, report: &mut Report<'_>) -> ReadResult<Grammar> {
    let mut file = File::default();
    syntax::read(text, 0, true, &mut file, report)?;
    let lexer = lexer::translate(&file, report)?;
    let end = Extent { source: 0, start: text.trim_end().len(), end: text.trim_end().len() };
    if file.parser_rules.is_empty()
        && lexer.candidates.iter().all(|candidate| candidate.effects.skip)
    {
        return Err(Remark::new(end, "the grammar has no rules"));
    }
    let (rules, groups_right): (_, Vec<_>) =
        file.parser_rules.into_iter().map(|parsed| (parsed.rule, parsed.groups_right)).unzip();
    let mut grammar = Grammar {
        name: Some(file.name),
        comments: file.comments,
        ignore_case: file.ignore_case,
        rules,
        ..Grammar::default()
    };
    grammar.rewrite(&mut |expr| {
        if expr.name().is_some_and(|name| lexer.may_be_absent.contains(name)) {
            *expr = expr.clone().repeat(Times::Optional, false);
        }
    });
    patterns::declare(&mut grammar, &lexer.candidates, report);
    grammar.no_skip =
        !grammar.tokens.iter().any(|token| token.effects.skip && token.effects.mode.is_none());
    entries::mark(&mut grammar, end);
    wildcards::spell_out(&mut grammar);
    // `operators` must know every token, so placeholders are added now. They are added again at the end, for the rules
    // that `endless` leaves out.
    super::add_placeholders(&mut grammar, report);
    lazy::spell_out(&mut grammar);
    operators::order(&mut grammar, &groups_right);
    overlaps::leave_to_order(&mut grammar);
    endless::drop_rules(&mut grammar, report);
    super::add_placeholders(&mut grammar, report);
    Ok(grammar)
}
