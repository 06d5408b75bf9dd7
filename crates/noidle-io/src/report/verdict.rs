//! What a planner asks first: what is late, when the machine runs, and how sure this is.

use noidle::plan::Goal;
use noidle::{Algorithm, Status, Stop, Time};

use super::words::{goal_clause, goal_name, goal_value, pauses_in_words, stop_in_words};
use crate::model::plant::Placed;
use crate::run::brief::Brief;
use crate::run::solution::Solution;
use crate::run::totals::Totals;
use crate::text::{counted, listed, shortened};

/// The late jobs that are not kept, the latest first.
fn late_jobs(brief: &Brief, slots: impl Iterator<Item = Placed>) -> Vec<(Time, usize)> {
    let lateness = |slot: Placed| {
        let job = brief.instance.problem.job(slot.job);
        Some((slot.end + job.delivery - job.due?, slot.job)).filter(|&(late, _)| late > 0 && !slot.is_kept)
    };
    let mut late: Vec<_> = slots.take_while(|_| brief.has_due_dates).filter_map(lateness).collect();
    late.sort_unstable_by_key(|&(late, job)| (-late, job));
    late
}

/// The verdict, and then the late jobs, the machine's time, and the later goals.
pub fn sentences(brief: &Brief, solution: &Solution) -> Vec<String> {
    let Some(totals) = solution.totals() else { return vec![headline(brief, solution)] };
    let (scale, late) = (&brief.context.scale, late_jobs(brief, solution.slots()));
    let count = solution.slot_count() - brief.instance.plant.kept().count();
    let punctuality = totals.lateness.filter(|_| brief.has_due_dates).map(|lateness| {
        let amount = scale.length_in_words(lateness.abs());
        match (late.len(), lateness) {
            (0, 0) => "Every job is on time, with nothing to spare. ".into(),
            (0, _) => format!("Every job is on time, with at least {amount} to spare. "),
            (1, _) => format!("1 of {} is late, by {amount}. ", counted(count, "job")),
            (many, _) => format!("{many} of {count} jobs are late, the worst by {amount}. "),
        }
    });
    let each = late.iter().map(|&(late, job)| {
        format!("{} by {}", shortened(&brief.instance.job_name(job), 36), scale.length_in_words(late))
    });
    let which = (!late.is_empty()).then(|| format!("Late: {}.", listed(each)));
    let first = punctuality.unwrap_or_default() + &headline(brief, solution);
    [first]
        .into_iter()
        .chain(which)
        .chain(machine_time(brief, solution, totals))
        .chain(later_goals(brief, solution, totals))
        .collect()
}

/// How sure the first goal is.
pub fn headline(brief: &Brief, solution: &Solution) -> String {
    let (goal, pauses) = (brief.goals[0], pauses_in_words(solution.pauses));
    let stopped = match brief.default_time_limit().filter(|_| solution.stop == Stop::TimeLimit) {
        Some(limit) => format!(" (stopped after {} s; --time-limit gives it longer)", limit.as_secs()),
        None => stop_in_words(solution.stop).into(),
    };
    let Some(totals) = solution.totals() else {
        return match (solution.status, solution.algorithm) {
            (Status::Infeasible, None) => format!("This order cannot run {pauses}."),
            (Status::Infeasible, _) => format!("No plan exists {pauses}."),
            _ => format!("No plan was found {pauses}{stopped}, but one may exist."),
        };
    };
    let Some(value) = totals.of(goal).filter(|_| totals.lateness.is_some()) else {
        return "Every job has already begun, so there is nothing to plan.".into();
    };
    // That a sum cannot be negative tells nobody anything.
    let bound = solution.lower_bound(0).filter(|&bound| goal == Goal::Lateness || bound > 0);
    let bound = bound.map_or(String::new(), |bound| format!(" No plan can beat {}.", goal_value(brief, goal, bound.into())));
    let result = goal_clause(brief, goal, value);
    match (solution.status, solution.algorithm) {
        (Status::Optimal, _) => format!("Optimal {pauses}: {result}."),
        (Status::Infeasible, _) => format!("This order breaks a rule {pauses}."),
        (_, None) => format!("In this order, {pauses}, {result}.{bound}"),
        _ => format!("Not proved optimal{stopped}: {pauses}, {result}.{bound}"),
    }
}

fn machine_time(brief: &Brief, solution: &Solution, totals: Totals) -> Option<String> {
    let (scale, new) = (&brief.context.scale, || solution.slots().filter(|slot| !slot.is_kept));
    let (from, to) = (scale.spoken(new().next()?.begin), scale.spoken(solution.last_end()?));
    let pauses = match totals.pauses {
        0 if solution.pauses == Some(0) => String::new(),
        0 => ", and needs no pause".into(),
        count => format!(", with {}", counted(count, "pause")),
    };
    let changeovers = (brief.is_real && brief.instance.plant.has_changeovers()).then(|| {
        match new().filter(|slot| slot.changeover > 0).count() {
            0 => " It needs no changeover.".into(),
            count => format!(
                " {} take{} {}.",
                counted(count, "changeover"),
                if count == 1 { "s" } else { "" },
                scale.length_in_words(totals.changeovers)
            ),
        }
    });
    let verb = if brief.instance.plant.kept().next().is_some() { "goes on" } else { "runs" };
    Some(format!("The machine {verb} from {from} to {to}{pauses}.{}", changeovers.unwrap_or_default()))
}

fn later_goals(brief: &Brief, solution: &Solution, totals: Totals) -> Option<String> {
    let clause = |(rank, &goal): (usize, &Goal)| {
        let (value, bound) = (totals.of(goal)?, i128::from(solution.lower_bound(rank)?));
        let sureness = if value == bound {
            "the least possible".into()
        } else if bound == 0 && goal != Goal::Lateness {
            "not proved the least".into()
        } else {
            format!("it cannot go below {}", goal_value(brief, goal, bound))
        };
        Some(format!("{} ({sureness})", goal_clause(brief, goal, value)))
    };
    let clauses: Vec<String> = brief.goals.iter().enumerate().skip(1).filter_map(clause).collect();
    let held = goal_name(brief, brief.goals[0]);
    (!clauses.is_empty() && totals.lateness.is_some())
        .then(|| format!("With that {held}, {}.", clauses.join(", and then ")))
}

/// The published searches are studied by the size of their trees.
pub fn node_count(solution: &Solution) -> Option<String> {
    let algorithm =
        solution.algorithm.filter(|algorithm| matches!(algorithm, Algorithm::Block | Algorithm::Carlier))?;
    Some(format!("The {algorithm} algorithm visited {}.", counted(solution.nodes as usize, "node")))
}
