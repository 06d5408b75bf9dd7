//! What a job costs at each time, with its corners rounded off so that small steps find their way down.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::search::planner::local::batches::corner::Corner;
use crate::search::planner::local::batches::strip::{Strip, Typical};
use crate::search::planner::local::recipe::between;

/// A corner is rounded over between these shares of a turn on each side, but over at least one typical job.
const BLURS: (f64, f64) = (0.02, 0.045);
/// That at a release is so many times as wide, and begins so much of a usual one after it. A sharper corner would
/// make all steps small, and a job that comes only a little too soon is [mended](super::waits) for little.
const RELEASE_BLUR: (f32, f32) = (4.0, 0.25);
/// In typical weights: the range of what a unit of time before a release or after a deadline costs, and
/// what any does. That keeps the jobs that are in no hurry from straying to stops that nothing else needs.
const PENALTIES: (f64, f64) = (10.0, 35.0);
const HASTE: f32 = 0.0007;
/// A job's own turn counts as between these factors of the usual one.
const SCALES: (f32, f32) = (0.1, 10.0);

/// The dates are for the middle of the job, since that is as a rule the middle of its stop.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub duration: f32,
    pub weight: f32,
    pub due: f32,
    pub earliest: f32,
    pub latest: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Tariff {
    corner: Corner,
    release_corner: Corner,
    /// The least blur, and the jobs of the turn that the corner suits.
    least_blur: f32,
    turn: f32,
    penalty: f32,
    pub haste: f32,
}

impl Tariff {
    /// For turns of so many jobs.
    pub fn new(typical: Typical, turn: f32, random: &mut Xoshiro256PlusPlus) -> Self {
        let penalty = between(random.random(), PENALTIES.0, PENALTIES.1) as f32;
        let blur = between(random.random(), BLURS.0, BLURS.1) as f32;
        let [corner, release_corner] = corners(typical.job * (blur * turn).max(1.0));
        Self {
            corner,
            release_corner,
            least_blur: typical.job,
            turn: turn.max(1.0),
            penalty: penalty * typical.weight,
            haste: HASTE * typical.weight,
        }
    }

    /// For turns of so many jobs instead, and how many times as long as its own those count.
    pub fn for_turns(self, turn: f32) -> (Self, f32) {
        let scale = (turn / self.turn).clamp(SCALES.0, SCALES.1);
        let [corner, release_corner] = corners((scale * self.corner.blur).max(self.least_blur));
        (Self { corner, release_corner, turn: scale * self.turn, ..self }, scale)
    }

    pub fn terms(&self, strip: &Strip, position: usize) -> Terms {
        let (order, half) = (strip.order(position), strip.order(position).duration / 2.0);
        Terms {
            duration: order.duration,
            weight: strip.weight[position],
            due: order.due - half,
            earliest: order.release + half + RELEASE_BLUR.1 * self.corner.blur - self.release_corner.blur,
            latest: strip.deadline(position) - half,
        }
    }

    /// What these positions cost as they are, without the haste.
    pub fn of_strip(&self, strip: &Strip, positions: impl Iterator<Item = usize>) -> f64 {
        let unhurried = Self { haste: 0.0, ..*self };
        let cost = |position: usize| {
            let terms = self.terms(strip, position);
            f64::from(unhurried.of(&terms, strip.end(position) - terms.duration / 2.0).0)
        };
        positions.map(cost).sum()
    }

    /// The cost at this time, and its slope.
    #[inline(always)]
    pub fn of(&self, terms: &Terms, time: f32) -> (f32, f32) {
        let (late, overdue) = (self.corner.ramp(time - terms.due), self.corner.ramp(time - terms.latest));
        let early = self.release_corner.ramp(terms.earliest - time);
        (
            terms.weight * late.0 + self.penalty * (overdue.0 + early.0) + self.haste * time,
            terms.weight * late.1 + self.penalty * (overdue.1 - early.1) + self.haste,
        )
    }
}

/// The usual one, and that at a release.
fn corners(blur: f32) -> [Corner; 2] {
    let corner = Corner::new(blur);
    [corner, Corner::new(RELEASE_BLUR.0 * corner.blur)]
}
