//! The jobs since a path's last free gap. Where pauses are limited, they are delayed to close a wait.

use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::machine::Item;

const MOST_DUES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    /// The longest delay that it can price.
    pub room: Time,
    /// The weight of its late jobs. And for the others that are due soonest: the time to spare, and the weight.
    slope: i64,
    dues: [(Time, i64); MOST_DUES],
}

impl Run {
    pub const EMPTY: Self = Self { room: FAR, slope: 0, dues: [(FAR, 0); MOST_DUES] };
    /// One that began before the stretch.
    pub const FIXED: Self = Self { room: 0, ..Self::EMPTY };

    /// Of a delay within its room.
    #[inline(always)]
    pub fn cost(&self, delay: Time) -> i64 {
        self.dues
            .iter()
            .fold(self.slope * delay, |cost, (spare, weight)| cost + weight * (delay - spare).max(0))
    }

    /// Delays it, and adds a job that then ends at `end` and could move by `room` before it met a closing.
    #[inline(always)]
    pub fn join(&mut self, delay: Time, item: &Item, end: Time, room: Time) {
        self.room = (self.room - delay).min(room).min(item.deadline - end);
        let mut added = if item.weight > 0 { (item.due - end, item.weight) } else { (FAR, 0) };
        for due in self.dues.iter_mut().filter(|due| due.1 > 0) {
            due.0 -= delay;
        }
        for due in self.dues.iter_mut().chain([&mut added]).filter(|due| due.0 <= 0) {
            self.slope += std::mem::replace(due, (FAR, 0)).1;
        }
        for due in &mut self.dues {
            (*due, added) = (added.min(*due), added.max(*due));
        }
        self.room = self.room.min(added.0);
    }
}
