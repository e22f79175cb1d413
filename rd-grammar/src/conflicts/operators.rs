//! Proposes lines of the `precedence` table for the operators of a rule that have no level.

use crate::grammar::{AlternativeId, Grammar, Production, RuleId, Symbol, TokenSet};
use crate::lower::single_tokens;
use crate::syntax::ast::{Fixity, Location, Operator, PrecedenceLine, Text};
use crate::util::{CollectVec, Map};

/// How most languages order their operators, loosest first. The user is told to check it.
const CUSTOM: &[(Fixity, &str)] = &[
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
const OTHERS: &str = "";
/// The level of an alternative that has no token to go by.
const APPLY: &str = "apply";

/// What a rule's operators lack.
pub(super) struct Levels {
    pub lines: Vec<PrecedenceLine>,
    /// The alternatives that need a `#[level]`, each with its name.
    pub named: Vec<(AlternativeId, Operator)>,
}

/// Whether a production could have a level, and has none.
pub(super) fn lacks_level(production: &Production) -> bool {
    let own = Some(&Symbol::Rule(production.rule));
    let (first, last) = (production.symbols.first(), production.symbols.last());
    production.binding.is_none() && production.symbols.len() > 1 && (first == own || last == own)
}

pub(super) fn propose(grammar: &Grammar, rule: RuleId, location: Location) -> Levels {
    let text = |value: &str| Text { value: value.to_owned(), span: location.first, location };
    let (mut lines, mut named) = (Map::<usize, Vec<Operator>>::new(), Vec::new());
    for production in grammar.productions_of(rule).filter(|it| lacks_level(it)) {
        let tokens = production.symbols.iter().find_map(|&it| single_tokens(grammar, it));
        let tokens = tokens.unwrap_or_else(TokenSet::new);
        let spell = |token| {
            let token = &grammar.vocabulary.tokens[token];
            match &token.literal {
                Some(literal) => Some(Operator::Literal(text(literal))),
                None if token.spelling.contains('"') => None,
                None => Some(Operator::Name(text(&token.spelling))),
            }
        };
        let operators: Option<Vec<Operator>> = tokens.iter().map(spell).collect();
        let operators = operators.filter(|it| !it.is_empty()).unwrap_or_else(|| {
            let name = Operator::Name(text(APPLY));
            named.extend(production.alternative().map(|it| (it, name.clone())));
            vec![name]
        });
        for operator in operators {
            let line = lines.entry(customary_line(production, &operator)).or_default();
            if line.iter().all(|known| known.text().value != operator.text().value) {
                line.push(operator);
            }
        }
    }
    let line =
        |(index, operators): (usize, _)| PrecedenceLine { fixity: CUSTOM[index].0, operators };
    Levels { lines: lines.into_iter().map(line).collect_vec(), named }
}

fn customary_line(production: &Production, operator: &Operator) -> usize {
    let ends_open = production.symbols.last() == Some(&Symbol::Rule(production.rule));
    let fits = |fixity: Fixity| match (production.is_left_recursive(), ends_open) {
        (true, true) => matches!(fixity, Fixity::Left | Fixity::Right),
        (true, false) => fixity == Fixity::Postfix,
        (false, _) => fixity == Fixity::Prefix,
    };
    let line_of = |text: &str| {
        CUSTOM
            .iter()
            .position(|(fixity, line)| fits(*fixity) && line.split(' ').any(|it| it == text))
    };
    line_of(&operator.text().value).or(line_of(OTHERS)).expect("each kind has a line for others")
}
