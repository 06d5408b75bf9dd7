//! A bound on the changeovers, from the shortest path that visits every family.
//!
//! A plan's first visits to the families make such a path, and it goes from each to the next no faster than by the
//! [shortest way](distances). Dates and precedences are ignored. Without them that path is as a rule
//! the best plan, so it is tried as one.

mod arborescence;
mod branches;
mod distances;
#[cfg(test)]
mod tests;

use self::branches::Branches;
use self::distances::Distances;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};

/// The shortest ways take time in the cube of the families.
const MOST_FAMILIES: usize = 256;
/// Its share of all the work. Once it branches, it gains a few per cent at most, so it has less unless the best plan is
/// within that share of its bound.
const SHARE: f64 = 0.2;
const IDLE_SHARE: f64 = 0.005;
const CLOSE_GAP: f64 = 0.04;

#[derive(Default)]
pub(crate) struct Surveyor {
    rank: usize,
    has_begun: bool,
    /// `None` if there is no more to do.
    branches: Option<Branches>,
}

impl Surveyor {
    /// `None` if it does not suit. Where all families share a row, the simple bound is as good.
    pub fn new(machine: &Machine, goals: &[Goal]) -> Option<Self> {
        let rank = goals.iter().position(|&goal| goal == Goal::Changeovers)?;
        (!machine.shares_rows() && machine.family_count <= MOST_FAMILIES)
            .then(|| Self { rank, ..Self::default() })
    }

    /// The share of all the work that it deserves.
    pub fn share(&self, standing: &Standing) -> f64 {
        let Some(best) =
            standing.score().map(|score| score[self.rank]).filter(|_| standing.is_open(self.rank))
        else {
            return 0.0;
        };
        let is_close = |branches: &Branches| (best - branches.bound()) as f64 <= CLOSE_GAP * best as f64;
        match &self.branches {
            None if self.has_begun => 0.0,
            Some(branches) if branches.has_branched() && !is_close(branches) => IDLE_SHARE,
            _ => SHARE,
        }
    }

    /// Works until its turn is over, and notes what it finds in its own copy of the standing.
    pub fn take_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        while standing.is_open(self.rank) && meter.may_go_on() {
            if !std::mem::replace(&mut self.has_begun, true) {
                self.branches = Distances::of(standing.machine, meter).map(Branches::new);
            }
            let Some(branches) = &mut self.branches else { return };
            let goes_on = branches.advance(meter);
            standing.learn(Finding::Bound { rank: self.rank, value: branches.bound() });
            if let Some(families) = branches.news.take() {
                standing.try_batches(&families, meter);
            }
            self.branches.take_if(|_| !goes_on);
        }
    }
}
