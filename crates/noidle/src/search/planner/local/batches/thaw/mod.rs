//! For the changeovers within deadlines: softens the dates, lets whole batches flow, and then hardens them again.
//!
//! A plan with few changeovers is held fast by its dates, since a batch that moves takes some jobs beyond theirs. So a
//! *thaw* anneals the batches as *stops*, each of which pays a fine for being outside the windows of its jobs. At first
//! a stop may stray by half the time between two of its family. Jobs that stay outside grow heavier and their windows
//! narrower, so the stops that the dates need are there before the fines hold them still.

mod cargo;
mod cover;
mod fine;
mod flow;
mod from_strip;
mod nerve;
mod row;
mod seating;
mod survey;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;

use self::fine::Stiffness;
use self::flow::{Flow, Waits};
use self::from_strip::{draw_stretch, flow_of};
use self::nerve::Daring;
pub(in crate::search::planner::local) use self::nerve::Nerve;
use self::survey::{Correction, Survey};
use super::commission::Commission;
use super::strip::Strip;
use crate::search::planner::local::recipe::between;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;

/// In units: the first temperature and the last.
const TEMPERATURES: (f64, f64) = (0.22, 0.07);
/// The first and the last excess whose square costs a unit, in rounds: the mean time between two stops of a family.
const SQUARE_REACHES: (f64, f64) = (0.5, 0.025);
/// The same for the linear fine, in rounds and at last in typical jobs. It shrinks by this power of the progress.
const LINEAR_REACHES: (f64, f64) = (0.3, 3.0);
const LINEAR_LATENESS: f64 = 5.0;
/// Over a whole thaw, in powers of e: the growth of a job's weight while it is outside, the more of that towards the
/// end, and its fading.
const GROWTH: (f64, f64) = (9.0, 27.0);
const FADING: f64 = 10.0;
/// A margin changes by so many times its job's excess over a whole thaw. In rounds: the most of that excess that
/// counts, and the widest margin.
const MARGIN_RATE: f64 = 40.0;
const MARGINS: (f64, f64) = (0.02, 0.07);
/// The most progress that one survey stands for.
const LONGEST_STEP: f64 = 0.005;
/// It begins at up to this progress, so that some thaws keep much of the plan. It goes on up to that while a job is
/// still outside.
const LATEST_BEGINNING: f64 = 0.7;
const OVERTIME: f64 = 1.3;
/// A spell of moves has so many times the work of the survey and the seating before it.
const SPELL: usize = 5;
/// Between two looks at the meter.
const MOST_WORK_AT_ONCE: usize = 300_000;

/// A new order of the stretch, and when the strip then begins if that has changed.
#[derive(Clone)]
pub(super) struct Outcome {
    pub order: Vec<usize>,
    pub beginning: Option<f32>,
}

pub(super) struct Thaw {
    flow: Flow,
    survey: Survey,
    /// The scales of its fines, and a factor of its temperatures.
    round: f64,
    typical_job: f64,
    heat: f64,
    /// From 0 to 1, in so much work; and the work that is left of the present spell.
    progress: f64,
    whole_work: f64,
    spell: usize,
    /// The progress since the last survey.
    since: f64,
    /// The least changeovers that have kept every date, at first the plan's own.
    record: f64,
    /// The record's, or if there is none, the last.
    pub outcome: Option<Outcome>,
}

impl Thaw {
    /// With so much work for each job of its stretch. `None` if a family may not follow itself.
    pub fn new(
        machine: &Machine,
        strip: &Strip,
        commission: &Commission,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Self> {
        let daring = commission.nerve.draw(random);
        let stretch = draw_stretch(strip, machine.family_count, daring.length, random);
        meter.spend(5 * strip.last + 200 * stretch.len() + 30 * machine.family_count.pow(2));
        Self::of_stretch(machine, strip, stretch, commission.work_per_job, daring)
    }

    fn of_stretch(
        machine: &Machine,
        strip: &Strip,
        stretch: Range<usize>,
        work_per_job: usize,
        Daring { softness, looseness, heat, .. }: Daring,
    ) -> Option<Self> {
        let progress = LATEST_BEGINNING * (1.0 - softness);
        let whole_work = (work_per_job * stretch.len()) as f64 / (1.0 - progress);
        let flow = flow_of(machine, strip, stretch)?;
        let (row, typical_job) = (&flow.row, f64::from(strip.typical.job).max(1.0));
        let length = f64::from(row.starts[row.last()] - row.starts[1]).max(typical_job);
        Some(Self {
            round: looseness * length * row.mileage.sizes.len() as f64 / (row.last() - 1) as f64,
            record: row.changeovers(),
            flow,
            survey: Survey::default(),
            typical_job,
            heat,
            progress,
            whole_work,
            spell: 0,
            since: 0.0,
            outcome: None,
        })
    }

    /// Takes one step. Returns false when it is over.
    pub fn advance(&mut self, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        let mut goes_on = true;
        if self.spell == 0 {
            goes_on = self.take_stock();
            self.spell = SPELL * self.flow.row.work;
        } else {
            while self.flow.row.work < self.spell.min(MOST_WORK_AT_ONCE) {
                self.flow.step(random);
            }
            self.spell = self.spell.saturating_sub(self.flow.row.work);
        }
        let work = std::mem::take(&mut self.flow.row.work);
        self.progress += work as f64 / self.whole_work;
        self.since += work as f64 / self.whole_work;
        meter.spend(work);
        goes_on
    }

    /// Between two spells. Returns false if there is to be no other.
    fn take_stock(&mut self) -> bool {
        let correction = self.correction();
        let beginning = self.survey.take(&mut self.flow, &correction);
        let changeovers = self.flow.row.changeovers();
        let is_over = self.progress >= if beginning.is_some() { 1.0 } else { OVERTIME };
        let is_record = beginning.is_some() && changeovers < self.record;
        if is_record || (is_over && self.outcome.is_none()) {
            let beginning = beginning.unwrap_or(self.flow.row.stops[0].wait);
            let beginning = (self.flow.waits == Waits::AtFirst).then_some(beginning);
            self.flow.row.work += 80 * self.flow.cargo.jobs.len();
            self.record = if is_record { changeovers } else { self.record };
            self.outcome = Some(Outcome { order: self.survey.order(&self.flow), beginning });
        }
        self.harden();
        !is_over
    }

    fn correction(&mut self) -> Correction {
        let step = std::mem::take(&mut self.since).min(LONGEST_STEP);
        Correction {
            growth: (1.0 + step * (GROWTH.0 + GROWTH.1 * self.progress.powi(8))) as f32,
            memory: (1.0 - step * FADING) as f32,
            share: (step * MARGIN_RATE) as f32,
            most_excess: (MARGINS.0 * self.round) as f32,
            most_margin: (MARGINS.1 * self.round) as f32,
        }
    }

    fn harden(&mut self) {
        let (unit, progress) = (self.flow.row.mileage.unit, self.progress);
        let square = self.round * between(progress, SQUARE_REACHES.0, SQUARE_REACHES.1);
        let (first, last) = (LINEAR_REACHES.0 * self.round, LINEAR_REACHES.1 * self.typical_job);
        let linear = between(progress.powf(LINEAR_LATENESS).min(OVERTIME), first, last.min(first));
        self.flow.row.stiffness =
            Stiffness { linear: (unit / linear) as f32, square: (unit / square.powi(2)) as f32 };
        self.flow.temperature = (self.heat * unit * between(progress, TEMPERATURES.0, TEMPERATURES.1)) as f32;
        self.flow.refresh();
    }
}
