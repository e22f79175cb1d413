//! Statements and variables.
//!
//! A value that is used at once needs no variable:
//!
//! ```text
//! let term = self.term()?; Ok(term)      is written      Ok(self.term()?)
//! ```

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use rd_bnf::util::{CollectVec, Concat};
use rd_notation::template::{ToTokens, quote};
use rd_plan::plan::StateId;

use crate::names::ident;

/// A variable that the user's code cannot see.
///
/// Hygiene does not keep a constant of the user's from turning `let start` into a pattern. So the
/// macro adds a prefix, which `rd expand` leaves off for its readers.
pub(crate) fn local(name: &str) -> Ident {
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
    pub height: Option<Ident>,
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
    pub fn of(value: Option<Variable>) -> Self {
        Self { value, span: None, height: None }
    }

    pub fn variables(&self) -> impl Iterator<Item = &Ident> {
        self.value
            .iter()
            .map(|value| &value.ident)
            .followed_by(&self.span)
            .followed_by(&self.height)
    }
}

/// The variables of some slots as one value or pattern.
pub(super) fn together(slots: &[Slot]) -> TokenStream {
    match slots.iter().concat_map(Slot::variables).collect_vec()[..] {
        [only] => quote!(#only),
        ref several => quote!((#(#several),*)),
    }
}

/// A call of a method that builds its node in place.
pub(super) struct Filler {
    /// The function that makes a blank.
    pub blank: TokenStream,
    pub method: Ident,
    /// Those before the place, each with its comma.
    pub arguments: TokenStream,
}

impl Filler {
    /// The statement that writes the node over the blank at `place`.
    pub fn fill(&self, place: &TokenStream) -> TokenStream {
        let Self { method, arguments, .. } = self;
        quote!(self.#method(#arguments #place)?;)
    }

    /// The expression of the node.
    pub fn value(&self) -> TokenStream {
        let node = local("out");
        let statements = self.bind(&node);
        quote!({ #statements #node })
    }

    fn bind(&self, variable: &Ident) -> TokenStream {
        let (blank, call) = (&self.blank, self.fill(&quote!(&mut #variable)));
        quote!(let mut #variable = #blank(); #call)
    }
}

/// Statements. The last `let` is held back, so that a value used once needs no variable.
#[derive(Default)]
pub(super) struct Block {
    tokens: TokenStream,
    last: Option<(Variable, TokenStream)>,
    /// The call that the last value is, if it builds in place.
    filler: Option<Filler>,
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

    pub fn bind_filled(&mut self, variable: &Variable, filler: Filler) {
        self.bind(variable, filler.value());
        self.filler = Some(filler);
    }

    /// As [`last_use`](Self::last_use), if the value can still be built in another place.
    pub fn last_filler(&mut self, variable: &Variable) -> Option<Filler> {
        self.last.take_if(|(last, _)| self.filler.is_some() && last.name == variable.name)?;
        self.filler.take()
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
        match (self.last.take(), self.filler.take()) {
            (Some((variable, _)), Some(filler)) => {
                self.tokens.extend([filler.bind(&variable.ident)])
            }
            (Some((variable, value)), None) => {
                self.tokens.extend([quote!(let #variable = #value;)])
            }
            (None, _) => {}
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

/// An expression that is safe after `break` or `match`, where a leading label is misread, and
/// rustc warns of a leading brace.
pub(super) fn unlabelled(expression: TokenStream) -> TokenStream {
    match expression.clone().into_iter().next() {
        Some(TokenTree::Punct(mark)) if mark.as_char() == '\'' => quote!((#expression)),
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
            quote!((#expression))
        }
        _ => expression,
    }
}
