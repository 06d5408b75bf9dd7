//! Lays a stretch out as turns of a *wheel*: a short [`Round`] of the families, made again and again.
//!
//! Where families lie along a line, as temperatures do, a good plan is such a wheel. Annealing fits each
//! turn well, but cannot add one or move it far. So the turns are timed in a [`Timetable`],
//! which is quick to settle, by [`Trials`]. Those go along a [`Course`], a few turns at a time, and then a [`Refit`]
//! goes over the whole. At last a [`Mending`] rids the order of its waits.

mod course;
mod in_turn;
mod leg;
mod lot;
mod parties;
mod refit;
mod roster;
mod round;
mod tariff;
#[cfg(test)]
mod tests;
mod timetable;
mod trials;
mod waits;

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::course::Course;
use self::in_turn::put_in_turn;
use self::refit::Refit;
use self::round::Round;
use self::tariff::Tariff;
use self::timetable::Timetable;
use self::trials::Trials;
use self::waits::Mending;
use super::strip::Strip;
use crate::search::planner::local::recipe::between;
use crate::search::planner::meter::Meter;

/// It begins with between these factors of the changeovers that the stretch has.
const PACES: (f64, f64) = (0.9, 1.1);
/// The first leg may cost so many times what its jobs do now, or as many mean ones, once this share of its work is
/// done.
const CEILING: f64 = 1.4;
const GRACE: f64 = 0.3;
/// The refit has so many times the work that the wheel is given, and the mending at most so many.
const REFIT_WORK: f64 = 3.0;
const MENDING_WORK: f64 = 1.0;

enum Stage {
    Course(Box<Trials>),
    Refit(Refit),
    Mending(Mending),
}

pub(super) struct Wheel {
    course: Course,
    tariff: Tariff,
    stage: Stage,
    /// If the best trial costs more than this, the families make no good wheel.
    ceiling: f64,
    /// The work that it is given, and what the refit or the mending has left.
    pub work: usize,
    work_left: f64,
}

impl Wheel {
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        work: usize,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let round = Round::shortest(strip, stretch.clone(), random, meter);
        let paces = round.paces(stretch.clone(), between(random.random(), PACES.0, PACES.1) as f32);
        let late = stretch.clone().rposition(|position| strip.cost(position) > 0.0).unwrap_or(0);
        let turns = paces[..late].iter().sum::<f32>() / round.stops.len() as f32;
        let tariff = Tariff::new(strip.typical, late as f32 / turns.max(1.0), random);
        let mean_cost = tariff.of_strip(strip, stretch.clone()) / stretch.len() as f64;
        let (course, leg) = Course::new(strip, stretch, round.stops, paces, random);
        Self {
            ceiling: CEILING * tariff.of_strip(strip, leg.positions()).max(mean_cost * leg.jobs.len() as f64),
            stage: Stage::Course(Trials::new(Timetable::new(strip, leg, tariff), true).into()),
            work_left: REFIT_WORK * work as f64,
            course,
            tariff,
            work,
        }
    }

    /// Takes one step. Returns false when it is over.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        let before = meter.work();
        let goes_on = match &mut self.stage {
            Stage::Course(trials) => {
                meter.spend(trials.advance(strip, random));
                return self.follow_course(strip);
            }
            Stage::Refit(refit) => refit.advance(strip, random, meter),
            Stage::Mending(mending) => mending.advance(strip).map(|work| meter.spend(work)).is_some(),
        };
        self.work_left -= (meter.work() - before) as f64;
        let goes_on = goes_on && self.work_left > 0.0;
        if let (Stage::Refit(refit), false) = (&self.stage, goes_on) {
            let (first, order) = (refit.roster.before + 1, refit.roster.positions().collect());
            self.stage = Stage::Mending(Mending::new(strip, first, put_in_turn(strip, first, order)));
            self.work_left = MENDING_WORK * self.work as f64;
            return true;
        }
        goes_on
    }

    /// The stretch's positions in their new order; `None` if there is no good one.
    pub fn best_order(&self, strip: &Strip) -> Option<Vec<usize>> {
        let Stage::Mending(mending) = &self.stage else { return None };
        Some(put_in_turn(strip, self.course.roster.before + 1, mending.order().to_vec()))
    }

    /// Goes on to the next leg if it is time, or from the last to the refit. Returns false if it gives up.
    fn follow_course(&mut self, strip: &Strip) -> bool {
        let Stage::Course(trials) = &self.stage else { return true };
        let Some(best) = &trials.best else { return true };
        let progress = trials.work as f64 / (self.course.part_of_work * self.work as f64);
        if best.cost > self.ceiling {
            return progress < GRACE;
        }
        if progress >= 1.0 {
            self.ceiling = f64::INFINITY;
            self.stage = match self.course.follow(strip, best) {
                Some(leg) => {
                    Stage::Course(Trials::new(Timetable::new(strip, leg, self.tariff), false).into())
                }
                None => Stage::Refit(Refit::new(strip, self.course.roster.clone(), self.tariff)),
            };
        }
        true
    }
}
