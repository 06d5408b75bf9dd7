//! How much of a plan the next [thaw](super) dares to soften, and how far.
//!
//! Where the machine has no time to spare, a plan that has been softened much never keeps its dates again.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

/// Its range once a thaw has ended, and its factors after one that missed a date and after one that kept them.
const RANGE: (f64, f64) = (0.15, 1.5);
const FACTORS: (f64, f64) = (0.7, 1.3);
/// It shortens the stretch later than it hardens the beginning.
const LENGTH_FACTOR: f64 = 2.0;

#[derive(Clone, Copy)]
pub(in crate::search::planner::local) struct Nerve(f64);

/// Each from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Daring {
    pub length: f64,
    pub softness: f64,
}

impl Nerve {
    /// It dares all.
    pub const FIRST: Self = Self(f64::MAX);

    pub fn after(self, kept_dates: bool) -> Self {
        Self((self.0.min(RANGE.1) * if kept_dates { FACTORS.1 } else { FACTORS.0 }).clamp(RANGE.0, RANGE.1))
    }

    pub(super) fn draw(self, random: &mut Xoshiro256PlusPlus) -> Daring {
        let mut draw = |factor: f64| (factor * random.random::<f64>() * self.0).min(1.0);
        Daring { length: draw(LENGTH_FACTOR), softness: draw(1.0) }
    }
}
