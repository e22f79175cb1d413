//! Small EBNF grammars, and their spelling in rd's notation and in Yacc's.
//!
//! Tokens are single letters, and rule `n` is called `Rn`. The first rule is the entry.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

pub type Token = char;

#[derive(Clone, Debug, PartialEq)]
pub struct Grammar {
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// Whether its type is [`Shown`](super::derivation::Shown) rather than `()`.
    pub typed: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    pub items: Vec<Item>,
    pub action: Option<Action>,
}

/// A call of [`act`](super::derivation::act).
#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub id: usize,
    /// The places of the items whose values it takes.
    pub labelled: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Token(Token),
    Rule(usize),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat { item: Box<Item>, separator: Option<Box<Item>>, at_least_one: bool },
}

/// The input that consists of `tokens`. Token `n` stands at byte `2 * n`.
pub fn text(tokens: &[Token]) -> String {
    tokens.iter().flat_map(|&token| [' ', token]).skip(1).collect()
}

impl Grammar {
    /// The tokens that it mentions, in order.
    pub fn tokens(&self) -> Vec<Token> {
        let mut tokens = BTreeSet::new();
        for item in self.rules.iter().flat_map(Rule::leaves) {
            if let Item::Token(token) = item {
                tokens.insert(*token);
            }
        }
        tokens.into_iter().collect()
    }

    /// Whether every rule can be reached from the entry and can end.
    pub fn is_reduced(&self) -> bool {
        let mut reached = BTreeSet::from([0]);
        let mut ends = vec![false; self.rules.len()];
        for _ in &self.rules {
            for (index, rule) in self.rules.iter().enumerate() {
                ends[index] = can_end(&rule.alternatives, &ends);
                if reached.contains(&index) {
                    reached.extend(rule.leaves().into_iter().filter_map(Item::rule));
                }
            }
        }
        reached.len() == self.rules.len() && !ends.contains(&false)
    }

    /// What stands between the macro's braces, for a module with trees that is called `name`.
    pub fn notation(&self, name: &str) -> String {
        let rules = self.to_string();
        let arguments = if rules.contains("=>") { "(log: &mut Vec<String>)" } else { "" };
        format!("#[tree] pub mod {name}{arguments};\n{rules}")
    }

    /// A Yacc file. The grammar must be plain BNF.
    pub fn yacc(&self) -> String {
        let rules = self.rules.iter().enumerate().map(|(index, rule)| {
            format!("R{index}: {};\n", joined(&rule.alternatives, " | ").replace('"', "'"))
        });
        format!("%%\n{}", rules.collect::<String>().replace("empty", "%empty"))
    }
}

fn can_end(alternatives: &[Alternative], ends: &[bool]) -> bool {
    fn item_can_end(item: &Item, ends: &[bool]) -> bool {
        match item {
            Item::Token(_) | Item::Optional(_) => true,
            Item::Rule(rule) => ends[*rule],
            Item::Group(alternatives) => can_end(alternatives, ends),
            Item::Repeat { item, at_least_one, .. } => !at_least_one || item_can_end(item, ends),
        }
    }
    alternatives.iter().any(|it| it.items.iter().all(|item| item_can_end(item, ends)))
}

impl Rule {
    fn leaves(&self) -> Vec<&Item> {
        let mut open: Vec<_> = self.alternatives.iter().flat_map(|it| &it.items).collect();
        let mut leaves = Vec::new();
        while let Some(item) = open.pop() {
            match item {
                Item::Token(_) | Item::Rule(_) => leaves.push(item),
                Item::Group(group) => open.extend(group.iter().flat_map(|it| &it.items)),
                Item::Optional(item) => open.push(item),
                Item::Repeat { item, separator, .. } => {
                    open.push(item);
                    open.extend(separator.as_deref());
                }
            }
        }
        leaves
    }
}

impl Alternative {
    pub fn new(items: Vec<Item>) -> Self {
        Self { items, action: None }
    }

    /// The places of the items that make up its value when it has no action.
    pub fn kept(&self) -> Vec<usize> {
        let is_kept = |&place: &usize| !matches!(self.items[place], Item::Token(_));
        if self.items.len() == 1 {
            vec![0]
        } else {
            (0..self.items.len()).filter(is_kept).collect()
        }
    }
}

impl Item {
    pub fn rule(&self) -> Option<usize> {
        if let Self::Rule(rule) = self { Some(*rule) } else { None }
    }

    /// The item, in brackets if an operator could not follow it otherwise.
    fn operand(&self) -> String {
        match self {
            Self::Optional(_) | Self::Repeat { .. } => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

/// The rules in rd's notation, one a line.
impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.rules.iter().enumerate().try_for_each(|(index, rule)| {
            let ty = if rule.typed { ": Shown" } else { "" };
            writeln!(f, "R{index}{ty} ::= {};", joined(&rule.alternatives, " | "))
        })
    }
}

impl Display for Alternative {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let labelled = self.action.as_ref().map_or(&[][..], |action| &action.labelled);
        let items = self.items.iter().enumerate().map(|(place, item)| {
            if labelled.contains(&place) { format!("v{place}:{item}") } else { item.to_string() }
        });
        f.write_str(&if self.items.is_empty() { "empty".into() } else { joined(items, " ") })?;
        let Some(Action { id, .. }) = self.action else { return Ok(()) };
        let values = joined(labelled.iter().map(|place| format!("&v{place}")), ", ");
        write!(f, " => {{ act(log, {id}, span!().range(), &[{values}]) }}")
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Token(token) => write!(f, "\"{token}\""),
            Self::Rule(rule) => write!(f, "R{rule}"),
            Self::Group(alternatives) => write!(f, "({})", joined(alternatives, " | ")),
            Self::Optional(item) => write!(f, "{}?", item.operand()),
            Self::Repeat { item, separator, at_least_one } => {
                let (item, sign) = (item.operand(), if *at_least_one { '+' } else { '*' });
                match separator {
                    Some(separator) => write!(f, "{item} {sign}{sign} {}", separator.operand()),
                    None => write!(f, "{item}{sign}"),
                }
            }
        }
    }
}

fn joined(parts: impl IntoIterator<Item: Display>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}
