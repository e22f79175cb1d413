//! Words a conflict.

use super::advice::order_all;
use super::contrast::Contrast;
use super::fixes::{Draft, Fix};
use super::operators::propose;
use super::words::Words;
use super::{lacking_table, rule_of};
use crate::diagnostics::{Code, Diagnostic, list};
use crate::grammar::TokenId;
use crate::plan::{Conflict, MAX_LOOKAHEAD, Plan};
use crate::source::Location;
use crate::util::Id;

const LEGEND: &str = "«rule: …» is what a rule matches";

pub(super) struct Report<'a> {
    pub draft: &'a Draft,
    pub words: &'a Words,
    pub contrast: &'a Contrast,
}

impl Report<'_> {
    /// `fixed` is the plan with the fix, if that was made.
    pub fn conflict(&self, fix: Option<&Fix>, fixed: Option<&Plan>) -> Diagnostic {
        let diagnostic = if self.contrast.is_ambiguity {
            let mut ambiguity = self.ambiguity();
            ambiguity.notes.extend((0..2).find_map(|side| self.likely_slip(side)));
            ambiguity
        } else {
            let message =
                format!("the next {MAX_LOOKAHEAD} tokens do not settle a choice {}", self.place());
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

    pub fn not_ll1(&self) -> Diagnostic {
        let message = format!("the next token does not settle a choice {}", self.place());
        self.two_inputs(Code::NotLl1, message)
            .note("the parser must choose at •, and `#[ll1]` lets it look at one token only")
            .help("remove `#[ll1]`, which settles it, or write the common beginning only once")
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
        let [first, second] = [0, 1].map(|side| self.bracketed_input(side));
        self.marked(code, message, "input")
            .note(format!("both of these are valid; {LEGEND}\ninput 1: {first}\ninput 2: {second}"))
    }

    /// A diagnostic that points at what each side does.
    fn marked(&self, code: Code, message: String, noun: &str) -> Diagnostic {
        let does = |side: usize| {
            let part = self.contrast.part(side);
            match self.text(&self.contrast.readings[side].tokens[part.start..part.end]) {
                text if text.is_empty() => "nothing".to_owned(),
                text => format!("`{text}`"),
            }
        };
        let label = |side: usize| format!("in {noun} {}, this matches {}", side + 1, does(side));
        let [(first, here), (second, there)] = [0, 1].map(|side| self.location(side));
        let mut diagnostic = Diagnostic::new(code, here, message);
        diagnostic.labels[0].text = match (first == second, does(0) == does(1)) {
            (false, _) => label(0),
            (true, false) => format!("{}; in {noun} 2, {}", label(0), does(1)),
            (true, true) => format!("both {noun}s use this, in different places"),
        };
        if first == second { diagnostic } else { diagnostic.label(there, label(1)) }
    }

    /// Where a marked part is written, and a key that is equal for equal places.
    fn location(&self, side: usize) -> ((usize, Option<usize>), Location) {
        let (grammar, origins) = (&self.draft.lowered.grammar, &self.draft.lowered.origins);
        let (alternative, holders) = (self.contrast.part(side).alternative, self.contrast.holders);
        let rule = &grammar.rules[grammar.alternatives[alternative].rule];
        // Equal pieces of EBNF share their alternatives, which point at the first of them.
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

    fn place(&self) -> String {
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
    tokens.extend(others.iter().map(|it| vocabulary.tokens[it].spelling.clone()));
    let tokens = list(&tokens, "or");
    let message = format!("in `{}`, the parser cannot tell what to do before {tokens}", name.value);
    let code = if plan.grammar.ll1 { Code::NotLl1 } else { Code::Conflict };
    let fault = Diagnostic::new(code, name.location, message)
        .note("no short input was found that shows it");
    let lacking = lacking_table(plan, conflict);
    if let Some(it) = plan.grammar.operators.iter().find(|it| lacking.contains(&it.alternative)) {
        let levels = propose(&lowered.grammar, it.operand, file);
        return fault
            .help(levels.advice(file, &lowered.grammar))
            .edits(levels.edits(file, lowered));
    }
    if plan.grammar.ll1 || file.header.ordered.is_some() {
        return fault.help("`rd explain` shows the choice");
    }
    fault.help("put `#[ordered]` before the `mod` line: the parser then reads ahead as far as it takes").edits(order_all(file))
}
