//! A grammar's tables, as `rd_plan::program` writes them.
//!
//! `code` is a sequence of words, and an address is the number of one. It starts with a header:
//! the number of tokens, the deepest peek, whether it reads ahead and has hidden cycles, and the addresses of the
//! tables of tokens, entries, guards, error nodes, and last of the number of each
//! state's first move.
//!
//! An instruction's first word has its operation in bits 0 to 3, flags in 4 to 7, and above them
//! the number of a move, or that of a decision's arms. A decision's second word is
//! the move that leads to a return soonest.
//!
//! | Operation | Further words |
//! |---|---|
//! | peek | shortest move, row, default arm, other arms |
//! | fork | shortest move, arms |
//! | climb, guard | shortest move, level or guard, then, otherwise |
//! | match, check, reduce | token, guard or production; next |
//! | call | start, minimum precedence and shortest goal, `#[name]`, that goal's symbol, next for each goal |
//! | return | goal |
//!
//! In a grammar of characters, a match ends with the literals and classes that it is part of.
//! The call of a function on a hidden cycle has the number of that in the word before it. So has a fork
//! the offset of its automaton, if it has one.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Cache;
use super::read_ahead::{ReadAhead, new_engine};
use crate::Expected;
use crate::diagnose::{Choice, terminals};
use crate::lexeme::END;

/// The address of a word.
pub(crate) type Address = u32;

const NONE: u32 = u32::MAX;

const TOKEN_COUNT: Address = 0;
const DEEPEST_PEEK: Address = 1;
const READS_AHEAD: Address = 2;
const TOKENS: Address = 3;
const ENTRIES: Address = 4;
const GUARDS: Address = 5;
const ERROR_NODES: Address = 6;
const FIRST_MOVES: Address = 7;

type Terminals = fn(&Program<'_>, &[Choice<'_>]) -> Vec<Expected>;

/// The tables of one grammar.
#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    code: &'a [[u8; 4]],
    /// Each row has a byte for each token, and a last one for text that is no token.
    pub(super) rows: &'a [u8],
    text: &'a str,
    pub(super) cache: Option<&'a Cache>,
    /// There if it [`reads_ahead`](Self::reads_ahead).
    pub(super) new_engine: Option<fn(usize) -> Box<dyn ReadAhead>>,
    /// There if each token is one character. Like the engine, it is linked only then.
    pub(crate) terminals: Option<Terminals>,
}

/// What the machine does next.
#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    /// Looks at a token, and goes on at its [`arm`](Program::arm).
    Peek {
        depth: usize,
    },
    /// Goes on at the first of its [`arms`](Program::arms) with which the input can be finished.
    Fork,
    Match {
        token: u16,
        next: Address,
    },
    /// `counts` is whether it opens a level of nesting, and `is_tail` whether its caller then only
    /// finishes productions and returns.
    Call {
        start: Address,
        counts: bool,
        is_tail: bool,
    },
    /// A tail `builds` nothing. `repeats` is whether `next` may be the head of a loop.
    Reduce {
        production: u32,
        next: Address,
        builds: bool,
        repeats: bool,
    },
    Return {
        goal: u32,
    },
    Climb {
        level: u16,
        then: Address,
        otherwise: Address,
    },
    Guard(Branch),
    /// Pushes on the value stack a guard that has just held.
    Check {
        next: Address,
    },
    /// The entry has returned.
    Accept,
    Fail,
}

/// A guard, and where to go once it is tested.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub guard: u32,
    pub then: Address,
    pub otherwise: Address,
}

/// One condition of a guard. Trials give the start of their function.
#[derive(Clone, Copy)]
pub(crate) enum Test {
    Matches(Address),
    Fails(Address),
    Attempt {
        start: Address,
        follow: u32,
    },
    Rust(u32),
    /// It holds if the answer is this.
    Builtin(Builtin, bool),
}

/// The guards `space`, `line_break` and `end_of_input`.
#[derive(Clone, Copy)]
pub(crate) enum Builtin {
    Space,
    LineBreak,
    EndOfInput,
}

/// The part that a token plays in a pair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role<Pair> {
    Opens(Pair),
    Closes(Pair),
    /// It stands between the two, as `else` does.
    Continues(Pair),
    /// This opener follows, as `do` follows `while`.
    Announces(u16),
}

