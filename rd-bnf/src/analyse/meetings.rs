//! Whether two tokens can both come next after one beginning of a sentence.
//!
//! In `s ::= "if" "(" e ")" REGEX | e; e ::= "(" e ")" | e "/" e | N;` both `REGEX` and `"/"` follow
//! `")"`, but never the same one. To tell so, the search walks the states of an LR(1) parser whose only
//! lookaheads are the two. It holds each state as the Earley set of a real beginning, and takes a rule by
//! its shortest input. So the set also has the other readings that are open there, and an answer has
//! a witness.
//!
//! That decides it for an LR(1) grammar. For others it cannot be decided: two readings may meet only
//! on a second way to a state. So a shorter walk follows, which comes to each state several times.

use std::collections::VecDeque;

use super::fragments::{Fragments, Item};
use super::{Analysis, Guards, Shortest};
use crate::grammar::{
    Builtin, Grammar, GuardId, ProductionId, RuleId, Symbol, Test, Token, TokenId, TokenSet,
};
use crate::util::{CollectVec, Concat, FastMap, IdVec, Order, PushAll};

/// The most Earley items for one grammar: under ten seconds, unoptimised.
const MAX_ITEMS: usize = 4_000_000;
/// The most for the second walk of one token: about a fifth of a second, unoptimised.
const MAX_FURTHER_ITEMS: usize = 100_000;
/// How often that walk goes on from one state. The value was picked: more visits may find more, and
/// each repeats the work after that state.
const MAX_VISITS: usize = 4;
/// The size of an item, by which the rest of a set's memory counts against that budget.
const BYTES_AN_ITEM: usize = size_of::<Item>();

/// The search has used up its budget.
pub struct GaveUp;

/// A beginning of a sentence, and the rival that can come after it.
pub type Meeting = (Vec<TokenId>, TokenId);

/// What can stand before a token, as `space` and `line_break` see it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    Nothing,
    Blank,
    LineBreak,
}

/// Bit 0 stands for the token, and bit 1 for its rivals.
type Sides = u8;
const BOTH: Sides = 0b11;

/// Of some symbols: the sides that they can begin with, and those before which they can be empty.
type Reach = (Sides, Sides);

/// A state of the LR(1) parser: each production and dot, and the sides that can follow it.
type State = Vec<(ProductionId, usize, Sides)>;

/// The searches of one grammar, which share a budget.
pub struct Meetings<'g> {
    grammar: &'g Grammar,
    earley: Fragments<'g>,
    analysis: Analysis,
    shortest: Shortest,
    items_left: usize,
    sides: [TokenSet; 2],
    rules: IdVec<RuleId, Reach>,
    /// The sets of all the beginnings. An item's origin is a position here.
    sets: Vec<Vec<Item>>,
    /// For each set, the sides that can follow each rule which starts there.
    follows: Vec<IdVec<RuleId, Sides>>,
}

