//! When the chains would run their jobs, by the odds of their forecasts.

use super::curves::AHEAD;
use super::passage::{LONG_ROW, ROW};
use super::sheet::Odds;
use super::stop::Stop;
use crate::search::planner::local::tolls::PERIOD;

pub(super) struct Demand {
    /// By cell: by how much its load exceeds that of the last, and its [mobility](super::rents::Rents::adjust).
    pub rises: Vec<f32>,
    pub mobility: Vec<f32>,
    /// By period and chain.
    pub batches: Vec<f32>,
    chains: usize,
}

impl Demand {
    pub fn new(cells: usize, chains: usize) -> Self {
        let batches = vec![0.0; (cells / PERIOD + 1) * chains];
        Self { rises: vec![0.0; cells], mobility: vec![0.0; cells], batches, chains }
    }

    pub fn clear(&mut self) {
        [&mut self.rises, &mut self.mobility, &mut self.batches].into_iter().for_each(|all| all.fill(0.0));
    }

    /// Of a stop that follows these `ends` of the one before it, which then become its own. For a `share` of the paths
    /// it is its chain's first, from the cell `now` on.
    #[inline(always)]
    pub fn add(&mut self, stop: &Stop, odds: &Odds, (now, share): (usize, f32), ends: &mut Ends) {
        let (first, count, mut entering, mut staying) =
            (odds.first, odds.enters.len(), [0.0; ROW], [0.0; ROW]);
        let (entering, staying, stays) =
            (&mut entering[..count], &mut staying[..count], &odds.stays[..count]);
        let mut waiting = ends.pour(first, staying);
        for at in 0..count {
            (entering[at], staying[at]) = (staying[at] * (1.0 - stays[at]), staying[at] * stays[at]);
        }
        entering[now.saturating_sub(first).min(count - 1)] += share;
        for (entering, enters) in entering.iter_mut().zip(&odds.enters) {
            let ready = waiting + *entering;
            (*entering, waiting) = (ready * enters, ready * (1.0 - enters));
        }
        for (entering, period) in entering.chunks(PERIOD).zip(first / PERIOD..) {
            self.batches[period * self.chains + usize::from(stop.chain)] += entering.iter().sum::<f32>();
        }
        *ends = Ends { first: first + stop.duration as usize, count: count + AHEAD, ..Ends::NONE };
        odds.passages[0].carry(entering, &mut ends.shares);
        odds.passages[1].carry(staying, &mut ends.shares);
        entering.iter_mut().zip(staying).for_each(|(begin, stay)| *begin += *stay);
        self.rises[first..].iter_mut().zip(&*entering).for_each(|(rise, begin)| *rise += begin);
        self.rises[ends.first..]
            .iter_mut()
            .zip(&ends.shares[..ends.count])
            .for_each(|(rise, end)| *rise -= end);
        self.add_mobility(first, entering, stop.duration);
    }

    /// A job's part is how its beginning varies with its lying beyond each cell.
    #[inline(always)]
    fn add_mobility(&mut self, first: usize, begins: &[f32], duration: f32) {
        let (mut total, mut moment) = (f32::EPSILON, 0.0);
        for (share, at) in begins.iter().zip(0..) {
            (total, moment) = (total + share, moment + at as f32 * share);
        }
        let (mean, mut covariance) = (moment / total, 0.0);
        for ((mobility, share), at) in self.mobility[first..].iter_mut().zip(begins).zip(0..) {
            covariance += share * (mean - at as f32);
            *mobility += covariance * duration.powi(2);
        }
    }
}

/// How often a job ends as each of so many cells begins.
pub(super) struct Ends {
    first: usize,
    count: usize,
    shares: [f32; LONG_ROW],
}

impl Ends {
    pub const NONE: Self = Self { first: 0, count: 0, shares: [0.0; LONG_ROW] };

    /// Copies those of a window, whose last cell also has the later ones. Returns the sum of the earlier ones.
    #[inline(always)]
    fn pour(&self, first: usize, window: &mut [f32]) -> f32 {
        let index = |cell: usize| cell.saturating_sub(self.first).min(self.count);
        let (from, to, shares) = (index(first), index(first + window.len()), &self.shares[..self.count]);
        if from < to {
            window[self.first + from - first..][..to - from].copy_from_slice(&shares[from..to]);
        }
        window[window.len() - 1] += shares[to..].iter().sum::<f32>();
        shares[..from].iter().sum()
    }
}
