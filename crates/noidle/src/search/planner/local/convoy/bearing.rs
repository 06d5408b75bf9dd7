//! What a trip assumes of the book. No rule gets that right for every one, so each trip strays a little.
//!
//! Time is counted in *cells* of about a job's length, and prices are for one cell.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::dial::Dial;
use crate::model::goal::Goal;
use crate::search::planner::local::recipe::Scales;

// Each of these is for the other goals and then for the changeovers, without a pattern in the table and then with one.
/// In typical changeovers of the best plan.
const CHANGEOVER: [f32; 4] = [0.95, 0.9, 1.0, 0.9];
const ENTRY: [f32; 4] = [0.9, 1.1, 1.3, 1.05];
const LUCK: [f32; 4] = [0.04, 0.06, 0.18, 0.16];
const SOFTNESS: [f32; 4] = [0.3, 0.7, 0.4, 0.35];
/// In units of cost: a typical job that is late by its length, or a typical changeover.
const UNREST: [f32; 4] = [0.17, 0.08, 0.0, 0.0];
/// In such units for each job's length.
const IDLING: [f32; 4] = [0.08, 0.06, 0.002, 0.002];
const FINE: [f32; 4] = [20.0, 20.0, 9.0, 9.0];
const LEISURE: [f32; 4] = [0.02, 0.02, 0.065, 0.03];
/// In jobs' lengths.
const CAUTION: [f32; 4] = [0.85, 1.2, 0.8, 0.8];
const GRAIN: [f32; 4] = [0.25, 0.5, 1.0, 1.9];
/// In cells.
const LONGEST_WAIT: [f32; 4] = [7.0, 7.0, 16.0, 16.0];
/// As a factor.
const DETOUR: [f32; 4] = [0.0, 1.1, 0.0, 1.4];
/// Each strays by a factor of up to e to this power.
const STRAYING: f32 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Bearing {
    /// The price of a changeover, beyond its rent.
    pub thrift: f32,
    /// How long a changeover that is still to come will take, and for how long it is charged.
    pub changeover: f32,
    pub entry: f32,
    /// A choice is soft within the price of the first, which is a time, plus the second, which is a cost.
    pub luck: f32,
    pub unrest: f32,
    /// That of the tolls.
    pub softness: f32,
    /// The machine is to be idle for this divided by the rent, as a share of the time.
    pub idling: f32,
    /// The price of time beyond a deadline, and how long before its due date a job begins to cost.
    pub fine: f32,
    pub caution: f32,
    /// Soft choices make time seem dearer than it is, by about this price.
    pub leisure: f32,
    /// Paths that have done the same jobs are twins if their ends are about so near.
    pub grain: f32,
    pub longest_wait: f32,
    /// The machine takes so many times the changeover to reach a family. Zero if the table has no pattern.
    pub detour: f32,
}

impl Bearing {
    /// `typical` is a changeover of the best plan.
    pub fn draw(
        (goal, has_pattern): (Goal, bool),
        scales: Scales,
        typical: f64,
        dial: &Dial,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let is_thrifty = goal == Goal::Changeovers;
        let kind = 2 * usize::from(is_thrifty) + usize::from(has_pattern);
        let mut about = |values: [f32; 4]| values[kind] * (STRAYING * random.random_range(-1.0..1.0)).exp();
        let unit = if is_thrifty { typical } else { scales.weight * scales.job } as f32;
        let (typical, job) = ((typical / dial.cell) as f32, dial.job);
        Self {
            thrift: if is_thrifty { dial.cell as f32 } else { 0.0 },
            changeover: about(CHANGEOVER) * typical,
            entry: about(ENTRY) * typical,
            luck: about(LUCK) * typical,
            unrest: about(UNREST) * unit,
            softness: about(SOFTNESS) * typical,
            idling: about(IDLING) * unit / job,
            fine: about(FINE) * unit / job,
            caution: about(CAUTION) * job,
            leisure: about(LEISURE) * unit / job,
            grain: about(GRAIN) * job,
            longest_wait: LONGEST_WAIT[kind],
            detour: about(DETOUR),
        }
    }

    /// How soft a choice is where time has this rent.
    #[inline(always)]
    pub fn temperature(&self, rent: f32) -> f32 {
        self.luck * (self.thrift + rent) + self.unrest
    }
}