impl<'g> Meetings<'g> {
    /// Prepares the productions in force.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            earley: Fragments::new(grammar),
            analysis: Analysis::new(grammar, Guards::Empty),
            shortest: Shortest::new(grammar, &|_| 1),
            items_left: MAX_ITEMS,
            sides: Default::default(),
            rules: IdVec::default(),
            sets: Vec::new(),
            follows: Vec::new(),
        }
    }

    /// A short beginning after which `token` and one of `rivals` can both come.
    pub fn find(&mut self, token: TokenId, rivals: &TokenSet) -> Result<Option<Meeting>, GaveUp> {
        self.prepare([TokenSet::of(token), rivals.clone()]);
        if let Some(meeting) = self.walk(token, rivals, false)? {
            return Ok(Some(meeting));
        }
        let items_left = std::mem::replace(&mut self.items_left, MAX_FURTHER_ITEMS);
        let meeting = self.walk(token, rivals, true).unwrap_or(None);
        self.items_left = items_left;
        Ok(meeting)
    }

    fn walk(
        &mut self,
        token: TokenId,
        rivals: &TokenSet,
        revisits: bool,
    ) -> Result<Option<Meeting>, GaveUp> {
        // The entries begin in a set in which nothing waits for them.
        (self.sets, self.follows) = (vec![Vec::new()], vec![IdVec::filled(0, self.rules.len())]);
        let (mut queue, mut prefixes) = (VecDeque::new(), FastMap::default());
        let mut visits: FastMap<State, usize> = FastMap::default();
        for entry in &self.grammar.entries {
            queue.push_back((self.earley.starts(entry.rule, 0), entry.rule, Vec::new()));
        }
        while let Some((kernel, entry, prefix)) = queue.pop_front() {
            let set = self.add_set(self.earley.close(&kernel, &self.sets, &|_| true))?;
            let steps = self.steps(set);
            let is_awaited = |wanted| steps.iter().any(|step| step.0 == Symbol::Token(wanted));
            for rival in rivals.iter().filter(|&rival| is_awaited(token) && is_awaited(rival)) {
                if self.can_both_come(&kernel, [token, rival]) {
                    return Ok(Some((prefix, rival)));
                }
            }
            if revisits {
                let whole = steps.iter().concat_map(|step| step.1.iter().copied()).collect_vec();
                let count = visits.get_or_insert_with(whole, || 0);
                *count += 1;
                if *count > MAX_VISITS {
                    continue;
                }
            }
            for (symbol, state) in steps {
                if !revisits && visits.contains_key(&state) {
                    continue;
                }
                let tokens = self.shortest_input(symbol)?;
                let Some((&first, rest)) = tokens.split_first() else { continue };
                let longer = [&prefix[..], &tokens].concat();
                if prefixes.insert((entry, longer.clone()), ()).is_some() {
                    continue;
                }
                let mut next = self.scan(&kernel, Some(set), first)?;
                for &later in rest {
                    next = self.scan(&next, None, later)?;
                }
                if !next.is_empty() {
                    if !revisits {
                        visits.insert(state, 1);
                    }
                    queue.push_back((next, entry, longer));
                }
            }
        }
        Ok(None)
    }

    fn prepare(&mut self, sides: [TokenSet; 2]) {
        let count = self.grammar.rules.len();
        (self.sides, self.rules) = (sides, IdVec::filled((0, 0), count));
        let (productions, mut changed) = (self.grammar.live_productions(), true);
        while std::mem::take(&mut changed) {
            for production in productions.iter().rev() {
                let (known, own) = (self.rules[production.rule], self.reach(&production.symbols));
                self.rules[production.rule] = (known.0 | own.0, known.1 | own.1);
                changed |= self.rules[production.rule] != known;
            }
        }
    }

    fn reach(&self, symbols: &[Symbol]) -> Reach {
        let sides_with = |holds: &dyn Fn(&TokenSet) -> bool| {
            Sides::from(holds(&self.sides[0])) | Sides::from(holds(&self.sides[1])) << 1
        };
        let (mut begins, mut passes) = (0, BOTH);
        for &symbol in symbols {
            let own = match symbol {
                Symbol::Token(token) => (sides_with(&|side| side.contains(token)), 0),
                Symbol::Rule(rule) => self.rules[rule],
                Symbol::Guard(guard) => {
                    (0, sides_with(&|side| side.iter().any(|next| self.allows(guard, next, None))))
                }
            };
            (begins, passes) = (begins | own.0 & passes, passes & own.1);
            if passes == 0 {
                break;
            }
        }
        (begins, passes)
    }

    /// Whether a guard may hold, as far as the next token and the gap before it tell.
    fn allows(&self, guard: GuardId, next: TokenId, gap: Option<Gap>) -> bool {
        let is_at_least = |least, holds| gap.is_none_or(|gap| (gap >= least) == holds);
        self.grammar.guards[guard].tests.iter().all(|&test| match test {
            Test::Matches(rule) => {
                self.analysis.nullable.contains(rule)
                    || self.grammar.with_stand_ins(&self.analysis.first[rule]).contains(next)
            }
            Test::Fails(rule) => !self.is_just(rule, next),
            Test::Builtin(Builtin::Space, holds) => is_at_least(Gap::Blank, holds),
            Test::Builtin(Builtin::LineBreak, holds) => is_at_least(Gap::LineBreak, holds),
            Test::Builtin(Builtin::EndOfInput, holds) => !holds,
            Test::Rust(_) | Test::Attempt(..) => true,
        })
    }

    /// Whether a rule is sure to match this token alone.
    fn is_just(&self, rule: RuleId, token: TokenId) -> bool {
        let mut rules = vec![rule];
        let mut done = 0;
        while let Some(&rule) = rules.get(done) {
            done += 1;
            for production in self.grammar.productions_of(rule) {
                match production.symbols[..] {
                    [Symbol::Token(only)] if only == token => return true,
                    [Symbol::Rule(only)] if !rules.contains(&only) => rules.push(only),
                    _ => {}
                }
            }
        }
        false
    }

    fn spend(&mut self, items: usize) -> Result<(), GaveUp> {
        self.items_left = self.items_left.saturating_sub(items);
        if self.items_left == 0 { Err(GaveUp) } else { Ok(()) }
    }

    /// Adds a set that has just been closed, and returns its position.
    fn add_set(&mut self, set: Vec<Item>) -> Result<usize, GaveUp> {
        self.spend(set.len() + self.rules.len() / BYTES_AN_ITEM)?;
        let (position, mut calls) = (self.sets.len(), Vec::new());
        for item in &set {
            let production = &self.grammar.productions[item.production];
            if let [Symbol::Rule(callee), ref rest @ ..] = production.symbols[item.dot..] {
                calls.push((callee, self.reach(rest), item.origin, production.rule));
            }
        }
        self.sets.push(set);
        self.follows.push(IdVec::filled(0, self.rules.len()));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(callee, (begins, passes), origin, caller) in &calls {
                let sides = begins | passes & self.follows[origin][caller];
                changed |= sides & !self.follows[position][callee] != 0;
                self.follows[position][callee] |= sides;
            }
        }
        Ok(position)
    }

    /// Each symbol that a set waits for, and the state that it leads to.
    fn steps(&self, set: usize) -> Vec<(Symbol, State)> {
        let mut waiting = Vec::new();
        for &item in &self.sets[set] {
            if let Some(symbol @ (Symbol::Token(_) | Symbol::Rule(_))) = self.earley.next(item) {
                let rule = self.grammar.productions[item.production].rule;
                waiting
                    .push((symbol, (item.production, item.dot, self.follows[item.origin][rule])));
            }
        }
        waiting.order();
        waiting.dedup();
        let step = |group: &[(Symbol, _)]| {
            let (symbol, mut state) = (group[0].0, group.iter().map(|item| item.1).collect_vec());
            if let Symbol::Token(token) = symbol {
                let Token { soft, split, .. } = self.grammar.vocabulary.tokens[token];
                for other in soft.into_iter().followed_by(split.map(|parts| parts.first)) {
                    let also = waiting.iter().filter(|item| item.0 == Symbol::Token(other));
                    state.push_all(also.map(|item| item.1));
                }
            }
            (symbol, state)
        };
        waiting.chunk_by(|one, other| one.0 == other.0).map(step).collect_vec()
    }

    fn shortest_input(&mut self, symbol: Symbol) -> Result<Vec<TokenId>, GaveUp> {
        let (mut tokens, mut pending) = (Vec::new(), Vec::new());
        pending.push_all(self.shortest.length(symbol).map(|_| symbol));
        while let Some(symbol) = pending.pop() {
            self.spend(1)?;
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) => {
                    let production = self.shortest.production(rule).into_iter();
                    let symbols = production.flat_map(|id| &self.grammar.productions[id].symbols);
                    pending.push_all(symbols.rev().copied());
                }
                Symbol::Guard(_) => {}
            }
        }
        Ok(tokens)
    }

    /// The kernel after a token, in each way that it can be read. `open` is the set of this kernel
    /// with every guard passed, if there is one yet.
    fn scan(
        &mut self,
        kernel: &[Item],
        open: Option<usize>,
        token: TokenId,
    ) -> Result<Vec<Item>, GaveUp> {
        let allows = |guard| self.allows(guard, token, None);
        let is_stopped = |&item: &Item| matches!(self.earley.next(item), Some(Symbol::Guard(own)) if !allows(own));
        let set = match open.filter(|&set| !self.sets[set].iter().any(is_stopped)) {
            Some(set) => set,
            None => self.add_set(self.earley.close(kernel, &self.sets, &allows))?,
        };
        let Token { soft, split, .. } = self.grammar.vocabulary.tokens[token];
        let mut next = self.earley.advance(&self.sets[set], Symbol::Token(token));
        if let Some(name) = soft {
            next.push_all(self.earley.advance(&self.sets[set], Symbol::Token(name)));
        }
        if let Some(parts) = split {
            let middle = self.earley.advance(&self.sets[set], Symbol::Token(parts.first));
            next.push_all(self.scan(&middle, None, parts.rest)?);
        }
        Ok(next)
    }

    fn can_both_come(&self, kernel: &[Item], tokens: [TokenId; 2]) -> bool {
        [Gap::Nothing, Gap::Blank, Gap::LineBreak].into_iter().any(|gap| {
            tokens.into_iter().all(|token| {
                let allows = |guard| self.allows(guard, token, Some(gap));
                let set = self.earley.close(kernel, &self.sets, &allows);
                !self.earley.advance(&set, Symbol::Token(token)).is_empty()
            })
        })
    }
}
