//! Turns states into instructions.
//!
//! Each move of a state is one instruction, and the state's decision is a tree of further instructions that leads to
//! them. The start of `value ::= NUM | list;` becomes:
//!
//! ```text
//! a: MATCH NUM, then the state after it
//! b: CALL the function of `list`, then the state after it
//! c: PEEK at the next token: NUM goes to a, "[" to b      the address of the state
//! ```
//!
//! The numbers of the operations and flags must agree with rd-core's `machine/program.rs`.

use rd_bnf::grammar::{Level, RuleId, RuleKind, Symbol, TokenSet};
use rd_bnf::util::{CollectVec, Concat, IdVec, Map, PushAll};

use super::automata::Offsets;
use super::shortest::Shortest;
use super::terminals::names_of_match;
use super::writer::{NONE, Writer};
use crate::automata::predicted_moves;
use crate::plan::{Decision, Function, FunctionId, Plan, State, StateId, StateKind, Step};

const PEEK: u32 = 0;
const MATCH: u32 = 1;
const CALL: u32 = 2;
const REDUCE: u32 = 3;
const RETURN: u32 = 4;
const CLIMB: u32 = 5;
const GUARD: u32 = 6;
const CHECK: u32 = 7;
const ACCEPT: u32 = 8;
const FAIL: u32 = 9;
const FORK: u32 = 10;

const CALL_COUNTS: u32 = 1 << 4;
const CALL_IS_TAIL: u32 = 1 << 5;
const CALL_IS_MERGED: u32 = 1 << 6;
const CALL_RECURS: u32 = 1 << 7;
const FORK_HAS_AUTOMATON: u32 = 1 << 4;
const REDUCE_BUILDS: u32 = 1 << 4;
const REDUCE_REPEATS: u32 = 1 << 5;

/// Marks a symbol as a token; any other is the address of a rule's shortest production.
const TOKEN: u32 = 1 << 31;
/// The most arms that the bytes of one row can tell apart.
const MAX_ARMS: usize = u8::MAX as usize;

/// Where the instructions start.
pub(super) struct Code {
    pub addresses: Addresses,
    pub states: IdVec<StateId, u32>,
    pub entries: Vec<u32>,
    /// For each state, the number of its first move among those of all states.
    pub first_moves: Vec<u32>,
}

/// The instructions that generated code names when it has the machine read ahead.
#[derive(Default)]
pub struct Addresses {
    moves: IdVec<StateId, Vec<u32>>,
    forks: IdVec<StateId, Vec<(Decision, u32)>>,
    automata: Offsets,
}

impl Addresses {
    /// The offset of the scan that passes a function, if generated code is to use one.
    pub fn of_scan(&self, function: FunctionId) -> Option<u32> {
        self.automata.scans.get(&function).copied()
    }

    /// The offset of a prediction's automaton, if it has one, and whether that never needs the engine.
    pub fn of_automaton(&self, state: StateId, prediction: &Decision) -> Option<(u32, bool)> {
        self.automata.predictions.get(&(state, predicted_moves(prediction)?)).copied()
    }

    /// The instruction of the move at a position of a state.
    pub fn of_move(&self, state: StateId, at: usize) -> u32 {
        self.moves[state][at]
    }

    /// The instruction of a prediction that a state makes.
    pub fn of_fork(&self, state: StateId, prediction: &Decision) -> u32 {
        let fork = self.forks[state].iter().find(|(decision, _)| decision == prediction);
        fork.expect("every prediction is encoded").1
    }
}

struct Encoder<'a> {
    plan: &'a Plan,
    out: &'a mut Writer,
    shortest: Shortest,
    /// The address of each rule's shortest production.
    rules: IdVec<RuleId, u32>,
    /// The address of each function's name.
    names: IdVec<FunctionId, u32>,
    /// The address of each name of a match, in a grammar of characters.
    terminals: Map<String, u32>,
    fail: u32,
    /// The words that hold the number of a state until its address is known.
    links: Vec<usize>,
    addresses: Addresses,
}

/// The instructions of one state's moves.
struct Moves {
    state: StateId,
    addresses: Vec<u32>,
    shortest: u32,
}

