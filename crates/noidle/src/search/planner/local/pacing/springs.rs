//! What it costs to shift all the jobs after a position, given that they will be put in order again.
//!
//! As they stand, some of them would break a date at the least shift, and no move could change a changeover. But their
//! own changeovers can take a shift up. So each is a spring that yields to a change in the price of time, each job adds
//! its slope and a little stiffness, and one pass from the end sums it all into a parabola for each position. That is
//! a step of Newton's method for the times and their prices together.

use super::reel::Reel;
use super::tariff::{Offsets, Tariff};
use crate::model::job::Time;

/// A job's slope is its mean within so many jobs' lengths.
const BLUR: f64 = 0.3;
/// The share of a fine's own stiffness that is counted, since the job may move.
const FINES_STIFFNESS: f64 = 0.8;
/// Well beyond this price, above or below zero, the changeovers are at the end of their range and give no more.
/// If they are taken to give more than they do, the prices swing and never settle.
const SATURATION: f64 = 4.0;
/// An anchor's slope at rest moves by this share towards the slope at which it was last held.
const PULL: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Build {
    pub job_length: f64,
    /// What each job adds to the stiffness.
    pub stiffness: f64,
    /// How much a changeover shortens for each unit of price, where time has none.
    pub give: f64,
    /// What a unit of changeover costs in itself. It is charged as a delay to the end of its run.
    pub toll: f64,
}

/// For the jobs after a position.
#[derive(Clone, Copy, Default)]
pub(super) struct Spring {
    /// The end there that the parabola is about, and its first two derivatives.
    rest: Time,
    slope: f64,
    pub stiffness: f64,
    /// The slope that the last sweeps have met there. It is negative where the machine is too fast.
    pub price: f64,
    /// When the next changeover should begin, if the machine is to wait for that.
    pub resumes: Option<Time>,
}

impl Spring {
    /// With no job to resist a shift.
    pub fn slack(toll: f64) -> Self {
        Self { slope: toll, price: toll, ..Self::default() }
    }

    #[inline(always)]
    pub fn slope_at(&self, end: Time) -> f64 {
        self.slope + self.stiffness * (end - self.rest) as f64
    }

    /// In its cost, if that end were shifted.
    #[inline(always)]
    pub fn rise(&self, end: Time, shift: Time) -> f32 {
        (shift as f64 * (self.slope_at(end) + self.stiffness * shift as f64 / 2.0)) as f32
    }
}

/// Makes the springs after the last job hold it to an end. They remember how hard they have had to pull.
pub(super) fn anchor(springs: &mut [Spring], reel: &Reel, end: Time, stiffness: f64) {
    let last = springs[reel.last];
    let slope = last.slope + PULL * (last.slope_at(reel.ends[reel.last]) - last.slope);
    springs[reel.last..].fill(Spring { rest: end, slope, stiffness, ..last });
}

/// About the reel's present ends.
pub(super) fn wind(springs: &mut [Spring], reel: &Reel, tariff: &Tariff, build: Build) {
    let (fine, curve) = (f64::from(tariff.fines.0), 2.0 * f64::from(tariff.fines.1));
    let (beyond, blur) = (springs[reel.last], (BLUR * build.job_length) as Time + 1);
    let (mut slope, mut stiffness) = (beyond.slope_at(reel.ends[reel.last]), beyond.stiffness);
    for position in (1..=reel.last).rev() {
        let (load, end, gap) = (reel.load(position), reel.ends[position], reel.gaps[position]);
        let rise = tariff.without_fines(load, end + blur) - tariff.without_fines(load, end - blur);
        (slope, stiffness) = (slope + f64::from(rise) / (2 * blur) as f64, stiffness + build.stiffness);
        let Offsets { early, overdue, .. } = Offsets::of(load, end);
        if early.max(overdue) > 0.0 {
            slope += (fine + curve * f64::from(early.max(overdue))).copysign(f64::from(overdue - early));
            stiffness += FINES_STIFFNESS * (fine / build.job_length + curve);
        }
        let (spring, rest) = (&mut springs[position - 1], reel.ends[position - 1]);
        let best_wait = gap.wait as f64 - (slope - build.toll) / stiffness;
        spring.resumes = (gap.is_gate && best_wait > 0.0).then(|| rest.saturating_add(best_wait as Time));
        if spring.resumes.is_some() {
            (slope, stiffness) = (build.toll, 0.0);
        } else {
            let give = build.give / (1.0 + spring.price.abs() / SATURATION).powi(2) * stiffness;
            slope = (slope - stiffness * gap.wait as f64 + give * spring.price) / (1.0 + give);
            stiffness /= 1.0 + give;
        }
        (spring.rest, spring.slope, spring.stiffness) = (rest, slope, stiffness);
    }
}
