//! Declares tokens so that they cut the input as ANTLR and Lex do.
//!
//! There the first pattern wins a tie. Here a literal beats a regular expression, and so does the
//! opener of `fenced`. So those two forms are used only where that changes nothing.

use std::collections::BTreeMap;

use rd_grammar::grammar::Pattern;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::plain::plain;
use super::{Nfa, TooLarge, check_size, is_void, literal_text, sets, spell};
use crate::import::model::{Effects, Expr, Grammar, Head, Level, Token};
use crate::import::report::Report;

/// A token of the source.
pub struct Candidate {
    pub head: Head,
    pub hir: Hir,
    /// The literal by which rules may spell it.
    pub spelling: Option<String>,
    /// Its opener and closer, if it nests.
    pub nested: Option<(String, String)>,
    pub effects: Effects,
}

impl Candidate {
    pub fn new(head: Head, hir: Hir) -> Self {
        Self { head, hir, spelling: None, nested: None, effects: Effects::default() }
    }
}

struct Lexicon<'a> {
    candidates: &'a [Candidate],
    /// The automaton of each candidate that is no literal.
    automata: Vec<Option<Nfa>>,
    /// The literal that each candidate is, and whether it ignores case.
    literals: Vec<Option<(String, bool)>>,
    /// The literals of rules that no candidate stands for. They come before all candidates.
    implicit: Vec<String>,
    ignore_case: bool,
}

/// Adds the `candidates`, which are in order of preference, to the tokens of `grammar`.
pub fn declare(grammar: &mut Grammar, candidates: &[Candidate], report: &mut Report<'_>) {
    let mut spelled = BTreeMap::new();
    for (at, candidate) in candidates.iter().enumerate() {
        if let Some(text) = &candidate.spelling {
            spelled.entry(text).or_insert(at);
        }
    }
    let literals: Vec<_> = candidates.iter().map(|it| as_literal(&it.hir)).collect();
    let automaton = |(it, literal): (&Candidate, &Option<_>)| match literal {
        Some(_) => None,
        None => Nfa::new(&it.hir).ok(),
    };
    let lexicon = Lexicon {
        candidates,
        automata: candidates.iter().zip(&literals).map(automaton).collect(),
        literals,
        implicit: grammar.literals().into_iter().filter(|it| !spelled.contains_key(it)).collect(),
        ignore_case: grammar.ignore_case,
    };
    let mut tokens: Vec<Option<Token>> = Vec::new();
    for (at, Candidate { head, .. }) in candidates.iter().enumerate() {
        let token = lexicon.token(at);
        match token {
            Ok(Some(_)) => {}
            Ok(None) => report.lose(head.origin, "a token is left out, since it matches no text"),
            Err(TooLarge) => report.lose(head.origin, TooLarge::MESSAGE),
        }
        tokens.push(token.ok().flatten());
    }
    grammar.rewrite(&mut |expr| {
        let Expr::Literal(text) = expr else { return };
        let Some(&at) = spelled.get(text) else { return };
        let is_same = |it: &Token| !it.effects.skip && it.pattern == Pattern::Literal(text.clone());
        if !tokens[at].as_ref().is_some_and(is_same) {
            *expr = Expr::Name(candidates[at].head.name.clone());
        }
    });
    grammar.tokens.extend(tokens.into_iter().flatten());
    super::shadows::drop_losers(grammar, report);
    rename_twins(grammar);
}

impl Lexicon<'_> {
    fn token(&self, at: usize) -> Result<Option<Token>, TooLarge> {
        let Candidate { head, hir, nested, effects, spelling } = &self.candidates[at];
        let mut ignore_case = false;
        let pattern = if let Some((open, close)) = nested.clone() {
            Pattern::Nested { open, close }
        } else if let Some((text, any_case)) = self.free_literal(at) {
            ignore_case = *any_case && !self.ignore_case;
            Pattern::Literal(spelling.as_ref().unwrap_or(text).clone())
        } else if let Some((open, close)) = as_fence(hir).filter(|it| self.owns_opener(at, it.0)) {
            Pattern::Fenced {
                open: open.into(),
                open_is_regex: false,
                close: close.into(),
                close_is_regex: false,
            }
        } else {
            check_size(hir)?;
            let hir = plain(hir)?;
            if is_void(&hir) {
                return Ok(None);
            }
            let exact = spell(&hir);
            // `[Ii][Ff]` reads badly, but `[A-Za-z]` is fine.
            let folded =
                in_lower_case(&hir).map(|it| spell(&it)).filter(|it| 2 * it.len() < exact.len());
            ignore_case = folded.is_some();
            Pattern::Regex(folded.unwrap_or(exact))
        };
        Ok(Some(Token { head: head.clone(), pattern, ignore_case, effects: effects.clone() }))
    }

    /// The candidates in the mode of this one, but not this one.
    fn rivals(&self, at: usize) -> impl Iterator<Item = usize> {
        let mode = &self.candidates[at].effects.mode;
        (0..self.candidates.len())
            .filter(move |&other| other != at && self.candidates[other].effects.mode == *mode)
    }

    /// The literals of rules that compete with this candidate.
    fn implicit(&self, at: usize) -> impl Iterator<Item = &String> {
        self.implicit.iter().filter(move |_| self.candidates[at].effects.mode.is_none())
    }

    /// The literal that a candidate is, unless something before it matches that text.
    fn free_literal(&self, at: usize) -> Option<&(String, bool)> {
        let literal @ (text, any_case) = self.literals[at].as_ref()?;
        let cases = [text.to_lowercase(), text.to_uppercase()];
        if self.ignore_case && !any_case && cases[0] != cases[1] {
            return None;
        }
        let texts = if *any_case { &cases[..] } else { std::slice::from_ref(text) };
        let is_same = |other: &str, other_case: bool| {
            other == text || ((*any_case || other_case) && other.eq_ignore_ascii_case(text))
        };
        let takes_it = |other: usize| match (&self.literals[other], &self.automata[other]) {
            (Some((other, other_case)), _) => is_same(other, *other_case),
            (_, automaton) => automaton.iter().any(|it| texts.iter().any(|text| it.matches(text))),
        };
        let is_taken = self.implicit(at).any(|other| is_same(other, self.ignore_case))
            || self.rivals(at).take_while(|&other| other < at).any(takes_it);
        (!is_taken).then_some(literal)
    }

    fn owns_opener(&self, at: usize, open: &str) -> bool {
        let shares_it = |other: usize| match (&self.literals[other], &self.automata[other]) {
            (Some((text, _)), _) => text.starts_with(open),
            (_, automaton) => automaton.iter().any(|it| it.may_start_with(open)),
        };
        !self.implicit(at).any(|text| text.starts_with(open)) && !self.rivals(at).any(shares_it)
    }
}

