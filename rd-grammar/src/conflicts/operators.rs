//! Proposes lines of the `precedence` table for the operators of a rule that have no level, and warns
//! where an annotation groups them instead.

use rd_bnf::grammar::{self, AlternativeId, Grammar, NodeId, RuleId, Symbol};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, Map, MapBoth, PushAll};
use rd_notation::diagnostics::{Code, Diagnostic, Edit};
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::{File, Fixity, Operator, PrecedenceLine, Text};

use crate::check::is_allowed;

/// How most languages order their operators, loosest first. The user is told to check it.
const CUSTOMARY: &[(Fixity, &str)] = &[
    (Fixity::Prefix, "if let fun fn \\ λ"),
    (Fixity::Left, ", ;"),
    (Fixity::Right, "= := += -= *= /="),
    (Fixity::Right, "? -> =>"),
    (Fixity::Left, "|| or OR"),
    (Fixity::Left, "&& and AND"),
    (Fixity::Prefix, "not NOT"),
    (Fixity::Left, "== != <> ~= < <= > >="),
    (Fixity::Left, "|"),
    (Fixity::Left, "&"),
    (Fixity::Left, "<< >>"),
    (Fixity::Left, "+ -"),
    (Fixity::Left, "* / % // div mod"),
    (Fixity::Left, OTHERS),
    (Fixity::Prefix, OTHERS),
    (Fixity::Right, "^ **"),
    (Fixity::Left, APPLY),
    (Fixity::Postfix, OTHERS),
];
/// Marks the line for all operators of a fixity that no other line lists.
const OTHERS: &str = "";
/// The name of the level for an alternative that has no token to go by, such as `e ::= e e`.
const APPLY: &str = "apply";

/// What the `precedence` table lacks for the operators of one rule.
pub(super) struct Proposal {
    pub lines: Vec<PrecedenceLine>,
    /// The alternatives that need a `#[level]`, each with its name.
    pub named: Vec<(AlternativeId, Operator)>,
}

