//! From a row of tokens to a text that the lexer cuts into the same row.

use std::ops::Range;

use rd_grammar::Compiled;
use rd_grammar::grammar::{
    Builtin, Guard, GuardId, ModeId, Pattern, Test, TokenId, TokenKind, TokenPattern, Vocabulary,
};
use rd_grammar::lexer::Lexer;
use rd_grammar::util::{Id, IdVec};
use rd_runtime::__private::{Lexeme, TRIVIA};

use super::derive::Derivation;
use super::random::Random;
use super::words::Words;
use crate::Parser;

/// How often one token is spelled anew before the row is left as it is. The first half of the tries keep to letters and
/// digits, and the last takes the lexer's own sample.
const MAX_TRIES: usize = 24;

/// A text, and where each token stands in it.
pub(super) struct Spelled {
    pub text: String,
    pub spans: Vec<Range<usize>>,
}

struct Piece<'a> {
    token: TokenId,
    /// None for the tokens of `#[indent]` and `extern`.
    pattern: Option<&'a TokenPattern>,
    /// The trivia before it.
    gap: String,
    /// The trivia that a guard or an anchor asks for in its place.
    fixed_gap: Option<&'static str>,
    text: String,
}

pub(super) struct Speller<'a> {
    vocabulary: &'a Vocabulary,
    guards: &'a IdVec<GuardId, Guard>,
    lexer: &'a Lexer,
    words: Words,
}

impl<'a> Speller<'a> {
    pub fn new(compiled: &'a Compiled) -> Self {
        let vocabulary = &compiled.plan.grammar.vocabulary;
        Self {
            vocabulary,
            guards: &compiled.lowered.grammar.guards,
            lexer: &compiled.lexer,
            words: Words::default(),
        }
    }

    /// None if a token does not exist in the mode that those before it leave the lexer in.
    /// The `parser` says where `#[contextual]` tokens can come.
    pub fn spell(
        &mut self,
        derivation: &Derivation,
        parser: Option<Parser<'_>>,
        random: &mut Random,
    ) -> Option<Spelled> {
        let mut pieces = self.pieces(&derivation.tokens, random)?;
        for &(at, guard) in &derivation.guards {
            if let Some(piece) = pieces.get_mut(at) {
                piece.fixed_gap = self.guards[guard].tests.iter().fold(piece.fixed_gap, gap_for);
            }
        }
        let can_lex = !self.vocabulary.external
            && !self.vocabulary.patterns.iter().any(|pattern| pattern.extended);
        let (mut furthest, mut tries) = (0, 0);
        loop {
            let spelled = self.join(&pieces);
            let lexemes = || match parser {
                Some(parser) => parser.lexemes(&spelled.text),
                None => crate::tokens::all(crate::tokens(self.lexer, &spelled.text)),
            };
            let misread = can_lex.then(|| first_misread(&pieces, &spelled, &lexemes())).flatten();
            let Some(at) = misread.filter(|_| tries < MAX_TRIES) else { return Some(spelled) };
            (furthest, tries) = if at > furthest { (at, 0) } else { (furthest, tries + 1) };
            self.respell(&mut pieces, at, tries, random);
        }
    }

    fn pieces(&mut self, tokens: &[TokenId], random: &mut Random) -> Option<Vec<Piece<'a>>> {
        let (mut pieces, mut modes): (Vec<Piece<'a>>, Vec<ModeId>) = Default::default();
        for &token in tokens {
            let (entry, mode) = (&self.vocabulary.tokens[token], modes.last().copied());
            let mut piece = Piece {
                token,
                pattern: None,
                gap: String::new(),
                fixed_gap: None,
                text: String::new(),
            };
            if self.vocabulary.external {
                piece.text = entry.literal.clone().unwrap_or_else(|| entry.spelling.clone());
            } else if entry.kind == TokenKind::Lexed {
                let pattern = self.pattern(Some(token), mode.unwrap_or(ModeId(0)), random)?;
                piece.text = self.words.fill(&pattern.pattern, true, random);
                piece.pattern = Some(pattern);
                let is_on_new_line = pieces.last().is_none_or(|last| last.text.ends_with('\n'));
                if self.words.starts_line(&pattern.pattern) {
                    piece.fixed_gap = Some(if is_on_new_line { "" } else { "\n" });
                }
                modes.pop_if(|_| pattern.pop);
                modes.extend(pattern.push);
            }
            if pieces.last().is_some_and(|last| !touches(last, &piece)) {
                piece.gap = self.blanks(&piece).into_iter().take(1).collect();
            }
            pieces.push(piece);
        }
        Some(pieces)
    }

