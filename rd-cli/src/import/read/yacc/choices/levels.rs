//! From `%left` and `%prec` to our table.
//!
//! Yacc compares the precedence of an alternative with that of the next token. For operators we do the same: the
//! minimum precedence of an operand plays the part of the first, and the level of the next operator that of the second.
//! Where either has no precedence Yacc shifts, as if the alternative were loosest or the token tightest.
//!
//! What is an operator, and which alternatives need a `#[level]`, is asked of the compiler itself: it
//! lowers a sketch of the grammar, in which rule 3 is `r3` and token 5 is `T5`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use rd_grammar::analyse::{Analysis, Guards};
use rd_grammar::grammar::{
    AlternativeId, Level, ProductionId, RuleId, RuleKind, Symbol, TokenId, TokenSet,
};
use rd_grammar::lower::Lowered;
use rd_grammar::source::Source;
use rd_grammar::syntax::ast::Fixity;
use rd_grammar::util::{BitSet, Id};

use super::Differences;
use super::lalr::Automaton;
use super::numbered::Numbered;
use crate::import::model::{self, Expr};

/// The name of the level of alternatives that have no precedence.
const LOOSEST: &str = "loosest";

/// Our table, and what it makes of each production.
#[derive(Default)]
pub struct Table {
    pub operators: BTreeMap<ProductionId, Operator>,
    lines: Vec<Line>,
    /// The `#[level]` of each production that has one.
    marks: BTreeMap<ProductionId, Entry>,
}

/// A token, or else [`LOOSEST`].
type Entry = Option<TokenId>;

struct Line {
    fixity: Fixity,
    entries: Vec<Entry>,
}

/// A production that begins or ends with an operand.
#[derive(Default)]
pub struct Operator {
    pub operand: Option<RuleId>,
    has_left: bool,
    has_right: bool,
    /// The level by which it is taken, for each token that can come after its left operand.
    pub taken: BTreeMap<TokenId, Level>,
    /// The minimum precedence of each operand that has one, by its position.
    pub min_precedences: BTreeMap<usize, Level>,
    pub unchained: Option<Level>,
    /// The minimum precedence and `nonassoc` level of its last operand, for each class of its signs.
    bounds: BTreeSet<(Option<Level>, Option<Level>)>,
    /// The tokens at which a rule for overlapping operators applies, which Yacc does not have.
    overlaps: TokenSet,
}

impl Table {
    pub fn new(
        numbered: &Numbered,
        automaton: &Automaton,
        kept: &BitSet<ProductionId>,
        differences: &mut Differences,
    ) -> Self {
        let mut table = Self::default();
        table.consult(numbered, kept);
        let operands = |is_wanted: fn(&Operator) -> bool| -> BTreeSet<Option<RuleId>> {
            table
                .operators
                .values()
                .filter(|operator| is_wanted(operator))
                .map(|operator| operator.operand)
                .collect()
        };
        let contested =
            &operands(|operator| operator.has_left) & &operands(|operator| operator.has_right);
        let competing: Vec<ProductionId> = table
            .operators
            .iter()
            .filter(|(_, operator)| contested.contains(&operator.operand))
            .map(|(id, _)| *id)
            .collect();
        if competing.is_empty() {
            return Self::default();
        }
        table.lines = table.all_lines(numbered, &competing);
        let mut unused = table.consult(numbered, kept);
        // First only the operators that came out wrong get a `#[level]`. But an unmarked operator can stop its entry
        // from applying to a marked one, so if some are still wrong, all get one.
        for marks_all in [false, true] {
            let is_wrong = |id: &&ProductionId| !table.is_as_wanted(numbered, **id);
            let wrong: Vec<ProductionId> = competing.iter().filter(is_wrong).copied().collect();
            if wrong.is_empty() {
                break;
            }
            let has_level = |(_, operator): &(&ProductionId, &Operator)| {
                !operator.taken.is_empty() || !operator.min_precedences.is_empty()
            };
            let levelled = table
                .operators
                .iter()
                .filter(|entry| marks_all && has_level(entry))
                .map(|(id, _)| *id);
            let marks: Vec<_> = levelled.chain(wrong).map(|id| (id, mark(numbered, id))).collect();
            table.marks.extend(marks);
            unused = table.consult(numbered, kept);
        }
        table
            .lines
            .iter_mut()
            .for_each(|line| line.entries.retain(|entry| !unused.contains(&spell(*entry))));
        table.find_excess(numbered, automaton, differences);
        table
    }

