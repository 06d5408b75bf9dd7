//! Chooses the stretch and the width of each trip for one goal. Trips go along the plan, and then begin again wider.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::recipe::between;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

/// About the most jobs of a trip. It begins and ends so many away from those that cost anything, or from the last trip.
const LONG_TRIP: usize = 1000;
const OVERLAP: usize = 80;
/// The first width, and the factor by which it grows in each pass along the plan.
const WIDTH: (f32, f32) = (20.0, 4.0);
/// The most on the first few threads, and on the others. A path takes up to two kilobytes.
const WIDE_THREADS: usize = 4;
const WIDEST: (usize, usize) = (12_000, 2500);
/// For a lateness: the range of the jobs that count as late, and the passes that a trip counts for.
const LATEST: (f64, f64) = (3.0, 100.0);
const LATENESS_PASS: f32 = 0.15;

pub(super) struct Stage {
    pub positions: Range<usize>,
    pub width: usize,
    /// For a lateness: the jobs that come within this of it count as late.
    pub haste: Time,
}

#[derive(Clone, Copy)]
pub(super) struct Itinerary {
    /// The last trip's end.
    reached: usize,
    /// Those before the last stage, and the part of one that it adds.
    passes: f32,
    last_part: f32,
    widest: usize,
}

impl Itinerary {
    /// Threads begin as far apart as can be: at nothing, a half, a quarter, three quarters and so on.
    pub fn new(jobs: usize, thread: usize) -> Self {
        let reached = (usize::from((thread as u8).reverse_bits()) * jobs) >> u8::BITS;
        let widest = if thread < WIDE_THREADS { WIDEST.0 } else { WIDEST.1 };
        Self { reached: if jobs > LONG_TRIP { reached } else { 0 }, passes: 0.0, last_part: 0.0, widest }
    }

    /// `None` if no job costs anything.
    pub fn next(
        &mut self,
        machine: &Machine,
        plan: &Timed,
        goal: Goal,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<Stage> {
        self.passes += std::mem::take(&mut self.last_part);
        let (count, width) =
            (plan.order.len(), ((WIDTH.0 * WIDTH.1.powf(self.passes)) as usize).min(self.widest));
        if goal == Goal::Lateness {
            self.last_part = LATENESS_PASS;
            return around_latest(machine, plan, width, random);
        }
        let costly =
            stretches(count, |position| goal == Goal::Changeovers || plan.is_late(machine, position));
        let stretch = match costly.iter().find(|stretch| stretch.end > self.reached) {
            Some(stretch) => stretch.start.max(self.reached.saturating_sub(OVERLAP))..stretch.end,
            None => costly.first()?.clone(),
        };
        let trips = ((stretch.len() + LONG_TRIP / 2) / LONG_TRIP).max(1);
        let end = stretch.start + stretch.len().div_ceil(trips);
        self.last_part =
            (if end > self.reached { end } else { end + count } - self.reached) as f32 / count as f32;
        self.reached = end;
        Some(Stage { positions: stretch.start..end, width, haste: 0 })
    }

    /// No trip was made along the last stage. If that widened the next, one with no record could take all the time.
    pub fn skip(&mut self) {
        self.last_part = 0.0;
    }
}

/// Only a trip that takes in the latest job can gain.
fn around_latest(
    machine: &Machine,
    plan: &Timed,
    width: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Option<Stage> {
    let room = |(next, &job): (usize, &u32)| match machine.items[job as usize].promise {
        FAR => FAR,
        promise => promise + plan.measures.lateness - plan.free(machine, next),
    };
    let rooms: Vec<_> = (1..).zip(&plan.order).map(room).collect();
    let mut sorted: Vec<_> = rooms.iter().copied().filter(|&room| room < FAR).collect();
    let late = (between(random.random(), LATEST.0, LATEST.1) as usize).min(sorted.len().checked_sub(1)?);
    let haste = machine.grain.max(*sorted.select_nth_unstable(late).1);
    let latest = rooms.iter().position(|&room| room == 0)?;
    let stretch =
        stretches(rooms.len(), |at| rooms[at] < haste).into_iter().find(|all| all.contains(&latest))?;
    let positions =
        stretch.start.max(latest.saturating_sub(LONG_TRIP))..stretch.end.min(latest + LONG_TRIP / 2);
    Some(Stage { positions, width, haste })
}

/// Those around the costly positions among so many.
fn stretches(count: usize, is_costly: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut stretches = Vec::<Range<usize>>::new();
    for position in (0..count).filter(|&position| is_costly(position)) {
        let around = position.saturating_sub(OVERLAP)..count.min(position + OVERLAP);
        match stretches.last_mut() {
            Some(last) if last.end >= around.start => last.end = around.end,
            _ => stretches.push(around),
        }
    }
    stretches
}
