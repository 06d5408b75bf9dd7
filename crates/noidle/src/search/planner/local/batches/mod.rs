//! Improves long plans, in which a changeover delays hundreds of jobs.
//!
//! A *batch* is a row of jobs of one family. A rebatching anneals a stretch, and may first make a
//! [`Weave`] or a [wheel] of it. A [`Strip`] is only a likeness of the plan, so the whole plan is timed
//! again before a new order is believed.

mod annealer;
mod blur;
mod draw;
pub(super) mod neighbours;
mod regroup;
mod shift;
mod strip;
#[cfg(test)]
mod tests;
mod weave;
mod wheel;

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use self::annealer::Annealer;
use self::neighbours::Neighbours;
use self::strip::Strip;
pub(super) use self::weave::Surcharge;
use self::weave::Weave;
use self::wheel::wheeled;
use super::excerpt::patched;
use super::hopes::Way;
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
/// The last temperature, in the price of a typical changeover, unless that is over half of the first.
const COLDEST: f64 = 0.04;
/// The first and the last time, in jobs' lengths, over which a late job's cost rises to its full weight.
const LATE_SPANS: (f64, f64) = (150.0, 6.0);
/// A lateness is led by the excess of the latest jobs: first this share of all, and at last so many.
const LATEST_JOBS: (f64, f64) = (0.1, 3.0);
/// The work between two offers of a plan, as a multiple of what the last one took.
const OFFER_SPACING: u64 = 20;
/// The annealing after a weave has this share of its work.
const AFTER_WEAVE: f64 = 0.25;
/// A weave, and a wheel, is given up if it leaves its jobs costing so many times as much.
const BEYOND_MENDING: (f32, f32) = (1.6, 10.0);
/// A wheel takes between these factors of the changeovers that the stretch has.
const PACES: (f64, f64) = (0.85, 1.18);

/// What a [`Rebatching`] is to do.
pub(super) struct Commission {
    /// The positions that may change, and the one before which costs count.
    pub movable: Range<usize>,
    pub counted_until: usize,
    pub goal: Goal,
    /// A lateness that is held.
    pub lateness: Option<Time>,
    pub way: Way,
    /// For a weave: a position within it, and what the last one learnt.
    pub around: usize,
    pub surcharge: Surcharge,
    /// The first temperature.
    pub heat: f64,
    pub work_per_job: usize,
    pub seed: u64,
}

/// One annealing of a stretch of the best plan, perhaps in a new layout.
pub(super) struct Rebatching {
    pub goal: Goal,
    pub way: Way,
    /// For the next weave.
    pub surcharge: Surcharge,
    strip: Strip,
    weave: Option<Weave>,
    annealer: Annealer,
    random: Xoshiro256PlusPlus,
    heat: f64,
    stage_work: u64,
    work: u64,
    is_given_up: bool,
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
        let Commission { goal, way, around, surcharge, heat, work_per_job, seed, movable, .. } = commission;
        meter.spend(100 * strip.last + plan.order.len());
        let (first_value, work) = (strip.value(goal), work_per_job * movable.len());
        let mut rebatching = Self {
            goal,
            way,
            surcharge,
            weave: None,
            annealer,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            heat,
            stage_work: (work as u64).div_ceil(STAGES),
            work: 0,
            is_given_up: false,
            first_value,
            // Where the strip is a rough likeness, its values say little about the plan that it began with.
            record: if machine.has_ends_to_fill() { f64::INFINITY } else { first_value },
            next_offer: 0,
            strip,
        };
        rebatching.begin_stage();
        let Self { strip, random, .. } = &mut rebatching;
        match way {
            Way::Nothing => {}
            Way::Weave => {
                let position = around + 1 - movable.start;
                rebatching.weave =
                    Some(Weave::new(strip, position, &machine.precedences, surcharge, work, random));
            }
            Way::Wheel => {
                let order = wheeled(strip, between(random.random(), PACES.0, PACES.1) as f32, random, meter);
                rebatching.adopt(Some(order), BEYOND_MENDING.1);
            }
        }
        rebatching
    }

    /// Takes a new order of some positions, or gives up if there is none or it costs `most` times as much.
    fn adopt(&mut self, order: Option<Vec<usize>>, most: f32) {
        self.is_given_up = !order.is_some_and(|order| {
            let cost = |strip: &Strip| order.iter().map(|&position| strip.cost(position)).sum::<f32>();
            let before = cost(&self.strip);
            self.strip.reorder(&order) && cost(&self.strip) <= most * before
        });
    }

    /// Goes on until the turn ends. Returns false once it is over.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        neighbours: &mut Neighbours,
        meter: &mut Meter,
    ) -> bool {
        while !self.is_over() && !standing.is_settled() && meter.may_go_on() {
            meter.count_nodes(1);
            if let Some(weave) = &mut self.weave {
                if !weave.advance(&self.strip, &standing.machine.precedences, &mut self.random, meter) {
                    let order = weave.best_order();
                    let work = (AFTER_WEAVE * weave.beam_work() as f64) as u64;
                    self.stage_work = work.div_ceil(STAGES).max(1);
                    (self.surcharge, self.weave) = (weave.next_surcharge(), None);
                    self.adopt(order, BEYOND_MENDING.0);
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
        !self.is_over()
    }

    fn is_over(&self) -> bool {
        self.is_given_up || self.stage() == STAGES
    }

    /// The share of its first tardiness that the strip has lost; -1 if it was given up.
    pub fn gain(&self) -> f64 {
        if self.is_given_up { -1.0 } else { 1.0 - self.strip.value(self.goal) / self.first_value.max(1.0) }
    }

    fn stage(&self) -> u64 {
        STAGES.min(self.work / self.stage_work)
    }

    /// Waiting is cheap at first, so that time can be saved before the jobs that must then fill it have
    /// moved. The goals that are flat almost everywhere begin as broad slopes, which narrow.
    fn begin_stage(&mut self) {
        let (progress, strip) = (self.stage() as f64 / STAGES as f64, &mut self.strip);
        self.annealer.temperature = cooled(progress, self.heat, COLDEST.min(self.heat / 2.0)) as f32;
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
        let (is_last, is_due) = (self.stage() == STAGES, self.work >= self.next_offer);
        let value = (is_last || is_due).then(|| strip.value(self.goal));
        let value = value.filter(|&value| (is_last || value < self.record) && meter.stop().is_none());
        let Some((best, value)) = standing.best.as_ref().zip(value) else { return };
        let order = patched(&best.order, &strip.jobs());
        let order =
            if machine.has_ends_to_fill() { fill_shifts(machine, &order, meter) } else { Some(order) };
        if let Some(timed) = order.and_then(|order| quick_timing(machine, &order, standing.goals, meter)) {
            standing.learn(Finding::plan(timed));
        }
        self.next_offer = self.work + OFFER_SPACING * (meter.work() - before);
        if strip.wait_price == 0.0 || !strip.has_wait() {
            self.record = value;
        }
    }
}
