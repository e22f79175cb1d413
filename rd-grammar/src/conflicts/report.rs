//! Words a conflict.

use super::contrast::Contrast;
use super::fixes::{Draft, Fix, Verdict};
use super::operators::Levels;
use super::reading::Part;
use super::rule_of;
use crate::diagnostics::{Code, Diagnostic, list};
use crate::grammar::{NodeId, Symbol, TokenId};
use crate::plan::{Conflict, MAX_LOOKAHEAD, Plan};
use crate::source::Location;
use crate::syntax::ast::{File, PrecedenceLine};
use crate::util::{CollectVec, Id, IdVec, Order, Set};

/// The most brackets in one reading.
const MAX_BRACKETS: usize = 4;
/// The most characters of a group that name it in a bracket.
const MAX_TITLE: usize = 16;
const LEGEND: &str = "«rule: …» is what a rule matches";

pub(super) struct Report<'a> {
    pub draft: &'a Draft,
    pub words: &'a IdVec<TokenId, String>,
    pub contrast: &'a Contrast,
}

/// How much a bracketing shows. The least that tells the readings apart is used.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    /// The written rules that match a stretch which they do not match in the other reading.
    Rules,
    /// The written rules that take another alternative, too.
    Alternatives,
    /// Groups, options and repetitions, too.
    Items,
    /// The number of each alternative, too.
    Numbers,
}

