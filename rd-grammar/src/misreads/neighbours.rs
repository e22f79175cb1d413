//! A pattern that runs from one token into the next: `a -1`, `a /b/ c`, `0..n`.
//!
//! The search writes the samples of neighbouring tokens with no space between them, for as long as
//! the automaton goes on. Two words need a space in every language, as do `-` and `-`, and often a
//! keyword and what follows it. So a row counts only if it begins with an operator and an operand, in
//! either order, if a word and a mark meet at each of its joints, and if what takes it is no operator
//! or keyword itself. Nor does a dot beside a digit count, which is a number in every language.

use std::collections::VecDeque;

use rd_bnf::analyse::Fragments;
use rd_bnf::grammar::{ModeId, PatternId, TokenId, TokenKind, TokenSet};
use rd_bnf::util::{CollectVec, FastMap, Id, IdVec};
use rd_lexer::{DEAD, is_of_word};
use rd_notation::diagnostics::{Code, Diagnostic};

use super::Misreads;

/// The most tokens in a row. Three make `/ b /`.
const MAX_ROW: usize = 3;
/// The most rows that are tried after one token, and in a whole grammar: a tenth of a second.
const MAX_ROWS_EACH: usize = 2_000;
const MAX_ROWS: usize = 100_000;
/// The most rows that are looked for in the rules for one pattern. Each costs a pass over them.
const MAX_CHECKS: usize = 8;

/// Tokens with no space between them, and the state of the automaton after their samples.
struct Row {
    tokens: Vec<TokenId>,
    state: u16,
}

struct Search<'g> {
    fragments: Fragments<'g>,
    /// The tokens whose sample begins with a letter or digit.
    words: TokenSet,
    /// The tokens that have only a few texts, and no letter or digit in their sample.
    operators: TokenSet,
    rows_left: usize,
    checks: IdVec<PatternId, usize>,
    reported: TokenSet,
}

impl Search<'_> {
    fn occurs(&mut self, culprit: PatternId, previous: TokenId, tokens: &[TokenId]) -> bool {
        self.checks[culprit] += 1;
        self.checks[culprit] <= MAX_CHECKS && self.fragments.occurs(previous, tokens)
    }
}

