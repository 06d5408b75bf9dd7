//! An itinerary that is being annealed.

use std::ops::Range;

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::atlas::Atlas;
use super::boarding::{Boarding, Key, Stop};
use super::draw::{Change, Draw};
use crate::search::planner::local::mileage::FORBIDDEN;
use crate::search::planner::local::moves::Bits;
use crate::search::planner::local::walk::unit_allowance;

/// In units: what any stop costs, so that those which lie on the way do not pile up.
const STOP_PRICE: f64 = 0.01;
/// A spell has so many draws for each stop, but ends after so much work.
const DRAWS: usize = 10;
const MOST_SPELL_WORK: usize = 2_000_000;
const DRAW_WORK: usize = 40;
/// Moving more stops at once could overrun a time limit.
const MOST_MOVED: usize = 256;

pub(super) struct Tour {
    /// The first and the last stand for the ends of the plan.
    stops: Vec<Stop>,
    new: Vec<Stop>,
    boarding: Boarding,
    /// Of its changeovers.
    pub time: f64,
}

impl Tour {
    pub fn new(atlas: &Atlas) -> Self {
        Self { stops: Vec::new(), new: Vec::new(), boarding: Boarding::new(atlas), time: 0.0 }
    }

    /// Each family must be among these. The fines stay as they are.
    pub fn take(&mut self, atlas: &Atlas, families: &[u16]) {
        let all = [&[atlas.mileage.end()], families, &[atlas.mileage.end()]].concat();
        self.stops = all.into_iter().map(|family| Stop { family, key: 0 }).collect();
        self.renew(atlas);
    }

    /// The steps that the meter has not been told of.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.boarding.work)
    }

    /// Makes some draws, and then adjusts the fines. Returns the shortest itinerary that stranded no job, if that has
    /// lowered the record.
    pub fn spell(
        &mut self,
        atlas: &Atlas,
        temperature: f64,
        record: &mut f64,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<Vec<u16>> {
        let (mut found, mut has_had_room, ends) = (None, false, self.boarding.work + MOST_SPELL_WORK);
        for _ in 0..DRAWS * self.stops.len() {
            self.step(atlas, temperature, random);
            has_had_room |= self.boarding.stranded == 0;
            if self.boarding.stranded == 0 && self.time < *record {
                (*record, found) = (self.time, Some(self.families(1..self.stops.len() - 1).collect()));
                self.boarding.work += self.stops.len();
            }
            if self.boarding.work >= ends {
                break;
            }
        }
        let (time, stranded) = (self.time, self.boarding.stranded);
        self.boarding.adjust_fines(atlas, has_had_room);
        self.renew(atlas);
        debug_assert!(stranded == self.boarding.stranded && (time == self.time || !atlas.mileage.is_exact()));
        found
    }

    /// Spaces the keys evenly, and works all else out again.
    fn renew(&mut self, atlas: &Atlas) {
        let (last, spacing) = (self.stops.len() - 1, Key::MAX / self.stops.len() as Key);
        self.stops.iter_mut().zip(0..).for_each(|(stop, number)| stop.key = number * spacing);
        self.boarding.begin_anew(atlas, &self.stops[1..last]);
        self.time = atlas.mileage.time_along(self.families(0..last + 1));
    }

    /// Draws a move, and makes it if the temperature allows.
    fn step(&mut self, atlas: &Atlas, temperature: f64, random: &mut Xoshiro256PlusPlus) -> Option<()> {
        self.boarding.work += DRAW_WORK;
        self.new.clear();
        let (mut bits, keys) = (Bits(random.next_u64()), &self.boarding.stops);
        let allowance = temperature * unit_allowance(bits.take(10));
        let mut draw =
            Draw { atlas, stops: &self.stops, keys, new: &mut self.new, bits: Bits(random.next_u64()) };
        let Change { out, place } = draw.change(bits).filter(|change| change.out.len() <= MOST_MOVED)?;
        let [before, after] = if place == out.end { [out.start - 1, out.end] } else { [place - 1, place] };
        self.boarding.work += 3 * out.len();
        let rise = self.rise(atlas, &out, [before, after])?;
        let allowed =
            allowance - rise - STOP_PRICE * atlas.mileage.unit * (self.new.len() as f64 - out.len() as f64);
        let first = self.stops[before].key;
        let spacing = (self.stops[after].key - first) / (self.new.len() as Key + 1);
        (allowed + self.boarding.fined >= 0.0 && spacing > 0).then_some(())?;
        self.new.iter_mut().zip(1..).for_each(|(stop, number)| stop.key = first + number * spacing);
        self.boarding.attempt(atlas, &self.stops[out.clone()], &self.new, allowed).then_some(())?;
        let place = if place >= out.end { place - out.len() } else { place };
        self.stops.drain(out);
        self.stops.splice(place..place, self.new.iter().copied());
        (self.time, self.boarding.work) = (self.time + rise, self.boarding.work + self.stops.len() / 4);
        Some(())
    }

    /// Of the time, if the new stops came between those at two places; `None` if a succession would be forbidden.
    fn rise(&self, atlas: &Atlas, out: &Range<usize>, [before, after]: [usize; 2]) -> Option<f64> {
        let family = |place: usize| self.stops[place].family;
        let new = self.new.iter().map(|stop| stop.family);
        let mut gained =
            atlas.mileage.time_along([family(before)].into_iter().chain(new).chain([family(after)]));
        let mut lost = atlas.mileage.time_along(self.families(out.start - 1..out.end + 1));
        if after != out.end {
            gained += atlas.mileage.time(family(out.start - 1), family(out.end));
            lost += atlas.mileage.time(family(before), family(after));
        }
        (gained < FORBIDDEN).then_some(gained - lost)
    }

    fn families(&self, places: Range<usize>) -> impl Iterator<Item = u16> {
        self.stops[places].iter().map(|stop| stop.family)
    }
}
