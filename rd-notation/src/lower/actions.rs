//! Reads the user's Rust code for what it mentions, without parsing it.
//!
//! ```text
//! a:NUM b:NUM => { check(a, span!(b))? }
//! ```
//!
//! This action mentions the label `a`, so that value must be built; it needs the span of `b`, and `span!(b)` is
//! replaced by the variable `__span_1`; and it holds a `?`, so it may fail. Any word that is spelled like a label
//! counts as a mention, which at worst builds a value that is not needed.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use rd_bnf::grammar::NodeId;
use rd_bnf::util::{CollectVec, PushAll};

use super::{Action, Binding, Nesting, Quotation};
use crate::syntax::ast::{Argument, Location};
use crate::template::quote_spanned;

/// What a type parameter of a rule stands for.
pub(super) type Substitution = (Ident, TokenStream);

/// The names that a block can see.
pub(super) struct Scope<'a> {
    pub rule: NodeId,
    pub labels: &'a [Binding],
    pub arguments: &'a [Argument],
    pub types: &'a [Substitution],
    /// A condition has `peek!`, and an action has `span!` and `text!`.
    pub is_condition: bool,
}

/// Reads an action, a condition or a fallback.
pub(super) fn read_action(block: &Group, location: Location, scope: &Scope<'_>) -> Action {
    let mut reader = Reader { scope, words: Vec::new(), quotations: Vec::new(), fallible: false };
    let mut rewritten =
        Group::new(Delimiter::Brace, reader.read(substitute(block.stream(), scope.types)));
    rewritten.set_span(block.span());
    let mentions = |name: &Ident| {
        let name = name.to_string();
        reader.words.iter().any(|word| word == name.trim_start_matches("r#"))
    };
    let is_label = |name: &Ident| scope.labels.iter().any(|label| label.name == *name);
    Action {
        block: rewritten,
        rule: scope.rule,
        location,
        bindings: scope.labels.iter().filter(|label| mentions(&label.name)).cloned().collect_vec(),
        arguments: (0..scope.arguments.len())
            .filter(|&index| {
                let name = &scope.arguments[index].name;
                mentions(name) && !is_label(name)
            })
            .collect_vec(),
        fallible: reader.fallible && !scope.is_condition,
        quotations: reader.quotations,
        nesting: Nesting::None,
    }
}

/// Puts types in place of a rule's type parameters.
pub(super) fn substitute(tokens: TokenStream, types: &[Substitution]) -> TokenStream {
    if types.is_empty() {
        return tokens;
    }
    replace_words(tokens, &|word| {
        types.iter().find(|(parameter, _)| parameter == word).map(|(_, ty)| ty.clone())
    })
}

/// Puts a type or a value in place of each word that `code_for` has one for.
pub fn replace_words(
    tokens: TokenStream,
    code_for: &dyn Fn(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    let mut output = TokenStream::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match &token {
            TokenTree::Group(group) => {
                output.extend([regroup(group, replace_words(group.stream(), code_for))]);
            }
            TokenTree::Ident(name) => match code_for(name) {
                // `T::new()` must become `<Vec<X>>::new()`.
                Some(ty) if is_path_separator(tokens.peek()) => {
                    output.extend(quote_spanned!(name.span()=> <#ty>));
                }
                Some(ty) => output.extend(ty),
                None => output.extend([token]),
            },
            _ => output.extend([token]),
        }
    }
    output
}

fn is_path_separator(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Punct(colon))
        if colon.as_char() == ':' && colon.spacing() == proc_macro2::Spacing::Joint)
}

fn is_punct(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

fn regroup(group: &Group, contents: TokenStream) -> TokenTree {
    let mut copy = Group::new(group.delimiter(), contents);
    copy.set_span(group.span());
    copy.into()
}

struct Reader<'a> {
    scope: &'a Scope<'a>,
    /// Every identifier in the code. The words of strings are included, since `format!("{name}")` uses `name`.
    words: Vec<String>,
    quotations: Vec<Quotation>,
    fallible: bool,
}

impl Reader<'_> {
    fn read(&mut self, tokens: TokenStream) -> TokenStream {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect_vec();
        let mut output: Vec<TokenTree> = Vec::new();
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            index += 1;
            match token {
                TokenTree::Group(group) => {
                    output.push(regroup(group, self.read(group.stream())));
                    continue;
                }
                TokenTree::Ident(name) => {
                    if let Some(TokenTree::Group(group)) = tokens.get(index + 1)
                        && is_punct(tokens.get(index), '!')
                    {
                        // `other::span!(…)` is a macro of the user's.
                        let in_path = index >= 3 && is_path_separator(tokens.get(index - 3));
                        if !in_path && let Some(replacement) = self.quotation(name, group) {
                            output.push_all(replacement);
                            index += 2;
                            continue;
                        }
                        // A macro such as `bail!` may hide a `return`.
                        self.fallible = true;
                    }
                    self.fallible |= name == "return";
                    self.words.push(name.to_string().trim_start_matches("r#").to_owned());
                }
                TokenTree::Literal(literal) => {
                    let text = literal.to_string();
                    if text.contains('{') {
                        let words = text.split(|character: char| {
                            !character.is_alphanumeric() && character != '_'
                        });
                        self.words.push_all(words.map(str::to_owned));
                    }
                }
                TokenTree::Punct(punct) => self.fallible |= punct.as_char() == '?',
            }
            output.push(token.clone());
        }
        output.into_iter().collect()
    }

    /// The variable that replaces `name!(group)`, if that is `span!`, `text!` or `peek!` and not a macro of the user's.
    fn quotation(&mut self, name: &Ident, group: &Group) -> Option<TokenStream> {
        let ours =
            if self.scope.is_condition { name == "peek" } else { name == "span" || name == "text" };
        if !ours {
            return None;
        }
        let inside: Vec<TokenTree> = group.stream().into_iter().collect_vec();
        let (position, variable) = match inside.as_slice() {
            // `span!()`
            [] => (None, format!("__{name}")),
            // `span!(label)`
            [TokenTree::Ident(label)] => {
                let Some(found) = self.scope.labels.iter().find(|binding| binding.name == *label)
                else {
                    let message = format!("this alternative has no label `{label}`");
                    return Some(quote_spanned!(label.span()=> __rt::compile_error!(#message)));
                };
                (Some(found.position), format!("__{name}_{}", found.position))
            }
            _ => return None,
        };
        let variable = Ident::new(&variable, Span::call_site().located_at(name.span()));
        if self.quotations.iter().all(|known| known.variable != variable) {
            let text = name != "span";
            self.quotations.push(Quotation { variable: variable.clone(), position, text });
        }
        Some(TokenTree::from(variable).into())
    }
}
