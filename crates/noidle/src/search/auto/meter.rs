//! Budgets counted in work, so that what the engine tries next never depends on the clock.

use crate::search::limits::{Monitor, Stop};

/// Why an attempt ended without a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// There is none: this is a proof.
    Refuted,
    /// The budget ran out.
    Undecided,
    /// The caller's limit was reached.
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub(super) type Attempt<T = ()> = Result<T, Halt>;

pub(super) fn require(holds: bool) -> Attempt {
    if holds { Ok(()) } else { Err(Halt::Refuted) }
}

/// Turns a spent budget into `None`, for attempts whose refutation carries over to the caller.
pub(super) fn if_decided<T>(attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Err(Halt::Undecided) => Ok(None),
        decided => decided.map(Some),
    }
}

/// The outcome of a search under assumptions that may be false: what it found, or nothing. It has no room
/// for a refutation, so none can be passed on as a proof.
pub(super) type Guess<T> = Result<Option<T>, Stop>;

pub(super) fn guess<T>(attempt: Attempt<T>) -> Guess<T> {
    match attempt {
        Ok(found) => Ok(Some(found)),
        Err(Halt::Refuted | Halt::Undecided) => Ok(None),
        Err(Halt::Stopped(stop)) => Err(stop),
    }
}

pub(super) struct Meter<'m, 'a> {
    monitor: &'m mut Monitor<'a>,
    until: u64,
}

impl<'m, 'a> Meter<'m, 'a> {
    pub fn unlimited(monitor: &'m mut Monitor<'a>) -> Self {
        Self { monitor, until: u64::MAX }
    }

    /// A meter for at most `steps` of what is left of this one.
    pub fn share(&mut self, steps: u64) -> Meter<'_, 'a> {
        Meter { until: self.until.min(self.monitor.work().saturating_add(steps)), monitor: self.monitor }
    }

    pub fn left(&self) -> u64 {
        self.until.saturating_sub(self.monitor.work())
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Attempt {
        self.monitor.spend(steps).map_err(Halt::Stopped)?;
        if self.monitor.work() > self.until { Err(Halt::Undecided) } else { Ok(()) }
    }

    #[inline]
    pub fn visit_node(&mut self) -> Attempt {
        self.monitor.visit_node().map_err(Halt::Stopped)
    }
}
