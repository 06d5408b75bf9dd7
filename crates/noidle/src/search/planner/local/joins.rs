//! The changeovers that a move would add and remove, each found in O(1).

use std::ops::Range;

use super::line::Line;
use crate::model::job::{MAX_TIME, Time};
use crate::search::planner::machine::Machine;

/// The most positions that are looked through for a family or a cheap place.
pub(super) const LONGEST_SCAN: usize = 64;
/// Longer than any changeover, yet a few can be added.
const PROHIBITIVE: Time = 4 * MAX_TIME;

impl Line {
    /// The changeover that the job at a position has now; none beyond the end.
    #[inline]
    pub fn paid(&self, position: usize) -> Time {
        self.posts.get(position).map_or(0, |post| if post.is_faulty { PROHIBITIVE } else { post.changeover })
    }

    /// The changeover if the job at `to` followed the one at `from`; none beyond the end.
    #[inline]
    pub fn join(&self, machine: &Machine, from: usize, to: usize) -> Time {
        match self.order.get(to) {
            Some(&job) => length(machine.changeover(self.item(machine, from), &machine.items[job as usize])),
            None => 0,
        }
    }

    /// The changeover that taking a block out adds.
    #[inline]
    pub fn taking_out(&self, machine: &Machine, block: &Range<usize>) -> Time {
        self.join(machine, block.start - 1, block.end) - self.paid(block.start) - self.paid(block.end)
    }

    /// The changeover that is added if the job at `new` takes the place of the one at `old`.
    #[inline(always)]
    pub fn replacing(&self, machine: &Machine, old: usize, new: usize) -> Time {
        self.join(machine, old - 1, new) + self.join(machine, new, old + 1)
            - self.paid(old)
            - self.paid(old + 1)
    }

    /// The first of these places at which putting a block in adds no more changeover than `allowed`.
    #[inline]
    pub fn cheap_place(
        &self,
        machine: &Machine,
        block: &Range<usize>,
        places: Range<usize>,
        allowed: Time,
    ) -> Option<usize> {
        let (first, last) = (self.item(machine, block.start), self.item(machine, block.end - 1));
        let mut previous = &machine.items[*self.order.get(places.start - 1)? as usize];
        for place in places.start..places.end.min(self.posts.len()) {
            let item = self.item(machine, place);
            if length(machine.changeover(previous, first)) + length(machine.changeover(last, item))
                <= allowed + self.paid(place)
            {
                return Some(place);
            }
            previous = item;
        }
        (places.end > self.posts.len() && length(machine.changeover(previous, first)) <= allowed)
            .then_some(self.posts.len())
    }

    /// The positions around this one that hold its family.
    #[inline]
    pub fn family_run(&self, machine: &Machine, position: usize) -> Range<usize> {
        let (family, mut run) = (self.item(machine, position).family, position..position + 1);
        while run.start > 1 && run.len() < LONGEST_SCAN && self.item(machine, run.start - 1).family == family
        {
            run.start -= 1;
        }
        while run.end <= self.last()
            && run.len() < 2 * LONGEST_SCAN
            && self.item(machine, run.end).family == family
        {
            run.end += 1;
        }
        run
    }
}

/// A changeover, or [`PROHIBITIVE`] if it is forbidden.
#[inline]
pub(super) fn length(changeover: Time) -> Time {
    (changeover as u64).min(PROHIBITIVE as u64) as Time
}
