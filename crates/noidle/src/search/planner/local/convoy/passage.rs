//! From the cell in which a job's changeover begins to that in which the job ends.
//!
//! Beginnings are counted from the first cell of its window, and ends from the whole cells of its duration later.

use super::curves::AHEAD;
use super::stop::{REACH, Stop};
use crate::search::planner::local::tolls::PERIOD;

/// The most cells of a window, and of its ends.
pub(super) const ROW: usize = (2 * REACH + 2 * PERIOD).next_multiple_of(AHEAD);
pub(super) const LONG_ROW: usize = ROW + AHEAD;
const LONGEST_CHANGEOVER: f32 = (AHEAD - 4) as f32;

/// A cell, and a share of the way to the next.
type Place = (usize, f32);

#[derive(Clone, Copy, Default)]
pub(super) struct Passage {
    pub changeover: f32,
    /// So many of the first cells wait for the release, and all end at the soonest. The others end so much later.
    waits: usize,
    soonest: Place,
    shift: Place,
}

impl Passage {
    /// For a window of so many cells from `first` on.
    #[inline(always)]
    pub fn new(stop: &Stop, (first, count): (usize, usize), changeover: f32) -> Self {
        let place = |start: f32| {
            let end = start + stop.duration.fract();
            (end as usize, end.fract())
        };
        let release = (stop.release - first as f32).clamp(0.0, count as f32);
        let changeover = changeover.min(LONGEST_CHANGEOVER);
        let waits = (release - changeover).ceil() as usize;
        Self { changeover, waits, soonest: place(release), shift: place(changeover) }
    }

    /// Gives each beginning the value of its end.
    #[inline(always)]
    pub fn look_up(&self, ends: &[f32], begins: &mut [f32]) {
        let (cell, share) = self.shift;
        for ((begin, sooner), later) in begins.iter_mut().zip(&ends[cell..]).zip(&ends[cell + 1..]) {
            *begin = sooner + share * (later - sooner);
        }
        let (cell, share) = self.soonest;
        begins[..self.waits].fill(ends[cell] + share * (ends[cell + 1] - ends[cell]));
    }

    /// Adds how often it begins in each cell to how often it ends there.
    #[inline(always)]
    pub fn carry(&self, begins: &[f32], ends: &mut [f32]) {
        let (early, begins) = (begins[..self.waits].iter().sum::<f32>(), &begins[self.waits..]);
        for later in 0..2 {
            let part = |(_, share): Place| if later == 0 { 1.0 - share } else { share };
            ends[self.soonest.0 + later] += part(self.soonest) * early;
            let ends = ends[self.waits + self.shift.0 + later..].iter_mut();
            ends.zip(begins).for_each(|(end, begin)| *end += part(self.shift) * begin);
        }
    }
}
