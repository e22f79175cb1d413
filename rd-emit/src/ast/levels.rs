//! What a node adds to the depth of a tree. Only rustc knows the sizes, so it does the sum.
//!
//! A group is counted with the node that holds it, as a tuple is. So each brace of
//! `value ::= "{" (key:NAME ":" value)* "}" | …` is one level, as each bracket of `"[" value* "]"` is.

use proc_macro2::TokenStream;
use rd_bnf::util::Reduce;
use rd_notation::lower::ast::{Field, NodeType, Shape};
use rd_notation::template::quote;

use super::Writer;

/// What the derived methods of a type keep on the stack.
#[derive(Default)]
struct Frames {
    fields: usize,
    /// The terms of a sum of sizes.
    bytes: TokenStream,
}

impl Writer<'_> {
    /// The constant `__LEVELS` of the type of a rule.
    pub(super) fn levels(&mut self, ty: &NodeType) -> TokenStream {
        let mut frames = Frames::default();
        let layers = self.add_fields(ty, &mut frames).max(1);
        let Frames { fields, bytes } = frames;
        quote!(pub(super) const __LEVELS: __rt::Usize = __rt::levels::<Self>(#fields, 0 #bytes, #layers);)
    }

    /// Gives the most layers of any field.
    fn add_fields(&mut self, ty: &NodeType, frames: &mut Frames) -> usize {
        let layers = ty.fields().map(Field::stored).map(|shape| {
            let spelled = self.spell(&shape);
            frames.fields += 1;
            frames.bytes.extend(quote!(+ __rt::size_of::<#spelled>()));
            self.add_contents(&shape, frames)
        });
        layers.greatest().unwrap_or(0)
    }

    /// Gives the layers from `shape` down to the node of a rule: three in `Vec<(&str, Value)>`.
    fn add_contents(&mut self, shape: &Shape, frames: &mut Frames) -> usize {
        let ast = self.ast;
        let inner = match shape {
            Shape::Node(id) if ast.types[*id].group.is_none() => return 1,
            Shape::Node(id) => return 1 + self.add_fields(&ast.types[*id], frames),
            Shape::Opaque(_, mentioned) => &mentioned.iter().copied().map(Shape::Node).collect(),
            Shape::Tuple(members) => members,
            Shape::Optional(inner) | Shape::List(inner) | Shape::Boxed(inner) => {
                &vec![Shape::clone(inner)]
            }
        };
        let layers = inner.iter().map(|part| {
            // The node of a rule counts the copies that cloning makes of it. Nothing else can.
            let is_uncounted = match part {
                Shape::Node(id) => ast.types[*id].group.is_some(),
                _ => matches!(part, Shape::Tuple(_) | Shape::Optional(_)),
            };
            if is_uncounted {
                let spelled = self.spell(part);
                frames.bytes.extend(quote!(+ 3 * __rt::size_of::<#spelled>()));
            }
            self.add_contents(part, frames)
        });
        1 + layers.greatest().unwrap_or(0)
    }
}
