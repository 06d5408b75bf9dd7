//! A job as a trip sees it.

use std::ops::Range;

use super::dial::Dial;
use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

/// A window is forecast for at most so many cells on each side of the job's place in the plan.
pub(super) const REACH: usize = 120;
/// It goes on for so many cells beyond the job's last date, so that its curves end with their last slope.
const BEYOND: usize = 3;
/// In jobs' lengths: how long before its release a job's window begins, and for how long it may be late.
const EARLY: f32 = 3.0;
const LATE: f32 = 30.0;

/// Its floats are times in cells, or are for one cell.
#[derive(Clone)]
pub(super) struct Stop {
    /// Its deadline holds the earlier goals, and its due date and weight stand for this one.
    pub item: Item,
    /// In the stretch.
    pub position: u16,
    pub chain: u16,
    /// These leave time for the jobs that must run before and after it.
    pub release: f32,
    pub deadline: f32,
    pub duration: f32,
    pub weight: f32,
    /// The changeover from its own family, unless that is forbidden.
    pub within: Option<f32>,
    /// The sooner of the due date that counts and the deadline, and its weight for its duration.
    pub date: Time,
    pub worth: f32,
    /// Where pauses are limited: when the plan begins it if that is after a gap, and whether the gap is a pause.
    pub not_before: Time,
    pub follows_a_pause: bool,
    /// When the plan ends it.
    pub end: Time,
    /// Its window.
    pub cells: Range<usize>,
}

impl Stop {
    /// For an item at a position of the plan, in a stretch that begins at `first`.
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        dial: &Dial,
        item: Item,
        position: usize,
        first: usize,
    ) -> Self {
        let (free, begin, end) =
            (plan.free(machine, position), plan.begins[position], plan.free(machine, position + 1));
        let (window, place) = (window(dial, &item, end), dial.at_time(end) as u32 as usize);
        let first_cell = (window.start as usize).clamp(place.saturating_sub(REACH), place);
        let (has_gap, within) = (machine.pauses.is_some() && begin > free, machine.changeover(&item, &item));
        Self {
            item,
            position: (position - first) as u16,
            chain: 0,
            release: dial.at_time(item.release),
            deadline: dial.at_time(item.deadline),
            duration: dial.cells(item.duration),
            weight: item.weight as f32 * dial.cell as f32,
            within: (within >= 0).then(|| dial.cells(within)),
            date: if item.weight > 0 { item.due.min(item.deadline) } else { item.deadline },
            worth: item.weight as f32 / (dial.cells(item.duration) + f32::EPSILON),
            not_before: if has_gap { begin } else { Time::MIN },
            follows_a_pause: has_gap
                && (position > 0 || machine.is_running)
                && machine.calendar.is_pause(free, begin),
            end,
            cells: first_cell..(window.end as usize).clamp(place, place + REACH - BEYOND) + BEYOND,
        }
    }
}

/// The cells in which a job may well run that now ends at `end`.
pub(super) fn window(dial: &Dial, item: &Item, end: Time) -> Range<f32> {
    let is_due = item.weight > 0 && item.due < FAR;
    let late = if is_due { dial.at_time(item.due.max(end)) + LATE * dial.job } else { f32::INFINITY };
    (dial.at_time(item.release) - EARLY * dial.job).max(0.0)..late.min(dial.at_time(item.deadline))
}
