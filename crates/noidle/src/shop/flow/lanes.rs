//! The kinds of number on which pairs are priced and bounded: 256-bit vectors, or one 64-bit integer.

use std::ops::{Add, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, i32x8};

use super::segments::Segments;
use crate::model::job::Time;

/// How the lanes lie in memory.
pub trait Stored: Copy + Default {
    const LANES: usize;
    /// The greatest value of a lane.
    const MOST: Time;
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

/// Whether these lanes hold the shop's values.
///
/// In any order a pair's lag is at most its positive gains plus one time, and every value on the way,
/// and every difference of two, is within all its gains in magnitude plus four times.
pub fn fits<T: Stored>(shop: &Segments) -> bool {
    let mut lags = 0;
    let each_fits = shop.pairs.iter().all(|&machine| {
        let times = shop.jobs().map(|job| (shop.times(job)[machine], shop.times(job)[machine + 1]));
        let longest = times.clone().map(|(first, second)| first.max(second)).max().unwrap_or(0);
        lags += longest + times.clone().map(|(first, second)| (first - second).max(0)).sum::<Time>();
        4 * longest + times.map(|(first, second)| (first - second).abs()).sum::<Time>() <= T::MOST
    });
    each_fits && lags <= 2 * T::MOST && shop.job_count as Time <= T::MOST
}

macro_rules! vector {
    ($stored:ident, $vector:ident, $signed:ty, $unsigned:ty, $count:literal) => {
        /// Aligned, so that no load straddles two cache lines.
        #[derive(Clone, Copy, Default)]
        #[repr(align(32))]
        pub struct $stored([$signed; $count]);

        impl Stored for $stored {
            const LANES: usize = $count;
            const MOST: Time = <$signed>::MAX as Time;

            fn set(&mut self, lane: usize, time: Time) {
                self.0[lane] = time as $signed;
            }

            fn get(&self, lane: usize) -> Time {
                self.0[lane].into()
            }
        }

        impl<S: Simd> Lanes for $vector<S> {
            type Stored = $stored;
            type Token = S;

            #[inline(always)]
            fn load(simd: S, stored: $stored) -> Self {
                Self::load_array(simd, stored.0)
            }

            #[inline(always)]
            fn store(self, stored: &mut $stored) {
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

            /// Lanes add with wrap-around, and a sum of lags is never negative, so the sign bit counts too.
            #[inline(always)]
            fn sum(self) -> Time {
                (self.reduce_sum() as $unsigned).into()
            }
        }
    };
}
vector!(Shorts, i16x16, i16, u16, 16);
vector!(Words, i32x8, i32, u32, 8);

impl Stored for Time {
    const LANES: usize = 1;
    const MOST: Time = Time::MAX / 2;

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
