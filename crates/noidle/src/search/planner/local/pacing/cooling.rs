//! Many [sweeps](Sweep), each colder and stricter than the last.

use fearless_simd::{Level, dispatch};
use rand::rngs::Xoshiro256PlusPlus;

use super::dates::Dates;
use super::reel::Reel;
use super::springs::{Build, Spring, anchor, wind};
use super::sweep::{STRIDE, Sweep};
use super::tariff::Tariff;
use crate::model::job::Time;
use crate::search::planner::local::recipe::{Scales, between, cooled};
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// The sweeps are so many times the draws that each has for a job.
const SWEEPS: f64 = 20.0;
/// The first sweep of a whole cooling has this share of the draws, to make the outline's times true.
const FIRST_SWEEP: f64 = 0.1;
/// An order is timed after one in so many, and after each in the last quarter.
const TIMED: usize = 8;
/// The work that counts as one node.
const NODE: usize = 4000;
/// The first prices are far too high, so the heat that goes with them comes on over this share of a cooling.
const WARMING: f64 = 0.15;
/// In this last share of a cooling, the springs and the first fine grow so many times harder still. A shift would
/// leave releases broken, and the worst of those delays its whole run.
const SETTING: (f64, f64) = (0.15, 12.0);
/// A late job costs as much as a tardiness of the first of so many jobs' lengths at once, and of the second at most.
const LATE_JOB: (f64, f64) = (0.8, 10.0);

// Each of these is the value in the first sweep and in the last, where the unit of time is a typical job's length.

/// The temperature, and its part for each unit of price. That one's unit of time is the range of the changeovers.
const HEAT: (f64, f64) = (1.0, 0.05);
const PRICE_HEAT: (f64, f64) = (0.11, 0.004);
/// The two [fines](Tariff::fines). Low ones let jobs pass each other, and tell the springs where time is short.
const FINE: (f64, f64) = (0.12, 4.0);
const SQUARES_FINE: (f64, f64) = (0.12, 140.0);
/// The [`Build`]. Changeovers give less if their range is under half of a job's length.
const STIFFNESS: (f64, f64) = (0.12, 2.2);
const GIVE: (f64, f64) = (0.035, 0.004);
/// The stiffness of the spring that holds an excerpt's last job to its end.
const ANCHOR: (f64, f64) = (0.4, 300.0);

#[derive(Clone, Copy)]
pub(super) struct Brief {
    pub scales: Scales,
    /// Between a short changeover and a long one.
    pub range: f64,
    /// For each job, in all the sweeps.
    pub draws: f64,
    /// The share of a whole cooling that is left out at its hot end.
    pub skipped: f64,
    /// When the last job must end.
    pub anchor: Option<Time>,
}

pub(super) struct Cooling {
    pub reel: Reel,
    /// The least value that its plans have had in its goal.
    pub least: Option<i64>,
    dates: Dates,
    brief: Brief,
    springs: Vec<Spring>,
    sweep: Option<Sweep>,
    swept: usize,
    sweeps: usize,
    level: Level,
}

impl Cooling {
    pub fn new(reel: Reel, dates: Dates, brief: Brief) -> Self {
        let springs = vec![Spring::slack(dates.toll); reel.order.len()];
        let sweeps = ((SWEEPS * brief.draws).sqrt() as usize).max(2);
        Self { reel, least: None, dates, brief, springs, sweep: None, swept: 0, sweeps, level: Level::new() }
    }

    pub fn is_cold(&self) -> bool {
        self.swept == self.sweeps
    }

    /// Until it is cold or the turn ends, and keeps its better plans.
    pub fn go_on(&mut self, standing: &mut Standing, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) {
        let machine = standing.machine;
        while meter.may_go_on() && !self.is_cold() && !standing.is_settled() {
            let (work, has_order) = self.stride(machine, random);
            meter.count_nodes(work.div_ceil(NODE) as u64);
            meter.spend(work);
            if has_order && machine.allows(self.reel.jobs()) {
                let measures = standing.try_timetable(self.reel.jobs(), &self.reel.timetable(machine));
                let value = measures.map(|measures| measures.of(self.dates.goal));
                self.least = self.least.into_iter().chain(value).min();
                meter.spend(60 * self.reel.last);
            }
        }
    }

    /// Takes one stride. Returns the work done, and whether it has left an order that is worth timing.
    fn stride(&mut self, machine: &Machine, random: &mut Xoshiro256PlusPlus) -> (usize, bool) {
        let mut sweep = self.sweep.take().unwrap_or_else(|| self.new_sweep());
        let is_outline = self.swept == 0 && self.brief.skipped == 0.0;
        let share = (1.0 / self.sweeps as f64).max(if is_outline { FIRST_SWEEP } else { 0.0 });
        let draws = (STRIDE as f64 * share * self.brief.draws) as usize;
        let state = (machine, &mut self.reel, &mut self.springs[..]);
        let work = dispatch!(self.level, simd => sweep.advance(simd, state, draws, random));
        if !sweep.is_over(&self.reel) {
            self.sweep = Some(sweep);
            return (work, false);
        }
        self.dates.revise(&self.reel);
        self.swept += 1;
        (work + 50 * self.reel.last, self.swept.is_multiple_of(TIMED) || 4 * self.swept > 3 * self.sweeps)
    }

    fn new_sweep(&mut self) -> Sweep {
        let Brief { scales: Scales { job: job_length, .. }, range, skipped, .. } = self.brief;
        let progress = skipped + (1.0 - skipped) * self.swept as f64 / (self.sweeps - 1) as f64;
        let now = |(first, last): (f64, f64)| between(progress, first, last);
        let hardness = SETTING.1.powf((1.0 - (1.0 - progress) / SETTING.0).max(0.0));
        self.dates.impose(&mut self.reel, progress);
        let (step, cap) = if self.dates.counts_late_jobs { LATE_JOB } else { (0.0, f64::INFINITY) };
        let tariff = Tariff {
            step: (step * job_length) as f32,
            cap: (cap * job_length).round() as f32,
            fines: ((hardness * now(FINE)) as f32, (now(SQUARES_FINE) / job_length) as f32),
        };
        let give = now(GIVE) * job_length * (2.0 * range / job_length).min(1.0).powi(2);
        let build = Build {
            job_length,
            stiffness: hardness * now(STIFFNESS) / job_length,
            give: give / hardness,
            toll: self.dates.toll,
        };
        if let Some(end) = self.brief.anchor {
            anchor(&mut self.springs, &self.reel, end, now(ANCHOR) / job_length);
        }
        wind(&mut self.springs, &self.reel, &tariff, build);
        let [heat, price_heat] = [HEAT, PRICE_HEAT].map(|(first, last)| cooled(progress, first, last));
        let warmth = (progress / WARMING).min(1.0);
        Sweep::new(&self.reel, tariff, (job_length * heat, range * price_heat * warmth))
    }
}
