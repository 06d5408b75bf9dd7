//! Moves that open or close a batch, and send each job of its family where the price of time suits it.
//!
//! One job seldom repays a changeover, and no one place suits every job of a batch, so moves of one
//! block cannot change the number of batches.

use std::ops::Range;

use super::strip::{FORBIDDEN, Kinship, Pieces, Strip};
use crate::search::planner::machine::Setting;

/// About so many places in a batch are tried.
const PLACES: usize = 4;

/// A job that goes to just before the one now at `place`.
#[derive(Clone, Copy)]
struct Transfer {
    from: usize,
    place: usize,
    /// An estimate of what it adds to the cost.
    cost: f32,
}

#[derive(Default)]
pub(super) struct Regrouping {
    transfers: Vec<Transfer>,
    /// An estimate of what the whole move adds to the cost.
    cost: f32,
    leaving: Vec<usize>,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Regrouping {
    /// Shares out a batch between its family's batches before and after it.
    pub fn close(
        &mut self,
        strip: &Strip,
        kinship: Kinship,
        batch: Range<usize>,
        allowed: f32,
        pieces: &mut Pieces,
    ) {
        self.transfers.clear();
        self.cost = strip.cost_without(&batch);
        let sides = strip.batches_around(kinship, &batch, strip.setting(batch.start));
        for from in batch {
            let [earlier, later] = sides.each_ref().map(|side| self.offer(strip, kinship, from, side));
            self.take(cheaper(earlier, later));
            if self.cost > allowed {
                return;
            }
        }
        self.cut(strip, kinship, pieces);
    }

    /// Opens a batch of a family at `place`, from its batches on either
    /// side. If it `replaces` the nearer of them, the jobs that it does not suit go to the next beyond.
    pub fn open(
        &mut self,
        strip: &Strip,
        kinship: Kinship,
        (place, setting): (usize, Setting),
        replaces: bool,
        allowed: f32,
        pieces: &mut Pieces,
    ) {
        let entry = strip.changeover(strip.setting(place - 1), setting);
        self.transfers.clear();
        self.cost = strip.detour(place, setting) * strip.price[place].max(0.0);
        let sides = strip.batches_around(kinship, &(place..place), setting);
        let distance = |batch: &Option<Range<usize>>| {
            batch.as_ref().map_or(usize::MAX, |batch| place.abs_diff(place.clamp(batch.start, batch.end)))
        };
        let nearer = usize::from(distance(&sides[1]) < distance(&sides[0]));
        for (side, batch) in sides.into_iter().enumerate() {
            let Some(batch) = batch else { continue };
            let (taken, offers) =
                (self.transfers.len(), batch.clone().map(|from| strip.transfer(from, place, entry)));
            self.work += 40 + 12 * batch.len();
            if replaces && side == nearer {
                let beyond = &strip.batches_around(kinship, &batch, setting)[side];
                for offer in offers {
                    let other = self.offer(strip, kinship, offer.from, beyond);
                    self.take(cheaper(offer, other));
                }
            } else {
                offers.filter(|offer| offer.cost < 0.0).for_each(|offer| self.take(offer));
            }
            if self.transfers.len() - taken == batch.len() {
                self.cost += strip.cost_without(&batch);
            }
        }
        if self.cost <= allowed {
            self.cut(strip, kinship, pieces);
        }
    }

    /// A job's best transfer into a batch of its kin, if there is one.
    #[inline]
    fn offer(
        &mut self,
        strip: &Strip,
        kinship: Kinship,
        from: usize,
        batch: &Option<Range<usize>>,
    ) -> Transfer {
        match (batch, kinship) {
            (None, _) => Transfer { from, place: from, cost: f32::INFINITY },
            (Some(batch), Kinship::Family) => strip.transfer_into(from, batch),
            (Some(batch), Kinship::Group) => {
                self.work += 30;
                strip.transfer_among_families(from, batch)
            }
        }
    }

    #[inline]
    fn take(&mut self, transfer: Transfer) {
        self.transfers.push(transfer);
        self.cost += transfer.cost;
        self.work += 60;
    }

    /// Of the jobs for one place, each family's follow its first.
    fn gather_families(&mut self, strip: &Strip) {
        let batch = |transfer: &Transfer| (transfer.place, strip.setting(transfer.from).family);
        for next in 1..self.transfers.len() {
            let last = batch(&self.transfers[next - 1]);
            if let Some(offset) = self.transfers[next..].iter().position(|later| batch(later) == last) {
                self.transfers[next..=next + offset].rotate_right(1);
            }
        }
        self.work += self.transfers.len().pow(2);
    }

    /// Turns the transfers into pieces. Jobs for one place go by their modified due date over their weight.
    fn cut(&mut self, strip: &Strip, kinship: Kinship, pieces: &mut Pieces) {
        let urgency = |&Transfer { from, place, .. }: &Transfer| {
            strip.order(from).duration.max(strip.order(from).due - strip.end(place - 1)) / strip.weight[from]
        };
        self.leaving.clear();
        self.leaving.extend(self.transfers.iter().map(|transfer| transfer.from));
        debug_assert!(self.leaving.is_sorted());
        self.transfers.sort_by(|one, other| {
            one.place.cmp(&other.place).then_with(|| urgency(one).total_cmp(&urgency(other)))
        });
        if kinship == Kinship::Group {
            self.gather_families(strip);
        }
        let (Some(first), Some(&first_leaving)) = (self.transfers.first(), self.leaving.first()) else {
            return;
        };
        let (mut next, mut arriving) = (first.place.min(first_leaving), self.transfers.iter().peekable());
        for leaving in self.leaving.iter().copied().chain([usize::MAX]) {
            while let Some(transfer) = arriving.next_if(|transfer| transfer.place <= leaving) {
                pieces.extend([next..transfer.place, transfer.from..transfer.from + 1]);
                next = transfer.place;
            }
            if leaving < usize::MAX {
                pieces.push(next..leaving);
                next = leaving + 1;
            }
        }
        pieces.retain(|piece| !piece.is_empty());
    }
}

#[inline]
fn cheaper(one: Transfer, other: Transfer) -> Transfer {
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
    fn cost_without(&self, batch: &Range<usize>) -> f32 {
        let (before, after) = (batch.start - 1, batch.end);
        (self.join(before, after) - self.join(after - 1, after)) * self.price[after].max(0.0)
            - self.join(before, batch.start) * self.price[batch.start].max(0.0)
    }

    /// The family's nearest batches before and after these positions. They overlap neither those nor each other.
    #[inline]
    fn batches_around(
        &self,
        kinship: Kinship,
        between: &Range<usize>,
        setting: Setting,
    ) -> [Option<Range<usize>>; 2] {
        [
            self.kin_before(kinship, between.start, setting)
                .map(|kin| self.batch(kinship, kin).start..kin + 1),
            self.kin_from(kinship, between.end, setting).map(|kin| kin..self.batch(kinship, kin).end),
        ]
    }

    /// The job's own cost is exact, and the time that it takes and leaves is bought and sold at its price.
    #[inline(always)]
    fn transfer(&self, from: usize, place: usize, changeover: f32) -> Transfer {
        let (order, weight, lateness) = (self.order(from), self.weight[from], self.lateness[from]);
        let end = self.end(place - 1) + changeover + if place > from { 0.0 } else { order.duration };
        let own_price = if place <= from { self.own_price(from) } else { 0.0 };
        let cost = weight * (self.tariff(end - order.due) - self.tariff(lateness))
            + order.duration * (self.price[place] - own_price - self.price[from + 1]);
        let is_allowed = end - order.duration >= order.release
            && end - order.due - lateness <= self.room[from]
            && (!self.has_precedences() || self.open_places(from).contains(&place));
        Transfer { from, place, cost: if is_allowed { cost } else { FORBIDDEN * FORBIDDEN } }
    }

    /// The best of a few places in a batch.
    #[inline]
    fn transfer_into(&self, from: usize, batch: &Range<usize>) -> Transfer {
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
    fn transfer_among_families(&self, from: usize, batch: &Range<usize>) -> Transfer {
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
