//! What one search of one machine found, by whichever engine.

use std::time::Duration;

use noidle::{Algorithm, Schedule, Status, Stop, Tree};

use super::bottleneck::Bottleneck;
use super::history::Improvement;
use super::obstacle::Obstacle;
use super::totals::Totals;
use crate::model::plant::Placed;

pub struct Solution {
    /// The most that were allowed; `None` for any number.
    pub pauses: Option<usize>,
    /// `None` if the order was given.
    pub algorithm: Option<Algorithm>,
    pub status: Status,
    /// For each goal, with the earlier ones held.
    pub lower_bounds: Vec<Option<i64>>,
    pub stop: Stop,
    pub nodes: u64,
    pub elapsed: Duration,
    pub timetable: Option<(Timetable, Totals)>,
    pub obstacle: Option<Obstacle>,
    pub history: Vec<Improvement>,
    pub tree: Option<Tree>,
}

pub enum Timetable {
    Paper(Schedule, Bottleneck),
    /// The kept jobs come first.
    Real(Vec<Placed>),
}

impl Solution {
    /// As yet with no plan.
    pub fn new(pauses: Option<usize>, algorithm: Option<Algorithm>, status: Status) -> Self {
        let (lower_bounds, nodes, elapsed, timetable, obstacle, history, tree) = Default::default();
        Self {
            pauses,
            algorithm,
            status,
            lower_bounds,
            stop: Stop::Completed,
            nodes,
            elapsed,
            timetable,
            obstacle,
            history,
            tree,
        }
    }

    pub fn totals(&self) -> Option<Totals> {
        self.timetable.as_ref().map(|&(_, totals)| totals)
    }

    pub fn lower_bound(&self, rank: usize) -> Option<i64> {
        *self.lower_bounds.get(rank)?
    }

    pub fn slot_count(&self) -> usize {
        self.timetable.as_ref().map_or(0, |(timetable, _)| timetable.slots().len())
    }

    pub fn slots(&self) -> impl Iterator<Item = Placed> + Clone {
        self.timetable.iter().flat_map(|(timetable, _)| timetable.slots())
    }

    pub fn last_end(&self) -> Option<i64> {
        Some(self.timetable.as_ref()?.0.slot(self.slot_count().checked_sub(1)?).end)
    }

    pub fn bottleneck(&self) -> Option<(&Schedule, &Bottleneck)> {
        if let Some((Timetable::Paper(schedule, bottleneck), _)) = &self.timetable {
            Some((schedule, bottleneck))
        } else {
            None
        }
    }
}

impl Timetable {
    pub fn slots(&self) -> impl ExactSizeIterator<Item = Placed> + Clone {
        let count = match self {
            Self::Paper(schedule, _) => schedule.slots().len(),
            Self::Real(slots) => slots.len(),
        };
        (0..count).map(|position| self.slot(position))
    }

    #[inline]
    fn slot(&self, position: usize) -> Placed {
        match self {
            Self::Real(slots) => slots[position],
            Self::Paper(schedule, _) => {
                let (slots, slot) = (schedule.slots(), schedule.slots()[position]);
                let follows_pause = position > 0 && slots[position - 1].end < slot.start;
                Placed {
                    job: slot.job,
                    begin: slot.start,
                    start: slot.start,
                    end: slot.end,
                    follows_pause,
                    ..Placed::default()
                }
            }
        }
    }
}
