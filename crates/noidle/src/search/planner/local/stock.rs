//! The orders that a thread has had, as donors for [splices](super::batches), and the work that those deserve.
//!
//! A new donor gives splices credit. They use it up as they work, and earn it back as they gain.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

const MOST_DONORS: usize = 24;
/// Long ones are fewer, since each goal of each thread has a stock.
const MOST_JOBS: usize = 1 << 17;
/// The donors of one splice, beside the newest.
const OTHER_DONORS: usize = 3;
/// The full credit is this share of the work that made the newest donor.
const PATIENCE: f64 = 0.2;
/// A gain of this share of the goal's value earns all of it back.
const GOOD_GAIN: f64 = 0.004;

#[derive(Default)]
pub(super) struct Stock {
    /// The newest first.
    donors: VecDeque<Arc<[u32]>>,
    /// A position of the plan within the newest.
    around: usize,
    full_credit: f64,
    credit: f64,
}

impl Stock {
    /// Keeps the jobs of a stretch around this position, in an order that is about to be changed.
    pub fn keep(&mut self, jobs: &[u32], around: usize) {
        self.donors.retain(|donor| **donor != *jobs);
        self.donors.push_front(jobs.into());
        self.donors.truncate(MOST_DONORS.min(MOST_JOBS / jobs.len()));
        self.around = around;
    }

    /// Adds the order that so much work has made of the last one kept.
    pub fn add(&mut self, jobs: &[u32], work: u64) {
        self.keep(jobs, self.around);
        self.full_credit = PATIENCE * work as f64;
        self.credit = self.full_credit;
    }

    /// Where to splice; `None` if the credit is used up.
    pub fn position(&self) -> Option<usize> {
        (self.credit > 0.0).then_some(self.around)
    }

    /// Of work on a splice, which bettered the best plan by the share `gain`.
    pub fn learn(&mut self, work: u64, gain: f64) {
        self.credit = self.full_credit.min(self.credit - work as f64 + self.full_credit * gain / GOOD_GAIN);
    }

    /// The donors of a splice. There must be some.
    pub fn draw(&self, random: &mut Xoshiro256PlusPlus) -> Vec<Arc<[u32]>> {
        let others = (0..OTHER_DONORS).map(|_| random.random_range(..self.donors.len()));
        [0].into_iter().chain(others).map(|age| Arc::clone(&self.donors[age])).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn splices_go_on_while_they_gain_but_save_no_credit_up() {
        let mut stock = Stock::default();
        stock.keep(&[0, 1], 7);
        assert_eq!(stock.position(), None);
        stock.add(&[1, 0], 1000);
        let positions = [0.0, 0.5, 0.0, 0.0].map(|gain| {
            stock.learn(150, gain);
            stock.position()
        });
        assert_eq!(positions, [Some(7), Some(7), Some(7), None]);
    }

    #[test]
    fn the_newest_donor_is_always_drawn_and_only_the_last_few_distinct_ones_are_kept() {
        let mut stock = Stock::default();
        (0..100).chain([90, 90]).for_each(|job| stock.add(&[job], 1));
        let kept: Vec<_> = stock.donors.iter().map(|donor| donor[0]).collect();
        assert_eq!(
            kept,
            [90].into_iter().chain((76..100).rev().filter(|&job| job != 90)).collect::<Vec<_>>()
        );
        assert_eq!(*stock.draw(&mut Xoshiro256PlusPlus::seed_from_u64(0))[0], [90]);
        stock.add(&[0; MOST_JOBS / 8], 1);
        assert_eq!(stock.donors.len(), 8);
    }
}
