//! A moving mean, in O(n) whatever its reach.

/// Spreads each value evenly over so many on each side. What would fall before the first is folded back.
pub(super) fn blurred(values: &[f32], reach: usize) -> Vec<f32> {
    let unfolded = |at: usize| at.checked_sub(reach).unwrap_or_else(|| reach - 1 - at);
    let value = |at: usize| values.get(unfolded(at)).map_or(0.0, |&value| f64::from(value));
    let mut sum: f64 = (0..2 * reach).map(value).sum();
    let mean = |at: usize| {
        sum += value(at + 2 * reach);
        let mean = sum / (2 * reach + 1) as f64;
        sum -= value(at);
        mean as f32
    };
    (0..values.len()).map(mean).collect()
}
