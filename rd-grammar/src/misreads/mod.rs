//! The warnings about sentences that the lexer keeps from the parser.
//!
//! The lexer knows nothing of the rules, so the two can each be right and still disagree. Every
//! warning here has a witness. The searches give up in silence rather than guess, but for `rivals`.

mod classes;
mod dead;
mod line_ends;
mod neighbours;
mod rivals;
mod skips;

use rd_bnf::analyse::Neighbours;
use rd_bnf::grammar::{ModeId, PatternId, TokenId, Vocabulary};
use rd_bnf::util::{Id, PushAll};
use rd_lexer::Lexer;
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::{File, Location};

use crate::check::is_allowed;

struct Misreads<'a> {
    file: &'a File,
    lowered: &'a Lowered,
    vocabulary: &'a Vocabulary,
    lexer: &'a Lexer,
    neighbours: Neighbours,
    found: Vec<Diagnostic>,
}

/// The warnings of a grammar whose rules and patterns are sound.
pub fn find(file: &File, lowered: &Lowered, lexer: &Lexer) -> Vec<Diagnostic> {
    let vocabulary = &lowered.grammar.vocabulary;
    if vocabulary.external || file.header.characters.is_some() {
        return Vec::new();
    }
    let neighbours = Neighbours::new(&lowered.grammar);
    let mut misreads = Misreads { file, lowered, vocabulary, lexer, neighbours, found: Vec::new() };
    misreads.empty_matches();
    misreads.skips();
    misreads.line_ends();
    misreads.classes();
    misreads.rivals();
    misreads.neighbours();
    misreads.found.push_all(dead::alternatives(file, lowered, lexer));
    misreads.found
}

impl Misreads<'_> {
    fn empty_matches(&mut self) {
        for &pattern in &self.lexer.empty_matches {
            let message = format!("{} can match the empty text", self.name(pattern));
            let warning = Diagnostic::new(Code::EmptyMatch, self.place(pattern), message)
                .note("the lexer never takes that match, or it would find it at every place")
                .help("make it take a character, as with `+` for `*`");
            self.warn(pattern, warning);
        }
    }

    /// Adds a warning, unless the header or the declaration of the pattern at fault allows it.
    fn warn(&mut self, pattern: PatternId, warning: Diagnostic) {
        if !self.is_allowed(warning.code, pattern) {
            self.found.push(warning);
        }
    }

    fn is_allowed(&self, code: Code, pattern: PatternId) -> bool {
        // The declared patterns come first, in written order.
        let allow = self.file.tokens.get(pattern.index()).map_or(&[][..], |token| &token.allow);
        is_allowed(code, self.file, allow)
    }

    /// The token that the whole of `text` is in a mode.
    fn token_of(&self, mode: ModeId, text: &str) -> Option<TokenId> {
        let (winner, _) =
            self.lexer.winner(mode, text).filter(|matched| matched.1 == text.len())?;
        let tokens = &self.vocabulary.tokens;
        let is_keyword = |&token: &TokenId| tokens[token].literal.as_deref() == Some(text);
        let keywords = self.lexer.modes[mode.index()].keywords.words.iter();
        let keyword = keywords.map(|word| TokenId(word.2.into())).find(is_keyword);
        keyword.or(self.vocabulary.patterns[winner].token)
    }

    fn spelling(&self, token: TokenId) -> &str {
        &self.vocabulary.tokens[token].spelling
    }

    fn name(&self, pattern: PatternId) -> String {
        let token = self.vocabulary.patterns[pattern].token;
        token.map_or("this `skip`".to_owned(), |token| format!("`{}`", self.spelling(token)))
    }

    fn place(&self, pattern: PatternId) -> Location {
        self.lowered.origins.patterns[pattern].unwrap_or(self.file.start())
    }

    /// Where a token comes, for a sentence.
    fn after(&self, previous: TokenId) -> String {
        match previous {
            TokenId::END => "at the start of the input".to_owned(),
            _ => format!("after `{}`", self.spelling(previous)),
        }
    }
}
