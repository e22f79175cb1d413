//! The code for the forms of tokens that only some grammars have.
//!
//! It is called through a lexicon, so that a program links only what its own lexicons name.

use super::context::Context;
use super::lexicon::{Lexicon, Offside};
use super::longest::Reach;
use super::matcher::{Matched, Matcher};
use super::surroundings::{Found, Sight};
use super::tokenizer::Tokenizer;
use crate::lexeme::{Lexeme, Resume};

type InContext<T> = for<'src> fn(&mut Context<'src>, &mut Tokenizer<'src>, &Lexicon<'_>) -> T;
type LaidOut = fn(&mut Tokenizer<'_>, &Lexicon<'_>, &Offside<'_>, Option<Matched>) -> Lexeme;
type Resumed =
    for<'src> fn(&mut Context<'src>, &mut Tokenizer<'src>, &Lexicon<'_>, usize, Resume<'_>);
type Special = fn(&mut Matcher, &Lexicon<'_>, &str, usize, (u16, usize)) -> Matched;

/// The methods of [`Matcher`] and [`Sight`] with these names.
pub(super) struct Asserted {
    pub reach: fn(&mut Matcher, Sight<'_>, u32, usize) -> Reach,
    pub start: fn(Sight<'_>, u32, usize) -> u16,
    pub accepted: fn(Sight<'_>, u16, usize) -> Option<Found>,
}

const ASSERTED: Asserted = Asserted {
    reach: Matcher::reach,
    start: |sight, entry, at| sight.start(entry, at),
    accepted: |sight, state, end| sight.accepted(state, end),
};

/// What a lexicon needs of that code. [`Lexicon::linked`] fills it in.
#[derive(Clone, Copy)]
pub struct Forms {
    pub(super) in_context: Option<InContext<Lexeme>>,
    pub(super) laid_out: Option<LaidOut>,
    pub(super) contextual: Option<(InContext<Option<Matched>>, Resumed)>,
    pub(super) asserted: Option<&'static Asserted>,
    pub(super) special: Option<Special>,
}

impl Forms {
    /// None of it.
    pub const NONE: Self =
        Self { in_context: None, laid_out: None, contextual: None, asserted: None, special: None };
}

impl Lexicon<'_> {
    /// The same, with the code that its tables need. In a `static`, this is worked out at compile time.
    #[must_use]
    pub const fn linked(mut self) -> Self {
        if let Some(surroundings) = &self.surroundings {
            self.forms.asserted = Some(&ASSERTED);
            if !surroundings.contextual.is_empty() {
                self.forms.contextual = Some((
                    |context, tokenizer, lexicon| context.contextual(tokenizer, lexicon),
                    |context, tokenizer, lexicon, kept, resume| {
                        context.resume(tokenizer, lexicon, kept, resume)
                    },
                ));
            }
        }
        if self.line_end.is_some() || self.forms.contextual.is_some() {
            self.forms.in_context =
                Some(|context, tokenizer, lexicon| context.next(tokenizer, lexicon));
        }
        if self.offside.is_some() {
            self.forms.laid_out = Some(|tokenizer, lexicon, offside, chosen| {
                tokenizer.next_laid_out(lexicon, offside, chosen)
            });
        }
        if !self.specials.is_empty() {
            self.forms.special = Some(Matcher::complete_special);
        }
        self
    }
}
