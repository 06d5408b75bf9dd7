//! Narrows an infeasible problem down to a few jobs that cannot all meet their deadlines.
//!
//! Jobs are dropped in ever smaller batches, and a batch stays dropped only if the rest is proved
//! infeasible, so the result is a true conflict even when a limit cuts the narrowing short. A
//! machine that may not idle needs the other jobs to fill its gaps, so if idling alone would help,
//! the jobs stay and only their deadlines are dropped.

use std::ops::ControlFlow;
use std::time::Instant;

use crate::model::job::Job;
use crate::model::problem::{Mode, Problem};
use crate::search::limits::Limits;
use crate::search::options::Options;
use crate::search::outcome::Status;
use crate::search::solver::Solver;

/// A test that needs more nodes than this keeps its batch.
const NODES_PER_TEST: u64 = 20_000;

/// Why a problem has no schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The jobs' indices. If `idling_resolves` is `Some(false)`, these jobs alone have no schedule.
    /// Otherwise their deadlines cannot be met even if no other job has one.
    pub jobs: Vec<usize>,
    /// Whether there is a schedule if the machine may idle; `None` if that was not settled.
    pub idling_resolves: Option<bool>,
}

/// Explains a problem that a search in this mode has found [`Status::Infeasible`].
pub fn find_conflict(problem: &Problem, mode: Mode, limits: &Limits) -> Conflict {
    let mut judge = Judge { problem, limits, began: Instant::now(), solver: Solver::new() };
    let all: Vec<usize> = (0..problem.job_count()).collect();
    let idling_resolves =
        if mode == Mode::AllowIdle { Some(false) } else { judge.is_feasible(&all, &all, Mode::AllowIdle) };
    let jobs = if idling_resolves == Some(false) {
        judge.shrink(all, |judge, jobs| judge.is_feasible(jobs, jobs, Mode::AllowIdle))
    } else {
        let with_deadlines = all.iter().copied().filter(|&job| problem.job(job).deadline.is_some()).collect();
        judge.shrink(with_deadlines, |judge, jobs| judge.is_feasible(&all, jobs, Mode::NoIdle))
    };
    Conflict { jobs, idling_resolves }
}

struct Judge<'a> {
    problem: &'a Problem,
    limits: &'a Limits,
    began: Instant,
    solver: Solver,
}

impl Judge<'_> {
    fn shrink(
        &mut self,
        mut jobs: Vec<usize>,
        is_feasible: impl Fn(&mut Self, &[usize]) -> Option<bool>,
    ) -> Vec<usize> {
        let mut batch = jobs.len();
        while batch > 1 {
            batch = batch.div_ceil(2);
            let mut first = 0;
            while first < jobs.len() && self.limits.reached(|| self.began.elapsed()).is_none() {
                let rest = [&jobs[..first], &jobs[jobs.len().min(first + batch)..]].concat();
                if is_feasible(self, &rest) == Some(false) {
                    jobs = rest;
                } else {
                    first += batch;
                }
            }
        }
        jobs
    }

    /// Whether `jobs` can run so that those in `with_deadlines` meet theirs. Both lists are sorted.
    fn is_feasible(&mut self, jobs: &[usize], with_deadlines: &[usize], mode: Mode) -> Option<bool> {
        let problem = self.problem;
        let relaxed = jobs.iter().map(|&index| {
            let Job { release, duration, delivery, deadline, .. } = problem.job(index);
            let deadline = deadline.filter(|_| with_deadlines.binary_search(&index).is_ok());
            Job::new(release, duration, delivery).with_deadline(deadline)
        });
        let pairs = jobs.iter().enumerate().flat_map(|(later, &index)| {
            problem
                .predecessors(index)
                .filter_map(move |earlier| Some((jobs.binary_search(&earlier).ok()?, later)))
        });
        let part = Problem::new(relaxed).and_then(|part| part.with_precedences(pairs)).ok()?;
        let options = Options::new()
            .mode(mode)
            .limits(self.limits.left_after(self.began.elapsed()).nodes(NODES_PER_TEST));
        let any_schedule_will_do = |progress: &crate::Progress| match progress.objective {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        };
        match self.solver.solve_with_progress(&part, &options, any_schedule_will_do).ok()?.status() {
            Status::Optimal | Status::Feasible => Some(true),
            Status::Infeasible => Some(false),
            Status::Unknown => None,
        }
    }
}
