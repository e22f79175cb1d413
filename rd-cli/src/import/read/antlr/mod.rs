//! ANTLR 4: combined, parser and lexer grammars.

mod elements;
mod operators;
mod rules;
mod syntax;
mod tokens;

use crate::import::model::Grammar;
use crate::import::patterns;
use crate::import::report::{Reading, Remark, Report};
use rd_grammar::source::Extent;
use syntax::File;

pub fn read(text: &str, report: &mut Report<'_>) -> Reading<Grammar> {
    let mut file = File::default();
    syntax::read(text, 0, &mut file, report)?;
    let candidates = tokens::candidates(&file, report);
    let end = Extent { source: 0, start: text.trim_end().len(), end: text.trim_end().len() };
    if file.parser_rules.is_empty() && candidates.iter().all(|it| it.effects.skip) {
        return Err(Remark::new(end, "the grammar has no rules"));
    }
    let (rules, groups_right): (_, Vec<_>) =
        file.parser_rules.into_iter().map(|it| (it.rule, it.groups_right)).unzip();
    let mut grammar = Grammar {
        name: Some(file.name),
        comments: file.comments,
        ignore_case: file.ignore_case,
        rules,
        ..Grammar::default()
    };
    patterns::declare(&mut grammar, &candidates, report);
    grammar.no_skip = !grammar.tokens.iter().any(|it| it.effects.skip && it.effects.mode.is_none());
    rules::mark_entries(&mut grammar, end);
    rules::guard_lazy_loops(&mut grammar, report);
    rules::spell_out_wildcards(&mut grammar);
    super::add_stand_ins(&mut grammar, report);
    operators::order(&mut grammar, &groups_right);
    Ok(grammar)
}
