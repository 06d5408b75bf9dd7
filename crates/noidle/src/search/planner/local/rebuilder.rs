//! The [`Batcher`] and the [`Foreman`] together: one waits for the other's rebatching, and fits it to the shifts.

use rand::rngs::Xoshiro256PlusPlus;

use super::batcher::Batcher;
use super::effort::Mark;
use super::recipe::Scales;
use super::shifts::Foreman;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

pub(super) struct Rebuilder {
    pub batcher: Batcher,
    foreman: Option<Foreman>,
    /// Of when the foreman last gave way.
    mark: Mark,
}

impl Rebuilder {
    /// For the thread with this index.
    pub fn new(machine: &Machine, scales: Scales, index: usize) -> Self {
        Self {
            batcher: Batcher::new(index),
            foreman: Foreman::new(machine, scales, index),
            mark: Mark::default(),
        }
    }

    /// Whether the foreman has had a turn. If not, another search has one, and [`Self::watch`] follows it.
    pub fn fills_shifts(
        &mut self,
        standing: &mut Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let foreman = self.foreman.as_mut().filter(|_| !self.batcher.is_at_work());
        let has_worked = foreman.is_some_and(|foreman| foreman.advance(standing, random, meter));
        if let Some((goal, loss)) = self.foreman.as_mut().and_then(|foreman| foreman.drafts_loss.take()) {
            self.batcher.note_loss(goal, loss);
        }
        self.mark = Mark::new(standing, meter);
        has_worked
    }

    /// Tells the foreman what was done since it gave way.
    pub fn watch(&mut self, standing: &Standing, meter: &Meter) {
        if let Some(foreman) = &mut self.foreman {
            foreman.watch(self.mark.effort_on_plan(standing, meter), self.batcher.draft.take());
        }
    }
}
