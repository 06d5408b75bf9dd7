//! Estimates a block's move to every place in a window at once. Few places suit it, and random draws seldom meet them.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::draws::Scene;
use super::tariff::Offsets;
use super::window::{CHUNKS, WIDTH, lanes_of};
use crate::search::planner::local::lanes::{LANE_NUMBERS, LANES, running_totals};

impl Scene<'_> {
    /// A bit for each lane before which the block may cost no more than is allowed.
    ///
    /// The block and the jobs that it passes are priced as they would be, but any change in the total of the
    /// changeovers only by the slopes.
    #[inline(always)]
    pub fn likely_places<S: Simd>(&self, simd: S, block: Range<usize>, allowed: f32) -> u64 {
        let Self { machine, reel, window, springs } = *self;
        let (Range { start, end }, zero) = (block.clone(), f32x16::splat(simd, 0.0));
        let (head, after) = (start - window.first, end - window.first);
        let (first, last) = (reel.load(start).setting, reel.load(end - 1).setting);
        let (mut entries, mut exits) = ([0.0; WIDTH], [0.0; WIDTH]);
        for lane in 0..WIDTH {
            entries[lane] = window.settings[lane].changeover_to(first, &machine.table) as f32;
            exits[lane] = last.changeover_to(window.settings[lane + 1], &machine.table) as f32;
        }
        let bridge = reel.changeover(machine, start - 1, end).max(0) as f32;
        let saved = window.changeovers[head] + window.changeovers[after] - bridge;
        let closed = window.frees[head] + bridge - window.frees[after] - window.changeovers[after];
        let (advance, delay) = (closed + window.waits[head] - window.waits[after], -closed);
        let starts = window.frees[head] + window.waits[head] + window.changeovers[head];

        let (mut passed, mut total) = ([0.0; WIDTH], 0.0);
        for chunk in 0..CHUNKS {
            let lanes = f32x16::from_slice(simd, &LANE_NUMBERS) + (chunk * LANES) as f32;
            let shift = lanes.simd_ge(after as f32).select(f32x16::splat(simd, advance), zero);
            let shift = lanes.simd_lt(head as f32).select(f32x16::splat(simd, delay), shift);
            let rises = window.rises(simd, chunk, shift);
            let totals = running_totals(rises) + total;
            (totals - rises).store_slice(&mut passed[chunk * LANES..][..LANES]);
            total = totals.as_slice()[LANES - 1];
        }
        let spring = &springs[window.last()];
        let (pull, curve) = (spring.slope_at(reel.ends[window.last()]) as f32, spring.stiffness as f32 / 2.0);
        let mut places = 0;
        for chunk in 0..CHUNKS {
            let lanes = f32x16::from_slice(simd, &LANE_NUMBERS) + (chunk * LANES) as f32;
            let is_back = lanes.simd_lt(head as f32);
            let (entry, exit) = (lanes_of(simd, &entries, chunk), lanes_of(simd, &exits, chunk));
            let rest = entry + exit - lanes_of(simd, &window.changeovers, chunk) - saved;
            let wait = is_back.select(
                lanes_of(simd, &window.waits, chunk),
                f32x16::splat(simd, advance + window.waits[after]),
            );
            let shift = lanes_of(simd, &window.frees, chunk) + wait + entry - starts;
            let between = lanes_of(simd, &passed, chunk) - passed[head];
            let mut rise = is_back.select(-between, between);
            for position in block.clone() {
                let offsets = Offsets::of(reel.load(position), reel.ends[position]).splat(simd);
                rise += window.tariff.costs(offsets, shift) - window.cost(position);
            }
            let mut slopes = [zero; 2];
            for (slope, totals) in slopes.iter_mut().zip(&window.slopes) {
                let own = is_back.select(f32x16::splat(simd, totals[after] - totals[head]), zero);
                *slope = -lanes_of(simd, totals, chunk) + totals[WIDTH] - own;
            }
            rise += rest * (rest.simd_lt(0.0).select(slopes[1], slopes[0]) + pull + rest * curve);
            places |= (rise.simd_le(allowed) & entry.min(exit).simd_ge(0.0)).to_bitmask() << (chunk * LANES);
        }
        let (movable, stays) = ((2 << window.movable(reel).len()) - 1, (2 << after) - (1 << head));
        places & movable & !stays
    }
}
