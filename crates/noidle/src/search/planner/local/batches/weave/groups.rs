//! Keeps a beam fair where families fall into *groups*, with short changeovers within each and long ones between.
//!
//! The forecast spreads the long changeovers over all batches, so a path that has just paid one seems worse
//! than it is, and would be dropped before the short ones repay it. Hence a path has *credit* for the families
//! of its group that are ripe for a batch, and a *handicap* that grows with the share of the beam in its group.

use super::beam::Layer;
use super::chains::Chains;
use super::forecast::Forecast;
use crate::search::planner::local::batches::grouping::group_numbers;

/// A changeover of up to so many typical ones joins two families.
const NEAR: f32 = 1.5;
/// In typical changeovers: what a batch saves by beginning within its group, and what a handicap grows by when
/// its crowd grows e times. That holds above a `SMALL_CROWD`, which is a share of the beam.
const SAVING: f32 = 0.5;
const HANDICAP: f32 = 0.5;
const SMALL_CROWD: f32 = 0.02;
/// The share of the way that a handicap moves with each job.
const STRIDE: f32 = 0.4;

pub(super) struct Groups {
    groups: Vec<Group>,
    /// By chain: its group.
    numbers: Vec<usize>,
    /// By link: what it saves to begin a batch with it in `cell`, where time costs `price`.
    credits: Vec<f32>,
    cell: Option<usize>,
    price: f32,
}

#[derive(Clone, Default)]
struct Group {
    chains: Vec<usize>,
    /// Of all chains.
    share: f32,
    /// As a time.
    handicap: f32,
    /// For a step into it from the node last appraised.
    bias: f32,
}

impl Groups {
    /// `None` if short changeovers join most of the chains.
    pub fn find(chains: &Chains) -> Option<Self> {
        let near = |from: usize| {
            let followers =
                chains.followers[from].iter().take_while(|(time, _)| *time <= NEAR * chains.typical);
            followers.map(move |&(_, to)| (from, usize::from(to)))
        };
        let numbers = group_numbers(chains.firsts.len(), (0..chains.firsts.len()).flat_map(near))?;
        let mut groups = vec![Group::default(); numbers.iter().max()? + 1];
        for (chain, &number) in numbers.iter().enumerate() {
            groups[number].chains.push(chain);
            groups[number].share = groups[number].chains.len() as f32 / numbers.len() as f32;
        }
        Some(Self { groups, numbers, credits: vec![0.0; chains.links.len()], cell: None, price: 0.0 })
    }

    /// Suits the handicaps and the credits to the beam. Returns the work done, and that of appraising each node.
    pub fn take_census(&mut self, layer: &Layer, chains: &Chains, forecast: &Forecast) -> usize {
        let mut crowds = vec![0.0; self.groups.len()];
        for node in &layer.nodes {
            crowds[self.numbers[usize::from(chains.links[usize::from(node.step.link)].chain)]] += 1.0;
        }
        for (group, crowd) in self.groups.iter_mut().zip(crowds) {
            let wanted = HANDICAP * (crowd / layer.nodes.len() as f32 / SMALL_CROWD).ln_1p();
            group.handicap += STRIDE * (wanted * chains.typical - group.handicap);
        }
        let cell = forecast.prices.cell_of(layer.now()).0;
        let work = layer.nodes.len() * (self.numbers.len() + 6 * self.groups.len());
        if self.cell.replace(cell) == Some(cell) {
            return work;
        }
        self.price = forecast.prices.of_cells[cell];
        for (link, credit) in self.credits.iter_mut().enumerate() {
            *credit = (SAVING * chains.typical * self.price - forecast.regret(link, cell)).max(0.0);
        }
        work + 4 * self.credits.len()
    }

    /// Sets the biases of the steps from a node with these links next, and returns a lower bound on them.
    /// Credit counts against that of a group taken at random, since the forecast allows for so much.
    #[inline]
    pub fn appraise(&mut self, heads: &[u16]) -> f32 {
        let (mut mean, mut least) = (0.0, f32::INFINITY);
        for group in &mut self.groups {
            let credit: f32 = group.chains.iter().map(|&chain| self.credits[usize::from(heads[chain])]).sum();
            group.bias = group.handicap * self.price - credit;
            (mean, least) = (mean + group.share * credit, least.min(group.bias));
        }
        self.groups.iter_mut().for_each(|group| group.bias += mean);
        least + mean
    }

    /// What is added to the estimate of a step to this link of a chain. It uses up the link's own credit.
    #[inline]
    pub fn bias(&self, chain: usize, link: usize) -> f32 {
        let group = &self.groups[self.numbers[chain]];
        group.bias + (1.0 - group.share) * self.credits[link]
    }
}
