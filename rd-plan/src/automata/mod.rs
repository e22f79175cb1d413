//! Finite automata that do the work of a plan over characters, a table look-up for each.
//!
//! ```text
//! #[characters] #[ordered]
//! list  ::= "(" item ** "," ")";
//! item  ::= number | date | list;
//! date  ::= number "-" number;        #[leaf] number ::= r"[0-9]+";
//! ```
//!
//! 1. Every cycle of calls is cut at one function, here `list`. A call of that is a *symbol*, which
//!    automata read as they do a character.
//! 2. Callees first, each function gets the automaton of its *language*, with those of its callees
//!    written out. It follows every move of the plan, and no decision. For `item` it is that of
//!    `[0-9]+(-[0-9]+)? | list`.
//! 3. That automaton is a *scan* if the next character always tells what to do: it begins no symbol
//!    that could also be read otherwise, and where the function may end, it cannot both go on and
//!    follow the function. Then every reading ends the function at the same place, so generated code
//!    that builds nothing inside can pass it in one go. Here `list` is a single scan.
//! 4. A *prediction* gets an automaton that follows all its arms, into every caller, until one is
//!    left. That of `item` reads digits, and picks `date` at `-`, and `number` at `,` or `)`. Where an
//!    automaton cannot tell, the engine reads ahead as it would have.
//!
//! They only save time: the sentences and the first tree are those of the plan.

mod recursion;
mod walk;

use rd_bnf::analyse::subsets::State;
use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{Symbol, Test, TokenId, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, IdVec, Map, PushAll};

use crate::plan::{Decision, FunctionId, Plan, StateId, Step};
use recursion::Recursion;
use walk::Walk;

/// The most states of one automaton, before equal ones are merged. It bounds the size of a table.
const MAX_STATES: usize = 1500;
/// The most states of a prediction. One that needs more has mostly met an ambiguity.
const MAX_PREDICTION_STATES: usize = 200;
/// The most nodes that all languages may visit, and all predictions. It bounds the time that
/// a macro spends on automata that outgrow their states.
const MAX_WORK: usize = 1_000_000;

/// The automaton of a prediction. A verdict is the position of an arm, plus 1.
pub struct Prediction {
    /// Its states, of which the first is the start.
    pub states: Vec<State>,
    /// Whether the engine is never needed: input that has no verdict fits no arm, and however often
    /// it runs, it cannot read the same stretch more than a fixed number of times.
    pub is_final: bool,
}

/// The automata of a plan. A plan that is not over characters has none.
#[derive(Default)]
pub struct Automata {
    /// The language of each function. A verdict has a bit for each goal that ends there.
    pub languages: Map<FunctionId, Vec<State>>,
    /// The functions whose language is a scan.
    pub scans: BitSet<FunctionId>,
    /// By state, and the moves that are its arms.
    pub predictions: Map<(StateId, Vec<usize>), Prediction>,
    /// The functions that are read as symbols, each with the characters that can begin it. A symbol's
    /// token is its position here, counted on from the last real token.
    symbols: Vec<(FunctionId, TokenSet)>,
    real_tokens: usize,
}

impl Automata {
    /// Builds those that fit within the bounds.
    pub fn new(plan: &Plan) -> Self {
        let mut automata =
            Self { real_tokens: plan.grammar.vocabulary.tokens.len(), ..Self::default() };
        if !is_told_by_moves(plan) {
            return automata;
        }
        let (recursion, analysis) =
            (Recursion::new(plan), Analysis::new(&plan.grammar, Guards::Empty));
        let add_symbol = |automata: &mut Self, function: FunctionId| {
            if let [goal @ Symbol::Rule(rule)] = plan.functions[function].goals[..]
                && !analysis.is_nullable(goal)
            {
                automata.symbols.push((function, analysis.first[rule].clone()));
            }
        };
        recursion.cuts.iter().for_each(|function| add_symbol(&mut automata, function));
        let mut work = MAX_WORK;
        for &function in &recursion.order {
            match Walk::new(plan, &automata, &recursion, &mut work).language(function) {
                Some(states) => drop(automata.languages.insert(function, states)),
                None if recursion.cuts.contains(function) => {}
                None => add_symbol(&mut automata, function),
            }
        }
        automata.find_scans(plan);
        automata.predictions = automata.predict(plan, &recursion);
        automata
    }

    /// The symbols among some tokens, each with its function and the characters that can begin it.
    pub fn symbols_in(&self, tokens: &TokenSet) -> Vec<(TokenId, &(FunctionId, TokenSet))> {
        let numbered = (self.real_tokens..).map(TokenId::new).zip(&self.symbols);
        numbered.filter(|(token, _)| tokens.contains(*token)).collect_vec()
    }

