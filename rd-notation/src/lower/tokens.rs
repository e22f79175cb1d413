//! Gathers the tokens: those declared, and those that rules spell out.

use rd_bnf::analyse::Neighbours;
use rd_bnf::grammar::{
    LineEnd, ModeId, NodeId, Pattern, PatternId, Token, TokenId, TokenKind, TokenPattern,
    spell_regex,
};
use rd_bnf::util::{CollectVec, Concat, Id, Map};
use rd_lexer::case;

use super::{Lowered, Type};
use crate::syntax::ast::{ExternToken, File, Location, Operator, Text, TokenDeclaration};

const MAIN: ModeId = ModeId(0);

/// Finds a token by any of its spellings.
#[derive(Default)]
pub(super) struct Tokens {
    names: Map<String, TokenId>,
    literals: Map<String, TokenId>,
    regexes: Map<String, TokenId>,
    ignore_case: bool,
}

/// Adds the declared tokens.
pub(super) fn declare(file: &File, lowered: &mut Lowered) -> Tokens {
    let mut tokens = Tokens { ignore_case: file.header.ignore_case.is_some(), ..Tokens::default() };
    let vocabulary = &mut lowered.grammar.vocabulary;
    vocabulary.external = file.external.is_some();
    vocabulary.modes.push("main".to_owned());
    for mode in &file.modes {
        if !vocabulary.modes.contains(&mode.value) {
            vocabulary.modes.push(mode.value.clone());
        }
    }
    lowered.code.external_type = file.external.as_ref().map(|block| block.ty.clone());
    add_token(lowered, "end of input", TokenKind::End, None);
    for declaration in &file.tokens {
        tokens.declare(declaration, lowered);
    }
    for declaration in file.external.iter().concat_map(|block| &block.tokens) {
        tokens.declare_external(declaration, lowered);
    }
    if file.header.indent.is_some() {
        let layout = [
            ("NEWLINE", TokenKind::Newline),
            ("INDENT", TokenKind::Indent),
            ("DEDENT", TokenKind::Dedent),
        ];
        for (name, kind) in layout {
            tokens.names.insert(name.to_owned(), add_token(lowered, name, kind, None));
        }
    }
    tokens
}

/// Adds the token that takes the place of a broken use of `node`, a rule marked `#[recover]`.
pub(super) fn add_error_node(lowered: &mut Lowered, node: NodeId) -> TokenId {
    let kind = TokenKind::ErrorNode(node);
    let known = lowered.grammar.vocabulary.tokens.iter().position(|token| token.kind == kind);
    let spelling = format!("broken {}", lowered.grammar.nodes[node].name);
    known.map_or_else(|| add_token(lowered, &spelling, kind, None), TokenId::new)
}

impl Tokens {
    pub fn named(&self, name: &str) -> Option<TokenId> {
        self.names.get(name).copied()
    }

    /// The token that an entry of the `precedence` table stands for, if any.
    pub fn operator(&self, operator: &Operator) -> Option<TokenId> {
        match operator {
            Operator::Literal(text) => self.literals.get(&self.key(&text.value)).copied(),
            Operator::Name(name) => self.named(&name.value),
        }
    }

    pub fn literal(&mut self, text: &str, location: Location, lowered: &mut Lowered) -> TokenId {
        if let Some(&known) = self.literals.get(&self.key(text)) {
            return known;
        }
        let token = add_token(lowered, &format!("{text:?}"), TokenKind::Lexed, Some(location));
        lowered.grammar.vocabulary.tokens[token].literal = Some(text.to_owned());
        self.literals.insert(self.key(text), token);
        if !lowered.grammar.vocabulary.external {
            let mut pattern = plain_pattern(Some(token), Pattern::Literal(text.to_owned()));
            pattern.ignore_case = self.ignore_case;
            add_pattern(lowered, pattern, Some(location));
        }
        token
    }

