//! The plan as the grammar that removing left recursion and factoring would give on paper.
//!
//! ```text
//! E ::= E "+" T | T;    is shown as    E  -> T E'
//!                                      E' -> "+" T E' | ε
//! ```
//!
//! The start of a function is its rule. Each later state with a choice is a primed rule: a loop
//! such as `E'`, or a factored tail. A path from one such state to the next is a production.
//! Traces and `rd explain` both print this view, so they agree with each other and the parser.

use std::fmt::Write;

use rd_bnf::grammar::{Build, Grammar, Level, RuleId, RuleKind, Symbol, TokenId};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, IdVec, Order, define_id};

use crate::plan::{FunctionId, Plan, StateId, Step};

define_id! {
    /// A rule of the textbook's grammar.
    NonterminalId
}

/// The longest name of a merged function, in characters. Such a name lists all its goals, and must leave room for a
/// production on the same line.
const MAX_NAME: usize = 60;

/// The rewritten grammar.
pub struct Textbook {
    /// Function by function, each one's own rule first.
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    /// The rule of each function.
    pub functions: IdVec<FunctionId, NonterminalId>,
}

/// A rule of the rewritten grammar.
pub struct Nonterminal {
    /// `E` or `E'`.
    pub name: String,
    /// The state that chooses among its productions.
    pub state: StateId,
    /// Whether it is a loop, which stands for left recursion.
    pub loops: bool,
    /// One for each move of the state.
    pub paths: Vec<Path>,
}

/// A production of the rewritten grammar.
#[derive(Clone)]
pub struct Path {
    /// What is matched and called.
    pub words: Vec<Word>,
    /// What comes after that.
    pub ending: Ending,
}

/// A symbol of a [`Path`].
#[derive(Clone, Copy)]
pub enum Word {
    /// A token or guard.
    Leaf(Symbol),
    /// A token of a grammar of characters, and the state after it, which tells what it is taken as.
    Character(TokenId, StateId),
    /// A function with one goal, and the loosest level of operator that it may take.
    Call(FunctionId, Level),
}

/// How a [`Path`] ends.
#[derive(Clone)]
pub enum Ending {
    /// The function returns.
    Return,
    /// With a primed rule.
    Rest(NonterminalId),
    /// With a merged function, and then a primed rule for the goal that it found.
    Merged(FunctionId, Vec<NonterminalId>),
}

impl Ending {
    /// The primed rules that can come next.
    pub fn rests(&self) -> &[NonterminalId] {
        match self {
            Self::Return => &[],
            Self::Rest(rest) => std::slice::from_ref(rest),
            Self::Merged(_, rests) => rests,
        }
    }
}

impl Textbook {
    /// Reads the productions off a plan.
    pub fn new(plan: &Plan) -> Self {
        let view = Self { nonterminals: IdVec::default(), functions: IdVec::default() };
        let steps = plan
            .states
            .iter()
            .concat_map(|state| &state.moves)
            .map(|choice| choice.step.successors());
        let after_merged = steps.filter(|next| next.len() > 1).flatten().copied().collect();
        let heads = IdVec::filled(None, plan.states.len());
        let mut reader = Reader { plan, view, heads, after_merged };
        for function in plan.functions.ids() {
            reader.read_function(function);
        }
        reader.view
    }

    /// The right side of a production, such as `"+" T E'` or `ε`. A merged call is spelled
    /// `{a A' | b A''}`.
    pub fn spell(&self, plan: &Plan, path: &Path) -> String {
        let name = |id: NonterminalId| &self.nonterminals[id].name;
        let mut words: Vec<String> = Vec::new();
        for word in &path.words {
            words.push(match *word {
                Word::Leaf(symbol) => plan.grammar.spell(symbol),
                Word::Character(token, next) => spell_character(plan, token, next),
                Word::Call(function, 0) => name(self.functions[function]).clone(),
                Word::Call(function, min_precedence) => {
                    format!("{}≥{min_precedence}", name(self.functions[function]))
                }
            });
        }
        // The last alternative that `#[backtrack]` tries has a guard that tests nothing.
        words.retain(|word| word != "&()");
        match &path.ending {
            Ending::Return if words.is_empty() => return "ε".to_owned(),
            Ending::Return => {}
            Ending::Rest(rest) => words.push(name(*rest).clone()),
            Ending::Merged(function, rests) => {
                let arms = plan.functions[*function].goals.iter().zip(rests);
                let arm = |(&goal, &rest)| format!("{} {}", spell(&plan.grammar, goal), name(rest));
                words.push(format!("{{{}}}", arms.map(arm).collect_vec().join(" | ")));
            }
        }
        words.join(" ")
    }

