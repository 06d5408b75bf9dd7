//! What is shared by all that prices sixteen jobs at once.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

pub(super) const LANES: usize = 16;
pub(super) const LANE_NUMBERS: [f32; LANES] =
    [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

/// How far the values rise within a range. As a closure it would not be inlined, and each of its
/// instructions would become a call.
#[inline(always)]
pub(super) fn rise<S: Simd>(values: f32x16<S>, by: f32x16<S>, Range { start, end }: Range<f32>) -> f32x16<S> {
    (values + by).max(start).min(end) - values.max(start).min(end)
}

/// Each lane's value and those of the lanes before it.
#[inline(always)]
pub(super) fn running_totals<S: Simd>(mut values: f32x16<S>) -> f32x16<S> {
    values += values.shift_elements_right::<1>(0.0);
    values += values.shift_elements_right::<2>(0.0);
    values += values.shift_elements_right::<4>(0.0);
    values + values.shift_elements_right::<8>(0.0)
}
