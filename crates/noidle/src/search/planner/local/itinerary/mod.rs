//! For the changeovers of a book that has no deadlines, where no job's time matters.
//!
//! All that counts is then the *itinerary*: the families of the batches, in order. It is far shorter than the plan, and
//! a *stop* can be added, dropped or moved without a thought for the dozens of jobs that must change theirs. So the
//! itinerary alone is annealed, and fined for each job that it leaves no stop after those of its predecessors.

mod atlas;
mod boarding;
mod draw;
mod sketch;
#[cfg(test)]
mod tests;
mod tour;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::atlas::Atlas;
use self::sketch::sketch;
use self::tour::Tour;
use super::effort::{Effort, Mark};
use super::recipe::between;
use super::rivalry::Rivalry;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// The exact search soon settles a smaller book.
const FEWEST_JOBS: usize = 30;
const MOST_JOBS: usize = 50_000;
const MOST_FAMILIES: usize = 256;
/// Before any annealing.
const SKETCHES: usize = 24;
/// The range of a walk's temperature, in units. It stays the same, since the fines heat and cool it by turns.
const TEMPERATURES: (f64, f64) = (0.07, 0.17);
/// A walk has so much work, and this share of all that before it.
const WALK_WORK: (f64, f64) = (3e7, 0.7);
/// The range of the other searches' work for each step of its own.
const OTHERS_WORK: (f64, f64) = (0.1, 3.0);

/// Annealing from the best plan's itinerary.
struct Walk {
    temperature: f64,
    /// The shortest time that it has had with no job stranded.
    record: f64,
    /// In the work of all the walks.
    ends: u64,
}

pub(super) struct Itinerary {
    atlas: Atlas,
    tour: Tour,
    walk: Option<Walk>,
    sketches: usize,
    work: u64,
    rivalry: Rivalry,
}

impl Itinerary {
    /// `None` if it does not suit.
    pub fn new(machine: &Machine, goals: &[Goal]) -> Option<Self> {
        let suits = goals.first() == Some(&Goal::Changeovers)
            && machine.has_changeovers
            && (FEWEST_JOBS..=MOST_JOBS).contains(&machine.job_count())
            && machine.family_count <= MOST_FAMILIES
            && machine.has_no_haste();
        let atlas = suits.then(|| Atlas::of(machine))??;
        let tour = Tour::new(&atlas);
        Some(Self { atlas, tour, walk: None, sketches: 0, work: 0, rivalry: Rivalry::default() })
    }

    /// Of some work by the other searches.
    pub fn watch(&mut self, effort: Effort) {
        self.rivalry.watch(effort);
    }

    /// Makes a sketch, or walks for a spell. Returns false if the other searches are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let Some(best) = standing.best.clone().filter(|_| standing.is_open(0) && self.rivalry.is_due())
        else {
            return false;
        };
        let mark = Mark::new(standing, meter);
        let found = if self.sketches < SKETCHES {
            self.sketch(random, meter)
        } else {
            self.walk(&best.order, random, meter)
        };
        meter.count_nodes(1);
        if let Some(families) = found {
            standing.try_batches(&self.atlas.mileage.in_book(&families), meter);
        }
        self.rivalry.charge(mark.effort(standing, meter), OTHERS_WORK);
        true
    }

    fn sketch(&mut self, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> Option<Vec<u16>> {
        self.sketches += 1;
        let families = sketch(&self.atlas, random);
        meter.spend(
            60 * self.atlas.tied.len()
                + 3 * self.atlas.mileage.sizes.len() * families.as_ref().map_or(0, Vec::len),
        );
        families
    }

    /// Returns its itinerary if it has set a record.
    fn walk(&mut self, best: &[u32], random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> Option<Vec<u16>> {
        let Self { atlas, tour, work, .. } = self;
        let walk = self.walk.get_or_insert_with(|| {
            let mut families = Vec::from_iter(best.iter().map(|&job| atlas.families[job as usize]));
            families.dedup();
            tour.take(atlas, &families);
            Walk {
                temperature: atlas.mileage.unit * between(random.random(), TEMPERATURES.0, TEMPERATURES.1),
                record: tour.time,
                ends: *work + (WALK_WORK.0 + WALK_WORK.1 * *work as f64) as u64,
            }
        });
        let found = tour.spell(atlas, walk.temperature, &mut walk.record, random);
        let done = tour.take_work();
        meter.spend(done);
        *work += done as u64;
        self.walk.take_if(|walk| *work >= walk.ends);
        found
    }
}
