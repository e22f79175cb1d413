//! A literal that takes characters from a class which the rules repeat: `r"[a-z]"+ ":" "x"`.

use rd_bnf::grammar::{Pattern, PatternId, TokenId, TokenPattern};
use rd_bnf::util::Id;
use rd_notation::diagnostics::{Code, Diagnostic};

use super::Misreads;

impl Misreads<'_> {
    pub(super) fn classes(&mut self) {
        for &class in &self.lexer.classes {
            let Some(token) = self.vocabulary.patterns[class].token else { continue };
            let next = self.neighbours.after(token);
            if !next.contains(token) {
                continue;
            }
            let places = self.neighbours.before(token);
            let thief = self.vocabulary.patterns.entries().find_map(|(pattern, written)| {
                let (literal, text) = self.literal_within(class, written)?;
                let previous =
                    places.iter().find(|&place| !self.neighbours.after(place).contains(literal))?;
                Some((pattern, text, previous))
            });
            let Some((pattern, text, previous)) = thief else { continue };
            let (name, other) = (self.name(class), self.name(pattern));
            let warning = Diagnostic::new(
                Code::SwallowedToken,
                self.place(class),
                format!("{other} takes its text from {name}"),
            )
            .label(self.place(pattern), "a literal wins wherever its text stands")
            .note(format!("{text:?} is rejected {}, where {name} can come", self.after(previous)))
            .help(
                "make the whole word one token, with the repetition inside its pattern,\n\
                       or put `#[characters]` before the `mod` line, to parse with no lexer",
            );
            self.warn(class, warning);
        }
    }

    /// The token and text of a literal word whose every character is in a class. A class that
    /// holds punctuation is most often meant as "any other character".
    fn literal_within<'w>(
        &self,
        class: PatternId,
        written: &'w TokenPattern,
    ) -> Option<(TokenId, &'w str)> {
        let Pattern::Literal(text) = &written.pattern else { return None };
        let (dfa, start) = (&self.lexer.dfa, self.lexer.modes[written.mode.index()].start);
        let is_in_class = |character: char| {
            dfa.states[usize::from(dfa.step(start, character))].matches.contains(&class)
        };
        let is_within = text.chars().all(|letter| letter.is_alphanumeric() && is_in_class(letter));
        let token = written.token.filter(|_| is_within && !"!(;".chars().any(is_in_class))?;
        let is_hard = self.vocabulary.tokens[token].soft.is_none();
        (is_hard && self.token_of(written.mode, text) == Some(token)).then_some((token, text))
    }
}
