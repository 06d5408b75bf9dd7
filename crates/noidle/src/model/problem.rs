//! A set of jobs, validated once so that no later arithmetic can overflow.

use std::fmt;

use super::job::{Job, MAX_TIME, Task, Time};
use super::precedence::Precedences;

/// The most jobs that a problem may hold.
pub const MAX_JOBS: usize = 100_000_000;

/// Whether the machine may stand still between jobs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Once started, the machine runs until the last job ends.
    #[default]
    NoIdle,
    /// The classic problem: the machine may wait between jobs.
    AllowIdle,
}

/// One of a job's times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// [`Job::release`]
    Release,
    /// [`Job::duration`]
    Duration,
    /// [`Job::delivery`]
    Delivery,
    /// [`Job::due`]
    Due,
    /// [`Job::deadline`]
    Deadline,
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Release => "release",
            Self::Duration => "duration",
            Self::Delivery => "delivery",
            Self::Due => "due",
            Self::Deadline => "deadline",
        })
    }
}

/// Why jobs do not make a problem. Jobs are given by index, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum ProblemError {
    #[error("there are no jobs")]
    NoJobs,
    #[error("there are more than {MAX_JOBS} jobs")]
    TooManyJobs,
    #[error("the job at index {job} has a negative {field}, {value}")]
    Negative { job: usize, field: Field, value: Time },
    #[error("the {field} of the job at index {job}, {value}, is beyond the limit of {MAX_TIME}")]
    TooLarge { job: usize, field: Field, value: Time },
    #[error("the durations up to the job at index {job} add up to more than {MAX_TIME}")]
    TooMuchWork { job: usize },
    #[error("a precedence names index {job}, which is no job")]
    UnknownJob { job: usize },
    /// Each of `jobs` must precede the next, and the last the first.
    #[error("the precedences form a cycle through the jobs at indices {jobs:?}")]
    Cycle { jobs: Vec<usize> },
}

/// What a job states beyond its task. Kept apart, so that plain problems do not pay for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Dates {
    delivery: Time,
    due: Option<Time>,
    deadline: Option<Time>,
}

/// The jobs of one machine. Jobs are known by their index, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    tasks: Vec<Task>,
    /// Empty unless some job has a due date or a deadline.
    dates: Vec<Dates>,
    precedences: Precedences,
    total_work: Time,
    has_due_dates: bool,
    has_deadlines: bool,
}

impl Problem {
    /// Builds a problem from [`Job`]s or `(release, duration, delivery)` tuples.
    pub fn new(jobs: impl IntoIterator<Item = impl Into<Job>>) -> Result<Self, ProblemError> {
        let empty = Self {
            tasks: Vec::new(),
            dates: Vec::new(),
            precedences: Precedences::default(),
            total_work: 0,
            has_due_dates: false,
            has_deadlines: false,
        };
        empty.refill(jobs)
    }

    /// As [`Problem::new`], reusing this problem's memory. Its jobs and precedences are dropped.
    pub fn refill(mut self, jobs: impl IntoIterator<Item = impl Into<Job>>) -> Result<Self, ProblemError> {
        let jobs = jobs.into_iter();
        self.tasks.clear();
        self.dates.clear();
        self.tasks.reserve(jobs.size_hint().0.min(MAX_JOBS));
        self.precedences = Precedences::default();
        (self.total_work, self.has_due_dates, self.has_deadlines) = (0, false, false);
        for job in jobs {
            self.push(job.into())?;
        }
        if self.tasks.is_empty() {
            return Err(ProblemError::NoJobs);
        }
        if self.has_due_dates {
            self.subtract_due_dates();
        }
        Ok(self)
    }

