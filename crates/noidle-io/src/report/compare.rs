//! `compare`: the optimum with and without idling, and what running without a pause costs.

use std::iter::repeat_n;

use noidle::{Algorithm, Status};

use super::content::{Content, Verdict};
use super::field::Field;
use super::reason::{mode_in_words, objective_in_words};
use super::sheet::{Column, Data};
use super::solution::sheet;
use crate::model::instance::Instance;
use crate::model::names::Names;
use crate::run::solution::Solution;

/// The first two plans are the optima without and with idling. `drawn` names those to draw, or is empty for
/// all.
pub fn content(instance: &Instance, plans: &[(&str, Solution)], drawn: &[String]) -> Content {
    let (no_idle, idle) = (&plans[0].1, &plans[1].1);

    let mut sheet = sheet(instance, &plans.iter().map(|(_, solution)| solution).collect::<Vec<_>>());
    let (mut fields, mut charts, mut picks) = (Vec::new(), Vec::new(), Vec::new());
    for ((name, solution), index) in plans.iter().zip(0..) {
        let first = picks.len();
        picks.extend(repeat_n(index, solution.schedule.as_ref().map_or(0, |_| instance.problem.job_count())));
        fields.push((
            *name,
            Field::object(solution.fields(first..picks.len(), &solution.explanation().unwrap_or_default())),
        ));
        let place = if drawn.is_empty() { Some(0) } else { drawn.iter().position(|chart| chart == name) };
        charts.extend(place.zip(solution.chart(title(solution), first..picks.len())));
    }
    charts.sort_by_key(|&(place, _)| place);
    let charts = charts.into_iter().map(|(_, chart)| chart).collect();
    let names = plans.iter().map(|&(name, _)| name).collect::<Names>();
    sheet.columns.insert(0, Column { name: "plan".into(), data: Data::Names(names.into(), picks) });

    let is_proved = idle.status == Status::Optimal && no_idle.status == Status::Optimal;
    let cost =
        no_idle.objective().zip(idle.objective()).filter(|_| is_proved).map(|(no_idle, idle)| no_idle - idle);
    fields.insert(0, ("cost", cost.map(Field::number).into()));
    let conclusion = match cost {
        Some(0) => "Running without a pause costs nothing.".into(),
        Some(cost) => {
            format!("Running without a pause costs {}.", instance.context.scale.length_in_words(cost))
        }
        None if idle.status == Status::Infeasible => "No plan exists, with or without idling.".into(),
        None if no_idle.status == Status::Infeasible && idle.schedule.is_some() => {
            "There is a plan only if the machine may pause.".into()
        }
        None => "What running without a pause costs is not settled, since not both plans are proved optimal."
            .to_owned(),
    };
    let sentences =
        [conclusion, no_idle.headline(), idle.headline()].into_iter().chain(no_idle.explanation()).collect();
    let verdict = if no_idle.schedule.is_some() { Verdict::Produced } else { idle.verdict() };
    let content = Content::new(&instance.context, verdict, sentences, sheet).with_fields(fields);
    Content { charts, ..content }
}

fn title(solution: &Solution) -> String {
    let kind = match (solution.algorithm == Some(Algorithm::Schrage), solution.status == Status::Optimal) {
        (true, true) => "Schrage's order, optimal",
        (true, false) => "Schrage's order",
        (false, true) => "Optimal",
        (false, false) => "Best found",
    };
    let result = solution.objective().map(|objective| objective_in_words(solution.instance, objective));
    format!("{kind} {}: {}", mode_in_words(solution.mode), result.unwrap_or_default())
}
