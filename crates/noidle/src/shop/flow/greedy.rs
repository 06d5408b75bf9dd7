//! Iterated greedy, after Ruiz and Stützle: take some jobs out, put each back where it costs least,
//! descend, and keep the result if it is not much worse.
//!
//! Without idling, good orders lie in deep basins that differ in where the pairs' critical positions
//! are. So the jobs taken out are sometimes neighbours, and after
//! many vain iterations most of the order is rebuilt.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::candidate::Candidate;
use super::descent::Descent;
use super::insertion::Insertion;
use super::pair_kernel::PairKernel;
use super::segments::Segments;
use crate::model::job::Time;
use crate::search::limits::{Monitor, Stop};

/// A worse order is kept with the chance `exp(-excess / temperature)`; this is in mean times of an operation.
const TEMPERATURE: f64 = 0.25;
/// The share of iterations that take out neighbours, and not scattered jobs.
const NEIGHBOURS: f64 = 0.4;
/// After this many iterations without a new best in its basin, three fifths of the order are rebuilt.
const PATIENCE: usize = 60;

pub struct Greedy<'a> {
    shop: &'a Segments,
    insertion: Insertion<'a>,
    descent: Descent<'a>,
    random: Xoshiro256PlusPlus,
    temperature: f64,
    removed: Vec<u32>,
    visits: Vec<u32>,
    trial: Candidate,
    current: Candidate,
    /// The least cost since the last rebuild, and the iterations since it was found.
    basin: (Time, usize),
    pub best: Candidate,
}

impl<'a> Greedy<'a> {
    pub fn new(shop: &'a Segments, seed: u64, skips_by_i_blocks: bool) -> Self {
        let mean_time = shop.total_work() as f64 / (shop.job_count * shop.machine_count) as f64;
        let unknown = Candidate { order: Vec::new(), cost: Time::MAX };
        Self {
            shop,
            insertion: Insertion::new(shop, PairKernel::new(shop)),
            descent: Descent::new(shop, skips_by_i_blocks),
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            temperature: TEMPERATURE * mean_time,
            removed: Vec::new(),
            visits: shop.jobs().collect(),
            trial: Candidate::default(),
            current: unknown.clone(),
            basin: (Time::MAX, 0),
            best: unknown,
        }
    }

    /// Nawaz, Enscore and Ham's start: insert the jobs one by one, longest first.
    /// If a limit intervenes, the jobs that are left go in unpriced.
    pub fn construct(&mut self, monitor: &mut Monitor) {
        let shop = self.shop;
        self.removed.extend(shop.jobs());
        self.removed.sort_by_cached_key(|&job| shop.times(job).iter().sum::<Time>());
        self.reinsert(monitor);
        self.current.clone_from(&self.trial);
        self.best.clone_from(&self.trial);
    }

    /// Goes on from an order found elsewhere, if it is better than any found here.
    pub fn adopt(&mut self, other: &Candidate) {
        if other.cost < self.best.cost {
            self.best.clone_from(other);
            self.current.clone_from(other);
            self.basin = (other.cost, 0);
        }
    }

    pub fn iterate(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        self.trial.order.clone_from(&self.current.order);
        self.destroy();
        self.reinsert(monitor);
        let tolerance = -self.temperature * (1.0 - self.random.random::<f64>()).ln();
        let acceptable = self.current.cost.saturating_add(tolerance as Time);
        self.visits.shuffle(&mut self.random);
        let ending =
            self.descent.run(&mut self.trial, acceptable, &self.visits, &mut self.insertion, monitor);
        self.basin = if self.trial.cost < self.basin.0 {
            (self.trial.cost, 0)
        } else {
            (self.basin.0, self.basin.1 + 1)
        };
        if self.trial.cost < self.best.cost {
            self.best.clone_from(&self.trial);
        }
        if self.trial.cost <= acceptable {
            std::mem::swap(&mut self.trial, &mut self.current);
        }
        ending
    }

    /// Takes at least one job out of the trial order.
    fn destroy(&mut self) {
        let (order, random, jobs) = (&mut self.trial.order, &mut self.random, self.shop.job_count as u32);
        let mut count = random.random_range(4..=13 + jobs.min(500) / 20).min(jobs.div_ceil(2));
        if self.basin.1 >= PATIENCE {
            (count, self.basin, self.current.cost) = ((3 * jobs).div_ceil(5), (Time::MAX, 0), Time::MAX);
        } else if random.random_bool(NEIGHBOURS) {
            let first = random.random_range(0..=jobs - count) as usize;
            self.removed.extend(order.drain(first..first + count as usize));
            return self.removed.shuffle(random);
        }
        for left in (jobs - count..jobs).rev() {
            self.removed.push(order.remove(random.random_range(0..=left) as usize));
        }
    }

    fn reinsert(&mut self, monitor: &mut Monitor) {
        while let Some(job) = self.removed.pop() {
            if monitor.spend(2 * self.shop.pricing_steps()).is_err() {
                self.trial.order.append(&mut self.removed);
            }
            self.trial.cost = self.insertion.insert(&mut self.trial.order, job);
        }
    }
}
