//! Finds the tokens that their first byte determines.
//!
//! ```text
//! (      begins only "("               determined: a decision needs just this byte
//! <      begins "<" and "<="           open: the token must be matched first
//! ```

use rd_bnf::grammar::{TokenId, TokenSet, Vocabulary};
use rd_bnf::util::{CollectVec, Concat, Order, PushAll};
use rd_lexer::{DEAD, INVALID, Lexer, SPECIAL, TRIVIA};

/// A byte that begins only trivia. Lower entries are tokens.
const SKIP: u8 = 254;
/// A byte that does not determine what it begins.
const OPEN: u8 = 255;
/// Stands for more than one outcome, or one that the automaton does not finish.
const MIXED: u16 = SPECIAL;

/// The runtime's `Scanner::FIRST`.
pub(super) struct First(pub [u8; 256]);

impl First {
    pub const NONE: Self = Self([OPEN; 256]);

    pub fn new(vocabulary: &Vocabulary, lexer: &Lexer, eager: &TokenSet) -> Self {
        let (dfa, sole) = (&lexer.dfa, sole_outcomes(lexer));
        let start = &dfa.states[usize::from(dfa.starts[0])];
        let after = |class: u16| start.next[usize::from(class)];
        let shared = dfa.alphabet.ascii.iter().map(|&class| after(class));
        let shared = shared.filter(|&state| sole[usize::from(state)] == MIXED);
        let wide = dfa.alphabet.wide_classes().into_iter().map(after);
        // Taking a determined token does not look at its first byte again. So a token that can also
        // begin with an open byte must be open for all its first bytes.
        let mut open = outcomes_from(lexer, shared.followed_by(wide).collect_vec());
        // An eager token that its first byte already makes cannot turn out to be broken.
        for state in dfa.alphabet.ascii.iter().map(|&class| usize::from(after(class))) {
            if lexer.outcomes[state] == INVALID && eager.contains(TokenId(sole[state].into())) {
                open.push(sole[state]);
            }
        }
        open.push_all(lexer.modes[0].keywords.words.iter().map(|&(.., kind)| kind));
        for (id, token) in vocabulary.tokens.entries() {
            open.push_all(
                token.split.iter().concat_map(|split| [id.0 as u16, split.rest.0 as u16]),
            );
        }
        let mut first = Self::NONE;
        for (entry, &class) in first.0.iter_mut().zip(&dfa.alphabet.ascii) {
            *entry = match sole[usize::from(after(class))] {
                TRIVIA => SKIP,
                token if token < u16::from(SKIP) && !open.contains(&token) => token as u8,
                _ => OPEN,
            };
        }
        first
    }

    /// The runtime's `Scanner::STEPS_OVER_SPACE`. The test stands wherever a token is taken, so it
    /// is worth its code only if most bytes that begin a token determine it.
    pub fn steps_over_space(&self, lexer: &Lexer) -> bool {
        let (dfa, start) = (&lexer.dfa, lexer.modes[0].start);
        let space = dfa.step(start, ' ');
        let (mut determined, mut open) = (0, 0);
        for byte in 0..=0x7F {
            match self.kind(byte) {
                Some(TRIVIA) => {}
                Some(_) if dfa.step(space, byte.into()) != DEAD => return false,
                Some(_) => determined += 1,
                None => open += usize::from(dfa.step(start, byte.into()) != DEAD),
            }
        }
        self.kind(b' ') == Some(TRIVIA)
            && lexer.outcomes[usize::from(space)] == TRIVIA
            && determined > open
    }

    /// The token or trivia that a byte determines.
    pub fn kind(&self, byte: u8) -> Option<u16> {
        match self.0[usize::from(byte)] {
            OPEN => None,
            SKIP => Some(TRIVIA),
            token => Some(token.into()),
        }
    }
}

/// For each state, the only outcome that it leads to: [`INVALID`] if none, or else [`MIXED`].
fn sole_outcomes(lexer: &Lexer) -> Vec<u16> {
    let own = |state: usize| match lexer.outcomes[state] {
        INVALID => INVALID,
        TRIVIA => TRIVIA,
        _ if lexer.is_host(state as u16) => MIXED,
        outcome => outcome.min(MIXED),
    };
    let (sources, states) = (lexer.dfa.sources(), 0..lexer.outcomes.len());
    let mut sole: Vec<u16> = states.clone().map(own).collect_vec();
    let mut changed: Vec<usize> = states.filter(|&state| sole[state] != INVALID).collect_vec();
    while let Some(state) = changed.pop() {
        for &source in &sources[state] {
            if sole[source] != sole[state] && sole[source] != MIXED {
                sole[source] = if sole[source] == INVALID { sole[state] } else { MIXED };
                changed.push(source);
            }
        }
    }
    sole
}

/// Every outcome that these states lead to.
fn outcomes_from(lexer: &Lexer, mut pending: Vec<u16>) -> Vec<u16> {
    let (mut seen, mut outcomes) = (vec![false; lexer.outcomes.len()], Vec::new());
    while let Some(state) = pending.pop().map(usize::from) {
        if !std::mem::replace(&mut seen[state], true) {
            outcomes.push(lexer.outcomes[state]);
            pending.push_all(
                lexer.dfa.states[state].next.iter().filter(|&&next| next != DEAD).copied(),
            );
        }
    }
    outcomes.order();
    outcomes.dedup();
    outcomes
}
