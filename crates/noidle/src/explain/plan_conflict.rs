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
    let judge = Judge { limits: &options.limits, began: Instant::now() };
    let idling_resolves =
        if options.pauses.is_none() { Some(false) } else { judge.is_feasible(Some(book.clone()), None) };
    let pauses = options.pauses.filter(|_| idling_resolves != Some(false));
    let has_no_plan = |book: &Book, pauses| judge.is_feasible(Some(book.clone()), pauses) == Some(false);
    // The book without its deadlines, if they are not needed for the conflict.
    let undated = book.with_jobs(|_, job| job.with_deadline(None));
    let undated = undated.filter(|undated| !book.problem().has_deadlines() || has_no_plan(undated, pauses));
    let forbidding = book.changeovers().filter(|all| all.entries().any(|(_, _, time)| time.is_none()));
    let can_stall = pauses.is_some() && book.beginning().is_running;
    let (cause, jobs) = match (undated, forbidding) {
        (None, _) => (ConflictCause::Deadlines, judge.deadlines(book, pauses)),
        (Some(undated), Some(changeovers)) if !can_stall || has_no_plan(&undated, None) => {
            (ConflictCause::ForbiddenSuccessions, judge.forbidden(&undated, changeovers))
        }
        (Some(undated), _) => (ConflictCause::Pauses, judge.releases(&undated, pauses)),
    };
    PlanConflict { jobs, cause, idling_resolves }
}

fn jobs_with(book: &Book, has: impl Fn(Job) -> bool) -> Vec<usize> {
    (0..book.problem().job_count()).filter(|&job| has(book.problem().job(job))).collect()
}

struct Judge<'a> {
    limits: &'a Limits,
    began: Instant,
}

impl Judge<'_> {
    fn deadlines(&self, book: &Book, pauses: Option<usize>) -> Vec<usize> {
        self.shrink(jobs_with(book, |job| job.deadline.is_some()), pauses, |kept| {
            book.with_jobs(
                |index, job| if kept.binary_search(&index).is_ok() { job } else { job.with_deadline(None) },
            )
        })
    }

    fn releases(&self, book: &Book, pauses: Option<usize>) -> Vec<usize> {
        self.shrink(jobs_with(book, |job| job.release > book.beginning().time), pauses, |kept| {
            book.with_jobs(
                |index, job| if kept.binary_search(&index).is_ok() { job } else { Job { release: 0, ..job } },
            )
        })
    }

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
