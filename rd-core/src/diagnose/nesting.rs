//! Which pairs are open after some tokens, and where the indentation would have them closed.
//!
//! ```text
//! function f()
//!   if a then
//!     b()
//!   c()        <- the dedent of `if`: the first line that is not indented under it
//! end          <- closes `if` by the count, but lines up with `function`
//! ```
//!
//! By the count `function` is left open. But `if` has taken a closer from a line outside it, so it
//! is the suspect, and its closer belongs before its dedent.

use alloc::vec::Vec;

use super::pairs::{Pair, Pairs};
use crate::lexeme::{END, Lexeme};
use crate::machine::{Role, Tokens};

/// In a stretch of so many tokens, it pays to find the pairs that close there first, and to step over them.
const MIN_FOR_CLOSED: usize = 256;

/// A token that has opened a pair.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    /// `None` if recovery made the opener up, so that a message has nothing to point at.
    pub lexeme: Option<Lexeme>,
    pub index: usize,
    pub pair: Pair,
    /// The indentation of its line.
    pub indentation: usize,
    /// The first token of the first later line that is not indented under it.
    pub dedent: Option<usize>,
}

#[derive(Clone, Copy)]
struct Open {
    opener: Opener,
    /// The keyword that is still to come and must not open a second pair: in Lua, the `do` after
    /// `while`.
    awaits: Option<u16>,
    /// The first pair inside that took a closer which lines up with this one: `if`, in the example
    /// at the top of this file.
    thief: Option<Opener>,
}

#[derive(Clone)]
pub(crate) struct Nesting {
    /// The innermost is last.
    open: Vec<Open>,
    /// The first token that was not passed.
    pub passed: usize,
    /// The indentation of the current line.
    indentation: usize,
    /// Whether any line so far is indented more than the one before. If none is, lines tell nothing.
    is_indented: bool,
}

impl Nesting {
    pub fn new(pairs: &Pairs<'_>) -> Self {
        let indentation = pairs.first_indentation();
        Self { open: Vec::new(), passed: 0, indentation, is_indented: false }
    }

