//! The declarations of a file, and rules up to their `::=`.

use proc_macro2::Delimiter;
use rd_bnf::util::{Map, PushAll};

use super::ast::{Alternative, File, Fixity, Location, Parameter, PrecedenceLine, Rule};
use super::attributes::{Attributes, Place, gather};
use super::cursor::{Cursor, Parse};
use super::header;
use super::heads::{Head, at_declaration, classify, declared_names, eat_pub, skip_type};
use super::token::{Kind, Token, to_stream};
use crate::diagnostics::{Code, Diagnostic, Edit};

/// The words that can open a declaration.
pub const KEYWORDS: &[&str] = &[
    "token",
    "skip",
    "mode",
    "precedence",
    "soft",
    "split",
    "line_end",
    "extern",
    "include",
    "pub",
    "mod",
];

pub(super) struct Parser<'a> {
    pub file: File,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    /// The names of the rules and tokens, and whether each has parameters.
    pub declared: Map<String, bool>,
    /// Whether a `mod` line has been met, sound or not.
    has_header: bool,
}

/// Reads a whole grammar. If it has no token at all, errors point at `start`.
pub(super) fn parse_file(
    tokens: &[Token],
    start: Location,
    partial: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    let mut cursor = Cursor::new(tokens, start);
    let file = File {
        header: header::unnamed(Attributes::default()),
        rules: Vec::new(),
        tokens: Vec::new(),
        modes: Vec::new(),
        precedence: Vec::new(),
        soft: Vec::new(),
        split: Vec::new(),
        line_end: None,
        external: None,
        includes: Vec::new(),
        unreadable: Vec::new(),
        partial,
        end: tokens.last().map_or(start, |token| token.location),
    };
    let mut parser =
        Parser { file, diagnostics, declared: declared_names(cursor), has_header: false };
    let (mut first, position) = (cursor, parser.diagnostics.len());
    let attributes = gather(&mut first);
    if first.is_empty() {
        cursor = first;
    } else if classify(first) != Head::Header {
        // The `mod` line is missing, but the code that reports this must still find the runtime crate.
        let runtime = Attributes::read(&attributes, Place::Header, &mut Vec::new()).runtime;
        parser.file.header.runtime = runtime.unwrap_or(parser.file.header.runtime);
    }
    parser.each(&mut cursor, &mut Parser::declaration);
    if !parser.has_header && !partial {
        let location = first.peek().map_or(start, |token| token.location);
        let fault = Diagnostic::new(Code::MissingHeader, location, "the grammar has no `mod` line")
            .help("start with `pub mod name;`, which names the module that is generated");
        parser.diagnostics.insert(position, fault);
    }
    parser.file
}

