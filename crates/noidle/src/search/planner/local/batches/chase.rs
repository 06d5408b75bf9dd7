//! Chases up the late jobs of a [`Strip`] while it is annealed.
//!
//! A few late jobs give time so low a price that it repays no change of the jobs around them, and a temperature that
//! would move those spoils their batches. So the [pressure](Strip::press) on a job rises with each stage that it
//! stays late. Others then give way, and are chased in their turn. Towards the end the pressure fades.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::strip::Strip;
use crate::search::planner::local::recipe::between;

/// It begins where between so many typical jobs are still to be late.
const BACKLOGS: (f64, f64) = (4.0, 60.0);
/// A stage adds between so much pressure, divided by the typical jobs that are late from there on and so many more.
const STRENGTHS: (f64, f64) = (0.1, 0.3);
const LEAST_BACKLOG: f32 = 6.0;
/// The share of the pressure that outlasts a stage.
const MEMORY: f32 = 0.97;
/// After this share of the cooling no more is added, and only that share lasts.
const FADING: (f64, f32) = (0.6, 0.9);

pub(super) struct Chase {
    /// The last position that is to stay as it is. Some movable ones follow.
    pub last_fixed: usize,
    /// By position: what a stage adds.
    steps: Vec<f32>,
}

impl Chase {
    /// For a strip that has been priced.
    pub fn new(strip: &Strip, random: &mut Xoshiro256PlusPlus) -> Self {
        let [greatest, strength] =
            [BACKLOGS, STRENGTHS].map(|(least, most)| between(random.random(), least, most) as f32);
        let backlog = |position: usize| strip.price[position].max(0.0) / strip.typical.weight;
        Self {
            last_fixed: (1..strip.movable).take_while(|&position| backlog(position) > greatest).count(),
            steps: (0..=strip.last).map(|position| strength / (LEAST_BACKLOG + backlog(position))).collect(),
        }
    }

    /// For the stage at which this share of the cooling is over. Returns the work done.
    pub fn press(&self, strip: &mut Strip, progress: f64) -> usize {
        let is_fading = progress >= FADING.0;
        let kept = if is_fading { FADING.1 } else { MEMORY };
        for position in self.last_fixed + 1..=strip.last {
            let is_chased = !is_fading && strip.true_lateness(position) > 0.0;
            let step = if is_chased { self.steps[position] } else { 0.0 };
            strip.press(position, kept * strip.pressure(position) + step);
        }
        5 * (strip.last - self.last_fixed)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::search::planner::local::batches::stages::STAGES;
    use crate::search::planner::local::batches::tests::{in_a_row, whole_strip};

    #[test]
    fn pressure_comes_only_on_the_late_jobs_after_the_great_backlog_and_fades() {
        let (machine, plan) = in_a_row(300, |job| job.is_multiple_of(2).then_some(0));
        let mut strip = whole_strip(&machine, &plan);
        let chase = Chase::new(&strip, &mut Xoshiro256PlusPlus::seed_from_u64(0));
        assert!((180..294).contains(&chase.last_fixed));
        let mut greatest = 0.0_f32;
        for stage in 1..STAGES {
            chase.press(&mut strip, stage as f64 / STAGES as f64);
            let is_chased = |position: usize| position > chase.last_fixed && position % 2 == 1;
            assert!((1..=300).all(|position| (strip.pressure(position) > 0.0) == is_chased(position)));
            greatest = greatest.max(strip.pressure(299));
        }
        assert!(greatest > 0.4 && strip.pressure(299) < 0.001);
    }
}
