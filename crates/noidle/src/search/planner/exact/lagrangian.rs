//! A bound on one sum, from prizes that make the cheapest path through the [`Network`] run each job once.
//!
//! A path earns a job's prize each time it runs the job. A plan earns each prize exactly once, so
//! the prizes plus the cheapest path are a lower bound, whatever the prizes are. The same holds for
//! the jobs that are left at any time, so one table bounds every state of the beam in O(1). The
//! prizes come from [`TimePrices`], which cannot see changeovers; subgradient steps correct for those.
//! No job may directly follow itself.

use super::job_set::contains;
use super::network::Network;
use super::time_prices::TimePrices;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;

const NO_JOB: u32 = u32::MAX;
/// The passes that correct the prizes for changeovers; the first stride, as a share of a job's part
/// of the gap; its factor in each pass; and the weight of the newest path in the mean of paths.
const CORRECTIONS: u32 = 200;
const FIRST_STRIDE: f64 = 0.3;
const SHORTENING: f64 = 0.985;
const FRESHNESS: f64 = 0.05;

/// A path, by its cost and its first arc.
#[derive(Clone, Copy)]
struct Path {
    cost: f64,
    job: u32,
    to: u32,
}

/// The cheapest path, and the cheapest that begins with another job.
#[derive(Clone, Copy)]
struct Paths([Path; 2]);

impl Paths {
    /// A path may end anywhere.
    const EMPTY: Self = Self([Path { cost: 0.0, job: NO_JOB, to: 0 }; 2]);
    const NONE: Self = Self([Path { cost: f64::INFINITY, job: NO_JOB, to: 0 }; 2]);

    #[inline]
    fn offer(&mut self, path: Path) {
        let [best, second] = &mut self.0;
        if path.cost >= second.cost {
            return;
        }
        if path.cost < best.cost {
            *second = if path.job == best.job { *second } else { *best };
            *best = path;
        } else if path.job != best.job {
            *second = path;
        }
    }

    #[inline]
    fn after(&self, job: u32) -> Path {
        self.0[usize::from(self.0[0].job == job)]
    }
}

pub(super) struct Lagrangian {
    network: Network,
    /// The size of the bound that is hoped for.
    size: f64,
    time_prices: TimePrices,
    /// The best prizes so far, and their bound. Even one below zero tells states apart.
    pub prizes: Vec<f64>,
    bound: f64,
    /// By grid point and kind: the paths that start with such a job, and those that follow one.
    starting: Vec<Paths>,
    following: Vec<Paths>,
    /// The prizes that are being corrected, and for each job one less the mean number of times that
    /// recent paths ran it.
    trial: Vec<f64>,
    shortfall: Vec<f64>,
    corrections: u32,
    stride: f64,
    /// More than rounding can add to any bound.
    margin: f64,
}

impl Lagrangian {
    pub fn new(network: Network) -> Self {
        let (zeros, cells) = (vec![0.0; network.kinds.len()], (network.end + 1) * network.kind_count);
        Self {
            time_prices: TimePrices::new(&network),
            network,
            size: 0.0,
            prizes: zeros.clone(),
            bound: f64::NEG_INFINITY,
            starting: vec![Paths::NONE; cells],
            following: vec![Paths::EMPTY; cells],
            trial: zeros.clone(),
            shortfall: zeros,
            corrections: CORRECTIONS,
            stride: 0.0,
            margin: 0.0,
        }
    }

    pub fn bound(&self) -> f64 {
        self.bound - self.margin
    }

    /// Whether a job may be taken out of any path.
    pub fn has_one_kind(&self) -> bool {
        self.network.kind_count == 1
    }

    /// Plans more passes. `size` is that of the bound that is hoped for.
    pub fn begin_cycle(&mut self, size: f64) {
        self.size = size;
        self.time_prices.begin_cycle(self.gap());
    }

    pub fn is_pricing_time(&self) -> bool {
        !self.time_prices.is_finished()
    }

    fn gap(&self) -> f64 {
        (self.size - self.bound.max(0.0)).max(1e-3 * self.size)
    }