impl Report<'_> {
    pub fn conflict(&self, verdict: &Verdict) -> Diagnostic {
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
        diagnostic.help(self.advice(verdict))
    }

    pub fn not_ll1(&self) -> Diagnostic {
        let message = format!("the next token does not settle a choice {}", self.place());
        self.two_inputs(Code::NotLl1, message)
            .note("the parser must choose at •, and `#[ll1]` lets it look at one token only")
            .help("remove `#[ll1]`, which settles it, or write the common beginning only once")
    }

    fn ambiguity(&self) -> Diagnostic {
        let reading = &self.contrast.readings[0];
        let mut message = match self.text(&reading.tokens) {
            text if text.is_empty() => "the empty input can be read in two ways".to_owned(),
            text => format!("the input `{text}` can be read in two ways"),
        };
        let grammar = &self.draft.plan.grammar;
        let root = reading.root(grammar);
        if let Some(root) = root.filter(|&it| it != self.draft.lowered.grammar.entries[0].rule) {
            message += &format!(" as `{}`", grammar.rules[root].name);
        }
        let bracketed = |detail: Detail| {
            let shown = [0, 1].map(|side| self.shown(side, detail));
            let [first, second] = [0, 1].map(|side| self.bracket(side, &shown[side], detail));
            let is_telling = first != second && shown.iter().all(|it| !it.is_empty());
            (is_telling || detail == Detail::Numbers).then_some([first, second])
        };
        let details = [Detail::Rules, Detail::Alternatives, Detail::Items, Detail::Numbers];
        let [first, second] = details.into_iter().find_map(bracketed).expect("the last always is");
        self.marked(Code::Ambiguity, message, "reading").note(format!(
            "• is where they part, and {LEGEND}\nreading 1: {first}\nreading 2: {second}"
        ))
    }

    /// What the author of a marked alternative may have meant instead.
    fn likely_slip(&self, side: usize) -> Option<String> {
        let grammar = &self.draft.lowered.grammar;
        let alternative = &grammar.alternatives[self.contrast.part(side).alternative];
        let own = &grammar.rules[alternative.rule].name;
        match alternative.symbols[..] {
            [first @ Symbol::Rule(operand), _, last]
                if first == last && operand != alternative.rule =>
            {
                let name = &grammar.rules[operand].name;
                Some(format!(
                    "a `precedence` table covers an operator only in an alternative of `{name}` itself"
                ))
            }
            [first, _] => {
                let first = grammar.spell(first);
                let sign = first.strip_prefix(own).filter(|it| matches!(*it, "+" | "*"))?;
                Some(format!("`{first}` repeats `{own}`; to match the sign, write \"{sign}\""))
            }
            _ => None,
        }
    }

    fn two_inputs(&self, code: Code, message: String) -> Diagnostic {
        let [first, second] =
            [0, 1].map(|side| self.bracket(side, &[self.contrast.marked[side]], Detail::Items));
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

    /// The parts of a reading that get brackets, innermost first.
    fn shown(&self, side: usize, detail: Detail) -> Vec<usize> {
        let grammar = &self.draft.plan.grammar;
        let [ours, theirs] = [side, 1 - side].map(|it| &self.contrast.readings[it].parts);
        let alternative = |index: usize| &grammar.alternatives[ours[index].alternative];
        let mut shown = self.contrast.own[side].clone();
        shown.retain(|&it| alternative(it).node.is_some() || detail >= Detail::Items);
        if detail == Detail::Rules {
            let stretch = |it: &Part| (grammar.alternatives[it.alternative].node, it.start, it.end);
            let (others, mut seen): (Set<_>, _) =
                (theirs.iter().map(stretch).collect(), Set::new());
            shown.retain(|&it| {
                !others.contains(&stretch(&ours[it])) && seen.insert((ours[it].start, ours[it].end))
            });
        }
        shown.truncate(MAX_BRACKETS);
        shown
    }

    /// A reading's input, with the choice marked and some of its parts in brackets.
    fn bracket(&self, side: usize, shown: &[usize], detail: Detail) -> String {
        let reading = &self.contrast.readings[side];
        let (mut words, mut open) = (Vec::<String>::new(), Vec::<usize>::new());
        // Each bracket goes after those around it, and after those before it.
        let mut waiting = shown.to_vec();
        waiting.order_by_key(|&index| {
            let positions = reading.ancestry(index).filter_map(|it| reading.parts[it].parent);
            let mut path: Vec<usize> = positions.map(|(_, position)| position).collect_vec();
            path.reverse();
            path
        });
        let mut waiting = waiting.into_iter().peekable();
        for at in 0..=reading.tokens.len() {
            let mut is_marked = at != reading.choice;
            loop {
                let next = waiting.peek().copied().filter(|&it| reading.parts[it].start == at);
                let holds_next =
                    |part| next.is_some_and(|it| reading.ancestry(it).any(|it| it == part));
                if open.pop_if(|it| reading.parts[*it].end == at && !holds_next(*it)).is_some() {
                    words.last_mut().expect("it was opened").push('»');
                    continue;
                }
                let has_ended = open.last().is_none_or(|&it| reading.parts[it].end > at);
                if !is_marked && has_ended {
                    words.push("•".to_owned());
                    is_marked = true;
                }
                let Some(index) = next else { break };
                words.push(format!("«{}:", self.title(side, index, detail)));
                open.extend(waiting.next());
            }
            words.extend(reading.tokens.get(at).map(|&token| self.word(token).to_owned()));
        }
        words.join(" ")
    }

    fn title(&self, side: usize, index: usize, detail: Detail) -> String {
        let grammar = &self.draft.lowered.grammar;
        let id = self.contrast.readings[side].parts[index].alternative;
        let rule = grammar.alternatives[id].rule;
        let mut name = grammar.spell(Symbol::Rule(rule));
        if let Some((cut, _)) = name.char_indices().nth(MAX_TITLE).filter(|_| name.starts_with('('))
        {
            let end = name.rfind(')').filter(|&end| end >= cut).map_or("", |end| &name[end..]);
            name = format!("{}…{end}", &name[..cut]);
        }
        if detail < Detail::Numbers {
            return name;
        }
        let up_to_it = grammar.alternatives.iter().take(id.index() + 1);
        format!("{name}, alternative {}", up_to_it.filter(|it| it.rule == rule).count())
    }

    fn word(&self, token: TokenId) -> &str {
        &self.words[token]
    }

    fn text(&self, tokens: &[TokenId]) -> String {
        tokens.iter().map(|&token| self.word(token)).collect_vec().join(" ")
    }

    fn place(&self) -> String {
        let reading = &self.contrast.readings[0];
        match self.text(&reading.tokens[..reading.choice]) {
            text if text.is_empty() => "at the start of the input".to_owned(),
            text => format!("after `{text}`"),
        }
    }

    fn advice(&self, verdict: &Verdict) -> String {
        let name = |node: NodeId| &self.draft.plan.grammar.nodes[node].name;
        let is_ambiguity = self.contrast.is_ambiguity;
        let by_hand = if is_ambiguity {
            "change the rules so that only one reading is left"
        } else {
            "let both use one rule for what they have in common, or open one with a guard: `&( items )`"
        };
        match verdict {
            Verdict::Works(Fix::Precedence(levels)) => self.table(levels),
            &Verdict::Works(Fix::Greedy(node)) => {
                let outcome =
                    match (self.contrast.going_on(&self.draft.plan.grammar, node), is_ambiguity) {
                        (Some(side), true) => format!(", as it does at • in reading {}", side + 1),
                        (None, true) => String::new(),
                        (_, false) => {
                            format!("\nthat rejects one of these inputs; to keep both, {by_hand}")
                        }
                    };
                let name = name(node);
                format!("put `#[greedy]` before `{name}`: it then goes on whenever it can{outcome}")
            }
            &Verdict::Works(Fix::Backtrack(node)) => {
                let name = name(node);
                let fix = format!(
                    "put `#[backtrack]` before `{name}`: the first alternative that matches then wins"
                );
                if is_ambiguity { format!("{fix}\nor {by_hand}") } else { fix }
            }
            Verdict::Works(Fix::WithoutLl1) => "remove `#[ll1]`".to_owned(),
            Verdict::Repeated => {
                "the two alternatives are the same; remove or change one".to_owned()
            }
            Verdict::NothingWorks => {
                format!("no single annotation was found to settle this\n{by_hand}")
            }
            Verdict::Untried => by_hand.to_owned(),
        }
    }

    fn table(&self, Levels { lines, named }: &Levels) -> String {
        let spell = |line: &PrecedenceLine| {
            let operators: Vec<String> =
                line.operators.iter().map(ToString::to_string).collect_vec();
            format!("{} {};", line.fixity.word(), operators.join(" "))
        };
        let lines: Vec<String> = lines.iter().map(spell).collect_vec();
        let mut advice = match (&lines[..], self.draft.file.precedence.is_empty()) {
            ([line], true) => format!("say how the operators group: `precedence {{ {line} }}`"),
            ([line], false) => {
                format!("add `{line}` to the `precedence` table, which has the loosest first")
            }
            (_, true) => format!(
                "say how the operators group, loosest first (check this order):\nprecedence {{\n    {}\n}}",
                lines.join("\n    ")
            ),
            (_, false) => format!(
                "add these lines to the `precedence` table, which has the loosest first:\n    {}",
                lines.join("\n    ")
            ),
        };
        let grammar = &self.draft.lowered.grammar;
        for (id, level) in named {
            let items = grammar.spell_sequence(&grammar.alternatives[*id].symbols);
            advice += &format!("\nand put `#[level({level})]` before `{items}`");
        }
        advice
    }
}

/// For a conflict that no short input was found for.
pub(super) fn without_example(file: &File, plan: &Plan, conflict: &Conflict) -> Diagnostic {
    let name = &file.rules[rule_of(plan, conflict).index()].name;
    let tokens = conflict.tokens.iter().map(|it| &plan.grammar.vocabulary.tokens[it].spelling);
    let tokens = list(&tokens.cloned().collect_vec(), "or");
    let message = format!("in `{}`, the parser cannot tell what to do before {tokens}", name.value);
    let code = if plan.grammar.ll1 { Code::NotLl1 } else { Code::Conflict };
    Diagnostic::new(code, name.location, message)
        .note("no short input was found that shows it")
        .help("`rd explain` shows the choice")
}
