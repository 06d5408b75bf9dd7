//! What changes in each stage of an annealing, from hot to cold.

use super::annealer::Annealer;
use super::commission::Commission;
use super::strip::Strip;
use crate::model::goal::Goal;
use crate::search::planner::local::recipe::{between, cooled};
use crate::search::planner::local::way::Way;

/// The times that the temperature and the prices change.
pub(super) const STAGES: u64 = 200;
/// The last temperature, in the price of a typical changeover, unless that is over half of the first.
const COLDEST: f64 = 0.04;
/// The first and the last time, in jobs' lengths, over which a late job's cost rises to its full weight.
const LATE_SPANS: (f64, f64) = (150.0, 6.0);
/// The latest jobs of each [`Focus`]: first this share of all, and at last so many. A steady one has this share.
const WIDE_FOCUS: (f64, f64) = (0.1, 3.0);
const NARROW_FOCUS: (f64, f64) = (0.02, 1.0);
const STEADY_FOCUS: f64 = 0.015;
/// The [lenience](Annealer::lenience), which falls to nothing in this last share of a cooling.
const LENIENCE: f32 = 0.9;
const LENIENCE_FADING: f64 = 0.2;
/// [Caution](Strip::caution) fades over this first share of a cooling.
const CAUTION_FADING: f64 = 0.75;

/// A lateness is led by the excess of the latest jobs. This says how many those are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Focus {
    /// For annealing alone, which may start from a poor order.
    Wide,
    /// For a new layout. The due dates move only if it leaves too few jobs late.
    Steady,
    /// For a plan that is to stay much as it is.
    Narrow,
}

/// What all the stages have in common.
#[derive(Clone, Copy)]
pub(super) struct Climate {
    pub goal: Goal,
    /// The first temperature and caution.
    pub heat: f64,
    pub caution: f32,
    /// `None` unless the goal is the lateness.
    pub focus: Option<Focus>,
}

impl Climate {
    pub fn new(commission: &Commission) -> Self {
        let &Commission { goal, heat, way, .. } = commission;
        let focus = match way {
            Way::Nothing => Focus::Wide,
            _ if commission.risks_breaches() => Focus::Steady,
            _ => Focus::Narrow,
        };
        Self { goal, heat, caution: way.caution(), focus: (goal == Goal::Lateness).then_some(focus) }
    }

    /// Waiting is cheap at first, so that time can be saved before the jobs that must then fill it have
    /// moved. The goals that are flat almost everywhere begin as broad slopes, which narrow.
    pub fn begin_stage(self, strip: &mut Strip, annealer: &mut Annealer, stage: u64) {
        let (Self { goal, heat, caution, focus }, progress) = (self, stage as f64 / STAGES as f64);
        // A layout is made and judged in the first stage, by true costs.
        strip.caution =
            if stage == 0 { 0.0 } else { caution * (1.0 - progress / CAUTION_FADING).max(0.0) as f32 };
        annealer.temperature = cooled(progress, heat, COLDEST.min(heat / 2.0)) as f32;
        if strip.wait_price > 0.0 {
            let factor = if strip.has_wait() { 1.0 + 0.4 * progress * progress } else { 0.9 };
            strip.wait_price = (strip.wait_price * factor as f32).max(0.04 * strip.typical.weight);
        }
        strip.set_fine(progress);
        if goal == Goal::LateJobs {
            strip.cap = strip.typical.job * between(progress, LATE_SPANS.0, LATE_SPANS.1) as f32;
        } else if focus != Some(Focus::Wide) {
            annealer.lenience = LENIENCE * ((1.0 - progress) / LENIENCE_FADING).min(1.0) as f32;
        }
        if let Some(count) = focus.and_then(|focus| focus.latest_jobs(strip, progress)) {
            strip.make_late(count as usize);
        }
        strip.reprice();
    }
}

impl Focus {
    /// `None` if the due dates are to stay.
    fn latest_jobs(self, strip: &Strip, progress: f64) -> Option<f64> {
        let jobs = strip.last as f64;
        let narrowing = |(share, last): (f64, f64)| between(progress, jobs * share, last);
        match self {
            Self::Wide => Some(narrowing(WIDE_FOCUS)),
            Self::Steady => Some(STEADY_FOCUS * jobs).filter(|&least| strip.value(Goal::LateJobs) < least),
            Self::Narrow => Some(narrowing(NARROW_FOCUS)),
        }
    }
}
