//! An order book: a problem, and what a real machine adds to it. Validated so that nothing overflows.

use std::sync::Arc;

use super::calendar::{AtClosing, Calendar};
use super::changeovers::Changeovers;
use super::job::{Job, MAX_TIME, Time};
use super::problem::{MAX_JOBS, Problem, ProblemError};

/// The most that any plan's weighted tardiness may be.
const MAX_TARDINESS: i128 = 4_000_000_000_000_000_000;

/// The state of the machine when the plan begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Beginning {
    /// No changeover or job begins before this.
    pub time: Time,
    /// The family that the machine is set up for.
    pub family: Option<usize>,
    /// Whether it works until `time`, so that a gap before the first job can be a pause.
    pub is_running: bool,
}

/// Why a book cannot be planned. Jobs and families are given by index, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum BookError {
    #[error(transparent)]
    Problem(#[from] ProblemError),
    #[error("there are {found} {what}, not {expected}")]
    WrongLength { what: &'static str, expected: usize, found: usize },
    #[error("there are more than {MAX_JOBS} families")]
    TooManyFamilies,
    #[error("the job at index {job} is of family {family}, which does not exist")]
    UnknownFamily { job: usize, family: usize },
    #[error("the machine is set up for family {family}, which does not exist")]
    UnknownBeginningFamily { family: usize },
    #[error("the weight of the job at index {job}, {value}, is not between 0 and {MAX_TIME}")]
    Weight { job: usize, value: i64 },
    #[error("the set-up of the job at index {job}, {value}, is not between 0 and {MAX_TIME}")]
    Setup { job: usize, value: Time },
    /// `from` is `None` in the row for the first job.
    #[error("a changeover to family {to}, {value}, is not between 0 and {MAX_TIME}")]
    Changeover { from: Option<usize>, to: usize, value: Time },
    #[error("the closed time at index {index} ends before it begins, or is beyond the limit of {MAX_TIME}")]
    ClosedTime { index: usize },
    #[error("the beginning, {value}, is beyond the limit of {MAX_TIME}")]
    BeginningTime { value: Time },
    #[error("the changeovers up to the job at index {job} could add up to more than {MAX_TIME}")]
    TooMuchChangeover { job: usize },
    #[error(
        "weight times time late, up to the job at index {job}, could add up to more than {MAX_TARDINESS}"
    )]
    TooMuchTardiness { job: usize },
}

/// The jobs of one machine, with their weights, changeovers and closed times.
#[derive(Clone, Debug)]
pub struct Book {
    problem: Problem,
    /// Empty if every weight is 1.
    weights: Vec<i64>,
    changeovers: Option<Changeovers>,
    calendar: Arc<Calendar>,
    /// Empty if every job has the default.
    rules: Vec<AtClosing>,
    beginning: Beginning,
}

impl Book {
    /// A book with weights of 1, for a machine that needs no changeover and never closes.
    pub fn new(problem: Problem) -> Self {
        Self {
            problem,
            weights: Vec::new(),
            changeovers: None,
            calendar: Arc::new(Calendar::new(Vec::new())),
            rules: Vec::new(),
            beginning: Beginning::default(),
        }
    }

    /// Sets what each job counts for when it is late.
    pub fn with_weights(self, weights: Vec<i64>) -> Result<Self, BookError> {
        check_length("weights", self.problem.job_count(), weights.len())?;
        if let Some((job, value)) = first_out_of_range(&weights) {
            return Err(BookError::Weight { job, value });
        }
        Self { weights, ..self }.checked()
    }

    /// Sets the families and the times between them.
    pub fn with_changeovers(self, changeovers: Changeovers) -> Result<Self, BookError> {
        let Changeovers { families, family_count, matrix, first, setups } = &changeovers;
        let (job_count, count) = (self.problem.job_count(), *family_count);
        check_length("jobs' families", job_count, families.len())?;
        if count > MAX_JOBS {
            return Err(BookError::TooManyFamilies);
        }
        if let Some(job) = families.iter().position(|&family| family >= count) {
            return Err(BookError::UnknownFamily { job, family: families[job] });
        }
        if let Some(matrix) = matrix {
            check_length("changeovers", count.saturating_mul(count), matrix.len())?;
        }
        if let Some(first) = first {
            check_length("first changeovers", count, first.len())?;
        }
        if let Some(setups) = setups {
            check_length("set-ups", job_count, setups.len())?;
            if let Some((job, value)) = first_out_of_range(setups) {
                return Err(BookError::Setup { job, value });
            }
        }
        for (from, to, time) in changeovers.entries() {
            if let Some(value) = time.filter(|time| !(0..=MAX_TIME).contains(time)) {
                return Err(BookError::Changeover { from, to, value });
            }
        }
        Self { changeovers: Some(changeovers), ..self }.checked()
    }

