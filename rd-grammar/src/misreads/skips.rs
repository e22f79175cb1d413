//! A skip that runs on over a token of white space: `skip r"\s+";` beside `"\n"`.

use rd_bnf::grammar::{ModeId, PatternId};
use rd_bnf::util::{BitSet, CollectVec, Concat};
use rd_notation::diagnostics::{Code, Diagnostic};

use super::Misreads;

impl Misreads<'_> {
    pub(super) fn skips(&mut self) {
        let (vocabulary, mut reported) = (self.vocabulary, BitSet::new());
        for (pattern, written) in vocabulary.patterns.entries() {
            let Some(token) =
                written.token.filter(|&token| !self.neighbours.after(token).is_empty())
            else {
                continue;
            };
            // A token for any text, such as `[^,]+`, is not there for its white space.
            let is_blank = |text: &&str| {
                text.trim().is_empty()
                    && (self.token_of(written.mode, text) == Some(token)
                        || vocabulary.is_contextual(pattern)
                            && self.lexer.sample(token) == Some(text))
                    && self.token_of(written.mode, "a") != Some(token)
            };
            let Some(text) =
                self.lexer.sample(token).into_iter().followed_by(["\n"]).find(is_blank)
            else {
                continue;
            };
            for (skip, sample) in self.skips_over(written.mode, text) {
                if reported.insert(skip) {
                    let name = self.spelling(token);
                    let message = format!("this `skip` swallows the token `{name}`");
                    let warning = Diagnostic::new(Code::SwallowedToken, self.place(skip), message)
                        .note(format!("all of {sample:?} is skipped, so the parser never sees its `{name}`"))
                        .help(format!("leave {text:?} out of the pattern; the default skip does that by itself"));
                    self.warn(skip, warning);
                }
            }
        }
    }

    /// The skips that take `text` after blanks or a comment, each with all that it takes.
    fn skips_over(&self, mode: ModeId, text: &str) -> Vec<(PatternId, String)> {
        let is_skip = |pattern: PatternId| {
            let written = &self.vocabulary.patterns[pattern];
            written.token.is_none()
                && written.mode == mode
                && self.vocabulary.default_skip != Some(pattern)
        };
        let states = self.lexer.dfa.states.iter().zip(0..);
        let ends = states
            .filter(|numbered| numbered.0.matches.first().is_some_and(|&winner| is_skip(winner)));
        let swallow = |(_, state)| {
            let before = self.lexer.dfa.way_to(state).1;
            // A comment is meant to take the blanks in it, but not the end of its line. A skip that
            // joins lines is meant to, and takes no letter before the line end.
            let is_meant = !before.trim().is_empty() && !text.contains('\n');
            let sample = match before.trim_end() {
                "" => before + text,
                comment => format!("{comment}a{text}"),
            };
            let (winner, length) = self.lexer.winner(mode, &sample)?;
            (!is_meant && length == sample.len() && is_skip(winner)).then_some((winner, sample))
        };
        ends.filter_map(swallow).collect_vec()
    }
}
