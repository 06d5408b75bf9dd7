//! Raises the rents where the claims overlap, and lowers them where the machine is empty.
//!
//! A claim spreads itself over the places within a *blur* of its cheapest, which makes the problem smooth and gives
//! the steps their size. Rents travel only a slot at a time, so the first slots are long, and each level halves them.

use super::claim::Claims;
use super::slots::{Place, Point, Slots};
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::meter::Meter;

const MOST_FIRST_SLOTS: Time = 8;
/// No level follows one with so many slots, in all or in a typical claim's length.
const MOST_SLOTS: usize = 1 << 16;
const MOST_SLOTS_A_CLAIM: f64 = 4.0;
/// The passes of a level, and its last blur as a share of its first.
const PASSES: u32 = 32;
const LAST_BLUR: f64 = 0.1;
/// The first blur for late jobs, in typical weights. For tardiness it is the cost of a slot's delay.
const LATE_JOBS_BLUR: f64 = 0.1;
/// If a job may be late only for a while, rents must pile up over many such reprieves. So the blur is at least this
/// many weights for each reprieve in a slot.
const REPRIEVE_BLUR: f64 = 4.0;
/// A full overload moves a slot's rent by this share of the blur. Twice as much does not settle.
const STEP: f64 = 0.2;
const MOMENTUM: f64 = 0.9;

pub(super) struct Auction {
    goal: Goal,
    claims: Claims,
    grain: Time,
    slots: Slots,
    /// By slot: its rent without momentum, and with it.
    settled: Vec<f64>,
    rents: Vec<f64>,
    passes: u32,
    /// In this pass: the claims that have chosen, the sum of their least prices, and each slot's rise in load.
    chosen: usize,
    sum: f64,
    rises: Vec<f64>,
    near: Vec<Place>,
}

impl Auction {
    pub fn new(claims: Claims, goal: Goal, grain: Time) -> Self {
        let mut length = grain;
        while length * MOST_FIRST_SLOTS < claims.span {
            length *= 2;
        }
        let count = ((claims.span + length - 1) / length) as usize;
        Self {
            slots: Slots::new(&claims, length, count),
            goal,
            claims,
            grain,
            settled: vec![0.0; count],
            rents: vec![0.0; count],
            passes: 0,
            chosen: 0,
            sum: 0.0,
            rises: vec![0.0; count + 2],
            near: Vec::new(),
        }
    }

    /// Goes on until the turn ends, or with a bound if the pass does.
    pub fn advance(&mut self, meter: &mut Meter) -> Option<i64> {
        let blur = self.blur();
        while self.chosen < self.claims.all.len() {
            let work = self.choose(blur);
            if !meter.spend(work).is_left() {
                return None;
            }
        }
        let (total, sum) = (self.slots.total_rent(), std::mem::take(&mut self.sum));
        // Each claim's price is rounded a few times, and no term of it exceeds these.
        let margin = 16.0 * f64::EPSILON * (1 + self.chosen) as f64 * (total + sum.abs());
        self.adjust_rents(blur);
        (self.passes, self.chosen) = (self.passes + 1, 0);
        meter.spend(10 * self.rents.len());
        Some((sum - total - margin).ceil() as i64)
    }

    pub fn is_level_over(&self) -> bool {
        self.passes == PASSES
    }

    /// Begins the next level. Returns false if the slots are short enough.
    pub fn halve_slots(&mut self) -> bool {
        let (old, length) = (&self.settled, self.slots.length);
        if length == self.grain
            || old.len() >= MOST_SLOTS
            || length as f64 * MOST_SLOTS_A_CLAIM <= self.claims.mean_length
        {
            return false;
        }
        let halves = (0..old.len()).flat_map(|slot| {
            let neighbours = [old[slot.saturating_sub(1)], old.get(slot + 1).copied().unwrap_or(0.0)];
            neighbours.map(|neighbour| (3.0 * old[slot] + neighbour) / 8.0)
        });
        self.rents = halves.collect();
        self.settled.clone_from(&self.rents);
        self.slots = Slots::new(&self.claims, length / 2, self.rents.len());
        self.slots.set_rents(&self.rents);
        (self.passes, self.rises) = (0, vec![0.0; self.rents.len() + 2]);
        true
    }

    /// For each unit of a claim's length.
    fn blur(&self) -> f64 {
        let slot = self.slots.length as f64;
        let first = match self.goal {
            Goal::LateJobs => LATE_JOBS_BLUR.max(REPRIEVE_BLUR * slot / self.claims.reprieve),
            _ => slot,
        };
        self.claims.worth * first * LAST_BLUR.powf(f64::from(self.passes) / f64::from(PASSES - 1))
    }

    /// Lets the next claim choose its places, and returns the work done.
    fn choose(&mut self, blur: f64) -> usize {
        let claim = &self.claims.all[self.chosen];
        let blur = blur * claim.length as f64;
        let (least, work) = self.slots.shop(claim, blur, &mut self.near);
        let (sharpness, last) = (blur.recip(), self.slots.count());
        let liking = |price: f64| (1.0 - (price - least) * sharpness).max(0.0).powi(2).powi(2);
        let likings = liking(claim.forfeit) + self.near.iter().map(|place| liking(place.price)).sum::<f64>();
        let scale = likings.recip();
        for place in self.near.iter().filter(|place| place.price < least + blur) {
            let load = liking(place.price) * scale;
            for (Point { slot, share }, rise) in [(place.start, load), (place.end, -load)] {
                self.rises[slot.min(last)] += rise * (1.0 - share);
                self.rises[slot.min(last) + 1] += rise * share;
            }
        }
        (self.chosen, self.sum) = (self.chosen + 1, self.sum + least);
        work + 6 * self.near.len()
    }

    fn adjust_rents(&mut self, blur: f64) {
        let (step, mut overload) = (STEP * blur * self.slots.length as f64, -1.0);
        for ((rent, settled), rise) in self.rents.iter_mut().zip(&mut self.settled).zip(&self.rises) {
            overload += rise;
            let next = (*rent + step * f64::min(overload, 1.0)).max(0.0);
            *rent = (next + MOMENTUM * (next - std::mem::replace(settled, next))).max(0.0);
        }
        self.rises.fill(0.0);
        self.slots.set_rents(&self.rents);
    }
}
