//! Jobs that each follow a route of operations through several machines.

use crate::model::job::{MAX_TIME, Time};
use crate::model::problem::Mode;

/// The most machines that a shop may have.
pub const MAX_MACHINES: usize = 10_000;

/// Why routes do not make a shop, or a shop cannot be solved. Jobs and machines count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum ShopError {
    #[error("there are no jobs")]
    NoJobs,
    #[error("a shop has from 1 to {MAX_MACHINES} machines, not {count}")]
    MachineCount { count: usize },
    #[error("the job at index {job} has no operations, or an operation with no machine")]
    EmptyRoute { job: usize },
    #[error("there is no machine at index {machine}")]
    UnknownMachine { machine: usize },
    #[error("the job at index {job} has a negative time, {time}")]
    Negative { job: usize, time: Time },
    #[error("the times up to the job at index {job} add up to more than {}", MAX_TIME / 4)]
    TooMuchWork { job: usize },
    #[error("the job at index {job} does not visit every machine once, in order, as a flow shop needs")]
    NotAFlowShop { job: usize },
    #[error("the order does not name each job once")]
    NotAnOrder,
    #[error("the answer failed its final check; this is a bug in noidle")]
    FailedCheck,
}

/// The machines that can do an operation, each with its time.
pub(crate) type Choices = [(usize, Time)];

/// A flow shop, job shop or flexible job shop. Machines may idle unless [`Shop::with_no_idle`] says not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shop {
    modes: Vec<Mode>,
    choices: Vec<(usize, Time)>,
    /// Where each operation begins in `choices`, and each job in `operations`; both with an end mark.
    operations: Vec<usize>,
    jobs: Vec<usize>,
}

impl Shop {
    /// Each job is a route of operations, and each operation a choice of `(machine, time)` pairs.
    pub fn new<Route, Operation>(
        machine_count: usize,
        jobs: impl IntoIterator<Item = Route>,
    ) -> Result<Self, ShopError>
    where
        Route: IntoIterator<Item = Operation>,
        Operation: IntoIterator<Item = (usize, Time)>,
    {
        if !(1..=MAX_MACHINES).contains(&machine_count) {
            return Err(ShopError::MachineCount { count: machine_count });
        }
        let modes = vec![Mode::AllowIdle; machine_count];
        let mut shop = Self { modes, choices: Vec::new(), operations: vec![0], jobs: vec![0] };
        let mut work: Time = 0;
        for (job, route) in jobs.into_iter().enumerate() {
            for operation in route {
                for (machine, time) in operation {
                    work = work.saturating_add(time);
                    match time {
                        _ if machine >= machine_count => return Err(ShopError::UnknownMachine { machine }),
                        ..0 => return Err(ShopError::Negative { job, time }),
                        _ if work > MAX_TIME / 4 => return Err(ShopError::TooMuchWork { job }),
                        _ => shop.choices.push((machine, time)),
                    }
                }
                push_end(&mut shop.operations, shop.choices.len(), job)?;
            }
            push_end(&mut shop.jobs, shop.operations.len() - 1, job)?;
        }
        if shop.job_count() == 0 { Err(ShopError::NoJobs) } else { Ok(shop) }
    }

    /// A flow shop, from each job's time on each machine.
    pub fn flow(jobs: impl IntoIterator<Item = impl AsRef<[Time]>>) -> Result<Self, ShopError> {
        let jobs: Vec<_> = jobs.into_iter().collect();
        let machine_count = jobs.first().ok_or(ShopError::NoJobs)?.as_ref().len();
        if let Some(job) = jobs.iter().position(|times| times.as_ref().len() != machine_count) {
            return Err(ShopError::NotAFlowShop { job });
        }
        Self::new(
            machine_count,
            jobs.iter().map(|times| times.as_ref().iter().copied().enumerate().map(|only| [only])),
        )
    }

    /// The same shop, in which exactly these machines may not idle.
    pub fn with_no_idle(mut self, machines: impl IntoIterator<Item = usize>) -> Result<Self, ShopError> {
        self.modes.fill(Mode::AllowIdle);
        for machine in machines {
            *self.modes.get_mut(machine).ok_or(ShopError::UnknownMachine { machine })? = Mode::NoIdle;
        }
        Ok(self)
    }

    /// The number of jobs, at least one.
    pub fn job_count(&self) -> usize {
        self.jobs.len() - 1
    }

    /// For each machine, whether it may idle.
    pub fn modes(&self) -> &[Mode] {
        &self.modes
    }

    /// A job's operations in order, each as its choice of `(machine, time)` pairs.
    ///
    /// # Panics
    /// If the index is not below [`Shop::job_count`].
    pub fn route(&self, job: usize) -> impl ExactSizeIterator<Item = &[(usize, Time)]> + Clone {
        self.operations[self.jobs[job]..=self.jobs[job + 1]]
            .windows(2)
            .map(|ends| &self.choices[ends[0]..ends[1]])
    }

    /// Whether every job visits every machine once, in order.
    pub fn check_flow_shop(&self) -> Result<(), ShopError> {
        let in_order = |(machine, choices): (usize, &Choices)| choices.len() == 1 && choices[0].0 == machine;
        let flows = |job: usize| {
            self.route(job).len() == self.modes.len() && self.route(job).enumerate().all(in_order)
        };
        (0..self.job_count())
            .find(|&job| !flows(job))
            .map_or(Ok(()), |job| Err(ShopError::NotAFlowShop { job }))
    }

    /// In a flow shop, a job's time on a machine.
    #[inline]
    pub(crate) fn flow_time(&self, job: usize, machine: usize) -> Time {
        self.choices[job * self.modes.len() + machine].1
    }
}

fn push_end(ends: &mut Vec<usize>, end: usize, job: usize) -> Result<(), ShopError> {
    if ends.last() == Some(&end) {
        return Err(ShopError::EmptyRoute { job });
    }
    ends.push(end);
    Ok(())
}
