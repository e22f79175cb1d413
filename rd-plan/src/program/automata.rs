//! The automata of a grammar of characters as tables. rd-core's `machine/automaton.rs` has their format.

use rd_bnf::analyse::subsets::State;
use rd_bnf::grammar::Vocabulary;
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, Map, PushAll};

use super::writer::Writer;
use crate::automata::Automata;
use crate::plan::{FunctionId, Plan, StateId};

const VERDICT: u16 = 0x4000;
const CALL: u16 = 0x8000;

/// Where the automata are among the rows.
#[derive(Default)]
pub struct Offsets {
    /// The functions that generated code passes by a scan.
    pub scans: Map<FunctionId, u32>,
    /// By state and arms: each prediction's, and whether it never needs the engine.
    pub predictions: Map<(StateId, Vec<usize>), (u32, bool)>,
}

/// Writes those of the predictions, and the scans of the outermost functions that are `unread`.
pub(super) fn write(plan: &Plan, unread: &BitSet<FunctionId>, out: &mut Writer) -> Offsets {
    let automata = &Automata::new(plan);
    let vocabulary = &plan.grammar.vocabulary;
    let mut encoder = Encoder { automata, vocabulary, out, written: Map::new(), links: Vec::new() };
    let mut offsets = Offsets::default();
    for (key, prediction) in automata.predictions.iter() {
        if prediction.states[0].verdict != 0 || !prediction.states[0].edges.is_empty() {
            offsets.predictions.insert(
                key.clone(),
                (encoder.table(&prediction.states, true), prediction.is_final),
            );
        }
    }
    let predicting = plan.predicting_functions();
    // A few characters in a row are taken faster by the function's own code.
    let is_scanned = |function: FunctionId| {
        automata.scans.contains(function)
            && unread.contains(function)
            && (predicting.contains(function)
                || automata.can_run_long(&automata.languages[&function]))
    };
    if !automata.scans.is_empty() {
        for function in
            plan.functions_down_to(&is_scanned).iter().filter(|&function| is_scanned(function))
        {
            offsets.scans.insert(function, encoder.scan(function));
        }
    }
    while let Some((link, callee)) = encoder.links.pop() {
        let offset = encoder.scan(callee);
        encoder.out.rows[link..link + 4].copy_from_slice(&offset.to_le_bytes());
    }
    offsets
}

struct Encoder<'a> {
    automata: &'a Automata,
    vocabulary: &'a Vocabulary,
    out: &'a mut Writer,
    written: Map<FunctionId, u32>,
    /// The bytes that will hold the offset of a function's scan.
    links: Vec<(usize, FunctionId)>,
}

impl Encoder<'_> {
    fn scan(&mut self, function: FunctionId) -> u32 {
        let known = self.written.get(&function).copied();
        let offset =
            known.unwrap_or_else(|| self.table(&self.automata.languages[&function], false));
        self.written.insert(function, offset);
        offset
    }

    fn table(&mut self, states: &[State], is_prediction: bool) -> u32 {
        if self.out.rows.is_empty() {
            self.alphabet();
        }
        let (count, mut calls) = (self.vocabulary.tokens.len(), Vec::new());
        let otherwise = states.iter().map(|state| VERDICT | state.verdict as u16).collect_vec();
        let mut cells = vec![otherwise.clone(); count];
        for (number, state) in states.iter().enumerate() {
            for &(target, ref tokens) in &state.edges {
                // A prediction has no need to take the character that resolves it.
                let is_resolved = is_prediction && states[target].verdict != 0;
                let cell = if is_resolved { otherwise[target] } else { target as u16 };
                tokens
                    .iter()
                    .filter(|token| token.index() < count)
                    .for_each(|token| cells[token.index()][number] = cell);
                for (_, (callee, first)) in self.automata.symbols_in(tokens) {
                    let cell = if is_resolved { cell } else { CALL | calls.len() as u16 };
                    calls.push((*callee, target as u16));
                    first.iter().for_each(|token| cells[token.index()][number] = cell);
                }
            }
        }
        let (mut columns, mut numbers) = (vec![otherwise], Vec::new());
        for column in cells {
            let number = columns.iter().position(|known| *known == column).unwrap_or(columns.len());
            columns.push_all((number == columns.len()).then_some(column));
            numbers.push(number as u16);
        }
        let offset = self.out.rows.len() as u32;
        self.cells(&[count as u16, columns.len() as u16, states.len() as u16]);
        self.cells(&numbers);
        for state in 0..states.len() {
            self.cells(&columns.iter().map(|column| column[state]).collect_vec());
        }
        for (callee, target) in calls {
            self.links.push((self.out.rows.len(), callee));
            self.cells(&[0, 0, target]);
        }
        offset
    }

    fn alphabet(&mut self) {
        let Vocabulary { ascii_atoms, wide_atoms, .. } = self.vocabulary;
        self.cells(&ascii_atoms.iter().flatten().map(|atom| atom.0 as u16).collect_vec());
        let ranges = wide_atoms.iter().concat_map(|&(start, atom)| [start, atom.0]);
        for word in [wide_atoms.len() as u32].into_iter().followed_by(ranges) {
            self.out.rows.push_all(word.to_le_bytes());
        }
    }

    fn cells(&mut self, cells: &[u16]) {
        for cell in cells {
            self.out.rows.push_all(cell.to_le_bytes());
        }
    }
}
