//! The text of a Yacc, Bison or grmtools grammar.

use std::collections::BTreeMap;

use rd_grammar::source::Extent;
use rd_grammar::syntax::ast::Fixity;

use crate::import::model::{Alternative, Expr, Head, Level, Rule};
use crate::import::read::add_alternatives;
use crate::import::read::escapes::unescape;
use crate::import::read::scanner::{Comments, Scanner, is_word, prologue_length};
use crate::import::report::{ReadResult, Remark, Report, admit};

/// What a name may hold besides letters, digits and `_`.
const IN_NAMES: &str = ".-";

/// Those of C. Bison also passes over the `#line` of a generated grammar.
const COMMENTS: Comments = &[("/*", "*/"), ("//", "\n"), ("#line ", "\n")];

/// Directives that hold code.
const LOST_DIRECTIVES: [&str; 5] = ["code", "union", "initial-action", "destructor", "printer"];

#[derive(Default)]
pub struct File {
    pub comments: Vec<String>,
    pub tokens: Vec<Declared>,
    /// `%precedence` is [`Fixity::Prefix`].
    pub precedence: Vec<Level>,
    pub start: Vec<(String, Extent)>,
    /// The `level` of an alternative is its `%prec`. An action before its end is an empty item.
    pub rules: Vec<Rule>,
    /// The rule of each alternative, in written order.
    pub heads: Vec<String>,
    /// `%no-default-prec`
    pub no_default_precedence: bool,
    /// The directive that asks for another parser than LALR(1).
    pub other_parser: Option<Extent>,
}

/// `%token NAME 0 "alias"`
pub struct Declared {
    pub head: Head,
    pub alias: Option<String>,
    /// Whether its number is 0, which makes it the end of the input.
    pub is_end: bool,
}

/// What follows a directive.
enum Argument {
    Symbol(Expr),
    /// Text in double quotes.
    Alias(String),
    Number(String),
}

struct Reader<'a, 'b> {
    scanner: Scanner<'a>,
    report: &'a mut Report<'b>,
    file: File,
    /// The symbol of each alias.
    aliases: BTreeMap<String, Expr>,
}

pub fn read(text: &str, report: &mut Report<'_>) -> ReadResult<File> {
    let scanner = Scanner::new(text, 0, COMMENTS);
    let mut reader = Reader { scanner, report, file: File::default(), aliases: BTreeMap::new() };
    reader.file.comments = reader.scanner.take_all_comments();
    while !reader.scanner.eat("%%") {
        reader.declaration()?;
    }
    reader.scanner.take_comments();
    while !reader.scanner.is_done() && !reader.scanner.sees("%%") {
        if reader.scanner.sees("%") || reader.scanner.sees(";") {
            reader.declaration()?;
        } else {
            reader.rule()?;
        }
    }
    if reader.file.rules.is_empty() {
        return Err(reader.scanner.expected("a rule"));
    }
    let place = reader.scanner.here();
    if reader.scanner.eat("%%") && !reader.scanner.is_done() {
        reader.lose_code(place);
    }
    // An alias may be used before it is declared. One character may as well be a token of its own.
    let aliases = &reader.aliases;
    for operator in reader.file.precedence.iter_mut().flat_map(|line| &mut line.operators) {
        if let Expr::Literal(text) = operator
            && let Some(symbol) = aliases.get(text).filter(|_| text.len() > 1)
        {
            *operator = symbol.clone();
        }
    }
    Ok(reader.file)
}

impl Reader<'_, '_> {
    fn lose_code(&mut self, place: Extent) {
        self.report.lose(place, "code outside the rules is left out");
    }

    fn declaration(&mut self) -> ReadResult<()> {
        let start = self.scanner.here();
        if self.scanner.eat(";") {
            return Ok(());
        }
        if self.scanner.sees("%{") {
            let end = prologue_length(self.scanner.rest());
            self.scanner.advance(end.ok_or_else(|| Remark::new(start, "no `%}` closes this"))?);
            self.lose_code(start);
        } else {
            let directive =
                self.scanner.attempt(|ahead| ahead.eat("%").then(|| ahead.word("-"))?);
            let wanted = "a declaration, or the `%%` before the rules";
            let directive = directive.ok_or_else(|| self.scanner.expected(wanted))?;
            self.directive(directive, self.scanner.since(start))?;
        }
        Ok(())
    }

