//! Writes the automaton as nested matches, loops and labelled blocks.
//!
//! Each state is a place in the code, so no variable holds it. For `"<"` and `"<="`, after the `<`:
//!
//! ```text
//! match byte(bytes, at) {
//!     Some(b'=') => { at += 1; return (LESS_EQUAL, at) }
//!     _ => return (LESS, at),
//! }
//! ```
//!
//! Where the code cannot tell, it returns `DEFER`, and the tables match the token from its start.

use proc_macro2::{Ident, Literal, Punct, Spacing, TokenStream};
use rd_bnf::grammar::{TokenId, Vocabulary};
use rd_bnf::util::{CollectVec, Order, PushAll, Reduce};
use rd_lexer::{INVALID, Lexer, TRIVIA};
use rd_notation::template::{format_ident, quote};

use super::first::First;
use super::graph::{self, Bytes, Node};
use super::tables::keywords_name;
use crate::inline_when_optimised;

/// The most states that become code, beyond the first step of each token. The rest is left to the
/// slower tables, so this trades the lexer's speed for code size and compile time.
const MAX_STATES: usize = 400;
/// The most states of a token whose code is copied to each use. A copy saves a call and adds code;
/// for a larger token the optimiser decides.
const MAX_COPIED_STATES: usize = 6;
/// The most ranges that a vector scan tests. Each range adds work to every step of the scan, so a
/// class with more gets a plain loop over bytes.
const MAX_RANGES: usize = 6;
/// Runs of so few different bytes, such as blanks or digits, tend to be short. They get the scan
/// for short runs, which gives up speed on a long run to start sooner.
const MAX_SHORT_MEMBERS: usize = 12;

