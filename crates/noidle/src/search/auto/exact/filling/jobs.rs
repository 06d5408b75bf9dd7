//! The search's own copy of the jobs, numbered most urgent first, and which of them are still open.

use super::job_set::{contains, insert, members, remove};
use super::state::State;
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::structures::refill;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::{FOREVER, Windows};

#[derive(Clone, Copy)]
pub struct Job {
    pub release: Time,
    pub duration: Time,
    pub deadline: Time,
    /// Its number in the windows.
    pub id: u32,
    /// The most urgent job of the same duration.
    pub first_twin: u32,
    open_predecessors: u32,
    /// Where its successors stand in `Jobs::arcs`.
    successors: (u32, u32),
}

impl Job {
    /// Whether all its predecessors have run.
    pub fn is_ready(&self) -> bool {
        self.open_predecessors == 0
    }

    /// Whether it can be moved later without passing a successor.
    pub fn may_yield(&self) -> bool {
        self.successors.0 == self.successors.1
    }
}

#[derive(Default)]
pub struct Jobs {
    pub may_idle: bool,
    jobs: Vec<Job>,
    arcs: Vec<(u32, u32)>,
    open: Vec<u64>,
    scratch: Vec<u32>,
}

impl std::ops::Index<usize> for Jobs {
    type Output = Job;

    #[inline]
    fn index(&self, job: usize) -> &Job {
        &self.jobs[job]
    }
}

impl Jobs {
    /// Copies normalised windows, with every job open.
    pub fn load(&mut self, windows: &Windows) {
        self.may_idle = windows.mode() == Mode::AllowIdle;
        self.jobs.clear();
        self.jobs.extend(windows.by_urgency().iter().rev().map(|&id| Job {
            release: windows.release(id),
            duration: windows.duration(id),
            deadline: windows.deadline(id),
            id,
            first_twin: 0,
            open_predecessors: 0,
            successors: (0, 0),
        }));
        self.find_twins();
        self.link_precedences(windows);
        refill(&mut self.open, self.jobs.len().div_ceil(64), 0);
        (0..self.jobs.len()).for_each(|job| insert(&mut self.open, job));
    }

    pub fn len(&self) -> usize {
        self.jobs.len()
    }

    pub fn open_set(&self) -> &[u64] {
        &self.open
    }

    /// Most urgent first.
    #[inline]
    pub fn open(&self) -> impl Iterator<Item = (usize, &Job)> {
        members(&self.open).map(|job| (job, &self.jobs[job]))
    }

    pub fn close(&mut self, job: usize) {
        remove(&mut self.open, job);
        let (first, end) = self.jobs[job].successors;
        for &(_, later) in &self.arcs[first as usize..end as usize] {
            self.jobs[later as usize].open_predecessors -= 1;
        }
    }

    pub fn reopen(&mut self, job: usize) {
        insert(&mut self.open, job);
        let (first, end) = self.jobs[job].successors;
        for &(_, later) in &self.arcs[first as usize..end as usize] {
            self.jobs[later as usize].open_predecessors += 1;
        }
    }

    /// The greatest offset from which the open jobs, most urgent first, meet their deadlines after `work`.
    pub fn most_offset(&self, mut work: Time) -> Time {
        self.open().fold(FOREVER, |most, (_, job)| {
            work += job.duration;
            most.min(job.deadline - work)
        })
    }

    /// The earliest moment by which some open job can have both started, strictly, and ended.
    pub fn first_end(&self, now: Time) -> Time {
        let ready = self.open().filter(|(_, job)| job.is_ready());
        ready.map(|(_, job)| now.max(job.release) + job.duration.max(1)).min().unwrap_or(FOREVER)
    }

    /// Whether the open jobs can follow `state` in the sequence that their ids have in `order`.
    pub fn can_finish_as(&self, order: &[u32], state: State) -> bool {
        let (mut work, mut least, mut most) = (state.work, state.least_offset, state.most_offset_at_entry);
        let mut left = self.open.clone();
        for (index, job) in order.iter().filter_map(|&id| self.open().find(|(_, job)| job.id == id)) {
            remove(&mut left, index);
            least = least.max(job.release - work);
            work += job.duration;
            most = if self.may_idle { FOREVER } else { most }.min(job.deadline - work);
            let waits = self
                .arcs
                .iter()
                .any(|&(earlier, later)| later as usize == index && contains(&left, earlier as usize));
            if waits || least > most {
                return false;
            }
        }
        members(&left).next().is_none()
    }

    fn find_twins(&mut self) {
        self.scratch.clear();
        self.scratch.extend(0..self.jobs.len() as u32);
        self.scratch.sort_unstable_by_key(|&job| (self.jobs[job as usize].duration, job));
        let mut first = self.scratch[0];
        for &job in &self.scratch {
            if self.jobs[job as usize].duration != self.jobs[first as usize].duration
                || !Technique::Twins.is_on()
            {
                first = job;
            }
            self.jobs[job as usize].first_twin = first;
        }
    }

    fn link_precedences(&mut self, windows: &Windows) {
        for (job, rank) in self.jobs.iter().zip(0..) {
            self.scratch[job.id as usize] = rank;
        }
        let rank = |id: u32| self.scratch[id as usize];
        self.arcs.clear();
        self.arcs.extend(windows.arcs().map(|(earlier, later)| (rank(earlier), rank(later))));
        self.arcs.sort_unstable();
        for (&(earlier, later), index) in self.arcs.iter().zip(0..) {
            let job = &mut self.jobs[earlier as usize];
            job.successors = (if job.may_yield() { index } else { job.successors.0 }, index + 1);
            self.jobs[later as usize].open_predecessors += 1;
        }
    }
}
