//! Predicates and actions, which are written in the language of another target.

use crate::import::read::excerpt::excerpt;
use crate::import::read::scanner::Scanner;
use crate::import::report::{ReadResult, Report};

/// If an action of the parser mentions one of these, it may read input or reject it.
const STEERING: [&str; 6] = ["_input", "throw", "raise", "notifyError", "consume", "TokenStream"];

/// Where code stands, which tells whether an action can change the language.
#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    /// Any action can set the type or the mode.
    Lexer,
    /// A parser with predicates or a base class, which may depend on any action.
    StatefulParser,
    Parser,
}

impl Host {
    /// The host of the parser rules in a file.
    pub fn of_parser(text: &str) -> Self {
        let has_state = text.contains("}?") || text.contains("superClass");
        if has_state { Self::StatefulParser } else { Self::Parser }
    }
}

/// Reads `{ … }` or `{ … }?`, and reports it. If it can change the language, this gives a comment
/// that says what to write in its place.
pub fn read(
    scanner: &mut Scanner<'_>,
    host: Host,
    report: &mut Report<'_>,
) -> ReadResult<Option<String>> {
    let rest = scanner.rest();
    let place = scanner.code('{', '}')?;
    let code = &rest[..scanner.since(place).range().len()];
    let is_empty = code[1..code.len() - 1].trim().is_empty();
    let steers = host != Host::Parser || STEERING.iter().any(|word| code.contains(word));
    let (message, mark, advice) = match (scanner.eat("?"), host) {
        (true, Host::Lexer) => (
            "a predicate of the lexer is left out, as if it always held",
            "?",
            "narrow the pattern, or use a mode or a hand-written token",
        ),
        (true, _) => (
            "a predicate is left out, as if it always held",
            "?",
            "write a guard here, `&x` or `&{ … }`",
        ),
        _ if is_empty => return Ok(None),
        (false, Host::Lexer) => (
            "an action of the lexer is left out, and may have changed the token or the mode",
            "",
            "write what it does as `#[push]`, `#[pop]`, `skip` or a hand-written token",
        ),
        _ if steers => (
            "an action is left out, and may have changed what is accepted",
            "",
            "write it as an action, `=> { … }`, or as a guard",
        ),
        _ => {
            report.lose(place, "an action is left out");
            return Ok(None);
        }
    };
    report.lose_code(place, message);
    Ok(Some(format!("TODO {}{mark}: {advice}", excerpt(code))))
}

/// The comment for members of which [`replaces_tokens`] holds.
pub const REPLACED_TOKENS: &str =
    "TODO the lexer's members change its tokens: write that as modes, `#[indent]` or `extern`";

/// Whether the members of a class override a method through which all tokens pass.
pub fn replaces_tokens(members: &str) -> bool {
    ["nextToken", "NextToken", "emit(", "Emit("].iter().any(|method| members.contains(method))
}
