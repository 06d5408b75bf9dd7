//! Runs `solve` and `evaluate`: one schedule of one machine, or the reason that there is none.

use std::time::{Duration, Instant};

use noidle::{Algorithm, Conflict, Mode, Options, OrderError, Schedule, Solver, Status, Stop, Time, Tree};

use super::bottleneck::Bottleneck;
use super::check::{self, Violation};
use super::history::{Improvement, Recorder};
use super::request::{OnProgress, Request};
use crate::error::{Error, Result};
use crate::model::instance::Instance;
use crate::text::quoted;

/// A recorded tree holds no more nodes than this, nor more jobs in all its orders than the next.
const MOST_TREE_NODES: usize = 100_000;
const MOST_TREE_JOBS: usize = 5_000_000;

pub struct Solution<'a> {
    pub instance: &'a Instance,
    pub mode: Mode,
    pub algorithm: Option<Algorithm>,
    pub status: Status,
    pub lower_bound: Option<Time>,
    pub stop: Stop,
    pub nodes: u64,
    pub elapsed: Duration,
    pub schedule: Option<(Schedule, Bottleneck)>,
    pub conflict: Option<Conflict>,
    pub history: Vec<Improvement>,
    pub tree: Option<Tree>,
}

pub fn evaluate<'a>(
    request: &Request,
    instance: &'a Instance,
    order: &[impl AsRef<str>],
) -> Result<(Solution<'a>, Vec<Violation>)> {
    let (problem, began) = (&instance.problem, Instant::now());
    let error = |cause: String| Error::at(instance.label(), format!("the order {cause}"));
    let find = instance.context.jobs.index(problem.job_count());
    let indices = order.iter().map(AsRef::as_ref).map(|name| {
        find(name.trim()).ok_or_else(|| error(format!("names {}, which is no job", quoted(name))))
    });
    let schedule =
        noidle::evaluate(problem, &indices.collect::<Result<Vec<_>>>()?, request.mode).map_err(|fault| {
            match fault {
                OrderError::Repeated { job } => {
                    error(format!("names job {} twice", quoted(&instance.job_name(job))))
                }
                OrderError::Missing { job } => {
                    error(format!("leaves out job {}", quoted(&instance.job_name(job))))
                }
                other => Error::new(other),
            }
        })?;
    let lower_bound = noidle::preemptive_bound(problem, request.mode);
    let violations = check::violations_of_schedule(instance, &schedule);
    let status = match () {
        () if !violations.is_empty() => Status::Infeasible,
        () if schedule.objective() == lower_bound => Status::Optimal,
        () => Status::Feasible,
    };
    let reason = Bottleneck::new(problem, &schedule, false);
    let (schedule, lower_bound, elapsed) = (Some((schedule, reason)), Some(lower_bound), began.elapsed());
    let (conflict, history, tree) = Default::default();
    let solution = Solution {
        instance,
        mode: request.mode,
        algorithm: None,
        status,
        lower_bound,
        stop: Stop::Completed,
        nodes: 0,
        elapsed,
        schedule,
        conflict,
        history,
        tree,
    };
    Ok((solution, violations))
}

pub fn check_support(request: &Request, instance: &Instance) -> Result<()> {
    options(request, instance, request.algorithm)
        .check_support(&instance.problem)
        .map_err(|error| Error::at(instance.label(), error))
}

fn options(request: &Request, instance: &Instance, algorithm: Algorithm) -> Options {
    let options = Options::new().algorithm(algorithm).limits(request.limits.clone()).threads(request.threads);
    let tree_nodes = (MOST_TREE_JOBS / instance.problem.job_count()).clamp(1, MOST_TREE_NODES);
    if request.records_tree { options.record_tree(tree_nodes) } else { options }
}

pub fn search<'a>(
    request: &Request,
    instance: &'a Instance,
    mode: Mode,
    algorithm: Algorithm,
    on_progress: OnProgress,
) -> Result<Solution<'a>> {
    let problem = &instance.problem;
    let options = options(request, instance, algorithm).mode(mode);
    let (mut solver, mut recorder) = (Solver::new(), Recorder::new(on_progress));
    solver
        .solve_with_progress(problem, &options, |progress| recorder.record(progress))
        .map_err(|error| Error::at(instance.label(), error))?;
    let outcome = solver.into_outcome();
    let (status, elapsed) = (outcome.status(), outcome.elapsed());
    Ok(Solution {
        instance,
        mode,
        algorithm: Some(algorithm),
        status,
        lower_bound: outcome.lower_bound(),
        stop: outcome.stop(),
        nodes: outcome.nodes(),
        elapsed,
        conflict: (status == Status::Infeasible)
            .then(|| noidle::find_conflict(problem, mode, &request.limits.left_after(elapsed))),
        history: recorder.history,
        tree: outcome.tree().cloned(),
        schedule: outcome.into_schedule().map(|schedule| {
            let reason = Bottleneck::new(problem, &schedule, status == Status::Optimal);
            (schedule, reason)
        }),
    })
}