    /// Whether a rule is a group that only repeats its name, as `("," x) -> "," x` would.
    pub fn says_nothing(&self, plan: &Plan, rule: &Nonterminal) -> bool {
        let inside = rule.name.strip_prefix('(').and_then(|name| name.strip_suffix(')'));
        matches!((inside, &rule.paths[..]), (Some(inside), [only]) if inside == self.spell(plan, only))
    }

    /// What a trace prints: a line for each production, after its state and the position of its
    /// move, all separated by spaces. The lines are sorted by those. In a grammar of characters, lines
    /// that start with `=` then name the moves that match a literal or class.
    pub fn trace_table(&self, plan: &Plan) -> String {
        let mut table = String::new();
        let mut by_state: Vec<&Nonterminal> = self.nonterminals.iter().collect_vec();
        let shown = outside_terminals(plan);
        by_state.retain(|rule| {
            shown.contains(plan.states[rule.state].function) && !self.says_nothing(plan, rule)
        });
        by_state.order_by_key(|rule| rule.state);
        for Nonterminal { name, state, paths, .. } in by_state {
            for (position, path) in paths.iter().enumerate() {
                let line = format!("{name} -> {}", self.spell(plan, path)).replace('\n', "\\n");
                writeln!(table, "{} {position} {line}", state.0).expect("a string can be written");
            }
        }
        if plan.grammar.vocabulary.ascii_atoms.is_none() {
            return table;
        }
        for (id, state) in plan.states.entries().filter(|(_, state)| shown.contains(state.function))
        {
            for (position, choice) in state.moves.iter().enumerate() {
                let name = match &choice.step {
                    Step::Match { token, next } => spell_character(plan, *token, *next),
                    Step::Call(call) if plan.is_terminal(call.function) => {
                        function_name(plan, call.function)
                    }
                    _ => continue,
                };
                let name = name.replace('\n', "\\n");
                writeln!(table, "={} {position} {name}", id.0).expect("a string can be written");
            }
        }
        table
    }
}

/// The functions that people are shown: all but those that only spell a literal or class.
pub fn outside_terminals(plan: &Plan) -> BitSet<FunctionId> {
    if plan.grammar.terminals.is_empty() {
        return plan.functions.ids().collect();
    }
    let reached = plan.functions_down_to(&|function| plan.is_terminal(function));
    let is_reached =
        |function| reached.contains(function) || plan.functions[function].style.is_tried();
    plan.functions
        .ids()
        .filter(|&function| is_reached(function) && !plan.is_terminal(function))
        .collect()
}

/// The name of a character that is matched on the way to `next`. Factored rules take a character before they know which
/// literal or class it belongs to. If only classes can take it, it is named after them, and otherwise as itself.
fn spell_character(plan: &Plan, token: TokenId, next: StateId) -> String {
    let (grammar, mut classes) = (&plan.grammar, Vec::new());
    for &item in &plan.states[next].items {
        let is_class =
            |&rule: &RuleId| grammar.productions_of(rule).all(|option| option.symbols.len() == 1);
        match plan.terminal_before(item).filter(is_class) {
            Some(class) if classes.contains(&Symbol::Rule(class)) => {}
            Some(class) => classes.push(Symbol::Rule(class)),
            None if grammar.vocabulary.tokens[token].literal.is_some() => {
                return grammar.spell(Symbol::Token(token));
            }
            None => {}
        }
    }
    match classes[..] {
        [] => grammar.spell(Symbol::Token(token)),
        [only] => grammar.spell(only),
        _ => format!("({})", grammar.spell_all(&classes, " & ")),
    }
}

struct Reader<'a> {
    plan: &'a Plan,
    view: Textbook,
    heads: IdVec<StateId, Option<NonterminalId>>,
    /// The states in which a merged function leaves its caller.
    after_merged: BitSet<StateId>,
}

