//! A bound on the tardiness or the late jobs of a long book, from a rent on the machine's time.
//!
//! Each job alone takes the place where its cost and its rent are least. In a plan no two jobs share any time, so
//! together they pay no more than the rent of all of it. Their least prices less that rent are therefore a lower
//! bound, whatever the rents are. Unlike the exact search's relaxation, it needs no table of jobs by times.

mod auction;
mod claim;
mod slots;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use self::auction::Auction;
use self::claim::Claims;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};

/// The exact search soon bounds a shorter book better. Sorting a longer one could overrun a time limit.
const JOBS: RangeInclusive<usize> = 80..=100_000;
/// Its share of all the work, and that while an earlier goal is open. After so much work on each job, it has
/// less while a level closes little of the gap.
const SHARE: f64 = 0.05;
const LATER_SHARE: f64 = 0.02;
const IDLE_SHARE: f64 = 0.01;
const PATIENCE: u64 = 40_000;
const TELLING_GAIN: f64 = 0.02;

/// Works on one goal. It ignores the earlier goals, but for a lateness.
#[derive(Default)]
pub(crate) struct Landlord {
    rank: usize,
    has_begun: bool,
    /// The lateness that its auction holds.
    lateness: Option<Time>,
    /// `None` if there is no more to do at that lateness.
    auction: Option<Auction>,
    /// Its best bound, now and when the level began.
    bound: i64,
    earlier_bound: i64,
    is_stalled: bool,
    work: u64,
}

impl Landlord {
    /// One for each goal that it suits.
    pub fn all(machine: &Machine, goals: &[Goal]) -> Vec<Self> {
        let suits = |&rank: &usize| {
            matches!(goals[rank], Goal::LateJobs | Goal::Tardiness) && JOBS.contains(&machine.job_count())
        };
        (0..goals.len()).filter(suits).map(|rank| Self { rank, ..Self::default() }).collect()
    }

    /// The share of all the work that it deserves.
    pub fn share(&self, standing: &Standing) -> f64 {
        let has_work = self.auction.is_some() || self.must_begin(standing);
        match has_work && standing.is_open(self.rank) {
            true if self.is_stalled && self.work > PATIENCE * standing.machine.job_count() as u64 => {
                IDLE_SHARE
            }
            true if standing.first_open_rank() < Some(self.rank) => LATER_SHARE,
            true => SHARE,
            false => 0.0,
        }
    }

    /// Works until its turn is over, and notes its bounds in its own copy of the standing.
    pub fn take_turn(&mut self, standing: &mut Standing, entries: &Entries, meter: &mut Meter) {
        let (machine, rank, goal) = (standing.machine, self.rank, standing.goals[self.rank]);
        while meter.may_go_on() {
            let Some(best) = standing.score().map(|score| score[rank]).filter(|_| standing.is_open(rank))
            else {
                return;
            };
            if self.must_begin(standing) {
                let lateness = standing.lateness_held_for(rank);
                meter.spend(100 * machine.job_count());
                let auction = Claims::new(machine, entries, goal, lateness)
                    .map(|claims| Auction::new(claims, goal, machine.grain));
                *self = Self { rank, has_begun: true, lateness, auction, ..Self::default() };
            }
            let Some(auction) = &mut self.auction else { return };
            let (before, value) = (meter.work(), auction.advance(meter));
            self.work += meter.work() - before;
            let Some(value) = value else { return };
            standing.learn(Finding::Bound { rank, value });
            self.bound = self.bound.max(value);
            if auction.is_level_over() {
                let earlier = std::mem::replace(&mut self.earlier_bound, self.bound);
                self.is_stalled = ((self.bound - earlier) as f64) < TELLING_GAIN * (best - earlier) as f64;
                self.auction.take_if(|auction| !auction.halve_slots());
            }
        }
    }

    /// Bounds at a greater lateness still hold, so an auction is dropped only for a lateness that is proved.
    fn must_begin(&self, standing: &Standing) -> bool {
        let lateness = standing.lateness_held_for(self.rank);
        let is_final = lateness == standing.bound_of(Goal::Lateness);
        !self.has_begun || (lateness != self.lateness && (is_final || self.auction.is_none()))
    }
}
