//! What a job's end costs during one sweep, for one job and for sixteen at once.
//!
//! The unit of cost is a typical job that is late by a unit of time.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::reel::Load;
use crate::model::job::Time;

#[derive(Clone, Copy)]
pub(super) struct Tariff {
    /// A unit of weight costs the step once it is late, and one more for each unit of time up to the cap.
    pub step: f32,
    pub cap: f32,
    /// To end too early or too late costs the first for each unit of time, and the second for its square.
    pub fines: (f32, f32),
}

/// How far a job's end lies outside each of its dates; negative if it does not.
#[derive(Clone, Copy, Default)]
pub(super) struct Offsets<T> {
    pub early: T,
    pub late: T,
    pub overdue: T,
    pub weight: T,
}

impl Offsets<f32> {
    #[inline(always)]
    pub fn of(load: &Load, end: Time) -> Self {
        let (early, late, overdue) = (load.earliest - end, end - load.due, end - load.latest);
        Self { early: early as f32, late: late as f32, overdue: overdue as f32, weight: load.weight }
    }

    #[inline(always)]
    pub fn splat<S: Simd>(self, simd: S) -> Offsets<f32x16<S>> {
        Offsets {
            early: f32x16::splat(simd, self.early),
            late: f32x16::splat(simd, self.late),
            overdue: f32x16::splat(simd, self.overdue),
            weight: f32x16::splat(simd, self.weight),
        }
    }
}

impl Tariff {
    #[inline(always)]
    pub fn cost(&self, load: &Load, end: Time) -> f32 {
        let breach = (load.earliest - end).max(end - load.latest).max(0) as f32;
        self.without_fines(load, end) + breach * (breach * self.fines.1 + self.fines.0)
    }

    #[inline(always)]
    pub fn without_fines(&self, load: &Load, end: Time) -> f32 {
        let late = (end - load.due).max(0);
        load.weight * (late.min(1) as f32 * self.step + late.min(self.cap as Time) as f32)
    }

    /// Of jobs that end later by so much than their offsets say.
    #[inline(always)]
    pub fn costs<S: Simd>(&self, offsets: Offsets<f32x16<S>>, shift: f32x16<S>) -> f32x16<S> {
        let breach = (offsets.early - shift).max(offsets.overdue + shift).max(0.0);
        let late = (offsets.late + shift).max(0.0);
        offsets.weight * (late.min(1.0) * self.step + late.min(self.cap))
            + breach * (breach * self.fines.1 + self.fines.0)
    }

    /// What a unit of delay adds to each cost at first, and the most that a unit of advance saves.
    #[inline(always)]
    pub fn slopes<S: Simd>(&self, simd: S, offsets: Offsets<f32x16<S>>) -> [f32x16<S>; 2] {
        let (breach, late, zero) =
            (offsets.early.max(offsets.overdue), offsets.late, f32x16::splat(simd, 0.0));
        let fine = breach.simd_gt(0.0).select(breach * (2.0 * self.fines.1) + self.fines.0, zero);
        let fine = offsets.early.simd_gt(offsets.overdue).select(-fine, fine);
        let weight = late.simd_gt(0.0).select(offsets.weight, zero);
        let secant = (late.min(self.cap) + self.step) / late.max(1.0);
        [late.simd_lt(self.cap).select(weight, zero) + fine, weight * secant + fine]
    }
}
