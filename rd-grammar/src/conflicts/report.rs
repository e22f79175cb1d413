//! Turns a contrast of two readings into a diagnostic.

use rd_bnf::grammar::TokenId;
use rd_bnf::util::{Id, MapBoth, PushAll};
use rd_notation::diagnostics::{Code, Diagnostic, list};
use rd_notation::source::Location;
use rd_plan::plan::{Conflict, MAX_LOOKAHEAD, Plan};

use super::advice::order_all;
use super::contrast::Contrast;
use super::fixes::{Draft, Fix};
use super::operators::propose;
use super::words::Words;
use super::{lacking_table, rule_of};

const LEGEND: &str = "«rule: …» is what a rule matches";

pub(super) struct Report<'a> {
    pub draft: &'a Draft,
    pub words: &'a Words,
    pub contrast: &'a Contrast,
}

impl Report<'_> {
    /// The error for an ambiguity or other conflict. `fixed` is the plan with the fix, if it has one.
    pub fn conflict(&self, fix: Option<&Fix>, fixed: Option<&Plan>) -> Diagnostic {
        let diagnostic = if self.contrast.is_ambiguity {
            let mut ambiguity = self.ambiguity();
            ambiguity.notes.push_all((0..2).find_map(|side| self.likely_slip(side)));
            ambiguity
        } else {
            let message = format!(
                "the next {MAX_LOOKAHEAD} tokens do not resolve a choice {}",
                self.whereabouts()
            );
            let [first, second] = &self.contrast.readings;
            let why = if first.tokens[..first.choice] == second.tokens[..second.choice] {
                "the parser must choose at •, and what tells these apart comes too late"
            } else {
                "the parser must choose at •, where it does not know what came before the rule"
            };
            self.two_inputs(Code::Conflict, message).note(why)
        };
        diagnostic.help(self.advice(fix, fixed)).edits(self.edits(fix))
    }

    /// The error for a choice that is open only because of `#[ll1]`.
    pub fn not_ll1(&self) -> Diagnostic {
        let message = format!("the next token does not resolve a choice {}", self.whereabouts());
        self.two_inputs(Code::NotLl1, message)
            .note("the parser must choose at •, and `#[ll1]` lets it look at one token only")
            .help("remove `#[ll1]`, which resolves it, or write the common beginning only once")
    }

    fn ambiguity(&self) -> Diagnostic {
        let reading = &self.contrast.readings[0];
        let (input, rule) =
            (self.words.input(&reading.tokens), reading.as_rule(&self.draft.lowered.grammar));
        let message = format!("{input} can be read in two ways{rule}");
        let [first, second] = self.bracketed_readings();
        self.marked(Code::Ambiguity, message, "reading").note(format!(
            "• is where they part, and {LEGEND}\nreading 1: {first}\nreading 2: {second}"
        ))
    }

    fn two_inputs(&self, code: Code, message: String) -> Diagnostic {
        let [first, second] = [0, 1].map_both(|side| self.bracketed_input(side));
        self.marked(code, message, "input")
            .note(format!("both of these are valid; {LEGEND}\ninput 1: {first}\ninput 2: {second}"))
    }

    /// A diagnostic that points at the marked part of each side. `noun` is what it calls a side.
    fn marked(&self, code: Code, message: String, noun: &str) -> Diagnostic {
        let matched = |side: usize| {
            let part = self.contrast.part(side);
            match self.text(&self.contrast.readings[side].tokens[part.start..part.end]) {
                text if text.is_empty() => "nothing".to_owned(),
                text => format!("`{text}`"),
            }
        };
        let label = |side: usize| format!("in {noun} {}, this matches {}", side + 1, matched(side));
        let [(first, here), (second, there)] = [0, 1].map_both(|side| self.location(side));
        let mut diagnostic = Diagnostic::new(code, here, message);
        diagnostic.labels[0].text = match (first == second, matched(0) == matched(1)) {
            (false, _) => label(0),
            (true, false) => format!("{}; in {noun} 2, {}", label(0), matched(1)),
            (true, true) => format!("both {noun}s use this, in different places"),
        };
        if first == second { diagnostic } else { diagnostic.label(there, label(1)) }
    }

    /// Where a marked part is written, and a key that is equal for equal places.
    fn location(&self, side: usize) -> ((usize, Option<usize>), Location) {
        let (grammar, origins) = (&self.draft.lowered.grammar, &self.draft.lowered.origins);
        let (alternative, holders) = (self.contrast.part(side).alternative, self.contrast.holders);
        let rule = &grammar.rules[grammar.alternatives[alternative].rule];
        // Equal pieces of EBNF are one helper rule, whose locations are those of the first piece. So the
        // item that holds the piece is pointed at, unless both sides are alternatives of one group that
        // first stands in this very rule.
        let is_in_group = |holder| {
            holders[0] == holders[1]
                && rule.name.ends_with(')')
                && grammar.alternatives[holder].node == Some(rule.owner)
        };
        match holders[side] {
            Some((holder, position)) if !is_in_group(holder) => {
                ((holder.index(), Some(position)), origins.symbols[holder][position])
            }
            _ => ((alternative.index(), None), origins.alternatives[alternative]),
        }
    }

    pub fn word(&self, token: TokenId) -> &str {
        &self.words.visible[token]
    }

    fn text(&self, tokens: &[TokenId]) -> String {
        self.words.text(tokens)
    }

    /// Where the choice is, as "after `…`".
    fn whereabouts(&self) -> String {
        let reading = &self.contrast.readings[0];
        match self.text(&reading.tokens[..reading.choice]) {
            text if text.is_empty() => "at the start of the input".to_owned(),
            text => format!("after `{text}`"),
        }
    }
}

/// For a conflict that no short input was found for.
pub(super) fn without_example(draft: &Draft, conflict: &Conflict) -> Diagnostic {
    let Draft { file, lowered, plan } = draft;
    let name = &file.rules[rule_of(plan, conflict).index()].name;
    let vocabulary = &plan.grammar.vocabulary;
    let (mut tokens, others) = vocabulary.classes_among(&conflict.tokens);
    tokens.push_all(others.iter().map(|token| vocabulary.tokens[token].spelling.clone()));
    let tokens = list(&tokens, "or");
    let message = format!("in `{}`, the parser cannot tell what to do before {tokens}", name.value);
    let code = if plan.grammar.ll1 { Code::NotLl1 } else { Code::Conflict };
    let fault = Diagnostic::new(code, name.location, message)
        .note("no short input was found that shows it");
    let lacking = lacking_table(plan, conflict);
    if let Some(operator) =
        plan.grammar.operators.iter().find(|operator| lacking.contains(&operator.alternative))
    {
        let proposal = propose(&lowered.grammar, operator.operand, file);
        return fault
            .help(proposal.advice(file, &lowered.grammar))
            .edits(proposal.edits(file, lowered));
    }
    if plan.grammar.ll1 || file.header.ordered.is_some() {
        return fault.help("`rd explain` shows the choice");
    }
    fault.help("put `#[ordered]` before the `mod` line: the parser then reads ahead as far as it takes").edits(order_all(file))
}
