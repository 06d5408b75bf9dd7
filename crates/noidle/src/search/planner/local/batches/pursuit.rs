//! Brings back the jobs that a new layout has left [in breach](Strip::is_in_breach), while it is annealed.
//!
//! A layout weighs a few such jobs against many changeovers, but the plan is of no use while one is left. So unlike
//! that of a [chase](super::chase), the [pressure](Strip::press) on them grows ever faster and does not fade.

use super::strip::Strip;

/// A stage multiplies the pressure on a job in breach by the first of these and adds the second, up to a limit.
const GROWTH: (f32, f32) = (1.05, 0.03);
const MOST_PRESSURE: f32 = 300.0;
/// The share of the pressure on any other job that outlasts a stage.
const MEMORY: f32 = 0.99;

/// For one stage. Returns the work done.
pub(super) fn pursue(strip: &mut Strip) -> usize {
    for position in 1..=strip.last {
        let old = strip.pressure(position);
        let new = if strip.is_in_breach(position) { GROWTH.0 * old + GROWTH.1 } else { MEMORY * old };
        strip.press(position, new.min(MOST_PRESSURE));
    }
    5 * strip.last
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::planner::local::batches::tests::{in_a_row, whole_strip};

    #[test]
    fn only_a_job_beyond_its_first_due_date_is_pursued_and_ever_harder() {
        // The first job is late by 10, and the second early by 10.
        let (machine, plan) = in_a_row(3, |job| Some([90, 210, 1000][job]));
        let mut strip = whole_strip(&machine, &plan);
        strip.make_late(2);
        let mut after = |stages: usize| {
            for _ in 0..stages {
                pursue(&mut strip);
            }
            [1, 2, 3].map(|position| strip.pressure(position))
        };
        let [early, later, last] = [50, 50, 100].map(&mut after);
        assert!(early[0] > 0.0 && later[0] > 3.0 * early[0]);
        assert_eq!(last, [MOST_PRESSURE, 0.0, 0.0]);
    }
}