pub(super) fn write(plan: &Plan, automata: Offsets, out: &mut Writer) -> Code {
    let shortest = Shortest::new(plan);
    let rules = shortest_productions(plan, &shortest, out);
    let (fail, accept) = (out.record(&[FAIL]), out.record(&[ACCEPT]));
    let names = plan.functions.iter().map(|function| out.text(name_of(plan, function))).collect();
    let (terminals, links) = Default::default();
    let addresses = Addresses { automata, ..Addresses::default() };
    let mut encoder =
        Encoder { plan, out, shortest, rules, names, terminals, fail, links, addresses };
    let (mut states, mut first_moves, mut moves) = (IdVec::default(), Vec::new(), 0);
    for (id, state) in plan.states.entries() {
        states.push(encoder.state(id, moves));
        first_moves.push(moves);
        moves += state.moves.len() as u32;
    }
    let mut entries = Vec::new();
    for &function in &plan.entries {
        let counts = flag(plan.functions[function].counts_depth, CALL_COUNTS);
        entries.push(encoder.call(CALL | counts | NONE << 8, function, 0, 0));
        encoder.out.record(&[accept]);
    }
    let Encoder { links, addresses, .. } = encoder;
    for link in links {
        out.words[link] = states[StateId(out.words[link])];
    }
    Code { addresses, states, entries, first_moves }
}

fn shortest_productions(plan: &Plan, shortest: &Shortest, out: &mut Writer) -> IdVec<RuleId, u32> {
    let productions = &plan.grammar.productions;
    let mut rules = IdVec::default();
    for id in shortest.productions.iter() {
        let builds = id.filter(|&id| productions[id].build.is_some());
        let length = id.map_or(0, |id| productions[id].symbols.len());
        rules.push(out.record(&[builds.map_or(NONE, |id| id.0), length as u32]));
        out.record(&vec![0; length]);
    }
    for (rule, id) in shortest.productions.entries() {
        for (at, &symbol) in id.iter().concat_map(|&id| &productions[id].symbols).enumerate() {
            out.words[rules[rule] as usize + 2 + at] = symbol_word(&rules, symbol);
        }
    }
    rules
}

fn symbol_word(rules: &IdVec<RuleId, u32>, symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Token(token) => TOKEN | token.0,
        Symbol::Rule(rule) => rules[rule],
        Symbol::Guard(_) => NONE,
    }
}

/// The `#[name]` that all the goals of a function have.
fn name_of<'a>(plan: &'a Plan, function: &Function) -> Option<&'a str> {
    let grammar = &plan.grammar;
    let mut names = function.goals.iter().map(|&goal| {
        let rule = &grammar.rules[Symbol::rule(goal)?];
        let is_written = matches!(rule.kind, RuleKind::Written | RuleKind::Operators);
        grammar.nodes[rule.owner].display.as_deref().filter(|_| is_written)
    });
    let first = names.next()?;
    if names.all(|name| name == first) { first } else { None }
}

fn flag(holds: bool, flag: u32) -> u32 {
    if holds { flag } else { 0 }
}