    /// Puts the table into a grammar whose alternatives are still those of the source.
    pub fn write(&self, numbered: &Numbered, grammar: &mut model::Grammar) {
        let is_free = |name: &String| {
            !numbered.tokens.contains(&Expr::Name(name.clone()))
                && grammar.rules.iter().all(|rule| rule.head.name != *name)
        };
        let loosest =
            (0..).map(|count: usize| LOOSEST.to_owned() + &"_".repeat(count)).find(is_free);
        let expr = |entry: &Entry| {
            entry.map_or(Expr::Name(loosest.clone().unwrap_or_default()), |token| {
                numbered.tokens[token].clone()
            })
        };
        let lines = self.lines.iter().filter(|line| !line.entries.is_empty());
        let level = |line: &Line| model::Level {
            fixity: line.fixity,
            operators: line.entries.iter().map(expr).collect(),
        };
        grammar.precedence = lines.map(level).collect();
        for id in numbered.sources.ids().filter(|&id| !numbered.is_made(id)) {
            let source = numbered.sources[id];
            grammar.rules[source.rule].alternatives[source.alternative].level =
                self.marks.get(&id).map(expr);
        }
    }

    /// Yacc's lines, between one for alternatives and one for tokens that have no precedence.
    fn all_lines(&self, numbered: &Numbered, competing: &[ProductionId]) -> Vec<Line> {
        let (mut after_operand, mut first_tokens) = (BTreeSet::new(), TokenSet::new());
        for &id in competing.iter().filter(|id| self.operators[id].has_left) {
            let tokens = first_tokens_of(numbered, id);
            after_operand.extend(tokens.iter().map(Some).chain([mark(numbered, id)]));
            first_tokens.add_all(&tokens);
        }
        let on = |line: Option<usize>| {
            numbered
                .tokens
                .ids()
                .filter(move |&token| numbered.token_lines[token] == line && token != TokenId::END)
        };
        let mut lines = vec![Line { fixity: Fixity::Prefix, entries: vec![None] }];
        let line = |(at, &fixity): (usize, &Fixity)| Line {
            fixity,
            entries: on(Some(at)).map(Some).collect(),
        };
        lines.extend(numbered.lines.iter().enumerate().map(line));
        let entries = on(None).filter(|&token| first_tokens.contains(token)).map(Some).collect();
        lines.push(Line { fixity: Fixity::Right, entries });
        // Between equals on a line of `%precedence`, Yacc shifts.
        for line in lines.iter_mut().filter(|line| line.fixity == Fixity::Prefix) {
            if line.entries.iter().any(|entry| after_operand.contains(entry)) {
                line.fixity = Fixity::Right;
            }
        }
        lines
    }

    fn is_as_wanted(&self, numbered: &Numbered, id: ProductionId) -> bool {
        let (operator, last) = (&self.operators[&id], numbered.body(id).len() - 1);
        let level =
            |line: Option<usize>, otherwise: usize| line.map_or(otherwise, |index| index + 2);
        let own = level(numbered.line_of(id), 1);
        let min_precedence = own
            + usize::from(matches!(self.lines[own - 1].fixity, Fixity::Left | Fixity::Nonassoc));
        let is_unchained = self.lines[own - 1].fixity == Fixity::Nonassoc;
        let is_bounded = operator.min_precedences.get(&last).map(|&bound| usize::from(bound))
            == Some(min_precedence)
            && operator.unchained.is_some() == is_unchained
            && operator.bounds.len() == 1;
        let is_taken = |token: TokenId| {
            operator.taken.get(&token).map(|&level| usize::from(level))
                == Some(level(numbered.token_lines[token], self.lines.len()))
        };
        (is_bounded || !operator.has_right)
            && (!operator.has_left || first_tokens_of(numbered, id).iter().all(is_taken))
    }

