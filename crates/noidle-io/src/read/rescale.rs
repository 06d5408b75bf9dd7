//! Puts times from other files on an instance's scale, which is made finer if they need it.

use std::sync::Arc;

use noidle::{Job, MAX_TIME, Problem, Time};

use crate::error::{Error, Result};
use crate::model::account::Account;
use crate::model::instance::Instance;
use crate::model::scale::{Kind, Scale};
use crate::read::values::decimal::Decimal;
use crate::read::values::precision::Precision;

fn too_fine() -> Error {
    Error::new("the times are too large, or have too many decimals, to be held beside the jobs'")
}

/// Moves the instance to a scale on which each of its units is `factor` of the new ones.
pub fn rescale(instance: &mut Instance, scale: Scale, factor: i128) -> Result<()> {
    instance.context.scale = scale;
    if factor == 1 {
        return Ok(());
    }
    let old = &instance.problem;
    let finer = |time: Time| {
        (i128::from(time) * factor).clamp(-i128::from(MAX_TIME) - 1, i128::from(MAX_TIME) + 1) as Time
    };
    let jobs = old.jobs().map(|job| {
        Job::new(finer(job.release), finer(job.duration), finer(job.delivery))
            .with_due(job.due.map(finer))
            .with_deadline(job.deadline.map(finer))
    });
    let problem = Problem::new(jobs).and_then(|problem| problem.with_precedences(instance.precedences()));
    instance.problem = problem.map_err(|_| too_fine())?;
    Arc::make_mut(&mut instance.plant).times_mut().try_for_each(|time| {
        *time = finer(*time);
        if time.abs() <= MAX_TIME { Ok(()) } else { Err(too_fine()) }
    })
}

/// Gives the instance as many decimals as the amounts have, if they fit. The amounts are in its unit.
pub fn refine(
    instance: &mut Instance,
    amounts: impl Iterator<Item = Decimal>,
    are_moments: bool,
    account: &mut Account,
) -> Result<()> {
    let (scale, problem, mut precision) = (&instance.context.scale, &instance.problem, Precision::default());
    let origin = if are_moments { scale.float(scale.origin()) } else { 0.0 };
    amounts.for_each(|amount| precision.add(amount, origin, false));
    let dates = problem.jobs().flat_map(|job| [Some(job.release), job.due, job.deadline]).flatten();
    let span = dates.map(Time::abs).max().unwrap_or(0) + problem.total_work();
    precision.add(Decimal { digits: span, decimals: scale.decimals, is_rounded: false }, 0.0, true);
    let finer =
        scale.refined(precision.decimals(MAX_TIME as f64 / 1000.0, !matches!(scale.kind, Kind::Plain(_))));
    account.notes.extend(precision.note(&finer));
    let factor = finer.one() / scale.one();
    rescale(instance, finer, factor)
}

/// An amount in the scale's unit as the solver's integer.
pub fn on_scale(amount: Decimal, is_moment: bool, scale: &Scale) -> Result<Time> {
    let time = amount.scaled(scale.decimals) - if is_moment { scale.origin() } else { 0 };
    if time.abs() <= MAX_TIME.into() { Ok(time as Time) } else { Err(too_fine()) }
}