impl Encoder<'_> {
    fn state(&mut self, id: StateId, first_move: u32) -> u32 {
        let state = &self.plan.states[id];
        let numbered = (first_move..).zip(&state.moves);
        let addresses: Vec<u32> = numbered
            .map(|(number, choice)| self.step(state.function, number, &choice.step))
            .collect_vec();
        let shortest = addresses.get(self.shortest.moves[id]).copied().unwrap_or(self.fail);
        self.addresses.moves.push(addresses.clone());
        self.addresses.forks.push(Vec::new());
        let moves = Moves { state: id, addresses, shortest };
        let start = self.decision(&state.decision, &moves);
        // Recovery finds a state's shortest move in its decision instruction. A state that always takes one move has no
        // such instruction, so if its shortest move is another, it gets a peek with no arms.
        if start != shortest && matches!(state.decision, Decision::Take(_) | Decision::Fail) {
            return self.peek(0, &[], start, &moves);
        }
        start
    }

    fn step(&mut self, caller: FunctionId, number: u32, step: &Step) -> u32 {
        let (plan, origin) = (self.plan, number << 8);
        match *step {
            Step::Match { token, next } if plan.grammar.vocabulary.ascii_atoms.is_some() => {
                let names = names_of_match(plan, token, next);
                let names = *self
                    .terminals
                    .entry(names)
                    .or_insert_with_key(|names| self.out.text(Some(names)));
                let address = self.linked(MATCH | origin, token.0, next);
                self.out.record(&[names]);
                address
            }
            Step::Match { token, next } => self.linked(MATCH | origin, token.0, next),
            Step::Check { guard, next } => {
                let check = self.linked(CHECK | origin, guard.0, next);
                if !plan.grammar.guards[guard].is_written() {
                    return check;
                }
                self.out.record(&[GUARD, check, guard.0, check, self.fail])
            }
            Step::Call(ref call) => {
                let callee = &plan.functions[call.function];
                let goal = self.shortest.through(&plan.grammar, &callee.goals, &call.next).1;
                let flags = flag(callee.counts_depth && !call.loops, CALL_COUNTS)
                    | flag(plan.is_tail_call(caller, call), CALL_IS_TAIL)
                    | flag(call.next.len() > 1, CALL_IS_MERGED);
                let address =
                    self.call(CALL | flags | origin, call.function, call.min_precedence, goal);
                call.next.iter().for_each(|&next| self.link(next));
                address
            }
            Step::Reduce { production, next } => {
                let flags =
                    flag(plan.grammar.productions[production].build.is_some(), REDUCE_BUILDS)
                        | flag(may_repeat(&plan.states[next]), REDUCE_REPEATS);
                self.linked(REDUCE | flags | origin, production.0, next)
            }
            Step::Return { goal } => self.out.record(&[RETURN | origin, goal as u32]),
        }
    }

    /// Writes a call, except for its last words: the state that follows each goal.
    fn call(&mut self, head: u32, function: FunctionId, min_precedence: Level, goal: usize) -> u32 {
        let callee = &self.plan.functions[function];
        // A function on a cycle of hidden left recursion has the cycle's number in the word before its call, so that
        // other calls need no word for it.
        let cycle =
            self.plan.hidden_cycles.get(&function).map(|&number| self.out.record(&[number as u32]));
        let address = self.out.record(&[head | flag(cycle.is_some(), CALL_RECURS)]);
        self.link(callee.start);
        let symbol = symbol_word(&self.rules, callee.goals[goal]);
        self.out.record(&[
            u32::from(min_precedence) | (goal as u32) << 16,
            self.names[function],
            symbol,
        ]);
        address
    }

    fn linked(&mut self, head: u32, operand: u32, next: StateId) -> u32 {
        let address = self.out.record(&[head, operand]);
        self.link(next);
        address
    }

    fn link(&mut self, state: StateId) {
        self.links.push(self.out.record(&[state.0]) as usize);
    }

    fn decision(&mut self, decision: &Decision, moves: &Moves) -> u32 {
        match decision {
            Decision::Take(at) => moves.addresses[*at],
            Decision::Fail => self.fail,
            Decision::Peek { depth, arms, otherwise } => {
                let otherwise = self.decision(otherwise, moves);
                let chunks = arms.chunks(MAX_ARMS);
                chunks.fold(otherwise, |otherwise, arms| self.peek(*depth, arms, otherwise, moves))
            }
            Decision::Guard { guard, then, otherwise } => {
                let (then, otherwise) =
                    (self.decision(then, moves), self.decision(otherwise, moves));
                self.out.record(&[GUARD, moves.shortest, guard.0, then, otherwise])
            }
            Decision::Climb { level, then, otherwise } => {
                let (then, otherwise) =
                    (self.decision(then, moves), self.decision(otherwise, moves));
                self.out.record(&[CLIMB, moves.shortest, (*level).into(), then, otherwise])
            }
            Decision::Predict(arms) => {
                if let Some(known) = self.addresses.forks[moves.state]
                    .iter()
                    .find(|(encoded, _)| encoded == decision)
                {
                    return known.1;
                }
                let mut words = vec![FORK | (arms.len() as u32) << 8, moves.shortest];
                words.push_all(arms.iter().map(|arm| self.decision(arm, moves)));
                if let Some((offset, _)) = self.addresses.of_automaton(moves.state, decision) {
                    words[0] |= FORK_HAS_AUTOMATON;
                    self.out.record(&[offset]);
                }
                let address = self.out.record(&words);
                self.addresses.forks[moves.state].push((decision.clone(), address));
                address
            }
        }
    }

    fn peek(
        &mut self,
        depth: usize,
        arms: &[(TokenSet, Decision)],
        otherwise: u32,
        moves: &Moves,
    ) -> u32 {
        let row = self.out.row(&arms.iter().map(|(set, _)| set).collect_vec());
        let head = PEEK | (depth as u32) << 4 | (arms.len() as u32) << 8;
        let mut words = vec![head, moves.shortest, row, otherwise];
        for (_, arm) in arms {
            words.push(self.decision(arm, moves));
        }
        self.out.record(&words)
    }
}

/// Whether a state may be the head of a loop. Every loop passes a state that has a finished rule on the value stack and
/// can take more input.
fn may_repeat(state: &State) -> bool {
    let goes_on = |step: &Step| !matches!(step, Step::Reduce { .. } | Step::Return { .. });
    matches!(state.kind, StateKind::Have(_))
        && state.moves.iter().any(|choice| goes_on(&choice.step))
}