    /// Finds the moves that the table rules out and Yacc makes.
    fn find_excess(
        &self,
        numbered: &Numbered,
        automaton: &Automaton,
        differences: &mut Differences,
    ) {
        for state in automaton.states.iter().filter(|state| state.is_reached) {
            let operators = || {
                state
                    .kernel
                    .iter()
                    .filter_map(|item| Some((item, self.operators.get(&item.production)?)))
            };
            for (item, operator) in operators() {
                let Some(&min_precedence) =
                    item.dot.checked_sub(1).and_then(|last| operator.min_precedences.get(&last))
                else {
                    continue;
                };
                let made = |is_wanted: &dyn Fn(ProductionId) -> bool, token: TokenId| {
                    state.reductions.iter().any(|reduction| {
                        is_wanted(reduction.production) && reduction.made.contains(token)
                    })
                };
                let rivals = operators().filter(|(rival_item, rival)| {
                    rival_item.dot == 1 && rival.operand == operator.operand
                });
                for (&token, &level) in rivals.flat_map(|(_, rival)| &rival.taken) {
                    let goes_on = state.after_resolved(Symbol::Token(token)).is_some()
                        || made(&|id| numbered.body(id).is_empty(), token);
                    let stops = made(&|id| id == item.production, token);
                    if (level < min_precedence && goes_on)
                        || (stops && (level >= min_precedence || Some(level) == operator.unchained))
                    {
                        differences.entry(item.production).or_default().insert(token);
                    }
                }
            }
        }
        for (&id, operator) in
            self.operators.iter().filter(|(_, operator)| !operator.overlaps.is_empty())
        {
            differences.entry(id).or_default().add_all(&operator.overlaps);
        }
    }

    /// Lowers the grammar with the table as it stands. Returns the entries that are not used.
    fn consult(&mut self, numbered: &Numbered, kept: &BitSet<ProductionId>) -> BTreeSet<String> {
        let (text, order) = self.sketch(numbered, kept);
        let file = rd_grammar::syntax::parse_text(Source::new("", &text), Path::new("")).file;
        let Some(lowered) = file.and_then(|file| rd_grammar::lower::lower(&file).ok()) else {
            return BTreeSet::new();
        };
        self.operators = read_operators(numbered, &lowered, &order);
        lowered.unused_operators.iter().map(|entry| entry.text().value.clone()).collect()
    }

    /// The text of the sketch, and the productions of each of its rules.
    fn sketch(
        &self,
        numbered: &Numbered,
        kept: &BitSet<ProductionId>,
    ) -> (String, Vec<Vec<ProductionId>>) {
        let (mut text, mut order) = ("mod sketch;\nprecedence {".to_owned(), Vec::new());
        for (at, line) in self.lines.iter().enumerate() {
            let entries: Vec<String> = line.entries.iter().map(|&entry| spell(entry)).collect();
            // The unused name `line3` keeps a line with no entries in the table, so that later levels keep their
            // numbers.
            let _ = writeln!(text, "{} line{at} {};", line.fixity.word(), entries.join(" "));
        }
        text += "}\n";
        for token in numbered.tokens.ids() {
            let _ = writeln!(text, "token {0} = \"{0}\";", spell(Some(token)));
        }
        for (rule, written) in numbered.grammar.rules.entries() {
            let is_written = |id: &ProductionId| kept.contains(*id) && !numbered.is_made(*id);
            let productions: Vec<ProductionId> =
                written.productions.iter().copied().filter(is_written).collect();
            let alternative = |id: &ProductionId| {
                let mark = self.marks.get(id).map(|&entry| format!("#[level({})]", spell(entry)));
                let symbols = sketched(numbered, *id).map(|at| match numbered.body(*id)[at] {
                    Symbol::Token(token) => spell(Some(token)),
                    other => format!("r{}", other.rule().map_or(0, Id::index)),
                });
                let words: Vec<String> = mark.into_iter().chain(symbols).collect();
                if words.is_empty() { "empty".to_owned() } else { words.join(" ") }
            };
            if !productions.is_empty() {
                let alternatives: Vec<String> = productions.iter().map(alternative).collect();
                let _ = writeln!(text, "pub r{} ::= {};", rule.index(), alternatives.join("\n| "));
                order.push(productions);
            }
        }
        (text, order)
    }
}

