//! Lower bounds on a shop's makespan, from one machine or one group of machines at a time.
//!
//! An operation cannot start before the least work ahead of it on its route, and is followed by the
//! least work behind it. Those are a release and a delivery, so the operations fixed to a machine
//! form a one-machine problem whose optimum no schedule of the shop can beat.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Instant;

use super::model::{Choices, Shop, ShopError};
use crate::bound::preemptive_bound;
use crate::model::job::Time;
use crate::model::problem::{Mode, Problem};
use crate::search::limits::{Limits, Progress, Stop};
use crate::search::options::Options;
use crate::search::outcome::Status;
use crate::search::solver::Solver;

/// Only this many groups are bounded, which keeps the cost linear in the size of the shop.
const MOST_GROUPS: usize = 1024;

/// The bound from the operations that only one machine can do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MachineBound {
    /// How many there are.
    pub operations: usize,
    /// The sum of their times.
    pub load: Time,
    /// The mode in which they were solved. A machine that may not idle is still solved with idling
    /// if it can take other operations, since those could fill its gaps.
    pub mode: Mode,
    /// Their preemptive bound; 0 if there are none.
    pub preemptive_bound: Time,
    /// Their optimum or, if `is_exact` is false, the bound on it that was proved within the limits.
    pub lower_bound: Time,
    /// Whether the one-machine problem was solved to the end.
    pub is_exact: bool,
}

/// The bound from the operations that only the machines of a group can do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupBound {
    /// The machines' indices.
    pub machines: Vec<usize>,
    /// Their least load, shared evenly, with the least time before and after it.
    pub lower_bound: Time,
}

/// What gives a shop its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bottleneck {
    /// The machine at this index.
    Machine(usize),
    /// [`ShopBound::group`].
    Group,
    /// The route of the job at this index.
    Job(usize),
}

/// No schedule of the shop ends before `lower_bound`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShopBound {
    /// The greatest of all the bounds.
    pub lower_bound: Time,
    /// The same, with each machine's preemptive bound in place of its optimum.
    pub preemptive_bound: Time,
    /// Where the greatest is reached.
    pub bottleneck: Bottleneck,
    /// Each machine's bound.
    pub machines: Vec<MachineBound>,
    /// The group with the greatest bound, if any operation has a choice of machines.
    pub group: Option<GroupBound>,
    /// Why the work ended.
    pub stop: Stop,
}

/// An operation at its quickest.
#[derive(Clone, Copy)]
struct Operation<'a> {
    choices: &'a Choices,
    head: Time,
    time: Time,
    tail: Time,
}