    /// Sets the half-open intervals in which the machine is closed, and each job's rule at closing.
    ///
    /// They may come in any order, and merge if they overlap or touch. After the last the machine is open.
    pub fn with_closed_times(
        self,
        intervals: Vec<(Time, Time)>,
        rules: Vec<AtClosing>,
    ) -> Result<Self, BookError> {
        check_length("rules at closing", self.problem.job_count(), rules.len())?;
        if let Some(index) =
            intervals.iter().position(|&(from, to)| from > to || from < -MAX_TIME || to > MAX_TIME)
        {
            return Err(BookError::ClosedTime { index });
        }
        Self { calendar: Arc::new(Calendar::new(intervals)), rules, ..self }.checked()
    }

    /// Sets the state of the machine when the plan begins.
    pub fn with_beginning(self, beginning: Beginning) -> Result<Self, BookError> {
        if !(-MAX_TIME..=MAX_TIME).contains(&beginning.time) {
            return Err(BookError::BeginningTime { value: beginning.time });
        }
        Self { beginning, ..self }.checked()
    }

    /// The jobs.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The weight of the job at this index.
    pub fn weight(&self, job: usize) -> i64 {
        self.weights.get(job).copied().unwrap_or(1)
    }

    /// The families and the times between them, if any were given.
    pub fn changeovers(&self) -> Option<&Changeovers> {
        self.changeovers.as_ref()
    }

    /// The closed intervals, in order and merged.
    pub fn closed_times(&self) -> &[(Time, Time)] {
        self.calendar.closed()
    }

    /// The rule of the job at this index.
    pub fn at_closing(&self, job: usize) -> AtClosing {
        self.rules.get(job).copied().unwrap_or_default()
    }

    /// The state of the machine when the plan begins.
    pub fn beginning(&self) -> Beginning {
        self.beginning
    }

    /// The same book with each job changed; `None` if a changed job is out of range.
    pub(crate) fn with_jobs(&self, change: impl Fn(usize, Job) -> Job) -> Option<Self> {
        let problem =
            Problem::new(self.problem.jobs().enumerate().map(|(index, job)| change(index, job))).ok()?;
        Some(Self {
            problem: problem.with_precedences(self.problem.precedences().pairs()).ok()?,
            ..self.clone()
        })
    }

    pub(crate) fn calendar(&self) -> &Arc<Calendar> {
        &self.calendar
    }

    /// No job need end later than this in any order. Fails if a plan's sums could overflow.
    pub(crate) fn horizon(&self) -> Result<Time, BookError> {
        let last_release =
            self.problem.tasks().iter().map(|task| task.release).fold(self.beginning.time, Time::max);
        let all_open = self.closed_times().last().map_or(last_release, |&(_, to)| to.max(last_release));
        let horizon = all_open + self.problem.total_work() + self.most_changeover()?;
        let mut tardiness = 0;
        for (index, job) in self.problem.jobs().enumerate() {
            // Counting at least 1 keeps the sum of the weights in range as well.
            let late = job.due.map_or(0, |due| (horizon + job.delivery - due).max(1));
            tardiness += i128::from(self.weight(index)) * i128::from(late);
            if tardiness > MAX_TARDINESS {
                return Err(BookError::TooMuchTardiness { job: index });
            }
        }
        Ok(horizon)
    }

    fn most_changeover(&self) -> Result<Time, BookError> {
        let Some(changeovers) = &self.changeovers else { return Ok(0) };
        let mut longest = vec![0; changeovers.family_count];
        for (_, to, time) in changeovers.entries() {
            longest[to] = time.unwrap_or(0).max(longest[to]);
        }
        changeovers.families.iter().enumerate().try_fold(0, |sum, (job, &family)| {
            let sum = sum + longest[family] + changeovers.setup(job);
            if sum > MAX_TIME { Err(BookError::TooMuchChangeover { job }) } else { Ok(sum) }
        })
    }

    fn checked(self) -> Result<Self, BookError> {
        if let (Some(family), Some(changeovers)) = (self.beginning.family, &self.changeovers)
            && family >= changeovers.family_count
        {
            return Err(BookError::UnknownBeginningFamily { family });
        }
        self.horizon()?;
        Ok(self)
    }
}

fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), BookError> {
    if expected == found { Ok(()) } else { Err(BookError::WrongLength { what, expected, found }) }
}

fn first_out_of_range(values: &[i64]) -> Option<(usize, i64)> {
    values.iter().copied().enumerate().find(|(_, value)| !(0..=MAX_TIME).contains(value))
}
