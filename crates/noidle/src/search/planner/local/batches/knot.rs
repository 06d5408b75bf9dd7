//! Searches a *knot*, a short row of the plan that holds late jobs, as if the jobs after it had time to spare.
//!
//! Where no job is late, nothing keeps the jobs from being only just on time. They would refuse any order
//! of the knot that takes longer, though annealing can often make room for it.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::commission::Commission;
use crate::model::goal::Goal;
use crate::search::planner::local::episode::Episode;
use crate::search::planner::local::excerpt::{Excerpt, Tail, singly};
use crate::search::planner::local::population::Population;
use crate::search::planner::local::recipe::{Scales, Traits, between};
use crate::search::planner::local::walk::Walk;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::timing::Timed;

/// A knot's late jobs are no farther apart than this, and no knot is longer than that.
const WIDEST_GAP: usize = 30;
const LONGEST: usize = 200;
/// A knot deserves less work if it has more jobs than this, and half if that many come before it, since
/// those are then often to blame.
const SHORT: f64 = 70.0;
const FAR_IN: f64 = 500.0;
/// The search takes in between so many jobs on each side of it.
const MARGINS: (f64, f64) = (15.0, 150.0);

/// The work that the knot at this position deserves for each step of other rebatching, at most 1.
pub(in crate::search::planner::local) fn knots_share(
    machine: &Machine,
    plan: &Timed,
    position: usize,
) -> f64 {
    let Some(knot) = knot_around(machine, plan, position) else { return 0.0 };
    let cost = |at: usize| {
        let item = &machine.items[plan.order[at] as usize];
        item.weight as f64 * (plan.free(machine, at + 1) - item.due).max(0) as f64
    };
    let tardiness = knot.clone().map(cost).sum::<f64>() / plan.measures.tardiness.max(1) as f64;
    tardiness * (SHORT / knot.len() as f64).powi(2).min(1.0) / (1.0 + (knot.start as f64 / FAR_IN).powi(2))
}

/// The positions from the first to the last late job of the knot at this one; `None` if that is too long.
fn knot_around(machine: &Machine, plan: &Timed, position: usize) -> Option<Range<usize>> {
    let is_late = |&at: &usize| plan.is_late(machine, at);
    let mut knot = position..position + 1;
    while knot.len() <= LONGEST {
        let earlier = (knot.start.saturating_sub(WIDEST_GAP)..knot.start).find(is_late);
        let later = (knot.end..plan.order.len().min(knot.end + WIDEST_GAP)).rfind(is_late);
        if earlier.or(later).is_none() {
            return Some(knot);
        }
        knot = earlier.unwrap_or(knot.start)..later.map_or(knot.end, |later| later + 1);
    }
    None
}

pub(super) struct Knot {
    /// In the strip: the positions that are searched, and the last late one among them.
    positions: Range<usize>,
    pub last_late: usize,
    episode: Episode,
}

impl Knot {
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        scales: Scales,
        commission: &Commission,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let Commission { ref movable, around, work_per_job, .. } = *commission;
        let late = knot_around(machine, plan, around).unwrap_or(around..around + 1);
        let [before, after] = [(); 2].map(|()| between(random.random(), MARGINS.0, MARGINS.1) as usize);
        let searched =
            late.start.saturating_sub(before).max(movable.start)..movable.end.min(late.end + after);
        let (_, machine) = Excerpt::new(machine, plan, &singly(searched.clone()), None, Tail::Lenient);
        let (traits, scales) =
            (Traits::draw(random).of_thrifty_kicks(), scales.with_late_weight(plan.measures.late_jobs));
        let walk =
            Walk::on_excerpt(machine, vec![Goal::Tardiness], (traits, scales), random.next_u64(), meter);
        Self {
            positions: searched.start + 1 - movable.start..searched.end + 1 - movable.start,
            last_late: late.end.min(movable.end) - movable.start,
            episode: Episode::new(walk, (work_per_job * searched.len()) as u64, &mut Population::default()),
        }
    }

    /// Returns false when it is over.
    pub fn advance(&mut self, meter: &mut Meter) -> bool {
        self.episode.advance(meter)
    }

    /// Its positions in a better order, if it has found one.
    pub fn better_order(&self) -> Option<Vec<usize>> {
        let numbers = self.episode.walk.found.as_ref()?.order.iter();
        Some(numbers.filter_map(|&number| self.positions.clone().nth(number as usize)).collect())
    }
}
