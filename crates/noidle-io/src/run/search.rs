//! Chooses the engine for `solve` and `evaluate`.

use std::time::Instant;

use noidle::{Algorithm, OrderError, Status};

use super::brief::Brief;
use super::check::{self, Violation};
use super::request::OnProgress;
use super::solution::Solution;
use super::{paper, planner};
use crate::error::{Error, Result};
use crate::text::quoted;

pub fn check_support(brief: &Brief) -> Result<()> {
    supported_order(brief).map(drop).map_err(|error| error.within(brief.instance.label()))
}

/// The request's known order, if the algorithm can serve the request.
fn supported_order(brief: &Brief) -> Result<Option<Vec<usize>>> {
    let given = brief.request.initial.as_ref().map(|names| order(brief, names)).transpose()?;
    paper::check_support(brief).map(|()| given)
}

/// `known` is an order that the result is no worse than; by default the request's.
pub fn search(
    brief: &Brief,
    pauses: Option<usize>,
    algorithm: Algorithm,
    known: Option<Vec<usize>>,
    on_progress: OnProgress,
) -> Result<Solution> {
    let search = || {
        let given = supported_order(brief)?;
        match brief.is_real {
            true => planner::search(brief, pauses, known.or(given), on_progress),
            false => paper::search(brief, pauses, algorithm, known.or(given), on_progress),
        }
    };
    search().map_err(|error| error.within(brief.instance.label()))
}

pub fn evaluate(brief: &Brief, names: &[impl AsRef<str>]) -> Result<(Solution, Vec<Violation>)> {
    let (began, pauses) = (Instant::now(), brief.request.pauses());
    let timed = order(brief, names).and_then(|order| match brief.is_real {
        true => planner::evaluate(brief, pauses, &order),
        false => paper::evaluate(brief, pauses, &order),
    });
    let mut solution = timed.map_err(|error| error.within(brief.instance.label()))?;
    let violations = check::violations_of(brief, solution.slots(), pauses);
    let value = solution.totals().and_then(|totals| totals.of(brief.goals[0]));
    solution.status = match () {
        () if !violations.is_empty() || solution.timetable.is_none() => Status::Infeasible,
        () if value == solution.lower_bound(0).map(i128::from) => Status::Optimal,
        () => Status::Feasible,
    };
    solution.elapsed = began.elapsed();
    Ok((solution, violations))
}

/// The indices of the named jobs. Those that are kept may be named or not, and are left out.
fn order(brief: &Brief, names: &[impl AsRef<str>]) -> Result<Vec<usize>> {
    let (instance, count) = (brief.instance, brief.instance.problem.job_count());
    let error = |cause: String| Error::new(format!("the order {cause}"));
    let find = instance.context.jobs.index(count);
    let index = |name: &str| {
        find(name.trim()).ok_or_else(|| error(format!("names {}, which is no job", quoted(name))))
    };
    let mut order: Vec<usize> = names.iter().map(|name| index(name.as_ref())).collect::<Result<_>>()?;
    order.retain(|&job| !brief.is_kept(job));
    let all: Vec<usize> = instance.plant.kept().map(|slot| slot.job).chain(order.iter().copied()).collect();
    match noidle::evaluate(&instance.problem, &all, noidle::Mode::AllowIdle) {
        Ok(_) => Ok(order),
        Err(OrderError::Repeated { job }) => {
            Err(error(format!("names job {} twice", quoted(&instance.job_name(job)))))
        }
        Err(OrderError::Missing { job }) => {
            Err(error(format!("leaves out job {}", quoted(&instance.job_name(job)))))
        }
        Err(other) => Err(Error::new(other)),
    }
}
