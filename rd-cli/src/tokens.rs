//! Runs a grammar's lexer from its tables.

use rd_grammar::lexer::{self, Lexer};
use rd_runtime::__private::lex::{
    Body, DEFER, Keywords, Lexicon, LinkedLexicon, Mode, Offside, Reader, Special, Surroundings,
};
use rd_runtime::__private::{END, Fault, Lexeme, Resume, Span, TokenSource};

/// The lexemes of `src`. The functions of hand-written tokens are not run, and a `#[contextual]`
/// token is taken wherever it may follow the token before.
pub fn tokens<'a>(lexer: &'a Lexer, src: &'a str) -> Box<dyn TokenSource + 'a> {
    read(lexer, Reader::new(src))
}

/// The lexemes that a reader gives.
pub(crate) fn read<'a>(lexer: &'a Lexer, reader: Reader<'a>) -> Box<dyn TokenSource + 'a> {
    let modes = lexer.modes.iter().map(mode).collect();
    let specials = lexer.specials.iter().map(special).collect();
    Box::new(Tokens { tables: Tables { lexer, modes, specials }, reader })
}

/// All that a source gives, up to the end.
pub(crate) fn all(mut source: Box<dyn TokenSource + '_>) -> Vec<Lexeme> {
    let mut lexemes = Vec::<Lexeme>::new();
    while lexemes.last().is_none_or(|last| last.kind != END) {
        source.fill(&mut lexemes);
    }
    lexemes
}

struct Tokens<'a> {
    tables: Tables<'a>,
    reader: Reader<'a>,
}

impl TokenSource for Tokens<'_> {
    fn fill(&mut self, lexemes: &mut Vec<Lexeme>) {
        self.reader.fill(&self.tables.lexicon(), lexemes);
    }

    fn fault(&self, lexeme: Lexeme) -> Fault {
        self.reader.fault(&self.tables.lexicon(), lexeme)
    }

    fn matches_at(&self, offset: usize) -> Vec<Lexeme> {
        self.reader.matches_at(&self.tables.lexicon(), offset)
    }

    fn resume(&mut self, kept: usize, resume: Resume<'_>) {
        self.reader.resume(&self.tables.lexicon(), kept, resume);
    }

    fn lex_again(&self, stretch: Span) -> Vec<Lexeme> {
        self.reader.lex_again(&self.tables.lexicon(), stretch)
    }
}

struct Tables<'a> {
    lexer: &'a Lexer,
    modes: Vec<Mode<'a>>,
    specials: Vec<Special<'a>>,
}

impl Tables<'_> {
    fn lexicon(&self) -> LinkedLexicon<'_> {
        let Self { lexer, modes, specials } = self;
        let lexer::Tables { ascii, ranges, classes, rows, nouns } = &lexer.tables;
        let offside = lexer.offside.as_ref().map(|offside| {
            let lexer::Offside { newline, indent, dedent, ref brackets } = *offside;
            Offside { newline, indent, dedent, brackets }
        });
        let (classes, code) = (*classes, |_, _: &[u8], _| DEFER);
        let surroundings = lexer.surroundings.as_ref().map(surroundings);
        let line_end = lexer.line_end.as_ref().map(|(token, after)| (*token, &after[..]));
        LinkedLexicon::new(Lexicon {
            ascii,
            ranges,
            classes,
            rows,
            nouns,
            modes,
            specials,
            offside,
            surroundings,
            line_end,
            code,
        })
    }
}

fn surroundings(tables: &lexer::Surroundings) -> Surroundings<'_> {
    let lexer::Surroundings { starts, word, firsts, candidates, tests, contextual, places } =
        tables;
    Surroundings { starts, word: *word, firsts, candidates, tests, contextual, places }
}

fn mode(mode: &lexer::Mode) -> Mode<'_> {
    let lexer::Keywords { multiplier, probes, ref slots, ref words } = mode.keywords;
    let keywords = Keywords { multiplier, probes, slots, words };
    Mode { start: mode.start, skips_cr: mode.skips_cr, keywords }
}

fn special(special: &lexer::Special) -> Special<'_> {
    let lexer::Special { kind, noun, ignore_case, pop, push, .. } = *special;
    let body = match &special.body {
        lexer::Body::None => Body::None,
        lexer::Body::Fenced { close, pieces } => Body::Fenced { close, pieces },
        lexer::Body::Matched { stages, pieces } => Body::Matched { stages, pieces },
        lexer::Body::Nested { open, close } => Body::Nested { open, close },
    };
    Special { kind, noun, body, ignore_case, extension: None, pop, push }
}
