//! The random changes that are tried on a [`Timetable`].

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::timetable::Timetable;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::recipe::between;

/// A change is spread over between so many turns.
const TURNS: (f64, f64) = (1.0, 8.0);
/// The pace changes by between these shares.
const PACE_CHANGES: (f64, f64) = (0.09, 0.5);
/// The share of those changes that are made up for, so that the later turns keep their times.
const LOCAL_PACE_CHANGES: f64 = 0.2;
/// The share of trials that begin the round elsewhere, and by between what shares of a turn.
const ROTATIONS: f64 = 0.35;
const ANGLES: (f64, f64) = (0.03, 0.6);
/// The share of rotations that are made up for.
const LOCAL_ROTATIONS: f64 = 0.7;

/// Returns the work done.
pub(super) fn alter(timetable: &mut Timetable, strip: &Strip, random: &mut Xoshiro256PlusPlus) -> usize {
    let turn = timetable.turn() as f32;
    let width = turn * between(random.random(), TURNS.0, TURNS.1) as f32;
    if random.random_bool(ROTATIONS) {
        let stops = (turn * either_way(ANGLES, random)).round();
        let made_up = if random.random_bool(LOCAL_ROTATIONS) { stops } else { 0.0 };
        return timetable.rotate(strip, stops as i32)
            + timetable.warp(|stop| made_up * (stop / width).min(1.0));
    }
    let middle = timetable.dear_stops() as f32 * random.random::<f32>();
    let (change, is_local) = (either_way(PACE_CHANGES, random), random.random_bool(LOCAL_PACE_CHANGES));
    let shift = |stop: f32| match is_local {
        true => (width / 1.5 - (stop - middle).abs()).max(0.0),
        false => (stop - middle).clamp(-width / 2.0, width / 2.0),
    };
    timetable.warp(|stop| change * (shift(stop) - shift(0.0)))
}

fn either_way((least, most): (f64, f64), random: &mut Xoshiro256PlusPlus) -> f32 {
    between(random.random(), least, most) as f32 * if random.random() { 1.0 } else { -1.0 }
}
