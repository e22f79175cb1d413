//! Decides which rules and groups get a type, and which items their alternatives keep.

use proc_macro2::TokenStream;
use rd_bnf::grammar::{AlternativeId, NodeId, Symbol, TokenKind};
use rd_bnf::util::{CollectVec, Id, PushAll};

use super::{Field, NodeType, Shape, TypeId, Variant};
use crate::identifiers::{literal_words, pascal_case, snake_case, words_of};
use crate::lower::{Draft, Instance, Lowering, Type, Value};
use crate::spelling;
use crate::syntax::ast::{Alternative, File, Item, ItemKind, Labelled, Location, Rule, Text};

/// Whether `#[ast]` gives a rule its type. One with an action on each alternative builds nothing.
pub fn has_generated_type(file: &File, rule: &Rule) -> bool {
    file.header.ast.is_some()
        && rule.ty.is_none()
        && rule.alternatives.iter().any(|alternative| alternative.action.is_none())
}

impl Lowering<'_> {
    /// Adds the type of a rule. `list<expr, ",">` is called `ListExprComma`.
    pub fn rule_type(&mut self, node: NodeId, arguments: &[Symbol]) -> TypeId {
        let (name, grammar) = (&self.file.rules[node.index()].name, &self.lowered.grammar);
        let mut words = vec![name.value.clone()];
        words.push_all(arguments.iter().map(|&argument| {
            let token = if let Symbol::Token(token) = argument { Some(token) } else { None };
            let literal = token.and_then(|token| grammar.vocabulary.tokens[token].literal.as_ref());
            literal.map_or_else(|| words_of(&grammar.spell(argument)), |text| literal_words(text))
        }));
        let name = Text { value: pascal_case(&words.join("_")), ..name.clone() };
        self.add_type(name, node, None)
    }

    /// Adds the type of a group. It is named later, after the field that holds it.
    pub fn group_type(&mut self, spelling: &str, location: Location, node: NodeId) -> TypeId {
        self.add_type(text(String::new(), location), node, Some(spelling.to_owned()))
    }

    fn add_type(&mut self, name: Text, rule: NodeId, group: Option<String>) -> TypeId {
        self.ast.types.push(NodeType {
            name,
            rule,
            group,
            variants: Vec::new(),
            generics: Vec::new(),
            blank: None,
            is_built_in_place: false,
        })
    }

    /// Whether a group needs a type, as a plain value would lose its labels or which way it went.
    /// The text of a token says that by itself, so `("+" | "-")` needs none.
    pub fn needs_type(&self, alternatives: &[Alternative], drafts: &[Draft]) -> bool {
        let is_text = |draft: &Draft| match draft.symbols[..] {
            [Symbol::Token(_)] => self.file.external.is_none(),
            [Symbol::Rule(rule)] => self.lowered.grammar.terminals.contains_key(&rule),
            _ => false,
        };
        let has_names = |alternative: &Alternative| {
            alternative.variant.is_some()
                || alternative.items.iter().any(|item| item.label.is_some())
        };
        alternatives.iter().any(has_names) || (drafts.len() > 1 && !drafts.iter().all(is_text))
    }

    /// Makes the items that `written` keeps the value of its `draft`, and gives their variant. The
    /// draft is about to be added, with `offset` others before it.
    pub fn variant(
        &mut self,
        written: &Alternative,
        draft: &mut Draft,
        offset: usize,
        instance: &Instance<'_>,
    ) -> Variant {
        let fields = self.fields(written, draft, instance);
        draft.value = Value::Symbols(fields.iter().map(|field| field.position).collect_vec());
        let items = written
            .items
            .iter()
            .filter(|labelled| !matches!(labelled.item.kind, ItemKind::Guard(_)));
        let items = items.collect_vec();
        let is_wrapper = match (&items[..], &fields[..]) {
            ([Labelled { label: None, item, .. }], [field]) => {
                let ty = self.lowered.code.type_of(draft.symbols[field.position]).tokens();
                matches!(item.kind, ItemKind::Name(..))
                    && ty.is_some_and(|ty| TypeId::of_placeholder(&ty.to_string()).is_some())
            }
            _ => false,
        };
        let implied = || text(pascal_case(&variant_words(&items, &fields)), written.location);
        let full_name = match (&items[..], &written.variant) {
            ([only], None) if sole_word(&only.item).is_some() => {
                Some(pascal_case(&all_words(&only.item)))
            }
            _ => None,
        };
        Variant {
            full_name,
            alternative: AlternativeId::new(self.lowered.grammar.alternatives.len() + offset),
            name: written.variant.clone().unwrap_or_else(implied),
            is_named: written.variant.is_some(),
            docs: written.docs.clone(),
            spelling: spelling::alternative(written),
            fields,
            is_wrapper,
        }
    }

    /// The items of an alternative that are worth keeping. Their shapes are filled in later.
    pub fn fields(
        &mut self,
        written: &Alternative,
        draft: &Draft,
        instance: &Instance<'_>,
    ) -> Vec<Field> {
        let mut fields = Vec::new();
        // Counted from the end, since the guards that open an alternative are one symbol.
        for (labelled, position) in written.items.iter().rev().zip((0..draft.symbols.len()).rev()) {
            let Some(name) = self.field_name(labelled, instance) else { continue };
            let is_labelled = labelled.label.is_some();
            if matches!(self.lowered.code.type_of(draft.symbols[position]), Type::Inferred) {
                self.ast.untyped.push_all(is_labelled.then_some(labelled.item.location));
                continue;
            }
            fields.push(Field {
                name: text(name, labelled.location),
                is_labelled,
                spelling: spelling::item(&labelled.item),
                position,
                shape: Shape::Opaque(TokenStream::new(), Vec::new()),
                is_boxed: false,
            });
        }
        fields.reverse();
        fields
    }

    fn field_name(&self, labelled: &Labelled, instance: &Instance<'_>) -> Option<String> {
        match &labelled.label {
            Some(label) => Some(label.to_string().trim_start_matches("r#").to_owned()),
            None => self.item_name(&labelled.item, instance),
        }
    }

    /// What an item without a label is called, unless it holds nothing but literals.
    fn item_name(&self, item: &Item, instance: &Instance<'_>) -> Option<String> {
        match &item.kind {
            ItemKind::Literal(_) | ItemKind::Guard(_) => None,
            ItemKind::Regex(_) | ItemKind::Except(..) => Some("text".to_owned()),
            ItemKind::Name(name, _) => {
                self.is_worth_keeping(name, instance).then(|| snake_case(&name.value))
            }
            ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => {
                self.item_name(item, instance)
            }
            ItemKind::Group(alternatives) => {
                let mut names: Vec<String> = Vec::new();
                for alternative in alternatives {
                    let items = alternative.items.iter();
                    let name =
                        items.filter_map(|item| self.field_name(item, instance)).collect_vec();
                    names.push_all(Some(name.join("_")).filter(|joined| !joined.is_empty()));
                }
                names.dedup();
                (!names.is_empty()).then(|| names.join("_or_"))
            }
        }
    }

    /// A name is not, if it has no value, is a token of `#[indent]`, or stands for a literal.
    fn is_worth_keeping(&self, name: &Text, instance: &Instance<'_>) -> bool {
        let argument = instance.argument(&name.value);
        if let Some(node) = self.nodes.get(&*name.value).filter(|_| argument.is_none()) {
            let rule = &self.file.rules[node.index()];
            let is_typed = rule.ty.as_ref().is_some_and(|ty| ty.to_string() != "()");
            return is_typed || has_generated_type(self.file, rule);
        }
        let Some(symbol) = argument.or(self.tokens.named(&name.value).map(Symbol::Token)) else {
            return false;
        };
        if let Symbol::Token(token) = symbol {
            let token = &self.lowered.grammar.vocabulary.tokens[token];
            if token.kind != TokenKind::Lexed || token.spelling.starts_with('"') {
                return false;
            }
        }
        !matches!(self.lowered.code.type_of(symbol), Type::Unit)
    }
}

