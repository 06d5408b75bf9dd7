//! The time that the machine needs between two jobs.

use std::sync::Arc;

use super::job::Time;

/// Stands in a table for a succession that is forbidden.
pub(crate) const NEVER: Time = Time::MIN;

/// Each job's family, the time from one family to the next, and each job's own set-up.
///
/// It is checked when it is given to [`Book::with_changeovers`](crate::plan::Book::with_changeovers).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Changeovers {
    pub(crate) families: Vec<usize>,
    pub(crate) family_count: usize,
    pub(crate) matrix: Option<Arc<[Option<Time>]>>,
    pub(crate) first: Option<Vec<Option<Time>>>,
    pub(crate) setups: Option<Vec<Time>>,
}

impl Changeovers {
    /// Gives each job a family below `family_count`. All times are zero.
    pub fn new(families: Vec<usize>, family_count: usize) -> Self {
        Self { families, family_count, matrix: None, first: None, setups: None }
    }

    /// The time from each family to each, row by row. `None` forbids that succession.
    #[must_use]
    pub fn with_matrix(self, matrix: Vec<Option<Time>>) -> Self {
        Self { matrix: Some(matrix.into()), ..self }
    }

    /// For each family, the time before it on a machine that has run nothing. `None` forbids it to be first.
    #[must_use]
    pub fn with_first(self, first: Vec<Option<Time>>) -> Self {
        Self { first: Some(first), ..self }
    }

    /// For each job, a time that is added if it is the first or follows another family.
    #[must_use]
    pub fn with_setups(self, setups: Vec<Time>) -> Self {
        Self { setups: Some(setups), ..self }
    }

    /// The family of the job at this index.
    pub fn family(&self, job: usize) -> usize {
        self.families[job]
    }

    /// The number of families, some of which may have no job.
    pub fn family_count(&self) -> usize {
        self.family_count
    }

    /// Whether any times were given between families, or before the first.
    pub fn has_matrix(&self) -> bool {
        self.matrix.is_some() || self.first.is_some()
    }

    /// The time from one family, or from nothing, to another, without set-ups. `None` if it is forbidden.
    pub fn between(&self, from: Option<usize>, to: usize) -> Option<Time> {
        match from {
            Some(from) => {
                self.matrix.as_ref().map_or(Some(0), |matrix| matrix[from * self.family_count + to])
            }
            None => self.first.as_ref().map_or(Some(0), |first| first[to]),
        }
    }

    /// The set-up of the job at this index.
    pub fn setup(&self, job: usize) -> Time {
        self.setups.as_ref().map_or(0, |setups| setups[job])
    }

    /// The whole changeover before a job.
    pub(crate) fn before(&self, from: Option<usize>, job: usize) -> Option<Time> {
        let family = self.family(job);
        Some(self.between(from, family)? + if from == Some(family) { 0 } else { self.setup(job) })
    }

    /// Every entry of the matrix and of the first row, as `(from, to, time)`.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (Option<usize>, usize, Option<Time>)> + '_ {
        let count = self.family_count;
        let first = self.first.iter().flatten().enumerate().map(|(to, &time)| (None, to, time));
        let rows = self.matrix.iter().flat_map(move |matrix| matrix.chunks(count).enumerate());
        first.chain(
            rows.flat_map(|(from, row)| {
                row.iter().enumerate().map(move |(to, &time)| (Some(from), to, time))
            }),
        )
    }
}
