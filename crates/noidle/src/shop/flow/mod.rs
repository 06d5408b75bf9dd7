//! The permutation flow shop in which any of the machines may be forbidden to idle.

mod candidate;
mod crew;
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

use self::candidate::Candidate;
use self::crew::Crew;
use self::greedy::Greedy;
use self::segments::Segments;
use self::timetable::Timetable;
use super::model::{Shop, ShopError};
use crate::model::job::Time;
use crate::search::limits::{Limits, Monitor, Progress, Stop};
use crate::search::outcome::Status;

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
    let helpers = (1..options.threads.min(MOST_THREADS) as u64).map(greedy);
    let mut crew = Crew::new(&segments, greedy(0), helpers, lower_bound - segments.constant, &mut monitor);
    let mut ending = Ok(());
    loop {
        let makespan = crew.best.cost + segments.constant;
        lower_bound = lower_bound.max(crew.lower_bound().map_or(0, |cost| cost + segments.constant));
        monitor.improved(Some(makespan), Some(lower_bound));
        if lower_bound >= makespan || ending.is_err() {
            break;
        }
        ending = crew.run_round(&limits, &mut monitor);
    }
    let iterations = monitor.nodes() + crew.helpers_iterations();
    let timetable = checked_timetable(shop, &segments, &crew.best, lower_bound)?;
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
