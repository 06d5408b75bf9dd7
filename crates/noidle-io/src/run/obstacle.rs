//! Why there is no plan: which jobs conflict, when and by how much, and the smallest change found that would
//! give one.
//!
//! Each remedy comes from a plan that was found with it, so it is sure to work, though perhaps not the least.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use noidle::plan::{self, ConflictCause, Measures, PlanOptions};
use noidle::{Job, Limits, Time};

use super::book::{Booking, changeover_ranges, unbroken_need};
use super::brief::Brief;
use super::request::mode;
use crate::model::calendar::{Closed, Closing};

const NODES_PER_TRIAL: u64 = 20_000;
const TIME_FOR_TRIALS: Duration = Duration::from_secs(3);
const MOST_TRIALS: usize = 12;
/// The window is looked for among this many of the conflict's jobs.
const MOST_WINDOW_JOBS: usize = 100;

pub struct Obstacle {
    pub jobs: Vec<usize>,
    pub cause: Cause,
    /// `None` if that was not settled.
    pub idling_resolves: Option<bool>,
    pub window: Option<Window>,
    /// By how much the best order found misses a deadline.
    pub miss: Option<Time>,
    /// The job whose deadline need move least, and by how much.
    pub moved_deadline: Option<(usize, Time)>,
    /// A number of pauses that is enough.
    pub pauses: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Deadlines,
    Successions,
    /// The order that was given has the last job where it may never stand.
    GivenSuccession,
    Pauses,
    NoShift {
        needed: Time,
        longest: Time,
    },
}

#[derive(Clone, Copy)]
pub struct Window {
    pub from: Time,
    pub to: Time,
    /// That of the jobs which must lie within it.
    pub work: Time,
    pub open: Time,
}

impl Obstacle {
    pub fn new(jobs: Vec<usize>, cause: Cause) -> Self {
        Self {
            jobs,
            cause,
            idling_resolves: Some(false),
            window: None,
            miss: None,
            moved_deadline: None,
            pauses: None,
        }
    }

    pub fn shortfall(&self) -> Option<Time> {
        match self.cause {
            Cause::NoShift { needed, longest } => Some(needed - longest),
            _ => self.window.map(|window| window.work - window.open).filter(|&short| short > 0).or(self.miss),
        }
    }
}

/// The jobs that fit no shift even after their shortest changeover, or unless `is_certain` after their
/// longest.
pub fn of_shifts(brief: &Brief, booking: &Booking, is_certain: bool) -> Option<Obstacle> {
    let longest = booking.shifts.as_ref().filter(|shifts| shifts.has_misfits)?.longest;
    let ranges = booking.jobs.iter().zip(changeover_ranges(&brief.instance.plant, &booking.jobs));
    let needs = ranges
        .map(|(&job, (least, most))| (job, unbroken_need(brief, job, if is_certain { least } else { most })));
    let (jobs, needs): (Vec<usize>, Vec<Time>) = needs.filter(|&(_, need)| need > longest).unzip();
    Some(Obstacle::new(jobs, Cause::NoShift { needed: needs.into_iter().max()?, longest }))
}

pub fn of_problem(brief: &Brief, pauses: Option<usize>, limits: &Limits) -> Obstacle {
    let began = Instant::now();
    let conflict = noidle::find_conflict(&brief.instance.problem, mode(pauses), limits);
    let obstacle = Obstacle {
        idling_resolves: conflict.idling_resolves,
        ..Obstacle::new(conflict.jobs, Cause::Deadlines)
    };
    with_remedies(obstacle, brief, &[], pauses, &limits.left_after(began.elapsed()))
}

pub fn of_book(brief: &Brief, booking: &Booking, pauses: Option<usize>, limits: &Limits) -> Obstacle {
    let began = Instant::now();
    let conflict =
        plan::find_conflict(&booking.book, &PlanOptions::new().pauses(pauses).limits(limits.clone()));
    let jobs: Vec<usize> = conflict.jobs.iter().map(|&job| booking.jobs[job]).collect();
    let cause = match conflict.cause {
        ConflictCause::ForbiddenSuccessions => Cause::Successions,
        ConflictCause::Pauses => Cause::Pauses,
        _ => Cause::Deadlines,
    };
    // A job with no deadline of its own can only have missed the end of the calendar.
    let is_undated = |&job: &usize| brief.instance.problem.job(job).deadline.is_none();
    if let Some(misfits) =
        of_shifts(brief, booking, false).filter(|_| cause == Cause::Deadlines && jobs.iter().any(is_undated))
    {
        return misfits;
    }
    let obstacle = Obstacle { idling_resolves: conflict.idling_resolves, ..Obstacle::new(jobs, cause) };
    with_remedies(obstacle, brief, booking.book.closed_times(), pauses, &limits.left_after(began.elapsed()))
}

