//! The end of one path of the beam, and what its future is forecast to cost.

use std::array::from_fn;

use super::curves::AHEAD;
use super::forecast::Forecast;
use super::progress::Progress;
use super::route::Route;
use crate::search::planner::local::trail::{Mark, Trail};
use crate::search::planner::machine::Machine;

/// The cells that a path keeps in sight for its next job, after the longest wait.
const NEXT_JOB: f32 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Path {
    /// From the cell `base` on: what the backlogs and the rents add to `settled`, if the machine is free then.
    ahead: [f32; AHEAD],
    base: u32,
    /// The least that its backlogs cost, and the rents before its base.
    pub settled: f64,
    pub progress: Progress,
    /// When it is free, in cells.
    pub now: f32,
    /// Of its last job, or the number of chains if it has none.
    pub chain: u16,
    /// Of the jobs that it has done.
    pub hash: u32,
    pub mark: Mark,
}

impl Path {
    /// It is yet to [look ahead](Self::look_ahead).
    pub fn root(machine: &Machine, route: &Route) -> Self {
        Self {
            ahead: [0.0; AHEAD],
            base: 0,
            settled: 0.0,
            progress: Progress::root(machine, route),
            now: 0.0,
            chain: route.chains.len() as u16,
            hash: 0,
            mark: Trail::START,
        }
    }

    /// From now on, with these backlogs.
    #[inline(always)]
    pub fn look_ahead(&mut self, backlogs: &[u16], forecast: &Forecast) {
        let (base, spent) = (self.now as usize, &forecast.prices.rents.spent[self.now as usize..][..AHEAD]);
        let (mut settled, mut ahead) = (spent[0], from_fn(|lane| (spent[lane] - spent[0]) as f32));
        for &backlog in backlogs {
            let curves = &forecast.curves[usize::from(backlog)];
            settled += curves.least;
            curves.add_waiting(&mut ahead, base, 1.0);
        }
        (self.ahead, self.base, self.settled) = (ahead, base as u32, settled);
    }

    /// Whether so few cells are left ahead that it should look again.
    #[inline(always)]
    pub fn is_short_sighted(&self, forecast: &Forecast) -> bool {
        self.now - self.base as f32 + forecast.prices.bearing.longest_wait + NEXT_JOB > AHEAD as f32
    }

    /// One backlog becomes another.
    #[inline(always)]
    pub fn exchange(&mut self, backlogs: [u16; 2], forecast: &Forecast) {
        for (backlog, factor) in backlogs.into_iter().zip([-1.0, 1.0]) {
            let curves = &forecast.curves[usize::from(backlog)];
            self.settled += f64::from(factor) * curves.least;
            curves.add_waiting(&mut self.ahead, self.base as usize, factor);
        }
    }

    /// What the backlogs and the rents add to `settled` if the machine is free at a time that is not before now.
    #[inline(always)]
    pub fn cost_at(&self, time: f32, backlogs: &[u16], forecast: &Forecast) -> f32 {
        let cell = time as i32 as usize;
        let (lane, share) = (cell.wrapping_sub(self.base as usize), time - cell as i32 as f32);
        if lane < AHEAD - 1 {
            return self.ahead[lane] + share * (self.ahead[lane + 1] - self.ahead[lane]);
        }
        let spent = forecast.prices.rents.spent[cell] - forecast.prices.rents.spent[self.base as usize];
        let waiting = backlogs.iter().map(|&backlog| forecast.curves[usize::from(backlog)].waiting_at(time));
        spent as f32 + share * forecast.prices.rents.of_cells[cell] + waiting.sum::<f32>()
    }
}
