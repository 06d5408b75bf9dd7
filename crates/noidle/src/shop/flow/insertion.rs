//! Prices every insertion of a job in O(nm): pairs in vector lanes, and chains by Taillard's heads and tails.

use super::pair_kernel::{PairKernel, Pricing};
use super::segments::{Segments, advance};
use crate::model::job::Time;

pub struct Insertion<'a> {
    shop: &'a Segments,
    pub pairs: PairKernel,
    costs: Vec<Time>,
    heads: Vec<Time>,
    tails: Vec<Time>,
}

impl<'a> Insertion<'a> {
    pub fn new(shop: &'a Segments, pairs: PairKernel) -> Self {
        Self { shop, pairs, costs: Vec::new(), heads: Vec::new(), tails: Vec::new() }
    }

    /// The cost of `order` with `job` inserted at each position.
    pub fn costs(&mut self, order: &[u32], job: u32) -> &[Time] {
        let Self { shop, pairs, costs, heads, tails } = self;
        costs.clear();
        costs.resize(order.len() + 1, 0);
        pairs.price(&Pricing::Insert(job), order, costs);
        for chain in &shop.chains {
            let (width, times) = (chain.len(), |job: u32| &shop.times(job)[chain.clone()]);
            tails.resize(width * costs.len(), 0);
            tails[width * order.len()..].fill(0);
            for (position, &other) in order.iter().enumerate().rev() {
                let (here, behind) = tails[width * position..].split_at_mut(width);
                here.copy_from_slice(&behind[..width]);
                advance(here.iter_mut().rev(), times(other).iter().rev());
            }
            heads.clear();
            heads.resize(width, 0);
            for ((cost, tails), &other) in
                costs.iter_mut().zip(tails.chunks(width)).zip(order.iter().chain([&job]))
            {
                let (mut end, mut makespan) = (0, 0);
                for ((head, time), tail) in heads.iter().zip(times(job)).zip(tails) {
                    end = end.max(*head) + time;
                    makespan = makespan.max(end + tail);
                }
                *cost += makespan;
                advance(heads.iter_mut(), times(other).iter());
            }
        }
        costs
    }

    /// Inserts a job where it costs least, and returns that cost.
    pub fn insert(&mut self, order: &mut Vec<u32>, job: u32) -> Time {
        let (position, cost) = cheapest(self.costs(order, job));
        order.insert(position, job);
        cost
    }
}

/// The first position of the least cost, and that cost.
#[inline]
pub fn cheapest(costs: &[Time]) -> (usize, Time) {
    let least = costs.iter().copied().fold(Time::MAX, Time::min);
    (costs.iter().position(|&cost| cost == least).unwrap_or(0), least)
}