fn spell(entry: Entry) -> String {
    entry.map_or(LOOSEST.to_owned(), |token| format!("T{}", token.index()))
}

/// The entry that has the precedence of a production.
fn mark(numbered: &Numbered, id: ProductionId) -> Entry {
    numbered.line_of(id).and(numbered.sources[id].precedence).filter(|&token| token != TokenId::END)
}

/// The positions of the symbols of a production that take input.
fn sketched(numbered: &Numbered, id: ProductionId) -> impl Iterator<Item = usize> {
    let body = numbered.body(id);
    (0..body.len())
        .filter(|&at| !numbered.is_action(body[at]) && body[at] != Symbol::Token(TokenId::END))
}

fn first_tokens_of(numbered: &Numbered, id: ProductionId) -> TokenSet {
    let after_left = sketched(numbered, id).next().map_or(0, |at| at + 1);
    numbered.analysis.first_of(&numbered.body(id)[after_left..])
}

/// What the compiler has made of the sketch, in the numbers of the grammar.
fn read_operators(
    numbered: &Numbered,
    lowered: &Lowered,
    order: &[Vec<ProductionId>],
) -> BTreeMap<ProductionId, Operator> {
    let grammar = &lowered.grammar;
    let mut rests: Vec<_> = order.iter().map(|ids| ids.iter().copied()).collect();
    let ours: BTreeMap<AlternativeId, ProductionId> = grammar
        .alternatives
        .entries()
        .filter_map(|(id, alternative)| Some((id, rests[alternative.node?.index()].next()?)))
        .collect();
    let our_rule = |rule: RuleId| Some(numbered.head(order[grammar.rules[rule].owner.index()][0]));
    let our_token = |token: TokenId| {
        Some(TokenId::new(grammar.vocabulary.tokens[token].spelling.get(1..)?.parse().ok()?))
    };
    let (mut operators, analysis) =
        (BTreeMap::<_, Operator>::new(), Analysis::new(grammar, Guards::Empty));
    for found in &grammar.operators {
        let operator = Operator {
            operand: our_rule(found.operand),
            has_left: found.has_left,
            has_right: found.has_right,
            ..Operator::default()
        };
        operators.insert(ours[&found.alternative], operator);
    }
    for production in grammar.live_productions() {
        let Some(alternative) = production.alternative() else { continue };
        let (id, written, symbols) =
            (ours[&alternative], &grammar.alternatives[alternative], &production.symbols);
        // A copy of the rule holds the same operators again.
        if production.rule != written.rule {
            continue;
        }
        if let Some(operator) = operators.get_mut(&id) {
            operator.bounds.insert((
                production.min_precedence(),
                production.binding.and_then(|binding| binding.unchained()),
            ));
        }
        if production.unit().is_some()
            || (production.binding.is_none()
                && production.inner_min_precedences.is_empty()
                && *symbols == written.symbols)
        {
            continue;
        }
        let operator: &mut Operator = operators.entry(id).or_default();
        for (at, position) in sketched(numbered, id).enumerate() {
            if let Some(min_precedence) = production.min_precedence_at(at) {
                operator.min_precedences.insert(position, min_precedence);
                operator.operand = operator.operand.or(symbols[at].rule().and_then(our_rule));
            }
            let is_copy = |rule: RuleId| {
                grammar.rules[rule].kind == RuleKind::Written && symbols[at] != written.symbols[at]
            };
            if let (Some(true), Some(&Symbol::Token(closer))) =
                (symbols[at].rule().map(is_copy), symbols.get(at + 1))
            {
                operator.overlaps.add_all(&our_token(closer).into_iter().collect());
            }
        }
        operator.overlaps.add_all(&production.leaves.iter().filter_map(our_token).collect());
        if let Some(binding) = production.binding {
            operator.unchained = binding.unchained();
            let tokens = analysis.first_of(&symbols[1..]);
            let taken = tokens.iter().filter_map(our_token).filter(|_| operator.has_left);
            let taken: Vec<_> = taken.map(|token| (token, binding.level)).collect();
            operator.taken.extend(taken);
        }
    }
    operators
}
