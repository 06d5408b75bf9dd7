//! A job as the user states it, and as the searches see it.

/// A moment or a length of time, in a unit of the caller's choice.
pub type Time = i64;

/// The greatest magnitude of any time in a problem, and of the sum of its durations.
///
/// It leaves room for a sum of ninety such values, so no search can overflow.
pub const MAX_TIME: Time = 100_000_000_000_000_000;

/// A piece of work for the machine. It is delivered at `end + delivery`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Job {
    /// The earliest start.
    pub release: Time,
    /// Time on the machine. A job of no duration still takes a place in the order.
    pub duration: Time,
    /// Time from leaving the machine to being delivered.
    pub delivery: Time,
    /// When it should be delivered. If any job has one, the objective is the greatest lateness.
    pub due: Option<Time>,
    /// When it must be delivered.
    pub deadline: Option<Time>,
}

impl Job {
    /// A job with no due date and no deadline.
    pub const fn new(release: Time, duration: Time, delivery: Time) -> Self {
        Self { release, duration, delivery, due: None, deadline: None }
    }

    /// The same job with this due date.
    #[must_use]
    pub fn with_due(self, due: impl Into<Option<Time>>) -> Self {
        Self { due: due.into(), ..self }
    }

    /// The same job with this deadline.
    #[must_use]
    pub fn with_deadline(self, deadline: impl Into<Option<Time>>) -> Self {
        Self { deadline: deadline.into(), ..self }
    }
}

impl From<(Time, Time, Time)> for Job {
    fn from((release, duration, delivery): (Time, Time, Time)) -> Self {
        Self::new(release, duration, delivery)
    }
}

/// A job reduced to what the objective needs: the objective is the greatest `end + tail`.
///
/// The tail is the delivery time, less the due date if there is one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Task {
    pub release: Time,
    pub duration: Time,
    pub tail: Time,
}