/// A symbol of a shortest derivation.
#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    Token(u16),
    /// The address of a production or none, a length, and so many symbols.
    Rule(Address),
    Guard,
}

impl<'a> Program<'a> {
    /// Wraps the tables that `rd_plan::program` wrote. Any others may make the machine panic.
    #[must_use]
    pub const fn new(code: &'a [u8], rows: &'a [u8], text: &'a str) -> Self {
        let code = code.as_chunks().0;
        let flags = code[READS_AHEAD as usize][0];
        let new_engine = if flags & 3 != 0 { Some(new_engine as _) } else { None };
        let terminals = if flags & 4 != 0 { Some(terminals as _) } else { None };
        Self { code, rows, text, cache: None, new_engine, terminals }
    }

    /// The same, with a cache that no other program uses.
    #[must_use]
    pub const fn with_cache(self, cache: &'a Cache) -> Self {
        Self { cache: Some(cache), ..self }
    }

    /// What messages call a token.
    pub(crate) fn token_name(&self, kind: u16) -> &'a str {
        self.string(self.token_word(kind, 0)).unwrap_or_default()
    }

    /// How many words the code has.
    pub(super) fn length(&self) -> usize {
        self.code.len()
    }

    /// How many kinds of tokens there are, the end among them.
    #[inline]
    pub(crate) fn token_count(&self) -> usize {
        self.word(TOKEN_COUNT) as usize
    }

    #[inline(always)]
    fn word(&self, at: Address) -> u32 {
        u32::from_le_bytes(self.code[at as usize])
    }

    fn item(&self, table: Address, index: u32) -> u32 {
        self.word(self.word(table) + index)
    }

    fn string(&self, at: Address) -> Option<&'a str> {
        (at != NONE).then(|| &self.text[self.word(at) as usize..self.word(at + 1) as usize])
    }
}

/// Instructions.
impl<'a> Program<'a> {
    /// The call with which an entry starts.
    pub(crate) fn entry(&self, entry: usize) -> Address {
        self.item(ENTRIES, entry as u32)
    }

    #[inline(always)]
    pub(crate) fn instruction(&self, at: Address) -> Instruction {
        let head = self.word(at);
        let (first_flag, second_flag) = (head & 1 << 4 != 0, head & 1 << 5 != 0);
        match head & 15 {
            0 => Instruction::Peek { depth: (head >> 4 & 3) as usize },
            1 => Instruction::Match { token: self.word(at + 1) as u16, next: self.word(at + 2) },
            2 => Instruction::Call {
                start: self.word(at + 1),
                counts: first_flag,
                is_tail: second_flag,
            },
            3 => Instruction::Reduce {
                production: self.word(at + 1),
                next: self.word(at + 2),
                builds: first_flag,
                repeats: second_flag,
            },
            4 => Instruction::Return { goal: self.word(at + 1) },
            5 => Instruction::Climb {
                level: self.word(at + 2) as u16,
                then: self.word(at + 3),
                otherwise: self.word(at + 4),
            },
            6 => Instruction::Guard(Branch {
                guard: self.word(at + 2),
                then: self.word(at + 3),
                otherwise: self.word(at + 4),
            }),
            7 => Instruction::Check { next: self.word(at + 2) },
            8 => Instruction::Accept,
            10 => Instruction::Fork,
            _ => Instruction::Fail,
        }
    }

    /// The state that a move belongs to, and its position there. An entry's call has none.
    pub(crate) fn origin(&self, at: Address) -> Option<(u32, u32)> {
        let number = Some(self.word(at) >> 8).filter(|&number| number != NONE >> 8)?;
        let firsts = &self.code[self.word(FIRST_MOVES) as usize..];
        let state = firsts.partition_point(|&first| u32::from_le_bytes(first) <= number) as u32 - 1;
        Some((state, number - self.item(FIRST_MOVES, state)))
    }

    /// Where a peek goes on seeing `kind`.
    #[inline(always)]
    pub(crate) fn arm(&self, peek: Address, kind: u16) -> Address {
        self.word(peek + 3 + u32::from(self.cell(self.word(peek + 2), kind)))
    }

