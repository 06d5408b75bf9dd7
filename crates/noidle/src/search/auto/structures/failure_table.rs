//! Remembers which sets of remaining jobs cannot be finished, and from which offsets.
//!
//! Sets are stored whole, so a hash collision can only lose an entry, never invent one. The table
//! grows to a fixed size and then overwrites, which bounds its memory.

use super::refill;
use crate::model::job::Time;

const FIRST_SLOTS: usize = 64;
/// 32 MiB.
const MOST_WORDS: usize = 1 << 22;

/// Each slot is the lowest and highest failed offset, then the set. An empty set marks a free slot.
#[derive(Default)]
pub struct FailureTable {
    words: Vec<u64>,
    slots: usize,
    stride: usize,
    insertions: usize,
}

impl FailureTable {
    pub fn reset(&mut self, words_per_set: usize) {
        (self.slots, self.stride, self.insertions) = (FIRST_SLOTS, words_per_set + 2, 0);
        refill(&mut self.words, self.slots * self.stride, 0);
    }

    /// Whether every offset from `low` to `high` is known to fail for this non-empty set.
    pub fn covers(&self, set: &[u64], low: Time, high: Time) -> bool {
        let slot = &self.words[self.place(set)..][..self.stride];
        slot[2..] == *set && slot[0] as Time <= low && high <= slot[1] as Time
    }

    pub fn insert(&mut self, set: &[u64], mut low: Time, mut high: Time) {
        self.insertions += 1;
        if 2 * self.insertions > self.slots && 2 * self.words.len() <= MOST_WORDS {
            self.grow();
        }
        let place = self.place(set);
        let slot = &mut self.words[place..][..self.stride];
        let (known_low, known_high) = (slot[0] as Time, slot[1] as Time);
        if slot[2..] == *set && known_low <= high + 1 && low <= known_high + 1 {
            (low, high) = (low.min(known_low), high.max(known_high));
        }
        (slot[0], slot[1]) = (low as u64, high as u64);
        slot[2..].copy_from_slice(set);
    }

    /// An entry now belongs in its old slot or in that slot's copy; the other is merely stale.
    fn grow(&mut self) {
        self.words.extend_from_within(..);
        self.slots *= 2;
    }

    fn place(&self, set: &[u64]) -> usize {
        let mix = |hash: u64, word: &u64| {
            let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
            (product >> 64) as u64 ^ product as u64
        };
        (mix(set.iter().fold(0, mix), &0) as usize & (self.slots - 1)) * self.stride
    }
}
