//! Looks ahead to the next narrow cut: the work up to it must be a sum that the open jobs reach.
//!
//! If no subset does, the state fails. Otherwise the subset becomes a *plan*, whose jobs are tried first,
//! and no more sums are needed while the search follows it. Sleepers that nothing can wake in time are
//! left out of the sums, since they cannot run before the cut.

use super::bars::Bars;
use super::job_set::{contains, insert};
use super::jobs::{Job, Jobs};
use super::state::State;
use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Meter};
use crate::search::auto::propagate::cuts::Cut;
use crate::search::auto::structures::refill;
use crate::search::auto::structures::subset_sum::SubsetSum;
use crate::search::auto::technique::Technique;

#[derive(Default)]
pub struct Outlook {
    cuts: Vec<Cut>,
    /// A cut is narrow if the longest job could not hide in it.
    longest: Time,
    /// The jobs that fill the gap up to `planned_cut`, while the search follows that plan.
    plan: Vec<u64>,
    planned_cut: Option<usize>,
    sums: SubsetSum,
    candidates: Vec<usize>,
    durations: Vec<Time>,
    /// The work spent on sums.
    pub steps: u64,
}

impl Outlook {
    pub fn reset(&mut self, jobs: &Jobs, cuts: &[Cut], longest: Time) {
        cuts.clone_into(&mut self.cuts);
        refill(&mut self.plan, jobs.open_set().len(), 0);
        (self.longest, self.planned_cut, self.steps) = (longest, None, 0);
    }

    /// Whether running this job next agrees with the plan, if there is one.
    #[inline]
    pub fn favours(&self, job: usize) -> bool {
        self.planned_cut.is_none() || contains(&self.plan, job)
    }

    pub fn drop_plan(&mut self) {
        self.planned_cut = None;
    }

    /// Makes a plan for the next narrow cut, unless there is one or the sums rule out any.
    pub fn can_reach_next_cut(
        &mut self,
        state: State,
        jobs: &Jobs,
        bars: &Bars,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        // How much later than now the work before a cut may begin.
        let play =
            |cut: &Cut| if jobs.may_idle { cut.most_offset } else { state.most_offset } - state.least_offset;
        let is_narrow = |cut: &Cut| cut.latest - cut.earliest + play(cut) < self.longest;
        let ahead = self.cuts.partition_point(|cut| cut.earliest <= state.now());
        let next = (ahead..self.cuts.len()).find(|&index| is_narrow(&self.cuts[index]));
        if next.is_some() && next == self.planned_cut {
            return Ok(true);
        }
        self.planned_cut = None;
        let Some(cut) = next.map(|index| self.cuts[index]).filter(|_| Technique::FillSums.is_on()) else {
            return Ok(true);
        };
        let Some(now) = self.gather(state.now(), cut, jobs, bars) else { return Ok(false) };
        let left = meter.left();
        let filled = self.sums.fill(&self.durations, cut.earliest - now, cut.latest - now, meter)?;
        self.steps += left - meter.left();
        if now + filled.at_most + play(&cut) < cut.earliest {
            Technique::FillSums.fired();
            return Ok(false);
        }
        self.sums.chosen().iter().for_each(|&chosen| insert(&mut self.plan, self.candidates[chosen]));
        self.planned_cut = next;
        Ok(true)
    }

    /// Plans the jobs that must run before the cut, and lists those that may. Returns when the first would
    /// end, or `None` if they cannot all run.
    fn gather(&mut self, mut now: Time, cut: Cut, jobs: &Jobs, bars: &Bars) -> Option<Time> {
        let goes_before = |(_, job): &(usize, &Job)| job.release < cut.earliest;
        // Only a job due before the cut can wake a sleeper in time.
        let sleepers_may_wake =
            jobs.open().find(goes_before).is_some_and(|(_, job)| job.deadline < cut.latest);
        self.plan.fill(0);
        self.candidates.clear();
        self.durations.clear();
        for (index, job) in jobs.open().filter(goes_before) {
            let may_run =
                (sleepers_may_wake || !bars.is_asleep(index)) && job.release + job.duration <= cut.latest;
            if job.deadline - job.duration < cut.earliest {
                if !may_run {
                    return None;
                }
                now += job.duration;
                insert(&mut self.plan, index);
            } else if may_run {
                self.candidates.push(index);
                self.durations.push(job.duration);
            }
        }
        (now <= cut.latest).then_some(now)
    }
}
