//! An instance as the planner's engine takes it: the jobs that are not kept, and shifts unrolled into
//! intervals.

use noidle::plan::{AtClosing, Beginning, Book, BookError, Changeovers, Plan};
use noidle::{Job, Problem, Time};

use super::brief::Brief;
use crate::error::{Error, Result};
use crate::model::calendar::Closing;
use crate::model::plant::{Placed, Plant};
use crate::text::quoted;

pub struct Booking {
    pub book: Book,
    /// The instance's index of each of the book's jobs, in rising order.
    pub jobs: Vec<usize>,
    pub shifts: Option<Unrolled>,
}

/// The shifts as far as any plan can reach.
pub struct Unrolled {
    pub until: Time,
    pub longest: Time,
    /// Whether some job fits no shift after some changeover. Past `until` the engine sees no closed time, so
    /// such a book's jobs must be kept from running there.
    pub has_misfits: bool,
}

impl Booking {
    pub fn new(brief: &Brief) -> Result<Self> {
        Self::changed(brief, |_, job| job)
    }

    /// With each job changed first, as a trial of another deadline needs. There must be a job that is not
    /// kept.
    pub fn changed(brief: &Brief, change: impl Fn(usize, Job) -> Job) -> Result<Self> {
        let (instance, all, plant) = (brief.instance, &brief.instance.problem, &*brief.instance.plant);
        let jobs: Vec<usize> = (0..all.job_count()).filter(|&job| !brief.is_kept(job)).collect();
        let shifts = (!plant.calendar.shifts.is_empty()).then(|| unrolled(brief, &jobs)).transpose()?;
        let last_end = shifts.as_ref().filter(|shifts| shifts.has_misfits).map(|shifts| shifts.until);
        let job = |&index: &usize| {
            let job = change(index, all.job(index));
            job.with_deadline(job.deadline.into_iter().chain(last_end.map(|end| end + job.delivery)).min())
        };
        let place = |job: usize| jobs.binary_search(&job).ok();
        let pairs = instance.precedences().filter_map(|(earlier, later)| place(earlier).zip(place(later)));
        let build = || {
            let mut book = Book::new(Problem::new(jobs.iter().map(job))?.with_precedences(pairs)?);
            if !brief.weights.is_empty() {
                book = book.with_weights(jobs.iter().map(|&job| brief.weight(job)).collect())?;
            }
            let (outset, mut beginning) = (plant.outset(), Beginning::default());
            (beginning.time, beginning.is_running) = (outset.time, outset.is_running);
            if plant.has_changeovers() && brief.is_real {
                book = book.with_changeovers(changeovers(plant, &jobs, all.job_count()))?;
                beginning.family = outset.last_job.map(|job| plant.family(job));
            }
            if !plant.calendar.is_empty() {
                let until = shifts.as_ref().map_or(0, |shifts| shifts.until);
                let closed = plant.calendar.closed_between(outset.time, until, &instance.context.scale);
                let rules = [AtClosing::Finish, AtClosing::Resume, AtClosing::Continue];
                book = book.with_closed_times(
                    closed,
                    jobs.iter().map(|&job| rules[plant.rule(job) as usize]).collect(),
                )?;
            }
            book.with_beginning(beginning)
        };
        let book = build().map_err(|fault| match fault {
            BookError::TooMuchTardiness { job } | BookError::TooMuchChangeover { job } => {
                Error::new(format!(
                    "the times, up to job {}, could add up to more than can be held exactly; use fewer \
                 decimals or smaller weights",
                    quoted(&instance.job_name(jobs[job]))
                ))
            }
            other => Error::new(other),
        })?;
        Ok(Self { book, jobs, shifts })
    }

    /// The book's indices of those among the instance's jobs that it has.
    pub fn own_order(&self, order: impl IntoIterator<Item = usize>) -> Vec<usize> {
        order.into_iter().filter_map(|job| self.jobs.binary_search(&job).ok()).collect()
    }

    pub fn slots<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = Placed> + 'a {
        plan.slots().iter().map(|slot| Placed {
            job: self.jobs[slot.job],
            begin: slot.begin,
            start: slot.start,
            end: slot.end,
            changeover: slot.changeover,
            follows_pause: slot.follows_pause,
            is_kept: false,
        })
    }
}

