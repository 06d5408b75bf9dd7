//! What a [rebatching](super::Rebatching) is to do.

use std::ops::Range;
use std::sync::Arc;

use super::thaw::Nerve;
use super::weave::Lesson;
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::search::planner::local::held::restated;
use crate::search::planner::local::way::Way;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

pub(in crate::search::planner::local) struct Commission {
    /// The positions that may change, and the one before which costs count.
    pub movable: Range<usize>,
    pub counted_until: usize,
    pub goal: Goal,
    /// The goals in which the plan must stay as good. The changeovers are not among them.
    pub held: Vec<Goal>,
    pub way: Way,
    /// A position within the new layout, and what the last weave and the last thaws have learnt.
    pub around: usize,
    pub lesson: Lesson,
    pub nerve: Nerve,
    /// For a splice: other orders of some of the jobs.
    pub donors: Vec<Arc<[u32]>>,
    /// The first temperature.
    pub heat: f64,
    pub work_per_job: usize,
    pub seed: u64,
}

impl Commission {
    pub(super) fn work(&self) -> usize {
        self.work_per_job * self.movable.len()
    }

    /// The job at a position, [`restated`]. For changeovers it is due at its deadline, which a new layout may miss
    /// for a while.
    pub(super) fn item(&self, machine: &Machine, plan: &Timed, position: usize) -> Item {
        let item = restated(machine, plan, position, self.goal, &self.held);
        if self.goal != Goal::Changeovers {
            return item;
        }
        Item {
            due: item.deadline,
            weight: (item.deadline < FAR).into(),
            deadline: if self.risks_breaches() { FAR } else { item.deadline },
            ..item
        }
    }

    /// Whether its layout may leave jobs beyond their due dates, which the annealing must then bring back.
    pub(super) fn risks_breaches(&self) -> bool {
        matches!(self.goal, Goal::Lateness | Goal::Changeovers) && self.way.is_rough()
    }

    /// Whether neither the book nor an earlier goal limits any job's end.
    pub(super) fn has_no_haste(&self, machine: &Machine) -> bool {
        self.held.is_empty() && machine.has_no_haste()
    }
}
