//! What a pass of a [stowing](super) assumes. No one setting suits every book, so each pass strays a little.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::model::calendar::AtClosing;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::shifts::terms::Terms;

/// In jobs' lengths.
const BLUR: f64 = 12.0;
const FRICTION: f64 = 0.02;
/// In the slopes of typical jobs that are late. Where there are two, the second is for the changeovers.
const LEAST_PRICE: [f64; 2] = [3.0, 0.5];
const EARLINESS: f64 = 2.0;
/// As shares.
const RELUCTANCE: [f64; 2] = [0.02, 0.1];
const RESERVE: f64 = 0.5;
/// For each shift, so many jobs are longer than the threshold.
const LONG_JOBS: f64 = 1.2;
/// Each strays by a factor of up to e to this power.
const STRAYING: f64 = 0.5;

pub(super) struct Guess {
    /// How far off an estimate of a job's end may be.
    pub blur: Time,
    /// Time is of some use even if no job is late.
    pub least_price: f64,
    /// A job that may come before its release gains this for each unit of delay.
    pub earliness: f64,
    /// The time that a job's move to another lot seems to take, and the share of its length that a later lot adds.
    pub friction: f64,
    pub reluctance: f64,
    /// A job that may run on after closing saves this share of its length beyond the threshold, if it is kept for that.
    pub reserve: f64,
    pub threshold: Time,
}

impl Guess {
    /// For a plan of so many shifts.
    pub fn draw(terms: &Terms, shifts: usize, random: &mut Xoshiro256PlusPlus) -> Self {
        let mut about = |value: f64| value * (STRAYING * random.random_range(-1.0..1.0)).exp();
        let (job, slope) = (terms.scales.job, terms.dilation * terms.scales.weight);
        let kind = usize::from(terms.goal == Goal::Changeovers);
        let overnight = terms.items.iter().filter(|item| item.rule == AtClosing::Continue);
        let mut lengths: Vec<_> = overnight.map(|item| item.duration).collect();
        let shorter = lengths.len().saturating_sub((about(LONG_JOBS) * shifts as f64) as usize + 1);
        Self {
            blur: (about(BLUR) * job) as Time + 1,
            least_price: about(LEAST_PRICE[kind]) * slope,
            earliness: about(EARLINESS) * slope,
            friction: about(FRICTION) * job,
            reluctance: about(RELUCTANCE[kind]),
            reserve: about(RESERVE),
            threshold: if lengths.is_empty() { 0 } else { *lengths.select_nth_unstable(shorter).1 },
        }
    }
}