fn changeovers(plant: &Plant, jobs: &[usize], job_count: usize) -> Changeovers {
    let count = plant.families.as_ref().map_or(job_count, |families| families.count);
    let mut changeovers = Changeovers::new(jobs.iter().map(|&job| plant.family(job)).collect(), count);
    if let Some(matrix) = &plant.matrix {
        changeovers = changeovers.with_matrix(matrix.times.clone()).with_first(matrix.first.clone());
    }
    if !plant.setups.is_empty() {
        changeovers = changeovers.with_setups(jobs.iter().map(|&job| plant.setups[job]).collect());
    }
    changeovers
}

/// For each job, the least and the most changeover that may come before it.
pub fn changeover_ranges(plant: &Plant, jobs: &[usize]) -> Vec<(Time, Time)> {
    let into_family: Vec<(Time, Time)> = plant
        .matrix
        .iter()
        .flat_map(|matrix| {
            (0..matrix.first.len()).map(|to| {
                let times = matrix
                    .times
                    .iter()
                    .skip(to)
                    .step_by(matrix.first.len())
                    .chain([&matrix.first[to]])
                    .flatten();
                (times.clone().copied().min().unwrap_or(0), times.copied().max().unwrap_or(0))
            })
        })
        .collect();
    let range = |&job: &usize| {
        let ((least, most), setup) = (
            into_family.get(plant.family(job)).copied().unwrap_or((0, 0)),
            plant.setups.get(job).unwrap_or(&0),
        );
        (least + if plant.families.is_none() { *setup } else { 0 }, most + setup)
    };
    jobs.iter().map(range).collect()
}

/// The open time in one piece that a job needs after this changeover.
pub fn unbroken_need(brief: &Brief, job: usize, changeover: Time) -> Time {
    match brief.instance.plant.rule(job) {
        Closing::Finish => changeover + brief.instance.problem.job(job).duration,
        Closing::Continue => changeover + 1,
        Closing::Resume => 1,
    }
}

/// After the last release and single closing, a job waits for no more than the next stretch of open time that
/// is as long as any job needs. So a plan has ended once there have been two such stretches for each job, and
/// as many more as the work could cover.
fn unrolled(brief: &Brief, jobs: &[usize]) -> Result<Unrolled> {
    let (problem, plant, scale) = (&brief.instance.problem, &brief.instance.plant, &brief.context.scale);
    let ranges = changeover_ranges(plant, jobs);
    let need = jobs
        .iter()
        .zip(&ranges)
        .map(|(&job, range)| unbroken_need(brief, job, range.1))
        .max()
        .unwrap_or(0)
        .max(1);
    let work: i128 =
        jobs.iter().zip(&ranges).map(|(&job, range)| i128::from(problem.job(job).duration + range.1)).sum();
    let releases = jobs.iter().map(|&job| problem.job(job).release);
    let from =
        releases.chain(plant.calendar.closed.last().map(|last| last.1)).fold(plant.outset().time, Time::max);
    let whole_shifts = || plant.calendar.shifts_from(from, scale).filter(|&(opens, _)| opens >= from);
    let length = |(opens, closes): (Time, Time)| closes - opens;
    // The clocks' change makes one shift in a year longer, and one shorter.
    let mut year: Vec<Time> = whole_shifts().take(53 * plant.calendar.shifts.len()).map(length).collect();
    year.sort_unstable();
    let (longest, usual) =
        (year.last().copied().unwrap_or(0), year.iter().rev().nth(4).copied().unwrap_or(1));
    let stretch = need.min(usual);
    let mut left = 2 * jobs.len() as i128 + work / i128::from(stretch) + 2;
    let is_last = |&shift: &(Time, Time)| {
        left -= i128::from(length(shift) / stretch);
        left < 0 && (need <= usual || shift.0 - from > 53 * scale.week())
    };
    let (_, until) = whole_shifts()
        .find(is_last)
        .ok_or_else(|| Error::new("in these shifts the plan could run past the end of the calendar"))?;
    Ok(Unrolled { until, longest, has_misfits: need > usual })
}
