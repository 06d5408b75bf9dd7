//! Chooses the [retouches](Retouch), and when they are to have a turn.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

use super::cooling::Brief;
use super::ranks_to_pace;
use super::retouch::{Patch, Retouch};
use crate::search::planner::local::effort::Mark;
use crate::search::planner::local::recipe::between;
use crate::search::planner::local::rivalry::Rivalry;
use crate::search::planner::local::stretch::blamed;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// The range of a retouch's jobs, and the most of a cooling that it skips.
const EXTENT: (f64, f64) = (40.0, 300.0);
const MOST_SKIPPED: f64 = 0.5;
/// The range of its draws for each job, in roots of the work so far on each job of the book.
const DRAWS: (f64, f64) = (0.2, 1.2);
/// This share of them is for the first open goal, and the rest for any.
const FIRST_GOAL: f64 = 0.3;
/// The range of the other searches' work for each step of a retouch.
const OTHERS_WORK: (f64, f64) = (0.1, 6.0);

#[derive(Default)]
pub(super) struct Retoucher {
    in_hand: Option<Retouch>,
    /// Those that have gained in this turn.
    patches: Vec<Patch>,
    pub rivalry: Rivalry,
}

impl Retoucher {
    /// Another thread's plan may have replaced the one that had the last patches.
    pub fn begin_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        self.patches.retain(|patch| patch.apply(standing, meter));
    }

    pub fn is_at_work(&self) -> bool {
        self.in_hand.is_some()
    }

    /// Goes on until a retouch or the turn ends. Returns false if the other searches are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        brief: Brief,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let mark = Mark::new(standing, meter);
        let Some(mut retouch) =
            self.in_hand.take().or_else(|| self.new_retouch(standing, brief, random, meter))
        else {
            return false;
        };
        if retouch.advance(random, meter) {
            self.in_hand = Some(retouch);
        } else {
            self.patches.extend(retouch.into_patch().filter(|patch| patch.apply(standing, meter)));
        }
        self.rivalry.charge(mark.effort(standing, meter), OTHERS_WORK);
        true
    }

    /// Around a job that costs something.
    fn new_retouch(
        &self,
        standing: &Standing,
        brief: Brief,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Retouch> {
        let best = standing.best.as_deref().filter(|_| self.rivalry.is_due())?;
        let (count, ranks) = (best.order.len(), ranks_to_pace(standing));
        let rank = *if random.random_bool(FIRST_GOAL) { ranks.first() } else { ranks.choose(random) }?;
        let extent = (between(random.random(), EXTENT.0, EXTENT.1) as usize).min(count);
        let blamed = blamed(standing.machine, best, standing.goals[rank], random);
        let first = blamed.saturating_sub(random.random_range(..extent)).min(count - extent);
        let draws = between(random.random(), DRAWS.0, DRAWS.1) * (self.rivalry.work / count as f64).sqrt();
        let brief = Brief { draws, skipped: MOST_SKIPPED * random.random::<f64>(), ..brief };
        meter.spend(500 * extent + count);
        Retouch::new(standing, rank, first..first + extent, brief)
    }
}
