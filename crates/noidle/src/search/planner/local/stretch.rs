//! Chooses the stretch of a plan that becomes an [excerpt](super::excerpt): one around a job that costs something.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::excerpt::singly;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

const BLAME_DRAWS: usize = 16;
/// The least and the most jobs that are rebatched at once, if there are so many. A weave keeps positions in 16 bits.
const SHORT_REBATCHING: usize = 4000;
pub(crate) const LONG_REBATCHING: usize = 16_000;
const REBATCHED_FOR_EACH_LATE_JOB: usize = 8;

/// About `wanted` adjacent groups of positions, in which the last of these goals may gain.
pub(super) fn choose_groups(
    machine: &Machine,
    plan: &Timed,
    goals: &[Goal],
    wanted: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Vec<Range<usize>> {
    let (count, blamed) = (plan.order.len(), blamed(machine, plan, goals[goals.len() - 1], random));
    if can_join_runs(machine, goals) && random.random_bool(0.7) {
        return runs_around(machine, plan, blamed, wanted, random);
    }
    // A job is also helped by a stretch that ends before it.
    let first =
        blamed.saturating_sub(random.random_range(..wanted * 5 / 4)).min(count.saturating_sub(wanted));
    singly(first..count.min(first + wanted))
}

/// The position of a random job that costs something in this goal.
pub(super) fn blamed(machine: &Machine, plan: &Timed, goal: Goal, random: &mut Xoshiro256PlusPlus) -> usize {
    let is_to_blame = |&position: &usize| {
        let (item, end) = (&machine.items[plan.order[position] as usize], plan.free(machine, position + 1));
        match goal {
            Goal::Lateness => end - item.promise == plan.measures.lateness,
            Goal::LateJobs | Goal::Tardiness => end > item.due,
            Goal::Changeovers => true,
        }
    };
    // The next after a random place would favour the first of a cluster, so some are drawn outright.
    let count = plan.order.len();
    let draws: [_; BLAME_DRAWS] = std::array::from_fn(|_| random.random_range(..count));
    draws.into_iter().chain(draws[0]..count).chain(0..draws[0]).find(is_to_blame).unwrap_or(draws[0])
}

/// How many jobs of this run to rebatch. A short stretch sees too little of what it costs the late jobs beyond,
/// but a long one spends most of its work far from a small backlog.
pub(super) fn rebatched_extent(machine: &Machine, plan: &Timed, goal: Goal, run: Range<usize>) -> usize {
    if goal != Goal::Tardiness || run.len() <= SHORT_REBATCHING {
        return run.len().min(LONG_REBATCHING);
    }
    let wanted = REBATCHED_FOR_EACH_LATE_JOB * run.clone().filter(|&at| plan.is_late(machine, at)).count();
    wanted.clamp(SHORT_REBATCHING, LONG_REBATCHING).min(run.len())
}

/// Whether jobs of one family can be joined for the last of these goals: their due dates cannot.
pub(super) fn can_join_runs(machine: &Machine, goals: &[Goal]) -> bool {
    matches!(goals, [Goal::Changeovers] | [Goal::Lateness, Goal::Changeovers])
        && machine.calendar.is_always_open()
}

/// Changeovers alone depend on the runs of one family, so each is cut in two and the parts move as
/// wholes. One part is often a single job, which may serve as a way between two other families.
fn runs_around(
    machine: &Machine,
    plan: &Timed,
    middle: usize,
    wanted: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Vec<Range<usize>> {
    let family = |position: usize| machine.items[plan.order[position] as usize].family;
    let begins_run = |&position: &usize| {
        family(position - 1) != family(position) || plan.free(machine, position) < plan.begins[position]
    };
    let mut cuts: Vec<_> = (1..=middle).rev().filter(begins_run).chain([0]).take(wanted / 3).collect();
    cuts.reverse();
    cuts.extend((middle + 1..plan.order.len()).filter(begins_run).chain([plan.order.len()]).take(wanted / 3));
    let halves = cuts.windows(2).flat_map(|run| {
        let cut = if random.random() { run[0] + 1 } else { random.random_range(run[0]..run[1]) };
        [run[0]..cut, cut..run[1]]
    });
    halves.filter(|half| !half.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Book;
    use crate::search::planner::meter::Meter;
    use crate::search::planner::timing::quick_timing;
    use crate::{Job, Problem};

    #[test]
    fn a_rebatching_for_the_tardiness_grows_with_the_backlog_of_its_run() {
        let jobs = (0..20_000).map(|job| Job::new(0, 1, 0).with_due(if job < 3000 { 0 } else { 20_000 }));
        let machine = Machine::new(&Book::new(Problem::new(jobs).unwrap()), None).unwrap();
        let order: Vec<_> = (0..20_000).collect();
        let plan = quick_timing(&machine, &order, &[Goal::Tardiness], &mut Meter::unlimited()).unwrap();
        let extent = |goal, run| rebatched_extent(&machine, &plan, goal, run);
        let runs = [0..20_000, 2000..20_000, 2900..20_000, 0..5000, 0..100];
        assert_eq!(runs.map(|run| extent(Goal::Tardiness, run)), [16_000, 8000, 4000, 5000, 100]);
        assert_eq!(extent(Goal::Lateness, 2900..20_000), 16_000);
    }
}
