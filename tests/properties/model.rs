//! What a parser of a grammar must do with an input: take it with one tree, or fail at one place.

use std::collections::BTreeSet;

use rd_grammar::plan::MAX_LOOKAHEAD;

use crate::commitments::Commitments;
use crate::dangling;
use crate::families::Family;
use crate::support::derivation::Derivation;
use crate::support::earley::Earley;
use crate::support::grammar::{Grammar, HALF, KEYWORD, NAME, Token, WHOLE, bytes, name, text};
use crate::support::guards::{self, favoured};
use crate::support::peg::Peg;
use crate::support::readings::readings;
use crate::support::yacc::Yacc;

/// An oracle that must see all the trees of an input passes over one with more than this.
pub const MOST_TREES: usize = 40;

/// What an error lists for the end of the input.
const END: &str = "end of input";

/// Tokens as an error lists them.
pub type Names = BTreeSet<String>;

pub struct Model<'g> {
    grammar: &'g Grammar,
    earley: Earley<'g>,
    oracle: Oracle<'g>,
}

enum Oracle<'g> {
    /// Earley's sentences, with those trees that guards allow. This says which one is meant.
    Earley(Preference),
    Yacc(Yacc<'g>),
    Peg(Peg<'g>),
    /// It gives bounds, and no one answer.
    Commitments(Commitments<'g>),
}

#[derive(Clone, Copy, PartialEq)]
enum Preference {
    /// There must be no other, but for those that guards break the tie with.
    Only,
    First,
    NearestElse,
}

/// A tree, and the input as it is read in that tree where a token is `soft` or `split`.
pub struct Parse<'g> {
    pub tokens: Vec<Token>,
    pub tree: Derivation<'g>,
}

/// What comes of an input.
pub enum Verdict<'g> {
    /// It has this tree, or one of these where the manual does not say which.
    Accept(Vec<Parse<'g>>),
    /// The error is at this byte.
    Reject(usize),
    /// It is rejected, or has one of these trees.
    Open(Vec<Parse<'g>>),
    /// It is a sentence with too many trees to tell.
    Unknown,
}

impl<'g> Model<'g> {
    pub fn new(grammar: &'g Grammar, family: Family) -> Self {
        let oracle = match family {
            Family::PaddedGreedy => Oracle::Yacc(Yacc::new(grammar).expect("the family has one")),
            Family::PaddedBacktrack => Oracle::Peg(Peg::new(grammar)),
            Family::Dangling if dangling::is_only_choice(grammar) => {
                Oracle::Earley(Preference::NearestElse)
            }
            Family::Dangling | Family::Greedy | Family::Backtrack => {
                Oracle::Commitments(Commitments::new(grammar))
            }
            _ if grammar.ordered || grammar.rules.iter().any(|rule| rule.ordered) => {
                Oracle::Earley(Preference::First)
            }
            _ => Oracle::Earley(Preference::Only),
        };
        Self { grammar, earley: Earley::new(grammar), oracle }
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self.oracle, Oracle::Commitments(_))
    }

    /// Whether the parser takes every sentence of a context-free grammar.
    pub fn is_context_free(&self) -> bool {
        matches!(self.oracle, Oracle::Earley(_)) && self.grammar.guards().is_empty()
    }

    /// To rd, a guard is in doubt as soon as one within it is. The model does not follow that, and
    /// gives only the earliest place at which an error can stand.
    pub fn has_nested_guards(&self) -> bool {
        guards::are_nested(self.grammar)
    }

    /// Whether guards rule out every sentence that begins so, as `!"b"` does in `"a" !"b" "b"`. rd may
    /// see that in advance, where the model sees it only on reaching the guard.
    pub fn is_dead_end(&self, tokens: &[Token]) -> bool {
        !self.grammar.guards().is_empty()
            && guards::is_dead_end(self.grammar, tokens, MAX_LOOKAHEAD)
    }

    /// Whether the token of this name would be a dead end at a byte of the input.
    pub fn leads_nowhere(&self, input: &[Token], offset: usize, next: &str) -> bool {
        let before = &input[..count_before(input, offset)];
        let mut tokens = self.grammar.tokens().into_iter();
        tokens.any(|it| name(it) == next && self.is_dead_end(&[before, &[it]].concat()))
    }

    /// The verdict on `.parse`. It is an error if the grammar leaves the input ambiguous.
    pub fn parse(&mut self, input: &[Token]) -> Result<Verdict<'g>, String> {
        self.parse_any(&self.readings_up_to(input, text(input).len()))
    }

    /// The verdict on `.prefix`: that on the tokens before the first error, if they are a sentence.
    pub fn prefix(&mut self, input: &[Token]) -> Result<Verdict<'g>, String> {
        let offset = match self.parse(input)? {
            Verdict::Reject(offset) if self.is_dead_end(&input[..count_before(input, offset)]) => {
                return Ok(Verdict::Unknown);
            }
            Verdict::Reject(offset) => offset,
            Verdict::Open(_) => return Ok(Verdict::Unknown),
            verdict => return Ok(if self.is_exact() { verdict } else { Verdict::Unknown }),
        };
        Ok(match self.parse_any(&self.readings_up_to(input, offset))? {
            Verdict::Reject(_) => Verdict::Reject(offset),
            verdict => verdict,
        })
    }

    /// The verdict on the first of these readings that is a sentence up to its length.
    fn parse_any(&mut self, candidates: &[(Vec<Token>, usize)]) -> Result<Verdict<'g>, String> {
        let mut furthest = 0;
        for (reading, length) in candidates {
            match self.parse_first(reading, *length)? {
                Verdict::Reject(offset) => furthest = furthest.max(offset),
                verdict => return Ok(verdict),
            }
        }
        Ok(Verdict::Reject(furthest))
    }

    /// What must be listed as able to stand at a byte of the input, and what may be. These are the
    /// same, but for input that has already been read in several ways.
    pub fn expected(&mut self, input: &[Token], offset: usize) -> (Names, Names) {
        let (possible, candidates) =
            (self.possible(input, offset), self.readings_up_to(input, offset));
        if !self.is_context_free() {
            let passing = self.passing(&input[..candidates[0].1]);
            return (passing.clone(), passing);
        }
        // A reading that takes the keyword or the whole token next may lose to one that takes it
        // as a name or in parts. It need not be listed then.
        let mut least = possible.clone();
        let starts: BTreeSet<_> = candidates.iter().map(|it| &it.0[..it.1]).collect();
        for (token, stand_in) in [(KEYWORD, NAME), (WHOLE, HALF)] {
            if starts.len() > 1 && possible.contains(&name(stand_in)) {
                least.remove(&name(token));
            }
        }
        (least, possible)
    }

    /// What a sentence can have at a byte of the input, whatever guards and commitments say.
    pub fn possible(&mut self, input: &[Token], offset: usize) -> Names {
        let mut possible = Names::new();
        for (reading, length) in self.readings_up_to(input, offset) {
            if self.earley.read(&reading[..length]) == length {
                possible.extend(self.earley.next_tokens().into_iter().map(name));
                possible.extend(self.earley.accepts().then(|| END.into()));
            }
        }
        possible
    }

    /// The tokens that are not at fault themselves if they come next.
    fn passing(&mut self, before: &[Token]) -> Names {
        let mut candidates: Vec<_> =
            self.grammar.tokens().into_iter().map(Some).chain([None]).collect();
        candidates.retain(|next| {
            let tokens = [before, next.as_slice()].concat();
            match self.parse_first(&tokens, tokens.len()) {
                Ok(Verdict::Reject(at)) => next.is_some() && at > start(&tokens, before.len()),
                _ => true,
            }
        });
        candidates.into_iter().map(|next| next.map_or(END.into(), name)).collect()
    }

    /// The readings in which a token starts at a byte, each with the number of tokens before it.
    fn readings_up_to(&self, input: &[Token], offset: usize) -> Vec<(Vec<Token>, usize)> {
        let with_length = |reading: Vec<Token>| {
            let length = (0..=reading.len()).find(|&place| start(&reading, place) == offset)?;
            Some((reading, length))
        };
        readings(self.grammar, input).into_iter().filter_map(with_length).collect()
    }

    /// The verdict on the first tokens of a reading, as a whole input. Guards see the others too.
    fn parse_first(&mut self, reading: &[Token], length: usize) -> Result<Verdict<'g>, String> {
        let (tokens, guarded) = (&reading[..length], !self.grammar.guards().is_empty());
        let parsed = match &self.oracle {
            Oracle::Yacc(yacc) => yacc.parse(tokens),
            Oracle::Peg(peg) => peg.parse(tokens),
            Oracle::Commitments(it) => return it.verdict(&mut self.earley, tokens),
            &Oracle::Earley(preference) => {
                let filtered = guarded.then(|| guards::read(self.grammar, reading, length));
                let earley = filtered.as_ref().unwrap_or_else(|| {
                    self.earley.read(tokens);
                    &self.earley
                });
                if earley.length() < length || !earley.accepts() {
                    // A token is not at fault while other tokens after it might satisfy the guards.
                    let fits = |&it: &usize| {
                        guarded
                            && !guards::are_nested(self.grammar)
                            && guards::may_begin_with(self.grammar, &tokens[..=it])
                    };
                    Err((earley.length()..length).find(|it| !fits(it)).unwrap_or(length))
                } else if let Some(trees) = preferred(self.grammar, earley, preference)? {
                    return Ok(Verdict::Accept(parses(tokens, trees)));
                } else {
                    return Ok(Verdict::Unknown);
                }
            }
        };
        Ok(match parsed {
            Ok(tree) => Verdict::Accept(parses(tokens, [tree])),
            Err(place) => Verdict::Reject(start(reading, place)),
        })
    }
}

