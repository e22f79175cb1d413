//! Runs a grammar without compiling it, on the machine that generated parsers carry.

use std::fmt;
use std::num::NonZeroUsize;

use rd_grammar::Compiled;
use rd_grammar::grammar::{AlternativeId, ProductionId, Test};
use rd_grammar::program::{Tables, encode};
use rd_grammar::program::{TreeLayout, layout};
use rd_grammar::views::Textbook;
use rd_runtime::__private::lex::Reader;
use rd_runtime::__private::{Cache, Job, Layout, Lexeme, Limits, Program, Task, Unfinished};
use rd_runtime::{Error, Expected, TraceRow, Tree};

/// A grammar that is ready to run. Its actions are left out.
pub struct Interpreter<'g> {
    compiled: &'g Compiled,
    tables: Tables,
    layout: TreeLayout,
    cache: Cache,
}

impl fmt::Debug for Interpreter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Interpreter").finish_non_exhaustive()
    }
}

/// Why only the macro can run a grammar: what it accepts depends on Rust code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NeedsRust {
    /// Its tokens come from an `extern` lexer.
    ExternTokens,
    /// A function reads the token of this name, or else some trivia.
    TokenFunction(Option<String>),
    /// It has a guard `&{ … }`.
    Condition,
}

impl fmt::Display for NeedsRust {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("only the `grammar!` macro can run this grammar, because ")?;
        match self {
            Self::ExternTokens => write!(formatter, "its `extern` tokens come from Rust code"),
            Self::TokenFunction(Some(name)) => write!(formatter, "a Rust function reads {name}"),
            Self::TokenFunction(None) => write!(formatter, "a Rust function reads its trivia"),
            Self::Condition => write!(formatter, "a guard `&{{ … }}` tests a Rust condition"),
        }
    }
}

impl std::error::Error for NeedsRust {}

impl<'g> Interpreter<'g> {
    /// Prepares a grammar that has no conflict.
    pub fn new(compiled: &'g Compiled) -> Result<Self, NeedsRust> {
        let grammar = &compiled.plan.grammar;
        let vocabulary = &grammar.vocabulary;
        if vocabulary.external {
            return Err(NeedsRust::ExternTokens);
        }
        if let Some(pattern) = vocabulary.patterns.iter().find(|pattern| pattern.extended) {
            let name = pattern.token.map(|token| vocabulary.tokens[token].spelling.clone());
            return Err(NeedsRust::TokenFunction(name));
        }
        if grammar
            .guards
            .iter()
            .flat_map(|guard| &guard.tests)
            .any(|test| matches!(test, Test::Rust(_)))
        {
            return Err(NeedsRust::Condition);
        }
        let cache = Cache::new();
        Ok(Self { compiled, tables: encode(&compiled.plan), layout: layout(grammar), cache })
    }

    /// The parser of the first entry rule.
    pub fn first(&self) -> Parser<'_> {
        self.parser(0)
    }

    /// The parser of the entry rule with this name.
    pub fn entry(&self, name: &str) -> Option<Parser<'_>> {
        let grammar = &self.compiled.plan.grammar;
        let entry =
            grammar.entries.iter().position(|entry| grammar.nodes[entry.node].name == name)?;
        Some(self.parser(entry))
    }

    fn parser(&self, entry: usize) -> Parser<'_> {
        Parser { interpreter: self, entry, limits: Limits::DEFAULT }
    }
}

/// An entry rule of an [`Interpreter`]. Its methods do what those of a generated parser do.
#[derive(Clone, Copy, Debug)]
pub struct Parser<'a> {
    interpreter: &'a Interpreter<'a>,
    entry: usize,
    limits: Limits,
}

impl<'a> Parser<'a> {
    /// Sets how many calls of recursive rules may be open at once.
    #[must_use]
    pub fn nesting_limit(self, nesting: usize) -> Self {
        Self { limits: Limits { nesting, ..self.limits }, ..self }
    }