    pub fn regex(&mut self, regex: &str, location: Location, lowered: &mut Lowered) -> TokenId {
        *self.regexes.entry(regex.to_owned()).or_insert_with(|| {
            let token = add_token(lowered, &spell_regex(regex), TokenKind::Lexed, Some(location));
            let pattern = plain_pattern(Some(token), Pattern::Regex(regex.to_owned()));
            add_pattern(lowered, pattern, Some(location));
            token
        })
    }

    /// Adds the token for an atom of a grammar of characters: one `character`, or those of a `class`.
    pub fn atom(
        &mut self,
        character: Option<char>,
        class: String,
        spelling: &str,
        location: Location,
        lowered: &mut Lowered,
    ) -> TokenId {
        // Under `#[ignore_case]`, a literal has already become classes such as `[aA]`, so the atoms match exactly.
        self.ignore_case = false;
        if let Some(character) = character {
            return self.literal(&character.to_string(), location, lowered);
        }
        let token = add_token(lowered, spelling, TokenKind::Lexed, Some(location));
        add_pattern(lowered, plain_pattern(Some(token), Pattern::Regex(class)), Some(location));
        token
    }

    /// Once the rules are lowered, adds the tokens of `soft`, `split` and `line_end`, and the default skip.
    pub fn finish(&mut self, file: &File, lowered: &mut Lowered) {
        let mut find = |texts: &[Text], lowered: &mut Lowered| -> Vec<TokenId> {
            texts.iter().map(|text| self.literal(&text.value, text.location, lowered)).collect_vec()
        };
        lowered.soft = find(&file.soft, lowered);
        lowered.split = find(&file.split, lowered);
        if let Some(written) = &file.line_end {
            let token = self.token(&written.token, lowered);
            let after =
                written.after.iter().map(|spelling| self.token(spelling, lowered)).collect();
            lowered.grammar.vocabulary.line_end = Some(LineEnd { token, after });
        }
        place_contextual(file, lowered);
        let vocabulary = &lowered.grammar.vocabulary;
        let skips = vocabulary
            .patterns
            .iter()
            .any(|pattern| pattern.token.is_none() && pattern.mode == MAIN);
        if !skips
            && !vocabulary.external
            && file.header.no_skip.or(file.header.characters).is_none()
        {
            lowered.grammar.vocabulary.default_skip = Some(vocabulary.patterns.next_id());
            add_pattern(lowered, plain_pattern(None, Pattern::Regex(r"\s+".to_owned())), None);
        }
    }

    fn token(&mut self, spelling: &Operator, lowered: &mut Lowered) -> TokenId {
        match spelling {
            Operator::Literal(text) => self.literal(&text.value, text.location, lowered),
            Operator::Name(name) => self.declare_name(name, lowered),
        }
    }

    fn key(&self, literal: &str) -> String {
        if self.ignore_case { case::folded(literal) } else { literal.to_owned() }
    }

    fn declare(&mut self, declaration: &TokenDeclaration, lowered: &mut Lowered) {
        let modes = &lowered.grammar.vocabulary.modes;
        let mode_of = |name: &Text| {
            modes.iter().position(|mode| *mode == name.value).map_or(MAIN, ModeId::new)
        };
        let mode = declaration.mode.as_ref().map_or(MAIN, mode_of);
        let push = declaration.push.as_ref().map(mode_of);
        let token = declaration.name.as_ref().map(|name| {
            let token = self.declare_name(name, lowered);
            self.spell_by_pattern(token, declaration, mode, lowered);
            set_display(lowered, token, declaration.display_name.as_ref());
            token
        });
        let is_literal = matches!(declaration.pattern, Pattern::Literal(_));
        let pattern = TokenPattern {
            token,
            pattern: declaration.pattern.clone(),
            ignore_case: declaration.ignore_case.is_some() || (self.ignore_case && is_literal),
            extended: declaration.extension.is_some(),
            mode,
            pop: declaration.pop.is_some(),
            push,
        };
        add_pattern(lowered, pattern, Some(declaration.location));
        if let Some(extension) = lowered.code.extensions.last_mut() {
            extension.clone_from(&declaration.extension);
        }
    }

