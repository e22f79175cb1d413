//! Takes tokens and finishes productions: where values come from.
//!
//! After rewriting, one production may finish several written alternatives. Its `Build` is the tree
//! of those, and is written children first. If the option of `decl ::= NAME init? => { … }` has
//! been split, the production without `init` does two things:
//!
//! ```text
//! decl ::= NAME      let init = None; let decl = action(name, init);
//! ```

use proc_macro2::{TokenStream, TokenTree};
use rd_bnf::grammar::{AlternativeId, Build, ProductionId, Symbol, TokenId};
use rd_bnf::util::{CollectVec, Concat};
use rd_notation::lower::{Action, Type, Value};
use rd_notation::template::quote;
use rd_plan::plan::StateId;

use super::block::{Block, Slot, Variable, local};
use super::writer::{Here, Writer};

/// The symbols of a production that is being finished.
struct Finishing {
    /// Its symbols, then the values made from them so far.
    value_stack: Vec<Slot>,
    symbols: usize,
    /// The position after the symbols walked so far.
    next: usize,
}

/// A value made without an action.
enum Assembled {
    /// It is in a variable that exists.
    Held(Variable),
    Expression(TokenStream),
}

impl Assembled {
    fn expression(self) -> TokenStream {
        match self {
            Self::Held(variable) => quote!(#variable),
            Self::Expression(expression) => expression,
        }
    }
}

impl Writer<'_> {
    pub(super) fn write_match(
        &mut self,
        block: &mut Block,
        here: &mut Here,
        token: TokenId,
        next: StateId,
    ) {
        let start = local(&format!("start_{}", here.value_stack.len()));
        here.value_stack = self.fresh_value_stack(next, &here.value_stack, &[]);
        let slot = here.value_stack.last().expect("a token is on the value stack");
        if slot.span.is_some() {
            block.push(quote!(let #start = self.input.start();));
        }
        let name = &self.context.names.tokens[token];
        match &slot.value {
            Some(value) if self.context.grammar.vocabulary.external => {
                block.bind(value, crate::lexer::take_external(token, name));
            }
            Some(value) => block.bind(value, quote!(self.input.take(__tok::#name)?)),
            None => block.push(quote!(self.input.expect(__tok::#name)?;)),
        }
        self.note_span(block, &here.value_stack, &quote!(#start));
    }

    /// Finishes a production, and returns the new value stack.
    pub(super) fn write_reduce(
        &mut self,
        block: &mut Block,
        id: ProductionId,
        mut value_stack: Vec<Slot>,
    ) -> Vec<Slot> {
        let Some(build) = &self.context.grammar.productions[id].build else {
            for (slot, live) in value_stack.iter_mut().zip(&self.shared.liveness.symbols[id]) {
                slot.value.take_if(|_| !live.value);
                slot.span.take_if(|_| !live.span);
                slot.height.take_if(|_| !live.height);
            }
            return value_stack;
        };
        if let Some(layout) = self.context.logs {
            let symbols = &self.context.grammar.productions[id].symbols;
            super::nodes::write(layout, block, id, symbols, &value_stack);
            return vec![Slot::default()];
        }
        let mut finishing = Finishing { symbols: value_stack.len(), value_stack, next: 0 };
        vec![Slot::of(self.build(block, &mut finishing, build, true, true))]
    }

    /// Writes the code of a build, children first, and returns the variable of its value.
    fn build(
        &mut self,
        block: &mut Block,
        from: &mut Finishing,
        build: &Build,
        wanted: bool,
        is_root: bool,
    ) -> Option<Variable> {
        let (id, children) = match build {
            Build::Symbol(position) => {
                from.next = position + 1;
                return from.value_stack[*position].value.clone();
            }
            Build::Apply(id, children) => (*id, children),
        };
        let (grammar, code) = (self.context.grammar, self.context.code);
        let (rule, value) = (grammar.alternatives[id].rule, &code.values[id]);
        let (inputs, has_action) = (value.inputs(), matches!(value, Value::Action(_)));
        let first = from.next;
        let (mut parts, mut starts) = (Vec::new(), Vec::new());
        for (position, child) in children.iter().enumerate() {
            starts.push(from.next);
            parts.push(self.build(
                block,
                from,
                child,
                (wanted || has_action) && inputs.contains(&position),
                false,
            ));
        }
        let has_value = wanted && !matches!(code.rule_types[rule], Type::Unit);
        let span = |position: Option<usize>| match position {
            Some(position) => span_of(from, &children[position], starts[position]),
            None if is_root => {
                let start = local("start");
                quote!(self.input.span_from(#start))
            }
            None => span_of(from, build, first),
        };
        let result = match value {
            Value::Action(action) => {
                let bindings = inputs.iter().map(|&at| value_or_unit(parts[at].as_ref()));
                let own_height =
                    (!is_root && value.nests()).then(|| self.heights(from, build).remove(0));
                self.action(id, action, bindings, &span, own_height)
            }
            _ if !has_value => return None,
            Value::Text => {
                let span = span(None);
                self.context.check_type(id, &quote!(self.input.text(#span)))
            }
            // Once `x?` or `x*` is split, its `None` or `Vec::new()` may never meet the case with
            // an element, from which rustc would infer the type. A dead branch supplies that.
            Value::Absent | Value::EmptyList
                if !is_root && matches!(code.rule_types[rule], Type::Inferred) =>
            {
                let specimen = self.specimen(Symbol::Rule(rule));
                let empty = self.assemble(block, id, &parts).expression();
                quote!(if false { #specimen } else { #empty })
            }
            _ => match (self.assemble(block, id, &parts), self.context.is_plainly_typed(id)) {
                (Assembled::Held(variable), true) => return Some(variable),
                (assembled, true) => assembled.expression(),
                (assembled, false) => self.context.check_type(id, &assembled.expression()),
            },
        };
        if !has_value {
            block.push(quote!(#result;));
            return None;
        }
        let variable =
            self.variable(&self.context.names.word(grammar, Symbol::Rule(rule)), &from.value_stack);
        block.bind(&variable, result);
        from.value_stack.push(Slot::of(Some(variable.clone())));
        Some(variable)
    }

    /// The heights of the typed trees that a part of a production gives.
    fn heights(&self, from: &Finishing, build: &Build) -> Vec<TokenStream> {
        let (id, children) = match build {
            Build::Symbol(at) => {
                return from.value_stack[*at]
                    .height
                    .iter()
                    .map(|height| quote!(#height))
                    .collect_vec();
            }
            Build::Apply(id, children) => (*id, children),
        };
        let mut heights = Vec::new();
        children.iter().for_each(|child| heights.append(&mut self.heights(from, child)));
        if !self.context.code.values[id].nests() {
            return heights;
        }
        let levels = self.context.levels(id);
        vec![quote!(__rt::height_over(&[#(#heights),*], #levels))]
    }

    /// Makes a value without an action.
    fn assemble(
        &self,
        block: &mut Block,
        id: AlternativeId,
        parts: &[Option<Variable>],
    ) -> Assembled {
        let mut part = |at: usize| {
            parts[at].as_ref().map_or_else(|| quote!(()), |variable| block.last_use(variable))
        };
        let (list, element) = match &self.context.code.values[id] {
            Value::Symbols(positions) => {
                if let [only] = positions[..]
                    && let Some(variable) = &parts[only]
                {
                    return Assembled::Held(variable.clone());
                }
                let parts =
                    positions.iter().map(|&at| value_or_unit(parts[at].as_ref())).collect_vec();
                return Assembled::Expression(quote!((#(#parts),*)));
            }
            Value::Present => {
                let inner = part(0);
                return Assembled::Expression(quote!(__rt::Some(#inner)));
            }
            Value::Absent => return Assembled::Expression(quote!(__rt::None)),
            Value::EmptyList => return Assembled::Expression(quote!(__rt::Vec::new())),
            Value::FirstElement => (self.frame().list.clone(), 0),
            Value::NextElement(position) => (parts[0].clone(), *position),
            Value::Prepended => {
                let (first, rest) = (value_or_unit(parts[0].as_ref()), part(1));
                return Assembled::Expression(quote!(__rt::prepend(#first, #rest)));
            }
            Value::Action(_) | Value::Text => {
                unreachable!("an action is run, and a text is quoted")
            }
        };
        let Some(mut list) = list else {
            let element = part(element);
            return Assembled::Expression(quote!(__rt::list_of(#element)));
        };
        let push = self.push(block, &list, parts[element].as_ref());
        if !std::mem::replace(&mut list.mutable, true) {
            block.push(quote!(let mut #list = #list;));
        }
        if let Some((goal, spares)) = self.spares()
            && goal == self.context.grammar.alternatives[id].rule
        {
            block.push(quote!(self.#spares.lend(&mut #list);));
        }
        block.push(push);
        Assembled::Held(list)
    }

    /// The statement that adds an element to a list.
    fn push(&self, block: &mut Block, list: &Variable, element: Option<&Variable>) -> TokenStream {
        if let Some(filler) = element.and_then(|element| block.last_filler(element)) {
            let blank = &filler.blank;
            return filler.fill(&quote!(__rt::push_blank(&mut #list, #blank)));
        }
        let element = element.map_or_else(|| quote!(()), |element| block.last_use(element));
        match called(&element).filter(|_| self.context.code.ast.is_some()) {
            Some(result) => quote!(__rt::push_node(&mut #list, #result)?;),
            None => quote!(__rt::Vec::push(&mut #list, #element);),
        }
    }

    /// An expression of a symbol's type, for the Rust compiler to infer from. It must not run.
    fn specimen(&self, symbol: Symbol) -> TokenStream {
        let (grammar, code) = (self.context.grammar, self.context.code);
        if let Some(ty) = code.type_of(symbol).tokens() {
            let value = local("value");
            return quote!({ let #value: #ty = loop {}; #value });
        }
        let mut alternatives = grammar.alternatives.entries().filter(|(id, alternative)| {
            Symbol::Rule(alternative.rule) == symbol
                && !matches!(code.values[*id], Value::Absent | Value::EmptyList)
        });
        let (id, alternative) = alternatives.next().expect("an inferred type comes from an action");
        let (value, nowhere) = (&code.values[id], quote!(self.input.span_from(0)));
        let inputs = value.inputs().into_iter().map(|at| alternative.symbols[at]);
        let parts =
            inputs.filter(|&input| input != symbol).map(|input| self.specimen(input)).collect_vec();
        match value {
            Value::Action(action) => {
                self.action(id, action, parts.into_iter(), &|_| nowhere.clone(), None)
            }
            Value::Present => quote!(__rt::Some(#(#parts)*)),
            Value::FirstElement | Value::NextElement(_) => quote!(__rt::list_of(#(#parts)*)),
            Value::Prepended => quote!(__rt::prepend(#(#parts),*)),
            _ => quote!((#(#parts),*)),
        }
    }

    fn action(
        &self,
        id: AlternativeId,
        action: &Action,
        bindings: impl Iterator<Item = TokenStream>,
        span: &dyn Fn(Option<usize>) -> TokenStream,
        own_height: Option<TokenStream>,
    ) -> TokenStream {
        let quotations = action.quotations.iter().map(|quotation| {
            let span = span(quotation.position);
            if quotation.text { quote!(self.input.text(#span)) } else { span }
        });
        let inputs = bindings.followed_by(quotations).collect_vec();
        if !self.context.grammar.alternatives[id].has_action {
            return self.context.construct(id, action, &inputs, own_height);
        }
        let result = self.context.run_action(id, action, &inputs);
        if !action.fallible {
            return result;
        }
        let span = span(None);
        if self.context.can_absorb_actions() {
            let number = proc_macro2::Literal::u32_unsuffixed(id.0);
            return quote!(self.control.check_in(#result, #span, #number)?);
        }
        quote!(self.control.check(#result, #span)?)
    }
}

/// The `self.rule(…)` of an expression that is just `self.rule(…)?`.
fn called(expression: &TokenStream) -> Option<TokenStream> {
    use TokenTree::{Group, Ident, Punct};
    match &expression.clone().into_iter().collect_vec()[..] {
        [call @ .., Punct(mark)] if mark.as_char() == '?' => {
            matches!(call, [Ident(_), Punct(_), Ident(_), Group(_)]).then(|| quote!(#(#call)*))
        }
        _ => None,
    }
}

fn value_or_unit(variable: Option<&Variable>) -> TokenStream {
    variable.map_or_else(|| quote!(()), |variable| quote!(#variable))
}

/// The span of a part of a production. An empty one stands where symbol `next` starts.
fn span_of(from: &Finishing, build: &Build, next: usize) -> TokenStream {
    let spans =
        build.leaves().into_iter().map(|position| &from.value_stack[position].span).collect_vec();
    match spans.split_first() {
        Some((first, others)) => quote!(#first #(.join(#others))*),
        None if next < from.symbols => {
            let after = &from.value_stack[next].span;
            quote!(__rt::Span { end: #after.start, ..#after })
        }
        None => quote!(self.input.span_from(self.input.start())),
    }
}
