//! Chooses the stretch and the width of each trip for one goal. Trips go along the plan, and then begin again wider.

use std::ops::Range;

use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

/// About the most jobs of a trip. It begins and ends so many away from those that cost anything, or from the last trip.
const LONG_TRIP: usize = 1000;
const OVERLAP: usize = 80;
/// The first width, and the factor by which it grows in each pass along the plan.
const WIDTH: (f32, f32) = (20.0, 4.0);
/// A path takes about a kilobyte.
const WIDEST: usize = 12_000;

#[derive(Clone, Copy)]
pub(super) struct Itinerary {
    /// The last trip's end.
    reached: usize,
    passes: f32,
}

impl Itinerary {
    /// Threads begin as far apart as can be: at nothing, a half, a quarter, three quarters and so on.
    pub fn new(jobs: usize, thread: usize) -> Self {
        let reached = (usize::from((thread as u8).reverse_bits()) * jobs) >> u8::BITS;
        Self { reached: if jobs > LONG_TRIP { reached } else { 0 }, passes: 0.0 }
    }

    /// Its positions and its width; `None` if no job costs anything.
    pub fn next(&mut self, machine: &Machine, plan: &Timed, goal: Goal) -> Option<(Range<usize>, usize)> {
        let costly = costly_stretches(machine, plan, goal);
        let stretch = match costly.iter().find(|stretch| stretch.end > self.reached) {
            Some(stretch) => stretch.start.max(self.reached.saturating_sub(OVERLAP))..stretch.end,
            None => costly.first()?.clone(),
        };
        let (trips, count) = (((stretch.len() + LONG_TRIP / 2) / LONG_TRIP).max(1), plan.order.len());
        let (end, width) =
            (stretch.start + stretch.len().div_ceil(trips), WIDTH.0 * WIDTH.1.powf(self.passes));
        self.passes +=
            (if end > self.reached { end } else { end + count } - self.reached) as f32 / count as f32;
        self.reached = end;
        Some((stretch.start..end, (width as usize).min(WIDEST)))
    }
}

fn costly_stretches(machine: &Machine, plan: &Timed, goal: Goal) -> Vec<Range<usize>> {
    let (count, mut stretches) = (plan.order.len(), Vec::<Range<usize>>::new());
    for position in
        (0..count).filter(|&position| goal == Goal::Changeovers || plan.is_late(machine, position))
    {
        let around = position.saturating_sub(OVERLAP)..count.min(position + OVERLAP);
        match stretches.last_mut() {
            Some(last) if last.end >= around.start => last.end = around.end,
            _ => stretches.push(around),
        }
    }
    stretches
}