impl Parser<'_> {
    /// Reads declarations to the end, going on after the `;` of each malformed one.
    pub fn each(
        &mut self,
        cursor: &mut Cursor<'_>,
        read: &mut dyn FnMut(&mut Self, &mut Cursor<'_>) -> Parse<()>,
    ) {
        while !cursor.is_empty() {
            let mut start = *cursor;
            if cursor.eat(";") {
                continue;
            }
            if let Err(fault) = read(self, cursor) {
                self.diagnostics.push(fault);
                cursor.skip_declaration();
                // The declaration's name is among its first three tokens, as in `pub <name>`.
                gather(&mut start);
                let names = cursor.since(start).iter().take(3).filter_map(Token::name);
                self.file.unreadable.push_all(names.map(str::to_owned));
            }
        }
    }

    pub fn attributes(&mut self, found: &[Cursor<'_>], place: Place) -> Attributes {
        Attributes::read(found, place, self.diagnostics)
    }

    /// Passes the `;` of a declaration. If it is missing but the next declaration plainly starts here, the fault is
    /// reported and the current declaration is kept.
    pub fn semicolon(&mut self, cursor: &mut Cursor<'_>) -> Parse<()> {
        if cursor.eat(";") {
            return Ok(());
        }
        if !cursor.is_empty() && !at_declaration(*cursor) && classify(*cursor) == Head::Rule {
            return Err(cursor.expected("`;`"));
        }
        let fault =
            Diagnostic::new(Code::MissingSemicolon, cursor.previous, "expected `;` after this");
        let fault = fault.edits(vec![Edit::Append(cursor.previous, ";".to_owned())]);
        self.diagnostics.push(fault.help("every rule and declaration ends with `;`"));
        Ok(())
    }

    fn declaration(&mut self, cursor: &mut Cursor<'_>) -> Parse<()> {
        let found = gather(cursor);
        let head = classify(*cursor);
        if !matches!(head, Head::Header | Head::Rule | Head::Token | Head::Skip) {
            self.attributes(&found, Place::Other);
            cursor.bump();
        }
        match head {
            // `pub mod calc;`
            Head::Header => self.header(cursor, &found),
            // `expr ::= term "+" expr;`
            Head::Rule => self.rule(cursor, &found),
            // `token NUM = r"[0-9]+";`, `skip r"\s+";`
            Head::Token | Head::Skip => self.token(cursor, &found, None),
            // `mode string { token TEXT = r"[a-z]+"; }`
            Head::Mode => self.mode(cursor),
            // `soft "async" "await";`, `split ">>";`
            Head::Soft | Head::Split => self.literals(cursor, head),
            // `extern Tok { "+" = Tok::Plus; }`
            Head::Extern => self.external(cursor),
            // `line_end ";" after NAME ")";`
            Head::LineEnd => self.line_end(cursor),
            // `precedence { left "+" "-"; }`
            Head::Precedence => {
                self.each(&mut cursor.group(Delimiter::Brace)?, &mut Self::precedence_line);
                Ok(())
            }
            // `include common;`. A well-formed `include "common.rd";` has already been replaced by its file, so this
            // one lacks its quotes or its `;`.
            Head::Include => {
                self.file.partial = true;
                cursor.string("the path of a file, in quotes")?;
                self.semicolon(cursor)
            }
        }
    }

    fn header(&mut self, cursor: &mut Cursor<'_>, found: &[Cursor<'_>]) -> Parse<()> {
        let mut header = header::unnamed(self.attributes(found, Place::Header));
        let result = header::parse(cursor, &mut header);
        if std::mem::replace(&mut self.has_header, true) {
            let location = header.location.unwrap_or(cursor.previous);
            let fault = Diagnostic::new(Code::Duplicate, location, "there are two `mod` lines");
            return Err(fault.help("a grammar has one; an included file needs none"));
        }
        if let Some(location) = header.location
            && !(self.file.rules.is_empty() && self.file.tokens.is_empty())
        {
            let message = "the `mod` line must come first";
            self.diagnostics.push(Diagnostic::new(Code::MissingHeader, location, message));
        }
        self.file.header = header;
        result?;
        // `mod calc { … }`, written like a module of Rust.
        if let Some(mut inside) = cursor.enter(Delimiter::Brace) {
            let message = "the `mod` line ends with `;`, and the rules follow it without braces";
            self.diagnostics.push(Diagnostic::new(Code::ForeignNotation, cursor.previous, message));
            self.declared.extend(declared_names(inside));
            self.each(&mut inside, &mut Self::declaration);
            return Ok(());
        }
        self.semicolon(cursor)
    }

    /// `left "+" "-";`
    fn precedence_line(&mut self, cursor: &mut Cursor<'_>) -> Parse<()> {
        self.attributes(&gather(cursor), Place::Other);
        let Some(fixity) = cursor.word().and_then(fixity) else {
            return Err(cursor.expected("`left`, `right`, `nonassoc`, `prefix` or `postfix`"));
        };
        cursor.bump();
        let mut operators = vec![cursor.operator()?];
        while !cursor.is_empty()
            && !cursor.at(";")
            && cursor.word().and_then(self::fixity).is_none()
        {
            operators.push(cursor.operator()?);
        }
        self.file.precedence.push(PrecedenceLine { fixity, operators });
        // `left "+" right "^";`: the next line has begun, so report the missing `;` and keep both.
        if cursor.word().is_some() {
            return self.semicolon(&mut Cursor::new(&[], cursor.previous));
        }
        self.semicolon(cursor)
    }

    /// `pub name<X: T>: Type ::= …;`
    fn rule(&mut self, cursor: &mut Cursor<'_>, found: &[Cursor<'_>]) -> Parse<()> {
        let attributes = self.attributes(found, Place::Rule);
        let start = cursor.location();
        let public = eat_pub(cursor);
        // `pub(crate) expr ::= …;`
        if public && cursor.enter(Delimiter::Parenthesis).is_some() {
            let fault =
                Diagnostic::new(Code::Syntax, cursor.previous, "a rule is `pub` or nothing");
            self.diagnostics.push(fault.help("restrict the visibility on the `mod` line"));
        }
        let name =
            cursor.name("a rule or a declaration").map_err(|fault| yacc_habit(*cursor, fault))?;
        if !["<", ":", "=", "->"].iter().any(|marks| cursor.at(marks)) {
            let fault = cursor.expected(&format!("`::=` after `{}`", name.value));
            return Err(match name.value.as_str() {
                // `fragment DIGIT : …;`
                "rule" | "fn" | "fragment" => {
                    fault.help("a rule is `name ::= …;`, with no keyword")
                }
                // `left "+";` outside the table
                word if fixity(word).is_some() => fault.help("put this line in `precedence { … }`"),
                // `tokn NUM = …;`
                word => fault.suggest_at(name.location, word, KEYWORDS),
            });
        }
        let mut rule = Rule {
            start,
            public,
            parameters: parameters(cursor)?,
            ty: None,
            alternatives: vec![Alternative::empty(name.location)],
            broken: true,
            name,
            greedy: attributes.flag("greedy"),
            leaf: attributes.flag("leaf"),
            backtrack: attributes.flag("backtrack"),
            ordered: attributes.flag("ordered"),
            boxed: attributes.flag("boxed"),
            docs: attributes.docs,
            display_name: attributes.name,
            recover: attributes.recover,
            allow: attributes.allow,
        };
        let body = self.arrow(cursor, &mut rule).and_then(|()| self.body(cursor, &rule));
        let result = body.and_then(|alternatives| {
            self.semicolon(cursor)?;
            (rule.alternatives, rule.broken) = (alternatives, false);
            Ok(())
        });
        self.file.rules.push(rule);
        result
    }

    /// Reads `: Type ::=` or a bare `::=`. The arrows of other tools, such as `=` and `:`, are reported and then read
    /// as `::=`.
    fn arrow(&mut self, cursor: &mut Cursor<'_>, rule: &mut Rule) -> Parse<()> {
        // The `:` of `expr: i64 ::= …` brings a type, but that of Yacc's `expr : term` is the arrow. What follows the
        // would-be type tells which it is.
        if cursor.at_colon() && !cursor.at(":=") {
            let (start, mut end) = (cursor.after(1), cursor.after(1));
            skip_type(&mut end, false);
            if end.at_arrow() || (end.at("=") && !end.at("=>")) {
                if end.since(start).is_empty() {
                    return Err(start.expected("a type"));
                }
                (rule.ty, *cursor) = (Some(to_stream(end.since(start))), end);
            } else if arrow_follows(end) {
                // `expr: i64 term ::= …`
                return Err(end.expected("`::=` after the rule's type"));
            }
        }
        if cursor.eat("::=") || cursor.eat("->") {
            return Ok(());
        }
        let start = cursor.location();
        let habits = [":=", "::", ":", "<-", "=>", "="];
        let Some(habit) = habits.into_iter().find(|habit| cursor.eat(habit)) else {
            return Err(cursor.expected("`::=`"));
        };
        let message = format!("a rule is defined with `::=`, not `{habit}`");
        let name = &rule.name.value;
        let is_pattern = matches!(cursor.peek(), Some(Token { kind: Kind::Regex(_), .. }));
        let help = match &rule.ty {
            Some(_) => format!("write `{name}: Type ::= …;`"),
            None if is_pattern && cursor.after(1).at(";") => {
                format!("write `token {name} = …;` for a token, or `{name} ::= …;` for a rule")
            }
            None => format!("write `{name} ::= …;`, or `{name}: Type ::= …;` to give it a value"),
        };
        let fault = Diagnostic::new(Code::ForeignNotation, start.to(cursor.previous), message);
        self.diagnostics.push(fault.help(help).replace_with("::="));
        Ok(())
    }
}

