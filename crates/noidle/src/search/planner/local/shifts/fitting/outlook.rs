//! What the jobs that a path has left would cost, run in the draft's order and in [expected time](Clock).
//!
//! Those before a *horizon* are estimated one by one. The rest have a price for each unit of time.

use super::path::Path;
use crate::model::job::Time;
use crate::search::planner::local::clock::{Clock, Moment};
use crate::search::planner::local::shifts::terms::Terms;
use crate::search::planner::machine::{Item, Machine, Setting};

/// The most jobs that a price counts.
const FARTHEST: usize = 4096;
/// Time is of some use even if no job is late: as much as to this share of a typical one that is.
const LEAST_PRICE: f64 = 0.3;
/// A job's slope is its mean within so many jobs' lengths.
const BLUR: f64 = 8.0;
/// A forbidden succession that is still to come can be mended, in the time of so many typical changeovers.
const DETOUR: f64 = 4.0;

/// A job that a path has left.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub position: usize,
    changeover: Time,
    cost: f64,
    /// For a unit of expected time: its own, and that of all the jobs after it.
    pub slope: f64,
    later_slope: f64,
}

pub(super) struct Outlook {
    pub terms: Terms,
    pub clock: Clock,
    pub draft: Vec<u32>,
    blur: Time,
    /// By position: what a unit of expected time costs the jobs from there on.
    prices: Vec<f64>,
    /// For the path that it has last looked ahead from: the jobs before the horizon, and the cost of all.
    pub waiting: Vec<Waiting>,
    horizon: usize,
    cost: f64,
}

impl Outlook {
    pub fn new(terms: Terms, clock: Clock, draft: Vec<u32>) -> Self {
        let (blur, prices) = ((BLUR * terms.scales.job) as Time + 1, vec![0.0; draft.len() + 1]);
        Self { terms, clock, draft, blur, prices, waiting: Vec::new(), horizon: 0, cost: 0.0 }
    }

    #[inline(always)]
    pub fn item(&self, position: usize) -> &Item {
        &self.terms.items[self.draft[position] as usize]
    }

    /// After a path of so many jobs, since time that it has gained makes fewer late. Returns the jobs counted.
    pub fn reprice(&mut self, machine: &Machine, path: &Path, length: usize) -> usize {
        let (mut expected, mut shift, mut setting) =
            (self.clock.expected(path.free), path.free.shift, path.setting);
        let counted = length..self.draft.len().min(length + FARTHEST);
        for position in counted.clone() {
            let item = self.item(position);
            expected += setting.changeover_to(item.setting(), &machine.table).max(0) + item.duration;
            setting = item.setting();
            self.prices[position] = self.slope(item, self.clock.real(expected, &mut shift));
        }
        self.prices[counted.end] = self.terms.dilation * self.terms.scales.weight * LEAST_PRICE;
        counted.clone().rev().for_each(|position| self.prices[position] += self.prices[position + 1]);
        counted.len()
    }

    pub fn look_ahead(&mut self, machine: &Machine, path: &Path, horizon: usize) {
        let (mut expected, mut shift, mut setting) =
            (self.clock.expected(path.free), path.free.shift, path.setting);
        (self.horizon, self.cost) = (horizon, 0.0);
        self.waiting.clear();
        for position in (path.front as usize..horizon).filter(|&position| !path.has_done(position)) {
            let (item, changeover) = (self.item(position), self.changeover(machine, setting, position));
            (expected, setting) = (expected + changeover + item.duration, item.setting());
            let end = self.clock.real(expected, &mut shift);
            let cost = self.terms.estimate(item, end) + self.terms.thrift * changeover as f64;
            let slope = self.slope(item, end);
            self.cost += cost;
            self.waiting.push(Waiting { position, changeover, cost, slope, later_slope: 0.0 });
        }
        let (last, mut later_slope) = (self.changeover(machine, setting, horizon), self.prices[horizon]);
        self.cost += self.terms.thrift * last as f64 + later_slope * (expected + last) as f64;
        for job in self.waiting.iter_mut().rev() {
            (job.later_slope, later_slope) = (later_slope, later_slope + job.slope);
        }
    }

    /// The cost of the others if the path took the waiting job with this index, and were then `free`. It is linear in
    /// the time by which they are delayed or advanced.
    #[inline(always)]
    pub fn cost_after(&self, machine: &Machine, path: &Path, index: usize, free: Moment) -> f64 {
        let (first, job) = (self.waiting[0], self.waiting[index]);
        let join = |from: usize, to: usize| self.changeover(machine, self.item(from).setting(), to);
        let next = self.waiting.get(index + 1).map_or(self.horizon, |next| next.position);
        let (to_first, over_gap) = index.checked_sub(1).map_or((0, 0), |before| {
            let over_gap = join(self.waiting[before].position, next) - join(job.position, next);
            (join(job.position, first.position) - first.changeover, over_gap)
        });
        let delay = self.clock.expected(free) - self.clock.expected(path.free) + to_first;
        let advance = job.changeover + self.item(job.position).duration - over_gap;
        let others_slope = first.slope + first.later_slope - job.slope;
        self.cost - job.cost + others_slope * delay as f64 - job.later_slope * advance as f64
            + self.terms.thrift * (to_first + over_gap) as f64
    }

    #[inline(always)]
    fn slope(&self, item: &Item, end: Time) -> f64 {
        self.terms.dilation * self.terms.slope_near(item, end, self.blur)
    }

    /// To the job at a position, which may be past the last.
    #[inline(always)]
    fn changeover(&self, machine: &Machine, from: Setting, position: usize) -> Time {
        let Some(&job) = self.draft.get(position) else { return 0 };
        match from.changeover_to(self.terms.items[job as usize].setting(), &machine.table) {
            ..0 => (DETOUR * self.terms.scales.changeover) as Time,
            time => time,
        }
    }
}
