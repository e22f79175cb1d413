//! The names of rules, and the heads that define them.

use rd_grammar::source::Extent;

use crate::import::read::scanner::Scanner;
use crate::import::read::symbols::{angle_name, arrow};

/// The most words of one name. The value is arbitrary, and far more than a name in a specification
/// has.
const MAX_WORDS: usize = 12;

/// `name ::=`, after any number such as `[12a]`. Gives the name, its place and the arrow.
pub fn head(scanner: &mut Scanner<'_>, has_spaces: bool) -> Option<(String, Extent, &'static str)> {
    scanner.attempt(|scanner| {
        let is_number =
            scanner.eat("[") && scanner.word("")?.starts_with(char::is_numeric) && scanner.eat("]");
        // At the end of its line, `[01]` is a set of the rule before.
        (is_number && !scanner.starts_line()).then_some(())
    });
    let start = scanner.here();
    let name = angle_name(scanner).map(str::to_owned).or_else(|| name(scanner, has_spaces))?;
    let place = scanner.since(start);
    arrow(scanner).or_else(|| scanner.eat(":").then_some(":")).map(|arrow| (name, place, arrow))
}

/// A word with hyphens inside it or, with `has_spaces`, several on one line.
pub fn name(scanner: &mut Scanner<'_>, has_spaces: bool) -> Option<String> {
    let mut words = Vec::new();
    while words.is_empty() || (has_spaces && !scanner.starts_line() && words.len() < MAX_WORDS) {
        let Some(word) = scanner.peek_word("-") else { break };
        let word = word.trim_end_matches('-');
        let primes =
            scanner.rest()[word.len()..].chars().take_while(|&character| character == '\'').count();
        let after = scanner.rest()[word.len() + primes..].chars().next();
        // In `a'b'` a quote opens a terminal.
        let is_primed = after.is_none_or(|next| next.is_whitespace() || "|)]}*+?,;".contains(next))
            && !scanner.rest()[word.len() + primes..].chars().skip(1).take(1).eq(['\'']);
        words.push(scanner.advance(word.len() + if is_primed { primes } else { 0 }));
    }
    (!words.is_empty()).then(|| words.join(" "))
}
