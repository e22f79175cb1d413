//! The spelling of random grammars, in rd's notation and in Yacc's.

use std::fmt::{self, Display, Formatter};

use super::grammar::{
    APPLY, Action, Alternative, Argument, Grammar, Guard, Item, KEYWORD, Token, WHOLE, name, text,
};

impl Grammar {
    /// What stands between the macro's braces, for a module with trees that is called `name`.
    pub fn notation(&self, name: &str) -> String {
        let arguments = if self.has_actions() { "(log: &mut Vec<usize>)" } else { "" };
        format!("#[tree] {}pub mod {name}{arguments};\n{self}", self.header_attributes())
    }

    pub fn header_attributes(&self) -> &'static str {
        match (self.characters, self.ordered) {
            (true, true) => "#[characters] #[ordered] ",
            (true, false) => "#[characters] ",
            (false, true) => "#[ordered] ",
            (false, false) => "",
        }
    }

    pub fn has_actions(&self) -> bool {
        self.alternatives().iter().any(|alternative| alternative.action.is_some())
    }

    /// A Yacc file. The grammar must be plain BNF.
    pub fn yacc(&self) -> String {
        let rules = self.rules.iter().enumerate().map(|(index, rule)| {
            format!("R{index}: {};\n", joined(&rule.alternatives, " | ").replace('"', "'"))
        });
        format!("%%\n{}", rules.collect::<String>().replace("empty", "%empty"))
    }
}

/// The declarations in rd's notation, one a line.
impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for token in self.tokens() {
            match name(token).as_str() {
                "NAME" => writeln!(f, "token NAME = r\"[a-z][a-z0-9]+\";")?,
                "NUM" => writeln!(f, "token NUM = r\"[0-9]+\";")?,
                _ => {}
            }
        }
        if self.has_soft_keyword() {
            writeln!(f, "soft {};", name(KEYWORD))?;
        }
        if self.has_split_token() {
            writeln!(f, "split {};", name(WHOLE))?;
        }
        if !self.precedence.is_empty() {
            let lines = self.precedence.iter().map(|(fixity, operators)| {
                let operators = joined(operators.iter().copied().map(level), " ");
                format!("{} {operators};", format!("{fixity:?}").to_lowercase())
            });
            writeln!(f, "precedence {{ {} }}", joined(lines, " "))?;
        }
        let has_entries = self.rules.iter().any(|rule| rule.public);
        self.rules.iter().enumerate().try_for_each(|(index, rule)| {
            let word = |is_there: bool, word| if is_there { word } else { "" };
            f.write_str(word(rule.greedy, "#[greedy] "))?;
            f.write_str(word(rule.backtrack, "#[backtrack] "))?;
            f.write_str(word(rule.ordered, "#[ordered] "))?;
            f.write_str(word(rule.public || has_entries && index == 0, "pub "))?;
            let ty = word(rule.typed, ": Shown");
            writeln!(f, "R{index}{ty} ::= {};", joined(&rule.alternatives, " | "))
        })
    }
}

fn level(operator: Token) -> String {
    if operator == APPLY { "apply".into() } else { name(operator) }
}

impl Display for Alternative {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.level.iter().try_for_each(|&it| write!(f, "#[level({})] ", level(it)))?;
        let arguments = self.action.as_ref().map_or(&[][..], |action| &action.arguments);
        let items = self.items.iter().enumerate().map(|(place, item)| {
            let is_labelled = arguments.iter().any(|it| it.place() == Some(place));
            if is_labelled { format!("v{place}:{item}") } else { item.to_string() }
        });
        f.write_str(&if self.items.is_empty() { "empty".into() } else { joined(items, " ") })?;
        let Some(Action { id, fallible, .. }) = self.action else { return Ok(()) };
        let check = if fallible { "ration(log)?; " } else { "" };
        write!(f, " => {{ {check}act(log, {id}, &[{}]) }}", joined(arguments, ", "))
    }
}

impl Display for Guard {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = if self.negated { '!' } else { '&' };
        match &self.items[..] {
            &[Item::Token(token)] if self.in_rust => {
                let comparison = if self.negated { "!=" } else { "==" };
                write!(f, "&{{ peek!() {comparison} {:?} }}", text(&[token]))
            }
            // A brace would open a condition.
            [only] if !only.to_string().starts_with(['{', '&', '!']) => write!(f, "{sign}{only}"),
            items => write!(f, "{sign}({})", joined(items, " ")),
        }
    }
}

impl Display for Argument {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let label = self.place().map(|place| format!("v{place}")).unwrap_or_default();
        match self {
            Self::Value(_) => write!(f, "shown({label})"),
            Self::Span(_) => write!(f, "place(span!({label}).start..span!({label}).end)"),
            Self::Text(_) => write!(f, "shown(text!({label}))"),
        }
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Token(token) => f.write_str(&name(*token)),
            Self::Rule(rule) => write!(f, "R{rule}"),
            Self::Group(alternatives) => write!(f, "({})", joined(alternatives, " | ")),
            Self::Guard(guard) => guard.fmt(f),
            Self::Optional(item) => match &**item {
                Self::Group(alternatives) => write!(f, "[{}]", joined(alternatives, " | ")),
                _ => write!(f, "{}?", operand(item)),
            },
            Self::Repeat { item, separator, at_least_one } => {
                let sign = if *at_least_one { '+' } else { '*' };
                match (&**item, separator) {
                    (_, Some(it)) => write!(f, "{} {sign}{sign} {}", operand(item), operand(it)),
                    (Self::Group(it), None) if !at_least_one => {
                        write!(f, "{{{}}}", joined(it, " | "))
                    }
                    _ => write!(f, "{}{sign}", operand(item)),
                }
            }
        }
    }
}

/// The item, in brackets if an operator could not follow it otherwise.
fn operand(item: &Item) -> String {
    match item {
        Item::Guard(_) | Item::Optional(_) | Item::Repeat { .. } => format!("({item})"),
        _ => item.to_string(),
    }
}

fn joined(parts: impl IntoIterator<Item: Display>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}
