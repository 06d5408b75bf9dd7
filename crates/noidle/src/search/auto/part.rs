//! A smaller problem cut out of the whole, and the way back to the whole's jobs.

use super::windows::Windows;
use crate::model::job::Time;
use crate::model::problem::Mode;

const OUTSIDE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Part {
    pub windows: Windows,
    /// The whole's jobs that are in the part. Each job of the part stands for a run of them.
    members: Vec<u32>,
    /// Where each job's run begins in `members`, and where the last ends.
    runs: Vec<usize>,
    /// For each of the whole's jobs, the part's job; kept only if there are precedences.
    job_of: Vec<u32>,
}

impl Part {
    pub fn reset(&mut self, mode: Mode, start: Time, end: Time) {
        self.windows.reset(mode, start, end);
        self.members.clear();
        self.runs.clear();
        self.runs.push(0);
    }

    /// Adds one job for a run of the whole's jobs. They must be added after their predecessors.
    pub fn push(&mut self, run: &[u32], release: Time, duration: Time, deadline: Time) {
        self.windows.push(release, duration, deadline);
        self.members.extend_from_slice(run);
        self.runs.push(self.members.len());
    }

    /// Ends the building, and copies the precedences between the part's jobs.
    pub fn finish(&mut self, whole: &Windows) {
        let jobs = self.windows.jobs();
        if whole.arc_count() == 0 {
            return self.windows.finish(std::iter::empty(), jobs);
        }
        self.job_of.resize(whole.len(), OUTSIDE);
        for (run, job) in self.runs.windows(2).zip(0..) {
            self.members[run[0]..run[1]].iter().for_each(|&member| self.job_of[member as usize] = job);
        }
        let job_of = |member: u32| self.job_of[member as usize];
        let pairs = self
            .members
            .iter()
            .flat_map(|&member| whole.linked_jobs(member).map(move |other| (job_of(member), job_of(other))));
        let inside = pairs.filter(|&(job, other)| other != OUTSIDE && other != job);
        // Mirrored time reverses each arc. Either way it must point forwards, which `finish` asserts.
        let oriented = |(job, other)| if whole.is_mirrored() { (job, other) } else { (other, job) };
        self.windows.finish(inside.map(oriented), jobs);
        self.members.iter().for_each(|&member| self.job_of[member as usize] = OUTSIDE);
    }

    /// The whole's jobs for which a job of the part stands.
    pub fn run(&self, job: u32) -> &[u32] {
        &self.members[self.runs[job as usize]..self.runs[job as usize + 1]]
    }
}
