//! Raises the bound in passes, each of which seeks only the orders that cost less than a threshold.
//!
//! A pass that ends proves its threshold, or else has found the optimum. A single depth-first search
//! would prove nothing until its very end. The stride between thresholds is kept such that a pass
//! costs a few times the one before, so all the earlier passes add only a fraction to the last.

use super::walker::Walker;
use crate::model::job::Time;
use crate::search::limits::{Monitor, Stop};
use crate::shop::flow::candidate::Candidate;
use crate::shop::flow::segments::Segments;

/// A walker may hold half the square of this many children, which is 32 MiB.
pub const MOST_JOBS: usize = 2048;
/// For the dominance tables of all the walkers.
const TABLE_BYTES: usize = 1 << 27;
/// The first stride is this share of the gap.
const FIRST_STRIDES_PER_GAP: Time = 16;
/// The stride lengthens after a pass that grew by less than the first, and shortens after more than the second.
const GROWTH: (u64, u64) = (3, 10);

pub struct Prover<'a> {
    walkers: Vec<Walker<'a>>,
    /// No order costs less.
    proved: Time,
    /// That of the pass under way; `proved` if there is none.
    threshold: Time,
    stride: Time,
    last_pass_steps: u64,
}

impl<'a> Prover<'a> {
    /// Starts from a bound on the cost and the cost of some order.
    pub fn new(shop: &'a Segments, threads: usize, proved: Time, cost: Time) -> Self {
        Self {
            walkers: (0..threads).map(|_| Walker::new(shop, TABLE_BYTES / threads)).collect(),
            proved,
            threshold: proved,
            stride: (cost - proved) / FIRST_STRIDES_PER_GAP + 1,
            last_pass_steps: u64::MAX,
        }
    }

    /// No order costs less than this. `best` must be as good as any order that a walker has found.
    pub fn lower_bound(&self, best: &Candidate) -> Time {
        best.cost.min(if self.is_between_passes() { self.threshold } else { self.proved })
    }

    /// Searches on this thread for about `steps`, through as many passes as that pays for.
    pub fn search_alone(
        &mut self,
        best: &mut Candidate,
        steps: u64,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let pause_at = monitor.work() + steps;
        while monitor.work() < pause_at && self.lower_bound(best) < best.cost {
            match self.walkers.iter_mut().find(|walker| !walker.is_idle()) {
                Some(walker) => walker.resume(best, pause_at - monitor.work(), monitor)?,
                None => self.begin_pass(best.cost),
            }
        }
        Ok(())
    }

    /// A walker for each thread. Those that were idle have been given work, if there is any.
    pub fn share_work(&mut self) -> &mut [Walker<'a>] {
        for idle in 0..self.walkers.len() {
            let busiest = (0..self.walkers.len()).max_by_key(|&index| self.walkers[index].unvisited_count());
            if let Ok([idle, busy]) = self.walkers.get_disjoint_mut([idle, busiest.unwrap_or(idle)])
                && idle.is_idle()
                && busy.unvisited_count() > 1
            {
                idle.take_half_from(busy);
            }
        }
        &mut self.walkers
    }

    fn is_between_passes(&self) -> bool {
        self.walkers.iter().all(Walker::is_idle)
    }

    fn begin_pass(&mut self, best_cost: Time) {
        let steps = self.walkers.iter().map(Walker::steps).sum::<u64>().max(1);
        if self.threshold > self.proved {
            match steps / self.last_pass_steps {
                growth if growth < GROWTH.0 => self.stride += self.stride / 2 + 1,
                growth if growth >= GROWTH.1 => self.stride -= self.stride / 3,
                _ => {}
            }
            self.last_pass_steps = steps;
        }
        self.proved = self.threshold;
        // A pass just short of the best order would cost nearly as much as the one that ends the matter.
        let is_last = best_cost - self.proved < 2 * self.stride;
        self.threshold = if is_last { best_cost } else { self.proved + self.stride };
        self.walkers.iter_mut().for_each(|walker| walker.join_pass(self.threshold));
        self.walkers[0].take_root();
    }
}
