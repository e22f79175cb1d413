//! The plan of each accepted grammar, run by the interpreter, does what the model says.

use rd_cli::{Interpreter, Parser};
use rd_grammar::Compiled;
use rd_grammar::grammar::AlternativeId;
use rd_grammar::lower::Value;
use rd_runtime::{Error, ErrorKind, Expected};

use crate::failures::{catching_panics, for_each_seed};
use crate::families::{Family, compile};
use crate::inputs::inputs;
use crate::model::{Model, Names, Parse, Verdict, count_before, start};
use crate::refusals;
use crate::support::earley::Earley;
use crate::support::grammar::{Grammar, Token, text};
use crate::support::rng::Rng;
use crate::support::shrink::shrink;

#[test]
fn bnf() {
    check_family(Family::Bnf, 300, 60);
}

#[test]
fn ebnf() {
    check_family(Family::Ebnf, 300, 55);
}

#[test]
fn no_ambiguous_grammar_is_accepted() {
    check_family(Family::Unscreened, 50, 20);
}

#[test]
fn operators() {
    check_family(Family::Operators, 30, 100);
}

#[test]
fn tables_on_any_grammar() {
    check_family(Family::Table, 50, 35);
}

#[test]
fn the_dangling_else() {
    check_family(Family::Dangling, 40, 75);
}

#[test]
fn greedy() {
    check_family(Family::Greedy, 40, 60);
}

#[test]
fn guards() {
    check_family(Family::Guards, 80, 20);
}

#[test]
fn backtrack() {
    check_family(Family::Backtrack, 40, 70);
}

#[test]
fn greedy_changes_nothing_in_a_grammar_that_does_not_need_it() {
    check_family(Family::IdleGreedy, 50, 55);
}

#[test]
fn greedy_shifts_as_yacc_does() {
    check_family(Family::PaddedGreedy, 30, 30);
}

#[test]
fn backtrack_chooses_as_a_peg_does() {
    check_family(Family::PaddedBacktrack, 16, 70);
}

#[test]
fn ordered() {
    check_family(Family::Ordered, 200, 80);
}

#[test]
fn ordered_rules() {
    check_family(Family::OrderedRules, 60, 40);
}

#[test]
fn ordered_with_guards() {
    check_family(Family::OrderedGuards, 80, 40);
}

#[test]
fn soft_and_split() {
    check_family(Family::SoftAndSplit, 80, 50);
}

#[test]
fn ordered_with_soft_and_split() {
    check_family(Family::OrderedSoftAndSplit, 60, 50);
}

/// How many inputs met each kind of verdict.
#[derive(Debug, Default)]
pub struct Tally {
    accepted: usize,
    /// Accepted inputs with several trees.
    ambiguous: usize,
    rejected: usize,
    /// Rejected inputs that are sentences, were it not for guards and commitments.
    lost: usize,
    /// Inputs for which the model has no exact answer.
    open: usize,
}

/// Checks the family's grammars, of which rd must accept at least `percent` in a hundred.
fn check_family(family: Family, usual: u64, percent: u64) {
    let (mut accepted, mut tally) = (0, Tally::default());
    let tried = for_each_seed(usual, |seed| {
        let bare = family.grammar(seed);
        if let Ok(is_accepted) = check(&family.finish(&bare, seed), family, seed, &mut tally) {
            accepted += u64::from(is_accepted);
            return Ok(());
        }
        let fault = |it: &Grammar| check(it, family, seed, &mut Tally::default()).err();
        let needs_actions = family.is_padded() || fault(&bare).is_none();
        let finish =
            |it: &Grammar| if needs_actions { family.finish(it, seed) } else { it.clone() };
        let small = shrink(bare, |it| family.admits(it) && fault(&finish(it)).is_some());
        let shown = if family.is_padded() { small.clone() } else { finish(&small) };
        Err((shown.notation("random"), fault(&finish(&small)).unwrap()))
    });
    println!("{family:?}: {accepted} of {tried} grammars accepted, {tally:?}");
    assert!(tried < usual || accepted * 100 >= tried * percent, "too few grammars were accepted");
    assert!(tried < usual || tally.accepted as u64 >= accepted, "too few inputs were accepted");
}

/// Whether the grammar is accepted, and judged.
pub fn check(
    grammar: &Grammar,
    family: Family,
    seed: u64,
    tally: &mut Tally,
) -> Result<bool, String> {
    catching_panics(|| {
        let mut outcome = compile(grammar);
        if grammar.tokens().is_empty() {
            return Ok(false);
        }
        // Too few grammars of the batch that rustc compiles are rewritten, so the code of all such is written.
        if outcome.compiled().is_some_and(|it| !it.plan.rewrites.is_empty()) {
            rd_grammar::generate(&mut outcome);
        }
        refusals::check(grammar, &outcome)?;
        let compiled = outcome.compiled().filter(|_| family.is_judged(grammar, &outcome));
        let Some(compiled) = compiled else { return Ok(false) };
        let Ok(interpreter) = Interpreter::new(compiled) else { return Ok(false) };
        let (model, earley) = (Model::new(grammar, family), Earley::new(grammar));
        let mut run = Run { compiled, parser: interpreter.first(), model, earley, tally };
        for input in inputs(grammar, &mut Rng::new(seed), 12, 8) {
            run.check(&input).map_err(|fault| format!("`{}`: {fault}", text(&input)))?;
        }
        Ok(true)
    })
}

