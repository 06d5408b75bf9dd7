//! A search whose plans can be watched.
//!
//! A search gives its plan only when it ends. So it runs in rounds, each starting from the last one's order
//! and three times as long, and the last round has at least half of the time.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use noidle_io::{Instance, Report, Request};
use serde_json::Value;

use super::shown::{order, summary};
use crate::streams::Failure;

const FIRST_ROUND: Duration = Duration::from_millis(80);
const GROWTH: u32 = 3;

/// `show` gets each plan that is better, or more nearly proved, than the one before.
pub fn in_rounds(
    instance: &Instance,
    request: &Request,
    show: &mut dyn FnMut(Arc<Report>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (began, limit) = (Instant::now(), request.limits.time_limit().unwrap_or(Duration::MAX));
    let (mut request, mut round, mut best) = (request.clone(), FIRST_ROUND, None::<Value>);
    loop {
        let is_last = began.elapsed().saturating_add(round) > limit / 2;
        request.limits =
            request.limits.time(if is_last { limit.saturating_sub(began.elapsed()) } else { round });
        let report = Arc::new(request.solve(instance, &mut |_| ControlFlow::Continue(()))?);
        let found = summary(&report)?;
        // The reason why no plan exists, and its remedies, are sought in what is left of a round.
        let is_infeasible = found["status"] == "infeasible";
        let goes_on = (found["stop"] == "time_limit" || is_infeasible) && !is_last;
        if !best.as_ref().is_some_and(|best| is_surer(best, &found)) {
            request.initial = Some(order(&report)).filter(|order| !order.is_empty());
            best = Some(found);
            show(report)?;
        }
        if !goes_on {
            return Ok(());
        }
        round = if is_infeasible { Duration::MAX } else { round.saturating_mul(GROWTH) };
    }
}

/// A round that was stopped early may have the same plan as the one before, with less of the proof.
fn is_surer(earlier: &Value, later: &Value) -> bool {
    let of_goals = |result: &Value, field: &str| -> Vec<Option<f64>> {
        result["goals"].as_array().into_iter().flatten().map(|goal| goal[field].as_f64()).collect()
    };
    of_goals(earlier, "value") == of_goals(later, "value")
        && later["stop"] != "completed"
        && of_goals(earlier, "lower_bound") > of_goals(later, "lower_bound")
}
