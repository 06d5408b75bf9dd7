//! Finds the steps that one path may take, and what each promises.

use std::ops::Range;

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::forecast::Forecast;
use super::path::Path;
use super::progress::{Timing, Visit};
use super::route::Route;
use super::sieve::{Sieve, Step};
use crate::model::calendar::{AtClosing, FAR};
use crate::model::job::Time;
use crate::search::planner::machine::Machine;

/// Chains are screened as if a changeover might have this share of the dearest toll to spare.
const BARGAIN: f32 = 0.4;
/// And steps as if they kept this share of their path's detour.
const DETOUR_KEPT: f32 = 0.85;
/// The work of a path, of a look at a chain, and of a step.
const WORK: (usize, usize, usize) = (130, 4, 22);
const MIXER: u32 = 0x9e37_79b9;

/// What holds for a whole trip.
pub(super) struct Chart {
    /// Random numbers for the hashes, by stop.
    pub tokens: Vec<u32>,
    /// By chain and chain: how long after the first the second is reached. Empty if there are no detours.
    reaches: Vec<f32>,
}

impl Chart {
    pub fn new(route: &Route, forecast: &Forecast, random: &mut Xoshiro256PlusPlus) -> Self {
        let (detour, count) = (forecast.prices.bearing.detour, route.chains.len());
        let mut reaches = vec![0.0; if detour > 0.0 { count * count } else { 0 }];
        for (reaches, followers) in reaches.chunks_mut(count).zip(&route.followers) {
            // A forbidden changeover counts as the longest from its chain.
            let mut longest = 0.0;
            for &(time, to) in followers {
                longest = if time.is_finite() { time } else { longest };
                reaches[usize::from(to)] = detour * longest;
            }
        }
        Self { tokens: route.stops.iter().map(|_| random.next_u32()).collect(), reaches }
    }
}

/// What holds for all the paths of a layer.
#[derive(Clone, Copy, Default)]
pub(super) struct Layer {
    /// The jobs that each has done, and the most strays that a step may have.
    pub number: usize,
    most_strays: usize,
    /// Promises are counted from this cost and this time, so that a float holds them well.
    zero: f64,
    now: f32,
    /// A changeover up to this long may lower a promise.
    bargain: f32,
}

impl Layer {
    /// With its best path, in a beam of so many layers. All paths come down to the escort as that ends.
    pub fn new(number: usize, length: usize, best: &Path, route: &Route, forecast: &Forecast) -> Self {
        Self {
            number,
            most_strays: if length == route.planned.len() { length } else { (length - number - 1) / 2 },
            zero: best.settled + best.progress.cost as f64,
            now: best.now,
            bargain: forecast.prices.bearing.entry
                + BARGAIN * forecast.prices.tolls.dearest_entry(best.now as usize),
        }
    }
}

pub(super) struct Scout<'a> {
    pub machine: &'a Machine,
    pub route: &'a Route,
    pub forecast: &'a mut Forecast,
    pub sieve: &'a mut Sieve,
    pub chart: &'a Chart,
    pub layer: Layer,
    /// The path's index, the step that made it, and its backlogs.
    pub parent: u32,
    pub path: &'a Path,
    pub made: Step,
    pub backlogs: &'a [u16],
}

