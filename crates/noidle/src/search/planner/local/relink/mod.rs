//! Finds the exchanges of two touching blocks that add little changeover, however long the blocks are.
//!
//! Such an exchange cuts three joins and makes three. From one cut it follows a short changeover to a second, and
//! another to a third. If the three together save time, then from one of the cuts so do the first and the first two
//! (Lin and Kernighan, 1973). So only the nearest few of a job's followers are tried.

mod ledger;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use self::ledger::Ledger;
use super::joins::length;
use super::moves::Move;
use super::walk::Walk;
use crate::search::planner::machine::Machine;

/// Its table is quadratic in the jobs, and in a longer order most followers are too far away.
const MOST_JOBS: usize = 200;
/// A job has one in so many of the others as followers, and at least so many.
const JOBS_A_FOLLOWER: usize = 5;
const FEWEST_FOLLOWERS: usize = 12;
/// The changeover, in typical ones, that the first new join and the first two may add.
const ALLOWANCE: f64 = 0.15;

pub(super) struct Relinker {
    level: Level,
    /// A row for each job, with the changeover to each job and then to the end.
    times: Vec<f32>,
    /// By job: the shortest of its row, in order, each with its column.
    followers: Vec<Vec<(f32, u32)>>,
    ledger: Ledger,
}

impl Relinker {
    /// If families are large, or all are as near as each other, the nearest followers are an arbitrary few.
    pub fn suits(machine: &Machine) -> bool {
        let families = || machine.jobs().iter().map(|item| item.family).collect::<HashSet<_>>().len();
        machine.has_changeovers
            && !machine.shares_rows()
            && machine.job_count() <= MOST_JOBS
            && 2 * families() > machine.job_count()
    }

    pub fn new(walk: &mut Walk) -> Self {
        let (machine, mut times, mut followers) = (&walk.machine, Vec::new(), Vec::new());
        let most = (machine.job_count() / JOBS_A_FOLLOWER).max(FEWEST_FOLLOWERS);
        for (job, from) in (0..).zip(&machine.items) {
            let first = times.len();
            times.extend(machine.jobs().iter().map(|to| length(machine.changeover(from, to)) as f32));
            // Nothing goes to the origin, and the end needs no changeover.
            times.extend([f32::INFINITY, 0.0]);
            let row = times[first..].iter().copied().zip(0..);
            followers.push(shortest(row.filter(|&(time, to)| time.is_finite() && to != job).collect(), most));
        }
        walk.work += 15 * times.len();
        Self { level: Level::new(), times, followers, ledger: Ledger::default() }
    }

    /// Makes the first exchange that cuts the join before this position and costs less than `allowed`.
    pub fn improve(&mut self, walk: &mut Walk, at: usize, allowed: f64) -> Option<Move> {
        self.ledger.describe(walk);
        let made = dispatch!(self.level, simd => self.search(simd, walk, at, allowed));
        walk.work += std::mem::take(&mut self.ledger.work);
        made
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, walk: &mut Walk, first: usize, allowed: f64) -> Option<Move> {
        let Self { times, followers, ledger, .. } = self;
        let (end, from) = (walk.line.order.len(), ledger.cuts[first]);
        let position =
            |walk: &Walk, job: u32| walk.line.position.get(job as usize).map_or(end, |&at| at as usize);
        let within =
            |job: u32, spare: f32| followers[job as usize].iter().take_while(move |(time, _)| *time <= spare);
        let spare = (ALLOWANCE * walk.scales.changeover) as f32 + from.paid;
        for &(one, job) in within(from.before, spare) {
            let second = position(walk, job);
            if second == first {
                continue;
            }
            ledger.work += 10;
            for &(two, job) in within(ledger.cuts[second].before, spare - one + ledger.cuts[second].paid) {
                let third = position(walk, job);
                ledger.work += 4;
                // In any other order of the cuts, the new joins would close a loop.
                if u8::from(first < second) + u8::from(second < third) + u8::from(third < first) != 2 {
                    continue;
                }
                let three = times[ledger.cuts[third].before as usize * (end + 1) + from.after as usize];
                let (at, joins) = match (first < second, second < third) {
                    (true, true) => ([first, second, third], [one, two, three]),
                    (true, false) => ([third, first, second], [three, one, two]),
                    (false, _) => ([second, third, first], [two, three, one]),
                };
                if ledger.may_pay(simd, at, joins, allowed)
                    && let Some(step) = Move::insertion(at[0]..at[1], at[2])
                    && walk.attempt(&step, allowed)
                {
                    return Some(step);
                }
            }
        }
        None
    }
}

/// At most so many, in order.
fn shortest(mut joins: Vec<(f32, u32)>, most: usize) -> Vec<(f32, u32)> {
    // No time is negative, so their bits are in their order.
    let rank = |&(time, job): &(f32, u32)| (time.to_bits(), job);
    if joins.len() > most {
        joins.select_nth_unstable_by_key(most, rank);
        joins.truncate(most);
    }
    joins.sort_unstable_by_key(rank);
    joins
}