/// If the fault is at a Yacc directive such as `%left`, adds the help that says how rd spells it.
fn yacc_habit(cursor: Cursor<'_>, fault: Diagnostic) -> Diagnostic {
    let help = match cursor.after(1).word() {
        _ if !cursor.at("%") => return fault,
        Some("left" | "right" | "nonassoc") => {
            "write `precedence { left \"+\"; … }`, loosest first"
        }
        Some("token") => "write `token NAME = r\"…\";`",
        Some("start") => "mark the rule to start at with `pub`",
        _ => "`rd import` translates a Yacc file",
    };
    Diagnostic { code: Code::ForeignNotation, ..fault.help(help) }
}

/// Whether this declaration still has a `::=` to come.
fn arrow_follows(mut cursor: Cursor<'_>) -> bool {
    while !cursor.is_empty() && !cursor.at(";") && !cursor.at("|") && !cursor.at("::=") {
        cursor.bump();
    }
    cursor.at("::=")
}

/// `<X: T, Y>`
fn parameters(cursor: &mut Cursor<'_>) -> Parse<Vec<Parameter>> {
    let mut parameters = Vec::new();
    // `expr <- term` is the arrow of a PEG, and opens no parameters.
    if !cursor.at("<-") && cursor.eat("<") {
        while parameters.is_empty() || !cursor.eat(">") {
            let name = cursor.name("the name of a parameter")?;
            let type_name = cursor.eat(":").then(|| header::binding(cursor, "a name for its type"));
            parameters.push(Parameter { name, type_name: type_name.transpose()? });
            if !cursor.at(">") && !cursor.eat(",") {
                return Err(cursor.expected("`,` or `>`"));
            }
        }
    }
    Ok(parameters)
}

fn fixity(word: &str) -> Option<Fixity> {
    Fixity::ALL.into_iter().find(|fixity| fixity.word() == word)
}
