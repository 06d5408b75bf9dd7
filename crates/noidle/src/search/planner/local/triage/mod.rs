//! Chooses which jobs of a long book to give up as late.
//!
//! A late job costs the same wherever it runs, so only the others need an order, and they have hard windows. The
//! annealers' slopes do not see that. A *spell* cools over some [sweeps](sweep), from the best plan. The whole plan
//! is timed again before a new order is believed.

mod roster;
mod seats;
mod sweep;
#[cfg(test)]
mod tests;
mod window;

use std::ops::RangeInclusive;

use rand::rngs::Xoshiro256PlusPlus;

use self::roster::Roster;
use self::seats::Usher;
use self::sweep::Sweep;
use self::window::Mood;
use super::recipe::{Scales, cooled};
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::quick_timing;

/// In a longer book, the passes between two sweeps could overrun a time limit.
const JOBS: RangeInclusive<usize> = 100..=100_000;
/// The sweeps of the first spell. Each later one has half as many again, up to so many.
const FIRST_SWEEPS: u32 = 4;
const MOST_SWEEPS: u32 = 400;
/// The first and the last temperature, in typical weights.
const HEATS: (f64, f64) = (0.06, 0.015);
/// The price of changeovers, as a share of what a typical job weighs for its length.
const THRIFT: f64 = 0.15;
/// The other searches' work for each step of a spell, without changeovers and with them. It doubles with each spell
/// in a row that gains nothing, up to so many times.
const OTHERS_SHARES: [f64; 2] = [0.25, 1.0];
const MOST_DOUBLINGS: u32 = 5;

struct Spell {
    sweep: Sweep,
    swept: u32,
    /// The most weight that a roster has saved.
    record: i64,
    has_gained: bool,
    work: u64,
}

pub(super) struct Triage {
    usher: Usher,
    scales: Scales,
    spell: Option<Spell>,
    sweeps: u32,
    failures: u32,
    /// The work to which its own entitles the other searches.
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
        Some(Self { usher, scales, spell: None, sweeps: FIRST_SWEEPS, failures: 0, owed: 0.0 })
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
        let before = meter.work();
        let mut spell = self.spell.take().unwrap_or_else(|| {
            let mut roster = Roster::of(standing.machine, &self.usher, best);
            roster.prepare(&self.usher);
            meter.spend(100 * best.order.len());
            let record = roster.saved(&self.usher);
            let sweep = Sweep::new(roster, self.mood(0), random);
            Spell { sweep, swept: 0, record, has_gained: false, work: 0 }
        });
        while !spell.sweep.is_over() && meter.may_go_on() {
            meter.spend(spell.sweep.step(&self.usher, random));
            meter.count_nodes(1);
        }
        if spell.sweep.is_over() {
            let mut roster = spell.sweep.into_roster();
            roster.prepare(&self.usher);
            meter.spend(20 * standing.machine.job_count());
            let saved = roster.saved(&self.usher);
            if saved > spell.record {
                spell.has_gained |= offer(&roster.order(&self.usher), standing, meter);
                spell.record = saved;
            }
            spell.swept += 1;
            spell.sweep = Sweep::new(roster, self.mood(spell.swept), random);
        }
        spell.work += meter.work() - before;
        if spell.swept < self.sweeps {
            self.spell = Some(spell);
        } else {
            self.finish(&spell, standing.machine.has_changeovers);
        }
        true
    }

    fn finish(&mut self, spell: &Spell, has_changeovers: bool) {
        self.failures = if spell.has_gained { 0 } else { MOST_DOUBLINGS.min(self.failures + 1) };
        self.owed += OTHERS_SHARES[usize::from(has_changeovers)] * (spell.work << self.failures) as f64;
        self.sweeps = MOST_SWEEPS.min(self.sweeps + self.sweeps / 2);
    }

    /// After so many sweeps of a spell.
    fn mood(&self, swept: u32) -> Mood {
        let (Scales { job, weight, .. }, progress) =
            (self.scales, f64::from(swept + 1) / f64::from(self.sweeps));
        Mood {
            temperature: weight * cooled(progress.min(1.0), HEATS.0, HEATS.1),
            changeover_price: THRIFT * weight / job,
            typical_length: job,
        }
    }
}

/// Returns whether the order has fewer late jobs than the best plan.
fn offer(order: &[u32], standing: &mut Standing, meter: &mut Meter) -> bool {
    let late = |standing: &Standing| standing.best.as_ref().map(|best| best.measures.late_jobs);
    let before = late(standing);
    meter.spend(50 * order.len());
    if let Some(timed) = quick_timing(standing.machine, order, standing.goals, meter) {
        standing.learn(Finding::plan(timed));
    }
    late(standing) < before
}