    /// One name may be declared in several modes, and is one token.
    fn declare_name(&mut self, name: &Text, lowered: &mut Lowered) -> TokenId {
        *self.names.entry(name.value.clone()).or_insert_with(|| {
            add_token(lowered, &name.value, TokenKind::Lexed, Some(name.location))
        })
    }

    /// After `token PLUS = "+";`, lets rules write `"+"` for `PLUS`. If several modes have that pattern, it means the
    /// token of `main`.
    fn spell_by_pattern(
        &mut self,
        token: TokenId,
        declaration: &TokenDeclaration,
        mode: ModeId,
        lowered: &mut Lowered,
    ) {
        match &declaration.pattern {
            _ if declaration.extension.is_some() => {}
            Pattern::Literal(text) => {
                let entry = &mut lowered.grammar.vocabulary.tokens[token];
                entry.literal = Some(text.clone());
                entry.display = format!("{text:?}");
                if mode == MAIN || !self.literals.contains_key(&self.key(text)) {
                    self.literals.insert(self.key(text), token);
                }
            }
            Pattern::Regex(regex) if mode == MAIN => {
                self.regexes.entry(regex.clone()).or_insert(token);
            }
            _ => {}
        }
    }

    fn declare_external(&mut self, declaration: &ExternToken, lowered: &mut Lowered) {
        let token = self.token(&declaration.spelling, lowered);
        set_display(lowered, token, declaration.display_name.as_ref());
        if let Some((ty, _)) = &declaration.value {
            lowered.code.token_types[token] = Type::Known(ty.clone());
        }
        lowered.code.external[token] = Some(declaration.clone());
    }
}

/// Finds the tokens that can come right before each `#[contextual]` one. After any other, the lexer need not try it.
fn place_contextual(file: &File, lowered: &mut Lowered) {
    let mut neighbours = None;
    // The declared patterns come first, in written order.
    for (index, _) in file.tokens.iter().enumerate().filter(|(_, token)| token.contextual.is_some())
    {
        let (grammar, pattern) = (&mut lowered.grammar, PatternId::new(index));
        let Some(token) = grammar.vocabulary.patterns[pattern].token else { continue };
        let before = neighbours.get_or_insert_with(|| Neighbours::new(grammar)).before(token);
        grammar.vocabulary.contextual.push((pattern, before));
    }
}

fn add_token(
    lowered: &mut Lowered,
    spelling: &str,
    kind: TokenKind,
    location: Option<Location>,
) -> TokenId {
    let vocabulary = &mut lowered.grammar.vocabulary;
    lowered.code.token_types.push(if vocabulary.external { Type::Unit } else { Type::text() });
    lowered.code.external.push(None);
    lowered.origins.tokens.push(location);
    vocabulary.tokens.push(Token {
        spelling: spelling.to_owned(),
        display: spelling.to_owned(),
        literal: None,
        kind,
        soft: None,
        split: None,
    })
}

fn set_display(lowered: &mut Lowered, token: TokenId, name: Option<&Text>) {
    if let Some(name) = name {
        lowered.grammar.vocabulary.tokens[token].display.clone_from(&name.value);
    }
}

fn plain_pattern(token: Option<TokenId>, pattern: Pattern) -> TokenPattern {
    TokenPattern {
        token,
        pattern,
        ignore_case: false,
        extended: false,
        mode: MAIN,
        pop: false,
        push: None,
    }
}

fn add_pattern(lowered: &mut Lowered, pattern: TokenPattern, location: Option<Location>) {
    lowered.grammar.vocabulary.patterns.push(pattern);
    lowered.code.extensions.push(None);
    lowered.origins.patterns.push(location);
}
