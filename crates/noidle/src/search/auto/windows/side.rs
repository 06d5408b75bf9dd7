//! One direction of time, with its jobs kept in order of release.

use crate::model::job::Time;

/// An insertion sort that has moved jobs further than this in all gives way to a full sort.
const MOVES_PER_JOB: usize = 8;
const SPARE_MOVES: usize = 64;

/// A job's times lie together, because large problems visit jobs in no order that a cache could follow.
#[derive(Clone, Copy)]
pub struct Window {
    /// Its release in forward and in mirrored time.
    pub heads: [Time; 2],
    pub duration: Time,
}

#[derive(Default)]
pub struct Side {
    /// No job starts earlier. Kept apart from the heads so that raising it disturbs no order.
    pub edge: Time,
    /// Jobs by head; with precedences, ties go to the job that must come first.
    pub order: Vec<u32>,
    pub is_sorted: bool,
    /// The earliest start of a gapless run by the heads alone, once it has been asked for.
    pub gapless_start: Option<Time>,
    pub is_reversed: bool,
}

impl Side {
    #[inline]
    pub fn head(&self, window: &Window) -> Time {
        window.heads[usize::from(self.is_reversed)]
    }

    /// Notes that a head has changed.
    #[inline]
    pub fn disturb(&mut self) {
        (self.is_sorted, self.gapless_start) = (false, None);
    }

    /// Few heads change between two calls, so insertion beats sorting anew.
    pub fn sort(&mut self, jobs: &[Window], break_ties: bool) {
        if std::mem::replace(&mut self.is_sorted, true) {
            return;
        }
        let (mask, flip) = (if break_ties { !0 } else { 0 }, if self.is_reversed { !0 } else { 0 });
        let head = |job: u32| jobs[job as usize].heads[usize::from(self.is_reversed)];
        let key = |job: u32| (head(job), (job ^ flip) & mask);
        let order = &mut self.order;
        let mut moves_left = MOVES_PER_JOB * order.len() + SPARE_MOVES;
        for next in 1..order.len() {
            let (job, mut place) = (order[next], next);
            while place > 0 && key(order[place - 1]) > key(job) {
                order[place] = order[place - 1];
                place -= 1;
            }
            order[place] = job;
            let Some(left) = moves_left.checked_sub(next - place) else {
                return order.sort_unstable_by_key(|&job| (head(job), job ^ flip));
            };
            moves_left = left;
        }
    }
}
