//! Chooses the stretch of a [thaw](super), and makes its stops and jobs.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::cargo::{Cargo, Job};
use super::flow::{Flow, Waits};
use super::row::{Row, Stop};
use crate::search::planner::local::batches::strip::{FORBIDDEN, Strip};
use crate::search::planner::local::mileage::Mileage;
use crate::search::planner::local::recipe::between;
use crate::search::planner::machine::Machine;

/// A move takes time for each stop.
const MOST_BATCHES: usize = 600;
/// A part has at least so many batches for each family, since a stop can go only if its jobs have another.
const LEAST_ROUNDS: f64 = 2.0;

/// Of whole batches, and the most that it may be if `length` is 1.
pub(super) fn draw_stretch(
    strip: &Strip,
    families: usize,
    length: f64,
    random: &mut Xoshiro256PlusPlus,
) -> Range<usize> {
    let begins_batch = |&at: &usize| at == 1 || strip.setting(at).family != strip.setting(at - 1).family;
    let firsts = Vec::from_iter((1..=strip.movable).filter(begins_batch).chain([strip.movable + 1]));
    let batches = firsts.len() - 1;
    let most = batches.min(MOST_BATCHES) as f64;
    let count = between(length, most.min(LEAST_ROUNDS * families as f64), most).round() as usize;
    // The ends of the plan have as many turns as the middle.
    let first = random.random_range(..batches).saturating_sub(count / 2).min(batches - count);
    firsts[first]..firsts[first + count]
}

/// `None` if a family may not follow itself.
pub(super) fn flow_of(machine: &Machine, strip: &Strip, stretch: Range<usize>) -> Option<Flow> {
    let (before, after) = (stretch.start - 1, stretch.end);
    let ends = (strip.setting(before), Some(strip.setting(after)));
    let time = |from, to| Some(strip.changeover(from, to)).filter(|&time| time != FORBIDDEN).map(f64::from);
    let mileage = Mileage::new(machine, stretch.clone().map(|at| strip.setting(at)), ends, time)?;
    let (waits, origin) = match machine.has_rigid_runs() {
        false => (Waits::Anywhere, strip.end(before)),
        true if before == 0 && strip.begins_run => (Waits::AtFirst, 0.0),
        true => (Waits::Nowhere, strip.end(before)),
    };
    let job = |position: usize, family: u16, seat: usize, [release, duration, due]: [f32; 3]| Job {
        position,
        family,
        is_tied: false,
        release: release - origin,
        duration,
        due: due - origin,
        seat: seat as u32,
        margins: [0.0; 2],
        weights: [1.0; 2],
    };
    let mut stops = vec![Stop { wait: strip.end(before) - origin, ..Stop::empty(0, mileage.end()) }];
    let mut jobs = Vec::with_capacity(stretch.len() + 1);
    for position in stretch.clone() {
        let (order, last) = (strip.order(position), stops.len() - 1);
        let family = mileage.family(order.setting.family);
        if stops[last].family != family {
            stops.push(Stop::empty(last as u32 + 1, family));
        }
        let (seat, within) = (stops.len() - 1, mileage.within[family as usize] as f32);
        if waits == Waits::Anywhere {
            stops[seat - 1].wait -= strip.slack[position].min(0.0);
        }
        (stops[seat].jobs, stops[seat].load) =
            (stops[seat].jobs + 1, stops[seat].load + within + order.duration);
        jobs.push(job(position, family, seat, [order.release - within, within + order.duration, order.due]));
    }
    jobs.push(job(after, mileage.end(), stops.len(), [0.0, 0.0, latest_start(strip, after)]));
    stops.push(Stop { jobs: 1, ..Stop::empty(stops.len() as u32, mileage.end()) });
    let cargo = Cargo::new(jobs, &strip.precedences_among(&Vec::from_iter(stretch)));
    Some(Flow::new(Row::new(mileage, stops), cargo, waits, strip.typical.job))
}

/// Of the job at this position, so that neither it nor a later one is late.
fn latest_start(strip: &Strip, first: usize) -> f32 {
    (first..=strip.last).rev().fold(strip.order(strip.last + 1).due, |next_start, position| {
        let order = strip.order(position);
        order.due.min(next_start - strip.join(position, position + 1)) - order.duration
    })
}
