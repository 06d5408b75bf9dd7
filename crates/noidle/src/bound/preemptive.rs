//! Jackson's preemptive schedule: at every moment, run the released job with the longest tail.
//!
//! It is optimal when jobs may be interrupted, and every schedule is such a schedule, so its value
//! is a lower bound. O(n log n).

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::lift::lift;
use crate::model::job::{Task, Time};
use crate::model::problem::Mode;

#[derive(Default)]
pub(crate) struct Preemptive {
    by_release: Vec<Task>,
    sorted: Vec<(Time, Time)>,
    /// `(tail, work left)` of the released jobs.
    ready: BinaryHeap<(Time, Time)>,
}

impl Preemptive {
    /// The bound of these tasks, which are lifted first if the machine may not idle.
    pub fn bound_in_mode(&mut self, tasks: &[Task], mode: Mode) -> Time {
        self.by_release.clear();
        self.by_release.extend_from_slice(tasks);
        if mode == Mode::NoIdle {
            lift(&mut self.by_release, &mut self.sorted);
        }
        self.by_release.sort_unstable_by_key(|task| task.release);
        let mut bound = Time::MIN;
        for (index, task) in self.by_release.iter().enumerate() {
            self.ready.push((task.tail, task.duration));
            let next_release = self.by_release.get(index + 1).map_or(Time::MAX, |next| next.release);
            let mut now = task.release;
            while now < next_release
                && let Some(mut running) = self.ready.peek_mut()
            {
                let (tail, left) = *running;
                if now + left > next_release {
                    running.1 -= next_release - now;
                    break;
                }
                now += left;
                bound = bound.max(now + tail);
                PeekMut::pop(running);
            }
        }
        bound
    }
}
