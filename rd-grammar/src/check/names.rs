//! Checks every use of a name in the rules, and replaces each wrong one with a placeholder.

use rd_bnf::grammar::Builtin;
use rd_bnf::util::{CollectVec, Concat, Map, PushAll, Reduce, Set};
use rd_notation::diagnostics::{Code, Diagnostic, count};
use rd_notation::syntax::ast::{
    Alternative, File, Guard, Item, ItemKind, Location, Operator, Text,
};

use super::Placeholders;
use super::characters::{has_characters, is_spellable};
use super::declarations::{LAYOUT_TOKENS, Seen};

/// How many undefined names get a "did you mean". Each search compares all declared names, so without a bound a grammar
/// with many of both would take quadratic time. The value is more errors than anyone reads at once.
const MAX_SEARCHES: usize = 50;

/// What a name stands for.
#[derive(Clone, Copy)]
struct Meaning {
    parameters: usize,
    location: Location,
}

struct Names<'a> {
    /// The file, without its rules.
    file: &'a File,
    declared: Map<String, Meaning>,
    /// The parameters of the rule that is being checked.
    parameters: Vec<Text>,
    /// The names that have been reported as missing. Each is reported at its first use only.
    missing: Set<String>,
    placeholders: Placeholders,
    found: &'a mut Vec<Diagnostic>,
}

pub(super) fn check(file: &mut File, found: &mut Vec<Diagnostic>) -> Placeholders {
    let mut declared = Map::new();
    let mut declare = |name: &str, parameters, location| {
        declared.insert(name.to_owned(), Meaning { parameters, location });
    };
    if let Some(location) = file.header.indent {
        LAYOUT_TOKENS.iter().for_each(|name| declare(name, 0, location));
    }
    file.token_names().iter().for_each(|name| declare(&name.value, 0, name.location));
    let mut rules = std::mem::take(&mut file.rules);
    rules
        .iter()
        .for_each(|rule| declare(&rule.name.value, rule.parameters.len(), rule.name.location));

    let (parameters, missing, placeholders) = Default::default();
    let mut names = Names { file, declared, parameters, missing, placeholders, found };
    for rule in &mut rules {
        names.parameters =
            rule.parameters.iter().map(|parameter| parameter.name.clone()).collect_vec();
        if rule.broken {
            rule.alternatives =
                vec![names.placeholders.alternative(&rule.name.value, rule.name.location)];
        } else {
            names.alternatives(&mut rule.alternatives);
        }
    }
    let placeholders = names.placeholders;
    file.rules = rules;
    placeholders
}

