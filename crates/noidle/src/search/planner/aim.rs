//! One question for a dynamic program: the least sums, in order, with the lateness held.
//!
//! A greatest lateness is a deadline for every job. The other goals are sums over the jobs, so of
//! two beginnings that can go on alike, the one whose sums come first in order stays ahead.

use super::machine::Item;
use crate::model::goal::Goal;
use crate::model::job::Time;

/// The values of the goals that are sums, most important first, and then zeros.
pub(super) type Sums = [i64; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Aim {
    /// No job may be later than this.
    pub lateness: Option<Time>,
    /// Whether no job that has a weight may be late.
    pub is_punctual: bool,
    /// The place of each sum in [`Sums`], if it counts.
    pub late_jobs: Option<usize>,
    pub tardiness: Option<usize>,
    pub changeovers: Option<usize>,
    /// No sum may be greater than its entry.
    pub caps: Sums,
}

impl Aim {
    /// Counts the sums among these goals, and limits nothing but the deadlines.
    pub fn new(goals: &[Goal]) -> Self {
        let place =
            |sum: Goal| goals.iter().filter(|&&goal| goal != Goal::Lateness).position(|&goal| goal == sum);
        Self {
            lateness: None,
            is_punctual: false,
            late_jobs: place(Goal::LateJobs),
            tardiness: place(Goal::Tardiness),
            changeovers: place(Goal::Changeovers),
            caps: [i64::MAX; 3],
        }
    }

    /// Asks for a plan in which no goal exceeds its value.
    pub fn within(goals: &[Goal], values: &[i64]) -> Self {
        let mut aim = Self::new(goals);
        for (&goal, &value) in goals.iter().zip(values) {
            match aim.place(goal) {
                Some(place) => aim.caps[place] = value,
                None => aim.lateness = Some(value),
            }
        }
        // If either sum over the due dates is 0 then both are, and deadlines say the same more strongly.
        if [aim.late_jobs, aim.tardiness].iter().flatten().any(|&place| aim.caps[place] == 0) {
            (aim.is_punctual, aim.late_jobs, aim.tardiness) = (true, None, None);
        }
        aim
    }

    #[inline]
    pub fn latest_end(&self, item: &Item) -> Time {
        let latest = item.latest_end(self.lateness);
        if self.is_punctual && item.weight > 0 { latest.min(item.due) } else { latest }
    }

    pub fn place(&self, goal: Goal) -> Option<usize> {
        match goal {
            Goal::Lateness => None,
            Goal::LateJobs => self.late_jobs,
            Goal::Tardiness => self.tardiness,
            Goal::Changeovers => self.changeovers,
        }
    }

    /// The place of the last sum that counts.
    #[inline]
    pub fn focus(&self) -> Option<usize> {
        self.late_jobs.max(self.tardiness).max(self.changeovers)
    }

    #[inline]
    pub fn counts_due_dates(&self) -> bool {
        self.late_jobs.is_some() || self.tardiness.is_some()
    }

    #[inline]
    pub fn admits(&self, sums: &Sums) -> bool {
        sums.iter().zip(&self.caps).all(|(sum, cap)| sum <= cap)
    }
}
