//! The choices of a weave that no rule gets right for every book.
//!
//! Prices that are too low leave the later jobs no time, and those that are too high make the early
//! ones late for nothing. Right ones neither rise nor fall as the beam goes on, so their drift in
//! one weave corrects the [`Surcharge`] of the next. The other choices are drawn at random.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

const FIRST_SURCHARGE: f32 = -0.03;
const SURCHARGES: RangeInclusive<f32> = -0.1..=0.05;
/// Weaves do best with a slight drift. The surcharge moves by this factor of the rest, up to a limit.
const BEST_DRIFT: f32 = 0.04;
const CORRECTION: f32 = 0.2;
const MOST_CORRECTION: f32 = 0.03;
const MARGIN: f32 = 0.28;
/// The most by which the surcharge and the margin stray, and the factor by which the least price does.
const STRAYS: (f32, f32, f32) = (0.012, 0.3, 2.5);
const MOST_PULL: f32 = 0.8;

/// What is added to each changeover that the forecast expects, in their spread.
#[derive(Clone, Copy)]
pub(in crate::search::planner::local) struct Surcharge(f32);

impl Surcharge {
    pub const FIRST: Self = Self(FIRST_SURCHARGE);
}

#[derive(Clone, Copy)]
pub(super) struct Temper {
    pub surcharge: f32,
    /// The time that the chains are to leave to spare, in cells.
    pub margin: f32,
    /// A factor for what time costs at least.
    pub least_price: f32,
    /// See [`Chains::new`](super::chains::Chains::new).
    pub pull: f32,
}

impl Temper {
    pub fn draw(Surcharge(surcharge): Surcharge, random: &mut Xoshiro256PlusPlus) -> Self {
        let mut stray = || random.random::<f32>() - random.random::<f32>();
        Self {
            surcharge: surcharge + STRAYS.0 * stray(),
            margin: MARGIN + STRAYS.1 * stray(),
            least_price: STRAYS.2.powf(stray()),
            pull: MOST_PULL * random.random::<f32>().powi(3),
        }
    }

    /// For the next weave, after one in which prices rose by this share.
    pub fn corrected(self, drift: f32) -> Surcharge {
        let correction = (CORRECTION * (drift - BEST_DRIFT)).clamp(-MOST_CORRECTION, MOST_CORRECTION);
        Surcharge((self.surcharge + correction).clamp(*SURCHARGES.start(), *SURCHARGES.end()))
    }
}
