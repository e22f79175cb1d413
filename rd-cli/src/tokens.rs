//! Runs a grammar's lexer from its tables.

use rd_grammar::lexer::{self, Lexer};
use rd_runtime::__private::lex::{Body, DEFER, Keywords, Lexicon, Mode, Offside, Reader, Special};
use rd_runtime::__private::{Fault, Lexeme, TokenSource};

/// The lexemes of `src`. The functions of hand-written tokens are not run.
pub fn tokens<'a>(lexer: &'a Lexer, src: &'a str) -> Box<dyn TokenSource + 'a> {
    let modes = lexer.modes.iter().map(mode).collect();
    let specials = lexer.specials.iter().map(special).collect();
    Box::new(Tokens { tables: Tables { lexer, modes, specials }, reader: Reader::new(src) })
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
}

struct Tables<'a> {
    lexer: &'a Lexer,
    modes: Vec<Mode<'a>>,
    specials: Vec<Special<'a>>,
}

impl Tables<'_> {
    fn lexicon(&self) -> Lexicon<'_> {
        let Self { lexer, modes, specials } = self;
        let lexer::Tables { ascii, ranges, classes, rows, nouns } = &lexer.tables;
        let offside = lexer.offside.as_ref().map(|offside| {
            let lexer::Offside { newline, indent, dedent, ref brackets } = *offside;
            Offside { newline, indent, dedent, brackets }
        });
        let (classes, code) = (*classes, |_, _: &[u8], _| DEFER);
        Lexicon { ascii, ranges, classes, rows, nouns, modes, specials, offside, code }
    }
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
        lexer::Body::Nested { open, close } => Body::Nested { open, close },
    };
    Special { kind, noun, body, ignore_case, extension: None, pop, push }
}
