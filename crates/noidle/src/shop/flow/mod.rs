//! The permutation flow shop in which any of the machines may be forbidden to idle.
//!
//! Each thread runs an iterated greedy, and the first also runs the exact search. They work in
//! rounds of a fixed amount of work and share their best order only between rounds, so a run
//! repeats exactly unless the clock ends it.

mod descent;
mod exact;
mod greedy;
mod i_blocks;
mod insertion;
mod johnson;
mod lanes;
mod pair_kernel;
mod segments;
#[cfg(test)]
mod tests;
pub(super) mod timetable;

use std::ops::ControlFlow;
use std::time::Duration;

use self::exact::Exact;
use self::greedy::{Candidate, Greedy};
use self::segments::Segments;
use self::timetable::Timetable;
use super::{Shop, ShopError};
use crate::search::limits::Monitor;
use crate::{Limits, Progress, Status, Stop, Time};

/// Rounds grow from a tenth of a millisecond, for shops that are proved at once, to some milliseconds.
const FIRST_ROUND: u64 = 1 << 15;
const LONGEST_ROUND: u64 = 1 << 22;
const MOST_THREADS: usize = 256;

/// How to solve a flow shop. By default: one thread and seed 0.
///
/// With no limit on time or iterations, it gets 3 ms for each operation, but from 3 to 30 s.
#[derive(Clone, Debug, Default)]
pub struct FlowOptions {
    limits: Limits,
    threads: usize,
    seed: u64,
    skips_by_i_blocks: bool,
}

impl FlowOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// When to stop. The node limit counts iterations of each thread's iterated greedy.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// How many threads search.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The seed of the random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether to skip the moves that the machine pairs' i-blocks rule out. Off by default,
    /// since the test costs as much time as it saves.
    #[must_use]
    pub fn i_blocks(self, skips_by_i_blocks: bool) -> Self {
        Self { skips_by_i_blocks, ..self }
    }
}

/// The result of [`solve_flow_shop`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlowOutcome {
    /// [`Status::Optimal`] exactly when the makespan equals the bound, or else [`Status::Feasible`].
    pub status: Status,
    /// The best order found, with its times.
    pub timetable: Timetable,
    /// No order has a smaller makespan.
    pub lower_bound: Time,
    /// Why the search ended.
    pub stop: Stop,
    /// Iterations of the iterated greedy, over all threads.
    pub iterations: u64,
    /// How long the search took.
    pub elapsed: Duration,
    /// The time limit that was applied because no limit was given.
    pub default_time_limit: Option<Duration>,
}

/// Minimises the makespan, until that is proved or a limit is reached.
///
/// `on_progress` is called as by [`Solver::solve_with_progress`](crate::Solver::solve_with_progress).
pub fn solve_flow_shop(
    shop: &Shop,
    options: &FlowOptions,
    mut on_progress: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<FlowOutcome, ShopError> {
    shop.check_flow_shop()?;
    let mut limits = options.limits.clone();
    let operations = (shop.job_count() * shop.modes().len()) as u64;
    let default_time_limit = Duration::from_millis((3 * operations).clamp(3_000, 30_000));
    let default_time_limit = (limits.time.is_none() && limits.nodes.is_none()).then_some(default_time_limit);
    limits.time = limits.time.or(default_time_limit);
    let mut monitor = Monitor::new(&limits, Some(&mut on_progress));
    let segments = Segments::new(shop);
    let steps_per_pair = 16 * segments.job_count;
    let mut lower_bound = johnson::johnson_bound(shop, &segments, || monitor.spend(steps_per_pair).is_err());
    let greedy = |thread: u64| Greedy::new(&segments, options.seed ^ thread << 48, options.skips_by_i_blocks);
    let mut leader = greedy(0);
    leader.construct(&mut monitor);
    let mut helpers: Vec<_> =
        (1..options.threads.min(MOST_THREADS) as u64).map(|thread| (greedy(thread), 0)).collect();
    let mut exact = (segments.job_count <= exact::MOST_JOBS).then(|| Exact::new(&segments));
    let (mut best, mut steps, mut ending) = (leader.best.clone(), FIRST_ROUND, Ok(()));
    loop {
        let proved = exact.as_ref().and_then(|exact| exact.lower_bound(&best));
        lower_bound = lower_bound.max(proved.map_or(0, |cost| cost + segments.constant));
        monitor.improved(Some(best.cost + segments.constant), Some(lower_bound));
        if lower_bound >= best.cost + segments.constant || ending.is_err() {
            break;
        }
        let left = limits.left_after(monitor.elapsed());
        ending = std::thread::scope(|scope| {
            for (helper, iterations) in &mut helpers {
                helper.adopt(&best);
                let limits = left.clone().nodes(limits.nodes.map(|limit| limit.saturating_sub(*iterations)));
                if limits.nodes != Some(0) {
                    scope.spawn(move || {
                        let mut monitor = Monitor::new(&limits, None);
                        // The leader meets the same limits, and reports them.
                        let _ = iterate(helper, steps, &mut monitor);
                        *iterations += monitor.nodes();
                    });
                }
            }
            leader.adopt(&best);
            let mut steps = steps;
            if let Some(exact) = &mut exact {
                let share = steps * exact_share(&segments, monitor.nodes()) / 100;
                exact.resume(&mut best, share, &mut monitor)?;
                steps -= share;
            }
            iterate(&mut leader, steps, &mut monitor)
        });
        let found = std::iter::once(&leader)
            .chain(helpers.iter().map(|(helper, _)| helper))
            .map(|greedy| &greedy.best);
        if let Some(better) = found.filter(|found| found.cost < best.cost).min_by_key(|found| found.cost) {
            best.clone_from(better);
        }
        steps = (steps + steps / 2).min(LONGEST_ROUND);
    }
    let iterations = monitor.nodes() + helpers.iter().map(|(_, iterations)| iterations).sum::<u64>();
    let timetable = checked_timetable(shop, &segments, &best, lower_bound)?;
    let (status, stop) = match ending {
        Err(stop) if lower_bound < timetable.makespan() => (Status::Feasible, stop),
        _ => (Status::Optimal, Stop::Completed),
    };
    Ok(FlowOutcome {
        status,
        timetable,
        lower_bound,
        stop,
        iterations,
        elapsed: monitor.elapsed(),
        default_time_limit,
    })
}

fn iterate(greedy: &mut Greedy, steps: u64, monitor: &mut Monitor) -> Result<(), Stop> {
    let pause_at = monitor.work() + steps;
    while monitor.work() < pause_at {
        monitor.visit_node()?;
        greedy.iterate(monitor)?;
    }
    Ok(())
}

/// The exact search's per cent of the first thread's work. It grows once the greedy search has had
/// its chance, and more where the exact one may finish.
fn exact_share(shop: &Segments, iterations: u64) -> u64 {
    match shop.job_count {
        jobs if iterations < 50 * jobs as u64 => 12,
        ..=30 => 80,
        _ => 30,
    }
}

/// Times the order anew, by code that shares nothing with the searches.
fn checked_timetable(
    shop: &Shop,
    segments: &Segments,
    best: &Candidate,
    bound: Time,
) -> Result<Timetable, ShopError> {
    let timetable = Timetable::new(shop, best.order.iter().map(|&job| job as usize).collect())?;
    let agrees = timetable.makespan() == best.cost + segments.constant && bound <= timetable.makespan();
    agrees.then_some(timetable).ok_or(ShopError::FailedCheck)
}
