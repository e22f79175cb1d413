//! A `#[contextual]` token and an overlapping one that can both come next: `KEY "="? VALUE`.
//!
//! What can come next then does not tell them apart. One of them gets the text, for every reading that is open, and
//! the sentences of the other are lost. Trivia can come anywhere, so a comment is always a rival.

use rd_bnf::analyse::{GaveUp, Meetings};
use rd_bnf::grammar::{Pattern, TokenId, TokenSet};
use rd_bnf::util::{CollectVec, Reduce};
use rd_lexer::Overlap;
use rd_notation::diagnostics::{Code, Diagnostic};

use super::Misreads;

/// The most tokens of a witness that are shown, from its end. So many keep the message on one line.
const MAX_SHOWN: usize = 8;

impl Misreads<'_> {
    pub(super) fn rivals(&mut self) {
        let (vocabulary, mut meetings) = (self.vocabulary, None);
        // With `soft "print";`, one word comes before both what follows `"print"` and what follows a name.
        let has_stand_ins =
            vocabulary.tokens.iter().any(|token| token.soft.is_some() || token.split.is_some());
        for (pattern, places) in vocabulary.contextual.iter().filter(|own| !own.1.is_empty()) {
            let Some(token) = vocabulary.patterns[*pattern].token else { continue };
            let overlaps = self.lexer.overlaps.iter().filter(|own| own.pattern == *pattern);
            let rival_of = |overlap: &Overlap| vocabulary.patterns[overlap.rival].token;
            let mut rivals = TokenSet::new();
            for overlap in overlaps.clone() {
                match rival_of(overlap) {
                    None => self.comment_over(token, overlap),
                    Some(rival)
                        if has_stand_ins || self.neighbours.before(rival).intersects(places) =>
                    {
                        rivals.insert(rival);
                    }
                    Some(_) => {}
                }
            }
            if rivals.is_empty() || self.is_allowed(Code::SwallowedToken, *pattern) {
                continue;
            }
            let meetings = meetings.get_or_insert_with(|| Meetings::new(&self.lowered.grammar));
            let (place, rival) = match meetings.find(token, &rivals) {
                Ok(None) => continue,
                Ok(Some((prefix, rival))) => (self.after_all(&prefix), Some(rival)),
                Err(GaveUp) => {
                    ("the grammar is too large to tell, but perhaps".into(), rivals.iter().next())
                }
            };
            // Of the two ways to lose, that to the contextual token is the less expected.
            let shared = overlaps.filter(|overlap| rival_of(overlap) == rival);
            if let Some(overlap) = shared.least_by_key(|overlap| overlap.winner != *pattern) {
                self.warn(*pattern, self.contest(overlap, &place));
            }
        }
    }

    fn after_all(&self, prefix: &[TokenId]) -> String {
        let cut = prefix.len().saturating_sub(MAX_SHOWN);
        let shown = prefix[cut..].iter().map(|&token| self.spelling(token)).collect_vec();
        match prefix {
            [] => self.after(TokenId::END),
            _ => format!("after `{}{}`", if cut > 0 { "… " } else { "" }, shown.join(" ")),
        }
    }

    fn contest(&self, overlap: &Overlap, place: &str) -> Diagnostic {
        let &Overlap { pattern, rival, winner, ref text } = overlap;
        let loser = if winner == pattern { rival } else { pattern };
        let (taker, written) = (self.name(winner), &self.vocabulary.patterns[winner].pattern);
        let mode = self.vocabulary.patterns[pattern].mode;
        let is_name = |word| self.token_of(mode, word) == self.vocabulary.patterns[rival].token;
        let help = match written {
            Pattern::Literal(word) if winner == pattern && is_name(word) => {
                format!(
                    "write `soft {word:?};` in place of `#[contextual]`, and both readings are followed"
                )
            }
            _ => format!(
                "make the two begin differently, or keep {taker} from that place, as the guard `!{}` does;\n\
                 a guard on trivia parts them only if the other has its opposite",
                taker.trim_matches('`')
            ),
        };
        let message = format!("{taker} swallows {}", self.name(loser));
        Diagnostic::new(Code::SwallowedToken, self.place(pattern), message)
            .label(self.place(rival), "it overlaps this")
            .note(format!("{place} both can come, and {text:?} is always read as {taker}"))
            .help(help)
    }

    /// `color=#fff`. White space and a backslash that joins lines are not meant for a token, and an
    /// operator such as `/` is meant to lose to `//`.
    fn comment_over(&mut self, token: TokenId, overlap: &Overlap) {
        let &Overlap { pattern, rival, winner, ref text } = overlap;
        let first =
            text.chars().next().filter(|first| !first.is_whitespace() && text.trim() != "\\");
        let Some(first) = first.filter(|_| winner == rival && !self.lexer.fixed.contains(token))
        else {
            return;
        };
        let name = self.name(pattern);
        let help = match self.vocabulary.patterns[rival].pattern {
            Pattern::Regex(_) => format!(
                "if that is meant, leave it out of {name}, which can begin with {first:?};\n\
                 if not, declare {name} before the `skip` and let it run as far, or put `^` before the comment"
            ),
            _ => format!(
                "if that is meant, leave it out of {name}, which can begin with {first:?};\n\
                 if not, make the `skip` a regular expression, and declare {name} before it"
            ),
        };
        let message = format!("a `skip` swallows {name}");
        let warning = Diagnostic::new(Code::SwallowedToken, self.place(pattern), message)
            .label(self.place(rival), "it loses to this")
            .note(format!("where {name} can come, {text:?} is skipped"));
        if !self.is_allowed(Code::SwallowedToken, rival) {
            self.warn(pattern, warning.help(help));
        }
    }
}
