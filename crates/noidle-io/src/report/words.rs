//! Goals, pauses and stops in a planner's words.

use noidle::Stop;
use noidle::plan::Goal;

use crate::run::brief::Brief;
use crate::text::counted;

pub fn pauses_in_words(pauses: Option<usize>) -> String {
    match pauses {
        None => "with idling allowed".into(),
        Some(0) => "without idling".into(),
        Some(count) => format!("with at most {}", counted(count, "pause")),
    }
}

/// Why a search ended early, in brackets; nothing if it did not.
pub fn stop_in_words(stop: Stop) -> &'static str {
    match stop {
        Stop::Completed => "",
        Stop::TimeLimit => " (time limit reached)",
        Stop::NodeLimit => " (node limit reached)",
        _ => " (interrupted)",
    }
}

/// What a goal measures, as in "the greatest lateness".
pub fn goal_name(brief: &Brief, goal: Goal) -> &'static str {
    match (goal, brief.weights.is_empty()) {
        (Goal::LateJobs, true) => "number of late jobs",
        (Goal::LateJobs, false) => "weight of the late jobs",
        (Goal::Tardiness, true) => "total time late",
        (Goal::Tardiness, false) => "weighted time late",
        (Goal::Changeovers, _) => "changeover time",
        _ if brief.has_due_dates => "greatest lateness",
        _ => "last delivery",
    }
}

/// A goal's value: a moment, a length or a number.
pub fn goal_value(brief: &Brief, goal: Goal, value: i128) -> String {
    let scale = brief.scale_of(goal);
    if goal == Goal::Lateness && !brief.has_due_dates {
        scale.spoken(value)
    } else {
        scale.length_in_words(value)
    }
}

/// As in "the last delivery is at 43".
pub fn goal_clause(brief: &Brief, goal: Goal, value: i128) -> String {
    let at = if goal == Goal::Lateness && !brief.has_due_dates { "at " } else { "" };
    format!("the {} is {at}{}", goal_name(brief, goal), goal_value(brief, goal, value))
}
