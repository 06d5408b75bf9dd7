//! Improves long plans, in which a changeover delays hundreds of jobs.
//!
//! A *batch* is a row of jobs of one family. A rebatching anneals a stretch, and may first make a
//! [`Weave`] of it. A [`Strip`] is only a likeness of the plan, so the whole plan is timed again before
//! a new order is believed.

mod annealer;
mod draw;
pub(super) mod neighbours;
mod regroup;
mod shift;
mod strip;
#[cfg(test)]
mod tests;
mod weave;

use std::ops::Range;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use self::annealer::Annealer;
use self::neighbours::Neighbours;
use self::strip::Strip;
use self::weave::{Weave, costly_stretch};
use super::excerpt::patched;
use super::recipe::{Scales, between, cooled};
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::dispatch::fill_shifts;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::{Timed, quick_timing};

/// The times that the temperature and the prices change.
const STAGES: u64 = 200;
/// The last temperature, in the price of a typical changeover.
const COLDEST: f64 = 0.04;
/// The first and the last time, in jobs' lengths, over which a late job's cost rises to its full weight.
const LATE_SPANS: (f64, f64) = (150.0, 6.0);
/// A lateness is led by the excess of the latest jobs: first this share of all, and at last so many.
const LATEST_JOBS: (f64, f64) = (0.1, 3.0);
/// The work between two offers of a plan, as a multiple of what the last one took.
const OFFER_SPACING: u64 = 20;
/// A weave's share of the work. It is given up if it leaves its jobs costing so many times as much.
const WEAVE_SHARE: f64 = 0.7;
const BEYOND_MENDING: f32 = 1.6;

/// What a [`Rebatching`] is to do.
pub(super) struct Commission {
    /// The positions that may change, and the one before which costs count.
    pub movable: Range<usize>,
    pub counted_until: usize,
    pub goal: Goal,
    /// A lateness that is held.
    pub lateness: Option<Time>,
    /// The position around which the stretch is first woven anew.
    pub weaves_around: Option<usize>,
    /// The first temperature.
    pub heat: f64,
    pub work_per_job: usize,
    pub seed: u64,
}

/// One annealing of a stretch of the best plan, perhaps after a weave.
pub(super) struct Rebatching {
    pub goal: Goal,
    pub weaves: bool,
    strip: Strip,
    weave: Option<Weave>,
    annealer: Annealer,
    random: Xoshiro256PlusPlus,
    heat: f64,
    stage_work: u64,
    work: u64,
    first_value: f64,
    /// The strip's least value that has been offered, and the work at which the next offer may be made.
    record: f64,
    next_offer: u64,
}

