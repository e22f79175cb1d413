//! Reads the type of each field for where it holds nodes.
//!
//! It reads tokens, so `expr*` and a rule of the user's with the type `Vec<ast::Expr<'src>>` come
//! out the same.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use rd_bnf::util::{BitSet, CollectVec, Concat, Map, PushAll};

use super::{Ast, Shape, TypeId};
use crate::lower::Lowered;

/// Gives each field its shape, and takes the variants from each group whose type nothing has.
pub(super) fn resolve(ast: &mut Ast, lowered: &Lowered) {
    let Lowered { grammar, code, .. } = lowered;
    let by_name = ast.types.entries().map(|(id, ty)| (ty.name.value.clone(), id)).collect();
    let reader = Reader { by_name, end: ast.types.next_id() };
    let read = |ty: Option<TokenStream>| reader.read(&ty.into_iter().flatten().collect_vec());
    let live: BitSet<TypeId> =
        code.rule_types.iter().concat_map(|ty| read(ty.tokens()).mentioned()).collect();
    for id in ast.types.ids() {
        ast.types[id].variants.retain(|_| live.contains(id));
        let is_enum = ast.types[id].is_enum();
        for variant in &mut ast.types[id].variants {
            variant.is_wrapper &= is_enum;
            let symbols = &grammar.alternatives[variant.alternative].symbols;
            for field in &mut variant.fields {
                field.shape = read(code.type_of(symbols[field.position]).tokens());
            }
        }
    }
}

struct Reader {
    /// The types of rules, as a user's type would name them.
    by_name: Map<String, TypeId>,
    /// No placeholder has this number, or a greater one.
    end: TypeId,
}

impl Reader {
    fn read(&self, tokens: &[TokenTree]) -> Shape {
        let words = tokens.iter().map(ToString::to_string).collect_vec();
        let words = words.iter().map(String::as_str).collect_vec();
        let contents = |from: usize| Box::new(self.read(&tokens[from..tokens.len() - 1]));
        let path = if let ["__rt", ":", ":", ..] = words[..] { 3 } else { 0 };
        let shape = match (tokens, &words[path..]) {
            ([TokenTree::Group(group)], _) if group.delimiter() == Delimiter::Parenthesis => {
                let inside = group.stream().into_iter().collect_vec();
                let members =
                    members(&inside).into_iter().map(|member| self.read(member)).collect_vec();
                (members.len() > 1).then_some(Shape::Tuple(members))
            }
            (_, [_] | ["ast", ":", ":", _] | ["ast", ":", ":", _, "<", .., ">"]) => {
                self.node_at(&words).map(Shape::Node)
            }
            (_, [name, "<", _, .., ">"]) if members(&tokens[path + 2..]).len() == 1 => {
                match *name {
                    "Option" => Some(Shape::Optional(contents(path + 2))),
                    "Vec" => Some(Shape::List(contents(path + 2))),
                    "Box" => Some(Shape::Boxed(contents(path + 2))),
                    _ => None,
                }
            }
            _ => None,
        };
        // A type without nodes stays as it was written: its `Vec` may be the user's own.
        let has_nodes = |shape: &Shape| !shape.mentioned().is_empty();
        shape.filter(has_nodes).unwrap_or_else(|| {
            let tokens: TokenStream = tokens.iter().cloned().collect();
            let words = flatten(tokens.clone());
            let words = words.iter().map(String::as_str).collect_vec();
            let mentioned = (0..words.len()).filter_map(|at| self.node_at(&words[at..]));
            Shape::Opaque(tokens, mentioned.collect_vec())
        })
    }

    /// The generated type whose name these words begin with.
    fn node_at(&self, words: &[&str]) -> Option<TypeId> {
        match words {
            ["ast", ":", ":", name, ..] => self.by_name.get(*name).copied(),
            [first, ..] => TypeId::of_placeholder(first).filter(|id| *id < self.end),
            [] => None,
        }
    }
}

/// The pieces between the commas that stand outside angle brackets.
fn members(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let (mut depth, mut previous) = (0_usize, ' ');
    let pieces = tokens.split(|token| {
        let mark = if let TokenTree::Punct(punct) = token { punct.as_char() } else { ' ' };
        match (std::mem::replace(&mut previous, mark), mark) {
            (_, '<') => depth += 1,
            ('-', '>') => {}
            (_, '>') => depth = depth.saturating_sub(1),
            _ => {}
        }
        mark == ',' && depth == 0
    });
    pieces.filter(|piece| !piece.is_empty()).collect_vec()
}

/// The text of each token at any depth, with a lifetime as one word.
pub fn flatten(tokens: TokenStream) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for token in tokens {
        match (token, words.last_mut()) {
            (TokenTree::Group(group), _) => words.push_all(flatten(group.stream())),
            (token, Some(last)) if last == "'" => *last += &token.to_string(),
            (token, _) => words.push(token.to_string()),
        }
    }
    words
}
