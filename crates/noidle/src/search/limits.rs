//! When a search must stop, and how it reports on the way.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Time;

/// Steps of work between looks at the clock: some tens of microseconds.
const POLL_INTERVAL: u64 = 1 << 13;
/// The longest silence between two progress reports.
const REPORT_INTERVAL: Duration = Duration::from_millis(20);

/// What may cut a search short. By default nothing does.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub(crate) time: Option<Duration>,
    pub(crate) nodes: Option<u64>,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    /// Steps of work, for a search that is one part of another. It ends like the limit on nodes.
    pub(crate) work: Option<u64>,
}

impl Limits {
    /// No limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this long.
    #[must_use]
    pub fn time(self, time: impl Into<Option<Duration>>) -> Self {
        Self { time: time.into(), ..self }
    }

    /// Stops after this many nodes. The first node is always visited.
    #[must_use]
    pub fn nodes(self, nodes: impl Into<Option<u64>>) -> Self {
        Self { nodes: nodes.into(), ..self }
    }

    /// Stops once another thread or a signal handler sets this flag.
    #[must_use]
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// The limit on time, if there is one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time
    }

    /// The same limits, less time that has been used.
    #[must_use]
    pub fn left_after(&self, used: Duration) -> Self {
        self.clone().time(self.time.map(|time| time.saturating_sub(used)))
    }

    /// The limit, other than that on nodes, that is reached after this long.
    pub(crate) fn reached(&self, elapsed: impl FnOnce() -> Duration) -> Option<Stop> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stop::Interrupted);
        }
        self.time.is_some_and(|limit| elapsed() >= limit).then_some(Stop::TimeLimit)
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It ran to its end.
    Completed,
    /// It reached [`Limits::time`].
    TimeLimit,
    /// It reached [`Limits::nodes`].
    NodeLimit,
    /// [`Limits::interrupt`] was set, or the progress callback asked to stop.
    Interrupted,
}

/// The state of a running search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Time since the search began.
    pub elapsed: Duration,
    /// Nodes visited.
    pub nodes: u64,
    /// The objective of the best schedule so far.
    pub objective: Option<Time>,
    /// No schedule is better than this.
    pub lower_bound: Option<Time>,
}

pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// Counts a search's nodes and work, enforces its limits, and carries its reports to the caller.
pub(crate) struct Monitor<'a> {
    limits: &'a Limits,
    observer: Option<Observer<'a>>,
    began: Instant,
    /// `elapsed` is that of the last report.
    progress: Progress,
    work: u64,
    next_poll: u64,
    stop: Option<Stop>,
}

impl<'a> Monitor<'a> {
    pub fn new(limits: &'a Limits, observer: Option<Observer<'a>>) -> Self {
        let progress = Progress { elapsed: Duration::ZERO, nodes: 0, objective: None, lower_bound: None };
        Self { limits, observer, began: Instant::now(), progress, work: 0, next_poll: 0, stop: None }
    }

    /// Counts a node that is about to be visited, unless the node limit forbids it.
    #[inline]
    pub fn visit_node(&mut self) -> Result<(), Stop> {
        if self.limits.nodes.is_some_and(|limit| self.progress.nodes >= limit.max(1)) {
            return Err(*self.stop.get_or_insert(Stop::NodeLimit));
        }
        self.progress.nodes += 1;
        Ok(())
    }

    /// Counts work in steps of a few nanoseconds, and now and then looks at the limits.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.work += steps as u64;
        if self.work >= self.next_poll { self.poll() } else { Ok(()) }
    }

    /// Announces a better schedule or bound.
    pub fn improved(&mut self, objective: Option<Time>, lower_bound: Option<Time>) {
        (self.progress.objective, self.progress.lower_bound) = (objective, lower_bound);
        self.report();
    }

    /// The steps spent so far. Unlike time, it is the same on every run.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn nodes(&self) -> u64 {
        self.progress.nodes
    }

    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    fn report(&mut self) {
        if let Some(observer) = &mut self.observer {
            self.progress.elapsed = self.began.elapsed();
            if observer(&self.progress).is_break() {
                self.stop.get_or_insert(Stop::Interrupted);
                self.next_poll = 0;
            }
        }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        if self.stop.is_none()
            && self.observer.is_some()
            && self.elapsed() >= self.progress.elapsed + REPORT_INTERVAL
        {
            self.report();
        }
        self.stop = self.stop.or_else(|| self.limits.reached(|| self.elapsed()));
        self.stop =
            self.stop.or(self.limits.work.filter(|&limit| self.work > limit).map(|_| Stop::NodeLimit));
        if let Some(stop) = self.stop {
            return Err(stop);
        }
        self.next_poll = self.work + POLL_INTERVAL;
        Ok(())
    }
}