fn with_remedies(
    mut obstacle: Obstacle,
    brief: &Brief,
    closed: &[(Time, Time)],
    pauses: Option<usize>,
    limits: &Limits,
) -> Obstacle {
    let (began, time) =
        (Instant::now(), limits.time_limit().map_or(TIME_FOR_TRIALS, |left| left.min(TIME_FOR_TRIALS)));
    // The deadlines that may move become the only due dates, so the least lateness is the least move.
    let trial = |pauses: Option<usize>, may_move: &dyn Fn(usize) -> bool| -> Option<Measures> {
        let limits = limits.clone().time(time.checked_sub(began.elapsed())?).nodes(NODES_PER_TRIAL);
        let change = |index: usize, job: Job| match may_move(index) {
            true => job.with_due(job.deadline).with_deadline(None),
            false => job.with_due(None),
        };
        let (book, options) =
            (Booking::changed(brief, change).ok()?.book, PlanOptions::new().pauses(pauses).limits(limits));
        Some(plan::solve(&book, &options, |_| ControlFlow::Continue(())).ok()?.plan?.measures())
    };
    if obstacle.cause == Cause::Deadlines {
        obstacle.window = window(brief, &obstacle, closed, pauses);
        obstacle.miss = trial(pauses, &|_| true).map(|measures| measures.lateness);
        let dated = obstacle.jobs.iter().filter(|&&job| brief.instance.problem.job(job).deadline.is_some());
        let moves = dated
            .take(MOST_TRIALS)
            .filter_map(|&job| Some((job, trial(pauses, &|index| index == job)?.lateness)));
        obstacle.moved_deadline = moves.min_by_key(|&(_, by)| by);
    }
    if let (Some(allowed), Some(true)) = (pauses, obstacle.idling_resolves) {
        let free = trial(None, &|_| false).map(|measures| measures.pauses);
        let fewer = (allowed + 1..free.unwrap_or(usize::MAX))
            .take(MOST_TRIALS)
            .find(|&count| trial(Some(count), &|_| false).is_some());
        obstacle.pauses = fewer.or(free);
    }
    obstacle
}

/// The span from a release to a latest end that the conflict's jobs overfill most, or else the span of them
/// all.
fn window(
    brief: &Brief,
    obstacle: &Obstacle,
    closed: &[(Time, Time)],
    pauses: Option<usize>,
) -> Option<Window> {
    let (problem, plant) = (&brief.instance.problem, &brief.instance.plant);
    let is_held_back = !brief.is_real && pauses.is_some() && obstacle.idling_resolves != Some(false);
    let earliest = if is_held_back { gapless_start(problem.jobs()) } else { plant.outset().time };
    let span = |&job: &usize| {
        let Job { release, duration, delivery, deadline, .. } = problem.job(job);
        Some((release.max(earliest), deadline? - delivery, duration))
    };
    let spans: Vec<(Time, Time, Time)> =
        obstacle.jobs.iter().filter_map(span).take(MOST_WINDOW_JOBS).collect();
    let closed = Closed(if obstacle.jobs.iter().any(|&job| plant.rule(job) == Closing::Continue) {
        &[]
    } else {
        closed
    });
    let window = |from: Time, to: Time| Window {
        from,
        to,
        work: spans.iter().filter(|span| span.0 >= from && span.1 <= to).map(|span| span.2).sum(),
        open: if to < from {
            to - from
        } else {
            closed.open_parts(from, to).map(|(from, to)| to - from).sum()
        },
    };
    let all = spans
        .iter()
        .flat_map(|first| spans.iter().map(|last| window(first.0, last.1)))
        .filter(|window| window.work > 0);
    let fullest =
        all.max_by_key(|window| window.work - window.open).filter(|window| window.work > window.open);
    fullest.or_else(|| {
        Some(window(spans.iter().map(|span| span.0).min()?, spans.iter().map(|span| span.1).max()?))
    })
}

/// A run with no pause starts earliest in the order of the releases.
fn gapless_start(jobs: impl Iterator<Item = Job>) -> Time {
    let mut jobs: Vec<(Time, Time)> = jobs.map(|job| (job.release, job.duration)).collect();
    jobs.sort_unstable();
    jobs.iter()
        .fold((0, 0), |(start, work), &(release, duration)| (start.max(release - work), work + duration))
        .0
}
