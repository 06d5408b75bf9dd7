//! How long a stretch's batches are, from short to long. Several of a weave's settings depend on it.
//!
//! Long batches come of orders that arrive long before they are due. Time then costs about the same over most
//! of the stretch, and a good weave is one that saves a few changeovers, which takes a wide beam.

/// Batches are short if at least the first share of the jobs begin one, and long if at most the second do.
const SCATTERS: (f32, f32) = (0.35, 0.27);

#[derive(Clone, Copy)]
pub(super) struct Length(f32);

impl Length {
    pub const SHORT: Self = Self(0.0);

    /// If this share of the jobs begin a batch.
    pub fn of(scatter: f32) -> Self {
        Self(((SCATTERS.0 - scatter) / (SCATTERS.0 - SCATTERS.1)).clamp(0.0, 1.0))
    }

    /// A setting between those for short batches and for long ones.
    pub fn blend(self, (short, long): (f32, f32)) -> f32 {
        short + self.0 * (long - short)
    }
}
