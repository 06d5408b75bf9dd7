//! What the jobs that are left must still cost.

use super::job_set::{are_disjoint, members};
use super::question::Question;
use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::label::Label;

/// Totals over the jobs that are left, kept up to date in O(1) for each job that is run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rest {
    pub duration: Time,
    /// The least changeovers, with the entry into each family but the present one.
    pub least_changeovers: Time,
    pub most_changeovers: Time,
    /// By relaxation.
    pub prizes: [f64; 3],
}

/// Scratch space for the rules.
pub(super) struct Outlook {
    /// By family: the last scan that met one of its jobs.
    met: Vec<u64>,
    scans: u64,
}

impl Rest {
    pub fn whole(question: &Question) -> Self {
        let Question { machine, entries, relaxations, .. } = question;
        Self {
            duration: machine.jobs().iter().map(|item| item.duration).sum(),
            least_changeovers: entries.least.iter().chain(&entries.extra).sum(),
            most_changeovers: entries.most.iter().sum(),
            prizes: std::array::from_fn(|index| {
                relaxations.get(index).map_or(0.0, |relaxation| relaxation.lagrangian.prizes.iter().sum())
            }),
        }
    }

    /// The totals once `job` has followed `last`. `left` no longer holds either.
    #[inline]
    pub fn after(self, question: &Question, last: usize, job: usize, left: &[u64]) -> Rest {
        let (Question { machine, entries, .. }, mut rest) = (question, self);
        let (from, to) = (&machine.items[last], &machine.items[job]);
        rest.duration -= to.duration;
        rest.least_changeovers -= entries.least[job];
        rest.most_changeovers -= entries.most[job];
        if last == machine.origin() || from.family != to.family {
            rest.least_changeovers -= entries.extra[to.family as usize];
            if last != machine.origin() && !are_disjoint(question.kin(last), left) {
                rest.least_changeovers += entries.extra[from.family as usize];
            }
        }
        for (prizes, relaxation) in rest.prizes.iter_mut().zip(&question.relaxations) {
            *prizes -= relaxation.lagrangian.prizes[job];
        }
        rest
    }
}

impl Outlook {
    pub fn new(question: &Question) -> Self {
        let count = question.reach.family_count;
        Self { met: vec![0; count], scans: 0 }
    }

    /// Whether every job that is left can meet its deadline: each alone, and all in order of deadline.
    #[inline]
    pub fn meets_deadlines(
        &mut self,
        question: &Question,
        free: Time,
        last: usize,
        left: &[u64],
        rest: &Rest,
    ) -> bool {
        let Question { machine, entries, reach, windows, latest_on_clock, .. } = question;
        self.scans += 1;
        self.met[reach.families[last]] = self.scans;
        let mut done = question.clock.worked(free);
        let all_done = done + rest.duration + rest.least_changeovers;
        for job in members(left) {
            let item = &machine.items[job];
            let is_new = std::mem::replace(&mut self.met[reach.families[job]], self.scans) != self.scans;
            done += item.duration
                + entries.least[job]
                + if is_new { entries.extra[item.family as usize] } else { 0 };
            if done > latest_on_clock[job]
                || free + reach.between(last, job) + item.duration > windows.latest_end[job]
            {
                return false;
            }
            if latest_on_clock[job] >= FAR || latest_on_clock[job] - all_done > rest.most_changeovers {
                break;
            }
        }
        true
    }
}

/// With no pause to spare and no closing ahead, the last run goes on to the end of the plan. No plan
/// ends before `least_last_end`, so the ends that are too early for that are dropped.
#[inline]
pub(super) fn lifted(question: &Question, label: Label, rest: &Rest) -> Option<Label> {
    let machine = &question.machine;
    let earliest = question.least_last_end - rest.duration - rest.most_changeovers;
    if earliest <= label.first
        || machine.pauses != Some(label.pauses as usize)
        || machine.calendar.next_closed(label.first) < FAR
    {
        return Some(label);
    }
    (earliest <= label.last).then(|| label.delayed_to(earliest, &question.aim))
}

/// Bounds on the whole of each sum, in O(1).
#[inline]
pub(super) fn quick_bounds(
    question: &Question,
    label: &Label,
    last: usize,
    left: &[u64],
    rest: &Rest,
) -> Option<[f64; 3]> {
    let mut sums = label.sums;
    if let Some(place) = question.aim.changeovers {
        sums[place] += rest.least_changeovers;
    }
    if !question.aim.admits(&sums) {
        return None;
    }
    let mut bounds = sums.map(rounded_down);
    for (relaxation, prizes) in question.relaxations.iter().zip(rest.prizes) {
        let spent = relaxation.place.map_or(0.0, |place| rounded_down(label.sums[place]));
        let bound =
            spent + prizes + relaxation.lagrangian.cheapest_path(&question.machine, label.first, last, left);
        if bound > question.cap(relaxation.place) {
            return None;
        }
        if let Some(place) = relaxation.place {
            bounds[place] = bounds[place].max(bound);
        }
    }
    Some(bounds)
}

/// Raises the bounds by the jobs that are late even if they run next. Such a job can be taken out of
/// a relaxation that has no changeovers, and then counts for its own cost if that is above its prize.
#[inline]
pub(super) fn with_late_jobs(
    question: &Question,
    mut bounds: [f64; 3],
    label: &Label,
    last: usize,
    left: &[u64],
    rest: &Rest,
) -> Option<[f64; 3]> {
    let Question { machine, aim, reach, relaxations, .. } = question;
    for (place, counts_time) in [(aim.late_jobs, false), (aim.tardiness, true)] {
        let Some(place) = place else { continue };
        let index = relaxations
            .iter()
            .position(|relaxation| relaxation.place == Some(place) && relaxation.lagrangian.has_one_kind());
        let (mut sum, mut surplus) = (label.sums[place], 0.0);
        for job in members(left) {
            let item = &machine.items[job];
            let end = (label.first + reach.between(last, job)).max(question.windows.earliest_start[job])
                + item.duration;
            if end > item.due {
                let cost = item.weight * if counts_time { end.min(machine.horizon) - item.due } else { 1 };
                sum += cost;
                surplus += index.map_or(0.0, |index| {
                    (rounded_down(cost) - relaxations[index].lagrangian.prizes[job]).max(0.0)
                });
            }
        }
        let relaxed = index.map_or(0.0, |index| {
            let path = relaxations[index].lagrangian.cheapest_path(machine, label.first, last, left);
            rounded_down(label.sums[place]) + rest.prizes[index] + path + surplus
        });
        if sum > aim.caps[place] || relaxed > question.cap(Some(place)) {
            return None;
        }
        bounds[place] = bounds[place].max(rounded_down(sum)).max(relaxed);
    }
    Some(bounds)
}

/// A float that is no greater, with room for the rounding of a few additions.
#[inline]
fn rounded_down(value: i64) -> f64 {
    value as f64 * (1.0 - 1e-12)
}
