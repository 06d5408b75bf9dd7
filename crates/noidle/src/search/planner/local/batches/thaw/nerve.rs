//! How much of a plan the next [thaw](super) dares to soften, and how far.
//!
//! Where the machine has no time to spare, a plan that has been softened much never keeps its dates again.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::search::planner::local::recipe::between;

/// Its range once a thaw has ended, and its factors after one that missed a date and after one that kept them.
const RANGE: (f64, f64) = (0.15, 2.0);
const FACTORS: (f64, f64) = (0.7, 1.3);
/// It shortens the stretch later than it hardens the beginning.
const LENGTH_FACTOR: f64 = 1.5;
/// No one setting suits all books, and a plan with too many rounds of the families must be softened far beyond its own.
const LOOSENESS: (f64, f64) = (0.7, 3.0);
const HEATS: (f64, f64) = (0.8, 2.0);

#[derive(Clone, Copy)]
pub(in crate::search::planner::local) struct Nerve(f64);

#[derive(Clone, Copy)]
pub(super) struct Daring {
    /// Each from 0 to 1.
    pub length: f64,
    pub softness: f64,
    /// Factors of how far a stop may stray, and of the temperature.
    pub looseness: f64,
    pub heat: f64,
}

impl Nerve {
    /// It dares all.
    pub const FIRST: Self = Self(f64::MAX);

    pub fn after(self, kept_dates: bool) -> Self {
        Self((self.0.min(RANGE.1) * if kept_dates { FACTORS.1 } else { FACTORS.0 }).clamp(RANGE.0, RANGE.1))
    }

    pub(super) fn draw(self, random: &mut Xoshiro256PlusPlus) -> Daring {
        let mut draw = |factor: f64| (factor * random.random::<f64>() * self.0).min(1.0);
        let (length, softness) = (draw(LENGTH_FACTOR), draw(1.0));
        let [looseness, heat] = [LOOSENESS, HEATS].map(|(least, most)| between(random.random(), least, most));
        Daring { length, softness, looseness, heat }
    }
}