    fn pattern(
        &self,
        token: Option<TokenId>,
        mode: ModeId,
        random: &mut Random,
    ) -> Option<&'a TokenPattern> {
        let fits =
            |pattern: &TokenPattern| usize::from(pattern.token == token && pattern.mode == mode);
        random.weighted(&self.vocabulary.patterns, fits)
    }

    /// The single characters that are skipped before a piece.
    fn blanks(&self, piece: &Piece<'_>) -> Vec<char> {
        let Some(pattern) = piece.pattern else { return vec![' '] };
        let start = self.lexer.modes[pattern.mode.index()].start;
        let outcome = |blank| self.lexer.outcomes[usize::from(self.lexer.dfa.step(start, blank))];
        [' ', '\n', '\t'].into_iter().filter(|&blank| outcome(blank) == TRIVIA).collect()
    }

    /// Gives a misread token a new text, since another token may have won the old one, and a new gap after it, since it
    /// may have run into the next.
    fn respell(&mut self, pieces: &mut [Piece<'a>], at: usize, tries: usize, random: &mut Random) {
        let plain = tries < MAX_TRIES / 2;
        if let Some(pattern) = pieces[at].pattern {
            let shortest = self.lexer.sample(pieces[at].token).filter(|_| tries + 1 == MAX_TRIES);
            pieces[at].text = match shortest {
                Some(text) if !matches!(pattern.pattern, Pattern::Literal(_)) => text.to_owned(),
                _ => self.words.fill(&pattern.pattern, plain, random),
            };
        }
        let Some(next) = pieces.get_mut(at + 1) else { return };
        let blanks = self.blanks(next);
        let skip = next.pattern.and_then(|pattern| self.pattern(None, pattern.mode, random));
        next.gap = match (blanks.get(tries / 3 % 4), skip) {
            (Some(blank), _) => blank.to_string(),
            (None, Some(skip)) if tries.is_multiple_of(2) => {
                self.words.fill(&skip.pattern, plain, random)
            }
            (None, _) => String::new(),
        };
    }

    fn join(&self, pieces: &[Piece<'_>]) -> Spelled {
        let (mut text, mut spans) = (String::new(), Vec::new());
        let (mut depth, mut breaks_line) = (0_usize, false);
        for piece in pieces {
            match self.vocabulary.tokens[piece.token].kind {
                TokenKind::Newline => breaks_line = true,
                TokenKind::Indent => depth += 1,
                TokenKind::Dedent => depth = depth.saturating_sub(1),
                _ if std::mem::take(&mut breaks_line) => {
                    text += &format!("\n{}", "    ".repeat(depth))
                }
                _ => text += piece.fixed_gap.unwrap_or(&piece.gap),
            }
            spans.push(text.len()..text.len() + piece.text.len());
            text += &piece.text;
        }
        Spelled { text, spans }
    }
}

fn first_misread(pieces: &[Piece<'_>], spelled: &Spelled, lexemes: &[Lexeme]) -> Option<usize> {
    let read = lexemes.iter().filter(|lexeme| lexeme.kind != TRIVIA);
    pieces.iter().zip(&spelled.spans).zip(read).position(|((piece, span), lexeme)| {
        usize::from(lexeme.kind) != piece.token.index()
            || (piece.pattern.is_some() && lexeme.span.range() != *span)
    })
}

/// The trivia with which a test holds, given what earlier ones have asked for.
fn gap_for(gap: Option<&'static str>, test: &Test) -> Option<&'static str> {
    match test {
        Test::Builtin(Builtin::Space, false) => Some(""),
        Test::Builtin(Builtin::Space, true) => gap.or(Some(" ")),
        Test::Builtin(Builtin::LineBreak, true) => Some("\n"),
        _ => gap,
    }
}

/// Whether people write no space between these two.
fn touches(left: &Piece<'_>, right: &Piece<'_>) -> bool {
    let is_name = left.pattern.is_some_and(|pattern| matches!(pattern.pattern, Pattern::Regex(_)));
    matches!(&*left.text, "(" | "[" | ".")
        || matches!(&*right.text, ")" | "]" | "," | ";" | ".")
        || (is_name && matches!(&*right.text, "(" | "["))
}