impl Names<'_> {
    fn alternatives(&mut self, alternatives: &mut [Alternative]) {
        for alternative in alternatives {
            let mut labels = Seen::default();
            for labelled in &mut alternative.items {
                if let Some(label) = &labelled.label {
                    let what = format!("the label `{label}`");
                    let fault = labels.again(label.to_string(), labelled.location, &what);
                    self.found.push_all(fault.map(|fault| fault.help("rename one of them")));
                }
                self.item(&mut labelled.item);
            }
            if let Some(level) = &alternative.level
                && !self.has_level(level)
            {
                let name = format!("alternative {}", self.missing.len());
                *alternative = self.placeholders.alternative(&name, alternative.location);
            }
        }
    }

    fn item(&mut self, item: &mut Item) {
        let wrong = match &mut item.kind {
            ItemKind::Literal(text) if self.file.header.characters.is_some() => {
                (!has_characters(text, item.location, self.found)).then_some(&**text)
            }
            ItemKind::Literal(text) => (!self.has_literal(text, item.location)).then_some(&**text),
            ItemKind::Regex(regex) if self.file.header.characters.is_some() => {
                (!is_spellable(regex, item.location, self.found)).then_some(&**regex)
            }
            ItemKind::Regex(regex) => (!self.has_lexer(item.location)).then_some(&**regex),
            ItemKind::Name(name, arguments) => {
                arguments.iter_mut().for_each(|argument| self.item(argument));
                (!self.has_name(name, arguments.len(), item.location)).then_some(&*name.value)
            }
            ItemKind::Group(alternatives) => return self.alternatives(alternatives),
            ItemKind::Guard(Guard::Rust(_)) => return,
            ItemKind::Guard(Guard::Item { item, .. }) if self.is_builtin(item) => return,
            ItemKind::Optional(inner) | ItemKind::Guard(Guard::Item { item: inner, .. }) => {
                return self.item(inner);
            }
            ItemKind::Except(kept, excluded) => {
                self.item(kept);
                return self.item(excluded);
            }
            ItemKind::Repeat { item, separator, .. } => {
                self.item(item);
                return separator.iter_mut().for_each(|separator| self.item(separator));
            }
        };
        if let Some(spelling) = wrong {
            item.kind = self.placeholders.item(spelling);
        }
    }

    /// Whether the item of a guard is built in, as in `&space`. It is not if the grammar declares that name itself.
    fn is_builtin(&mut self, item: &Item) -> bool {
        let ItemKind::Name(Text { value, .. }, arguments) = &item.kind else { return false };
        let is_own = self.declared.contains_key(value)
            || self.parameters.iter().any(|parameter| parameter.value == *value);
        let builtin = Builtin::named(value).filter(|_| arguments.is_empty() && !is_own);
        if let (Some(Builtin::LineBreak), Some(block)) = (builtin, &self.file.external) {
            let message =
                "`line_break` needs the text, which a parser of `extern` tokens never sees";
            let fault = Diagnostic::new(Code::ExternLexer, item.location, message)
                .label(block.location, "its tokens come from here");
            self.found.push(fault.help("let your own lexer give a token for it"));
        }
        builtin.is_some()
    }

    /// Notes that something is missing, and says whether to report it: only at its first use, and only if it cannot
    /// have been in a declaration or file that could not be read.
    fn is_news(&mut self, spelling: &str) -> bool {
        let may_be_unread =
            self.file.partial || self.file.unreadable.iter().any(|word| word == spelling);
        self.missing.insert(spelling.to_owned()) && !may_be_unread
    }

    fn has_name(&mut self, name: &Text, arguments: usize, whole: Location) -> bool {
        let Text { value, location, .. } = name;
        let parameter = self.parameters.iter().find(|parameter| parameter.value == *value);
        let parameter =
            parameter.map(|parameter| Meaning { parameters: 0, location: parameter.location });
        let Some(meaning) = parameter.or(self.declared.get(value).copied()) else {
            if self.is_news(value) {
                self.found.push(self.undefined(value, *location));
            }
            return false;
        };
        if meaning.parameters != arguments {
            let takes = count(meaning.parameters, "argument");
            let given = if arguments == 0 { "none".to_owned() } else { arguments.to_string() };
            let message = format!("`{value}` takes {takes}, but is given {given}");
            let help = match meaning.parameters {
                0 => format!("write `{value}` alone"),
                number => format!("write `{value}<{}>`", vec!["…"; number].join(", ")),
            };
            let fault = Diagnostic::new(Code::WrongArguments, whole, message);
            self.found.push(fault.label(meaning.location, "it is declared here").help(help));
        }
        meaning.parameters == arguments
    }

    fn undefined(&self, name: &str, location: Location) -> Diagnostic {
        let message = format!("there is no rule or token `{name}`");
        let fault = Diagnostic::new(Code::UndefinedName, location, message);
        let help = match name {
            "EOF" | "EOI" | "SOI" | "eof" => {
                return fault.help("remove it: an entry rule always matches the whole input");
            }
            _ if Builtin::named(name).is_some() => {
                return fault.help(format!("define it, or write the guard `&{name}` or `!{name}`"));
            }
            "epsilon" | "eps" | "EPSILON" | "λ" | "ϵ" => {
                return fault.help("the empty alternative is `empty`, `ε` or nothing");
            }
            _ if self.file.external.is_some() => {
                format!("define it as a rule, or add `{name} = …;` to the `extern` block")
            }
            _ if LAYOUT_TOKENS.contains(&name) => {
                "`#[indent]` before the `mod` line provides NEWLINE, INDENT and DEDENT".to_owned()
            }
            _ if name.chars().any(char::is_lowercase) || name.chars().tally() == 1 => {
                format!("define it with `{name} ::= …;`, or write \"{name}\" to match that text")
            }
            _ => format!("declare it with `token {name} = r\"…\";`"),
        };
        if self.missing.len() > MAX_SEARCHES {
            return fault.help(help);
        }
        let parameters = self.parameters.iter().map(|parameter| &parameter.value);
        let known: Vec<&str> =
            parameters.followed_by(self.declared.keys()).map(|word| &**word).collect_vec();
        fault.help(help).suggest(name, &known)
    }

    fn has_level(&mut self, level: &Operator) -> bool {
        let table = self.file.precedence.iter().concat_map(|line| &line.operators);
        let table: Vec<String> = table.map(ToString::to_string).collect_vec();
        let spelling = level.to_string();
        if table.contains(&spelling) {
            return true;
        }
        // The level may have been on a line of the table that could not be read.
        if self.is_news(&format!("level {spelling}")) && self.file.unreadable.is_empty() {
            let message = format!("`{spelling}` is not in the `precedence` table");
            let fault = Diagnostic::new(Code::UndefinedName, level.text().location, message)
                .help(format!("add a line for it, such as `precedence {{ left {spelling}; }}`"));
            let names = table.iter().filter(|entry| !entry.starts_with('"'));
            self.found.push(fault.suggest(&spelling, &names.map(|entry| &**entry).collect_vec()));
        }
        false
    }

    /// The built-in lexer learns each literal from its use. An `extern` one must declare it.
    fn has_literal(&mut self, text: &str, location: Location) -> bool {
        let Some(block) = &self.file.external else { return true };
        let mut spellings = block.tokens.iter().map(|token| &token.spelling);
        if spellings
            .any(|spelling| matches!(spelling, Operator::Literal(literal) if literal.value == text))
        {
            return true;
        }
        if self.is_news(&format!("{text:?}")) {
            let message = format!("the `extern` block does not say which token {text:?} is");
            let help = format!("add a line such as `{text:?} = {}::…;`", block.ty);
            self.found.push(Diagnostic::new(Code::UndefinedName, location, message).help(help));
        }
        false
    }

    fn has_lexer(&mut self, location: Location) -> bool {
        let Some(block) = &self.file.external else { return true };
        let message =
            "a regular expression needs the built-in lexer, which this grammar does not use";
        let fault = Diagnostic::new(Code::ExternLexer, location, message)
            .label(block.location, "its tokens come from here");
        self.found.push(fault.help("use a token of the `extern` block"));
        false
    }
}
