//! The diagnostics for what lowering, the lexer, the planner and the emitter refuse to do.

use rd_bnf::grammar::{AlternativeId, Pattern, PatternId, TokenId};
use rd_bnf::util::{CollectVec, Id};
use rd_emit::UnknownType;
use rd_lexer::{self as lexer, LexerError};
use rd_notation::diagnostics::{Code, Diagnostic, list};
use rd_notation::lower::{LowerCause, LowerError, Lowered, MAX_EXCEPTION_STATES, MAX_INSTANCES};
use rd_notation::syntax::ast::{File, Location, Text};
use rd_plan::plan::Refusal;
use rd_plan::transform::{MAX_BRANCHING, MAX_STATES};

use crate::conflicts::order_all;

pub const NAME_THE_GROUP: &str = "make the group a rule with a type: `name: Type ::= … => { … };`";

/// Why a grammar could not be lowered.
pub fn lowering_error(error: &LowerError) -> Diagnostic {
    let LowerError { rule, location, cause } = error;
    match cause {
        LowerCause::EndlessExpansion => {
            let message = format!("`{rule}` is used with ever new arguments");
            Diagnostic::new(Code::EndlessExpansion, *location, message)
                .note(format!(
                    "each list of arguments makes a rule of its own, and at most {MAX_INSTANCES} are made"
                ))
                .help("where a rule uses itself, pass its parameters on unchanged")
        }
        LowerCause::RecursiveException | LowerCause::OpaqueException => {
            let what = match cause {
                LowerCause::RecursiveException => "a recursive rule",
                _ => "a guard or a parameter",
            };
            let message = format!("an exception in `{rule}` leads to {what}");
            Diagnostic::new(Code::BadException, *location, message)
                .note("both sides of `a - b` must be as plain as a regular expression")
                .help("write it with `*` and `+`, or rule out a beginning with a guard: `!b a`")
        }
        LowerCause::EmptyException => {
            Diagnostic::new(Code::BadException, *location, "this exception leaves no text")
                .note("all that stands before the `-` matches what stands after it")
                .help("check the order of its sides")
        }
        LowerCause::LargeException => {
            Diagnostic::new(Code::Limit, *location, "this exception is too large")
                .note(format!("its automaton may have {MAX_EXCEPTION_STATES} states"))
                .help("apply it to a smaller part, or rule out a beginning with a guard: `!b a`")
        }
        LowerCause::ManyCharacters => {
            Diagnostic::new(Code::Limit, *location, "the grammar tells too many characters apart")
                .help("write a class in place of a choice of single characters")
        }
        LowerCause::UnknownArgumentType => {
            let message = format!("`{rule}` needs the type of an argument that has none written");
            Diagnostic::new(Code::UnknownType, *location, message)
                .note("only rustc knows the type of an action in a group")
                .help(NAME_THE_GROUP)
        }
    }
}

/// That no code could be written without the type of a group.
pub fn unknown_type(lowered: &Lowered, error: UnknownType) -> Diagnostic {
    let name = lowered.origins.rules.get(error.rule.index()).copied();
    let location = name.unwrap_or(lowered.origins.rules[lowered.grammar.entries[0].rule]);
    Diagnostic::new(Code::UnknownType, location, "the type of this group must be written down")
        .note(
            "its value passes through a recursive function, and only rustc knows an action's type",
        )
        .help(NAME_THE_GROUP)
}

/// Why a grammar has no plan.
pub fn no_plan(file: &File, lowered: &Lowered, refusal: &Refusal) -> Diagnostic {
    let grammar = &lowered.grammar;
    let blame = |id: AlternativeId| {
        let owner = grammar.rules[grammar.alternatives[id].rule].owner;
        (&grammar.nodes[owner].name, lowered.origins.alternatives[id])
    };
    match refusal {
        Refusal::TooLarge(nodes) => {
            let names: Vec<&Text> =
                nodes.iter().map(|node| &file.rules[node.index()].name).collect_vec();
            let quoted: Vec<String> =
                names.iter().map(|name| format!("`{}`", name.value)).collect_vec();
            let message = format!("the parser of {} would be too large", list(&quoted, "and"));
            let location = names.first().map_or(file.start(), |name| name.location);
            Diagnostic::new(Code::Limit, location, message)
                .note(format!(
                    "a parser has at most {MAX_STATES} steps, and a rule {MAX_BRANCHING} choices inside each other"
                ))
                .help(match file.header.ordered {
                    None => "give a common beginning one rule, or put `#[ordered]` before the `mod` line",
                    Some(_) => "where alternatives begin alike, give their common beginning one rule",
                })
        }
        &Refusal::HiddenRecursion(id) => {
            let (name, location) = blame(id);
            let message = format!("`{name}` can come back to itself here before it takes a token");
            Diagnostic::new(Code::HiddenRecursion, location, message)
                .note(
                    "what stands before that use can be empty, and cannot simply be left out:\n\
                    it runs an action when empty, or can be empty in more than one way",
                )
                .help(
                    "put `#[ordered]` before the `mod` line, or write the alternative twice:\n\
                    without that item, and with one that is never empty",
                )
                .edits(order_all(file))
        }
        &Refusal::GuardedRecursion(id) => {
            let (name, location) = blame(id);
            let message =
                format!("a guard here would be tested for ever, as `{name}` starts with itself");
            Diagnostic::new(Code::HiddenRecursion, location, message)
                .note(
                    "a guard takes no token, so the parser would come back to it in the same place",
                )
                .help(format!("test after the recursive use: `{name} &(…) …`"))
        }
    }
}