    /// A copy that knows only so many of the innermost pairs.
    pub fn inner_part(&self, count: usize) -> Self {
        Self { open: self.open[self.open.len().saturating_sub(count)..].to_vec(), ..*self }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Takes note of the tokens before `end`.
    pub fn pass(&mut self, pairs: &Pairs<'_>, tokens: &mut Tokens<'_>, end: usize) {
        if self.passed >= end {
            return;
        }
        tokens.get(end - 1);
        let known = tokens.list.get(self.passed - tokens.base..tokens.end().min(end) - tokens.base);
        let (known, first) = (known.unwrap_or_default(), self.passed);
        let mut closed =
            if known.len() < MIN_FOR_CLOSED { Vec::new() } else { closed_pairs(pairs, known) };
        let mut next = 0;
        loop {
            next += self.pass_plain(pairs, &known[next..]);
            let Some(&lexeme) = known.get(next) else { break };
            self.passed = first + next;
            self.begin_line(pairs, lexeme);
            if let Some(role) = pairs.role(lexeme.kind) {
                let is_supposed = lexeme.span.is_empty() && tokens.supposed.contains(&self.passed);
                self.take(pairs, role, lexeme.kind, Some(lexeme).filter(|_| !is_supposed));
            }
            next += 1;
            if let Some((_, closer)) = closed.pop_if(|(opener, _)| *opener < next)
                && self.close_at_once(pairs, &known[next..=closer])
            {
                next = closer + 1;
            }
        }
        self.passed = end;
    }

    /// Closes the pair that was just opened, if its `rest` tells nothing about the pairs around it.
    fn close_at_once(&mut self, pairs: &Pairs<'_>, rest: &[Lexeme]) -> bool {
        let last_line = rest.iter().rev().find_map(|&token| pairs.line_begun_by(token));
        let lines_up = |Open { opener, .. }: &mut Open| {
            opener.index == self.passed
                && last_line.is_none_or(|line| self.is_indented && line >= opener.indentation)
        };
        let is_closed = self.open.pop_if(lines_up).is_some();
        if is_closed {
            self.indentation = last_line.unwrap_or(self.indentation);
        }
        is_closed
    }

    /// Counts the first tokens that change nothing but the current indentation, as most do.
    #[inline(always)]
    fn pass_plain(&mut self, pairs: &Pairs<'_>, tokens: &[Lexeme]) -> usize {
        // A line with less indentation may be news.
        let least = match self.open.last() {
            _ if !self.is_indented => usize::MAX,
            Some(Open { opener: Opener { dedent: None, indentation, .. }, .. }) => indentation + 1,
            _ => 0,
        };
        let mut current = self.indentation;
        let count = tokens.iter().position(|&token| {
            if pairs.role(token.kind).is_some() {
                return true;
            }
            match pairs.line_begun_by(token) {
                Some(indentation) if indentation < least => return true,
                Some(indentation) => current = indentation,
                None => {}
            }
            false
        });
        self.indentation = current;
        count.unwrap_or(tokens.len())
    }

    /// Becomes a copy of `other`, in the room that it has.
    pub fn copy(&mut self, other: &Self) {
        self.open.clone_from(&other.open);
        *self = Self { open: core::mem::take(&mut self.open), ..*other };
    }

    /// A copy that has passed the tokens before `index`, and seen whether that one begins a line.
    pub fn at(&self, pairs: &Pairs<'_>, tokens: &mut Tokens<'_>, index: usize) -> Self {
        let mut nesting = self.clone();
        nesting.pass(pairs, tokens, index);
        nesting.begin_line(pairs, tokens.get(index));
        nesting
    }

    /// Takes note of a token that recovery has made up, and that is in no list.
    pub fn make_up(&mut self, pairs: &Pairs<'_>, kind: u16) {
        if let Some(role) = pairs.role(kind) {
            self.take(pairs, role, kind, None);
        }
    }

    #[inline(always)]
    fn begin_line(&mut self, pairs: &Pairs<'_>, first: Lexeme) {
        let Some(indentation) = pairs.indentation(first) else { return };
        self.is_indented |= self.passed > 0 && indentation > self.indentation;
        self.indentation = indentation;
        if let Some(open) = self.open.last_mut()
            && !open.holds_line(pairs, first.kind, indentation)
        {
            open.opener.dedent.get_or_insert(self.passed);
        }
    }

    fn take(&mut self, pairs: &Pairs<'_>, role: Role<Pair>, kind: u16, lexeme: Option<Lexeme>) {
        let (pair, awaits) = match (role, self.open.last_mut()) {
            (Role::Opens(_), Some(open)) if open.awaits == Some(kind) => return open.awaits = None,
            (Role::Opens(pair), _) => (pair, None),
            (Role::Announces(opener), _) => match pairs.role(opener) {
                Some(Role::Opens(pair)) => (pair, Some(opener)),
                _ => return,
            },
            (Role::Closes(_), _) => return self.close(),
            (Role::Continues(_), _) => return,
        };
        let (index, indentation) = (self.passed, self.indentation);
        let opener = Opener { lexeme, index, pair, indentation, dedent: None };
        self.open.push(Open { opener, awaits, thief: None });
    }

    fn close(&mut self) {
        let Some(Open { opener, thief, .. }) = self.open.pop() else { return };
        let Some(outer) = self.open.last_mut().filter(|outer| outer.opener.pair == opener.pair)
        else {
            return;
        };
        if self.indentation < opener.indentation && self.indentation <= outer.opener.indentation {
            let dedent = opener.dedent.or(Some(self.passed));
            outer.thief.get_or_insert(thief.unwrap_or(Opener { dedent, ..opener }));
        }
    }

    /// The innermost pair that is open by the count.
    pub fn innermost(&self) -> Option<Opener> {
        Some(self.open.last()?.opener)
    }

    /// The pair that lacks its closer, if one does.
    pub fn suspect(&self) -> Option<Opener> {
        let Open { opener, thief, .. } = *self.open.last()?;
        Some(if self.is_indented {
            thief.unwrap_or(opener)
        } else {
            Opener { dedent: None, ..opener }
        })
    }

    /// Whether the indentation has ended any pair that the count has not, `next` being the first
    /// token that was not passed.
    pub fn is_in_doubt(&self, pairs: &Pairs<'_>, next: Lexeme) -> bool {
        let line = pairs.indentation(next);
        let is_indented =
            self.is_indented || line.is_some_and(|line| self.passed > 0 && line > self.indentation);
        let has_dedent = |open: &Open| open.thief.as_ref().unwrap_or(&open.opener).dedent.is_some();
        let is_ended = |(open, line): (&Open, usize)| {
            open.thief.is_none() && !open.holds_line(pairs, next.kind, line)
        };
        is_indented
            && (self.open.iter().any(has_dedent)
                || self.open.last().zip(line).is_some_and(is_ended))
    }

    /// Whether a repair leaves just those pairs open under which the next line is indented. `self`
    /// has passed the repair and stands before `first`, which begins that line or is the end.
    pub fn lines_up(&self, unrepaired: &Self, pairs: &Pairs<'_>, first: Lexeme) -> bool {
        let indentation = pairs.indentation(first).unwrap_or(0);
        let holds =
            |open: &&Open| first.kind != END && open.holds_line(pairs, first.kind, indentation);
        let level = |open: Option<&Open>| open.map(|open| open.opener.indentation);
        let innermost = self.open.last();
        !self.is_indented
            || innermost.is_none_or(|open| holds(&open))
                && level(innermost) >= level(unrepaired.open.iter().rfind(holds))
    }
}

impl Open {
    /// Whether a line that begins with a token of this kind belongs inside the pair.
    fn holds_line(&self, pairs: &Pairs<'_>, first: u16, indentation: usize) -> bool {
        let is_own = match pairs.role(first) {
            Some(Role::Closes(pair) | Role::Continues(pair)) => pair == self.opener.pair,
            _ => self.awaits == Some(first),
        };
        indentation + usize::from(is_own) > self.opener.indentation
    }
}

/// The opener and closer of each outermost pair that lies wholly among these tokens, the last first.
fn closed_pairs(pairs: &Pairs<'_>, tokens: &[Lexeme]) -> Vec<(usize, usize)> {
    // Each open pair has the keyword that it awaits, and the number of closed ones before it.
    let (mut closed, mut open): (Vec<_>, Vec<(usize, u16, usize)>) = Default::default();
    let mut left = tokens.iter();
    while let Some((kind, role)) =
        left.find_map(|token| Some((token.kind, pairs.role(token.kind)?)))
    {
        let index = tokens.len() - left.len() - 1;
        match (role, open.last_mut()) {
            (Role::Opens(_), Some((_, awaits, _))) if *awaits == kind => *awaits = END,
            (Role::Opens(_), _) => open.push((index, END, closed.len())),
            (Role::Announces(opener), _) if pairs.is_opener(opener) => {
                open.push((index, opener, closed.len()))
            }
            (Role::Closes(_), Some(&mut (opener, _, before))) => {
                open.pop();
                closed.truncate(before);
                closed.push((opener, index));
            }
            _ => {}
        }
    }
    closed.reverse();
    closed
}
