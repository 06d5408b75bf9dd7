//! For each state on the path, the jobs that are not to come next: those that have failed there, and
//! those that are asleep.
//!
//! Once a released job has failed to come next, it *sleeps*: it is not tried further on until a job has run
//! that could not have been delayed by it. Until then it could be moved back to where it failed. So a gap's
//! subsets are enumerated, and not their permutations. Its less urgent twins sleep with it.

use super::job_set::{contains, insert, members};
use super::jobs::Jobs;
use crate::model::job::Time;
use crate::search::auto::structures::refill;
use crate::search::auto::technique::Technique;

#[derive(Default)]
pub struct Bars {
    words_per_set: usize,
    /// State after state.
    asleep: Vec<u64>,
    failed: Vec<u64>,
}

impl Bars {
    /// Begins with the root's empty sets.
    pub fn reset(&mut self, jobs: &Jobs) {
        self.words_per_set = jobs.open_set().len();
        refill(&mut self.asleep, self.words_per_set, 0);
        refill(&mut self.failed, self.words_per_set, 0);
    }

    #[inline]
    pub fn is_asleep(&self, job: usize) -> bool {
        contains(&self.asleep[self.top()..], job)
    }

    #[inline]
    pub fn allows(&self, job: usize) -> bool {
        !self.is_asleep(job) && !contains(&self.failed[self.top()..], job)
    }

    /// Enters a state whose job could be delayed by `slack`, which wakes the longer sleepers.
    pub fn enter(&mut self, jobs: &Jobs, slack: Time) {
        let (parent, child) = (self.top(), self.asleep.len());
        self.asleep.resize(child + self.words_per_set, 0);
        self.failed.resize(child + self.words_per_set, 0);
        let (above, asleep) = self.asleep.split_at_mut(child);
        for sleeper in members(&above[parent..]).filter(|&sleeper| jobs[sleeper].duration <= slack) {
            insert(asleep, sleeper);
        }
    }

    /// Returns to a parent at time `now`, in which `failed` is open again and has failed to come next.
    pub fn leave(&mut self, jobs: &Jobs, failed: usize, now: Time) {
        let child = self.top();
        self.asleep.truncate(child);
        self.failed.truncate(child);
        let parent = self.top();
        insert(&mut self.failed[parent..], failed);
        if jobs[failed].release <= now && Technique::Sleeping.is_on() {
            Technique::Sleeping.fired();
            insert(&mut self.asleep[parent..], failed);
            for (other, job) in jobs.open().filter(|&(other, _)| other > failed) {
                if job.first_twin == jobs[failed].first_twin
                    && job.may_yield()
                    && job.release <= now
                    && job.is_ready()
                {
                    insert(&mut self.asleep[parent..], other);
                }
            }
        }
    }

    /// Where the last state's sets begin.
    #[inline]
    fn top(&self) -> usize {
        self.asleep.len() - self.words_per_set
    }
}
