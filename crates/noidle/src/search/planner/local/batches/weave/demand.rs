//! When the chains would run, if each went by its [`Forecast`].

use std::array::from_fn;

use super::chains::Chains;
use super::forecast::{Forecast, Odds};
use super::row::{ROW, shifted};
use crate::search::planner::local::tolls::PERIOD;

/// Less of a job than this is nothing, which also keeps floats from their slow tiny values.
const NEGLIGIBLE: f32 = 1e-6;
/// A job is followed until only this share of it has yet to begin.
const SPENT: f32 = 1e-3;
/// A job has an expected end while more than this share of it is to run.
const YET_TO_RUN: f32 = 0.3;
/// A batch that is sure to begin takes any changeover, which is longer by this share of their spread.
const URGENCY: f32 = 0.3;

pub(super) struct Demand {
    /// When the machine is free, and by link the share of the beam's paths in which it is next in its chain.
    pub now: f32,
    pub heads: Vec<f32>,
    /// By cell: the work about its beginning, changeovers too.
    pub load: Vec<f32>,
    /// By period and chain: the batches that begin.
    pub batches: Vec<f32>,
    /// By link: when it is expected to end, if it is yet to run and there are precedences.
    pub ends: Vec<Option<f32>>,
}

impl Demand {
    pub const LINK_WORK: usize = 1200;

    pub fn new(now: f32, heads: Vec<f32>, chain_count: usize, cells: usize) -> Self {
        Self {
            ends: vec![None; heads.len()],
            now,
            heads,
            load: vec![0.0; cells],
            batches: vec![0.0; cells.div_ceil(PERIOD) * chain_count],
        }
    }

    pub fn clear(&mut self) {
        self.load.fill(0.0);
        self.batches.fill(0.0);
        self.ends.fill(None);
    }

    /// Follows a chain from this link on. `odds` begin with its last link's, and a batch that can wait
    /// has the `expected` changeover.
    #[inline(always)]
    pub fn add(&mut self, chains: &Chains, forecast: &Forecast, from: usize, odds: &[Odds], expected: f32) {
        let (cell, (now, share)) = (forecast.prices.cell, forecast.prices.cell_of(self.now));
        let (now, mut reached, mut arrived) = (now + usize::from(share > 0.5), 0.0, [0.0; ROW]);
        for (number, Odds { enters, stays }) in (from..).zip(odds.iter().rev()) {
            let (link, first) = (&chains.links[number], forecast.first_cell(number));
            reached += self.heads[number];
            let (stayed, mut entered): ([_; ROW], _) = (from_fn(|at| arrived[at] * stays[at]), [0.0; ROW]);
            // Whatever did not arrive within the row waits from its beginning.
            let (mut waiting, mut left) = ((reached - sum(&arrived)).max(0.0), reached - sum(&stayed));
            for at in forecast.place(number, now).min(ROW - 1)..ROW {
                waiting += arrived[at] - stayed[at];
                entered[at] = if waiting > NEGLIGIBLE { waiting * enters[at] } else { 0.0 };
                (waiting, left) = (waiting - entered[at], left - entered[at]);
                if left < SPENT {
                    break;
                }
            }
            let started = from_fn(|at| {
                Some(entered[at] + stayed[at]).filter(|&share| share > NEGLIGIBLE).unwrap_or(0.0)
            });
            let (duration, within) = (link.order.duration, link.within);
            if !chains.earlier.is_empty() {
                let (total, moment) = (sum(&started), sum(&from_fn(|at| at as i32 as f32 * started[at])));
                self.ends[number] = (total > YET_TO_RUN)
                    .then(|| forecast.prices.time_of(first) + moment / total * cell + duration);
            }
            let midway = shifted(&started, -duration / 2.0 / cell, [0.0; 2]);
            let changeover = |at: usize| expected + URGENCY * chains.spread * enters[at];
            for (at, load) in self.load[first..first + ROW].iter_mut().enumerate() {
                *load += entered[at] * changeover(at) + stayed[at] * within + midway[at] * duration;
            }
            for (period, entered) in (first / PERIOD..).zip(entered.as_chunks::<PERIOD>().0) {
                self.batches[period * chains.firsts.len() + usize::from(link.chain)] +=
                    entered.iter().sum::<f32>();
            }
            let ahead = forecast.first_cell(number + 1) as f32 - first as f32;
            arrived = shifted(&started, ahead - duration / cell, [0.0; 2]);
        }
    }
}

/// In several lanes at once.
#[inline(always)]
fn sum(row: &[f32; ROW]) -> f32 {
    let add = |sums: [f32; PERIOD], values: &[f32; PERIOD]| from_fn(|lane| sums[lane] + values[lane]);
    row.as_chunks().0.iter().fold([0.0; PERIOD], add).iter().sum()
}