/// Bounds the makespan. A time limit is shared among the machines; a node limit holds for each.
pub fn bound_shop(
    shop: &Shop,
    limits: &Limits,
    mut on_progress: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<ShopBound, ShopError> {
    let began = Instant::now();
    let operations = operations(shop);
    let mut fixed = vec![Vec::new(); shop.modes().len()];
    let mut modes = shop.modes().to_vec();
    for operation in &operations {
        match operation.choices {
            &[(machine, _)] => fixed[machine].push((operation.head, operation.time, operation.tail)),
            choices => choices.iter().for_each(|&(machine, _)| modes[machine] = Mode::AllowIdle),
        }
    }
    let group = best_group(shop, &operations);
    let route_length = |job: usize| shop.route(job).map(least_time).sum::<Time>();
    let longest_job = (0..shop.job_count()).rev().max_by_key(|&job| route_length(job)).unwrap_or(0);
    let (bottleneck, lower_bound) = match &group {
        Some(group) if group.lower_bound > route_length(longest_job) => {
            (Bottleneck::Group, group.lower_bound)
        }
        _ => (Bottleneck::Job(longest_job), route_length(longest_job)),
    };
    let mut bound = ShopBound {
        lower_bound,
        preemptive_bound: lower_bound,
        bottleneck,
        machines: Vec::new(),
        group,
        stop: Stop::Completed,
    };
    let mut solver = Solver::new();
    for (machine, (jobs, &mode)) in fixed.iter().zip(&modes).enumerate() {
        let mut row = MachineBound {
            operations: jobs.len(),
            load: 0,
            mode,
            preemptive_bound: 0,
            lower_bound: 0,
            is_exact: true,
        };
        if !jobs.is_empty() {
            let problem = Problem::new(jobs.iter().copied()).map_err(|_| ShopError::FailedCheck)?;
            let mut limits = limits.left_after(began.elapsed());
            limits.time = limits.time.map(|left| left / (modes.len() - machine) as u32);
            let report = |progress: &Progress| {
                let lower_bound = progress.lower_bound.max(Some(bound.lower_bound));
                let flow = on_progress(&Progress {
                    elapsed: began.elapsed(),
                    objective: None,
                    lower_bound,
                    ..*progress
                });
                if bound.stop == Stop::Interrupted { ControlFlow::Break(()) } else { flow }
            };
            let outcome =
                solver.solve_with_progress(&problem, &Options::new().mode(mode).limits(limits), report);
            let outcome = outcome.map_err(|_| ShopError::FailedCheck)?;
            (row.load, row.preemptive_bound) = (problem.total_work(), preemptive_bound(&problem, mode));
            (row.lower_bound, row.is_exact) =
                (outcome.lower_bound().unwrap_or(0), outcome.status() == Status::Optimal);
            if !row.is_exact {
                bound.stop = outcome.stop();
            }
        }
        let names_a_machine = matches!(bound.bottleneck, Bottleneck::Machine(_));
        if row.lower_bound > bound.lower_bound || (row.lower_bound == bound.lower_bound && !names_a_machine) {
            (bound.bottleneck, bound.lower_bound) = (Bottleneck::Machine(machine), row.lower_bound);
        }
        bound.preemptive_bound = bound.preemptive_bound.max(row.preemptive_bound);
        bound.machines.push(row);
    }
    Ok(bound)
}

fn least_time(choices: &Choices) -> Time {
    choices.iter().map(|&(_, time)| time).min().unwrap_or(0)
}

fn operations(shop: &Shop) -> Vec<Operation<'_>> {
    let mut operations = Vec::new();
    for job in 0..shop.job_count() {
        let (mut head, mut tail) = (0, shop.route(job).map(least_time).sum::<Time>());
        for choices in shop.route(job) {
            let time = least_time(choices);
            tail -= time;
            operations.push(Operation { choices, head, time, tail });
            head += time;
        }
    }
    operations
}

/// Tries all the machines, and the sets among which some operation chooses, the most loaded first.
fn best_group(shop: &Shop, operations: &[Operation]) -> Option<GroupBound> {
    let mut loads: BTreeMap<Vec<usize>, Time> = BTreeMap::new();
    for operation in operations.iter().filter(|operation| operation.choices.len() > 1) {
        *loads.entry(sorted_set(operation.choices.iter())).or_default() += operation.time;
    }
    if loads.is_empty() {
        return None;
    }
    loads.insert(sorted_set(operations.iter().flat_map(|operation| operation.choices)), Time::MAX);
    let mut groups: Vec<_> = loads.into_iter().collect();
    groups.sort_by_key(|(machines, load)| -load / machines.len() as Time);
    let bounded = groups.into_iter().take(MOST_GROUPS).map(|(machines, _)| {
        let mut is_member = vec![false; shop.modes().len()];
        machines.iter().for_each(|&machine| is_member[machine] = true);
        let inside =
            operations.iter().filter(|operation| operation.choices.iter().all(|choice| is_member[choice.0]));
        GroupBound { lower_bound: shared_load_bound(inside, machines.len()), machines }
    });
    bounded.min_by_key(|group| -group.lower_bound)
}

fn sorted_set<'a>(choices: impl Iterator<Item = &'a (usize, Time)>) -> Vec<usize> {
    let machines: std::collections::BTreeSet<usize> = choices.map(|&(machine, _)| machine).collect();
    machines.into_iter().collect()
}

/// Each machine that is used waits for some operation's head and is followed by some operation's
/// tail. How many are used is not known, so the least over all counts is taken.
fn shared_load_bound<'a>(
    operations: impl Iterator<Item = &'a Operation<'a>> + Clone,
    machines: usize,
) -> Time {
    let sorted = |time: fn(&Operation) -> Time| {
        let mut times: Vec<Time> = operations.clone().map(time).collect();
        times.sort_unstable();
        times
    };
    let mut total: i128 = operations.clone().map(|operation| i128::from(operation.time)).sum();
    let ends = sorted(|operation| operation.head).into_iter().zip(sorted(|operation| operation.tail));
    let bounds = ends.zip(1..=machines as i128).map(|((head, tail), used)| {
        total += i128::from(head + tail);
        ((total + used - 1) / used) as Time
    });
    bounds.min().unwrap_or(0)
}
