//! Local search: improves an order by moving or exchanging single jobs until nothing helps.

use super::candidate::Candidate;
use super::i_blocks::IBlocks;
use super::insertion::{Insertion, cheapest};
use super::pair_kernel::{PairKernel, Pricing};
use super::segments::Segments;
use crate::model::job::Time;
use crate::search::limits::{Monitor, Stop};

pub struct Descent<'a> {
    shop: &'a Segments,
    i_blocks: Option<IBlocks>,
    /// Whether the kernel holds the profile of the order as it now is.
    is_profiled: bool,
    costs: Vec<Time>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Swap,
    Move,
}

impl<'a> Descent<'a> {
    pub fn new(shop: &'a Segments, skips_by_i_blocks: bool) -> Self {
        let i_blocks = skips_by_i_blocks.then(IBlocks::default);
        Self { shop, i_blocks, is_profiled: false, costs: vec![0; shop.job_count] }
    }

    /// Visits the positions in the given order, round after round, until a whole round brings
    /// nothing, or two more like the last would not reach an `acceptable` cost. If a limit
    /// intervenes, the candidate is still whole and priced.
    pub fn run(
        &mut self,
        trial: &mut Candidate,
        acceptable: Time,
        visits: &[u32],
        insertion: &mut Insertion,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        // Chains have no O(nm) pricing of exchanges, nor a profile that outlasts taking a job out.
        let has_chains = !self.shop.chains.is_empty();
        let changes: &[Change] = if has_chains { &[Change::Move] } else { &[Change::Swap, Change::Move] };
        let mut fruitless = 0;
        self.is_profiled = false;
        loop {
            let round_began_at = trial.cost;
            for (&change, &from) in
                changes.iter().flat_map(|change| visits.iter().map(move |from| (change, from)))
            {
                let cost = trial.cost;
                if has_chains {
                    monitor.spend(self.shop.pricing_steps())?;
                    let job = trial.order.remove(from as usize);
                    trial.cost = insertion.insert(&mut trial.order, job);
                } else {
                    self.improve(trial, change, from as usize, &mut insertion.pairs, monitor)?;
                }
                fruitless = if trial.cost < cost { 0 } else { fruitless + 1 };
                if fruitless == changes.len() * visits.len() {
                    return Ok(());
                }
            }
            if trial.cost - 2 * (round_began_at - trial.cost) > acceptable {
                return Ok(());
            }
        }
    }

    /// Makes the best change of this kind to the job at a position, if it lowers the cost.
    #[inline]
    fn improve(
        &mut self,
        trial: &mut Candidate,
        change: Change,
        from: usize,
        kernel: &mut PairKernel,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (shop, order) = (self.shop, &mut trial.order);
        if !std::mem::replace(&mut self.is_profiled, true) {
            kernel.price(&Pricing::Profile, order, &mut []);
            self.i_blocks.iter_mut().for_each(|i_blocks| i_blocks.update(shop, kernel));
        }
        let targets = match (change, &self.i_blocks) {
            (Change::Move, Some(i_blocks)) => i_blocks.targets(shop, from, order[from]),
            (Change::Move, None) => 0..order.len(),
            (Change::Swap, Some(i_blocks)) if !i_blocks.reach(from) => from..from + 1,
            (Change::Swap, _) => from..order.len(),
        };
        monitor.spend(8 + shop.pricing_steps() * targets.len() / order.len())?;
        if targets.len() == 1 {
            return Ok(());
        }
        self.costs[targets.clone()].fill(0);
        self.costs[from] = trial.cost;
        let pricing =
            if change == Change::Swap { Pricing::Swap(from) } else { Pricing::Move(from, targets.clone()) };
        kernel.price(&pricing, order, &mut self.costs);
        let costs = &self.costs[targets.clone()];
        // Few visits find anything, and signs are much quicker to combine than minima.
        if costs.iter().fold(0, |signs, cost| signs | (cost - trial.cost)) < 0 {
            let (offset, cost) = cheapest(costs);
            match targets.start + offset {
                to if change == Change::Swap => order.swap(from, to),
                to if from < to => order[from..=to].rotate_left(1),
                to => order[to..=from].rotate_right(1),
            }
            (trial.cost, self.is_profiled) = (cost, false);
        }
        Ok(())
    }
}
