//! The machine's time in equal slots, each with a rent, and the cheapest places of a claim among them.

use super::claim::{Claim, Claims};
use crate::model::job::Time;

/// A time, as a slot and the share of that slot before it.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub slot: usize,
    pub share: f64,
}

/// A place for a claim, with its cost and rent together.
pub(super) struct Place {
    pub start: Point,
    pub end: Point,
    pub price: f64,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Its rent, which is never negative, and that of all the earlier slots.
    rent: f64,
    before: f64,
    /// The least closed time before an end that is later than its start.
    closed: Time,
}

pub(super) struct Slots {
    pub length: Time,
    /// The last one goes on for ever, and is free.
    slots: Vec<Slot>,
}

impl Slots {
    /// So many that may have a rent; none has one yet.
    pub fn new(claims: &Claims, length: Time, count: usize) -> Self {
        let slot = |index: Time| Slot { closed: claims.closed_by(index * length), ..Slot::default() };
        Self { length, slots: (0..=count as Time).map(slot).collect() }
    }

    pub fn count(&self) -> usize {
        self.slots.len() - 1
    }

    pub fn set_rents(&mut self, rents: &[f64]) {
        let mut total = 0.0;
        for (slot, &rent) in self.slots.iter_mut().zip(rents.iter().chain(&[0.0])) {
            (slot.rent, slot.before) = (rent, total);
            total += rent;
        }
    }

    pub fn total_rent(&self) -> f64 {
        self.slots[self.count()].before
    }

    /// Returns the claim's least price and the work done. `near` gets the places within `blur` of that, and others.
    ///
    /// The price is linear in the end, except where the start or the end crosses into another slot, and at the
    /// due date. There it may bend or jump upwards. So the least is at such an end, or at the first or the last.
    pub fn shop(&self, claim: &Claim, blur: f64, near: &mut Vec<Place>) -> (f64, usize) {
        near.clear();
        let mut least = claim.forfeit;
        if claim.earliest > claim.latest {
            return (least, 1);
        }
        // Says whether a later end may yet be near, since the cost only rises and no rent is negative.
        let mut offer = |time: Time, start: Point, end: Point| {
            let (first, last) = (self.slot(start), self.slot(end));
            let cost = claim.cost(time, last.closed);
            let price =
                cost + (last.before + end.share * last.rent) - (first.before + start.share * first.rent);
            if price < least + blur {
                near.push(Place { start, end, price });
                least = least.min(price);
            }
            cost < least + blur
        };
        // Beyond the slots nothing gets cheaper.
        let last = (self.count() as Time * self.length + claim.length).clamp(claim.earliest, claim.latest);
        for time in [claim.earliest, claim.due.clamp(claim.earliest, last), last] {
            offer(time, self.point(time - claim.length, 0), self.point(time, 1));
        }
        let (spanned, Point { share, .. }) = ((claim.length - 1) / self.length, self.point(claim.length, 1));
        let (rest, mut work) = (claim.length - spanned * self.length, 60);
        for slot in (claim.earliest - 1) / self.length..=(last - 1) / self.length {
            let (from, to) = ((slot - spanned) as usize, slot as usize);
            let mut goes_on = |within: Time, start: f64, end: f64| {
                let time = slot * self.length + within;
                time <= claim.earliest
                    || time >= last
                    || offer(time, Point { slot: from, share: start }, Point { slot: to, share: end })
            };
            work += 8;
            if !goes_on(rest, 0.0, share) || !goes_on(self.length, 1.0 - share, 1.0) {
                break;
            }
        }
        (least, work)
    }

    /// In the slot of the moment that is `back` earlier. An end belongs to the slot before it.
    fn point(&self, time: Time, back: Time) -> Point {
        let slot = (time - back) / self.length;
        Point { slot: slot as usize, share: (time - slot * self.length) as f64 / self.length as f64 }
    }

    #[inline(always)]
    fn slot(&self, point: Point) -> &Slot {
        &self.slots[point.slot.min(self.count())]
    }
}