impl Proposal {
    pub fn advice(&self, file: &File, grammar: &Grammar) -> String {
        let Self { lines, named } = self;
        let lines: Vec<String> = lines.iter().map(spell).collect_vec();
        let mut advice = match (&lines[..], file.precedence.is_empty()) {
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
        for (id, level) in named {
            let items = grammar.spell_sequence(&grammar.alternatives[*id].symbols);
            advice += &format!("\nand put `#[level({level})]` before `{items}`");
        }
        advice
    }

    /// The changes to the text that [`advice`](Self::advice) asks for.
    pub fn edits(&self, file: &File, lowered: &Lowered) -> Vec<Edit> {
        let table =
            format!("\nprecedence {{ {} }}", self.lines.iter().map(spell).collect_vec().join(" "));
        let places = &lowered.origins.alternatives;
        let marks = (self.named.iter())
            .map(|(id, level)| Edit::Insert(places[*id], format!("#[level({level})] ")));
        marks.followed_by([Edit::Append(file.end, table)]).collect_vec()
    }
}

fn spell(line: &PrecedenceLine) -> String {
    let operators: Vec<String> = line.operators.iter().map(ToString::to_string).collect_vec();
    format!("{} {};", line.fixity.word(), operators.join(" "))
}

/// A warning for each rule whose operators only an annotation groups. The plan has no conflict.
pub fn ungrouped(file: &File, lowered: &Lowered) -> Vec<Diagnostic> {
    let (grammar, mut found, mut done) = (&lowered.grammar, Vec::new(), BitSet::new());
    let reachable = grammar.reachable_rules();
    for (first, second) in grammar.ungrouped() {
        let [one, other] =
            [first, second].map_both(|operator| &grammar.alternatives[operator.alternative]);
        let owners = [one.rule, other.rule, first.operand].map(|rule| grammar.rules[rule].owner);
        let allows = |owner: &NodeId| {
            is_allowed(Code::UngroupedOperators, file, &file.rules[owner.index()].allow)
        };
        // A guard may be there to group them.
        let has_guard = one
            .symbols
            .iter()
            .followed_by(&other.symbols)
            .any(|symbol| matches!(symbol, Symbol::Guard(_)));
        if has_guard
            || !reachable.contains(first.operand)
            || owners.iter().any(allows)
            || !done.insert(first.operand)
        {
            continue;
        }
        let operand = &grammar.rules[first.operand].name;
        // The message shows the first operator up to its last operand, without an option after that.
        let end = one.symbols.iter().rposition(|&symbol| symbol == Symbol::Rule(first.operand));
        let before = grammar.spell_all(
            &one.symbols[..end.filter(|&end| end > 0).unwrap_or(one.symbols.len() - 1)],
            " ",
        );
        let after = grammar.spell_all(&other.symbols[1..], " ");
        let unlisted = if first.has_level { second } else { first };
        let proposal = propose(grammar, first.operand, file);
        let message = format!("no `precedence` table says how `{before} {operand} {after}` groups");
        let warning = Diagnostic::new(Code::UngroupedOperators, lowered.origins.alternatives[unlisted.alternative], message)
            .note(format!("the last operand takes all that it can, so it is read as `{before} ({operand} {after})`"))
            .help(proposal.advice(file, grammar));
        found.push(warning.edits(proposal.edits(file, lowered)));
    }
    found.push_all(super::unbounded::warnings(file, lowered));
    found
}

/// The lines and levels for those operators over `operand` that the table does not have.
pub(super) fn propose(grammar: &Grammar, operand: RuleId, file: &File) -> Proposal {
    let location = file.start();
    let listed = file.precedence.iter().concat_map(|line| &line.operators).collect_vec();
    let is_free = |name: &String| listed.iter().all(|operator| operator.text().value != *name);
    let numbered = (2..).map(|number: usize| format!("{APPLY}{number}"));
    let apply =
        [APPLY.to_owned()].into_iter().followed_by(numbered).find(is_free).unwrap_or_default();
    let text = |value: &str| Text { value: value.to_owned(), span: location.first, location };
    // The lines are keyed by their index in `CUSTOMARY`, which puts them in its order.
    let (mut lines, mut named) = (Map::<usize, Vec<Operator>>::new(), Vec::new());
    for form in grammar.operators.iter().filter(|form| form.operand == operand && !form.has_level) {
        let spell = |token| {
            let token = &grammar.vocabulary.tokens[token];
            match &token.literal {
                Some(literal) => Some(Operator::Literal(text(literal))),
                None if token.spelling.contains('"') => None,
                None => Some(Operator::Name(text(&token.spelling))),
            }
        };
        let operators: Option<Vec<Operator>> = form.signs.iter().map(spell).collect();
        let operators = operators.filter(|operators| !operators.is_empty()).unwrap_or_else(|| {
            let name = Operator::Name(text(&apply));
            named.push((form.alternative, name.clone()));
            vec![name]
        });
        for operator in operators {
            let line = lines.entry(customary_line(form, &operator)).or_default();
            if line.iter().all(|known| known.text().value != operator.text().value) {
                line.push(operator);
            }
        }
    }
    let line =
        |(index, operators): (usize, _)| PrecedenceLine { fixity: CUSTOMARY[index].0, operators };
    Proposal { lines: lines.into_iter().map(line).collect_vec(), named }
}

/// The index of an operator's line in [`CUSTOMARY`]. `apply2` goes where `apply` does.
fn customary_line(form: &grammar::Operator, operator: &Operator) -> usize {
    let fits = |fixity: Fixity| match (form.has_left, form.has_right) {
        (true, true) => matches!(fixity, Fixity::Left | Fixity::Right),
        (true, false) => fixity == Fixity::Postfix,
        (false, _) => fixity == Fixity::Prefix,
    };
    let line_of = |text: &str| {
        CUSTOMARY
            .iter()
            .position(|(fixity, line)| fits(*fixity) && line.split(' ').any(|word| word == text))
    };
    let text = operator.text().value.trim_end_matches(|letter: char| letter.is_ascii_digit());
    line_of(text).or(line_of(OTHERS)).expect("each kind has a line for others")
}
