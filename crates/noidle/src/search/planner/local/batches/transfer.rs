//! Estimates what it costs to send one job of a [`Strip`] elsewhere, if its time is bought and sold at its price.

use std::ops::Range;

use super::strip::{FORBIDDEN, Kinship, Strip};
use crate::search::planner::machine::Setting;

/// About so many places in a batch are tried.
const PLACES: usize = 4;

/// A job that goes to just before the one now at `place`.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub from: usize,
    pub place: usize,
    /// An estimate of what it adds to the cost.
    pub cost: f32,
}

#[inline]
pub(super) fn cheaper(one: Transfer, other: Transfer) -> Transfer {
    if one.cost < other.cost { one } else { other }
}

impl Strip {
    /// The changeover that a new batch would add at `place`.
    #[inline(always)]
    pub fn detour(&self, place: usize, new: Setting) -> f32 {
        self.detour_between([self.setting(place - 1), self.setting(place)], new)
    }

    #[inline(always)]
    pub fn detour_between(&self, [before, after]: [Setting; 2], new: Setting) -> f32 {
        self.changeover(before, new) + self.changeover(new, after) - self.changeover(before, after)
    }

    /// The price of the changeover that taking a batch out adds.
    #[inline]
    pub fn cost_without(&self, batch: &Range<usize>) -> f32 {
        let (before, after) = (batch.start - 1, batch.end);
        (self.join(before, after) - self.join(after - 1, after)) * self.price[after].max(0.0)
            - self.join(before, batch.start) * self.price[batch.start].max(0.0)
    }

    /// The family's nearest batches before and after these positions. They overlap neither those nor each other.
    #[inline]
    pub fn batches_around(
        &self,
        kinship: Kinship,
        between: &Range<usize>,
        setting: Setting,
    ) -> [Option<Range<usize>>; 2] {
        [
            self.batch_beyond(kinship, between.start, setting, false),
            self.batch_beyond(kinship, between.end, setting, true),
        ]
    }

    /// The family's first batch after a place, or its last before it. It does not reach across the place.
    #[inline(always)]
    pub fn batch_beyond(
        &self,
        kinship: Kinship,
        place: usize,
        setting: Setting,
        is_after: bool,
    ) -> Option<Range<usize>> {
        if is_after {
            self.kin_from(kinship, place, setting).map(|kin| kin..self.batch(kinship, kin).end)
        } else {
            self.kin_before(kinship, place, setting).map(|kin| self.batch(kinship, kin).start..kin + 1)
        }
    }

    /// The job's own cost is exact. It may break a precedence.
    #[inline(always)]
    pub fn transfer(&self, from: usize, place: usize, changeover: f32) -> Transfer {
        let (order, weight, lateness) = (self.order(from), self.weight[from], self.lateness[from]);
        let end = self.end(place - 1) + changeover + if place > from { 0.0 } else { order.duration };
        let own_price = if place <= from { self.own_price(from) } else { 0.0 };
        let cost = weight * (self.tariff(end - order.due) - self.tariff(lateness))
            + self.fine_for(from, end - order.due - lateness)
            + order.duration * (self.price[place] - own_price - self.price[from + 1]);
        let is_allowed = end - order.duration >= order.release && cost < f32::INFINITY;
        Transfer { from, place, cost: if is_allowed { cost } else { FORBIDDEN * FORBIDDEN } }
    }

    /// To a batch of its own, between jobs with these settings.
    #[inline]
    pub fn transfer_between(&self, from: usize, place: usize, around: [Setting; 2]) -> Transfer {
        let offer = self.transfer(from, place, self.changeover(around[0], self.setting(from)));
        let detour = self.detour_between(around, self.setting(from));
        let cost = if detour < FORBIDDEN / 2.0 { detour * self.price[place].max(0.0) } else { f32::INFINITY };
        Transfer { cost: offer.cost + cost, ..offer }
    }

    /// The best of a few places in a batch. They keep the job's precedences if any there does.
    #[inline]
    pub fn transfer_into(&self, from: usize, batch: &Range<usize>) -> Transfer {
        let open = self.is_tied(from).then(|| self.open_places(from));
        let open = open.map(|open| batch.start.max(*open.start())..batch.end.min(*open.end()));
        let batch = open.as_ref().filter(|open| open.start <= open.end).unwrap_or(batch);
        let mut best = self.transfer(from, batch.start, self.join(batch.start - 1, batch.start));
        let mut place = batch.end;
        while place > batch.start {
            best = cheaper(best, self.transfer(from, place, 0.0));
            place = place.saturating_sub(1 + batch.len() / PLACES);
        }
        best
    }

    /// The best of a few places in a group's batch, where the job may save its own changeover or add one: the ends,
    /// those after its own family, and the last at which it is on time.
    pub fn transfer_among_families(&self, from: usize, batch: &Range<usize>) -> Transfer {
        let (setting, before) = (self.setting(from), self.setting(from - 1));
        let is_within = self.kind(Kinship::Group, before) == self.kind(Kinship::Group, setting);
        let saving = if is_within { self.join(from - 1, from) * self.price[from].max(0.0) } else { 0.0 };
        let offer = |place: usize| {
            let offer = self.transfer(from, place, self.join(place - 1, from));
            let detour = self.detour(place, setting) * self.price[place].max(0.0);
            Transfer { cost: offer.cost + detour - saving, ..offer }
        };
        let due = self.order(from).due;
        let is_due_within = self.end(batch.start) < due && due < self.end(batch.end - 1);
        let places = self.tagged_like(setting, batch.clone()).map(|kin| kin + 1);
        let places = places.chain(is_due_within.then(|| self.last_ending_by(due)));
        places.map(offer).fold(cheaper(offer(batch.start), offer(batch.end)), cheaper)
    }
}
