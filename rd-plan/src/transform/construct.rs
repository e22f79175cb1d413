//! Builds the functions that the entries need, one at a time.
//!
//! A function starts by calling the highest rule that alone can begin with the next token, or
//! else by taking the token (`start`). With a finished symbol on the value stack, all the productions that
//! begin with it advance together (`within`). Finishing one leaves its rule on the value stack, so left
//! recursion is a cycle among these places and never a call.
//!
//! ```text
//! sum ::= sum "+" term | term;
//!
//! start --term--> [term] --reduce--> [sum] --"+"--> [sum "+"] --term--> [sum "+" term]
//!                                    |   ^                                    |
//!                               return   `---------------reduce---------------'
//! ```

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{Grammar, GuardId, Level, NodeId, RuleId, RuleKind, Symbol, Test, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, Id, IdVec, Map, Order, PushAll, Reduce, Set};

use super::closure::Corners;
use super::operators::levels;
use super::{
    Automaton, Closure, Edge, Function, FunctionId, Item, Place, Refusal, StateId, StateKind, Step,
    Style,
};

/// The most states in a parser. The value was picked, at over twice what Java's grammar takes when
/// it is factored throughout.
pub const MAX_STATES: usize = 50_000;
/// The most choices, one inside another, in the alternatives of one rule. Later passes recurse this
/// deep. The value is arbitrary, and far more than people write.
pub const MAX_BRANCHING: usize = 100;
/// The most left corners that are looked at, over all functions. Their number can grow with the
/// square of the rules, so this bounds the time; the value is arbitrary.
const MAX_CORNERS: usize = 4_000_000;

/// Where the construction trades size for power. Conflicts call for it.
#[derive(Clone)]
pub struct Effort {
    /// For each symbol, the tokens on which a function that has it could not tell going on from
    /// returning. Where one comes next in the caller, the symbol is not called on its own.
    pub opened: Map<Symbol, TokenSet>,
    /// Whether callers that go on differently get a merged function each. This is the step from
    /// LALR to canonical LR.
    pub in_context: bool,
    /// The most states that the result is worth.
    pub max_states: usize,
    /// The rules whose `#[greedy]` counts only where going on is proved to lose nothing.
    pub cautious: BitSet<NodeId>,
    /// The rules whose `#[greedy]` only puts going on first, in a prediction that follows the rivals too.
    pub lenient: BitSet<NodeId>,
    /// Whether a rule with a `nonassoc` operator gets a state for each level that it has
    /// just finished, so that a prediction can choose among its operators.
    pub has_ceilings: bool,
    /// If given, the tokens on which each rule's `#[greedy]` counts at all.
    pub greedy_on: Option<Map<NodeId, TokenSet>>,
}

impl Default for Effort {
    fn default() -> Self {
        let (opened, cautious, lenient) = Default::default();
        let (in_context, has_ceilings) = (false, false);
        Self {
            opened,
            in_context,
            max_states: MAX_STATES,
            cautious,
            lenient,
            has_ceilings,
            greedy_on: None,
        }
    }
}

/// Goals, each with tokens that its caller goes on with.
pub(super) type CallContext = Set<(Symbol, TokenSet)>;

/// What tells functions apart: the goals, their owner, the rule that the minimum precedence applies to, the
/// context and the style.
type FunctionKey = (Vec<Symbol>, NodeId, Option<RuleId>, CallContext, Style);

pub(super) struct Construction<'a> {
    pub grammar: &'a mut Grammar,
    pub analysis: Analysis,
    /// For tried functions, an analysis in which guards are nothing.
    pub unguarded: Option<Analysis>,
    /// For top-down and tried functions, the number of each rule's cycle of left recursion.
    pub cycles: Option<Map<RuleId, usize>>,
    pub effort: &'a Effort,
    pub corners: Corners,
    pub automaton: Automaton,
    pub tails: Map<(RuleId, Vec<Symbol>, usize, NodeId), RuleId>,
    pub corners_seen: usize,
    pub contexts: IdVec<FunctionId, CallContext>,
    greedy: BitSet<NodeId>,
    known: Map<FunctionKey, FunctionId>,
}

/// An operand, and the loosest level of its operators that must not come next.
pub(super) type Ceiling = (RuleId, Level);

