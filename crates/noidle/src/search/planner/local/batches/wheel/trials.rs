//! Searches a leg's [`Timetable`]. Each trial hurries or slows some turns or begins the round elsewhere, and is
//! kept if it then costs less.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::timetable::Timetable;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::recipe::between;

/// A trial settles in so many spells. It is dropped after the first if it is worse than the best by this share of
/// that, and by the cost of so many typical jobs that are late by their length. Each spell halves both.
const SPELLS: u32 = 4;
const TOLERANCE: (f64, f32) = (0.2, 20.0);
/// A change is spread over between so many turns.
const TURNS: (f64, f64) = (1.0, 8.0);
/// The pace changes by between these shares.
const PACE_CHANGES: (f64, f64) = (0.15, 0.8);
/// The share of those changes that are made up for, so that the later turns keep their times.
const LOCAL_PACE_CHANGES: f64 = 0.55;
/// In a closed leg all of them are, and they lie about a stop between these shares of the way.
const CLOSED_MIDDLES: Range<f32> = 0.1..0.9;
/// The share of trials that begin the round elsewhere, and by between what shares of a turn.
const ROTATIONS: f64 = 0.2;
const ANGLES: (f64, f64) = (0.03, 0.6);
/// The share of rotations that are made up for.
const LOCAL_ROTATIONS: f64 = 0.7;

pub(super) struct Trials {
    /// There is none until the first trial has settled.
    pub best: Option<Timetable>,
    trial: Timetable,
    spells: u32,
    may_rotate: bool,
    /// The trials that are over, and the work so far.
    pub ended: usize,
    pub work: usize,
}

impl Trials {
    pub fn new(trial: Timetable, may_rotate: bool) -> Self {
        Self { best: None, trial, spells: 0, may_rotate, ended: 0, work: 0 }
    }

    /// Lets the trial settle for a spell, and returns the work done.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus) -> usize {
        let is_new = self.spells == 0 && self.ended > 0;
        let work = if is_new { self.alter(strip, random) } else { 0 } + self.trial.settle();
        let cost = self.trial.cost_with_toll();
        let tolerance = TOLERANCE.0 * self.best.as_ref().map_or(0.0, |best| best.cost.abs())
            + f64::from(TOLERANCE.1 * strip.typical.job * strip.typical.weight);
        let least = self.best.as_ref().map_or(f64::INFINITY, Timetable::cost_with_toll);
        let is_hopeless = cost > least + tolerance / f64::from(1 << self.spells);
        self.spells += 1;
        if is_hopeless || self.spells == SPELLS {
            match &self.best {
                Some(best) if least <= cost => self.trial.clone_from(best),
                _ => self.best = Some(self.trial.clone()),
            }
            (self.spells, self.ended) = (0, self.ended + 1);
        }
        self.work += work;
        work
    }

    /// Returns the work done.
    fn alter(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus) -> usize {
        let (turn, trial) = (self.trial.turn() as f32, &mut self.trial);
        let width = turn * between(random.random(), TURNS.0, TURNS.1) as f32;
        if let Some(count) = trial.stop_count() {
            let middle = count as f32 * random.random_range(CLOSED_MIDDLES);
            let [back, on] = [middle, count as f32 - middle].map(|room| room.min(width / 1.5));
            let peak = either_way(PACE_CHANGES, random) * back.min(on);
            return trial
                .warp(|stop| peak * (1.0 - ((middle - stop) / back).max((stop - middle) / on)).max(0.0));
        }
        if self.may_rotate && random.random_bool(ROTATIONS) {
            let stops = (turn * either_way(ANGLES, random)).round();
            let made_up = if random.random_bool(LOCAL_ROTATIONS) { stops } else { 0.0 };
            return trial.rotate(strip, stops as i32) + trial.warp(|stop| made_up * (stop / width).min(1.0));
        }
        let middle = trial.stops_before_horizon() as f32 * random.random::<f32>();
        let (change, is_local) = (either_way(PACE_CHANGES, random), random.random_bool(LOCAL_PACE_CHANGES));
        let shift = |stop: f32| match is_local {
            true => (width / 1.5 - (stop - middle).abs()).max(0.0),
            false => (stop - middle).clamp(-width / 2.0, width / 2.0),
        };
        trial.warp(|stop| change * (shift(stop) - shift(0.0)))
    }
}

fn either_way((least, most): (f64, f64), random: &mut Xoshiro256PlusPlus) -> f32 {
    between(random.random(), least, most) as f32 * if random.random() { 1.0 } else { -1.0 }
}
