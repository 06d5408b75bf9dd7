//! Runs the searches of `compare`.

use noidle::{Algorithm, Stop};

use super::brief::Brief;
use super::request::OnProgress;
use super::search::search;
use super::solution::Solution;
use crate::error::{Error, Result};
use crate::model::plan::plan_name;
use crate::text::quoted;

const SCHRAGE_PLANS: [(&str, Option<usize>); 2] = [("schrage_idle", None), ("schrage_no_idle", Some(0))];
/// Beyond this many pauses, only any number is tried.
pub const MOST_PAUSES: usize = 12;

/// Each plan with its name: the optima with no pause and with any number, those with the numbers between that
/// are asked for, and any of Schrage's plans that is to be drawn.
pub fn plans(brief: &Brief, on_progress: OnProgress) -> Result<Vec<(String, Solution)>> {
    let request = brief.request;
    let is_known =
        |chart: &&String| ["no_idle", "idle", "schrage_no_idle", "schrage_idle"].contains(&chart.as_str());
    if let Some(unknown) = request.charts.iter().find(|chart| !is_known(chart)) {
        let name = quoted(unknown);
        return Err(Error::new(format!(
            "{name} is no chart; choose among no_idle, idle, schrage_no_idle and schrage_idle"
        )));
    }
    let heuristics: Vec<_> = SCHRAGE_PLANS
        .into_iter()
        .filter(|(name, _)| request.charts.iter().any(|chart| chart == name))
        .collect();
    if brief.is_real && !heuristics.is_empty() {
        return Err(Error::at(
            brief.instance.label(),
            "Schrage's rule is for the paper's machine, so it has no chart here",
        ));
    }
    // A plan with fewer pauses is allowed too, so starting from it keeps more pauses from looking worse.
    let mut run = |pauses: Option<usize>, fewer: Option<&Solution>| {
        let order = fewer
            .filter(|fewer| brief.is_real && fewer.timetable.is_some())
            .map(|fewer| fewer.slots().map(|slot| slot.job).collect());
        search(brief, pauses, request.algorithm, order, on_progress)
    };
    let none = run(Some(0), None)?;
    let (mut free, mut between) = (run(None, Some(&none))?, Vec::<Solution>::new());
    let counts = match request.pauses() {
        _ if request.compares_each_pause => {
            1..request.most_pauses.unwrap_or(MOST_PAUSES).min(MOST_PAUSES) + 1
        }
        Some(count @ 1..) => count..count.saturating_add(1),
        _ => 0..0,
    };
    let score = |solution: &Solution| {
        solution.totals().map(|totals| brief.goals.iter().map(|&goal| totals.of(goal)).collect::<Vec<_>>())
    };
    for count in counts {
        let last = between.last().unwrap_or(&none);
        let has_all_gain = score(&free).is_none_or(|best| score(last).is_some_and(|own| own <= best));
        if request.compares_each_pause && (has_all_gain || last.stop == Stop::Interrupted) {
            break;
        }
        let is_enough = free.totals().is_some_and(|totals| totals.pauses <= count);
        between.push(run(Some(count), Some(if is_enough { &free } else { last }))?);
    }
    if let Some(last) = between
        .last()
        .filter(|last| score(last).is_some_and(|own| score(&free).is_none_or(|best| own < best)))
    {
        free = run(None, Some(last))?;
    }
    let optima =
        [none, free].into_iter().chain(between).map(|solution| Ok((plan_name(solution.pauses), solution)));
    let heuristics = heuristics.into_iter().map(|(name, pauses)| {
        Ok((name.to_owned(), search(brief, pauses, Algorithm::Schrage, None, on_progress)?))
    });
    optima.chain(heuristics).collect()
}
