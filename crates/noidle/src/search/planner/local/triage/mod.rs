//! Chooses which jobs to give up as late.
//!
//! A late job costs the same wherever it runs, so only the others need an order, and they have hard windows. The
//! annealers' slopes do not see that. It works in [spells](spell), which take turns with the other searches.

mod roster;
mod seats;
mod spell;
mod sweep;
#[cfg(test)]
mod tests;
mod window;

use std::ops::{ControlFlow, RangeInclusive};

use rand::rngs::Xoshiro256PlusPlus;

use self::seats::Usher;
use self::spell::{Cure, Spell};
use super::recipe::Scales;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// A shorter book is soon proved. In a longer one, the passes between two sweeps could overrun a time limit.
const JOBS: RangeInclusive<usize> = 20..=100_000;
/// The sweeps of the first spell. Each later one has half as many again, up to so many.
const FIRST_SWEEPS: u32 = 4;
const MOST_SWEEPS: u32 = 400;
/// The other searches' work for each step of a spell. It grows with the square of the jobs in a batch, up to so
/// many, since only they move batches. It doubles with each spell in a row that gains little, up to so many times.
const OTHERS_SHARE: f64 = 0.25;
const LONGEST_BATCH: f64 = 6.0;
const MOST_DOUBLINGS: u32 = 5;
/// A spell gains little unless it closes this share of the gap to the bound.
const TELLING_GAIN: f64 = 0.05;

pub(super) struct Triage {
    usher: Usher,
    scales: Scales,
    spell: Option<Spell>,
    spell_work: u64,
    sweeps: u32,
    failures: u32,
    /// The other searches' work at which the next spell may begin.
    owed: f64,
}

impl Triage {
    /// `None` if it does not suit the book. It knows nothing of precedences, nor of where to pause.
    pub fn new(machine: &Machine, goals: &[Goal], scales: Scales) -> Option<Self> {
        let suits = goals.first() == Some(&Goal::LateJobs)
            && JOBS.contains(&machine.job_count())
            && machine.precedences.is_empty()
            && machine.pauses.is_none_or(|pauses| pauses == 0);
        let usher = suits.then(|| Usher::new(machine))?;
        Some(Self { usher, scales, spell: None, spell_work: 0, sweeps: FIRST_SWEEPS, failures: 0, owed: 0.0 })
    }

    /// Goes on until a sweep or the turn ends. Returns false if the other searches, which have done `their_work`,
    /// are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        their_work: u64,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let is_owed = (their_work as f64) < self.owed;
        let Some(best) = standing.best.as_ref().filter(|_| standing.first_open_rank() == Some(0) && !is_owed)
        else {
            return false;
        };
        let (before, gap) = (meter.work(), best.measures.late_jobs - standing.bounds[0]);
        let spell = self.spell.take().unwrap_or_else(|| {
            Spell::new(standing.machine, &self.usher, best, (self.sweeps, self.scales), random, meter)
        });
        let progress = spell.advance(standing, &self.usher, random, meter);
        self.spell_work += meter.work() - before;
        match progress {
            ControlFlow::Continue(spell) => self.spell = Some(spell),
            ControlFlow::Break(result) => self.finish(result, gap),
        }
        true
    }

    fn finish(&mut self, Cure { gain, batch }: Cure, gap: i64) {
        let is_telling = gain as f64 > TELLING_GAIN * gap as f64;
        self.failures = if is_telling { 0 } else { MOST_DOUBLINGS.min(self.failures + 1) };
        let work = std::mem::take(&mut self.spell_work) << self.failures;
        self.owed += OTHERS_SHARE * batch.min(LONGEST_BATCH).powi(2) * work as f64;
        self.sweeps = MOST_SWEEPS.min(self.sweeps + self.sweeps / 2);
    }
}
