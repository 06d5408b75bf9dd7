//! The whole problem, sorted once and numbered by urgency, from which each target's windows are copied.

use super::propagate::follow_precedences_and_lift;
use super::structures::key_sort::KeySort;
use super::structures::{gcd, invert};
use super::threads::Threads;
use super::windows::{FOREVER, Windows};
use crate::bound::lift::earliest_start;
use crate::model::critical_path::longest_path;
use crate::model::job::{Task, Time};
use crate::model::problem::{Mode, Problem};
use crate::search::incumbent::Incumbent;

/// From this many jobs on, the memory for sorting is given back, and not kept for the next problem.
const LARGE: usize = 1 << 18;

#[derive(Default)]
pub(super) struct Root {
    /// The windows for a target of zero, so that a job's lateness is its share of the objective.
    windows: Windows,
    /// The problem's index of each job here, and the reverse.
    index_of: Vec<u32>,
    number_of: Vec<u32>,
    /// The latest end that each job's hard deadline allows; empty if there are none.
    latest_ends: Vec<Time>,
    /// Divides every time of the problem, and so its optimum. The engine counts in these units.
    unit: Time,
    worst_objective: Time,
    by_release: KeySort,
    by_tail: KeySort,
}

impl Root {
    pub fn load(&mut self, problem: &Problem, mode: Mode, threads: Threads) {
        let (tasks, precedences) = (problem.tasks(), problem.precedences());
        let Self { windows, index_of, number_of, by_release, by_tail, .. } = self;
        let (least_tail, most_tail) = tasks
            .iter()
            .fold((FOREVER, -FOREVER), |(least, most), task| (least.min(task.tail), most.max(task.tail)));
        let unit = common_unit(tasks);
        let in_units = |time: Time| if unit == 1 { time } else { time.div_euclid(unit) };
        let sort_by_release = || {
            let order = by_release.sort(tasks.iter().map(|task| task.release));
            let arrivals =
                order.iter().map(|&index| (tasks[index as usize].release, tasks[index as usize].duration));
            earliest_start(arrivals)
        };
        let number_jobs = || {
            if precedences.is_empty() {
                by_tail.sort(tasks.iter().map(|task| -task.tail)).clone_into(index_of);
            } else {
                precedences.topological().clone_into(index_of);
            }
            invert(index_of, number_of);
            windows.reset(mode, 0, in_units(-least_tail));
            let numbered = index_of.iter().map(|&index| tasks[index as usize]);
            windows.extend(
                numbered.map(|task| (in_units(task.release), in_units(task.duration), in_units(-task.tail))),
            );
        };
        let ((), gapless_start) = threads.join(number_jobs, sort_by_release);
        let by_release = by_release.order();

        let latest_release = tasks[by_release[tasks.len() - 1] as usize].release;
        (self.unit, self.worst_objective) =
            (unit, in_units(latest_release + problem.total_work() + most_tail));
        let number = |&index: &u32| number_of[index as usize];
        if precedences.is_empty() {
            windows.finish_sorted(by_release.iter().map(number), in_units(gapless_start));
        } else {
            let predecessors = |later: &u32| precedences.predecessors(*later as usize).iter();
            let arcs = precedences
                .topological()
                .iter()
                .flat_map(|later| predecessors(later).map(move |earlier| (number(earlier), number(later))));
            windows.finish(arcs, by_release.iter().map(number));
        }
        follow_precedences_and_lift(windows);

        if tasks.len() >= LARGE {
            (self.by_release, self.by_tail, self.number_of) = Default::default();
        }

        self.latest_ends.clear();
        if problem.has_deadlines() {
            let jobs = self.index_of.iter().map(|&index| problem.job(index as usize));
            self.latest_ends.extend(
                jobs.map(|job| job.deadline.map_or(FOREVER, |deadline| in_units(deadline - job.delivery))),
            );
        }
    }

    /// The windows for a target of zero, without the hard deadlines.
    pub fn windows(&self) -> &Windows {
        &self.windows
    }

    /// The targets that are neither refuted nor met.
    pub fn open_targets(&self, best: &Incumbent) -> (Time, Time) {
        let bound = best.lower_bound().expect("the root gives a bound");
        (
            bound / self.unit,
            best.objective().map_or(self.worst_objective, |objective| objective / self.unit - 1),
        )
    }

    /// The number here of a small problem's job at `index`.
    #[cfg(test)]
    pub fn number_of(&self, index: usize) -> u32 {
        self.number_of[index]
    }

    pub fn has_deadlines(&self) -> bool {
        !self.latest_ends.is_empty()
    }

    pub fn prove(&self, bound: Time, best: &mut Incumbent) {
        best.prove(bound * self.unit);
    }

    /// Sets the windows within which the objective is at most `target` and the deadlines are met.
    pub fn windows_for(&self, target: Time, windows: &mut Windows) {
        windows.copy_from(&self.windows, target);
        windows.mirrored(|mirror| {
            self.latest_ends.iter().zip(0..).for_each(|(&end, job)| mirror.raise_head(job, -end));
        });
    }

    /// Hands in an order that obeys the precedences, if it meets the hard deadlines.
    pub fn offer(&self, order: &[u32], best: &mut Incumbent) {
        let objective = self.lateness(order, |job| self.windows.deadline(job));
        self.offer_with_objective(objective, order, best);
    }

    /// Hands in an order that meets a target. If that is the bound, the order need not be timed.
    pub fn offer_meeting(&self, target: Time, order: &[u32], best: &mut Incumbent) {
        if target == self.open_targets(best).0 {
            self.offer_with_objective(target, order, best);
        } else {
            self.offer(order, best);
        }
    }

    pub fn offer_with_objective(&self, objective: Time, order: &[u32], best: &mut Incumbent) {
        if self.latest_ends.is_empty() || self.lateness(order, |job| self.latest_ends[job as usize]) <= 0 {
            best.offer(objective * self.unit, order.iter().map(|&job| self.index_of[job as usize]));
        }
    }

    fn lateness(&self, order: &[u32], deadline: impl Fn(u32) -> Time) -> Time {
        let windows = &self.windows;
        let task = |&job: &u32| Task {
            release: windows.release(job),
            duration: windows.duration(job),
            tail: -deadline(job),
        };
        longest_path(order.iter().map(task), windows.mode()).0
    }
}

fn common_unit(tasks: &[Task]) -> Time {
    let mut unit = 0;
    for task in tasks {
        unit = [task.release, task.duration, task.tail.abs()]
            .into_iter()
            .fold(unit, |unit, time| gcd(time, unit));
        if unit == 1 {
            break;
        }
    }
    unit.max(1)
}
