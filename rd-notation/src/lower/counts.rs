//! Lowers `x{3}`, `x{1,4}` and `x{2,}`.
//!
//! Each count is one `x` and then a smaller count: `x{1,2}` is `x x{0,1}`, and `x{0,1}` is `x` or nothing. So one token
//! decides each step, and different counts of one item share their rules.

use rd_bnf::grammar::{RuleId, Symbol};
use rd_bnf::util::PushAll;

use super::state::Shape;
use super::{Draft, Instance, Lowering, Value};
use crate::syntax::ast::{Count, Location};

impl<'a> Lowering<'a> {
    /// The helper rule of `element{min,max}`, which must allow at least one element. The smallest count is made first.
    pub fn counted(
        &mut self,
        element: Symbol,
        Count { min, max }: Count,
        location: Location,
        instance: &Instance<'a>,
    ) -> RuleId {
        let ty = self.lowered.code.type_of(element).list();
        let mut rest = max.is_none().then(|| self.list(element, None, false, location, instance));
        for taken in (0..max.unwrap_or(min)).rev() {
            let count = Count { min: min.saturating_sub(taken), max: max.map(|max| max - taken) };
            let mut drafts = vec![match rest {
                Some(rest) => {
                    Draft::plain(vec![element, Symbol::Rule(rest)], Value::Prepended, location)
                }
                None => Draft::plain(vec![element], Value::FirstElement, location),
            }];
            drafts.push_all(
                (count.min == 0).then(|| Draft::plain(Vec::new(), Value::EmptyList, location)),
            );
            let name = format!("{}{count}", self.lowered.grammar.spell(element));
            let shape = Shape::Counted(element, count);
            let rule = self.helper(shape, &name, ty.clone(), location, instance, |_| drafts);
            self.lowered.grammar.counts.insert(rule);
            rest = Some(rule);
        }
        rest.expect("it allows an element")
    }
}
