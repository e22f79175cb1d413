//! `line_end` and `line_break` look for a line end in trivia, so some skip has to take one.

use rd_bnf::grammar::{Builtin, Symbol, Test};
use rd_bnf::util::{Concat, Id};
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::syntax::ast::{Location, Text};

use super::Misreads;
use crate::check::is_allowed;

impl Misreads<'_> {
    pub(super) fn line_ends(&mut self) {
        let line_end = self.file.line_end.as_ref().map(|written| written.token.text().location);
        let line_end = line_end.map(|location| ("line_end", location, &[][..]));
        for (form, location, allow) in line_end.into_iter().followed_by(self.first_line_break()) {
            if self.skips_line_end() || is_allowed(Code::DeadAlternative, self.file, allow) {
                continue;
            }
            let message = format!("`{form}` never finds a line end between two tokens");
            let warning = Diagnostic::new(Code::DeadAlternative, location, message)
                .note(r#"it looks only at what is skipped, and "\n" is not"#)
                .help(r#"add `skip r"\r?\n";`, and let no token take a line end"#);
            self.found.push(warning);
        }
    }

    fn skips_line_end(&self) -> bool {
        let dfa = &self.lexer.dfa;
        let is_skipped = |start: u16, text: &str| {
            let state = text.chars().fold(start, |state, character| dfa.step(state, character));
            let contenders = dfa.states[usize::from(state)].contenders();
            contenders.iter().any(|&pattern| self.vocabulary.patterns[pattern].token.is_none())
        };
        self.lexer.offside.is_some()
            || dfa.starts.iter().any(|&start| is_skipped(start, "\n") || is_skipped(start, "\r\n"))
    }
}

impl<'a> Misreads<'a> {
    /// The place of the first `&line_break` or `!line_break`, and what its rule allows.
    fn first_line_break(&self) -> Option<(&'static str, Location, &'a [Text])> {
        let grammar = &self.lowered.grammar;
        let asks = |test: &Test| matches!(test, Test::Builtin(Builtin::LineBreak, _));
        grammar.alternatives.entries().find_map(|(id, alternative)| {
            let position = alternative.symbols.iter().position(|symbol| {
                matches!(*symbol, Symbol::Guard(guard) if grammar.guards[guard].tests.iter().any(asks))
            })?;
            let rule = &self.file.rules[grammar.rules[alternative.rule].owner.index()];
            Some(("line_break", self.lowered.origins.symbols[id][position], &rule.allow[..]))
        })
    }
}
