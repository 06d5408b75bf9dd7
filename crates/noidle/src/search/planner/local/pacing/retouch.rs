//! A cooling of one stretch of the best plan, between the same two times.
//!
//! A cooling of the whole plan is lucky in some places and unlucky in others. A retouch is kept only if it gains, so
//! the luck adds up.

use std::ops::Range;
use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;

use super::cooling::{Brief, Cooling};
use super::dates::Dates;
use super::reel::Reel;
use crate::model::goal::Goal;
use crate::search::planner::local::excerpt::{Excerpt, Tail, goals_of_excerpt, singly};
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

pub(super) struct Retouch {
    cooling: Cooling,
    /// The excerpt's.
    machine: Machine,
    goals: Vec<Goal>,
    patch: Patch,
    has_gained: bool,
}

/// The best plan of an excerpt, and where that begins in the whole.
pub(super) struct Patch {
    excerpt: Excerpt,
    first: usize,
    plan: Arc<Timed>,
}

impl Retouch {
    /// For the goal of this rank. The changeovers cannot be among those before it.
    pub fn new(standing: &Standing, rank: usize, positions: Range<usize>, brief: Brief) -> Option<Self> {
        let (book, best) = (standing.machine, standing.best.as_deref()?);
        let (goals, held) = goals_of_excerpt(standing.goals, rank, best);
        let (excerpt, machine) = Excerpt::new(book, best, &singly(positions.clone()), held, Tail::Anchored);
        let mut own = Standing::new(&machine, &goals);
        own.try_timetable(&Vec::from_iter(0..machine.job_count() as u32), &best.begins[positions.start..])?;
        let anchor = (positions.end < best.order.len()).then(|| best.free(book, positions.end + 1));
        let dates =
            Dates::new(&own, rank - usize::from(held.is_some()), brief.scales).of_excerpt(anchor.is_some());
        let plan = own.best?;
        let reel = Reel::of_plan(&machine, dates.loads(None).collect(), &plan);
        let cooling = Cooling::new(reel, dates, Brief { anchor, ..brief });
        Some(Self {
            cooling,
            machine,
            goals,
            patch: Patch { excerpt, first: positions.start, plan },
            has_gained: false,
        })
    }

    /// Goes on until the turn ends. Returns false once it is over.
    pub fn advance(&mut self, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        let mut own = Standing::new(&self.machine, &self.goals);
        own.best = Some(Arc::clone(&self.patch.plan));
        self.cooling.go_on(&mut own, random, meter);
        if let Some(plan) = own.best.filter(|plan| !Arc::ptr_eq(plan, &self.patch.plan)) {
            (self.patch.plan, self.has_gained) = (plan, true);
        }
        !self.cooling.is_cold()
    }

    pub fn into_patch(self) -> Option<Patch> {
        self.has_gained.then_some(self.patch)
    }
}

impl Patch {
    /// Returns whether that has improved the best plan. Its times may no longer fit, so it is also timed afresh.
    pub fn apply(&self, standing: &mut Standing, meter: &mut Meter) -> bool {
        let (Some(best), before) = (standing.best.clone(), standing.score()) else { return false };
        let (order, mut begins) = (self.excerpt.patch(&best.order, &self.plan.order), best.begins.clone());
        meter.spend(5 * order.len());
        if order == best.order {
            return false;
        }
        begins[self.first..][..self.plan.begins.len()].copy_from_slice(&self.plan.begins);
        standing.try_timetable(&order, &begins);
        meter.spend(40 * order.len());
        standing.try_order(&order, meter);
        standing.score() < before
    }
}
