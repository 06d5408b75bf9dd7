//! The cost of moving one block to each of eight places at once.
//!
//! A move shifts three stretches: the block, the jobs that it passes, and the rest of the line. As
//! in the [screen](super::screen), each is priced by a line that lies below its cost, and a delay is
//! first absorbed by the stretch's idle time. O(1) a place.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

pub(super) const LANES: usize = 8;

/// Totals over a stretch of the line, or over all of it before a place.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals<T> {
    pub idle: T,
    pub cost: T,
    pub slope: T,
    pub relief: T,
}

/// Eight places.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Places {
    pub before: Totals<[f64; LANES]>,
    /// When the job before the place ends, and the start and changeover of the one at it.
    pub free: [f64; LANES],
    pub start: [f64; LANES],
    pub paid: [f64; LANES],
}

/// A block that has been taken out of the line.
pub(super) struct Block {
    /// The totals before it, up to its end, and of the whole line.
    pub marks: [Totals<f64>; 3],
    pub start: f64,
    pub release: f64,
    pub length: f64,
    /// See [`Guide`](super::guide::Guide).
    pub boost: f64,
    /// Its cost is at least the sum of these two in its shift, each as `(level, slope)` and at least 0.
    pub lines: [(f64, f64); 2],
    /// The shift of the job after it once the gap is closed, and the change in changeovers.
    pub closing: f64,
    pub changeover: f64,
    pub changeover_price: f64,
}

/// Every function here must be inlined into the dispatching one to get its instruction set.
impl<S: Simd> Totals<f64x8<S>> {
    #[inline(always)]
    fn splat(simd: S, Totals { idle, cost, slope, relief }: Totals<f64>) -> Self {
        Self {
            idle: f64x8::splat(simd, idle),
            cost: f64x8::splat(simd, cost),
            slope: f64x8::splat(simd, slope),
            relief: f64x8::splat(simd, relief),
        }
    }

    #[inline(always)]
    fn load(simd: S, Totals { idle, cost, slope, relief }: &Totals<[f64; LANES]>) -> Self {
        Self {
            idle: f64x8::from_slice(simd, idle),
            cost: f64x8::from_slice(simd, cost),
            slope: f64x8::from_slice(simd, slope),
            relief: f64x8::from_slice(simd, relief),
        }
    }

    #[inline(always)]
    fn since(self, earlier: Self) -> Self {
        Self {
            idle: self.idle - earlier.idle,
            cost: self.cost - earlier.cost,
            slope: self.slope - earlier.slope,
            relief: self.relief - earlier.relief,
        }
    }

    /// The least shift of the stretch's last job, and the least change in its cost.
    #[inline(always)]
    fn shifted(self, shift: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
        let (delay, advance) = ((shift - self.idle).max(0.0), shift.min(0.0));
        (delay + advance, delay * self.slope + (advance * self.relief).max(-self.cost))
    }
}

impl Block {
    /// `into` and `out_of` are the changeovers on either side of the block at each place.
    #[inline(always)]
    pub fn estimate<S: Simd>(
        &self,
        simd: S,
        places: &Places,
        (into, out_of): (&[f64], &[f64]),
        is_later: bool,
    ) -> f64x8<S> {
        let (into, out_of) = (f64x8::from_slice(simd, into), f64x8::from_slice(simd, out_of));
        let (before, after) = (Totals::splat(simd, self.marks[0]), Totals::splat(simd, self.marks[1]));
        let (here, whole) = (Totals::load(simd, &places.before), Totals::splat(simd, self.marks[2]));
        let arrives = f64x8::from_slice(simd, &places.free) + into;
        let onward = out_of + self.length - f64x8::from_slice(simd, &places.start);
        let (start, others) = if is_later {
            let (advance, passed) = here.since(after).shifted(f64x8::splat(simd, self.closing));
            let start = arrives + advance;
            (start, passed + whole.since(here).shifted(start + onward).1)
        } else {
            let start = arrives.max(self.release);
            let (delay, passed) = before.since(here).shifted(start + onward);
            (start, passed + whole.since(after).shifted(delay + self.closing).1)
        };
        let (shift, own, [due, limit]) = (start - self.start, after.since(before), self.lines);
        let moved = shift.min(shift * self.boost);
        let hinges = (moved * due.1 + due.0).max(0.0) + (moved * limit.1 + limit.0).max(0.0);
        let changeover = into + out_of - f64x8::from_slice(simd, &places.paid) + self.changeover;
        others + own.shifted(shift).1.max(hinges - own.cost) + changeover * self.changeover_price
    }
}