/// The tree that is meant of a sentence that has been read, unless there are too many.
fn preferred<'g>(
    grammar: &Grammar,
    earley: &Earley<'g>,
    preference: Preference,
) -> Result<Option<Vec<Derivation<'g>>>, String> {
    let trees = match (preference, earley.count_trees()) {
        (Preference::First, _) | (_, 1) => Some(earley.first_trees(1)),
        (Preference::Only, _) if grammar.guards().is_empty() => None,
        (_, count) if count > MOST_TREES => return Ok(None),
        (Preference::Only, count) => favoured(earley.first_trees(count), earley.length()),
        (Preference::NearestElse, count) => {
            Some(dangling::nearest(grammar, earley.first_trees(count))).filter(|it| it.len() == 1)
        }
    };
    trees.map(Some).ok_or("the grammar was accepted, though this input has two trees".into())
}

pub fn parses<'g>(
    tokens: &[Token],
    trees: impl IntoIterator<Item = Derivation<'g>>,
) -> Vec<Parse<'g>> {
    trees.into_iter().map(|tree| Parse { tokens: tokens.to_vec(), tree }).collect()
}

/// The byte at which a token starts, or else the input ends.
pub fn start(tokens: &[Token], place: usize) -> usize {
    bytes(tokens, place..tokens.len().min(place + 1)).start
}

/// How many tokens start before a byte.
pub fn count_before(tokens: &[Token], offset: usize) -> usize {
    (0..tokens.len()).take_while(|&place| start(tokens, place) < offset).count()
}