impl Reader<'_> {
    fn read_function(&mut self, function: FunctionId) {
        let first = self.head(self.skip_empty_steps(self.plan.functions[function].start));
        self.view.functions.push(first);
        // Depth first, so that a path back to an open rule shows a loop.
        let (mut open, mut pending) = (BitSet::new(), vec![(first, false)]);
        while let Some((id, is_finished)) = pending.pop() {
            if is_finished {
                open.remove(id);
            } else if self.view.nonterminals[id].paths.is_empty() {
                open.insert(id);
                pending.push((id, true));
                let moves = &self.plan.states[self.view.nonterminals[id].state].moves;
                let paths: Vec<Path> =
                    moves.iter().map(|choice| self.follow(&choice.step)).collect_vec();
                for &rest in paths.iter().concat_map(|path| path.ending.rests()) {
                    self.view.nonterminals[rest].loops |= open.contains(rest);
                    pending.push((rest, false));
                }
                self.view.nonterminals[id].paths = paths;
            }
        }
        self.name_rules(function, first);
    }

    /// Passes the steps at a function's start that take no input. Otherwise `x*` would begin with the useless
    /// production `x* -> x*'`.
    fn skip_empty_steps(&self, start: StateId) -> StateId {
        let mut state = start;
        while let [only] = &self.plan.states[state].moves[..] {
            let Step::Reduce { next, .. } = only.step else { return start };
            state = next;
        }
        state
    }

    fn head(&mut self, state: StateId) -> NonterminalId {
        *self.heads[state].get_or_insert_with(|| {
            let (name, paths) = Default::default();
            self.view.nonterminals.push(Nonterminal { name, state, loops: false, paths })
        })
    }

    /// The path from the step `first` to the next state with a choice. This ends, since every rule can end, and so
    /// states without a choice form no cycle.
    fn follow(&mut self, first: &Step) -> Path {
        let (plan, mut step, mut words) = (self.plan, first, Vec::new());
        loop {
            match step {
                Step::Match { token, next } if plan.grammar.vocabulary.ascii_atoms.is_some() => {
                    words.push(Word::Character(*token, *next));
                }
                Step::Match { token, .. } => words.push(Word::Leaf(Symbol::Token(*token))),
                Step::Check { guard, .. } => words.push(Word::Leaf(Symbol::Guard(*guard))),
                Step::Call(call) if call.next.len() == 1 => {
                    words.push(Word::Call(call.function, call.min_precedence))
                }
                Step::Call(call) => {
                    let rests = call.next.iter().map(|&next| self.head(next)).collect_vec();
                    return Path { words, ending: Ending::Merged(call.function, rests) };
                }
                Step::Reduce { .. } => {}
                Step::Return { .. } => return Path { words, ending: Ending::Return },
            }
            let next = step.successors()[0];
            match &plan.states[next].moves[..] {
                [only] if !self.after_merged.contains(next) => step = &only.step,
                _ => return Path { words, ending: Ending::Rest(self.head(next)) },
            }
        }
    }

    /// Loops are primed before tails, as left recursion is removed before factoring.
    fn name_rules(&mut self, function: FunctionId, first: NonterminalId) {
        let base = function_name(self.plan, function);
        let (own, made) = (*self.view.nonterminals)[first.index()..].split_at_mut(1);
        let (loops, tails): (Vec<_>, Vec<_>) = made.iter_mut().partition(|rule| rule.loops);
        for (index, rule) in loops.into_iter().followed_by(tails).enumerate() {
            rule.name = match index + 1 {
                primes @ ..=3 => base.clone() + &"'".repeat(primes),
                number => format!("{base}'{number}"),
            };
        }
        own[0].name = base;
    }
}

fn function_name(plan: &Plan, function: FunctionId) -> String {
    let goals = &plan.functions[function].goals;
    let names: Vec<String> = goals.iter().map(|&goal| spell(&plan.grammar, goal)).collect_vec();
    // A guard has functions of its own.
    let mark = if plan.functions[function].style.is_tried() { "&" } else { "" };
    let name = mark.to_owned() + &names.join(" | ");
    match name.char_indices().nth(MAX_NAME) {
        _ if goals.len() == 1 => name,
        Some((cut, _)) => format!("{{{}… #{}}}", &name[..cut], function.0),
        None => format!("{{{name}}}"),
    }
}

/// A symbol's name, with a suffix where rewriting has made several rules of one name. The helper that is a split rule
/// or nothing gets `?`. The copy of a rule like `binop` for the operators of level 2 gets `@2`.
fn spell(grammar: &Grammar, symbol: Symbol) -> String {
    let is_split = symbol.rule().is_some_and(|rule| {
        let rule = &grammar.rules[rule];
        let passes_on = |&id| matches!(grammar.productions[id].build, Some(Build::Symbol(_)));
        rule.kind == RuleKind::Helper && rule.productions.iter().any(passes_on)
    });
    match symbol.rule().and_then(|rule| level_of(grammar, rule)) {
        Some(level) => format!("{}@{level}", grammar.spell(symbol)),
        None => grammar.spell(symbol) + if is_split { "?" } else { "" },
    }
}

/// The level of a rule that is a copy for one level of operators.
fn level_of(grammar: &Grammar, rule: RuleId) -> Option<Level> {
    // A copy holds the alternatives of the rule that it was made from.
    let first = grammar.productions_of(rule).next()?.alternative()?;
    if grammar.alternatives[first].rule == rule {
        return None;
    }
    let mut users = grammar
        .productions
        .iter()
        .filter(|production| production.symbols.contains(&Symbol::Rule(rule)));
    users.find_map(|production| Some(production.binding?.level))
}
