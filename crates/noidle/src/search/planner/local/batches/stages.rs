//! What changes in each stage of an annealing, from hot to cold.

use super::annealer::Annealer;
use super::strip::Strip;
use crate::model::goal::Goal;
use crate::search::planner::local::recipe::{between, cooled};

/// The times that the temperature and the prices change.
pub(super) const STAGES: u64 = 200;
/// The last temperature, in the price of a typical changeover, unless that is over half of the first.
const COLDEST: f64 = 0.04;
/// The first and the last time, in jobs' lengths, over which a late job's cost rises to its full weight.
const LATE_SPANS: (f64, f64) = (150.0, 6.0);
/// A lateness is led by the excess of the latest jobs: first this share of all, and at last so many.
const LATEST_JOBS: (f64, f64) = (0.1, 3.0);
/// The [lenience](Annealer::lenience) for a tardiness, which falls to nothing in this last share of a cooling.
const LENIENCE: f32 = 0.9;
const LENIENCE_FADING: f64 = 0.2;
/// [Caution](Strip::caution) fades over this first share of a cooling.
const CAUTION_FADING: f64 = 0.75;

/// What all the stages have in common.
#[derive(Clone, Copy)]
pub(super) struct Climate {
    pub goal: Goal,
    /// The first temperature and caution.
    pub heat: f64,
    pub caution: f32,
}

impl Climate {
    /// Waiting is cheap at first, so that time can be saved before the jobs that must then fill it have
    /// moved. The goals that are flat almost everywhere begin as broad slopes, which narrow.
    pub fn begin_stage(self, strip: &mut Strip, annealer: &mut Annealer, stage: u64) {
        let (Self { goal, heat, caution }, progress) = (self, stage as f64 / STAGES as f64);
        // A layout is made and judged in the first stage, by true costs.
        strip.caution =
            if stage == 0 { 0.0 } else { caution * (1.0 - progress / CAUTION_FADING).max(0.0) as f32 };
        annealer.temperature = cooled(progress, heat, COLDEST.min(heat / 2.0)) as f32;
        if strip.wait_price > 0.0 {
            let factor = if strip.has_wait() { 1.0 + 0.4 * progress * progress } else { 0.9 };
            strip.wait_price = (strip.wait_price * factor as f32).max(0.04 * strip.typical.weight);
        }
        match goal {
            Goal::Lateness => {
                strip.make_late(between(progress, strip.last as f64 * LATEST_JOBS.0, LATEST_JOBS.1) as usize)
            }
            Goal::LateJobs => {
                strip.cap = strip.typical.job * between(progress, LATE_SPANS.0, LATE_SPANS.1) as f32
            }
            _ => annealer.lenience = LENIENCE * ((1.0 - progress) / LENIENCE_FADING).min(1.0) as f32,
        }
        strip.reprice();
    }
}
