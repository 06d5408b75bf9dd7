//! Finds the rents and tolls at which the chains, each planning for itself, would just fit on the machine.

use std::ops::Range;

use super::demand::{Demand, Ends};
use super::forecast::Forecast;
use super::route::Route;
use super::sheet::Odds;
use super::stop::REACH;
use crate::search::planner::local::tolls::PERIOD;

/// The share of the way that the tolls move in a round.
const STRIDE: f32 = 0.3;
/// A job that is overdue is forecast for so many more cells.
const OVERDUE: usize = 40;
/// The work of a job's demand, of each cell of its window, and of a cell's rent.
const WORK: (usize, usize, usize) = (150, 7, 40);

/// Where the paths have come to.
pub(super) struct Census {
    /// When the first of them is free, and the best on average.
    pub earliest: f32,
    pub now: f32,
    /// By chain: the first stop that any has left.
    pub firsts: Vec<usize>,
    /// By stop: the share of the best paths that have done as many of its chain as come before it.
    pub heads: Vec<f32>,
}

pub(super) struct Market {
    census: Census,
    /// Those whose rents may change.
    cells: Range<usize>,
    /// Before the last, which only forecasts.
    rounds: usize,
    /// What is left of this round.
    unheard: Range<usize>,
    unbalanced: Range<usize>,
    /// By job of one chain.
    odds: Vec<Odds>,
    demand: Demand,
}

impl Market {
    /// It is open for so many rounds, and for so many cells.
    pub fn new(
        forecast: &mut Forecast,
        route: &Route,
        census: Census,
        rounds: usize,
        horizon: usize,
    ) -> Self {
        let now = (census.now as usize).min(route.last_cell - 1);
        let first = (census.earliest as usize).min(route.last_cell - PERIOD);
        let end = (now + if route.thrift > 0 { 0 } else { OVERDUE }).max(first + PERIOD);
        forecast.move_to(route, first..end.min(first + REACH).min(route.last_cell));
        Self {
            census,
            cells: now..route.last_cell.min(now + horizon),
            rounds,
            unheard: 0..route.chains.len(),
            unbalanced: 0..0,
            odds: Vec::new(),
            demand: Demand::new(forecast.prices.reals.len(), route.chains.len()),
        }
    }

    /// Takes one step. Returns false once the forecast is that of the last prices.
    #[inline(always)]
    pub fn advance(&mut self, route: &Route, forecast: &mut Forecast) -> bool {
        if let Some(chain) = self.unheard.next() {
            self.hear(route, forecast, chain);
            self.unbalanced = self.cells.start / PERIOD..self.cells.end / PERIOD;
        } else if self.rounds == 0 {
            return false;
        } else if let Some(period) = self.unbalanced.next() {
            forecast.work += forecast.prices.tolls.balance(period, &self.demand.batches, STRIDE);
        } else {
            self.adjust_rents(forecast);
            self.demand.clear();
            (self.rounds, self.unheard) = (self.rounds - 1, 0..route.chains.len());
        }
        true
    }

    fn adjust_rents(&self, Forecast { prices, present, work, .. }: &mut Forecast) {
        let (Demand { rises, mobility, batches, .. }, first) =
            (&self.demand, present.start / PERIOD * PERIOD);
        let excess = rises[first..self.cells.end].iter().scan(-1.0, |excess, rise| {
            *excess += rise;
            Some(*excess)
        });
        let mut excess: Vec<_> = excess.skip(self.cells.start - first).collect();
        excess[0] += self.census.now.fract();
        prices.rents.adjust(
            first,
            self.cells.clone(),
            [&excess, &mobility[self.cells.clone()]],
            &prices.bearing,
        );
        *work += WORK.2 * excess.len() + rises.len() + batches.len() / 8;
    }

    /// Of the chain's jobs that could run in the market's cells.
    #[inline(always)]
    fn hear(&mut self, route: &Route, forecast: &mut Forecast, chain: usize) {
        let first = self.census.firsts[chain];
        let left = &route.stops[first..route.chains[chain].end];
        let count =
            left.iter().rposition(|stop| stop.cells.start < self.cells.end).map_or(0, |last| last + 1);
        self.odds.resize_with(self.odds.len().max(count), Odds::default);
        for (index, odds) in self.odds[..count].iter_mut().enumerate().rev() {
            let number = (first + index) as u16;
            forecast.fill(route, [number, number + 1], (self.rounds > 0).then_some(odds));
        }
        let (mut ends, heard) = (Ends::NONE, if self.rounds > 0 { count } else { 0 });
        for ((stop, odds), &share) in left[..heard].iter().zip(&self.odds).zip(&self.census.heads[first..]) {
            self.demand.add(stop, odds, (self.cells.start, share), &mut ends);
            forecast.work += WORK.0 + WORK.1 * odds.enters.len();
        }
    }
}
