//! The jobs and the stops that one [timetable](super::timetable) has to time.

use std::sync::Arc;

use crate::search::planner::machine::Setting;

#[derive(Clone)]
pub(super) struct Leg {
    /// When it begins, and what the machine is then set to.
    pub begins: f32,
    pub before: Setting,
    /// The stops of each turn, and the share of their changeovers that counts.
    pub round: Vec<Setting>,
    pub sweep: f32,
    /// Each job's position, and its *phase*: the stops that are made before it, as a first guess. Those ascend.
    pub jobs: Arc<[(usize, f32)]>,
    /// A time, and what a unit of changeover before it costs.
    pub horizon: f32,
    pub toll: f32,
    /// The number of its stops if it is *closed*, so that it ends at a given one. An open leg makes as many as it
    /// needs.
    pub stop_count: Option<usize>,
}

impl Leg {
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.jobs.iter().map(|&(position, _)| position)
    }

    /// The jobs of a turn about the phase of one of them.
    pub fn turn_about(&self, middle: f32) -> f32 {
        let turn = self.round.len() as f32;
        let [first, end] = [middle - turn / 2.0, middle + turn / 2.0]
            .map(|limit| self.jobs.partition_point(|&(_, phase)| phase <= limit));
        (end - first) as f32 * turn / (self.jobs[end - 1].1 - self.jobs[first].1).max(1.0)
    }
}
