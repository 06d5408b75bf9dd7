//! Each job's earliest start and latest end under an aim, and the jobs that may be assumed to precede it.
//!
//! Two kinds of order are added to the given precedences, in O(n²) a round:
//! - *Forced.* If one job cannot be reached in time after another, it comes before it in every plan.
//! - *Chosen.* If two jobs can change places without harm whenever they are in the wrong order, some
//!   best plan has them in the right one. Each exchange removes inversions of one fixed ranking, so
//!   all such pairs can be in the right order at once.

use super::job_set::{contains, members, toggle, words_for};
use super::reach::Reach;
use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::aim::Aim;
use crate::search::planner::bound::working_time::least_begin;
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;

const MOST_ROUNDS: usize = 6;

pub(super) struct Windows {
    pub earliest_start: Vec<Time>,
    pub latest_end: Vec<Time>,
    words: usize,
    /// For each job, the set of those that precede it.
    before: Vec<u64>,
}

impl Windows {
    /// `None` if no plan meets the aim.
    pub fn new(
        machine: &Machine,
        aim: &Aim,
        entries: &Entries,
        reach: &Reach,
        meter: &mut Meter,
    ) -> Option<Self> {
        let (count, words) = (machine.job_count(), words_for(machine.job_count()));
        let lift = least_begin(machine, entries);
        let mut windows = Self {
            earliest_start: (0..count).map(|job| entries.earliest_start(machine, job).max(lift)).collect(),
            latest_end: machine.jobs().iter().map(|item| aim.latest_end(item)).collect(),
            words,
            before: vec![0; count * words],
        };
        for job in 0..count {
            for &earlier in machine.precedences.predecessors(job) {
                windows.require(earlier as usize, job);
            }
        }
        for _ in 0..MOST_ROUNDS {
            if !windows.tighten(machine, reach, meter)? {
                break;
            }
        }
        if !meter.spend(4 * count * count).is_stopped() {
            windows.choose_orders(machine, aim);
        }
        Some(windows)
    }

    #[inline]
    pub fn before(&self, job: usize) -> &[u64] {
        &self.before[job * self.words..][..self.words]
    }

    fn require(&mut self, earlier: usize, later: usize) {
        if !contains(self.before(later), earlier) {
            toggle(&mut self.before[later * self.words..], earlier);
        }
    }

    /// Finds forced orders and narrows the windows by them. Returns whether any window changed.
    fn tighten(&mut self, machine: &Machine, reach: &Reach, meter: &mut Meter) -> Option<bool> {
        let jobs = machine.jobs();
        let old = (self.earliest_start.clone(), self.latest_end.clone());
        let ends: Vec<_> =
            jobs.iter().zip(&old.0).map(|(item, &start)| machine.place(item, 0, start).end).collect();
        if ends.iter().zip(&old.1).any(|(end, latest)| end > latest) {
            return None;
        }
        for later in 0..jobs.len() {
            if meter.spend(4 * jobs.len()).is_stopped() {
                return Some(false);
            }
            for earlier in (0..jobs.len()).filter(|&earlier| earlier != later) {
                let gap = reach.between(later, earlier);
                if gap >= FAR || ends[later] + gap + jobs[earlier].duration > old.1[earlier] {
                    self.require(earlier, later);
                }
            }
            for earlier in members(&self.before[later * self.words..][..self.words]) {
                let gap = reach.between(earlier, later);
                if gap >= FAR || contains(self.before(earlier), later) {
                    return None;
                }
                self.earliest_start[later] = self.earliest_start[later].max(ends[earlier] + gap);
                if old.1[later] < FAR {
                    self.latest_end[earlier] =
                        self.latest_end[earlier].min(old.1[later] - jobs[later].duration - gap);
                }
            }
        }
        Some((&self.earliest_start, &self.latest_end) != (&old.0, &old.1))
    }

    /// Two jobs with the same changeovers and no precedences can change places if the earlier one is
    /// then no worse placed in any respect. If they are equally long no other job moves. If nothing
    /// waits for a release or a closing, the shorter may go first: the jobs between only gain.
    fn choose_orders(&mut self, machine: &Machine, aim: &Aim) {
        let jobs = machine.jobs();
        let never_waits =
            machine.calendar.is_always_open() && jobs.iter().all(|item| item.release <= machine.begins);
        let is_free = |&job: &usize| {
            machine.precedences.predecessors(job).is_empty() && machine.precedences.successors(job).is_empty()
        };
        let facts = |job: usize| {
            let item = &jobs[job];
            let (due, weight) = if aim.counts_due_dates() { (item.due, item.weight) } else { (0, 0) };
            [item.duration, item.release.max(machine.begins), aim.latest_end(item), due, -weight]
        };
        let kind = |job: usize| {
            (machine.has_changeovers.then_some((jobs[job].family, jobs[job].setup)), jobs[job].rule as u8)
        };
        let mut ranked: Vec<_> =
            (0..jobs.len()).filter(is_free).map(|job| (kind(job), facts(job), job)).collect();
        ranked.sort_unstable();
        for (index, (kind, first, earlier)) in ranked.iter().enumerate() {
            for (_, second, later) in ranked[index + 1..].iter().take_while(|other| other.0 == *kind) {
                // A job that is due sooner may be late in both places, where the other is late in one.
                let keeps_count = aim.late_jobs.is_none() || first[3] == second[3];
                if (never_waits || first[0] == second[0])
                    && keeps_count
                    && first.iter().zip(second).all(|(one, other)| one <= other)
                {
                    self.require(*earlier, *later);
                }
            }
        }
    }
}