/// The function being built.
pub(super) struct Current {
    pub id: FunctionId,
    pub goals: Vec<Symbol>,
    pub style: Style,
    pub closure: Closure,
    /// The rule that its minimum precedence applies to.
    pub climbs: Option<RuleId>,
    haves: Map<(Symbol, Vec<Item>, Option<Ceiling>), StateId>,
    /// The ceilings that are on their way from an operator's own rule up to its operand.
    pub ceilings: Map<StateId, Ceiling>,
    /// The place whose edges are being made.
    pub place: StateId,
    /// The places that lack their edges, each with the number of choices that lead to it.
    pending: Vec<(StateId, usize)>,
    branching: usize,
}

/// Builds the automaton, adding tails to the grammar as they are needed. The analysis covers
/// those too, and treats guards as tokens.
pub fn construct(grammar: &mut Grammar, effort: &Effort) -> Result<(Automaton, Analysis), Refusal> {
    let mut construction = Construction {
        analysis: Analysis::new(grammar, Guards::Tokens),
        greedy: grammar.greedy_nodes(),
        automaton: Automaton { levels: levels(grammar), ..Automaton::default() },
        grammar,
        unguarded: None,
        cycles: None,
        effort,
        contexts: IdVec::default(),
        corners: Corners::default(),
        tails: Map::new(),
        corners_seen: 0,
        known: Map::new(),
    };
    for entry in construction.grammar.entries.clone() {
        let function = construction.function_of(entry.rule, entry.node);
        construction.automaton.entries.push(function);
    }
    while construction.automaton.closures.len() < construction.automaton.functions.len() {
        construction.build_next_function()?;
    }
    Ok((construction.automaton, construction.analysis))
}

