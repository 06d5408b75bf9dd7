//! Random draws that depend only on a kind's name, the number of jobs and a seed.

use std::ops::RangeInclusive;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::model::job::Time;

pub(super) struct Dice(pub Xoshiro256PlusPlus);

impl Dice {
    pub fn new(name: &str, jobs: usize, seed: u64) -> Self {
        let salt = name.bytes().fold(jobs as u64, |salt, byte| salt.wrapping_mul(257) ^ u64::from(byte));
        Self(Xoshiro256PlusPlus::seed_from_u64(seed ^ salt.rotate_left(32)))
    }

    pub fn roll(&mut self, range: RangeInclusive<Time>) -> Time {
        self.0.random_range(range)
    }

    pub fn up_to(&mut self, most: Time) -> Time {
        self.roll(0..=most)
    }

    pub fn one_in(&mut self, count: Time) -> bool {
        self.roll(1..=count) == 1
    }

    pub fn pick(&mut self, choices: &[Time]) -> Time {
        choices[self.up_to(choices.len() as Time - 1) as usize]
    }
}
