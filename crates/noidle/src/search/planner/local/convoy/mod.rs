//! Plans a long book with changeovers whose jobs each have a short window.
//!
//! Few jobs can then be next, so a beam tries them all. It judges its paths by a [`forecast`] of each family's backlog,
//! at the rents and tolls of a [`market`]. Unlike a weave's, those rents fall to almost nothing where the machine
//! waits, and a family's jobs may change places. An [`escort`] keeps what the beam gains on its way. It drops paths
//! freely, so it proves nothing.

mod backlog;
mod beam;
mod bearing;
mod curves;
mod demand;
mod dial;
mod escort;
mod forecast;
mod itinerary;
mod market;
mod passage;
mod path;
mod prices;
mod progress;
mod rents;
mod route;
mod run;
mod scout;
mod sheet;
mod sieve;
mod soft;
mod stop;
#[cfg(test)]
pub(super) mod tests;
mod trip;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;

use self::itinerary::Itinerary;
use self::route::LONGEST_WINDOW;
use self::trip::{Brief, Trip};
use super::crossing::offer_crossed;
use super::effort::{Effort, Mark};
use super::errand::{Errand, Errands};
use super::recipe::Scales;
use super::rivalry::Rivalry;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::pattern::Pattern;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

/// The other searches soon solve a shorter book. In a longer one, a pass over the jobs could overrun a time limit.
const JOBS: RangeInclusive<usize> = 60..=50_000;
/// Tolls take time in the square of the families.
const FAMILIES: RangeInclusive<usize> = 2..=256;
/// Each holds a beam and its forecasts.
const MOST_THREADS: usize = 12;
/// The range of the other searches' work for each step of a trip. They have more where they do best: in rigid runs, and
/// while a lateness or the late jobs are the first open goal. They have most after a stretch that did not suit.
const OTHERS_WORK: (f64, f64) = (0.2, 12.0);
const MORE_WORK: (f64, f64) = (1.2, 12.0);
const MOST_WORK: (f64, f64) = (100.0, 100.0);
/// In rigid runs they first have this much for each job, since no good path keeps the times of a poor plan.
const HEAD_START: u64 = 250_000;
/// In jobs' lengths. Where the usual window is longer than the first, the other searches gain much sooner, so each
/// length more must wait for so much work on each job. In rigid runs they do better beyond the last.
const SHORT_WINDOW: f32 = 60.0;
const WORK_A_LENGTH: f32 = 1000.0;
const RIGID_WINDOW: f32 = 150.0;
/// The work of setting out, for each job of the stretch and of the plan.
const WORK: (usize, usize) = (1000, 30);
/// One trip in so many is for the second goal that it serves.
const FOR_NEXT_GOAL: u32 = 3;

pub(super) struct Convoy {
    scales: Scales,
    trips: Errands<Trip>,
    /// By rank.
    itineraries: [Itinerary; Goal::ALL.len()],
    /// The last plan that gained. Another thread's plan may have replaced it.
    unconfirmed: Option<Arc<Timed>>,
    rivalry: Rivalry,
    /// The work that the other searches are still to do before the first trip. Their gains in it do not count.
    head_start: u64,
}

impl Convoy {
    /// For the thread with this index; `None` if it does not suit the book.
    pub fn new(machine: &Machine, goals: &[Goal], scales: Scales, index: usize) -> Option<Self> {
        let count = machine.job_count();
        let suits = machine.has_changeovers
            && JOBS.contains(&count)
            && FAMILIES.contains(&machine.family_count)
            && index < MOST_THREADS
            && (0..goals.len()).any(|rank| serves(machine, &goals[..=rank]));
        suits.then(|| Self {
            scales,
            trips: Errands::new(FOR_NEXT_GOAL),
            itineraries: [Itinerary::new(count, index); Goal::ALL.len()],
            unconfirmed: None,
            rivalry: Rivalry::default(),
            head_start: if machine.has_rigid_runs() { HEAD_START * count as u64 } else { 0 },
        })
    }

    /// Of some work by the other searches.
    pub fn watch(&mut self, effort: Effort) {
        match self.head_start {
            0 => self.rivalry.watch(effort),
            left => self.head_start = left.saturating_sub(effort.work),
        }
    }

    pub fn begin_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        self.unconfirmed.take_if(|plan| !offer_crossed(standing, plan, meter));
    }

    /// Goes on until a trip or the turn ends. Returns false if the other searches are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let mark = Mark::new(standing, meter);
        let Some(mut trip) = self.trips.resume(standing).or_else(|| self.new_trip(standing, random, meter))
        else {
            return false;
        };
        let goes_on = trip.tool.advance(standing.machine, meter);
        if let Some(plan) = trip.tool.news(standing.machine, meter).map(Arc::new)
            && offer_crossed(standing, &plan, meter)
        {
            self.unconfirmed = Some(plan);
        }
        trip.effort += mark.effort(standing, meter);
        if goes_on {
            self.trips.put_by(trip);
        } else {
            let first_goal = standing.first_open_rank().map(|rank| standing.goals[rank]);
            let is_theirs = matches!(first_goal, Some(Goal::Lateness | Goal::LateJobs))
                || standing.machine.has_rigid_runs();
            let others = if is_theirs { MORE_WORK } else { OTHERS_WORK };
            self.rivalry.charge(trip.effort, others);
        }
        true
    }

    fn new_trip(
        &mut self,
        standing: &Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Errand<Trip>> {
        let best = standing.best.as_ref().filter(|_| self.head_start == 0 && self.rivalry.is_due())?;
        let (mut ranks, count) = (standing.open_ranks(), best.order.len());
        ranks.retain(|&rank| serves(standing.machine, &standing.goals[..=rank]));
        let rank = self.trips.next_rank(&ranks)?;
        let stage = self.itineraries[rank].next(standing.machine, best, standing.goals[rank], random)?;
        let (goals, work) = (&standing.goals[..=rank], WORK.0 * stage.positions.len() + WORK.1 * count);
        let has_pattern = standing.machine.pattern() == Pattern::Distances;
        let longest_window = self.longest_window(standing.machine);
        let brief = Brief { goals, stage, scales: self.scales, has_pattern, longest_window };
        meter.spend(work);
        let trip = Trip::new(standing.machine, Arc::clone(best), brief, random);
        if trip.is_none() {
            self.itineraries[rank].skip();
            self.rivalry.charge(Effort::in_vain(work as u64), MOST_WORK);
        }
        Some(Errand::new(trip?, rank))
    }

    fn longest_window(&self, machine: &Machine) -> f32 {
        if machine.has_rigid_runs() {
            return RIGID_WINDOW;
        }
        let work = self.rivalry.work as f32 / machine.job_count() as f32;
        LONGEST_WINDOW.min(SHORT_WINDOW + work / WORK_A_LENGTH)
    }
}

/// Whether it works on the last of these goals.
fn serves(machine: &Machine, goals: &[Goal]) -> bool {
    match goals {
        [held @ .., _] if held.contains(&Goal::Changeovers) => false,
        // A job that is given up as late has no window.
        [.., Goal::LateJobs] => false,
        // In one rigid run, a path meets the plan again only with the same changeovers.
        [.., Goal::Changeovers] => !machine.has_rigid_runs() || machine.pauses > Some(0),
        _ => true,
    }
}
