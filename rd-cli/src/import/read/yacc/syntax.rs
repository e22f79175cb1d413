//! The text of a Yacc, Bison or grmtools grammar.

use rd_grammar::source::Extent;
use rd_grammar::syntax::ast::Fixity;

use crate::import::model::{Alternative, Expr, Head, Level, Rule};
use crate::import::read::add_alternatives;
use crate::import::read::escapes::unescape;
use crate::import::read::scanner::{C_COMMENTS, Scanner};
use crate::import::report::{Reading, Remark, Report, admit};

/// What a name may hold besides letters, digits and `_`.
const IN_NAMES: &str = ".-";

/// Directives that change how conflicts are settled, or hold code.
const LOST_DIRECTIVES: [&str; 7] =
    ["glr-parser", "no-default-prec", "code", "union", "initial-action", "destructor", "printer"];

#[derive(Default)]
pub struct File {
    pub comments: Vec<String>,
    pub tokens: Vec<Declared>,
    /// `%precedence` is [`Fixity::Prefix`].
    pub precedence: Vec<Level>,
    pub start: Vec<(String, Extent)>,
    /// The `level` of an alternative is its `%prec`.
    pub rules: Vec<Rule>,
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
}

pub fn read(text: &str, report: &mut Report<'_>) -> Reading<File> {
    let scanner = Scanner::new(text, 0, C_COMMENTS);
    let mut reader = Reader { scanner, report, file: File::default() };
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
    Ok(reader.file)
}

impl Reader<'_, '_> {
    fn lose_code(&mut self, place: Extent) {
        self.report.lose(place, "code outside the rules is left out");
    }

    fn declaration(&mut self) -> Reading<()> {
        let start = self.scanner.here();
        if self.scanner.eat(";") {
            return Ok(());
        }
        if self.scanner.sees("%{") {
            let end = self.scanner.rest().find("%}");
            self.scanner.advance(end.ok_or_else(|| Remark::new(start, "no `%}` closes this"))? + 2);
            self.lose_code(start);
        } else {
            let directive = self.scanner.attempt(|it| it.eat("%").then(|| it.word("-"))?);
            let wanted = "a declaration, or the `%%` before the rules";
            let directive = directive.ok_or_else(|| self.scanner.expected(wanted))?;
            self.directive(directive, self.scanner.since(start))?;
        }
        Ok(())
    }

    fn directive(&mut self, directive: &str, place: Extent) -> Reading<()> {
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
        let declares = fixity.is_some() || matches!(directive, "token" | "term" | "epp");
        let (mut operators, mut last) = (Vec::new(), None);
        for (argument, place) in arguments {
            let token = last.map(|at: usize| &mut self.file.tokens[at]);
            match (argument, token) {
                (Argument::Symbol(Expr::Name(name)), _) if directive == "start" => {
                    self.file.start.push((name, place));
                }
                (Argument::Symbol(symbol), _) if declares => {
                    last = symbol.name().map(|name| self.declare(name, place)).transpose()?;
                    operators.push(symbol);
                }
                (Argument::Number(number), Some(token)) => token.is_end = number == "0",
                (Argument::Alias(text), Some(token)) if directive == "token" => {
                    token.alias = Some(text);
                }
                (Argument::Alias(text), _) => operators.push(Expr::Literal(text)),
                _ => {}
            }
        }
        if let Some(fixity) = fixity {
            admit(self.file.precedence.len(), place)?;
            self.file.precedence.push(Level { fixity, operators });
        }
        Ok(())
    }

    fn declare(&mut self, name: &str, place: Extent) -> Reading<usize> {
        let tokens = &mut self.file.tokens;
        if let Some(known) = tokens.iter().position(|it| it.head.name == name) {
            return Ok(known);
        }
        admit(tokens.len(), place)?;
        tokens.push(Declared { head: Head::new(name, place), alias: None, is_end: false });
        Ok(tokens.len() - 1)
    }

