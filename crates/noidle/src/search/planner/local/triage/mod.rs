//! Chooses which jobs to give up as late.
//!
//! A late job costs the same wherever it runs, so each job has a hard limit: its due date, or if it is late its
//! deadline, or none. The annealers' slopes do not see that. It works in [spells](spell), which take turns with
//! the other searches.

mod backlog;
pub(crate) mod brief;
mod pass;
pub(crate) mod recast;
mod roster;
mod seats;
mod shunt;
mod spell;
mod sweep;
#[cfg(test)]
mod tests;
mod window;

use std::ops::{ControlFlow, RangeInclusive};

use rand::rngs::Xoshiro256PlusPlus;

use self::recast::recast;
use self::seats::Usher;
use self::shunt::Shunt;
use self::spell::{Cure, Spell};
use super::recipe::Scales;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// A shorter book is soon proved. In a longer one, the work between two passes could overrun a time limit.
const JOBS: RangeInclusive<usize> = 20..=100_000;
/// The passes of the first spell. Each later one has half as many again, up to so many.
const FIRST_PASSES: u32 = 4;
const MOST_PASSES: u32 = 400;
/// The other searches' work for each step of a spell. It grows with the square of the jobs in a batch, up to so
/// many, since only they move batches. It doubles with each spell in a row that gains little, up to so many times.
const OTHERS_SHARE: f64 = 0.25;
const LONGEST_BATCH: f64 = 6.0;
const MOST_DOUBLINGS: u32 = 5;
/// A spell gains little unless it closes this share of the gap to the bound.
const TELLING_GAIN: f64 = 0.05;
/// One that gains more is followed by another at once, unless its batches are as long as this.
const SHORTEST_BATCH: f64 = 1.5;
/// While the lateness is not proved, each gain in it undoes a spell. So spells wait until the other searches' work has
/// grown by this factor since the last gain, and by so much for each job, and then have this share of it.
const STALL: f64 = 1.5;
const STALL_A_JOB: f64 = 100_000.0;
const EARLY_SHARE: f64 = 0.1;
/// The most work for recasting before a spell, which does not stop at the end of a turn.
const RECASTING: u64 = 16_000_000;

pub(super) struct Triage {
    /// The rank of the late jobs.
    rank: usize,
    /// For the lateness that is held, if any is.
    usher: Usher,
    lateness: Option<Time>,
    scales: Scales,
    spell: Option<Spell>,
    /// The other searches' work when that lateness was found.
    held_since: u64,
    /// Of all the spells, and of the present one.
    work: u64,
    spell_work: u64,
    passes: u32,
    failures: u32,
    /// The other searches' work at which the next spell may begin.
    owed: f64,
}

impl Triage {
    /// `None` if it does not suit the book.
    pub fn new(machine: &Machine, goals: &[Goal], scales: Scales) -> Option<Self> {
        let rank = match goals {
            [Goal::LateJobs, ..] => 0,
            [Goal::Lateness, Goal::LateJobs, ..] => 1,
            _ => return None,
        };
        let usher = JOBS.contains(&machine.job_count()).then(|| Usher::new(machine, None))?;
        Some(Self {
            rank,
            usher,
            lateness: None,
            scales,
            spell: None,
            held_since: 0,
            work: 0,
            spell_work: 0,
            passes: FIRST_PASSES,
            failures: 0,
            owed: 0.0,
        })
    }

    /// Goes on until a pass or the turn ends. Returns false if the other searches, which have done `their_work`,
    /// are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        their_work: u64,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let Some(best) = standing.best.as_ref().filter(|_| standing.is_open(self.rank)) else {
            return false;
        };
        let lateness = standing.lateness_held_for(self.rank);
        if lateness != self.lateness {
            (self.usher, self.lateness, self.spell) =
                (Usher::new(standing.machine, lateness), lateness, None);
            self.held_since = their_work;
        }
        let may_go_on = if standing.first_open_rank() < Some(self.rank) {
            self.owed = their_work as f64;
            self.may_begin_early(standing.machine, their_work as f64)
        } else {
            their_work as f64 >= self.owed
        };
        if !may_go_on {
            return false;
        }
        let (before, gap) = (meter.work(), best.measures.late_jobs - standing.bounds[self.rank]);
        let spell = self.spell.take().unwrap_or_else(|| {
            if lateness.is_some() {
                recast(standing, RECASTING, meter);
            }
            let best = standing.best.as_ref().expect("there is a plan");
            Spell::new(standing.machine, &self.usher, best, (self.passes, self.scales), random, meter)
        });
        let progress = spell.advance(standing, &self.usher, random, meter);
        self.spell_work += meter.work() - before;
        self.work += meter.work() - before;
        match progress {
            ControlFlow::Continue(spell) => self.spell = Some(spell),
            ControlFlow::Break(result) => self.finish(result, gap),
        }
        true
    }

    /// Sweeps alone gain too little to be worth the slack that they take from the lateness.
    fn may_begin_early(&self, machine: &Machine, their_work: f64) -> bool {
        let stalled_at = STALL * self.held_since as f64 + STALL_A_JOB * machine.job_count() as f64;
        Shunt::suits(machine) && their_work > stalled_at && (self.work as f64) < EARLY_SHARE * their_work
    }

    fn finish(&mut self, Cure { gain, batch }: Cure, gap: i64) {
        let is_telling = gain as f64 > TELLING_GAIN * gap as f64;
        self.failures = if is_telling { 0 } else { MOST_DOUBLINGS.min(self.failures + 1) };
        let work = std::mem::take(&mut self.spell_work) << self.failures;
        if !is_telling || batch >= SHORTEST_BATCH {
            self.owed += OTHERS_SHARE * batch.min(LONGEST_BATCH).powi(2) * work as f64;
        }
        self.passes = MOST_PASSES.min(self.passes + self.passes / 2);
    }
}
