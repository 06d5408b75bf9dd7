//! The two kinds of number on which the pair kernel runs: eight 32-bit lanes, or one 64-bit integer.

use std::ops::{Add, Sub};

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use crate::Time;

/// How the lanes lie in memory.
pub trait Stored: Copy + Default {
    const LANES: usize;
    fn set(&mut self, lane: usize, time: Time);
    fn get(&self, lane: usize) -> Time;
}

pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> {
    type Stored: Stored;
    /// Proof that the processor has the instructions.
    type Token: Copy;
    fn load(token: Self::Token, stored: Self::Stored) -> Self;
    fn store(self, stored: &mut Self::Stored);
    fn greater(self, other: Self) -> Self;
    /// One in each lane that is below the other's, and zero in the rest.
    fn is_below(self, other: Self) -> Self;
    fn sum(self) -> Time;
}

/// Aligned, so that no load straddles two cache lines.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Eight([i32; 8]);

impl Stored for Eight {
    const LANES: usize = 8;

    fn set(&mut self, lane: usize, time: Time) {
        self.0[lane] = time as i32;
    }

    fn get(&self, lane: usize) -> Time {
        self.0[lane].into()
    }
}

impl<S: Simd> Lanes for i32x8<S> {
    type Stored = Eight;
    type Token = S;

    #[inline(always)]
    fn load(simd: S, stored: Eight) -> Self {
        Self::load_array(simd, stored.0)
    }

    #[inline(always)]
    fn store(self, stored: &mut Eight) {
        self.store_slice(&mut stored.0);
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> Self {
        (other - self).max(0).min(1)
    }

    #[inline(always)]
    fn sum(self) -> Time {
        self.reduce_sum().into()
    }
}

impl Stored for Time {
    const LANES: usize = 1;

    fn set(&mut self, _: usize, time: Time) {
        *self = time;
    }

    fn get(&self, _: usize) -> Time {
        *self
    }
}

impl Lanes for Time {
    type Stored = Time;
    type Token = ();

    fn load((): (), stored: Time) -> Self {
        stored
    }

    fn store(self, stored: &mut Time) {
        *stored = self;
    }

    fn greater(self, other: Self) -> Self {
        self.max(other)
    }

    fn is_below(self, other: Self) -> Self {
        (self < other).into()
    }

    fn sum(self) -> Time {
        self
    }
}
