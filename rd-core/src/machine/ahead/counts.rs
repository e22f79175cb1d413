//! Counts the work that is left for each call and each candidate, and so tells when one is done.
//!
//! Each configuration, and each waiter, counts once towards what is `live` in its context. A call whose
//! count falls to 0 is *complete*: it has no further ends, so its waiters are released in turn. A candidate
//! whose count falls to 0 has died.
//!
//! Counts would never fall if calls waited for each other in a circle. They do not: left recursion is a
//! loop, and where it hides behind an empty rule, as in `a ::= b? a "x"`, its calls share one count.

use core::cmp::Reverse;

use super::memo::Waiter;
use super::search::{Configuration, Context};
use super::stand_ins::StandIns;
use super::{Engine, Extent};

impl Engine {
    #[inline]
    pub(super) fn schedule(&mut self, configuration: Configuration) {
        self.hold(configuration.context);
        match configuration.context {
            Context::Call(_)
                if configuration.place == self.search.place
                    && configuration.stand_ins == StandIns::NONE =>
            {
                self.search.ready.push(configuration);
            }
            _ => self.search.queue.push(Reverse(configuration)),
        }
    }

    #[inline]
    pub(super) fn hold(&mut self, context: Context) {
        match context {
            Context::Call(call) => {
                let group = self.memo.calls[call].group;
                self.memo.calls[group].live += 1;
            }
            Context::Caller { candidate, .. } => self.search.hold(candidate),
        }
    }

    /// A configuration is done with. That may complete its call, and so those that wait for it.
    #[inline]
    pub(super) fn release(&mut self, context: Context, extent: Extent) {
        self.search.extent.join(extent);
        self.release_one(context, extent);
        while let Some(group) = self.completed.pop() {
            let (mut member, extent) = (group, self.memo.calls[group].extent);
            while member != 0 {
                let mut number = self.memo.calls[member].waiters;
                while number != 0 {
                    let Waiter { context, next, .. } = self.memo.waiters[number];
                    if !self.memo.is_in_group(context, group) {
                        self.release_one(context, extent);
                    }
                    number = next;
                }
                member = self.memo.calls[member].next_member;
            }
        }
    }

    #[inline]
    fn release_one(&mut self, context: Context, extent: Extent) {
        match context {
            Context::Caller { candidate, .. } => self.search.release(candidate),
            Context::Call(member) => {
                let number = self.memo.calls[member].group;
                let call = &mut self.memo.calls[number];
                call.extent.join(extent);
                call.live -= 1;
                if call.live == 0 {
                    self.completed.push(number);
                }
            }
        }
    }
}