    /// Makes one pass towards better prizes. Returns false if it has none left to make.
    pub fn improve(&mut self, meter: &mut Meter) -> bool {
        if self.is_pricing_time() {
            meter.spend(self.time_prices.pass(&self.network));
            if self.time_prices.is_finished() {
                self.trial = self.time_prices.prizes(&self.network);
                self.try_prizes(meter);
                self.trial.clone_from(&self.prizes);
                (self.corrections, self.stride) = (0, FIRST_STRIDE * self.gap() / self.trial.len() as f64);
            }
        } else if !self.has_one_kind() && self.corrections < CORRECTIONS {
            let squares = self.shortfall.iter().map(|shortfall| shortfall * shortfall).sum::<f64>();
            let step = self.stride / (squares / self.trial.len() as f64 + 1e-9).sqrt();
            for ((prize, shortfall), &most) in
                self.trial.iter_mut().zip(&self.shortfall).zip(&self.network.cost_apart)
            {
                *prize = (*prize + step * shortfall).clamp(0.0, most);
            }
            self.try_prizes(meter);
            (self.corrections, self.stride) = (self.corrections + 1, self.stride * SHORTENING);
        } else {
            return false;
        }
        true
    }

    fn try_prizes(&mut self, meter: &mut Meter) {
        let prizes = self.trial.clone();
        let (mut path, total) = (self.find_paths(&prizes, meter), prizes.iter().sum::<f64>());
        if total + path.cost > self.bound {
            (self.prizes, self.bound, self.margin) = (prizes, total + path.cost, 1e-9 * (total + self.size));
        }
        self.shortfall.iter_mut().for_each(|shortfall| *shortfall += FRESHNESS * (1.0 - *shortfall));
        while path.job != NO_JOB {
            self.shortfall[path.job as usize] -= FRESHNESS;
            path = self.following[self.cell(path.to as usize, path.job as usize)].after(path.job);
        }
    }

    /// Fills the table from the best prizes, as [`Self::cheapest_path`] needs.
    pub fn prepare(&mut self, meter: &mut Meter) {
        self.find_paths(&self.prizes.clone(), meter);
    }

    /// With the prizes of the jobs that are `left`, a bound on their cost once job `last` has ended at `free`.
    #[inline]
    pub fn cheapest_path(&self, machine: &Machine, free: Time, last: usize, left: &[u64]) -> f64 {
        let Paths([best, second]) = &self.following[self.cell(self.network.point(machine, free), last)];
        let is_possible = best.job == NO_JOB || contains(left, best.job as usize);
        (if is_possible { best.cost } else { second.cost }) - self.margin
    }

    #[inline]
    fn cell(&self, point: usize, job: usize) -> usize {
        point * self.network.kind_count + self.network.kinds[job]
    }

    /// Returns the cheapest path from the origin.
    fn find_paths(&mut self, prizes: &[f64], meter: &mut Meter) -> Path {
        let Self { network, starting, following, .. } = self;
        let count = network.kind_count;
        let through_links = |starting: &[Paths], point: usize, from: usize| {
            let mut paths = Paths::EMPTY;
            for (kind, link) in network.links[from * count..][..count].iter().enumerate() {
                for path in starting[(point + link.points).min(network.end) * count + kind].0 {
                    paths.offer(Path { cost: path.cost + link.cost, ..path });
                }
            }
            paths
        };
        for point in (0..network.end).rev() {
            starting.copy_within((point + 1) * count..(point + 2) * count, point * count);
            for arc in &network.arcs[point] {
                let kind = network.kinds[arc.job as usize];
                let onward = following[arc.to as usize * count + kind].after(arc.job).cost;
                let cost = arc.cost - prizes[arc.job as usize] + onward;
                starting[point * count + kind].offer(Path { cost, job: arc.job, to: arc.to });
            }
            for from in 0..count {
                following[point * count + from] = through_links(starting, point, from);
            }
        }
        meter.spend(network.steps());
        through_links(starting, 0, count).0[0]
    }
}
