//! Loops, labelled blocks, and the jumps between them.
//!
//! A jump to where the code leads anyway needs no `return`, `break` or `continue`, and a scope
//! that no jump names needs no label:
//!
//! ```text
//! 'more_term: loop { …; continue 'more_term }      is written      loop { … }
//! ```

use proc_macro2::{Delimiter, Punct, Spacing, TokenStream, TokenTree};
use rd_bnf::util::{CollectVec, Concat};
use rd_notation::template::quote;
use rd_plan::plan::StateId;

use super::block::{Jump, Scope, Slot, Variable, local, unlabelled};
use super::writer::Writer;
use crate::names::snake_case;

/// The variables that every function may have.
const RESERVED: [&str; 7] =
    ["start", "out", "outer", "min_precedence", "have", "pending", "suffix"];
/// Those that a position on the value stack is added to.
const NUMBERED: [&str; 4] = ["span_", "start_", "height_", "outer_"];

impl Writer<'_> {
    /// A new variable that hides none that is still needed.
    pub(super) fn variable(&self, word: &str, value_stack: &[Slot]) -> Variable {
        let mut word = snake_case(word);
        if RESERVED.contains(&word.as_str())
            || NUMBERED.iter().any(|prefix| word.starts_with(prefix))
        {
            word.insert_str(0, "the_");
        }
        let carried = self.scopes[self.frame().first_scope..]
            .iter()
            .filter_map(|scope| scope.carried.as_ref());
        let held = value_stack.iter().filter_map(|slot| slot.value.as_ref());
        let taken: Vec<&Variable> =
            carried.followed_by(held).followed_by(&self.frame().list).collect_vec();
        let numbered = (2..).map(|number| format!("{word}_{number}"));
        let mut names = std::iter::once(word.clone()).followed_by(numbered);
        Variable::new(
            names
                .find(|name| taken.iter().all(|variable| variable.name != *name))
                .expect("numbers never end"),
        )
    }

    pub(super) fn open_block(&mut self, word: &str, exit: Jump) {
        self.open(word, exit, None, None);
    }

    pub(super) fn open_loop(
        &mut self,
        word: &str,
        exit: Jump,
        head: StateId,
        carried: Option<Variable>,
    ) {
        self.open(word, exit, Some(head), carried);
    }

    /// Closes the innermost scope around `body`.
    pub(super) fn close(&mut self, body: &TokenStream) -> TokenStream {
        let scope = self.scopes.pop().expect("a scope is open");
        if !scope.is_named && scope.head.is_none() && is_one_expression(body) {
            return body.clone();
        }
        let label = scope.is_named.then(|| label(&scope.name));
        let (label, keyword) = (label.as_slice(), scope.head.map(|_| quote!(loop)));
        quote!(#(#label:)* #keyword { #body })
    }

    /// The variable that the loop at `head` carries round.
    pub(super) fn carried(&self, head: StateId) -> Option<Option<Variable>> {
        let mut scopes = self.scopes[self.frame().first_scope..].iter();
        scopes.find(|scope| scope.head == Some(head)).map(|scope| scope.carried.clone())
    }

    /// Goes to `jump` with a value, from code whose own value goes to `tail`.
    pub(super) fn jump(
        &mut self,
        jump: Jump,
        value: Option<TokenStream>,
        tail: Jump,
    ) -> TokenStream {
        if jump == Jump::Return {
            let value = value.unwrap_or_else(|| quote!(()));
            return if tail == jump {
                quote!(__rt::Ok(#value))
            } else {
                quote!(return __rt::Ok(#value))
            };
        }
        if jump == tail {
            return quote!(#value);
        }
        // A loop in tail position leads where its own value does, and is nearer than any block.
        let heads = |scope: &Scope| scope.head.is_some_and(|head| jump == Jump::Continue(head));
        let leads = |scope: &Scope| scope.exit == jump && !matches!(jump, Jump::Continue(_));
        let at = self
            .scopes
            .iter()
            .rposition(|scope| heads(scope) || leads(scope))
            .expect("a jump has a scope");
        let is_plain = at + 1 == self.scopes.len() && self.scopes[at].head.is_some();
        self.scopes[at].is_named |= !is_plain;
        let label = (!is_plain).then(|| label(&self.scopes[at].name));
        let value = value.map(unlabelled);
        if heads(&self.scopes[at]) { quote!(continue #label) } else { quote!(break #label #value) }
    }

    fn open(&mut self, word: &str, exit: Jump, head: Option<StateId>, carried: Option<Variable>) {
        let kind = if head.is_some() { "more" } else { "have" };
        let mut name = format!("{kind}_{}", snake_case(word));
        if self.scopes.iter().any(|scope| scope.name == name) {
            name = format!("{name}_{}", self.scopes.len());
        }
        self.scopes.push(Scope { name, exit, head, carried, is_named: false });
    }
}

/// Whether a block holds no statement. Each ends in a semicolon, or else in braces after which no `else`, `.`
/// or `?` goes on, as the test of a guard does in `if !holds { return … } self.input.take(…)?`.
fn is_one_expression(body: &TokenStream) -> bool {
    let mut is_after_braces = false;
    for tree in body.clone() {
        match &tree {
            TokenTree::Punct(mark) if mark.as_char() == ';' => return false,
            TokenTree::Punct(mark) if matches!(mark.as_char(), '.' | '?') => {}
            TokenTree::Ident(word) if word == "else" => {}
            _ if is_after_braces => return false,
            _ => {}
        }
        is_after_braces =
            matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    }
    !body.is_empty()
}

fn label(name: &str) -> TokenStream {
    let (mut mark, name) = (Punct::new('\'', Spacing::Joint), local(name));
    mark.set_span(name.span());
    quote!(#mark #name)
}