/// If a part of the grammar could not be read, errors of `soft` and `split` are left out: the token that they miss may
/// be declared in that part.
pub fn lexer_errors(file: &File, lowered: &Lowered, errors: &[LexerError]) -> Vec<Diagnostic> {
    let is_whole = !file.partial && file.unreadable.is_empty();
    let is_echo = |error: &&LexerError| {
        !is_whole && matches!(error, LexerError::NotSoft { .. } | LexerError::NotSplit { .. })
    };
    let words = Words { file, lowered };
    errors.iter().filter(|error| !is_echo(error)).map(|error| words.error(error)).collect_vec()
}

struct Words<'a> {
    file: &'a File,
    lowered: &'a Lowered,
}

impl Words<'_> {
    fn error(&self, error: &LexerError) -> Diagnostic {
        match error {
            LexerError::BadPattern { pattern, message } => {
                let message = format!("this pattern cannot be used: {message}");
                Diagnostic::new(Code::BadPattern, self.place(*pattern), message)
            }
            &LexerError::MatchesEmpty { pattern } => self.matches_empty(pattern),
            LexerError::NeverWins { pattern, winner, sample } => {
                self.never_wins(*pattern, *winner, sample)
            }
            &LexerError::TooLarge { pattern } => {
                Diagnostic::new(Code::Limit, self.place(pattern), "this pattern is too large")
                    .note(format!("the lexer has at most {} states", lexer::MAX_STATES))
                    .help(
                        "for a count such as `{500}`, write `+` and check the length in an action",
                    )
            }
            &LexerError::NotSoft { token } => {
                let (spelling, location) =
                    self.declared(token, &self.lowered.soft, &self.file.soft);
                let message = format!("{spelling} is `soft`, but no other token matches that text");
                Diagnostic::new(Code::BadSoft, location, message)
                    .note("a soft keyword may also stand for the token that it would otherwise be")
                    .help("declare a token for names, or take the keyword out of `soft`")
            }
            &LexerError::NotSplit { token } => {
                let (spelling, location) =
                    self.declared(token, &self.lowered.split, &self.file.split);
                let message =
                    format!("{spelling} cannot be split into two literals of the grammar");
                Diagnostic::new(Code::BadSplit, location, message)
                    .help("some rule must use each part, as \">\" for \">>\"")
            }
        }
    }

    fn matches_empty(&self, pattern: PatternId) -> Diagnostic {
        let written = &self.lowered.grammar.vocabulary.patterns[pattern];
        let message = format!("{} matches the empty text", self.name(pattern));
        let help = match (&written.pattern, written.token) {
            (Pattern::Literal(_), _) => "for an alternative that matches nothing, write `empty`",
            (Pattern::Regex(_), Some(_)) => {
                "make it take a character, as with `+` for `*`, and put `?` after its uses"
            }
            (Pattern::Regex(_), None) => "make it take a character, as with `+` for `*`",
            _ => "make its opener take a character",
        };
        Diagnostic::new(Code::EmptyToken, self.place(pattern), message)
            .note("the lexer would find it at every place, and never get further")
            .help(help)
    }

    fn never_wins(&self, pattern: PatternId, winner: PatternId, sample: &str) -> Diagnostic {
        let patterns = &self.lowered.grammar.vocabulary.patterns;
        let (name, other) = (self.name(pattern), self.name(winner));
        let message = format!("{name} never matches, because {other} takes its text");
        let (why, help) = match (&patterns[pattern].pattern, &patterns[winner].pattern) {
            (ours, theirs) if ours == theirs => {
                ("of equal patterns, the first wins", "keep only one of them".to_owned())
            }
            (Pattern::Regex(_), Pattern::Regex(_)) => (
                "of matches that are equally long, the one declared first wins",
                format!("declare {name} before {other}, or make the patterns differ"),
            ),
            (Pattern::Regex(_), Pattern::Literal(_)) => (
                "of matches that are equally long, a literal wins",
                "use the literal in its place, or widen the pattern".to_owned(),
            ),
            (_, Pattern::Fenced { .. } | Pattern::Nested { .. }) => {
                ("an opener wins as soon as it matches", "make them begin differently".to_owned())
            }
            _ => ("of matches that are equally long, the first wins", "remove it".to_owned()),
        };
        let fault = Diagnostic::new(Code::ShadowedToken, self.place(pattern), message);
        let fault = match self.lowered.origins.patterns[winner] {
            Some(location) => {
                fault.label(location, format!("for example, {sample:?} is taken by this"))
            }
            None => fault.note(format!("for example, {sample:?} is skipped")),
        };
        fault.note(why).help(help)
    }

    fn name(&self, pattern: PatternId) -> String {
        let vocabulary = &self.lowered.grammar.vocabulary;
        let token = vocabulary.patterns[pattern].token;
        token.map_or("a `skip`".to_owned(), |token| {
            format!("`{}`", vocabulary.tokens[token].spelling)
        })
    }

    fn place(&self, pattern: PatternId) -> Location {
        self.lowered.origins.patterns[pattern].unwrap_or(self.file.start())
    }

    /// How a `soft` or `split` declaration spells one of its tokens, and where.
    fn declared(&self, token: TokenId, tokens: &[TokenId], texts: &[Text]) -> (String, Location) {
        let text = &texts[tokens.iter().position(|&other| other == token).expect("it is declared")];
        (format!("`{:?}`", text.value), text.location)
    }
}
