//! Lays a stretch out as turns of a *wheel*: a short [`Round`] of the families, made again and again.
//!
//! Where families lie along a line, as temperatures do, a good plan is such a wheel. Annealing fits each
//! turn well, but cannot add one or move it far. So the turns are timed in a [`Timetable`](timetable::Timetable),
//! which is quick to settle, by [`Trials`]. Those go along a [`Course`], a few turns at a time.

mod course;
mod lot;
mod parties;
mod postpone;
mod round;
mod tariff;
#[cfg(test)]
mod tests;
mod timetable;
mod trials;

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::course::Course;
use self::postpone::{postpone_unreleased, put_in_turn};
use self::round::Round;
use self::tariff::Tariff;
use self::trials::Trials;
use super::strip::Strip;
use crate::search::planner::local::recipe::between;
use crate::search::planner::meter::Meter;

/// It begins with between these factors of the changeovers that the stretch has.
const PACES: (f64, f64) = (0.85, 1.18);
/// The first leg may cost so many times what its jobs do now, or as many mean ones, once this share of its work is done.
const CEILING: f64 = 1.4;
const GRACE: f64 = 0.15;

pub(super) struct Wheel {
    course: Course,
    tariff: Tariff,
    trials: Trials,
    /// If the best trial costs more than this, the families make no good wheel.
    ceiling: f64,
    /// The work that it is given.
    pub work: usize,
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
            trials: Trials::new(strip, leg, tariff, true),
            course,
            tariff,
            work,
        }
    }

    /// Lets a trial settle for a spell. Returns false when it is over.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        meter.spend(self.trials.advance(strip, random));
        let Some(best) = &self.trials.best else { return true };
        let progress = self.trials.work as f64 / (best.part_of_work() * self.work as f64);
        if best.cost > self.ceiling {
            return progress < GRACE;
        }
        if progress < 1.0 {
            return true;
        }
        let Some(leg) = self.course.follow(strip, best) else { return false };
        (self.trials, self.ceiling) = (Trials::new(strip, leg, self.tariff, false), f64::INFINITY);
        true
    }

    /// The stretch's positions in their new order; `None` if there is no good one.
    pub fn best_order(&self, strip: &Strip) -> Option<Vec<usize>> {
        let mut order = self.course.whole_order()?;
        let first = *order.iter().min()?;
        postpone_unreleased(strip, first, &mut order);
        Some(if strip.has_precedences() { put_in_turn(strip, first, order) } else { order })
    }
}