/// A parser beside its model.
struct Run<'a> {
    compiled: &'a Compiled,
    parser: Parser<'a>,
    model: Model<'a>,
    /// Only for the tally.
    earley: Earley<'a>,
    tally: &'a mut Tally,
}

impl Run<'_> {
    fn check(&mut self, input: &[Token]) -> Result<(), String> {
        let (verdict, src) = (self.model.parse(input)?, text(input));
        self.count(input, &verdict);
        let shown = |parses: &[Parse<'_>]| -> Vec<_> {
            parses.iter().map(|it| (it.tree.tree(), it.tree.actions())).collect()
        };
        let found = self.parser.reductions(&src).map(|reductions| {
            let actions = reductions.into_iter().filter_map(|it| action_id(self.compiled, it));
            (self.parser.tree(&src).to_string(), actions.collect())
        });
        match (verdict, found) {
            (Verdict::Unknown, Err(error)) if self.model.is_context_free() => {
                Err(format!("{error}, but it is a sentence"))
            }
            (Verdict::Unknown, _) => Ok(()),
            (Verdict::Reject(offset), Err(error)) => self.check_error(input, offset, &error),
            (Verdict::Reject(offset), Ok(found)) => {
                Err(format!("it gives {found:?}, not an error at byte {offset}"))
            }
            (Verdict::Open(_), Err(error)) => self.check_possible_error(input, &error),
            (Verdict::Accept(parses) | Verdict::Open(parses), found) => {
                if !found.as_ref().is_ok_and(|found| shown(&parses).contains(found)) {
                    return Err(format!("it gives {found:?}, not one of {:?}", shown(&parses)));
                }
                self.check_completion(input)
            }
        }
    }

    fn count(&mut self, input: &[Token], verdict: &Verdict<'_>) {
        let trees =
            if self.earley.read(input) == input.len() { self.earley.count_trees() } else { 0 };
        let Tally { accepted, ambiguous, rejected, lost, open } = self.tally;
        match verdict {
            Verdict::Accept(parses) if parses.len() == 1 => {
                (*accepted, *ambiguous) = (*accepted + 1, *ambiguous + usize::from(trees > 1))
            }
            Verdict::Reject(_) => (*rejected, *lost) = (*rejected + 1, *lost + trees.min(1)),
            _ => *open += 1,
        }
    }

    fn check_error(&mut self, input: &[Token], offset: usize, error: &Error) -> Result<(), String> {
        let found = error.span().start;
        let is_foreseen =
            found < offset && self.model.is_dead_end(&input[..count_before(input, found + 1)]);
        let offset = if is_foreseen { found } else { offset };
        if self.model.has_nested_guards() && found >= offset {
            return self.check_possible_error(input, error);
        }
        if (error.kind(), found) != (ErrorKind::Syntax, offset) {
            return Err(format!("{error:?}, but the error is at byte {offset}"));
        }
        self.check_list(input, offset, error.expected())
            .map_err(|it| format!("{error:?}: {it}"))?;
        // The last token may be the beginning of a longer one, so it can go either way.
        let is_at_end = offset == text(input).len();
        let is_at_last = !is_at_end && offset >= start(input, input.len() - 1);
        if !is_at_last && error.is_incomplete() != is_at_end {
            return Err(format!("{error:?} has is_incomplete() = {}", error.is_incomplete()));
        }
        if is_at_end { self.check_completion(input) } else { Ok(()) }
    }

    /// The error stands no later than Earley's, and lists nothing that no sentence has there.
    fn check_possible_error(&mut self, input: &[Token], error: &Error) -> Result<(), String> {
        let possible = self.model.possible(input, error.span().start);
        let is_possible = names(error.expected()).iter().all(|it| possible.contains(it));
        if error.kind() == ErrorKind::Syntax && !possible.is_empty() && is_possible {
            return Ok(());
        }
        Err(format!("{error:?}, but what can follow is {possible:?}"))
    }

    /// Checks what is offered after the beginning of a sentence.
    fn check_completion(&mut self, input: &[Token]) -> Result<(), String> {
        if !self.model.is_context_free() {
            return Ok(());
        }
        let src = text(input) + " ";
        let offered = self.parser.complete(&src, src.len());
        self.check_list(input, src.len() - 1, &offered).map_err(|it| format!("completion: {it}"))
    }

    fn check_list(
        &mut self,
        input: &[Token],
        offset: usize,
        list: &[Expected],
    ) -> Result<(), String> {
        let (listed, (least, most)) = (names(list), self.model.expected(input, offset));
        let is_complete =
            least.difference(&listed).all(|it| self.model.leads_nowhere(input, offset, it));
        if listed.len() == list.len() && is_complete && listed.is_subset(&most) {
            return Ok(());
        }
        Err(format!("it lists {listed:?}, but what can follow is {least:?}, or at most {most:?}"))
    }
}

fn names(tokens: &[Expected]) -> Names {
    tokens.iter().map(ToString::to_string).collect()
}

/// The number in the alternative's `act(log, 7, …)`.
fn action_id(compiled: &Compiled, alternative: AlternativeId) -> Option<usize> {
    let Value::Action(action) = &compiled.lowered.code.values[alternative] else { return None };
    action.block.to_string().split(',').nth(1)?.trim().parse().ok()
}
