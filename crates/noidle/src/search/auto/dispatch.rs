//! Schrage's and Jackson's schedules on windows whose orders are already known, in about O(n).
//!
//! Both always run the most urgent released job. Once the start is lifted they leave no gap, and
//! once precedences are propagated they obey them.

use super::meter::{Attempt, Meter};
use super::structures::invert;
use super::structures::rank_queue::RankQueue;
use super::windows::{FOREVER, Windows};
use crate::Time;

#[derive(Default)]
pub(super) struct Dispatch {
    urgency: Vec<u32>,
    ready: RankQueue,
    /// `(release, urgency)` in release order. Gathering them first lets the cache misses overlap.
    arrivals: Vec<(Time, u32)>,
    work_left: Vec<Time>,
}

impl Dispatch {
    /// Schrage's order, and the most by which a job misses its deadline in it.
    pub fn schrage(&mut self, windows: &Windows, order: &mut Vec<u32>, meter: &mut Meter) -> Attempt<Time> {
        meter.spend(6 * windows.len())?;
        self.prepare(windows);
        Ok(self.run_whole_jobs(windows, order))
    }

    /// Schrage's order and lateness, and the least lateness if jobs could be interrupted.
    pub fn schrage_and_jackson(&mut self, windows: &Windows, order: &mut Vec<u32>) -> (Time, Time) {
        self.prepare(windows);
        (self.run_whole_jobs(windows, order), self.run_with_preemption(windows))
    }

    fn prepare(&mut self, windows: &Windows) {
        invert(windows.by_urgency(), &mut self.urgency);
        self.ready.reset(windows.len());
        self.arrivals.clear();
        let arrival = |&job: &u32| (windows.release(job), self.urgency[job as usize]);
        self.arrivals.extend(windows.by_release().iter().map(arrival));
        self.arrivals.push((FOREVER, 0));
    }

    fn run_whole_jobs(&mut self, windows: &Windows, order: &mut Vec<u32>) -> Time {
        order.clear();
        order.reserve(windows.len());
        let (mut now, mut arrived, mut lateness) = (-FOREVER, 0, -FOREVER);
        while order.len() < windows.len() {
            if arrived == order.len() {
                now = now.max(self.arrivals[arrived].0);
            }
            while self.arrivals[arrived].0 <= now {
                self.ready.insert(self.arrivals[arrived].1 as usize);
                arrived += 1;
            }
            let rank = self.ready.highest().expect("more jobs have arrived than have run");
            self.ready.remove(rank);
            let job = windows.by_urgency()[rank];
            order.push(job);
            now += windows.duration(job);
            lateness = lateness.max(now - windows.deadline(job));
        }
        lateness
    }

    fn run_with_preemption(&mut self, windows: &Windows) -> Time {
        self.work_left.clear();
        self.work_left.extend(windows.by_urgency().iter().map(|&job| windows.duration(job)));
        let mut lateness = -FOREVER;
        for pair in self.arrivals.windows(2) {
            let ((mut now, arriving), (next_release, _)) = (pair[0], pair[1]);
            self.ready.insert(arriving as usize);
            while now < next_release
                && let Some(rank) = self.ready.highest()
            {
                now += self.work_left[rank];
                if now > next_release {
                    self.work_left[rank] = now - next_release;
                } else {
                    self.ready.remove(rank);
                    lateness = lateness.max(now - windows.deadline(windows.by_urgency()[rank]));
                }
            }
        }
        lateness
    }
}
