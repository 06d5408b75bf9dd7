//! How fast the price of time falls in one cell, and how that answers an overload.
//!
//! In a long backlog a small change moves much work, and in a short one little. So each slope takes
//! longer steps while its overload keeps its sign, and shorter ones when that swings.

/// A slope grows e to this power for each cell of overload: at first, and at most.
const FIRST_GAIN: f32 = 0.05;
const MOST_GAIN: f32 = 0.15;
/// The gain grows, or shrinks, e to this power.
const QUICKENING: f32 = 0.2;
const DAMPING: f32 = 0.7;
/// Overloads whose squares sum to much less than this are noise.
const NOISE: f32 = 0.5;
/// A slope keeps at least this share of itself in one step.
const LEAST_KEPT: f32 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Slope {
    pub fall: f32,
    gain: f32,
    last_overload: f32,
}

impl Slope {
    pub fn new(fall: f32) -> Self {
        Self { fall, gain: FIRST_GAIN, last_overload: 0.0 }
    }

    /// Moves as if it were greater by `leverage`.
    pub fn meet(&mut self, overload: f32, leverage: f32) {
        let last = std::mem::replace(&mut self.last_overload, overload);
        let agreement = 2.0 * overload * last / (overload * overload + last * last + NOISE);
        let change = agreement * if agreement > 0.0 { QUICKENING } else { DAMPING };
        self.gain = (self.gain * change.exp()).min(MOST_GAIN);
        let moved = (self.fall + leverage) * (overload * self.gain).exp() - leverage;
        self.fall = moved.max(LEAST_KEPT * self.fall);
    }
}
