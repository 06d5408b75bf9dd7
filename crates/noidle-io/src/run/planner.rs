//! Runs the engine for a real machine.

use std::ops::ControlFlow;

use noidle::plan::{self, EvaluateError, Goal, Plan, PlanOptions};
use noidle::{Algorithm, Status};

use super::book::Booking;
use super::brief::Brief;
use super::history::Recorder;
use super::obstacle::{self, Cause, Obstacle};
use super::request::OnProgress;
use super::solution::{Solution, Timetable};
use super::totals::Totals;
use crate::error::{Error, Result};
use crate::model::plant::Placed;

/// What is asked for when no goal is.
const TIDY_GOALS: [Goal; 3] = [Goal::Lateness, Goal::LateJobs, Goal::Tardiness];

fn options(brief: &Brief, pauses: Option<usize>) -> PlanOptions {
    PlanOptions::new()
        .goals(brief.goals.iter().copied())
        .pauses(pauses)
        .limits(brief.limits())
        .threads(brief.request.threads)
}

fn timetable(brief: &Brief, new: impl Iterator<Item = Placed>) -> Option<(Timetable, Totals)> {
    let slots: Vec<Placed> = brief.instance.plant.kept().copied().chain(new).collect();
    let totals = Totals::new(brief, slots.iter().copied());
    Some((Timetable::Real(slots), totals))
}

/// The answer if there is nothing to search: every job is kept, or one fits no shift.
fn settled(
    brief: &Brief,
    pauses: Option<usize>,
    algorithm: Option<Algorithm>,
) -> Result<Result<Booking, Solution>> {
    if brief.instance.plant.kept().count() == brief.instance.problem.job_count() {
        let lower_bounds = brief.goals.iter().map(|&goal| (goal != Goal::Lateness).then_some(0)).collect();
        let timetable = timetable(brief, [].into_iter());
        return Ok(Err(Solution {
            timetable,
            lower_bounds,
            ..Solution::new(pauses, algorithm, Status::Optimal)
        }));
    }
    let booking = Booking::new(brief)?;
    Ok(match obstacle::of_shifts(brief, &booking, true) {
        None => Ok(booking),
        obstacle => Err(Solution { obstacle, ..Solution::new(pauses, algorithm, Status::Infeasible) }),
    })
}

pub fn search(
    brief: &Brief,
    pauses: Option<usize>,
    known: Option<Vec<usize>>,
    on_progress: OnProgress,
) -> Result<Solution> {
    let booking = match settled(brief, pauses, Some(Algorithm::Auto))? {
        Ok(booking) => booking,
        Err(solution) => return Ok(solution),
    };
    let old = brief
        .instance
        .plant
        .old_plan
        .as_ref()
        .map(|old| booking.own_order(old.slots.iter().map(|slot| slot.job)));
    let near = old.iter().cloned().fold(options(brief, pauses), PlanOptions::close_to);
    let options =
        known.into_iter().map(|order| booking.own_order(order)).fold(near.clone(), PlanOptions::initial);
    let mut recorder = Recorder::new(on_progress);
    let outcome =
        plan::solve(&booking.book, &options, |progress| recorder.record(progress)).map_err(Error::new)?;
    let mut solution = Solution {
        lower_bounds: outcome.goals.iter().map(|goal| goal.lower_bound).collect(),
        stop: outcome.stop,
        nodes: outcome.nodes,
        elapsed: outcome.elapsed,
        history: recorder.history,
        ..Solution::new(pauses, Some(Algorithm::Auto), outcome.status)
    };
    if solution.status == Status::Infeasible {
        solution.obstacle =
            Some(obstacle::of_book(brief, &booking, pauses, &brief.limits().left_after(outcome.elapsed)));
    }
    let Some(mut plan) = outcome.plan else { return Ok(solution) };
    let is_unchanged = old.as_ref().is_some_and(|old| plan.order().eq(old.iter().copied()));
    if brief.request.tidies
        && brief.request.goals.is_empty()
        && plan.measures().late_jobs > 0
        && !is_unchanged
    {
        plan = tidied(brief, &booking, &plan, near, old.is_some()).unwrap_or(plan);
        if solution.lower_bound(0) == Some(plan.measures().lateness) {
            solution.status = Status::Optimal;
        }
    }
    solution.timetable = timetable(brief, booking.slots(&plan));
    Ok(solution)
}

/// With an old plan, a search of one node then draws the tidy order back towards it, as far as that costs
/// nothing.
fn tidied(
    brief: &Brief,
    booking: &Booking,
    plan: &Plan,
    options: PlanOptions,
    has_old: bool,
) -> Option<Plan> {
    let options = options.goals(TIDY_GOALS);
    let order = plan::tidy(&booking.book, &plan.order().collect::<Vec<_>>(), &options);
    let tidy = match has_old {
        true => {
            let options = options.initial(order).threads(1).limits(brief.limits().nodes(1));
            plan::solve(&booking.book, &options, |_| ControlFlow::Continue(())).ok()?.plan?
        }
        false => plan::evaluate(&booking.book, &order, &options).ok()?,
    };
    (tidy.measures().lateness <= plan.measures().lateness).then_some(tidy)
}

/// An order that needs more pauses than it may have is timed with them, so that they can be reported.
pub fn evaluate(brief: &Brief, pauses: Option<usize>, order: &[usize]) -> Result<Solution> {
    let booking = match settled(brief, pauses, None)? {
        Ok(booking) => booking,
        Err(solution) => return Ok(solution),
    };
    let (book, order) = (&booking.book, booking.own_order(order.iter().copied()));
    let mut solution = Solution::new(pauses, None, Status::Feasible);
    let timed = plan::evaluate(book, &order, &options(brief, pauses)).or_else(|fault| match fault {
        EvaluateError::TooManyPauses { .. } => plan::evaluate(book, &order, &options(brief, None)),
        other => Err(other),
    });
    match timed {
        Ok(plan) => solution.timetable = timetable(brief, booking.slots(&plan)),
        Err(EvaluateError::Forbidden { previous, job }) => {
            let before = previous.map(|job| booking.jobs[job]).or(brief.instance.plant.outset().last_job);
            solution.obstacle = Some(Obstacle::new(
                before.into_iter().chain([booking.jobs[job]]).collect(),
                Cause::GivenSuccession,
            ));
        }
        Err(other) => return Err(Error::new(other)),
    }
    let root = options(brief, pauses).goals([brief.goals[0]]).threads(1).limits(brief.limits().nodes(1));
    let bounded = plan::solve(book, &root, |_| ControlFlow::Continue(())).map_err(Error::new)?;
    solution.lower_bounds = vec![bounded.goals[0].lower_bound];
    Ok(solution)
}
