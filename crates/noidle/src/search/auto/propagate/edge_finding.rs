//! Edge finding, to a fixpoint in one sweep of Jackson's preemptive schedule.
//!
//! At any moment that schedule has done as much of the work due by each deadline as any schedule
//! can. If a job started now would make the rest of such work late, the job goes after all of it,
//! and so waits until Jackson's schedule has finished it. The job is then tested again, which lets
//! a long job pass any number of holes that are too small. O(log n) for each release and each wait.

use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Meter, require};
use crate::search::auto::structures::rank_queue::RankQueue;
use crate::search::auto::structures::theta_tree::{Theta, ThetaTree};
use crate::search::auto::structures::{invert, refill};
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::{FOREVER, Windows};

const NOBODY: u32 = u32::MAX;

/// Jobs are known here by their rank: the higher, the more urgent.
#[derive(Default)]
pub struct EdgeFinding {
    /// The work left of each job, in mirrored time, so that an earliest end is a latest start.
    unfinished: ThetaTree,
    ready: RankQueue,
    rank_of: Vec<u32>,
    /// Linked lists of the jobs that wait for a rank and all above it to finish.
    first_waiter: Vec<u32>,
    next_waiter: Vec<u32>,
    raised: Vec<(u32, Time)>,
}

impl EdgeFinding {
    pub fn propagate(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        self.sweep(windows, meter)?;
        self.raised.iter().try_for_each(|&(job, release)| {
            Technique::EdgeFinding.fired();
            windows.raise_release(job, release)
        })
    }

    fn sweep(&mut self, windows: &Windows, meter: &mut Meter) -> Attempt {
        let (count, by_urgency) = (windows.len(), windows.by_urgency());
        invert(by_urgency, &mut self.rank_of);
        self.unfinished
            .build(by_urgency.iter().map(|&job| Theta::job(-windows.deadline(job), windows.duration(job))));
        self.ready.reset(count);
        refill(&mut self.first_waiter, count, NOBODY);
        self.next_waiter.resize(count, NOBODY);
        self.raised.clear();
        let mut unreleased = windows.by_release().iter().peekable();
        let (mut now, mut finished_from) = (-FOREVER, count);
        while finished_from > 0 {
            meter.spend(2 * self.unfinished.depth())?;
            while let Some(&job) = unreleased.next_if(|&&job| windows.release(job) <= now) {
                self.admit(self.rank_of[job as usize], now);
            }
            let next_release = unreleased.peek().map_or(FOREVER, |&&job| windows.release(job));
            let Some(rank) = self.ready.highest() else {
                now = next_release;
                continue;
            };
            let (end, deadline) = (now + self.unfinished.leaf(rank).work, windows.deadline(by_urgency[rank]));
            require(end <= deadline)?;
            now = end.min(next_release);
            if end > now {
                self.unfinished.set(rank, Theta::job(-deadline, end - now));
                continue;
            }
            self.unfinished.set(rank, Theta::EMPTY);
            self.ready.remove(rank);
            while finished_from > 0 && self.unfinished.leaf(finished_from - 1) == Theta::EMPTY {
                finished_from -= 1;
                let mut waiter = self.first_waiter[finished_from];
                while waiter != NOBODY {
                    meter.spend(2 * self.unfinished.depth())?;
                    let (next, job) = (self.next_waiter[waiter as usize], by_urgency[waiter as usize]);
                    if self.admit(waiter, now) && now > windows.release(job) {
                        self.raised.push((job, now));
                    }
                    waiter = next;
                }
            }
        }
        Ok(())
    }

    /// Lets a job compete for the machine if it could run whole from now, or else makes it wait.
    fn admit(&mut self, rank: u32, now: Time) -> bool {
        let end = now + self.unfinished.leaf(rank as usize).work;
        let blocking = self.unfinished.first_leaf_ending_after(rank as usize + 1, -end);
        match blocking {
            Some(set) => {
                self.next_waiter[rank as usize] = std::mem::replace(&mut self.first_waiter[set], rank)
            }
            None => self.ready.insert(rank as usize),
        }
        blocking.is_none()
    }
}
