//! The paths that have placed the same number of jobs, each with what its future is forecast to cost.

use std::array::from_fn;

use super::chains::Chains;
use super::forecast::{Forecast, between};
use super::prices::AHEAD;
use super::steps::Step;
use super::trail::{Mark, Trail};

/// A node looks ahead anew when it has fewer cells than this left.
const LEAST_AHEAD: usize = 5;

/// The end of a path.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// From the cell `base` on: the whole cost, if that were the time and the machine set up for nothing.
    ahead: [f32; AHEAD],
    base: u32,
    /// The part of that which no later choice changes.
    settled: f32,
    pub step: Step,
}

impl Node {
    fn new(settled: f32, heads: &[u16], base: usize, step: Step, forecast: &Forecast) -> Self {
        Self { ahead: forecast.ahead(settled, heads, base), base: base as u32, settled, step }
    }

    /// Its whole cost at a share of a cell; `None` if it has not looked so far ahead.
    #[inline]
    pub fn cost_at(&self, (cell, share): (usize, f32)) -> Option<f32> {
        let lane = cell - self.base as usize;
        Some(between(self.ahead.get(lane..lane + 2)?, share))
    }

    /// The same node, looking ahead from a later cell.
    pub fn rebased(&self, cell: usize, heads: &[u16], forecast: &Forecast) -> Self {
        Self::new(
            self.settled + forecast.prices.spent(self.base as usize..cell),
            heads,
            cell,
            self.step,
            forecast,
        )
    }
}

#[derive(Default)]
pub(super) struct Beam {
    pub nodes: Vec<Node>,
    /// By node and chain: the next link.
    heads: Vec<u16>,
    chain_count: usize,
    pub paths: Vec<Mark>,
}

impl Beam {
    /// The empty path, on a machine that is free at this time.
    pub fn root(free: f32, chains: &Chains, forecast: &Forecast) -> Self {
        let (heads, step) = (chains.firsts.clone(), Step { end: free, ..Step::default() });
        let node = Node::new(0.0, &heads, forecast.prices.cell_of(free).0, step, forecast);
        Self { nodes: vec![node], chain_count: heads.len(), heads, paths: vec![Trail::START] }
    }

    #[inline]
    pub fn heads(&self, node: usize) -> &[u16] {
        &self.heads[node * self.chain_count..][..self.chain_count]
    }

    pub fn best_path(&self) -> Option<Mark> {
        let ends = self.nodes.iter().map(|node| node.step.estimate).zip(&self.paths);
        ends.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, &path)| path)
    }

    /// Becomes the ends of these steps from `parents`, and returns the work done. Costs are kept as
    /// differences from the best, so that a float holds them well.
    pub fn follow(
        &mut self,
        parents: &Self,
        steps: &[Step],
        chains: &Chains,
        forecast: &Forecast,
        trail: &mut Trail,
    ) -> usize {
        let best = steps.iter().map(|step| step.estimate).fold(f32::INFINITY, f32::min);
        let mut work = (70 + parents.chain_count / 8) * steps.len();
        self.chain_count = parents.chain_count;
        self.nodes.clear();
        self.heads.clear();
        self.paths.clear();
        for &step in steps {
            let (parent, number) = (step.parent as usize, usize::from(step.link));
            let (mut node, heads, link) =
                (parents.nodes[parent], parents.heads(parent), &chains.links[number]);
            let cell = forecast.prices.cell_of(step.end).0;
            if cell + LEAST_AHEAD > node.base as usize + AHEAD {
                node = node.rebased(cell, heads, forecast);
                work += Forecast::CHAIN_WORK * heads.len();
            }
            let [before, after] = [number, number + 1].map(|link| forecast.waiting(link, node.base as usize));
            let change = step.cost - forecast.least(number) - best;
            let ahead = from_fn(|lane| node.ahead[lane] - before[lane] + after[lane] + change);
            self.nodes.push(Node { ahead, settled: node.settled + change, step, ..node });
            let own = self.heads.len() + usize::from(link.chain);
            self.heads.extend_from_slice(heads);
            self.heads[own] += 1;
            self.paths.push(trail.extend(parents.paths[parent], link.position));
        }
        trail.shed(&mut self.paths);
        work
    }
}
