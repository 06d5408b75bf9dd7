//! Uses each pair's critical position, its i-block, to skip the moves that cannot help.
//!
//! As in the paper's Property 5, the peak at a critical position changes only if the job there
//! moves, or another job crosses it, which changes it by exactly that job's gain. A lag is never
//! below that peak. So a move can lower the sum of the lags only if the changes at the critical
//! positions that it crosses have a negative total. That takes O(m), against O(nm) for pricing.

use std::ops::Range;

use super::pair_kernel::PairKernel;
use super::segments::Segments;

#[derive(Default)]
pub struct IBlocks {
    /// `(critical position, the pair's first machine)`, in order.
    positions: Vec<(usize, usize)>,
}

impl IBlocks {
    /// Reads the critical positions of the order that the kernel last profiled.
    pub fn update(&mut self, shop: &Segments, kernel: &PairKernel) {
        self.positions.clear();
        let pairs = shop.pairs.iter().enumerate();
        self.positions.extend(pairs.map(|(pair, &machine)| (kernel.critical_position(pair), machine)));
        self.positions.sort_unstable();
    }

    /// A range around `from` that holds every position to which moving its job could help.
    pub fn targets(&self, shop: &Segments, from: usize, job: u32) -> Range<usize> {
        let (before, after) =
            self.positions.split_at(self.positions.partition_point(|&(critical, _)| critical < from));
        if after.first().is_some_and(|&(critical, _)| critical == from) {
            return 0..shop.job_count;
        }
        let times = shop.times(job);
        let (mut targets, mut change) = (from..from + 1, 0);
        for (index, &(_, machine)) in before.iter().enumerate().rev() {
            change += times[machine] - times[machine + 1];
            if change < 0 {
                targets.start = index.checked_sub(1).map_or(0, |previous| before[previous].0 + 1).min(from);
            }
        }
        change = 0;
        for (index, &(_, machine)) in after.iter().enumerate() {
            change -= times[machine] - times[machine + 1];
            if change < 0 {
                targets.end = after.get(index + 1).map_or(shop.job_count, |&(next, _)| next);
            }
        }
        targets
    }

    /// Whether exchanging the job at `from` with a later one could touch any critical position.
    pub fn reach(&self, from: usize) -> bool {
        self.positions.last().is_some_and(|&(critical, _)| from <= critical)
    }
}