    /// Everywhere that a peek, fork or guard can go.
    pub(crate) fn arms(&self, decision: Address) -> impl Iterator<Item = Address> {
        let count = self.word(decision) >> 8;
        let words = match self.instruction(decision) {
            Instruction::Peek { .. } => 3..4 + count,
            Instruction::Fork => 2..2 + count,
            _ => 3..5,
        };
        words.map(move |word| self.word(decision + word))
    }

    /// The goal that a return gives.
    #[inline(always)]
    pub(crate) fn goal(&self, at: Address) -> u32 {
        self.word(at + 1)
    }

    /// Whether two calls have the same minimum precedence, and their callers go on alike. So do those for the
    /// first and for a later element of a list.
    pub(crate) fn calls_return_alike(&self, one: Address, other: Address) -> bool {
        self.resumption(one) == self.resumption(other)
    }

    /// Where a caller goes on, reductions aside, and the call's minimum precedence. A call with several goals
    /// is like no other, and gives the address of its second word, where no instruction starts.
    pub(crate) fn resumption(&self, call: Address) -> (Address, u16) {
        if self.word(call) & 1 << 6 != 0 {
            return (call + 1, 0);
        }
        let mut at = self.after(call, 0);
        while let Instruction::Reduce { next, .. } = self.instruction(at) {
            at = next;
        }
        (at, self.min_precedence(call))
    }

    #[inline(always)]
    pub(crate) fn cell(&self, row: u32, kind: u16) -> u8 {
        let last = self.word(TOKEN_COUNT);
        self.rows[row as usize + if (kind as u32) < last { kind as usize } else { last as usize }]
    }

    /// Where a caller goes on once the call has found a goal.
    #[inline(always)]
    pub(crate) fn after(&self, call: Address, goal: u32) -> Address {
        self.word(call + 5 + goal)
    }

    /// The loosest level of operator that a call may take.
    #[inline(always)]
    pub(crate) fn min_precedence(&self, call: Address) -> u16 {
        self.word(call + 2) as u16
    }

    /// The `#[name]` of the rule that a call parses.
    pub(crate) fn rule_name(&self, call: Address) -> Option<&'a str> {
        self.string(self.word(call + 3))
    }

    /// How many tokens beyond the next one a decision may peek at.
    pub(crate) fn deepest_peek(&self) -> usize {
        self.word(DEEPEST_PEEK) as usize
    }

    /// Whether it has any guard or fork.
    pub(crate) fn reads_ahead(&self) -> bool {
        self.new_engine.is_some()
    }

    /// Whether each token is one character. Then a match has a name, in the same word as a call.
    pub(crate) fn reads_characters(&self) -> bool {
        self.word(READS_AHEAD) & 4 != 0
    }

    /// Whether any function can call itself before it takes a token.
    pub(crate) fn has_hidden_cycles(&self) -> bool {
        self.word(READS_AHEAD) & 2 != 0
    }

    /// The number of the cycle on which a callee can do that, if it can.
    #[inline]
    pub(crate) fn hidden_cycle(&self, call: Address) -> Option<u32> {
        (self.word(call) & 1 << 7 != 0).then(|| self.word(call - 1))
    }

    /// The offset of the automaton that may make the choice of a fork.
    pub(crate) fn automaton(&self, at: Address) -> Option<u32> {
        let is_fork = matches!(self.instruction(at), Instruction::Fork);
        (is_fork && self.word(at) & 1 << 4 != 0).then(|| self.word(at - 1))
    }

    /// The tests of a guard, which all must hold.
    pub(crate) fn tests(&self, guard: u32) -> impl Iterator<Item = Test> {
        let record = self.item(GUARDS, guard);
        (0..self.word(record)).map(move |index| {
            let at = record + 1 + 3 * index;
            match (self.word(at), self.word(at + 1)) {
                (0, start) => Test::Matches(start),
                (1, start) => Test::Fails(start),
                (2, start) => Test::Attempt { start, follow: self.word(at + 2) },
                (3, condition) => Test::Rust(condition),
                (_, number) => {
                    let all = [Builtin::Space, Builtin::LineBreak, Builtin::EndOfInput];
                    Test::Builtin(all[number as usize], self.word(at + 2) != 0)
                }
            }
        })
    }
}

