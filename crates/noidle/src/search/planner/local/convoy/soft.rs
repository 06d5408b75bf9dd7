//! Soft choices between two costs. They are near those of statistical physics, but need no logarithm.

/// Two costs count as alike within so many temperatures.
const ALIKE: f32 = 5.55;

/// A little below the lesser if the two are alike.
#[inline(always)]
pub(super) fn soft_least(one: f32, other: f32, temperature: f32) -> f32 {
    let width = ALIKE * temperature;
    let likeness = (1.0 - (one - other).abs() * width.recip()).max(0.0).powi(2);
    one.min(other) - (likeness * (width / 8.0)) * likeness
}

/// How often [`soft_least`] takes the other, which is its slope in that value.
#[inline(always)]
pub(super) fn odds_of_other(one: f32, other: f32, temperature: f32) -> f32 {
    let odds = 0.5 * (1.0 - (one - other).abs() / (ALIKE * temperature)).max(0.0).powi(3);
    if one > other { 1.0 - odds } else { odds }
}
