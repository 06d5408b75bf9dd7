//! Chooses the job to try next. It may come next only if all more urgent ones still fit after it.
//!
//! - **Most urgent first.** If the most urgent open job is released, moving it to the front delays
//!   only jobs that still end by its deadline. It is the only child.
//! - **No needless waiting.** The machine never waits for a job while another could run and end.
//! - **Twins.** Of two jobs of equal duration, the more urgent goes first once it is released:
//!   swapping them harms neither.

use super::bars::Bars;
use super::job_set::{contains, insert};
use super::jobs::Jobs;
use super::outlook::Outlook;
use super::state::State;
use crate::model::job::Time;
use crate::search::auto::structures::refill;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::FOREVER;

#[derive(Clone, Copy)]
pub struct Child {
    pub job: usize,
    /// The greatest offset at which it can run.
    pub most_offset: Time,
}

#[derive(Default)]
pub struct Children {
    /// The first twins of the released jobs passed so far.
    twins_seen: Vec<u64>,
}

impl Children {
    /// Of the children not yet tried, the most urgent among those that are released and planned, or failing
    /// that released, or failing that planned.
    pub fn next(&mut self, state: State, jobs: &Jobs, bars: &Bars, outlook: &Outlook) -> Option<Child> {
        refill(&mut self.twins_seen, jobs.open_set().len(), 0);
        let now = state.now();
        // `room` is the greatest offset from which the more urgent jobs meet their deadlines.
        let (mut work, mut room, mut first_end) = (state.work, FOREVER, None);
        let mut best = None;
        for (place, (index, job)) in jobs.open().enumerate() {
            let child = Child { job: index, most_offset: state.most_offset.min(room - job.duration) };
            work += job.duration;
            room = room.min(job.deadline - work);
            if !job.is_ready() {
                continue;
            }
            let (is_released, follows_twin) =
                (job.release <= now, contains(&self.twins_seen, job.first_twin as usize));
            if is_released {
                insert(&mut self.twins_seen, job.first_twin as usize);
            }
            let is_allowed =
                state.least_offset.max(job.release - state.work) <= child.most_offset && bars.allows(index);
            if place == 0 && is_released {
                return is_allowed.then_some(child);
            }
            if !is_allowed {
                continue;
            }
            if follows_twin && job.may_yield() {
                Technique::Twins.fired();
                continue;
            }
            let waits_needlessly = jobs.may_idle
                && !is_released
                && job.release >= *first_end.get_or_insert_with(|| jobs.first_end(now));
            if waits_needlessly {
                continue;
            }
            let preference = (is_released, outlook.favours(index));
            if preference == (true, true) {
                return Some(child);
            }
            if best.is_none_or(|(best, _)| preference > best) {
                best = Some((preference, child));
            }
        }
        best.map(|(_, child)| child)
    }
}
