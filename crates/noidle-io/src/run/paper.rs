//! Runs the engine for the paper's machine.

use noidle::plan::{PlanOptions, tidy};
use noidle::{Algorithm, Options, Schedule, Solver, Status};

use super::book::Booking;
use super::bottleneck::Bottleneck;
use super::brief::Brief;
use super::history::Recorder;
use super::obstacle;
use super::request::{OnProgress, mode};
use super::solution::{Solution, Timetable};
use super::totals::Totals;
use crate::error::{Error, Result};

/// A recorded tree holds no more nodes than this, nor more jobs in all its orders than the next.
const MOST_TREE_NODES: usize = 100_000;
const MOST_TREE_JOBS: usize = 5_000_000;

fn options(brief: &Brief, algorithm: Algorithm) -> Options {
    let options = Options::new().algorithm(algorithm).limits(brief.limits()).threads(brief.request.threads);
    let tree_nodes = (MOST_TREE_JOBS / brief.instance.problem.job_count()).clamp(1, MOST_TREE_NODES);
    if brief.request.records_tree { options.record_tree(tree_nodes) } else { options }
}

pub fn check_support(brief: &Brief) -> Result<()> {
    options(brief, brief.request.algorithm).check_support(&brief.instance.problem).map_err(Error::new)
}

pub fn search(
    brief: &Brief,
    pauses: Option<usize>,
    algorithm: Algorithm,
    known: Option<Vec<usize>>,
    on_progress: OnProgress,
) -> Result<Solution> {
    let (problem, options) = (&brief.instance.problem, options(brief, algorithm).mode(mode(pauses)));
    let options = known.into_iter().fold(options, Options::initial);
    let (mut solver, mut recorder) = (Solver::new(), Recorder::new(on_progress));
    solver
        .solve_with_progress(problem, &options, |progress| recorder.record(progress))
        .map_err(Error::new)?;
    let outcome = solver.into_outcome();
    let mut solution = Solution {
        lower_bounds: vec![outcome.lower_bound()],
        stop: outcome.stop(),
        nodes: outcome.nodes(),
        elapsed: outcome.elapsed(),
        history: recorder.history,
        tree: outcome.tree().cloned(),
        ..Solution::new(pauses, Some(algorithm), outcome.status())
    };
    if solution.status == Status::Infeasible {
        solution.obstacle =
            Some(obstacle::of_problem(brief, pauses, &brief.limits().left_after(solution.elapsed)));
    }
    if let Some(mut schedule) = outcome.into_schedule() {
        if brief.tidies()
            && algorithm == Algorithm::Auto
            && problem.has_due_dates()
            && schedule.objective() > 0
        {
            schedule = tidied(brief, pauses, &schedule).unwrap_or(schedule);
        }
        if solution.lower_bound(0) == Some(schedule.objective()) {
            solution.status = Status::Optimal;
        }
        solution.timetable = Some(timetable(brief, schedule, solution.status == Status::Optimal));
    }
    Ok(solution)
}

/// `None` if the times are too large to be weighed.
fn tidied(brief: &Brief, pauses: Option<usize>, schedule: &Schedule) -> Option<Schedule> {
    let options = PlanOptions::new().pauses(pauses).limits(brief.limits());
    let order = tidy(&Booking::new(brief).ok()?.book, &schedule.order().collect::<Vec<_>>(), &options);
    noidle::evaluate(&brief.instance.problem, &order, mode(pauses)).ok()
}

pub fn evaluate(brief: &Brief, pauses: Option<usize>, order: &[usize]) -> Result<Solution> {
    let problem = &brief.instance.problem;
    let schedule = noidle::evaluate(problem, order, mode(pauses)).map_err(Error::new)?;
    Ok(Solution {
        lower_bounds: vec![Some(noidle::preemptive_bound(problem, mode(pauses)))],
        timetable: Some(timetable(brief, schedule, false)),
        ..Solution::new(pauses, None, Status::Feasible)
    })
}

fn timetable(brief: &Brief, schedule: Schedule, is_optimal: bool) -> (Timetable, Totals) {
    let (bottleneck, objective) =
        (Bottleneck::new(&brief.instance.problem, &schedule, is_optimal), schedule.objective());
    let timetable = Timetable::Paper(schedule, bottleneck);
    // With no due dates there is nothing to add up, and a million jobs need not be fetched again.
    let totals = match brief.has_due_dates {
        true => Totals::new(brief, timetable.slots()),
        false => {
            let pauses = timetable.slots().filter(|slot| slot.follows_pause).count();
            Totals { lateness: Some(objective), pauses, ..Totals::default() }
        }
    };
    (timetable, totals)
}