impl Scout<'_> {
    /// Offers the steps to the sieve, but for those whose changeover alone would make them promise too little.
    #[inline(always)]
    pub fn explore(&mut self) {
        let (path, bearing, next) =
            (self.path, self.forecast.prices.bearing, self.route.planned[self.layer.number]);
        let strays = self.made.strays - u16::from(self.has_done(next));
        let price = self.forecast.prices.of_changeover(path.now as usize);
        let floor = self.promise_at(path.now) - price * self.layer.bargain;
        let latest = path.now.max(self.route.stop(next).release) + bearing.longest_wait;
        self.forecast.work += WORK.0;
        for follower in 0..self.backlogs.len() {
            let (changeover, chain) = self.route.followers[usize::from(path.chain)][follower];
            let rung = if self.made.is_on_ladder { self.sieve.rung(strays) } else { f32::NEG_INFINITY };
            if floor + price * changeover > self.sieve.bar.max(rung) {
                break;
            }
            self.forecast.work += WORK.1;
            let backlog = self.backlogs[usize::from(chain)];
            if self.forecast.backlogs.get(backlog).release <= latest {
                self.explore_chain(backlog, path.now + changeover.max(0.0)..latest, strays);
            }
        }
    }

    /// Tries the offers that can start within a range of times. One that is released by its beginning spares the look
    /// at any later one that it beats in both date and worth.
    #[inline(always)]
    fn explore_chain(&mut self, backlog: u16, starts: Range<f32>, strays: u16) {
        let (route, progress, mut best) = (self.route, &self.path.progress, (i64::MAX, -1.0));
        for index in 0..self.forecast.backlogs.get(backlog).offers().len() {
            let number = self.forecast.backlogs.get(backlog).offers()[index].stop;
            let stop = route.stop(number);
            let strays = strays + u16::from(usize::from(stop.position) > self.layer.number);
            let is_beaten = stop.date >= best.0 && stop.worth <= best.1;
            if stop.release > starts.end
                || is_beaten
                || usize::from(strays) > self.layer.most_strays
                || !self.is_free(number)
            {
                continue;
            }
            if stop.release <= starts.start {
                best = (stop.date.min(best.0), stop.worth.max(best.1));
            }
            let Some(after) = self.forecast.offered(route, backlog, index) else { continue };
            let step = Step {
                parent: self.parent,
                stop: number,
                backlog: after,
                strays,
                is_on_ladder: false,
                ..Step::ROOT
            };
            for timing in [Timing::Earliest, Timing::NextShift] {
                let visit = progress.visit(self.machine, route, stop, timing);
                if let Some(visit) = visit {
                    self.offer(Step { timing, ..step }, backlog, visit);
                }
                // A rest spares the run a delay, or the next shift a tie to it.
                let resumes = |end: Time| stop.item.rule == AtClosing::Resume && end > progress.free.closes;
                let may_rest =
                    |visit: Visit| visit.delay.is_some_and(|delay| delay > 0 || resumes(visit.free.time));
                if self.machine.pauses.is_none() || progress.free.closes >= FAR || !visit.is_none_or(may_rest)
                {
                    break;
                }
            }
        }
    }

    /// Of a step that takes a job from this backlog.
    #[inline(always)]
    fn offer(&mut self, mut step: Step, backlog: u16, visit: Visit) {
        let (now, chain) =
            (self.route.dial.at(visit.free.opens), usize::from(self.route.stop(step.stop).chain));
        if now >= self.route.last_cell as f32 {
            return;
        }
        self.forecast.work += WORK.2;
        let Forecast { prices, curves, .. } = &*self.forecast;
        let (before, after, cell) =
            (&curves[usize::from(backlog)], &curves[usize::from(step.backlog)], now as i32 as usize);
        step.promise = self.promise_at(now)
            + visit.cost as f32
            + (after.least - before.least) as f32
            + (after.set_up_at(now) - before.waiting_at(now))
            + prices.tolls.exit(chain, cell) * prices.of_changeover(cell);
        if !self.sieve.wants(step.promise, step.strays) {
            return;
        }
        step.is_in_step = step.strays > 0 || self.is_in_step(step.stop, visit);
        let ending = self.chart.tokens[self.route.chains[chain].end]
            .wrapping_add((now / prices.bearing.grain) as i32 as u32);
        step.key = self.path.hash
            ^ self.chart.tokens[usize::from(step.stop)]
            ^ ending.wrapping_mul(MIXER).rotate_left(16);
        if let Some(reaches) =
            self.chart.reaches.get(chain * self.backlogs.len()..).filter(|all| !all.is_empty())
        {
            let all = self.backlogs.iter().map(|&backlog| &curves[usize::from(backlog)]).zip(reaches);
            step.detour =
                all.map(|(curves, reach)| curves.waiting_at(now + reach) - curves.waiting_at(now)).sum();
            step.promise += step.detour - DETOUR_KEPT * self.made.detour;
            self.forecast.work += WORK.1 * self.backlogs.len();
        }
        self.sieve.offer(step);
    }

    /// Whether the plan could go on after this visit to a stop. In a rigid run it must do so at the same time.
    #[inline(always)]
    fn is_in_step(&self, stop: u16, visit: Visit) -> bool {
        let next = self.route.planned.get(self.layer.number + 1).map(|&next| self.route.stop(next));
        next.filter(|next| self.machine.has_rigid_runs() && !next.follows_a_pause).is_none_or(|next| {
            let changeover = self.machine.changeover(&self.route.stop(stop).item, &next.item);
            visit.free.time + changeover + next.item.duration == next.end
        })
    }

    /// That of the path if it did nothing until then, and were set up for nothing.
    #[inline(always)]
    fn promise_at(&self, time: f32) -> f32 {
        (self.path.settled + self.path.progress.cost as f64 - self.layer.zero) as f32
            + self.path.cost_at(time, self.backlogs, self.forecast)
            + DETOUR_KEPT * self.made.detour
            - self.forecast.prices.bearing.leisure * (time - self.layer.now)
    }

    #[inline(always)]
    fn has_done(&self, stop: u16) -> bool {
        self.forecast.backlogs.get(self.backlogs[usize::from(self.route.stop(stop).chain)]).has_done(stop)
    }

    /// Whether its predecessors are done.
    #[inline(always)]
    fn is_free(&self, stop: u16) -> bool {
        self.route
            .earlier
            .get(usize::from(stop))
            .is_none_or(|all| all.iter().all(|&stop| self.has_done(stop)))
    }
}