impl Construction<'_> {
    /// The function that parses one rule for `caller`.
    pub fn function_of(&mut self, rule: RuleId, caller: NodeId) -> FunctionId {
        let is_helper = self.grammar.rules[rule].kind == RuleKind::Helper;
        let is_top_down =
            self.grammar.is_top_down(rule) || (is_helper && self.grammar.top_down.contains(caller));
        self.function_in(if is_top_down { Style::TopDown } else { Style::LeftCorner }, rule, caller)
    }

    /// The same, in a given style.
    pub fn function_in(&mut self, style: Style, rule: RuleId, caller: NodeId) -> FunctionId {
        let climbs = Some(rule).filter(|&rule| self.needs_min_precedence(rule));
        self.function(vec![Symbol::Rule(rule)], caller, climbs, CallContext::new(), style)
    }

    /// Helpers get a function for each owner, so that one's `#[greedy]` stays its own.
    pub fn function(
        &mut self,
        goals: Vec<Symbol>,
        caller: NodeId,
        climbs: Option<RuleId>,
        context: CallContext,
        style: Style,
    ) -> FunctionId {
        let rules = || goals.iter().filter_map(|goal| Some(&self.grammar.rules[goal.rule()?]));
        let has_helper = rules().any(|rule| rule.kind == RuleKind::Helper);
        let owner = rules().next().filter(|_| !has_helper).map_or(caller, |rule| rule.owner);
        let key = (goals, owner, climbs, context, style);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let id = self.automaton.functions.next_id();
        let start = self.add_place(id, StateKind::Start, Vec::new());
        let (goals, climbs) = (key.0.clone(), climbs.is_some());
        self.automaton.functions.push(Function {
            goals,
            owner,
            style,
            start,
            climbs,
            counts_depth: false,
        });
        self.automaton.min_precedences.push(key.2);
        self.contexts.push(key.3.clone());
        self.known.insert(key, id);
        id
    }

    /// The written rule on whose behalf these items call: a greedy one if there is one.
    pub fn caller(&self, current: &Current, items: &[Item]) -> Option<NodeId> {
        let owner_of =
            |item: &Item| current.closure.owners[&self.grammar.productions[item.production].rule];
        items.iter().map(owner_of).least_by_key(|&owner| !self.greedy.contains(owner))
    }

    /// Makes the functions that a guard runs. A tried function follows every reading, so it makes
    /// no attempts.
    pub fn request_trials(&mut self, guard: GuardId, caller: NodeId, style: Style) {
        for test in self.grammar.guards[guard].tests.clone() {
            if let Some(rule) = test.rule()
                && !self.automaton.trials.contains_key(&rule)
            {
                let function = match test {
                    Test::Attempt(..) if style.is_tried() => continue,
                    Test::Attempt(..) => self.function_of(rule, caller),
                    _ => self.function_in(Style::Tried { is_open_ended: true }, rule, caller),
                };
                self.automaton.trials.insert(rule, function);
            }
        }
    }

    /// The productions that go on from a finished `symbol`. If it comes from a call, the callee
    /// has already run those of its own corners.
    pub fn items_after(&mut self, current: &Current, symbol: Symbol, called: bool) -> Vec<Item> {
        let mut parents = current.closure.parents_of(symbol).to_vec();
        if let (Symbol::Rule(rule), true) = (symbol, called) {
            let done = self.corners.of(self.grammar, rule);
            parents.retain(|&parent| !done.contains(self.grammar.productions[parent].rule));
        }
        parents.into_iter().map(|production| Item { production, dot: 1 }).collect_vec()
    }

    /// The place that has a finished `symbol` on the value stack.
    pub fn have(&mut self, current: &mut Current, symbol: Symbol, called: bool) -> StateId {
        let items = self.items_after(current, symbol, called);
        self.have_with(current, symbol, items, None)
    }

    /// The same, with only these items to go on with.
    pub fn have_with(
        &mut self,
        current: &mut Current,
        symbol: Symbol,
        items: Vec<Item>,
        ceiling: Option<Ceiling>,
    ) -> StateId {
        let key = (symbol, items, ceiling);
        if let Some(&known) = current.haves.get(&key) {
            return known;
        }
        let place = self.add_place(current.id, StateKind::Have(symbol), key.1.clone());
        current.haves.insert(key, place);
        current.ceilings.extend(ceiling.map(|level| (place, level)));
        current.pending.push((place, 0));
        place
    }

    /// A new place inside some productions.
    pub fn within(&mut self, current: &mut Current, items: Vec<Item>, is_choice: bool) -> StateId {
        let first = self.grammar.productions[items[0].production].symbols[0];
        let kind = if items[0].dot == 1 { StateKind::Have(first) } else { StateKind::Within };
        let place = self.add_place(current.id, kind, items);
        current.pending.push((place, current.branching + usize::from(is_choice)));
        place
    }

    fn add_place(&mut self, function: FunctionId, kind: StateKind, items: Vec<Item>) -> StateId {
        self.automaton.places.push(Place { function, kind, items, edges: Vec::new() })
    }

    fn build_next_function(&mut self) -> Result<(), Refusal> {
        let id = self.automaton.closures.next_id();
        let Function { goals, owner, style, start, .. } = self.automaton.functions[id].clone();
        let climbs = self.automaton.min_precedences[id];
        let (closure, seeds) = match style {
            Style::LeftCorner => (Closure::new(self.grammar, &goals, owner), Vec::new()),
            _ => self.seeds_of(&goals, owner),
        };
        let (haves, ceilings, pending) = Default::default();
        let mut current = Current {
            id,
            goals,
            style,
            closure,
            climbs,
            haves,
            ceilings,
            place: start,
            pending,
            branching: 0,
        };
        self.automaton.places[start].edges = match style {
            Style::LeftCorner => self.start_edges(&mut current),
            _ => self.edges_in_order(&mut current, StateKind::Start, &seeds),
        };
        while let Some((place, branching)) = current.pending.pop() {
            if branching > MAX_BRANCHING {
                return Err(Refusal::TooLarge(vec![owner]));
            }
            if self.automaton.places.len() > self.effort.max_states
                || self.corners_seen > MAX_CORNERS
            {
                return Err(self.too_large());
            }
            (current.place, current.branching) = (place, branching);
            let Place { kind, ref items, .. } = self.automaton.places[place];
            let items = items.clone();
            let mut edges = match style {
                Style::LeftCorner => self.edges_within(&mut current, &items),
                _ => self.edges_in_order(&mut current, kind, &items),
            };
            let goal = current.goals.iter().position(|&goal| kind == StateKind::Have(goal));
            edges
                .push_all(goal.map(|goal| Edge::new(Step::Return { goal }, TokenSet::new(), None)));
            self.automaton.places[place].edges = edges;
        }
        self.automaton.closures.push(current.closure);
        Ok(())
    }

    fn too_large(&self) -> Refusal {
        let mut sizes = vec![0_usize; self.grammar.nodes.len()];
        for place in self.automaton.places.iter() {
            sizes[self.automaton.functions[place.function].owner.index()] += 1;
        }
        let mut nodes: Vec<NodeId> = self.grammar.nodes.ids().collect_vec();
        nodes.retain(|node| sizes[node.index()] > 0);
        nodes.order_by_key(|node| std::cmp::Reverse(sizes[node.index()]));
        nodes.truncate(3);
        Refusal::TooLarge(nodes)
    }
}