    fn directive(&mut self, directive: &str, place: Extent) -> ReadResult<()> {
        let fixity = match directive {
            "left" => Some(Fixity::Left),
            "right" => Some(Fixity::Right),
            "nonassoc" | "binary" => Some(Fixity::Nonassoc),
            "precedence" => Some(Fixity::Prefix),
            _ => None,
        };
        let arguments = self.arguments()?;
        if LOST_DIRECTIVES.contains(&directive) {
            self.report.lose(place, format!("`%{directive}` is left out"));
        }
        self.note_parser_kind(directive, &arguments, place);
        let declares = fixity.is_some() || matches!(directive, "token" | "term" | "epp");
        let (mut operators, mut last) = (Vec::new(), None);
        let takes_aliases = matches!(directive, "token" | "term");
        for (argument, place) in arguments {
            let token = last.map(|at: usize| &mut self.file.tokens[at]);
            match (argument, token) {
                (Argument::Symbol(Expr::Name(name)), _) if directive == "start" => {
                    self.file.start.push((name, place));
                }
                (Argument::Symbol(symbol), _) if declares => {
                    let name = symbol.name().filter(|_| !is_error(&symbol));
                    last = name.map(|name| self.declare(name, place)).transpose()?;
                    operators.push(symbol);
                }
                (Argument::Number(number), Some(token)) => {
                    let digits = number.strip_prefix("0x").or(number.strip_prefix("0X"));
                    token.is_end = digits.unwrap_or(&number).bytes().all(|digit| digit == b'0');
                }
                (Argument::Alias(text), Some(token)) if takes_aliases => {
                    self.aliases.insert(text.clone(), Expr::Name(token.head.name.clone()));
                    token.alias = Some(text);
                }
                // `%token '+' "plus"`
                (Argument::Alias(text), None) if takes_aliases => {
                    self.aliases.extend(operators.pop().map(|symbol| (text, symbol)));
                }
                (Argument::Alias(text), _) => {
                    operators.push(self.aliases.get(&text).cloned().unwrap_or(Expr::Literal(text)));
                }
                _ => {}
            }
        }
        if let Some(fixity) = fixity {
            admit(self.file.precedence.len(), place)?;
            self.file.precedence.push(Level { fixity, operators });
        }
        Ok(())
    }

    /// Conflicts are resolved as in an LALR(1) parser.
    fn note_parser_kind(
        &mut self,
        directive: &str,
        arguments: &[(Argument, Extent)],
        place: Extent,
    ) {
        let has = |word: &str| {
            let is_word = |(argument, _): &(Argument, Extent)| matches!(argument, Argument::Symbol(symbol) if symbol.name() == Some(word));
            arguments.iter().any(is_word)
        };
        match directive {
            "no-default-prec" | "default-prec" => {
                self.file.no_default_precedence = directive.starts_with("no")
            }
            "glr-parser" => self.file.other_parser = Some(place),
            "define" if has("lr.type") && !has("lalr") => self.file.other_parser = Some(place),
            _ => {}
        }
    }

    fn declare(&mut self, name: &str, place: Extent) -> ReadResult<usize> {
        let tokens = &mut self.file.tokens;
        if let Some(known) = tokens.iter().position(|token| token.head.name == name) {
            return Ok(known);
        }
        admit(tokens.len(), place)?;
        tokens.push(Declared { head: Head::new(name, place), alias: None, is_end: false });
        Ok(tokens.len() - 1)
    }

    /// The symbols and numbers up to the next directive. Types and code are passed over.
    fn arguments(&mut self) -> ReadResult<Vec<(Argument, Extent)>> {
        let mut arguments = Vec::new();
        loop {
            let start = self.scanner.here();
            match self.scanner.peek() {
                None | Some('%' | ';') => return Ok(arguments),
                Some('{') => drop(self.scanner.code('{', '}')?),
                Some('<') => drop(self.scanner.code('<', '>')?),
                Some(_) if self.scanner.eat("_(") => {}
                Some('"') => arguments.push((Argument::Alias(self.literal('"')?), start)),
                Some('0'..='9') => {
                    let number = self.scanner.word("").unwrap_or_default();
                    arguments.push((Argument::Number(number.into()), start));
                }
                // grmtools has lifetimes in the types that it declares.
                Some(other) => match self.symbol() {
                    Ok(Some(symbol)) => {
                        arguments.push((Argument::Symbol(symbol), self.scanner.since(start)))
                    }
                    _ if self.scanner.at != start.start => {}
                    _ => drop(self.scanner.advance(other.len_utf8())),
                },
            }
        }
    }

