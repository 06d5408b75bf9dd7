//! A priority queue of distinct ranks below a known size: a tree of bitmaps, 64 children a node.
//!
//! A million ranks take 128 kB and four levels, so unlike a heap it stays in the cache.

use super::refill;

#[derive(Default)]
pub struct RankQueue {
    words: Vec<u64>,
    /// Where each level begins in `words`, leaves first. The last level is one word.
    levels: Vec<usize>,
}

impl RankQueue {
    pub fn reset(&mut self, size: usize) {
        self.levels.clear();
        let (mut total, mut width) = (0, size);
        loop {
            self.levels.push(total);
            width = width.div_ceil(64).max(1);
            total += width;
            if width == 1 {
                return refill(&mut self.words, total, 0);
            }
        }
    }

    #[inline]
    pub fn insert(&mut self, mut rank: usize) {
        for &level in &self.levels {
            self.words[level + rank / 64] |= 1 << (rank % 64);
            rank /= 64;
        }
    }

    #[inline]
    pub fn remove(&mut self, mut rank: usize) {
        for &level in &self.levels {
            let word = &mut self.words[level + rank / 64];
            *word &= !(1 << (rank % 64));
            if *word != 0 {
                return;
            }
            rank /= 64;
        }
    }

    #[inline]
    pub fn highest(&self) -> Option<usize> {
        let child = |node: usize, level: &usize| {
            self.words[level + node].checked_ilog2().map(|bit| node * 64 + bit as usize)
        };
        self.levels.iter().rev().try_fold(0, child)
    }
}
