//! Schrage's rule: whenever the machine is free, run the released job with the longest tail.
//!
//! Ties go to the lower index. O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::incumbent::Incumbent;
use super::limits::Stop;
use crate::bound::preemptive::Preemptive;
use crate::model::critical_path::{CriticalPath, longest_path};
use crate::model::job::{Task, Time};
use crate::model::problem::Mode;

#[derive(Default)]
pub(crate) struct Schrage {
    by_release: Vec<(Time, u32)>,
    ready: BinaryHeap<(Time, Reverse<u32>)>,
    order: Vec<u32>,
    preemptive: Preemptive,
}

impl Schrage {
    /// Visits a first node: hands in Schrage's order and the preemptive bound.
    pub fn start(&mut self, tasks: &[Task], mode: Mode, best: &mut Incumbent) -> Result<&[u32], Stop> {
        best.monitor.visit_node()?;
        best.prove(self.preemptive.bound_in_mode(tasks, mode));
        let order = self.order(tasks);
        best.offer(value_of(tasks, order, mode).0, order.iter().copied());
        Ok(order)
    }

    pub fn order(&mut self, tasks: &[Task]) -> &[u32] {
        self.by_release.clear();
        self.by_release.extend(tasks.iter().zip(0..).map(|(task, job)| (task.release, job)));
        self.by_release.sort_unstable_by_key(|&(release, _)| release);
        self.order.clear();
        let mut unreleased = self.by_release.iter().peekable();
        let mut now = Time::MIN;
        loop {
            while let Some(&(_, job)) = unreleased.next_if(|&&(release, _)| release <= now) {
                self.ready.push((tasks[job as usize].tail, Reverse(job)));
            }
            if let Some((_, Reverse(job))) = self.ready.pop() {
                self.order.push(job);
                now += tasks[job as usize].duration;
            } else if let Some(&&(release, _)) = unreleased.peek() {
                now = release;
            } else {
                return &self.order;
            }
        }
    }
}

/// The objective and the critical path of an order of tasks.
pub(crate) fn value_of(tasks: &[Task], order: &[u32], mode: Mode) -> (Time, CriticalPath) {
    longest_path(order.iter().map(|&job| tasks[job as usize]), mode)
}
