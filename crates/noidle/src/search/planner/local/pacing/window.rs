//! A few jobs in a row whose ends are exact, so that moves among them are priced sixteen jobs at once.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::reel::Reel;
use super::tariff::{Offsets, Tariff};
use crate::model::job::Time;
use crate::search::planner::local::lanes::{LANE_NUMBERS, LANES, running_totals};
use crate::search::planner::machine::{Item, Machine, Setting};

pub(super) const CHUNKS: usize = 2;
pub(super) const WIDTH: usize = CHUNKS * LANES;

pub(super) struct Window {
    pub tariff: Tariff,
    /// The position of its first job.
    pub first: usize,
    offsets: Offsets<[f32; WIDTH]>,
    costs: [f32; WIDTH],
    /// The totals of both [slopes](Tariff::slopes) before each lane, and of all.
    pub slopes: [[f32; WIDTH + 1]; 2],
    /// Of the job before it, and then by lane.
    pub settings: [Setting; WIDTH + 1],
    /// By lane: when the job before it ends, from when the window begins, and the wait and changeover that follow.
    pub frees: [f32; WIDTH],
    pub waits: [f32; WIDTH],
    pub changeovers: [f32; WIDTH],
}

impl Window {
    /// At the first job. It has yet to be timed.
    pub fn new(tariff: Tariff) -> Self {
        Self {
            tariff,
            first: 1,
            offsets: Offsets::default(),
            costs: [0.0; WIDTH],
            slopes: [[0.0; WIDTH + 1]; 2],
            settings: [Item::BLANK.setting(); WIDTH + 1],
            frees: [0.0; WIDTH],
            waits: [0.0; WIDTH],
            changeovers: [0.0; WIDTH],
        }
    }

    /// The position of its last job, which stays there and so keeps its changeover to the next.
    #[inline(always)]
    pub fn last(&self) -> usize {
        self.first + WIDTH - 1
    }

    /// The positions whose jobs may move.
    #[inline(always)]
    pub fn movable(&self, reel: &Reel) -> Range<usize> {
        self.first..self.last().min(reel.last + 1)
    }

    /// Times its jobs from a position on.
    #[inline(always)]
    pub fn retime<S: Simd>(&mut self, simd: S, reel: &mut Reel, machine: &Machine, from: usize) {
        let (begins, mut end) = (reel.ends[self.first - 1], reel.ends[from - 1]);
        let mut setting = reel.load(from - 1).setting;
        self.settings[from - self.first] = setting;
        for position in from..self.last() + 1 {
            let (load, wait, lane) = (reel.load(position), reel.gaps[position].wait, position - self.first);
            let changeover = setting.changeover_to(load.setting, &machine.table).max(0);
            (self.frees[lane], self.waits[lane], self.changeovers[lane]) =
                ((end - begins) as f32, wait as f32, changeover as f32);
            (end, setting) = (end + wait + changeover + load.duration, load.setting);
            let (own, all) = (Offsets::of(load, end), &mut self.offsets);
            (reel.ends[position], self.settings[lane + 1]) = (end, setting);
            (all.early[lane], all.late[lane], all.overdue[lane], all.weight[lane]) =
                (own.early, own.late, own.overdue, own.weight);
        }
        for chunk in (from - self.first) / LANES..CHUNKS {
            let offsets = self.offsets(simd, chunk);
            let costs = self.tariff.costs(offsets, f32x16::splat(simd, 0.0));
            self.costs[chunk * LANES..][..LANES].copy_from_slice(costs.as_slice());
            for (slopes, totals) in self.tariff.slopes(simd, offsets).into_iter().zip(&mut self.slopes) {
                (running_totals(slopes) + totals[chunk * LANES])
                    .store_slice(&mut totals[chunk * LANES + 1..][..LANES]);
            }
        }
    }

    /// Of the job at a position.
    #[inline(always)]
    pub fn cost(&self, position: usize) -> f32 {
        self.costs[position - self.first]
    }

    pub fn total_cost(&self) -> f32 {
        self.costs.iter().sum()
    }

    /// In the cost of its jobs, if those from each of these positions to the next were shifted by so much.
    #[inline(always)]
    pub fn rise<S: Simd, const N: usize>(&self, simd: S, shifts: [(usize, Time); N]) -> f32 {
        let mut rise = f32x16::splat(simd, 0.0);
        for chunk in 0..CHUNKS {
            let lanes = f32x16::from_slice(simd, &LANE_NUMBERS) + (chunk * LANES) as f32;
            let mut shift = f32x16::splat(simd, 0.0);
            for (from, by) in shifts {
                let is_shifted = lanes.simd_ge((from - self.first) as i32 as f32);
                shift = is_shifted.select(f32x16::splat(simd, by as f32), shift);
            }
            rise += self.rises(simd, chunk, shift);
        }
        rise.reduce_sum()
    }

    /// In the cost of each job of a chunk, if it were shifted.
    #[inline(always)]
    pub fn rises<S: Simd>(&self, simd: S, chunk: usize, shift: f32x16<S>) -> f32x16<S> {
        self.tariff.costs(self.offsets(simd, chunk), shift) - lanes_of(simd, &self.costs, chunk)
    }

    /// A floor of that for one stretch, in O(1). A delay that takes a job past the tariff's cap may cost less.
    #[inline(always)]
    pub fn least_rise(&self, Range { start, end }: Range<usize>, shift: Time) -> f32 {
        let totals = &self.slopes[usize::from(shift < 0)];
        (totals[end - self.first] - totals[start - self.first]) * shift as f32
    }

    #[inline(always)]
    fn offsets<S: Simd>(&self, simd: S, chunk: usize) -> Offsets<f32x16<S>> {
        Offsets {
            early: lanes_of(simd, &self.offsets.early, chunk),
            late: lanes_of(simd, &self.offsets.late, chunk),
            overdue: lanes_of(simd, &self.offsets.overdue, chunk),
            weight: lanes_of(simd, &self.offsets.weight, chunk),
        }
    }
}

#[inline(always)]
pub(super) fn lanes_of<S: Simd>(simd: S, values: &[f32], chunk: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &values[chunk * LANES..][..LANES])
}
