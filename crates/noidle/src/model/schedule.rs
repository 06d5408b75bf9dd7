//! The earliest schedule of a given order, in O(n).

use super::critical_path::{CriticalPath, longest_path};
use super::job::{Task, Time};
use super::problem::{Mode, Problem};

/// One job's place on the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// The job's index in the problem.
    pub job: usize,
    /// When it goes on the machine.
    pub start: Time,
    /// When it leaves the machine.
    pub end: Time,
    /// `end` plus its delivery time.
    pub delivered: Time,
}

/// Every job of a problem, each as early as its order and the mode allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    slots: Vec<Slot>,
    objective: Time,
    critical_path: CriticalPath,
    mode: Mode,
}

/// Why a list of job indices is no order of a problem's jobs.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum OrderError {
    #[error("the order names index {job}, which is no job")]
    Unknown { job: usize },
    #[error("the order names the job at index {job} twice")]
    Repeated { job: usize },
    #[error("the order leaves out the job at index {job}")]
    Missing { job: usize },
}

/// The earliest schedule that runs the jobs in this order.
///
/// Deadlines and precedences do not change the timing of an order, and are not checked here.
pub fn evaluate(problem: &Problem, order: &[usize], mode: Mode) -> Result<Schedule, OrderError> {
    check_order(problem, order)?;
    let mut schedule = Schedule::empty();
    schedule.set_order(problem, order.iter().copied(), mode);
    Ok(schedule)
}

/// Fails unless the order names each job once. Jobs that it leaves out are the last fault looked for.
pub(crate) fn check_order(problem: &Problem, order: &[usize]) -> Result<(), OrderError> {
    let mut seen = vec![false; problem.job_count()];
    for &job in order {
        let seen = seen.get_mut(job).ok_or(OrderError::Unknown { job })?;
        if std::mem::replace(seen, true) {
            return Err(OrderError::Repeated { job });
        }
    }
    if let Some(job) = seen.iter().position(|&seen| !seen) {
        return Err(OrderError::Missing { job });
    }
    Ok(())
}

impl Schedule {
    /// The jobs in running order.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The jobs' indices in running order.
    pub fn order(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.slots.iter().map(|slot| slot.job)
    }

    /// The time of the last delivery or, with due dates, the greatest lateness.
    pub fn objective(&self) -> Time {
        self.objective
    }

    /// The path that sets the objective.
    pub fn critical_path(&self) -> CriticalPath {
        self.critical_path
    }

    /// The mode in which the order was timed.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub(crate) fn empty() -> Self {
        Self { slots: Vec::new(), objective: 0, critical_path: CriticalPath::default(), mode: Mode::NoIdle }
    }

    pub(crate) fn set_order(&mut self, problem: &Problem, order: impl Iterator<Item = usize>, mode: Mode) {
        // Fetching the jobs is the cache-missing part, so it has a loop to itself.
        self.slots.clear();
        self.slots.extend(order.map(|job| {
            let Task { release, duration, tail } = problem.tasks()[job];
            Slot { job, start: release, end: release + duration, delivered: release + duration + tail }
        }));
        let task = |slot: &Slot| Task {
            release: slot.start,
            duration: slot.end - slot.start,
            tail: slot.delivered - slot.end,
        };
        self.mode = mode;
        (self.objective, self.critical_path) = longest_path(self.slots.iter().map(task), mode);
        let mut free = match mode {
            Mode::AllowIdle => 0,
            Mode::NoIdle => {
                let (before, from_entry) = self.slots.split_at(self.critical_path.entry);
                from_entry[0].start - before.iter().map(|slot| task(slot).duration).sum::<Time>()
            }
        };
        for slot in &mut self.slots {
            let Task { release, duration, tail } = task(slot);
            let delivery = if problem.has_due_dates() { problem.job(slot.job).delivery } else { tail };
            slot.start = free.max(release);
            slot.end = slot.start + duration;
            slot.delivered = slot.end + delivery;
            free = slot.end;
        }
    }
}