impl Rebatching {
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        scales: Scales,
        commission: Commission,
        meter: &mut Meter,
    ) -> Self {
        let strip = Strip::new(machine, plan, scales, &commission);
        let annealer = Annealer::new(machine, &strip, &commission);
        let Commission { goal, heat, work_per_job, weaves_around, seed, movable, .. } = commission;
        meter.spend(100 * strip.last + plan.order.len());
        let first_value = strip.value(goal);
        let mut rebatching = Self {
            goal,
            weaves: weaves_around.is_some(),
            weave: None,
            annealer,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            heat,
            stage_work: ((work_per_job * movable.len()) as u64).div_ceil(STAGES),
            work: 0,
            first_value,
            // Where the strip is a rough likeness, its values say little about the plan that it began with.
            record: if machine.has_ends_to_fill() { f64::INFINITY } else { first_value },
            next_offer: 0,
            strip,
        };
        rebatching.begin_stage();
        if let Some(position) = weaves_around {
            rebatching.begin_weave(machine, position + 1 - movable.start, work_per_job);
        }
        rebatching
    }

    /// The shorter the stretch, the wider the weave.
    fn begin_weave(&mut self, machine: &Machine, position: usize, work_per_job: usize) {
        let Self { strip, random, .. } = self;
        let stretch = costly_stretch(strip, position, random);
        let work = (work_per_job * strip.movable) as f64;
        self.stage_work = (((1.0 - WEAVE_SHARE) * work) as u64).div_ceil(STAGES);
        let work_per_job = (WEAVE_SHARE * work) as usize / stretch.len();
        self.weave = Some(Weave::new(strip, stretch, &machine.precedences, work_per_job, random));
    }

    /// Returns whether the strip is now worth annealing.
    fn adopt_weave(&mut self) -> bool {
        let Some(order) = self.weave.take().and_then(|weave| weave.best_order()) else { return false };
        let cost = |strip: &Strip| order.iter().map(|&position| strip.cost(position)).sum::<f32>();
        let before = cost(&self.strip);
        self.strip.reorder(&order) && cost(&self.strip) <= BEYOND_MENDING * before
    }

    /// Goes on until the turn ends. Returns false once it is over.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        neighbours: &mut Neighbours,
        meter: &mut Meter,
    ) -> bool {
        while self.stage() < STAGES && !standing.is_settled() && meter.may_go_on() {
            meter.count_nodes(1);
            if let Some(weave) = &mut self.weave {
                if !weave.advance(&self.strip, meter) && !self.adopt_weave() {
                    return false;
                }
            } else {
                let stage = self.stage();
                let work =
                    self.annealer.advance(&mut self.strip, standing.machine, neighbours, &mut self.random);
                self.work += work as u64;
                meter.spend(work);
                if self.stage() > stage {
                    self.offer(standing, meter);
                    self.begin_stage();
                    meter.spend(8 * self.strip.last);
                }
            }
        }
        self.stage() < STAGES
    }

    /// The share of its first tardiness that the strip has lost; -1 if the weave came to nothing.
    pub fn gain(&self) -> f64 {
        if self.stage() < STAGES {
            -1.0
        } else {
            1.0 - self.strip.value(self.goal) / self.first_value.max(1.0)
        }
    }

    fn stage(&self) -> u64 {
        STAGES.min(self.work / self.stage_work)
    }

    /// Waiting is cheap at first, so that time can be saved before the jobs that must then fill it have
    /// moved. The goals that are flat almost everywhere begin as broad slopes, which narrow.
    fn begin_stage(&mut self) {
        let (progress, strip) = (self.stage() as f64 / STAGES as f64, &mut self.strip);
        self.annealer.temperature = cooled(progress, self.heat, COLDEST) as f32;
        if strip.wait_price > 0.0 {
            let factor = if strip.has_wait() { 1.0 + 0.4 * progress * progress } else { 0.9 };
            strip.wait_price = (strip.wait_price * factor as f32).max(0.04 * strip.typical.weight);
        }
        match self.goal {
            Goal::Lateness => {
                strip.make_late(between(progress, strip.last as f64 * LATEST_JOBS.0, LATEST_JOBS.1) as usize)
            }
            Goal::LateJobs => {
                strip.cap = strip.typical.job * between(progress, LATE_SPANS.0, LATE_SPANS.1) as f32
            }
            _ => {}
        }
        strip.reprice();
    }

    /// If the strip waits where it may not, the timing delays the jobs before, so its value sets no record.
    fn offer(&mut self, standing: &mut Standing, meter: &mut Meter) {
        let (strip, machine, before) = (&self.strip, standing.machine, meter.work());
        let is_due = self.work >= self.next_offer;
        let is_wanted = self.stage() == STAGES || (is_due && strip.value(self.goal) < self.record);
        let Some(best) = standing.best.as_ref().filter(|_| is_wanted && meter.stop().is_none()) else {
            return;
        };
        let order = patched(&best.order, &strip.jobs());
        let order =
            if machine.has_ends_to_fill() { fill_shifts(machine, &order, meter) } else { Some(order) };
        if let Some(timed) = order.and_then(|order| quick_timing(machine, &order, standing.goals, meter)) {
            standing.learn(Finding::plan(timed));
        }
        self.next_offer = self.work + OFFER_SPACING * (meter.work() - before);
        if strip.wait_price == 0.0 || !strip.has_wait() {
            self.record = strip.value(self.goal);
        }
    }
}
