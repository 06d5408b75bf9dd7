//! Lays a stretch out as turns of a *wheel*: a short [`Round`] of the families, made again and again.
//!
//! Where families lie along a line, as temperatures do, a good plan is such a wheel. Annealing fits each
//! turn well, but cannot add one or move it far. So the turns are timed in a [`Timetable`], which is quick
//! to settle: each [`trial`] hurries or slows some of them or begins the round elsewhere, and is kept if it
//! then costs less.

mod round;
mod tariff;
#[cfg(test)]
mod tests;
mod timetable;
mod trial;

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::round::Round;
use self::tariff::Tariff;
use self::timetable::Timetable;
use super::strip::Strip;
use crate::search::planner::local::recipe::between;
use crate::search::planner::meter::Meter;

/// The wheel stops between so many jobs after the last that is late. It is blind to the delay of later ones,
/// which annealing can often absorb, but not always.
const MARGINS: (f64, f64) = (70.0, 300.0);
/// It begins with between these factors of the changeovers that the stretch has.
const PACES: (f64, f64) = (0.85, 1.18);
/// A turn goes no farther than its jobs need, and annealing cuts it shorter still. So only between these
/// shares of its changeovers count; with all of them a wheel would have too few turns.
const SWEEPS: (f64, f64) = (0.87, 0.98);
/// A trial settles in so many spells. It is dropped if it costs this share more than the best after the
/// first, half of that after the second, and so on.
const SPELLS: u32 = 3;
const TOLERANCE: f64 = 0.2;
/// The best trial may cost so many times what the stretch does, once this share of the work is done.
const CEILING: f64 = 1.4;
const GRACE: f64 = 0.1;

pub(super) struct Wheel {
    /// If the best costs more than this, the families make no good wheel.
    ceiling: f64,
    /// There is none until the first trial has settled.
    best: Option<Timetable>,
    trial: Timetable,
    spells: u32,
    /// The work that it is given, and that it has done.
    pub work: usize,
    done: usize,
}

impl Wheel {
    pub fn new(
        strip: &Strip,
        busy: Range<usize>,
        work: usize,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let last_late = busy.clone().rfind(|&position| strip.cost(position) > 0.0).unwrap_or(busy.start);
        let margin = between(random.random(), MARGINS.0, MARGINS.1) as usize;
        let stretch = busy.start..busy.end.min(last_late + margin);
        let round = Round::shortest(strip, stretch.clone(), random, meter);
        let phases = round.phases(stretch.clone(), between(random.random(), PACES.0, PACES.1) as f32);
        let (turn, late) = (round.stops.len() as f32, last_late - stretch.start);
        let tariff = Tariff::new(strip.typical, late as f32 / (phases[late] / turn).max(1.0), random);
        let ceiling = CEILING * tariff.of_strip(strip, stretch.clone());
        let sweep = between(random.random(), SWEEPS.0, SWEEPS.1) as f32;
        let trial = Timetable::new(strip, stretch, round.stops, sweep, &phases, tariff);
        Self { ceiling, best: None, trial, spells: 0, work, done: 0 }
    }

    /// Lets the trial settle for a spell. Returns false when it is over.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        let mut work = self.trial.settle();
        let least = self.best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let is_hopeless = self.trial.cost > least + least.abs() * TOLERANCE / f64::from(1 << self.spells);
        self.spells += 1;
        if is_hopeless || self.spells == SPELLS {
            match &self.best {
                Some(best) if best.cost <= self.trial.cost => self.trial.clone_from(best),
                _ => self.best = Some(self.trial.clone()),
            }
            work += trial::alter(&mut self.trial, strip, random);
            self.spells = 0;
        }
        meter.spend(work);
        self.done += work;
        let share = |best: &Timetable| if best.cost <= self.ceiling { 1.0 } else { GRACE };
        self.best.as_ref().is_none_or(|best| (self.done as f64) < share(best) * self.work as f64)
    }

    /// The stretch's positions in their new order; `None` if there is no good one.
    pub fn best_order(&self) -> Option<Vec<usize>> {
        self.best.as_ref().filter(|best| best.cost <= self.ceiling).map(Timetable::order)
    }
}
