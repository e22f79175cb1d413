//! Statements and variables.
//!
//! A value that is used at once needs no variable:
//!
//! ```text
//! let term = self.term()?; Ok(term)      is written      Ok(self.term()?)
//! ```

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::emit::names::ident;
use crate::plan::StateId;
use crate::util::CollectVec;

/// A variable that the user's code cannot see.
///
/// Hygiene does not keep a constant of the user's from turning `let start` into a pattern. So the
/// macro adds a prefix, which `rd expand` leaves off for its readers.
pub(in crate::emit) fn local(name: &str) -> Ident {
    extern crate proc_macro;

    match proc_macro::is_available() {
        true => Ident::new(&format!("__{name}"), Span::mixed_site()),
        false => ident(name, Span::mixed_site()),
    }
}

/// A symbol on the value stack: the variables that hold what is read of it.
#[derive(Clone, Default)]
pub(super) struct Slot {
    pub value: Option<Variable>,
    pub span: Option<Ident>,
}

/// A variable, with its name kept as text: an `Ident` is slow to compare inside a macro.
#[derive(Clone)]
pub(super) struct Variable {
    pub name: String,
    pub ident: Ident,
    pub mutable: bool,
}

impl Variable {
    pub fn new(name: String) -> Self {
        Self { ident: local(&name), name, mutable: false }
    }
}

impl ToTokens for Variable {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.ident.to_tokens(tokens);
    }
}

impl Slot {
    pub fn variables(&self) -> impl Iterator<Item = &Ident> {
        self.value.iter().map(|value| &value.ident).chain(&self.span)
    }
}

/// The variables of some slots as one value or pattern.
pub(super) fn together(slots: &[Slot]) -> TokenStream {
    match slots.iter().flat_map(Slot::variables).collect_vec()[..] {
        [only] => quote!(#only),
        ref several => quote!((#(#several),*)),
    }
}

/// Statements. The last `let` is held back, so that a value used once needs no variable.
#[derive(Default)]
pub(super) struct Block {
    tokens: TokenStream,
    last: Option<(Variable, TokenStream)>,
}

impl Block {
    pub fn push(&mut self, statement: TokenStream) {
        self.flush();
        self.tokens.extend([statement]);
    }

    pub fn bind(&mut self, variable: &Variable, value: TokenStream) {
        self.flush();
        self.last = Some((variable.clone(), value));
    }

    /// The value of a variable that is about to be used for the last time, before anything
    /// else is evaluated.
    pub fn last_use(&mut self, variable: &Variable) -> TokenStream {
        match self.last.take_if(|(last, _)| last.name == variable.name) {
            Some((_, value)) => value,
            None => quote!(#variable),
        }
    }

    pub fn finish(mut self) -> TokenStream {
        self.flush();
        self.tokens
    }

    fn flush(&mut self) {
        if let Some((variable, value)) = self.last.take() {
            self.tokens.extend([quote!(let #variable = #value;)]);
        }
    }
}

/// Where control can go, other than to the next statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    /// Out of the method.
    Return,
    /// Out of the body of the function in this frame.
    Leave(usize),
    /// To a state that follows a labelled block.
    Join(StateId),
    /// To the top of the loop that a state heads.
    Continue(StateId),
}

/// A loop or labelled block.
pub(super) struct Scope {
    pub name: String,
    /// Where breaking out of it leads.
    pub exit: Jump,
    /// For a loop, the state at its top.
    pub head: Option<StateId>,
    /// For a loop, the variable that it carries round.
    pub carried: Option<Variable>,
    pub is_named: bool,
}

/// An expression that is safe after `break` or `match`, where a leading label is misread.
pub(super) fn unlabelled(expression: TokenStream) -> TokenStream {
    match expression.clone().into_iter().next() {
        Some(TokenTree::Punct(mark)) if mark.as_char() == '\'' => quote!((#expression)),
        _ => expression,
    }
}
