//! Plans a long book with changeovers whose jobs arrive about as fast as the machine can do them, or more slowly.
//!
//! A machine that may not wait must then be kept at the pace of the releases, by long changeovers here and short ones
//! there. The other searches seek short ones, and in a long run they can change none: every shift breaks some release.
//! A [`Cooling`] lets the jobs break their dates for a fine, and lets the rest of the plan yield like a spring. That is
//! only a likeness of the machine, so each order is timed again before it is believed. Between coolings of the
//! whole plan, the [`Retoucher`] cools stretches of the best one.

mod cooling;
mod dates;
mod draws;
mod need;
mod outline;
mod reel;
mod retouch;
mod retoucher;
mod scan;
mod springs;
mod sweep;
mod tariff;
#[cfg(test)]
mod tests;
mod window;

use std::ops::RangeInclusive;

use rand::rngs::Xoshiro256PlusPlus;

use self::cooling::{Brief, Cooling};
use self::dates::Dates;
use self::need::needs_pacing;
use self::outline::Outline;
use self::retoucher::Retoucher;
use super::effort::Effort;
use super::recipe::Scales;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// The other searches soon solve a shorter book. In a longer one, a pass over the jobs could overrun a time limit.
const JOBS: RangeInclusive<usize> = 50..=50_000;
/// The first cooling's draws for each job. Each has so many times those of the last, and every other thread is half a
/// step ahead.
const FIRST_DRAWS: f64 = 80.0;
const GROWTH: f64 = 3.0;
/// The work of retouches and the other searches for each step of a cooling that has found the best plan. It rises e
/// times for the loss of this share of the gap to the bound, up to a limit.
const OTHERS_SHARE: f64 = 0.15;
const TELLING_LOSS: f64 = 0.2;
const HIGHEST_SHARE: f64 = 16.0;
/// It is at least one for each so many of the cooling's draws, since retouches make the plan ever harder to beat.
const RETOUCHED: f64 = 400.0;

struct Attempt {
    cooling: Cooling,
    /// Of its goal.
    rank: usize,
    work: u64,
}

pub(super) struct Pacer {
    scales: Scales,
    outline: Outline,
    attempt: Option<Attempt>,
    /// For each job, in the next cooling.
    draws: f64,
    /// The work that retouches and the other searches are to do before that.
    owed: f64,
    retoucher: Retoucher,
}

impl Pacer {
    /// For the thread with this index; `None` if it does not suit the book.
    pub fn new(machine: &Machine, goals: &[Goal], scales: Scales, index: usize) -> Option<Self> {
        let suits = machine.has_changeovers
            && machine.calendar.is_always_open()
            && JOBS.contains(&machine.job_count());
        let outline = suits.then(|| Outline::new(machine, scales.job))?;
        let draws = FIRST_DRAWS * if index.is_multiple_of(2) { 1.0 } else { GROWTH.sqrt() };
        needs_pacing(machine, goals, &outline, scales.job).then_some(Self {
            scales,
            outline,
            attempt: None,
            draws,
            owed: 0.0,
            retoucher: Retoucher::default(),
        })
    }

    /// Of some work by the other searches.
    pub fn watch(&mut self, effort: Effort) {
        self.owed -= effort.work as f64;
        self.retoucher.rivalry.watch(effort);
    }

    pub fn begin_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        self.retoucher.begin_turn(standing, meter);
    }

    /// Goes on until a cooling, a retouch or the turn ends. Returns false if the other searches are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let began = meter.work();
        let in_hand =
            self.attempt.take().filter(|attempt| ranks_to_pace(standing).first() == Some(&attempt.rank));
        let Some(mut attempt) = in_hand.or_else(|| self.new_attempt(standing, random, meter)) else {
            let has_retouched = self.retoucher.advance(standing, self.brief(), random, meter);
            self.owed -= (meter.work() - began) as f64;
            return has_retouched;
        };
        attempt.cooling.go_on(standing, random, meter);
        self.retoucher.rivalry.age(meter.work() - began);
        attempt.work += meter.work() - began;
        if attempt.cooling.is_cold() {
            standing.try_order(attempt.cooling.reel.jobs(), meter);
            let share = others_share(standing, &attempt).max(self.draws / RETOUCHED).min(HIGHEST_SHARE);
            (self.draws, self.owed) = (GROWTH * self.draws, share * attempt.work as f64);
        } else {
            self.attempt = Some(attempt);
        }
        true
    }

    /// Each starts afresh, so that it may find another pace for the whole plan.
    fn new_attempt(
        &self,
        standing: &Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Attempt> {
        let rank =
            *ranks_to_pace(standing).first().filter(|_| self.owed <= 0.0 && !self.retoucher.is_at_work())?;
        let dates = Dates::new(standing, rank, self.scales);
        let reel = self.outline.reel(standing.machine, dates.loads(None).collect(), random);
        meter.spend(300 * reel.last);
        Some(Attempt { cooling: Cooling::new(reel, dates, self.brief()), rank, work: 0 })
    }

    fn brief(&self) -> Brief {
        Brief {
            draws: self.draws,
            scales: self.scales,
            range: self.outline.range(),
            skipped: 0.0,
            anchor: None,
        }
    }
}

/// The open ones, or the first while there is no plan. It cannot hold the changeovers for a later goal, and where the
/// machine may wait at will the other searches save more of them.
fn ranks_to_pace(standing: &Standing) -> Vec<usize> {
    let end = standing
        .rank_of(Goal::Changeovers)
        .map_or(standing.goals.len(), |rank| rank + usize::from(standing.machine.pauses.is_some()));
    if standing.best.is_none() { vec![0] } else { (0..end).filter(|&rank| standing.is_open(rank)).collect() }
}

fn others_share(standing: &Standing, &Attempt { ref cooling, rank, .. }: &Attempt) -> f64 {
    let Some(best) = standing.score().map(|score| score[rank]) else { return OTHERS_SHARE };
    let gap = best.saturating_sub(standing.bounds[rank]).max(1) as f64;
    let loss = cooling.least.map_or(f64::INFINITY, |value| (value - best) as f64 / gap);
    OTHERS_SHARE * (loss / TELLING_LOSS).exp()
}
