//! Finds the rents and tolls at which the chains, each planning for itself, would just fit on the machine.

use std::ops::Range;

use super::curves::AHEAD;
use super::forecast::{Forecast, LONG_ROW, Odds, Passage, ROW, changeovers};
use super::route::{REACH, Route, Stop};
use crate::search::planner::local::tolls::PERIOD;
use crate::search::planner::machine::Machine;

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
    /// By cell: by how much its load exceeds that of the last, and its [mobility](super::rents::Rents::adjust).
    rises: Vec<f32>,
    mobility: Vec<f32>,
    /// By period and chain.
    batches: Vec<f32>,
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
        let (now, count) = ((census.now as usize).min(route.last_cell - 1), forecast.rents.of_cells.len());
        let first = (census.earliest as usize).min(route.last_cell - PERIOD);
        let end = (now + if route.thrift > 0 { 0 } else { OVERDUE }).max(first + PERIOD);
        (forecast.present, forecast.edition) =
            (first..end.min(first + REACH).min(route.last_cell), forecast.edition + 1);
        Self {
            census,
            cells: now..route.last_cell.min(now + horizon),
            rounds,
            unheard: 0..route.chains.len(),
            unbalanced: 0..0,
            odds: Vec::new(),
            rises: vec![0.0; count],
            mobility: vec![0.0; count],
            batches: vec![0.0; (count / PERIOD + 1) * route.chains.len()],
        }
    }

    /// Takes one step. Returns false once the forecast is that of the last prices.
    #[inline(always)]
    pub fn advance(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast) -> bool {
        if let Some(chain) = self.unheard.next() {
            self.hear(machine, route, forecast, chain);
            self.unbalanced = self.cells.start / PERIOD..self.cells.end / PERIOD;
        } else if self.rounds == 0 {
            return false;
        } else if let Some(period) = self.unbalanced.next() {
            forecast.work += forecast.tolls.balance(period, &self.batches, STRIDE);
        } else {
            self.adjust_rents(forecast);
            (self.rounds, self.unheard) = (self.rounds - 1, 0..route.chains.len());
            [&mut self.rises, &mut self.mobility, &mut self.batches]
                .into_iter()
                .for_each(|all| all.fill(0.0));
        }
        true
    }

    fn adjust_rents(&self, forecast: &mut Forecast) {
        let first = forecast.present.start / PERIOD * PERIOD;
        let loads = self.rises[first..self.cells.end].iter().scan(0.0, |load, rise| {
            *load += rise;
            Some(*load - 1.0)
        });
        let mut excess: Vec<_> = loads.skip(self.cells.start - first).collect();
        excess[0] += self.census.now.fract();
        let demand = [&excess[..], &self.mobility[self.cells.clone()]];
        forecast.rents.adjust(first, self.cells.clone(), demand, &forecast.bearing);
        forecast.work += WORK.2 * excess.len() + self.rises.len() + self.batches.len() / 8;
    }

    #[inline(always)]
    fn hear(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast, chain: usize) {
        let first = self.census.firsts[chain];
        let left = &route.stops[first..route.chains[chain].end];
        let count =
            left.iter().rposition(|stop| stop.cells.start < self.cells.end).map_or(0, |last| last + 1);
        self.odds.resize_with(self.odds.len().max(count), Odds::default);
        for index in (0..count).rev() {
            let odds = (self.rounds > 0).then(|| &mut self.odds[index]);
            forecast.fill(machine, route, [first + index, first + index + 1], odds);
        }
        let mut arrivals = Arrivals { first: 0, count: 0, shares: [0.0; LONG_ROW] };
        for index in 0..if self.rounds > 0 { count } else { 0 } {
            let stop = &left[index];
            let (changeover, within) = changeovers(machine, route, stop, &forecast.bearing);
            self.add_demand(
                route,
                (first + index, index),
                [changeover, within.unwrap_or(0.0)],
                &mut arrivals,
            );
            forecast.work += WORK.0 + WORK.1 * self.odds[index].enters.len();
        }
    }

    /// Of the stop with this number, and this index among the odds. `arrivals` are the ends of the stop before it, and
    /// then its own.
    #[inline(always)]
    fn add_demand(
        &mut self,
        route: &Route,
        (number, index): (usize, usize),
        changeovers: [f32; 2],
        arrivals: &mut Arrivals,
    ) {
        let (stop, &Odds { first, ref enters, ref stays }) = (&route.stops[number], &self.odds[index]);
        let (count, mut entering, mut staying) = (enters.len(), [0.0; ROW], [0.0; ROW]);
        let (entering, staying, stays) = (&mut entering[..count], &mut staying[..count], &stays[..count]);
        let mut waiting = arrivals.pour(first, staying);
        for at in 0..count {
            (entering[at], staying[at]) = (staying[at] * (1.0 - stays[at]), staying[at] * stays[at]);
        }
        entering[self.cells.start.saturating_sub(first).min(count - 1)] += self.census.heads[number];
        for at in 0..count {
            let ready = waiting + entering[at];
            (entering[at], waiting) = (ready * enters[at], ready * (1.0 - enters[at]));
        }
        for (entering, period) in entering.chunks(PERIOD).zip(first / PERIOD..) {
            self.batches[period * route.chains.len() + usize::from(stop.chain)] +=
                entering.iter().sum::<f32>();
        }
        *arrivals =
            Arrivals { first: first + stop.duration as usize, count: count + AHEAD, shares: [0.0; LONG_ROW] };
        arrivals.add(stop, first, changeovers[0], entering);
        arrivals.add(stop, first, changeovers[1], staying);
        let (starts, ends) = (entering, &arrivals.shares[..arrivals.count]);
        starts.iter_mut().zip(staying).for_each(|(start, stay)| *start += *stay);
        self.rises[first..].iter_mut().zip(&*starts).for_each(|(rise, start)| *rise += start);
        self.rises[arrivals.first..].iter_mut().zip(ends).for_each(|(rise, end)| *rise -= end);

        // How far the job's start varies with its being on one side of each cell's end.
        let sums = (0.., &*starts);
        let (total, moment) =
            sums.0.zip(sums.1).fold((f32::EPSILON, 0.0), |(total, moment), (at, share): (i32, _)| {
                (total + share, moment + at as f32 * share)
            });
        let (mean, mut covariance) = (moment / total, 0.0);
        for ((mobility, share), at) in self.mobility[first..].iter_mut().zip(&*starts).zip(0..) {
            covariance += share * (mean - at as f32);
            *mobility += covariance * stop.duration.powi(2);
        }
    }
}

/// How often a job ends as each of so many cells begins.
struct Arrivals {
    first: usize,
    count: usize,
    shares: [f32; LONG_ROW],
}

impl Arrivals {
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

    /// Those of a job whose changeover begins so often in each cell from `first` on.
    #[inline(always)]
    fn add(&mut self, stop: &Stop, first: usize, changeover: f32, begins: &[f32]) {
        let Passage { waits, soonest, shift } = Passage::new(stop, first, changeover, begins.len());
        let early: f32 = begins[..waits].iter().sum();
        for (later, (soonest_share, share)) in
            [(1.0 - soonest.1, 1.0 - shift.1), (soonest.1, shift.1)].into_iter().enumerate()
        {
            self.shares[soonest.0 + later] += soonest_share * early;
            let ends = self.shares[waits + shift.0 + later..].iter_mut();
            ends.zip(&begins[waits..]).for_each(|(end, begin)| *end += share * begin);
        }
    }
}
