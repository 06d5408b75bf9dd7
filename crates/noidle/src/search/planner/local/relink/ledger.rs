//! Estimates what it costs to exchange two touching blocks of a short line, sixteen jobs at once.
//!
//! Tangents refuse most exchanges in O(1). The others are priced job by job. That is exact but for rounding
//! if no job waits and the machine is always open, and otherwise it is hopeful.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::search::planner::local::guide::Ramp;
use crate::search::planner::local::lanes::{LANE_NUMBERS, LANES, rise};
use crate::search::planner::local::walk::Walk;

/// The join before a position.
#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    /// The jobs on either side of it, and its changeover.
    pub before: u32,
    pub after: u32,
    pub paid: f32,
    /// When the job before it ends, when the one after it starts, and how far that may shift at least.
    free: f64,
    start: f64,
    least_shift: f64,
    /// The totals of the jobs before it; and the waiting with that of the job after it.
    cost: f64,
    slope: f64,
    relief: f64,
    idle: f64,
    idle_after: f64,
}

/// One of the guide's [`Ramp`]s for sixteen positions.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Ramps {
    beyond: [f32; LANES],
    rate: [f32; LANES],
}

#[derive(Default)]
pub(super) struct Ledger {
    /// The version of the line that is described.
    version: u64,
    /// By position, up to one beyond the end, where a job with the next number follows.
    pub cuts: Vec<Cut>,
    idle: Vec<f32>,
    /// The guide's ramps, each with its positions, and which guide that was.
    ramps: Vec<(Ramp, Vec<Ramps>)>,
    pricing: u64,
    changeover_price: f64,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Ledger {
    pub fn describe(&mut self, Walk { line, machine, repricings, .. }: &Walk) {
        if std::mem::replace(&mut self.version, line.version) == line.version {
            return;
        }
        let count = line.order.len();
        self.cuts.resize(count + 1, Cut::default());
        for (position, cut) in self.cuts.iter_mut().enumerate().skip(1) {
            let (last, start) = (position - 1, line.start(position));
            let release = |&job: &u32| machine.calendar.worked(machine.items[job as usize].release);
            *cut = Cut {
                before: line.order[last],
                after: line.order.get(position).map_or(count as u32, |&job| job),
                paid: line.paid(position) as f32,
                free: line.clock[last] as f64,
                start: start as f64,
                least_shift: (line.order.get(position).map_or(0, release) - start) as f64,
                cost: line.posts[last].cost,
                slope: line.slope[last],
                relief: line.relief[last],
                idle: line.idle[last] as f64,
                idle_after: line.idle[position.min(count - 1)] as f64,
            };
        }
        self.idle.clear();
        self.idle.extend(line.idle.iter().map(|&idle| idle as f32));
        self.idle.resize(count.next_multiple_of(LANES), 0.0);
        if std::mem::replace(&mut self.pricing, *repricings) != *repricings {
            let blank = vec![Ramps::default(); count.div_ceil(LANES)];
            self.ramps = line.guide.ramps().into_iter().map(|ramp| (ramp, blank.clone())).collect();
        }
        for (Ramp { terms, .. }, chunks) in &mut self.ramps {
            for (position, post) in line.posts.iter().enumerate() {
                let ((foot, rate), ramps) = (terms[post.job as usize], &mut chunks[position / LANES]);
                (ramps.beyond[position % LANES], ramps.rate[position % LANES]) =
                    ((post.end - foot) as f32, rate);
            }
        }
        self.changeover_price = line.guide.price_of_joins();
        self.work += (6 + 2 * self.ramps.len()) * count;
    }

    /// Whether exchanging the blocks between these positions may cost less than `allowed`. `joins` are the new
    /// changeovers that would begin at each of them.
    #[inline(always)]
    pub fn may_pay<S: Simd>(&mut self, simd: S, at: [usize; 3], joins: [f32; 3], allowed: f64) -> bool {
        let ([first, middle, after], end) = (at.map(|at| &self.cuts[at]), &self.cuts[self.cuts.len() - 1]);
        let added = joins[0] + joins[1] + joins[2] - first.paid - middle.paid - after.paid;
        let allowed = allowed - f64::from(added) * self.changeover_price;
        let ahead = Shifted::new(middle..after, first.free + f64::from(joins[0]));
        let behind = Shifted::new(first..middle, ahead.free + f64::from(joins[2]));
        let rest = Shifted::new(after..end, behind.free + f64::from(joins[1]));
        self.work += 12;
        if ahead.least_cost + behind.least_cost + rest.least_cost >= allowed {
            return false;
        }
        let stretches = [(at[0], behind.shift), (at[1], ahead.shift), (at[2], rest.shift)];
        f64::from(self.cost(simd, stretches)) < allowed
    }

    /// Of shifting the stretches that begin at these positions.
    #[inline(always)]
    fn cost<S: Simd>(&mut self, simd: S, stretches: [(usize, f64); 3]) -> f32 {
        let zero = f32x16::splat(simd, 0.0);
        let (mut costs, chunks) = (zero, stretches[0].0 / LANES..self.idle.len() / LANES);
        self.work += 10 + (3 + 2 * self.ramps.len()) * chunks.len();
        for chunk in chunks {
            let positions = f32x16::from_slice(simd, &LANE_NUMBERS) + (chunk * LANES) as f32;
            let (mut shift, mut idle_before) = (zero, zero);
            for (first, by) in stretches {
                let is_within = positions.simd_ge(first as f32);
                shift = is_within.select(f32x16::splat(simd, by as f32), shift);
                idle_before =
                    is_within.select(f32x16::splat(simd, self.cuts[first].idle_after as f32), idle_before);
            }
            let waits = f32x16::from_slice(simd, &self.idle[chunk * LANES..][..LANES]) - idle_before;
            let shift = (shift - waits.max(zero)).max(shift.min(zero));
            for (Ramp { length, .. }, ramps) in &self.ramps {
                let beyond = f32x16::from_slice(simd, &ramps[chunk].beyond);
                costs += rise(beyond, shift, 0.0..*length) * f32x16::from_slice(simd, &ramps[chunk].rate);
            }
        }
        costs.reduce_sum()
    }
}

/// A stretch in its new place.
struct Shifted {
    /// That of its first job.
    shift: f64,
    /// The earliest that its last job may end, and the least change in its cost.
    free: f64,
    least_cost: f64,
}

impl Shifted {
    /// If the machine is ready for it at this time. A delay is first absorbed by its waits.
    #[inline(always)]
    fn new(Range { start: first, end: after }: Range<&Cut>, ready: f64) -> Self {
        let shift = greater(ready - first.start, first.least_shift);
        let (delay, advance) = (greater(shift - (after.idle - first.idle_after), 0.0), -greater(-shift, 0.0));
        let relief = greater(advance * (after.relief - first.relief), first.cost - after.cost);
        Self {
            shift,
            free: after.free + delay + advance,
            least_cost: delay * (after.slope - first.slope) + relief,
        }
    }
}

/// Quicker than `max`, which minds what is not a number.
#[inline(always)]
fn greater(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}