    /// Sets how many steps reading ahead may take for each token of the input.
    #[must_use]
    pub fn read_ahead_limit(self, read_ahead: usize) -> Self {
        Self { limits: Limits { read_ahead, ..self.limits }, ..self }
    }

    /// Sets the error at which an input is given up. The default is the 100th.
    #[must_use]
    pub fn max_errors(self, errors: NonZeroUsize) -> Self {
        Self { limits: Limits { errors: errors.get(), ..self.limits }, ..self }
    }

    /// Parses the whole of `src`.
    pub fn parse(&self, src: &str) -> Result<(), Error> {
        self.with_job(src, |job| job.parse(&mut no_conditions, &mut |_| {}))
    }

    /// The alternatives of a parse, in the order in which their actions would run. Those that
    /// stand for groups, options and repetitions are among them.
    pub fn reductions(&self, src: &str) -> Result<Vec<AlternativeId>, Error> {
        let productions = &self.interpreter.compiled.plan.grammar.productions;
        let mut alternatives = Vec::new();
        let reduced = &mut |production| {
            let build = &productions[ProductionId(production)].build;
            alternatives.extend(build.iter().flat_map(|build| build.alternatives()));
        };
        self.with_job(src, |job| job.parse(&mut no_conditions, reduced))?;
        Ok(alternatives)
    }

    /// Every error in `src`.
    pub fn errors(&self, src: &str) -> Vec<Error> {
        self.with_job(src, |job| job.recover(&mut no_conditions).errors)
    }

    /// The tree of `src`. The kind of a node is the position of its rule in the grammar.
    pub fn tree<'t>(&self, src: &'t str) -> Tree<'t, u16>
    where
        'a: 't,
    {
        let TreeLayout { shapes, parts, rules, tokens, has_leaves, labels } =
            &self.interpreter.layout;
        let layout = Layout { shapes, parts, rules, tokens, has_leaves: *has_leaves, labels };
        let root = self.interpreter.compiled.plan.grammar.entries[self.entry].node.0 as u16;
        self.with_job(src, |job| {
            job.tree(src, layout, |node| node, root, Unfinished::NONE, &mut no_conditions)
        })
    }

    /// The tokens that may stand at a byte offset.
    pub fn complete(&self, src: &str, offset: usize) -> Vec<Expected> {
        self.with_job(src, |job| job.complete(offset, &mut no_conditions))
    }

    /// Parses the whole of `src`, and hands `print` a row for each thing that the parser does.
    pub fn trace(&self, src: &str, mut print: impl FnMut(TraceRow<'_>)) -> Result<(), Error> {
        let plan = &self.interpreter.compiled.plan;
        let (table, result) = (Textbook::new(plan).trace_table(plan), self.parse(src));
        let error = result.as_ref().err();
        self.with_job(src, |job| {
            job.trace(&table, &mut no_conditions, error, &mut print);
        });
        result
    }

    /// The lexemes of `src` as this entry reads them, up to the end.
    pub(crate) fn lexemes(&self, src: &str) -> Vec<Lexeme> {
        self.with_job(src, |job| crate::tokens::all((job.lex)()))
    }

    fn with_job<T>(&self, src: &str, work: impl FnOnce(&Job<'_>) -> T) -> T {
        let Interpreter { compiled, tables: Tables { code, rows, text, .. }, .. } =
            self.interpreter;
        let (program, task) = (
            Program::new(code, rows, text).with_cache(&self.interpreter.cache),
            Task::new(self.entry, self.limits, false),
        );
        let reader = || match compiled.plan.grammar.vocabulary.contextual.is_empty() {
            true => Reader::new(src),
            false => Reader::guided(src, &program, task),
        };
        work(&Job::new(&program, task, Some(src), &|| {
            crate::tokens::read(&compiled.lexer, reader())
        }))
    }
}

fn no_conditions(_: u32, _: &str) -> bool {
    unreachable!("a grammar with a Rust condition gets no interpreter")
}
