//! Tokens from a list: those of an `extern` lexer, or those that recovery has repaired.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::ops::Range;

use super::{FromReader, Head, Input, Lexing, StandIns, Supply, parts};
use crate::control::Failed;
use crate::lex::Reader;
use crate::lexeme::{Cut, END, Fault, INVALID, Lexeme, TokenSource, text_start};
use crate::{ErrorKind, Span};

/// How many lexemes one `fill` appends. As many as the lexer's own batches have.
const BATCH: usize = 256;

/// A place in a list of tokens, the last of which is the end.
#[derive(Clone)]
pub struct List(Rc<Contents>, usize);

struct Contents {
    lexemes: Vec<Lexeme>,
    /// The start and message of each invalid token, in order.
    faults: Vec<(usize, String)>,
}

/// A list of tokens that ends with the end.
fn replay(lexemes: Vec<Lexeme>) -> List {
    List(Rc::new(Contents { lexemes, faults: Vec::new() }), 0)
}

/// The whole tokens before a cut, then the parts, and then the end.
fn ending<T: StandIns>(mut lexemes: Vec<Lexeme>, cut: Cut) -> List {
    lexemes.extend(parts::<T>(cut));
    lexemes.push(Lexeme { kind: END, span: Span { start: cut.offset, end: cut.offset } });
    replay(lexemes)
}

impl List {
    fn get(&self, depth: usize) -> Lexeme {
        let lexemes = &self.0.lexemes;
        lexemes[(self.1 + depth).min(lexemes.len() - 1)]
    }

    fn advance(&mut self, head: &mut Head) -> Result<(), Failed> {
        self.1 += 1;
        head.replace(self.get(0));
        Ok(())
    }
}

impl TokenSource for List {
    fn fill(&mut self, lexemes: &mut Vec<Lexeme>) {
        let rest = &self.0.lexemes[self.1..];
        lexemes.extend_from_slice(&rest[..rest.len().min(BATCH)]);
        self.1 += rest.len().min(BATCH);
    }

    fn fault(&self, Lexeme { span, .. }: Lexeme) -> Fault {
        let found = self.0.faults.get(self.0.faults.partition_point(|fault| fault.0 < span.start));
        let message = found.map(|fault| fault.1.clone()).unwrap_or_default();
        Fault { kind: ErrorKind::Lexical, message, span, incomplete: false }
    }
}

/// A lexer, or else a list in its place. The list has repaired tokens, for `#[recover]` rules, or those of a
/// prefix that ends after several parts of a `split` token.
pub struct Repairable<S> {
    lexer: S,
    repaired: Option<List>,
}

impl<'src, S: Lexing<'src>> Input<'src, Repairable<S>> {
    /// Starts again, and reads these tokens in place of the lexer's.
    pub fn repair(&mut self, lexemes: Vec<Lexeme>) {
        let list = replay(lexemes);
        self.head = Head::first(list.get(0), text_start(self.src));
        self.supply.repaired = Some(list);
    }
}

impl<'src, S: Lexing<'src>> Lexing<'src> for Repairable<S> {
    #[inline]
    fn start(src: &'src str, start: usize) -> (Self, Head) {
        let (lexer, head) = S::start(src, start);
        (Self { lexer, repaired: None }, head)
    }
}

impl<'src, S: FromReader<'src>> FromReader<'src> for Repairable<S> {
    fn reading(reader: Reader<'src>) -> (Self, Head) {
        let (lexer, head) = S::reading(reader);
        (Self { lexer, repaired: None }, head)
    }
}

impl<S: Supply> Supply for Repairable<S> {
    type Tokens = S::Tokens;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, src: &str, head: &mut Head, token: u16) -> Result<(), Failed> {
        match &mut self.repaired {
            None => self.lexer.advance(src, head, token),
            Some(list) => list.advance(head),
        }
    }

    fn kind_at(&mut self, src: &str, head: &Head, depth: usize) -> u16 {
        match &self.repaired {
            None => self.lexer.kind_at(src, head, depth),
            Some(list) => list.get(depth).kind,
        }
    }

    fn cut<'src>(&mut self, src: &'src str, head: &mut Head, cut: Cut) -> &'src str {
        if parts::<S::Tokens>(cut).nth(1).is_none() {
            return self.lexer.cut(src, head, cut);
        }
        // Lexed again, the parts might be joined.
        let (mut lexemes, taken) = (Vec::new(), head.taken);
        for _ in 0..cut.tokens {
            let (kind, end) = (head.kind as u16, self.lexer.end_of(src, head));
            lexemes.push(Lexeme { kind, span: Span { start: head.start, end } });
            let Ok(()) = self.lexer.advance(src, head, kind) else { break };
        }
        let list = self.repaired.insert(ending::<S::Tokens>(lexemes, cut));
        *head = Head::first(list.get(0), taken);
        src
    }

    fn end_of(&mut self, src: &str, head: &Head) -> usize {
        if self.repaired.is_none() { self.lexer.end_of(src, head) } else { head.limit }
    }
}

