//! One pass over a roster, of either kind. A sweep mends the order, and a shunt the choice of the late jobs.

use rand::rngs::Xoshiro256PlusPlus;

use super::roster::Roster;
use super::seats::Usher;
use super::shunt::Shunt;
use super::sweep::Sweep;
use super::window::Mood;
use crate::search::planner::machine::Machine;

pub(super) enum Pass {
    Sweep(Sweep),
    Shunt(Shunt),
}

impl Pass {
    /// Where shunts suit, they have the odd numbers.
    pub fn new(
        machine: &Machine,
        roster: Roster,
        usher: &Usher,
        (number, mood): (u32, Mood),
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        match Shunt::suits(machine) && number % 2 == 1 {
            true => Self::Shunt(Shunt::new(roster, usher, mood, random)),
            false => Self::Sweep(Sweep::new(roster, usher, mood, random)),
        }
    }

    /// The work of one more step; `None` once it is over.
    pub fn step(&mut self, usher: &Usher, random: &mut Xoshiro256PlusPlus) -> Option<usize> {
        match self {
            Self::Sweep(sweep) => (!sweep.is_over()).then(|| sweep.step(usher, random)),
            Self::Shunt(shunt) => (!shunt.is_over()).then(|| shunt.step(usher, random)),
        }
    }

    /// Once it is over.
    pub fn into_roster(self, usher: &Usher) -> Roster {
        match self {
            Self::Sweep(sweep) => sweep.into_roster(usher),
            Self::Shunt(shunt) => shunt.into_roster(usher),
        }
    }
}
