//! One step of the dynamic program that forecasts a backlog: from the curves without its first job to those with it.
//!
//! At each cell the job may begin a batch, go on with one, or wait. Its choices are soft, so it costs less the more of
//! its window is left: it has more chances of a short changeover.

use std::ops::Range;

use super::curves::{AHEAD, Curves};
use super::passage::{LONG_ROW, Passage, ROW};
use super::prices::Prices;
use super::route::Route;
use super::soft::{odds_of_other, soft_least};
use super::stop::Stop;
use crate::search::planner::local::tolls::PERIOD;

/// By cell of a job's window: how often it begins a batch if it is waiting, and goes on with one if it can.
#[derive(Default)]
pub(super) struct Odds {
    pub first: usize,
    pub enters: Vec<f32>,
    pub stays: Vec<f32>,
    /// If it enters, and if it stays.
    pub passages: [Passage; 2],
}

/// Rows by cell of the window, which has `count` from `first` on. Their costs count the rents from each cell on.
pub(super) struct Sheet {
    first: usize,
    pub count: usize,
    passages: [Passage; 2],
    /// The tolls.
    entry: [f32; ROW],
    exit: [f32; LONG_ROW],
    /// What the job and the rest cost, with the rents from the first cell, if it [ends](super::passage) then.
    ends: [f32; LONG_ROW],
    /// If it begins a batch then; if it goes on with one, less the toll to leave; and if it may wait.
    entering: [f32; ROW],
    staying: [f32; ROW],
    waiting: [f32; ROW],
    temperatures: [f32; ROW],
}

impl Sheet {
    pub fn blank() -> Self {
        Self {
            first: 0,
            count: 0,
            passages: Default::default(),
            entry: [0.0; ROW],
            exit: [0.0; LONG_ROW],
            ends: [0.0; LONG_ROW],
            entering: [0.0; ROW],
            staying: [0.0; ROW],
            waiting: [0.0; ROW],
            temperatures: [0.0; ROW],
        }
    }

    /// The window is cut to begin with the `present` or later, and stretched to end with it or later.
    #[inline(always)]
    pub fn work_out(
        &mut self,
        route: &Route,
        prices: &Prices,
        stop: &Stop,
        next: &Curves,
        present: &Range<usize>,
    ) {
        let first = stop.cells.start.max(present.start) / PERIOD * PERIOD;
        let count = (stop.cells.end.max(present.end) - first).next_multiple_of(PERIOD).min(ROW);
        let long = (count + AHEAD).next_multiple_of(AHEAD).min(LONG_ROW);
        let changeovers = [prices.bearing.changeover, stop.within.unwrap_or(0.0)];
        (self.first, self.count) = (first, count);
        self.passages = changeovers.map(|changeover| Passage::new(stop, (first, count), changeover));
        prices.tolls.fill(stop.chain.into(), first, [&mut self.entry[..count], &mut self.exit[..long]]);
        self.price_ends(route, prices, stop, long);
        next.add_set_up(&mut self.ends[..long], first + stop.duration as usize);
        self.price_beginnings(prices, stop);
        self.add_changeovers(route, prices, stop);
        let mut least = self.entering[count - 1];
        self.waiting[count - 1] = least;
        for at in (0..count - 1).rev() {
            least = soft_least(least, self.entering[at], self.temperatures[at]);
            self.waiting[at] = least;
        }
    }

    #[inline(always)]
    fn price_ends(&mut self, route: &Route, prices: &Prices, stop: &Stop, count: usize) {
        let (Prices { bearing, rents, .. }, from) = (prices, self.first + stop.duration as usize);
        let (due, before) = (route.dial.real(stop.item.due), rents.spent[self.first]);
        let (rents, spent) = (&rents.of_cells[from..][..count], &rents.spent[from..][..count]);
        let (reals, exit, ends) =
            (&prices.reals[from..][..count], &self.exit[..count], &mut self.ends[..count]);
        for at in 0..count {
            let near = (bearing.caution - (reals[at] - due).abs()).max(0.0);
            let tardiness = (reals[at] - due).max(0.0) + near * near * (0.25 / bearing.caution);
            let toll = exit[at] * (bearing.thrift + rents[at]);
            ends[at] = stop.weight * tardiness + toll + (spent[at] - before) as f32;
        }
    }

    #[inline(always)]
    fn price_beginnings(&mut self, prices: &Prices, stop: &Stop) {
        let (spent, first) = (&prices.rents.spent[self.first..][..self.count], self.first as f32);
        let (release, latest) = (stop.release - first, stop.deadline - stop.duration - first);
        for (passage, costs) in self.passages.iter().zip([&mut self.entering, &mut self.staying]) {
            let costs = &mut costs[..spent.len()];
            passage.look_up(&self.ends, costs);
            for at in 0..spent.len() {
                let excess = (at as i32 as f32 + passage.changeover).max(release) - latest;
                costs[at] += prices.bearing.fine * excess.max(0.0) - (spent[at] - spent[0]) as f32;
            }
        }
    }

    #[inline(always)]
    fn add_changeovers(&mut self, route: &Route, Prices { bearing, rents, .. }: &Prices, stop: &Stop) {
        let own_setup = stop.item.setup - route.settings[usize::from(stop.chain)].setup;
        let (fee, rented) = (bearing.entry + route.dial.cells(own_setup), self.passages[0].changeover);
        let within = stop.within.map_or(f32::MAX / 2.0, |within| within * bearing.thrift);
        // A shorter cell has fewer chances.
        let rarity = route.dial.job.ln();
        for (at, &rent) in rents.of_cells[self.first..][..self.count.min(ROW)].iter().enumerate() {
            let (price, temperature) = (bearing.thrift + rent, bearing.temperature(rent));
            self.temperatures[at] = temperature;
            self.entering[at] += (fee + self.entry[at]) * price - rented * rent + rarity * temperature;
            self.staying[at] += within - self.exit[at] * price;
        }
    }

    #[inline(always)]
    pub fn tell(&self, odds: &mut Odds) {
        let Self { entering, staying, waiting, temperatures, .. } = self;
        let count = self.count.min(ROW);
        odds.enters.clear();
        odds.enters
            .extend((1..count).map(|at| odds_of_other(waiting[at], entering[at - 1], temperatures[at - 1])));
        odds.enters.push(1.0);
        odds.stays.clear();
        odds.stays.extend((0..count).map(|at| odds_of_other(waiting[at], staying[at], temperatures[at])));
        (odds.first, odds.passages) = (self.first, self.passages);
    }

    /// Writes the curves, after those of a backlog that costs at least so much. That uses the sheet up.
    #[inline(always)]
    pub fn draw(&mut self, curves: &mut Curves, stop: &Stop, least_after: f64) {
        let (count, least) = (self.count.min(ROW), self.waiting[0]);
        for at in 0..count {
            self.staying[at] = soft_least(self.waiting[at], self.staying[at], self.temperatures[at]) - least;
            self.waiting[at] -= least;
        }
        curves.set(self.first, [&self.waiting[..count], &self.staying[..count]], stop.weight);
        curves.least = least_after + f64::from(least);
    }
}