/// The supply of a grammar with `extern` tokens, whose values are of type `V`.
///
/// An iterator can be read only once, and errors are found by reading again. So all tokens are
/// gathered first.
pub struct External<T, V> {
    list: List,
    /// All the tokens from the first, even if `list` is cut.
    whole: List,
    values: Vec<Option<V>>,
    tokens: PhantomData<T>,
}

impl<T: StandIns, V> Input<'_, External<T, V>> {
    /// Gathers the tokens. `sort` gives the kind and value of each.
    pub fn gather<Token, E: Debug>(
        tokens: impl IntoIterator<Item = (Result<Token, E>, Range<usize>)>,
        sort: impl Fn(Token) -> (u16, Option<V>),
    ) -> Self {
        let (mut lexemes, mut faults, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let mut span = Span::default();
        for (token, range) in tokens {
            // The machine finds a token by its offset, so offsets may not go back.
            let start = range.start.max(span.end);
            span = Span { start, end: range.end.max(start) };
            let (kind, value) = match token.map(&sort) {
                Ok((INVALID, _)) => {
                    faults.push((start, "this token is not in the grammar".into()));
                    (INVALID, None)
                }
                Ok(sorted) => sorted,
                Err(error) => {
                    faults.push((start, describe(&error)));
                    (INVALID, None)
                }
            };
            lexemes.push(Lexeme { kind, span });
            values.push(value);
        }
        lexemes.push(Lexeme { kind: END, span: Span { start: span.end, end: span.end } });
        Self::listed(List(Rc::new(Contents { lexemes, faults }), 0), values)
    }

    /// All the tokens from the first, for the machine.
    #[must_use]
    pub fn list(&self) -> List {
        self.supply.whole.clone()
    }

    /// Reads these tokens in place of the gathered ones. The ordinal of each says which of its kind
    /// it is among those, and so which value it has.
    pub fn repair(&mut self, lexemes: Vec<Lexeme>, ordinals: &[Option<usize>]) {
        let mut by_kind: Vec<Vec<Option<V>>> = Vec::new();
        let gathered = self.supply.whole.0.lexemes.iter().zip(self.supply.values.drain(..));
        for (lexeme, value) in gathered.filter(|(lexeme, _)| lexeme.kind != INVALID) {
            let kind = usize::from(lexeme.kind);
            by_kind.resize_with(by_kind.len().max(kind + 1), Vec::new);
            by_kind[kind].push(value);
        }
        let value = |(lexeme, &ordinal): (&Lexeme, &Option<usize>)| {
            by_kind.get_mut(usize::from(lexeme.kind))?.get_mut(ordinal?)?.take()
        };
        let values = lexemes.iter().zip(ordinals).map(value).collect();
        *self = Self::listed(replay(lexemes), values);
    }

    /// Passes `token` and returns what `pick` finds in its value, or fails.
    pub fn take_external<R>(&mut self, token: u16, pick: fn(V) -> Option<R>) -> Result<R, Failed> {
        let index = self.supply.list.1;
        self.expect(token)?;
        self.supply.values[index].take().and_then(pick).ok_or(Failed)
    }

    fn listed(list: List, values: Vec<Option<V>>) -> Self {
        let head = Head::first(list.get(0), 0);
        let supply = External { whole: list.clone(), list, values, tokens: PhantomData };
        Self { src: "", head, supply }
    }
}

impl<T: StandIns, V> Supply for External<T, V> {
    type Tokens = T;

    fn advance(&mut self, _: &str, head: &mut Head, _: u16) -> Result<(), Failed> {
        self.list.advance(head)
    }

    fn kind_at(&mut self, _: &str, _: &Head, depth: usize) -> u16 {
        self.list.get(depth).kind
    }

    fn cut<'src>(&mut self, src: &'src str, _: &mut Head, cut: Cut) -> &'src str {
        self.list = ending::<T>(self.whole.0.lexemes[..cut.tokens].to_vec(), cut);
        src
    }
}

/// The error of a Logos lexer is `()` unless its user names another.
fn describe(error: &dyn Debug) -> String {
    match &*format!("{error:?}") {
        "()" => "invalid token".into(),
        cause => format!("invalid token: {cause}"),
    }
}
