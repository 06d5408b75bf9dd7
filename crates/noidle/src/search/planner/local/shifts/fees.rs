//! What each shift's open time is worth.
//!
//! Time that a shift saves gains nothing until some job takes it, and a job can seldom enter a full shift unless
//! another has left. So spare time earns a part of its price, and a shift may overflow for a fine. The earnings
//! dwindle as the board cools, and the fines rise until every shift fits.

use super::board::{Board, Tally};
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::recipe::between;
use crate::search::planner::machine::Machine;

/// The share of each stage's estimate in a price.
const NEWS: f64 = 0.2;
/// A job's slope is its mean within so many jobs' lengths.
const BLUR: f64 = 1.0;
/// For the late jobs, the price is this share of what a typical one costs for its length.
const LATE_JOBS_PRICE: f64 = 0.2;
/// The first and the last share of its price that spare time earns.
const EARNED: (f64, f64) = (0.3, 0.05);
/// The first and the last share by which a fine exceeds the price, and the first for the late jobs.
const SURCHARGES: (f64, f64) = (0.04, 2.5);
const LATE_JOBS_SURCHARGE: f64 = 0.1;
/// The surcharge is on the price and on the slopes of so many typical jobs, so that there is always a fine.
const LEAST_PRICE: f64 = 1.5;
/// In the end, any overflow is fined as if it were longer by this share of a job.
const FLAT_FINE: f64 = 0.3;
/// The change in severity at each stage, if the shift overflows and if not.
const REPROOF: f64 = 0.12;
const RELIEF: f64 = 0.1;
/// In this last share of a cooling the severity never falls, and it rises three times as fast.
const LAST_CALL: f64 = 0.2;

#[derive(Clone, Copy, Default)]
pub(super) struct Fee {
    /// What a unit of this shift's time would save.
    pub price: f64,
    /// For a unit that is spare, for one that is lacking, and for lacking any.
    earning: f64,
    fine: f64,
    flat_fine: f64,
    /// The logarithm of a factor of the fines, which grows while the shift overflows.
    severity: f64,
}

impl Fee {
    #[inline(always)]
    pub fn total(&self, tally: &Tally) -> f64 {
        let (rate, flat) = if tally.excess > 0 { (self.fine, self.flat_fine) } else { (self.earning, 0.0) };
        tally.cost + rate * tally.excess as f64 + flat
    }
}

/// For the stage that begins after this share of a cooling. The bolder it is, the lower the first fines are.
/// `ends` has each job with its present end.
pub(super) fn revise(
    fees: &mut [Fee],
    machine: &Machine,
    board: &Board,
    ends: &[(u32, Time)],
    boldness: f64,
    progress: f64,
) {
    let scales = board.terms.scales;
    let (prices, first) = match board.terms.goal {
        Goal::LateJobs => (prices_for_late_jobs(board, ends), LATE_JOBS_SURCHARGE),
        _ => (prices_by_slopes(machine, board), SURCHARGES.0),
    };
    let (first, earned) = (first / boldness.powi(2), EARNED.0 + (EARNED.1 - EARNED.0) * progress);
    let surcharge = between(progress, first, first.max(SURCHARGES.1));
    let least = LEAST_PRICE * scales.weight * board.terms.dilation;
    for ((fee, shift), price) in fees.iter_mut().zip(&board.shifts).zip(prices) {
        fee.price += if progress == 0.0 { 1.0 } else { NEWS } * (price - fee.price);
        fee.severity = match (shift.tally.excess > 0, progress > 1.0 - LAST_CALL) {
            (true, true) => fee.severity + 3.0 * REPROOF,
            (true, false) => fee.severity + REPROOF,
            (false, true) => fee.severity,
            (false, false) => (fee.severity - RELIEF).max(0.0),
        };
        // A shift that never closes has no time to spare.
        fee.earning = if shift.closes < FAR { earned * fee.price } else { 0.0 };
        fee.fine = fee.price + surcharge * fee.severity.exp() * (fee.price + least);
        fee.flat_fine = FLAT_FINE * progress * scales.job * (fee.fine - fee.earning);
    }
}

/// A unit of time in a shift lets a unit of work advance from each later one to the one before.
fn prices_by_slopes(machine: &Machine, board: &Board) -> Vec<f64> {
    let blur = (BLUR * board.terms.scales.job) as Time + 1;
    let (mut prices, mut later) = (vec![0.0; board.shifts.len()], 0.0);
    for (index, shift) in board.shifts.iter().enumerate().rev() {
        let (mut slope, mut work) = (0.0, 0);
        board.visit(machine, index, |_, item, _, end| {
            (slope, work) = (slope + board.terms.slope_near(item, end, blur), work + item.duration);
        });
        let until_next = board.shifts.get(index + 1).map(|next| (next.opens - shift.opens) as f64);
        let own = slope * until_next.map_or(1.0, |time| time / work.max(shift.closes - shift.opens) as f64);
        (prices[index], later) = (later + own / 2.0, later + own);
    }
    prices
}

/// Late jobs have no slope. Time is of use until the last of them is due.
fn prices_for_late_jobs(board: &Board, ends: &[(u32, Time)]) -> Vec<f64> {
    let items = ends.iter().map(|&(job, end)| (&board.terms.items[job as usize], end));
    let last_due =
        items.filter(|(item, end)| item.weight > 0 && *end > item.due).map(|(item, _)| item.due).max();
    let price = LATE_JOBS_PRICE * board.terms.scales.weight * board.terms.late_job() / board.terms.scales.job;
    board.shifts.iter().map(|shift| if Some(shift.opens) < last_due { price } else { 0.0 }).collect()
}