/// The `impl` of the runtime's `Scanner`, and the functions that it calls.
pub(super) fn scanner(vocabulary: &Vocabulary, lexer: &Lexer, first: &First) -> TokenStream {
    let (mut budget, mut functions) = (MAX_STATES, TokenStream::new());
    let inline = inline_when_optimised();
    let mut function = |name: &Ident, about: String, mode: usize, kind: Option<u16>| {
        let is_first = |byte| first.kind(byte) == kind;
        let nodes = graph::build(lexer, lexer.modes[mode].start, &is_first, &mut budget);
        let writer = Writer { lexer, mode, nodes: &nodes };
        let body = match &nodes[0].edges[..] {
            [(_, only)] if kind.is_some() && writer.is_leaf(*only) => {
                let kind = kind_literal(lexer.outcomes[usize::from(nodes[*only].state)]);
                return quote!((#kind, start + 1));
            }
            [(_, only)] if kind.is_some() => {
                let rest = writer.node(*only);
                quote!(let mut at = start + 1; #rest)
            }
            _ => {
                let all = writer.node(0);
                quote!(let mut at = start; #all)
            }
        };
        // A determined token is matched at each place where a rule takes it.
        let is_large = kind.is_some_and(|kind| kind != TRIVIA) && nodes.len() > MAX_COPIED_STATES;
        let inline = if is_large { &quote!(#[inline]) } else { &inline };
        functions.extend(quote! {
            #[doc = #about] #inline
            fn #name(bytes: &[u8], start: usize) -> (u16, usize) { #body }
        });
        quote!(#name(bytes, start))
    };

    let mut kinds: Vec<u16> = (0..=0x7F).filter_map(|byte| first.kind(byte)).collect_vec();
    kinds.order();
    kinds.dedup();
    let mut determined = Vec::new();
    for kind in kinds.into_iter().rev() {
        let (name, about) = match kind {
            TRIVIA => (format_ident!("trivia"), " Skipped text.".to_owned()),
            _ => {
                let spelling = &vocabulary.tokens[TokenId(kind.into())].spelling;
                (format_ident!("token_{kind}"), format!(" `{spelling}`"))
            }
        };
        let (call, kind) = (function(&name, about, 0, Some(kind)), kind_literal(kind));
        determined.push(quote!(#kind => Some(#call),));
    }
    let mut open = Vec::new();
    for (mode, name) in vocabulary.modes.iter().enumerate().take(256) {
        let about = format!(" What its first byte leaves open in mode `{name}`.");
        let (call, mode) = (function(&format_ident!("mode_{mode}"), about, mode, None), mode as u8);
        open.push(quote!(#mode => #call,));
    }
    let (table, steps_over_space) = (Literal::byte_string(&first.0), first.steps_over_space(lexer));
    quote! {
        impl Scanner for super::__Lexer {
            const FIRST: &'static [u8; 256] = #table;
            const STEPS_OVER_SPACE: bool = #steps_over_space;

            #[inline]
            fn lexicon() -> &'static LinkedLexicon<'static> { &LEXICON }

            #inline
            fn settled(kind: u16, bytes: &[u8], start: usize) -> Option<(u16, usize)> {
                match kind { #(#determined)* _ => None }
            }

            #inline
            fn open(mode: u8, bytes: &[u8], start: usize) -> (u16, usize) {
                match mode { #(#open)* _ => DEFER }
            }
        }

        #functions
    }
}

struct Writer<'a> {
    lexer: &'a Lexer,
    mode: usize,
    nodes: &'a [Node],
}

impl Writer<'_> {
    /// The code of a node and all that it dominates. It never falls through.
    fn node(&self, at: usize) -> TokenStream {
        let node = &self.nodes[at];
        let mut code = self.choice(node);
        for &join in node.joins.iter().filter(|&&join| !self.is_leaf(join)) {
            let (label, rest) = (label("before", join), self.node(join));
            code = quote!(#label: { #code } #rest);
        }
        let run = run(&node.run);
        if node.is_loop {
            let label = label("state", at);
            quote!(#label: loop { #run #code })
        } else {
            quote!(#run #code)
        }
    }

    fn choice(&self, node: &Node) -> TokenStream {
        let accepted = self.accepted(node);
        let otherwise = accepted.clone().unwrap_or_else(|| quote!(DEFER));
        let deferred = (accepted.is_some() && !node.deferred.is_empty()).then(|| {
            let pattern = pattern(&node.deferred);
            quote!(Some(#pattern) => return DEFER,)
        });
        if node.edges.is_empty() && deferred.is_none() {
            return quote!(return #otherwise;);
        }
        let Fixed { text, last, target } = self.fixed_text(node);
        if text.len() > 1 {
            let (length, text) =
                (Literal::usize_unsuffixed(text.len()), Literal::byte_string(&text));
            let rest = self.jump(last, target);
            return quote!(if !follows(bytes, at, #text) { return DEFER; } at += #length; #rest);
        }
        let arms = node
            .edges
            .iter()
            .map(|(bytes, target)| {
                let (pattern, rest) = (pattern(bytes), self.jump(node, *target));
                quote!(Some(#pattern) => { at += 1; #rest })
            })
            .collect_vec();
        quote!(match byte(bytes, at) { #(#arms)* #deferred _ => return #otherwise })
    }

    /// The bytes that must come next if anything is to match, and the last edge among them.
    fn fixed_text<'n>(&'n self, mut node: &'n Node) -> Fixed<'n> {
        let mut fixed = Fixed { text: Vec::new(), last: node, target: 0 };
        while let ([(bytes, target)], INVALID) = (&node.edges[..], self.outcome(node))
            && let [(first, last)] = bytes[..]
            && first == last
        {
            fixed.text.push(first);
            (fixed.last, fixed.target) = (node, *target);
            node = &self.nodes[*target];
            if node.is_join || node.is_loop || !node.run.is_empty() {
                break;
            }
        }
        fixed
    }

    fn jump(&self, from: &Node, to: usize) -> TokenStream {
        if self.nodes[to].rank < from.rank {
            let label = label("state", to);
            quote!(continue #label;)
        } else if self.nodes[to].is_join && !self.is_leaf(to) {
            let label = label("before", to);
            quote!(break #label;)
        } else {
            self.node(to)
        }
    }

    /// Whether a node only returns, which is shorter than a jump to it.
    fn is_leaf(&self, at: usize) -> bool {
        let Node { run, edges, deferred, .. } = &self.nodes[at];
        run.is_empty() && edges.is_empty() && deferred.is_empty()
    }

    fn outcome(&self, node: &Node) -> u16 {
        self.lexer.outcomes[usize::from(node.state)]
    }

    fn accepted(&self, node: &Node) -> Option<TokenStream> {
        let kind = kind_literal(Some(self.outcome(node)).filter(|&outcome| outcome != INVALID)?);
        Some(if self.lexer.is_host(node.state) {
            let keywords = keywords_name(self.mode);
            quote!((#keywords.find(bytes, start, at, #kind), at))
        } else {
            quote!((#kind, at))
        })
    }
}

fn label(word: &str, node: usize) -> TokenStream {
    let (mark, name) = (Punct::new('\'', Spacing::Joint), format_ident!("{word}_{node}"));
    quote!(#mark #name)
}

struct Fixed<'n> {
    text: Vec<u8>,
    last: &'n Node,
    target: usize,
}

fn run(bytes: &Bytes) -> Option<TokenStream> {
    let others = complement(bytes);
    let members: usize = bytes.iter().map(|&(first, last)| usize::from(last - first) + 1).total();
    let (scan, ranges) = match (bytes.len(), others.len()) {
        (0, _) => return None,
        (inside, outside) if inside.min(outside) > MAX_RANGES => {
            let pattern = pattern(bytes);
            return Some(quote!(while let Some(#pattern) = byte(bytes, at) { at += 1; }));
        }
        _ if members <= MAX_SHORT_MEMBERS && bytes.len() <= MAX_RANGES => {
            (quote!(short_run_while), bytes)
        }
        _ if cost(bytes) <= cost(&others) => (quote!(run_while), bytes),
        _ => (quote!(run_until), &others),
    };
    let ranges = ranges
        .iter()
        .map(|&(first, last)| {
            let (first, last) = (Literal::byte_character(first), Literal::byte_character(last));
            quote!((#first, #last))
        })
        .collect_vec();
    Some(quote!(at = #scan(bytes, at, &[#(#ranges),*]);))
}

/// The vector instructions that test for these bytes.
fn cost(bytes: &Bytes) -> usize {
    bytes.iter().map(|(first, last)| if first == last { 2 } else { 4 }).total()
}

fn complement(bytes: &Bytes) -> Bytes {
    let (mut others, mut next) = (Vec::new(), Some(0));
    for &(first, last) in bytes {
        others.push_all(next.filter(|&next| next < first).map(|next| (next, first - 1)));
        next = last.checked_add(1);
    }
    others.push_all(next.map(|next| (next, u8::MAX)));
    others
}

fn pattern(bytes: &Bytes) -> TokenStream {
    let ranges = bytes
        .iter()
        .map(|&(first, last)| {
            let (low, high) = (Literal::byte_character(first), Literal::byte_character(last));
            if first == last { quote!(#low) } else { quote!(#low..=#high) }
        })
        .collect_vec();
    quote!(#(#ranges)|*)
}

fn kind_literal(kind: u16) -> TokenStream {
    let number = Literal::u16_unsuffixed(kind);
    if kind == TRIVIA { quote!(TRIVIA) } else { quote!(#number) }
}