/// Tokens. Each has six words: name, literal, what it is if no keyword, first part, rest and role.
impl<'a> Program<'a> {
    /// The tokens that an input can hold, in the order of messages: the end comes last.
    pub(crate) fn tokens(&self) -> impl Iterator<Item = u16> {
        let all = (1..self.word(TOKEN_COUNT) as u16).chain([END]);
        all.filter(|&kind| self.token_word(kind, 0) != NONE)
    }

    pub(crate) fn literal(&self, kind: u16) -> Option<&'a str> {
        self.string(self.token_word(kind, 1))
    }

    /// The token that a `soft` keyword would be were it no keyword.
    pub(crate) fn soft(&self, kind: u16) -> Option<u16> {
        u16::try_from(self.token_word(kind, 2)).ok()
    }

    /// The first part and the rest of a `split` token.
    pub(crate) fn split(&self, kind: u16) -> Option<(u16, u16)> {
        let first = u16::try_from(self.token_word(kind, 3)).ok()?;
        Some((first, self.token_word(kind, 4) as u16))
    }

    /// The role of a token in a pair of keywords. `pair` names one by its closer.
    pub(crate) fn role<Pair>(&self, kind: u16, pair: fn(u16) -> Pair) -> Option<Role<Pair>> {
        let word = self.token_word(kind, 5);
        match word >> 16 {
            0 => Some(Role::Opens(pair(word as u16))),
            1 => Some(Role::Closes(pair(kind))),
            2 => Some(Role::Continues(pair(word as u16))),
            3 => Some(Role::Announces(word as u16)),
            _ => None,
        }
    }

    /// Whether a token is likely to open something that nests: a keyword of a pair, or a bracket.
    pub(super) fn opens_pair(&self, kind: u16) -> bool {
        matches!(self.role(kind, drop), Some(Role::Opens(())))
            || self.literal(kind).is_some_and(|literal| literal.ends_with(['(', '[', '{']))
    }

    /// Whether a token is likely to close what such a token has opened.
    pub(super) fn closes_pair(&self, kind: u16) -> bool {
        matches!(self.role(kind, drop), Some(Role::Closes(())))
            || self.literal(kind).is_some_and(|literal| literal.starts_with([')', ']', '}']))
    }

    fn token_word(&self, kind: u16, field: u32) -> u32 {
        let kind = u32::from(kind);
        if kind < self.word(TOKEN_COUNT) { self.item(TOKENS, kind * 6 + field) } else { NONE }
    }
}

/// What recovery needs.
impl Program<'_> {
    /// The move by which the state of a decision returns soonest.
    pub(crate) fn shortest_move(&self, decision: Address) -> Address {
        self.word(decision + 1)
    }

    /// The goal after which a caller returns soonest, and where it then goes on.
    pub(crate) fn shortest_goal(&self, call: Address) -> (Symbol, Address) {
        (self.symbol(call + 4), self.after(call, self.word(call + 2) >> 16))
    }

    /// A symbol of a rule's shortest production, unless `index` is past its end.
    pub(crate) fn shortest_symbol(&self, rule: Address, index: u32) -> Option<Symbol> {
        (index < self.word(rule + 1)).then(|| self.symbol(rule + 2 + index))
    }

    /// A rule's shortest production, unless it builds nothing.
    pub(crate) fn shortest_production(&self, rule: Address) -> Option<u32> {
        Some(self.word(rule)).filter(|&production| production != NONE)
    }

    fn symbol(&self, at: Address) -> Symbol {
        match self.word(at) {
            NONE => Symbol::Guard,
            word if word >> 31 == 1 => Symbol::Token(word as u16),
            word => Symbol::Rule(word),
        }
    }

    /// Whether any rule is marked `#[recover]`.
    pub(crate) fn has_error_nodes(&self) -> bool {
        self.word(ERROR_NODES) != NONE
    }

    /// How many symbols a production takes, guards aside, and the alternatives that it finishes, if
    /// they have an action or are marked `#[recover]`. Each has its error node or else [`END`], its first
    /// symbol, the one after its last, and its number.
    pub(crate) fn uses(&self, production: u32) -> (usize, impl Iterator<Item = [u32; 4]>) {
        let record = self.item(ERROR_NODES, production);
        let uses = (0..self.word(record + 1))
            .map(move |index| [2, 3, 4, 5].map(|field| self.word(record + 4 * index + field)));
        (self.word(record) as usize, uses)
    }
}
