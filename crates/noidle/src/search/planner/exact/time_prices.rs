//! Finds good prizes for the [`Lagrangian`](super::lagrangian::Lagrangian) by putting a price on machine time.
//!
//! Each job alone takes the times at which its own cost plus their price is least, and that least
//! is its prize. Prices rise where the jobs overlap and fall where the machine is empty. A job
//! spreads itself over the times within a *blur* of its best, which makes the problem smooth and
//! gives the step its size; the blur shrinks with each pass. Any prizes give a true bound, so nothing
//! here need be exact. A pass is linear in the arcs that it samples.

use super::network::Network;

/// The passes of the first cycle. Each later one has half as many again, and samples more finely.
const FIRST_PASSES: usize = 200;
/// The first blur as a share of the size of the bound that is hoped for, and the last as a share of the first.
const FIRST_BLUR: f64 = 0.2;
const LAST_BLUR: f64 = 1e-3;
/// The starts that the first cycle samples in the length of a job.
const FIRST_SAMPLES: f64 = 4.0;
/// A full overload moves a typical job's price by this share of the blur.
const STEP: f64 = 0.09;
const MOMENTUM: f64 = 0.96;

pub(super) struct TimePrices {
    cycles: usize,
    passes_left: usize,
    sharpening: f64,
    blur: f64,
    /// The mean number of grid points that a job takes.
    length: f64,
    /// By grid point: the price with and without momentum, and the total price before the point.
    prices: Vec<f64>,
    settled: Vec<f64>,
    totals: Vec<f64>,
}

impl TimePrices {
    pub fn new(network: &Network) -> Self {
        let zeros = vec![0.0; network.end + 1];
        Self {
            cycles: 0,
            passes_left: 0,
            sharpening: 1.0,
            blur: 0.0,
            length: network.mean_length,
            prices: zeros.clone(),
            settled: zeros.clone(),
            totals: zeros,
        }
    }

    /// Goes on from the present prices, with a blur that suits a bound that is `gap` short.
    pub fn begin_cycle(&mut self, gap: f64) {
        self.passes_left = FIRST_PASSES + self.cycles * FIRST_PASSES / 2;
        self.sharpening = LAST_BLUR.powf(1.0 / self.passes_left as f64);
        (self.cycles, self.blur) = (self.cycles + 1, FIRST_BLUR * gap);
    }

    pub fn is_finished(&self) -> bool {
        self.passes_left == 0
    }

    pub fn prizes(&self, network: &Network) -> Vec<f64> {
        // A job with no place at all makes any bound true, so a finite prize does as well.
        self.cheapest(network, 1)
            .into_iter()
            .map(|prize| if prize.is_finite() { prize } else { 0.0 })
            .collect()
    }

    /// Returns the work done.
    pub fn pass(&mut self, network: &Network) -> usize {
        let spacing = (self.length / (FIRST_SAMPLES * self.cycles as f64)).max(1.0) as usize;
        let least = self.cheapest(network, spacing);
        let sharpness = 1.0 / self.blur;
        let share = |excess: f64| (1.0 - excess * sharpness).max(0.0).powi(2).powi(2);
        let apart = network.cost_apart.iter().zip(&least);
        let mut shares: Vec<_> =
            apart.map(|(apart, least)| share(apart - least) * self.length / spacing as f64).collect();
        let (mut near, mut sampled) = (Vec::new(), 0);
        for (from, arcs) in network.arcs.iter().enumerate().step_by(spacing) {
            sampled += arcs.len();
            for arc in arcs {
                let excess =
                    arc.cost + self.totals[arc.to as usize] - self.totals[from] - least[arc.job as usize];
                if excess < self.blur {
                    shares[arc.job as usize] += share(excess);
                    near.push((from as u32, arc.to, arc.job, share(excess) as f32));
                }
            }
        }
        let mut changes = vec![0.0; network.end + 1];
        shares.iter_mut().for_each(|total| *total = total.recip());
        for &(from, to, job, share) in &near {
            changes[from as usize] += f64::from(share) * shares[job as usize];
            changes[to as usize] -= f64::from(share) * shares[job as usize];
        }
        // Prices move together from one sampled start to the next, or they would favour the starts between.
        let mut overload = -1.0;
        for (block, changes) in changes[..network.end].chunks(spacing).enumerate() {
            let mut sum = 0.0;
            for change in changes {
                overload += change;
                sum += overload;
            }
            let rise = STEP * self.blur / self.length * f64::min(sum / changes.len() as f64, 1.0);
            for point in block * spacing..block * spacing + changes.len() {
                let next = (self.prices[point] + rise).max(0.0);
                self.prices[point] = (next + MOMENTUM * (next - self.settled[point])).max(0.0);
                self.settled[point] = next;
                self.totals[point + 1] = self.totals[point] + self.prices[point];
            }
        }
        (self.passes_left, self.blur) = (self.passes_left - 1, self.blur * self.sharpening);
        3 * sampled + 6 * near.len() + 8 * network.end
    }

    /// Each job's least cost with the price of its time, among the arcs from every so many points.
    fn cheapest(&self, network: &Network, spacing: usize) -> Vec<f64> {
        let mut least = network.cost_apart.clone();
        for (from, arcs) in network.arcs.iter().enumerate().step_by(spacing) {
            for arc in arcs {
                let cost = arc.cost + self.totals[arc.to as usize] - self.totals[from];
                let least = &mut least[arc.job as usize];
                *least = if cost < *least { cost } else { *least };
            }
        }
        least
    }
}