impl Misreads<'_> {
    pub(super) fn neighbours(&mut self) {
        let vocabulary = self.vocabulary;
        let words: TokenSet = vocabulary
            .tokens
            .ids()
            .filter(|&token| self.sample(token).starts_with(is_of_word))
            .collect();
        let is_operator = |&token: &TokenId| !self.sample(token).contains(is_of_word);
        let mut search = Search {
            fragments: Fragments::new(&self.lowered.grammar),
            operators: self.lexer.fixed.iter().filter(is_operator).collect(),
            words,
            rows_left: MAX_ROWS,
            checks: IdVec::filled(0, vocabulary.patterns.len()),
            reported: TokenSet::new(),
        };
        let mut of_mode: IdVec<ModeId, _> = IdVec::filled(TokenSet::new(), vocabulary.modes.len());
        for written in vocabulary.patterns.iter() {
            of_mode[written.mode].add_all(&written.token.into_iter().collect());
        }
        for written in
            vocabulary.patterns.iter().filter(|pattern| !pattern.pop && pattern.push.is_none())
        {
            if let Some(first) = written.token {
                self.rows_from(first, written.mode, &of_mode[written.mode], &mut search);
            }
        }
    }

    fn rows_from(
        &mut self,
        first: TokenId,
        mode: ModeId,
        of_mode: &TokenSet,
        search: &mut Search<'_>,
    ) {
        let (state, _) = self.walk(self.lexer.modes[mode.index()].start, first);
        let mut rows = VecDeque::from([Row { tokens: vec![first], state }]);
        let (mut seen, last_row) =
            (FastMap::default(), search.rows_left.saturating_sub(MAX_ROWS_EACH));
        while let Some(row) = rows.pop_front() {
            let last = row.tokens[row.tokens.len() - 1];
            let next = self.neighbours.after(last).intersection(of_mode);
            let mut next = match self.sample(last).ends_with(is_of_word) {
                true => next.without(&search.words),
                false => next.intersection(&search.words),
            };
            if row.tokens.len() == 1 {
                next = match (search.operators.contains(first), self.lexer.fixed.contains(first)) {
                    (true, _) => next.without(&self.lexer.fixed),
                    (_, false) => next.intersection(&search.operators),
                    _ => return,
                };
            }
            for token in next.iter().take(search.rows_left - last_row) {
                search.rows_left -= 1;
                let (state, has_matched) = self.walk(row.state, token);
                let tokens = || [&row.tokens[..], &[token]].concat();
                if has_matched {
                    self.judge(mode, &tokens(), search);
                } else if state != DEAD
                    && row.tokens.len() + 1 < MAX_ROW
                    && seen.insert((state, token), ()).is_none()
                {
                    rows.push_back(Row { tokens: tokens(), state });
                }
            }
        }
    }

    fn sample(&self, token: TokenId) -> &str {
        self.lexer.sample(token).unwrap_or_default()
    }

    /// The state after the sample of a token, and whether anything has matched on the way.
    fn walk(&self, mut state: u16, token: TokenId) -> (u16, bool) {
        let mut has_matched = false;
        for character in self.sample(token).chars() {
            state = self.lexer.dfa.step(state, character);
            if state == DEAD {
                break;
            }
            has_matched |= !self.lexer.dfa.states[usize::from(state)].matches.is_empty();
        }
        (state, has_matched)
    }

    /// Warns of the pattern that takes more than the first of these tokens, if it is at fault.
    fn judge(&mut self, mode: ModeId, tokens: &[TokenId], search: &mut Search<'_>) {
        let text = tokens.iter().map(|&token| self.sample(token)).collect_vec().concat();
        let Some((culprit, length)) = self.lexer.winner(mode, &text) else { return };
        let (written, first) = (&self.vocabulary.patterns[culprit], self.sample(tokens[0]));
        // A token that no rule uses is there to reject its text.
        let Some(taker) = written.token.filter(|&token| !self.neighbours.after(token).is_empty())
        else {
            return;
        };
        if self.lexer.fixed.contains(taker)
            || length <= first.len()
            || search.reported.contains(taker)
            || search.checks[culprit] >= MAX_CHECKS
            || self.token_of(mode, first) != Some(tokens[0])
        {
            return;
        }
        let misread = Misread { mode, tokens, culprit, taker, parts: text.split_at(length) };
        if let Some(warning) =
            self.cut_in_two(&misread, search).or_else(|| self.out_of_place(&misread, search))
        {
            search.reported.insert(taker);
            self.warn(culprit, warning);
        }
    }

    /// `0..n`: the pattern ends inside an operator.
    fn cut_in_two(&self, misread: &Misread<'_>, search: &mut Search<'_>) -> Option<Diagnostic> {
        let &Misread { tokens: &[first, second], mode, culprit, taker, parts: (taken, rest) } =
            misread
        else {
            return None;
        };
        let is_operator = |&token: &TokenId| search.operators.contains(token);
        let (next, left) = (rest.chars().next()?, self.token_of(mode, rest).filter(is_operator)?);
        // A name that may hold `-` or `!` needs a space after it, and Lua means `1..2` to be an error.
        let is_meant = taker == first
            && !(self.sample(first).starts_with(char::is_numeric)
                && self.neighbours.after(taker).contains(left));
        if is_meant || !is_operator(&second) || !search.occurs(culprit, first, &[second]) {
            return None;
        }
        let (name, first, second) = (self.name(culprit), self.sample(first), self.sample(second));
        let message = format!("{name} takes the start of `{second:?}`");
        let next = regex_syntax::escape(&next.to_string());
        Some(
            Diagnostic::new(Code::SwallowedToken, self.place(culprit), message)
                .note(format!("{first:?} and then {second:?} are read as {taken:?} and {rest:?}"))
                .help(format!("where the pattern ends as {taken:?} does, add `(?!{next})`, to that branch alone:\nafter a repetition it would make the token give characters back")),
        )
    }

    /// `a -1`: the pattern matches where its token cannot come.
    fn out_of_place(&self, misread: &Misread<'_>, search: &mut Search<'_>) -> Option<Diagnostic> {
        let &Misread { mode, tokens, culprit, taker, parts: (taken, rest) } = misread;
        let is_number = |pair: &[u8]| matches!(pair, [b'.', b'0'..=b'9'] | [b'0'..=b'9', b'.']);
        let joint = self.sample(tokens[0]).len() - 1;
        if is_number(&taken.as_bytes()[joint..][..2]) || tokens.len() > 2 && !rest.is_empty() {
            return None;
        }
        // Where the token can come too it is most often meant, as `-1` and `"a"` are, but not `/ b /`.
        let is_chain = matches!(tokens, [open, _, close] if open == close)
            && search.operators.contains(tokens[0])
            && !taken.starts_with(['"', '\'', '`']);
        let own_places = self.neighbours.before(taker);
        let places = self.neighbours.before(tokens[0]);
        let mut first_of = |places: TokenSet| {
            let mut places = places.iter().filter(|&previous| self.leads_to(previous, mode));
            places.find(|&previous| search.occurs(culprit, previous, tokens))
        };
        let previous = first_of(places.without(&own_places))
            .or_else(|| is_chain.then(|| first_of(places.intersection(&own_places)))?)?;
        let name = self.name(culprit);
        let row = tokens.iter().map(|&token| self.spelling(token)).collect_vec().join(" ");
        let help = match culprit.index() < self.file.tokens.len() {
            true => "mark it `#[contextual]`, so that it is tried only where it can come",
            false => "declare it as a `#[contextual] token`, which is tried only where it can come",
        };
        let fault = if own_places.contains(previous) { "" } else { ", which cannot come there" };
        Some(
            Diagnostic::new(
                Code::SwallowedToken,
                self.place(culprit),
                format!("{name} swallows `{row}`"),
            )
            .note(format!("{}, {taken:?} is read as {name}{fault}", self.after(previous)))
            .help(help),
        )
    }

    /// Whether the lexer is sure to be in this mode after some use of a token.
    fn leads_to(&self, token: TokenId, mode: ModeId) -> bool {
        if self.vocabulary.tokens[token].kind != TokenKind::Lexed {
            return mode == ModeId(0) && !self.vocabulary.tokens[token].is_error_node();
        }
        let mut patterns =
            self.vocabulary.patterns.iter().filter(|pattern| pattern.token == Some(token));
        patterns.any(|pattern| {
            pattern.push.map_or(!pattern.pop && pattern.mode == mode, |pushed| pushed == mode)
        })
    }
}

/// A row of tokens whose text another pattern wins.
struct Misread<'a> {
    mode: ModeId,
    tokens: &'a [TokenId],
    culprit: PatternId,
    /// The culprit's token.
    taker: TokenId,
    /// The text that it takes, and the rest.
    parts: (&'a str, &'a str),
}
