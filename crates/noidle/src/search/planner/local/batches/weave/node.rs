//! The end of one path of a [beam](super::beam), and what its future is forecast to cost.

use std::array::from_fn;

use super::forecast::Forecast;
use super::prices::AHEAD;
use super::row::interpolated;
use super::steps::Step;
use crate::search::planner::local::trail::{Mark, Trail};

/// A node looks ahead anew when it has fewer cells than this left.
const LEAST_AHEAD: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// From the cell `base` on: the whole cost, if that were the time and the machine set up for nothing.
    ahead: [f32; AHEAD],
    base: u32,
    /// What its jobs cost, less the beam's zero. That keeps estimates small, so that a float holds them well.
    pub paid: f64,
    pub step: Step,
    pub path: Mark,
    /// Its batch is not to go on.
    pub is_cut: bool,
}

impl Node {
    /// The empty path, on a machine that is free at this time. It is yet to [look ahead](Self::look_ahead).
    pub fn root(free: f32) -> Self {
        let step = Step { end: free, ..Step::default() };
        Self { ahead: [0.0; AHEAD], base: 0, paid: 0.0, step, path: Trail::START, is_cut: false }
    }

    /// From this cell on, with these links next. Returns the work done.
    pub fn look_ahead(&mut self, heads: &[u16], cell: usize, forecast: &Forecast) -> usize {
        let (least, ahead) = forecast.ahead(heads, cell);
        let settled = (self.paid + least) as f32;
        (self.ahead, self.base) = (ahead.map(|cost| settled + cost), cell as u32);
        Forecast::CHAIN_WORK * heads.len()
    }

    /// Its whole cost at a share of a cell; `None` if it has not looked so far ahead.
    #[inline]
    pub fn cost_at(&self, (cell, share): (usize, f32)) -> Option<f32> {
        let lane = cell - self.base as usize;
        Some(interpolated(self.ahead.get(lane..lane + 2)?, share))
    }

    /// Adds a job of this chain, which ends in this cell. Returns the work of looking ahead, if it had to.
    #[inline(always)]
    pub fn take(
        &mut self,
        step: Step,
        (chain, cell): (usize, usize),
        heads: &mut [u16],
        forecast: &Forecast,
    ) -> usize {
        (self.paid, self.step) = (self.paid + f64::from(step.cost), step);
        heads[chain] += 1;
        if cell + LEAST_AHEAD > self.base as usize + AHEAD {
            return self.look_ahead(heads, cell, forecast);
        }
        let number = usize::from(step.link);
        let [before, after] = [number, number + 1].map(|link| forecast.waiting(link, self.base as usize));
        let change = step.cost - forecast.least(number);
        self.ahead = from_fn(|lane| self.ahead[lane] - before[lane] + after[lane] + change);
        0
    }
}
