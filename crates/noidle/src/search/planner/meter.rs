//! Shares of work. Searches take turns by work, never by the clock, so a run can be repeated.

use std::time::Instant;

use crate::search::limits::{Limits, Stop};

/// Steps between looks at the clock.
const POLL_INTERVAL: u64 = 1 << 16;

/// Whether a search may go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Allowance {
    Left,
    /// Its turn is over, but it should finish what cannot be taken up again.
    Spent,
    /// The caller's limit was reached.
    Stopped,
}

impl Allowance {
    pub fn is_left(self) -> bool {
        self == Self::Left
    }

    pub fn is_stopped(self) -> bool {
        self == Self::Stopped
    }
}

/// Counts one thread's work, in steps of about a nanosecond, and its nodes.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    limits: Limits,
    began: Instant,
    work: u64,
    turn_ends: u64,
    next_poll: u64,
    nodes: u64,
    stop: Option<Stop>,
}

impl Meter {
    pub fn new(limits: Limits, began: Instant) -> Self {
        Self { limits, began, work: 0, turn_ends: u64::MAX, next_poll: 0, nodes: 0, stop: None }
    }

    pub fn unlimited() -> Self {
        Self::new(Limits::new(), Instant::now())
    }

    /// A meter for the `index`th of `count` threads, with its share of the nodes that are left.
    pub fn share(&self, index: usize, count: usize) -> Self {
        let left = self.limits().nodes.map(|left| (left + (count - 1 - index) as u64) / count as u64);
        Self::new(self.limits.clone().nodes(left), self.began)
    }

    /// Takes over what a share has counted.
    pub fn absorb(&mut self, share: &Self) {
        self.work += share.work;
        self.stop = self.stop.or(share.stop.filter(|&stop| stop != Stop::NodeLimit));
        self.count_nodes(share.nodes);
    }

    pub fn begin_turn(&mut self, steps: u64) {
        self.turn_ends = self.work.saturating_add(steps);
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Allowance {
        self.work += steps as u64;
        if self.work >= self.next_poll {
            self.poll();
        }
        match self.stop {
            Some(_) => Allowance::Stopped,
            None if self.work >= self.turn_ends => Allowance::Spent,
            None => Allowance::Left,
        }
    }

    /// Whether another node may be visited in this turn.
    #[inline]
    pub fn may_go_on(&mut self) -> bool {
        self.count_nodes(0);
        self.spend(0).is_left()
    }

    #[inline]
    pub fn count_nodes(&mut self, nodes: u64) {
        self.nodes += nodes;
        if self.limits.nodes.is_some_and(|limit| self.nodes >= limit) {
            self.halt(Stop::NodeLimit);
        }
    }

    pub fn halt(&mut self, stop: Stop) {
        self.stop.get_or_insert(stop);
    }

    /// Looks at the clock, and says why the search must stop if it must.
    pub fn poll(&mut self) -> Option<Stop> {
        self.next_poll = self.work + POLL_INTERVAL;
        self.stop = self.stop.or_else(|| self.limits.reached(|| self.began.elapsed()));
        self.stop
    }

    /// What is left of the caller's limits.
    pub fn limits(&self) -> Limits {
        let nodes = self.limits.nodes.map(|limit| limit.saturating_sub(self.nodes));
        self.limits.left_after(self.began.elapsed()).nodes(nodes)
    }

    /// Why the search had to stop, as far as has been noticed.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    pub fn began(&self) -> Instant {
        self.began
    }
}
