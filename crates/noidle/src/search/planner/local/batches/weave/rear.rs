//! Picks the *rear* of a stretch for a weave of its own.
//!
//! If long batches come first, the backlog comes late and has short ones. A weave of the whole stretch has the
//! settings for long batches, which suit that rear badly. It also gains less and less, while one of the rear alone
//! keeps the best beginning and takes a fraction of the work.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::length::{Length, scatter_about};
use crate::search::planner::local::batches::strip::Strip;

/// The share of the weaves that take only the rear, and the share of their usual work that they get.
const FOR_REARS: f64 = 0.7;
pub(super) const REAR_WORK: f64 = 0.25;
/// In shares of the stretch: the least that comes before the short batches, and how far the rear may begin before and after
/// the first of them.
const LEAST_PART: f64 = 0.15;
const OVERLAPS: (f64, f64) = (0.1, 0.025);

/// `None` if the whole stretch is to be woven.
pub(super) fn rear(
    strip: &Strip,
    stretch: Range<usize>,
    random: &mut Xoshiro256PlusPlus,
) -> Option<Range<usize>> {
    let jobs = |share: f64| (share * stretch.len() as f64) as usize;
    let mut middle = stretch.start + jobs(LEAST_PART)..stretch.end - jobs(OVERLAPS.1);
    let turn = middle.find(|&position| !Length::of(scatter_about(strip, position)).is_mostly_long())?;
    let start = random.random_range(turn - jobs(OVERLAPS.0)..=turn + jobs(OVERLAPS.1));
    random.random_bool(FOR_REARS).then_some(start..stretch.end)
}
