//! Which values and spans of each production's symbols are read, so that no other is made.
//!
//! ```text
//! pair: Pair ::= key:NAME "=" value:NUM => { Pair { key, value, span: span!() } };
//! ```
//!
//! The values of `NAME` and `NUM` are live, so the parser takes their text. Nothing reads `"="`, so
//! it is only checked. `span!()` makes the production read where it started.

use rd_bnf::grammar::{Build, Grammar, ProductionId, RuleId, Symbol};
use rd_bnf::util::{BitSet, Concat, IdVec};
use rd_notation::lower::{Code, Type, Value};
use rd_plan::plan::{FunctionId, Item, StateKind, Step};
use rd_plan::program::{NO_NODE, TreeLayout};

use super::nodes::{has_inner_nodes, logged_positions};
use crate::Context;

/// What is read of one symbol.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Live {
    pub value: bool,
    pub span: bool,
    /// The height of its typed tree, for a node that a rewrite has put into its caller.
    pub height: bool,
}

impl Live {
    fn or(self, other: Self) -> Self {
        Self {
            value: self.value || other.value,
            span: self.span || other.span,
            height: self.height || other.height,
        }
    }
}

pub(super) struct Liveness {
    pub symbols: IdVec<ProductionId, Vec<Live>>,
    /// The productions that read where they started.
    pub start: BitSet<ProductionId>,
    /// The functions that must note where they started, for such a production or for the span of
    /// their first symbol.
    pub function_start: BitSet<FunctionId>,
    /// The functions that must measure their typed trees apart from their callers'.
    pub function_height: BitSet<FunctionId>,
    types: IdVec<RuleId, Type>,
}

impl Liveness {
    pub fn new(context: &Context<'_>) -> Self {
        let Context { grammar, code, .. } = *context;
        let (symbols, start, function_start, function_height) = Default::default();
        let mut liveness = Self {
            symbols,
            start,
            function_start,
            function_height,
            types: code.rule_types.clone(),
        };
        for rule in grammar.rules.ids().skip(code.rule_types.len()) {
            let ty = liveness.derived_type(grammar, code, rule);
            liveness.types.push(ty);
        }
        let mut nesting = BitSet::new();
        for production in grammar.productions.iter() {
            let mut marks = Marks {
                code,
                liveness: vec![Live::default(); production.symbols.len()],
                start: false,
                nests: false,
                next: 0,
            };
            if let Some(layout) = context.logs {
                marks.start = mark_logged(
                    layout,
                    liveness.symbols.len(),
                    &production.symbols,
                    &mut marks.liveness,
                );
            } else if let Some(build) = &production.build {
                marks.mark(build, true, true);
            }
            for (live, &symbol) in marks.liveness.iter_mut().zip(&production.symbols) {
                live.value &= !matches!(liveness.type_of(code, symbol), Type::Unit);
                live.height &= symbol.rule().is_some();
            }
            let id = liveness.symbols.push(marks.liveness);
            if marks.start {
                liveness.start.insert(id);
            }
            if marks.nests {
                nesting.insert(id);
            }
        }
        while liveness.pass_to_tails(context) {}
        for state in context.plan.states.iter() {
            let reduces = |productions: &BitSet<ProductionId>| {
                state.moves.iter().any(|choice| matches!(choice.step, Step::Reduce { production, .. } if productions.contains(production)))
            };
            let held = match state.kind {
                StateKind::Have(_) => liveness.of_items(&state.items, 1),
                _ => Live::default(),
            };
            if held.span || reduces(&liveness.start) {
                liveness.function_start.insert(state.function);
            }
            if held.height || reduces(&nesting) {
                liveness.function_height.insert(state.function);
            }
        }
        liveness
    }

    /// The type of any symbol but a tail.
    pub fn type_of(&self, code: &Code, symbol: Symbol) -> Type {
        symbol.rule().map_or_else(|| code.type_of(symbol), |rule| self.types[rule].clone())
    }

    /// What any of `items` reads of the symbol that lies `back` places before its dot.
    pub fn of_items(&self, items: &[Item], back: usize) -> Live {
        let liveness = items.iter().map(|item| self.symbols[item.production][item.dot - back]);
        liveness.fold(Live::default(), Live::or)
    }

