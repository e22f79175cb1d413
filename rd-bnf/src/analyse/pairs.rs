//! Finds the keywords that come in pairs, such as `do … end`, so that an error can say which opener was never closed,
//! and recovery can skip a whole block.
//!
//! A closer and its openers count only if they balance in every sentence, so the runtime can match them by counting,
//! with no parser. `()`, `[]` and `{}` are left out: the runtime knows them by their spelling.
//!
//! ```text
//! stat ::= "do" block "end" | "while" exp "do" block "end" | "function" NAME body
//!        | "if" exp "then" block ["else" block] "end";
//! body ::= "(" ")" block "end";
//! ```
//!
//! For `"end"`, `body` is a *closing rule*: each of its alternatives holds the closer. Wherever
//! `"do"`, `"while"`, `"function"` and `"if"` stand, a closer or closing rule follows, so they may be
//! openers. `"do"` is the only candidate in its first alternative, so it is an opener. The `"while"` alternative then
//! has an opener already, and `"while"` only *announces* it. `"then"` and `"else"` stand between an opener and `"end"`,
//! and *continue* the pair.

use crate::grammar::{Alternative, Grammar, RuleId, RuleKind, Symbol, TokenId, TokenSet};
use crate::util::{BitSet, CollectVec, IdVec, PushAll, Reduce};

/// The part that a literal plays in a pair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It opens what this closer ends.
    Opens(TokenId),
    /// It is a closer.
    Closes,
    /// It stands between the two, as `else` does, and may line up with the opener.
    Continues(TokenId),
    /// It begins a construct in which this opener follows, as `while` does with `do`.
    Announces(TokenId),
}

/// The role of each token that has one.
pub fn pairs(grammar: &Grammar) -> IdVec<TokenId, Option<Role>> {
    let mut finder = Finder::new(grammar);
    let closers = (grammar.vocabulary.tokens.ids()).filter(|&token| {
        finder.add_pair(token, true).or_else(|| finder.add_pair(token, false)).is_some()
    });
    for closer in closers.collect_vec() {
        finder.add_middles(closer);
    }
    finder.roles
}

/// Alternatives, each with a position in it.
type Uses<'a> = Vec<(&'a Alternative, usize)>;

struct Finder<'a> {
    grammar: &'a Grammar,
    /// The alternatives of each rule, without the one that `#[recover]` adds, which no input matches.
    alternatives: IdVec<RuleId, Vec<&'a Alternative>>,
    token_uses: IdVec<TokenId, Uses<'a>>,
    rule_uses: IdVec<RuleId, Uses<'a>>,
    /// The literals that are always read as themselves: not `soft`, not `split`, and not a part of a split token.
    plain: TokenSet,
    roles: IdVec<TokenId, Option<Role>>,
}

