//! Lays a stretch out as turns of a *wheel*: a short [`Round`] of the families, made again and again.
//!
//! Where families lie along a line, as temperatures do, a good plan is such a wheel. Annealing fits each
//! turn well, but cannot add one or move it far. So the turns are timed in a [`Timetable`], which is quick
//! to settle: each trial hurries or slows some of them, and is kept if it then costs less.

mod round;
mod tariff;
#[cfg(test)]
mod tests;
mod timetable;

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::round::Round;
use self::tariff::Tariff;
use self::timetable::Timetable;
use super::strip::Strip;
use crate::search::planner::local::recipe::between;
use crate::search::planner::meter::Meter;

/// The wheel stops so many jobs after the last that is late.
const MARGIN: usize = 200;
/// It begins with between these factors of the changeovers that the stretch has.
const PACES: (f64, f64) = (0.85, 1.18);
/// The stops on offer are this factor of those that it begins with, and two turns more.
const SPARE_STOPS: f32 = 1.5;
/// A trial changes the pace of between so many turns, by between these shares.
const TURNS: (f64, f64) = (0.5, 4.0);
const CHANGES: (f64, f64) = (0.07, 0.4);
/// The share of trials that make up for the change, so that the later turns keep their times.
const LOCAL_TRIALS: f64 = 0.4;
/// A trial settles in so many spells. It is dropped if it costs this share more than the best after the
/// first, half of that after the second, and so on.
const SPELLS: u32 = 5;
const TOLERANCE: f64 = 0.1;
/// The first trial may cost so many times what the stretch does.
const CEILING: f64 = 1.4;

pub(super) struct Wheel {
    /// The stops of one turn.
    turn: f32,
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
        let stretch = busy.start..busy.end.min(last_late + MARGIN);
        let round = Round::shortest(strip, stretch.clone(), random, meter);
        let phases = round.phases(stretch.clone(), between(random.random(), PACES.0, PACES.1) as f32);
        let turn = round.stops.len() as f32;
        let stops = round
            .stops
            .iter()
            .copied()
            .cycle()
            .take((SPARE_STOPS * phases[phases.len() - 1] + 2.0 * turn) as usize);
        let late = last_late - stretch.start;
        let tariff = Tariff::new(strip.typical, late as f32 / (phases[late] / turn).max(1.0), random);
        let ceiling = CEILING * tariff.of_strip(strip, stretch.clone());
        let trial = Timetable::new(strip, stretch, &stops.collect::<Vec<_>>(), &phases, tariff);
        Self { ceiling, turn, best: None, trial, spells: 0, work, done: 0 }
    }

    /// Lets the trial settle for a spell. Returns false when it is over.
    pub fn advance(&mut self, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        let mut work = self.trial.settle();
        let least = self.best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let is_hopeless = self.trial.cost > least + least.abs() * TOLERANCE / f64::from(1 << self.spells);
        self.spells += 1;
        if is_hopeless || self.spells == SPELLS {
            let best = self.best.take().filter(|best| best.cost <= self.trial.cost);
            let best = best.unwrap_or_else(|| self.trial.clone());
            self.trial.clone_from(&best);
            work += self.trial.warp(draw_warp(self.turn, best.dear_stops() as f32, random));
            (self.best, self.spells) = (Some(best), 0);
        }
        meter.spend(work);
        self.done += work;
        self.best.as_ref().is_none_or(|best| self.done < self.work && best.cost <= self.ceiling)
    }

    /// The stretch's positions in their new order; `None` if there is no good one.
    pub fn best_order(&self) -> Option<Vec<usize>> {
        self.best.as_ref().filter(|best| best.cost <= self.ceiling).map(Timetable::order)
    }
}

/// By stop: how many stops later it is to be. The pace changes about one of the first `dear` stops.
fn draw_warp(turn: f32, dear: f32, random: &mut Xoshiro256PlusPlus) -> impl Fn(f32) -> f32 {
    let (middle, is_local) = (dear * random.random::<f32>(), random.random_bool(LOCAL_TRIALS));
    let width = turn * between(random.random(), TURNS.0, TURNS.1) as f32;
    let change =
        between(random.random(), CHANGES.0, CHANGES.1) as f32 * if random.random() { 1.0 } else { -1.0 };
    let shift = move |stop: f32| match is_local {
        true => (width / 1.5 - (stop - middle).abs()).max(0.0),
        false => (stop - middle).clamp(-width / 2.0, width / 2.0),
    };
    move |stop| change * (shift(stop) - shift(0.0))
}
