//! A smaller problem cut out of the whole, and the way back to the whole's jobs.

use super::windows::Windows;
use crate::model::job::Time;
use crate::model::problem::Mode;

const OUTSIDE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Part {
    pub windows: Windows,
    /// For each of the part's jobs, the whole's.
    members: Vec<u32>,
    /// For each of the whole's jobs, the part's job; kept only if there are precedences.
    job_of: Vec<u32>,
}

impl Part {
    pub fn reset(&mut self, mode: Mode, start: Time, end: Time) {
        self.windows.reset(mode, start, end);
        self.members.clear();
    }

    /// Adds one of the whole's jobs, which must come after its predecessors.
    pub fn push(&mut self, member: u32, release: Time, duration: Time, deadline: Time) {
        self.windows.push(release, duration, deadline);
        self.members.push(member);
    }

    /// Ends the building, and copies the precedences between the part's jobs.
    pub fn finish(&mut self, whole: &Windows) {
        let jobs = self.windows.jobs();
        if whole.arc_count() == 0 {
            return self.windows.finish(std::iter::empty(), jobs);
        }
        self.job_of.resize(whole.len(), OUTSIDE);
        self.members.iter().zip(0..).for_each(|(&member, job)| self.job_of[member as usize] = job);
        let job_of = |member: u32| self.job_of[member as usize];
        let pairs = self
            .members
            .iter()
            .flat_map(|&member| whole.linked_jobs(member).map(move |other| (job_of(member), job_of(other))));
        let inside = pairs.filter(|&(_, other)| other != OUTSIDE);
        // Mirrored time reverses each arc. Either way it must point forwards, which `finish` asserts.
        let oriented = |(job, other)| if whole.is_mirrored() { (job, other) } else { (other, job) };
        self.windows.finish(inside.map(oriented), jobs);
        self.members.iter().for_each(|&member| self.job_of[member as usize] = OUTSIDE);
    }

    /// The whole's job that this job of the part is.
    pub fn member(&self, job: u32) -> u32 {
        self.members[job as usize]
    }
}
