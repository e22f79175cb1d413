//! The warnings: what is declared and changes nothing.

use rd_bnf::grammar::{AlternativeId, NodeId, Pattern, RuleKind, Symbol, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, Map, PushAll, Reduce, Set};
use rd_lexer::case;
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::Lowered;
use rd_notation::lower::ast::has_generated_type;
use rd_notation::syntax::ast::{Alternative, File, ItemKind, Labelled, Location, Rule, Text};
use rd_plan::plan::Plan;

use super::is_allowed;

struct Warnings<'a> {
    file: &'a File,
    found: &'a mut Vec<Diagnostic>,
}

/// Reports the rules, tokens, modes and levels that nothing uses.
pub fn unused(file: &File, lowered: &Lowered, found: &mut Vec<Diagnostic>) {
    let mut warnings = Warnings { file, found };
    warnings.rules(lowered);
    warnings.tokens(lowered);
    warnings.modes();
    warnings.levels(lowered);
    warnings.level_marks(lowered);
    warnings.separator_labels();
}

/// Reports the annotations without which the parser would be the same.
pub fn idle_annotations(file: &File, plan: &Plan, found: &mut Vec<Diagnostic>) {
    let mut warnings = Warnings { file, found };
    let rules = plan.grammar.reachable_rules();
    let reached: BitSet<NodeId> = rules.iter().map(|rule| plan.grammar.rules[rule].owner).collect();
    // `#[ordered]` also changes what guards mean, so it has an effect on any rule that holds one.
    let mut ordered_used: BitSet<NodeId> =
        plan.grammar.guards.iter().map(|guard| guard.owner).collect();
    ordered_used.add_all(&plan.ordered_used);
    for (index, rule) in file.rules.iter().enumerate() {
        let (node, name) = (NodeId::new(index), &rule.name.value);
        let marks = [
            ("greedy", rule.greedy, &plan.greedy_used),
            ("backtrack", rule.backtrack, &plan.backtrack_used),
            ("ordered", rule.ordered, &ordered_used),
        ];
        for (attribute, location, used) in marks {
            if let Some(location) = location.filter(|_| !used.contains(node))
                && reached.contains(node)
            {
                let why = format!("no choice in `{name}` is left for it to resolve");
                warnings.idle(attribute, location, &why, &rule.allow);
            }
        }
    }
    warnings.lexical_marks();
}

