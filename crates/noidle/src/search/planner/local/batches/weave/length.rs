//! How long a stretch's batches are, from short to long. Several of a weave's settings depend on it.
//!
//! Long batches come of orders that arrive long before they are due. Time then costs about the same over most
//! of the stretch, and a good weave is one that saves a few changeovers, which takes a wide beam.

use crate::search::planner::local::batches::strip::Strip;

/// Batches are short if at least the first share of the jobs begin one, and long if at most the second do.
const SCATTERS: (f32, f32) = (0.35, 0.27);
/// The batches about a job are counted among so many jobs before it, and so many from it on.
const AROUND: (usize, usize) = (50, 100);

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Length(f32);

impl Length {
    pub const SHORT: Self = Self(0.0);

    /// If this share of the jobs begin a batch.
    pub fn of(scatter: f32) -> Self {
        Self(((SCATTERS.0 - scatter) / (SCATTERS.0 - SCATTERS.1)).clamp(0.0, 1.0))
    }

    pub fn is_mostly_long(self) -> bool {
        self.0 > 0.5
    }

    /// A setting between those for short batches and for long ones.
    pub fn blend(self, (short, long): (f32, f32)) -> f32 {
        short + self.0 * (long - short)
    }
}

/// The share of the jobs about this position that begin a batch. It is above zero.
pub(super) fn scatter_about(strip: &Strip, position: usize) -> f32 {
    let near = position.saturating_sub(AROUND.0).max(1)..(position + AROUND.1).min(strip.last + 1);
    let begins = near.clone().filter(|&at| strip.setting(at).family != strip.setting(at - 1).family);
    begins.count().max(1) as f32 / near.len() as f32
}