impl<'a> Finder<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let tokens = &grammar.vocabulary.tokens;
        let mut finder = Self {
            grammar,
            alternatives: IdVec::filled(Vec::new(), grammar.rules.len()),
            token_uses: IdVec::filled(Vec::new(), tokens.len()),
            rule_uses: IdVec::filled(Vec::new(), grammar.rules.len()),
            plain: TokenSet::new(),
            roles: IdVec::filled(None, tokens.len()),
        };
        for alternative in grammar.alternatives.iter() {
            if matches!(alternative.symbols[..], [Symbol::Token(only)] if tokens[only].is_error_node())
            {
                continue;
            }
            finder.alternatives[alternative.rule].push(alternative);
            for (at, &symbol) in alternative.symbols.iter().enumerate() {
                match symbol {
                    Symbol::Token(token) => finder.token_uses[token].push((alternative, at)),
                    Symbol::Rule(rule) => finder.rule_uses[rule].push((alternative, at)),
                    Symbol::Guard(_) => {}
                }
            }
        }
        for (id, token) in tokens.entries() {
            if token.literal.is_some() && token.soft.is_none() && token.split.is_none() {
                finder.plain.insert(id);
            }
        }
        for split in tokens.iter().filter_map(|token| token.split) {
            finder.plain.remove(split.first);
            finder.plain.remove(split.rest);
        }
        finder
    }

    fn literal(&self, symbol: Symbol) -> &'a str {
        let Symbol::Token(token) = symbol else { return "" };
        self.grammar.vocabulary.tokens[token].literal.as_deref().unwrap_or_default()
    }

    fn is_word(&self, symbol: Symbol) -> bool {
        self.literal(symbol).contains(char::is_alphabetic)
    }

    /// Whether a token can still get a role in a pair of words (`is_word`), or else in a pair of marks such as
    /// `</ … />`, where it must hold the angle bracket `angle`.
    fn is_free(&self, token: TokenId, is_word: bool, angle: char) -> bool {
        let symbol = Symbol::Token(token);
        self.plain.contains(token)
            && self.roles[token].is_none()
            && !self.literal(symbol).contains(['(', ')', '[', ']', '{', '}'])
            && self.is_word(symbol) == is_word
            && (is_word || self.literal(symbol).contains(angle))
    }

    /// If `closer` closes a pair, gives roles to it and to its openers.
    ///
    /// With `may_hold_words`, `block ::= "do" stat* "end"` counts as a closing rule, which makes the `"while"` of
    /// `"while" exp block` a candidate too. If the pair does not balance that way, the caller tries again without.
    fn add_pair(&mut self, closer: TokenId, may_hold_words: bool) -> Option<()> {
        let is_word = self.is_word(Symbol::Token(closer));
        let is_last_word = |&(alternative, at): &(&Alternative, usize)| {
            !alternative.symbols[at + 1..].iter().any(|&symbol| self.is_word(symbol))
        };
        let uses = &self.token_uses[closer];
        (self.is_free(closer, is_word, '>') && uses.iter().all(is_last_word)).then_some(())?;

        let closing = self.closing_rules(closer, may_hold_words);
        let closes = |symbol: &Symbol| match *symbol {
            Symbol::Rule(rule) => closing.contains(&rule),
            symbol => symbol == Symbol::Token(closer),
        };
        let mut sites = uses.clone();
        closing.iter().for_each(|&rule| sites.extend_from_slice(&self.rule_uses[rule]));
        let may_open = |symbol: &Symbol| match *symbol {
            Symbol::Token(token) if token != closer && self.is_free(token, is_word, '<') => {
                let mut uses = self.token_uses[token].iter();
                uses.all(|&(alternative, at)| alternative.symbols[at..].iter().any(closes))
                    .then_some(token)
            }
            _ => None,
        };
        let candidates = |&(alternative, at): &(&Alternative, usize)| {
            alternative.symbols[..at].iter().filter_map(may_open).collect_vec()
        };
        let candidates: Vec<Vec<TokenId>> = sites.iter().map(candidates).collect_vec();
        // Alternatives with a single candidate go first. One with several, such as `"while" exp "do" block "end"`, then
        // needs no opener of its own if one of its candidates is already an opener.
        let mut openers = TokenSet::new();
        for most in [1, usize::MAX] {
            for tokens in candidates.iter().filter(|tokens| (1..=most).contains(&tokens.len())) {
                if !tokens.iter().any(|&token| openers.contains(token)) {
                    openers.insert(tokens[0]);
                }
            }
        }
        let is_pair = !openers.is_empty()
            && uses
                .iter()
                .any(|&(alternative, at)| self.encloses(&alternative.symbols, at, &openers))
            && self.balances(closer, &openers, &closing, &sites);
        is_pair.then_some(())?;

        self.roles[closer] = Some(Role::Closes);
        for opener in openers.iter() {
            self.roles[opener] = Some(Role::Opens(closer));
        }
        for tokens in &candidates {
            if let Some(&opener) = tokens.iter().find(|&&token| openers.contains(token))
                && self.roles[tokens[0]].is_none()
                && (self.token_uses[tokens[0]].iter()).all(|&(alternative, at)| {
                    alternative.symbols[at..].contains(&Symbol::Token(opener))
                })
            {
                self.roles[tokens[0]] = Some(Role::Announces(opener));
            }
        }
        Some(())
    }

    /// The closing rules: those in which every alternative holds the closer, a closing rule found earlier, or the rule
    /// itself.
    fn closing_rules(&self, closer: TokenId, may_hold_words: bool) -> Vec<RuleId> {
        let mut waiting =
            self.token_uses[closer].iter().map(|(alternative, _)| alternative.rule).collect_vec();
        let mut closing = Vec::new();
        while let Some(rule) = waiting.pop() {
            let closes = |symbol: &Symbol| match *symbol {
                Symbol::Rule(inner) => inner == rule || closing.contains(&inner),
                symbol => symbol == Symbol::Token(closer),
            };
            let has_word = |alternative: &&Alternative| {
                alternative
                    .symbols
                    .iter()
                    .take_while(|symbol| !closes(symbol))
                    .any(|&symbol| self.is_word(symbol))
            };
            if !closing.contains(&rule)
                && (may_hold_words || !self.alternatives[rule].iter().any(has_word))
                && self.alternatives[rule]
                    .iter()
                    .all(|alternative| alternative.symbols.iter().any(closes))
            {
                closing.push(rule);
                waiting
                    .push_all(self.rule_uses[rule].iter().map(|(alternative, _)| alternative.rule));
            }
        }
        closing
    }

    /// Whether the closer at `at` ends a block. `until` in `"repeat" block "until" exp` does, and
    /// `from` in `"select" columns "from" table` does not.
    fn encloses(&self, symbols: &[Symbol], at: usize, openers: &TokenSet) -> bool {
        let (inside, after) = (&symbols[..at], &symbols[at + 1..]);
        let is_rule = |symbol: &&Symbol| matches!(symbol, Symbol::Rule(_));
        let nests = |symbol: &Symbol| self.can_begin_with(*symbol, openers);
        if after.iter().all(|&symbol| !self.literal(symbol).is_empty()) {
            return inside.iter().any(|symbol| is_rule(&symbol));
        }
        inside.iter().filter(is_rule).any(nests) && !after.iter().any(nests)
    }

    /// Whether `symbol` can begin with one of `tokens`. It errs towards yes, by assuming that every group, option and
    /// repetition can be empty.
    fn can_begin_with(&self, symbol: Symbol, tokens: &TokenSet) -> bool {
        let (mut waiting, mut seen) = (vec![symbol], BitSet::new());
        while let Some(symbol) = waiting.pop() {
            match symbol {
                Symbol::Token(token) if tokens.contains(token) => return true,
                Symbol::Rule(rule) if seen.insert(rule) => {
                    for Alternative { symbols, .. } in &self.alternatives[rule] {
                        let passed =
                            symbols.iter().take_while(|&&leading| self.is_helper(leading)).tally();
                        waiting.push_all(symbols.iter().take(passed + 1).copied());
                    }
                }
                _ => {}
            }
        }
        false
    }

    fn is_helper(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => self.grammar.rules[rule].kind == RuleKind::Helper,
            Symbol::Guard(_) => true,
            Symbol::Token(_) => false,
        }
    }

    /// Whether openers and closers balance in every sentence. Each opener weighs 1 and the closer -1. All alternatives
    /// of a rule must then weigh the same, and an entry 0.
    fn balances(
        &self,
        closer: TokenId,
        openers: &TokenSet,
        closing: &[RuleId],
        sites: &Uses<'a>,
    ) -> bool {
        let sum = |alternative: &Alternative, weights: &[i64]| {
            let weight = |symbol: &Symbol| match *symbol {
                Symbol::Token(token) => {
                    i64::from(openers.contains(token)) - i64::from(token == closer)
                }
                Symbol::Rule(rule) => weight_of(rule, closing, weights),
                Symbol::Guard(_) => 0,
            };
            alternative.symbols.iter().map(weight).fold(0, i64::saturating_add)
        };
        let mut weights = Vec::new();
        for &rule in closing {
            let mut alternatives = self.alternatives[rule].iter();
            let base =
                alternatives.find(|alternative| !alternative.symbols.contains(&Symbol::Rule(rule)));
            weights.push(base.map_or(0, |alternative| sum(alternative, &weights)));
        }
        sites.iter().all(|(alternative, _)| {
            sum(alternative, &weights) == weight_of(alternative.rule, closing, &weights)
        }) && self.grammar.entries.iter().all(|entry| weight_of(entry.rule, closing, &weights) == 0)
    }

    /// Gives [`Role::Continues`] to the words between an opener and `closer`, such as `"then"`, and to those in clauses
    /// there, such as `["else" block]`.
    fn add_middles(&mut self, closer: TokenId) {
        let mut openers = TokenSet::new();
        for (token, &role) in self.roles.entries() {
            if role == Some(Role::Opens(closer)) {
                openers.insert(token);
            }
        }
        let is_opener =
            |symbol: &Symbol| matches!(*symbol, Symbol::Token(token) if openers.contains(token));
        // `"local"` in `"local" "do" block "end"` stands outside the pair.
        let inside = |&(alternative, at): &(&'a Alternative, usize)| {
            let symbols = &alternative.symbols[..at];
            &symbols[symbols.iter().position(is_opener).unwrap_or(0)..]
        };
        let (mut waiting, mut seen) =
            (self.token_uses[closer].iter().map(inside).collect_vec(), BitSet::new());
        while let Some(symbols) = waiting.pop() {
            for &symbol in symbols {
                match symbol {
                    Symbol::Token(token) if self.is_free(token, true, '<') => {
                        self.roles[token] = Some(Role::Continues(closer));
                    }
                    Symbol::Rule(rule) if seen.insert(rule) && self.is_clause(rule, &openers) => {
                        waiting.push_all(
                            self.alternatives[rule].iter().map(|inner| &inner.symbols[..]),
                        );
                    }
                    _ => {}
                }
            }
        }
    }

    /// Whether a rule is like `["else" block]`: it begins with words, and none of them is an opener.
    fn is_clause(&self, rule: RuleId, openers: &TokenSet) -> bool {
        let is_fit = |&first: &Symbol| self.is_word(first) || self.is_helper(first);
        let mut firsts =
            self.alternatives[rule].iter().filter_map(|alternative| alternative.symbols.first());
        (self.is_helper(Symbol::Rule(rule)) || firsts.all(is_fit))
            && !self.can_begin_with(Symbol::Rule(rule), openers)
    }
}

/// How many more openers than closers a rule holds. Only a closing rule can differ from 0.
fn weight_of(rule: RuleId, closing: &[RuleId], weights: &[i64]) -> i64 {
    closing.iter().zip(weights).find(|&(&other, _)| other == rule).map_or(0, |(_, &weight)| weight)
}
