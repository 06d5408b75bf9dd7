//! What a plan is judged by.

use std::fmt;

use super::job::Time;

/// A measure of a plan that is to be as small as possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// The greatest `delivered - due`; with no due dates, the last delivery.
    Lateness,
    /// The sum of the weights of the jobs delivered after they are due.
    LateJobs,
    /// The sum of weight times time late.
    Tardiness,
    /// The total time of changeovers and set-ups.
    Changeovers,
}

impl Goal {
    /// Every goal.
    pub const ALL: &[Self] = &[Self::Lateness, Self::LateJobs, Self::Tardiness, Self::Changeovers];

    /// The goal of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|goal| goal.name() == name)
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lateness => "lateness",
            Self::LateJobs => "late-jobs",
            Self::Tardiness => "tardiness",
            Self::Changeovers => "changeovers",
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// A plan's value in every goal, and its pauses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measures {
    /// See [`Goal::Lateness`].
    pub lateness: Time,
    /// See [`Goal::LateJobs`].
    pub late_jobs: i64,
    /// See [`Goal::Tardiness`].
    pub tardiness: i64,
    /// See [`Goal::Changeovers`].
    pub changeovers: Time,
    /// The gaps between jobs that hold no closed time.
    pub pauses: usize,
}

/// The values of some goals, most important first, and then zeros. The lesser is the better.
pub(crate) type Score = [i64; Goal::ALL.len()];

impl Measures {
    /// The value in this goal.
    #[inline]
    pub fn of(&self, goal: Goal) -> i64 {
        match goal {
            Goal::Lateness => self.lateness,
            Goal::LateJobs => self.late_jobs,
            Goal::Tardiness => self.tardiness,
            Goal::Changeovers => self.changeovers,
        }
    }

    #[inline]
    pub(crate) fn score(&self, goals: &[Goal]) -> Score {
        std::array::from_fn(|rank| goals.get(rank).map_or(0, |&goal| self.of(goal)))
    }
}
