//! The warning `dead_alternative`: modes or `#[indent]` never let the lexer give what a rule wants.
//!
//! The rules are run over the states of the lexer, in place of its tokens. A state leaves out the
//! stacks of modes and brackets, so a pop or a closer may lead to anything that could lie beneath.
//! That finds too many states and never too few: what is dead here is dead.

use rd_bnf::grammar::{
    Grammar, ModeId, RuleId, RuleKind, Symbol, Token, TokenId, TokenKind, TokenPattern,
};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, IdVec, PushAll, Reduce, Set};
use rd_lexer::Lexer;
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::File;

use crate::check::is_allowed;

const MAIN: ModeId = ModeId(0);
/// The most warnings. One wrong `#[push]` can cut off most of a grammar.
const MAX_WARNINGS: usize = 3;

/// Where in a logical line of `#[indent]` the lexer stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    Start,
    Within,
    InBrackets,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    mode: ModeId,
    line: Line,
}

/// A rule, from one state.
type Call = (RuleId, State);

/// A state that a rule starts in, those that it can then end in, and its callers.
type Summary = (State, Vec<State>, Vec<Call>);

struct Flow<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// The patterns that give each token, through `soft` and `split` too.
    patterns: IdVec<TokenId, Vec<&'a TokenPattern>>,
    /// The skips that change the mode.
    skips: Vec<&'a TokenPattern>,
    /// The modes that can lie right beneath each mode.
    beneath: IdVec<ModeId, BitSet<ModeId>>,
    calls: IdVec<RuleId, Vec<Summary>>,
    /// The calls to run again, each once. In this order most callees come before their callers.
    pending: Set<Call>,
}

pub(super) fn alternatives(file: &File, lowered: &Lowered, lexer: &Lexer) -> Vec<Diagnostic> {
    let grammar = &lowered.grammar;
    if lexer.offside.is_none() && grammar.vocabulary.modes.len() == 1 {
        return Vec::new();
    }
    let mut flow = Flow::new(grammar, lexer);
    let (mut found, mut reported) = (Vec::new(), Set::new());
    for (id, alternative) in grammar.alternatives.entries() {
        let rule = &grammar.rules[alternative.rule];
        let Some((position, states)) = flow.obstacle(alternative.rule, &alternative.symbols) else {
            continue;
        };
        // A list that cannot go round again still matches once.
        let is_next_element = rule.kind == RuleKind::Helper
            && alternative.symbols[0] == Symbol::Rule(alternative.rule)
            && flow.can_be_filled(
                alternative.rule,
                alternative.symbols[alternative.symbols.len() - 1],
            );
        let symbol = alternative.symbols[position];
        if found.len() < MAX_WARNINGS
            && !is_next_element
            && flow.is_cause(symbol)
            && !is_allowed(Code::DeadAlternative, file, &file.rules[rule.owner.index()].allow)
            && reported.insert((rule.owner, symbol))
        {
            let message = format!("`{}` can never match here", grammar.spell(symbol));
            let (note, help) = flow.explain(symbol, &states);
            let location = lowered.origins.symbols[id][position];
            found.push(
                Diagnostic::new(Code::DeadAlternative, location, message).note(note).help(help),
            );
        }
    }
    found
}

fn add(states: &mut Vec<State>, state: State) -> bool {
    let is_new = !states.contains(&state);
    states.push_all(is_new.then_some(state));
    is_new
}

