//! Which jobs are worth running next.
//!
//! Its predecessors in [`Windows`](super::windows::Windows) must have run. And no job waits while
//! another could be done in that time, if that other can leave its later place without harm: it is
//! removable, changeovers are not counted, and the gap that it leaves cannot be a pause too many.

use super::job_set::{are_disjoint, members};
use super::question::Question;
use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::label::Label;

#[derive(Default)]
pub(super) struct Candidates {
    /// The jobs whose predecessors have all run.
    ready: Vec<usize>,
    /// The two latest releases of the jobs that are left, with their jobs.
    latest_releases: [(Time, usize); 2],
    /// Each with its changeover.
    pub chosen: Vec<(usize, Time)>,
}

impl Candidates {
    #[inline]
    pub fn list(&mut self, question: &Question, left: &[u64]) {
        self.ready.clear();
        self.ready.extend(members(left).filter(|&job| are_disjoint(question.windows.before(job), left)));
        self.latest_releases = [(-FAR, 0); 2];
        if question.machine.pauses.is_some() {
            for job in members(left) {
                let ([latest, second], release) =
                    (self.latest_releases, (question.machine.items[job].release, job));
                self.latest_releases = [latest.max(release), second.max(latest.min(release))];
            }
        }
    }

    /// The time from which no job that is left after `job` waits for its release.
    #[inline]
    pub fn settled_after(&self, job: usize) -> Time {
        self.latest_releases[usize::from(self.latest_releases[0].1 == job)].0
    }

    #[inline]
    pub fn choose(&mut self, question: &Question, last: usize, label: &Label) {
        let Question { machine, aim, reach, .. } = question;
        let changeovers = self
            .ready
            .iter()
            .map(|&job| (job, machine.changeover(&machine.items[last], &machine.items[job])));
        self.chosen.clear();
        self.chosen.extend(changeovers.filter(|&(_, changeover)| changeover >= 0));
        if label.first < self.latest_releases[0].0 || (aim.changeovers.is_some() && machine.has_changeovers) {
            return;
        }
        let place =
            |&(job, changeover): &(usize, Time)| machine.place(&machine.items[job], changeover, label.first);
        let fillers = self
            .chosen
            .iter()
            .filter(|&&(job, _)| reach.is_removable[job] && machine.items[job].duration > 0);
        if let Some((end, filler)) =
            fillers.map(|choice| (place(choice).end, &machine.items[choice.0])).min_by_key(|filler| filler.0)
        {
            self.chosen.retain(|choice| {
                let onward = machine.changeover(filler, &machine.items[choice.0]);
                onward < 0 || end + onward > place(choice).start
            });
        }
    }
}
