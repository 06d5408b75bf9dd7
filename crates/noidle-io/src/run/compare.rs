//! Runs the searches of `compare`.

use noidle::{Algorithm, Mode};

use super::request::{OnProgress, Request};
use super::solution::{Solution, search};
use crate::error::{Error, Result};
use crate::model::instance::Instance;
use crate::model::plan::plan_name;
use crate::text::quoted;

const SCHRAGE_PLANS: [(&str, Mode); 2] =
    [("schrage_idle", Mode::AllowIdle), ("schrage_no_idle", Mode::NoIdle)];

/// The optima without and with idling, and then any of Schrage's plans that is to be drawn, each with its
/// name.
pub fn plans<'a>(
    request: &Request,
    instance: &'a Instance,
    on_progress: OnProgress,
) -> Result<Vec<(&'static str, Solution<'a>)>> {
    let optima = [Mode::NoIdle, Mode::AllowIdle].map(|mode| (plan_name(mode), mode));
    if let Some(unknown) =
        request.charts.iter().find(|chart| optima.iter().chain(&SCHRAGE_PLANS).all(|(name, _)| name != chart))
    {
        return Err(Error::new(format!(
            "{} is no chart; choose among no_idle, idle, schrage_no_idle and schrage_idle",
            quoted(unknown)
        )));
    }
    let heuristics =
        SCHRAGE_PLANS.into_iter().filter(|(name, _)| request.charts.iter().any(|chart| chart == name));
    let searches = optima
        .map(|plan| (plan, request.algorithm))
        .into_iter()
        .chain(heuristics.map(|plan| (plan, Algorithm::Schrage)));
    let plans = searches.map(|((name, mode), algorithm)| {
        Ok((name, search(request, instance, mode, algorithm, on_progress)?))
    });
    plans.collect()
}