    fn symbol(&mut self) -> ReadResult<Option<Expr>> {
        match self.scanner.peek() {
            Some('\'') => Ok(Some(Expr::Literal(self.literal('\'')?))),
            Some('"') => {
                let text = self.literal('"')?;
                Ok(Some(self.aliases.get(&text).cloned().unwrap_or(Expr::Literal(text))))
            }
            _ => Ok(name(&mut self.scanner).map(|name| Expr::Name(name.into()))),
        }
    }

    fn literal(&mut self, quote: char) -> ReadResult<String> {
        let place = self.scanner.here();
        unescape(self.scanner.delimited(quote, true)?, place)
    }

    fn rule(&mut self) -> ReadResult<()> {
        let start = self.scanner.here();
        let Some(name) = self.scanner.attempt(head) else {
            let is_named = name(&mut self.scanner).is_some();
            return Err(self.scanner.expected(if is_named { "`:`" } else { "a rule" }));
        };
        let mut rule =
            Rule::new(Head::new(name, Extent { end: start.start + name.len(), ..start }), vec![]);
        admit(self.file.rules.len(), rule.head.origin)?;
        loop {
            rule.alternatives.push(self.alternative()?);
            self.file.heads.push(rule.head.name.clone());
            while self.scanner.eat(";") {}
            if !self.scanner.eat("|") {
                break;
            }
        }
        rule.head.comments = self.scanner.take_comments();
        add_alternatives(&mut self.file.rules, rule);
        Ok(())
    }

    fn alternative(&mut self) -> ReadResult<Alternative> {
        let mut alternative = Alternative::default();
        loop {
            let start = self.scanner.here();
            let scanner = &mut self.scanner;
            if matches!(scanner.peek(), None | Some('|' | ';'))
                || scanner.sees("%%")
                || scanner.ahead(|ahead| head(ahead).is_some())
            {
                alternative.items.pop_if(|last| *last == Expr::empty());
                return Ok(alternative);
            } else if scanner.eat("%empty") {
            } else if scanner.eat("%prec") {
                let symbol = self.symbol()?;
                alternative.level = Some(symbol.ok_or_else(|| self.scanner.expected("a token"))?);
            } else if ["%dprec", "%merge", "%expect-rr", "%expect"]
                .iter()
                .any(|directive| scanner.eat(directive))
            {
                scanner.word("");
                self.report.lose(start, "a directive for GLR parsing is left out");
            } else if scanner.sees("<") {
                scanner.code('<', '>')?;
            } else if scanner.sees("{") || scanner.eat("%?") || scanner.eat("=") {
                scanner.code('{', '}')?;
                self.report.lose(start, "an action is left out");
                alternative.items.push(Expr::empty());
                self.reference()?;
            } else {
                let symbol = self.symbol()?;
                let symbol = symbol.ok_or_else(|| self.scanner.expected("a symbol, `|` or `;`"))?;
                if is_error(&symbol) {
                    let message = "an alternative with `error` is left out; recovery needs none";
                    self.report.lose(start, message);
                }
                alternative.items.push(match self.reference()? {
                    Some(label) => Expr::Labelled(label, Box::new(symbol)),
                    None => symbol,
                });
            }
        }
    }

    /// `[name]`
    fn reference(&mut self) -> ReadResult<Option<String>> {
        let label = self.scanner.sees("[").then(|| self.scanner.delimited(']', false));
        Ok(label.transpose()?.map(|text| text.trim().to_owned()))
    }
}

pub fn is_error(symbol: &Expr) -> bool {
    matches!(symbol.name(), Some("error" | "YYerror"))
}

/// A name, which may also start with a dot.
fn name<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let rest = scanner.rest();
    if !rest.starts_with('.') {
        return scanner.word(IN_NAMES);
    }
    let length = rest.find(|character| !is_word(character) && !IN_NAMES.contains(character));
    Some(scanner.advance(length.unwrap_or(rest.len())))
}

/// `name:`, `name[reference]:` or, in grmtools, `name -> Type:`.
fn head<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let name = name(scanner)?;
    if scanner.sees("[") {
        scanner.delimited(']', false).ok()?;
    }
    if scanner.sees("->") {
        let line = scanner.rest().lines().next()?;
        scanner.advance(line.replace("::", "  ").find(':')?);
    }
    scanner.eat(":").then_some(name)
}
