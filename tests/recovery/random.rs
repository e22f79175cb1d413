//! Trees, recovery and completion of any input in any grammar, judged by Earley's recogniser.

use std::collections::BTreeSet;

use rd_cli::{Interpreter, Parser};
use rd_grammar::{Compiled, lower, plan};
use rd_runtime::tree::TokenRole;
use rd_runtime::{Expected, Tree};

use crate::support::annotated;
use crate::support::earley::{Earley, Trees};
use crate::support::grammar::{Grammar, Token, text};
use crate::support::random::{self, Forms};
use crate::support::rng::{Rng, seeds};
use crate::{check_tree, compiler, shape};

/// Stands for the end of the input in a set of tokens.
const END: Token = '$';

/// A random grammar that rd accepts, and its parser.
struct Case<'a> {
    grammar: &'a Grammar,
    parser: Parser<'a>,
    earley: Earley<'a>,
    rng: &'a mut Rng,
    /// What a failure shows.
    name: String,
}

/// Runs the checks on those grammars from `make` that rd accepts.
fn for_each_case(count: u64, make: fn(&mut Rng) -> Grammar, checks: &[fn(&mut Case<'_>)]) {
    let mut checked = 0;
    for seed in seeds(count) {
        let rng = &mut Rng::new(seed);
        let grammar = &make(rng);
        let Some(compiled) = compile(grammar) else { continue };
        let Ok(interpreter) = Interpreter::new(&compiled) else { continue };
        let (parser, name) = (interpreter.first(), format!("seed {seed}\n{grammar}"));
        let mut case = Case { grammar, parser, earley: Earley::new(grammar), rng, name };
        checks.iter().for_each(|check| check(&mut case));
        checked += 1;
    }
    assert!(checked >= count / 5, "only {checked} grammars were accepted");
}

/// Explaining a conflict takes far longer than finding it, so the plan is asked first.
fn compile(grammar: &Grammar) -> Option<Compiled> {
    let parsed = compiler::parse(&grammar.notation("random"));
    let lowered = lower::lower(parsed.file.as_ref()?).ok()?;
    plan::plan(&lowered.grammar).ok().filter(|plan| plan.conflicts.is_empty())?;
    rd_grammar::compile(parsed).into_result().ok()
}

impl Case<'_> {
    /// The beginning of a sentence, with up to so many tokens inserted, deleted or replaced.
    fn damaged(&mut self, mistakes: usize) -> Vec<Token> {
        let length = self.rng.below(24);
        let mut tokens = self.earley.wander(self.rng, length);
        for _ in 0..self.rng.within(0..=mistakes) {
            let start = self.rng.within(0..=tokens.len());
            let end = tokens.len().min(start + self.rng.below(2));
            let new = *self.rng.pick(&self.grammar.tokens());
            tokens.splice(start..end, self.rng.chance(60).then_some(new));
        }
        tokens
    }

    /// Damaged tokens among white space of several kinds and text that is no token.
    fn any_text(&mut self) -> String {
        let mut src = String::from(if self.rng.chance(10) { "\u{feff}" } else { "" });
        for token in self.damaged(4).into_iter().chain([' ']) {
            src += *self.rng.pick(&["", "", " ", " ", " ", "\r\n", " \t"]);
            if self.rng.chance(3) {
                src += *self.rng.pick(&["?", "é", "\u{feff}", "\0", "🦀 ?"]);
            }
            src.push(token);
        }
        src.truncate(src.len() - self.rng.below(2));
        src
    }

    /// The tree of any text, checked against the plain parse.
    fn tree<'t>(&'t self, src: &'t str) -> Tree<'t, u16> {
        let (tree, name) = (self.parser.tree(src), format!("{}{src:?}", self.name));
        check_tree(&tree, src, self.parser.parse(src).err(), &name);
        assert_eq!(tree.errors(), self.parser.errors(src), "{name}");
        tree
    }

    /// What Earley's recogniser allows after `tokens`, which must begin a sentence.
    fn allowed_after(&mut self, tokens: &[Token]) -> BTreeSet<Token> {
        assert_eq!(self.earley.read(tokens), tokens.len(), "{}{tokens:?}", self.name);
        self.earley.next_tokens().into_iter().chain(self.earley.accepts().then_some(END)).collect()
    }
}

fn as_tokens(list: &[Expected]) -> BTreeSet<Token> {
    list.iter().map(|it| it.literal().map_or(END, |text| text.parse().unwrap())).collect()
}

/// The tokens of the input as recovery mended it.
fn repaired(tree: &Tree<'_, u16>) -> Vec<Token> {
    let kept = tree
        .root()
        .tokens()
        .filter(|it| matches!(it.role(), TokenRole::Matched | TokenRole::Missing));
    kept.map(|token| token.name().trim_matches('"').parse().unwrap()).collect()
}

fn any_input_gives_the_tree_of_a_sentence_and_keeps_its_text(case: &mut Case<'_>) {
    for _ in 0..12 {
        let src = case.any_text();
        let tree = case.tree(&src);
        let (tokens, shown) = (repaired(&tree), shape(&tree));
        drop(tree);
        assert!(case.allowed_after(&tokens).contains(&END), "{}{src:?}", case.name);
        let Trees::One(derivation) = case.earley.trees() else { panic!("{}", case.name) };
        assert_eq!(shown, derivation.tree(), "{}{src:?}", case.name);
    }
}

fn completion_lists_what_may_follow_the_beginning_of_a_sentence(case: &mut Case<'_>) {
    let tokens = case.damaged(0);
    for count in 0..=tokens.len() {
        // Whatever follows the offset plays no part.
        let src = format!("{}  {}", text(&tokens[..count]), case.any_text());
        let listed = as_tokens(&case.parser.complete(&src, 2 * count));
        assert_eq!(listed, case.allowed_after(&tokens[..count]), "{}{src:?} {count}", case.name);
    }
}

fn completion_offers_something_at_every_offset_of_any_input(case: &mut Case<'_>) {
    let src = case.any_text();
    for offset in 0..src.len() + 2 {
        assert!(!case.parser.complete(&src, offset).is_empty(), "{}{src:?} {offset}", case.name);
    }
}

fn any_input_is_mended_to_a_sentence(case: &mut Case<'_>) {
    for _ in 0..12 {
        let src = case.any_text();
        let tokens = repaired(&case.tree(&src));
        assert!(case.allowed_after(&tokens).contains(&END), "{}{src:?}", case.name);
    }
}

/// The first alternative that matches wins, so the grammar may allow what the parser does not.
/// A token is therefore judged by whether the parser gets past it.
fn the_list_holds_the_tokens_that_move_the_error_on(case: &mut Case<'_>) {
    for _ in 0..8 {
        let tokens = case.damaged(2);
        let src = text(&tokens);
        let Err(error) = case.parser.parse(&src) else { continue };
        let before = &tokens[..error.span().start.div_ceil(2)];
        let passes = |&token: &Token| match token {
            END => case.parser.parse(&text(before)).is_ok(),
            _ => (case.parser.parse(&text(&[before, &[token]].concat())).err())
                .is_none_or(|later| later.span().start > 2 * before.len()),
        };
        let passing: BTreeSet<Token> =
            case.grammar.tokens().into_iter().chain([END]).filter(passes).collect();
        let listed = as_tokens(error.expected());
        // An attempt that began further back keeps the outcome that it had.
        let is_right =
            if before.len() <= 8 { listed == passing } else { listed.is_superset(&passing) };
        assert!(is_right, "{}{src:?}: {listed:?} for {passing:?}", case.name);
        assert!(listed.is_subset(&case.allowed_after(before)), "{}{src:?}", case.name);
    }
}

#[test]
fn in_grammars_that_need_no_annotation() {
    let checks = [
        any_input_gives_the_tree_of_a_sentence_and_keeps_its_text,
        completion_lists_what_may_follow_the_beginning_of_a_sentence,
        completion_offers_something_at_every_offset_of_any_input,
    ];
    for_each_case(100, |rng| random::plausible(rng, Forms::Bnf, 12), &checks);
    for_each_case(100, |rng| random::plausible(rng, Forms::Ebnf, 12), &checks);
}

#[test]
fn in_grammars_that_backtrack() {
    let checks =
        [any_input_is_mended_to_a_sentence, the_list_holds_the_tokens_that_move_the_error_on];
    for_each_case(100, |rng| annotated::marked(rng, |rule| rule.backtrack = true), &checks);
}

#[test]
fn in_grammars_with_guards() {
    for_each_case(100, annotated::guarded, &[any_input_is_mended_to_a_sentence]);
}
