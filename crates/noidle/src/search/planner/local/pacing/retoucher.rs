//! Chooses the [retouches](Retouch), and shares the work between them and the other searches.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

use super::cooling::Brief;
use super::ranks_to_pace;
use super::retouch::{Patch, Retouch};
use crate::search::planner::local::recipe::between;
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
/// A gain fades e times in this share of the work so far.
const MEMORY: f64 = 0.3;
/// The other searches' work for each step of a retouch is the ratio of their gains, within this range.
const OTHERS_WORK: (f64, f64) = (0.1, 6.0);

/// What has lately been gained, and for how much work.
#[derive(Clone, Copy, Default)]
struct Record {
    gain: f64,
    work: f64,
}

impl Record {
    fn add(&mut self, work: u64, gain: f64) {
        (self.work, self.gain) = (self.work + work as f64, self.gain + gain);
    }

    /// Never zero, so that of two that gain nothing, the one that has worked less comes first.
    fn gain_a_step(self) -> f64 {
        (self.gain + f64::EPSILON) / (1.0 + self.work)
    }
}

#[derive(Default)]
pub(super) struct Retoucher {
    in_hand: Option<Retouch>,
    /// Those that have gained in this turn.
    patches: Vec<Patch>,
    own: Record,
    others: Record,
    /// Of all the thread's searches.
    work: f64,
    /// The work that the other searches are to do before the next retouch.
    owed: f64,
}

impl Retoucher {
    /// Another thread's plan may have replaced the one that had the last patches.
    pub fn begin_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        self.patches.retain(|patch| patch.apply(standing, meter));
    }

    pub fn is_at_work(&self) -> bool {
        self.in_hand.is_some()
    }

    pub fn is_due(&self) -> bool {
        self.owed <= 0.0
    }

    /// By some work of any search.
    pub fn age(&mut self, work: u64) {
        self.work += work as f64;
        let fading = (-(work as f64) / (1.0 + MEMORY * self.work)).exp();
        for record in [&mut self.own, &mut self.others] {
            (record.gain, record.work) = (fading * record.gain, fading * record.work);
        }
    }

    /// Of some work by the other searches.
    pub fn watch(&mut self, work: u64, gain: f64) {
        self.age(work);
        self.others.add(work, gain);
        self.owed -= work as f64;
    }

    /// Goes on until a retouch or the turn ends. Returns false if the other searches are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        brief: Brief,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let (began, before) = (meter.work(), standing.score());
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
        let work = meter.work() - began;
        self.age(work);
        self.own.add(work, standing.gain_since(before));
        let ratio = self.others.gain_a_step() / self.own.gain_a_step();
        self.owed += ratio.clamp(OTHERS_WORK.0, OTHERS_WORK.1) * work as f64;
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
        let best = standing.best.as_deref().filter(|_| self.is_due())?;
        let (count, ranks) = (best.order.len(), ranks_to_pace(standing));
        let rank = *if random.random_bool(FIRST_GOAL) { ranks.first() } else { ranks.choose(random) }?;
        let extent = (between(random.random(), EXTENT.0, EXTENT.1) as usize).min(count);
        let blamed = blamed(standing.machine, best, standing.goals[rank], random);
        let first = blamed.saturating_sub(random.random_range(..extent)).min(count - extent);
        let draws = between(random.random(), DRAWS.0, DRAWS.1) * (self.work / count as f64).sqrt();
        let brief = Brief { draws, skipped: MOST_SKIPPED * random.random::<f64>(), ..brief };
        meter.spend(500 * extent + count);
        Retouch::new(standing, rank, first..first + extent, brief)
    }
}
