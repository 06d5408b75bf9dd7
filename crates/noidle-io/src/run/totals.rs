//! A plan's value in every goal. The jobs that are kept do not count.

use noidle::Time;
use noidle::plan::Goal;

use super::brief::Brief;
use crate::model::plant::Placed;

#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// `None` if every job is kept.
    pub lateness: Option<Time>,
    pub late_jobs: i128,
    pub tardiness: i128,
    pub changeovers: i128,
    pub pauses: usize,
}

impl Totals {
    pub fn new(brief: &Brief, slots: impl Iterator<Item = Placed>) -> Self {
        let mut totals = Self::default();
        for slot in slots.filter(|slot| !slot.is_kept) {
            let job = brief.instance.problem.job(slot.job);
            let delivered = slot.end + job.delivery;
            let lateness =
                if brief.has_due_dates { job.due.map(|due| delivered - due) } else { Some(delivered) };
            totals.lateness = totals.lateness.max(lateness);
            if let Some(due) = job.due.filter(|&due| delivered > due) {
                let weight = i128::from(brief.weight(slot.job));
                totals.late_jobs += weight;
                totals.tardiness = totals.tardiness.saturating_add(weight * i128::from(delivered - due));
            }
            totals.changeovers += i128::from(slot.changeover);
            totals.pauses += usize::from(slot.follows_pause);
        }
        totals
    }

    pub fn of(&self, goal: Goal) -> Option<i128> {
        match goal {
            Goal::LateJobs => Some(self.late_jobs),
            Goal::Tardiness => Some(self.tardiness),
            Goal::Changeovers => Some(self.changeovers),
            _ => self.lateness.map(i128::from),
        }
    }
}
