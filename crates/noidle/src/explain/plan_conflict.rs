//! Narrows an infeasible book down to a few jobs that are in conflict.
//!
//! No job is ever removed: it may be the one that fills a gap, or that makes a changeover possible.
//! Instead the jobs outside the conflict lose the rule at fault, which can only make a plan easier.
//! They lose it in ever smaller batches, and only if the rest is still proved infeasible, so the
//! result is a true conflict even when a limit cuts the narrowing short.

use std::ops::ControlFlow;
use std::time::Instant;

use crate::model::book::Book;
use crate::model::changeovers::Changeovers;
use crate::model::job::Job;
use crate::search::limits::{Limits, Progress};
use crate::search::outcome::Status;
use crate::search::planner::options::PlanOptions;
use crate::search::planner::solve::solve;

/// A test that needs more nodes than this keeps its batch.
const NODES_PER_TEST: u64 = 20_000;

/// The kind of rule that the jobs of a conflict cannot keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConflictCause {
    /// Their deadlines cannot be met even if no other job has one.
    Deadlines,
    /// Every order that keeps the precedences has a forbidden succession between their families.
    ForbiddenSuccessions,
    /// Waiting for their releases takes more pauses than are allowed, even with no deadlines.
    Pauses,
}

/// Why a book has no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlanConflict {
    /// The jobs' indices, in rising order.
    pub jobs: Vec<usize>,
    /// What they cannot do.
    pub cause: ConflictCause,
    /// Whether there is a plan with any number of pauses; `None` if that was not settled.
    pub idling_resolves: Option<bool>,
}

/// Explains a book that a search with these pauses has found [`Status::Infeasible`].
pub fn find_conflict(book: &Book, options: &PlanOptions) -> PlanConflict {
    let (problem, judge) = (book.problem(), Judge { limits: &options.limits, began: Instant::now() });
    let jobs_with = |has: &dyn Fn(Job) -> bool| {
        (0..problem.job_count()).filter(|&job| has(problem.job(job))).collect::<Vec<_>>()
    };
    let idling_resolves =
        if options.pauses.is_none() { Some(false) } else { judge.is_feasible(Some(book.clone()), None) };
    let pauses = options.pauses.filter(|_| idling_resolves != Some(false));
    let undated = book.with_jobs(|_, job| job.with_deadline(None));
    let is_kept = |jobs: &[usize], job: usize| jobs.binary_search(&job).is_ok();
    let (cause, jobs) = match undated.filter(|undated| {
        !problem.has_deadlines() || judge.is_feasible(Some(undated.clone()), pauses) == Some(false)
    }) {
        None => {
            let keeping = |jobs: &[usize]| {
                book.with_jobs(|index, job| job.with_deadline(job.deadline.filter(|_| is_kept(jobs, index))))
            };
            (
                ConflictCause::Deadlines,
                judge.shrink(jobs_with(&|job| job.deadline.is_some()), pauses, keeping),
            )
        }
        Some(undated) => {
            match book.changeovers().filter(|all| all.entries().any(|entry| entry.2.is_none())) {
                Some(changeovers)
                    if pauses.is_none()
                        || !book.beginning().is_running
                        || judge.is_feasible(Some(undated.clone()), None) == Some(false) =>
                {
                    (ConflictCause::ForbiddenSuccessions, judge.forbidden(&undated, changeovers))
                }
                _ => {
                    let keeping = |jobs: &[usize]| {
                        undated.with_jobs(|index, job| Job {
                            release: if is_kept(jobs, index) { job.release } else { 0 },
                            ..job
                        })
                    };
                    (
                        ConflictCause::Pauses,
                        judge.shrink(jobs_with(&|job| job.release > book.beginning().time), pauses, keeping),
                    )
                }
            }
        }
    };
    PlanConflict { jobs, cause, idling_resolves }
}

struct Judge<'a> {
    limits: &'a Limits,
    began: Instant,
}

impl Judge<'_> {
    /// The jobs of a few families whose forbidden successions among themselves cannot be avoided.
    fn forbidden(&self, book: &Book, changeovers: &Changeovers) -> Vec<usize> {
        let count = changeovers.family_count();
        let families = self.shrink((0..count).collect(), None, |families| {
            let is_kept = |family: usize| families.binary_search(&family).is_ok();
            let set_up_for = book.beginning().family;
            let time = |from: Option<usize>, to: usize| {
                let stays_forbidden =
                    is_kept(to) && from.is_none_or(|from| is_kept(from) || Some(from) == set_up_for);
                changeovers.between(from, to).or((!stays_forbidden).then_some(0))
            };
            let mut eased = changeovers.clone().with_first((0..count).map(|to| time(None, to)).collect());
            if eased.matrix.is_some() {
                eased = eased.with_matrix(
                    (0..count * count).map(|cell| time(Some(cell / count), cell % count)).collect(),
                );
            }
            book.clone().with_changeovers(eased).ok()
        });
        (0..book.problem().job_count())
            .filter(|&job| families.binary_search(&changeovers.family(job)).is_ok())
            .collect()
    }

    /// `keeping` gives the book in which only these of the suspects keep their rule.
    fn shrink(
        &self,
        mut suspects: Vec<usize>,
        pauses: Option<usize>,
        keeping: impl Fn(&[usize]) -> Option<Book>,
    ) -> Vec<usize> {
        let mut batch = suspects.len();
        while batch > 1 {
            batch = batch.div_ceil(2);
            let mut first = 0;
            while first < suspects.len() && self.limits.reached(|| self.began.elapsed()).is_none() {
                let rest = [&suspects[..first], &suspects[suspects.len().min(first + batch)..]].concat();
                if !rest.is_empty() && self.is_feasible(keeping(&rest), pauses) == Some(false) {
                    suspects = rest;
                } else {
                    first += batch;
                }
            }
        }
        suspects
    }

    fn is_feasible(&self, book: Option<Book>, pauses: Option<usize>) -> Option<bool> {
        let limits = self.limits.left_after(self.began.elapsed()).nodes(NODES_PER_TEST);
        let any_plan_will_do = |progress: &Progress| match progress.objective {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        };
        match solve(&book?, &PlanOptions::new().pauses(pauses).limits(limits), any_plan_will_do).ok()?.status
        {
            Status::Optimal | Status::Feasible => Some(true),
            Status::Infeasible => Some(false),
            Status::Unknown => None,
        }
    }
}
