//! A bound on one sum, from prizes that make the cheapest path through the [`Network`] run each job once.
//!
//! A path earns a job's prize each time it runs the job. A plan earns each prize exactly once, so
//! the prizes plus the cheapest path are a lower bound, whatever the prizes are. The same holds for
//! the jobs that are left at any time, so one table bounds every state of the beam in O(1). The
//! prizes are improved by the volume algorithm. No job may directly follow itself.

use super::job_set::contains;
use super::network::Network;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;

const NO_JOB: u32 = u32::MAX;
/// Passes without a better bound before the stride shrinks, and the stride at which the search ends.
const PATIENCE: u32 = 12;
const LEAST_STRIDE: f64 = 2e-3;
/// The weight of the newest path in the running mean of paths.
const FRESHNESS: f64 = 0.12;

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
    /// The best prizes so far, and their bound.
    pub prizes: Vec<f64>,
    bound: f64,
    /// By grid point and kind: the paths that start with such a job, and those that follow one.
    starting: Vec<Paths>,
    following: Vec<Paths>,
    /// For each job, one less the mean number of times that recent paths ran it.
    shortfall: Vec<f64>,
    stride: f64,
    failures: u32,
    /// More than rounding can add to any bound.
    margin: f64,
}

impl Lagrangian {
    pub fn new(network: Network) -> Self {
        let (jobs, cells) = (network.kinds.len(), (network.end + 1) * network.kind_count);
        let starting = vec![Paths::NONE; cells];
        let (prizes, shortfall, following) = (vec![0.0; jobs], vec![1.0; jobs], vec![Paths::EMPTY; cells]);
        Self {
            network,
            prizes,
            bound: 0.0,
            starting,
            following,
            shortfall,
            stride: 0.5,
            failures: 0,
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

    /// Makes one attempt at better prizes, aiming at a bound above `enough`. Returns false if it is of no use.
    pub fn improve(&mut self, enough: f64, ambition: f64, meter: &mut Meter) -> bool {
        let is_open = |job: usize| match self.shortfall[job] > 0.0 {
            true => self.prizes[job] < self.network.cost_apart[job],
            false => self.prizes[job] > 0.0,
        };
        let norm: f64 =
            (0..self.prizes.len()).filter(|&job| is_open(job)).map(|job| self.shortfall[job].powi(2)).sum();
        if self.stride < LEAST_STRIDE || norm < 1e-9 || self.bound() > enough {
            return false;
        }
        let step = self.stride * (enough + ambition - self.bound) / norm;
        let moved = self.prizes.iter().zip(&self.shortfall).zip(&self.network.cost_apart);
        let prizes: Vec<_> =
            moved.map(|((prize, shortfall), &most)| (prize + step * shortfall).clamp(0.0, most)).collect();
        let mut path = self.find_paths(&prizes, meter);
        let bound = prizes.iter().sum::<f64>() + path.cost;
        self.shortfall.iter_mut().for_each(|shortfall| *shortfall += FRESHNESS * (1.0 - *shortfall));
        while path.job != NO_JOB {
            self.shortfall[path.job as usize] -= FRESHNESS;
            path = self.following[self.cell(path.to as usize, path.job as usize)].after(path.job);
        }
        if bound > self.bound {
            self.margin = 1e-9 * (prizes.iter().sum::<f64>() + enough.abs());
            (self.prizes, self.bound, self.failures) = (prizes, bound, 0);
            self.stride = (self.stride * 1.1).min(2.0);
        } else {
            self.failures += 1;
            self.stride *= if self.failures.is_multiple_of(PATIENCE) { 0.6 } else { 1.0 };
        }
        true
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
