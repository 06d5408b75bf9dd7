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
use crate::search::planner::entries::Entries;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};

/// The exact search soon bounds a shorter book better. Sorting a longer one could overrun a time limit.
const JOBS: RangeInclusive<usize> = 80..=100_000;
/// Its share of all the work. After so much work on each job, it has less while a level closes little of the gap.
const SHARE: f64 = 0.05;
const IDLE_SHARE: f64 = 0.01;
const PATIENCE: u64 = 40_000;
const TELLING_GAIN: f64 = 0.02;

/// Works on the first goal that is not proved.
#[derive(Default)]
pub(crate) struct Landlord {
    rank: Option<usize>,
    /// `None` if there is no more to do for that goal.
    auction: Option<Auction>,
    /// Its best bound, now and when the level began.
    bound: i64,
    earlier_bound: i64,
    is_stalled: bool,
    work: u64,
}

impl Landlord {
    /// The share of all the work that it deserves.
    pub fn share(&self, standing: &Standing) -> f64 {
        let has_work = self.auction.is_some() || self.rank != standing.first_open_rank();
        let count = standing.machine.job_count();
        match has_work && JOBS.contains(&count) {
            true if self.is_stalled && self.work > PATIENCE * count as u64 => IDLE_SHARE,
            true => SHARE,
            false => 0.0,
        }
    }

    /// Works until its turn is over, and notes its bounds in its own copy of the standing.
    pub fn take_turn(&mut self, standing: &mut Standing, entries: &Entries, meter: &mut Meter) {
        while meter.may_go_on() {
            let Some((rank, score)) = standing.first_open_rank().zip(standing.score()) else { return };
            if self.rank != Some(rank) {
                let auction = auction_for(standing, entries, rank, meter);
                *self = Self { rank: Some(rank), auction, ..Self::default() };
            }
            let Some(auction) = &mut self.auction else { return };
            let (before, value) = (meter.work(), auction.advance(meter));
            self.work += meter.work() - before;
            let Some(value) = value else { return };
            standing.learn(Finding::Bound { rank, value });
            self.bound = self.bound.max(value);
            if auction.is_level_over() {
                let earlier = std::mem::replace(&mut self.earlier_bound, self.bound);
                self.is_stalled =
                    ((self.bound - earlier) as f64) < TELLING_GAIN * (score[rank] - earlier) as f64;
                self.auction.take_if(|auction| !auction.halve_slots());
            }
        }
    }
}

/// A lateness that comes before the goal is proved, so it limits every job's end.
fn auction_for(standing: &Standing, entries: &Entries, rank: usize, meter: &mut Meter) -> Option<Auction> {
    let (machine, goal) = (standing.machine, standing.goals[rank]);
    if !matches!(goal, Goal::LateJobs | Goal::Tardiness) {
        return None;
    }
    let held = standing.best.as_ref().filter(|_| standing.goals[..rank].contains(&Goal::Lateness));
    meter.spend(100 * machine.job_count());
    let claims = Claims::new(machine, entries, goal, held.map(|best| best.measures.lateness))?;
    Some(Auction::new(claims, goal, machine.grain))
}
