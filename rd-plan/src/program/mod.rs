//! The plan as tables, for the machine in rd-core.
//!
//! The machine reads them as they are, so a `static` needs no decoding. Their format is
//! described where they are read, in rd-core's `machine/program.rs`.

mod automata;
mod code;
mod error_nodes;
mod layout;
mod shortest;
mod terminals;
mod writer;

pub use layout::NO_NODE;
pub use layout::{TreeLayout, layout};

use rd_bnf::analyse::pairs::{Role, pairs};
use rd_bnf::grammar::{Test, TokenId};
use rd_bnf::util::{BitSet, CollectVec, PushAll, Reduce};

use crate::plan::{Decision, FunctionId, Plan};
pub use code::Addresses;
use code::Code;
use writer::{NONE, Writer};

/// The number of words in the header.
const HEADER: usize = 8;

/// The tables of one grammar.
pub struct Tables {
    /// Instructions and records, in little-endian words of 32 bits.
    pub code: Vec<u8>,
    /// Rows of one byte for each token.
    pub rows: Vec<u8>,
    /// The names.
    pub text: String,
    /// Where some of the instructions are.
    pub addresses: Addresses,
}

/// Encodes a plan.
pub fn encode(plan: &Plan) -> Tables {
    encode_with_scans(plan, &BitSet::new())
}

/// The same, with scans for generated code, which reads nothing of what is inside the `unread` functions.
pub fn encode_with_scans(plan: &Plan, unread: &BitSet<FunctionId>) -> Tables {
    let token_count = plan.grammar.vocabulary.tokens.len();
    let mut out = Writer::new(token_count);
    out.record(&[0; HEADER]);
    let code = code::write(plan, automata::write(plan, unread, &mut out), &mut out);
    let guards: Vec<u32> = plan
        .grammar
        .guards
        .iter()
        .map(|entry| guard(plan, &code, &entry.tests, &mut out))
        .collect_vec();
    let header: [u32; HEADER] = [
        token_count as u32,
        plan.states.iter().map(|state| deepest_peek(&state.decision)).greatest().unwrap_or(0)
            as u32,
        u32::from(plan.reads_ahead())
            | u32::from(!plan.hidden_cycles.is_empty()) << 1
            | u32::from(plan.grammar.vocabulary.ascii_atoms.is_some()) << 2,
        tokens(plan, &mut out),
        out.record(&code.entries),
        out.record(&guards),
        error_nodes::write(&plan.grammar, &mut out),
        out.record(&code.first_moves),
    ];
    out.words[..HEADER].copy_from_slice(&header);
    out.finish(code.addresses)
}

fn tokens(plan: &Plan, out: &mut Writer) -> u32 {
    let number = |token: Option<TokenId>| token.map_or(NONE, |token| token.0);
    let mut words = Vec::new();
    let roles = pairs(&plan.grammar);
    for (id, token) in plan.grammar.vocabulary.tokens.entries() {
        words.push_all([
            out.text((!token.is_error_node()).then_some(&token.display)),
            out.text(token.literal.as_deref()),
            number(token.soft),
            number(token.split.map(|split| split.first)),
            number(token.split.map(|split| split.rest)),
            match roles[id] {
                Some(Role::Opens(closer)) => closer.0,
                Some(Role::Closes) => 1 << 16,
                Some(Role::Continues(closer)) => 2 << 16 | closer.0,
                Some(Role::Announces(opener)) => 3 << 16 | opener.0,
                None => NONE,
            },
        ]);
    }
    out.record(&words)
}

fn guard(plan: &Plan, code: &Code, tests: &[Test], out: &mut Writer) -> u32 {
    let mut words = vec![0];
    for &test in tests {
        // A test has no trial if parsing never comes to it: no entry reaches its guard, or it is a `#[backtrack]`
        // attempt inside another guard. It is left out.
        let trial = test.rule().and_then(|rule| plan.trials.get(&rule));
        let start = trial.map_or(NONE, |trial| code.states[plan.functions[trial.function].start]);
        let follow =
            trial.and_then(|trial| trial.follow.as_ref()).map_or(NONE, |set| out.row(&[set]));
        if test.rule().is_some() && trial.is_none() {
            continue;
        }
        words[0] += 1;
        words.push_all(match test {
            Test::Matches(_) => [0, start, NONE],
            Test::Fails(_) => [1, start, NONE],
            Test::Attempt(..) => [2, start, follow],
            Test::Rust(condition) => [3, condition.0, NONE],
            Test::Builtin(builtin, holds) => [4, builtin as u32, holds.into()],
        });
    }
    out.record(&words)
}

fn deepest_peek(decision: &Decision) -> usize {
    let own = if let Decision::Peek { depth, .. } = decision { *depth } else { 0 };
    decision.arms().into_iter().map(deepest_peek).fold(own, usize::max)
}