    fn symbol_of(&self, function: FunctionId) -> Option<TokenId> {
        let position = self.symbols.iter().position(|symbol| symbol.0 == function)?;
        Some(TokenId::new(self.real_tokens + position))
    }

    /// The symbols among `tokens` that have no scan, or that begin as something else there can.
    fn unclear_symbols(&self, tokens: &TokenSet) -> Vec<(TokenId, &(FunctionId, TokenSet))> {
        let (mut unclear, all) = (self.symbols_in(tokens), self.symbols_in(tokens));
        unclear.retain(|(token, (function, first))| {
            !self.scans.contains(*function)
                || first.intersects(tokens)
                || all.iter().any(|(other, symbol)| other != token && symbol.1.intersects(first))
        });
        unclear
    }

    /// Supposes that every language is a scan, and strikes out those that then are not.
    fn find_scans(&mut self, plan: &Plan) {
        let mut follows: IdVec<FunctionId, TokenSet> =
            IdVec::filled(TokenSet::new(), plan.functions.len());
        for state in plan.states.iter() {
            for choice in
                state.moves.iter().filter(|choice| matches!(choice.step, Step::Return { .. }))
            {
                follows[state.function].add_all(&choice.lookahead);
            }
        }
        self.scans = self
            .languages
            .keys()
            .copied()
            .filter(|&id| plan.functions[id].goals.len() == 1)
            .collect();
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for function in self.scans.clone().iter() {
                let is_unclear = |state: &State| {
                    let mut next = TokenSet::new();
                    for (_, tokens) in &state.edges {
                        next.add_all(tokens);
                    }
                    let may_end = state.verdict != 0;
                    if may_end && next.intersects(&follows[function]) {
                        return true;
                    }
                    if may_end {
                        next.add_all(&follows[function]);
                    }
                    !self.unclear_symbols(&next).is_empty()
                };
                if self.languages[&function].iter().any(is_unclear) {
                    self.scans.remove(function);
                    has_shrunk |= self.symbol_of(function).is_some();
                }
            }
        }
    }

    fn predict(
        &self,
        plan: &Plan,
        recursion: &Recursion,
    ) -> Map<(StateId, Vec<usize>), Prediction> {
        let (mut predictions, mut work) = (Map::new(), MAX_WORK);
        let mut walk = Walk::new(plan, self, recursion, &mut work);
        let mut states = plan.predictions.iter().map(|choice| choice.state).collect_vec();
        states.dedup();
        for state in states {
            let mut pending = vec![&plan.states[state].decision];
            while let Some(decision) = pending.pop() {
                pending.push_all(decision.arms());
                if let Some(moves) = predicted_moves(decision)
                    && !plan.functions[plan.states[state].function].style.is_tried()
                {
                    predictions.entry((state, moves)).or_insert_with_key(|(_, moves)| {
                        let (states, is_complete) = walk.prediction(state, moves);
                        let is_bounded =
                            !recursion.repeated.contains(state) || !self.can_run_long(&states);
                        Prediction { states, is_final: is_complete && is_bounded }
                    });
                }
            }
        }
        predictions
    }

    /// Whether an automaton may have a loop, or reads a symbol. States are numbered as they are found,
    /// so every loop has an edge that leads no further on.
    pub fn can_run_long(&self, states: &[State]) -> bool {
        states.iter().enumerate().any(|(number, state)| {
            state.edges.iter().any(|(target, tokens)| {
                *target <= number && !states[*target].edges.is_empty()
                    || !self.symbols_in(tokens).is_empty()
            })
        })
    }
}

/// The arms of a prediction that picks among plain moves.
pub fn predicted_moves(decision: &Decision) -> Option<Vec<usize>> {
    let Decision::Predict(arms) = decision else { return None };
    arms.iter().all(|arm| matches!(arm, Decision::Take(_))).then(|| decision.moves())
}

/// Whether the plan is over characters, and takes whatever its moves allow, guards aside. `#[greedy]`
/// and `precedence` rule sentences out by their decisions, and a repair puts in tokens that have no text.
/// A Rust condition keeps `.prefix` from cutting the input, and hidden recursion has no first arm.
fn is_told_by_moves(plan: &Plan) -> bool {
    let grammar = &plan.grammar;
    let mut tests = grammar.guards.iter().concat_map(|guard| &guard.tests);
    grammar.vocabulary.ascii_atoms.is_some()
        && plan.greedy_used.is_empty()
        && plan.hidden_cycles.is_empty()
        && grammar.productions.iter().all(|production| production.binding.is_none())
        && !grammar.vocabulary.tokens.iter().any(|token| token.is_error_node())
        && !tests.any(|test| matches!(test, Test::Rust(_)))
}