    /// The symbols and numbers up to the next directive. Types and code are passed over.
    fn arguments(&mut self) -> Reading<Vec<(Argument, Extent)>> {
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
                    Ok(Some(it)) => {
                        arguments.push((Argument::Symbol(it), self.scanner.since(start)))
                    }
                    _ if self.scanner.at != start.start => {}
                    _ => drop(self.scanner.advance(other.len_utf8())),
                },
            }
        }
    }

    fn symbol(&mut self) -> Reading<Option<Expr>> {
        match self.scanner.peek() {
            Some(quote @ ('\'' | '"')) => Ok(Some(Expr::Literal(self.literal(quote)?))),
            _ => Ok(self.scanner.word(IN_NAMES).map(|name| Expr::Name(name.into()))),
        }
    }

    fn literal(&mut self, quote: char) -> Reading<String> {
        let place = self.scanner.here();
        unescape(self.scanner.delimited(quote, true)?, place)
    }

    fn rule(&mut self) -> Reading<()> {
        let start = self.scanner.here();
        let Some(name) = self.scanner.attempt(head) else {
            let is_named = self.scanner.word(IN_NAMES).is_some();
            return Err(self.scanner.expected(if is_named { "`:`" } else { "a rule" }));
        };
        let mut rule =
            Rule::new(Head::new(name, Extent { end: start.start + name.len(), ..start }), vec![]);
        admit(self.file.rules.len(), rule.head.origin)?;
        loop {
            rule.alternatives.extend(self.alternative()?);
            while self.scanner.eat(";") {}
            if !self.scanner.eat("|") {
                break;
            }
        }
        rule.head.comments = self.scanner.take_comments();
        add_alternatives(&mut self.file.rules, rule);
        Ok(())
    }

    /// An alternative, unless it is one for recovery.
    fn alternative(&mut self) -> Reading<Option<Alternative>> {
        let (mut alternative, mut recovers) = (Alternative::default(), false);
        loop {
            let start = self.scanner.here();
            let scanner = &mut self.scanner;
            if matches!(scanner.peek(), None | Some('|' | ';'))
                || scanner.sees("%%")
                || scanner.ahead(|it| head(it).is_some())
            {
                return Ok((!recovers).then_some(alternative));
            } else if scanner.eat("%empty") {
            } else if scanner.eat("%prec") {
                let symbol = self.symbol()?;
                alternative.level = Some(symbol.ok_or_else(|| self.scanner.expected("a token"))?);
            } else if ["%dprec", "%merge", "%expect-rr", "%expect"].iter().any(|it| scanner.eat(it))
            {
                scanner.word("");
                self.report.lose(start, "a directive for GLR parsing is left out");
            } else if scanner.sees("<") {
                scanner.code('<', '>')?;
            } else if scanner.sees("{") || scanner.eat("%?") || scanner.eat("=") {
                scanner.code('{', '}')?;
                self.report.lose(start, "an action is left out");
                self.reference()?;
            } else {
                let symbol = self.symbol()?;
                let symbol = symbol.ok_or_else(|| self.scanner.expected("a symbol, `|` or `;`"))?;
                if symbol.name() == Some("error") {
                    let message = "an alternative with `error` is left out; recovery needs none";
                    self.report.lose(start, message);
                    recovers = true;
                }
                alternative.items.push(match self.reference()? {
                    Some(label) => Expr::Labelled(label, Box::new(symbol)),
                    None => symbol,
                });
            }
        }
    }

    /// `[name]`
    fn reference(&mut self) -> Reading<Option<String>> {
        let label = self.scanner.sees("[").then(|| self.scanner.delimited(']', false));
        Ok(label.transpose()?.map(|it| it.trim().to_owned()))
    }
}

/// `name:`, `name[reference]:` or, in grmtools, `name -> Type:`.
fn head<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let name = scanner.word(IN_NAMES)?;
    if scanner.sees("[") {
        scanner.delimited(']', false).ok()?;
    }
    if scanner.sees("->") {
        let line = scanner.rest().lines().next()?;
        scanner.advance(line.replace("::", "  ").find(':')?);
    }
    scanner.eat(":").then_some(name)
}
