//! Runs `bound` and `flowshop`.

use std::time::{Duration, Instant};

use noidle::shop::{FlowOptions, FlowOutcome, ShopBound, bound_shop, solve_flow_shop};

use super::history::{Improvement, Recorder};
use super::request::{OnProgress, Request};
use crate::error::{Error, Result};
use crate::model::instance::ShopInstance;

pub fn bound(
    request: &Request,
    instance: &ShopInstance,
    on_progress: OnProgress,
) -> Result<(ShopBound, Duration)> {
    let began = Instant::now();
    let bound = bound_shop(&instance.shop, &request.limits, on_progress);
    Ok((bound.map_err(|error| Error::at(instance.label(), error))?, began.elapsed()))
}

pub fn flow_shop(
    request: &Request,
    instance: &ShopInstance,
    on_progress: OnProgress,
) -> Result<(FlowOutcome, Vec<Improvement>)> {
    let options =
        FlowOptions::new().limits(request.limits.clone()).threads(request.threads).seed(request.seed);
    let mut recorder = Recorder::new(on_progress);
    let outcome = solve_flow_shop(&instance.shop, &options, |progress| recorder.record(progress));
    Ok((outcome.map_err(|error| Error::at(instance.label(), error))?, recorder.history))
}
