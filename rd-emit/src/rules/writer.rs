//! What is known while a method is written. The files beside this one give [`Writer`] its steps.

use std::collections::VecDeque;

use proc_macro2::{Ident, TokenStream};
use rd_bnf::grammar::GuardId;
use rd_bnf::util::{BitSet, IdVec};
use rd_plan::plan::{FunctionId, StateId};

use super::block::{Jump, Scope, Slot, Variable};
use super::flow::Flow;
use super::liveness::Liveness;
use crate::{Context, UnknownType};

pub(super) type Written<T = ()> = Result<T, UnknownType>;

/// Where the code being written stands.
#[derive(Clone)]
pub(super) struct Here {
    pub state: StateId,
    pub value_stack: Vec<Slot>,
    /// Where control goes, with the value, when this code runs off its end. A jump to that place
    /// needs no `return`, `break` or `continue`.
    pub tail: Jump,
    /// The guard that has just been seen to hold.
    pub tested: Option<GuardId>,
}

/// What the methods share.
pub(super) struct Shared {
    pub liveness: Liveness,
    pub flows: IdVec<FunctionId, Flow>,
    /// How many calls of each function are written.
    pub call_sites: IdVec<FunctionId, usize>,
    /// The methods that an optimised build must inline.
    pub inlined: BitSet<FunctionId>,
    /// The methods that build their node in place.
    pub filling: BitSet<FunctionId>,
    /// The functions under which the engine may be asked for a prediction.
    pub predicting: BitSet<FunctionId>,
}

/// Writes methods, and those that they call.
pub(super) struct Writer<'a> {
    pub shared: &'a Shared,
    pub context: &'a Context<'a>,
    /// The loops and labelled blocks around the code being written, innermost last.
    pub scopes: Vec<Scope>,
    /// The method being written, then the functions being written inside it.
    pub frames: Vec<Frame>,
    pub requested: BitSet<FunctionId>,
    pub queue: VecDeque<FunctionId>,
    pub merged: BitSet<FunctionId>,
    pub states_written: usize,
}

/// A function being written.
pub(super) struct Frame {
    pub function: FunctionId,
    /// Where its result goes.
    pub exit: Jump,
    pub first_scope: usize,
    pub reads_start: bool,
    /// If it measures typed trees, the variable that keeps the height of its caller's meanwhile.
    pub outer: Option<Ident>,
    /// Whether each return must close its level of nesting.
    pub leaves: bool,
    /// The variants of its dispatching `match`.
    pub variants: Vec<Ident>,
    /// The list that a repetition fills.
    pub list: Option<Variable>,
    /// What right recursion has put off: the variables kept, and the code that finishes.
    pub postponed: Vec<(TokenStream, TokenStream)>,
}

impl<'a> Writer<'a> {
    pub(super) fn frame(&self) -> &Frame {
        self.frames.last().expect("a function is being written")
    }

    pub(super) fn frame_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function is being written")
    }

    pub(super) fn flow(&self) -> &'a Flow {
        &self.shared.flows[self.frame().function]
    }
}
