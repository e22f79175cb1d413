//! Makes the grammar choose as the parser does that Yacc builds from it.
//!
//! Yacc resolves a conflict by taking moves out of a state of its LALR(1) automaton. What is left has one
//! tree for each input that it accepts. To get those trees, this builds the same automaton (`lalr`),
//! and rules out each reading that needs a missing move: by the `precedence` table where the move
//! groups operators (`levels`), and else by a guard (`guards`). What neither can say is reported.

mod guards;
mod lalr;
mod levels;
mod numbered;

use std::collections::BTreeMap;

use rd_grammar::grammar::{ProductionId, Symbol, TokenId, TokenSet};
use rd_grammar::util::BitSet;

use super::syntax::File;
use crate::import::model::{Expr, Grammar};
use crate::import::report::Report;
use guards::Forbidden;
use lalr::Automaton;
use numbered::{END, Numbered};

/// The most tokens that a warning lists, so that it stays about a line long.
const MAX_LISTED: usize = 5;

/// For each production, the tokens before which it may be read otherwise than Yacc reads it.
type Differences = BTreeMap<ProductionId, TokenSet>;

/// Gives `grammar` its table and guards, and takes out the alternatives that Yacc never finishes.
pub fn carry_over(grammar: &mut Grammar, file: &File, report: &mut Report<'_>) {
    let numbered = Numbered::new(grammar, file);
    let (mut kept, mut forbidden) = (numbered.usable(&|_| true), Forbidden::new());
    if let Some(automaton) = Automaton::new(&numbered) {
        for id in kept.iter().filter(|&id| !automaton.finishes(id)) {
            let head = &grammar.rules[numbered.sources[id].rule].head;
            report.lose(
                head.origin,
                "an alternative is left out, as its conflicts never let Yacc finish it",
            );
        }
        kept = numbered.usable(&|id| automaton.finishes(id));
        let mut differences = Differences::new();
        let table = levels::Table::new(&numbered, &automaton, &kept, &mut differences);
        forbidden = guards::place(&numbered, &automaton, &kept, &table, &mut differences);
        table.write(&numbered, grammar);
        if let Some(place) = file.other_parser.filter(|_| automaton.has_conflicts()) {
            report.lose(
                place,
                "conflicts are resolved as in an LALR(1) parser, so trees or verdicts may differ",
            );
        }
        for (id, tokens) in differences {
            warn(&numbered, grammar, id, &tokens, report);
        }
    } else {
        let message =
            "the grammar is too large to find its conflicts, so trees may differ from Yacc's";
        report.lose(grammar.rules[0].head.origin, message);
    }
    rewrite(&numbered, &kept, &forbidden, grammar);
}

fn warn(
    numbered: &Numbered,
    grammar: &Grammar,
    id: ProductionId,
    tokens: &TokenSet,
    report: &mut Report<'_>,
) {
    let head = &grammar.rules[numbered.sources[id].rule].head;
    let mut names: Vec<String> =
        tokens.iter().take(MAX_LISTED).map(|token| numbered.spell(token)).collect();
    if tokens.len() > MAX_LISTED {
        names.push(format!("{} more", tokens.len() - MAX_LISTED));
    }
    let message = format!(
        "how Yacc resolves a conflict in `{}` before {} is not carried over, so trees or verdicts may differ there",
        head.name,
        rd_grammar::diagnostics::list(&names, "or"),
    );
    report.lose(head.origin, message);
}

/// Writes the guards into the alternatives that are kept, and drops the others.
fn rewrite(
    numbered: &Numbered,
    kept: &BitSet<ProductionId>,
    forbidden: &Forbidden,
    grammar: &mut Grammar,
) {
    let mut alternatives = vec![Vec::new(); grammar.rules.len()];
    for id in kept.iter().filter(|&id| !numbered.is_made(id)) {
        let source = &numbered.sources[id];
        let mut alternative = grammar.rules[source.rule].alternatives[source.alternative].clone();
        let (written, symbols) = (std::mem::take(&mut alternative.items), numbered.body(id));
        let guard_at =
            |at: usize| forbidden.get(&(id, at)).map(|sequences| guard(numbered, sequences));
        for (position, (&symbol, item)) in symbols.iter().zip(written).enumerate() {
            let item = if symbol == Symbol::Token(TokenId::END) { Expr::at_end() } else { item };
            alternative.items.extend(guard_at(position));
            alternative.items.extend(Some(item).filter(|_| !numbered.is_action(symbol)));
        }
        alternative.items.extend(guard_at(symbols.len()));
        alternatives[source.rule].push(alternative);
    }
    grammar.rules.iter_mut().zip(alternatives).for_each(|(rule, kept)| rule.alternatives = kept);
    grammar.rules.retain(|rule| !rule.alternatives.is_empty());
}

/// The guard against these symbols, each sequence with one of its tokens after it.
fn guard(numbered: &Numbered, sequences: &BTreeMap<Vec<Symbol>, TokenSet>) -> Expr {
    let item = |symbol: Symbol| match symbol {
        Symbol::Token(TokenId::END) => Expr::at_end(),
        _ => numbered.expr(symbol),
    };
    let mut alternatives = Vec::new();
    for (symbols, tokens) in sequences {
        let before = symbols
            .iter()
            .filter(|&&symbol| !numbered.is_action(symbol))
            .map(|&symbol| item(symbol));
        let (before, last): (Vec<Expr>, Vec<Vec<Expr>>) = (
            before.collect(),
            tokens.iter().map(|token| vec![item(Symbol::Token(token))]).collect(),
        );
        match before.is_empty() {
            true => alternatives.extend(last),
            false => alternatives.push([before, vec![Expr::choice(last)]].concat()),
        }
    }
    Expr::Not(Box::new(Expr::choice(alternatives)))
}

/// What stands for the end of the input in an alternative, until [`carry_over`] has run.
pub fn end_token() -> Expr {
    Expr::Name(END.to_owned())
}
