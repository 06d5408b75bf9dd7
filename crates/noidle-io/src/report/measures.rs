//! A plan's values in the goals, as JSON has them.

use noidle::plan::Goal;

use super::field::Field;
use crate::run::brief::Brief;
use crate::run::totals::Totals;

/// A goal's value in the file's own unit, exactly.
pub fn value(brief: &Brief, goal: Goal, value: Option<impl Into<i128>>) -> Field {
    let scale = brief.scale_of(goal);
    value.map(Into::into).map_or(Field::Null, |value| match i64::try_from(value) {
        Ok(whole) if scale.decimals == 0 => Field::count(whole),
        _ => Field::Decimal(scale.number(value)),
    })
}

pub fn measures(brief: &Brief, totals: Totals) -> Field {
    let goals =
        Goal::ALL.iter().map(|&goal| (goal.name().replace('-', "_"), value(brief, goal, totals.of(goal))));
    Field::Object(goals.chain([("pauses".into(), Field::count(totals.pauses))]).collect())
}
