//! The ways into the automaton: each mode, each `#[contextual]` pattern, each lookahead, and each
//! part of a closer. They share one NFA, and so one alphabet and one table.
//!
//! `#[contextual] token RE = r"/a/"; token FLOAT = r"1\.(?!\.)";` has three. Entry 0 is the mode `main`, with
//! `1\.`. Entry 1 is `/a/`, which the lexer runs only where `RE` can come. Entry 2 is `\.`, and the match of
//! `FLOAT` carries the test that it fails.

use rd_bnf::grammar::PatternId;
use rd_bnf::util::{Id, PushAll};
use regex_syntax::hir::Hir;

use super::assertions::{ANY_START, Assertion, Branch, Starts};
use super::nfa::Nfa;
use super::patterns::Parsed;

/// The first node of each branch, and the start states that it belongs to.
pub(super) type Entry = Vec<(Starts, u32)>;

/// Ends a list of tests. The runtime's `surroundings.rs` numbers the others alike.
const DONE: [u32; 2] = [0, 0];

/// What is known of the entries once they are states.
pub(super) struct Directory {
    /// Lists of tests: the kind of each, and its operand.
    pub tests: Vec<[u32; 2]>,
    /// The entry of each `#[contextual]` pattern.
    pub contextual: Vec<u32>,
    /// The entry of each part of a closer, with its pattern.
    pub stages: Vec<(PatternId, u32)>,
    /// The entry that matches a character of a word, if any pattern has `\b`.
    pub word: Option<u32>,
}

impl Default for Directory {
    fn default() -> Self {
        Self { tests: vec![DONE], contextual: Vec::new(), stages: Vec::new(), word: None }
    }
}

#[derive(Default)]
pub(super) struct Entries {
    pub nfa: Nfa,
    /// The modes come first.
    pub entries: Vec<Entry>,
    pub directory: Directory,
}

/// Each method gives `None` once the NFA is too large.
impl Entries {
    pub fn add_to_mode(
        &mut self,
        mode: impl Id,
        parsed: &Parsed,
        pattern: PatternId,
    ) -> Option<()> {
        let entry = self.pattern(parsed, pattern)?;
        self.entries[mode.index()].push_all(entry);
        Some(())
    }

    pub fn add_contextual(&mut self, parsed: &Parsed, pattern: PatternId) -> Option<()> {
        let entry = self.pattern(parsed, pattern)?;
        let number = self.number(entry);
        self.directory.contextual.push(number);
        Some(())
    }

    pub fn add_closer(&mut self, parsed: &Parsed, pattern: PatternId) -> Option<()> {
        for (branches, _) in &parsed.stages {
            let entry = self.branches(branches, pattern)?;
            let number = self.number(entry);
            self.directory.stages.push((pattern, number));
        }
        Some(())
    }

    fn number(&mut self, entry: Entry) -> u32 {
        self.entries.push(entry);
        self.entries.len() as u32 - 1
    }

    fn pattern(&mut self, parsed: &Parsed, pattern: PatternId) -> Option<Entry> {
        match parsed.branches.is_empty() {
            true => self.plain(&parsed.hir, pattern),
            false => self.branches(&parsed.branches, pattern),
        }
    }

    fn plain(&mut self, hir: &Hir, pattern: PatternId) -> Option<Entry> {
        Some(vec![(ANY_START, self.nfa.add(hir, pattern, 0)?)])
    }

    fn branches(&mut self, branches: &[Branch], pattern: PatternId) -> Option<Entry> {
        let mut entry = Vec::new();
        for Branch { starts, hir, after } in branches {
            // It tells the start states at a word's boundary from the others.
            if starts >> 2 != starts & 0b11 {
                self.add_word(pattern)?;
            }
            let mut tests = Vec::new();
            for assertion in after {
                tests.push(self.test(assertion, pattern)?);
            }
            let first = if tests.is_empty() { 0 } else { self.directory.tests.len() as u32 };
            tests.push_all((first > 0).then_some(DONE));
            self.directory.tests.push_all(tests);
            entry.push((*starts, self.nfa.add(hir, pattern, first)?));
        }
        Some(entry)
    }

    fn test(&mut self, assertion: &Assertion, pattern: PatternId) -> Option<[u32; 2]> {
        Some(match assertion {
            Assertion::LineStart => [1, 0],
            Assertion::LineEnd => [2, 0],
            Assertion::InputEnd => [3, 0],
            Assertion::Boundary(holds) => {
                self.add_word(pattern)?;
                [4, u32::from(*holds)]
            }
            Assertion::Ahead(holds, branches) => {
                let entry = self.branches(branches, pattern)?;
                [if *holds { 5 } else { 6 }, self.number(entry)]
            }
        })
    }

    fn add_word(&mut self, pattern: PatternId) -> Option<()> {
        if self.directory.word.is_none() {
            let entry = self.plain(&regex_syntax::parse(r"\w").ok()?, pattern)?;
            self.directory.word = Some(self.number(entry));
        }
        Some(())
    }
}
