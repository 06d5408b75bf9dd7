//! The last guard before a schedule is returned: it is compared with the jobs as they were given.

use super::job::Time;
use super::problem::{Mode, Problem};
use super::schedule::Schedule;

/// Jobs are fetched in batches, so that in a large problem their cache misses overlap.
const FETCH_AHEAD: usize = 32;

/// Names the first rule that the schedule breaks. `placed` is scratch space, a bit for each job.
pub(crate) fn verify(
    problem: &Problem,
    schedule: &Schedule,
    placed: &mut Vec<u64>,
) -> Result<(), &'static str> {
    let require = |holds: bool, fault: &'static str| if holds { Ok(()) } else { Err(fault) };
    let is_placed = |placed: &[u64], job: usize| placed[job / 64] >> (job % 64) & 1 == 1;
    require(schedule.slots().len() == problem.job_count(), "a job is missing")?;
    placed.clear();
    placed.resize(problem.job_count().div_ceil(64), 0);
    let mut free = schedule.slots()[0].start;
    let mut objective = Time::MIN;
    for (position, slot) in schedule.slots().iter().enumerate() {
        if position % FETCH_AHEAD == 0 {
            let coming = schedule.slots()[position..].iter().take(FETCH_AHEAD);
            std::hint::black_box(coming.fold(0, |bits, slot| bits ^ problem.tasks()[slot.job].duration));
        }
        let job = problem.job(slot.job);
        require(!is_placed(placed, slot.job), "a job runs twice")?;
        require(problem.predecessors(slot.job).all(|job| is_placed(placed, job)), "a precedence is broken")?;
        require(slot.start >= job.release, "a job starts before its release")?;
        require(slot.start >= free, "two jobs overlap")?;
        require(slot.start == free || schedule.mode() == Mode::AllowIdle, "the machine idles")?;
        require(slot.end == slot.start + job.duration, "a duration is wrong")?;
        require(slot.delivered == slot.end + job.delivery, "a delivery is wrong")?;
        require(job.deadline.is_none_or(|deadline| slot.delivered <= deadline), "a deadline is missed")?;
        if job.due.is_some() || !problem.has_due_dates() {
            objective = objective.max(slot.delivered - job.due.unwrap_or(0));
        }
        placed[slot.job / 64] |= 1 << (slot.job % 64);
        free = slot.end;
    }
    require(objective == schedule.objective(), "the objective is wrong")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::job::Job;
    use crate::model::schedule::evaluate;

    #[test]
    fn a_schedule_of_other_jobs_is_rejected_for_the_rule_it_breaks() {
        let problem = |second: Job| Problem::new([Job::new(0, 2, 1), second]).unwrap();
        let job = Job::new(5, 3, 4);
        let schedule = evaluate(&problem(job), &[0, 1], Mode::NoIdle).unwrap();
        let verdict = |problem: Problem| verify(&problem, &schedule, &mut Vec::new());
        assert_eq!(verdict(problem(job)), Ok(()));
        assert_eq!(verdict(problem(Job::new(6, 3, 4))), Err("a job starts before its release"));
        assert_eq!(verdict(problem(Job::new(5, 2, 4))), Err("a duration is wrong"));
        assert_eq!(verdict(problem(Job::new(5, 3, 3))), Err("a delivery is wrong"));
        assert_eq!(verdict(problem(job.with_deadline(11))), Err("a deadline is missed"));
        assert_eq!(verdict(problem(job.with_due(11))), Err("the objective is wrong"));
        assert_eq!(verdict(problem(job).with_precedences([(1, 0)]).unwrap()), Err("a precedence is broken"));
        assert_eq!(verdict(Problem::new([job]).unwrap()), Err("a job is missing"));
    }
}