impl<'a> Flow<'a> {
    fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        let vocabulary = &grammar.vocabulary;
        let mut flow = Self {
            grammar,
            lexer,
            patterns: IdVec::filled(Vec::new(), vocabulary.tokens.len()),
            skips: Vec::new(),
            beneath: IdVec::filled(BitSet::new(), vocabulary.modes.len()),
            calls: IdVec::filled(Vec::new(), grammar.rules.len()),
            pending: Set::new(),
        };
        for written in vocabulary.patterns.iter() {
            match written.token {
                Some(token) => {
                    let Token { soft, split, .. } = vocabulary.tokens[token];
                    let parts =
                        std::iter::successors(split, |split| vocabulary.tokens[split.rest].split);
                    for given in parts
                        .concat_map(|split| [split.first, split.rest])
                        .followed_by(soft)
                        .followed_by([token])
                    {
                        flow.patterns[given].push(written);
                    }
                }
                None => {
                    flow.skips.push_all((written.pop || written.push.is_some()).then_some(written))
                }
            }
        }
        flow.find_modes_beneath();
        for entry in &grammar.entries {
            flow.call(entry.rule, State { mode: MAIN, line: Line::Start }, None);
        }
        while let Some(call) = flow.pending.pop_last() {
            flow.run(call);
        }
        flow
    }

    fn find_modes_beneath(&mut self) {
        // A pop with no mode open does nothing.
        self.beneath[MAIN].insert(MAIN);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for written in self.grammar.vocabulary.patterns.iter() {
                let Some(pushed) = written.push else { continue };
                let left = if written.pop {
                    self.beneath[written.mode].clone()
                } else {
                    BitSet::of(written.mode)
                };
                changed |= self.beneath[pushed].add_all(&left);
            }
        }
    }

    /// The known ends of a call. The `caller` is run again when there are more.
    fn call(&mut self, rule: RuleId, start: State, caller: Option<Call>) -> Vec<State> {
        let calls = &mut self.calls[rule];
        let at = calls.iter().position(|call| call.0 == start).unwrap_or_else(|| {
            self.pending.insert((rule, start));
            calls.push((start, Vec::new(), Vec::new()));
            calls.len() - 1
        });
        let (_, ends, callers) = &mut calls[at];
        callers.push_all(caller.filter(|caller| !callers.contains(caller)));
        ends.clone()
    }

    fn run(&mut self, call @ (rule, start): Call) {
        let mut found = Vec::new();
        for production in self.grammar.productions_of(rule) {
            let step = |states: Vec<State>, &symbol| self.step(&states, symbol, Some(call));
            found.push_all(production.symbols.iter().fold(vec![start], step));
        }
        for (_, ends, callers) in self.calls[rule].iter_mut().filter(|call| call.0 == start) {
            if found.iter().filter(|&&end| add(ends, end)).tally() > 0 {
                self.pending.extend(callers.iter().copied());
            }
        }
    }

    /// The states after a symbol.
    fn step(&mut self, states: &[State], symbol: Symbol, caller: Option<Call>) -> Vec<State> {
        let mut after = Vec::new();
        let token = match symbol {
            Symbol::Guard(_) => return states.to_vec(),
            Symbol::Rule(rule) => {
                for end in states.iter().concat_map(|&start| self.call(rule, start, caller)) {
                    add(&mut after, end);
                }
                return after;
            }
            Symbol::Token(token) => token,
        };
        for state in self.with_skips(states) {
            self.take(token, state, &mut after);
        }
        after
    }

    fn with_skips(&self, states: &[State]) -> Vec<State> {
        let (mut all, mut done) = (states.to_vec(), 0);
        while let Some(&state) = all.get(done) {
            for skip in self.skips.iter().filter(|skip| skip.mode == state.mode) {
                self.change_mode(skip, state, &mut all);
            }
            done += 1;
        }
        all
    }

    fn take(&self, token: TokenId, state: State, after: &mut Vec<State>) {
        let tokens = &self.grammar.vocabulary.tokens;
        let is_laid_out = state.mode == MAIN && state.line != Line::InBrackets;
        match tokens[token].kind {
            TokenKind::Newline if is_laid_out => {
                add(after, State { line: Line::Start, ..state });
            }
            TokenKind::Indent | TokenKind::Dedent if is_laid_out && state.line == Line::Start => {
                add(after, state);
            }
            TokenKind::Lexed => {
                if self
                    .grammar
                    .vocabulary
                    .line_end
                    .as_ref()
                    .is_some_and(|line_end| line_end.token == token)
                {
                    add(after, state);
                }
                for written in
                    self.patterns[token].iter().filter(|pattern| pattern.mode == state.mode)
                {
                    for line in self.lines_after(written, state.line) {
                        self.change_mode(written, State { line, ..state }, after);
                    }
                }
            }
            _ => {}
        }
    }

    fn lines_after(&self, written: &TokenPattern, line: Line) -> Vec<Line> {
        let Some((offside, token)) = self.lexer.offside.as_ref().zip(written.token) else {
            return vec![line];
        };
        match offside.brackets[token.index()] {
            _ if written.pop => vec![Line::Within, Line::InBrackets],
            1.. if written.push.is_none() => vec![Line::InBrackets],
            ..=-1 if line == Line::InBrackets => vec![Line::Within, Line::InBrackets],
            _ => vec![line.max(Line::Within)],
        }
    }

    fn change_mode(&self, written: &TokenPattern, state: State, after: &mut Vec<State>) {
        let modes = match written.push {
            None if written.pop => self.beneath[state.mode].clone(),
            pushed => BitSet::of(pushed.unwrap_or(state.mode)),
        };
        for mode in modes.iter() {
            add(after, State { mode, ..state });
        }
    }

    /// The symbol of an alternative that no input gets past, and the states before it.
    fn obstacle(&mut self, rule: RuleId, symbols: &[Symbol]) -> Option<(usize, Vec<State>)> {
        let mut states = self.calls[rule].iter().map(|call| call.0).collect_vec();
        for (position, &symbol) in symbols.iter().enumerate() {
            let after = self.step(&states, symbol, None);
            if after.is_empty() {
                return (!states.is_empty()).then_some((position, states));
            }
            states = after;
        }
        None
    }

    fn can_be_filled(&self, list: RuleId, element: Symbol) -> bool {
        self.grammar.productions_of(list).any(|production| production.symbols == [element])
    }

    /// Whether nothing else is to blame: a fault inside the rule, or a mode that is never entered.
    fn is_cause(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => self.calls[rule].iter().any(|call| !call.1.is_empty()),
            Symbol::Token(token)
                if self.grammar.vocabulary.tokens[token].kind == TokenKind::Lexed =>
            {
                self.patterns[token].iter().any(|pattern| !self.beneath[pattern.mode].is_empty())
            }
            Symbol::Token(token) => !self.grammar.vocabulary.tokens[token].is_error_node(),
            Symbol::Guard(_) => false,
        }
    }

    fn explain(&self, symbol: Symbol, states: &[State]) -> (String, String) {
        let vocabulary = &self.grammar.vocabulary;
        let (name, State { mode, line }) = (self.grammar.spell(symbol), states[0]);
        let kind = match symbol {
            Symbol::Token(token) => Some(vocabulary.tokens[token].kind),
            _ => None,
        };
        let mode_name = &vocabulary.modes[mode];
        match (kind, line) {
            (Some(TokenKind::Lexed), _) => (
                format!("the lexer is in mode `{mode_name}`, which has no `{name}`"),
                format!(
                    "declare it in mode `{mode_name}` too; if its closer pops a mode, give it a `#[push]`"
                ),
            ),
            (_, Line::InBrackets) => (
                "`#[indent]` gives no NEWLINE, INDENT or DEDENT inside brackets".to_owned(),
                "leave the layout out here, or use a pair of words in place of the brackets"
                    .to_owned(),
            ),
            (Some(_), Line::Within) if mode == MAIN => (
                "INDENT and DEDENT come only at the start of a line".to_owned(),
                "put NEWLINE before it".to_owned(),
            ),
            _ => (
                format!(
                    "the lexer is in mode `{mode_name}`, and from there cannot give the tokens of `{name}`"
                ),
                "check the `#[push]`, `#[pop]` or NEWLINE before it".to_owned(),
            ),
        }
    }
}