    /// A rule made by rewriting has the type of the rule that it stands for.
    fn derived_type(&self, grammar: &Grammar, code: &Code, rule: RuleId) -> Type {
        let mut types =
            grammar.productions_of(rule).filter_map(|production| production.alternative());
        types.next().map_or(Type::Unit, |alternative| {
            code.rule_types[grammar.alternatives[alternative].rule].clone()
        })
    }

    /// A tail must keep whatever its callers read. Says whether that added anything.
    fn pass_to_tails(&mut self, context: &Context<'_>) -> bool {
        let mut changed = false;
        for choice in context.plan.states.iter().concat_map(|state| &state.moves) {
            let Step::Call(call) = &choice.step else { continue };
            for (&goal, &next) in context.plan.functions[call.function].goals.iter().zip(&call.next)
            {
                let Some(tail) = tail_of(context.grammar, goal) else { continue };
                let length = self.symbols[tail].len();
                for position in 0..length {
                    let known = self.symbols[tail][position];
                    let wanted = known
                        .or(self.of_items(&context.plan.states[next].items, length - position));
                    changed |= wanted != known;
                    self.symbols[tail][position] = wanted;
                }
            }
        }
        changed
    }
}

/// The production of a goal that is a tail.
pub(super) fn tail_of(grammar: &Grammar, goal: Symbol) -> Option<ProductionId> {
    let first = *grammar.rules[goal.rule()?].productions.first()?;
    grammar.productions[first].build.is_none().then_some(first)
}

/// Marks the spans that a production reads to log its node, and says whether it reads its start.
fn mark_logged(
    layout: &TreeLayout,
    production: usize,
    symbols: &[Symbol],
    liveness: &mut [Live],
) -> bool {
    let ((node, parts), positions) = (layout.of(production), logged_positions(symbols));
    if has_inner_nodes(layout, production) {
        positions.iter().for_each(|&position| liveness[position].span = true);
        return false;
    }
    parts.iter().for_each(|part| liveness[positions[part.2 as usize]].span = true);
    node != NO_NODE
}

struct Marks<'a> {
    code: &'a Code,
    liveness: Vec<Live>,
    start: bool,
    /// Whether the root is a node that makes a typed tree deeper.
    nests: bool,
    /// The position after the symbols walked so far.
    next: usize,
}

impl Marks<'_> {
    fn mark(&mut self, build: &Build, wanted: bool, is_root: bool) {
        let (alternative, children) = match build {
            Build::Symbol(position) => {
                self.liveness[*position].value |= wanted;
                self.next = position + 1;
                return;
            }
            Build::Apply(alternative, children) => (*alternative, children),
        };
        let value = &self.code.values[alternative];
        let action = match value {
            Value::Action(action) => Some(action),
            _ => None,
        };
        let quotes = |position: Option<usize>| {
            action.is_some_and(|action| {
                action.quotations.iter().any(|quotation| quotation.position == position)
            })
        };
        let is_text = wanted && matches!(value, Value::Text);
        if is_text || quotes(None) || action.is_some_and(|action| action.fallible) {
            if is_root { self.start = true } else { self.mark_span(build) }
        }
        if value.nests() && is_root {
            self.nests = true;
        } else if value.nests() {
            build.leaves().into_iter().for_each(|position| self.liveness[position].height = true);
        }
        let inputs = value.inputs();
        for (position, child) in children.iter().enumerate() {
            if quotes(Some(position)) {
                self.mark_span(child);
            }
            self.mark(child, (wanted || action.is_some()) && inputs.contains(&position), false);
        }
    }

    /// Marks the spans of the symbols under `build`. An empty part, such as an absent `x?`, has
    /// none: its span is the point where the next symbol starts, so that one is marked.
    fn mark_span(&mut self, build: &Build) {
        let mut positions = build.leaves();
        if positions.is_empty() && self.next < self.liveness.len() {
            positions.push(self.next);
        }
        for position in positions {
            self.liveness[position].span = true;
        }
    }
}