impl Warnings<'_> {
    fn warn(&mut self, warning: Diagnostic, allow: &[Text]) {
        if !is_allowed(warning.code, self.file, allow) {
            self.found.push(warning);
        }
    }

    /// Reports the rules that no entry reaches. What a rule with `#[allow(unused_rule)]` uses counts as used, as with
    /// rustc's `dead_code`.
    fn rules(&mut self, lowered: &Lowered) {
        let file = self.file;
        let by_name: Map<&str, &Rule> =
            file.rules.iter().map(|rule| (&*rule.name.value, rule)).collect();
        let mut pending: Vec<&Rule> = lowered
            .grammar
            .entries
            .iter()
            .map(|entry| &file.rules[entry.node.index()])
            .collect_vec();
        let implied_entry =
            pending.first().filter(|rule| !rule.public).map(|rule| &rule.name.value);
        pending.push_all(
            file.rules.iter().filter(|rule| is_allowed(Code::UnusedRule, file, &rule.allow)),
        );
        let mut reached = Set::new();
        while let Some(rule) = pending.pop() {
            if reached.insert(&*rule.name.value) {
                pending
                    .push_all(names_in(rule).iter().filter_map(|name| by_name.get(name).copied()));
            }
        }
        for Text { value, location, .. } in file.rules.iter().map(|rule| &rule.name) {
            if !reached.contains(&**value) {
                let message = format!("the rule `{value}` is never used");
                let warning = Diagnostic::new(Code::UnusedRule, *location, message);
                let warning = match implied_entry {
                    Some(first) => warning.note(format!(
                        "no rule is `pub`, so parsing starts at the first, `{first}`"
                    )),
                    None => warning.note("no `pub` rule leads to it"),
                };
                self.found.push(warning.help("use it, remove it, or mark it `pub`"));
            }
        }
    }

    fn tokens(&mut self, lowered: &Lowered) {
        let (file, tokens) = (self.file, &lowered.grammar.vocabulary.tokens);
        let mut used: TokenSet = lowered.split.iter().copied().collect();
        for symbol in
            lowered.grammar.alternatives.iter().concat_map(|alternative| &alternative.symbols)
        {
            if let Symbol::Token(token) = *symbol {
                used.insert(token);
            }
        }
        // A rule with parameters that is never used is not lowered, so the tokens that it names are looked up in the
        // written rules.
        let mut spellings: Set<&str> = file.rules.iter().concat_map(names_in).collect();
        spellings.extend(used.iter().map(|token| &*tokens[token].spelling));
        let named =
            file.tokens.iter().filter_map(|token| Some((token.name.as_ref()?, &token.allow)));
        let mut declared: Vec<(String, Location, &[Text])> =
            named.map(|(name, allow)| (name.value.clone(), name.location, &**allow)).collect_vec();
        for token in file.external.iter().concat_map(|block| &block.tokens) {
            let spelling = &token.spelling;
            declared.push((spelling.to_string(), spelling.text().location, &token.allow));
        }
        for (spelling, location, allow) in declared {
            if !spellings.contains(&*spelling) {
                let message = format!("the token `{spelling}` is never used");
                let warning = Diagnostic::new(Code::UnusedToken, location, message)
                    .note("input that holds it is an error")
                    .help("use it or remove it; text to be ignored is declared with `skip`");
                self.warn(warning, allow);
            }
        }
        for (&token, text) in lowered.soft.iter().zip(&file.soft) {
            if !used.contains(token) {
                let message = format!("no rule uses the soft keyword `{:?}`", text.value);
                let warning = Diagnostic::new(Code::UnusedToken, text.location, message);
                self.warn(warning.help("use it or remove it"), &[]);
            }
        }
    }

    fn modes(&mut self) {
        for Text { value, location, .. } in &self.file.modes {
            let mut pushes = self.file.tokens.iter().filter_map(|token| token.push.as_ref());
            if !pushes.any(|pushed| pushed.value == *value) {
                let message =
                    format!("the mode `{value}` is never entered, so its tokens never match");
                let help = format!("put `#[push({value})]` before the token that starts it");
                self.warn(Diagnostic::new(Code::UnusedToken, *location, message).help(help), &[]);
            }
        }
    }

    fn levels(&mut self, lowered: &Lowered) {
        for operator in &lowered.unused_operators {
            let message = format!("no alternative takes its level from `{operator}`");
            let warning = Diagnostic::new(Code::UnusedLevel, operator.text().location, message)
                .note("an operator is the first token of an alternative that starts or ends with an operand")
                .help("remove it, or check its spelling and the first word of its line");
            self.warn(warning, &[]);
        }
    }

    fn idle(&mut self, attribute: &str, location: Location, why: &str, allow: &[Text]) {
        let message = format!("this `#[{attribute}]` changes nothing");
        let warning = Diagnostic::new(Code::UnusedAnnotation, location, message);
        self.warn(warning.note(why).help("remove it"), allow);
    }

    /// Reports each `#[level]` on an alternative that is no operator.
    ///
    /// A rule with parameters is lowered once for each use, and may be an operator in only some. So the copies of one
    /// written alternative are judged together.
    fn level_marks(&mut self, Lowered { grammar, origins, .. }: &Lowered) {
        let place =
            |id: AlternativeId| origins.levels[id].as_ref().map(|level| level.text().location);
        let written = |id: AlternativeId| {
            let rule = grammar.alternatives[id].rule;
            let earlier =
                grammar.alternatives.iter().take(id.index()).filter(|other| other.rule == rule);
            let own = &grammar.rules[rule];
            (own.owner, earlier.tally(), (own.kind == RuleKind::Helper).then_some(rule))
        };
        let marked = grammar
            .operators
            .iter()
            .map(|operator| operator.alternative)
            .filter(|&id| place(id).is_some());
        let mut done: Set<_> = marked.map(written).collect();
        for id in grammar.alternatives.ids() {
            if let Some(location) = place(id).filter(|_| done.insert(written(id))) {
                let rule = &self.file.rules[written(id).0.index()];
                let why = "only an alternative that starts or ends with an operand has a level";
                self.idle("level", location, why, &rule.allow);
            }
        }
    }

    /// In `x ++ (op:sign)`, `#[ast]` keeps each `x` and no `op`.
    fn separator_labels(&mut self) {
        let file = self.file;
        for rule in file.rules.iter().filter(|rule| has_generated_type(file, rule)) {
            let items =
                unread_items(&rule.alternatives).concat_map(|labelled| labelled.item.parts());
            let separators = items.filter_map(|item| match &item.kind {
                ItemKind::Repeat { separator, .. } => separator.as_ref(),
                _ => None,
            });
            for separator in separators {
                let mut labelled = separator.parts().into_iter().filter_map(|item| {
                    let ItemKind::Group(alternatives) = &item.kind else { return None };
                    unread_items(alternatives).find(|labelled| labelled.label.is_some())
                });
                let Some(Labelled { location, .. }) = labelled.next() else { continue };
                let message = "this label makes no field";
                let warning = Diagnostic::new(Code::UnusedAnnotation, *location, message)
                    .note("a list keeps its elements, and drops its separators")
                    .help("to keep them, write `first:x rest:(op:sign x)*`");
                self.warn(warning, &rule.allow);
            }
        }
    }

    fn lexical_marks(&mut self) {
        let File { header, tokens, .. } = self.file;
        let mut skips = tokens.iter().filter(|token| token.name.is_none());
        if let Some(location) = header.no_skip
            && skips.any(|skip| skip.mode.as_ref().is_none_or(|mode| mode.value == "main"))
        {
            self.idle("no_skip", location, "with a `skip`, nothing else is skipped anyway", &[]);
        }
        for token in tokens {
            let (Some(location), Pattern::Literal(text)) = (token.ignore_case, &token.pattern)
            else {
                continue;
            };
            if !case::has_cases(text) {
                self.idle("ignore_case", location, "the token has no letters", &token.allow);
            } else if header.ignore_case.is_some() {
                let why = "that of the `mod` line covers every literal";
                self.idle("ignore_case", location, why, &token.allow);
            }
        }
    }
}

/// The items of the alternatives that have no action to read their labels.
fn unread_items(alternatives: &[Alternative]) -> impl Iterator<Item = &Labelled> {
    let plain = alternatives.iter().filter(|alternative| alternative.action.is_none());
    plain.concat_map(|alternative| &alternative.items)
}

/// The rules and tokens that a rule names.
fn names_in(rule: &Rule) -> Vec<&str> {
    let is_parameter =
        |name: &Text| rule.parameters.iter().any(|parameter| parameter.name.value == name.value);
    let names = rule.items().into_iter().filter_map(|item| match &item.kind {
        ItemKind::Name(name, _) if !is_parameter(name) => Some(&*name.value),
        _ => None,
    });
    names.collect_vec()
}
