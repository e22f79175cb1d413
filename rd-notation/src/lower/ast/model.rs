//! The generated types, as the emitter reads them.

use proc_macro2::TokenStream;
use rd_bnf::grammar::{AlternativeId, NodeId};
use rd_bnf::util::{CollectVec, Concat, Id, IdVec, PushAll, define_id};

use crate::identifiers::ident;
use crate::lower::Type;
use crate::syntax::ast::{Generic, Location, Text};
use crate::template::{format_ident, quote};

define_id! {
    /// A generated type.
    TypeId
}

/// The generated types. Their names are distinct, and no type holds itself but through a pointer.
#[derive(Clone, Default)]
pub struct Ast {
    /// The types, in the order of lowering.
    pub types: IdVec<TypeId, NodeType>,
    /// `'src`, the header's other lifetimes, then its type parameters.
    pub generics: Vec<Generic>,
    /// The names that were wanted twice. The second of each has been given a number.
    pub clashes: Vec<Clash>,
    /// The labelled groups that make no field, since only rustc knows the type of their actions.
    pub untyped: Vec<Location>,
}

/// A struct, if it has one variant, or else an enum.
#[derive(Clone)]
pub struct NodeType {
    /// Its name, and the rule or group that it stands for.
    pub name: Text,
    /// The written rule that it stands for, or that holds its group.
    pub rule: NodeId,
    /// For a group, its spelling.
    pub group: Option<String>,
    /// One for each alternative without an action. A group whose value nothing keeps has none.
    pub variants: Vec<Variant>,
    /// The positions in [`Ast::generics`] of those that it takes.
    pub generics: Vec<usize>,
    /// The position of a variant that can be made from nothing, to hold a place for a real node.
    pub blank: Option<usize>,
    /// Whether its nodes are written over a blank. That pays for enums that nest: they are large and
    /// frequent, and most of their variants are small.
    pub is_built_in_place: bool,
}

/// What one alternative builds.
#[derive(Clone)]
pub struct Variant {
    /// The alternative.
    pub alternative: AlternativeId,
    /// Its name in an enum.
    pub name: Text,
    /// What it is called if another wants that name: `BinaryOr` for `binary<"or">`.
    pub full_name: Option<String>,
    /// Whether `#[variant]` gave the name.
    pub is_named: bool,
    /// The lines of the alternative's doc comment.
    pub docs: Vec<String>,
    /// The alternative in the notation.
    pub spelling: String,
    /// The items that it keeps.
    pub fields: Vec<Field>,
    /// Whether it is just another node, as `Term(Term)`, with no field name and no span of its own.
    pub is_wrapper: bool,
}

/// An item that an alternative keeps.
#[derive(Clone)]
pub struct Field {
    /// Its label, or a name made from the item.
    pub name: Text,
    /// Whether the name is a label.
    pub is_labelled: bool,
    /// The item in the notation.
    pub spelling: String,
    /// The position of its symbol in the alternative.
    pub position: usize,
    /// The type of the item's value.
    pub shape: Shape,
    /// Whether that value is put in a `Box`.
    pub is_boxed: bool,
}

impl TypeId {
    /// What stands for the type in Rust code, until its name and generics are known.
    pub(in crate::lower) fn placeholder(self) -> Type {
        let name = format_ident!("__Node{}", self.index());
        Type::Known(quote!(#name))
    }

    pub(super) fn of_placeholder(word: &str) -> Option<Self> {
        word.strip_prefix("__Node")?.parse().ok().map(Self)
    }
}

impl Ast {
    /// The types that are generated.
    pub fn live(&self) -> impl Iterator<Item = (TypeId, &NodeType)> {
        self.types.entries().filter(|(_, ty)| !ty.variants.is_empty())
    }

    /// `Sum<'src>`
    pub fn spell(&self, id: TypeId) -> TokenStream {
        let name = ident(&self.types[id].name.value, proc_macro2::Span::call_site());
        let arguments = self.arguments(&self.types[id].generics);
        quote!(#name #arguments)
    }

    /// `<'src, T>`, or nothing for no generics.
    pub fn arguments(&self, generics: &[usize]) -> Option<TokenStream> {
        let names = generics.iter().map(|&at| &self.generics[at].name).collect_vec();
        (!generics.is_empty()).then(|| quote!(<#(#names),*>))
    }
}

impl NodeType {
    /// Whether it has several variants.
    pub fn is_enum(&self) -> bool {
        self.variants.len() > 1
    }

    /// The fields of all its variants.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().concat_map(|variant| &variant.fields)
    }
}

impl Field {
    /// Its type. The box goes inside an `Option`, so that `None` allocates nothing.
    pub fn stored(&self) -> Shape {
        match self.shape.clone() {
            shape if !self.is_boxed => shape,
            Shape::Optional(inner) => Shape::Optional(Box::new(Shape::Boxed(inner))),
            shape => Shape::Boxed(Box::new(shape)),
        }
    }
}

/// A Rust type, as far as it is made of nodes.
#[derive(Clone)]
pub enum Shape {
    /// A generated type.
    Node(TypeId),
    /// `Option<T>`
    Optional(Box<Shape>),
    /// `Vec<T>`
    List(Box<Shape>),
    /// `Box<T>`
    Boxed(Box<Shape>),
    /// `(A, B)`
    Tuple(Vec<Shape>),
    /// Any other type, and the generated types that it mentions. A visitor cannot enter it.
    Opaque(TokenStream, Vec<TypeId>),
}

impl Shape {
    /// It and the shapes inside it, outermost first.
    pub(super) fn parts(&self) -> Vec<&Self> {
        let mut parts = vec![self];
        match self {
            Self::Optional(inner) | Self::List(inner) | Self::Boxed(inner) => {
                parts.push_all(inner.parts());
            }
            Self::Tuple(members) => {
                members.iter().for_each(|member| parts.push_all(member.parts()))
            }
            Self::Node(_) | Self::Opaque(..) => {}
        }
        parts
    }

    /// The generated types that it mentions.
    pub(super) fn mentioned(&self) -> Vec<TypeId> {
        let parts = self.parts().into_iter();
        parts
            .filter(|part| matches!(part, Self::Node(_) | Self::Opaque(..)))
            .concat_map(Self::inline)
            .collect_vec()
    }

    /// Those that it may hold with no pointer between.
    pub(super) fn inline(&self) -> Vec<TypeId> {
        match self {
            Self::Node(id) => vec![*id],
            Self::Opaque(_, mentioned) => mentioned.clone(),
            Self::Optional(inner) => inner.inline(),
            Self::Tuple(members) => members.iter().concat_map(Self::inline).collect_vec(),
            Self::List(_) | Self::Boxed(_) => Vec::new(),
        }
    }
}

/// A name that two things want.
#[derive(Clone)]
pub struct Clash {
    /// What they are.
    pub named: Named,
    /// The name, and where it is wanted the second time.
    pub name: Text,
    /// Where it was wanted first, unless the generated code has it for itself.
    pub first: Option<Location>,
}

/// What a name is the name of.
#[derive(Clone, PartialEq, Eq)]
pub enum Named {
    /// The type of a rule.
    Rule,
    /// The type of a use of a rule with parameters.
    Instance,
    /// The type of a group.
    Group,
    /// A variant of this enum.
    Variant(String),
    /// A field of this struct or variant.
    Field(String),
}
