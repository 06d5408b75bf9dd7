//! Every job of a book with its times, and the last guard before such a plan is returned.

use super::book::Book;
use super::calendar::AtClosing;
use super::goal::Measures;
use super::job::Time;

/// One job's place in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlanSlot {
    /// The job's index in the problem.
    pub job: usize,
    /// When its changeover begins; `start` if it has none.
    pub begin: Time,
    /// When it goes on the machine.
    pub start: Time,
    /// When it leaves the machine.
    pub end: Time,
    /// `end` plus its delivery time.
    pub delivered: Time,
    /// The length of its changeover and set-up, without any closed time.
    pub changeover: Time,
    /// Whether a gap with no closed time comes before `begin`.
    pub follows_pause: bool,
}

/// Every job of a book, in running order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(crate) slots: Vec<PlanSlot>,
    pub(crate) measures: Measures,
}

impl Plan {
    /// The jobs in running order.
    pub fn slots(&self) -> &[PlanSlot] {
        &self.slots
    }

    /// The jobs' indices in running order.
    pub fn order(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.slots.iter().map(|slot| slot.job)
    }

    /// Its value in every goal, and its pauses.
    pub fn measures(&self) -> Measures {
        self.measures
    }

    /// Compares the plan with the book as it was given, and names the first rule that it breaks.
    pub(crate) fn verify(&self, book: &Book, pauses: Option<usize>) -> Result<(), &'static str> {
        let require = |holds: bool, fault: &'static str| if holds { Ok(()) } else { Err(fault) };
        let closed = |since: Time, until: Time| {
            until - since - (book.calendar().worked(until) - book.calendar().worked(since))
        };
        let (problem, beginning) = (book.problem(), book.beginning());
        require(self.slots.len() == problem.job_count(), "a job is missing")?;
        let mut is_placed = vec![false; problem.job_count()];
        let (mut free, mut family, mut is_running) = (beginning.time, beginning.family, beginning.is_running);
        let mut measures = Measures { lateness: Time::MIN, ..Measures::default() };
        for &PlanSlot { job: index, begin, start, end, delivered, changeover, follows_pause } in &self.slots {
            let job = problem.job(index);
            require(!is_placed[index], "a job runs twice")?;
            require(problem.predecessors(index).all(|job| is_placed[job]), "a precedence is broken")?;
            require(start >= job.release, "a job starts before its release")?;
            require(begin >= free, "two jobs overlap")?;
            let needed = book.changeovers().map_or(Some(0), |changeovers| changeovers.before(family, index));
            require(needed == Some(changeover), "a changeover is wrong or forbidden")?;
            let (open_time, stopped) = match book.at_closing(index) {
                AtClosing::Finish => ((begin, end), (0, 0)),
                AtClosing::Continue => ((begin, start + 1), (0, 0)),
                AtClosing::Resume => ((start, start + 1), (closed(begin, start), closed(start, end))),
            };
            require(closed(open_time.0, open_time.1) == 0, "the machine works while it is closed")?;
            require(start == begin + changeover + stopped.0, "a changeover's length is wrong")?;
            require(end == start + job.duration + stopped.1, "a duration is wrong")?;
            require(delivered == end + job.delivery, "a delivery is wrong")?;
            require(job.deadline.is_none_or(|deadline| delivered <= deadline), "a deadline is missed")?;
            let is_pause = is_running && begin > free && closed(free, begin) == 0;
            require(follows_pause == is_pause, "a pause is wrongly marked")?;
            measures.pauses += usize::from(is_pause);
            measures.changeovers += changeover;
            if job.due.is_some() || !problem.has_due_dates() {
                measures.lateness = measures.lateness.max(delivered - job.due.unwrap_or(0));
            }
            if let Some(due) = job.due.filter(|&due| delivered > due) {
                measures.late_jobs += book.weight(index);
                measures.tardiness += book.weight(index) * (delivered - due);
            }
            is_placed[index] = true;
            (free, family, is_running) = (end, book.changeovers().map(|all| all.family(index)), true);
        }
        require(pauses.is_none_or(|allowed| measures.pauses <= allowed), "there are too many pauses")?;
        require(measures == self.measures, "a measure is wrong")
    }
}
