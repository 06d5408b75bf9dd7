//! The jobs as they seem to each sweep: their dates are stricter where they have been broken.

use super::reel::{Load, Reel};
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::held::restated;
use crate::search::planner::local::recipe::{Scales, between};
use crate::search::planner::machine::Item;
use crate::search::planner::standing::Standing;

/// A margin grows by this share of each breach, up to so many jobs' lengths, and keeps this share if there is none.
const REPROOF: f64 = 0.5;
const WIDEST_MARGIN: f64 = 20.0;
const KEPT: f64 = 0.88;
/// A release that is still broken in the end delays its whole run. So deadlines seem sooner by so many jobs' lengths.
const SAFETY: f64 = 1.0;
/// While the lateness is pressed, the limit is one that first this share of the jobs breaks, and at last so many. The
/// goal after it then counts for so little.
const FOCUS: (f64, f64) = (0.25, 2.5);
const LATER_GOAL: f64 = 0.2;
/// Where the changeovers are the goal, a unit of them costs as much as the delay of so many late jobs.
const TOLL: f64 = 60.0;

pub(super) struct Dates {
    /// By job, with the origin. Deadlines hold the earlier goals.
    items: Vec<Item>,
    /// By job: those of its release and its deadline.
    margins: Vec<[Time; 2]>,
    scales: Scales,
    safety: Time,
    pub goal: Goal,
    /// Whether a job costs the same however late it is.
    pub counts_late_jobs: bool,
    /// The cost of a unit of changeover.
    pub toll: f64,
}

impl Dates {
    /// For the goal of this rank. The changeovers cannot be among those before it.
    pub fn new(standing: &Standing, rank: usize, scales: Scales) -> Self {
        let Standing { machine, goals, .. } = *standing;
        let mut items = machine.items.clone();
        let goal = goals[rank];
        let counts_late_jobs = goals.get(rank + usize::from(goal == Goal::Lateness)) == Some(&Goal::LateJobs);
        if let Some(best) = &standing.best {
            for (position, &job) in best.order.iter().enumerate() {
                items[job as usize] = restated(machine, best, position, Goal::Tardiness, &goals[..rank]);
            }
        }
        let toll = if goal == Goal::Changeovers && standing.best.is_some() { TOLL } else { 0.0 };
        if toll > 0.0 {
            items.iter_mut().for_each(|item| (item.weight, item.due) = (0, item.deadline));
        }
        let (margins, safety) = (vec![[0; 2]; items.len()], (SAFETY * scales.job) as Time);
        Self { margins, items, scales, safety, goal, counts_late_jobs, toll }
    }

    /// An excerpt is never delayed, so it needs no safety. If its last job is an anchor, a spring alone holds that.
    pub fn of_excerpt(mut self, is_anchored: bool) -> Self {
        if is_anchored && let [.., anchor, _origin] = &mut self.items[..] {
            (anchor.release, anchor.deadline) = (-FAR, FAR);
        }
        Self { safety: 0, ..self }
    }

    /// By job, with the origin, under a limit on the lateness.
    pub fn loads(&self, lateness: Option<Time>) -> impl Iterator<Item = Load> {
        let unit = self.scales.weight / if self.goal == Goal::Lateness { LATER_GOAL } else { 1.0 };
        self.items.iter().zip(&self.margins).map(move |(item, [for_release, for_deadline])| {
            let deadline = item.deadline - self.safety - for_deadline;
            let seeming = Item { release: item.release + for_release, deadline, ..*item };
            Load::new(&Item { deadline: seeming.latest_end(lateness), ..seeming }, unit)
        })
    }

    /// Gives a reel its loads for the sweep after this share of a cooling.
    pub fn impose(&self, reel: &mut Reel, progress: f64) {
        let lateness = (self.goal == Goal::Lateness).then(|| self.limit(reel, progress)).flatten();
        reel.loads.iter_mut().zip(self.loads(lateness)).for_each(|(load, new)| *load = new);
    }

    /// After a sweep.
    pub fn revise(&mut self, reel: &Reel) {
        let revised = |margin: Time, breach: Time| match breach {
            1.. => {
                (margin as f64 + REPROOF * breach as f64).min(WIDEST_MARGIN * self.scales.job).ceil() as Time
            }
            _ => (KEPT * margin as f64) as Time,
        };
        for (&job, &end) in reel.jobs().iter().zip(&reel.ends[1..]) {
            let (item, [for_release, for_deadline]) = (&self.items[job as usize], self.margins[job as usize]);
            self.margins[job as usize] = [
                revised(for_release, item.release + item.duration - end),
                revised(for_deadline, end - item.deadline),
            ];
        }
    }

    fn limit(&self, reel: &Reel, progress: f64) -> Option<Time> {
        let promised = reel.jobs().iter().map(|&job| self.items[job as usize].promise).zip(&reel.ends[1..]);
        let mut rooms: Vec<_> =
            promised.filter(|&(promise, _)| promise < FAR).map(|(promise, end)| promise - end).collect();
        let beyond = between(progress, FOCUS.0 * rooms.len() as f64, FOCUS.1) as usize;
        let place = beyond.min(rooms.len().checked_sub(1)?);
        Some(-*rooms.select_nth_unstable(place).1)
    }
}
