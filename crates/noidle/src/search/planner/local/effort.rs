//! What some work has cost and gained, by which the searches share their time.

use std::ops::AddAssign;

use crate::model::goal::Score;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub work: u64,
    /// See [`Standing::gain_since`].
    pub gain: f64,
}

impl Effort {
    pub fn in_vain(work: u64) -> Self {
        Self { work, gain: 0.0 }
    }
}

impl AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        (self.work, self.gain) = (self.work + other.work, self.gain + other.gain);
    }
}

/// How things stood before some work, in the same turn.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    score: Option<Score>,
    work: u64,
}

impl Mark {
    pub fn new(standing: &Standing, meter: &Meter) -> Self {
        Self { score: standing.score(), work: meter.work() }
    }

    pub fn effort(self, standing: &Standing, meter: &Meter) -> Effort {
        Effort { work: meter.work() - self.work, gain: standing.gain_since(self.score) }
    }

    /// `None` if there was no plan to better.
    pub fn effort_on_plan(self, standing: &Standing, meter: &Meter) -> Option<Effort> {
        self.score.map(|_| self.effort(standing, meter))
    }
}
