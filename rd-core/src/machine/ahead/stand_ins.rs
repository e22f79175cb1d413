//! Ranks readings by where they took a `soft` keyword as a name, or a `split` token in parts.
//!
//! ```text
//! soft "if";   s ::= NAME "if" NAME | NAME NAME "if";   input: a if if
//! ```
//!
//! Both alternatives succeed. The first has a stand-in at token 2, and the second at token 1. The
//! leftmost difference decides, so the first wins: it has the keyword there.
//!
//! A reading never gets better by going on, nor by being joined to its caller's. So a search that
//! advances the best reading of a place first comes to each instruction by the best way there.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::memo::{Key, Memo};
use super::search::{Order, View};

/// The places at which a reading has taken stand-ins since its call began. Equal lists have the same
/// number, which is that of their last [`Link`].
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StandIns(u32);

impl StandIns {
    pub const NONE: Self = Self(0);
}

/// The last place of a list.
#[derive(Clone, Copy)]
pub(super) struct Link {
    before: StandIns,
    place: Order,
    /// The first place of the list, which mostly ranks it with no walk along it.
    first: Order,
}

impl Memo {
    /// `before`, and then `place`.
    pub fn add_stand_in(&mut self, before: StandIns, place: Order) -> StandIns {
        let (token, rest) = (place.place().index, place.place().rest);
        let key = Key { at: before.0, min_precedence: 0, rest, view: View::StandIn };
        StandIns(self.find(token, key).map(|known| known.call).unwrap_or_else(|| {
            let first = self.last_link(before).map_or(place, |link| link.first);
            let link = self.links.push(Link { before, place, first });
            self.insert_number(token, key, link);
            link
        }))
    }

    /// `before`, and then the places of `later` from `start` on.
    #[inline]
    pub fn join_stand_ins(&mut self, before: StandIns, later: StandIns, start: Order) -> StandIns {
        if later == StandIns::NONE { before } else { self.join_some(before, later, start) }
    }

    fn join_some(&mut self, before: StandIns, mut later: StandIns, start: Order) -> StandIns {
        if before == StandIns::NONE && self.links[later.0].first >= start {
            return later;
        }
        let mut places = Vec::new();
        while let Some(link) = self.last_link(later).filter(|link| link.place >= start) {
            places.push(link.place);
            later = link.before;
        }
        self.links_walked += places.len();
        places.into_iter().rfold(before, |list, place| self.add_stand_in(list, place))
    }

    /// The better list is the lesser.
    pub fn compare_stand_ins(&mut self, mut left: StandIns, mut right: StandIns) -> Ordering {
        let firsts =
            [left, right].map(|list| self.last_link(list).map_or(Order::LAST, |link| link.first));
        if firsts[0] != firsts[1] {
            return firsts[1].cmp(&firsts[0]);
        }
        // Walks back to where they part. The last difference that it meets is the leftmost.
        let mut verdict = Ordering::Equal;
        while left != right {
            let [one, other] = [left, right].map(|list| self.last_link(list));
            let later = one.map(|link| link.place).cmp(&other.map(|link| link.place));
            left = one.filter(|_| later.is_ge()).map_or(left, |link| link.before);
            right = other.filter(|_| later.is_le()).map_or(right, |link| link.before);
            verdict = later.then(verdict);
            self.links_walked += 1;
        }
        verdict
    }

    fn last_link(&self, list: StandIns) -> Option<Link> {
        (list != StandIns::NONE).then(|| self.links[list.0])
    }
}
