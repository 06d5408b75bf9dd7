//! Local search: improves an order by moving or exchanging single jobs until nothing helps.

use super::greedy::Candidate;
use super::i_blocks::IBlocks;
use super::insertion::{Insertion, cheapest};
use super::pair_kernel::Pricing;
use super::segments::Segments;
use crate::Time;
use crate::search::limits::{Monitor, Stop};

pub struct Descent<'a> {
    shop: &'a Segments,
    i_blocks: Option<IBlocks>,
    costs: Vec<Time>,
    pub goal: Time,
    f: f64,
    ab: Time,
    first: bool,
    pub rounds: u64,
    pub runs: u64,
}

impl<'a> Descent<'a> {
    pub fn new(shop: &'a Segments, skips_by_i_blocks: bool) -> Self {
        Self {
            shop,
            i_blocks: skips_by_i_blocks.then(IBlocks::default),
            costs: vec![0; shop.job_count],
            goal: 0,
            f: super::greedy::tune("F", 2.0),
            ab: super::greedy::tune("AB", 20.0) as Time,
            first: super::greedy::tune("SF", 0.0) > 0.0,
            rounds: 0,
            runs: 0,
        }
    }

    /// Visits the positions in the given order, round after round. If a limit intervenes, the
    /// candidate is still whole and priced.
    pub fn run(
        &mut self,
        trial: &mut Candidate,
        visits: &[u32],
        insertion: &mut Insertion,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        if self.shop.chains.is_empty() {
            return self.move_and_swap(trial, visits, insertion, monitor);
        }
        // Chains have no O(nm) pricing of exchanges, nor a profile that outlasts taking a job out.
        loop {
            let cost = trial.cost;
            for &position in visits {
                monitor.spend(self.shop.pricing_steps())?;
                let job = trial.order.remove(position as usize);
                trial.cost = insertion.insert(&mut trial.order, job);
            }
            if trial.cost == cost {
                return Ok(());
            }
        }
    }

    /// Rounds of moves and of exchanges take turns, until one of each has brought nothing.
    fn move_and_swap(
        &mut self,
        trial: &mut Candidate,
        visits: &[u32],
        insertion: &mut Insertion,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (shop, kernel, order) = (self.shop, &mut insertion.pairs, &mut trial.order);
        let (mut is_profiled, mut fruitless) = (false, 0);
        let rounds = [false, true]
            .into_iter()
            .cycle()
            .flat_map(|swaps| visits.iter().map(move |&from| (swaps, from as usize)));
        let mut last = trial.cost;
        self.runs += 1;
        for (i, (swaps, from)) in rounds.enumerate() {
            let swaps = swaps ^ self.first;
            if i > 0 && i % (2 * visits.len()) == 0 {
                self.rounds += 1;
                if self.ab > 0 && trial.cost - (last - trial.cost) * self.ab / 10 > self.goal {
                    break;
                }
                last = trial.cost;
            }
            fruitless += 1;
            if fruitless as f64 > self.f * visits.len() as f64 {
                break;
            }
            if !std::mem::replace(&mut is_profiled, true) {
                kernel.price(&Pricing::Profile, order, &mut []);
                self.i_blocks.iter_mut().for_each(|i_blocks| i_blocks.update(shop, kernel));
            }
            let targets = match &self.i_blocks {
                Some(i_blocks) if !swaps => i_blocks.targets(shop, from, order[from]),
                Some(i_blocks) if !i_blocks.reach(from) => continue,
                _ if swaps => from..order.len(),
                _ => 0..order.len(),
            };
            monitor.spend(8 + shop.pricing_steps() * targets.len() / order.len())?;
            if targets.len() < 2 {
                continue;
            }
            self.costs[targets.clone()].fill(0);
            self.costs[from] = trial.cost;
            let pricing = if swaps { Pricing::Swap(from) } else { Pricing::Move(from, targets.clone()) };
            kernel.price(&pricing, order, &mut self.costs);
            if self.costs[targets.clone()].iter().fold(0, |signs, cost| signs | (cost - trial.cost)) >= 0 {
                continue;
            }
            let (offset, cost) = cheapest(&self.costs[targets.clone()]);
            match targets.start + offset {
                to if swaps => order.swap(from, to),
                to if from < to => order[from..=to].rotate_left(1),
                to => order[to..=from].rotate_right(1),
            }
            (trial.cost, is_profiled, fruitless) = (cost, false, 0);
        }
        Ok(())
    }
}
