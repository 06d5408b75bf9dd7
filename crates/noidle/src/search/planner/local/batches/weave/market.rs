//! Finds the prices and tolls at which the chains, each planning for itself, would just fit on the machine.
//!
//! In each round every chain makes its [`Forecast`] and adds to the [`Demand`]; then the tolls, the
//! prices and any [fences](super::fences) move to meet that.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::chains::Chains;
use super::demand::Demand;
use super::fences::mend_fences;
use super::forecast::Forecast;
use super::prices::Prices;
use super::row::REACH;
use super::temper::Temper;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::tolls::PERIOD;

/// The share of the way that the tolls move in a round.
const STRIDE: f32 = 0.22;
/// The last cells lie so far beyond the stretch that their tolls do not matter.
const UNTOLLED: usize = 3 * REACH / 2;

pub(super) struct Market {
    pub chains: Chains,
    pub forecast: Forecast,
    demand: Demand,
    temper: Temper,
    /// What the present time cost as it opened.
    opening_price: f32,
    stride: f32,
    rounds: usize,
    /// What is left of this round.
    unheard: Range<usize>,
    unbalanced: Range<usize>,
}

impl Market {
    /// It is open for so many rounds, with none of the chains begun.
    pub fn new(chains: Chains, prices: Prices, now: f32, temper: Temper, rounds: usize) -> Self {
        let mut heads = vec![0.0; chains.links.len()];
        chains.firsts.iter().for_each(|&first| heads[usize::from(first)] = 1.0);
        let mut market = Self {
            demand: Demand::new(now, heads, chains.firsts.len(), prices.of_cells.len()),
            opening_price: prices.at(now),
            forecast: Forecast::new(&chains, prices, temper.factors),
            chains,
            temper,
            stride: 1.0,
            rounds,
            unheard: 0..0,
            unbalanced: 0..0,
        };
        market.begin_round();
        market
    }

    /// For more rounds, from a later time. `heads` are as in [`Demand`].
    pub fn reopen(&mut self, now: f32, heads: Vec<f32>, rounds: usize) {
        (self.demand.now, self.demand.heads, self.rounds) = (now, heads, rounds);
        self.opening_price = self.forecast.prices.at(now);
        self.begin_round();
    }

    /// By how much the present time has grown dearer since it opened again.
    pub fn rise(&self) -> f32 {
        self.forecast.prices.at(self.demand.now) - self.opening_price
    }

    /// Takes one step, and returns its work; `None` once the forecast is that of the last prices.
    pub fn advance(&mut self, strip: &Strip) -> Option<usize> {
        if let Some(chain) = self.unheard.next() {
            return Some(dispatch!(Level::new(), _simd => self.hear(strip, chain)));
        }
        self.rounds.checked_sub(1)?;
        if let Some(period) = self.unbalanced.next() {
            return Some(self.forecast.tolls.balance(period, &self.demand.batches, self.stride));
        }
        self.forecast.prices.adjust(&self.demand.load, self.demand.now, self.temper.margin);
        let mending = mend_fences(&mut self.chains, &self.demand.ends, strip.typical.job);
        (self.stride, self.rounds) = (STRIDE, self.rounds - 1);
        self.begin_round();
        Some(30 * self.demand.load.len() + mending)
    }

    #[cfg(test)]
    pub fn load(&self) -> &[f32] {
        &self.demand.load
    }

    fn begin_round(&mut self) {
        let prices = &self.forecast.prices;
        self.unheard = 0..self.chains.firsts.len();
        self.unbalanced =
            prices.cell_of(self.demand.now).0 / PERIOD..(prices.of_cells.len() - UNTOLLED) / PERIOD;
        self.demand.clear();
    }

    #[inline(always)]
    fn hear(&mut self, strip: &Strip, chain: usize) -> usize {
        let mut links = self.chains.jobs_from(usize::from(self.chains.firsts[chain]));
        let Some(from) = links.find(|&link| self.demand.heads[link] > 0.0) else { return 0 };
        let odds = self.forecast.fill(strip, &self.chains, from, self.rounds == 0);
        if self.rounds == 0 {
            return Forecast::LINK_WORK * self.chains.jobs_from(from).len();
        }
        // The surcharge has been learnt for the typical changeover as it was measured.
        let Temper { surcharge, factors, .. } = self.temper;
        let expected = self.chains.typical / factors.typical + surcharge * self.chains.spread;
        self.demand.add(&self.chains, &self.forecast, from, &odds, expected);
        (Forecast::LINK_WORK + Demand::LINK_WORK) * odds.len()
    }
}
