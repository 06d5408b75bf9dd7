//! The choices of a weave that no rule gets right for every book.
//!
//! A forecast has blind spots that no width of the beam makes up for, but other choices have others. So they
//! are drawn at random, and the more boldly the more weaves there will be time for.
//!
//! Prices that are too low leave the later jobs no time, and those that are too high make the early
//! ones late for nothing. Right ones neither rise nor fall as the beam goes on, so their drift in
//! one weave corrects the surcharge of the next.

use std::ops::{Range, RangeInclusive};

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::length::Length;

const SURCHARGES: RangeInclusive<f32> = -0.1..=0.05;
/// Weaves do best with a slight drift. The surcharge moves by this factor of the rest, up to a limit.
const BEST_DRIFT: f32 = 0.06;
const CORRECTION: f32 = 0.2;
const MOST_CORRECTION: f32 = 0.06;
const MARGIN: f32 = 0.28;
/// That of a weave which takes all the work that it is given.
const BOLDNESS_OF_WIDE: f32 = 0.5;
/// In short batches and in long ones: a factor of the boldness, and of the rate at which weaves grow.
const DARINGS: (f32, f32) = (1.0, 0.5);
const GROWTHS: (f32, f32) = (1.0, 3.75);
/// Likewise, a factor of the chases' share. In long batches the next weave gains far more than they do.
const CHASINGS: (f32, f32) = (1.0, 0.15);

/// What one weave tells the next.
#[derive(Clone, Copy)]
pub(in crate::search::planner::local) struct Lesson {
    surcharge: f32,
    /// The share of their ranges over which the choices stray.
    boldness: f32,
    pub(super) length: Length,
}

impl Lesson {
    pub const FIRST: Self = Self { surcharge: -0.03, boldness: 0.25, length: Length::SHORT };
    #[cfg(test)]
    pub const BOLDEST: Self = Self { boldness: 1.0, ..Self::FIRST };

    /// How many times faster than usual the next weave's work grows with the work so far.
    pub fn growth(self) -> f64 {
        self.length.blend(GROWTHS).into()
    }

    /// The part of their usual work that chases get.
    pub fn chasing(self) -> f64 {
        self.length.blend(CHASINGS).into()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Temper {
    /// What is added to each changeover that the market expects, in their spread.
    pub surcharge: f32,
    /// The time that the chains are to leave to spare, in cells.
    pub margin: f32,
    /// See [`lineup`](super::lineup).
    pub pull: f32,
    pub factors: Factors,
}

/// For the quantities of these names.
#[derive(Clone, Copy)]
pub(super) struct Factors {
    pub least_price: f32,
    pub cell: f32,
    pub caution: f32,
    pub typical: f32,
    pub spread: f32,
}

impl Temper {
    #[cfg(test)]
    pub const PLAIN: Self = Self {
        surcharge: 0.0,
        margin: 0.0,
        pull: 0.0,
        factors: Factors { least_price: 1.0, cell: 1.0, caution: 1.0, typical: 1.0, spread: 1.0 },
    };

    pub fn draw(Lesson { surcharge, boldness, .. }: Lesson, random: &mut Xoshiro256PlusPlus) -> Self {
        let mut stray = |range: Range<f32>| boldness * random.random_range(range);
        Self {
            surcharge: surcharge + stray(-0.036..0.036),
            margin: MARGIN + stray(-0.5..0.5),
            pull: stray(0.0..0.8),
            factors: Factors {
                least_price: stray(-1.6..0.8).exp(),
                cell: stray(-0.6..0.1).exp(),
                caution: stray(-1.3..0.4).exp(),
                typical: stray(-0.13..0.05).exp(),
                spread: stray(-0.3..0.4).exp(),
            },
        }
    }

    /// Of a weave in which prices rose by the share `drift`, and which took the share `thrift` of its work.
    pub fn lesson(self, drift: f32, thrift: f32, length: Length) -> Lesson {
        let correction = (CORRECTION * (drift - BEST_DRIFT)).clamp(-MOST_CORRECTION, MOST_CORRECTION);
        Lesson {
            surcharge: (self.surcharge + correction).clamp(*SURCHARGES.start(), *SURCHARGES.end()),
            boldness: length.blend(DARINGS) * (BOLDNESS_OF_WIDE / thrift).clamp(BOLDNESS_OF_WIDE, 1.0),
            length,
        }
    }
}