/// The one text that a pattern matches, and whether it does so in any letter case.
fn as_literal(hir: &Hir) -> Option<(String, bool)> {
    if let Some(text) = literal_text(hir) {
        return Some((text.to_owned(), false));
    }
    let parts = match hir.kind() {
        HirKind::Concat(parts) => parts,
        _ => std::slice::from_ref(hir),
    };
    let mut characters: Vec<ClassUnicode> = Vec::new();
    for part in parts {
        match literal_text(part) {
            Some(text) => characters.extend(text.chars().map(sets::one)),
            None => characters.push(sets::of(part)?),
        }
    }
    let letter = |set: &ClassUnicode| {
        let last = set.ranges().last()?.end();
        (sets::in_any_case(&sets::one(last)) == *set).then_some(last)
    };
    Some((characters.iter().map(letter).collect::<Option<_>>()?, true))
}

/// A pattern without its capitals, if it treats both cases alike.
fn in_lower_case(hir: &Hir) -> Option<Hir> {
    let parts = || hir.kind().subs().iter().map(in_lower_case).collect::<Option<Vec<_>>>();
    match hir.kind() {
        HirKind::Literal(_) => Some(hir.clone()).filter(|it| {
            literal_text(it).is_some_and(|text| text.to_lowercase() == text.to_uppercase())
        }),
        HirKind::Class(_) => {
            let mut set = sets::of(hir).filter(|set| sets::in_any_case(set) == *set)?;
            if !sets::contains(&set, char::MAX) {
                set.difference(&sets::range('A'.into(), 'Z'.into()));
            }
            Some(sets::pattern(set))
        }
        HirKind::Repetition(it) => Some(Hir::repetition(it.with(in_lower_case(&it.sub)?))),
        HirKind::Alternation(_) => parts().map(Hir::alternation),
        HirKind::Concat(_) | HirKind::Capture(_) => parts().map(Hir::concat),
        HirKind::Empty | HirKind::Look(_) => Some(hir.clone()),
    }
}

/// The opener and closer of `open .*? close`. A closer of one character reads better as a class.
fn as_fence(hir: &Hir) -> Option<(&str, &str)> {
    let HirKind::Concat(parts) = hir.kind() else { return None };
    let [open, body, close] = &parts[..] else { return None };
    let anything = super::repeat(sets::pattern(sets::all()), 0, None, false);
    let close = literal_text(close).filter(|it| it.chars().count() > 1 && *body == anything)?;
    Some((literal_text(open)?, close))
}

/// A mode declares a name once. Further patterns of a token get names of their own, and rules
/// take any of them. They share its precedence.
fn rename_twins(grammar: &mut Grammar) {
    let mut counts = BTreeMap::new();
    let mut twins: BTreeMap<String, Vec<Vec<Expr>>> = BTreeMap::new();
    for Token { head, effects, .. } in grammar.tokens.iter_mut().filter(|it| !it.effects.skip) {
        let count = counts.entry((head.name.clone(), effects.mode.clone())).or_insert(0);
        *count += 1;
        if *count > 1 {
            let first = vec![vec![Expr::Name(head.name.clone())]];
            let options = twins.entry(head.name.clone()).or_insert(first);
            head.name = format!("{} {}", head.name, options.len() + 1);
            options.push(vec![Expr::Name(head.name.clone())]);
        }
    }
    grammar.rewrite(&mut |expr| {
        if let Some(options) = expr.name().and_then(|name| twins.get(name)) {
            *expr = Expr::Choice(options.clone());
        }
    });
    for Level { operators, .. } in &mut grammar.precedence {
        let options = operators.iter().filter_map(|it| twins.get(it.name()?));
        let further: Vec<Expr> = options.flat_map(|it| it[1..].concat()).collect();
        operators.extend(further);
    }
}
