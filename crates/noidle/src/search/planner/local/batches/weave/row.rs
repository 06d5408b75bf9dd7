//! Values by cell of time, in a window around one job's place.

use std::array::from_fn;

/// The most cells by which a job moves.
pub(super) const REACH: usize = 128;
pub(super) const ROW: usize = 2 * REACH;

pub(super) type Row = [f32; ROW];

/// The values so many cells later. `outside` stands for those before the row, and for those after it.
#[inline(always)]
pub(super) fn shifted(row: &Row, cells: f32, outside: [f32; 2]) -> Row {
    let cells = cells.clamp(-(ROW as f32), ROW as f32);
    let (whole, share) = (cells.floor() as isize, cells - cells.floor());
    let mut moved = [outside[usize::from(whole >= 0)]; ROW + 1];
    match whole.unsigned_abs() {
        later if whole >= 0 => moved[..ROW - later].copy_from_slice(&row[later..]),
        earlier => moved[earlier..].copy_from_slice(&row[..=ROW - earlier]),
    }
    from_fn(|at| interpolated(&moved[at..], share))
}

/// The costs so many cells later. Those beyond an end are as at that end.
#[inline(always)]
pub(super) fn later(costs: &Row, cells: f32) -> Row {
    shifted(costs, cells, [costs[0], costs[ROW - 1]])
}

/// A share of the way from the first value to the second.
#[inline(always)]
pub(super) fn interpolated(values: &[f32], share: f32) -> f32 {
    values[0] + share * (values[1] - values[0])
}

/// A little below the lesser if the two are within `width`.
#[inline(always)]
pub(super) fn soft_least(one: f32, other: f32, width: f32) -> f32 {
    let overlap = (width - (one - other).abs()).max(0.0);
    one.min(other) - overlap * (overlap * (0.25 / width))
}

/// How often [`soft_least`] takes the other, which is its slope in that value.
#[inline(always)]
pub(super) fn odds_of_other(one: f32, other: f32, width: f32) -> f32 {
    (0.5 + 0.5 * (one - other) / width).clamp(0.0, 1.0)
}