    /// Sets the `(earlier, later)` pairs in which the first job must end before the second starts.
    pub fn with_precedences(
        mut self,
        pairs: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, ProblemError> {
        let pairs: Vec<_> = pairs.into_iter().collect();
        if let Some(job) = pairs.iter().map(|pair| pair.0.max(pair.1)).find(|&job| job >= self.job_count()) {
            return Err(ProblemError::UnknownJob { job });
        }
        self.precedences =
            Precedences::new(self.job_count(), &pairs).map_err(|jobs| ProblemError::Cycle { jobs })?;
        Ok(self)
    }

    /// The number of jobs, at least one.
    pub fn job_count(&self) -> usize {
        self.tasks.len()
    }

    /// The job at this index.
    ///
    /// # Panics
    /// If the index is not below [`Problem::job_count`].
    #[inline]
    pub fn job(&self, index: usize) -> Job {
        let Task { release, duration, tail } = self.tasks[index];
        match self.dates.get(index) {
            Some(&Dates { delivery, due, deadline }) => Job { release, duration, delivery, due, deadline },
            None => Job::new(release, duration, tail),
        }
    }

    /// Every job, by index.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = Job> + Clone + '_ {
        (0..self.job_count()).map(|index| self.job(index))
    }

    /// The jobs that must end before this one starts.
    pub fn predecessors(&self, index: usize) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.precedences.predecessors(index).iter().map(|&job| job as usize)
    }

    /// The sum of the durations.
    pub fn total_work(&self) -> Time {
        self.total_work
    }

    /// Whether the objective is the greatest lateness, and not the time of the last delivery.
    pub fn has_due_dates(&self) -> bool {
        self.has_due_dates
    }

    /// Whether any job has a deadline.
    pub fn has_deadlines(&self) -> bool {
        self.has_deadlines
    }

    /// Whether any job must wait for another.
    pub fn has_precedences(&self) -> bool {
        !self.precedences.is_empty()
    }

    pub(crate) fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    pub(crate) fn precedences(&self) -> &Precedences {
        &self.precedences
    }

    #[inline]
    fn push(&mut self, job: Job) -> Result<(), ProblemError> {
        let index = self.tasks.len();
        if index == MAX_JOBS {
            return Err(ProblemError::TooManyJobs);
        }
        check_range(index, Field::Release, job.release, 0)?;
        check_range(index, Field::Duration, job.duration, 0)?;
        check_range(index, Field::Delivery, job.delivery, 0)?;
        self.total_work += job.duration;
        if self.total_work > MAX_TIME {
            return Err(ProblemError::TooMuchWork { job: index });
        }
        self.has_due_dates |= job.due.is_some();
        self.has_deadlines |= job.deadline.is_some();
        if self.has_due_dates || self.has_deadlines {
            check_range(index, Field::Due, job.due.unwrap_or(0), -MAX_TIME)?;
            check_range(index, Field::Deadline, job.deadline.unwrap_or(0), -MAX_TIME)?;
            let undated = &self.tasks[self.dates.len()..];
            self.dates.extend(undated.iter().map(|task| Dates { delivery: task.tail, ..Dates::default() }));
            self.dates.push(Dates { delivery: job.delivery, due: job.due, deadline: job.deadline });
        }
        self.tasks.push(Task { release: job.release, duration: job.duration, tail: job.delivery });
        Ok(())
    }

    /// Turns tails into lateness. A job with no due date gets a tail so low that, even if it ends
    /// last of all, it stays below the lateness of every job that has one.
    fn subtract_due_dates(&mut self) {
        let lateness_tail = |dates: &Dates| dates.due.map(|due| dates.delivery - due);
        let latest_end = self.tasks.iter().map(|task| task.release).max().unwrap_or(0) + self.total_work;
        // Doubling, unlike adding one, keeps any divisor that all the times share.
        let never_late =
            self.dates.iter().filter_map(lateness_tail).min().unwrap_or(0) - (2 * latest_end).max(1);
        for (task, dates) in self.tasks.iter_mut().zip(&self.dates) {
            task.tail = lateness_tail(dates).unwrap_or(never_late);
        }
    }
}

#[inline]
fn check_range(job: usize, field: Field, value: Time, least: Time) -> Result<(), ProblemError> {
    if (least..=MAX_TIME).contains(&value) {
        Ok(())
    } else if least == 0 && value < 0 {
        Err(ProblemError::Negative { job, field, value })
    } else {
        Err(ProblemError::TooLarge { job, field, value })
    }
}