/// What a variant is named after: its only item, its first literal, or else all that it keeps.
fn variant_words(items: &[&Labelled], fields: &[Field]) -> String {
    let literal = items.iter().find_map(|labelled| match &labelled.item.kind {
        ItemKind::Literal(text) => Some(literal_words(text)),
        _ => None,
    });
    let only = if let [only] = items { sole_word(&only.item) } else { None };
    let names = fields.iter().map(|field| &*field.name.value).collect_vec();
    only.or(literal).unwrap_or_else(|| match items.first() {
        _ if !names.is_empty() => names.join("_"),
        Some(first) => sole_word(&first.item).unwrap_or_else(|| "group".to_owned()),
        None => "empty".to_owned(),
    })
}

/// The name or literal that an item is, repeats or makes optional.
fn sole_word(item: &Item) -> Option<String> {
    match &item.kind {
        ItemKind::Literal(text) => Some(literal_words(text)),
        ItemKind::Name(name, _) => Some(name.value.clone()),
        ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => sole_word(item),
        ItemKind::Group(alternatives) => match &alternatives[..] {
            [only] if only.items.len() == 1 => sole_word(&only.items[0].item),
            _ => None,
        },
        _ => None,
    }
}

/// The names and literals in an item, its arguments included.
fn all_words(item: &Item) -> String {
    let words = item.parts().into_iter().filter_map(|part| match &part.kind {
        ItemKind::Literal(text) => Some(literal_words(text)),
        ItemKind::Name(name, _) => Some(snake_case(&name.value)),
        _ => None,
    });
    words.collect_vec().join("_")
}

fn text(value: String, location: Location) -> Text {
    Text { value, span: location.first, location }
}
